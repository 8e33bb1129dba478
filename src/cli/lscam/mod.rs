//! The `lscam` tool.
