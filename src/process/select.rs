//! A run of lines out of a scan.

use crate::stream::{Block, ScanInfo, Source};
use crate::{Error, Result};

/// Delivers `count` lines after passing over `start`, and reads no further.
///
/// It counts the lines that are there, as the rows of a picture. They keep their numbers and the
/// gap before each, so that the pieces of a scan add up to the whole.
pub(crate) struct Selection {
    source: Box<dyn Source>,
    start: u64,
    end: u64,
    seen: u64,
}

impl Selection {
    pub(crate) fn new(source: Box<dyn Source>, start: u64, count: Option<u64>) -> Self {
        Self {
            source,
            start,
            end: start.saturating_add(count.unwrap_or(u64::MAX)),
            seen: 0,
        }
    }
}

impl Source for Selection {
    fn info(&self) -> &ScanInfo {
        self.source.info()
    }

    fn read(&mut self, block: &mut Block) -> Result<bool> {
        while self.seen < self.end && self.source.read(block)? {
            let first = self.seen;
            self.seen += block.lines() as u64;
            if self.seen > self.start {
                block.set_lines((self.seen.min(self.end) - first) as usize);
                block.drop_first(self.start.saturating_sub(first) as usize);
                return Ok(true);
            }
        }
        if self.seen <= self.start {
            return Err(Error::input(format!(
                "--lines starts at {}, but the input has only {} lines, counted from 0",
                self.start, self.seen
            )));
        }
        Ok(false)
    }

    fn expected_lines(&self) -> Option<u64> {
        let all = self.source.expected_lines()?;
        Some(all.min(self.end).saturating_sub(self.start))
    }
}
