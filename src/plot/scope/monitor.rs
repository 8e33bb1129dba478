//! The screen of the ILX551A report: the line as a green column, one screen row for 8 pixels.

use super::{Scope, View};
use crate::plot::canvas::{Canvas, Colour};

const SCREEN: (usize, usize) = (640, 480);
pub(super) const ROWS: usize = 256;
/// The report gives no width for the column.
const COLUMN: (f64, f64) = (288.0, 352.0);

/// The colour of each row. The report's integrator is reset during every eighth pixel.
pub(super) fn rows(scope: &Scope, view: &View) -> Vec<Colour> {
    let (channels, count, levels) = (
        scope.info.format.channels(),
        view.pixels.len(),
        view.levels(scope),
    );
    let row = |row: usize| {
        let [start, end] = [row, row + 1].map(|row| view.pixels.start + row * count / ROWS);
        let used = ((end - start) * 7).div_ceil(8).max(1);
        let samples = scope
            .current()
            .get(start * channels..(start + used) * channels)?;
        let mean = samples.iter().copied().map(f64::from).sum::<f64>() / samples.len() as f64;
        Some(Colour(0, (levels.share(mean) * 255.0).round() as u8, 0))
    };
    (0..ROWS).map_while(row).collect()
}

pub(crate) fn monitor_picture(scope: &Scope, view: &View) -> Canvas {
    let mut canvas = Canvas::new(SCREEN.0, SCREEN.1, Colour(0, 0, 0));
    for (row, colour) in (0u16..).zip(rows(scope, view)) {
        canvas.rectangle((COLUMN.0, row.into()), (COLUMN.1, (row + 1).into()), colour);
    }
    canvas
}
