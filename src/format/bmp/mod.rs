//! Windows bitmaps.
//!
//! Rows are read where they lie, last to first as a rule, so a bitmap of any height fits in memory.

mod header;
mod reader;
mod runs;
mod writer;

pub(super) use reader::open;
pub(super) use writer::BmpFile;

const FILE_HEADER_BYTES: usize = 14;
const INFO_HEADER_BYTES: usize = 40;

/// Rows are padded to whole double words.
fn stride(width: usize, bits_per_pixel: u32) -> usize {
    (width * bits_per_pixel as usize).div_ceil(32) * 4
}
