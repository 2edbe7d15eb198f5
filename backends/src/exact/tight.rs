//! Makes some rows of a system of sums hold with equality, exactly.
//!
//! A row with one open variable fixes it. While a product has two open variables, the one with the
//! simplest value keeps that value: a simple fraction is seldom an accident. What is then left is
//! linear, and is eliminated.

use simatrix_formats::{Rational, Row, System};

use super::elimination::{Factors, SparseRow};
use crate::{Budget, Stop};

struct Equations<'a> {
    system: &'a System,
    rows: &'a [usize],
    point: Vec<Rational>,
    is_open: Vec<bool>,
    /// For each open variable, the positions in `rows` that have it.
    holders: Vec<Vec<usize>>,
    /// For each of `rows`, its number of open variables.
    open: Vec<usize>,
    ready: Vec<usize>,
}

fn variables<'a>(row: Row<'a>) -> impl Iterator<Item = usize> + 'a {
    row.small.variables().iter().chain(row.large.variables()).map(|x| x.index())
}

impl Equations<'_> {
    /// The row's slopes in the open variables, and its slack at the point; if it is linear in them.
    fn linear(&self, at: usize) -> Option<(SparseRow, Rational)> {
        let row = self.system.row(self.rows[at]);
        let (mut slopes, mut slack) = (SparseRow::new(), Rational::ZERO);
        for (side, is_small) in [(row.small, true), (row.large, false)] {
            for term in side.terms() {
                let mut factor =
                    if is_small { term.coefficient.clone() } else { -term.coefficient };
                let mut open = term.variables.iter().filter(|x| self.is_open[x.index()]);
                for x in term.variables.iter().filter(|x| !self.is_open[x.index()]) {
                    factor = &factor * &self.point[x.index()];
                }
                match (open.next(), open.next()) {
                    _ if factor.is_zero() => {}
                    (None, _) => slack -= &factor,
                    (Some(x), None) => {
                        slack -= &(&factor * &self.point[x.index()]);
                        slopes.push((x.index(), factor));
                    }
                    (Some(_), Some(_)) => return None,
                }
            }
        }
        slopes.sort_by_key(|slope| slope.0);
        let sums = slopes
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|slope| slope.1.clone()).sum::<Rational>()));
        Some((sums.filter(|slope| !slope.1.is_zero()).collect(), slack))
    }

    fn fix(&mut self, x: usize) {
        self.is_open[x] = false;
        for at in std::mem::take(&mut self.holders[x]) {
            self.open[at] -= 1;
            self.ready.extend((self.open[at] == 1).then_some(at));
        }
    }

    fn propagate(&mut self, budget: &Budget) -> Result<(), Stop> {
        while !self.ready.is_empty() {
            for (step, at) in std::mem::take(&mut self.ready).into_iter().enumerate() {
                budget.tick(step)?;
                if self.open[at] == 1
                    && let Some((slopes, slack)) = self.linear(at)
                    && let [(x, slope)] = &slopes[..]
                {
                    self.point[*x] += &(&slack / slope);
                    self.fix(*x);
                }
            }
        }
        Ok(())
    }

    /// Whether `x` is multiplied by another open variable, or by itself.
    fn is_in_a_product(&self, x: usize) -> bool {
        self.holders[x].iter().map(|at| self.system.row(self.rows[*at])).any(|row| {
            row.small.terms().chain(row.large.terms()).any(|term| {
                term.variables.iter().any(|own| own.index() == x)
                    && term.variables.iter().filter(|own| self.is_open[own.index()]).count() > 1
            })
        })
    }
}

/// `point`, with variables that are `is_open` moved so that `rows` hold with equality. If they
/// contradict each other, some are left as they come: the caller must check the result.
pub fn meet_with_equality(
    system: &System,
    rows: &[usize],
    point: Vec<Rational>,
    is_open: Vec<bool>,
    budget: &Budget,
) -> Result<Vec<Rational>, Stop> {
    let (mut holders, mut open) = (vec![Vec::new(); point.len()], vec![0; rows.len()]);
    for (at, row) in rows.iter().enumerate() {
        budget.tick(at)?;
        for x in variables(system.row(*row)).filter(|x| is_open[*x]) {
            if holders[x].last() != Some(&at) {
                holders[x].push(at);
                open[at] += 1;
            }
        }
    }
    let ready = (0..rows.len()).filter(|at| open[*at] == 1).collect();
    let mut equations = Equations { system, rows, point, is_open, holders, open, ready };
    equations.propagate(budget)?;

    let mut simplest_first: Vec<_> = (0..equations.point.len()).collect();
    simplest_first.sort_by_key(|x| equations.point[*x].bits());
    for x in simplest_first {
        if equations.is_in_a_product(x) {
            equations.fix(x);
            equations.propagate(budget)?;
        }
    }

    let (mut slopes, mut slacks) = (Vec::new(), Vec::new());
    for at in (0..rows.len()).filter(|at| equations.open[*at] > 0) {
        budget.tick(at)?;
        let Some((slope, slack)) = equations.linear(at) else { continue };
        slopes.push(slope);
        slacks.push(slack);
    }
    let moves = Factors::of(slopes, equations.point.len(), budget)?.solve(slacks);
    Ok(equations.point.iter().zip(&moves).map(|(value, by)| value + by).collect())
}
