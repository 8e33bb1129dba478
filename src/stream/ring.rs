//! The recent lines of a scan, for stages that look back.

use super::{Block, Sample};
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::thread::{self, ThreadId};

/// A window on a run of lines, counted from the last [`clear`](Self::clear).
///
/// It keeps whole blocks and hands spent ones back, so no line is copied.
#[derive(Default)]
pub(crate) struct LineRing {
    held: VecDeque<Held>,
    spent: Vec<Held>,
    end: usize,
}

struct Held {
    first: usize,
    block: Arc<Block>,
    /// The thread in whose cache the memory is.
    filler: ThreadId,
}

impl Held {
    fn end(&self) -> usize {
        self.first + self.block.lines()
    }
}

impl LineRing {
    /// Takes the lines of `block`, and leaves another block in its place.
    pub(crate) fn push(&mut self, block: &mut Block) {
        if block.lines() == 0 {
            return;
        }
        let (first, format, filler) = (self.end, block.format(), thread::current().id());
        self.end += block.lines();
        // Small blocks may sit in large buffers, so they are gathered: memory then follows lines.
        if let Some(last) = self.held.back_mut()
            && last.block.lines() + block.lines() <= format.block_lines()
        {
            Arc::make_mut(&mut last.block).extend_bytes(block.bytes());
            return;
        }
        let is_free = |spent: &Held| spent.filler == filler && Arc::strong_count(&spent.block) == 1;
        let spare = self.spent.iter().rposition(is_free);
        let spare = spare.and_then(|index| Arc::into_inner(self.spent.remove(index).block));
        let block = Arc::new(std::mem::replace(
            block,
            spare.unwrap_or(Block::new(format)),
        ));
        self.held.push_back(Held {
            first,
            block,
            filler,
        });
    }

    /// The index after the newest line.
    pub(crate) fn end(&self) -> usize {
        self.end
    }

    pub(crate) fn line<T: Sample>(&self, index: usize) -> &[T] {
        let held = &self.held[self.held.partition_point(|held| held.end() <= index)];
        held.block.line(index - held.first)
    }

    /// Keeps these lines for as long as the result lives, whatever becomes of the ring.
    pub(crate) fn share(&self, range: Range<usize>) -> SharedLines {
        let overlaps = |held: &&Held| held.first < range.end && range.start < held.end();
        let blocks = self.held.iter().filter(overlaps);
        SharedLines {
            blocks: blocks
                .map(|held| (held.first, held.block.clone()))
                .collect(),
            range,
        }
    }

    /// Lets go of the lines before `index`.
    pub(crate) fn release_before(&mut self, index: usize) {
        while let Some(spent) = self.held.pop_front_if(|held| held.end() <= index) {
            self.spent.push(spent);
        }
    }

    /// Starts again at index 0.
    pub(crate) fn clear(&mut self) {
        self.release_before(self.end);
        self.end = 0;
    }
}

pub(crate) struct SharedLines {
    /// Each block with the index of its first line.
    blocks: Vec<(usize, Arc<Block>)>,
    range: Range<usize>,
}

impl SharedLines {
    /// Gives a line by its index in the ring, or the nearest one that was shared.
    pub(crate) fn lookup<'a, T: Sample>(&'a self) -> impl Fn(i64) -> &'a [T] {
        let numbered = self
            .blocks
            .iter()
            .flat_map(|(first, block)| (*first..).zip(block.rows()));
        let within = numbered.filter(|(index, _)| self.range.contains(index));
        let lines: Vec<&[T]> = within.map(|(_, line)| line).collect();
        let (first, last) = (self.range.start as i64, lines.len() as i64 - 1);
        move |index| lines[(index - first).clamp(0, last) as usize]
    }
}
