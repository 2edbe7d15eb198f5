//! Forward simulation by a deterministic word automaton, with no system to build.
//!
//! Each condition then has one term on its large side, so it is a lower bound on one entry:
//! `X[q',p'] ≥ (Σ X[q,p]·M_A(a)[p,p']) / M_B(a)[q,q']`. Raising entries to their bounds approaches
//! the least solution, and reaches it in one sweep if the right automaton has no cycle.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, State, Vector, postorder};
use crate::evidence::{Direction, Link, Matrix, Relation, Terms};
use crate::semiring::Semiring;

/// The sweeps may read each rule this many times on average.
const PASSES: usize = 12;
const FREE_WORK: usize = 2_000;

/// Raises `row[state]` to `bound`. Returns whether it changed.
fn raise(semiring: Semiring, row: &mut Vector, state: State, bound: Rational) -> bool {
    match row.binary_search_by_key(&state, |entry| entry.0) {
        Ok(at) if semiring.at_most(&bound, &row[at].1) => return false,
        Ok(at) => row[at].1 = bound,
        Err(at) => row.insert(at, (state, bound)),
    }
    true
}

/// The least forward simulation from `left` to the deterministic `right`, if it is reached soon.
/// If it `seeks_a_factor`, the final weights give that, and otherwise they must fit.
pub(crate) fn propagate(
    left: &Automaton,
    right: &Automaton,
    seeks_a_factor: bool,
    budget: &Budget,
) -> Result<(Terms, Link), Stop> {
    let (semiring, absent) = (left.semiring(), || Stop::GaveUp("no matrix".to_owned()));
    let (mut rows, mut dirty) =
        (vec![Vector::new(); right.state_count()], vec![false; right.state_count()]);
    if !left.initial().is_empty() {
        let (start, weight) = right.initial().first().ok_or_else(absent)?;
        rows[start.index()] = left
            .initial()
            .iter()
            .map(|(state, own)| (*state, semiring.divide(own, weight)))
            .collect();
        dirty[start.index()] = true;
    }
    let order = postorder(right.state_count(), |state| {
        right.rules_of(state).iter().flat_map(|rule| rule.children.first().copied())
    });
    let (mut work, mut factor) = (0, None);
    while dirty.contains(&true) {
        work += order.len();
        for (step, q) in order.iter().rev().enumerate() {
            if !std::mem::take(&mut dirty[q.index()]) {
                continue;
            }
            let size = rows[q.index()]
                .iter()
                .map(|(p, weight)| left.rules_of(*p).len() * (1 + weight.bits() / 4096))
                .sum::<usize>();
            budget.tick_before(step, size)?;
            work += size;
            if work > PASSES * (left.rules().len() + right.rules().len()) + FREE_WORK {
                return Err(Stop::GaveUp("the entries do not settle soon".to_owned()));
            }
            let mut answers = right.rules_of(*q);
            for ((symbol, children), weight) in left.moves(&rows[q.index()]) {
                while answers.first().is_some_and(|answer| answer.symbol < symbol) {
                    answers = &answers[1..];
                }
                let answer =
                    answers.first().filter(|answer| answer.symbol == symbol).ok_or_else(absent)?;
                match children.first().zip(answer.children.first()) {
                    Some((p, to)) => {
                        dirty[to.index()] |= raise(
                            semiring,
                            &mut rows[to.index()],
                            *p,
                            semiring.divide(&weight, &answer.weight),
                        )
                    }
                    None if seeks_a_factor => {
                        let needed = semiring.divide(&weight, &answer.weight);
                        factor = semiring.greatest(factor.into_iter().chain([needed]));
                    }
                    None if semiring.at_most(&weight, &answer.weight) => {}
                    None => return Err(absent()),
                }
            }
        }
    }
    let matrix = Matrix::from_rows(semiring, rows.into_iter());
    let link = Link::new(Direction::Forward, Relation::AtMost, matrix, right);
    Ok(match factor {
        Some(factor) => {
            let link = Link { to: right.scaled(&factor), ..link.with_factor_in_front(&factor) };
            (Terms::of_factor(semiring.weight(Some(factor))), link)
        }
        None => (Terms::default(), link),
    })
}
