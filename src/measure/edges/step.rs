//! The size and the exact place of a step in brightness.

use super::runs::Run;
use std::ops::Range;

/// A step is over where doubling the span adds less than this factor to its height.
const SETTLED: f32 = 1.2;
/// The least reach, in pixels: enough to average the noise on both sides of a sharp step.
const LEAST_REACH: usize = 4;

/// The steep part of a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) run: Run,
    /// The pixel after which it is steepest.
    pub(super) at: usize,
    /// How far it extends to each side, in pixels.
    pub(super) reach: usize,
    pub(super) low: f32,
    pub(super) high: f32,
    /// It never levels off, as shading does not.
    pub(super) is_slope: bool,
    /// The part of its height that the slope of the rest of its run accounts for.
    pub(super) shading: f32,
}

impl Step {
    /// Measures the step that the gap after pixel `near` is part of.
    pub(super) fn measure(line: &[f32], run: Run, near: usize) -> Self {
        let ends = |at: usize, span: usize| {
            let before = line[(at + 1).saturating_sub(span).max(run.first)];
            (before, line[(at + span).min(run.last)])
        };
        let height = |at, span| {
            let (before, after) = ends(at, span);
            (after - before) * run.sign
        };
        let widest = (line.len() / 12).clamp(6, 128);
        let (mut at, mut span) = (near, 1);
        loop {
            // Sliding to where the span gains most centres a start that was on the shoulder.
            while let Some(better) = [
                at.saturating_sub(1).max(run.first),
                (at + 1).min(run.last - 1),
            ]
            .into_iter()
            .find(|&next| next.abs_diff(near) <= 2 * span && height(next, span) > height(at, span))
            {
                at = better;
            }
            if span > widest || height(at, 2 * span + 1) < SETTLED * height(at, span) {
                break;
            }
            span += span.div_ceil(3);
        }
        let half = (2 * span + 1).max(LEAST_REACH);
        let (before, after) = ends(at, half);
        // A short run's rest is the step's own tails, so it is spread over a longer one.
        let rest = (run.last - run.first)
            .saturating_sub(2 * half)
            .max(8 * half);
        let slope = (run.high - run.low - (after - before).abs()) / rest as f32;
        Self {
            run,
            at,
            reach: (1 + span * 3 / 2).max(LEAST_REACH),
            low: before.min(after),
            high: before.max(after),
            is_slope: span > widest,
            shading: slope * (2 * half) as f32,
        }
    }

    pub(super) fn height(&self) -> f32 {
        self.high - self.low
    }

    /// Height over brightness, which the light does not change.
    pub(super) fn contrast(&self) -> f32 {
        self.height() / self.high
    }

    /// The centre of gravity of the slope, from the differences after the pixels in `within`.
    ///
    /// The window follows the centre. Its flat top makes a sharp step exact, and its taper keeps
    /// out the noise of the two sides.
    pub(super) fn position(&self, line: &[f32], within: Range<usize>) -> f64 {
        let (start, reach) = (self.at as f64 + 0.5, self.reach as f64);
        let mut centre = start;
        for _ in 0..24 {
            let first = ((centre - reach) as usize).max(within.start);
            let end = ((centre + reach) as usize + 1).min(within.end);
            let (mut mass, mut moment) = (0.0, 0.0);
            for at in first..end {
                let offset = at as f64 + 0.5 - centre;
                let inside = (1.4 * (1.0 - offset.abs() / reach)).clamp(0.0, 1.0);
                let weight = inside * inside * (3.0 - 2.0 * inside);
                let slope = weight * f64::from((line[at + 1] - line[at]) * self.run.sign);
                (mass, moment) = (mass + slope, moment + slope * offset);
            }
            let next = centre + moment / mass;
            if mass <= 0.0 || (next - start).abs() > reach {
                break;
            }
            if (next - std::mem::replace(&mut centre, next)).abs() < 2e-4 {
                break;
            }
        }
        centre.clamp(self.run.first as f64, self.run.last as f64)
    }
}
