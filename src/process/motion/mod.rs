//! Square pixels from the positions that an encoder or a motion sensor logged.

mod log;

use crate::resample::{Edges, SquarePixels};
use crate::stream::{Block, Emit, ScanInfo, Stage, by_depth};
use crate::{Error, Result};
use log::MotionLog;
use std::path::Path;

/// Shows each piece of the web once, through stops and reversals.
pub(crate) struct FromLog {
    info: ScanInfo,
    log: MotionLog,
    /// How far downstream of green each colour's row lies, in pixels.
    row_offsets: [f64; 3],
    /// The position of the first line that is used, which becomes row 0.
    origin: Option<f64>,
    square: SquarePixels,
}

impl FromLog {
    /// For a scan whose colours all lie in one row.
    pub(crate) fn open(info: &ScanInfo, log: &Path) -> Result<Self> {
        Self::open_trilinear(info, log, (0.0, 0.0), Edges::Keep)
    }

    pub(crate) fn open_trilinear(
        info: &ScanInfo,
        log: &Path,
        (red, blue): (f64, f64),
        edges: Edges,
    ) -> Result<Self> {
        Ok(Self {
            info: SquarePixels::output_info(info),
            log: MotionLog::open(log)?,
            row_offsets: [red, 0.0, blue],
            origin: None,
            square: SquarePixels::new(info.format, edges),
        })
    }

    /// The places on the web that a line's colours saw, rising, unless the line is not needed.
    fn places(&mut self, line: u64) -> Result<Option<[f64; 3]>> {
        let Some(position) = self.log.position(line)? else {
            return Ok(None);
        };
        let origin = *self.origin.get_or_insert(position);
        Ok(Some(self.row_offsets.map(|offset| {
            self.log.direction() * (position - origin - offset)
        })))
    }
}

impl Stage for FromLog {
    fn info(&self) -> &ScanInfo {
        &self.info
    }

    fn process(&mut self, block: &mut Block, emit: &mut Emit) -> Result<()> {
        self.square.start_block(block, emit)?;
        for (index, line) in (block.first_line()..block.end_line()).enumerate() {
            match self.places(line) {
                Ok(Some(places)) => {
                    by_depth!(block.format(), T => self.square.push(block.line::<T>(index), places, emit))?
                }
                Ok(None) => {}
                Err(error) => return self.square.finish(emit).and(Err(error)),
            }
        }
        self.square.flush(emit)
    }

    fn finish(&mut self, emit: &mut Emit) -> Result<()> {
        self.square.finish(emit)?;
        if self.square.has_made_rows() {
            return Ok(());
        }
        Err(Error::input(format!(
            "by {} the web does not move far enough during the scan to give one whole line",
            self.log.name()
        )))
    }
}
