//! Lines that lie in a file as a block holds them, and so can be fetched later, by any thread.
//!
//! Copying from the page cache is the dearest step of most tools, and two cores do it twice as fast.

use super::region::{Region, after_lines, read_failed};
use super::samples::{refuse_above, swap_big_endian, swap_little_endian};
use crate::Result;
use crate::stream::Block;
use std::io::Read;

pub(super) struct StoredLines {
    /// Each holds whole lines.
    pub(super) parts: Vec<Region>,
    pub(super) is_big_endian: bool,
    pub(super) maxval: u16,
    /// For a message: the lines before these, and those that the header promises from here on.
    pub(super) lines_before: u64,
    pub(super) lines_left: u64,
}

impl StoredLines {
    pub(super) fn defer_into(self, block: &mut Block) {
        let bytes: u64 = self.parts.iter().map(Region::length).sum();
        let lines = bytes as usize / block.format().bytes_per_line();
        block.defer(lines, move |block| {
            self.fetch(block).map_err(|error| {
                let good = block.lines() as u64;
                after_lines(error, self.lines_before + good, self.lines_left - good)
            })
        });
    }

    /// Leaves the good lines in the block, also on an error.
    fn fetch(&self, block: &mut Block) -> Result<()> {
        let (format, mut filled) = (block.format(), 0);
        let result = self.parts.iter().try_for_each(|part| {
            let room = &mut block.bytes_mut()[filled..][..part.length() as usize];
            part.clone().read_exact(room).map_err(read_failed)?;
            filled += room.len();
            Ok(())
        });
        block.set_lines(filled / format.bytes_per_line());
        match (format.bits(), self.is_big_endian) {
            (8, _) => {}
            (_, true) => swap_big_endian(block.samples_mut()),
            (_, false) => swap_little_endian(block.samples_mut()),
        }
        refuse_above(block, self.maxval).and(result)
    }
}
