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
    for (index, scores) in scores.iter().enumerate() {
        let (before, now) = totals[index * states..].split_at_mut(states);
        advance(before, scores, &mut now[..states]);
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
    // For each state and colour: the group to look in, the first lag there and the weights.
    // Two colours see the mean speed of the time halfway between them, whatever their delay.
    let lookups: Vec<[(isize, usize, [f32; 4]); 2]> = (0..states)
        .map(|state| {
            [offsets.red, offsets.blue].map(|offset| {
                let lag = offset * delay_of(state);
                let weights = catmull_rom(lag - lag.floor()).map(|weight| weight as f32);
                (
                    -(lag / (2 * GROUP) as f64).round() as isize,
                    (reach as f64 + lag) as usize - 1,
                    weights,
                )
            })
        })
        .collect();
    let scales: Vec<f32> = window
        .iter()
        .map(|group| 0.5f32.sqrt() / group.agreement.chance())
        .collect();
    // The last groups of the window before had no later ones to look in.
    let unscored = window
        .iter()
        .position(|group| group.scores.is_none())
        .unwrap_or(window.len());
    for index in unscored.saturating_sub(reach.div_ceil(2 * GROUP))..window.len() {
        let score = |(state, lookups): (usize, &[(isize, usize, [f32; 4]); 2])| {
            let colour = |colour: usize| {
                let (shift, lag, weights) = lookups[colour];
                let other = index.saturating_add_signed(shift).min(window.len() - 1);
                let lags = &window[other].agreement.scores[colour][lag..lag + 4];
                (lags[0] * weights[0]
                    + lags[1] * weights[1]
                    + lags[2] * weights[2]
                    + lags[3] * weights[3])
                    * scales[other]
            };
            // No delay would be an endless speed. It is what coding noise and vibration look like.
            if delay_of(state).abs() < 1.0 {
                -JUMP_COST
            } else {
                colour(0) + colour(1)
            }
        };
        window[index].scores = Some(lookups.iter().enumerate().map(score).collect());
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn advance(before: &[f32], scores: &[f32], now: &mut [f32]) {
    let larger = |a: f32, b: f32| if a > b { a } else { b };
    now.fill(highest(before) - JUMP_COST);
    for (distance, cost) in STEP_COSTS.into_iter().enumerate() {
        for (from, to) in [(distance, 0), (0, distance)] {
            for (now, before) in now[to..].iter_mut().zip(&before[from..]) {
                *now = larger(*now, before - cost);
            }
        }
    }
    now.iter_mut()
        .zip(scores)
        .for_each(|(now, score)| *now += score);
}

#[inline(always)]
fn highest(totals: &[f32]) -> f32 {
    let (lanes, rest) = totals.as_chunks::<8>();
    let larger = |a: f32, b: f32| if a > b { a } else { b };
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
