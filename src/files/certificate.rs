//! Certificates in JSON. Version 2 adds the rate and silent steps as letters, and version 3 the ratio, the δ, weak links and the
//! silent steps of a Markov chain. The lowest version that will do is written.
use std::io::{self, Write};
use std::sync::Arc;

use serde::Deserialize;

use super::decode::Text;
use super::fault::{Fault, Parsed};
use super::links::{
    Header, RawLink, chain, middle, middles, one_of, terms, write_chain, write_start,
};
use super::read::json::{Body, Scalar, parse};
use super::totals::{RawRest, write_rest};
use crate::automaton::{Alphabet, Automaton, Model, Symbol};
use crate::error::{Error, Result};
use crate::evidence::{Certificate, Link, Proposal, Statement, Terms};

const FORMAT: &str = "simatrix-certificate";
const LATEST: u32 = 3;

#[derive(Deserialize)]
pub(super) struct Document<'a> {
    #[serde(borrow)]
    claim: Scalar<'a>,
    factor: Option<Scalar<'a>>,
    tolerance: Option<Scalar<'a>>,
    rate: Option<Scalar<'a>>,
    ratio: Option<Scalar<'a>>,
    delta: Option<Scalar<'a>>,
    rest: Option<RawRest<'a>>,
    silent: Option<Scalar<'a>>,
    chain: Vec<RawLink<'a>>,
    #[serde(default)]
    converse: Vec<RawLink<'a>>,
    /// In a reduction: the automaton that it leads to.
    to: Option<Body<'a>>,
}

fn document(text: &str) -> Parsed<Document<'_>> {
    let header = Header::of(text)?;
    if header.format.text()? != FORMAT {
        return Err(Fault::at(header.format.token(), format!("expected the format {FORMAT:?}")));
    }
    let version = header.version("certificate", LATEST)?;
    let document: Document<'_> = parse(text)?;
    if let Some(term) = document.ratio.or(document.delta).filter(|_| version < LATEST) {
        return Err(Fault::at(term.token(), "a certificate with a ratio or a δ has version 3"));
    }
    match (version, document.rate, document.silent) {
        (1, Some(rate), _) => {
            Err(Fault::at(rate.token(), "a certificate with a rate has version 2"))
        }
        (1, _, Some(silent)) => Err(Fault::at(
            silent.token(),
            "a certificate with silent steps as letters has version 2",
        )),
        (2, _, Some(silent)) if silent.text()? != "letter" => {
            Err(Fault::at(silent.token(), "expected \"letter\""))
        }
        (3, _, Some(silent)) if silent.text()? != "steps" => {
            Err(Fault::at(silent.token(), "expected \"steps\""))
        }
        _ => Ok(document),
    }
}

fn proposal(
    document: &Document<'_>,
    left: &Automaton,
    right: &Automaton,
) -> Parsed<(Automaton, Automaton, Proposal)> {
    let (there, back) = (middles(&document.chain, left)?, middles(&document.converse, left)?);

    let rest = document.rest.as_ref().map(|raw| raw.automaton(left, document.claim)).transpose()?;
    // An automaton in the middle may have symbols that neither side has.
    let mut alphabet = Alphabet::clone(left.alphabet());
    let all = [left, right].into_iter().chain(&there).chain(&back).chain(&rest);
    let mut images_of = |own: &Alphabet| {
        own.symbols().map(|symbol| alphabet.intern(own.name(symbol), own.arity(symbol))).collect()
    };
    let images: Vec<Vec<Symbol>> =
        all.clone().map(|automaton| images_of(automaton.alphabet())).collect();
    let alphabet = Arc::new(alphabet);
    let all: Vec<_> =
        all.zip(&images).map(|(automaton, images)| automaton.renamed(&alphabet, images)).collect();

    let (left, right, (there, later)) = (&all[0], &all[1], all[2..].split_at(there.len()));
    let (back, rest) = later.split_at(back.len());
    let rest =
        document.rest.as_ref().zip(rest.first()).map(|(raw, own)| raw.rest(own)).transpose()?;
    let last = rest.as_ref().map_or_else(|| right.clone(), |rest| rest.added_to(right));
    let terms = terms(
        [document.factor, document.tolerance, document.rate, document.ratio, document.delta],
        left.semiring(),
    )?;
    let proposal = Proposal {
        statement: one_of(
            document.claim,
            [Statement::Included, Statement::Equivalent].map(|each| (each.name(), each)),
        )?,
        terms: Terms { rest: rest.map(Arc::new), ..terms },
        chain: chain(&document.chain, &[vec![left], there.iter().collect(), vec![&last]].concat())?,
        converse: chain(
            &document.converse,
            &[vec![right], back.iter().collect(), vec![left]].concat(),
        )?,
    };
    Ok((left.clone(), right.clone(), proposal))
}

/// What a reduction in a refutation proposes: `origin` and its reduced form, over an alphabet with all symbols.
pub(super) fn reduction(
    document: &Document<'_>,
    origin: &Automaton,
) -> Parsed<(Automaton, Automaton, Proposal)> {
    let missing = || Fault::at(document.claim.token(), "expected the key \"to\" in a reduction");
    proposal(
        document,
        origin,
        &middle(document.to.as_ref().ok_or_else(missing)?, origin, document.claim)?,
    )
}

/// A side as version 2 sees it, in which a chain has no silent steps.
fn with_letters(side: &Automaton) -> Result<Automaton> {
    if side.origin().model != Model::Chain {
        return Ok(side.clone());
    }
    Ok(side.without_silent_steps()?.with_initial(side.initial().clone()))
}

/// What a certificate file proposes, and the two sides over an alphabet that has all its symbols.
pub(crate) fn read_proposal(
    text: &Text,
    left: &Automaton,
    right: &Automaton,
) -> Result<(Automaton, Automaton, Proposal)> {
    let document = document(&text.text).map_err(|fault| text.blame(fault))?;
    let (left, right) = match document.silent {
        Some(kind) if kind.text().is_ok_and(|kind| kind == "letter") => {
            with_letters(left)?.align_with_silent_steps(&with_letters(right)?)?
        }
        Some(_) => left.align_with_silent_steps(right)?,
        None => left.align(right)?,
    };
    proposal(&document, &left, &right).map_err(|fault| text.blame(fault))
}

impl Certificate {
    /// Writes the certificate to a file, whole or not at all.
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
        super::write_file(path.as_ref(), |out| self.write(out))
    }

    /// Writes the certificate as JSON, for [`crate::verify`].
    pub fn write(&self, out: impl Write) -> Result<()> {
        self.write_json(&mut io::BufWriter::with_capacity(1 << 16, out))
            .map_err(|error| Error::io("the output", error))
    }

    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let (proposal, (left, right)) = (self.proposal(), self.sides());
        let is_weak = proposal.chain.iter().chain(&proposal.converse).any(Link::is_weak);
        let has_a_chain = [left, right].iter().any(|side| side.origin().model == Model::Chain);
        let has_late_terms = proposal.terms.ratio.is_some() || self.delta().is_some();
        let (version, silent) = match left.keeps_silent_steps() {
            false if has_late_terms => (LATEST, None),
            true if is_weak || has_a_chain || has_late_terms => (LATEST, Some("steps")),
            true => (2, Some("letter")),
            false => (if proposal.terms.rate.is_some() { 2 } else { 1 }, None),
        };
        write_start(
            out,
            (FORMAT, version),
            proposal.statement.name(),
            &proposal.terms,
            &left.origin().reading,
        )?;
        if let Some(silent) = silent {
            write!(out, "\"silent\": \"{silent}\",\n ")?;
        }
        self.write_chains(out)?;
        out.write_all(b"}\n")?;
        out.flush()
    }

    /// Writes it as a reduction in a refutation.
    pub(super) fn write_reduction(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(b"{\"claim\": \"equivalent\",\n ")?;
        self.write_chains(out)?;
        out.write_all(b",\n \"to\": ")?;
        super::write::json::write(self.sides().1, false, out)?;
        out.write_all(b"}")
    }

    fn write_chains(&self, out: &mut impl Write) -> io::Result<()> {
        let (proposal, (left, right)) = (self.proposal(), self.sides());
        proposal.terms.rest.iter().try_for_each(|rest| write_rest(out, rest))?;
        let last = proposal.terms.rest.as_ref().map(|rest| rest.added_to(right));
        write_chain(out, "chain", left, &proposal.chain, last.as_ref().unwrap_or(right))?;
        if proposal.needs_converse() {
            out.write_all(b",\n ")?;
            write_chain(out, "converse", right, &proposal.converse, left)?;
        }
        Ok(())
    }
}
