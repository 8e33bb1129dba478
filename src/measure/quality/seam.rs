//! The step in level where two zones meet, told apart from uneven light and from the scene.
//!
//! The logarithm of the column means is taken as a smooth curve, plus a step, plus white pixel
//! noise. The data chooses how stiff the curve is: on a flat field hundreds of columns average the
//! noise away, and on wood grain only the nearest count.

use crate::process::neighbours::{median, outliers};
use std::ops::Range;

/// Columns on each side of a seam that are looked at, at most and at least.
const REACH: usize = 768;
const FEWEST: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    /// The first column of the right zone.
    pub(crate) column: usize,
    /// The level of the right zone over that of the left.
    pub(crate) ratio: f64,
    /// The standard error of `ratio`, relative to it.
    pub(crate) uncertainty: f64,
}

/// The columns of one of several equal zones.
pub(crate) fn zone_columns(width: usize, zones: usize, zone: usize) -> Range<usize> {
    zone * width / zones..(zone + 1) * width / zones
}

/// The step at each seam of one colour's column means; `None` where a side is black or too narrow.
pub(crate) fn steps(profile: &[f64], zones: usize) -> Vec<Option<Step>> {
    let columns = |zone| zone_columns(profile.len(), zones, zone);
    let step = |zone: usize| {
        let mut left = side(profile[columns(zone - 1)].iter().rev())?;
        let right = side(profile[columns(zone)].iter())?;
        left.reverse();
        let seam = left.len();
        let mut levels = [left, right].concat();
        remove_odd_even(&mut levels);
        let fits = (-26..=2).map(|power| fit(&levels, seam, 10f64.powf(f64::from(power) / 2.0)));
        let best = fits.min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        Some(Step {
            column: columns(zone).start,
            ratio: best.step.exp(),
            uncertainty: best.error,
        })
    };
    (1..zones).map(step).collect()
}

/// Logarithms of the levels outward from a seam, with bad columns mended, up to an object's edge.
fn side<'a>(outward: impl Iterator<Item = &'a f64>) -> Option<Vec<f64>> {
    let mut levels: Vec<f64> = outward.take(REACH).copied().collect();
    let near = median(&mut levels.get(..FEWEST)?.to_vec());
    for bad in outliers(&levels, |level, usual| (level - usual).abs() > 0.15 * usual) {
        levels[bad.column] = bad.expected;
    }
    let alike = |level: &&f64| **level > near / 2.0 && **level < near * 2.0;
    let logarithms: Vec<f64> = levels.iter().take_while(alike).map(|v| v.ln()).collect();
    (logarithms.len() >= FEWEST).then_some(logarithms)
}

fn remove_odd_even(levels: &mut [f64]) {
    let sign = |x: usize| if x.is_multiple_of(2) { 1.0 } else { -1.0 };
    let bend = |(x, three): (usize, &[f64])| sign(x) * (three[0] - 2.0 * three[1] + three[2]);
    let bends: f64 = levels.windows(3).enumerate().map(bend).sum();
    let amplitude = bends / (4 * (levels.len() - 2)) as f64;
    for (x, level) in levels.iter_mut().enumerate() {
        *level -= sign(x) * amplitude;
    }
}

struct Fit {
    step: f64,
    error: f64,
    /// Twice the negative log-likelihood.
    cost: f64,
}

/// Generalised least squares for the step, by a Kalman filter that follows level and slope through
/// both the data and a unit step. `bending` is the variance of the slope's change over the noise's.
fn fit(levels: &[f64], seam: usize, bending: f64) -> Fit {
    let (mut level, mut slope) = ([levels[0], 0.0], [0.0; 2]);
    let (mut level_variance, mut covariance, mut slope_variance) = (1e7, 0.0, 1e7);
    let (mut data_energy, mut step_energy, mut product, mut cost) = (0.0, 0.0, 0.0, 0.0);
    for (x, &value) in levels.iter().enumerate() {
        let variance: f64 = level_variance + 1.0;
        let surprise = [value - level[0], f64::from(x >= seam) - level[1]];
        // The first two columns only fix the level and the slope.
        if x >= 2 {
            data_energy += surprise[0] * surprise[0] / variance;
            step_energy += surprise[1] * surprise[1] / variance;
            product += surprise[0] * surprise[1] / variance;
            cost += variance.ln();
        }
        for series in 0..2 {
            slope[series] += covariance / variance * surprise[series];
            level[series] += level_variance / variance * surprise[series] + slope[series];
        }
        slope_variance -= covariance * covariance / variance;
        covariance /= variance;
        level_variance = level_variance / variance + 2.0 * covariance + slope_variance;
        covariance += slope_variance;
        slope_variance += bending;
    }
    let step = product / step_energy;
    let freedom = (levels.len() - 3) as f64;
    let noise = ((data_energy - step * product) / freedom).max(1e-14);
    Fit {
        step,
        error: (noise / step_energy).sqrt(),
        cost: cost + freedom * noise.ln() + step_energy.ln(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Light that falls to a third at one end, times a gain for each quarter.
    fn profile(gains: [f64; 4]) -> Vec<f64> {
        let light = |x: usize| 200.0 / (1.0 + ((x as f64 - 1500.0) / 3000.0).powi(2)).powi(2);
        (0..4096).map(|x| light(x) * gains[x / 1024]).collect()
    }

    fn assert_ratios(profile: &[f64], expected: [f64; 3], tolerance: f64) {
        for (step, expected) in steps(profile, 4).into_iter().zip(expected) {
            let step = step.unwrap();
            assert!((step.ratio - expected).abs() < tolerance, "{step:?}");
        }
    }

    #[test]
    fn uneven_light_is_no_step() {
        assert_ratios(&profile([1.0; 4]), [1.0; 3], 1e-5);
        assert_ratios(&profile([1.0, 1.02, 1.02, 0.51]), [1.02, 1.0, 0.5], 1e-4);
    }

    #[test]
    fn pixel_faults_do_not_move_it() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut profile = profile([1.0, 1.0, 1.02, 1.02]);
        for (x, level) in profile.iter_mut().enumerate() {
            *level *= 1.0 + 0.015 * (random.f64() - 0.5) + 0.05 * (x % 2) as f64;
        }
        (profile[1023], profile[2049]) = (0.0, 255.0);
        assert_ratios(&profile, [1.0, 1.02, 1.0], 0.003);
    }

    #[test]
    fn black_or_narrow_zones_tell_nothing() {
        assert_eq!(steps(&[0.0; 64], 2), [None]);
        assert_eq!(steps(&[9.0; 6], 2), [None]);
    }
}
