//! Certificates in JSON, version 1.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Deserialize;
use simatrix_formats::NumberError;

use super::decode::Text;
use super::fault::{Fault, Parsed};
use super::read::json::{Body, Scalar, Style, parse};
use super::write::json;
use crate::automaton::{Alphabet, Automaton, Builder, Interner, State, Symbol};
use crate::error::{Error, Result};
use crate::evidence::{Certificate, Direction, Link, Matrix, Proposal, Relation, Statement, Terms};

const FORMAT: &str = "simatrix-certificate";
const VERSION: &str = "1";
/// Negative weights are read, and left to the checker.
const SIGNED: Style = Style { signed: true, comma: None };
const DIRECTIONS: [(&str, Direction); 2] =
    [("forward", Direction::Forward), ("backward", Direction::Backward)];
const RELATIONS: [(&str, Relation); 2] =
    [("at-most", Relation::AtMost), ("equal", Relation::Equal)];
const STATEMENTS: [(&str, Statement); 2] =
    [("included", Statement::Included), ("equivalent", Statement::Equivalent)];

/// Read by itself first, since another version may have other keys.
#[derive(Deserialize)]
struct Header<'a> {
    #[serde(borrow)]
    format: Scalar<'a>,
    version: Scalar<'a>,
}

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    claim: Scalar<'a>,
    factor: Option<Scalar<'a>>,
    tolerance: Option<Scalar<'a>>,
    chain: Vec<RawLink<'a>>,
    #[serde(default)]
    converse: Vec<RawLink<'a>>,
}

#[derive(Deserialize)]
struct RawLink<'a> {
    #[serde(borrow)]
    direction: Scalar<'a>,
    relation: Scalar<'a>,
    matrix: Vec<[Scalar<'a>; 3]>,
    to: Option<Body<'a>>,
}

fn one_of<T: Copy>(value: Scalar<'_>, choices: [(&str, T); 2]) -> Parsed<T> {
    let text = value.text()?;
    let found = choices.iter().find(|choice| choice.0 == text).map(|choice| choice.1);
    found.ok_or_else(|| {
        Fault::at(value.token(), format!("expected {:?} or {:?}", choices[0].0, choices[1].0))
    })
}

fn name_of<T: PartialEq>(value: &T, choices: [(&'static str, T); 2]) -> &'static str {
    choices[usize::from(choices[1].1 == *value)].0
}

/// Finds states by name. A name that the automaton lacks is a further state with no rules.
struct Numbering<'a> {
    known: std::borrow::Cow<'a, Interner>,
    strangers: Interner,
}

impl<'a> Numbering<'a> {
    fn of(automaton: &'a Automaton) -> Self {
        Self { known: automaton.names().interned(), strangers: Interner::default() }
    }

    fn state(&mut self, name: Scalar<'_>) -> Parsed<State> {
        let name = name.text()?;
        Ok(State(
            self.known
                .find(&name)
                .unwrap_or_else(|| self.known.len() as u32 + self.strangers.intern(&name)),
        ))
    }
}

/// The automata inside a chain, each over an alphabet of its own.
fn middles(links: &[RawLink<'_>], like: &Automaton) -> Parsed<Vec<Automaton>> {
    let middle = |link: &RawLink<'_>| {
        let blame = |cause: &str| Fault::at(link.direction.token(), cause);
        let body = link
            .to
            .as_ref()
            .ok_or_else(|| blame("expected the key \"to\" in every link but the last"))?;
        if body.shape()?.is_some_and(|shape| shape != like.alphabet().shape()) {
            return Err(blame("this link mixes word and tree automata"));
        }
        let mut builder = Builder::new(like.semiring(), like.alphabet().shape());
        body.build(&mut builder, SIGNED)?;
        builder.finish().map_err(|error| blame(&error.to_string()))
    };
    links[..links.len().saturating_sub(1)].iter().map(middle).collect()
}

/// The links between neighbours in `automata`.
fn chain(links: &[RawLink<'_>], automata: &[&Automaton]) -> Parsed<Vec<Link>> {
    let link = |(raw, ends): (&RawLink<'_>, &[&Automaton])| {
        let (semiring, direction) = (ends[0].semiring(), one_of(raw.direction, DIRECTIONS)?);
        let (mut rows, mut columns) =
            direction.rows_and_columns(Numbering::of(ends[0]), Numbering::of(ends[1]));
        let mut entries = Vec::new();
        for [row, column, weight] in &raw.matrix {
            let (row, column) = (rows.state(*row)?, columns.state(*column)?);
            entries.extend(weight.weight(semiring, SIGNED)?.map(|weight| (row, column, weight)));
        }
        Ok(Link::new(
            direction,
            one_of(raw.relation, RELATIONS)?,
            Matrix::new(semiring, entries),
            ends[1],
        ))
    };
    links.iter().zip(automata.windows(2)).map(link).collect()
}

fn terms(document: &Document<'_>, like: &Automaton) -> Parsed<Terms> {
    let semiring = like.semiring();
    let factor = document
        .factor
        .map(|factor| Ok(semiring.weight(factor.weight(semiring, SIGNED)?)))
        .transpose()?;
    let tolerance = |value: Scalar<'_>| {
        let number = value.text()?.parse().map_err(|error: NumberError| error.to_string());
        number.and_then(Terms::admit_tolerance).map_err(|cause| Fault::at(value.token(), cause))
    };
    Ok(Terms { factor, tolerance: document.tolerance.map(tolerance).transpose()? })
}

fn proposal(
    text: &str,
    left: &Automaton,
    right: &Automaton,
) -> Parsed<(Automaton, Automaton, Proposal)> {
    let header: Header<'_> = parse(text)?;
    if header.format.text()? != FORMAT {
        return Err(Fault::at(header.format.token(), format!("expected the format {FORMAT:?}")));
    } else if header.version.token() != VERSION {
        return Err(Fault::at(
            header.version.token(),
            format!("unknown certificate version; this release reads version {VERSION}"),
        ));
    }
    let document: Document<'_> = parse(text)?;
    let (there, back) = (middles(&document.chain, left)?, middles(&document.converse, left)?);

    // An automaton in the middle may have symbols that neither side has.
    let mut alphabet = Alphabet::clone(left.alphabet());
    let all = [left, right].into_iter().chain(&there).chain(&back);
    let mut images_of = |own: &Alphabet| {
        own.symbols().map(|symbol| alphabet.intern(own.name(symbol), own.arity(symbol))).collect()
    };
    let images: Vec<Vec<Symbol>> =
        all.clone().map(|automaton| images_of(automaton.alphabet())).collect();
    let alphabet = Arc::new(alphabet);
    let all: Vec<_> =
        all.zip(&images).map(|(automaton, images)| automaton.renamed(&alphabet, images)).collect();

    let (left, right, (there, back)) = (&all[0], &all[1], all[2..].split_at(there.len()));
    let proposal = Proposal {
        statement: one_of(document.claim, STATEMENTS)?,
        terms: terms(&document, left)?,
        chain: chain(&document.chain, &[vec![left], there.iter().collect(), vec![right]].concat())?,
        converse: chain(
            &document.converse,
            &[vec![right], back.iter().collect(), vec![left]].concat(),
        )?,
    };
    Ok((left.clone(), right.clone(), proposal))
}

/// What a certificate file proposes, and the two sides over an alphabet that has all its symbols.
pub(crate) fn read_proposal(
    text: &Text,
    left: &Automaton,
    right: &Automaton,
) -> Result<(Automaton, Automaton, Proposal)> {
    let (left, right) = left.align(right)?;
    proposal(&text.text, &left, &right).map_err(|fault| text.blame(fault))
}

fn write_chain<W: Write>(
    out: &mut W,
    key: &str,
    first: &Automaton,
    links: &[Link],
    last: &Automaton,
) -> io::Result<()> {
    let mut source = json::quoted_states(first);
    json::list(out, key, links.iter().zip(1..), |out, (link, number)| {
        let target = json::quoted_states(if number == links.len() { last } else { &link.to });
        let (rows, columns) = link.direction.rows_and_columns(&source, &target);
        write!(
            out,
            "{{\"direction\": \"{}\", \"relation\": \"{}\",\n ",
            link.direction,
            name_of(&link.relation, RELATIONS)
        )?;
        // A state without a name has no rules, so its entries take no part in the proof.
        let named = link.matrix.entries().filter_map(|(row, column, weight)| {
            Some((rows.get(row.index())?, columns.get(column.index())?, weight))
        });
        json::list(out, "matrix", named, |out, (row, column, weight)| {
            write!(out, "[{row}, {column}, \"{weight}\"]")
        })?;
        if number < links.len() {
            out.write_all(b",\n \"to\": ")?;
            json::write(&link.to, false, out)?;
        }
        source = target;
        out.write_all(b"}")
    })
}

impl Certificate {
    /// Writes the certificate as JSON, for [`crate::verify`].
    pub fn write(&self, out: impl Write) -> Result<()> {
        self.write_json(&mut io::BufWriter::with_capacity(1 << 16, out))
            .map_err(|error| Error::io("the output", error))
    }

    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let (proposal, (left, right)) = (self.proposal(), self.sides());
        write!(
            out,
            "{{\"format\": \"{FORMAT}\", \"version\": {VERSION}, \"claim\": \"{}\",\n ",
            name_of(&proposal.statement, STATEMENTS)
        )?;
        if let Some(factor) = self.factor() {
            write!(out, "\"factor\": \"{factor}\",\n ")?;
        }
        if let Some(tolerance) = self.tolerance() {
            write!(out, "\"tolerance\": \"{tolerance}\",\n ")?;
        }
        write_chain(out, "chain", left, &proposal.chain, right)?;
        if proposal.needs_converse() {
            out.write_all(b",\n ")?;
            write_chain(out, "converse", right, &proposal.converse, left)?;
        }
        out.write_all(b"}\n")?;
        out.flush()
    }
}
