//! What certificates and refutations share in JSON: a header, terms, and chains of links.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Deserialize;
use simatrix_formats::NumberError;

use super::fault::{Fault, Parsed};
use super::read::json::{Body, Scalar, Style, parse};
use super::write::json;
use crate::automaton::{Automaton, Builder, Interner, State};
use crate::evidence::{Direction, Link, Matrix, Relation, Silence, Terms};
use crate::semiring::Semiring;

/// Negative weights are read, and left to the checker.
pub(super) const SIGNED: Style = Style { signed: true, comma: None };
const DIRECTIONS: [(&str, Direction); 2] =
    [("forward", Direction::Forward), ("backward", Direction::Backward)];
const RELATIONS: [(&str, Relation); 2] =
    [("at-most", Relation::AtMost), ("equal", Relation::Equal)];

/// Read by itself first, since another version may have other keys.
#[derive(Deserialize)]
pub(super) struct Header<'a> {
    #[serde(borrow)]
    pub format: Scalar<'a>,
    version: Scalar<'a>,
}

impl<'a> Header<'a> {
    pub(super) fn of(text: &'a str) -> Parsed<Self> {
        parse(text)
    }

    /// The version, if it is at most the `latest` of this `kind` of file.
    pub(super) fn version(&self, kind: &str, latest: u32) -> Parsed<u32> {
        let known = self.version.token().parse().ok().filter(|own| (1..=latest).contains(own));
        known.ok_or_else(|| {
            let cause =
                format!("unknown {kind} version; this release reads up to version {latest}");
            Fault::at(self.version.token(), cause)
        })
    }
}

#[derive(Deserialize)]
pub(super) struct RawLink<'a> {
    #[serde(borrow)]
    direction: Scalar<'a>,
    relation: Scalar<'a>,
    matrix: Vec<[Scalar<'a>; 3]>,
    #[serde(default)]
    weak: bool,
    exits: Option<Vec<[Scalar<'a>; 3]>>,
    to: Option<Body<'a>>,
}

pub(super) fn one_of<T: Copy>(value: Scalar<'_>, choices: [(&str, T); 2]) -> Parsed<T> {
    let text = value.text()?;
    let found = choices.iter().find(|choice| choice.0 == text).map(|choice| choice.1);
    found.ok_or_else(|| {
        Fault::at(value.token(), format!("expected {:?} or {:?}", choices[0].0, choices[1].0))
    })
}

pub(super) fn name_of<T: PartialEq>(value: &T, choices: [(&'static str, T); 2]) -> &'static str {
    choices[usize::from(choices[1].1 == *value)].0
}

/// Finds states by name. A name that the automaton lacks is a further state with no rules.
pub(super) struct Numbering<'a> {
    known: std::borrow::Cow<'a, Interner>,
    strangers: Interner,
}

impl<'a> Numbering<'a> {
    pub(super) fn of(automaton: &'a Automaton) -> Self {
        Self { known: automaton.names().interned(), strangers: Interner::default() }
    }

    pub(super) fn state(&mut self, name: Scalar<'_>) -> Parsed<State> {
        let name = name.text()?;
        Ok(State(
            self.known
                .find(&name)
                .unwrap_or_else(|| self.known.len() as u32 + self.strangers.intern(&name)),
        ))
    }
}

/// An automaton inside a proof, over an alphabet of its own. A fault of the whole is put at `place`.
pub(super) fn middle(body: &Body<'_>, like: &Automaton, place: Scalar<'_>) -> Parsed<Automaton> {
    if body.shape()?.is_some_and(|shape| shape != like.alphabet().shape()) {
        return Err(Fault::at(place.token(), "this link mixes word and tree automata"));
    }
    let mut builder = Builder::new(like.semiring(), like.alphabet().shape());
    body.build(&mut builder, SIGNED)?;
    builder.finish().map_err(|error| Fault::at(place.token(), error.to_string()))
}

/// The automata inside a chain.
pub(super) fn middles(links: &[RawLink<'_>], like: &Automaton) -> Parsed<Vec<Automaton>> {
    let own = |link: &RawLink<'_>| {
        let missing = || {
            Fault::at(link.direction.token(), "expected the key \"to\" in every link but the last")
        };
        middle(link.to.as_ref().ok_or_else(missing)?, like, link.direction)
    };
    links[..links.len().saturating_sub(1)].iter().map(own).collect()
}

/// The matrix with these entries, whose rows and columns have these `names`.
pub(super) fn matrix(
    raw: &[[Scalar<'_>; 3]],
    names: &mut [Numbering<'_>; 2],
    semiring: Semiring,
) -> Parsed<Matrix> {
    let mut entries = Vec::new();
    for [row, column, weight] in raw {
        let (row, column) = (names[0].state(*row)?, names[1].state(*column)?);
        entries.extend(weight.weight(semiring, SIGNED)?.map(|weight| (row, column, weight)));
    }
    Ok(Matrix::new(semiring, entries))
}

/// Writes a matrix, given the quoted names of its rows and columns.
pub(super) fn write_matrix(
    out: &mut impl Write,
    key: &str,
    matrix: &Matrix,
    [rows, columns]: [&[impl Display]; 2],
) -> io::Result<()> {
    // A state without a name has no rules, so its entries take no part in the proof.
    let named = matrix.entries().filter_map(|(row, column, weight)| {
        Some((rows.get(row.index())?, columns.get(column.index())?, weight))
    });
    json::list(out, key, named, |out, (row, column, weight)| {
        write!(out, "[{row}, {column}, \"{weight}\"]")
    })
}

/// The links between neighbours in `automata`.
pub(super) fn chain(links: &[RawLink<'_>], automata: &[&Automaton]) -> Parsed<Vec<Link>> {
    let link = |(raw, ends): (&RawLink<'_>, &[&Automaton])| {
        let (semiring, direction) = (ends[0].semiring(), one_of(raw.direction, DIRECTIONS)?);
        let (rows, columns) = direction.rows_and_columns(ends[0], ends[1]);
        let mut names = [rows, columns].map(Numbering::of);
        let mut matrix = |raw| matrix(raw, &mut names, semiring);
        let silence = match (raw.weak, &raw.exits) {
            (false, None) => Silence::Letter,
            (true, None) => Silence::Weak,
            (true, Some(exits)) => Silence::Exits(matrix(exits)?),
            (false, Some(_)) => {
                return Err(Fault::at(raw.direction.token(), "only a weak link has exits"));
            }
        };
        Ok(Link {
            silence,
            ..Link::new(direction, one_of(raw.relation, RELATIONS)?, matrix(&raw.matrix)?, ends[1])
        })
    };
    links.iter().zip(automata.windows(2)).map(link).collect()
}

/// The factor, the tolerance, the rate, the ratio and the δ, from the values of these keys.
pub(super) fn terms(
    [factor, tolerance, rate, ratio, delta]: [Option<Scalar<'_>>; 5],
    semiring: Semiring,
) -> Parsed<Terms> {
    let short = |term: &str, value: Scalar<'_>, number| {
        Terms::admit_size(term, number).map_err(|cause| Fault::at(value.token(), cause))
    };
    let factor = factor.map(|value| Ok(semiring.weight(value.weight(semiring, SIGNED)?)));
    let number = |term, value: Scalar<'_>| {
        let malformed = |error: NumberError| Fault::at(value.token(), error.to_string());
        short(term, value, value.text()?.parse().map_err(malformed)?)
    };
    let rate = rate.map(|value| {
        let number = value.weight(semiring, SIGNED)?.map(|number| short("rate", value, number));
        Ok(semiring.weight(number.transpose()?))
    });
    Ok(Terms {
        factor: factor.transpose()?,
        tolerance: tolerance.map(|value| number("tolerance", value)).transpose()?,
        ratio: ratio.map(|value| number("ratio", value)).transpose()?,
        delta: delta
            .map(|value| value.weight(Semiring::PlusTimes, SIGNED))
            .transpose()?
            .map(Option::unwrap_or_default),
        rate: rate.transpose()?,
        ..Terms::default()
    })
}

/// Opens the object, and writes the keys up to the evidence.
pub(super) fn write_start(
    out: &mut impl Write,
    (format, version): (&str, u32),
    claim: &str,
    terms: &Terms,
    reading: &str,
) -> io::Result<()> {
    write!(out, "{{\"format\": \"{format}\", \"version\": {version}, \"claim\": \"{claim}\",\n ")?;
    if !reading.is_empty() {
        write!(out, "\"reading\": {},\n ", super::quote(reading))?;
    }
    terms.spelled().try_for_each(|(key, value)| write!(out, "\"{key}\": \"{value}\",\n "))
}

pub(super) fn write_chain<W: Write>(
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
        let write = |out: &mut W, key, matrix| write_matrix(out, key, matrix, [rows, columns]);
        write(out, "matrix", &link.matrix)?;
        if link.is_weak() {
            out.write_all(b",\n \"weak\": true")?;
        }
        if let Silence::Exits(exits) = &link.silence {
            out.write_all(b",\n ")?;
            write(out, "exits", exits)?;
        }
        if number < links.len() {
            out.write_all(b",\n \"to\": ")?;
            json::write(&link.to, false, out)?;
        }
        source = target;
        out.write_all(b"}")
    })
}
