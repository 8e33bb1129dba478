//! Averages of successive lines.

use super::depth::round_half_up;
use crate::stream::{Block, Emit, Numbering, Sample, ScanInfo, Stage, by_depth};
use crate::{Error, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Turns each group of lines into one. Lines that fill no group, before a gap or the end, are left
/// out. Lost lines keep their count.
pub(crate) struct BinLines {
    info: ScanInfo,
    group: u32,
    sums: Vec<u32>,
    held: u32,
    left_out: Arc<AtomicU64>,
    numbering: Numbering,
    output: Block,
}

impl BinLines {
    /// The most lines whose 16-bit samples add up within 32 bits.
    const MAX_GROUP: u32 = 65536;

    pub(crate) fn new(input: &ScanInfo, group: u32) -> Result<Self> {
        if !(1..=Self::MAX_GROUP).contains(&group) {
            let problem = format!("a group can have 1 to {} lines", Self::MAX_GROUP);
            return Err(Error::input(problem));
        }
        let mut info = input.clone();
        info.period = input.period.and_then(|period| period.checked_mul(group));
        Ok(Self {
            info,
            group,
            sums: vec![0; input.format.samples_per_line()],
            held: 0,
            left_out: Arc::default(),
            numbering: Numbering::default(),
            output: Block::new(input.format),
        })
    }

    /// A counter of the lines that fill no group, to be read when the stage has finished.
    pub(crate) fn left_out(&self) -> Arc<AtomicU64> {
        Arc::clone(&self.left_out)
    }

    fn abandon_group(&mut self) {
        self.sums.fill(0);
        let held = u64::from(std::mem::take(&mut self.held));
        self.left_out.fetch_add(held, Ordering::Relaxed);
    }
}

impl Stage for BinLines {
    fn info(&self) -> &ScanInfo {
        &self.info
    }

    fn process(&mut self, block: &mut Block, emit: &mut Emit) -> Result<()> {
        self.numbering.follow(block);
        if !block.gap().is_none() {
            self.abandon_group();
        }
        let groups = (self.held as usize + block.lines()) / self.group as usize;
        self.output.reshape(self.info.format, groups);
        by_depth!(block.format(), T => add_lines::<T>(self, block));
        if groups == 0 {
            return Ok(());
        }
        self.numbering.stamp(&mut self.output);
        emit(&mut self.output)
    }

    fn finish(&mut self, emit: &mut Emit) -> Result<()> {
        self.abandon_group();
        self.output.reshape(self.info.format, 0);
        self.numbering.finish(&mut self.output, emit)
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn add_lines<T: Sample>(stage: &mut BinLines, block: &Block) {
    let share = 1.0 / f64::from(stage.group);
    let mut means = stage.output.rows_mut::<T>();
    for line in block.rows::<T>() {
        for (sum, sample) in stage.sums.iter_mut().zip(line) {
            *sum += u32::from(sample.to_u16());
        }
        stage.held = (stage.held + 1) % stage.group;
        if stage.held == 0 {
            for (mean, sum) in means
                .next()
                .unwrap_or_default()
                .iter_mut()
                .zip(&mut stage.sums)
            {
                *mean = round_half_up(f64::from(std::mem::take(sum)) * share);
            }
        }
    }
}
