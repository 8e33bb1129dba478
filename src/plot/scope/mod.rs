//! The oscilloscope view.
