//! Writes a PNG of unknown height: the header is filled in as the rows arrive.

use super::{END, GAPS, KEYWORD, PIXELS, SIGNATURE, chunks};
use crate::format::encoder::Encoder;
use crate::format::files::write_at;
use crate::format::gap_list::GapWriter;
use crate::format::keys::Keys;
use crate::format::samples::rescale;
use crate::stream::{Block, Format, Gap, ScanInfo};
use crate::{Error, Result};
use std::fs::File;
use std::io::{self, Read, Write};

const CHUNK_BYTES: usize = 256 * 1024;
const MAX_HEIGHT: u64 = i32::MAX as u64;
/// Each byte is stored as its difference from the one above.
const FILTER_UP: u8 = 2;

pub(in crate::format) struct PngFile {
    /// `None` once finished.
    compressor: Option<fdeflate::Compressor<ChunkWriter>>,
    file: File,
    format: Format,
    height: u64,
    gaps: GapWriter,
    /// Each sample value stretched to 16 bits, big-endian.
    stretched: Vec<[u8; 2]>,
    row: Vec<u8>,
    above: Vec<u8>,
    filtered: Vec<u8>,
    fault: std::sync::mpsc::Receiver<io::Error>,
}

impl PngFile {
    pub(in crate::format) fn new(file: File, info: &ScanInfo, first_line: u64) -> Result<Self> {
        let format = info.format;
        let mut head = header(format, 0);
        if !matches!(format.bits(), 8 | 16) {
            chunks::append(
                &mut head,
                *b"sBIT",
                &[format.bits(); 3][..format.channels()],
            );
        }
        let keys = Keys::new(info, first_line).to_string();
        chunks::append(&mut head, *b"tEXt", &[KEYWORD, keys.as_bytes()].concat());
        write_at(&file, &head, 0)?;
        let (faults, fault) = std::sync::mpsc::channel();
        let writer = ChunkWriter {
            file: file.try_clone()?,
            offset: head.len() as u64,
            contents: Vec::new(),
            framed: Vec::new(),
            faults: Some(faults),
        };
        let stretch = |value| rescale(value, format.full_scale().into(), u16::MAX).to_be_bytes();
        Ok(Self {
            compressor: Some(fdeflate::Compressor::new(writer)?),
            file,
            format,
            height: 0,
            gaps: GapWriter::new(),
            stretched: (0..=format.full_scale().into()).map(stretch).collect(),
            row: vec![0; format.bytes_per_line()],
            above: vec![0; format.bytes_per_line()],
            filtered: vec![FILTER_UP; 1 + format.bytes_per_line()],
            fault,
        })
    }

    fn filter(&mut self, line: &[u8]) {
        std::mem::swap(&mut self.row, &mut self.above);
        if self.format.bits() == 8 {
            self.row.copy_from_slice(line);
        } else {
            let samples: &[u16] = bytemuck::cast_slice(line);
            for (bytes, &sample) in self.row.as_chunks_mut().0.iter_mut().zip(samples) {
                *bytes = *self
                    .stretched
                    .get(usize::from(sample))
                    .unwrap_or(&[0xFF; 2]);
            }
        }
        let pairs = self.row.iter().zip(&self.above);
        for (filtered, (byte, up)) in self.filtered[1..].iter_mut().zip(pairs) {
            *filtered = byte.wrapping_sub(*up);
        }
    }

    fn check_disk(&self) -> Result<()> {
        self.fault
            .try_recv()
            .map_or(Ok(()), |error| Err(error.into()))
    }
}

fn header(format: Format, height: u64) -> Vec<u8> {
    let mut fields = Vec::new();
    fields.extend((format.width() as u32).to_be_bytes());
    fields.extend((height as u32).to_be_bytes());
    let colour_type = if format.is_rgb() { 2 } else { 0 };
    fields.extend([8 * format.bytes_per_sample() as u8, colour_type, 0, 0, 0]);
    let mut header = SIGNATURE.to_vec();
    chunks::append(&mut header, *b"IHDR", &fields);
    header
}

impl Encoder for PngFile {
    fn write(&mut self, block: &Block) -> Result<()> {
        if self.height + block.lines() as u64 > MAX_HEIGHT {
            return Err(Error::input(format!(
                "PNG holds at most {MAX_HEIGHT} lines; write .lines, or split the scan"
            )));
        }
        self.gaps.push(self.height, block.gap())?;
        for line in block.bytes().chunks_exact(self.format.bytes_per_line()) {
            self.filter(line);
            if let Some(compressor) = &mut self.compressor {
                compressor.write_data(&self.filtered)?;
            }
        }
        self.height += block.lines() as u64;
        // With the height kept up, a file that a crash cuts short still gives its lines.
        write_at(&self.file, &header(self.format, self.height), 0)?;
        self.check_disk()
    }

    fn finish(&mut self, trailing: Gap) -> Result<()> {
        let Some(compressor) = self.compressor.take() else {
            return Ok(());
        };
        let mut writer = compressor.finish()?;
        writer.emit(PIXELS);
        self.gaps.push(self.height, trailing)?;
        let mut text = self.gaps.text()?;
        while (&mut text)
            .take(CHUNK_BYTES as u64)
            .read_to_end(&mut writer.contents)?
            > 0
        {
            writer.emit(GAPS);
        }
        drop(text);
        writer.emit(END);
        self.check_disk()
    }
}

/// Cuts compressed data into chunks. `fdeflate` panics when its writer fails, so the first error
/// takes another way and the rest is dropped.
struct ChunkWriter {
    file: File,
    offset: u64,
    contents: Vec<u8>,
    framed: Vec<u8>,
    faults: Option<std::sync::mpsc::Sender<io::Error>>,
}

impl ChunkWriter {
    #[inline(never)]
    fn emit(&mut self, kind: [u8; 4]) {
        self.framed.clear();
        chunks::append(&mut self.framed, kind, &self.contents);
        self.contents.clear();
        if self.faults.is_some()
            && let Err(error) = write_at(&self.file, &self.framed, self.offset)
            && let Some(faults) = self.faults.take()
        {
            let _ = faults.send(error);
        }
        self.offset += self.framed.len() as u64;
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
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
