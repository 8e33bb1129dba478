//! The catalogue of cameras.
