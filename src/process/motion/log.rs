//! A table of `line` and `position_px`, read in step with the scan.

use crate::text::{Column, Table};
use crate::{Error, Result};
use std::collections::VecDeque;
use std::path::Path;

/// A faster belt is a counter that wrapped, or a position in other units than pixels.
const MAX_SPEED: f64 = 1000.0;

/// Beyond this, a position has no fractions of a pixel left.
const MAX_POSITION: f64 = 1e12;

/// Rows further apart than this are taken for the corners of a planned move, and joined straight.
const MAX_CURVED_LINES: f64 = 64.0;

#[derive(Clone, Copy, Debug)]
struct Mark {
    line: f64,
    position: f64,
}

impl Mark {
    fn speed_to(self, next: Self) -> f64 {
        (next.position - self.position) / (next.line - self.line)
    }
}

struct Marks {
    table: Table,
    columns: [Column; 2],
    last: Option<Mark>,
}

impl Marks {
    fn open(path: &Path) -> Result<Self> {
        let table = Table::open(path, &["line", "position_px"], &[])?;
        let columns = [table.require("line")?, table.require("position_px")?];
        Ok(Self {
            table,
            columns,
            last: None,
        })
    }

    fn next(&mut self) -> Result<Option<Mark>> {
        if !self.table.next_row()? {
            return Ok(None);
        }
        let mark = Mark {
            line: self.table.whole(self.columns[0])? as f64,
            position: self.table.number(self.columns[1])?,
        };
        let problem = match self.last.replace(mark) {
            _ if mark.position.abs() > MAX_POSITION => {
                format!("a position is at most {MAX_POSITION:e} pixels")
            }
            Some(last) if mark.line <= last.line => {
                format!(
                    "scan line {} follows {}; sort the rows, and give each line once",
                    mark.line, last.line
                )
            }
            Some(last) if last.speed_to(mark).abs() > MAX_SPEED => format!(
                "the position jumps from {} to {}, more than {MAX_SPEED} pixels a line; give pixels, and unwrap the counter",
                last.position, mark.position
            ),
            _ => return Ok(Some(mark)),
        };
        Err(self.table.error(problem))
    }
}

pub(super) struct MotionLog {
    marks: Marks,
    /// Up to two marks on each side of the current line.
    near: VecDeque<Mark>,
    /// 1 if the web is shown in the order of rising positions, else −1.
    direction: f64,
    /// The line at which the web is furthest back. What comes before it is seen again later.
    first_line: f64,
}

impl MotionLog {
    /// A file is checked whole first. A pipe cannot be, so its first move gives the direction.
    pub(super) fn open(path: &Path) -> Result<Self> {
        let mut log = Self {
            marks: Marks::open(path)?,
            near: VecDeque::new(),
            direction: 0.0,
            first_line: 0.0,
        };
        log.read_past(0.0)?;
        if log.near.len() < 2 {
            return Err(Error::input(format!(
                "{} needs at least two rows of line and position_px",
                log.name()
            )));
        }
        if path.is_file() {
            let (mut marks, start) = (Marks::open(path)?, log.near[0]);
            let (mut lowest, mut highest) = (start, start);
            while let Some(mark) = marks.next()? {
                lowest = if mark.position < lowest.position {
                    mark
                } else {
                    lowest
                };
                highest = if mark.position > highest.position {
                    mark
                } else {
                    highest
                };
            }
            let (direction, first) = if lowest.line <= highest.line {
                (1.0, lowest)
            } else {
                (-1.0, highest)
            };
            log.direction = direction;
            log.first_line = if first.line > start.line {
                first.line
            } else {
                0.0
            };
        }
        Ok(log)
    }

    pub(super) fn name(&self) -> &str {
        self.marks.table.name()
    }

    pub(super) fn direction(&self) -> f64 {
        self.direction
    }

    /// The position at a line, unless the line comes before the web starts on its way.
    pub(super) fn position(&mut self, line: u64) -> Result<Option<f64>> {
        let line = line as f64;
        self.read_past(line)?;
        let after = self
            .near
            .partition_point(|mark| mark.line <= line)
            .clamp(1, self.near.len() - 1);
        let (from, to) = (self.near[after - 1], self.near[after]);
        // A sparse log need not begin and end on the scan's own first and last lines.
        let interval = to.line - from.line;
        if line < from.line - interval || line > to.line + interval {
            let (edge, at) = if line < from.line {
                ("begins", from.line)
            } else {
                ("ends", to.line)
            };
            return Err(Error::input(format!(
                "{} {edge} at line {at}, but the scan has line {line}",
                self.name()
            )));
        }
        if self.direction == 0.0 && to.position != from.position {
            self.direction = from.speed_to(to).signum();
        }
        let straight = from.position + (line - from.line) * from.speed_to(to);
        let position = straight + self.bend(after) * (line - from.line) * (line - to.line);
        Ok((line >= self.first_line && self.direction != 0.0).then_some(position))
    }

    /// Half the acceleration between two marks: the lesser of what the marks on each side show, so
    /// that a smooth change is followed and a sudden one stays a corner.
    fn bend(&self, after: usize) -> f64 {
        if after < 2 || after + 1 >= self.near.len() {
            return 0.0;
        }
        let [a, b, c, d] = [0, 1, 2, 3].map(|index| self.near[after - 2 + index]);
        let speeds = [a.speed_to(b), b.speed_to(c), c.speed_to(d)];
        let (early, late) = (
            (speeds[1] - speeds[0]) / (c.line - a.line),
            (speeds[2] - speeds[1]) / (d.line - b.line),
        );
        let one_way = speeds[0] * speeds[1] > 0.0 && speeds[1] * speeds[2] > 0.0;
        if !one_way || early * late <= 0.0 || c.line - b.line > MAX_CURVED_LINES {
            return 0.0;
        }
        let never_backwards = speeds[1].abs() / (c.line - b.line);
        early
            .abs()
            .min(late.abs())
            .min(never_backwards)
            .copysign(early)
    }

    fn read_past(&mut self, line: f64) -> Result<()> {
        while self.near.len() < 2 || self.near[self.near.len() - 2].line <= line {
            let Some(mark) = self.marks.next()? else {
                break;
            };
            self.near.push_back(mark);
            if self.near.len() > 4 {
                self.near.pop_front();
            }
        }
        Ok(())
    }
}
