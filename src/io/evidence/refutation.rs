//! Refutation files.
//!
//! | version | what it adds |
//! |---|---|
//! | 1 | a witness, and the geometric and linear laws |
//! | 2 | reductions, a ratio, a δ with its set, the asymptotic law, and laws with a rate or a ratio |
//! | 3 | the limit law, reductions to bounds, and several steps of reductions |
//! | 4 | a grid with its length, a set that no factor covers, and the converse direction |

use std::io::{self, Write};
use std::path::Path;

use serde::Deserialize;
use simatrix_backends::Budget;
use simatrix_kernel::{RefutationData, SetDescription, Support};

use super::certificate::RawCertificate;
use super::grid::{self, RawGrid};
use super::header::{Header, one_of, write_start};
use super::inputs::RawWitness;
use super::law::{RawGrowth, first_version_with, write_growth};
use super::reductions::{self, RawReductions, Reduced};
use super::slack::{RawSlack, weight};
use super::symbols::GrowingAlphabet;
use super::totals::{RawSet, write_set};
use super::{Unusable, VERSION_WITH_GRIDS, write_buffered};
use crate::automaton::{Automaton, AutomatonExt};
use crate::error::Error;
use crate::evidence::{
    Claim, ComparedPair, Flaw, Parameter, Reduction, Reductions, Refutation, Side, Slack,
    Statement, WordSet,
};
use crate::io::fault::{Fault, Parsed};
use crate::io::read::json::{Scalar, parse};
use crate::io::{escape, write_file};

const FORMAT: &str = "simatrix-refutation";
/// A file says only that no factor is enough. `verify` can be asked whether its loop shows more.
const CLAIMS: [(&str, Claim); 3] = [
    ("not-included", Claim::NotIncluded),
    ("not-equivalent", Claim::NotEquivalent),
    ("unbounded", Claim::Unbounded(Parameter::Factor)),
];

#[derive(Deserialize)]
struct RawRefutation<'a> {
    #[serde(borrow)]
    claim: Scalar<'a>,
    factor: Option<Scalar<'a>>,
    tolerance: Option<Scalar<'a>>,
    rate: Option<Scalar<'a>>,
    ratio: Option<Scalar<'a>>,
    delta: Option<Scalar<'a>>,
    length: Option<u32>,
    #[serde(default)]
    swapped: bool,
    set: Option<RawSet<'a>>,
    grid: Option<RawGrid<'a>>,
    witness: RawWitness<'a>,
    #[serde(default)]
    reductions: RawReductions<'a>,
    growth: Option<RawGrowth<'a>>,
}

/// Whether the file says that it is a refutation.
pub(super) fn is_refutation(text: &str) -> bool {
    // Searching is much faster than parsing a large certificate one more time.
    let mentions_the_format = memchr::memmem::find(text.as_bytes(), FORMAT.as_bytes()).is_some();
    mentions_the_format
        && Header::of(text)
            .and_then(|header| header.format.text())
            .is_ok_and(|format| format == FORMAT)
}

/// Reads the `text` of a refutation about this `pair`.
pub(super) fn read(
    text: &str,
    pair: &ComparedPair,
    budget: &Budget,
) -> Result<RefutationData, Unusable> {
    let version = Header::of(text)?.version("refutation", VERSION_WITH_GRIDS)?;
    let raw: RawRefutation<'_> = parse(text)?;
    raw.check_keys_exist_in(version)?;

    if raw.reductions.is_empty() {
        let (left, right) = raw.align(pair.left(), pair.right())?;
        return raw.about(&ComparedPair::new(&left, &right)?, version, budget);
    }
    let Reduced { steps, left, right } =
        reductions::read(&raw.reductions, pair, version, raw.claim)?;
    // They share a semiring and a shape, so only their silent steps can stand in the way.
    let (left, right) = raw.align(&left, &right).map_err(|_| Flaw::NoReduction)?;
    let data = raw.about(&ComparedPair::new(&left, &right)?, version, budget)?;
    Ok(RefutationData { reductions: steps, ..data })
}

impl RawRefutation<'_> {
    fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::at(self.claim.token(), cause.into())
    }

    fn check_keys_exist_in(&self, version: u32) -> Parsed<()> {
        let is_an_unbounded_set =
            self.set.is_some() && one_of(self.claim, &CLAIMS)? != Claim::NotIncluded;
        let has_new_keys = self.grid.is_some() || self.length.is_some() || self.swapped;
        if version < VERSION_WITH_GRIDS && (has_new_keys || is_an_unbounded_set) {
            return Err(self.fault(format!(
                "a refutation with a grid, a length, swapped sides, or a set that claims more than not-included has version {VERSION_WITH_GRIDS}"
            )));
        }
        let is_no_equivalence =
            |raw: &Option<RawCertificate<'_>>| raw.as_ref().is_none_or(RawCertificate::is_a_bound);
        if version == 2
            && (self.reductions.len() > 2 || self.reductions.iter().any(is_no_equivalence))
        {
            return Err(self
                .fault("a refutation with other reductions than two equivalences has version 3"));
        }
        let keys_of_version_2 = [
            ("reductions", !self.reductions.is_empty()),
            ("a ratio", self.ratio.is_some()),
            ("a set or a δ", self.set.is_some() || self.delta.is_some()),
        ];
        match keys_of_version_2.into_iter().find(|(_, is_present)| *is_present) {
            Some((keys, _)) if version < 2 => {
                Err(self.fault(format!("a refutation with {keys} has version 2")))
            }
            _ => Ok(()),
        }
    }

    /// Both automata over one alphabet. A set can only be weighed once the silent steps are removed.
    fn align(&self, left: &Automaton, right: &Automaton) -> Result<(Automaton, Automaton), Error> {
        if self.set.is_some() || self.grid.is_some() {
            left.align(right)
        } else {
            left.align_lazily(right)
        }
    }

    fn statement(&self, pair: &ComparedPair) -> Parsed<Statement> {
        let Self { factor, tolerance, rate, ratio, delta, .. } = *self;
        let claim = one_of(self.claim, &CLAIMS)?;
        let slack =
            RawSlack { factor, tolerance, rate, ratio, delta }.read(pair.left().semiring())?;
        Ok(Statement { claim, slack: Slack { length: self.length, ..slack } })
    }

    /// What it proposes about this `pair`, leaving its reductions aside.
    fn about(
        &self,
        pair: &ComparedPair,
        version: u32,
        budget: &Budget,
    ) -> Result<RefutationData, Unusable> {
        let semiring = pair.left().semiring();
        let statement = self.statement(pair)?;
        let mut alphabet = GrowingAlphabet::of(pair);
        let input = self.witness.read(&mut alphabet)?;
        let left_weight = weight(self.witness.left, semiring)?;
        let right_weight = weight(self.witness.right, semiring)?;

        let (pair, support) = match (&self.growth, &self.set, &self.grid) {
            (None, None, None) => (alphabet.finish(pair)?, Support::None),
            (Some(raw), None, None) => {
                let proposal = raw.read(semiring, &mut alphabet)?;
                let needed = first_version_with(&proposal.law, &proposal.slack);
                if version < needed {
                    return Err(self
                        .fault(format!("a refutation with such a law has version {needed}"))
                        .into());
                }
                let pair = alphabet.finish(pair)?;
                let proposal = raw.with_chain(proposal, &pair, &input, budget)?;
                (pair, Support::Loop(Box::new(proposal)))
            }
            (None, Some(raw), None) => {
                let set = alphabet.admit(raw.automaton(pair, self.claim)?);
                let pair = alphabet.finish(pair)?;
                let proposal = raw.with_masses(set.over(pair.left().alphabet()), &pair)?;
                (pair, Support::Set(Box::new(proposal)))
            }
            (None, None, Some(raw)) => {
                let pair = alphabet.finish(pair)?;
                let grid =
                    Box::new(raw.read(&pair, self.length, Side::Right, self.claim, budget)?);
                (pair, Support::GridSet { grid, start: raw.start(self.claim)? })
            }
            _ => {
                return Err(self
                    .fault("a refutation has only one of a loop, a set and a grid")
                    .into());
            }
        };
        Ok(RefutationData {
            pair,
            statement,
            reductions: Vec::new(),
            input,
            left_weight,
            right_weight,
            support,
        })
    }
}

impl Refutation {
    /// Writes the refutation to a file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_file(path.as_ref(), |out| self.write(out))
    }

    /// Writes the refutation as JSON.
    pub fn write(&self, out: impl Write) -> Result<(), Error> {
        write_buffered(out, |buffer| self.write_json(buffer))
    }

    /// The lowest version that can hold it.
    fn version(&self) -> u32 {
        let is_new = |set: &WordSet| {
            matches!(set.checked().description(), SetDescription::Grid { .. })
                || self.theorem().claim() != Claim::NotIncluded
        };
        if self.is_converse() || self.set().is_some_and(is_new) {
            return VERSION_WITH_GRIDS;
        }
        let for_the_reductions = match self.theorem().reductions() {
            [] => 1,
            [Reductions { left: Reduction::Equivalent(_), right: Reduction::Equivalent(_) }] => 2,
            _ => 3,
        };
        let has_keys_of_version_2 =
            self.set().is_some() || self.ratio().is_some() || self.delta().is_some();
        let for_the_keys = if has_keys_of_version_2 { 2 } else { 1 };
        let for_the_law = self.growth().map_or(1, |growth| {
            first_version_with(&growth.proposal().law, &growth.proposal().slack)
        });
        for_the_keys.max(for_the_law).max(for_the_reductions)
    }

    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let theorem = self.theorem();
        write_start(out, FORMAT, self.version(), &self.verdict().to_string(), theorem)?;
        if self.is_converse() {
            out.write_all(b"\"swapped\": true,\n ")?;
        }
        write!(out, "\"witness\": {}", escape(&self.witness().json().to_string()))?;
        reductions::write(out, theorem)?;
        if let Some(growth) = self.growth() {
            out.write_all(b",\n \"growth\": ")?;
            write_growth(out, growth)?;
        }
        if let Some(set) = self.set().map(WordSet::checked) {
            out.write_all(b",\n ")?;
            match set.description() {
                SetDescription::Automaton(proposal) => write_set(out, proposal, set.pair())?,
                SetDescription::Grid { grid, start } => grid::write_set(out, grid, *start)?,
            }
        }
        out.write_all(b"}\n")
    }
}
