//! The `lsedge` tool.
