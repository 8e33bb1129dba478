//! Text tables of samples, as the programs of CCD boards and spectrometers save them.
//!
//! A table does not say how deep its samples are, so they are always read as 16 bits.

mod reader;
mod shape;

pub(super) use reader::open;
