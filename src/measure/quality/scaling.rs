//! Recognises data that was scaled up from fewer bits.

/// Depths that cameras and files really have. Data that seems to have 7 or 11 has a stuck bit.
pub(super) const USUAL_DEPTHS: [u32; 7] = [4, 5, 6, 8, 10, 12, 14];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scaling {
    /// The depth before scaling.
    pub(super) bits: u32,
    /// The value that full scale became.
    pub(super) full_scale: u32,
}

/// The ways in which programs take a value from one depth to a greater.
const METHODS: [fn(u32, u32, u32) -> u32; 5] = [
    |value, from, to| value << (to - from),
    // The same, and then inverted.
    |value, from, to| value << (to - from) | top(to - from),
    |value, from, to| {
        (0..to)
            .step_by(from as usize)
            .fold(0, |wide, filled| wide | value << (to - from) >> filled)
    },
    |value, from, to| value * top(to) / top(from),
    |value, from, to| (value * top(to) + top(from) / 2) / top(from),
];

fn top(bits: u32) -> u32 {
    (1 << bits) - 1
}

/// Finds the fewest bits that explain all the values that occur.
pub(super) fn find(values: &[u32], bits: u32) -> Scaling {
    let telling = values
        .iter()
        .filter(|&&value| value != 0 && value != top(bits))
        .count() as u32;
    // Each value that fits by chance does so once in 2^(bits - from).
    let is_beyond_chance =
        |from: &u32| from + 2 <= bits && telling >= 3 && telling * (bits - from) >= 16;
    let explain = |from: u32| {
        let fits = |method: &fn(u32, u32, u32) -> u32| {
            values
                .iter()
                .all(|&value| method(value >> (bits - from), from, bits) == value)
        };
        let method = METHODS.into_iter().find(fits)?;
        let full_scale = method(top(from), from, bits);
        Some(Scaling {
            bits: from,
            full_scale,
        })
    };
    let found = USUAL_DEPTHS
        .into_iter()
        .filter(is_beyond_chance)
        .find_map(explain);
    let full_scale = top(bits);
    found.unwrap_or(Scaling { bits, full_scale })
}
