//! Sequential linear programming for a polynomial system, with exact rounding.
//!
//! Each step minimises the linearised violation within a trust region. At a solution, rows may be
//! tight that need not be, and rounding would break them; so a small step then gives slack to every
//! row that can have some. What is still tight is rounded one variable at a time, with the others
//! following. Floats only propose: the result is returned if it meets every row in rationals.

use simatrix_backends::clp::{self, FloatProgram, Outcome};
use simatrix_backends::exact::roundings;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Basis, Column, Rational, System};

const MAX_STEPS: usize = 120;
/// A violation that is only the noise of floats.
const SOLVED: f64 = 1e-13;
/// What a unit of movement costs beside a unit of violation: enough to leave free variables alone.
const FRICTION: f64 = 1e-5;
const SLACK_STEPS: [f64; 2] = [1e-3, 1e-5];
/// The values that all entries start from, in one descent after another.
const STARTS: [f64; 3] = [1.0, 4.0, 0.25];
const MAX_FIXINGS: usize = 200;

pub(super) type Solution = Vec<Option<Rational>>;
/// The terms of `small − large`, scaled so that the largest coefficient is 1.
type Polynomial<'a> = Vec<(f64, &'a [Column])>;

struct Descent<'a> {
    system: &'a System,
    budget: &'a Budget,
    rows: Vec<Polynomial<'a>>,
    point: Vec<f64>,
    fixed: Vec<bool>,
    basis: Option<Basis>,
}

fn value(row: &Polynomial<'_>, point: &[f64]) -> f64 {
    row.iter()
        .map(|(coefficient, variables)| {
            variables.iter().fold(*coefficient, |product, x| product * point[x.index()])
        })
        .sum()
}

impl<'a> Descent<'a> {
    fn new(system: &'a System, point: Vec<f64>, budget: &'a Budget) -> Self {
        let polynomial = |row: simatrix_formats::Row<'a>| {
            let terms = row
                .small
                .terms()
                .map(|term| (1.0, term))
                .chain(row.large.terms().map(|term| (-1.0, term)));
            let largest = terms.clone().map(|(_, term)| term.coefficient).max();
            terms
                .filter_map(|(sign, term)| {
                    Some((sign * (term.coefficient / largest?).to_f64(), term.variables))
                })
                .collect()
        };
        Self {
            system,
            budget,
            rows: system.rows().map(polynomial).collect(),
            fixed: vec![false; point.len()],
            point,
            basis: None,
        }
    }

    fn violation(&self, point: &[f64]) -> f64 {
        self.rows.iter().map(|row| value(row, point).max(0.0)).sum()
    }

    /// The best point within `radius` for the rows' tangents, if each row is to have `slack`. The LP
    /// is in units of the radius, so its tolerances shrink with it.
    fn step(&mut self, radius: f64, slack: f64) -> Result<Option<Vec<f64>>, Stop> {
        let mut program = FloatProgram::default();
        program.start = self.basis.take();
        let unit = |x: usize| self.point[x].max(1.0);
        for (x, fixed) in self.fixed.iter().enumerate() {
            let room = if *fixed { 0.0 } else { 1.0 };
            program.column(FRICTION, 0.0, room);
            program.column(FRICTION, 0.0, f64::min(room, self.point[x] / unit(x) / radius));
        }
        for row in &self.rows {
            let mut terms = Vec::new();
            for (coefficient, variables) in row {
                for (position, x) in variables.iter().enumerate() {
                    let others =
                        variables.iter().enumerate().filter(|(other, _)| *other != position);
                    let slope = others.fold(coefficient * unit(x.index()), |product, (_, y)| {
                        product * self.point[y.index()]
                    });
                    terms.extend([(2 * x.index(), slope), (2 * x.index() + 1, -slope)]);
                }
            }
            let room = -value(row, &self.point) / radius;
            // Slack that is missing costs as much as a violation, but may not turn into one.
            let excess = program.column(
                1.0,
                0.0,
                if slack > 0.0 { slack + (-room).max(0.0) } else { f64::INFINITY },
            );
            program.row(terms.into_iter().chain([(excess, -1.0)]), (room - slack).min(1e6));
        }
        let solution = clp::solve(program, self.budget)?;
        let moved = |x: usize| {
            (self.point[x]
                + radius * unit(x) * (solution.values[2 * x] - solution.values[2 * x + 1]))
                .max(0.0)
        };
        let point = (solution.outcome == Outcome::Optimal)
            .then(|| (0..self.point.len()).map(moved).collect());
        self.basis = Some(solution.basis);
        Ok(point)
    }

    /// Steps until no row is violated. Returns whether that was reached.
    fn descend(&mut self, mut radius: f64) -> Result<bool, Stop> {
        let (mut violation, mut idle) = (self.violation(&self.point), 0);
        let solved = SOLVED * (1.0 + self.rows.len() as f64).sqrt();
        for _ in 0..MAX_STEPS {
            if violation < solved || idle > 8 {
                break;
            }
            radius = radius.min(1e4 * violation);
            let next = self.step(radius, 0.0)?.map(|point| (self.violation(&point), point));
            idle = if next.as_ref().is_some_and(|(after, _)| *after < 0.99 * violation) {
                0
            } else {
                idle + 1
            };
            match next {
                Some((after, point)) if after < violation => {
                    (violation, self.point, radius) = (after, point, (2.0 * radius).min(1.0))
                }
                _ => radius /= 4.0,
            }
        }
        Ok(violation < 1e3 * solved)
    }

    fn exact(&self) -> Vec<Rational> {
        self.point.iter().map(|value| Rational::from_f64(*value).unwrap_or_default()).collect()
    }

    /// Moves one variable of each row that rounding breaks to a simple fraction, and keeps it there.
    /// Returns whether there was any.
    fn fix_some(&mut self, most: usize) -> bool {
        let Some(rounded) = roundings(&self.exact()).next() else { return false };
        let values = present(rounded.clone());
        let sum = |side: simatrix_formats::Side<'_>| side.value(self.system.algebra(), &values);
        let (mut near, mut count) = (vec![false; self.point.len()], 0);
        for row in self.system.rows().filter(|row| sum(row.small) > sum(row.large)) {
            let variables =
                row.small.variables().iter().chain(row.large.variables()).map(|x| x.index());
            let awkward =
                variables.clone().filter(|x| !self.fixed[*x]).max_by_key(|x| rounded[*x].bits());
            if let Some(x) = awkward.filter(|_| count < most && !variables.clone().any(|x| near[x]))
            {
                (self.point[x], self.fixed[x]) = (rounded[x].simplified(1e-3).to_f64(), true);
                count += 1;
            }
            variables.for_each(|x| near[x] = true);
        }
        count > 0
    }

    fn solve(&mut self) -> Result<Option<Solution>, Stop> {
        if !self.descend(0.5)? {
            return Ok(None);
        }
        for radius in SLACK_STEPS {
            if let Some(solution) = round(self.system, &self.exact()) {
                return Ok(Some(solution));
            }
            let before = self.point.clone();
            self.point = self.step(radius, 0.02)?.unwrap_or_else(|| before.clone());
            if !self.descend(radius)? {
                self.point = before;
            }
        }
        let mut most = usize::MAX;
        for _ in 0..MAX_FIXINGS {
            let (solution, before) =
                (round(self.system, &self.exact()), (self.point.clone(), self.fixed.clone()));
            if solution.is_some() || !self.fix_some(most) {
                return Ok(solution);
            } else if !self.descend(1e-2)? {
                // A single variable that cannot move is held where it was.
                self.point = before.0;
                if most > 1 {
                    (self.fixed, most) = (before.1, 1);
                }
            }
        }
        Ok(None)
    }
}

/// Values of a system of sums, in which 0 is absence.
pub(super) fn present(point: Vec<Rational>) -> Solution {
    point.into_iter().map(|value| (!value.is_zero()).then_some(value)).collect()
}

/// A solution among the simple fractions near `point`.
pub(super) fn round(system: &System, point: &[Rational]) -> Option<Solution> {
    roundings(point).map(present).find(|values| system.is_solved_by(values))
}

/// A solution, looked for from `start`. Finding none proves nothing.
pub(super) fn search_from(
    system: &System,
    start: Vec<f64>,
    budget: &Budget,
) -> Result<Option<Solution>, Stop> {
    Descent::new(system, start, budget).solve()
}

/// A solution, looked for from a few even starts, since a descent can end where the violation is flat.
pub(super) fn search(system: &System, budget: &Budget) -> Result<Option<Solution>, Stop> {
    STARTS
        .iter()
        .find_map(|start| search_from(system, vec![*start; system.columns()], budget).transpose())
        .transpose()
}
