//! A signal level whose bit depth is not known yet.

use super::{Ratio, parse_number};
use crate::{Error, Result};
use std::{fmt, str::FromStr};

/// `200` counts, or `80%` of full scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Level {
    Counts(f64),
    OfFullScale(Ratio),
}

impl Level {
    pub(crate) fn counts(self, full_scale: u16) -> f64 {
        match self {
            Self::Counts(counts) => counts,
            Self::OfFullScale(share) => share.fraction() * f64::from(full_scale),
        }
    }
}

impl FromStr for Level {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let level = if text.ends_with('%') {
            text.parse().map(Self::OfFullScale)
        } else {
            parse_number(text).map(Self::Counts)
        };
        let is_in_range =
            |level: &Self| (0.0..=f64::from(u16::MAX)).contains(&level.counts(u16::MAX));
        level.ok().filter(is_in_range).ok_or_else(|| {
            Error::input(format!(
                "`{text}` is not a level; write counts from 0 to 65535 like 200, or up to 100% of full scale like 80%"
            ))
        })
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Counts(counts) => write!(f, "{counts}"),
            Self::OfFullScale(share) => write!(f, "{share:#}"),
        }
    }
}
