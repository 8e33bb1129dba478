//! One file after another.

use super::super::session::{Event, Notice, Shared};
use super::Names;
use super::on_close::Commands;
use crate::format::{self, Container, CreateOptions};
use crate::lock::lock;
use crate::stream::{Block, Format, Gap, Sink, for_each_block};
use crate::{Error, Result};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::{Duration, Instant, SystemTime};

/// When a file is full.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Split {
    Lines(u64),
    Bytes(u64),
    Time(Duration),
}

impl FromStr for Split {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        use crate::units::{ByteSize, Time};
        let lines = text.trim().parse().ok().map(Self::Lines);
        let size = || Some(Self::Bytes(text.parse::<ByteSize>().ok()?.bytes()));
        let time = || Some(Self::Time(text.parse::<Time>().ok()?.to_duration()));
        let nothing = [Self::Lines(0), Self::Bytes(0), Self::Time(Duration::ZERO)];
        let split = lines.or_else(size).or_else(time);
        split
            .filter(|split| !nothing.contains(split))
            .ok_or_else(|| {
                Error::input("give lines, a size or a time above zero, like 10000, 2GB or 10min")
            })
    }
}

impl Split {
    fn lines(self, format: Format, path: &Path) -> u64 {
        match self {
            Self::Lines(lines) => lines,
            Self::Time(_) => u64::MAX,
            Self::Bytes(bytes) => {
                let headers = if is_bare(path) {
                    0
                } else {
                    (8192 + bytes / 2048).min(bytes / 8)
                };
                ((bytes - headers) / format.bytes_per_line() as u64).max(1)
            }
        }
    }
}

struct OpenFile {
    path: PathBuf,
    sink: Box<dyn Sink>,
    format: Format,
    opened: Instant,
    lines: u64,
    most_lines: u64,
    has_failed: bool,
}

pub(super) struct Files<'a> {
    shared: &'a Shared,
    names: Names,
    split: Option<Split>,
    /// Lines that may still be kept.
    remaining: u64,
    commands: Option<&'a mut Commands>,
    open: Option<OpenFile>,
    /// When the lines now being written arrived.
    now: (Instant, SystemTime),
    /// The part of a block that goes into one file.
    part: Option<Block>,
}

impl<'a> Files<'a> {
    pub(super) fn new(
        shared: &'a Shared,
        names: Names,
        split: Option<Split>,
        limit: Option<u64>,
        commands: Option<&'a mut Commands>,
    ) -> Self {
        if let Some(last) = names.resumes_after() {
            let text = format!("numbering goes on after {}", last.display());
            shared.tell(Event::Notice(Notice::Note(text)));
        }
        Self {
            shared,
            names,
            split,
            remaining: limit.unwrap_or(u64::MAX),
            commands,
            open: None,
            now: (Instant::now(), SystemTime::now()),
            part: None,
        }
    }

    pub(super) fn has_enough(&self) -> bool {
        self.remaining == 0
    }

    pub(super) fn set_clock(&mut self, arrived: Instant, time: SystemTime) {
        self.now = (arrived, time);
    }

    /// Writes some lines of a block. Its gap goes with its first line.
    pub(super) fn write(&mut self, block: &Block, mut lines: Range<usize>) -> Result<()> {
        if block.lines() == 0 {
            // The gap at the end of the scan.
            return self
                .open
                .as_mut()
                .map_or(Ok(()), |file| file.sink.write(block));
        }
        while !lines.is_empty() && !self.has_enough() {
            if self.is_due(self.now.0) {
                self.close()?;
            }
            let first_line = block.first_line().saturating_add(lines.start as u64);
            let file = match self.open.take() {
                Some(file) => file,
                None => self.create(block.format(), first_line)?,
            };
            let file = self.open.insert(file);
            let room = (file.most_lines - file.lines).min(self.remaining);
            let count = room.min(lines.len() as u64) as usize;
            let written = if count == block.lines() {
                file.sink.write(block)
            } else {
                let part = self.part.get_or_insert_with(|| Block::new(block.format()));
                copy_lines(block, lines.start..lines.start + count, part);
                file.sink.write(part)
            };
            file.has_failed = written.is_err();
            file.lines += count as u64;
            self.remaining -= count as u64;
            lines.start += count;
            lock(&self.shared.status).tally.lines += count as u64;
            written?;
        }
        Ok(())
    }

    /// Closes a full file while no lines come. Otherwise the next line does, so that a gap at
    /// the end of the scan still finds a file.
    pub(super) fn close_if_due(&mut self) -> Result<()> {
        if self.is_due(Instant::now()) {
            self.close()
        } else {
            Ok(())
        }
    }

    pub(super) fn close(&mut self) -> Result<()> {
        let Some(mut file) = self.open.take() else {
            return Ok(());
        };
        let finished = file.sink.finish();
        drop(file.sink);
        if format::is_stdout(&file.path) {
            return finished;
        }
        let mut kept = file.lines;
        if (file.has_failed || finished.is_err())
            && !file.path.metadata().is_ok_and(|m| !m.is_file())
        {
            kept = lines_in(&file.path, file.format).min(kept);
        }
        let mut status = lock(&self.shared.status);
        status.tally.lines -= file.lines - kept;
        status.unwritten_lines += file.lines - kept;
        if kept > 0 {
            status.files += 1;
            status.last_file = Some(file.path.clone());
            drop(status);
            if let Some(commands) = &mut self.commands {
                commands.add(file.path);
            }
        }
        finished
    }

    fn is_due(&self, now: Instant) -> bool {
        self.open.as_ref().is_some_and(|file| match self.split {
            Some(Split::Time(most)) => now.saturating_duration_since(file.opened) >= most,
            _ => file.lines >= file.most_lines,
        })
    }

    fn create(&mut self, format: Format, first_line: u64) -> Result<OpenFile> {
        let info = lock(&self.shared.status).info.clone();
        let info = info.expect("a feed describes its lines before it sends them");
        let path = self.names.next(first_line, self.now.1)?;
        let options = CreateOptions {
            overwrite: self.names.overwrites(),
            durable: true,
        };
        Ok(OpenFile {
            sink: format::create_with(&path, &info, options)?,
            format,
            opened: self.now.0,
            lines: 0,
            most_lines: self
                .split
                .map_or(u64::MAX, |split| split.lines(format, &path)),
            has_failed: false,
            path,
        })
    }
}

/// Makes `part` these lines of `block`, with their numbers.
pub(super) fn copy_lines(block: &Block, lines: Range<usize>, part: &mut Block) {
    let length = block.format().bytes_per_line();
    part.set_lines(0);
    part.extend_bytes(&block.bytes()[lines.start * length..lines.end * length]);
    let gap = if lines.start == 0 {
        block.gap()
    } else {
        Gap::NONE
    };
    part.set_position(block.first_line().saturating_add(lines.start as u64), gap);
}

/// What a file really holds, after the disk took only part of it.
fn lines_in(path: &Path, format: Format) -> u64 {
    if is_bare(path) {
        return path
            .metadata()
            .map_or(0, |file| file.len() / format.bytes_per_line() as u64);
    }
    let Ok(mut source) = format::open(path) else {
        return 0;
    };
    source.expected_lines().unwrap_or_else(|| {
        let mut lines = 0;
        // The lines before a fault count.
        let _ = for_each_block(source.as_mut(), |block| {
            lines += block.lines() as u64;
            Ok(())
        });
        lines
    })
}

fn is_bare(path: &Path) -> bool {
    Container::of_output(path) == Ok(Container::Raw)
}
