//! The `lsflat` tool.
