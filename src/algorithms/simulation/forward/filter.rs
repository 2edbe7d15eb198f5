//! Cheap tests that keep hopeless pairs of states out of the support.
//!
//! Each test is a necessary condition for q to simulate p when weights are ignored. So the filter changes
//! how many pairs are explored, but not which of them survive.
//!
//! It starts with the outlines and the candidates. Each time that the stored pairs have doubled, it may add
//! one of two sharper tests. The sieve is the sharpest, but takes quadratic time and memory. From about
//! 10,000 states on that is costly, so formulas are tried first, which take linear time.

use simatrix_backends::{Budget, Stop};

use super::candidates::Candidates;
use super::formulas::Formulas;
use super::sieve::Sieve;
use crate::algorithms::simulation::encoding::Pair;
use crate::algorithms::simulation::outline::Outlines;
use crate::automaton::{Automaton, RuleRef, State};

/// Storing a pair counts as costly as this many operations of the sieve.
const SIEVE_OPERATIONS_PER_PAIR: usize = 4096;
/// Formulas are first considered when the stored pairs number the states divided by this.
const STATES_PER_FIRST_PAIR: usize = 4;
/// They are drawn if the explored pairs are fewer than this many times those that were dead at once.
const EXPLORED_PAIRS_PER_DEAD_ONE: usize = 4;
/// They have failed once the stored pairs have cost this many times as much as a round of the sieve.
const PATIENCE_WITH_FORMULAS: usize = 2;

/// How far the exploration of the support has come.
pub(super) struct Exploration<'a> {
    /// The pairs that are stored. The first of them have been explored.
    pub pairs: &'a [Pair],
    /// For each explored pair, whether it passed [`PairFilter::may_survive`].
    pub survived: &'a [bool],
    pub is_short_of_memory: bool,
}

pub(super) struct PairFilter<'a> {
    left: &'a Automaton,
    right: &'a Automaton,
    outlines: Outlines,
    candidates: Option<Candidates>,
    formulas: Vec<Formulas>,
    sieve: Option<Sieve>,
    /// The number of stored pairs at which formulas are considered next, or `usize::MAX` if they never are.
    next_draw: usize,
    /// The number of stored pairs at which the sieve is refined next.
    next_refinement: usize,
}

impl<'a> PairFilter<'a> {
    pub(super) fn new(
        left: &'a Automaton,
        right: &'a Automaton,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let state_count = left.state_count() + right.state_count();
        let pairs_worth_a_round = Sieve::cost(left, right) / SIEVE_OPERATIONS_PER_PAIR;
        let is_the_sieve_costly = pairs_worth_a_round > state_count;
        let outlines = Outlines::downward(left, right, budget)?;
        Ok(Self {
            left,
            right,
            candidates: Candidates::if_worthwhile(left, right, &outlines, budget)?,
            outlines,
            formulas: Vec::new(),
            sieve: None,
            next_draw: if is_the_sieve_costly {
                state_count / STATES_PER_FIRST_PAIR
            } else {
                usize::MAX
            },
            next_refinement: pairs_worth_a_round.max(state_count),
        })
    }

    /// Whether `q` may simulate `p`, as far as the tests know.
    pub(super) fn may_simulate(&self, p: State, q: State) -> bool {
        self.sieve.as_ref().is_none_or(|sieve| sieve.has(p, q))
            && self.formulas.iter().all(|formulas| formulas.allow(p, q))
            && self.outlines.allow(p, q)
            && self.candidates.as_ref().is_none_or(|candidates| candidates.allow(p, q))
    }

    /// The indices of those initial weights of the right automaton whose states may simulate `p`, in order.
    pub(super) fn initial_answers(&self, p: State) -> Vec<usize> {
        let initial = self.right.initial();
        let may_simulate = |index: &usize| self.may_simulate(p, initial[*index].0);
        let Some(candidates) = self.candidates.as_ref().and_then(|lists| lists.of(p)) else {
            return (0..initial.len()).filter(may_simulate).collect();
        };
        let index_of = |q| initial.binary_search_by_key(q, |(state, _)| *state).ok();
        candidates.iter().filter_map(index_of).filter(may_simulate).collect()
    }

    /// Whether each child of the right rule `answer` may simulate that of the left `rule`.
    pub(super) fn may_answer(&self, rule: RuleRef<'_>, answer: RuleRef<'_>) -> bool {
        rule.children.iter().zip(answer.children).all(|(p, q)| self.may_simulate(*p, *q))
    }

    /// Whether `q` may simulate `p`, and may also answer each of its rules. Without this look ahead, a
    /// pair that is going to die would first lead to several more, and in the end to all.
    pub(super) fn may_survive(&self, p: State, q: State) -> bool {
        let has_an_answer = |rule: RuleRef<'_>| {
            let answers = self.right.rules_for(q, rule.symbol);
            answers.iter().any(|answer| self.may_answer(rule, answer))
        };
        self.may_simulate(p, q) && self.left.rules_of(p).iter().all(has_an_answer)
    }

    /// Adds a sharper test, if the `exploration` shows one to be worth its cost.
    pub(super) fn keep_up_with(
        &mut self,
        exploration: &Exploration<'_>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Exploration { pairs, survived, is_short_of_memory } = *exploration;
        let waits_for_formulas = self.next_draw != usize::MAX && !is_short_of_memory;
        let patience = if waits_for_formulas { PATIENCE_WITH_FORMULAS } else { 1 };
        if pairs.len() >= patience * self.next_refinement {
            self.next_refinement = 2 * pairs.len();
            self.refine_sieve(pairs.len(), budget)?;
        }
        if self.sieve.is_some() {
            self.next_draw = usize::MAX;
        }
        if pairs.len() >= self.next_draw {
            self.next_draw = 2 * pairs.len();
            let dead = survived.iter().filter(|survived| !**survived).count();
            if dead * EXPLORED_PAIRS_PER_DEAD_ONE > survived.len() && !is_short_of_memory {
                self.formulas.push(Formulas::against(pairs, self.left, self.right, budget)?);
            }
        }
        Ok(())
    }

    /// Refines the sieve, provided that it fits into half of the memory.
    fn refine_sieve(&mut self, stored_pairs: usize, budget: &Budget) -> Result<(), Stop> {
        // Lists of candidates keep the number of pairs linear, so they need no quadratic sieve.
        if self.candidates.is_some() || Sieve::bytes(self.left, self.right) > budget.memory() / 2 {
            return Ok(());
        }
        // The sieve is sharper than the formulas, so their memory can go.
        self.formulas.clear();
        let sieve = match &mut self.sieve {
            Some(sieve) => sieve,
            None => self.sieve.insert(Sieve::new(self.left, self.right, budget)?),
        };
        sieve.refine(stored_pairs, budget)
    }

    /// The memory that the formulas and the sieve hold.
    pub(super) fn bytes(&self) -> usize {
        let for_sieve = if self.sieve.is_some() { Sieve::bytes(self.left, self.right) } else { 0 };
        for_sieve + self.formulas.iter().map(Formulas::bytes).sum::<usize>()
    }
}
