//! The `--camera` option.
