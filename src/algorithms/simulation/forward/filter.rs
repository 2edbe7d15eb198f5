//! Cheap tests that keep hopeless pairs of states out of the support.
//!
//! Each test is a necessary condition for q to simulate p when weights are ignored. So the filter changes
//! how many pairs are explored, but not which of them survive.

use simatrix_backends::{Budget, Stop};

use super::candidates::Candidates;
use super::formulas::Formulas;
use super::sieve::Sieve;
use crate::algorithms::simulation::encoding::Pair;
use crate::algorithms::simulation::outline::Outlines;
use crate::automaton::{Automaton, RuleRef, State};

/// The sieve is quadratic, so it is made only once exploring has become costly too: when a pair has been
/// stored for every so many operations of one round of the sieve.
const SIEVE_OPERATIONS_PER_PAIR: usize = 4096;
/// Where the sieve would cost more than storing a pair for each state, formulas have so many turns before
/// it. They take linear time.
const TURNS_OF_FORMULAS: usize = 6;
/// Their first turn comes when a pair has been stored for every so many states.
const STATES_PER_FIRST_PAIR: usize = 4;
/// In a turn they are drawn if more than one in so many of the explored pairs was dead at once.
const EXPLORED_PAIRS_PER_DEAD_ONE: usize = 4;

pub(super) struct PairFilter<'a> {
    left: &'a Automaton,
    right: &'a Automaton,
    outlines: Outlines,
    candidates: Option<Candidates>,
    formulas: Vec<Formulas>,
    sieve: Option<Sieve>,
    /// The number of stored pairs at which a sharper test is considered next.
    next_review: usize,
    /// How many more of those reviews belong to the formulas. The sieve gets all later ones.
    turns_of_formulas: usize,
}

fn pairs_worth_a_sieve(left: &Automaton, right: &Automaton) -> usize {
    Sieve::cost(left, right) / SIEVE_OPERATIONS_PER_PAIR
}

impl<'a> PairFilter<'a> {
    pub(super) fn new(
        left: &'a Automaton,
        right: &'a Automaton,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let state_count = left.state_count() + right.state_count();
        let (next_review, turns_of_formulas) = if pairs_worth_a_sieve(left, right) > state_count {
            (state_count / STATES_PER_FIRST_PAIR, TURNS_OF_FORMULAS)
        } else {
            (state_count, 0)
        };
        let outlines = Outlines::downward(left, right, budget)?;
        Ok(Self {
            left,
            right,
            candidates: Candidates::if_worthwhile(left, right, &outlines, budget)?,
            outlines,
            formulas: Vec::new(),
            sieve: None,
            next_review,
            turns_of_formulas,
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

    /// Adds a sharper test whenever the stored `pairs` have doubled, if that is worth its cost. For each
    /// pair that has been explored, `survived` says whether it passed [`Self::may_survive`].
    pub(super) fn keep_up_with(
        &mut self,
        pairs: &[Pair],
        survived: &[bool],
        budget: &Budget,
    ) -> Result<(), Stop> {
        if pairs.len() < self.next_review {
            return Ok(());
        }
        self.next_review = 2 * pairs.len();
        if self.turns_of_formulas == 0 {
            return self.refine_sieve(pairs.len(), budget);
        }
        let dead = survived.iter().filter(|survived| !**survived).count();
        if dead * EXPLORED_PAIRS_PER_DEAD_ONE > survived.len() {
            self.formulas.push(Formulas::against(pairs, self.left, self.right, budget)?);
        }
        self.turns_of_formulas -= 1;
        if self.turns_of_formulas == 0 {
            self.next_review = self.next_review.max(pairs_worth_a_sieve(self.left, self.right));
        }
        Ok(())
    }

    /// Refines the sieve, provided that it fits into half of the memory.
    fn refine_sieve(&mut self, stored_pairs: usize, budget: &Budget) -> Result<(), Stop> {
        // Lists of candidates keep the number of pairs linear, so they need no quadratic sieve.
        if self.candidates.is_some() || Sieve::bytes(self.left, self.right) > budget.memory() / 2 {
            return Ok(());
        }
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
