//! The formulas of `%Initial` and `%Final`. A state is in the set if the formula holds when that
//! state alone is true.

use std::collections::BTreeSet;

use super::formula::Formula;
use crate::automaton::{Builder, State};
use crate::files::fault::{Fault, Parsed};

/// Some states, or all but some.
#[derive(Default)]
pub(super) struct StateSet {
    named: BTreeSet<State>,
    is_complement: bool,
}

impl StateSet {
    fn complement(self) -> Self {
        Self { is_complement: !self.is_complement, ..self }
    }

    fn union(mut self, mut other: Self) -> Self {
        if self.is_complement != other.is_complement {
            let (mut left_out, listed) =
                if self.is_complement { (self, other) } else { (other, self) };
            listed.named.iter().for_each(|state| _ = left_out.named.remove(state));
            return left_out;
        } else if self.is_complement {
            self.named.retain(|state| other.named.contains(state));
        } else {
            self.named.extend(std::mem::take(&mut other.named));
        }
        self
    }

    /// `None` if the formula asks for two states at once.
    fn of(formula: &Formula<'_>, builder: &mut Builder) -> Option<Self> {
        let mut sets = |parts: &[Formula<'_>]| {
            parts.iter().map(|part| Self::of(part, builder)).collect::<Option<Vec<_>>>()
        };
        Some(match formula {
            Formula::Any(parts) => sets(parts)?.into_iter().fold(Self::default(), Self::union),
            Formula::All(parts) => {
                let sets = sets(parts)?;
                let lists = sets.iter().filter(|set| !set.is_complement && !set.named.is_empty());
                (lists.count() < 2).then_some(())?;
                let outside = sets.into_iter().map(Self::complement);
                outside.fold(Self::default(), Self::union).complement()
            }
            Formula::Not(inner) => Self::of(inner, builder)?.complement(),
            Formula::Variable(name) => {
                Self { named: [builder.state(name)].into(), is_complement: false }
            }
        })
    }

    /// Adds the states of one line: a formula, or a list.
    pub(super) fn read(&mut self, text: &str, builder: &mut Builder) -> Parsed<()> {
        let formulas = Formula::parse_list(text)?;
        for formula in &formulas {
            let set = Self::of(formula, builder)
                .filter(|set| !set.is_complement || formulas.len() == 1)
                .ok_or_else(|| {
                    Fault::at(text, "expected a list of states, or \"!q0 & !q1\" for all but some")
                })?;
            *self = std::mem::take(self).union(set);
        }
        Ok(())
    }

    pub(super) fn is_complement(&self) -> bool {
        self.is_complement
    }

    pub(super) fn has(&self, state: State) -> bool {
        self.named.contains(&state) != self.is_complement
    }
}
