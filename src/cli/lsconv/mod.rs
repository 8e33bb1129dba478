//! The `lsconv` tool.
