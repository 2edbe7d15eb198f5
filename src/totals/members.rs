//! A few of the words that weigh most.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::automaton::{Automaton, Rule, State, Symbol};

/// A run: how unlikely it is, its letters, and the state that it has come to.
type Run = (f64, Vec<Symbol>, Option<State>);

/// The words of the heaviest runs: at most `count`. Each state has its `totals`.
pub(crate) fn likeliest(automaton: &Automaton, totals: &[f64], count: usize) -> Vec<Vec<Symbol>> {
    // As a part of its state's total, no rule weighs more than 1, so Dijkstra's algorithm applies.
    let cost = |rule: &Rule| {
        let onward = rule.children.first().map_or(1.0, |to| totals[to.index()]);
        let share = rule.weight.to_f64() * onward / totals[rule.state.index()];
        Some(share).filter(|share| *share > 0.0).map(|share| share.min(1.0).ln().abs())
    };
    let (rules, mut best) = (automaton.rules(), vec![None::<(f64, &Rule)>; totals.len()]);
    let offer = |at: usize, rest: f64| Some(Reverse(((cost(&rules[at])? + rest).to_bits(), at)));
    let mut open = BinaryHeap::from_iter(
        (0..rules.len())
            .filter(|at| rules[*at].children.is_empty())
            .filter_map(|at| offer(at, 0.0)),
    );
    while let Some(Reverse((bits, at))) = open.pop() {
        let (state, rest) = (rules[at].state, f64::from_bits(bits));
        if best[state.index()].is_none() {
            best[state.index()] = Some((rest, &rules[at]));
            open.extend(
                automaton
                    .occurrences(state)
                    .iter()
                    .filter_map(|place| offer(place.rule as usize, rest)),
            );
        }
    }
    let rest = |state: Option<State>| state.map_or(Some(0.0), |state| Some(best[state.index()]?.0));
    let start = |(state, weight): &(State, simatrix_formats::Rational)| {
        Some((
            rest(Some(*state))? - (weight.to_f64() * totals[state.index()]).ln(),
            Vec::new(),
            Some(*state),
        ))
    };
    let (mut runs, mut words): (Vec<Run>, _) =
        (automaton.initial().iter().filter_map(start).collect(), Vec::new());
    // Several runs may spell one word.
    for _ in 0..4 * count {
        runs.sort_by(|a, b| b.0.total_cmp(&a.0));
        runs.drain(..runs.len().saturating_sub(4 * count));
        let Some((whole, mut word, mut state)) = runs.pop().filter(|_| words.len() < count) else {
            break;
        };
        while let Some((least, taken)) = state.and_then(|state| best[state.index()]) {
            for other in automaton.rules_of(taken.state).iter().filter(|rule| *rule != taken) {
                let to = other.children.first().copied();
                let own = cost(other).zip(rest(to)).map(|(step, rest)| whole - least + step + rest);
                let is_wanted = |own: &f64| {
                    runs.len() < 8 * count || runs.iter().any(|run| *own < run.0 - 1e-9)
                };
                if let Some(own) = own.filter(is_wanted) {
                    runs.push((
                        own,
                        word.iter().copied().chain(to.map(|_| other.symbol)).collect(),
                        to,
                    ));
                    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
                    runs.truncate(8 * count);
                }
            }
            state = taken.children.first().copied();
            word.extend(state.map(|_| taken.symbol));
        }
        if !words.contains(&word) {
            words.push(word);
        }
    }
    words
}
