//! Lines that come as rows of decimal numbers.

use super::framer::Flow;
use super::{Losses, Wire};
use crate::Result;
use crate::stream::{Block, Format, Gap, Numbering};

/// Turns rows of text into lines. A row ends at CR or LF, and its numbers are parted by spaces,
/// tabs, commas or semicolons.
///
/// An empty row and a row with no digit are passed over. Any other row that is not a whole line
/// is a lost one.
pub(crate) struct TextLines {
    wire: Wire,
    format: Format,
    bytes: Vec<u8>,
    used: usize,
    row: Row,
    numbering: Numbering,
    losses: Losses,
    has_lines: bool,
    /// Whether rows before the first whole line are a greeting, or the end of a line that began
    /// before we listened, and so no loss.
    joins_midway: bool,
    /// What was wrong with the last row that had numbers.
    objection: Option<String>,
    wrong_rows: u64,
    flow: Flow,
}

#[derive(Default)]
struct Row {
    /// The first numbers, up to a line's worth.
    samples: Vec<u16>,
    numbers: usize,
    number: Option<u32>,
    highest: u32,
    has_other_text: bool,
    is_cut: bool,
    bytes: u64,
}

impl TextLines {
    /// Takes the width, the depth, the dummy pixels and the taps from `wire`.
    pub(crate) fn new(wire: &Wire, joins_midway: bool) -> Result<Self> {
        Ok(Self {
            format: wire.format()?,
            wire: wire.clone(),
            bytes: Vec::new(),
            used: 0,
            row: Row::default(),
            numbering: Numbering::default(),
            losses: Losses::default(),
            has_lines: false,
            joins_midway,
            objection: None,
            wrong_rows: 0,
            flow: Flow::Running,
        })
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) {
        let skipped = self.wire.skip.min(bytes.len() as u64);
        self.wire.skip -= skipped;
        self.bytes.drain(..std::mem::take(&mut self.used));
        self.bytes.extend(&bytes[skipped as usize..]);
    }

    /// Ends the last row. A live sender that breaks off in a number may have cut it short.
    pub(crate) fn end(&mut self) {
        self.row.is_cut = self.joins_midway && self.row.number.is_some();
        self.bytes.push(b'\n');
        self.flow = Flow::Ended;
    }

    /// Like [`end`](Self::end), for a sender that goes on.
    pub(crate) fn stop(&mut self) {
        if !self.has_lines && self.wrong_rows > 2 {
            self.numbering.lose(Gap::RESYNC);
        }
        self.flow = Flow::Stopped;
    }

    /// Replaces the contents of `block` with the next line, if one is complete.
    pub(crate) fn pull(&mut self, block: &mut Block) -> Result<bool> {
        block.reshape(self.format, 0);
        let expected = self.expected();
        while block.lines() == 0
            && let Some(&byte) = self.bytes.get(self.used)
        {
            self.used += 1;
            self.row.take(byte, expected);
            if matches!(byte, b'\r' | b'\n') {
                self.end_row(block);
            }
        }
        if self.flow == Flow::Ended && !self.has_lines && self.losses.skipped_bytes > 0 {
            return Err(crate::Error::input(self.why_no_line()));
        }
        let is_news = block.lines() > 0 || self.flow != Flow::Running && self.numbering.has_gap();
        if is_news {
            self.numbering.stamp(block);
        }
        Ok(is_news)
    }

    pub(crate) fn losses(&self) -> Losses {
        self.losses
    }

    pub(crate) fn waiting_bytes(&self) -> usize {
        self.bytes.len() - self.used
    }

    pub(crate) fn is_between_lines(&self) -> bool {
        self.row.numbers == 0 && self.row.number.is_none()
    }

    /// Why bytes have come and no line has.
    pub(crate) fn why_no_line(&self) -> String {
        let general = || format!("a line is {} numbers and a newline", self.expected());
        self.objection.clone().unwrap_or_else(general)
    }

    fn expected(&self) -> usize {
        self.wire.wire_width() * self.format.channels()
    }

    fn end_row(&mut self, block: &mut Block) {
        let row = std::mem::take(&mut self.row);
        let (expected, full_scale) = (self.expected(), self.format.full_scale());
        if row.numbers == 0 {
            self.losses.skipped_bytes += row.bytes * u64::from(row.has_other_text);
            return;
        }
        self.objection = Some(if row.has_other_text {
            "a row holds more than whole numbers; check the baud rate".to_owned()
        } else if row.is_cut {
            "the last row has no newline, so its last number may be cut".to_owned()
        } else if row.numbers != expected {
            let numbers = row.numbers;
            format!("a row has {numbers} numbers where a line has {expected}; check the width")
        } else if row.highest > full_scale.into() {
            let (highest, format) = (row.highest, self.wire.pixel_format);
            format!("a sample of {highest} is above the {full_scale} that {format} allows")
        } else {
            return self.take_line(&row.samples, block);
        });
        self.losses.skipped_bytes += row.bytes;
        self.wrong_rows += 1;
        if self.has_lines || !self.joins_midway {
            // A lost newline runs two lines into one row.
            let lines = ((row.numbers + expected / 2) / expected).max(1) as u64;
            self.losses.damaged_lines += lines;
            self.numbering.lose(Gap::lost(lines));
        }
    }

    fn take_line(&mut self, samples: &[u16], block: &mut Block) {
        let format = self.format;
        let active = &samples[self.wire.dummies.0 * format.channels()..];
        let active = &active[..format.samples_per_line()];
        let narrow: Vec<u8>;
        let bytes = if format.bits() > 8 {
            bytemuck::cast_slice(active)
        } else {
            narrow = active.iter().map(|&sample| sample as u8).collect();
            &narrow[..]
        };
        block.set_lines(1);
        let pixel = bytes.len() / format.width();
        self.wire.taps.sort(pixel, bytes, block.bytes_mut());
        (self.has_lines, self.objection) = (true, None);
    }
}

impl Row {
    fn take(&mut self, byte: u8, keep: usize) {
        self.bytes += 1;
        if byte.is_ascii_digit() {
            let tens = self.number.unwrap_or(0).saturating_mul(10);
            self.number = Some(tens.saturating_add((byte - b'0').into()));
            return;
        }
        let is_bom = "\u{FEFF}".as_bytes().get(self.bytes as usize - 1) == Some(&byte);
        self.has_other_text |= !is_bom && !b" \t,;\r\n".contains(&byte);
        if let Some(number) = self.number.take() {
            self.numbers += 1;
            self.highest = self.highest.max(number);
            if self.samples.len() < keep {
                self.samples.push(number as u16);
            }
        }
    }
}
