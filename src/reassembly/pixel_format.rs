//! How pixels are laid out in bytes.

use crate::suggest::did_you_mean;
use crate::{Error, Result};
use std::{fmt, str::FromStr};

/// A pixel format, by its GenICam name.
///
/// Samples of more than 8 bits that are not packed take two bytes, and use the low bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Grey, a byte a pixel.
    Mono8,
    /// 10-bit grey in two bytes.
    Mono10,
    /// 12-bit grey in two bytes.
    Mono12,
    /// 14-bit grey in two bytes.
    Mono14,
    /// 16-bit grey.
    Mono16,
    /// Four 10-bit pixels in five bytes, lowest bit first.
    Mono10p,
    /// Two 12-bit pixels in three bytes, lowest bit first.
    Mono12p,
    /// Two 10-bit pixels in three bytes, with the low bits of both in the middle one.
    Mono10Packed,
    /// Two 12-bit pixels in three bytes, with the low bits of both in the middle one.
    Mono12Packed,
    /// Red, green and blue, a byte each.
    Rgb8,
    /// Blue, green and red, a byte each.
    Bgr8,
    /// Red, green, blue and a byte that is dropped.
    Rgba8,
    /// Blue, green, red and a byte that is dropped.
    Bgra8,
    /// 10-bit red, green and blue in two bytes each.
    Rgb10,
    /// 12-bit red, green and blue in two bytes each.
    Rgb12,
    /// 16-bit red, green and blue.
    Rgb16,
}

use PixelFormat::*;

/// Name, GenICam's number and bits in a sample. The number's third byte is the bits in a pixel.
const TABLE: [(PixelFormat, &str, u32, u8); 16] = [
    (Mono8, "Mono8", 0x0108_0001, 8),
    (Mono10, "Mono10", 0x0110_0003, 10),
    (Mono12, "Mono12", 0x0110_0005, 12),
    (Mono14, "Mono14", 0x0110_0025, 14),
    (Mono16, "Mono16", 0x0110_0007, 16),
    (Mono10p, "Mono10p", 0x010A_0046, 10),
    (Mono12p, "Mono12p", 0x010C_0047, 12),
    (Mono10Packed, "Mono10Packed", 0x010C_0004, 10),
    (Mono12Packed, "Mono12Packed", 0x010C_0006, 12),
    (Rgb8, "RGB8", 0x0218_0014, 8),
    (Bgr8, "BGR8", 0x0218_0015, 8),
    (Rgba8, "RGBa8", 0x0220_0016, 8),
    (Bgra8, "BGRa8", 0x0220_0017, 8),
    (Rgb10, "RGB10", 0x0230_0018, 10),
    (Rgb12, "RGB12", 0x0230_001A, 12),
    (Rgb16, "RGB16", 0x0230_0033, 16),
];

impl PixelFormat {
    /// Bits in use in each sample.
    pub fn bits(self) -> u8 {
        TABLE[self as usize].3
    }

    /// Samples in a reassembled pixel: 1 for grey, 3 for RGB.
    pub fn channels(self) -> usize {
        if self.code() >> 24 == 2 { 3 } else { 1 }
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    pub(crate) fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// The format that a device means by a number.
    pub(crate) fn from_code(code: u64) -> Option<Self> {
        Self::all().find(|format| u64::from(format.code()) == code)
    }

    /// The narrowest format that holds such samples as they are.
    pub(crate) fn holding(channels: usize, bits: u8) -> Self {
        Self::all()
            .find(|format| format.channels() == channels && format.bits() >= bits)
            .unwrap_or(Mono16)
    }

    /// Bits that a pixel takes on the wire.
    pub(crate) fn pixel_bits(self) -> usize {
        (self.code() >> 16 & 0xFF) as usize
    }

    /// Bytes that a run of pixels takes on the wire.
    pub(crate) fn bytes_for(self, pixels: usize) -> usize {
        (pixels * self.pixel_bits()).div_ceil(8)
    }

    /// Whether the wire holds the samples just as a block does, but for their byte order.
    pub(crate) fn is_plain(self) -> bool {
        !self.is_packed() && !matches!(self, Bgr8 | Rgba8 | Bgra8)
    }

    pub(crate) fn is_packed(self) -> bool {
        !self.pixel_bits().is_multiple_of(8)
    }

    fn code(self) -> u32 {
        TABLE[self as usize].2
    }
}

impl FromStr for PixelFormat {
    type Err = Error;

    /// Takes a GenICam name in any case, and the older colour names such as `RGB8Packed`.
    fn from_str(text: &str) -> Result<Self> {
        let typed = text.trim().to_ascii_lowercase();
        let older = typed.strip_suffix("packed");
        Self::all()
            .find(|format| {
                let is = |name: &str| name.eq_ignore_ascii_case(format.name());
                is(&typed) || format.channels() == 3 && older.is_some_and(is)
            })
            .ok_or_else(|| {
                let names: Vec<&str> = Self::all().map(Self::name).collect();
                Error::input(format!(
                    "`{text}` is none of the pixel formats {}{}",
                    names.join(" "),
                    did_you_mean(text, &names)
                ))
            })
    }
}

impl fmt::Display for PixelFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_back_in_any_case() {
        for format in PixelFormat::all() {
            assert_eq!(format.name().to_uppercase().parse(), Ok(format));
        }
        assert_eq!("RGB8Packed".parse(), Ok(Rgb8));
        let error = "Mono12pp".parse::<PixelFormat>().unwrap_err();
        assert!(error.to_string().contains("did you mean Mono12p"));
    }

    #[test]
    fn numbers_agree_with_another_genicam_library() {
        use viva_genicam::pfnc::PixelFormat as Theirs;
        for format in [Mono8, Mono10, Mono12, Mono14, Mono16, Mono10p, Mono12p] {
            assert_eq!(Theirs::from_code(format.code()).to_string(), format.name());
        }
    }
}
