//! The `lscap` tool.
