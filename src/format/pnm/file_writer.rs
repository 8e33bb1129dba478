//! Writes one PGM or PPM image, whose height is filled in as it grows.

use super::header;
use crate::Result;
use crate::format::encoder::Encoder;
use crate::format::keys::Keys;
use crate::format::row_file::RowFile;
use crate::format::samples::ordered_bytes;
use crate::stream::{Block, Format, Gap, ScanInfo};
use std::fs::File;

pub(in crate::format) struct PnmFile {
    rows: RowFile,
    format: Format,
    keys: Keys,
    scratch: Vec<u16>,
}

impl PnmFile {
    pub(in crate::format) fn new(file: File, info: &ScanInfo, first_line: u64) -> Self {
        let (format, keys) = (info.format, Keys::new(info, first_line));
        let start = padded_header(format, &keys, 0).len();
        Self {
            rows: RowFile::new(file, start as u64, format.bytes_per_line()),
            format,
            keys,
            scratch: Vec::new(),
        }
    }

    fn write_header(&mut self) -> Result<()> {
        let header = padded_header(self.format, &self.keys, self.rows.count());
        self.rows.write_header(header.as_bytes())
    }
}

/// Spaces keep the length: some readers take leading zeros for octal.
fn padded_header(format: Format, keys: &Keys, height: u64) -> String {
    header::write(format, keys, format_args!("{height:>12}"))
}

impl Encoder for PnmFile {
    fn write(&mut self, block: &Block) -> Result<()> {
        self.rows
            .append(ordered_bytes(block, true, &mut self.scratch))
    }

    fn tick(&mut self) -> Result<()> {
        if self.rows.is_header_due() {
            self.write_header()?;
        }
        Ok(())
    }

    fn finish(&mut self, _trailing: Gap) -> Result<()> {
        self.write_header()
    }
}
