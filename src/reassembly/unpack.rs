//! From the bytes of a pixel format to samples.

use super::PixelFormat::{self, *};

/// Converts as many pixels as `samples` has room for, which is aligned as a block is. Two-byte
/// samples keep the byte order of the wire.
pub(super) fn convert(format: PixelFormat, wire: &[u8], samples: &mut [u8]) {
    match format {
        Bgr8 => to_rgb::<3>([2, 1, 0], wire, samples),
        Rgba8 => to_rgb::<4>([0, 1, 2], wire, samples),
        Bgra8 => to_rgb::<4>([2, 1, 0], wire, samples),
        _ if format.is_packed() => unpack(format, wire, bytemuck::cast_slice_mut(samples)),
        _ => samples.copy_from_slice(&wire[..samples.len()]),
    }
}

fn unpack(format: PixelFormat, wire: &[u8], samples: &mut [u16]) {
    #[cfg(target_arch = "x86_64")]
    let (wire, samples) = {
        let done = super::avx2::unpack(format, wire, samples);
        (&wire[format.bytes_for(done)..], &mut samples[done..])
    };
    match format {
        Mono10p => in_groups(wire, samples, |[a, b, c, d, e]| {
            [
                a | b << 8,
                b >> 2 | c << 6,
                c >> 4 | d << 4,
                d >> 6 | e << 2,
            ]
            .map(|v| v & 0x3FF)
        }),
        Mono12p => in_groups(wire, samples, |[a, b, c]| {
            [a | (b & 15) << 8, b >> 4 | c << 4]
        }),
        Mono10Packed => in_groups(wire, samples, |[a, b, c]| {
            [a << 2 | b & 3, c << 2 | b >> 4 & 3]
        }),
        _ => in_groups(wire, samples, |[a, b, c]| {
            [a << 4 | b & 15, c << 4 | b >> 4]
        }),
    }
}

#[inline(always)]
fn in_groups<const BYTES: usize, const PIXELS: usize>(
    wire: &[u8],
    samples: &mut [u16],
    group: impl Fn([u16; BYTES]) -> [u16; PIXELS],
) {
    let (whole, rest) = samples.as_chunks_mut::<PIXELS>();
    for (pixels, bytes) in whole.iter_mut().zip(wire.as_chunks::<BYTES>().0) {
        *pixels = group(bytes.map(u16::from));
    }
    if !rest.is_empty() {
        let bytes = &wire[whole.len() * BYTES..];
        let padded = std::array::from_fn(|i| bytes.get(i).map_or(0, |&byte| byte.into()));
        rest.copy_from_slice(&group(padded)[..rest.len()]);
    }
}

fn to_rgb<const STEP: usize>(order: [usize; 3], wire: &[u8], rgb: &mut [u8]) {
    #[cfg(target_arch = "x86_64")]
    let (wire, rgb) = {
        let done = super::avx2::to_rgb(STEP, order, wire, rgb);
        (&wire[done * STEP..], &mut rgb[done * 3..])
    };
    let pixels = rgb.as_chunks_mut::<3>().0.iter_mut();
    for (pixel, bytes) in pixels.zip(wire.as_chunks::<STEP>().0) {
        *pixel = order.map(|index| bytes[index]);
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
pub(super) fn swap_bytes(bytes: &mut [u8]) {
    for pair in bytes.as_chunks_mut::<2>().0 {
        *pair = u16::from_le_bytes(*pair).to_be_bytes();
    }
}

/// Every bit that is set in any sample.
#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
pub(super) fn bits_in_use(samples: &[u16]) -> u16 {
    samples.iter().fold(0, |bits, sample| bits | sample)
}
