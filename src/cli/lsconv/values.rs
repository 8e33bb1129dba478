//! The values of the options that take two numbers or a name.

use crate::process::Channel;
use crate::units::Level;
use crate::{Error, Result};
use clap::builder::PossibleValue;
use std::str::FromStr;

/// `START:LENGTH`. Without a length it runs to the end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::cli) struct Span {
    pub(in crate::cli) start: u64,
    pub(in crate::cli) length: Option<u64>,
}

impl FromStr for Span {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| match text.trim() {
            "" => Some(None),
            digits => digits.parse().ok().map(Some),
        };
        let parse = || {
            let (start, length) = text.split_once(':')?;
            let (start, length) = (number(start)?.unwrap_or(0), number(length)?);
            (length != Some(0)).then_some(Self { start, length })
        };
        parse().ok_or_else(|| {
            Error::input(
                "write where to start, from 0, and how many to keep, like 100:50; \
                 100: keeps all from there on",
            )
        })
    }
}

/// `BLACK:WHITE`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::cli) struct Levels(pub(in crate::cli) Level, pub(in crate::cli) Level);

impl FromStr for Levels {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (black, white) = (text.split_once(':'))
            .ok_or_else(|| Error::input("write two levels, like 16:235 or 5%:90%"))?;
        Ok(Self(black.parse()?, white.parse()?))
    }
}

impl clap::ValueEnum for Channel {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Red, Self::Green, Self::Blue, Self::Grey]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, aliases) = match self {
            Self::Red => ("red", ["r", "0"]),
            Self::Green => ("green", ["g", "1"]),
            Self::Blue => ("blue", ["b", "2"]),
            Self::Grey => ("grey", ["gray", "luma"]),
        };
        Some(PossibleValue::new(name).aliases(aliases))
    }
}
