//! Which automata are known to give every input the same weight.
//!
//! Every automaton carries a token. Invariant: two automata with the same token have the same
//! semiring and shape, and give every word or tree the same weight. Here symbols are matched by name
//! and arity, a symbol that an automaton lacks has no rules, and silent steps read nothing.
//!
//! The invariant holds because only these functions pass a token on, and all others make a new one:
//!
//! - `clone`, [`Automaton::as_if_written_so`], [`Automaton::with_annotation`] and [`Automaton::with_annotation_of`];
//! - [`Automaton::named`], if the number of states stays;
//! - [`Automaton::without_silent_steps_within`], which removes the silent steps exactly;
//! - [`Automaton::over`] and [`Automaton::renamed`], if each symbol that some rule has keeps its
//!   name, its arity and its silence.
//!
//! The token's type and field are private, so no other crate can make or move one.

use std::sync::Arc;

use super::Automaton;

/// The token is the address of an allocation, which no other has while some clone of it lives.
#[derive(Debug, Clone)]
pub(super) struct Lineage(Arc<()>);

impl Lineage {
    /// A token that no automaton has yet.
    pub(super) fn new() -> Self {
        Self(Arc::new(()))
    }

    /// This token if the weights stay as they are, and otherwise a new one.
    pub(super) fn kept_if(&self, weights_stay: bool) -> Self {
        if weights_stay { self.clone() } else { Self::new() }
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Stands for the weights of an automaton, and holds none of its memory. It can only be compared.
#[derive(Debug, Clone)]
pub struct Fingerprint(Lineage);

impl Automaton {
    /// What [`Self::has_the_weights_of`] recognises it by.
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint(self.lineage.clone())
    }

    /// [`Self::has_same_weights_as`] for the automaton that had this `fingerprint`.
    pub fn has_the_weights_of(&self, fingerprint: &Fingerprint) -> bool {
        self.lineage.is(&fingerprint.0)
    }

    /// Whether both descend from one automaton by steps that keep the weight of every input.
    ///
    /// `false` proves nothing: two automata that were made separately may well be equivalent.
    pub fn has_same_weights_as(&self, other: &Self) -> bool {
        self.lineage.is(&other.lineage)
    }
}
