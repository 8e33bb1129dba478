//! The verdict on one scan, as a table, JSON or CSV.

use crate::Error;
use crate::cli::results::{self, Record};
use crate::measure::quality::{Figures, Key, Unit, Violation};
use crate::text::csv_row;
use serde_json::Value;

pub(super) struct Outcome {
    pub(super) name: String,
    pub(super) figures: Figures,
    pub(super) violations: Vec<Violation>,
    /// Why the scan could not be read, or not to its end.
    pub(super) error: Option<Error>,
}

pub(super) fn keys() -> impl Iterator<Item = &'static str> {
    let figures = Key::ALL.iter().map(|key| key.name());
    ["file", "ok"]
        .into_iter()
        .chain(figures)
        .chain(["violations", "notes", "error"])
}

impl Outcome {
    pub(super) fn is_ok(&self) -> bool {
        self.violations.is_empty() && self.error.is_none()
    }

    /// The name without control characters, which a terminal would obey.
    pub(super) fn shown_name(&self) -> String {
        match self.name.as_str() {
            "-" => "stdin".to_owned(),
            name => name.replace(char::is_control, "\u{fffd}"),
        }
    }

    pub(super) fn messages(&self) -> Vec<&str> {
        self.violations
            .iter()
            .map(|violation| violation.message.as_str())
            .collect()
    }

    pub(super) fn to_record(&self) -> Record {
        let mut record = Record::default();
        record
            .set("file", self.name.as_str())
            .set("ok", self.is_ok());
        for &key in Key::ALL {
            let value = self.figures.value(key);
            match key.unit() == Unit::Count || matches!(key, Key::Min | Key::Max) {
                true => record.set(key.name(), value.map(|value| value as u64)),
                false => record.set(key.name(), value),
            };
        }
        record.set("violations", self.messages());
        record.set("notes", self.figures.notes.clone());
        record.set("error", self.error.as_ref().map(Error::to_string));
        record
    }

    pub(super) fn to_csv(&self, with_header: bool) -> String {
        let cell = |(_, value): (_, &Value)| match value {
            Value::Null => String::new(),
            value => results::bare(value),
        };
        let header = with_header.then(|| csv_row(keys()));
        header.unwrap_or_default() + &csv_row(self.to_record().iter().map(cell))
    }

    /// One of many scans gets a line and its failures; a single one all its figures too.
    pub(super) fn for_people(&self, with_figures: bool) -> String {
        let verdict = match self.error {
            Some(_) => "ERROR",
            None if self.is_ok() => "ok",
            None => "FAIL",
        };
        let mut text = if with_figures {
            self.table()
        } else {
            String::new()
        };
        text += &format!("{verdict:5} {}\n", self.shown_name());
        text.extend(
            self.messages()
                .iter()
                .map(|message| format!("      {message}\n")),
        );
        text.extend(
            self.figures
                .notes
                .iter()
                .map(|note| format!("      note: {note}\n")),
        );
        text
    }

    pub(super) fn table(&self) -> String {
        if self.figures.value(Key::Mean).is_none() {
            return String::new();
        }
        // These stand in the remarks of other figures.
        let is_shown = |key: &&Key| {
            !matches!(
                key,
                Key::Gaps | Key::EffectiveBits | Key::FlickerHz | Key::FlickerPeriodLines
            )
        };
        let row = |&key: &Key| {
            let reading = self.figures.reading(key);
            let value = reading.value.map_or("-".into(), |value| key.show(value, 3));
            [key.name().to_owned(), value, reading.remark]
        };
        results::table(&Vec::from_iter(Key::ALL.iter().filter(is_shown).map(row))) + "\n"
    }
}
