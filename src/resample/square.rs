//! Resamples lines taken at known places on the web to rows one pixel apart.

use super::cubic::{kernel, to_fixed_point};
use super::mix::{Weighted, weigh_colours, weight_bits};
use crate::Result;
use crate::stream::{Block, Emit, Format, Numbering, Sample, ScanInfo, by_depth};
use std::collections::VecDeque;

/// A line less than this far past the last one adds nothing but noise averaging, and is dropped.
/// That bounds memory while the belt stands, and leaves out what a reversal shows again.
const MIN_STEP: f64 = 0.124;

/// The kernel's reach, in pixels or in lines, whichever is longer.
const REACH: usize = 2;

/// Positions are printed with a few decimals, so an edge may be missed by this much.
const SLACK: f64 = 1e-3;

/// What to do where the scan begins or ends for one colour before another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Edges {
    /// Drop the lines for which a colour is missing
    #[default]
    Crop,
    /// Fill the missing colour from the nearest line
    Keep,
}

struct Line {
    /// The place on the web that each colour saw. Grey uses the middle one.
    places: [f64; 3],
    /// Words, so that both sample types are aligned.
    samples: Vec<u16>,
}

/// Row `n` shows place `n` of the web, and no row is made twice.
pub(crate) struct SquarePixels {
    format: Format,
    edges: Edges,
    held: VecDeque<Line>,
    spare: Vec<Vec<u16>>,
    /// The furthest place that green has seen. It outlasts a gap.
    furthest: f64,
    next_row: f64,
    /// Room for the weights of one colour.
    weights: Vec<f64>,
    fixed_weights: Vec<i16>,
    has_made_rows: bool,
    out: Block,
    numbering: Numbering,
}

impl SquarePixels {
    pub(crate) fn new(format: Format, edges: Edges) -> Self {
        Self {
            format,
            edges,
            held: VecDeque::new(),
            spare: Vec::new(),
            furthest: f64::MIN,
            next_row: f64::MIN,
            weights: Vec::new(),
            fixed_weights: Vec::new(),
            has_made_rows: false,
            out: Block::new(format),
            numbering: Numbering::default(),
        }
    }

    /// Rows are a length apart, not a time.
    pub(crate) fn output_info(input: &ScanInfo) -> ScanInfo {
        ScanInfo {
            period: None,
            ..input.clone()
        }
    }

    pub(crate) fn has_made_rows(&self) -> bool {
        self.has_made_rows
    }

    /// Call it before the lines of each input block. A gap ends the run of lines before it.
    pub(crate) fn start_block(&mut self, input: &Block, emit: &mut Emit) -> Result<()> {
        if !input.gap().is_none() {
            self.end_run(emit)?;
        }
        self.numbering.follow(input);
        Ok(())
    }

    /// Takes a line, with the place on the web that each colour saw. Places rise.
    pub(crate) fn push<T: Sample>(
        &mut self,
        line: &[T],
        mut places: [f64; 3],
        emit: &mut Emit,
    ) -> Result<()> {
        if places[1] < self.furthest + MIN_STEP {
            return Ok(());
        }
        self.furthest = places[1];
        if let Some(last) = self.held.back() {
            places =
                [0, 1, 2].map(|colour| places[colour].max(last.places[colour] + MIN_STEP / 2.0));
        } else {
            self.next_row = self
                .next_row
                .max((self.edge(places, f64::max) - SLACK).ceil());
        }
        let mut samples = self
            .spare
            .pop()
            .unwrap_or_else(|| vec![0; size_of_val(line).div_ceil(2)]);
        bytemuck::cast_slice_mut(&mut samples)[..line.len()].copy_from_slice(line);
        self.held.push_back(Line { places, samples });
        let slowest = |line: &Line| line.places.into_iter().fold(f64::MAX, f64::min);
        let Some(earlier) = self.held.len().checked_sub(REACH + 1) else {
            return Ok(());
        };
        let complete =
            slowest(&self.held[earlier]).min(slowest(&self.held[earlier + REACH]) - REACH as f64);
        self.make_rows::<T>(complete, emit)
    }

    /// Emits the rows made so far.
    pub(crate) fn flush(&mut self, emit: &mut Emit) -> Result<()> {
        self.numbering.flush(&mut self.out, self.format, emit)
    }

    pub(crate) fn finish(&mut self, emit: &mut Emit) -> Result<()> {
        self.end_run(emit)?;
        self.numbering.finish(&mut self.out, emit)
    }

    fn end_run(&mut self, emit: &mut Emit) -> Result<()> {
        if let Some(last) = self.held.back() {
            let end = self.edge(last.places, f64::min) + SLACK;
            by_depth!(self.format, T => self.make_rows::<T>(end, emit))?;
        }
        self.spare
            .extend(self.held.drain(..).map(|line| line.samples));
        self.flush(emit)
    }

    fn edge(&self, [red, green, blue]: [f64; 3], innermost: fn(f64, f64) -> f64) -> f64 {
        match self.edges {
            Edges::Crop => innermost(innermost(red, green), blue),
            Edges::Keep => green,
        }
    }

    fn make_rows<T: Sample>(&mut self, last: f64, emit: &mut Emit) -> Result<()> {
        while self.next_row <= last {
            self.make_row::<T>();
            self.next_row += 1.0;
            if self.out.lines() >= self.format.block_lines() {
                self.flush(emit)?;
            }
        }
        let passed = |line: &Line| {
            line.places
                .iter()
                .all(|&place| place < self.next_row - REACH as f64)
        };
        while self.held.get(REACH).is_some_and(passed) {
            self.spare
                .extend(self.held.pop_front().map(|line| line.samples));
        }
        Ok(())
    }

    fn make_row<T: Sample>(&mut self) {
        let mut taps: Vec<Weighted<T>> = Vec::with_capacity(3 * self.held.len() + 3);
        let ranges = [0, 1, 2].map(|colour| {
            let colour = if self.format.is_rgb() { colour } else { 1 };
            let first = weigh(&self.held, colour, self.next_row, &mut self.weights);
            self.weights
                .resize(self.weights.len().next_multiple_of(2), 0.0);
            self.fixed_weights.resize(self.weights.len(), 0);
            to_fixed_point(&self.weights, weight_bits::<u16>(), &mut self.fixed_weights);
            let line = |index: usize| &self.held[index.min(self.held.len() - 1)].samples;
            let lines = (first..).map(|index| bytemuck::cast_slice(line(index)));
            taps.extend(lines.zip(self.fixed_weights.iter().copied()));
            taps.len() - self.weights.len()..taps.len()
        });
        let taps = ranges.map(|range| &taps[range]);
        weigh_colours(taps, self.format.full_scale(), self.out.push_line());
        self.has_made_rows = true;
    }
}

/// Finds the weights of one colour's lines for a row, and returns the index of the first.
fn weigh(held: &VecDeque<Line>, colour: usize, row: f64, weights: &mut Vec<f64>) -> usize {
    let last = held.len() - 1;
    let place = |index: usize| held[index.min(last)].places[colour];
    let after = held.partition_point(|line| line.places[colour] <= row);
    weights.clear();
    if after == 0 || after > last {
        weights.push(1.0);
        return after.min(last);
    }
    let (before, step) = (after - 1, place(after) - place(after - 1));
    let first;
    if step >= 1.0 {
        // Lines are sparser than rows: interpolate between them.
        first = before.saturating_sub(1);
        let time = before as f64 + (row - place(before)) / step;
        weights.extend((first..=last.min(after + 1)).map(|index| kernel(index as f64 - time)));
    } else {
        // Lines are merged: a kernel as wide as the rows keeps out aliasing, and each line counts
        // for the length of web that it stands for.
        first = held.partition_point(|line| line.places[colour] <= row - REACH as f64);
        let near = (first..=last).take_while(|&index| place(index) < row + REACH as f64);
        let length = |index: usize| (place(index + 1) - place(index.saturating_sub(1))).min(2.0);
        weights.extend(near.map(|index| kernel(place(index) - row) * length(index)));
    }
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    // Uneven steps pull the weights' centre off the row. Move it back.
    let off_centre: f64 = (first..)
        .zip(weights.iter())
        .map(|(index, weight)| weight * (place(index) - row))
        .sum();
    let correction = (off_centre / step).clamp(-0.25, 0.25);
    weights[before - first] += correction;
    weights[after - first] -= correction;
    first
}
