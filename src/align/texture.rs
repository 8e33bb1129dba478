//! Reduces lines to the detail that tells of a delay.
//!
//! A line is cut into patches, each of 16 columns of a few pixels. Detail is the second difference
//! along the web, which is blind to shading, pixel gains and broad colour. Flicker changes all
//! colours at once and would look like no delay, so each patch loses its mean, and each line
//! whatever is in proportion to its own profile.

use super::lanes::{LANES, Lanes};
use crate::stream::{Format, Sample};
use multiversion::multiversion;
use std::collections::VecDeque;
use std::ops::Range;

pub(super) const COLUMNS: usize = 16;

/// Wider lines are sampled, so that the cost of a line has a ceiling.
const MAX_TILES: usize = 5;

/// Detail at a line draws on lines this far to each side.
pub(super) const MARGIN: usize = 2;

/// Eight patches, one in each lane.
pub(super) type Tile = [Lanes; COLUMNS];

/// A bit for each column of each patch.
pub(super) type Bits = [u64; 2 * MAX_TILES];

#[derive(Default)]
pub(super) struct Detail {
    /// Red's tiles, green's and blue's.
    pub(super) tiles: [Vec<Tile>; 3],
    pub(super) negative: [Bits; 3],
    /// Where green's detail is well above the line's average, so that noise drowns no lone edge.
    pub(super) strong: Bits,
}

/// The detail of the recent lines, which count from the last [`restart`](Self::restart).
pub(super) struct Texture {
    /// The first pixel of each patch.
    starts: Vec<usize>,
    pixels_per_column: usize,
    /// Brings any depth to the scale of 8 bits.
    scale: f32,
    /// The columns of the last five lines, oldest first.
    recent: [[Vec<Tile>; 3]; 2 * MARGIN + 1],
    pushed: usize,
    details: VecDeque<Detail>,
    spare: Vec<Detail>,
}

impl Texture {
    pub(super) fn new(format: Format) -> Self {
        let width = format.width();
        // Texture is correlated over a few pixels and noise is not, so adding pixels loses nothing.
        let pixels_per_column = match width {
            ..256 => 1,
            256..2048 => 2,
            _ => 4,
        };
        let patch = COLUMNS * pixels_per_column;
        let patches = (width / patch).clamp(1, MAX_TILES * LANES);
        let start = |index| index * width.saturating_sub(patch) / (patches - 1).max(1);
        let tiles = vec![Tile::default(); patches.div_ceil(LANES)];
        Self {
            starts: (0..patches).map(start).collect(),
            pixels_per_column,
            scale: 255.0 / f32::from(format.full_scale()),
            recent: std::array::from_fn(|_| [(); 3].map(|()| tiles.clone())),
            pushed: 0,
            details: VecDeque::new(),
            spare: Vec::new(),
        }
    }

    pub(super) fn push<T: Sample>(&mut self, line: &[T]) {
        self.recent.rotate_left(1);
        let newest = &mut self.recent[2 * MARGIN];
        match self.pixels_per_column {
            1 => gather::<T, 1>(line, &self.starts, newest),
            2 => gather::<T, 2>(line, &self.starts, newest),
            _ => gather::<T, 4>(line, &self.starts, newest),
        }
        self.pushed += 1;
        if self.pushed > 2 * MARGIN {
            let mut detail = self.spare.pop().unwrap_or_default();
            // Each pixel of four lines may be half a count out.
            let rounding = 2.0 * self.pixels_per_column as f32;
            describe(
                &self.recent,
                self.scale,
                rounding,
                self.starts.len(),
                &mut detail,
            );
            self.details.push_back(detail);
        }
    }

    /// How many lines were pushed.
    pub(super) fn pushed(&self) -> usize {
        self.pushed
    }

    /// The lines whose detail is held.
    pub(super) fn lines(&self) -> Range<usize> {
        let end = self.pushed.saturating_sub(MARGIN);
        end - self.details.len()..end
    }

    pub(super) fn detail(&self, line: usize) -> &Detail {
        &self.details[line - self.lines().start]
    }

    pub(super) fn patches(&self) -> usize {
        self.starts.len()
    }

    /// How many words of each [`Bits`] are in use.
    pub(super) fn words(&self) -> usize {
        2 * self.starts.len().div_ceil(LANES)
    }

    pub(super) fn release_before(&mut self, line: usize) {
        let count = line
            .saturating_sub(self.lines().start)
            .min(self.details.len());
        self.spare.extend(self.details.drain(..count));
    }

    /// Forgets all lines, at a gap.
    pub(super) fn restart(&mut self) {
        self.release_before(usize::MAX);
        self.pushed = 0;
    }
}

/// Adds up the pixels of each column. Lanes without a patch stay zero.
fn gather<T: Sample, const PIXELS: usize>(
    line: &[T],
    starts: &[usize],
    tiles: &mut [Vec<Tile>; 3],
) {
    let pixels = line.as_chunks::<3>().0;
    let [red, green, blue] = tiles;
    for (patch, &start) in starts.iter().enumerate() {
        let (tile, lane) = (patch / LANES, patch % LANES);
        let mut tiles = [&mut red[tile], &mut green[tile], &mut blue[tile]];
        let columns = pixels[start..].as_chunks::<PIXELS>().0;
        for index in 0..COLUMNS {
            // A line narrower than a patch repeats.
            let column = &columns[if columns.len() < COLUMNS {
                index % columns.len()
            } else {
                index
            }];
            for (channel, tile) in tiles.iter_mut().enumerate() {
                let sum: i32 = column
                    .iter()
                    .map(|pixel| i32::from(pixel[channel].to_u16()))
                    .sum();
                tile[index].0[lane] = sum as f32;
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn describe(
    recent: &[[Vec<Tile>; 3]; 2 * MARGIN + 1],
    scale: f32,
    rounding: f32,
    patches: usize,
    out: &mut Detail,
) {
    for channel in 0..3 {
        let [before, now, after] = [0, MARGIN, 2 * MARGIN].map(|age| &recent[age][channel]);
        let tiles = &mut out.tiles[channel];
        tiles.resize(now.len(), Tile::default());
        let mut profiles = [Tile::default(); MAX_TILES];
        let [mut shared, mut profile_energy, mut energy] = [Lanes::default(); 3];
        for (index, (detail, profile)) in tiles.iter_mut().zip(&mut profiles).enumerate() {
            let [mut detail_sum, mut profile_sum] = [Lanes::default(); 2];
            for x in 0..COLUMNS {
                let (outer, inner) = (before[index][x] + after[index][x], now[index][x] * 2.0);
                (detail[x], profile[x]) = (outer - inner, outer + inner);
                detail_sum += detail[x];
                profile_sum += profile[x];
            }
            for x in 0..COLUMNS {
                detail[x] = detail[x] - detail_sum / COLUMNS as f32;
                profile[x] = profile[x] - profile_sum / COLUMNS as f32;
                shared += detail[x] * profile[x];
                profile_energy += profile[x] * profile[x];
                energy += detail[x] * detail[x];
            }
        }
        let flicker = shared.sum() / (profile_energy.sum() + 1.0);
        let mut magnitude = Lanes::default();
        for (detail, profile) in tiles.iter_mut().zip(&profiles) {
            for x in 0..COLUMNS {
                detail[x] = (detail[x] - profile[x] * flicker) * scale;
                magnitude += detail[x].map(f32::abs);
            }
        }
        pack(tiles, |detail| detail < 0.0, &mut out.negative[channel]);
        if channel == 1 {
            // Stripes under flicker leave rounding errors, which agree at no delay.
            let only_flickers = flicker * shared.sum() > 0.8 * energy.sum();
            let usual = magnitude.sum() / (patches * COLUMNS) as f32;
            let threshold = if only_flickers {
                f32::MAX
            } else {
                (1.5 * usual).max(rounding * scale)
            };
            pack(tiles, |detail| detail.abs() > threshold, &mut out.strong);
        }
    }
}

#[inline(always)]
fn pack(tiles: &[Tile], test: impl Fn(f32) -> bool, bits: &mut Bits) {
    for (tile, words) in tiles.iter().zip(bits.as_chunks_mut::<2>().0) {
        let mut lanes = [0u32; LANES];
        for column in tile {
            for (lane, &detail) in lanes.iter_mut().zip(&column.0) {
                *lane = *lane << 1 | u32::from(test(detail));
            }
        }
        let [a, b, c, d]: [u64; 4] = bytemuck::cast(lanes);
        *words = [a << COLUMNS | c, b << COLUMNS | d];
    }
}
