//! Line counters, and what their jumps mean.

use crate::{Error, Result};
use std::{fmt, str::FromStr};

/// A number before each line that goes up by one, and wraps to zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counter {
    /// One byte.
    U8,
    /// Two bytes, low byte first.
    U16Le,
    /// Two bytes, high byte first.
    U16Be,
    /// Four bytes, low byte first.
    U32Le,
    /// Four bytes, high byte first.
    U32Be,
}

impl Counter {
    pub(crate) const ALL: [Self; 5] =
        [Self::U8, Self::U16Le, Self::U16Be, Self::U32Le, Self::U32Be];

    pub(crate) fn name(self) -> &'static str {
        ["u8", "u16le", "u16be", "u32le", "u32be"][self as usize]
    }

    pub(super) fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16Le | Self::U16Be => 2,
            Self::U32Le | Self::U32Be => 4,
        }
    }

    /// How many values it has.
    pub(super) fn range(self) -> u64 {
        1 << (8 * self.bytes())
    }

    /// Reads the counter at the start of `bytes`.
    pub(super) fn read(self, bytes: &[u8]) -> u64 {
        let bytes = bytes[..self.bytes()].iter();
        let append = |value, &byte| value << 8 | u64::from(byte);
        match self {
            Self::U16Be | Self::U32Be => bytes.fold(0, append),
            _ => bytes.rev().fold(0, append),
        }
    }
}

impl FromStr for Counter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = |counter: &Self| counter.name().eq_ignore_ascii_case(text.trim());
        Self::ALL.into_iter().find(named).ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(" ");
            Error::input(format!("`{text}` is none of the counters {names}"))
        })
    }
}

impl fmt::Display for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// What happened between two readings of a counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// It went forward, and left out this many values.
    Skipped(u64),
    /// It stood still or went back, so nobody knows what is missing.
    Restarted,
}

/// Compares two readings of a counter with `range` values. A jump of more than half the range is
/// a shorter way back.
pub(crate) fn step(before: u64, now: u64, range: u64) -> Step {
    let forward = (i128::from(now) - i128::from(before)).rem_euclid(range.into()) as u64;
    if (1..=range / 2).contains(&forward) {
        Step::Skipped(forward - 1)
    } else {
        Step::Restarted
    }
}
