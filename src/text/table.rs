//! A table whose columns are found by name.

use super::number::in_ascii;
use super::{Delimiter, Row, Rows, excerpt};
use crate::{Error, Result};
use std::fmt::Display;
use std::path::Path;

/// How far down the header may be.
const MAX_TITLE_ROWS: usize = 200;
const MAX_TITLE_BYTES: usize = 1 << 20;

/// A column of a [`Table`], by its place from 0.
pub(crate) type Column = usize;

/// Reads a table of any length, a row at a time.
///
/// Names match in any letter case, and whatever parts their words: `Position (px)` is
/// `position_px`. Titles, comments, empty rows and unknown columns are passed over.
pub(crate) struct Table {
    rows: Rows,
    above: Vec<Row>,
    header: Row,
    row: Row,
    /// The known columns whose heading adds a unit, which a bare number would lose.
    with_unit: Vec<Column>,
}

impl Table {
    /// Opens a file, or stdin for `-`. The header is the first row with all `required` names. If
    /// none is required, it is the row near the top with the most `optional` ones.
    pub(crate) fn open(path: &Path, required: &[&str], optional: &[&str]) -> Result<Self> {
        Self::new(Rows::open(path)?, required, optional)
    }

    pub(crate) fn new(mut rows: Rows, required: &[&str], optional: &[&str]) -> Result<Self> {
        let (mut above, mut bytes) = (Vec::new(), 0);
        let (mut row, mut best) = (Row::default(), None);
        while above.len() < MAX_TITLE_ROWS
            && bytes < MAX_TITLE_BYTES
            && rows.next_or_comment(&mut row)?
        {
            let is_comment = row.comment().is_some();
            // A header behind `#`, as numpy writes it, counts only when no plain one follows.
            let rank = (
                !is_comment,
                known_names(&as_header(&row), required, optional),
            );
            if rank.1 > 0 && best.is_none_or(|(_, best)| rank > best) {
                best = Some((above.len(), rank));
            }
            let is_data = (0..row.len()).any(|index| row.is_number(index));
            bytes += row.text().len();
            above.push(std::mem::take(&mut row));
            if !is_comment && !required.is_empty() && best.is_some() && (rank.1 > 0 || is_data) {
                break;
            }
        }
        let Some((at, _)) = best else {
            return Err(no_header(&above, required, optional).about(rows.name()));
        };
        let header = as_header(&above[at]);
        (above.drain(at + 1..).rev()).for_each(|row| rows.put_back(row));
        above.pop();
        rows.set_delimiter(header.delimiter());
        let mut with_unit = Vec::new();
        for name in required.iter().chain(optional) {
            with_unit.extend(
                header
                    .cells()
                    .position(|cell| names(cell, name) && !spells(cell, name)),
            );
            if header.cells().filter(|cell| names(cell, name)).count() > 1 {
                let problem = format!("two columns are named `{name}`; remove or rename one");
                return Err(rows.error(&header, problem));
            }
        }
        Ok(Self {
            rows,
            above,
            header,
            row,
            with_unit,
        })
    }

    /// The file's name, for messages.
    pub(crate) fn name(&self) -> &str {
        self.rows.name()
    }

    /// The titles and comments above the header.
    pub(crate) fn above(&self) -> &[Row] {
        &self.above
    }

    /// The names as they were written.
    pub(crate) fn header(&self) -> &Row {
        &self.header
    }

    pub(crate) fn column(&self, name: &str) -> Option<Column> {
        self.header.cells().position(|cell| names(cell, name))
    }

    /// A column that has to be there.
    pub(crate) fn require(&self, name: &str) -> Result<Column> {
        let missing = || (self.rows).error(&self.header, format!("no column is named `{name}`"));
        self.column(name).ok_or_else(missing)
    }

    /// The `mm` of a column headed `fov (mm)` or `fov [mm]`.
    pub(crate) fn unit(&self, column: Column) -> Option<String> {
        split_unit(self.header.cell(column)).map(|(_, unit)| unit)
    }

    /// Moves to the next row of data, or returns `false` at the end.
    pub(crate) fn next_row(&mut self) -> Result<bool> {
        if !self.rows.next(&mut self.row)? {
            return Ok(false);
        }
        let may_split_numbers =
            matches!(self.row.delimiter(), Delimiter::Comma | Delimiter::Spaces);
        if may_split_numbers && self.row.len() > self.header.len() {
            return Err(self.error(format_args!(
                "the row has {} cells and the header {}; if a number has a comma or a space in \
                 it, put it in quotes or part the cells with semicolons",
                self.row.len(),
                self.header.len()
            )));
        }
        Ok(true)
    }

    /// The current row.
    pub(crate) fn row(&self) -> &Row {
        &self.row
    }

    /// A cell of the current row, trimmed.
    pub(crate) fn text(&self, column: Column) -> &str {
        self.row.cell(column)
    }

    /// The finite number in a cell of the current row; see [`Rows::number`].
    pub(crate) fn number(&mut self, column: Column) -> Result<f64> {
        self.read_number(column, false)
    }

    /// A count or an index.
    pub(crate) fn whole(&mut self, column: Column) -> Result<u64> {
        let value = self.read_number(column, true)?;
        if value.fract() != 0.0 || !(0.0..9e15).contains(&value) {
            return Err(self.error(format_args!(
                "`{}` in column `{}` must be a whole number, 0 or more",
                excerpt(self.text(column)),
                self.header.cell(column)
            )));
        }
        Ok(value as u64)
    }

    /// An error that names the file and the current line.
    pub(crate) fn error(&self, message: impl Display) -> Error {
        self.rows.error(&self.row, message)
    }

    fn read_number(&mut self, column: Column, must_be_whole: bool) -> Result<f64> {
        let name = self.header.cell(column);
        if self.with_unit.contains(&column) {
            let problem = format!("column `{name}` takes no unit; convert it, and remove the unit");
            return Err(self.rows.error(&self.header, problem));
        }
        let place = format_args!("column `{name}`");
        (self.rows).read_number(&self.row, column, must_be_whole, &place)
    }
}

fn as_header(row: &Row) -> Row {
    let mut header = row.clone();
    if let Some(comment) = row.comment() {
        header.text = comment.to_owned();
        header.split(Delimiter::guess(comment));
    }
    header
}

/// How many known names a row has, or 0 if it cannot be the header.
fn known_names(row: &Row, required: &[&str], optional: &[&str]) -> usize {
    let has = |name: &&&str| row.cells().any(|cell| names(cell, name));
    let known = required.iter().chain(optional).filter(has).count();
    // A title in words may well contain a column's name.
    let is_prose = row.delimiter() == Delimiter::Spaces && 2 * known <= row.len();
    if is_prose || !required.iter().all(|name| has(&name)) {
        return 0;
    }
    known
}

fn names(cell: &str, name: &str) -> bool {
    spells(cell, name) || split_unit(cell).is_some_and(|(bare, _)| spells(&bare, name))
}

fn spells(cell: &str, name: &str) -> bool {
    letters(&in_ascii(cell)).eq(letters(name))
}

fn letters(text: &str) -> impl Iterator<Item = char> {
    let kept = text.chars().filter(|c| c.is_alphanumeric());
    kept.flat_map(char::to_lowercase)
}

fn split_unit(cell: &str) -> Option<(String, String)> {
    let cell = in_ascii(cell);
    let (name, unit) = cell.strip_suffix([')', ']'])?.split_once(['(', '['])?;
    Some((name.to_owned(), unit.trim().to_owned()))
}

fn no_header(rows: &[Row], required: &[&str], optional: &[&str]) -> Error {
    let lacking = |row: &Row| {
        let is_lacking = |name: &&str| !row.cells().any(|cell| names(cell, name));
        Vec::from_iter(required.iter().copied().filter(is_lacking))
    };
    let headers = rows
        .iter()
        .filter(|row| row.delimiter() != Delimiter::Spaces);
    let nearest = headers
        .map(|row| (row, lacking(row)))
        .min_by_key(|(_, names)| names.len());
    if let Some((row, names)) =
        nearest.filter(|(_, names)| (1..required.len()).contains(&names.len()))
    {
        return Error::input(format!(
            "the header in line {} (`{}`) lacks {}; add or rename a column",
            row.line(),
            excerpt(row.text()),
            names.join(", ")
        ));
    }
    let wanted = match required {
        [] => format!("columns from {}", optional.join(", ")),
        _ => format!("the columns {}", required.join(", ")),
    };
    let found = match rows.iter().find(|row| row.comment().is_none()) {
        None => "it has no rows".to_owned(),
        Some(row) if row.text().starts_with("PK\x03\x04") => {
            return Error::input("it is a workbook or an archive; save the sheet as CSV");
        }
        Some(row) => format!("it starts with `{}`", excerpt(row.text())),
    };
    Error::input(format!(
        "it needs a header that names {wanted}, but {found}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(text: &str, required: &[&str], optional: &[&str]) -> Result<Table> {
        let rows = Rows::new(std::io::Cursor::new(text.to_owned()), "t.csv");
        Table::new(rows, required, optional)
    }

    fn positions(text: &str) -> Result<Vec<(u64, f64)>> {
        let mut table = table(text, &["line", "position_px"], &[])?;
        let (line, position) = (table.require("line")?, table.require("position_px")?);
        let mut all = Vec::new();
        while table.next_row()? {
            all.push((table.whole(line)?, table.number(position)?));
        }
        Ok(all)
    }

    #[test]
    fn every_way_to_save_a_table_gives_the_same_rows() {
        for text in [
            "line,position_px\n0,0.5\n1000,1.25\n",
            "\u{feff}Line 3 report;\r\n;\r\nLINE ;Position (px)\r\n0;0,5\r\n\r\n1.000;1,25\r\n;\r\n",
            "note\tposition_px\tline\r\"a\rb\"\t0.5\t0\r\t1.25\t1000",
            "# line position_px\n0.0e0 5.0e-1\n1.0e3  1.25e0\n",
            "# line,position_px\n\"line\", \"position_px\",\n0, \"0,5\",\n1000, \"1,25\",\n",
        ] {
            assert_eq!(positions(text).unwrap(), [(0, 0.5), (1000, 1.25)], "{text}");
        }
    }

    #[test]
    fn faults_are_named() {
        for (text, words) in [
            ("", "has no rows"),
            ("line,position_px (mm)\n0,1", "takes no unit"),
            ("line,x\n0,1", "(`line,x`) lacks position_px"),
            ("0,1", "starts with `0,1`"),
            ("line,position_px,Line\n", "two columns are named `line`"),
            ("line,position_px\n0,1,5", "line 2: the row has 3 cells"),
            (
                "line,position_px\n\n0,",
                "line 3: column `position_px` is empty",
            ),
            ("line,position_px\n0.5,1", "must be a whole number"),
            (
                "line,position_px\n0,\"1\n1,2",
                "line 2: a quote is never closed",
            ),
        ] {
            let message = positions(text).unwrap_err().to_string();
            assert!(message.contains(words), "{message}");
        }
    }

    #[test]
    fn the_row_with_most_known_names_is_the_header() {
        let text = "Camera budget\ncamera,all\nCamera,FOV [mm],remark\nA,300,x\n";
        let mut table = table(text, &[], &["camera", "fov"]).unwrap();
        let fov = table.require("fov").unwrap();
        assert!(table.next_row().unwrap());
        assert_eq!(
            (table.text(fov), table.unit(fov)),
            ("300", Some("mm".into()))
        );
        assert_eq!(table.above().len(), 2);
    }
}
