//! From the pixel bytes of one line to its samples.

use super::{Wire, unpack};
use crate::stream::Format;
use crate::{Error, Result};

/// Unpacks a line, drops its dummy pixels and sorts its taps.
#[derive(Debug)]
pub(crate) struct LineDecoder {
    wire: Wire,
    format: Format,
    /// The unpacked line with its dummies, when it cannot go straight to its place.
    unpacked: Vec<u16>,
}

impl LineDecoder {
    pub(crate) fn new(wire: &Wire) -> Result<Self> {
        Ok(Self {
            format: wire.format()?,
            wire: wire.clone(),
            unpacked: Vec::new(),
        })
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    /// Whether the pixels are the line as it is, so that they need only be settled.
    pub(crate) fn only_copies(&self) -> bool {
        self.wire.pixel_format.is_plain() && self.keeps_order()
    }

    fn keeps_order(&self) -> bool {
        self.wire.taps.is_in_order() && self.wire.dummies == (0, 0)
    }

    /// Fills one line of a block. `pixels` may run on past the line, which lets the vector
    /// kernels finish it.
    pub(crate) fn decode(&mut self, pixels: &[u8], line: &mut [u8]) -> Result<()> {
        let pixel_format = self.wire.pixel_format;
        if self.keeps_order() {
            unpack::convert(pixel_format, pixels, line);
            return self.settle(line);
        }
        let pixel = self.format.channels() * self.format.bytes_per_sample();
        let samples = if pixel_format.is_plain() {
            pixels
        } else {
            let length = self.wire.wire_width() * pixel;
            self.unpacked.resize(length.div_ceil(2), 0);
            let unpacked = &mut bytemuck::cast_slice_mut(&mut self.unpacked)[..length];
            unpack::convert(pixel_format, pixels, unpacked);
            unpacked
        };
        let active = &samples[self.wire.dummies.0 * pixel..][..line.len()];
        self.wire.taps.sort(pixel, active, line);
        self.settle(line)
    }

    /// Settles the whole lines at the start of `bytes` up to the first that is wrong, and returns
    /// their number. The rest stays as it came.
    pub(super) fn settle_lines(&self, bytes: &mut [u8]) -> usize {
        let length = self.format.bytes_per_line();
        for (index, line) in bytes.chunks_exact_mut(length).enumerate() {
            if self.settle(line).is_err() {
                self.swap_if_foreign(line);
                return index;
            }
        }
        bytes.len() / length
    }

    fn swap_if_foreign(&self, line: &mut [u8]) {
        if self.wire.big_endian != cfg!(target_endian = "big") {
            unpack::swap_bytes(line);
        }
    }

    /// Gives two-byte samples this machine's byte order, and checks that they fit their depth.
    fn settle(&self, line: &mut [u8]) -> Result<()> {
        let pixel_format = self.wire.pixel_format;
        if self.format.bits() == 8 || pixel_format.is_packed() {
            return Ok(());
        }
        self.swap_if_foreign(line);
        let (samples, full_scale) = (bytemuck::cast_slice(line), self.format.full_scale());
        if full_scale == u16::MAX || unpack::bits_in_use(samples) <= full_scale {
            return Ok(());
        }
        let highest = samples.iter().max().unwrap_or(&0);
        Err(Error::input(format!(
            "a sample of {highest} is above the {full_scale} that {pixel_format} allows; check the \
             byte order, or take the samples as {}",
            super::PixelFormat::holding(self.format.channels(), 16)
        )))
    }
}
