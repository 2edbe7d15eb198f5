//! The parts of the evidence for a δ in JSON: the rest of a certificate, and the set of a refutation.

use std::io::{self, Write};

use serde::Deserialize;
use simatrix_formats::Rational;

use super::fault::Parsed;
use super::links::{Numbering, SIGNED, matrix, middle, write_matrix};
use super::read::json::{Body, Scalar};
use super::write::json;
use crate::automaton::Automaton;
use crate::evidence::{Matrix, Rest, WordSet};
use crate::semiring::Semiring;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RawRest<'a> {
    #[serde(borrow)]
    automaton: Body<'a>,
    masses: Vec<[Scalar<'a>; 2]>,
}

impl RawRest<'_> {
    /// Its automaton, over an alphabet of its own.
    pub(super) fn automaton(&self, like: &Automaton, place: Scalar<'_>) -> Parsed<Automaton> {
        middle(&self.automaton, like, place)
    }

    /// The rest of that `automaton`.
    pub(super) fn rest(&self, automaton: &Automaton) -> Parsed<Rest> {
        let (mut names, mut masses) =
            (Numbering::of(automaton), vec![Rational::ZERO; automaton.state_count()]);
        for [state, mass] in &self.masses {
            let mass = mass.weight(Semiring::PlusTimes, SIGNED)?.unwrap_or_default();
            masses.get_mut(names.state(*state)?.index()).into_iter().for_each(|own| *own += &mass);
        }
        Ok(Rest { automaton: automaton.clone(), masses })
    }
}

pub(super) fn write_rest(out: &mut impl Write, rest: &Rest) -> io::Result<()> {
    out.write_all(b"\"rest\": {\"automaton\": ")?;
    json::write(&rest.automaton, false, out)?;
    out.write_all(b",\n ")?;
    let names = json::quoted_states(&rest.automaton);
    let masses = names.iter().zip(&rest.masses).filter(|own| !own.1.is_zero());
    json::list(out, "masses", masses, |out, (state, mass)| write!(out, "[{state}, \"{mass}\"]"))?;
    out.write_all(b"},\n ")
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RawSet<'a> {
    #[serde(borrow)]
    automaton: Body<'a>,
    left: Vec<[Scalar<'a>; 3]>,
    right: Vec<[Scalar<'a>; 3]>,
}

impl RawSet<'_> {
    /// Its Boolean automaton, over an alphabet of its own.
    pub(super) fn automaton(&self, like: &Automaton, place: Scalar<'_>) -> Parsed<Automaton> {
        middle(&self.automaton, &like.ones().unweighted(), place)
    }

    pub(super) fn masses(&self, set: &Automaton, sides: [&Automaton; 2]) -> Parsed<[Matrix; 2]> {
        let own = |raw, side| matrix(raw, &mut [set, side].map(Numbering::of), Semiring::PlusTimes);
        Ok([own(&self.left, sides[0])?, own(&self.right, sides[1])?])
    }
}

pub(super) fn write_set(
    out: &mut impl Write,
    set: &WordSet,
    sides: [&Automaton; 2],
) -> io::Result<()> {
    out.write_all(b",\n \"set\": {\"automaton\": ")?;
    json::write(set.automaton(), false, out)?;
    let names = json::quoted_states(set.automaton());
    for ((key, masses), side) in ["left", "right"].into_iter().zip(set.masses()).zip(sides) {
        out.write_all(b",\n ")?;
        write_matrix(out, key, masses, [&names, &json::quoted_states(side)])?;
    }
    out.write_all(b"}")
}
