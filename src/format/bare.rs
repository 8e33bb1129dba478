//! Writes samples with no header: as bytes or little-endian words, or as CSV with a row a line.

use super::encoder::Encoder;
use super::samples::ordered_bytes;
use crate::Result;
use crate::stream::{Block, Gap, by_depth};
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
        let line = block.format().bytes_per_line();
        let bytes = ordered_bytes(block, false, &mut self.scratch);
        write_lines(&self.file, bytes, |written| written.len() % line)
    }

    fn finish(&mut self, _trailing: Gap) -> Result<()> {
        Ok(())
    }
}

pub(super) struct CsvFile {
    file: File,
    text: Vec<u8>,
}

impl CsvFile {
    pub(super) fn new(file: File) -> Self {
        let text = Vec::new();
        Self { file, text }
    }

    fn append_row<T: Copy + Into<u16>>(&mut self, samples: &[T]) {
        // Two samples with a bare comma between them would read as one decimal number.
        let separator: &[u8] = if samples.len() == 2 { b", " } else { b"," };
        for &sample in samples {
            let value: u16 = sample.into();
            let digits = [10_000, 1000, 100, 10, 1].map(|unit| b'0' + (value / unit % 10) as u8);
            self.text
                .extend(&digits[4 - value.max(1).ilog10() as usize..]);
            self.text.extend(separator);
        }
        self.text.truncate(self.text.len() - separator.len());
        self.text.push(b'\n');
    }
}

impl Encoder for CsvFile {
    fn write(&mut self, block: &Block) -> Result<()> {
        self.text.clear();
        by_depth!(block.format(), T => block.rows::<T>().for_each(|row| self.append_row(row)));
        write_lines(&self.file, &self.text, |written| {
            written
                .iter()
                .rev()
                .take_while(|&&byte| byte != b'\n')
                .count()
        })
    }

    fn finish(&mut self, _trailing: Gap) -> Result<()> {
        Ok(())
    }
}

/// A full disk must not leave half a line. `partial` tells how many of the last bytes are one.
fn write_lines(mut file: &File, bytes: &[u8], partial: impl Fn(&[u8]) -> usize) -> Result<()> {
    let start = file.metadata()?.len();
    let result = file.write_all(bytes);
    if result.is_err()
        && let Ok(end) = file.metadata().map(|metadata| metadata.len())
        && let Some(written) = bytes.get(..end.saturating_sub(start) as usize)
    {
        // The first error is the one to tell.
        let _ = file.set_len(end - partial(written) as u64);
    }
    Ok(result?)
}
