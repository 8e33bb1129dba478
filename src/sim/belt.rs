//! Where the belt is at any time. Time is in lines and length in pixels, so speed 1 gives square
//! pixels, and a positive speed is the camera's preferred way.

use crate::{Error, Result};
use std::f64::consts::TAU;

/// The fastest belt. A line's cost grows with the rows that it sweeps.
const MAX_SPEED: f64 = 100.0;

/// The speed at one line. Between knots it changes evenly, and beyond them it stays.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Knot {
    pub(crate) line: f64,
    pub(crate) speed: f64,
}

/// A sine on top of the speed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wobble {
    /// As a fraction of the knots' mean speed.
    pub(crate) amplitude: f64,
    pub(crate) period_lines: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Belt {
    knots: Vec<Knot>,
    wobbles: Vec<Wobble>,
    mean_speed: f64,
}

impl Default for Belt {
    fn default() -> Self {
        Self {
            knots: vec![Knot {
                line: 0.0,
                speed: 1.0,
            }],
            wobbles: Vec::new(),
            mean_speed: 1.0,
        }
    }
}

impl Belt {
    pub(crate) fn new(knots: Vec<Knot>, wobbles: Vec<Wobble>) -> Result<Self> {
        if knots.is_empty() || !knots.is_sorted_by(|a, b| a.line < b.line) || knots[0].line < 0.0 {
            return Err(Error::input(
                "the speeds' line numbers must rise from 0 or later",
            ));
        }
        let swing = 1.0
            + wobbles
                .iter()
                .map(|wobble| wobble.amplitude.abs())
                .sum::<f64>();
        if let Some(knot) = knots
            .iter()
            .find(|knot| knot.speed.abs() * swing > MAX_SPEED)
        {
            return Err(Error::input(format!(
                "{} times the square-pixel speed is past the simulator's limit of {MAX_SPEED}",
                knot.speed * swing
            )));
        }
        let mean_speed = knots.iter().map(|knot| knot.speed).sum::<f64>() / knots.len() as f64;
        Ok(Self {
            knots,
            wobbles,
            mean_speed,
        })
    }

    /// The distance moved since line 0.
    pub(crate) fn position(&self, line: f64) -> f64 {
        let mut from = Knot {
            line: 0.0,
            speed: self.knots[0].speed,
        };
        let mut position = 0.0;
        let mut acceleration = 0.0;
        for &to in &self.knots {
            if line < to.line {
                if to.line > from.line {
                    acceleration = (to.speed - from.speed) / (to.line - from.line);
                }
                break;
            }
            position += (to.line - from.line) * (from.speed + to.speed) / 2.0;
            from = to;
        }
        let time = line - from.line;
        let swing = |wobble: &Wobble| {
            let turn = TAU / wobble.period_lines;
            wobble.amplitude * self.mean_speed * (1.0 - (turn * line).cos()) / turn
        };
        position
            + time * (from.speed + acceleration * time / 2.0)
            + self.wobbles.iter().map(swing).sum::<f64>()
    }

    /// The distance moved during a line.
    pub(crate) fn speed(&self, line: f64) -> f64 {
        self.position(line + 0.5) - self.position(line - 0.5)
    }

    /// The lines from `line` to the nearest time at which the belt is `distance` further on.
    pub(crate) fn delay(&self, line: f64, distance: f64) -> Option<f64> {
        const FURTHEST: u32 = 1024;
        if distance == 0.0 {
            return Some(0.0);
        }
        let target = self.position(line) + distance;
        let reached = |delay: f64| (self.position(line + delay) - target) * distance >= 0.0;
        let steps = (1..=FURTHEST).flat_map(|step| [f64::from(step), -f64::from(step)]);
        let mut beyond = steps.into_iter().find(|&delay| reached(delay))?;
        let mut short = beyond - beyond.signum();
        for _ in 0..24 {
            let middle = (short + beyond) / 2.0;
            *(if reached(middle) {
                &mut beyond
            } else {
                &mut short
            }) = middle;
        }
        Some(beyond)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn belt(knots: &[(f64, f64)]) -> Belt {
        let knots = knots.iter().map(|&(line, speed)| Knot { line, speed });
        Belt::new(knots.collect(), Vec::new()).unwrap()
    }

    #[test]
    fn position_is_the_area_under_the_speed() {
        let drop = belt(&[(100.0, 1.0), (150.0, 0.7)]);
        for (line, position) in [
            (-10.0, -10.0),
            (100.0, 100.0),
            (125.0, 123.125),
            (250.0, 212.5),
        ] {
            assert!((drop.position(line) - position).abs() < 1e-9, "at {line}");
        }
    }

    #[test]
    fn delay_is_spacing_over_speed() {
        for speed in [0.8, -1.25] {
            let delay = belt(&[(0.0, speed)]).delay(50.0, 8.0).unwrap();
            assert!((delay - 8.0 / speed).abs() < 1e-6);
        }
        assert_eq!(belt(&[(0.0, 0.0)]).delay(50.0, 8.0), None);
    }
}
