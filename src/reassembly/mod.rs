//! From bytes to lines.
