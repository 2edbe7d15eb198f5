//! The transformations as users call them. Each result has passed the checker.

use simatrix_backends::Budget;
use unicode_normalization::UnicodeNormalization;

use super::{Bisimulation, Derived, Execution, Schedule, quotient, reverse};
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::evidence::{Proposal, Statement, Terms, certify};

/// The memory that a transformation may take when no limit is given.
const MEMORY: usize = 4 << 30;

fn without_deadline() -> Budget {
    Budget::new(std::time::Duration::MAX, MEMORY)
}

impl Automaton {
    fn equal_to(&self, derived: &Derived) -> Result<Self> {
        if !derived.links().is_empty() {
            let proposal = Proposal {
                statement: Statement::Equivalent,
                ..Proposal::included(&Terms::default(), derived.links().to_vec())
            };
            let refused = |rejection| {
                Error::Invalid(format!("the checker refused the transformation: {rejection}"))
            };
            certify(self, derived.automaton(), proposal, &|| false).map_err(refused)?;
        }
        Ok(derived.automaton().clone())
    }

    /// The automaton without the states that are on no accepting run.
    pub fn trim(&self) -> Result<Self> {
        let own = self.without_silent_steps()?;
        own.equal_to(&Derived::trimmed(&own))
    }

    /// The automaton that gives each word the weight of its mirror image.
    pub fn reverse(&self) -> Result<Self> {
        if self.is_tree() {
            Err(Error::Invalid("a tree automaton has no reversal".to_owned()))
        } else {
            Ok(reverse(&self.without_silent_steps()?))
        }
    }

    /// The quotient by forward and backward bisimulation, taken in turn until no states merge.
    pub fn quotient(&self) -> Result<Self> {
        self.quotient_by(&[Bisimulation::Future, Bisimulation::Past])
    }

    pub(crate) fn quotient_by(&self, kinds: &[Bisimulation]) -> Result<Self> {
        let own = self.without_silent_steps()?;
        let (mut derived, mut links) = (Derived::new(&own), None);
        while links.replace(derived.links().len()) != Some(derived.links().len()) {
            for kind in kinds {
                derived = derived.then(quotient(derived.automaton(), *kind, &without_deadline())?);
            }
        }
        own.equal_to(&derived)
    }

    /// Forward partial execution of the named states, or of all.
    pub fn fpe(&self, states: Option<&[&str]>) -> Result<Self> {
        self.execute_states(Execution::Forward, states, &without_deadline())
    }

    /// Backward partial execution of the named states, or of all. Only word automata have it.
    pub fn bpe(&self, states: Option<&[&str]>) -> Result<Self> {
        self.execute_states(Execution::Backward, states, &without_deadline())
    }

    pub(crate) fn execute_states(
        &self,
        kind: Execution,
        states: Option<&[&str]>,
        budget: &Budget,
    ) -> Result<Self> {
        let (names, mut chosen) =
            (self.names().interned(), vec![states.is_none(); self.state_count()]);
        for name in states.into_iter().flatten() {
            let state = names
                .find(&name.nfc().collect::<String>())
                .ok_or_else(|| Error::Invalid(format!("the automaton has no state {name:?}")))?;
            chosen[state as usize] = true;
        }
        self.execute(kind, Schedule::Chosen(&chosen), budget)
    }

    pub(crate) fn execute(
        &self,
        kind: Execution,
        schedule: Schedule<'_>,
        budget: &Budget,
    ) -> Result<Self> {
        if kind == Execution::Backward && self.is_tree() {
            return Err(Error::Invalid(
                "there is no BPE for tree automata: BPE is FPE of the reversed automaton, and a rule with \
                 several children cannot be reversed, since a state's past includes its siblings' subtrees"
                    .to_owned(),
            ));
        }
        let own = self.without_silent_steps()?;
        own.equal_to(&Derived::new(&own).then(kind.apply(&own, schedule, budget)?))
    }
}
