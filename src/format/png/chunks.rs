//! The chunks of a PNG file.

use crate::Result;
use crate::format::region::{Region, damaged, read_failed, truncated};
use crc32fast::Hasher;
use std::io::{self, BufReader, Read};

#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub(super) kind: [u8; 4],
    pub(super) offset: u64,
    pub(super) length: u32,
}

impl Chunk {
    pub(super) fn at(file: &Region, offset: u64) -> Result<Self> {
        Self::read(&mut file.from(offset), offset).map_err(read_failed)
    }

    fn read(input: &mut impl Read, offset: u64) -> io::Result<Self> {
        let [mut length, mut kind] = [[0; 4]; 2];
        input.read_exact(&mut length)?;
        input.read_exact(&mut kind)?;
        if !kind.iter().all(u8::is_ascii_alphabetic) {
            return Err(io::Error::other(format!(
                "no chunk starts at byte {offset}"
            )));
        }
        Ok(Self {
            kind,
            offset,
            length: u32::from_be_bytes(length),
        })
    }

    pub(super) fn end(self) -> u64 {
        self.offset + 12 + u64::from(self.length)
    }

    /// The first chunk of a kind from this one on, or the one that ends the file.
    pub(super) fn find(mut self, file: &Region, kind: [u8; 4]) -> Result<Self> {
        while self.kind != kind && self.kind != super::END {
            self = Self::at(file, self.end())?;
        }
        match self.end() > file.length() {
            true => Err(truncated()),
            false => Ok(self),
        }
    }

    /// The checked contents of a chunk that should be short.
    pub(super) fn contents(self, file: &Region, limit: usize) -> Result<Vec<u8>> {
        if self.length as usize > limit {
            let kind = self.kind.escape_ascii();
            return Err(damaged(format_args!("its {kind} chunk is too long")));
        }
        let mut run = Run::new(file, self);
        let mut contents = vec![0; self.length as usize];
        let read = run.read_exact(&mut contents).and_then(|()| run.check());
        read.map(|()| contents).map_err(read_failed)
    }
}

/// The contents of a chunk and of those of its kind that follow it.
pub(super) struct Run {
    input: BufReader<Region>,
    chunk: Chunk,
    left: u32,
    checksum: Hasher,
    has_ended: bool,
}

impl Run {
    pub(super) fn new(file: &Region, chunk: Chunk) -> Self {
        Self {
            input: BufReader::new(file.from(chunk.offset + 8)),
            chunk,
            left: chunk.length,
            checksum: checksum_of(&chunk.kind),
            has_ended: false,
        }
    }

    /// The chunk that has been reached.
    pub(super) fn chunk(&self) -> Chunk {
        self.chunk
    }

    fn check(&mut self) -> io::Result<()> {
        let mut stored = [0; 4];
        self.input.read_exact(&mut stored)?;
        let fresh = checksum_of(&self.chunk.kind);
        if std::mem::replace(&mut self.checksum, fresh).finalize() != u32::from_be_bytes(stored) {
            let kind = self.chunk.kind.escape_ascii();
            return Err(io::Error::other(format!("wrong checksum in {kind}")));
        }
        Ok(())
    }
}

impl Read for Run {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 && !self.has_ended {
            self.check()?;
            let next = Chunk::read(&mut self.input, self.chunk.end())?;
            self.has_ended = next.kind != self.chunk.kind;
            (self.chunk, self.left) = (next, next.length);
        }
        if self.has_ended || buffer.is_empty() {
            return Ok(0);
        }
        let wanted = buffer.len().min(self.left as usize);
        let length = self.input.read(&mut buffer[..wanted])?;
        if length == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        self.checksum.update(&buffer[..length]);
        self.left -= length as u32;
        Ok(length)
    }
}

fn checksum_of(bytes: &[u8]) -> Hasher {
    let mut checksum = Hasher::new();
    checksum.update(bytes);
    checksum
}

pub(super) fn append(output: &mut Vec<u8>, kind: [u8; 4], contents: &[u8]) {
    let mut checksum = checksum_of(&kind);
    checksum.update(contents);
    output.extend((contents.len() as u32).to_be_bytes());
    output.extend(kind);
    output.extend(contents);
    output.extend(checksum.finalize().to_be_bytes());
}
