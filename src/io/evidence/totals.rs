//! The evidence about a δ: the residual automaton of a certificate, and the set of a refutation.

use std::io::{self, Write};

use serde::Deserialize;
use simatrix_formats::Rational;

use super::SIGNED;
use super::chain::{MatrixReader, StatesByName, read_automaton, write_matrix};
use crate::automaton::Automaton;
use crate::evidence::{ComparedPair, Residual, WordSetProposal};
use crate::io::fault::Parsed;
use crate::io::read::json::{Body, LazyList, Scalar};
use crate::io::write::json::{self, QuotedStates};
use crate::semiring::Semiring;

/// The value of the key `rest`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RawResidual<'a> {
    #[serde(borrow)]
    automaton: Body<'a>,
    /// Each a state and its mass.
    masses: Vec<[Scalar<'a>; 2]>,
}

impl RawResidual<'_> {
    /// Its automaton, over an alphabet of its own.
    pub(super) fn automaton(&self, pair: &ComparedPair, place: Scalar<'_>) -> Parsed<Automaton> {
        let left = pair.left();
        read_automaton(&self.automaton, left.semiring(), left.alphabet().shape(), place)
    }

    /// Adds the masses to its `automaton`.
    pub(super) fn with_masses(&self, automaton: Automaton) -> Parsed<Residual> {
        Ok(Residual { masses: read_masses(&self.masses, &automaton)?, automaton })
    }
}

/// The mass of each state of an `automaton`. Repeated masses add up, and those of unknown states mean nothing.
pub(super) fn read_masses(raw: &[[Scalar<'_>; 2]], automaton: &Automaton) -> Parsed<Vec<Rational>> {
    let mut states = StatesByName::of(automaton);
    let mut masses = vec![Rational::ZERO; automaton.state_count()];
    for [state, mass] in raw {
        let mass = mass.weight(Semiring::PlusTimes, SIGNED)?.unwrap_or_default();
        if let Some(sum) = masses.get_mut(states.state(*state)?.index()) {
            *sum += &mass;
        }
    }
    Ok(masses)
}

pub(super) fn write_masses(
    out: &mut impl Write,
    automaton: &Automaton,
    masses: &[Rational],
) -> io::Result<()> {
    let names = QuotedStates::of(automaton);
    let states = automaton.states().filter_map(|state| names.get(state));
    let masses = states.zip(masses).filter(|(_, mass)| !mass.is_zero());
    json::list(out, "masses", masses, |out, (state, mass)| write!(out, "[{state}, \"{mass}\"]"))
}

pub(super) fn write_residual(out: &mut impl Write, residual: &Residual) -> io::Result<()> {
    out.write_all(b"\"rest\": {\"automaton\": ")?;
    json::write(&residual.automaton, false, out)?;
    out.write_all(b",\n ")?;
    write_masses(out, &residual.automaton, &residual.masses)?;
    out.write_all(b"},\n ")
}

/// The value of the key `set`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RawSet<'a> {
    #[serde(borrow)]
    automaton: Body<'a>,
    left: LazyList<'a>,
    right: LazyList<'a>,
}

impl RawSet<'_> {
    /// Its Boolean automaton, over an alphabet of its own.
    pub(super) fn automaton(&self, pair: &ComparedPair, place: Scalar<'_>) -> Parsed<Automaton> {
        read_automaton(&self.automaton, Semiring::Boolean, pair.left().alphabet().shape(), place)
    }

    /// Adds the masses to its `automaton`.
    pub(super) fn with_masses(
        &self,
        automaton: Automaton,
        pair: &ComparedPair,
    ) -> Parsed<WordSetProposal> {
        Ok(WordSetProposal {
            left_masses: MatrixReader::new(&automaton, pair.left()).read(self.left)?,
            right_masses: MatrixReader::new(&automaton, pair.right()).read(self.right)?,
            automaton,
        })
    }
}

pub(super) fn write_set(
    out: &mut impl Write,
    set: &WordSetProposal,
    pair: &ComparedPair,
) -> io::Result<()> {
    let WordSetProposal { automaton, left_masses, right_masses } = set;
    out.write_all(b"\"set\": {\"automaton\": ")?;
    json::write(automaton, false, out)?;
    let rows = QuotedStates::of(automaton);
    for (key, masses, side) in
        [("left", left_masses, pair.left()), ("right", right_masses, pair.right())]
    {
        out.write_all(b",\n ")?;
        write_matrix(out, key, masses, &rows, &QuotedStates::of(side))?;
    }
    out.write_all(b"}")
}
