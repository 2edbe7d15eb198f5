//! What a set of words shows: that some δ is needed.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::question::refused;
use super::{Finder, Knowledge};
use crate::automaton::{Automaton, Names, Rule, Sample, State, Symbol};
use crate::evidence::{LowerEnd, Matrix, Rejection, Side, WordSet, within};
use crate::totals::{likeliest, masses};

/// The members of a set that a report shows.
const MEMBERS: usize = 3;

impl Knowledge<'_> {
    /// Takes the set of one word.
    pub(super) fn take_word(
        &self,
        word: &[Symbol],
        finder: Finder,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let step = |(at, letter): (usize, &Symbol)| {
            Rule::new(State::at(at), *letter, &[State::at(at + 1)], Rational::ONE)
        };
        let end = Rule::new(State::at(word.len()), Symbol::END, &[], Rational::ONE);
        let rules = word.iter().enumerate().map(step).chain([end]).collect();
        let set = self.question.left.derive(
            Names::Numbered(word.len() + 1),
            vec![(State::at(0), Rational::ONE)],
            rules,
        );
        self.take_set(&set.unweighted(), finder, budget)
    }

    pub(super) fn take_set(
        &self,
        set: &Automaton,
        finder: Finder,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (sides, refuse) =
            (self.question.sides(), |flaw| refused(&Rejection::of_claim(flaw), budget));
        let (mut both, mut words) = (<[Matrix; 2]>::default(), Vec::new());
        for (at, side) in [Side::Below, Side::Above].into_iter().enumerate() {
            let (product, pairs) = within(set, sides[at], budget).map_err(refuse)?;
            let Some(masses) = masses(&product, side, budget)? else { return Ok(()) };
            if side == Side::Below {
                words = likeliest(
                    &product,
                    &Vec::from_iter(masses.iter().map(|own| own.to_f64())),
                    MEMBERS,
                );
            }
            let entries =
                pairs.into_iter().zip(masses).map(|((own, state), mass)| (own, state, mass));
            both[at] = Matrix::new(self.semiring, entries.collect());
        }
        let set = WordSet::confirm(set, both, sides, budget).map_err(refuse)?;
        let mut members = Vec::from_iter(
            words.into_iter().filter_map(|word| self.weigh(&Sample::Word(word), budget)),
        );
        members.sort_by(|a, b| b.left().value.cmp(&a.left().value));
        self.raise(LowerEnd::of_set(set, members, &self.question.terms), false, finder, budget);
        Ok(())
    }
}
