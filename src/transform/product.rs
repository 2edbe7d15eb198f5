//! Splits the states of one deterministic word automaton by those of another.
//!
//! A simulation gives each right state one row, which must serve all words that lead there. After
//! the split each right state goes with one left state, and a forward simulation exists whenever
//! the inclusion holds between trimmed automata.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};

use crate::automaton::{Automaton, Names, Rule, State};
use crate::evidence::{Direction, Link, Matrix, Relation};

/// The product may be this many times as large as both automata.
const GROWTH: usize = 4;
const FREE_RULES: usize = 1_000;

/// The part of `right` that `left` follows, with a state for each pair, and the link from it to `right`.
pub(crate) fn split_by(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<(Automaton, Link), Stop> {
    let (mut pairs, mut known, mut rules) =
        (Vec::new(), FxHashMap::default(), Vec::with_capacity(left.rules().len()));
    let mut number = |pair: (State, State), pairs: &mut Vec<_>| {
        *known.entry(pair).or_insert_with(|| {
            pairs.push(pair);
            State::at(pairs.len() - 1)
        })
    };
    let starts = left.initial().iter().zip(right.initial());
    let initial = starts
        .map(|((p, _), (q, weight))| (number((*p, *q), &mut pairs), weight.clone()))
        .collect();
    let mut next = 0;
    while let Some(&(p, q)) = pairs.get(next) {
        budget.tick_before(next, left.rules_of(p).len())?;
        if rules.len() > GROWTH * (left.rules().len() + right.rules().len()) + FREE_RULES {
            return Err(Stop::GaveUp("the product is large".to_owned()));
        }
        let mut answers = right.rules_of(q).iter().peekable();
        for rule in left.rules_of(p) {
            while answers.next_if(|answer| answer.symbol < rule.symbol).is_some() {}
            if let Some(answer) = answers.next_if(|answer| answer.symbol == rule.symbol) {
                let to = rule
                    .children
                    .first()
                    .zip(answer.children.first())
                    .map(|(p, q)| number((*p, *q), &mut pairs));
                rules.push(Rule::new(
                    State::at(next),
                    rule.symbol,
                    to.as_slice(),
                    answer.weight.clone(),
                ));
            }
        }
        next += 1;
    }
    let matrix = Matrix::function(right.semiring(), pairs.iter().map(|(_, q)| Some(*q)));
    Ok((
        right.derive(Names::Numbered(pairs.len()), initial, rules),
        Link::new(Direction::Backward, Relation::AtMost, matrix, right),
    ))
}
