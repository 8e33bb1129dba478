//! Stages that change samples and lines, one operation a file.

pub(crate) mod motion;
pub(crate) mod neighbours;
