//! The transformations as users call them. Each result but a reversal has passed the checker.

use simatrix_backends::Budget;

use super::builder::normal;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::evidence::{Direction, Proposal, Statement, Terms, certify};
use crate::questions::Options;
use crate::transform::{
    Bisimulation, Derived, Execution, Merging, Schedule, quotient, weak_quotient,
};

/// A change to an automaton. All but [`Self::Reverse`] keep the weight of every input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transform {
    /// Drops the states that are on no accepting run.
    Trim,
    /// Gives each word the weight of its mirror image.
    Reverse,
    /// Merges the states with the same future (forward) or past (backward). Without a direction,
    /// it takes both in turn until no states merge.
    Quotient(Option<Direction>),
    /// Merges the states that are branching bisimilar, or in plus-times weakly bisimilar. Silent steps stay.
    WeakQuotient,
    /// Forward partial execution.
    Fpe(States),
    /// Backward partial execution. Only word automata have it.
    Bpe(States),
}

/// The states to execute.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum States {
    /// Every state.
    All,
    /// Those with these names.
    Named(Vec<String>),
    /// Those that the paper's schedule picks for this d.
    AtDistance(u16),
}

const NO_TREE_BPE: &str = "there is no BPE for tree automata: BPE is FPE of the reversed automaton, and a rule with \
    several children cannot be reversed, since a state's past includes its siblings' subtrees";

fn merge(own: &Automaton, direction: Option<Direction>, budget: &Budget) -> Result<Derived> {
    let kinds = match direction {
        None => &[Bisimulation::Future, Bisimulation::Past][..],
        Some(Direction::Forward) => &[Bisimulation::Future],
        Some(Direction::Backward) => &[Bisimulation::Past],
    };
    let (mut derived, mut links) = (Derived::new(own), None);
    while links.replace(derived.links().len()) != Some(derived.links().len()) {
        for kind in kinds {
            derived = derived.then(quotient(derived.automaton(), *kind, budget)?);
        }
    }
    Ok(derived)
}

fn execute(own: &Automaton, kind: Execution, states: &States, budget: &Budget) -> Result<Derived> {
    let mut chosen = vec![*states == States::All; own.state_count()];
    let schedule = match states {
        States::All => Schedule::Chosen(&chosen),
        States::AtDistance(steps) => Schedule::Steps((*steps).into()),
        States::Named(named) => {
            let names = own.names().interned();
            for name in named {
                let unknown = || Error::UnknownState { state: name.clone() };
                chosen[names.find(&normal(name)).ok_or_else(unknown)? as usize] = true;
            }
            Schedule::Chosen(&chosen)
        }
    };
    Ok(Derived::new(own).then(kind.apply(own, schedule, budget)?))
}

impl Automaton {
    /// The automaton after `transform`, within the limits of `options`. All but a weak quotient remove the silent steps first.
    pub fn transformed(&self, transform: &Transform, options: &Options) -> Result<Self> {
        let budget = options.budget();
        let own = match transform {
            Transform::WeakQuotient => self.with_silent_steps(),
            _ => self.without_silent_steps()?,
        };
        let wrong_shape = |cause| Err(Error::WrongShape { is_tree: true, cause });
        options.announce("transformation");
        let derived = match transform {
            Transform::Reverse if own.is_tree() => {
                return wrong_shape("a tree automaton has no reversal");
            }
            Transform::Bpe(_) if own.is_tree() => return wrong_shape(NO_TREE_BPE),
            Transform::Reverse => return Ok(own.reversed(&budget)?.with_letters_of(&own)),
            Transform::Trim => Derived::trimmed(&own, &budget)?,
            Transform::Quotient(direction) => merge(&own, *direction, &budget)?,
            Transform::WeakQuotient if !own.keeps_silent_steps() => {
                merge(&own, Some(Direction::Forward), &budget)?
            }
            Transform::WeakQuotient if own.is_tree() && !own.semiring().is_linear() => {
                return wrong_shape("only plus-times trees have a weak quotient");
            }
            Transform::WeakQuotient => {
                Derived::new(&own).then(weak_quotient(&own, Merging::Coarsest, &budget)?)
            }
            Transform::Fpe(states) => execute(&own, Execution::Forward, states, &budget)?,
            Transform::Bpe(states) => execute(&own, Execution::Backward, states, &budget)?,
        };
        if derived.links().is_empty() {
            return Ok(own.settled()?);
        }
        let proposal = Proposal {
            statement: Statement::Equivalent,
            ..Proposal::included(&Terms::default(), derived.links().to_vec())
        };
        if let Err(rejection) = certify(&own, derived.automaton(), proposal, &budget) {
            budget.check()?;
            return Err(Error::Invalid(format!(
                "the checker refused the transformation: {rejection}"
            )));
        }
        Ok(derived.automaton().clone().with_letters_of(&own).settled()?)
    }
}
