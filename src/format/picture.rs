//! Makes a source of an image whose height is known: blocks, numbers, gaps and late errors.

use super::gap_list::GapReader;
use super::keys::Keys;
use super::region::{Region, after_lines};
use super::samples::refuse_above;
use super::sequence::Sequence;
use super::stored::StoredLines;
use super::{Container, Opened};
use crate::stream::{Block, Format, ScanInfo, Source};
use crate::{Error, Result};

/// The decoder of one format.
pub(super) trait Decoder: Send {
    /// Fills at least one of the lines in `buffer`, as a block holds them, and tells how many.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize>;

    /// Moves past at least one of so many lines, if they are stored as a block holds them, but
    /// in little-endian order. Tells where they are.
    fn pass_over(&mut self, _most_lines: usize) -> Result<Option<Region>> {
        Ok(None)
    }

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
    fn fill(&mut self, block: &mut Block, is_lazy: bool) -> Result<bool> {
        let gap = self.gaps.take(self.row)?;
        self.sequence.lose(gap);
        if self.row == self.height {
            return self.decoder.finish().map(|()| false);
        }
        let format = self.info.format;
        let end = self.gaps.next_row().unwrap_or(u64::MAX).min(self.height);
        let wanted = (end - self.row).min(format.block_lines() as u64) as usize;
        let mut result = Ok(());
        if is_lazy {
            result = self.defer(block, wanted);
        }
        if result.is_ok() && block.lines() == 0 {
            result = self.decode(block, wanted);
        }
        self.row += block.lines() as u64;
        let ended = |error| after_lines(error, self.row, self.height - self.row);
        result.map(|()| true).map_err(ended)
    }

    fn defer(&mut self, block: &mut Block, wanted: usize) -> Result<()> {
        let format = self.info.format;
        let (mut parts, mut lines, mut result) = (Vec::new(), 0, Ok(()));
        while lines < wanted {
            match self.decoder.pass_over(wanted - lines) {
                Ok(Some(part)) => {
                    lines += part.length() as usize / format.bytes_per_line();
                    parts.push(part);
                }
                ended => {
                    result = ended.map(drop);
                    break;
                }
            }
        }
        if lines > 0 {
            let stored = StoredLines {
                parts,
                is_big_endian: false,
                maxval: format.full_scale(),
                lines_before: self.row,
                lines_left: self.height - self.row,
            };
            stored.defer_into(block);
        }
        result
    }

    fn decode(&mut self, block: &mut Block, wanted: usize) -> Result<()> {
        let format = self.info.format;
        block.set_lines(wanted);
        let (mut lines, mut result) = (0, Ok(()));
        while lines < wanted && result.is_ok() {
            let rest = &mut block.bytes_mut()[lines * format.bytes_per_line()..];
            result = self.decoder.read(rest).map(|more| lines += more);
        }
        block.set_lines(lines);
        refuse_above(block, format.full_scale()).and(result)
    }

    fn deliver(&mut self, block: &mut Block, is_lazy: bool) -> Result<bool> {
        block.reshape(self.info.format, 0);
        if self.outcome.is_none() {
            self.outcome = match self.fill(block, is_lazy) {
                Ok(true) => None,
                ended => Some(ended.map(drop)),
            };
        }
        let fault = self.outcome.as_ref().and_then(|end| end.as_ref().err());
        self.sequence.deliver(block, fault)
    }
}

impl Source for Picture {
    fn info(&self) -> &ScanInfo {
        &self.info
    }

    fn read(&mut self, block: &mut Block) -> Result<bool> {
        self.deliver(block, false)
    }

    fn read_lazily(&mut self, block: &mut Block) -> Result<bool> {
        self.deliver(block, true)
    }

    fn expected_lines(&self) -> Option<u64> {
        Some(self.height)
    }
}
