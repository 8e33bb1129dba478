//! One file for each object that passes the camera.

use super::files::{Files, copy_lines};
use crate::stream::{Block, Format, Sample, by_depth};
use crate::units::{ByteSize, Level};
use crate::{Error, Result};
use std::collections::VecDeque;
use std::ops::Range;

/// What makes a line part of an object, and how many lines around the object are kept.
#[derive(Clone, Debug)]
pub(crate) struct TriggerRule {
    pub(crate) level: Level,
    pub(crate) is_above: bool,
    /// So many pixels must be beyond the level, each in any colour.
    pub(crate) pixels: usize,
    /// The first pixel to look at, and their number unless it is all the rest.
    pub(crate) window: (u64, Option<u64>),
    pub(crate) pre: usize,
    pub(crate) post: u64,
}

pub(super) struct Trigger {
    rule: TriggerRule,
    /// The sample values of an empty belt.
    calm: (u16, u16),
    samples: Range<usize>,
    /// The latest lines that are in no file, a block each.
    history: VecDeque<Block>,
    /// While a file is open, the calm lines since the object was last seen.
    calm_lines: Option<u64>,
}

impl Trigger {
    /// The lines before an object may take `memory` bytes.
    pub(super) fn new(rule: &TriggerRule, format: Format, memory: usize) -> Result<Self> {
        let (level, full_scale) = (rule.level.counts(format.full_scale()), format.full_scale());
        let size = |pixels: u64| usize::try_from(pixels).unwrap_or(usize::MAX);
        let first = size(rule.window.0);
        let width = rule
            .window
            .1
            .map_or(format.width().saturating_sub(first), size);
        let history = rule
            .pre
            .saturating_mul(format.bytes_per_line() + size_of::<Block>());
        let can_fire = match rule.is_above {
            true => level < f64::from(full_scale),
            false => level > 0.0 && level <= f64::from(full_scale),
        };
        let problem = if !can_fire {
            let level = rule.level;
            format!(
                "a trigger level of {level} tells nothing apart in samples of 0 to {full_scale}"
            )
        } else if first.saturating_add(width) > format.width() {
            format!(
                "the trigger window ends beyond the line's {} pixels",
                format.width()
            )
        } else if rule.pixels > width {
            format!(
                "the trigger needs {} pixels, but looks at only {width}",
                rule.pixels
            )
        } else if history > memory {
            let size = ByteSize::from_bytes(history as u64);
            format!(
                "--pre {} takes {size} of memory; allow that with --queue",
                rule.pre
            )
        } else {
            return Ok(Self {
                rule: rule.clone(),
                calm: match rule.is_above {
                    true => (0, level.floor() as u16),
                    false => (level.ceil() as u16, full_scale),
                },
                samples: first * format.channels()..(first + width) * format.channels(),
                history: VecDeque::new(),
                calm_lines: None,
            });
        };
        Err(Error::input(problem))
    }

    pub(super) fn process(&mut self, block: &Block, files: &mut Files) -> Result<()> {
        // The lines from here on are all in the open file, or all in none.
        let mut start = 0;
        for index in 0..block.lines() {
            let is_object = by_depth!(block.format(), T => self.sees_object::<T>(block, index));
            self.calm_lines = match self.calm_lines {
                None if is_object => {
                    self.remember(block, start..index);
                    for line in self.history.drain(..) {
                        files.write(&line, 0..1)?;
                    }
                    start = index;
                    Some(0)
                }
                None => None,
                Some(_) if is_object => Some(0),
                Some(lines) if lines < self.rule.post => Some(lines + 1),
                Some(_) => {
                    files.write(block, start..index)?;
                    files.close()?;
                    start = index;
                    None
                }
            };
        }
        if self.calm_lines.is_some() {
            return files.write(block, start..block.lines());
        }
        self.remember(block, start..block.lines());
        Ok(())
    }

    fn sees_object<T: Sample>(&self, block: &Block, index: usize) -> bool {
        let samples = &block.line::<T>(index)[self.samples.clone()];
        let (low, high) = (T::from_u16(self.calm.0), T::from_u16(self.calm.1));
        let (beyond, needed) = (count_beyond(samples, low, high), self.rule.pixels);
        if beyond < needed || beyond > (needed - 1) * block.format().channels() {
            return beyond >= needed;
        }
        let is_beyond = |pixel: &&[T]| pixel.iter().any(|&sample| sample < low || sample > high);
        samples.chunks(3).filter(is_beyond).count() >= needed
    }

    fn remember(&mut self, block: &Block, lines: Range<usize>) {
        for index in lines.start.max(lines.end.saturating_sub(self.rule.pre))..lines.end {
            let is_full = self.history.len() == self.rule.pre;
            let oldest = self.history.pop_front_if(|_| is_full);
            let mut line = oldest.unwrap_or_else(|| Block::new(block.format()));
            copy_lines(block, index..index + 1, &mut line);
            self.history.push_back(line);
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn count_beyond<T: Sample>(samples: &[T], low: T, high: T) -> usize {
    // Short runs, so that the count fits a narrow vector lane.
    let in_run = |run: &[T]| {
        let beyond = run
            .iter()
            .map(|&sample| u16::from((sample < low) | (sample > high)));
        usize::from(beyond.fold(0, u16::wrapping_add))
    };
    samples.chunks(1 << 15).map(in_run).sum()
}
