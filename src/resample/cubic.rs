//! The interpolation kernel.

/// The Catmull-Rom kernel at a distance from its centre.
pub(super) fn kernel(distance: f64) -> f64 {
    match distance.abs() {
        x if x < 1.0 => (1.5 * x - 2.5) * x * x + 1.0,
        x if x < 2.0 => ((2.5 - 0.5 * x) * x - 4.0) * x + 2.0,
        _ => 0.0,
    }
}

/// The weights of samples −1, 0, 1 and 2 for a point `phase` past sample 0.
pub(crate) fn catmull_rom(phase: f64) -> [f64; 4] {
    [phase + 1.0, phase, 1.0 - phase, 2.0 - phase].map(kernel)
}

/// The same weights as integers that add up to exactly `1 << bits`, so that flat stays flat.
pub(super) fn fixed_point(phase: f64, bits: u32) -> [i16; 4] {
    let one = 1 << bits;
    let mut weights = catmull_rom(phase).map(|weight| (weight * f64::from(one)).round() as i16);
    weights[if phase < 0.5 { 1 } else { 2 }] += one - weights.iter().sum::<i16>();
    weights
}
