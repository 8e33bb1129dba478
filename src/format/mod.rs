//! Image files and the line stream.
