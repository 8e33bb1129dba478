//! The bounded queue between a feed and the recorder.

use super::Pace;
use crate::lock::lock;
use crate::reassembly::Losses;
use crate::stream::{Block, Format, Gap, Numbering};
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

/// A feed that can wait needs no more, and so few blocks stay in the cache.
const HELD_BLOCKS: usize = 4;
const SPARE_BLOCKS: usize = 8;

/// A block, and how the capture stood when it came.
pub(super) struct Entry {
    pub(super) block: Block,
    pub(super) arrived: Instant,
    pub(super) time: SystemTime,
    /// The totals up to the block's gap. Lines behind the last one kept are thus never counted.
    pub(super) losses: Losses,
    pub(super) dropped_lines: u64,
    /// The memory that it holds.
    cost: usize,
}

pub(super) enum Next {
    Entry(Entry),
    NothingYet,
    End,
}

/// How far the recorder is behind.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Backlog {
    pub(crate) lines: u64,
    /// The share of the queue that is in use, and the most that ever was.
    pub(crate) fill: f64,
    pub(crate) peak: f64,
    pub(super) dropped_lines: u64,
}

pub(super) struct Queue {
    capacity: usize,
    pace: Pace,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    entries: VecDeque<Entry>,
    spare: Vec<Block>,
    used: usize,
    peak: usize,
    numbering: Numbering,
    format: Option<Format>,
    losses: Losses,
    dropped_lines: u64,
    /// Lines that may still enter.
    remaining: u64,
    closed: bool,
    feed_waits: bool,
}

impl Queue {
    /// A queue of `capacity` bytes that closes once `limit` lines have entered.
    pub(super) fn new(capacity: usize, pace: Pace, limit: Option<u64>) -> Self {
        let state = State {
            remaining: limit.unwrap_or(u64::MAX),
            ..State::default()
        };
        Self {
            capacity,
            pace,
            state: Mutex::new(state),
            changed: Condvar::new(),
        }
    }

    /// Takes the lines of `block`, or drops them, and leaves it with any contents.
    pub(super) fn push(&self, block: &mut Block, losses: Losses) {
        let format = block.format();
        let usual = format.block_lines() * format.bytes_per_line();
        // A few lines are copied, or a slow camera would fill the queue with unused memory.
        let is_small = block.bytes().len() < usual / 2;
        let cost = size_of::<Entry>() + block.bytes().len().max(if is_small { 0 } else { usual });
        let is_full = |state: &State, room: usize| state.used > 0 && state.used + cost > room;
        let mut state = lock(&self.state);
        if self.pace == Pace::Held {
            let room = self
                .capacity
                .min(HELD_BLOCKS * (usual + size_of::<Entry>()));
            state.feed_waits = true;
            let waited = self
                .changed
                .wait_while(state, |s| !s.closed && is_full(s, room));
            state = waited.unwrap_or_else(PoisonError::into_inner);
            state.feed_waits = false;
        }
        if state.closed {
            return;
        }
        state.numbering.follow(block);
        (state.format, state.losses) = (Some(format), losses);
        if block.lines() == 0 || is_full(&state, self.capacity) {
            state.numbering.lose(Gap::lost(block.lines() as u64));
            state.dropped_lines += block.lines() as u64;
            return;
        }
        block.set_lines(state.remaining.min(block.lines() as u64) as usize);
        state.remaining -= block.lines() as u64;
        state.closed = state.remaining == 0;
        let mut own = Block::new(format);
        if is_small {
            own.extend_bytes(block.bytes());
        } else {
            own = std::mem::replace(block, state.spare.pop().unwrap_or(own));
        }
        state.enter(own, cost);
        drop(state);
        self.changed.notify_all();
    }

    /// Lets no more lines in. A gap that no line followed becomes the last entry.
    pub(super) fn close(&self) {
        let mut state = lock(&self.state);
        state.closed = true;
        if let Some(format) = state.format.filter(|_| state.numbering.has_gap()) {
            state.enter(Block::new(format), 0);
        }
        self.changed.notify_all();
    }

    pub(super) fn is_closed(&self) -> bool {
        lock(&self.state).closed
    }

    /// The lines that may still enter.
    pub(super) fn remaining(&self) -> u64 {
        lock(&self.state).remaining
    }

    /// Whether the feed is waiting for room, and so cannot be blamed for its silence.
    pub(super) fn holds_feed(&self) -> bool {
        lock(&self.state).feed_waits
    }

    /// Takes back the entry before, and waits for the next.
    pub(super) fn next(&self, done: Option<Entry>, patience: Duration) -> Next {
        let mut state = lock(&self.state);
        if let Some(Entry { block, cost, .. }) = done {
            let format = block.format();
            if cost >= format.block_lines() * format.bytes_per_line()
                && state.spare.len() < SPARE_BLOCKS
            {
                state.spare.push(block);
            }
        }
        let is_idle = |state: &mut State| state.entries.is_empty() && !state.closed;
        let waited = self.changed.wait_timeout_while(state, patience, is_idle);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let Some(entry) = state.entries.pop_front() else {
            return if state.closed {
                Next::End
            } else {
                Next::NothingYet
            };
        };
        state.used -= entry.cost;
        let feed_waits = state.feed_waits;
        drop(state);
        if feed_waits {
            self.changed.notify_all();
        }
        Next::Entry(entry)
    }

    pub(super) fn backlog(&self) -> Backlog {
        let state = lock(&self.state);
        let share = |bytes: usize| (bytes as f64 / self.capacity as f64).min(1.0);
        Backlog {
            lines: state.entries.iter().map(|e| e.block.lines() as u64).sum(),
            fill: share(state.used),
            peak: share(state.peak),
            dropped_lines: state.dropped_lines,
        }
    }
}

impl State {
    fn enter(&mut self, mut block: Block, cost: usize) {
        self.numbering.stamp(&mut block);
        self.used += cost;
        self.peak = self.peak.max(self.used);
        self.entries.push_back(Entry {
            block,
            arrived: Instant::now(),
            time: SystemTime::now(),
            losses: self.losses,
            dropped_lines: self.dropped_lines,
            cost,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pushes one line of 80,000 bytes.
    fn push(queue: &Queue, value: u8) {
        let mut block = Block::new(Format::new(80_000, 1, 8).unwrap());
        block.extend(&vec![value; 80_000]);
        queue.push(&mut block, Losses::default());
    }

    /// The number, gap and first sample of each entry that waits.
    fn drain(queue: &Queue) -> Vec<(u64, u64, Option<u8>)> {
        let next = || match queue.next(None, Duration::ZERO) {
            Next::Entry(Entry { block, .. }) => Some(block),
            _ => None,
        };
        std::iter::from_fn(next)
            .map(|b| {
                (
                    b.first_line(),
                    b.gap().lost_lines(),
                    b.bytes().first().copied(),
                )
            })
            .collect()
    }

    #[test]
    fn a_live_feed_drops_what_does_not_fit_and_marks_the_gap() {
        let queue = Queue::new(200_000, Pace::Live, None);
        (0..5).for_each(|line| push(&queue, line));
        assert_eq!(drain(&queue), [(0, 0, Some(0)), (1, 0, Some(1))]);
        (5..8).for_each(|line| push(&queue, line));
        queue.close();
        assert_eq!(
            drain(&queue),
            [(5, 3, Some(5)), (6, 0, Some(6)), (8, 1, None)]
        );
        assert_eq!(queue.backlog().dropped_lines, 4);
    }

    #[test]
    fn the_limit_counts_lines_kept_and_nothing_is_lost_behind_it() {
        let queue = Queue::new(150_000, Pace::Live, Some(2));
        (0..3).for_each(|line| push(&queue, line));
        drain(&queue);
        (3..9).for_each(|line| push(&queue, line));
        queue.close();
        assert_eq!(drain(&queue), [(3, 2, Some(3))]);
    }
}
