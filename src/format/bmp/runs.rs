//! Unpacks a run-length coded bitmap, whose last row comes first, into a temporary file.

use super::header::Header;
use super::stride;
use crate::format::files::{temporary, temporary_failed};
use crate::format::region::{Region, read_failed};
use crate::format::samples::unpack;
use crate::{Error, Result};
use std::io::{self, BufReader, BufWriter, Read, Write};

/// Skips and an early end cost a few bytes each, so the size of the file bounds nothing.
const MAX_PIXELS: u64 = 1 << 32;

/// The rows with a byte a pixel. Of a truncated file, those that are whole.
pub(super) fn unpack_rows(header: &Header) -> Result<Region> {
    let width = header.format.width();
    if width as u64 * header.height > MAX_PIXELS {
        return Err(Error::input(format!(
            "a run-length coded BMP of {width} by {} pixels is past the limit of {MAX_PIXELS}",
            header.height
        )));
    }
    let mut runs = Runs {
        input: BufReader::new(header.data.clone()),
        bits: header.bits_per_pixel,
        start: 0,
        empty_rows: 0,
    };
    let mut output = BufWriter::new(temporary()?);
    let mut row = vec![0; stride(width, 8)];
    for _ in 0..header.height {
        row.fill(0);
        match runs.read_row(&mut row) {
            Ok(true) => output.write_all(&row).map_err(temporary_failed)?,
            Ok(false) => break,
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => break,
            Err(error) => return Err(read_failed(error)),
        }
    }
    let file = output
        .into_inner()
        .map_err(|failure| temporary_failed(failure.into_error()))?;
    Ok(Region::whole(file)?)
}

struct Runs {
    input: BufReader<Region>,
    bits: u32,
    /// What a skip has left for the rows to come. Skipped pixels have the first colour.
    start: usize,
    empty_rows: u8,
}

impl Runs {
    /// `false` if the bitmap has ended before the row.
    fn read_row(&mut self, row: &mut [u8]) -> io::Result<bool> {
        if self.empty_rows > 0 {
            self.empty_rows -= 1;
            return Ok(true);
        }
        let mut x = std::mem::take(&mut self.start);
        loop {
            let mut bytes = [0; 256];
            let count = match self.pair()? {
                [0, 0] => return Ok(true),
                [0, 1] => {
                    self.input = BufReader::new(self.input.get_ref().part(0, 0));
                    return Ok(x > 0);
                }
                [0, 2] => match self.pair()? {
                    [across, 0] => {
                        x += usize::from(across);
                        continue;
                    }
                    [across, down] => {
                        (self.start, self.empty_rows) = (x + usize::from(across), down - 1);
                        return Ok(true);
                    }
                },
                [0, count] => {
                    let length = (usize::from(count) * self.bits as usize).div_ceil(16) * 2;
                    self.input.read_exact(&mut bytes[..length])?;
                    count
                }
                [count, value] => {
                    bytes[..count.into()].fill(value);
                    count
                }
            };
            let indices = unpack(&bytes, self.bits).take(count.into());
            (row.iter_mut().skip(x).zip(indices)).for_each(|(to, index)| *to = index as u8);
            x += usize::from(count);
        }
    }

    fn pair(&mut self) -> io::Result<[u8; 2]> {
        let mut pair = [0; 2];
        self.input.read_exact(&mut pair).map(|()| pair)
    }
}
