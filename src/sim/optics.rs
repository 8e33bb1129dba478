//! Where each sample of a line looks, across the web.

use super::Scene;

/// Spreads one colour of a scene row over the sensor.
pub(super) enum View {
    /// Each pixel sees one column of the scene.
    Aligned(Vec<usize>),
    /// Each pixel sees three columns, by these shares.
    Between(Vec<[(usize, f32); 3]>),
}

impl View {
    /// The views of red, green and blue, or of grey.
    ///
    /// On a `colinear` sensor red lies a third of a pixel before green, and blue as far after.
    /// With `parallax`, red's picture reaches that many pixels further out at each end of the
    /// line, and blue's that many less.
    pub(super) fn of_each_colour(
        scene: &Scene,
        width: usize,
        channels: usize,
        colinear: bool,
        parallax: f64,
    ) -> Vec<Self> {
        let centre = (width - 1) as f64 / 2.0;
        let view = |side: f64| {
            if !colinear && parallax == 0.0 {
                return Self::Aligned((0..width).map(|x| scene.column(x as i64)).collect());
            }
            let offset = if colinear { side / 3.0 } else { 0.0 };
            let scale = 1.0 - side * parallax / centre.max(0.5);
            let place = |x: usize| centre + (x as f64 + offset - centre) / scale;
            Self::Between((0..width).map(|x| shares(scene, place(x))).collect())
        };
        let sides: &[f64] = if channels == 3 {
            &[-1.0, 0.0, 1.0]
        } else {
            &[0.0]
        };
        sides.iter().copied().map(view).collect()
    }

    /// Fills every `channels`-th place of `line`.
    pub(super) fn spread(&self, seen: &[f32], line: &mut [f32], channels: usize) {
        let pixels = line.chunks_mut(channels);
        match self {
            Self::Aligned(columns) => pixels
                .zip(columns)
                .for_each(|(pixel, &x)| pixel[0] = seen[x]),
            Self::Between(columns) => pixels.zip(columns).for_each(|(pixel, shares)| {
                pixel[0] = shares.iter().map(|&(x, share)| seen[x] * share).sum();
            }),
        }
    }
}

/// A quadratic B-spline: its blur is the same at every phase, so no colour comes out sharper.
fn shares(scene: &Scene, place: f64) -> [(usize, f32); 3] {
    let nearest = place.round();
    let phase = (place - nearest) as f32;
    let weights = [
        (0.5 - phase).powi(2) / 2.0,
        0.75 - phase * phase,
        (0.5 + phase).powi(2) / 2.0,
    ];
    [0, 1, 2].map(|tap| (scene.column(nearest as i64 + tap as i64 - 1), weights[tap]))
}
