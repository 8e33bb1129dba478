//! Finds where a table's numbers start, and how they are laid out.

use crate::text::{Delimiter, Row, Rows};
use crate::{Error, Result};

const MAX_TITLE_ROWS: usize = 1000;
/// How many rows of one or two cells are looked at.
const LOOK_AHEAD: usize = 64;
/// From this many rising numbers on, a column is a scale and not a pixel's samples.
const SCALE_ROWS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// A row for each line, of this many samples.
    Rows(usize),
    /// One line, a sample a row.
    Column,
    /// A pixel's number or wavelength, and its sample. A line ends where the first starts again.
    Pairs(Scale),
}

/// How the first of two columns runs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Counted,
    Rising,
    Falling,
}

impl Shape {
    pub(super) fn cells(self) -> usize {
        match self {
            Self::Rows(width) => width,
            Self::Column => 1,
            Self::Pairs(_) => 2,
        }
    }
}

fn is_numeric(row: &Row) -> bool {
    (0..row.len()).all(|index| row.is_number(index))
}

/// Leaves `rows` at the first row of numbers. Also returns the row above it, if there is one.
pub(super) fn find(rows: &mut Rows) -> Result<(Shape, Option<Row>)> {
    let (mut first, mut above) = (Row::default(), Vec::new());
    loop {
        if above.len() == MAX_TITLE_ROWS || !rows.next(&mut first)? {
            return Err(not_an_image().about(rows.name()));
        }
        if is_numeric(&first) {
            break;
        }
        // Only the nearest rows are looked at again, and any of them may be megabytes long.
        above
            .iter_mut()
            .rev()
            .skip(1)
            .take(1)
            .for_each(|row| *row = Row::default());
        above.push(std::mem::take(&mut first));
    }
    let title = above.pop();
    let is_spoilt = |title: &&Row| {
        is_spoilt_data(title, &first) || above.last().is_some_and(|row| heads(row, title))
    };
    if let Some(title) = title.as_ref().filter(is_spoilt) {
        let wrong = (0..title.len()).find(|&index| !title.is_number(index));
        rows.number(title, wrong.unwrap_or(0))?;
    }
    if let Some(title) = title.as_ref().filter(|title| title.len() == first.len()) {
        refuse_scale_as_samples(title, rows)?;
    }
    if first.len() > 2 {
        let shape = Shape::Rows(first.len());
        rows.set_delimiter(first.delimiter());
        rows.put_back(first);
        return Ok((shape, title));
    }
    let mut start = vec![first];
    let mut row = Row::default();
    while start.len() < LOOK_AHEAD && start[start.len() - 1].len() <= 2 && rows.next(&mut row)? {
        start.push(std::mem::take(&mut row));
    }
    drop_count_above_pairs(&mut start, rows)?;
    let names_two = title
        .as_ref()
        .is_some_and(|title| title.len() == 2 && title.delimiter() == start[0].delimiter());
    let shape = narrow_shape(&start, names_two);
    if names_two && shape == Shape::Rows(2) {
        let problem = "the first of two columns does not count up; put the pixel number first and the sample second";
        return Err(rows.error(&start[0], problem));
    }
    rows.set_delimiter(match shape {
        Shape::Column => Delimiter::None,
        _ => start[0].delimiter(),
    });
    start.into_iter().rev().for_each(|row| rows.put_back(row));
    Ok((shape, title))
}

/// A lone number above counted pairs is a title, such as their count, unless it is the pixel before
/// the first of them and has lost its sample.
fn drop_count_above_pairs(start: &mut Vec<Row>, rows: &mut Rows) -> Result<()> {
    let [lone, next, ..] = start.as_slice() else {
        return Ok(());
    };
    if lone.len() != 1 || narrow_shape(&start[1..], false) != Shape::Pairs(Scale::Counted) {
        return Ok(());
    }
    let is_long = start.len() > SCALE_ROWS;
    let pixel = |row: &Row| row.cell(0).parse::<u32>().ok().map(u64::from);
    let is_pixel = pixel(lone).is_some_and(|lone| Some(lone + 1) == pixel(next));
    if is_pixel && (is_long || lone.text().trim_end().ends_with([',', ';'])) {
        rows.number(lone, 1)?;
    } else if is_long {
        start.remove(0);
    }
    Ok(())
}

/// Headings of columns that say where or when a sample was taken.
const SCALE_WORDS: [&str; 14] = [
    "pixel",
    "px",
    "index",
    "wavelength",
    "wellenlänge",
    "wavenumber",
    "lambda",
    "nm",
    "line",
    "zeile",
    "frame",
    "time",
    "timestamp",
    "zeit",
];

/// `pixel 0` and `pixel value` head samples, and `wavelength (nm)` a scale.
fn names_scale(heading: &str) -> bool {
    let name = heading.split(['(', '[', '/']).next().unwrap_or_default();
    SCALE_WORDS.contains(&name.trim().to_lowercase().as_str())
}

/// Whether `header` names a scale and a sample, and `row` has a number under the second.
/// Settings such as `Time,12:00` and `Averages,10` may stand there too, but both have digits.
fn heads(header: &Row, row: &Row) -> bool {
    (header.len(), row.len()) == (2, 2)
        && names_scale(header.cell(0))
        && !header.text().contains(|c: char| c.is_ascii_digit())
        && row.is_number(1)
}

/// Only the first of two columns is read as a scale. Elsewhere it would pass for samples.
fn refuse_scale_as_samples(header: &Row, rows: &Rows) -> Result<()> {
    let is_scale = |&index: &usize| names_scale(header.cell(index));
    let scales: Vec<usize> = (0..header.len()).filter(is_scale).collect();
    if scales.is_empty() || scales.len() == header.len() || header.len() == 2 && scales == [0] {
        return Ok(());
    }
    let problem = format!(
        "the column `{}` holds no samples; keep only the samples, or two columns with the pixel \
         number first and the sample second",
        header.cell(scales[0])
    );
    Err(rows.error(header, problem))
}

/// Whether what stands above the numbers is itself a row of samples with a mistake in it.
fn is_spoilt_data(title: &Row, first: &Row) -> bool {
    let numbers = (0..title.len())
        .filter(|&index| title.is_number(index))
        .count();
    let stands_for_number = |cell: &str| {
        let words = ["nan", "inf", "-inf", "infinity", "n/a", "na", "null"];
        cell.starts_with('#')
            || cell.is_empty() && numbers > 0
            || words.iter().any(|word| cell.eq_ignore_ascii_case(word))
    };
    (title.len(), title.delimiter()) == (first.len(), first.delimiter())
        && (title.is_number(0) || 2 * numbers > title.len() || title.cells().any(stands_for_number))
}

fn narrow_shape(start: &[Row], names_two: bool) -> Shape {
    let numeric = || start.iter().take_while(|row| is_numeric(row));
    if start[0].len() == 1 {
        return Shape::Column;
    }
    let position = |row: &Row| row.cell(0).replace(',', ".").parse::<f64>().ok();
    let positions: Vec<f64> = numeric().map_while(position).collect();
    let rising = positions
        .windows(2)
        .take_while(|pair| pair[1] > pair[0])
        .count()
        + 1;
    let is_fractional = positions.iter().any(|position| position.fract() != 0.0);
    let is_counted = rising > 1 && !is_fractional && positions[1] == positions[0] + 1.0;
    let restarts = positions
        .get(rising)
        .is_none_or(|&again| again == positions[0]);
    let is_other_scale =
        rising > 1 && restarts && (is_fractional || names_two || rising >= SCALE_ROWS);
    let is_scale = is_counted || is_other_scale;
    // `12,5` in each row is one number or two. Fractions are short, and pixels count from 0 or 1.
    let could_be_decimals = !names_two
        && numeric().all(|row| {
            let is_bare =
                row.delimiter() == Delimiter::Comma && !row.text().contains([' ', '.', '"']);
            row.len() == 1 || is_bare
        });
    let counts_pixels = is_counted && (positions[0] <= 1.0 || rising >= SCALE_ROWS);
    let has_short_fractions = numeric().all(|row| row.cell(1).len() == 1);
    let falls = positions.len() >= SCALE_ROWS && positions.is_sorted_by(|a, b| a > b);
    if could_be_decimals && (!is_scale || has_short_fractions && !counts_pixels) {
        Shape::Column
    } else if is_counted {
        Shape::Pairs(Scale::Counted)
    } else if is_scale {
        Shape::Pairs(Scale::Rising)
    } else if falls {
        Shape::Pairs(Scale::Falling)
    } else {
        Shape::Rows(2)
    }
}

pub(super) fn not_an_image() -> Error {
    Error::input(
        "this is not a line stream, PNM, PNG, TIFF, BMP, JPEG or table of samples (rows of nothing but \
         numbers); bytes with no header are read by `lscap raw:FILE --width N --format NAME`",
    )
}
