//! Dead and hot columns, told apart from thin lines in the scene.

use super::detail::Changes;
use crate::process::neighbours::{Outlier, median, outliers};
use std::collections::BTreeSet;

/// The bad columns in one colour's means.
pub(super) fn find(
    profile: &[f64],
    channel: usize,
    changes: &Changes,
    highest_sample: f64,
) -> Vec<Outlier> {
    // Near black, any small offset is a large part of the level.
    let least = 0.03 * highest_sample.max(255.0);
    let is_far = |level: f64, expected: f64| {
        let share = if level == highest_sample { 0.04 } else { 0.25 };
        (level - expected).abs() > least.max(share * expected)
    };
    let mut bad = Vec::new();
    for cluster in outliers(profile, is_far).chunk_by(|a, b| a.column + 1 == b.column) {
        let (first, last) = (cluster[0].column, cluster[cluster.len() - 1].column);
        let beside = if last + 1 < profile.len() {
            last + 1
        } else {
            first.saturating_sub(1)
        };
        let is_bad = |found: &&Outlier| {
            let extremes = changes
                .extremes(channel, found.column)
                .zip(changes.extremes(channel, beside));
            stands_alone(profile, first, last, found)
                && extremes.is_none_or(|(own, usual)| is_always_off(found, own, usual))
        };
        bad.extend(cluster.iter().filter(is_bad));
    }
    let known: BTreeSet<usize> = bad.iter().map(|found: &Outlier| found.column).collect();
    let frozen = frozen(profile, channel, changes, highest_sample).into_iter();
    bad.extend(
        frozen
            .filter(|column| !known.contains(column))
            .map(|column| Outlier {
                column,
                level: profile[column],
                expected: profile[column],
            }),
    );
    bad
}

/// The columns that never change while those on both sides do, up to a whole tap or colour.
fn frozen(profile: &[f64], channel: usize, changes: &Changes, highest_sample: f64) -> Vec<usize> {
    if !changes.is_noisy() {
        return Vec::new();
    }
    let activity = changes.activity(channel);
    let columns: Vec<usize> = (0..activity.len()).collect();
    let is_still = |column: usize| activity[column] == 0.0;
    let is_frozen = |run: &&[usize]| {
        let (first, last) = (run[0], run[run.len() - 1]);
        let sides = [(first.checked_sub(1), first), (Some(last + 1), last)];
        let sides = sides.map(|(flank, end)| Some((flank.filter(|&x| x < columns.len())?, end)));
        if sides == [None; 2] {
            return profile[0] < highest_sample;
        }
        sides
            .into_iter()
            .flatten()
            .all(|(flank, end)| match profile[end] {
                // A scene runs into black or saturation gradually, or at a place that moves.
                0.0 => {
                    activity[flank] > 0.1
                        && changes
                            .extremes(channel, flank)
                            .is_some_and(|[low, _]| low > 0.0)
                        && profile[flank] > 0.1 * highest_sample
                }
                level => level < highest_sample && activity[flank] > 0.6,
            })
    };
    let runs = columns.chunk_by(|&a, &b| is_still(a) == is_still(b));
    runs.filter(|run| is_still(run[0]))
        .filter(is_frozen)
        .flatten()
        .copied()
        .collect()
}

/// A printed line ends somewhere, and there its column reaches the same extremes as the next.
fn is_always_off(
    found: &Outlier,
    [low, high]: [f64; 2],
    [usual_low, usual_high]: [f64; 2],
) -> bool {
    let deviation = found.level - found.expected;
    let shift = if deviation < 0.0 {
        (usual_high - high).max(0.0)
    } else {
        (low - usual_low).max(high - usual_high)
    };
    shift > deviation.abs() / 2.0
}

/// A lens blurs a thin line of the scene into its neighbours, and a pattern has more of them nearby.
/// A bad pixel does neither.
fn stands_alone(profile: &[f64], first: usize, last: usize, found: &Outlier) -> bool {
    let deviation = (found.level - found.expected).abs();
    let mut flanks = [first.checked_sub(1), Some(last + 1)]
        .into_iter()
        .filter_map(|column| profile.get(column?));
    let sides = [
        &profile[first.saturating_sub(16)..first],
        &profile[last + 1..profile.len().min(last + 17)],
    ];
    let is_calm = |side: &[f64]| {
        let mut steps: Vec<f64> = side
            .windows(4)
            .map(|four| (four[3] - four[1]).abs().max((four[1] - four[0]).abs()))
            .collect();
        steps.len() < 8 || deviation > 5.0 * median(&mut steps)
    };
    let is_sharp = flanks.all(|flank| (flank - found.expected).abs() < 0.3 * deviation);
    // At an end of the line one flank is missing, and a steep slope would pass for a cluster.
    let is_slope =
        |flank: usize, inner: usize| (profile[flank] - profile[inner]).abs() < 0.7 * deviation;
    let is_slope = match (first, profile.len() - 1 - last) {
        (0, 1..) => is_slope(last + 1, last),
        (1.., 0) => is_slope(first - 1, first),
        _ => false,
    };
    is_sharp && !is_slope && sides.into_iter().all(is_calm)
}
