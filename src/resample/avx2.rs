//! The kernels of `mix` for AVX2. Each returns `false`, having done nothing, when the processor
//! lacks it or the line is shorter than one group.
//!
//! Samples stay interleaved. Three vectors hold a whole number of pixels, so each of the three
//! has its own masks and weights, and no shuffle is needed.

use super::mix::weight_bits;
use crate::stream::Sample;
use bytemuck::{cast, cast_slice, cast_slice_mut};
use std::arch::x86_64::*;
use std::array::from_fn;

const GROUP: usize = 96;

/// For each vector of a group, and each colour: all ones in that colour's bytes.
const fn colour_masks(sample_bytes: usize) -> [[[u8; 32]; 3]; 3] {
    let mut masks = [[[0; 32]; 3]; 3];
    let mut byte = 0;
    while byte < GROUP {
        masks[byte / 32][byte / sample_bytes % 3][byte % 32] = 0xff;
        byte += 1;
    }
    masks
}

fn usable<T>(out: &[T]) -> bool {
    size_of_val(out) >= GROUP && is_x86_feature_detected!("avx2")
}

pub(super) fn interleave<T: Sample>(lines: [&[T]; 3], out: &mut [T]) -> bool {
    // SAFETY: `usable` has found AVX2.
    usable(out) && unsafe { interleave_groups::<T>(lines.map(cast_slice), cast_slice_mut(out)) }
}

pub(super) fn shift<T: Sample>(
    lines: [[&[T]; 4]; 2],
    weights: [[i16; 4]; 2],
    green: &[T],
    full_scale: u16,
    out: &mut [T],
) -> bool {
    let lines = from_fn(|index| {
        cast_slice(if index < 8 {
            lines[index / 4][index % 4]
        } else {
            green
        })
    });
    // SAFETY: `usable` has found AVX2.
    usable(out) && unsafe { shift_groups::<T>(lines, weights, full_scale, cast_slice_mut(out)) }
}

/// Fills `out` a vector at a time from the same place in each line. `make` is also told which of
/// a group's three vectors it makes. The last group overlaps the one before it.
#[target_feature(enable = "avx2")]
#[inline]
fn for_each_vector<const N: usize>(
    lines: [&[u8]; N],
    out: &mut [u8],
    make: impl Fn(usize, [__m256i; N]) -> __m256i,
) {
    assert!(out.len() >= GROUP && lines.iter().all(|line| line.len() >= out.len()));
    let last = out.len() - GROUP;
    let mut start = 0;
    while start < out.len() {
        for vector in 0..3 {
            let at = start.min(last) + 32 * vector;
            let mut inputs = [_mm256_setzero_si256(); N];
            // SAFETY: `at + 32 <= out.len()`, and no line is shorter than `out`. Checked loads
            // from nine lines would cost more than the arithmetic.
            unsafe {
                for (input, line) in inputs.iter_mut().zip(&lines) {
                    *input = _mm256_loadu_si256(line.as_ptr().add(at).cast());
                }
                _mm256_storeu_si256(out.as_mut_ptr().add(at).cast(), make(vector, inputs));
            }
        }
        start += GROUP;
    }
}

#[target_feature(enable = "avx2")]
fn interleave_groups<T>(lines: [&[u8]; 3], out: &mut [u8]) -> bool {
    let masks: [[__m256i; 3]; 3] = cast(const { colour_masks(size_of::<T>()) });
    for_each_vector(lines, out, |vector, [red, green, blue]| {
        _mm256_blendv_epi8(
            _mm256_blendv_epi8(red, green, masks[vector][1]),
            blue,
            masks[vector][2],
        )
    });
    true
}

/// `lines` are red's four, blue's four and green.
#[target_feature(enable = "avx2")]
fn shift_groups<T>(
    lines: [&[u8]; 9],
    [red, blue]: [[i16; 4]; 2],
    full_scale: u16,
    out: &mut [u8],
) -> bool {
    let masks: [[__m256i; 3]; 3] = cast(const { colour_masks(size_of::<T>()) });
    let green = [0, 1 << weight_bits::<T>(), 0, 0];
    // Green rides along as a colour whose weights copy the second line.
    let taps = |vector: usize, inputs: [__m256i; 9]| {
        let tap = |tap: usize| _mm256_blendv_epi8(inputs[tap], inputs[4 + tap], masks[vector][2]);
        [
            tap(0),
            _mm256_blendv_epi8(tap(1), inputs[8], masks[vector][1]),
            tap(2),
            tap(3),
        ]
    };
    // For each vector of a group, the weights in the order in which `pair_up` leaves the samples.
    let spread = |part: fn(i16) -> i16| {
        masks.map(|[_, is_green, is_blue]| {
            let splat = |weight: i16| match size_of::<T>() {
                1 => _mm256_set1_epi8(part(weight) as i8),
                _ => _mm256_set1_epi16(part(weight)),
            };
            pair_up::<T>(from_fn(|tap| {
                let red_or_green = _mm256_blendv_epi8(splat(red[tap]), splat(green[tap]), is_green);
                _mm256_blendv_epi8(red_or_green, splat(blue[tap]), is_blue)
            }))
        })
    };
    if size_of::<T>() == 1 {
        // A byte holds too few bits of a weight, so each is applied as 64 × coarse + fine.
        let coarse = spread(|weight| (weight + 32) >> 6);
        let fine = spread(|weight| ((weight + 32) & 63) - 32);
        for_each_vector(lines, out, |vector, inputs| {
            let samples = pair_up::<T>(taps(vector, inputs));
            let half = |half: usize| {
                let sum = |weights: &[[__m256i; 2]; 2]| {
                    let product = |pair: usize| {
                        _mm256_maddubs_epi16(samples[half][pair], weights[half][pair])
                    };
                    _mm256_add_epi16(product(0), product(1))
                };
                let sixty_fourths = _mm256_add_epi16(
                    sum(&coarse[vector]),
                    _mm256_srai_epi16::<6>(sum(&fine[vector])),
                );
                _mm256_mulhrs_epi16(sixty_fourths, _mm256_set1_epi16(1 << 9))
            };
            _mm256_packus_epi16(half(0), half(1))
        });
    } else {
        let weights = spread(|weight| weight);
        // The multiplier is signed, so samples are moved down by half the range and back.
        let flip = |words| _mm256_xor_si256(words, _mm256_set1_epi16(i16::MIN));
        for_each_vector(lines, out, |vector, inputs| {
            let [a, b, c, d] = taps(vector, inputs);
            let samples = pair_up::<T>([flip(a), flip(b), flip(c), flip(d)]);
            let half = |half: usize| {
                let product = |pair: usize| {
                    _mm256_madd_epi16(samples[half][pair], weights[vector][half][pair])
                };
                let sum = _mm256_add_epi32(product(0), product(1));
                _mm256_srai_epi32::<14>(_mm256_add_epi32(sum, _mm256_set1_epi32(1 << 13)))
            };
            _mm256_min_epu16(
                flip(_mm256_packs_epi32(half(0), half(1))),
                _mm256_set1_epi16(full_scale as i16),
            )
        });
    }
    true
}

/// Sets taps 0 and 1, and taps 2 and 3, side by side for a multiply-add: the low halves of the
/// vectors, then the high ones.
#[target_feature(enable = "avx2")]
#[inline]
fn pair_up<T>([a, b, c, d]: [__m256i; 4]) -> [[__m256i; 2]; 2] {
    if size_of::<T>() == 1 {
        [
            [_mm256_unpacklo_epi8(a, b), _mm256_unpacklo_epi8(c, d)],
            [_mm256_unpackhi_epi8(a, b), _mm256_unpackhi_epi8(c, d)],
        ]
    } else {
        [
            [_mm256_unpacklo_epi16(a, b), _mm256_unpacklo_epi16(c, d)],
            [_mm256_unpackhi_epi16(a, b), _mm256_unpackhi_epi16(c, d)],
        ]
    }
}
