//! `--batch`: a budget for each row of a spreadsheet.

use super::{cell, given::Given, record};
use crate::cli::messages;
use crate::cli::results::{self, Record, ResultArgs};
use crate::cli::tool::Answer;
use crate::text::{Column, Table, csv_row, excerpt};
use crate::timing::Budget;
use crate::{Error, Result};
use clap::{Args, Command, FromArgMatches};
use serde_json::Value;
use std::path::Path;

/// A column that is no option. It is passed on, as a label for its row.
struct Label {
    column: Column,
    heading: String,
    /// The option that it may be a misspelling of.
    resembles: Option<String>,
}

struct Sheet {
    table: Table,
    /// Parses cells exactly as the command line does.
    parser: Command,
    options: Vec<(String, Column)>,
    labels: Vec<Label>,
}

pub(super) fn run(path: &Path, defaults: &Given, output: &ResultArgs) -> Result<Answer> {
    crate::cli::images::refuse_overwriting(Path::new("-"), &[path.to_owned()])?;
    let mut sheet = Sheet::open(path)?;
    let (mut rows, mut faulty, mut all_ok) = (0_u64, 0, true);
    while let Some(outcome) = sheet.solve_next(defaults)? {
        rows += 1;
        let record = sheet.record(rows, &outcome);
        if rows == 1 && !output.for_script() {
            results::print(csv_row(record.iter().map(|(key, _)| key.to_owned())))?;
        }
        let cell = |(_, value): (_, &Value)| {
            if value.is_null() {
                String::new()
            } else {
                results::bare(value)
            }
        };
        output.print(&record, || csv_row(record.iter().map(cell)))?;
        match outcome {
            Ok(budget) => {
                all_ok &= budget.is_ok();
                for warning in budget.warnings() {
                    messages::warning(sheet.table.error(warning));
                }
                budget
                    .violations()
                    .iter()
                    .for_each(|broken| messages::note(sheet.table.error(broken)));
            }
            Err(error) => {
                faulty += 1;
                messages::error(sheet.table.error(error));
            }
        }
    }
    match (rows, faulty) {
        (0, _) => Err(Error::input("there is no row below the header").about(sheet.table.name())),
        (_, 0) => Ok(all_ok.into()),
        _ => Err(
            Error::input(format!("{faulty} of {rows} rows could not be solved"))
                .about(sheet.table.name()),
        ),
    }
}

impl Sheet {
    fn open(path: &Path) -> Result<Self> {
        let parser = Given::augment_args(Command::new("exptime").no_binary_name(true));
        let names: Vec<&str> = parser
            .get_arguments()
            .filter_map(clap::Arg::get_long)
            .collect();
        let table = Table::open(path, &[], &names)?;
        let found = names
            .iter()
            .filter_map(|&name| Some((name.to_owned(), table.column(name)?)));
        let options: Vec<_> = found.collect();
        let mut labels: Vec<Label> = Vec::new();
        for (column, heading) in table.header().cells().enumerate() {
            if heading.is_empty() || options.iter().any(|(_, known)| *known == column) {
                continue;
            }
            messages::note(format_args!(
                "{}: the column `{}` is not an option, and is only passed on",
                table.name(),
                excerpt(heading)
            ));
            let resembles =
                resembled_option(heading, &names).filter(|name| table.column(name).is_none());
            let mut heading = heading.to_owned();
            let is_taken = |heading: &str| {
                let mut own = record::keys().chain(["row", "error"]);
                own.any(|key| key == heading) || labels.iter().any(|label| label.heading == heading)
            };
            while is_taken(&heading) {
                heading.insert_str(0, "input_");
            }
            labels.push(Label {
                column,
                heading,
                resembles,
            });
        }
        Ok(Self {
            table,
            parser,
            options,
            labels,
        })
    }

    /// The outer error ends the batch, and the inner one only its row.
    fn solve_next(&mut self, defaults: &Given) -> Result<Option<Result<Budget>>> {
        let last_line = self.table.row().line();
        let outcome = match self.table.next_row() {
            Ok(false) => return Ok(None),
            Ok(true) => self.solve_row(defaults),
            Err(error) => {
                let row = self.table.row();
                let is_too_wide = row.line() > last_line
                    && !row.text().is_empty()
                    && row.len() > self.table.header().len();
                if !is_too_wide {
                    return Err(error);
                }
                Err(error)
            }
        };
        Ok(Some(outcome.map_err(|error| self.without_place(&error))))
    }

    /// So that a row's result does not depend on the file's name or the titles above it.
    fn without_place(&self, error: &Error) -> Error {
        let (message, place) = (error.to_string(), self.table.error("").to_string());
        Error::input(message.strip_prefix(&place).unwrap_or(&message))
    }

    fn solve_row(&mut self, defaults: &Given) -> Result<Budget> {
        let (cells, headings) = (self.table.row().len(), self.table.header().len());
        if cells > headings {
            let last = excerpt(self.table.text(cells - 1));
            return Err(Error::input(format!(
                "`{last}` stands beyond the last heading; move it, or name its column"
            )));
        }
        self.refuse_misspelt_columns()?;
        let mut given = defaults.clone();
        for (option, column) in &self.options {
            if self.table.text(*column).is_empty() {
                continue;
            }
            let value = cell::value(&mut self.table, *column, option)?;
            let parsed = self
                .parser
                .try_get_matches_from_mut([format!("--{option}={value}")]);
            parsed
                .and_then(|matches| given.update_from_arg_matches(&matches))
                .map_err(|error| {
                    let cause = std::error::Error::source(&error).map(ToString::to_string);
                    Error::input(cause.unwrap_or(error.kind().to_string())).about(option)
                })?;
        }
        given.setup().solve()
    }

    /// Solving without a figure that the user meant to give would answer another question.
    fn refuse_misspelt_columns(&mut self) -> Result<()> {
        for Label {
            column,
            heading,
            resembles,
        } in &self.labels
        {
            let Some(option) = resembles else { continue };
            let argument = format!("--{option}={}", self.table.text(*column));
            let has_unit_in_name =
                heading.len() > option.len() + 1 && self.table.row().is_number(*column);
            if has_unit_in_name || self.parser.try_get_matches_from_mut([argument]).is_ok() {
                return Err(Error::input(format!(
                    "the column `{}` looks like {option}; name it `{option}` or `{option} (UNIT)`, or else something unlike it",
                    excerpt(heading)
                )));
            }
        }
        Ok(())
    }

    fn record(&self, row: u64, outcome: &Result<Budget>) -> Record {
        let mut record = Record::default();
        record.set("row", row);
        for label in &self.labels {
            record.set(&label.heading, self.table.text(label.column));
        }
        let figures = outcome.as_ref().map(record::of).unwrap_or_default();
        for key in record::keys() {
            record.set(key, figures.get(key).cloned().unwrap_or_default());
        }
        record.set("ok", outcome.as_ref().is_ok_and(Budget::is_ok));
        record.set("error", outcome.as_ref().err().map(Error::to_string));
        record
    }
}

/// The option that a heading starts or ends with, or is one slip of the finger from.
fn resembled_option(heading: &str, options: &[&str]) -> Option<String> {
    let words = |text: &str| {
        text.to_lowercase()
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join("-")
    };
    let heading = words(heading);
    let is_alike = |option: &&&str| {
        heading.starts_with(&format!("{option}-"))
            || heading.ends_with(&format!("-{option}"))
            || strsim::damerau_levenshtein(&heading, option) <= 1
    };
    // Any text passes for a mode, so `model` and `code` would be taken for it.
    let alike = options
        .iter()
        .filter(|option| **option != "mode")
        .filter(is_alike);
    alike
        .max_by_key(|option| option.len())
        .map(|option| (*option).to_owned())
}
