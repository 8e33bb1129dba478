//! Finds dead and hot columns by comparing each with those around it.

/// Columns on each side of the one that is judged. Up to this many bad ones in a row are found.
const REACH: usize = 6;

/// A column that differs from those around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Outlier {
    pub(crate) column: usize,
    pub(crate) level: f64,
    /// The median of the columns around it.
    pub(crate) expected: f64,
}

/// The columns of one colour's profile for which `is_bad(level, expected)` holds.
///
/// The median follows slopes and steps exactly, so shading and tap seams are no outliers.
pub(crate) fn outliers(profile: &[f64], is_bad: impl Fn(f64, f64) -> bool) -> Vec<Outlier> {
    let length = profile.len().min(2 * REACH + 1);
    let mut window = Vec::with_capacity(length);
    let judge = |(column, &level): (usize, &f64)| {
        let start = column.saturating_sub(REACH).min(profile.len() - length);
        window.clear();
        window.extend_from_slice(&profile[start..start + length]);
        let expected = median(&mut window);
        is_bad(level, expected).then_some(Outlier {
            column,
            level,
            expected,
        })
    };
    profile.iter().enumerate().filter_map(judge).collect()
}

/// The middle value, or the upper of the two. It reorders `values`, which must not be empty.
pub(crate) fn median(values: &mut [f64]) -> f64 {
    *values
        .select_nth_unstable_by(values.len() / 2, f64::total_cmp)
        .1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_lone_and_clustered_columns_but_no_step() {
        let mut profile = Vec::from_iter((0..80).map(|x| f64::from(x + 100 + x / 60 * 90)));
        for column in [0, 20, 21, 22, 23] {
            profile[column] = 3.0;
        }
        profile[79] = 900.0;
        let found = outliers(&profile, |level, expected| (level - expected).abs() > 20.0);
        let columns: Vec<usize> = found.iter().map(|outlier| outlier.column).collect();
        assert_eq!(columns, [0, 20, 21, 22, 23, 79]);
    }
}
