//! Weighs one input on an automaton with silent steps, by following them from the states that it reaches.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::closure::{Equations, MAX_ENTRIES, SilentError};
use super::{Automaton, Lists, Sample, State, Symbol, Vector, run_of};

/// Why an input has no weight.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Unweighed {
    #[error(transparent)]
    Silent(#[from] SilentError),
    #[error(transparent)]
    Long(#[from] super::weigh::TooLong),
}

impl Automaton {
    /// Where the weight at `state` goes in one silent step: along it in a word, and up in a tree.
    fn onward(&self, state: State, silent: Symbol) -> impl Iterator<Item = (State, &Rational)> {
        let (steps, places) = match self.is_tree() {
            true => (&[][..], self.occurrences(state)),
            false => (self.rules_for(state, silent), &[][..]),
        };
        let above = places[run_of(places, &silent, |place| place.symbol)].iter();
        let above = above.map(|place| &self.rules()[place.rule as usize]);
        let along = steps.iter().map(|step| (step.children[0], &step.weight));
        along.chain(above.map(|step| (step.state, &step.weight)))
    }

    /// Where sums are maxima: the best paths, by Bellman and Ford. No silent cycle gains.
    fn best(&self, from: Vector, silent: Symbol, budget: &Budget) -> Result<Vector, SilentError> {
        let mut open: VecDeque<_> = from.iter().map(|entry| entry.0).collect();
        let (mut waiting, mut best, mut steps) =
            (FxHashSet::from_iter(open.iter().copied()), FxHashMap::from_iter(from), 0);
        while let Some(state) = open.pop_front() {
            steps += 1;
            budget.tick(steps).map_err(|_| SilentError::Stopped)?;
            waiting.remove(&state);
            let own = best[&state].clone();
            for (to, step) in self.onward(state, silent) {
                let weight = self.semiring.times(&own, step);
                if !self.semiring.covered(Some(&weight), best.get(&to)) {
                    best.insert(to, weight);
                    open.extend(waiting.insert(to).then_some(to));
                }
            }
        }
        Ok(self.semiring.total(best.into_iter().collect()))
    }

    /// In plus-times: one linear equation for each state that is reached.
    fn summed(&self, from: Vector, silent: Symbol, budget: &Budget) -> Result<Vector, SilentError> {
        let mut reached = Vec::from_iter(from.iter().map(|entry| entry.0));
        let mut places: FxHashMap<_, _> = reached.iter().copied().zip((0..).map(State)).collect();
        let (mut steps, mut next) = (Vec::new(), 0);
        while let Some(state) = reached.get(next).copied() {
            for (to, weight) in self.onward(state, silent) {
                let place = *places.entry(to).or_insert_with(|| {
                    reached.push(to);
                    State::at(reached.len() - 1)
                });
                steps.push((place, State::at(next), weight.clone()));
            }
            next += 1;
        }
        let steps = Lists::group_by(reached.len(), steps, |step| step.0.index());
        let known =
            |at: State| Vec::from_iter(from.get(at.index()).map(|x| (State(0), x.1.clone())));
        let name = |at: State| self.name(reached[at.index()]).into_owned();
        let sums = Equations::new(self.semiring, MAX_ENTRIES, budget).solve(&steps, known, name)?;
        let sums = reached.iter().zip(sums).filter_map(|(state, mut x)| Some((*state, x.pop()?.1)));
        Ok(self.semiring.total(sums.collect()))
    }

    /// The weights `from`, after any number of silent steps.
    pub(crate) fn spread(&self, from: Vector, budget: &Budget) -> Result<Vector, SilentError> {
        match self.alphabet.silent() {
            None => Ok(from),
            Some(silent) if self.semiring.is_linear() => self.summed(from, silent, budget),
            Some(silent) => self.best(from, silent, budget),
        }
    }

    /// What `sample`, which has no silent step, weighs: the sum over all ways to add some.
    pub(crate) fn real_weight(
        &self,
        sample: &Sample,
        budget: &Budget,
    ) -> Result<Option<Rational>, Unweighed> {
        let spread = |vector| -> Result<_, Unweighed> {
            budget.check().map_err(|_| SilentError::Stopped)?;
            Ok(super::weigh::checked(self.spread(vector, budget)?)?)
        };
        match sample {
            _ if !self.keeps_silent_steps() => Ok(self.weigh(sample, budget)?),
            Sample::Word(word) => {
                let mut vector = spread(self.initial().clone())?;
                for letter in word {
                    vector = spread(self.after(&vector, &[*letter])?)?;
                }
                let ends = vector.iter().filter_map(|(state, weight)| {
                    let end = self.final_weight(*state)?;
                    Some(self.semiring.times(weight, end))
                });
                Ok(self.semiring.sum(ends))
            }
            Sample::Tree(nodes) => {
                let mut vectors = Vec::with_capacity(nodes.len());
                for node in nodes {
                    vectors.push(spread(self.weigh_node(node, &vectors, budget)?)?);
                }
                Ok(vectors.last().and_then(|root| self.at_root(root)))
            }
            Sample::Pumped(_) => {
                Ok(self.for_inputs_over(&sample.symbols(), budget)?.weigh(sample, budget)?)
            }
        }
    }
}
