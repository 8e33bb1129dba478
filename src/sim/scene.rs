//! What lies on the belt: a picture that repeats without end.

use crate::stream::{Source, by_depth, for_each_block};
use crate::{Error, Result};
use std::sync::Arc;

/// A scene is held whole, at two bytes a sample.
const MAX_SAMPLES: usize = 24_000_000;

/// Reflectances from 0 to `u16::MAX`. One pixel of the scene is one pixel of the sensor.
#[derive(Clone, Debug)]
pub(crate) struct Scene {
    width: usize,
    /// One plane for grey, three for colour.
    planes: Arc<Vec<Vec<u16>>>,
    /// Whether every second copy is a mirror image, as a photograph needs to join itself.
    mirrored: bool,
}

impl Scene {
    pub(crate) fn white() -> Self {
        Self::tile(1, vec![vec![u16::MAX]])
    }

    pub(crate) fn dark() -> Self {
        Self::tile(1, vec![vec![0]])
    }

    /// A scene whose edges join as they are.
    pub(super) fn tile(width: usize, planes: Vec<Vec<u16>>) -> Self {
        Self {
            width,
            planes: Arc::new(planes),
            mirrored: false,
        }
    }

    /// Loads a picture, as far across as a sensor of `max_width` pixels sees it.
    pub(crate) fn picture(source: &mut dyn Source, max_width: usize) -> Result<Self> {
        let format = source.info().format;
        let (width, channels) = (format.width().min(max_width), format.channels());
        let max_lines = MAX_SAMPLES / (width * channels);
        let too_long = || {
            Error::input(format!(
                "a scene this wide may have at most {max_lines} lines"
            ))
        };
        if source
            .expected_lines()
            .is_some_and(|lines| lines > max_lines as u64)
        {
            return Err(too_long());
        }
        let widen = |sample: u32| (sample * 65535 / u32::from(format.full_scale())) as u16;
        let mut planes = vec![Vec::new(); channels];
        for_each_block(source, |block| {
            if planes[0].len() / width + block.lines() > max_lines {
                return Err(too_long());
            }
            by_depth!(format, T => for row in block.rows::<T>() {
                for (channel, plane) in planes.iter_mut().enumerate() {
                    let samples = row[channel..].iter().step_by(channels).take(width);
                    plane.extend(samples.map(|&sample| widen(sample.into())));
                }
            });
            Ok(())
        })?;
        if planes[0].is_empty() {
            return Err(Error::input("the scene has no lines"));
        }
        Ok(Self {
            width,
            planes: Arc::new(planes),
            mirrored: true,
        })
    }

    /// The scene as a camera without colour filters sees it.
    pub(super) fn in_grey(&self) -> Self {
        let [red, green, blue] = self.planes.as_slice() else {
            return self.clone();
        };
        let luma = |((&r, &g), &b): ((&u16, &u16), &u16)| {
            ((77 * u32::from(r) + 150 * u32::from(g) + 29 * u32::from(b)) >> 8) as u16
        };
        let grey = red.iter().zip(green).zip(blue).map(luma).collect();
        Self {
            planes: Arc::new(vec![grey]),
            ..*self
        }
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// One copy's width of the row at any place along the web.
    pub(super) fn row(&self, channel: usize, row: i64) -> &[u16] {
        let plane = &self.planes[channel.min(self.planes.len() - 1)];
        &plane[self.fold(row, plane.len() / self.width) * self.width..][..self.width]
    }

    /// Where in a row any place across the web is found.
    pub(super) fn column(&self, column: i64) -> usize {
        self.fold(column, self.width)
    }

    fn fold(&self, index: i64, size: usize) -> usize {
        let within = index.rem_euclid(size as i64) as usize;
        let flipped = self.mirrored && index.div_euclid(size as i64) % 2 != 0;
        if flipped { size - 1 - within } else { within }
    }
}
