//! Shading correction: a dark level and a gain for each pixel and colour.
//!
//! Each [`Reference`] scan is averaged, the two are judged and become a [`Calibration`], and a
//! [`Correction`] applies that to other scans.

mod apply;
mod calibration;
mod columns;
mod file;
mod judge;
mod reference;

pub(crate) use apply::Correction;
pub(crate) use calibration::Calibration;
pub(crate) use reference::Reference;

#[cfg(test)]
mod tests;
