//! Writes the line stream: frames of one height, cut short only by a gap, a pause or the end.

use super::header;
use crate::Result;
use crate::format::encoder::{Deadline, Encoder};
use crate::format::files::enlarge_pipe;
use crate::format::keys::Keys;
use crate::format::samples::append_big_endian;
use crate::stream::{Block, Format, Gap, ScanInfo};
use std::fs::File;
use std::io::{self, IoSlice, Seek, Write};
use std::time::Duration;

/// How long a line may wait for its frame to fill, when someone may be watching.
const LIVE: Duration = Duration::from_millis(100);
const STORED: Duration = Duration::from_millis(500);

pub(in crate::format) struct LineStream {
    output: File,
    /// Where the last whole frame ends, in a regular file.
    whole_length: Option<u64>,
    format: Format,
    /// The keys of the next frame.
    keys: Keys,
    started: bool,
    /// Lines that wait for their frame, as they are written: bytes, or big-endian words.
    waiting_bytes: Vec<u8>,
    waiting_words: Vec<u16>,
    deadline: Deadline,
}

impl LineStream {
    pub(in crate::format) fn new(output: File, info: &ScanInfo) -> Self {
        enlarge_pipe(&output);
        let metadata = output.metadata().ok().filter(|metadata| metadata.is_file());
        let whole_length = metadata.map(|metadata| metadata.len());
        Self {
            output,
            whole_length,
            format: info.format,
            keys: Keys::new(info, 0),
            started: false,
            waiting_bytes: Vec::new(),
            waiting_words: Vec::new(),
            deadline: Deadline::after(if whole_length.is_some() { STORED } else { LIVE }),
        }
    }

    fn waiting_lines(&self) -> usize {
        (self.waiting_bytes.len() + self.waiting_words.len()) / self.format.samples_per_line()
    }

    /// Writes the waiting lines and then `more` as one frame.
    fn emit(&mut self, more: &[u8]) -> Result<()> {
        let height = self.waiting_lines() + more.len() / self.format.bytes_per_line();
        let header = header::write(self.format, &self.keys, height);
        let words = bytemuck::cast_slice(&self.waiting_words);
        let parts = [header.as_bytes(), &self.waiting_bytes, words, more];
        let result = write_parts(&mut self.output, &mut parts.map(IoSlice::new));
        if let Some(end) = &mut self.whole_length {
            match result {
                Ok(()) => *end = self.output.stream_position()?,
                // A full disk must not leave half a frame. The first error is the one to tell.
                Err(_) => drop(self.output.set_len(*end)),
            }
        }
        self.waiting_bytes.clear();
        self.waiting_words.clear();
        self.deadline.clear();
        self.keys.line = self.keys.line.map(|n| n.saturating_add(height as u64));
        (self.keys.before, self.keys.after) = (Gap::NONE, Gap::NONE);
        Ok(result?)
    }

    fn flush(&mut self) -> Result<()> {
        if self.waiting_lines() > 0 {
            self.emit(&[])?;
        }
        Ok(())
    }

    /// Sets the keys of the frame that the block begins.
    fn place(&mut self, block: &Block) -> Result<()> {
        let gap = block.gap();
        if !self.started {
            (self.keys.line, self.keys.before) = (Some(block.first_line()), gap);
            self.started = true;
        } else if !gap.is_none() {
            self.flush()?;
            self.keys.line = self.keys.line.map(|n| n.saturating_add(gap.lost_lines()));
            if gap.is_resync() {
                self.keys.before = Gap::RESYNC;
            }
        }
        Ok(())
    }
}

fn write_parts(output: &mut File, mut parts: &mut [IoSlice]) -> io::Result<()> {
    while !parts.is_empty() {
        match output.write_vectored(parts) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(written) => IoSlice::advance_slices(&mut parts, written),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

impl Encoder for LineStream {
    fn write(&mut self, block: &Block) -> Result<()> {
        self.place(block)?;
        let (height, line) = (self.format.block_lines(), self.format.bytes_per_line());
        let mut rest = block.bytes();
        while !rest.is_empty() {
            let room = (height - self.waiting_lines()) * line;
            let part;
            (part, rest) = rest.split_at(room.min(rest.len()));
            let fills_frame = part.len() == room;
            if self.format.bits() > 8 {
                append_big_endian(bytemuck::cast_slice(part), &mut self.waiting_words);
                if fills_frame {
                    self.emit(&[])?;
                }
            } else if fills_frame {
                self.emit(part)?;
            } else {
                self.waiting_bytes.extend_from_slice(part);
            }
        }
        if self.waiting_lines() > 0 {
            self.deadline.start();
        }
        Ok(())
    }

    fn tick(&mut self) -> Result<()> {
        if self.deadline.has_passed() {
            self.flush()?;
        }
        Ok(())
    }

    fn finish(&mut self, trailing: Gap) -> Result<()> {
        if trailing.is_none() {
            return self.flush();
        }
        // With no line left to carry the gap, the frame is empty: the count matters most.
        self.keys.after = trailing;
        self.emit(&[])
    }
}
