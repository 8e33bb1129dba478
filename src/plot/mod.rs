//! Drawings.

pub(crate) mod canvas;
pub(crate) mod scope;
pub(crate) mod timing;
