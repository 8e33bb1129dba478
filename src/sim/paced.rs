//! A source slowed down to a camera's line rate.

use crate::Result;
use crate::stream::{Block, ScanInfo, Source};
use crate::units::Time;
use std::time::{Duration, Instant};

/// The longest that a line waits for the rest of its block.
const SLICE_SECONDS: f64 = 0.02;

/// Delivers each line when a camera would have finished it.
pub(crate) struct Paced<S> {
    source: S,
    period_seconds: f64,
    started: Option<Instant>,
    delivered: u64,
    /// Lines that were made but are not yet due.
    waiting: Block,
}

impl<S: Source> Paced<S> {
    pub(crate) fn new(source: S, period: Time) -> Self {
        let waiting = Block::new(source.info().format);
        Self {
            source,
            period_seconds: period.seconds(),
            started: None,
            delivered: 0,
            waiting,
        }
    }
}

impl<S: Source> Source for Paced<S> {
    fn info(&self) -> &ScanInfo {
        self.source.info()
    }

    fn read(&mut self, block: &mut Block) -> Result<bool> {
        let started = *self.started.get_or_insert_with(Instant::now);
        if self.waiting.lines() == 0 && !self.source.read(&mut self.waiting)? {
            return Ok(false);
        }
        let format = self.waiting.format();
        let lines = ((SLICE_SECONDS / self.period_seconds) as usize)
            .max(1)
            .min(self.waiting.lines());
        block.reshape(format, 0);
        block.extend_bytes(&self.waiting.bytes()[..lines * format.bytes_per_line()]);
        block.set_position(self.waiting.first_line(), self.waiting.gap());
        self.waiting.drop_first(lines);
        self.delivered += lines as u64;
        let due = Duration::from_secs_f64(self.delivered as f64 * self.period_seconds);
        std::thread::sleep(due.saturating_sub(started.elapsed()));
        Ok(true)
    }

    fn expected_lines(&self) -> Option<u64> {
        self.source.expected_lines()
    }
}
