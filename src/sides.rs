//! The two automata that a method works on, and how what it finds leads back to the inputs.

use std::sync::{Arc, Mutex, PoisonError};

use simatrix_backends::{Budget, Stop, Urgency};

use crate::automaton::Automaton;
use crate::evidence::{Direction, Finding, Link, Sink, Terms};
use crate::parallel;
use crate::transform::{Bisimulation, Derived, normalise, reverse_chain, scaled_quotient, trim};

/// A result that the methods of a race share. Whoever needs it first computes it.
pub(crate) struct Shared<T>(Mutex<Option<Arc<T>>>);

impl<T> Default for Shared<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> Shared<T> {
    pub(crate) fn get(
        &self,
        budget: &Budget,
        compute: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Arc<T>, Stop> {
        budget.check()?;
        let mut value = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(Arc::clone(match &mut *value {
            Some(known) => known,
            None => value.insert(Arc::new(budget.urging(Urgency::Awaited, compute)?)),
        }))
    }
}

/// One automaton, and the forms of it that have been asked for.
struct Side {
    derived: Derived,
    reversal: Shared<Automaton>,
    /// By future and by past.
    quotients: [Shared<Self>; 2],
}

impl Side {
    fn new(derived: Derived) -> Self {
        Self { derived, reversal: Shared::default(), quotients: Default::default() }
    }

    fn quotient(&self, kind: Bisimulation, budget: &Budget) -> Result<Arc<Self>, Stop> {
        let link = || scaled_quotient(self.derived.automaton(), kind, budget);
        self.quotients[kind as usize].get(budget, || Ok(Self::new(self.derived.then(link()?))))
    }

    fn upward(&self, is_reversed: bool, budget: &Budget) -> Result<Automaton, Stop> {
        let own = self.derived.automaton();
        let indexed = |side: Automaton| side.index_children(budget).map(|()| side);
        if !is_reversed {
            return indexed(own.clone());
        }
        self.reversal.get(budget, || indexed(own.reversed(budget)?)).map(Arc::unwrap_or_clone)
    }
}

/// A left and a right automaton, each with the links that lead to it from its input.
#[derive(Clone)]
pub(crate) struct Sides([Arc<Side>; 2]);

impl Sides {
    pub(crate) fn new(sides: [Derived; 2]) -> Self {
        Self(sides.map(|side| Arc::new(Side::new(side))))
    }

    pub(crate) fn as_read(sides: [&Automaton; 2]) -> Self {
        Self::new(sides.map(Derived::new))
    }

    fn changed(
        &self,
        change: impl Fn(&Derived) -> Result<Derived, Stop> + Sync,
    ) -> Result<Self, Stop> {
        let [left, right] = self.derived();
        let size = right.automaton().rules().len();
        let (left, right) = parallel::both(size, || change(left), || change(right));
        Ok(Self::new([left?, right?]))
    }

    pub(crate) fn trimmed(&self, budget: &Budget) -> Result<Self, Stop> {
        self.changed(|side| Ok(side.then(trim(side.automaton(), budget)?)))
    }

    /// Both sides trimmed, and with any wild scaling of their states undone.
    pub(crate) fn normalised(&self, budget: &Budget) -> Result<Self, Stop> {
        self.changed(|side| {
            let trimmed = side.then(trim(side.automaton(), budget)?);
            Ok(trimmed.then(normalise(trimmed.automaton(), budget)?))
        })
    }

    /// The same, with the right side loosened.
    pub(crate) fn on(&self, terms: &Terms, budget: &Budget) -> Result<Self, Stop> {
        if *terms == Terms::default() {
            return Ok(self.clone());
        }
        let mut right = self.derived()[1].loosened(terms);
        if [&terms.factor, &terms.rate].into_iter().flatten().any(|term| term.is_zero()) {
            right = right.then(trim(right.automaton(), budget)?);
        }
        Ok(Self([Arc::clone(&self.0[0]), Arc::new(Side::new(right))]))
    }

    pub(crate) fn derived(&self) -> [&Derived; 2] {
        self.0.each_ref().map(|side| &side.derived)
    }

    pub(crate) fn automata(&self) -> (&Automaton, &Automaton) {
        self.derived().map(Derived::automaton).into()
    }

    /// Both sides, which must be trimmed, with the states merged that are bisimilar up to a factor.
    pub(crate) fn quotients(
        &self,
        (on_left, on_right): (Bisimulation, Bisimulation),
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Ok(Self([self.0[0].quotient(on_left, budget)?, self.0[1].quotient(on_right, budget)?]))
    }

    /// Both sides with the states merged that have the same future, and then those with the same past.
    pub(crate) fn reduced(&self, budget: &Budget) -> Result<Self, Stop> {
        let smaller = self.quotients((Bisimulation::Future, Bisimulation::Future), budget)?;
        smaller.quotients((Bisimulation::Past, Bisimulation::Past), budget)
    }

    /// The chain between the inputs, given one between these sides on `further` terms.
    pub(crate) fn enclose(&self, further: &Terms, mut middle: Vec<Link>) -> Vec<Link> {
        let (left, right) = (self.derived()[0], self.derived()[1].loosened(further));
        middle.last_mut().into_iter().for_each(|link| link.to = right.automaton().clone());
        Derived::enclose(left, middle, &right)
    }

    /// The proof about the inputs that a chain between these sides gives.
    pub(crate) fn proof(&self, further: Terms, middle: Vec<Link>) -> Finding {
        let chain = self.enclose(&further, middle);
        Finding::Proof(further, chain)
    }

    /// Whether a search from the leaves up gets the reversals, and so reads words from their start.
    pub(crate) fn is_reversed(&self, direction: Direction) -> bool {
        direction == Direction::Forward && !self.automata().0.is_tree()
    }

    /// Runs a search that goes from the leaves up, and tells `sink` what it finds about the inputs.
    pub(crate) fn upward<T>(
        &self,
        direction: Direction,
        sink: Sink<'_>,
        budget: &Budget,
        search: impl FnOnce((&Automaton, &Automaton), Sink<'_>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let (is_reversed, right) = (self.is_reversed(direction), self.automata().1);
        let turned = |finding| match finding {
            Finding::Proof(terms, chain) if is_reversed => {
                let mut chain = reverse_chain(chain, Some(right));
                // The factor was on the reversal's initial weights, which are the final ones.
                let factor = terms.factor.as_ref().and_then(|factor| factor.value.as_ref());
                if let Some((last, factor)) = chain.last_mut().zip(factor) {
                    *last = last.with_factor_in_front(factor);
                }
                self.proof(terms, chain)
            }
            Finding::Proof(terms, chain) => self.proof(terms, chain),
            Finding::Input(word) if is_reversed => Finding::Input(word.reversed()),
            Finding::Loop(lasso) if is_reversed => Finding::Loop(lasso.reversed()),
            other => other,
        };
        let [left, right] = self.0.each_ref().map(|side| side.upward(is_reversed, budget));
        search((&left?, &right?), &|finding| sink(turned(finding)))
    }
}
