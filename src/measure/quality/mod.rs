//! The quality figures of a scan, and limits on them.

pub(crate) mod seam;
