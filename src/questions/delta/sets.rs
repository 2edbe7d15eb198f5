//! Has the kernel weigh a set of words that an automaton describes.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;
use simatrix_kernel::WordSet;

use crate::algorithms::totals::{likeliest, masses};
use crate::automaton::{Automaton, Sample, Symbol};
use crate::engine::stop_for;
use crate::evidence::{
    Approximation, ComparedPair, Flaw, Intersection, Matrix, Refutation, Witness, WordSetProposal,
};
use crate::semiring::Semiring;

/// A report shows so many members of a set.
pub(super) const MEMBERS_SHOWN: usize = 3;

/// The evidence of the words that the deterministic automaton `set` accepts. There is none if they weigh
/// nothing on the left, or if floats find no bounds on their weights.
pub(super) fn weigh(
    set: &Automaton,
    pair: &ComparedPair,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let Some(left) = Masses::of(set, pair.left(), Approximation::Below, budget)? else {
        return Ok(None);
    };
    let Some(right) = Masses::of(set, pair.right(), Approximation::Above, budget)? else {
        return Ok(None);
    };
    let words = left.heaviest_words();
    let proposal = WordSetProposal {
        automaton: set.clone(),
        left_masses: left.into_matrix(),
        right_masses: right.into_matrix(),
    };
    let checked =
        WordSet::check(pair, proposal, budget).map_err(|flaw| stop_for_flaw(flaw, budget))?;
    evidence_of(checked, words, budget)
}

/// The evidence of a checked `set` with some of its `words`, unless it weighs nothing on the left.
pub(super) fn evidence_of(
    set: WordSet,
    words: Vec<Vec<Symbol>>,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    if !set.left().is_positive() {
        return Ok(None);
    }
    let weigh = |word| Witness::weigh(set.pair(), &Sample::Word(word), budget).ok();
    let mut members: Vec<Witness> = words.into_iter().filter_map(weigh).collect();
    members.sort_by(|first, second| second.left().value.cmp(&first.left().value));
    Refutation::by_set(set, members).map(Some).map_err(|rejection| stop_for(&rejection, budget))
}

pub(super) fn stop_for_flaw(flaw: Flaw, budget: &Budget) -> Stop {
    stop_for(&flaw.into(), budget)
}

/// An automaton cut down to the words of a set, with a bound on the total weight of each of its states.
struct Masses {
    intersection: Intersection,
    masses: Vec<Rational>,
}

impl Masses {
    /// There are none if floats find no such bounds.
    fn of(
        set: &Automaton,
        automaton: &Automaton,
        approximation: Approximation,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let intersection =
            Intersection::of(set, automaton, budget).map_err(|flaw| stop_for_flaw(flaw, budget))?;
        let masses = masses(&intersection.automaton, approximation, budget)?;
        Ok(masses.map(|masses| Self { intersection, masses }))
    }

    fn heaviest_words(&self) -> Vec<Vec<Symbol>> {
        let masses: Vec<f64> = self.masses.iter().map(Rational::to_f64).collect();
        likeliest(&self.intersection.automaton, &masses, MEMBERS_SHOWN)
    }

    /// The masses, with a row for each state of the set and a column for each state of the automaton.
    fn into_matrix(self) -> Matrix {
        let states = self.intersection.states.into_iter();
        let entries = states.zip(self.masses).map(|((row, column), mass)| (row, column, mass));
        Matrix::new(Semiring::PlusTimes, entries.collect())
    }
}
