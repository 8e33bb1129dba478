//! The quality figures of a scan, from one pass in constant memory, and limits on them.
//!
//! Every line goes through `levels`, `repeats` and `flicker`. The dearer work of `detail` and
//! `bits` is done on the start of a scan and on a sample of the rest.

mod bad_pixels;
mod bits;
mod columns;
mod detail;
mod flicker;
mod key;
mod levels;
mod meter;
mod places;
mod repeats;
mod rules;
mod rules_file;
mod scaling;
pub(crate) mod seam;
#[cfg(test)]
mod tests;

pub(crate) use detail::Contrast;
pub(crate) use key::{Key, Unit};
pub(crate) use meter::measure;
pub(crate) use rules::{Bound, Limit, Rules, Violation};
pub(crate) use rules_file::starting_rules;

use std::collections::BTreeMap;

/// One figure of a scan.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Reading {
    pub(crate) value: Option<f64>,
    /// Where the value was found, or why there is none. It may be empty.
    pub(crate) remark: String,
    /// The truth may be any amount higher.
    is_lower_bound: bool,
}

impl Reading {
    fn of(value: f64) -> Self {
        Self::at(value, "")
    }

    fn at(value: f64, place: impl Into<String>) -> Self {
        Self {
            value: Some(value),
            remark: place.into(),
            is_lower_bound: false,
        }
    }

    fn unknown(reason: impl Into<String>) -> Self {
        Self {
            remark: reason.into(),
            ..Self::default()
        }
    }
}

/// All that was measured on one scan.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Figures {
    readings: BTreeMap<Key, Reading>,
    /// What a user should know, though it breaks no limit.
    pub(crate) notes: Vec<String>,
    /// Between which the seams were measured.
    zones: Option<usize>,
}

impl Figures {
    /// Of an input that ended before it even told its format.
    pub(crate) fn of_nothing() -> Self {
        let mut figures = Self::default();
        figures.set(Key::Lines, Reading::at(0.0, "no data"));
        figures
    }

    pub(crate) fn reading(&self, key: Key) -> Reading {
        let found = self.readings.get(&key).cloned();
        found.unwrap_or_else(|| Reading::unknown("no data"))
    }

    pub(crate) fn value(&self, key: Key) -> Option<f64> {
        self.readings.get(&key)?.value
    }

    fn set(&mut self, key: Key, reading: Reading) {
        self.readings.insert(key, reading);
    }
}
