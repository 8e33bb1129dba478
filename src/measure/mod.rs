//! Measurements on a scan.

pub(crate) mod edges;
pub(crate) mod quality;
