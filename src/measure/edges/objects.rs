//! Objects: what lies between two edges.

use super::Edge;
use std::ops::Range;

/// How objects look against the background.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shade {
    Bright,
    Dark,
}

/// Pairs the edges of each line. An object that runs off the line has no width, and is left out.
#[derive(Default)]
pub(crate) struct ObjectFinder {
    given: Option<Shade>,
    /// What the last line with the same background at both ends showed.
    seen: Option<Shade>,
    min_width: f64,
    min_gap: f64,
    objects: Vec<Range<f64>>,
}

impl ObjectFinder {
    /// Objects narrower than `min_width` pixels are dropped, and then those less than `min_gap`
    /// apart are joined. Without a `shade`, the background is what lies at the ends of the line.
    pub(crate) fn new(shade: Option<Shade>, min_width: f64, min_gap: f64) -> Self {
        Self {
            given: shade,
            min_width,
            min_gap,
            ..Self::default()
        }
    }

    pub(crate) fn find(&mut self, edges: &[Edge]) -> &[Range<f64>] {
        self.objects.clear();
        let [first, .., last] = edges else {
            return &self.objects;
        };
        let by_first = if first.is_rising {
            Shade::Bright
        } else {
            Shade::Dark
        };
        if first.is_rising != last.is_rising {
            self.seen = Some(by_first);
        }
        let starts_rising = self.given.or(self.seen).unwrap_or(by_first) == Shade::Bright;
        for pair in edges.windows(2) {
            let object = pair[0].position..pair[1].position;
            let is_object =
                pair[0].is_rising == starts_rising && pair[1].is_rising != starts_rising;
            if !is_object || object.end - object.start < self.min_width {
                continue;
            }
            match self.objects.last_mut() {
                Some(before) if object.start - before.end < self.min_gap => before.end = object.end,
                _ => self.objects.push(object),
            }
        }
        &self.objects
    }
}
