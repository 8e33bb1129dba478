//! The gaps of a TIFF or PNG, as text of any length: `0:5,120:2,300:0+`.
//!
//! Each entry is the row that the gap comes before and the lines lost, with `+` if more may be.

use super::files::temporary_failed;
use super::region::{damaged, read_failed};
use crate::Result;
use crate::stream::Gap;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use tempfile::SpooledTempFile;

const MAX_ENTRY_BYTES: usize = 44;
const IN_MEMORY: usize = 1 << 20;

pub(super) struct GapWriter {
    text: SpooledTempFile,
    length: u64,
    /// The entries that fit a summary, and the rest as one gap at the last one's row.
    first: String,
    rest: Option<(u64, Gap)>,
}

impl GapWriter {
    pub(super) const SUMMARY_BYTES: usize = 3000;

    pub(super) fn new() -> Self {
        Self {
            text: SpooledTempFile::new(IN_MEMORY),
            length: 0,
            first: String::new(),
            rest: None,
        }
    }

    pub(super) fn push(&mut self, row: u64, gap: Gap) -> Result<()> {
        if gap.is_none() {
            return Ok(());
        }
        let separator = if self.length > 0 { "," } else { "" };
        let text = format!("{separator}{}", entry(row, gap));
        if self.first.len() + 2 * MAX_ENTRY_BYTES <= Self::SUMMARY_BYTES {
            self.first += &text;
        } else {
            self.rest = Some((row, self.rest.map_or(gap, |(_, rest)| rest.join(gap))));
        }
        let written = self.text.write_all(text.as_bytes());
        written.map_err(temporary_failed)?;
        self.length += text.len() as u64;
        Ok(())
    }

    /// A short list with the right count of lost lines, in which the later gaps may be merged.
    pub(super) fn summary(&self) -> String {
        match self.rest {
            Some((row, gap)) => format!("{},{}", self.first, entry(row, gap)),
            None => self.first.clone(),
        }
    }

    pub(super) fn length(&self) -> u64 {
        self.length
    }

    pub(super) fn is_summary_complete(&self) -> bool {
        self.rest.is_none()
    }

    /// The whole list. Nothing is pushed after this.
    pub(super) fn text(&mut self) -> Result<impl Read> {
        self.text.rewind().map_err(temporary_failed)?;
        Ok((&mut self.text).take(self.length))
    }
}

fn entry(row: u64, gap: Gap) -> String {
    let more = if gap.is_resync() { "+" } else { "" };
    format!("{row}:{}{more}", gap.lost_lines())
}

#[derive(Default)]
pub(super) struct GapReader {
    text: Option<BufReader<Box<dyn Read + Send>>>,
    next: Option<(u64, Gap)>,
}

impl GapReader {
    pub(super) fn new(text: impl Read + Send + 'static) -> Result<Self> {
        let mut reader = Self {
            text: Some(BufReader::new(Box::new(text))),
            next: None,
        };
        reader.advance()?;
        Ok(reader)
    }

    /// The row of the next gap that has not been taken.
    pub(super) fn next_row(&self) -> Option<u64> {
        self.next.map(|(row, _)| row)
    }

    /// The gap before this row. Rows are asked for in order.
    pub(super) fn take(&mut self, row: u64) -> Result<Gap> {
        let mut taken = Gap::NONE;
        while let Some((_, gap)) = self.next.filter(|&(at, _)| at <= row) {
            taken = taken.join(gap);
            self.advance()?;
        }
        Ok(taken)
    }

    fn advance(&mut self) -> Result<()> {
        let mut bytes = Vec::new();
        if let Some(text) = &mut self.text {
            let entry = text
                .take(MAX_ENTRY_BYTES as u64)
                .read_until(b',', &mut bytes);
            entry.map_err(read_failed)?;
        }
        let text = String::from_utf8_lossy(&bytes);
        let text = text.trim_end_matches([',', '\0', '\n']);
        let wrong = || damaged(format_args!("its list of gaps holds {text:?}"));
        self.next = match text {
            "" => None,
            _ => Some(parse(text).ok_or_else(wrong)?),
        };
        Ok(())
    }
}

fn parse(entry: &str) -> Option<(u64, Gap)> {
    let (row, lost) = entry.split_once(':')?;
    let (lost, more) = match lost.strip_suffix('+') {
        Some(lost) => (lost, Gap::RESYNC),
        None => (lost, Gap::NONE),
    };
    Some((row.parse().ok()?, Gap::lost(lost.parse().ok()?).join(more)))
}
