//! Prepares the input of the verified checker: the automata as they were compared, and the evidence with hints.
//!
//! Nothing here is trusted, and nothing is checked. The verified checker takes the weights of silent steps
//! only from links, and solves no equations. So it needs two kinds of hint:
//!
//! - Where evidence is about automata whose silent steps have been removed, a reduction that removes them.
//! - For each weak link in plus-times, [`potentials`] which show that the silent sums converge.
//!
//! A hint that cannot be found is left out, and the verified checker then answers that it does not cover
//! the evidence. `verify` accepts the file with its hints if it accepts the file.

mod json;
mod potentials;

use simatrix_backends::Budget;
use simatrix_kernel::{CertificateData, Evidence, ReductionData, Support};

use crate::algorithms::transform::{self, Removal};
use crate::automaton::{Automaton, AutomatonExt, Components, Pair};
use crate::error::{Error, Result};
use crate::evidence::{Certificate, Reduction};
use crate::io::{Part, Text, parts, read_evidence, reduction_as_json};
use crate::questions::Options;
use json::{Object, Raw};

/// The first version of refutations that allows any number of reductions.
const VERSION_WITH_REDUCTIONS: u32 = 3;

/// What the verified checker reads.
pub(crate) struct Elaborated {
    /// The left and the right automaton, with their silent steps.
    pub sides: [Automaton; 2],
    pub evidence: String,
}

/// Elaborates a `file` of evidence about a `pair`.
pub(crate) fn elaborate(pair: &Pair, file: &Text) -> Result<Elaborated> {
    let (first, second) = parts(file)?;
    if second.as_ref().is_some_and(|second| second.has_a_length != first.has_a_length) {
        let cause = "one direction is about the automata as they are, and the other about them \
                     unrolled to a length; store and elaborate each direction by itself";
        return Err(Error::argument("certificate", cause));
    }
    let options = &Options::default();
    let pair = if first.has_a_length {
        pair.before_unrolling(options)?.0
    } else {
        pair.unrolled(options)?
    };
    let mut evidence = elaborate_part(&pair, file, first)?;
    if let Some(second) = second {
        let directions = [evidence, elaborate_part(&pair, file, second)?];
        evidence = Object::parse(file.as_str())?;
        evidence.set("directions", &directions)?;
    }
    Ok(Elaborated { sides: with_silent_steps(&pair)?, evidence: evidence.to_text()? })
}

fn with_silent_steps(pair: &Pair) -> Result<[Automaton; 2]> {
    let (left, right) = pair.automata();
    Ok(left.align_with_silent_steps(right)?.into())
}

/// The evidence for one direction, with its hints.
fn elaborate_part(pair: &Pair, file: &Text, part: Part<'_>) -> Result<Object> {
    let pair = if part.is_swapped { &pair.swapped()? } else { pair };
    let content = read_evidence(file, part, &pair.compared()?, Budget::unlimited())?;
    let mut object = Object::parse(part.as_str())?;
    // Evidence that cannot even be built gets no hints. To reject it is the business of a checker.
    let Ok(evidence) = content else { return Ok(object) };

    let mut reductions = Reductions { sides: with_silent_steps(pair)?, written: Vec::new() };
    match &evidence {
        Evidence::Certificate(certificate) => {
            potentials::add_to_chains(&mut object, certificate)?;
            if !certificate.pair.left().keeps_silent_steps() {
                reductions.remove_silent_steps(|_| true)?;
            }
        }
        Evidence::GridCertificate(certificate) => {
            reductions.copy(&object, &certificate.reductions)?;
            reductions.remove_silent_steps(|_| true)?;
        }
        Evidence::Refutation(refutation) => {
            reductions.copy(&object, &refutation.reductions)?;
            let is_only_a_witness = matches!(refutation.support, Support::None);
            reductions
                .remove_silent_steps(|side| !is_only_a_witness || sums_a_silent_cycle(side))?;
            if !reductions.written.is_empty() {
                let version = object.get::<u32>("version")?.unwrap_or_default();
                object.set("version", &version.max(VERSION_WITH_REDUCTIONS))?;
            }
        }
    }
    if !reductions.written.is_empty() {
        object.set("reductions", &reductions.written)?;
    }
    Ok(object)
}

/// Whether weighing a word or a tree may take an infinite sum.
fn sums_a_silent_cycle(automaton: &Automaton) -> bool {
    let Some(silent) = automaton.alphabet().silent() else { return false };
    let targets = |state| automaton.rules_for(state, silent).iter().map(|step| step.children[0]);
    automaton.semiring().is_linear()
        && Components::of_graph(automaton.state_count(), targets).has_cycle()
}

/// The key `reductions`, as far as it has been written, and the automata that it has come to.
struct Reductions {
    sides: [Automaton; 2],
    /// Two for each step, where `None` leaves a side as it is.
    written: Vec<Option<Object>>,
}

impl Reductions {
    /// Goes on with the reductions of a `file`, which have been read as these `steps`.
    fn copy(&mut self, file: &Object, steps: &[[ReductionData; 2]]) -> Result<()> {
        let stored: Vec<Option<Object>> = file.get("reductions")?.unwrap_or_default();
        for (objects, step) in stored.chunks(2).zip(steps) {
            let follows_a_removal =
                |object: &Object| object.raw("silent").map(Raw::get) == Some("\"removed\"");
            if objects.iter().flatten().any(follows_a_removal) {
                self.remove_silent_steps(|_| true)?;
            }
            for ((object, reduction), side) in objects.iter().zip(step).zip(&mut self.sides) {
                let mut object = object.clone();
                if let (Some(object), Some((certificate, simpler))) =
                    (&mut object, parts_of(reduction))
                {
                    potentials::add_to_chains(object, certificate)?;
                    *side = simpler.clone();
                }
                self.written.push(object);
            }
        }
        Ok(())
    }

    /// Adds a step that removes the silent steps of each side for which that `is_needed`.
    fn remove_silent_steps(&mut self, is_needed: impl Fn(&Automaton) -> bool) -> Result<()> {
        let mut step = [None, None];
        for (side, object) in self.sides.iter_mut().zip(&mut step) {
            if side.has_silent_steps()
                && is_needed(side)
                && let Some(proof) = removal_of_silent_steps(side)
            {
                let theorem = proof.theorem();
                let mut written =
                    Object::parse(&reduction_as_json(&Reduction::Equivalent(theorem.clone()))?)?;
                let certificate = CertificateData {
                    pair: theorem.pair().clone(),
                    statement: theorem.statement().clone(),
                    chains: proof.chains().clone(),
                };
                potentials::add_to_chains(&mut written, &certificate)?;
                *object = Some(written);
                *side = theorem.pair().right().clone();
            }
        }
        if step.iter().any(Option::is_some) {
            self.written.extend(step);
        }
        Ok(())
    }
}

/// The proof of a `reduction`, and the automaton that it leads to.
fn parts_of(reduction: &ReductionData) -> Option<(&CertificateData, &Automaton)> {
    match reduction {
        ReductionData::Same => None,
        ReductionData::Equivalent(proof) | ReductionData::Above(proof) => {
            Some((proof, proof.pair.right()))
        }
        ReductionData::Below(proof) => Some((proof, proof.pair.left())),
    }
}

/// A proof that `automaton` is equivalent to its form without silent steps, if weak links can show that.
fn removal_of_silent_steps(automaton: &Automaton) -> Option<Certificate> {
    let budget = Budget::unlimited();
    let automaton = &automaton.clone().with_convergence_hint(budget);
    let removal = transform::Reduction::unchanged(automaton)
        .without_silent_steps(Removal::IfPossible, budget);
    if removal.changes_nothing() {
        return None;
    }
    Certificate::check_equivalence(automaton, removal.automaton(), removal.equivalence(), budget)
        .ok()
}
