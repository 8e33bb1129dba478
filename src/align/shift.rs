//! Removes known delays.

use super::Delays;
use crate::resample::{Edges, Shifted, shift_colours};
use crate::stream::{Block, Emit, LineRing, Numbering, Sample, ScanInfo, Stage, by_depth};
use crate::{Error, Result};

/// A colour may lie this far past the end of the scan and still count as present, so that a
/// measured 8.001 drops no more lines than 8.
const SLACK: f64 = 0.02;

/// Holds the lines since the last gap, and makes output lines from them one after another.
pub(super) struct Registrar {
    info: ScanInfo,
    edges: Edges,
    ring: LineRing,
    /// The green line of the next output line.
    next: usize,
    out: Block,
    numbering: Numbering,
    longest_run: usize,
    made_any: bool,
}

impl Registrar {
    pub(super) fn new(info: &ScanInfo, edges: Edges) -> Self {
        Self {
            info: info.clone(),
            edges,
            ring: LineRing::default(),
            next: 0,
            out: Block::new(info.format),
            numbering: Numbering::default(),
            longest_run: 0,
            made_any: false,
        }
    }

    /// Takes a block's lines. The run before a gap must have been [ended](Self::end_run).
    pub(super) fn take(&mut self, block: &mut Block) {
        self.numbering.follow(block);
        self.ring.push(block);
        self.longest_run = self.longest_run.max(self.ring.end());
    }

    /// How many lines are held from the next output line on.
    pub(super) fn ahead(&self) -> usize {
        self.ring.end() - self.next
    }

    /// Makes the next line, or drops it if it lacks a colour.
    pub(super) fn advance(&mut self, delays: Delays, emit: &mut Emit) -> Result<()> {
        let (line, last) = (self.next as f64, (self.ring.end() - 1) as f64);
        let whole = line + delays.earliest() >= -SLACK && line + delays.latest() <= last + SLACK;
        if whole || self.edges == Edges::Keep {
            by_depth!(self.info.format, T => self.make_line::<T>(delays));
            self.made_any = true;
        }
        self.next += 1;
        if self.out.lines() >= self.info.format.block_lines() {
            self.numbering
                .flush(&mut self.out, self.info.format, emit)?;
        }
        Ok(())
    }

    fn make_line<T: Sample>(&mut self, delays: Delays) {
        let last = self.ring.end() - 1;
        let colour = |delay: f64| {
            // The phase comes from the delay alone, so that it is the same on every line.
            let (line, phase) = (
                self.next as i64 + delay.floor() as i64,
                delay - delay.floor(),
            );
            let inside = (0..last as i64).contains(&line);
            let lines = [-1, 0, 1, 2].map(|tap| {
                self.ring
                    .line::<T>((line + tap).clamp(0, last as i64) as usize)
            });
            Shifted {
                lines,
                phase: if inside { phase } else { 0.0 },
            }
        };
        let full_scale = self.info.format.full_scale();
        shift_colours(
            &colour(delays.red),
            self.ring.line(self.next),
            &colour(delays.blue),
            full_scale,
            self.out.push_line(),
        );
    }

    /// Emits the lines made so far, and keeps `behind` lines before the next one.
    pub(super) fn flush(&mut self, behind: usize, emit: &mut Emit) -> Result<()> {
        self.ring.release_before(self.next.saturating_sub(behind));
        self.numbering.flush(&mut self.out, self.info.format, emit)
    }

    pub(super) fn end_run(&mut self, emit: &mut Emit) -> Result<()> {
        self.ring.clear();
        self.next = 0;
        self.flush(0, emit)
    }

    /// `delays` are the last ones, for the message about a scan that is too short.
    pub(super) fn finish(&mut self, delays: Delays, emit: &mut Emit) -> Result<()> {
        if !self.made_any {
            return Err(too_short(self.longest_run as u64, delays.span()));
        }
        self.numbering.finish(&mut self.out, emit)
    }
}

pub(super) fn too_short(lines: u64, span: f64) -> Error {
    Error::input(format!(
        "the scan is shorter than its delays: it has {lines} lines in a row, and the colours lie {} \
         lines apart; scan more lines",
        span.ceil()
    ))
}

/// The stage for delays that do not change.
pub(crate) struct Shift {
    delays: Delays,
    registrar: Registrar,
}

impl Shift {
    pub(crate) fn new(info: &ScanInfo, delays: Delays, edges: Edges) -> Self {
        Self {
            delays,
            registrar: Registrar::new(info, edges),
        }
    }

    fn advance_to(&mut self, ahead: usize, emit: &mut Emit) -> Result<()> {
        while self.registrar.ahead() > ahead {
            self.registrar.advance(self.delays, emit)?;
        }
        Ok(())
    }
}

impl Stage for Shift {
    fn info(&self) -> &ScanInfo {
        &self.registrar.info
    }

    fn process(&mut self, block: &mut Block, emit: &mut Emit) -> Result<()> {
        if !block.gap().is_none() {
            self.advance_to(0, emit)?;
            self.registrar.end_run(emit)?;
        }
        self.registrar.take(block);
        self.advance_to(self.delays.latest() as usize + 2, emit)?;
        self.registrar
            .flush(-self.delays.earliest() as usize + 2, emit)
    }

    fn finish(&mut self, emit: &mut Emit) -> Result<()> {
        self.advance_to(0, emit)?;
        self.registrar.end_run(emit)?;
        self.registrar.finish(self.delays, emit)
    }
}
