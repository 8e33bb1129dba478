//! The edges of one line.

use super::runs::{Run, clipped_noise, find_runs, noise};
use super::step::Step;
use super::threshold::{Election, Outcome};

/// Noise does not make a step of this many standard deviations in millions of lines.
const STEP_DEVIATIONS: f32 = 10.0;
/// The least step lies between these shares of full scale, whatever the noise seems to be: a fine
/// pattern of bars looks like noise too.
const LEAST_STEP: (f32, f32) = (0.02, 0.25);
/// A line turns back only by more than this share of the least step.
const RIPPLE: f32 = 0.6;
/// A gentle run over more than one in so many parts of the line is shading, and holds no edge.
const SHADING_PARTS: usize = 6;
/// A line with more noise than this share of full scale is smoothed before steps are sought.
const NOISY: f32 = 0.01;
/// What smoothing by 1 2 1 leaves of noise.
const SMOOTHED_NOISE: f32 = 0.62;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edge {
    /// In pixels, with each pixel's centre at its index.
    pub(crate) position: f64,
    pub(crate) is_rising: bool,
    /// The height of the step, in counts.
    pub(crate) strength: f32,
}

/// Finds edges in lines, each line by itself.
#[derive(Default)]
pub(crate) struct EdgeFinder {
    full_scale: f32,
    /// The highest level so far, which shows when a 16-bit file holds fewer bits.
    peak: f32,
    threshold: Option<f32>,
    scratch: Vec<f32>,
    runs: Vec<Run>,
    election: Election,
    steps: Vec<Step>,
    edges: Vec<Edge>,
}

impl EdgeFinder {
    /// Without a `threshold` in counts, each line finds its own.
    pub(crate) fn new(full_scale: u16, threshold: Option<f64>) -> Self {
        Self {
            full_scale: full_scale.into(),
            threshold: threshold.map(|level| level as f32),
            ..Self::default()
        }
    }

    /// The edges from left to right.
    pub(crate) fn find(&mut self, line: &[f32]) -> &[Edge] {
        self.find_steps(line);
        self.edges.clear();
        for (index, step) in self.steps.iter().enumerate() {
            // A near neighbour's slope must stay out of this step's window.
            let is_near = |other: &&Step| other.at.abs_diff(step.at) < other.reach + step.reach;
            let before = self.steps[..index].last().filter(is_near);
            let after = self.steps.get(index + 1).filter(is_near);
            let within = before.map_or(0, |_| step.run.first)
                ..after.map_or(line.len() - 1, |_| step.run.last);
            self.edges.push(Edge {
                position: step.position(line, within),
                is_rising: step.run.sign > 0.0,
                strength: step.height(),
            });
        }
        &self.edges
    }

    fn scale_in_use(&mut self, line: &[f32]) -> f32 {
        if self.full_scale < f32::from(u16::MAX) {
            return self.full_scale;
        }
        // Levels are never negative, so their bits sort as they do, and faster.
        let highest = line.iter().map(|level| level.to_bits()).max();
        self.peak = self.peak.max(f32::from_bits(highest.unwrap_or(0)));
        self.peak.max(255.0)
    }

    fn find_steps(&mut self, line: &[f32]) {
        let mut line = line;
        let scale = self.scale_in_use(line);
        let mut noise = noise(line, &mut self.scratch).max(clipped_noise(line, scale));
        if self.threshold.is_none() && noise > NOISY * scale {
            smooth(line, &mut self.scratch);
            (line, noise) = (&self.scratch, noise * SMOOTHED_NOISE);
        }
        let lowest = self.threshold.map_or(LEAST_STEP.0 * scale, |_| 0.0);
        let least_height = (STEP_DEVIATIONS * noise).clamp(lowest, LEAST_STEP.1 * self.full_scale);
        find_runs(line, RIPPLE * least_height, &mut self.runs);
        self.steps.clear();
        let given = self.threshold.map(Outcome::Level);
        let level =
            match given.unwrap_or_else(|| self.election.decide(line, &self.runs, least_height)) {
                Outcome::Steps(steps) => return self.steps.extend(steps),
                Outcome::Level(level) => level,
            };
        for run in &self.runs {
            let Some(at) = run.crossing(line, level) else {
                continue;
            };
            let mut step = Step::measure(line, *run, at);
            if step.is_slope {
                (step.at, step.reach) = (at, 1);
            }
            let is_faint = step.is_slope || step.height() < least_height;
            let is_shading = is_faint && (run.last - run.first) * SHADING_PARTS > line.len();
            if self.threshold.is_some() || !is_shading {
                self.steps.push(step);
            }
        }
    }
}

fn smooth(line: &[f32], smoothed: &mut Vec<f32>) {
    smoothed.clear();
    smoothed.push(line[0].midpoint(line[1]));
    smoothed.extend(line.windows(3).map(|v| (v[0] + 2.0 * v[1] + v[2]) / 4.0));
    smoothed.push(line[line.len() - 1].midpoint(line[line.len() - 2]));
}
