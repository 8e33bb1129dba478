//! Figures that several inputs give at once.

use crate::{Error, Result};
use std::fmt::Display;

/// Lets rounded figures pass as the same, such as 4.8 kHz and 208 µs.
const TOLERANCE: f64 = 0.002;

/// What floating point may add to a figure that is exactly at its limit.
pub(super) const SLACK: f64 = 1e-9;

pub(super) fn are_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE * a.max(b)
}

pub(super) fn exceeds(value: f64, limit: f64) -> bool {
    value > limit * (1.0 + SLACK)
}

/// The least whole number that is not below `value`, but for the last bits.
pub(super) fn whole_above(value: f64) -> f64 {
    (value * (1.0 - 1e-14) - 1e-6).ceil().max(1.0)
}

/// The first value that is known. Each comes with the options that give it, and all must agree.
pub(super) fn agreed<Q: Display>(
    figure: &str,
    quantity: impl Fn(f64) -> Q,
    sources: &[(&str, Option<f64>)],
) -> Result<Option<f64>> {
    let mut known = sources
        .iter()
        .filter_map(|&(options, value)| Some((options, value?)));
    let Some((first_options, first)) = known.next() else {
        return Ok(None);
    };
    match known.find(|&(_, other)| !are_close(first, other)) {
        None => Ok(Some(first)),
        Some((options, other)) => Err(Error::input(format!(
            "{first_options} and {options} contradict each other: they give {figure} of {} and of {}; leave one out",
            quantity(first),
            quantity(other)
        ))),
    }
}

pub(super) fn product(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    Some(a? * b?)
}

pub(super) fn quotient(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    Some(a? / b?)
}
