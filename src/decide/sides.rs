//! The two automata that a method works on, and how what it finds leads back to the inputs.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use simatrix_backends::{Budget, Stop};

use crate::automaton::Automaton;
use crate::evidence::{Direction, Estimate, Finding, Link, Sink};
use crate::parallel;
use crate::transform::{Bisimulation, Derived, reverse, reverse_chain, scaled_quotient};

/// A result that the methods of a race share. Whoever needs it first computes it.
struct Shared<T>(Mutex<Option<Arc<T>>>);

impl<T> Default for Shared<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> Shared<T> {
    fn get(
        &self,
        budget: &Budget,
        compute: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Arc<T>, Stop> {
        let mut value = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        budget.check()?;
        Ok(Arc::clone(match &mut *value {
            Some(known) => known,
            None => value.insert(Arc::new(compute()?)),
        }))
    }
}

pub(super) struct Sides {
    pub left: Derived,
    pub right: Derived,
    /// What a search from the leaves up gets: as they are, and reversed.
    upward: [Shared<(Automaton, Automaton)>; 2],
    /// For each side, by future and by past.
    quotients: [[Shared<Derived>; 2]; 2],
    reduced: Shared<Self>,
    /// For each direction, whether it has been shown that no single matrix will do.
    no_matrix: [AtomicBool; 2],
    /// For each direction, whether the heuristics have found no matrix, and z3 is yet to be asked.
    left_open: [AtomicBool; 2],
}

impl Sides {
    pub(super) fn new(left: Derived, right: Derived) -> Self {
        Self {
            left,
            right,
            upward: Default::default(),
            quotients: Default::default(),
            reduced: Shared::default(),
            no_matrix: Default::default(),
            left_open: Default::default(),
        }
    }

    pub(super) fn as_read(left: &Automaton, right: &Automaton) -> Self {
        Self::new(Derived::new(left), Derived::new(right))
    }

    pub(super) fn trimmed(
        left: &Automaton,
        right: &Automaton,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (left, right) = parallel::both(
            right.rules().len(),
            || Derived::trimmed(left, budget),
            || Derived::trimmed(right, budget),
        );
        Ok(Self::new(left?, right?))
    }

    pub(super) fn automata(&self) -> (&Automaton, &Automaton) {
        (self.left.automaton(), self.right.automaton())
    }

    pub(super) fn has_no_matrix(&self, direction: Direction) -> bool {
        self.no_matrix[direction as usize].load(Ordering::Relaxed)
    }

    pub(super) fn rule_out_a_matrix(&self, direction: Direction) {
        self.no_matrix[direction as usize].store(true, Ordering::Relaxed);
    }

    pub(super) fn left_open(&self, direction: Direction) -> &AtomicBool {
        &self.left_open[direction as usize]
    }

    pub(super) fn state_count(&self) -> usize {
        self.left.automaton().state_count() + self.right.automaton().state_count()
    }

    /// Both sides, which must be trimmed, with the states merged that are bisimilar up to a factor.
    pub(super) fn quotients(
        &self,
        (on_left, on_right): (Bisimulation, Bisimulation),
        budget: &Budget,
    ) -> Result<Self, Stop> {
        // Others may be waiting for the result, so its computation is never paused.
        let unpaused = budget.unpaused();
        let side = |side: &Derived, known: &[Shared<Derived>; 2], kind| {
            let merged = || Ok(side.then(scaled_quotient(side.automaton(), kind, &unpaused)?));
            known[kind as usize].get(&unpaused, merged).map(Arc::unwrap_or_clone)
        };
        let left = side(&self.left, &self.quotients[0], on_left)?;
        budget.check()?;
        Ok(Self::new(left, side(&self.right, &self.quotients[1], on_right)?))
    }

    /// Both sides with the states merged that have the same future, and then those with the same past.
    pub(super) fn reduced(&self, budget: &Budget) -> Result<Arc<Self>, Stop> {
        let smaller = self.quotients((Bisimulation::Future, Bisimulation::Future), budget)?;
        budget.check()?;
        let unpaused = budget.unpaused();
        self.reduced.get(&unpaused, || {
            smaller.quotients((Bisimulation::Past, Bisimulation::Past), &unpaused)
        })
    }

    pub(super) fn proof(&self, middle: Vec<Link>) -> Finding {
        Finding::Proof(Derived::enclose(&self.left, middle, &self.right))
    }

    /// An estimate about these sides, as one about the inputs.
    pub(super) fn estimate(&self, estimate: Estimate) -> Estimate {
        let Estimate::Upper(factor, middle) = estimate else { return estimate };
        let chain = Derived::enclose(&self.left, middle, &self.right.scaled(&factor));
        Estimate::Upper(factor, chain)
    }

    /// Whether a search from the leaves up gets the reversals, and so reads words from their start.
    pub(super) fn is_reversed(&self, direction: Direction) -> bool {
        direction == Direction::Forward && !self.left.automaton().is_tree()
    }

    /// The automata for a search from the leaves up.
    fn prepared(
        &self,
        direction: Direction,
        budget: &Budget,
    ) -> Result<Arc<(Automaton, Automaton)>, Stop> {
        let ((left, right), unpaused) = (self.automata(), &budget.unpaused());
        let is_reversed = self.is_reversed(direction);
        let prepare = |side: &Automaton| {
            let side = if is_reversed { reverse(side, unpaused)? } else { side.clone() };
            side.index_children(unpaused).map(|()| side)
        };
        self.upward[usize::from(is_reversed)].get(unpaused, || {
            let size = if is_reversed { right.rules().len() } else { 0 };
            let (left, right) = parallel::both(size, || prepare(left), || prepare(right));
            Ok((left?, right?))
        })
    }

    /// Runs a search that goes from the leaves up.
    pub(super) fn upward(
        &self,
        direction: Direction,
        budget: &Budget,
        search: impl FnOnce(&Automaton, &Automaton) -> Result<Finding, Stop>,
    ) -> Result<Finding, Stop> {
        let is_reversed = self.is_reversed(direction);
        let (left, right) = &*self.prepared(direction, budget)?;
        Ok(match (search(left, right)?, is_reversed) {
            (Finding::Proof(chain), true) => {
                self.proof(reverse_chain(chain, Some(self.right.automaton())))
            }
            (Finding::Proof(chain), false) => self.proof(chain),
            (Finding::Witness(word), true) => Finding::Witness(word.reversed()),
            (witness, false) => witness,
        })
    }

    /// Runs a search that goes from the leaves up, and gives estimates as it goes.
    pub(super) fn estimate_upward(
        &self,
        direction: Direction,
        sink: Sink<'_>,
        budget: &Budget,
        search: impl FnOnce((&Automaton, &Automaton), Sink<'_>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let prepared = self.prepared(direction, budget)?;
        let automata = (&prepared.0, &prepared.1);
        if !self.is_reversed(direction) {
            return search(automata, &|estimate| sink(self.estimate(estimate)));
        }
        let right = self.right.automaton();
        let turned = |estimate| match estimate {
            Estimate::Upper(factor, chain) => {
                let mut chain = reverse_chain(chain, Some(right));
                let last = chain
                    .pop()
                    .map(|link| link.with_factor_in_front(&factor, &right.scaled(&factor)));
                Estimate::Upper(factor, chain.into_iter().chain(last).collect())
            }
            Estimate::Lower(word) => Estimate::Lower(word.reversed()),
            Estimate::Loop(lasso) => Estimate::Loop(lasso.reversed()),
        };
        search(automata, &|estimate| sink(self.estimate(turned(estimate))))
    }

    /// The name of a search from the leaves up, with where it starts.
    pub(super) fn named(&self, search: &str, direction: Direction) -> String {
        match direction {
            _ if self.left.automaton().is_tree() => format!("{search} from the leaves"),
            Direction::Forward => format!("{search} from the start"),
            Direction::Backward => format!("{search} from the end"),
        }
    }

    /// The directions in which searches from the leaves up differ.
    pub(super) fn directions(&self) -> &'static [Direction] {
        if self.left.automaton().is_tree() {
            &[Direction::Forward]
        } else {
            &[Direction::Forward, Direction::Backward]
        }
    }
}
