//! AVX2 kernels. Each says how much it did, and leaves the rest to the portable code.

use super::PixelFormat;
use std::arch::x86_64::*;

/// Unpacks the start of a run of packed pixels, and returns how many are done: a multiple of 16.
pub(super) fn unpack(format: PixelFormat, wire: &[u8], samples: &mut [u16]) -> usize {
    if !is_x86_feature_detected!("avx2") {
        return 0;
    }
    // SAFETY: the processor has AVX2.
    unsafe { unpack_vectors(format, wire, samples) }
}

/// Turns the start of a run of BGR or four-byte pixels into RGB, and returns how many are done.
pub(super) fn to_rgb(step: usize, order: [usize; 3], wire: &[u8], rgb: &mut [u8]) -> usize {
    if !is_x86_feature_detected!("avx2") {
        return 0;
    }
    // SAFETY: the processor has AVX2.
    unsafe { to_rgb_vectors(step, order, wire, rgb) }
}

/// Deals the units of a line out to its zones, and returns whether it could.
pub(super) fn split_zones(zones: usize, unit: usize, wire: &[u8], line: &mut [u8]) -> bool {
    let kernel = match (zones, unit) {
        (2, 1) => split::<2, 1>,
        (4, 1) => split::<4, 1>,
        (8, 1) => split::<8, 1>,
        (2, 2) => split::<2, 2>,
        (4, 2) => split::<4, 2>,
        (8, 2) => split::<8, 2>,
        _ => return false,
    };
    let can = wire.len() >= 32 * zones && is_x86_feature_detected!("avx2");
    if can {
        // SAFETY: the processor has AVX2.
        unsafe { kernel(wire, line) };
    }
    can
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(bytes: &[u8]) -> __m128i {
    bytemuck::pod_read_unaligned(&bytes[..16])
}

/// The first 16 bytes in the low half, and the 16 from `apart` on in the high one. Shuffles do
/// not cross the halves, so each gets a run of its own.
#[inline]
#[target_feature(enable = "avx2")]
fn load_halves(bytes: &[u8], apart: usize) -> __m256i {
    _mm256_set_m128i(load(&bytes[apart..]), load(bytes))
}

#[inline]
#[target_feature(enable = "avx2")]
fn in_both_halves(words: [u16; 8]) -> __m256i {
    bytemuck::cast([words, words])
}

#[target_feature(enable = "avx2")]
fn unpack_vectors(format: PixelFormat, wire: &[u8], samples: &mut [u16]) -> usize {
    let bits = i32::from(format.bits());
    // Eight pixels take as many bytes as one takes bits.
    let half = format.pixel_bits();
    let vectors = (samples.len() / 16).min((wire.len() + half).saturating_sub(16) / (2 * half));
    let outputs = samples.as_chunks_mut::<16>().0[..vectors].iter_mut();
    let word = |low: usize, high: usize| (low | high << 8) as u16;
    if matches!(format, PixelFormat::Mono10p | PixelFormat::Mono12p) {
        // Fetch the two bytes that hold each sample, push it to the top, and drop what is below.
        let pick = in_both_halves(std::array::from_fn(|i| {
            word(i * half / 8, i * half / 8 + 1)
        }));
        let raise = in_both_halves(std::array::from_fn(|i| 1 << (16 - half - i * half % 8)));
        let lower = _mm_cvtsi32_si128(16 - bits);
        for (index, output) in outputs.enumerate() {
            let words = _mm256_shuffle_epi8(load_halves(&wire[index * 2 * half..], half), pick);
            *output = bytemuck::cast(_mm256_srl_epi16(_mm256_mullo_epi16(words, raise), lower));
        }
    } else {
        // Each word gets the shared middle byte below the sample's own.
        let pick = in_both_halves(std::array::from_fn(|i| {
            word(i / 2 * 3 + 1, i / 2 * 3 + i % 2 * 2)
        }));
        let raise = in_both_halves(std::array::from_fn(|i| [1 << 12, 1 << 8][i % 2]));
        let low_bits = _mm_cvtsi32_si128(bits - 8);
        let mask = _mm256_set1_epi16((1 << (bits - 8)) - 1);
        for (index, output) in outputs.enumerate() {
            let words = _mm256_shuffle_epi8(load_halves(&wire[index * 2 * half..], half), pick);
            let high = _mm256_sll_epi16(_mm256_srli_epi16::<8>(words), low_bits);
            let nibble = _mm256_srli_epi16::<12>(_mm256_mullo_epi16(words, raise));
            *output = bytemuck::cast(_mm256_or_si256(high, _mm256_and_si256(nibble, mask)));
        }
    }
    vectors * 16
}

#[target_feature(enable = "avx2")]
fn to_rgb_vectors(step: usize, order: [usize; 3], wire: &[u8], rgb: &mut [u8]) -> usize {
    let pick: [u8; 16] = std::array::from_fn(|i| (i / 3 * step + order[i % 3]) as u8);
    let pick = load(&pick);
    // Four pixels at a time. The four spare bytes of each store are overwritten by the next.
    let mut done = 0;
    while done * step + 16 <= wire.len() && done * 3 + 16 <= rgb.len() {
        let pixels = _mm_shuffle_epi8(load(&wire[done * step..]), pick);
        rgb[done * 3..][..16].copy_from_slice(bytemuck::bytes_of(&pixels));
        done += 4;
    }
    done
}

/// Parts even units from odd ones, once for 2 zones, twice for 4 and three times for 8.
#[target_feature(enable = "avx2")]
fn split<const ZONES: usize, const UNIT: usize>(wire: &[u8], line: &mut [u8]) {
    let zone = wire.len() / ZONES;
    let mut next = 0;
    while next < zone {
        // The last step overlaps the one before it, so that no tail is left.
        let at = next.min(zone - 32);
        let bytes = &wire[at * ZONES..][..32 * ZONES];
        let mut vectors = [_mm256_setzero_si256(); ZONES];
        for (index, vector) in vectors.iter_mut().enumerate() {
            *vector = load_halves(&bytes[16 * index..], 16 * ZONES);
        }
        for _ in 0..ZONES.ilog2() {
            let before = vectors;
            for pair in 0..ZONES / 2 {
                (vectors[pair], vectors[ZONES / 2 + pair]) =
                    even_and_odd::<UNIT>(before[2 * pair], before[2 * pair + 1]);
            }
        }
        for (index, vector) in vectors.iter().enumerate() {
            line[index * zone + at..][..32].copy_from_slice(bytemuck::bytes_of(vector));
        }
        next += 32;
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn even_and_odd<const UNIT: usize>(a: __m256i, b: __m256i) -> (__m256i, __m256i) {
    if UNIT == 1 {
        let low = _mm256_set1_epi16(0xFF);
        (
            _mm256_packus_epi16(_mm256_and_si256(a, low), _mm256_and_si256(b, low)),
            _mm256_packus_epi16(_mm256_srli_epi16::<8>(a), _mm256_srli_epi16::<8>(b)),
        )
    } else {
        let low = _mm256_set1_epi32(0xFFFF);
        (
            _mm256_packus_epi32(_mm256_and_si256(a, low), _mm256_and_si256(b, low)),
            _mm256_packus_epi32(_mm256_srli_epi32::<16>(a), _mm256_srli_epi32::<16>(b)),
        )
    }
}
