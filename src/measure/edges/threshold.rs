//! The threshold that finds itself.
//!
//! A histogram would be ruled by whatever covers most of the line, and so miss a wire on a shaded
//! background. Here the steps vote instead: each strong one for the levels across its middle, and
//! all texture and shading against the levels that it passes.

use super::runs::Run;
use super::step::Step;

/// A strong step has this share of the line's greatest height,
const STRONG_HEIGHT: f32 = 0.3;
/// and this share of its greatest contrast, which is height over brightness.
const STRONG_CONTRAST: f32 = 0.45;
/// The share of a step, at each end, that is too near to one of its sides.
const MARGIN: f32 = 0.2;
/// What is less than this share of the brightness is taken for the sensor's own pattern.
const LEAST_CONTRAST: f32 = 0.05;

/// Keeps its buffers from line to line.
#[derive(Default)]
pub(super) struct Election {
    steps: Vec<Step>,
    /// Levels, each with the change there in the votes for and against.
    votes: Vec<(f32, i32, i32)>,
}

impl Election {
    /// The level that parts the line best, or `None` if it has no step of `least_height`.
    pub(super) fn threshold(
        &mut self,
        line: &[f32],
        runs: &[Run],
        least_height: f32,
    ) -> Option<f32> {
        self.find_strong_steps(line, runs, least_height)?;
        self.votes.clear();
        for run in runs {
            self.votes.extend([(run.low, 0, 1), (run.high, 0, -1)]);
        }
        for step in &self.steps {
            let margin = MARGIN * step.height();
            self.votes.extend([(step.low, 0, -1), (step.high, 0, 1)]);
            self.votes
                .extend([(step.low + margin, 1, 0), (step.high - margin, -1, 0)]);
        }
        self.count()
    }

    fn find_strong_steps(&mut self, line: &[f32], runs: &[Run], least_height: f32) -> Option<()> {
        let contrast = |step: &Step| step.height() / step.high;
        let tall = runs.iter().filter(|run| run.high - run.low >= least_height);
        let steps = &mut self.steps;
        steps.clear();
        steps.extend(tall.map(|run| Step::measure(line, *run, run.steepest(line))));
        steps.retain(|step| {
            !step.is_slope && step.height() >= least_height && contrast(step) >= LEAST_CONTRAST
        });
        let height = steps.iter().map(Step::height).reduce(f32::max)?;
        steps.retain(|step| step.height() >= STRONG_HEIGHT * height);
        let greatest = steps.iter().map(contrast).reduce(f32::max)?;
        steps.retain(|step| contrast(step) >= STRONG_CONTRAST * greatest);
        // A stain on an object is far from the background, which lies at an end of the line.
        let (ends, slack) = ([line[0], line[line.len() - 1]], MARGIN * height);
        let meets_background = |step: &Step| {
            ends.iter()
                .any(|end| (step.low - slack..step.high + slack).contains(end))
        };
        if steps.iter().any(meets_background) {
            steps.retain(meets_background);
        }
        Some(())
    }

    /// The middle of the widest band of levels among those with the best score.
    fn count(&mut self) -> Option<f32> {
        self.votes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut votes_for, mut against) = (0, 0);
        let bands = self.votes.windows(2).filter_map(|pair| {
            let ((from, more_for, more_against), (to, ..)) = (pair[0], pair[1]);
            (votes_for, against) = (votes_for + more_for, against + more_against);
            (votes_for > 0 && to > from).then_some((
                votes_for - against,
                to - from,
                from.midpoint(to),
            ))
        });
        let best = bands.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        best.map(|(_, _, level)| level)
    }
}
