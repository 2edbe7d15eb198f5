//! Solves a simulation's linear program from a good guess.
//!
//! From the origin, the simplex method needs a pivot for each entry, and its time grows with the
//! square of their number. From a point that breaks only a few rows it needs only a few pivots.

use std::collections::VecDeque;

use simatrix_backends::exact::{self, Fact};
use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Claim, Column, LinearProgram, Rational};

use crate::automaton::Lists;

/// A guess is used if it breaks at most one row in this many.
const GOOD: usize = 5;
/// Even shares visit each row this many times on average.
const PASSES: usize = 12;
const MAX_BITS: usize = 512;

/// The least point at which each row is met even if all entries on its large side are only as
/// high as the lowest of them; or how far the sweeps got towards it.
fn even_shares(program: &LinearProgram, budget: &Budget) -> Result<Vec<Rational>, Stop> {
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
        let level = large
            .clone()
            .map(|term| term.1.clone())
            .sum::<Rational>()
            .reciprocal()
            .map(|share| &(bound - &needed) * &share);
        let Some(level) = level.filter(|level| level.bits() < MAX_BITS) else { continue };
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

/// The program in the columns `up` and `down` of x = `guess` + up − down.
fn around(program: &LinearProgram, guess: &[Rational]) -> LinearProgram {
    let mut shifted = LinearProgram::new(2 * program.columns(), 0);
    let both = |column: Column, weight: &Rational| {
        [(Column(2 * column.0), weight.clone()), (Column(2 * column.0 + 1), -weight)]
    };
    for ((terms, _), slack) in program.rows().zip(program.slacks(guess)) {
        shifted.push(terms.iter().flat_map(|(column, weight)| both(*column, weight)), slack);
    }
    guess.iter().zip(0..).for_each(|(value, column)| {
        shifted.push([(Column(2 * column + 1), Rational::ONE)], value.clone())
    });
    shifted
}

/// A claim about `program`, if the matrix of ones or even shares come close to solving it.
pub(super) fn from_guess(program: &LinearProgram, budget: &Budget) -> Result<Option<Claim>, Stop> {
    let rated = |point: Vec<Rational>| {
        (program.slacks(&point).filter(Rational::is_negative).count(), point)
    };
    let mut best = rated(vec![Rational::ONE; program.columns()]);
    if best.0 > 0 {
        best = best.min(rated(even_shares(program, budget)?));
    }
    let (broken, guess) = best;
    if broken == 0 || broken * GOOD > program.rows().len() {
        return Ok((broken == 0).then_some(Claim::Point(guess, None)));
    }
    let shifted = around(program, &guess);
    let claim @ Claim::Point(..) = exact::least_point(&shifted, budget)? else {
        return Ok(Some(Claim::Infeasible));
    };
    Ok(Some(match exact::settle(&shifted, &claim, budget)?.0 {
        Fact::Feasible(moves) => Claim::Point(
            guess
                .iter()
                .zip(moves.chunks(2))
                .map(|(value, by)| &(value + &by[0]) - &by[1])
                .collect(),
            None,
        ),
        Fact::Infeasible(_) => Claim::Infeasible,
    }))
}
