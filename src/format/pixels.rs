//! From the pixels that other programs store to grey or RGB of 8 to 16 bits.

use super::region::damaged;
use super::samples::{rescale, store};
use crate::Result;
use crate::stream::Format;

#[derive(Clone)]
pub(super) enum Colours {
    Grey,
    /// Grey with 0 for white.
    Negative,
    Rgb,
    Cmyk,
    /// 8-bit luma and chroma over the full range, as in JPEG.
    YCbCr,
    Palette(Palette),
}

#[derive(Clone)]
pub(super) struct Palette {
    entries: Vec<[u16; 3]>,
    channels: usize,
    bits: u8,
}

impl Palette {
    /// A palette of greys gives a grey image.
    pub(super) fn new(entries: Vec<[u16; 3]>, bits: u8) -> Self {
        let is_grey = entries.iter().all(|[r, g, b]| r == g && g == b);
        Self {
            entries,
            channels: if is_grey { 1 } else { 3 },
            bits,
        }
    }
}

/// How a pixel is stored.
#[derive(Clone)]
pub(super) struct Pixels {
    pub(super) colours: Colours,
    /// Alpha and other extra samples come last, and are dropped.
    pub(super) samples: usize,
    pub(super) bits: u32,
}

impl Pixels {
    /// The samples of a pixel that give its colour.
    pub(super) fn colour_samples(&self) -> usize {
        match self.colours {
            Colours::Grey | Colours::Negative | Colours::Palette(_) => 1,
            Colours::Rgb | Colours::YCbCr => 3,
            Colours::Cmyk => 4,
        }
    }

    /// Depths below 8 and above 16 bits are scaled to those.
    pub(super) fn format(&self, width: u64) -> Result<Format> {
        let (channels, bits) = match &self.colours {
            Colours::Palette(palette) => (palette.channels, palette.bits),
            _ => (self.colour_samples().min(3), self.bits.clamp(8, 16) as u8),
        };
        Format::new(width.try_into().unwrap_or(usize::MAX), channels, bits)
    }

    /// Whether a stored row is a line already, apart from its byte order.
    pub(super) fn is_direct(&self) -> bool {
        matches!(self.colours, Colours::Grey | Colours::Rgb)
            && self.samples == self.colour_samples()
            && matches!(self.bits, 8 | 16)
    }

    pub(super) fn row_bytes(&self, width: usize) -> usize {
        (width * self.samples * self.bits as usize).div_ceil(8)
    }

    /// Fills the first line in `line` from the samples of one stored row.
    pub(super) fn convert(&self, stored: &[u32], line: &mut [u8]) -> Result<()> {
        let bits = self.bits.clamp(8, 16) as u8;
        let (top, full) = (u32::MAX >> (32 - self.bits), u16::MAX >> (16 - bits));
        let level = |sample: u32| match top == u32::from(full) {
            true => sample as u16,
            false => rescale(sample, top, full),
        };
        let pixels = stored.chunks_exact(self.samples);
        match &self.colours {
            Colours::Grey => store(line, bits, pixels.map(|p| level(p[0]))),
            Colours::Negative => store(line, bits, pixels.map(|p| full - level(p[0]))),
            Colours::Rgb => {
                let rgb = |p: &[u32]| [p[0], p[1], p[2]].map(level);
                store(line, bits, pixels.flat_map(rgb));
            }
            Colours::Cmyk => {
                let rgb = |p: &[u32]| {
                    let paper = full - level(p[3]);
                    let light = |ink| rescale((full - level(ink)).into(), full.into(), paper);
                    [p[0], p[1], p[2]].map(light)
                };
                store(line, bits, pixels.flat_map(rgb));
            }
            Colours::YCbCr => store(line, bits, pixels.flat_map(from_luma_and_chroma)),
            Colours::Palette(palette) => {
                let count = palette.entries.len();
                if let Some(p) = pixels.clone().find(|p| p[0] as usize >= count) {
                    return Err(damaged(format_args!("it uses colour {} of {count}", p[0])));
                }
                let colour = |p: &[u32]| &palette.entries[p[0] as usize][..palette.channels];
                store(line, palette.bits, pixels.flat_map(colour).copied());
            }
        }
        Ok(())
    }
}

fn from_luma_and_chroma(pixel: &[u32]) -> [u16; 3] {
    let (y, cb, cr) = (
        pixel[0] as f32,
        pixel[1] as f32 - 128.0,
        pixel[2] as f32 - 128.0,
    );
    [1.402 * cr, -0.344_136 * cb - 0.714_136 * cr, 1.772 * cb]
        .map(|difference| (y + difference + 0.5).clamp(0.0, 255.0) as u16)
}
