//! The simulated camera on a serial line and a network port.
