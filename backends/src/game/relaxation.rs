//! Floats close to a solution of a system of maxima, by the relaxation method of Motzkin and
//! Schoenberg: a violated row moves the variables of its two highest terms until they meet. The start
//! brings the means of both sides together, so that it does not depend on how states are scaled.

use simatrix_formats::{Column, Side, System, Term};

use crate::{Budget, Stop};

const MEAN_SWEEPS: usize = 100;
const MOST_SWEEPS: usize = 500;
/// Moving a little further than needed leaves room for the next row.
const OVERSHOOT: f64 = 1.5;
/// The sweeps end once the worst violation is down to this share of the first.
const ENOUGH: f64 = 1e-9;

fn level(term: Term<'_>, point: &[f64]) -> f64 {
    term.coefficient.to_f64() + term.variables.iter().map(|x| point[x.index()]).sum::<f64>()
}

/// The level and the variables of the highest term.
fn highest<'a>(side: Side<'a>, point: &[f64]) -> Option<(f64, &'a [Column])> {
    let levels = side.terms().map(|term| (level(term, point), term.variables));
    levels.max_by(|a, b| a.0.total_cmp(&b.0))
}

/// Kaczmarz's method on the means of the terms, with ever shorter steps.
fn start(system: &System, budget: &Budget) -> Result<Vec<f64>, Stop> {
    let mut point = vec![0.0; system.columns()];
    let count = |side: Side<'_>| side.coefficients().len() as f64;
    for sweep in 0..MEAN_SWEEPS {
        for (index, row) in system.rows().enumerate() {
            budget.tick(index)?;
            let sides = [(row.small, 1.0), (row.large, -1.0)];
            let mean = |side: Side<'_>| {
                side.terms().map(|term| level(term, &point)).sum::<f64>() / count(side)
            };
            let norm: f64 = sides.iter().map(|(side, _)| side.degree() as f64 / count(*side)).sum();
            let step = (mean(row.small) - mean(row.large)) / norm
                * (1.0 - sweep as f64 / MEAN_SWEEPS as f64);
            for (side, sign) in sides.into_iter().filter(|_| step.is_finite()) {
                side.variables().iter().for_each(|x| point[x.index()] -= sign * step / count(side));
            }
        }
    }
    Ok(point)
}

pub(super) fn relax(system: &System, budget: &Budget) -> Result<Vec<f64>, Stop> {
    let (mut point, mut first) = (start(system, budget)?, None);
    for _ in 0..MOST_SWEEPS {
        let mut worst = 0.0_f64;
        for (index, row) in system.rows().enumerate() {
            budget.tick(index)?;
            let Some((small, large)) = highest(row.small, &point).zip(highest(row.large, &point))
            else {
                continue;
            };
            let (excess, count) = (small.0 - large.0, small.1.len() + large.1.len());
            if excess > 0.0 && count > 0 {
                let share = OVERSHOOT * excess / count as f64;
                small.1.iter().for_each(|x| point[x.index()] -= share);
                large.1.iter().for_each(|x| point[x.index()] += share);
                worst = worst.max(excess);
            }
        }
        if worst <= ENOUGH * *first.get_or_insert(worst) {
            break;
        }
    }
    Ok(point)
}
