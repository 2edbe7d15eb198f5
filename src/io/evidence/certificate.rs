//! Certificate files.
//!
//! | version | what it adds |
//! |---|---|
//! | 1 | chains, a factor and a tolerance |
//! | 2 | a rate, and silent steps as letters |
//! | 3 | a ratio, a δ, weak links, and the silent steps of a Markov chain |
//! | 4 | a grid with its length, and both directions; other files here read and write those |

use std::io::{self, Write};
use std::sync::Arc;

use serde::Deserialize;
use simatrix_kernel::{CertificateData, ReductionData};

use super::chain::{RawLink, read_automaton, read_chain, read_middles, write_chain};
use super::header::{Header, one_of, write_start};
use super::slack::RawSlack;
use super::symbols::{Admitted, GrowingAlphabet};
use super::totals::{RawResidual, write_residual};
use super::{Unusable, VERSION_WITH_GRIDS};
use crate::automaton::{Automaton, AutomatonExt};
use crate::error::Error;
use crate::evidence::{Chains, Claim, ComparedPair, Link, Reduction, Slack, Statement, Theorem};
use crate::io::fault::{Fault, Parsed};
use crate::io::read::json::{Body, Scalar, parse};
use crate::io::write::json;

pub(super) const FORMAT: &str = "simatrix-certificate";
/// The value of the key `silent` in a reduction of automata that have lost their silent steps.
const REMOVED: &str = "removed";
const CLAIMS: [(&str, Claim); 2] =
    [("included", Claim::Included), ("equivalent", Claim::Equivalent)];

/// What a certificate's chains take the silent steps of the automata for. It is the key `silent`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SilentSteps {
    /// They have been removed.
    Removed,
    /// In version 2: a letter, except in a Markov chain, from which they have been removed.
    Letter,
    /// In version 3: they are all there.
    Steps,
}

#[derive(Deserialize)]
pub(super) struct RawCertificate<'a> {
    #[serde(borrow)]
    claim: Scalar<'a>,
    factor: Option<Scalar<'a>>,
    tolerance: Option<Scalar<'a>>,
    rate: Option<Scalar<'a>>,
    ratio: Option<Scalar<'a>>,
    delta: Option<Scalar<'a>>,
    #[serde(rename = "rest")]
    residual: Option<RawResidual<'a>>,
    silent: Option<Scalar<'a>>,
    chain: Vec<RawLink<'a>>,
    #[serde(default)]
    converse: Vec<RawLink<'a>>,
    /// In a reduction: the automaton that it leads to.
    to: Option<Body<'a>>,
    /// In a reduction to a lower bound: the automaton that it starts from.
    from: Option<Body<'a>>,
}

/// The version of a certificate with this `text`.
fn version_of(text: &str) -> Parsed<u32> {
    let header = Header::of(text)?;
    if header.format.text()? != FORMAT {
        return Err(Fault::at(header.format.token(), format!("expected the format {FORMAT:?}")));
    }
    header.version("certificate", VERSION_WITH_GRIDS)
}

/// Checks that the `text` is a certificate of the version that has this `feature`.
pub(super) fn require_latest_version(text: &str, feature: &str) -> Parsed<()> {
    if version_of(text)? < VERSION_WITH_GRIDS {
        return Err(Fault::whole(format!(
            "a certificate with {feature} has version {VERSION_WITH_GRIDS}"
        )));
    }
    Ok(())
}

/// Reads the `text` of a certificate with chains about this `pair`.
pub(super) fn read(text: &str, pair: &ComparedPair) -> Result<CertificateData, Unusable> {
    let version = version_of(text)?;
    let raw: RawCertificate<'_> = parse(text)?;
    raw.check_parameters_exist_in(version)?;
    for ignored in raw.from.iter().chain(&raw.to) {
        ignored.check_syntax()?;
    }

    let (left, right) = (pair.left(), pair.right());
    let (left, right) = match raw.silent_steps(version)? {
        SilentSteps::Removed => left.align(right)?,
        SilentSteps::Letter => {
            as_in_version_2(left)?.align_with_silent_steps(&as_in_version_2(right)?)?
        }
        SilentSteps::Steps => left.align_with_silent_steps(right)?,
    };
    raw.about(&ComparedPair::new(&left, &right)?)
}

/// A side as version 2 saw it, when a Markov chain lost its silent steps as it was read.
fn as_in_version_2(side: &Automaton) -> Result<Automaton, Error> {
    if !side.origin().kind.is_markov() {
        return Ok(side.clone());
    }
    Ok(side.without_silent_steps()?.as_if_written_so())
}

impl RawCertificate<'_> {
    fn check_parameters_exist_in(&self, version: u32) -> Parsed<()> {
        match (self.ratio.or(self.delta), self.rate) {
            (Some(value), _) if version < 3 => {
                Err(Fault::at(value.token(), "a certificate with a ratio or a δ has version 3"))
            }
            (_, Some(rate)) if version < 2 => {
                Err(Fault::at(rate.token(), "a certificate with a rate has version 2"))
            }
            _ => Ok(()),
        }
    }

    fn silent_steps(&self, version: u32) -> Parsed<SilentSteps> {
        let Some(silent) = self.silent else { return Ok(SilentSteps::Removed) };
        let cause = match (version, &*silent.text()?) {
            (2, "letter") => return Ok(SilentSteps::Letter),
            (3.., "steps") => return Ok(SilentSteps::Steps),
            (1, _) => "a certificate with silent steps as letters has version 2",
            (2, _) => "expected \"letter\"",
            _ => "expected \"steps\"",
        };
        Err(Fault::at(silent.token(), cause))
    }

    /// What it proposes about this `pair`.
    fn about(&self, pair: &ComparedPair) -> Result<CertificateData, Unusable> {
        let mut alphabet = GrowingAlphabet::of(pair);
        let mut admit_middles = |links| -> Parsed<Vec<Admitted>> {
            let middles = read_middles(links, pair.left())?;
            Ok(middles.into_iter().map(|middle| alphabet.admit(middle)).collect())
        };
        let middles = admit_middles(&self.chain)?;
        let converse_middles = admit_middles(&self.converse)?;
        let residual = match &self.residual {
            Some(raw) => Some((raw, alphabet.admit(raw.automaton(pair, self.claim)?))),
            None => None,
        };

        let pair = alphabet.finish(pair)?;
        let (left, right) = (pair.left(), pair.right());
        let finished = |middles: Vec<Admitted>| -> Vec<Automaton> {
            middles.iter().map(|middle| middle.over(left.alphabet())).collect()
        };
        let residual = match residual {
            Some((raw, automaton)) => {
                Some(Arc::new(raw.with_masses(automaton.over(left.alphabet()))?))
            }
            None => None,
        };
        let slack = Slack { residual, ..self.slack().read(left.semiring())? };
        let claim = one_of(self.claim, &CLAIMS)?;
        let chains = Chains {
            chain: read_chain(
                &self.chain,
                left,
                &finished(middles),
                &end_of_the_chain(right, &slack),
            )?,
            converse: read_chain(&self.converse, right, &finished(converse_middles), left)?,
        };
        Ok(CertificateData { pair, statement: Statement { claim, slack }, chains })
    }

    fn slack(&self) -> RawSlack<'_> {
        let Self { factor, tolerance, rate, ratio, delta, .. } = *self;
        RawSlack { factor, tolerance, rate, ratio, delta }
    }

    /// Whether, as a reduction, it only bounds the weights of its side.
    pub(super) fn is_a_bound(&self) -> bool {
        one_of(self.claim, &CLAIMS).is_ok_and(|claim| claim == Claim::Included)
    }

    /// Whether, as a reduction, it is about automata whose silent steps have been removed.
    pub(super) fn follows_a_removal(&self) -> Parsed<bool> {
        self.silent.map_or(Ok(false), |silent| one_of(silent, &[(REMOVED, true), ("steps", false)]))
    }

    /// What it proposes as a reduction of `side` in a refutation, and the automaton that it holds.
    pub(super) fn as_reduction_of(
        &self,
        side: &Automaton,
    ) -> Result<(ReductionData, Automaton), Unusable> {
        let ((Some(body), None) | (None, Some(body))) = (&self.from, &self.to) else {
            let cause = "expected the key \"to\" in a reduction, or else the key \"from\"";
            return Err(Fault::at(self.claim.token(), cause).into());
        };
        let reduced = read_automaton(body, side.semiring(), side.alphabet().shape(), self.claim)?;
        let alone = ComparedPair::new(side, side)?;
        let mut alphabet = GrowingAlphabet::of(&alone);
        let reduced = alphabet.admit(reduced);
        let side = alphabet.finish(&alone)?.left().clone();
        let reduced = reduced.over(side.alphabet());
        let pair = ComparedPair::new(&side, &reduced)?;
        let reduction = if self.from.is_some() {
            ReductionData::Below(self.about(&pair.swapped())?)
        } else if self.is_a_bound() {
            ReductionData::Above(self.about(&pair)?)
        } else {
            ReductionData::Equivalent(self.about(&pair)?)
        };
        Ok((reduction, reduced))
    }
}

/// An automaton with the names of the states at which the first chain ends.
fn end_of_the_chain(right: &Automaton, slack: &Slack) -> Automaton {
    match &slack.residual {
        Some(residual) => residual.added_to(right),
        None => right.clone(),
    }
}

/// The lowest version that can hold a `theorem` with chains, and the value of the key `silent` in that version.
fn version_for(theorem: &Theorem) -> (u32, Option<&'static str>) {
    let (left, right) = (theorem.pair().left(), theorem.pair().right());
    let slack = theorem.slack();
    let has_ratio_or_delta = slack.ratio.is_some() || slack.delta.is_some();
    if !left.keeps_silent_steps() {
        let version = match slack.rate {
            _ if has_ratio_or_delta => 3,
            Some(_) => 2,
            None => 1,
        };
        return (version, None);
    }
    let is_weak = |chains: &Chains| chains.chain.iter().chain(&chains.converse).any(Link::is_weak);
    let has_a_markov_chain = left.origin().kind.is_markov() || right.origin().kind.is_markov();
    if theorem.chains().is_some_and(is_weak) || has_a_markov_chain || has_ratio_or_delta {
        (3, Some("steps"))
    } else {
        (2, Some("letter"))
    }
}

/// Writes a `theorem` that rests on chains.
pub(super) fn write(out: &mut impl Write, theorem: &Theorem) -> io::Result<()> {
    let (version, silent) = version_for(theorem);
    write_start(out, FORMAT, version, theorem.claim().name(), theorem)?;
    if let Some(silent) = silent {
        write!(out, "\"silent\": \"{silent}\",\n ")?;
    }
    write_chains(out, theorem)?;
    out.write_all(b"}\n")
}

/// Writes a `reduction` as a part of other evidence.
pub(super) fn write_reduction(out: &mut impl Write, reduction: &Reduction) -> io::Result<()> {
    let (theorem, key, simpler) = match reduction {
        Reduction::Same => return out.write_all(b"null"),
        Reduction::Equivalent(theorem) | Reduction::Above(theorem) => {
            (theorem, "to", theorem.pair().right())
        }
        Reduction::Below(theorem) => (theorem, "from", theorem.pair().left()),
    };
    write!(out, "{{\"claim\": \"{}\",\n ", theorem.claim().name())?;
    if matches!(reduction, Reduction::Below(_)) && !theorem.pair().right().keeps_silent_steps() {
        write!(out, "\"silent\": \"{REMOVED}\",\n ")?;
    }
    write_chains(out, theorem)?;
    write!(out, ",\n \"{key}\": ")?;
    json::write(simpler, false, out)?;
    out.write_all(b"}")
}

fn write_chains(out: &mut impl Write, theorem: &Theorem) -> io::Result<()> {
    let chains = theorem.chains().ok_or_else(|| io::Error::other("the theorem has no chains"))?;
    let (left, right) = (theorem.pair().left(), theorem.pair().right());
    if let Some(residual) = &theorem.slack().residual {
        write_residual(out, residual)?;
    }
    write_chain(out, "chain", left, &chains.chain, &end_of_the_chain(right, theorem.slack()))?;
    if chains.need_converse_for(theorem.statement()) {
        out.write_all(b",\n ")?;
        write_chain(out, "converse", right, &chains.converse, left)?;
    }
    Ok(())
}
