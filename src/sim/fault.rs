//! Faults put into a scan on purpose.
