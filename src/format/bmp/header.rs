//! Every version of the bitmap header.

use super::{FILE_HEADER_BYTES, INFO_HEADER_BYTES};
use crate::format::pixels::{Colours, Palette, Pixels};
use crate::format::region::{Region, damaged, truncated};
use crate::stream::Format;
use crate::{Error, Result};

const CORE_HEADER_BYTES: usize = 12;
/// Where the colour masks are, in the header or right after it.
const MASKS_AT: usize = FILE_HEADER_BYTES + INFO_HEADER_BYTES;

pub(super) struct Header {
    pub(super) format: Format,
    pub(super) height: u64,
    pub(super) is_top_down: bool,
    pub(super) bits_per_pixel: u32,
    pub(super) has_runs: bool,
    /// The bits of red, green and blue in a pixel, where there is no palette.
    pub(super) masks: [u32; 3],
    pub(super) pixels: Pixels,
    pub(super) data: Region,
}

impl Header {
    pub(super) fn read(file: &Region) -> Result<Self> {
        let head = file.excerpt(0, MASKS_AT + 12)?;
        let field = |at: usize, length: usize| {
            let bytes = head.get(at..at + length).ok_or_else(truncated)?;
            Ok::<_, Error>(
                bytes
                    .iter()
                    .rev()
                    .fold(0, |sum, &byte| sum << 8 | u32::from(byte)),
            )
        };
        let (data_at, size) = (field(10, 4)?, field(14, 4)? as usize);
        let (width, height, bits, compression, colours) = match size {
            CORE_HEADER_BYTES => (field(18, 2)?, field(20, 2)?, field(24, 2)?, 0, 0),
            INFO_HEADER_BYTES..=124 => (
                field(18, 4)?,
                field(22, 4)?,
                field(28, 2)?,
                field(30, 4)?,
                field(46, 4)?,
            ),
            _ => return Err(damaged(format_args!("a BMP header of {size} bytes"))),
        };
        let masks = match (compression, bits) {
            (0, 1 | 2 | 4 | 8 | 24 | 32) | (1, 8) | (2, 4) => [0xFF_0000, 0xFF00, 0xFF],
            (0, 16) => [0x7C00, 0x3E0, 0x1F],
            (3 | 6, 16 | 24 | 32) => [
                field(MASKS_AT, 4)?,
                field(MASKS_AT + 4, 4)?,
                field(MASKS_AT + 8, 4)?,
            ],
            _ => {
                return Err(Error::input(format!(
                    "BMP of {bits} bits a pixel with compression {compression} is not read; save \
                     it uncompressed"
                )));
            }
        };
        let is_one_field =
            |mask: u32| mask.leading_zeros() + mask.count_ones() + mask.trailing_zeros() == 32;
        if !masks
            .iter()
            .all(|&mask| is_one_field(mask) && mask.count_ones() <= 16)
        {
            return Err(damaged("its colour masks are not fields of 1 to 16 bits"));
        }
        let pixels = if bits <= 8 {
            let entry = if size == CORE_HEADER_BYTES { 3 } else { 4 };
            let count = if (1..1 << bits).contains(&colours) {
                colours
            } else {
                1 << bits
            };
            let at = FILE_HEADER_BYTES + size;
            let length = (count as usize * entry).min((data_at as usize).saturating_sub(at));
            let table = file.excerpt(at as u64, length)?;
            let entries = table
                .chunks_exact(entry)
                .map(|bgr| [bgr[2], bgr[1], bgr[0]].map(u16::from));
            Pixels {
                colours: Colours::Palette(Palette::new(entries.collect(), 8)),
                samples: 1,
                bits,
            }
        } else {
            Pixels {
                colours: Colours::Rgb,
                samples: 3,
                bits: masks
                    .iter()
                    .fold(8, |widest, mask| mask.count_ones().max(widest)),
            }
        };
        Ok(Self {
            format: pixels.format(width.into())?,
            height: (height as i32).unsigned_abs().into(),
            is_top_down: (height as i32) < 0,
            bits_per_pixel: bits,
            has_runs: matches!(compression, 1 | 2),
            masks,
            pixels,
            data: file.from(data_at.into()),
        })
    }
}
