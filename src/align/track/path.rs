//! The most likely run of delays through a window, to a fraction of a line (Viterbi's algorithm).
//!
//! A state is the delay of the colour furthest from green, in half lines. Taking the best path, and
//! not each group's best state, carries the true match through a pattern that repeats.

use super::Group;
use super::rows::Rows;
use crate::align::refine::GROUP;
use crate::align::search::summit;
use crate::resample::catmull_rom;
use multiversion::multiversion;

/// The cost of moving 0, 1, 2... states from one group to the next, in standard deviations.
const STEP_COSTS: [f32; 5] = [0.0, 1.5, 4.0, 8.0, 13.0];

/// The cost of any other move: the match was lost, or the belt turned round.
const JUMP_COST: f32 = 120.0;

/// A path is believed where it scores this well on average, over this many groups each way.
const BELIEVABLE: f32 = 1.7;
const NEIGHBOURS: usize = 4;

/// One group's place on the path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The leading colour's delay, negative when the belt runs against [`Rows::offsets`].
    pub(super) delay: f64,
    /// One over its variance, or 0 where the path only coasts.
    pub(super) weight: f64,
}

/// `start` is the delay at the first group, if an earlier window found it.
pub(super) fn find(
    window: &mut [Group],
    rows: &Rows,
    max_shift: usize,
    start: Option<f64>,
) -> Vec<Step> {
    let states = 4 * max_shift + 1;
    let delay_of = |state: usize| state as f64 / 2.0 - max_shift as f64;
    score_groups(window, rows, states, delay_of);
    let scores: Vec<&[f32]> = window
        .iter()
        .map(|group| group.scores.as_deref().unwrap_or_default())
        .collect();

    let mut totals = vec![0.0; states * (scores.len() + 1)];
    if let Some(start) = start {
        for (state, total) in totals[..states].iter_mut().enumerate() {
            *total = -(2.0 * (delay_of(state) - start).abs() as f32).min(JUMP_COST);
        }
    }
    let mut padded = Vec::new();
    for (index, scores) in scores.iter().enumerate() {
        let (before, now) = totals[index * states..].split_at_mut(states);
        advance(before, scores, &mut now[..states], &mut padded);
    }

    let mut path = vec![0; scores.len()];
    let mut later = None;
    for (state, totals) in path
        .iter_mut()
        .zip(totals.chunks_exact(states).skip(1))
        .rev()
    {
        *state = best_before(totals, later);
        later = Some(*state);
    }
    let heights: Vec<f32> = path
        .iter()
        .zip(&scores)
        .map(|(&state, scores)| scores[state])
        .collect();
    let step = |(index, &state): (usize, &usize)| {
        let near =
            &heights[index.saturating_sub(NEIGHBOURS)..heights.len().min(index + NEIGHBOURS + 1)];
        let believed = near.iter().sum::<f32>() > BELIEVABLE * near.len() as f32;
        let (offset, height) = summit(
            [state.max(1) - 1, state, (state + 1).min(states - 1)]
                .map(|state| scores[index][state]),
        );
        let weight = if believed {
            (height.max(0.0).powi(2) / 4.0).min(25.0)
        } else {
            0.0
        };
        Step {
            delay: delay_of(state) + f64::from(offset) / 2.0,
            weight: weight.into(),
        }
    };
    path.iter().enumerate().map(step).collect()
}

/// Gives each group a score for each state, in standard deviations above chance.
fn score_groups(window: &mut [Group], rows: &Rows, states: usize, delay_of: impl Fn(usize) -> f64) {
    let reach = window[0].agreement.reach();
    let offsets = rows.offsets().scaled(1.0 / rows.lead());
    // For each colour and state: the group to look in, the first lag there and the weights.
    // Two colours see the mean speed of the time halfway between them, whatever their delay.
    let lookups = [offsets.red, offsets.blue].map(|offset| {
        Vec::from_iter((0..states).map(|state| {
            let lag = offset * delay_of(state);
            let place = reach as f64 + lag;
            let weights = catmull_rom(place - (place as usize) as f64).map(|weight| weight as f32);
            (
                -(lag / (2 * GROUP) as f64).round() as isize,
                place as usize - 1,
                weights,
            )
        }))
    });
    let lookups = (lookups.each_ref()).map(|all| Vec::from_iter(all.chunk_by(|a, b| a.0 == b.0)));
    // The last groups of the window before had no later ones to look in.
    let furthest = reach.div_ceil(2 * GROUP);
    let unscored = window.iter().position(|group| group.scores.is_none());
    // No delay would be an endless speed. It is what coding noise and vibration look like.
    let too_fast: Vec<usize> = (0..states)
        .filter(|&state| delay_of(state).abs() < 1.0)
        .collect();
    for index in unscored.unwrap_or(window.len()).saturating_sub(furthest)..window.len() {
        let mut scores = vec![0.0; states];
        for (colour, lookups) in lookups.iter().enumerate() {
            let mut scores = scores.iter_mut();
            for same_group in lookups {
                let other = index
                    .saturating_add_signed(same_group[0].0)
                    .min(window.len() - 1);
                let agreement = &window[other].agreement;
                let (lags, scale) = (
                    &agreement.scores[colour],
                    0.5f32.sqrt() / agreement.chance(),
                );
                for ((_, lag, w), score) in same_group.iter().zip(&mut scores) {
                    let lags = &lags[*lag..lag + 4];
                    *score += ((lags[0] * w[0] + lags[2] * w[2])
                        + (lags[1] * w[1] + lags[3] * w[3]))
                        * scale;
                }
            }
        }
        too_fast
            .iter()
            .for_each(|&state| scores[state] = -JUMP_COST);
        window[index].scores = Some(scores);
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn advance(before: &[f32], scores: &[f32], now: &mut [f32], padded: &mut Vec<f32>) {
    let furthest = STEP_COSTS.len() - 1;
    let jump = highest(before) - JUMP_COST;
    padded.clear();
    padded.resize(before.len() + 2 * furthest, jump);
    padded[furthest..][..before.len()].copy_from_slice(before);
    for ((now, near), score) in now
        .iter_mut()
        .zip(padded.array_windows::<{ 2 * STEP_COSTS.len() - 1 }>())
        .zip(scores)
    {
        let mut best = jump;
        for (distance, cost) in STEP_COSTS.into_iter().enumerate() {
            best = larger(
                best,
                larger(near[furthest - distance], near[furthest + distance]) - cost,
            );
        }
        *now = best + score;
    }
}

/// One instruction, which `f32::max` is not.
#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
fn highest(totals: &[f32]) -> f32 {
    let (lanes, rest) = totals.as_chunks::<8>();
    let best = lanes.iter().fold([f32::MIN; 8], |best, next| {
        std::array::from_fn(|lane| larger(best[lane], next[lane]))
    });
    best.iter().chain(rest).copied().fold(f32::MIN, larger)
}

/// The state from which the path came to `later`, or the best of all at the window's end.
fn best_before(totals: &[f32], later: Option<usize>) -> usize {
    let top = highest(totals);
    let anywhere = || totals.iter().position(|&total| total == top).unwrap_or(0);
    let Some(later) = later else {
        return anywhere();
    };
    let furthest = STEP_COSTS.len() - 1;
    let near = later.saturating_sub(furthest)..totals.len().min(later + furthest + 1);
    let arrivals = near.map(|state| (state, totals[state] - STEP_COSTS[state.abs_diff(later)]));
    match arrivals.max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((state, total)) if total >= top - JUMP_COST => state,
        _ => anywhere(),
    }
}
