//! From a grabber's or a camera's numbered buffers to lines and gaps.

use super::{Labels, Outlet};
use crate::reassembly::{LineDecoder, PixelFormat, Step, Wire, step};
use crate::stream::{Block, Format, Gap, Numbering, ScanInfo};
use crate::{Error, Result};

/// One buffer, as the device describes it.
pub(super) struct Buffer<'a> {
    pub(super) id: Option<u64>,
    /// Buffers that the grabber could not store just before this one.
    pub(super) underruns: u64,
    /// The rows that it has room for, or 0 if unknown.
    pub(super) height: usize,
    /// `None` if it is damaged.
    pub(super) picture: Option<Picture<'a>>,
}

pub(super) struct Picture<'a> {
    /// From the first pixel to the last byte that was filled.
    pub(super) bytes: &'a [u8],
    pub(super) width: usize,
    /// The most rows that are valid.
    pub(super) rows: usize,
    pub(super) pixel_format: u64,
    /// Bytes after each row.
    pub(super) padding: usize,
    pub(super) big_endian: bool,
}

pub(super) struct Buffers<'a> {
    outlet: &'a mut Outlet,
    labels: &'a Labels,
    /// The format that the user set, which a device may accept and ignore.
    asked_format: Option<PixelFormat>,
    lines: Option<Lines>,
    numbering: Numbering,
    last_id: Option<u64>,
    height: usize,
    /// Whether buffers have differed in height, so that a lost one's lines can only be guessed.
    varies: bool,
    /// Buffers that ids have shown missing, and that no underrun has explained.
    unexplained: u64,
    /// Buffers without a line since the last that had one.
    useless: u64,
}

struct Lines {
    wire: Wire,
    decoder: LineDecoder,
    block: Block,
    /// A row that did not start on a byte, moved so that it does.
    shifted: Vec<u8>,
}

impl<'a> Buffers<'a> {
    pub(super) fn new(
        outlet: &'a mut Outlet,
        labels: &'a Labels,
        asked_format: Option<PixelFormat>,
    ) -> Self {
        outlet.start_clock();
        Self {
            outlet,
            labels,
            asked_format,
            lines: None,
            numbering: Numbering::default(),
            last_id: None,
            height: 0,
            varies: false,
            unexplained: 0,
            useless: 0,
        }
    }

    pub(super) fn is_wanted(&self) -> bool {
        self.outlet.is_wanted()
    }

    pub(super) fn take(&mut self, buffer: Buffer) -> Result<()> {
        if buffer.height > 0 {
            self.varies |= self.height > 0 && self.height != buffer.height;
            self.height = buffer.height;
        }
        self.count_missing(&buffer);
        let rows = match buffer.picture {
            Some(picture) if picture.rows == 0 || picture.bytes.is_empty() => 0,
            Some(picture) => self.send(&picture)?,
            None => {
                self.outlet.losses.damaged_lines += self.lose(1);
                0
            }
        };
        self.varies |= rows > 0 && rows < self.height;
        self.useless = if rows == 0 { self.useless + 1 } else { 0 };
        self.outlet.explain_silence(match self.useless {
            0 => "no buffer came; check the trigger and the cable".to_owned(),
            count => format!("{count} buffers came, but each was empty or damaged"),
        });
        // Passed on at once, as no line may follow.
        if self.numbering.has_gap() {
            // Until a buffer has been whole the format is unknown, and a block of no lines needs none.
            let mut gap = Block::new(match &self.lines {
                Some(lines) => lines.decoder.format(),
                None => Format::new(1, 1, 8)?,
            });
            self.numbering.stamp(&mut gap);
            self.outlet.send(&mut gap);
        }
        Ok(())
    }

    /// Some grabbers leave out ids, some count underruns, and some do both for the same loss.
    fn count_missing(&mut self, buffer: &Buffer) {
        let before = std::mem::replace(&mut self.last_id, buffer.id);
        // Ids that stand still are a producer's way of having none.
        if let Some((before, now)) = before.zip(buffer.id).filter(|(before, now)| before != now) {
            self.outlet.counts_lines();
            match id_step(before, now) {
                Step::Skipped(missing) => {
                    let lines = self.lose(missing);
                    let by_underrun =
                        lines.min(buffer.underruns.saturating_mul(self.height as u64));
                    self.outlet.losses.underrun_lines += by_underrun;
                    self.outlet.losses.missing_lines += lines - by_underrun;
                    self.unexplained += missing;
                }
                Step::Restarted => {
                    self.numbering.lose(Gap::RESYNC);
                    self.outlet.losses.counter_restarts += 1;
                }
            }
        }
        let counted = buffer.underruns.min(self.unexplained);
        self.unexplained -= counted;
        self.outlet.losses.underrun_lines += self.lose(buffer.underruns - counted);
    }

    /// Marks the gap of so many buffers, and returns its lines.
    fn lose(&mut self, buffers: u64) -> u64 {
        let lines = buffers.saturating_mul(self.height as u64);
        self.numbering.lose(Gap::lost(lines));
        if buffers > 0 && (self.varies || lines == 0) {
            self.numbering.lose(Gap::RESYNC);
        }
        lines
    }

    fn send(&mut self, picture: &Picture) -> Result<usize> {
        let wire = wire_of(picture)?;
        let lines = match self.lines.take() {
            Some(lines) => lines,
            None => self.first_lines(wire.clone())?,
        };
        let lines = self.lines.insert(lines);
        if lines.wire != wire {
            return Err(Error::device(format!(
                "the picture changed from {} {} pixels to {} {} in mid-capture",
                lines.wire.width, lines.wire.pixel_format, wire.width, wire.pixel_format
            )));
        }
        // Rows without padding run on, so a packed one may start within a byte.
        let row_bits = wire.width * wire.pixel_format.pixel_bits();
        let pitch = match picture.padding {
            0 => row_bits,
            padding => row_bits
                .next_multiple_of(8)
                .saturating_add(padding.saturating_mul(8)),
        };
        let spare_bits = (picture.bytes.len() * 8).checked_sub(row_bits);
        let rows = spare_bits
            .map_or(0, |bits| bits / pitch + 1)
            .min(picture.rows);
        let format = lines.decoder.format();
        for first in (0..rows).step_by(format.block_lines()) {
            lines
                .block
                .reshape(format, format.block_lines().min(rows - first));
            let outputs = lines
                .block
                .bytes_mut()
                .chunks_exact_mut(format.bytes_per_line());
            for (row, line) in (first..).zip(outputs) {
                let start = row * pitch;
                let mut pixels = &picture.bytes[start / 8..];
                if !start.is_multiple_of(8) {
                    shift_row(pixels, start % 8, row_bits.div_ceil(8), &mut lines.shifted);
                    pixels = &lines.shifted;
                }
                lines.decoder.decode(pixels, line)?;
            }
            self.numbering.stamp(&mut lines.block);
            self.outlet.send(&mut lines.block);
        }
        Ok(rows)
    }

    fn first_lines(&mut self, wire: Wire) -> Result<Lines> {
        let decoder = LineDecoder::new(&wire)?;
        self.outlet
            .describe(ScanInfo::new(decoder.format()), self.labels)?;
        let sent = wire.pixel_format;
        if let Some(asked) = self.asked_format.filter(|&asked| asked != sent) {
            self.outlet.warn(format!(
                "the device took PixelFormat={asked}, but sends {sent}"
            ));
        }
        Ok(Lines {
            block: Block::new(decoder.format()),
            wire,
            decoder,
            shifted: Vec::new(),
        })
    }
}

fn wire_of(picture: &Picture) -> Result<Wire> {
    let Some(format) = PixelFormat::from_code(picture.pixel_format) else {
        let name = viva_genicam::pfnc::PixelFormat::from_code(picture.pixel_format as u32);
        let known: Vec<&str> = PixelFormat::all().map(PixelFormat::name).collect();
        return Err(Error::input(format!(
            "the device sends {name}, which lscap cannot read; --set PixelFormat= one of {}",
            known.join(" ")
        )));
    };
    let is_paired = matches!(
        format,
        PixelFormat::Mono10Packed | PixelFormat::Mono12Packed
    );
    if is_paired && picture.padding == 0 && picture.width % 2 == 1 {
        return Err(Error::input(format!(
            "{format} needs an even width; --set Width= one"
        )));
    }
    let wire = Wire::new(picture.width, format);
    Ok(if picture.big_endian && !format.is_packed() {
        wire.big_endian()
    } else {
        wire
    })
}

fn shift_row(bytes: &[u8], bits: usize, length: usize, shifted: &mut Vec<u8>) {
    let byte = |index: usize| bytes.get(index).copied().unwrap_or(0);
    shifted.clear();
    shifted.extend((0..length).map(|index| byte(index) >> bits | byte(index + 1) << (8 - bits)));
}

/// Ids have 64 bits, but many are a device's 16 or 32, and GigE Vision's 16 leave out zero.
fn id_step(before: u64, now: u64) -> Step {
    const LONGEST_JUMP: u64 = 1 << 32;
    match (before, now) {
        _ if now > before && now - before < LONGEST_JUMP => Step::Skipped(now - before - 1),
        (0xC000..=0xFFFF, 0) => step(before, now, 1 << 16),
        (0xC000..=0xFFFF, ..0x4000) => step(before, now, 0xFFFF),
        (0xFFFF_0000..=0xFFFF_FFFF, ..0x4000) => step(before, now, 1 << 32),
        _ => Step::Restarted,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_wrap_with_or_without_zero() {
        assert_eq!(id_step(65535, 1), Step::Skipped(0));
        assert_eq!(id_step(65535, 0), Step::Skipped(0));
        assert_eq!(id_step(65535, 65536), Step::Skipped(0));
        assert_eq!(id_step(65534, 2), Step::Skipped(2));
        assert_eq!(id_step(0xFFFF_FFFF, 0), Step::Skipped(0));
        assert_eq!(id_step(900, 1), Step::Restarted);
    }
}
