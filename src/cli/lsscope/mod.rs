//! The `lsscope` tool.
