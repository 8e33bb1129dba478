//! The `lssim` tool.
