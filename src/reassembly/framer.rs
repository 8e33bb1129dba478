//! Finds where lines start in a run of bytes.
//!
//! With a sync mark, a line counts as whole only when the next mark follows at the right
//! distance. After a fault the marks are searched again. Pixels can look like a mark, and in a
//! still scene they do so in every line, so the search prefers a place where the counter advances,
//! and then the one nearest to where a line was due.

use super::{Step, Wire, step};

/// A counter that skips more than this is no evidence for a mark.
const PLAUSIBLE_SKIP: u64 = 64;

/// Whether more bytes are expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flow {
    Running,
    /// None for now, so the last line need not wait for the mark after it.
    Paused,
    Ended,
    /// We no longer listen, so a line that has only begun is no loss.
    Stopped,
}

#[derive(Debug)]
pub(super) struct Framer {
    wire: Wire,
    stride: usize,
    used: usize,
    /// It never shrinks. The bytes not yet used are `start..end`.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// Bytes to pass over as they come: those before the first line, or a line's padding.
    owed: u64,
    pub(super) flow: Flow,
    /// Whether a line is due at `start`.
    in_step: bool,
    /// Whether a line has been seen to start, so that the bytes skipped since were lines.
    pub(super) anchored: bool,
    /// Bytes skipped since the last whole line.
    pub(super) skipped: u64,
    /// The distance between the first two marks that were not a stride apart.
    pub(super) seen_spacing: Option<usize>,
}

impl Framer {
    pub(super) fn new(wire: &Wire) -> Self {
        Self {
            wire: wire.clone(),
            stride: wire.line_bytes(),
            used: wire.used_bytes(),
            buffer: Vec::new(),
            start: 0,
            end: 0,
            owed: wire.skip,
            flow: Flow::Running,
            in_step: true,
            anchored: false,
            skipped: 0,
            seen_spacing: None,
        }
    }

    /// Lets `read` put up to `room` bytes behind those that wait.
    pub(super) fn fill<E>(
        &mut self,
        room: usize,
        read: impl FnOnce(&mut [u8]) -> Result<usize, E>,
    ) -> Result<usize, E> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.len() < self.end + room {
            self.buffer.resize(self.end + room, 0);
        }
        let count = read(&mut self.buffer[self.end..][..room])?;
        self.end += count;
        if count > 0 {
            self.flow = Flow::Running;
            self.pass_over(0);
        }
        Ok(count)
    }

    /// The bytes not yet used.
    pub(super) fn waiting(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Bytes that must still come before the next line starts.
    pub(super) fn owed(&self) -> u64 {
        self.owed
    }

    pub(super) fn pass_over(&mut self, bytes: usize) {
        self.owed += bytes as u64;
        let now = self.owed.min(self.waiting().len() as u64);
        self.start += now as usize;
        self.owed -= now;
    }

    /// Moves on from a line that was taken.
    pub(super) fn accept(&mut self) {
        self.pass_over(self.stride);
        (self.skipped, self.anchored) = (0, true);
    }

    /// Moves on from a line whose contents are wrong.
    pub(super) fn reject(&mut self) {
        if !self.anchored {
            (self.skipped, self.anchored) = (0, true);
        }
        self.skip(self.stride);
    }

    fn skip(&mut self, bytes: usize) {
        self.pass_over(bytes);
        self.skipped += bytes as u64;
    }

    /// Skips what is no line, and returns whether the waiting bytes now start with a whole one.
    /// Until the flow stops, the answer never depends on how many more bytes are waiting.
    pub(super) fn find_line(&mut self) -> bool {
        if self.wire.sync.is_empty() {
            return self.waiting().len() >= self.used;
        }
        let running = self.flow == Flow::Running;
        loop {
            if self.in_step && self.is_whole_line(0) {
                return true;
            }
            let waiting = self.waiting().len();
            if waiting == 0 || running && waiting < 3 * self.stride + self.wire.pixel_offset() {
                return false;
            }
            let starts_well = self.in_step && self.has_mark(0);
            if self.flow == Flow::Stopped && self.in_step && waiting < self.stride {
                return false;
            }
            self.anchored |= starts_well;
            self.seen_spacing = self.seen_spacing.or_else(|| self.spacing());
            match self.best_start() {
                Some(start) if starts_well && self.only_next_mark_is_short(start) => return true,
                Some(start) => {
                    self.skip(start);
                    self.in_step = true;
                }
                None if self.flow == Flow::Paused => return false,
                None => {
                    self.skip(waiting.min(2 * self.stride));
                    self.in_step = false;
                }
            }
        }
    }

    fn has_mark(&self, at: usize) -> bool {
        let rest = self.waiting().get(at..);
        rest.is_some_and(|rest| rest.starts_with(&self.wire.sync))
    }

    fn is_whole_line(&self, at: usize) -> bool {
        let Some(after) = self.waiting().get(at + self.stride..) else {
            return false;
        };
        self.has_mark(at)
            && match self.flow {
                _ if after.starts_with(&self.wire.sync) => true,
                Flow::Running => false,
                Flow::Paused => after.is_empty(),
                Flow::Ended | Flow::Stopped => self.wire.sync.starts_with(after),
            }
    }

    fn marks(&self, within: usize) -> impl Iterator<Item = usize> {
        let waiting = self.waiting();
        memchr::memchr_iter(self.wire.sync[0], &waiting[..waiting.len().min(within)])
            .filter(|&at| self.has_mark(at))
    }

    fn spacing(&self) -> Option<usize> {
        let mut marks = self.marks(3 * self.stride);
        let first = marks.next()?;
        Some(marks.next()? - first).filter(|&spacing| spacing != self.stride)
    }

    fn best_start(&self) -> Option<usize> {
        let stride = self.stride as u64;
        let off_beat = |at: usize| {
            let phase = (self.skipped + at as u64) % stride;
            u64::from(self.anchored) * phase.min(stride - phase)
        };
        self.marks(2 * self.stride + 1)
            .filter(|&at| self.is_whole_line(at))
            .min_by_key(|&at| (self.counter_objects(at), off_beat(at), at))
    }

    fn counter_objects(&self, at: usize) -> bool {
        let Some(counter) = self.wire.counter else {
            return false;
        };
        let read = |line: usize| {
            let bytes = self.waiting().get(line + self.wire.sync.len()..)?;
            (bytes.len() >= counter.bytes()).then(|| counter.read(bytes))
        };
        let (Some(this), Some(next)) = (read(at), read(at + self.stride)) else {
            return false;
        };
        !matches!(
            step(this, next, counter.range()),
            Step::Skipped(..PLAUSIBLE_SKIP)
        )
    }

    /// Whether the one byte that is missing before the line at `start` was part of the mark after
    /// the first line, which is then sound.
    fn only_next_mark_is_short(&self, start: usize) -> bool {
        if start != 2 * self.stride - 1 || self.has_mark(self.stride - 1) {
            return false;
        }
        let (mark, found) = (&self.wire.sync, &self.waiting()[self.stride..]);
        (0..mark.len()).any(|lost| {
            found.starts_with(&mark[..lost]) && found[lost..].starts_with(&mark[lost + 1..])
        })
    }
}
