//! What a set of words shows: that some δ is needed.

use simatrix_backends::{Budget, Stop};

use super::question::refused;
use super::{Finder, Knowledge};
use crate::automaton::{Automaton, Sample};
use crate::evidence::{LowerEnd, Matrix, Rejection, Side, WordSet, within};
use crate::totals::{likeliest, masses};

/// The members of a set that a report shows.
const MEMBERS: usize = 3;

impl Knowledge<'_> {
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
