//! Cuts compressed data into chunks and writes them.

use super::{PIXELS, chunks};
use crate::format::files::write_at;
use crate::{Error, Result};
use std::fs::File;
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

pub(super) const CHUNK_BYTES: usize = 256 * 1024;

/// A view into the writer, which `fdeflate` keeps to itself and does not allow to fail.
#[derive(Default)]
pub(super) struct Progress {
    end: AtomicU64,
    fault: OnceLock<Error>,
}

impl Progress {
    /// The offset after the data so far.
    pub(super) fn end(&self) -> u64 {
        self.end.load(Ordering::Relaxed)
    }

    pub(super) fn check(&self) -> Result<()> {
        self.fault.get().cloned().map_or(Ok(()), Err)
    }
}

pub(super) struct ChunkWriter {
    file: File,
    offset: u64,
    pub(super) contents: Vec<u8>,
    framed: Vec<u8>,
    progress: Arc<Progress>,
}

impl ChunkWriter {
    pub(super) fn new(file: File, offset: u64) -> (Self, Arc<Progress>) {
        let progress = Arc::new(Progress::default());
        let writer = Self {
            file,
            offset,
            contents: Vec::new(),
            framed: Vec::new(),
            progress: progress.clone(),
        };
        (writer, progress)
    }

    /// Writes the contents as one chunk. After a fault nothing more is written.
    #[inline(never)]
    pub(super) fn emit(&mut self, kind: [u8; 4]) {
        self.framed.clear();
        chunks::append(&mut self.framed, kind, &self.contents);
        self.contents.clear();
        if self.progress.check().is_ok()
            && let Err(error) = write_at(&self.file, &self.framed, self.offset)
        {
            self.progress.fault.get_or_init(|| error.into());
        }
        self.offset += self.framed.len() as u64;
        self.progress.end.store(self.offset, Ordering::Relaxed);
    }
}

impl Write for ChunkWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.contents.len() >= CHUNK_BYTES {
            self.emit(PIXELS);
        }
        self.contents.extend_from_slice(bytes);
        let end = self.offset + self.contents.len() as u64;
        self.progress.end.store(end, Ordering::Relaxed);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
