//! The recent lines of a scan, for stages that look back.

use super::{Block, Sample};
use std::collections::VecDeque;

/// A window on a run of lines, counted from the last [`clear`](Self::clear).
///
/// It keeps whole blocks and hands spent ones back, so no line is copied.
#[derive(Default)]
pub(crate) struct LineRing {
    /// Each block with the index of its first line.
    held: VecDeque<(usize, Block)>,
    spent: Vec<Block>,
    end: usize,
}

impl LineRing {
    /// Takes the lines of `block`, and leaves another block in its place.
    pub(crate) fn push(&mut self, block: &mut Block) {
        if block.lines() == 0 {
            return;
        }
        let start = self.end;
        self.end += block.lines();
        // Small blocks may sit in large buffers, so they are gathered: memory then follows lines.
        let full = block.format().block_lines();
        if let Some((_, last)) = self.held.back_mut()
            && last.lines() + block.lines() <= full
        {
            last.extend_bytes(block.bytes());
            return;
        }
        let spare = self
            .spent
            .pop()
            .unwrap_or_else(|| Block::new(block.format()));
        self.held
            .push_back((start, std::mem::replace(block, spare)));
    }

    /// The index after the newest line.
    pub(crate) fn end(&self) -> usize {
        self.end
    }

    pub(crate) fn line<T: Sample>(&self, index: usize) -> &[T] {
        let after = self.held.partition_point(|(start, _)| *start <= index);
        let (start, block) = &self.held[after - 1];
        block.line(index - start)
    }

    /// Lets go of the lines before `index`.
    pub(crate) fn release_before(&mut self, index: usize) {
        while let Some((_, block)) = self
            .held
            .pop_front_if(|(start, block)| *start + block.lines() <= index)
        {
            self.spent.push(block);
        }
    }

    /// Starts again at index 0.
    pub(crate) fn clear(&mut self) {
        self.release_before(self.end);
        self.end = 0;
    }
}
