//! The seams of a flat field, measured more finely than is possible in any other picture.
//!
//! Where the light is smooth over the whole line, one polynomial can follow it under all seams, and
//! every column then helps to average the pixels' own gains away. That nearly halves the error of
//! [`seam::steps`], which remains the answer wherever the two disagree.

use crate::measure::quality::seam::{self, Step};

const DEGREES: std::ops::RangeInclusive<usize> = 4..=12;

/// By how many variances of the noise a further term must improve the fit.
const TERM_COST: f64 = 5.0;

/// The columns over which what the curve leaves must average away as noise does.
const RUN: usize = 16;

/// `None` if the picture is black at a seam.
pub(super) fn seams(columns: &[f64], zones: usize) -> Option<Vec<Step>> {
    let local: Vec<Step> = seam::steps(columns, zones)
        .into_iter()
        .collect::<Option<_>>()?;
    let Some(whole) = over_whole_line(columns, &local) else {
        return Some(local);
    };
    let better = |(local, whole): (Step, Step)| {
        let agrees = (whole.ratio / local.ratio).ln().abs() < 3.0 * local.uncertainty;
        if agrees && whole.uncertainty < local.uncertainty {
            whole
        } else {
            local
        }
    };
    Some(local.into_iter().zip(whole).map(better).collect())
}

/// A column's terms: one for each seam, then the Chebyshev polynomials. Its level comes last.
type Row = Vec<f64>;

fn over_whole_line(columns: &[f64], seams: &[Step]) -> Option<Vec<Step>> {
    // The ends of the line say little about the seams, and may be off the target.
    let margin = columns.len() / (seams.len() + 1) / 8;
    let used = margin..columns.len() - margin;
    let row = |x: usize| {
        let angle = (2.0 * (x - margin) as f64 / used.len() as f64 - 1.0).acos();
        let steps = seams.iter().map(|seam| f64::from(x >= seam.column));
        let curve = (0..=*DEGREES.end()).map(|degree| (degree as f64 * angle).cos());
        steps.chain(curve).chain([columns[x].ln()]).collect()
    };
    let mut rows: Vec<Row> = used
        .clone()
        .filter(|&x| columns[x] > 0.0)
        .map(row)
        .collect();
    // Dust and dead pixels are left out after a first look.
    let rough = Fit::new(&rows, seams.len())?;
    rows.retain(|row| rough.residual(row).abs() < 4.0 * rough.noise);
    let fit = Fit::new(&rows, seams.len())?;
    // Light that ripples faster than the curve is no noise: it does not average away.
    let runs = rows
        .chunks_exact(RUN)
        .map(|run| run.iter().map(|row| fit.residual(row)).sum::<f64>());
    let slow_noise = (runs.map(|sum| sum * sum).sum::<f64>() / rows.len() as f64).sqrt();
    let noise = fit.noise.max(slow_noise);
    let step = |(index, seam): (usize, &Step)| Step {
        column: seam.column,
        ratio: fit.coefficients[index].exp(),
        uncertainty: noise * fit.leverages[index].sqrt(),
    };
    Some(seams.iter().enumerate().map(step).collect())
}

/// Least squares, with as many terms as the data supports.
struct Fit {
    coefficients: Vec<f64>,
    /// The variance of each coefficient, over that of the noise.
    leverages: Vec<f64>,
    noise: f64,
}

impl Fit {
    /// Sweeping the matrix of products on one term after another gives each nested fit in turn.
    fn new(rows: &[Row], seams: usize) -> Option<Self> {
        let level = rows.first()?.len() - 1;
        let product = |a: usize, b: usize| rows.iter().map(|row| row[a] * row[b]).sum();
        let mut matrix: Vec<Vec<f64>> = (0..=level)
            .map(|a| (0..=level).map(|b| product(a, b)).collect())
            .collect();
        let count = rows.len() as f64;
        let mut best: Option<(f64, Self)> = None;
        for term in 0..level {
            sweep(&mut matrix, term)?;
            let variance = (matrix[level][level] / count).max(1e-12);
            let cost = count * variance.ln() + TERM_COST * term as f64;
            if term >= seams + DEGREES.start() && best.as_ref().is_none_or(|best| cost < best.0) {
                let fit = Self {
                    coefficients: (0..=term).map(|a| matrix[a][level]).collect(),
                    leverages: (0..=term).map(|a| matrix[a][a]).collect(),
                    noise: variance.sqrt(),
                };
                best = Some((cost, fit));
            }
        }
        best.map(|best| best.1)
    }

    fn residual(&self, row: &Row) -> f64 {
        let fitted: f64 = self.coefficients.iter().zip(row).map(|(a, b)| a * b).sum();
        row[row.len() - 1] - fitted
    }
}

/// One Gauss-Jordan step in place. `None` if the term adds nothing to those before it.
fn sweep(matrix: &mut [Vec<f64>], term: usize) -> Option<()> {
    let pivot = Some(matrix[term][term]).filter(|&pivot| pivot > 1e-6)?;
    matrix[term][term] = 1.0;
    let scaled: Vec<f64> = matrix[term].iter().map(|value| value / pivot).collect();
    for row in matrix.iter_mut() {
        let factor = std::mem::take(&mut row[term]);
        row.iter_mut()
            .zip(&scaled)
            .for_each(|(value, by)| *value -= factor * by);
    }
    matrix[term] = scaled;
    Some(())
}
