//! The timing diagram of a line.
