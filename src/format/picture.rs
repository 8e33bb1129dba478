//! Makes a source of an image whose height is known: blocks, numbers, gaps and late errors.

use super::gap_list::GapReader;
use super::keys::Keys;
use super::region::after_lines;
use super::samples::cut_above;
use super::sequence::Sequence;
use super::{Container, Opened};
use crate::stream::{Block, Format, ScanInfo, Source};
use crate::{Error, Result};

/// The decoder of one format.
pub(super) trait Decoder: Send {
    /// Fills at least one of the lines in `buffer`, as a block holds them, and tells how many.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize>;

    /// Checks what follows the last line.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

/// What linescan stored beside the pixels.
pub(super) struct Notes {
    pub(super) keys: Keys,
    pub(super) gaps: GapReader,
}

pub(super) fn open(
    container: Container,
    decoder: impl Decoder + 'static,
    format: Format,
    height: u64,
    notes: Option<Notes>,
) -> Result<Opened> {
    if height == 0 {
        return Err(Error::input("its header gives a height of 0 lines"));
    }
    let (keys, mut gaps) = notes.map_or_else(Default::default, |notes| (notes.keys, notes.gaps));
    let mut sequence = Sequence::default();
    sequence.begin(keys.line, gaps.take(0)?);
    let picture = Picture {
        decoder: Box::new(decoder),
        info: keys.info(format),
        height,
        row: 0,
        gaps,
        sequence,
        outcome: None,
    };
    Ok(Opened {
        source: Box::new(picture),
        container,
        numbered: keys.line.is_some(),
    })
}

struct Picture {
    decoder: Box<dyn Decoder>,
    info: ScanInfo,
    height: u64,
    row: u64,
    gaps: GapReader,
    sequence: Sequence,
    /// How it ended, which is told once the lines before have been delivered.
    outcome: Option<Result<()>>,
}

impl Picture {
    /// Leaves the good lines in the block, also on an error. `false` at the end.
    fn fill(&mut self, block: &mut Block) -> Result<bool> {
        let gap = self.gaps.take(self.row)?;
        self.sequence.lose(gap);
        if self.row == self.height {
            return self.decoder.finish().map(|()| false);
        }
        let format = self.info.format;
        let end = self.gaps.next_row().unwrap_or(u64::MAX).min(self.height);
        let wanted = (end - self.row).min(format.block_lines() as u64) as usize;
        block.set_lines(wanted);
        let (mut lines, mut result) = (0, Ok(true));
        while lines < wanted && result.is_ok() {
            let rest = &mut block.bytes_mut()[lines * format.bytes_per_line()..];
            match self.decoder.read(rest) {
                Ok(more) => lines += more,
                Err(error) => result = Err(error),
            }
        }
        block.set_lines(lines);
        if let Some(peak) = cut_above(block, format.full_scale()) {
            let bits = format.bits();
            result = Err(Error::input(format!(
                "a sample of {peak} exceeds its {bits} bits"
            )));
        }
        self.row += block.lines() as u64;
        result.map_err(|error| after_lines(error, self.row, self.height - self.row))
    }
}

impl Source for Picture {
    fn info(&self) -> &ScanInfo {
        &self.info
    }

    fn read(&mut self, block: &mut Block) -> Result<bool> {
        block.reshape(self.info.format, 0);
        if self.outcome.is_none() {
            self.outcome = match self.fill(block) {
                Ok(true) => None,
                ended => Some(ended.map(drop)),
            };
        }
        match (self.sequence.stamp(block), &self.outcome) {
            (false, Some(Err(fault))) => Err(fault.clone()),
            (delivered, _) => Ok(delivered),
        }
    }

    fn expected_lines(&self) -> Option<u64> {
        Some(self.height)
    }
}
