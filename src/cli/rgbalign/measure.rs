//! Says what delays were measured.

use super::Args;
use crate::align::{Delays, Estimate, Estimator};
use crate::cli::messages;
use crate::cli::results::{Record, table};
use crate::stream::{Source, for_each_block};
use crate::{Error, Result};

pub(super) const KEYS: [&str; 3] = ["red_lines", "blue_lines", "confidence"];

/// `--estimate`.
pub(super) fn print(
    args: &Args,
    source: &mut dyn Source,
    row_offsets: Option<Delays>,
) -> Result<()> {
    let mut estimator = Estimator::new(source.info().format, args.max_shift.into());
    for_each_block(source, |block| {
        estimator.push(block);
        Ok(())
    })?;
    let Estimate {
        delays, confidence, ..
    } = conclude(args, &mut estimator, row_offsets)?;
    let mut record = Record::default();
    for (key, value) in KEYS.into_iter().zip([delays.red, delays.blue, confidence]) {
        record.set(key, rounded(value, 4));
    }
    args.results.print(&record, || {
        let lines = |delay: f64| format!("{:+.3} lines", rounded(delay, 3));
        let rows = [
            ("red", lines(delays.red)),
            ("blue", lines(delays.blue)),
            ("confidence", format!("{confidence:.2}")),
        ];
        table(&rows.map(|(name, value)| [name.to_owned(), value]))
    })
}

/// Says on stderr which delays are about to be removed.
pub(super) fn announce(
    args: &Args,
    estimator: &mut Estimator,
    row_offsets: Option<Delays>,
) -> Result<Estimate> {
    let estimate = conclude(args, estimator, row_offsets)?;
    let [red, blue] = [estimate.delays.red, estimate.delays.blue].map(|delay| rounded(delay, 3));
    messages::note(format_args!(
        "red {red:+.3} lines, blue {blue:+.3} lines, confidence {:.2}",
        estimate.confidence
    ));
    Ok(estimate)
}

pub(super) fn warn_of_drift(line: u64, Delays { red, blue }: Delays) {
    messages::warning(format_args!(
        "the speed has changed: near line {line}, red's delay is {red:.1} lines and blue's {blue:.1}, so fringes are left; --track follows it"
    ));
}

fn conclude(
    args: &Args,
    estimator: &mut Estimator,
    row_offsets: Option<Delays>,
) -> Result<Estimate> {
    let estimate = estimator.estimate().map_err(|reason| {
        // Without a camera, the usual rows decide whether the scan was too short to tell.
        let (lines, span) = (estimator.lines(), row_offsets.map_or(16.0, Delays::span));
        if (lines as f64) < span + 8.0 {
            Error::input(format!(
                "{lines} lines are too short a scan to measure delays in; scan a few hundred"
            ))
        } else {
            reason
        }
    });
    let estimate = estimate.map_err(|error| error.about(args.inputs.name()))?;
    if let Some((low, high)) = estimate.changing {
        messages::warning(format_args!(
            "the speed changes: red's delay runs from {:.1} to {:.1} lines, so one delay leaves fringes; --track follows it",
            low.red, high.red
        ));
    }
    Ok(estimate)
}

/// Never a negative zero.
pub(super) fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0
}
