//! An interior-point method for large sparse systems of sums, linear or not.
//!
//! The simplex method needs a pivot for each variable, and a direct factorisation fills in. This
//! follows the central path instead, by some dozens of Newton steps that conjugate gradients solve.
//! Neither its start nor its steps depend on how variables and rows are scaled.
//!
//! The path ends in the middle of the solutions, where only those rows are tight that have to be.
//! They are solved exactly, and the rest is rounded. A result has been checked in rationals.

mod cholesky;
mod normal;
mod path;
mod polynomials;

use simatrix_formats::{Algebra, Column, Rational, System};

use crate::exact::meet_with_equality;
use crate::{Budget, Stop};
use path::{Face, Path, Progress};

const BYTES_A_TERM: usize = 40;
/// How often variables that rounding takes below 0 are set to 0, or rows that it breaks are made tight.
const REPAIRS: usize = 8;

/// How the method ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ending {
    /// A solution, in which `None` is 0.
    Solved(Vec<Option<Rational>>),
    /// It came no closer, which proves nothing. These are the rows, those that resisted most first.
    Stalled(Vec<usize>),
}

/// A solution on `face`, if rounding finds one.
fn recover(
    system: &System,
    Face { mut point, mut tight, mut is_open }: Face,
    budget: &Budget,
) -> Result<Option<Vec<Option<Rational>>>, Stop> {
    for _ in 0..REPAIRS {
        let exact = meet_with_equality(system, &tight, point.clone(), is_open.clone(), budget)?;
        if exact.iter().any(Rational::is_negative) {
            for x in (0..exact.len()).filter(|x| exact[*x].is_negative()) {
                (point[x], is_open[x]) = (Rational::ZERO, false);
            }
            continue;
        }
        let values: Vec<_> = exact.into_iter().map(|x| (!x.is_zero()).then_some(x)).collect();
        let (mut broken, before) = (Vec::new(), tight.len());
        for (index, row) in system.rows().enumerate() {
            budget.tick(index)?;
            let small = row.small.value(Algebra::Sum, &values);
            if small.is_some() && small > row.large.value(Algebra::Sum, &values) {
                broken.push(index);
            }
        }
        if broken.is_empty() {
            return Ok(Some(values));
        }
        tight.extend(broken);
        tight.sort_unstable();
        tight.dedup();
        if tight.len() == before {
            break;
        }
    }
    Ok(None)
}

/// The solution at the end of `path`, unless it stalls.
fn follow(
    path: &mut Path<'_>,
    system: &System,
    budget: &Budget,
) -> Result<Option<Vec<Option<Rational>>>, Stop> {
    loop {
        match path.advance()? {
            Progress::OnTheWay => {}
            Progress::Arrived(face) => {
                if let Some(values) = recover(system, face, budget)? {
                    return Ok(Some(values));
                }
            }
            Progress::Stalled => return Ok(None),
        }
    }
}

/// Looks for a solution of `system` in which the variable `unit`, if there is one, is 1.
pub fn search(system: &System, unit: Option<Column>, budget: &Budget) -> Result<Ending, Stop> {
    budget.afford(system.size().saturating_mul(BYTES_A_TERM))?;
    let mut path = Path::start(system, unit, budget)?;
    if let Some(values) = follow(&mut path, system, budget)? {
        return Ok(Ending::Solved(values));
    }
    let (rows, vanishing) = (path.rows_by_resistance(), path.vanishing());
    drop(path);
    // A row whose scale was set by a variable that vanishes has come to count for too little.
    if let Some(is_zero) = vanishing {
        let rest = system.without_variables(&is_zero);
        if let Some(values) = follow(&mut Path::start(&rest, unit, budget)?, &rest, budget)? {
            let kept = values.into_iter().zip(is_zero).map(|(value, zero)| value.filter(|_| !zero));
            return Ok(Ending::Solved(kept.collect()));
        }
    }
    Ok(Ending::Stalled(rows))
}
