//! For each left state, a short list that has every right state which simulates it.
//!
//! The [`super::support`] is explored from the pairs of initial states. If both sides have many of those, as the
//! reversal of an automaton with many final states does, that start alone takes quadratic time. Such an
//! automaton often has few final states, and these lists are made from there.
//!
//! A left state with a leaf, such as a final weight, can only be simulated by right states with that leaf. One with a rule
//! f(…, p, …) can only be simulated by right states with a rule f(…, q, …) in which q is in the list of p.
//! So a breadth-first search from the leaves gives each state a list by one of its rules. The [`Outlines`],
//! and the lists that its other rules lead to, keep it short.

use std::cell::Cell;

use simatrix_backends::{Budget, Stop};

use crate::algorithms::simulation::outline::Outlines;
use crate::automaton::{Automaton, Lists, Occurrence, RuleRef, State, run_of};

/// The lists are given up once they have taken so many tests of a pair for each rule of the two automata.
/// That keeps their cost linear.
const TESTS_PER_RULE: usize = 128;
/// The number of a list that has not been made.
const NO_LIST: u32 = u32::MAX;

pub(super) struct Candidates {
    /// The sorted lists, in the order in which they were made.
    lists: Lists<State>,
    /// The number of each left state's list. A state has none until the search reaches it, and it never
    /// reaches one that accepts nothing.
    list_of: Vec<u32>,
}

impl Candidates {
    /// The lists, if they spare work and are short.
    pub(super) fn if_worthwhile(
        left: &Automaton,
        right: &Automaton,
        outlines: &Outlines,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let rule_count = left.rules().len() + right.rules().len();
        // Trying all pairs of initial states then costs no more than making the lists would.
        if left.initial().len().saturating_mul(right.initial().len()) <= rule_count {
            return Ok(None);
        }
        let mut search = Search {
            left,
            right,
            outlines,
            made: Self { lists: Lists::default(), list_of: vec![NO_LIST; left.state_count()] },
            order: Vec::new(),
            tests_allowed: Cell::new(TESTS_PER_RULE * rule_count),
        };
        for leaf in left.rules().iter().filter(|rule| rule.children.is_empty()) {
            if !search.has_a_list(leaf.state) {
                let with_the_leaf = right.leaf(leaf.symbol).iter().map(|(state, _)| *state);
                search.add(leaf.state, with_the_leaf.collect());
                if search.has_run_out(budget)? {
                    return Ok(None);
                }
            }
        }

        let mut visited = 0;
        while let Some(&child) = search.order.get(visited) {
            visited += 1;
            for place in left.occurrences(child) {
                let head = left.rules().at(place.rule as usize).state;
                if !search.has_a_list(head) {
                    let below = search.made.of(child).unwrap_or_default().iter();
                    let heads = below.flat_map(|state| heads_above(right, *state, place)).collect();
                    search.add(head, heads);
                    if search.has_run_out(budget)? {
                        return Ok(None);
                    }
                }
            }
        }
        Ok(Some(search.made))
    }

    /// The right states that may simulate `p`, in order; or `None` if nothing is known of them.
    #[inline]
    pub(super) fn of(&self, p: State) -> Option<&[State]> {
        let list = self.list_of[p.index()];
        (list != NO_LIST).then(|| self.lists.get(list as usize))
    }

    /// Whether `q` may simulate `p`.
    #[inline]
    pub(super) fn allow(&self, p: State, q: State) -> bool {
        self.of(p).is_none_or(|list| list.binary_search(&q).is_ok())
    }
}

/// The heads of the rules in which `state` has the symbol and the position of `place`.
fn heads_above(
    automaton: &Automaton,
    state: State,
    place: &Occurrence,
) -> impl Iterator<Item = State> {
    let places = automaton.occurrences(state);
    let kind = |place: &Occurrence| (place.symbol, place.position);
    let alike = &places[run_of(places, &kind(place), kind)];
    alike.iter().map(|place| automaton.rules().at(place.rule as usize).state)
}

struct Search<'a> {
    left: &'a Automaton,
    right: &'a Automaton,
    outlines: &'a Outlines,
    made: Candidates,
    /// The left states that have a list, in the order in which they got it.
    order: Vec<State>,
    /// How many more pairs may be tested.
    tests_allowed: Cell<usize>,
}

impl Search<'_> {
    fn has_a_list(&self, p: State) -> bool {
        self.made.of(p).is_some()
    }

    fn has_run_out(&self, budget: &Budget) -> Result<bool, Stop> {
        budget.tick(self.order.len())?;
        Ok(self.tests_allowed.get() == 0)
    }

    /// Tests a pair. Once no more tests are allowed every pair passes.
    fn may_simulate(&self, p: State, q: State) -> bool {
        let Some(allowed) = self.tests_allowed.get().checked_sub(1) else { return true };
        self.tests_allowed.set(allowed);
        self.outlines.allow(p, q) && self.made.allow(p, q)
    }

    /// Whether `q` has a rule whose children may simulate those of the left `rule`.
    fn may_answer(&self, q: State, rule: RuleRef<'_>) -> bool {
        let may_simulate = |(p, q): (&State, &State)| self.may_simulate(*p, *q);
        let mut answers = self.right.rules_for(q, rule.symbol).iter();
        answers.any(|answer| rule.children.iter().zip(answer.children).all(may_simulate))
    }

    /// Gives `p` a list of those `states` that may simulate it.
    fn add(&mut self, p: State, mut states: Vec<State>) {
        states.retain(|q| self.may_simulate(p, *q));
        states.sort_unstable();
        states.dedup();
        let rules = self.left.rules_of(p);
        states.retain(|q| {
            self.tests_allowed.get() == 0 || rules.iter().all(|rule| self.may_answer(*q, rule))
        });
        self.made.list_of[p.index()] = self.order.len() as u32;
        self.made.lists.push(states);
        self.order.push(p);
    }
}

#[cfg(test)]
pub(super) mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::models::{Pairing, Random};
    use crate::semiring::Semiring;

    /// The greatest simulation, by its definition.
    pub(crate) fn greatest_simulation(
        left: &Automaton,
        right: &Automaton,
    ) -> BTreeSet<(State, State)> {
        let mut pairs: BTreeSet<_> =
            left.states().flat_map(|p| right.states().map(move |q| (p, q))).collect();
        loop {
            let before = pairs.clone();
            let answers = |q, rule: RuleRef<'_>| {
                let mut answers = right.rules_for(q, rule.symbol).iter();
                answers.any(|answer| before.contains(&(rule.children[0], answer.children[0])))
            };
            pairs.retain(|(p, q)| {
                let ends = !left.is_final(*p) || right.is_final(*q);
                let mut steps = left.rules_of(*p).iter().filter(|rule| !rule.children.is_empty());
                ends && steps.all(|rule| answers(*q, rule))
            });
            if pairs == before {
                return pairs;
            }
        }
    }

    #[test]
    fn the_lists_hold_the_greatest_simulation_and_little_else() {
        let budget = Budget::unlimited();
        for seed in 0..10 {
            let family = Random::new(Semiring::Boolean, 80);
            let (left, right) = family.pair(Pairing::Backward, seed).unwrap();
            let (left, right) = left.inner().over_common_alphabet(right.inner());
            let left = left.reversed(budget).unwrap();
            let right = right.reversed(budget).unwrap();
            let outlines = Outlines::downward(&left, &right, budget).unwrap();
            let lists =
                Candidates::if_worthwhile(&left, &right, &outlines, budget).unwrap().unwrap();
            for (p, q) in greatest_simulation(&left, &right) {
                assert!(lists.allow(p, q), "seed {seed}: {p:?}, {q:?}");
            }
            assert!(lists.lists.items().len() < left.state_count() * right.state_count() / 10);
        }
    }
}
