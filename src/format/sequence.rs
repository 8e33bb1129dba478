//! One run of line numbers from frames or files that bring their own.

use crate::stream::{Block, Gap};
use crate::{Error, Result};

/// A jump forward is a gap. A part that starts again, or has no numbers, simply follows on.
#[derive(Default)]
pub(super) struct Sequence {
    /// The number that the next block gets if nothing was lost.
    next: Option<u64>,
    /// The same in the input's own numbers, once it has shown any.
    expected: Option<u64>,
    pending: Gap,
}

impl Sequence {
    /// Announces a part: the number of its first line, and the gap that it declares before that.
    pub(super) fn begin(&mut self, line: Option<u64>, declared: Gap) {
        if let Some(line) = line {
            let start = line.saturating_sub(declared.lost_lines());
            let jump = start.saturating_sub(self.expected.unwrap_or(start));
            self.pending = self.pending.join(Gap::lost(jump));
            self.next.get_or_insert(start);
            self.expected = Some(start);
        }
        self.lose(declared);
    }

    pub(super) fn lose(&mut self, gap: Gap) {
        self.pending = self.pending.join(gap);
        self.advance(gap.lost_lines());
    }

    /// Gives a filled block its number and the waiting gap, and tells whether it carries anything.
    pub(super) fn stamp(&mut self, block: &mut Block) -> bool {
        let gap = std::mem::take(&mut self.pending);
        block.set_position(self.next.unwrap_or(0).saturating_add(gap.lost_lines()), gap);
        self.next = Some(block.end_line());
        self.advance(block.lines() as u64);
        block.has_news()
    }

    /// Stamps a block. A fault is raised only once the lines and the gap before it are out.
    pub(super) fn deliver(&mut self, block: &mut Block, fault: Option<&Error>) -> Result<bool> {
        match (self.stamp(block), fault) {
            (false, Some(fault)) => Err(fault.clone()),
            (delivered, _) => Ok(delivered),
        }
    }

    fn advance(&mut self, lines: u64) {
        self.expected = self.expected.map(|line| line.saturating_add(lines));
    }
}
