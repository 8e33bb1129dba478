//! The `exptime` tool.
