//! Evidence as a file holds it, and the one function that checks it.
//!
//! A file is parsed into the plain data here, which nobody has to trust: [`check`] decides which rules
//! run. The data carries its own form of the pair, since a file may name symbols that neither automaton
//! has, and may or may not keep the silent steps. The theorem is accepted only if that form has the
//! same weights as the pair that the user asked about.

use std::sync::Arc;

use simatrix_base::Limits;

use crate::automaton::{Sample, Symbol};
use crate::grid::{Curve, Grid, GridSets, Spacing};
use crate::growth::{Growth, GrowthProposal};
use crate::pair::Pair;
use crate::rejection::{Flaw, Rejection};
use crate::semiring::Weight;
use crate::slack::{Parameter, Slack};
use crate::statement::{Claim, Statement};
use crate::theorem::{Chains, Grounds, Reduction, Reductions, Theorem};
use crate::witness::Witness;
use crate::word_set::{WordSet, WordSetProposal};

/// The content of a certificate or a refutation.
#[derive(Debug, Clone)]
pub enum Evidence {
    /// It claims an inclusion or an equivalence.
    Certificate(Box<CertificateData>),
    /// It claims an inclusion with a δ, by a grid.
    GridCertificate(Box<GridCertificateData>),
    /// It claims that one fails.
    Refutation(Box<RefutationData>),
}

/// A certificate that nobody has checked yet.
#[derive(Debug, Clone)]
pub struct CertificateData {
    /// The automata, over the alphabet of the chains.
    pub pair: Pair,
    /// What it claims.
    pub statement: Statement,
    /// Its links.
    pub chains: Chains,
}

/// A certificate with a grid that nobody has checked yet.
#[derive(Debug, Clone)]
pub struct GridCertificateData {
    /// What it claims.
    pub statement: Statement,
    /// The steps from the user's pair to that of the grid, as in a refutation.
    pub reductions: Vec<[ReductionData; 2]>,
    /// Its grid automaton.
    pub grid: Grid,
    /// The ratios of the cells.
    pub spacing: Spacing,
}

/// A refutation that nobody has checked yet.
#[derive(Debug, Clone)]
pub struct RefutationData {
    /// The automata that the rest is about, over its alphabet. With reductions, these are the reduced ones.
    pub pair: Pair,
    /// What it claims.
    pub statement: Statement,
    /// The steps from the user's pair to the reduced one. Each has a reduction of the left and one of the right.
    pub reductions: Vec<[ReductionData; 2]>,
    /// Its witness.
    pub input: Sample,
    /// What it says that the witness weighs on the left.
    pub left_weight: Weight,
    /// What it says that the witness weighs on the right.
    pub right_weight: Weight,
    /// What it has beyond the witness.
    pub support: Support,
}

/// A [`Reduction`] whose certificate nobody has checked yet.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "they are those of Reduction")]
pub enum ReductionData {
    Same,
    Equivalent(CertificateData),
    Below(CertificateData),
    Above(CertificateData),
}

/// What a refutation has beyond its witness.
#[derive(Debug, Clone)]
pub enum Support {
    /// Nothing.
    None,
    /// A law of growth. It is about the pair restricted to the symbols of its loop and of the witness.
    Loop(Box<GrowthProposal>),
    /// A set of words.
    Set(Box<WordSetProposal>),
    /// The set of words that a grid automaton accepts.
    GridSet {
        /// The automaton.
        grid: Box<Grid>,
        /// The cell in which it starts.
        start: u32,
    },
}

/// Checks `evidence` about a `pair`, and returns the theorem that it states.
///
/// If a statement is `asked`, the evidence must show that too. If none is, every certificate
/// passes with the factor, rate, ratio and tolerance that it names. A certificate with a δ and a
/// refutation then do not pass, since neither bounds the weight of each input.
pub fn check(
    pair: &Pair,
    evidence: Evidence,
    asked: Option<&Statement>,
    limits: &dyn Limits,
) -> Result<Theorem, Rejection> {
    // The work of a check grows with the length, so a file for another one is turned away before that.
    let require_length = |statement: &Statement| {
        asked.map_or(Ok(()), |asked| asked.slack.require_length(statement.slack.length))
    };
    let theorem = match evidence {
        Evidence::Certificate(certificate) => check_certificate(*certificate, limits)?,
        Evidence::GridCertificate(certificate) => {
            let GridCertificateData { statement, reductions, grid, spacing } = *certificate;
            require_length(&statement)?;
            check_through_reductions(pair, reductions, limits, || {
                Theorem::by_curve(Arc::new(Curve::check(grid, spacing, limits)?), statement)
            })?
        }
        Evidence::Refutation(mut refutation) => {
            require_length(&refutation.statement)?;
            let reductions = std::mem::take(&mut refutation.reductions);
            check_through_reductions(pair, reductions, limits, || {
                check_direct_refutation(*refutation, limits)
            })?
        }
    };
    if !theorem.is_about(pair) {
        return Err(Flaw::OtherPair.into());
    }
    match asked {
        Some(asked) => check_answer(theorem, asked),
        None => check_unasked(theorem),
    }
}

fn check_certificate(
    certificate: CertificateData,
    limits: &dyn Limits,
) -> Result<Theorem, Rejection> {
    Theorem::by_chains(&certificate.pair, certificate.statement, certificate.chains, limits)
}

fn check_reduction(reduction: ReductionData, limits: &dyn Limits) -> Result<Reduction, Rejection> {
    Ok(match reduction {
        ReductionData::Same => Reduction::Same,
        ReductionData::Equivalent(proof) => {
            Reduction::Equivalent(check_certificate(proof, limits)?)
        }
        ReductionData::Below(proof) => Reduction::Below(check_certificate(proof, limits)?),
        ReductionData::Above(proof) => Reduction::Above(check_certificate(proof, limits)?),
    })
}

/// Carries the theorem that `check_reduced` makes back to the `pair`, along the `reductions`.
fn check_through_reductions(
    pair: &Pair,
    reductions: Vec<[ReductionData; 2]>,
    limits: &dyn Limits,
    check_reduced: impl FnOnce() -> Result<Theorem, Rejection>,
) -> Result<Theorem, Rejection> {
    // The reductions come first, since weighing on a reduced automaton counts on its silent sums converging.
    let mut steps = Vec::new();
    let mut reduced = pair.clone();
    for [left, right] in reductions {
        let reductions = Reductions {
            left: check_reduction(left, limits)?,
            right: check_reduction(right, limits)?,
        };
        let [left, right] = reductions.stand_in_for([reduced.left(), reduced.right()])?;
        let (left, right) = left.over_common_alphabet(right);
        let before = std::mem::replace(&mut reduced, Pair::new(&left, &right)?);
        steps.push((before, reductions));
    }
    let mut theorem = check_reduced()?;
    for (before, reductions) in steps.into_iter().rev() {
        theorem = theorem.through_reductions(&before, reductions)?;
    }
    Ok(theorem)
}

/// The symbols that the pair is restricted to, for a `law` with this `witness`.
pub fn symbols_of_loop(law: &GrowthProposal, witness: &Sample) -> Vec<Symbol> {
    let lasso = &law.lasso;
    let nodes = lasso.nodes.iter().chain(&lasso.prefix).chain(&lasso.cycle);
    nodes.map(|node| node.symbol).chain(witness.symbols()).collect()
}

fn check_direct_refutation(
    refutation: RefutationData,
    limits: &dyn Limits,
) -> Result<Theorem, Rejection> {
    let RefutationData { pair, statement, input, left_weight, right_weight, support, .. } =
        refutation;
    let weigh = |pair: &Pair| {
        let witness = Witness::weigh(pair, &input, limits)?;
        if *witness.left() != left_weight || *witness.right() != right_weight {
            return Err(Flaw::OtherWeights {
                left: witness.left().clone(),
                right: witness.right().clone(),
            });
        }
        Ok(witness)
    };
    match support {
        Support::None => Theorem::by_refutation(Grounds::Input(weigh(&pair)?), statement),
        Support::Set(set) => {
            let example = weigh(&pair)?;
            let set = Box::new(WordSet::check(&pair, *set, limits)?);
            Theorem::by_refutation(Grounds::Set { set, example }, statement)
        }
        Support::GridSet { grid, start } => {
            let example = weigh(&pair)?;
            let set = Box::new(WordSet::of_grid(&GridSets::weigh(*grid, limits)?, start)?);
            Theorem::by_refutation(Grounds::Set { set, example }, statement)
        }
        Support::Loop(law) => {
            let restriction = pair.restricted_to(&symbols_of_loop(&law, &input), limits)?;
            let example = weigh(restriction.narrow())?;
            let growth = Box::new(Growth::check(restriction.narrow(), *law, limits)?);
            Theorem::by_refutation(Grounds::Loop { growth, example }, statement)?
                .on_all_symbols(&restriction)
        }
    }
}

/// A refutation answers only the claim that it makes. The one exception is that no ratio is enough:
/// a file stores that as the claim that no factor is.
fn check_answer(theorem: Theorem, asked: &Statement) -> Result<Theorem, Rejection> {
    match (theorem.claim(), asked.claim) {
        (Claim::Included | Claim::Equivalent, _) => theorem.implies(asked)?,
        (Claim::Unbounded(Parameter::Factor), Claim::Unbounded(Parameter::Ratio)) => {
            return theorem.restated(asked.clone()).map_err(Rejection::of_asked_claim);
        }
        (given, claim) if given == claim => {
            theorem.implies(asked).map_err(Rejection::of_asked_claim)?
        }
        (given, claim) => {
            return Err(Flaw::OtherClaim { given: given.name(), asked: claim.name() }.into());
        }
    }
    Ok(theorem)
}

fn check_unasked(theorem: Theorem) -> Result<Theorem, Rejection> {
    if theorem.grounds().is_some() {
        return Err(Flaw::Unasked(theorem.claim().name()).into());
    }
    let without_delta = theorem.slack().setting(Parameter::Delta, None);
    theorem.slack().is_within(&without_delta, theorem.pair().right())?;
    Slack::default().require_length(theorem.slack().length)?;
    Ok(theorem)
}
