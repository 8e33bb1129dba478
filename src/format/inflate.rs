//! Reads a zlib stream, giving up every byte that precedes a cut.

use flate2::{Decompress, FlushDecompress, Status};
use std::io::{self, BufRead, BufReader, Read};

/// Unlike `flate2`'s reader it asks for input only when it has no output left, so a failing input
/// takes nothing with it.
pub(super) struct Inflater<R> {
    input: BufReader<R>,
    state: Decompress,
    has_ended: bool,
}

impl<R: Read> Inflater<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            input: BufReader::with_capacity(32 * 1024, input),
            state: Decompress::new(true),
            has_ended: false,
        }
    }

    pub(super) fn input(&mut self) -> &mut R {
        self.input.get_mut()
    }
}

impl<R: Read> Read for Inflater<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.has_ended && !buffer.is_empty() {
            let (read, written) = (self.state.total_in(), self.state.total_out());
            let status =
                (self.state).decompress(self.input.buffer(), buffer, FlushDecompress::None);
            self.input.consume((self.state.total_in() - read) as usize);
            self.has_ended = status.map_err(io::Error::other)? == Status::StreamEnd;
            let length = (self.state.total_out() - written) as usize;
            if length > 0 || self.has_ended {
                return Ok(length);
            }
            let is_stuck = !self.input.buffer().is_empty() && self.state.total_in() == read;
            if is_stuck || self.input.fill_buf()?.is_empty() {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        Ok(0)
    }
}
