//! Measurements on a scan.

pub(crate) mod balance;
pub(crate) mod edges;
pub(crate) mod quality;
