//! The belt's speed over a window: straight between one knot for each group, and level beyond.

use super::banded::Banded;
use crate::align::refine::GROUP;
use std::ops::RangeInclusive;

const SPACING: f64 = GROUP as f64;

/// What is expected of a belt from knot to knot, as fractions of its speed: the change, and the
/// change of that change before anything is known and on the steadiest belt.
const USUAL_CHANGE: f64 = 0.04;
const USUAL_BEND: f64 = 0.008;
const LEAST_BEND: f64 = 0.0007;

/// The belt covered `distance` between two times.
#[derive(Clone, Copy, Debug)]
pub(super) struct Passage {
    pub(super) from: f64,
    pub(super) to: f64,
    pub(super) distance: f64,
    /// One over the variance of `distance`.
    pub(super) weight: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Curve {
    /// The time of the first knot.
    start: f64,
    speeds: Vec<f64>,
    /// The distance from the first knot to each.
    positions: Vec<f64>,
}

impl Curve {
    /// There are at least two speeds, all above zero.
    pub(super) fn new(start: f64, speeds: Vec<f64>) -> Self {
        let mut positions = vec![0.0];
        for pair in speeds.windows(2) {
            positions.push(positions[positions.len() - 1] + (pair[0] + pair[1]) * SPACING / 2.0);
        }
        Self {
            start,
            speeds,
            positions,
        }
    }

    /// The knot at or before a time, the lines since, and the acceleration there.
    fn locate(&self, time: f64) -> (usize, f64, f64) {
        let knot = (((time - self.start) / SPACING) as usize).min(self.speeds.len() - 1);
        let since = time - self.start - knot as f64 * SPACING;
        (
            knot,
            since,
            if since > 0.0 {
                self.acceleration(knot)
            } else {
                0.0
            },
        )
    }

    fn acceleration(&self, knot: usize) -> f64 {
        self.speeds
            .get(knot + 1)
            .map_or(0.0, |next| (next - self.speeds[knot]) / SPACING)
    }

    pub(super) fn speed(&self, time: f64) -> f64 {
        let (knot, since, acceleration) = self.locate(time);
        self.speeds[knot] + acceleration * since
    }

    pub(super) fn position(&self, time: f64) -> f64 {
        let (knot, since, acceleration) = self.locate(time);
        self.positions[knot] + since * (self.speeds[knot] + acceleration * since / 2.0)
    }

    /// The lines from a time until the belt is `distance` further on.
    pub(super) fn delay(&self, time: f64, distance: f64) -> f64 {
        let target = self.position(time) + distance;
        let mut knot = self.locate(time).0;
        while self
            .positions
            .get(knot + 1)
            .is_some_and(|&next| next <= target)
        {
            knot += 1;
        }
        while knot > 0 && self.positions[knot] > target {
            knot -= 1;
        }
        let (left, speed) = (target - self.positions[knot], self.speeds[knot]);
        let acceleration = if left > 0.0 {
            self.acceleration(knot)
        } else {
            0.0
        };
        let since =
            2.0 * left / (speed + (speed * speed + 2.0 * acceleration * left).max(0.0).sqrt());
        self.start + knot as f64 * SPACING + since - time
    }

    /// How far a passage is from what this curve gives.
    pub(super) fn miss(&self, passage: &Passage) -> f64 {
        self.position(passage.to) - self.position(passage.from) - passage.distance
    }

    /// The smoothest curve on the same knots that fits the passages.
    ///
    /// This curve sets the scale, and with `adapt` also where the speed may bend: a steady belt is
    /// smoothed hard, and a sudden change stays sharp. `first_speed` holds a window without evidence.
    pub(super) fn refit(
        &self,
        passages: &[Passage],
        first_speed: Passage,
        adapt: bool,
        limits: &RangeInclusive<f64>,
    ) -> Self {
        let longest = passages
            .iter()
            .map(|passage| (passage.to - passage.from).abs())
            .fold(0.0, f64::max);
        let mut system = Banded::new(self.speeds.len(), (longest / SPACING) as usize + 3);
        let mut shares = Vec::new();
        for passage in passages.iter().chain([&first_speed]) {
            let first = self.shares(
                passage.from.min(passage.to),
                passage.from.max(passage.to),
                &mut shares,
            );
            let distance = if passage.to < passage.from {
                -passage.distance
            } else {
                passage.distance
            };
            system.add(first, &shares, distance, passage.weight);
        }
        let bends: Vec<f64> = self
            .speeds
            .windows(3)
            .map(|v| ((v[0] + v[2]) / v[1] - 2.0).powi(2))
            .collect();
        let mean = |bends: &[f64]| bends.iter().sum::<f64>() / bends.len().max(1) as f64;
        let overall = mean(&bends);
        // Where nothing is seen, this lets a steady belt's speed level off at once.
        let changes: Vec<f64> = self
            .speeds
            .windows(2)
            .map(|v| (v[1] / v[0] - 1.0).powi(2))
            .collect();
        let change = if adapt {
            LEAST_BEND.powi(2) + 8.0 * mean(&changes)
        } else {
            USUAL_CHANGE.powi(2)
        };
        for (knot, speed) in self.speeds.iter().enumerate().skip(1) {
            system.add(knot - 1, &[-1.0, 1.0], 0.0, 1.0 / (change * speed * speed));
            if knot <= bends.len() {
                let nearby = mean(&bends[knot.saturating_sub(2)..bends.len().min(knot + 1)]);
                let variance = if adapt {
                    LEAST_BEND.powi(2) + 0.3 * overall + 0.7 * nearby
                } else {
                    USUAL_BEND.powi(2)
                };
                system.add(
                    knot - 1,
                    &[1.0, -2.0, 1.0],
                    0.0,
                    1.0 / (variance * speed * speed),
                );
            }
        }
        let within = |speed: f64| speed.max(*limits.start()).min(*limits.end());
        Self::new(self.start, system.solve().into_iter().map(within).collect())
    }

    /// What each knot's speed adds to the distance between two times. Returns the first knot.
    fn shares(&self, from: f64, to: f64, shares: &mut Vec<f64>) -> usize {
        let last = self.speeds.len() - 1;
        let [from, to] = [from, to].map(|time| (time - self.start) / SPACING);
        // The area under a knot's triangle up to a time. The outer triangles stay level outwards.
        let area = |knot: usize, time: f64| match time - knot as f64 {
            x if x < 0.0 && knot == 0 || x > 0.0 && knot == last => x,
            x => x.clamp(-1.0, 1.0) * (1.0 - x.abs().min(1.0) / 2.0),
        };
        let first = (from as usize).min(last);
        shares.clear();
        shares.extend(
            (first..=(to.ceil() as usize).min(last))
                .map(|knot| (area(knot, to) - area(knot, from)) * SPACING),
        );
        first
    }
}

#[cfg(test)]
mod tests {
    use super::Curve;

    #[test]
    fn delays_and_shares_agree_with_the_position() {
        let curve = Curve::new(16.0, vec![1.0, 0.5, 0.5, 2.0]);
        assert_eq!(
            [10.0, 20.0, 32.0, 42.0].map(|time| curve.position(time)),
            [-6.0, 3.5, 10.0, 24.0]
        );
        for (from, to) in [
            (3.0, 9.0),
            (10.0, 42.0),
            (17.5, 18.0),
            (22.0, 37.0),
            (41.0, 50.0),
        ] {
            let distance = curve.position(to) - curve.position(from);
            assert!((curve.delay(from, distance) - (to - from)).abs() < 1e-9);
            assert!((curve.delay(to, -distance) - (from - to)).abs() < 1e-9);
            let mut shares = Vec::new();
            let first = curve.shares(from, to, &mut shares);
            let summed: f64 = shares
                .iter()
                .zip(&curve.speeds[first..])
                .map(|(share, speed)| share * speed)
                .sum();
            assert!((summed - distance).abs() < 1e-9);
        }
    }
}
