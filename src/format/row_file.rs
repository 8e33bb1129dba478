//! A file of equal rows behind a header that is rewritten as they grow.

use super::encoder::Deadline;
use super::files::{WriteAt, write_at};
use crate::Result;
use std::fs::File;
use std::io::Write;
use std::time::Duration;

/// How far the header may fall behind the rows.
const CHECKPOINT: Duration = Duration::from_millis(200);

pub(super) struct RowFile {
    file: File,
    start: u64,
    row_bytes: u64,
    count: u64,
    has_header: bool,
    checkpoint: Deadline,
}

impl RowFile {
    pub(super) fn new(file: File, start: u64, row_bytes: usize) -> Self {
        Self {
            file,
            start,
            row_bytes: row_bytes as u64,
            count: 0,
            has_header: false,
            checkpoint: Deadline::after(CHECKPOINT),
        }
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    /// The offset after the last row.
    pub(super) fn end(&self) -> u64 {
        self.start + self.count * self.row_bytes
    }

    /// When the disk fills, the whole rows that fitted stay and count.
    pub(super) fn append(&mut self, rows: &[u8]) -> Result<()> {
        if self.count == 0 {
            // The header's room is taken first, so that rewriting it needs no more.
            write_at(&self.file, &vec![0; self.start as usize], 0)?;
        }
        let mut writer = WriteAt {
            file: &self.file,
            offset: self.end(),
        };
        let result = writer.write_all(rows);
        self.count = (writer.offset - self.start) / self.row_bytes;
        self.checkpoint.start();
        if result.is_err() {
            // The first error is the one to tell.
            let _ = self.file.set_len(self.end());
        }
        Ok(result?)
    }

    pub(super) fn is_header_due(&self) -> bool {
        !self.has_header || self.checkpoint.has_passed()
    }

    /// One write, after the rows that it tells of. With no rows there is no image: the file is
    /// emptied.
    pub(super) fn write_header(&mut self, header: &[u8]) -> Result<()> {
        self.has_header = true;
        self.checkpoint.clear();
        match self.count {
            0 => Ok(self.file.set_len(0)?),
            _ => Ok(write_at(&self.file, header, 0)?),
        }
    }
}
