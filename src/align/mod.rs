//! Colour registration: measures the delays between a camera's colours, and removes them.
//!
//! `detail` reduces each line to what tells of a delay. `search` finds the delay to
//! the nearest line, and `refine` to a small fraction of one. `estimate` pools both for a steady
//! belt, and `track` fits a changing speed to them.

mod across;
mod detail;
mod drift;
mod estimate;
mod follow;
mod gather;
mod lanes;
mod measured;
mod refine;
mod search;
mod shift;
mod texture;
mod track;

pub(crate) use across::Across;
pub(crate) use estimate::{Estimate, Estimator};
pub(crate) use follow::{Follow, FollowOptions, Followed};
pub(crate) use measured::MeasuredShift;
pub(crate) use shift::Shift;

/// The largest delay, in lines. Twice as many lines are held in memory.
pub(crate) const MAX_DELAY: usize = 1024;

/// The lines by which red and blue see a point after green does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Delays {
    pub(crate) red: f64,
    pub(crate) blue: f64,
}

impl Delays {
    /// As red, green and blue.
    fn by_channel(self) -> [f64; 3] {
        [self.red, 0.0, self.blue]
    }

    fn earliest(self) -> f64 {
        self.red.min(self.blue).min(0.0)
    }

    fn latest(self) -> f64 {
        self.red.max(self.blue).max(0.0)
    }

    /// From the first colour to the last.
    pub(crate) fn span(self) -> f64 {
        self.latest() - self.earliest()
    }

    fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self {
            red: change(self.red),
            blue: change(self.blue),
        }
    }

    fn scaled(self, factor: f64) -> Self {
        self.map(|delay| delay * factor)
    }

    fn dot(self, other: Self) -> f64 {
        self.red * other.red + self.blue * other.blue
    }

    /// Whether a rough measurement may lie in the search range.
    fn is_within(self, max_shift: usize) -> bool {
        self.distance(Self::default()) <= max_shift as f64 + 0.5
    }

    /// The larger of the two differences.
    fn distance(self, other: Self) -> f64 {
        (self.red - other.red)
            .abs()
            .max((self.blue - other.blue).abs())
    }
}
