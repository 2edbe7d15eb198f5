//! The sets of states that words reach on both sides. A pair is held as floats over the states of its class, the left's first.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};

use crate::automaton::{Automaton, Components, State, Symbol};
use crate::totals::totals;

pub(super) struct Class {
    pub states: [Vec<State>; 2],
    /// The final weights, and the totals. One of the right may be infinite.
    pub ends: Vec<f64>,
    pub totals: Vec<f64>,
    /// No letter leads to a higher one.
    pub level: u32,
    /// Its kept pairs, by their ratios.
    pub kept: Vec<(f64, u32)>,
    steps: Option<Rc<[Step]>>,
}

/// What a letter does to the pairs of a class.
pub(super) struct Step {
    pub letter: Symbol,
    pub to: usize,
    /// A coordinate before it, one after it, and a weight.
    pub terms: Vec<(u32, u32, f64)>,
}

impl Class {
    /// How many coordinates are the left's.
    pub(super) fn lefts(&self) -> usize {
        self.states[0].len()
    }

    /// What a pair weighs on each side, given a weight for each coordinate.
    pub(super) fn weigh(&self, pair: &[f64], weights: &[f64]) -> [f64; 2] {
        let terms = |at: usize| if pair[at] > 0.0 { pair[at] * weights[at] } else { 0.0 };
        [(0..self.lefts()).map(terms).sum(), (self.lefts()..pair.len()).map(terms).sum()]
    }

    /// The same, for the left less the right.
    pub(super) fn lead(&self, pair: &[f64], weights: &[f64]) -> f64 {
        let [left, right] = self.weigh(pair, weights);
        left - right
    }

    /// The right's part of a pair, roughly, where the left's total is 1.
    pub(super) fn ratio(&self, pair: &[f64]) -> f64 {
        let scales = self.totals.iter().map(|total| if total.is_finite() { *total } else { 1.0 });
        pair.iter().zip(scales).skip(self.lefts()).map(|(own, scale)| own * scale).sum()
    }
}

pub(super) struct Classes<'a> {
    pub sides: [&'a Automaton; 2],
    pub all: Vec<Class>,
    pub has_cycles: bool,
    totals: [Vec<f64>; 2],
    levels: Vec<u32>,
    known: FxHashMap<[Vec<State>; 2], usize>,
}

impl<'a> Classes<'a> {
    /// For trimmed automata.
    pub(super) fn new(sides: [&'a Automaton; 2], budget: &Budget) -> Result<Self, Stop> {
        let left =
            totals(sides[0], None, budget)?.filter(|all| all.iter().all(|own| own.is_normal()));
        let left = left
            .ok_or_else(|| Stop::GaveUp("floats cannot hold the left's total weight".to_owned()))?;
        let right = totals(sides[1], None, &budget.share(4)).ok().flatten();
        let totals = [left, right.unwrap_or_else(|| vec![f64::INFINITY; sides[1].state_count()])];
        let parts = Components::of(sides[0]);
        let (levels, (all, known)) = (parts.longest_paths(sides[0], |_| 1), Default::default());
        Ok(Self { sides, all, has_cycles: parts.has_cycle(), totals, levels, known })
    }

    /// The class of these states, which are in order.
    pub(super) fn of(&mut self, states: [Vec<State>; 2]) -> usize {
        *self.known.entry(states).or_insert_with_key(|states| {
            let both = || {
                [0, 1]
                    .into_iter()
                    .flat_map(|side| states[side].iter().map(move |state| (side, *state)))
            };
            let end = |(side, state): (usize, State)| {
                self.sides[side].final_weight(state).map_or(0.0, |end| end.to_f64())
            };
            self.all.push(Class {
                ends: both().map(end).collect(),
                totals: both().map(|(side, state)| self.totals[side][state.index()]).collect(),
                level: states[0].iter().map(|state| self.levels[state.index()]).max().unwrap_or(0),
                states: states.clone(),
                kept: Vec::new(),
                steps: None,
            });
            self.all.len() - 1
        })
    }

    fn step(&mut self, from: &[Vec<State>; 2], letter: Symbol) -> Step {
        let (mut states, mut terms, mut firsts) =
            (<[Vec<State>; 2]>::default(), Vec::new(), (0, 0));
        for ((side, from), targets) in self.sides.iter().zip(from).zip(&mut states) {
            let rules = || {
                from.iter().zip(firsts.0..).flat_map(|(state, at)| {
                    side.rules_for(*state, letter).iter().map(move |rule| (at, rule))
                })
            };
            targets.extend(rules().map(|(_, rule)| rule.children[0]));
            targets.sort_unstable();
            targets.dedup();
            let place = |state| firsts.1 + targets.partition_point(|own| *own < state) as u32;
            terms.extend(
                rules().map(|(at, rule)| (at, place(rule.children[0]), rule.weight.to_f64())),
            );
            firsts = (from.len() as u32, targets.len() as u32);
        }
        Step { letter, to: self.of(states), terms }
    }

    /// The letters that the left can read in a class.
    pub(super) fn steps(&mut self, class: usize) -> Rc<[Step]> {
        if let Some(known) = &self.all[class].steps {
            return Rc::clone(known);
        }
        let from = self.all[class].states.clone();
        let rules = from[0].iter().flat_map(|state| self.sides[0].rules_of(*state));
        let letters = std::collections::BTreeSet::from_iter(
            rules.map(|rule| rule.symbol).filter(|own| *own != Symbol::END),
        );
        let steps = letters.into_iter().map(|letter| self.step(&from, letter)).collect();
        Rc::clone(self.all[class].steps.insert(steps))
    }
}
