//! An interior-point method for large sparse systems of sums, linear or not.
//!
//! The simplex method needs a pivot for each variable, and a direct factorisation fills in. This
//! method follows the central path instead, by some dozens of Newton steps that conjugate gradients
//! solve. Neither its start nor its steps depend on how variables and rows are scaled.
//!
//! The path converges to a solution in the relative interior, so a row is tight there only if it is
//! tight in every solution. Those rows are solved exactly, and all other values are rounded to simple
//! fractions. Floats only propose: a solution is returned after it has been checked in rationals.
//!
//! `polynomials` turns the system into floats, `path` takes the steps, and `normal` solves the linear
//! equations of a step, with a preconditioner from `cholesky`.

mod cholesky;
mod normal;
mod path;
mod polynomials;
mod sparse;

use std::ops::Range;

use simatrix_base::parallel;
use simatrix_formats::{Algebra, Column, Rational, System};

use crate::exact::{Solution, meet_with_equality, present};
use crate::{Budget, Stop};
use path::{Face, Path, Progress};

/// An estimate of the memory that the method needs for each term of the system.
const BYTES_PER_TERM: usize = 40;
/// How often a rounded point is repaired before the path is followed further.
const MOST_REPAIRS: usize = 8;

/// How the method ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ending {
    /// A solution, in which `None` is 0.
    Solved(Vec<Option<Rational>>),
    /// It came no closer, which proves nothing. These are the rows, those that resisted most first.
    Stalled(Vec<usize>),
}

/// A point that has been checked in rationals.
struct Checked {
    values: Solution,
    /// In ascending order, so that they can be searched.
    violated_rows: Vec<usize>,
}

impl Checked {
    /// Checks `values`. A repair moves few variables, so only the rows that have one of those are
    /// evaluated again, if there is an `earlier` point.
    fn new(
        system: &System,
        values: Solution,
        earlier: Option<&Self>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let has_moved: Vec<bool> = match earlier {
            Some(earlier) => {
                values.iter().zip(&earlier.values).map(|(new, old)| new != old).collect()
            }
            None => Vec::new(),
        };
        let is_violated = |index: usize| {
            let row = system.row(index);
            let mut variables = row.small.variables().iter().chain(row.large.variables());
            match earlier {
                Some(earlier) if !variables.any(|variable| has_moved[variable.index()]) => {
                    earlier.violated_rows.binary_search(&index).is_ok()
                }
                _ => {
                    let small = row.small.value(Algebra::Sum, &values);
                    small.is_some() && small > row.large.value(Algebra::Sum, &values)
                }
            }
        };
        let violated_among = |rows: Range<usize>| {
            let mut violated = Vec::new();
            for index in rows {
                budget.tick(index)?;
                if is_violated(index) {
                    violated.push(index);
                }
            }
            Ok(violated)
        };
        let (first, second) = parallel::halves(system.size(), system.rows().len(), violated_among);
        Ok(Self { values, violated_rows: [first?, second?].concat() })
    }
}

/// An exact solution on `face`, if one is found. Making the tight rows hold exactly moves the point.
/// A variable that it takes below 0 is fixed at 0, and a row that it violates is made tight too.
fn exact_solution(
    system: &System,
    mut face: Face,
    budget: &Budget,
) -> Result<Option<Solution>, Stop> {
    let mut earlier = None;
    for _ in 0..MOST_REPAIRS {
        let point = meet_with_equality(
            system,
            &face.tight_rows,
            face.point.clone(),
            face.is_free.clone(),
            budget,
        )?;
        if point.iter().any(Rational::is_negative) {
            for (variable, value) in point.iter().enumerate() {
                if value.is_negative() {
                    face.fix_at_zero(variable);
                }
            }
            continue;
        }
        let checked = Checked::new(system, present(point), earlier.as_ref(), budget)?;
        if checked.violated_rows.is_empty() {
            return Ok(Some(checked.values));
        }
        if !face.make_tight(checked.violated_rows.clone()) {
            break;
        }
        earlier = Some(checked);
    }
    Ok(None)
}

/// The solution at the end of `path`, unless it stalls.
fn follow(path: &mut Path<'_>, system: &System, budget: &Budget) -> Result<Option<Solution>, Stop> {
    loop {
        match path.advance()? {
            Progress::OnTheWay => {}
            Progress::Arrived(face) => {
                if let Some(values) = exact_solution(system, face, budget)? {
                    return Ok(Some(values));
                }
            }
            Progress::Stalled => return Ok(None),
        }
    }
}

/// A solution in which the variables that `is_zero` marks are 0, if a new path leads to one.
fn solution_with_zeros(
    system: &System,
    is_zero: &[bool],
    unit: Option<Column>,
    budget: &Budget,
) -> Result<Option<Solution>, Stop> {
    let restricted = system.without_variables(is_zero);
    let mut path = Path::start(&restricted, unit, budget)?;
    let Some(mut values) = follow(&mut path, &restricted, budget)? else { return Ok(None) };
    for (variable, value) in values.iter_mut().enumerate() {
        if is_zero[variable] {
            *value = None;
        }
    }
    Ok(Some(values))
}

/// Looks for a solution of `system` in which the variable `unit`, if there is one, is 1.
pub fn search(system: &System, unit: Option<Column>, budget: &Budget) -> Result<Ending, Stop> {
    budget.afford(system.size().saturating_mul(BYTES_PER_TERM))?;
    let mut path = Path::start(system, unit, budget)?;
    if let Some(values) = follow(&mut path, system, budget)? {
        return Ok(Ending::Solved(values));
    }
    let rows = path.rows_by_resistance();
    let vanishing = path.vanishing_variables();
    drop(path);

    // A row is scaled by its largest term at the start. If that term vanishes, the row has come to
    // count for too little, so a second path starts without the variables that vanish.
    if let Some(is_zero) = vanishing
        && let Some(values) = solution_with_zeros(system, &is_zero, unit, budget)?
    {
        return Ok(Ending::Solved(values));
    }
    Ok(Ending::Stalled(rows))
}
