//! Objects: what lies between two edges.

use super::{Edge, EdgeFinder};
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

    /// A glint's steps may make an object's look weak. So a line that shows only specks is
    /// searched again without them.
    pub(crate) fn find_in(&mut self, line: &[f32], finder: &mut EdgeFinder) -> &[Range<f64>] {
        let edges = finder.find(line);
        if self.find(edges).is_empty()
            && let Some(cleaned) = without_specks(line, edges, self.min_width)
        {
            self.find(finder.find(&cleaned));
        }
        &self.objects
    }

    pub(super) fn find(&mut self, edges: &[Edge]) -> &[Range<f64>] {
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

/// Bridges what is narrower than `min_width`, with its blur. `None` if there is nothing of the kind.
fn without_specks(line: &[f32], edges: &[Edge], min_width: f64) -> Option<Vec<f32>> {
    let mut cleaned = None;
    for [first, second] in edges.array_windows() {
        let width = second.position - first.position;
        if width < min_width && first.is_rising != second.is_rising {
            let cleaned = cleaned.get_or_insert_with(|| line.to_vec());
            let blur = 2.0 + width / 2.0;
            let start = (first.position - blur) as usize;
            let end = ((second.position + blur).ceil() as usize).min(line.len() - 1);
            let slope = (line[end] - line[start]) / (end - start).max(1) as f32;
            for (offset, level) in cleaned[start..end].iter_mut().enumerate() {
                *level = line[start] + slope * offset as f32;
            }
        }
    }
    cleaned
}
