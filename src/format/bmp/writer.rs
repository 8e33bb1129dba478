//! Writes an 8-bit bitmap from the top down, which needs no height in advance.

use super::{FILE_HEADER_BYTES, INFO_HEADER_BYTES, stride};
use crate::format::encoder::Encoder;
use crate::format::row_file::RowFile;
use crate::stream::{Block, Format, Gap};
use crate::{Error, Result};
use std::fs::File;

pub(in crate::format) struct BmpFile {
    rows: RowFile,
    format: Format,
    stride: usize,
    scratch: Vec<u8>,
}

impl BmpFile {
    pub(in crate::format) fn new(file: File, format: Format) -> Self {
        let stride = stride(format.width(), 8 * format.channels() as u32);
        let start = header(format, 0, 0).len() as u64;
        Self {
            rows: RowFile::new(file, start, stride),
            format,
            stride,
            scratch: Vec::new(),
        }
    }

    fn write_header(&mut self) -> Result<()> {
        let height = self.rows.count() as u32;
        let header = header(self.format, height, height * self.stride as u32);
        self.rows.write_header(&header)
    }
}

fn header(format: Format, height: u32, data_bytes: u32) -> Vec<u8> {
    let greys = if format.is_rgb() { 0 } else { 256 };
    let start = (FILE_HEADER_BYTES + INFO_HEADER_BYTES) as u32 + 4 * greys;
    let planes_and_bits = 1 | (8 * format.channels() as u32) << 16;
    let (width, top_down) = (format.width() as u32, height.wrapping_neg());
    let file = [start + data_bytes, 0, start];
    let info = [
        INFO_HEADER_BYTES as u32,
        width,
        top_down,
        planes_and_bits,
        0,
        data_bytes,
        0,
        0,
        greys,
        0,
    ];
    let palette = (0..greys).map(|level| level * 0x01_0101);
    let words = file.into_iter().chain(info).chain(palette);
    (*b"BM")
        .into_iter()
        .chain(words.flat_map(u32::to_le_bytes))
        .collect()
}

impl Encoder for BmpFile {
    fn write(&mut self, block: &Block) -> Result<()> {
        let room = (u64::from(u32::MAX) - self.rows.end()) as usize / self.stride;
        self.scratch
            .resize(block.lines().min(room) * self.stride, 0);
        for (row, line) in self
            .scratch
            .chunks_exact_mut(self.stride)
            .zip(block.rows::<u8>())
        {
            row[..line.len()].copy_from_slice(line);
            if self.format.is_rgb() {
                let pixels = row[..line.len()].as_chunks_mut::<3>().0;
                pixels.iter_mut().for_each(|pixel| pixel.swap(0, 2));
            }
        }
        self.rows.append(&self.scratch)?;
        if block.lines() > room {
            return Err(Error::input(
                "BMP holds at most 4 GiB; write .tif, or split the scan",
            ));
        }
        Ok(())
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
