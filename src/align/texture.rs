//! Holds the detail of the recent lines.

use super::detail::{Bits, Detail, MARGIN, PackedTile};
use super::lanes::LANES;
use std::collections::VecDeque;
use std::ops::Range;

/// Lines count from the last [`restart`](Self::restart).
pub(super) struct Texture {
    patches: usize,
    pushed: usize,
    details: VecDeque<Detail>,
    /// Where red's and blue's detail is negative. The search reads these most, so they lie close.
    outer_signs: VecDeque<[Bits; 2]>,
}

impl Texture {
    pub(super) fn new(patches: usize) -> Self {
        Self {
            patches,
            pushed: 0,
            details: VecDeque::new(),
            outer_signs: VecDeque::new(),
        }
    }

    /// Takes what a describer made of the next line.
    pub(super) fn push(&mut self, detail: Option<Detail>) {
        self.pushed += 1;
        if let Some(detail) = detail {
            self.outer_signs
                .push_back([detail.negative[0], detail.negative[2]]);
            self.details.push_back(detail);
        }
    }

    /// How many lines were pushed.
    pub(super) fn pushed(&self) -> usize {
        self.pushed
    }

    /// The lines whose detail is held.
    pub(super) fn lines(&self) -> Range<usize> {
        let end = self.pushed.saturating_sub(MARGIN);
        end - self.details.len()..end
    }

    pub(super) fn detail(&self, line: usize) -> &Detail {
        &self.details[line - self.lines().start]
    }

    pub(super) fn tiles(&self, line: usize, channel: usize) -> &[PackedTile] {
        let count = self.patches.div_ceil(LANES);
        &self.detail(line).tiles[channel * count..][..count]
    }

    pub(super) fn outer_signs(&self, lines: Range<usize>) -> impl Iterator<Item = &[Bits; 2]> {
        let first = self.lines().start;
        self.outer_signs
            .range(lines.start - first..lines.end - first)
    }

    pub(super) fn patches(&self) -> usize {
        self.patches
    }

    /// How many words of each [`Bits`] are in use.
    pub(super) fn words(&self) -> usize {
        2 * self.patches.div_ceil(LANES)
    }

    pub(super) fn release_before(&mut self, line: usize) {
        let count = line
            .saturating_sub(self.lines().start)
            .min(self.details.len());
        self.details.drain(..count);
        self.outer_signs.drain(..count);
    }

    /// Forgets all lines, at a gap.
    pub(super) fn restart(&mut self) {
        self.release_before(usize::MAX);
        self.pushed = 0;
    }
}
