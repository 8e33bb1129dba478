//! What is expected of a belt's speed where the picture says little.

use super::banded::Banded;
use std::f64::consts::TAU;

/// From knot to knot, as fractions of the speed: the change, and the change of that change before
/// anything is known and on the steadiest belt.
const USUAL_CHANGE: f64 = 0.04;
const USUAL_BEND: f64 = 0.008;
const LEAST_BEND: f64 = 0.0007;

/// The most knots that one expectation ties together.
pub(super) const REACH: usize = 6;

#[derive(Clone, Copy, Debug)]
pub(super) enum Habit {
    Unknown,
    /// It bends where it was seen to: a steady belt is smoothed hard, and a sudden change stays sharp.
    AsSeen,
    /// A sine of this many knots on a smooth speed, as from a roller that is out of round. The
    /// bends follow it to within `slack`.
    Ripple {
        period: f64,
        slack: f64,
    },
    /// The same, where the smooth speed is a slower sine of `swell` knots, as from a second roller.
    TwoSines {
        period: f64,
        swell: f64,
        slack: f64,
    },
}

/// The squares of the relative second differences.
fn bends(speeds: &[f64]) -> Vec<f64> {
    let bend = |v: &[f64]| ((v[0] + v[2]) / v[1] - 2.0).powi(2);
    speeds.windows(3).map(bend).collect()
}

/// In a sine of this period, the neighbours of a value add up to this multiple of it.
fn neighbours(period: f64) -> f64 {
    2.0 * (TAU / period).cos()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

impl Habit {
    /// The ripples to try on speeds like these: none on a steady belt.
    pub(super) fn ripples(speeds: &[f64]) -> impl Iterator<Item = Self> {
        let steps = if mean(&bends(speeds)) > LEAST_BEND.powi(2) {
            40
        } else {
            0
        };
        let periods = (0..steps).map(|step| 6.0 * 1.055f64.powi(step));
        periods
            .flat_map(|period| [0.5e-4, 1.5e-4, 4.5e-4].map(|slack| Self::Ripple { period, slack }))
    }

    /// The closer descriptions to try, once this is the best of the ripples.
    pub(super) fn refinements(self) -> Vec<Self> {
        let Self::Ripple { period, .. } = self else {
            return Vec::new();
        };
        let mut habits = Vec::new();
        for period in [0.96, 0.98, 1.0, 1.02, 1.04].map(|factor| factor * period) {
            for swell in [50.0, 65.0, 90.0, 200.0] {
                habits.extend([2e-6, 1e-5].map(|slack| Self::TwoSines {
                    period,
                    swell,
                    slack,
                }));
            }
        }
        habits
    }

    /// Adds the expectation to the equations for new speeds, whose scale the old ones set.
    pub(super) fn add_to(self, system: &mut Banded, speeds: &[f64]) {
        let bends = bends(speeds);
        let overall = mean(&bends);
        let change = match self {
            // Where nothing is seen, this lets a steady belt's speed level off at once.
            Self::AsSeen => {
                let changes = speeds.windows(2).map(|v| (v[1] / v[0] - 1.0).powi(2));
                LEAST_BEND.powi(2) + 8.0 * mean(&Vec::from_iter(changes))
            }
            Self::Unknown => USUAL_CHANGE.powi(2),
            Self::Ripple { .. } | Self::TwoSines { .. } => (4.0 * USUAL_CHANGE).powi(2),
        };
        for (first, speed) in speeds[1..].iter().enumerate() {
            let mut expect = |shares: &[f64], variance: f64| {
                if first + shares.len() <= speeds.len() {
                    system.add(first, shares, 0.0, 1.0 / (variance * speed * speed));
                }
            };
            expect(&[-1.0, 1.0], change);
            match self {
                Self::Unknown => expect(&[1.0, -2.0, 1.0], USUAL_BEND.powi(2)),
                Self::AsSeen => {
                    let nearby = mean(&bends[first.saturating_sub(1)..bends.len().min(first + 2)]);
                    expect(
                        &[1.0, -2.0, 1.0],
                        LEAST_BEND.powi(2) + 0.3 * overall + 0.7 * nearby,
                    );
                }
                Self::TwoSines {
                    period,
                    swell,
                    slack,
                } => {
                    // (1 - z) (1 - a z + z²) (1 - b z + z²) is blind to both, and to a constant.
                    let (a, b) = (neighbours(period), neighbours(swell));
                    let (outer, inner) = (1.0 + a + b, 2.0 + a + b + a * b);
                    expect(&[1.0, -outer, inner, -inner, outer, -1.0], slack * slack);
                }
                Self::Ripple { period, slack } => {
                    let c = neighbours(period);
                    expect(
                        &[1.0, -2.0 - c, 2.0 + 2.0 * c, -2.0 - c, 1.0],
                        slack * slack,
                    );
                }
            }
        }
    }
}
