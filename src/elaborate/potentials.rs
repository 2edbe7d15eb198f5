//! The potentials of the two automata of a weak link in plus-times.
//!
//! With E for the matrix of the silent steps, the verified checker needs a positive vector h with E·h < h at
//! every state. That is a little more than the kernel asks for, and makes for a simpler proof.

use std::borrow::Cow;

use simatrix_backends::Budget;
use simatrix_base::Rational;
use simatrix_kernel::CertificateData;

use super::json::Object;
use crate::automaton::{Automaton, State, silent_system};
use crate::error::Result;
use crate::evidence::{Link, Silence};
use crate::numeric::linear::Headroom;

/// Adds potentials to the links of an `object`, which has been read as this `certificate`.
pub(super) fn add_to_chains(object: &mut Object, certificate: &CertificateData) -> Result<()> {
    let CertificateData { pair, chains, .. } = certificate;
    add_to_chain(object, "chain", pair.left(), &chains.chain)?;
    add_to_chain(object, "converse", pair.right(), &chains.converse)
}

fn add_to_chain(object: &mut Object, key: &str, first: &Automaton, links: &[Link]) -> Result<()> {
    let has_exits = |link: &Link| matches!(link.silence, Silence::Exits(_));
    if !links.iter().any(has_exits) {
        return Ok(());
    }
    let mut stored: Vec<Object> = object.get(key)?.unwrap_or_default();
    let sources = [first].into_iter().chain(links.iter().map(|link| &link.to));
    for ((stored, link), source) in stored.iter_mut().zip(links).zip(sources) {
        if !has_exits(link) {
            continue;
        }
        for (key, automaton) in [("source-potential", source), ("target-potential", &link.to)] {
            if let Some(potential) = potential_of(automaton) {
                stored.set(key, &by_name(automaton, &potential))?;
            }
        }
    }
    object.set(key, &stored)
}

/// A potential, if one is needed and found. A state without an entry in the file has the potential 1.
fn potential_of(automaton: &Automaton) -> Option<Vec<Rational>> {
    if automaton.is_signed()
        || is_a_potential(automaton, &vec![Rational::ONE; automaton.state_count()])
    {
        return None;
    }
    let mut system = silent_system(automaton)?;
    [Headroom::Absolute, Headroom::Relative].into_iter().find_map(|headroom| {
        let candidate = system.potential(headroom, Budget::unlimited()).ok()?;
        is_a_potential(automaton, &candidate).then_some(candidate)
    })
}

fn is_a_potential(automaton: &Automaton, potential: &[Rational]) -> bool {
    let Some(silent) = automaton.alphabet().silent() else { return true };
    let falls_at = |state: State| {
        let steps = automaton.rules_for(state, silent).iter();
        let onward: Rational =
            steps.map(|step| step.weight * &potential[step.children[0].index()]).sum();
        onward < potential[state.index()]
    };
    automaton.states().all(falls_at)
}

fn by_name<'a>(automaton: &'a Automaton, potential: &[Rational]) -> Vec<(Cow<'a, str>, String)> {
    let entries = automaton.states().zip(potential);
    entries.map(|(state, value)| (automaton.name(state), value.to_string())).collect()
}
