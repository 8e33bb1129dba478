//! Faults put into a scan on purpose, each at a known size, to try a quality gate on.

mod stage;
#[cfg(test)]
mod tests;

pub(crate) use stage::FaultStage;

use crate::suggest::did_you_mean;
use crate::units::{Hertz, Ratio, parse_number};
use crate::{Error, Result};
use std::ops::Range;
use std::str::FromStr;

const FORMS: [&str; 15] = [
    "lost=N[@LINE]",
    "repeat=N[@LINE]",
    "blank=N[@LINE]",
    "stuck-low=BIT",
    "stuck-high=BIT",
    "dead=COLUMN",
    "hot=COLUMN",
    "seam=2%[@COLUMN]",
    "odd-even=2%",
    "prnu=1%",
    "noise=COUNTS",
    "flicker=5%[@RATE]",
    "fringe=LINES",
    "blur=PIXELS",
    "overexpose=50%",
];

/// Early enough for a short scan.
const DEFAULT_LINE: u64 = 10;

/// Lines are counted in the input, from 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fault {
    Lost(Range<u64>),
    Repeat(Range<u64>),
    Blank(Range<u64>),
    Stuck { bit: u32, high: bool },
    Column { column: usize, hot: bool },
    Seam { step: f64, column: Option<usize> },
    OddEven(f64),
    Prnu(f64),
    Noise(f64),
    Flicker { amplitude: f64, cycle: Cycle },
    Fringe(usize),
    Blur(f64),
    Overexpose(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cycle {
    Hertz(f64),
    Lines(f64),
}

impl FromStr for Fault {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, rest) = text.split_once('=').unwrap_or((text, ""));
        let name = name.trim().to_lowercase().replace('_', "-");
        let (size, place) = match rest.split_once('@') {
            Some((size, place)) => (size, Some(place)),
            None => (rest, None),
        };
        let names = || FORMS.iter().filter_map(|form| form.split('=').next());
        let Some(index) = names().position(|known| known == name) else {
            let all = names().collect::<Vec<_>>().join(", ");
            let hint = did_you_mean(&name, names());
            return Err(Error::input(format!(
                "`{name}` is none of the faults ({all}){hint}"
            )));
        };
        let form = FORMS[index];
        if size.trim().is_empty() || place.is_some() && !form.contains('@') {
            return Err(Error::input(format!("write this fault as {form}")));
        }
        Self::parse(&name, size, place).map_err(|error| error.about(form))
    }
}

impl Fault {
    fn parse(name: &str, size: &str, place: Option<&str>) -> Result<Self> {
        let lines = |earliest| -> Result<Range<u64>> {
            let start = place.map_or(Ok(DEFAULT_LINE), |line| whole(line, earliest, 1 << 50))?;
            Ok(start..start + whole(size, 1, 1 << 50)?)
        };
        let column = |text| whole(text, 0, 1 << 20).map(|column| column as usize);
        Ok(match name {
            "lost" => Self::Lost(lines(0)?),
            "repeat" => Self::Repeat(lines(1)?),
            "blank" => Self::Blank(lines(0)?),
            "stuck-low" | "stuck-high" => Self::Stuck {
                bit: whole(size, 0, 15)? as u32,
                high: name == "stuck-high",
            },
            "dead" | "hot" => Self::Column {
                column: column(size)?,
                hot: name == "hot",
            },
            "seam" => Self::Seam {
                step: ratio(size, -1.0, 1.0)?,
                column: place.map(column).transpose()?,
            },
            "odd-even" => Self::OddEven(ratio(size, -1.0, 1.0)?),
            "prnu" => Self::Prnu(ratio(size, 0.0, 1.0)?),
            "noise" => Self::Noise(number(size, 0.0, 65535.0)?),
            "flicker" => Self::Flicker {
                amplitude: ratio(size, 0.0, 1.0)?,
                cycle: match place.unwrap_or("100Hz") {
                    lines if parse_number(lines).is_ok() => Cycle::Lines(number(lines, 2.0, 1e9)?),
                    rate => Cycle::Hertz(rate.parse::<Hertz>()?.hertz()),
                },
            },
            "fringe" => Self::Fringe(whole(size, 1, 64)? as usize),
            "blur" => Self::Blur(number(size, 0.1, 100.0)?),
            _ => Self::Overexpose(ratio(size, 0.0, 100.0)?),
        })
    }
}

fn number(text: &str, least: f64, most: f64) -> Result<f64> {
    let value = parse_number(text)?;
    let problem = || Error::input(format!("`{text}` is outside {least} to {most}"));
    (least..=most)
        .contains(&value)
        .then_some(value)
        .ok_or_else(problem)
}

fn whole(text: &str, least: u64, most: u64) -> Result<u64> {
    let value = number(text, least as f64, most as f64)?;
    let problem = || Error::input(format!("`{text}` is not a whole number"));
    (value.fract() == 0.0)
        .then_some(value as u64)
        .ok_or_else(problem)
}

fn ratio(text: &str, least: f64, most: f64) -> Result<f64> {
    let value = text.parse::<Ratio>()?.fraction();
    let problem = || {
        Error::input(format!(
            "`{text}` is outside {}% to {}%",
            least * 100.0,
            most * 100.0
        ))
    };
    (least..=most)
        .contains(&value)
        .then_some(value)
        .ok_or_else(problem)
}
