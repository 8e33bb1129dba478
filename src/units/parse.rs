//! From text to a value in SI units.

use super::kind::{Kind, Unit};
use super::number::Number;
use crate::{Error, Result};
use std::ops::RangeInclusive;

/// Wider than any camera needs, and narrow enough that no product of quantities overflows.
const MAGNITUDES: RangeInclusive<f64> = 1e-15..=1e18;

pub(super) fn parse(kind: Kind, text: &str) -> Result<f64> {
    let text = text.trim();
    let Some((number, unit)) = Number::split(text)? else {
        return Err(wrong(kind, text, format!("is not {}", kind.noun())));
    };
    let unit = unit.trim();
    let value = if kind == Kind::Time && unit.contains(|letter: char| letter.is_ascii_digit()) {
        sum_of_times(text)?
    } else {
        number.in_unit(find_unit(kind, text, unit)?)
    };
    if value < 0.0 && !kind.is_signed() {
        return Err(wrong(
            kind,
            text,
            format!("is negative, which {} cannot be", kind.noun()),
        ));
    }
    if value != 0.0 && !MAGNITUDES.contains(&value.abs()) {
        return Err(wrong(kind, text, "is out of range"));
    }
    Ok(value)
}

fn wrong(kind: Kind, text: &str, problem: impl std::fmt::Display) -> Error {
    Error::input(format!(
        "`{text}` {problem}; write it like {}",
        kind.examples()
    ))
}

fn find_unit(kind: Kind, text: &str, name: &str) -> Result<Unit> {
    let problem = match (kind, name) {
        (Kind::Time, "M") => "could be minutes (min) or milliseconds (ms)".to_owned(),
        (Kind::Frequency, "mHz") => "is in millihertz, where MHz is probably meant".to_owned(),
        _ => match (
            kind.unit(name),
            Kind::ALL
                .into_iter()
                .find(|other| other.unit(name).is_some()),
        ) {
            (Some(unit), _) => return Ok(unit),
            _ if name.is_empty() => "has no unit".to_owned(),
            (_, Some(other)) => format!("is {}, not {}", other.noun(), kind.noun()),
            (_, None) => format!("has the unknown unit `{name}`"),
        },
    };
    Err(wrong(kind, text, problem))
}

/// `1h30m`: each part in a smaller unit than the one before.
fn sum_of_times(text: &str) -> Result<f64> {
    let malformed = || wrong(Kind::Time, text, "is not a time");
    let (mut rest, mut sum, mut last_size) = (text, 0.0, f64::INFINITY);
    while !rest.is_empty() {
        let (number, after) = Number::split(rest)?.ok_or_else(malformed)?;
        let end = after
            .find(|letter: char| letter.is_ascii_digit())
            .unwrap_or(after.len());
        let unit = Kind::Time.unit(&after[..end]).ok_or_else(malformed)?;
        let (part, size) = (
            number.in_unit(unit),
            unit.factor * 10_f64.powi(unit.exponent),
        );
        if size >= last_size || rest.starts_with(['-', '−']) {
            return Err(malformed());
        }
        (rest, sum, last_size) = (&after[end..], sum + part, size);
    }
    Ok(sum)
}
