//! The `skcl` tool.
