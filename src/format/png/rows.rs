//! Inflates the rows of a PNG and undoes their filters.

use super::chunks::{Chunk, Run};
use crate::Result;
use crate::format::inflate::Inflater;
use crate::format::region::{Region, damaged, read_failed, truncated};
use std::io::{self, BufReader, Read};

pub(super) struct Rows {
    data: BufReader<Inflater<Run>>,
    /// Bytes of earlier passes that are still to be skipped.
    skip: u64,
    pixel_bytes: usize,
    row: Vec<u8>,
    above: Vec<u8>,
}

impl Rows {
    pub(super) fn new(file: &Region, first: Chunk, skip: u64, length: usize, pixel: usize) -> Self {
        Self {
            data: BufReader::with_capacity(64 * 1024, Inflater::new(Run::new(file, first))),
            skip,
            pixel_bytes: pixel,
            row: vec![0; length],
            above: vec![0; length],
        }
    }

    pub(super) fn next(&mut self) -> Result<&[u8]> {
        let skip = std::mem::take(&mut self.skip);
        if skip > 0 && self.discard(skip)? < skip {
            return Err(truncated());
        }
        std::mem::swap(&mut self.row, &mut self.above);
        let mut filter = [0];
        self.data.read_exact(&mut filter).map_err(read_failed)?;
        self.data.read_exact(&mut self.row).map_err(read_failed)?;
        let unfilter = match self.pixel_bytes {
            1 => unfilter::<1>,
            2 => unfilter::<2>,
            3 => unfilter::<3>,
            4 => unfilter::<4>,
            6 => unfilter::<6>,
            _ => unfilter::<8>,
        };
        unfilter(filter[0], &mut self.row, &self.above)?;
        Ok(&self.row)
    }

    /// Checks that the data ends here and is sound, and returns the chunk after it.
    pub(super) fn finish(&mut self) -> Result<Chunk> {
        // Some writers pad the data with a few bytes, but not with a row.
        let row = self.row.len() as u64 + 1;
        if self.discard(row)? == row {
            return Err(damaged("it holds more lines than its header says"));
        }
        let run = self.data.get_mut().input();
        io::copy(run, &mut io::sink()).map_err(read_failed)?;
        Ok(run.chunk())
    }

    fn discard(&mut self, bytes: u64) -> Result<u64> {
        io::copy(&mut (&mut self.data).take(bytes), &mut io::sink()).map_err(read_failed)
    }
}

fn unfilter<const N: usize>(filter: u8, row: &mut [u8], above: &[u8]) -> Result<()> {
    match filter {
        0 => {}
        1 => predict::<N>(row, above, |left, _, _| left),
        2 => (row.iter_mut().zip(above)).for_each(|(byte, up)| *byte = byte.wrapping_add(*up)),
        3 => predict::<N>(row, above, |left, up, _| left.midpoint(up)),
        4 => predict::<N>(row, above, paeth),
        _ => return Err(damaged(format_args!("a row has filter {filter}"))),
    }
    Ok(())
}

fn predict<const N: usize>(row: &mut [u8], above: &[u8], guess: impl Fn(u8, u8, u8) -> u8) {
    let (mut left, mut corner) = ([0; N], [0; N]);
    for (pixel, up) in row
        .as_chunks_mut::<N>()
        .0
        .iter_mut()
        .zip(above.as_chunks::<N>().0)
    {
        left = std::array::from_fn(|i| pixel[i].wrapping_add(guess(left[i], up[i], corner[i])));
        (*pixel, corner) = (left, *up);
    }
}

/// The neighbour nearest to `left + up - corner`, in a form that needs no branch.
#[inline(always)]
fn paeth(left: u8, up: u8, corner: u8) -> u8 {
    let threshold = 3 * i16::from(corner) - i16::from(left) - i16::from(up);
    let (low, high) = (left.min(up), left.max(up));
    let nearer = if i16::from(high) <= threshold {
        low
    } else {
        corner
    };
    if threshold <= i16::from(low) {
        high
    } else {
        nearer
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn paeth_is_the_predictor_of_the_specification() {
        for [a, b, c, _] in (0..1u32 << 24).step_by(7).map(u32::to_le_bytes) {
            let estimate = i32::from(a) + i32::from(b) - i32::from(c);
            let nearest = [a, b, c]
                .into_iter()
                .min_by_key(|&v| (estimate - i32::from(v)).abs());
            assert_eq!(Some(super::paeth(a, b, c)), nearest);
        }
    }
}
