//! Writes samples with no header: bytes, or little-endian words.

use super::encoder::Encoder;
use super::samples::ordered_bytes;
use crate::Result;
use crate::stream::{Block, Gap};
use std::fs::File;
use std::io::Write;

pub(super) struct RawFile {
    file: File,
    scratch: Vec<u16>,
}

impl RawFile {
    pub(super) fn new(file: File) -> Self {
        let scratch = Vec::new();
        Self { file, scratch }
    }
}

impl Encoder for RawFile {
    fn write(&mut self, block: &Block) -> Result<()> {
        let bytes = ordered_bytes(block, false, &mut self.scratch);
        let result = self.file.write_all(bytes);
        if result.is_err()
            && let Ok(length) = self.file.metadata().map(|metadata| metadata.len())
        {
            // A full disk must not leave half a line. The first error is the one to tell.
            let line = block.format().bytes_per_line() as u64;
            let _ = self.file.set_len(length - length % line);
        }
        Ok(result?)
    }

    fn finish(&mut self, _trailing: Gap) -> Result<()> {
        Ok(())
    }
}
