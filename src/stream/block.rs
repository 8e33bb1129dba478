//! A run of whole lines.

use super::memory::Memory;
use super::{Format, Gap, Sample};
use crate::Result;
use crate::error::About;
use std::{fmt, panic::RefUnwindSafe, sync::Arc};

/// Whole lines with no gap between them.
///
/// Line numbers count lost lines too: a block's first line is the end of the block before it plus
/// the lines lost in its gap. Only the last block of a scan may have no lines, to carry a gap that
/// no line followed.
#[derive(Clone, Debug)]
pub struct Block {
    format: Format,
    first_line: u64,
    gap: Gap,
    lines: usize,
    memory: Memory,
    deferred: Option<Deferred>,
}

/// Fills a block's lines, or as many as it can before it fails.
type Fill = dyn Fn(&mut Block) -> Result<()> + Send + Sync + RefUnwindSafe;

#[derive(Clone)]
struct Deferred(Arc<Fill>);

impl fmt::Debug for Deferred {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Deferred")
    }
}

impl Block {
    /// A block with no lines, at line 0.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            first_line: 0,
            gap: Gap::NONE,
            lines: 0,
            memory: Memory::default(),
            deferred: None,
        }
    }

    /// The shape of the lines.
    pub fn format(&self) -> Format {
        self.format
    }

    /// How many lines it holds.
    pub fn lines(&self) -> usize {
        self.lines
    }

    /// The number of the first line.
    pub fn first_line(&self) -> u64 {
        self.first_line
    }

    /// The number of the line after the last.
    pub fn end_line(&self) -> u64 {
        self.first_line.saturating_add(self.lines as u64)
    }

    /// What was lost just before the first line.
    pub fn gap(&self) -> Gap {
        self.gap
    }

    /// Whether it has lines or a gap to pass on.
    pub(crate) fn has_news(&self) -> bool {
        self.lines > 0 || !self.gap.is_none()
    }

    /// Places the block in its scan.
    pub fn set_position(&mut self, first_line: u64, gap: Gap) {
        (self.first_line, self.gap) = (first_line, gap);
    }

    /// Cuts the block short, or makes room for more lines, which the caller then fills.
    pub fn set_lines(&mut self, lines: usize) {
        self.reshape(self.format, lines);
    }

    /// Reads the same memory as other lines. Bytes that were in the block keep their values.
    pub(crate) fn reshape(&mut self, format: Format, lines: usize) {
        (self.format, self.lines) = (format, lines);
        self.memory.grow_to(lines * format.bytes_per_line());
    }

    /// Leaves the making of so many lines to the driver, which does it before any stage or sink sees
    /// them, and on two threads at once where it can.
    pub(crate) fn defer(
        &mut self,
        lines: usize,
        fill: impl Fn(&mut Self) -> Result<()> + Send + Sync + RefUnwindSafe + 'static,
    ) {
        self.lines = lines;
        self.deferred = Some(Deferred(Arc::new(fill)));
    }

    /// Names the input in the error that deferred work may end in.
    pub(crate) fn defer_about(&mut self, name: &str) {
        if let Some(Deferred(fill)) = self.deferred.take() {
            let name = name.to_owned();
            self.defer(self.lines, move |block| fill(block).about(&name));
        }
    }

    /// Does what was deferred. After an error the block holds the lines before it.
    pub(crate) fn complete(&mut self) -> Result<&mut Self> {
        if let Some(Deferred(fill)) = self.deferred.take() {
            self.set_lines(self.lines);
            fill(self)?;
        }
        Ok(self)
    }

    /// All samples, line after line.
    ///
    /// # Panics
    /// If `T` is not `u8` for 8-bit lines and `u16` for deeper ones. The same holds for each
    /// method that takes a [`Sample`].
    pub fn samples<T: Sample>(&self) -> &[T] {
        self.expect_type::<T>();
        bytemuck::cast_slice(self.bytes())
    }

    /// All samples, to be changed. None may be set above the format's full scale.
    pub fn samples_mut<T: Sample>(&mut self) -> &mut [T] {
        self.expect_type::<T>();
        bytemuck::cast_slice_mut(self.bytes_mut())
    }

    /// The samples of one line, counted from the start of the block.
    pub fn line<T: Sample>(&self, index: usize) -> &[T] {
        let length = self.format.samples_per_line();
        &self.samples()[index * length..][..length]
    }

    /// Appends lines.
    ///
    /// # Panics
    /// If the samples are not whole lines.
    pub fn extend<T: Sample>(&mut self, samples: &[T]) {
        self.expect_type::<T>();
        self.extend_bytes(bytemuck::cast_slice(samples));
    }

    /// Makes room for one more line, which the caller fills.
    pub(crate) fn push_line<T: Sample>(&mut self) -> &mut [T] {
        let start = self.lines * self.format.samples_per_line();
        self.memory
            .grow_to(self.format.block_lines() * self.format.bytes_per_line());
        self.set_lines(self.lines + 1);
        &mut self.samples_mut()[start..]
    }

    /// The lines one after another.
    pub(crate) fn rows<T: Sample>(&self) -> std::slice::ChunksExact<'_, T> {
        self.samples().chunks_exact(self.format.samples_per_line())
    }

    pub(crate) fn rows_mut<T: Sample>(&mut self) -> std::slice::ChunksExactMut<'_, T> {
        let length = self.format.samples_per_line();
        self.samples_mut().chunks_exact_mut(length)
    }

    /// The samples in this machine's byte order.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.memory.bytes()[..self.lines * self.format.bytes_per_line()]
    }

    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        let length = self.lines * self.format.bytes_per_line();
        &mut self.memory.bytes_mut()[..length]
    }

    pub(crate) fn extend_bytes(&mut self, bytes: &[u8]) {
        let line = self.format.bytes_per_line();
        assert!(
            bytes.len().is_multiple_of(line),
            "a block holds whole lines"
        );
        let start = self.lines * line;
        self.set_lines(self.lines + bytes.len() / line);
        self.bytes_mut()[start..].copy_from_slice(bytes);
    }

    /// Removes lines from the start. The gap goes with the first of them.
    pub(crate) fn drop_first(&mut self, lines: usize) {
        if lines > 0 {
            let start = lines * self.format.bytes_per_line();
            self.bytes_mut().copy_within(start.., 0);
            self.lines -= lines;
            self.set_position(self.first_line.saturating_add(lines as u64), Gap::NONE);
        }
    }

    fn expect_type<T: Sample>(&self) {
        assert_eq!(
            size_of::<T>(),
            self.format.bytes_per_sample(),
            "wrong sample type"
        );
    }
}
