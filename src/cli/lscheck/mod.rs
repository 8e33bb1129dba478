//! The `lscheck` tool.
