//! The rows that `lsedge` prints.

use crate::cli::results::{ResultArgs, print};
use crate::measure::edges::Edge;
use crate::{Error, Result};
use std::fmt::{Display, Write};
use std::ops::Range;

pub(super) const KEYS: [&str; 13] = [
    "line",
    "edge",
    "position_px",
    "position_m",
    "direction",
    "strength",
    "object",
    "start_px",
    "end_px",
    "width_px",
    "start_m",
    "end_m",
    "width_m",
];
const EDGE_COLUMNS: [&str; 5] = ["line", "edge", "position_px", "direction", "strength"];
const WIDTH_COLUMNS: [&str; 5] = ["line", "object", "start_px", "end_px", "width_px"];
/// Rows are printed at the latest when they fill this many bytes.
const BUFFER_BYTES: usize = 64 * 1024;

/// Gathers rows as CSV or JSON. No cell holds the user's text, so none needs escaping.
pub(super) struct Report {
    columns: Vec<String>,
    is_json: bool,
    /// The column that `--get` asks for.
    only: Option<usize>,
    /// Millimetres for a pixel, or metres for a script.
    scale: Option<f64>,
    text: String,
    cell: usize,
    is_empty: bool,
}

impl Report {
    pub(super) fn new(
        widths: bool,
        results: &ResultArgs,
        metres_per_pixel: Option<f64>,
    ) -> Result<Self> {
        let names = if widths { WIDTH_COLUMNS } else { EDGE_COLUMNS };
        let (unit, per_metre) = if results.for_script() {
            ("m", 1.0)
        } else {
            ("mm", 1e3)
        };
        let mut columns = Vec::from(names.map(String::from));
        if metres_per_pixel.is_some() {
            let lengths = names.iter().filter_map(|name| name.strip_suffix("px"));
            columns.extend(lengths.map(|name| format!("{name}{unit}")));
        }
        let find = |key: &String| {
            columns.iter().position(|column| column == key).ok_or_else(|| {
                Error::input(format!("these rows have no key `{key}`, only {}; --widths and --resolution give others", columns.join(", ")))
            })
        };
        Ok(Self {
            only: results.get.as_ref().map(find).transpose()?,
            text: if results.for_script() {
                String::new()
            } else {
                columns.join(",") + "\n"
            },
            columns,
            is_json: results.json,
            scale: metres_per_pixel.map(|metres| metres * per_metre),
            cell: 0,
            is_empty: true,
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.is_empty
    }

    pub(super) fn edges(&mut self, line: u64, edges: &[Edge]) -> Result<()> {
        let quote = if self.is_json { "\"" } else { "" };
        for (index, edge) in edges.iter().enumerate() {
            let direction = if edge.is_rising { "rising" } else { "falling" };
            self.cell(line).cell(index).cell(Decimals(edge.position, 4));
            self.cell(format_args!("{quote}{direction}{quote}"));
            self.cell(Decimals(edge.strength.into(), 1));
            self.end_row(&[edge.position])?;
        }
        Ok(())
    }

    pub(super) fn objects(&mut self, line: u64, objects: &[Range<f64>]) -> Result<()> {
        for (index, object) in objects.iter().enumerate() {
            let pixels = [object.start, object.end, object.end - object.start];
            self.cell(line).cell(index);
            for length in pixels {
                self.cell(Decimals(length, 4));
            }
            self.end_row(&pixels)?;
        }
        Ok(())
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        let printed = print(&self.text);
        self.text.clear();
        printed
    }

    fn cell(&mut self, value: impl Display) -> &mut Self {
        let _ = match (self.is_json, self.cell) {
            (_, cell) if self.only.is_some_and(|only| only != cell) => Ok(()),
            _ if self.only.is_some() => write!(self.text, "{value}"),
            (true, 0) => write!(self.text, "{{\"{}\":{value}", self.columns[0]),
            (true, cell) => write!(self.text, ",\"{}\":{value}", self.columns[cell]),
            (false, 0) => write!(self.text, "{value}"),
            (false, _) => write!(self.text, ",{value}"),
        };
        self.cell += 1;
        self
    }

    /// Adds the lengths on the object, to a thousandth of a pixel or finer.
    fn end_row(&mut self, pixels: &[f64]) -> Result<()> {
        if let Some(scale) = self.scale {
            let decimals = (3.0 - scale.log10()).ceil().clamp(4.0, 15.0) as usize;
            for length in pixels {
                self.cell(Decimals(length * scale, decimals));
            }
        }
        self.text += if self.is_json { "}\n" } else { "\n" };
        (self.cell, self.is_empty) = (0, false);
        if self.text.len() >= BUFFER_BYTES {
            self.flush()?;
        }
        Ok(())
    }
}

/// A number with so many decimals.
struct Decimals(f64, usize);

impl Display for Decimals {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.*}", self.1, self.0)
    }
}
