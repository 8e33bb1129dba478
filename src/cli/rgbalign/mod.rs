//! The `rgbalign` tool.
