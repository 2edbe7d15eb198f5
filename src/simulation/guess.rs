//! Solves a simulation's linear program from a good guess.
//!
//! From the origin, the simplex method needs a pivot for each entry, and its time grows with the
//! square of their number. A point that breaks only a few rows can often be mended by a small
//! program over the entries near them.

use std::collections::VecDeque;

use simatrix_backends::exact::{self, Fact};
use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Claim, Column, LinearProgram, Rational};

use super::constraints::Constraints;
use crate::automaton::{Lists, entry};

/// A repair moves at most one entry in this many.
const NEAR: usize = 3;
/// Even shares visit each row this many times on average.
const PASSES: usize = 12;
const MAX_BITS: usize = 512;

/// For each column, whether it looks like a true match: each step into its right state leads to
/// it. The support also has pairs that only happen to simulate, which one step leads to.
fn likely_columns(constraints: &Constraints) -> Vec<bool> {
    let (system, right) = (constraints.problem.system(), &constraints.sides.1);
    let mut offers = vec![0; system.columns()];
    system
        .rows()
        .flat_map(|row| row.large.variables())
        .for_each(|column| offers[column.index()] += 1);
    let steps_into = |state| {
        right.occurrences(state).len() + usize::from(entry(right.initial(), state).is_some())
    };
    constraints
        .pairs
        .iter()
        .zip(offers)
        .map(|((_, state), offers)| offers >= steps_into(*state))
        .collect()
}

/// The least point at which each row is met even if all entries on its large side are only as
/// high as the lowest of them; or how far the sweeps got towards it. A row with `likely` entries
/// uses only those.
fn even_shares(
    program: &LinearProgram,
    likely: &[bool],
    budget: &Budget,
) -> Result<Vec<Rational>, Stop> {
    let small = program.rows().zip(0..).flat_map(|((terms, _), row)| {
        terms.iter().filter(|term| term.1.is_positive()).map(move |term| (term.0.index(), row))
    });
    let (watchers, rows) = (Lists::<usize>::group(program.columns(), small), program.rows().len());
    let mut waiting: Vec<_> = program.rows().map(|(_, bound)| bound.is_negative()).collect();
    let (mut point, mut queue) = (
        vec![Rational::ZERO; program.columns()],
        (0..rows).filter(|row| waiting[*row]).collect::<VecDeque<_>>(),
    );
    for step in 0..PASSES * rows {
        budget.tick(step)?;
        let Some(row) = queue.pop_front() else { break };
        waiting[row] = false;
        let (terms, bound) = program.row(row);
        let large = terms.iter().filter(|term| term.1.is_negative());
        let needed: Rational = terms
            .iter()
            .filter(|term| term.1.is_positive())
            .map(|(column, weight)| weight * &point[column.index()])
            .sum();
        let is_met =
            large.clone().map(|(column, weight)| weight * &point[column.index()]).sum::<Rational>()
                <= bound - &needed;
        let has_likely = large.clone().any(|term| likely[term.0.index()]);
        let large = large.filter(|term| likely[term.0.index()] == has_likely);
        let level = large
            .clone()
            .map(|term| term.1.clone())
            .sum::<Rational>()
            .reciprocal()
            .map(|share| &(bound - &needed) * &share);
        let Some(level) = level.filter(|level| !is_met && level.bits() < MAX_BITS) else {
            continue;
        };
        for column in large.map(|term| term.0.index()) {
            if point[column] < level {
                point[column] = level.clone();
                queue.extend(
                    watchers
                        .get(column)
                        .iter()
                        .filter(|row| !std::mem::replace(&mut waiting[**row], true)),
                );
            }
        }
    }
    Ok(point)
}

/// The program in which only the `free` columns move: the i-th is `guess` + column 2i − column 2i + 1.
fn around(
    program: &LinearProgram,
    guess: &[Rational],
    slacks: &[Rational],
    free: &[usize],
) -> LinearProgram {
    let mut shifted = LinearProgram::new(2 * free.len(), 0);
    let both = |(column, weight): &(Column, Rational)| {
        let up = 2 * free.binary_search(&column.index()).ok()? as u32;
        Some([(Column(up), weight.clone()), (Column(up + 1), -weight)])
    };
    for ((terms, _), slack) in program.rows().zip(slacks) {
        let moving: Vec<_> = terms.iter().filter_map(both).flatten().collect();
        if !moving.is_empty() || slack.is_negative() {
            shifted.push(moving, slack.clone());
        }
    }
    for (column, index) in free.iter().zip(0..) {
        shifted.push([(Column(2 * index + 1), Rational::ONE)], guess[*column].clone());
    }
    shifted
}

/// A solution that differs from `point` only in the columns of its broken rows and ever more of their
/// neighbours, up to `most` columns.
fn repair(
    program: &LinearProgram,
    point: &[Rational],
    most: usize,
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Stop> {
    let slacks: Vec<_> = program.slacks(point).collect();
    let mut is_free = vec![false; point.len()];
    if !slacks.iter().any(Rational::is_negative) {
        return Ok(Some(point.to_vec()));
    }
    let mut before = 0;
    loop {
        let touches =
            |terms: &[(Column, Rational)]| terms.iter().any(|term| is_free[term.0.index()]);
        let near = program
            .rows()
            .zip(&slacks)
            .filter(|((terms, _), slack)| slack.is_negative() || touches(terms));
        let mut free: Vec<_> =
            near.flat_map(|((terms, _), _)| terms).map(|term| term.0.index()).collect();
        free.sort_unstable();
        free.dedup();
        if free.len() == std::mem::replace(&mut before, free.len()) || free.len() > most {
            return Ok(None);
        }
        free.iter().for_each(|column| is_free[*column] = true);
        let shifted = around(program, point, &slacks, &free);
        if let claim @ Claim::Point(..) = exact::least_point(&shifted, budget)?
            && let (Fact::Feasible(moves), _) = exact::settle(&shifted, &claim, budget)?
        {
            let mut point = point.to_vec();
            free.iter()
                .zip(moves.chunks(2))
                .for_each(|(column, by)| point[*column] += &(&by[0] - &by[1]));
            return Ok(Some(point));
        }
    }
}

/// A solution of the `program` of `constraints`, if one lies close to a matrix of ones or to even shares.
pub(super) fn from_guess(
    constraints: &Constraints,
    program: &LinearProgram,
    budget: &Budget,
) -> Result<Option<Claim>, Stop> {
    let (likely, most) = (likely_columns(constraints), program.columns() / NEAR);
    let ones: Vec<_> = likely.iter().map(|likely| i64::from(*likely).into()).collect();
    let found = match repair(program, &ones, most, budget)? {
        None => repair(program, &even_shares(program, &likely, budget)?, most, budget)?,
        found => found,
    };
    Ok(found.map(|point| Claim::Point(point, None)))
}
