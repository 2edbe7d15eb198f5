//! A grid automaton, which is the value of the key `grid` in a certificate or a refutation.

use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use simatrix_backends::Budget;
use simatrix_kernel::{Grid, Horizon, Move, Product, ProductState, Spacing};

use super::Unusable;
use super::chain::StatesByName;
use super::slack::number;
use super::totals::{read_masses, write_masses};
use crate::automaton::{Alphabet, Symbol};
use crate::evidence::{ComparedPair, Side};
use crate::io::fault::{Fault, Parsed};
use crate::io::quote;
use crate::io::read::json::{LazyList, Scalar};
use crate::io::write::json::{self, QuotedStates};

/// A left state, a right state or none, a letter or none for the final weight, a shift and a share.
type RawMove<'a> = (Scalar<'a>, Option<Scalar<'a>>, Option<Scalar<'a>>, i32, u32);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RawGrid<'a> {
    cells: u32,
    #[serde(borrow)]
    base: Option<Scalar<'a>>,
    offset: Option<i32>,
    start: Option<u32>,
    rounds: Option<u32>,
    masses: Option<Vec<[Scalar<'a>; 2]>>,
    moves: LazyList<'a>,
}

impl RawGrid<'_> {
    /// The ratios of the cells, as a certificate has them. A fault of the whole is put at `place`.
    pub(super) fn spacing(&self, place: Scalar<'_>) -> Parsed<Spacing> {
        let (Some(base), Some(offset), None) = (self.base, self.offset, self.start) else {
            return Err(Fault::at(
                place.token(),
                "the grid of a certificate has a base and an offset, and no start",
            ));
        };
        Ok(Spacing { base: number("base", base)?, offset })
    }

    /// The cell in which the set of a refutation starts.
    pub(super) fn start(&self, place: Scalar<'_>) -> Parsed<u32> {
        let (None, None, Some(start)) = (self.base, self.offset, self.start) else {
            return Err(Fault::at(
                place.token(),
                "the grid of a refutation has a start, and no base or offset",
            ));
        };
        Ok(start)
    }

    /// The grid automaton for a `pair`. Without a `length`, it has the masses of one `side`.
    pub(super) fn read(
        &self,
        pair: &ComparedPair,
        length: Option<u32>,
        side: Side,
        place: Scalar<'_>,
        budget: &Budget,
    ) -> Result<Grid, Unusable> {
        let horizon = match (length, self.rounds, &self.masses) {
            (Some(length), None, None) => Horizon::Length(length),
            (None, Some(rounds), Some(masses)) => {
                Horizon::AllLengths { rounds, masses: read_masses(masses, pair.side(side))? }
            }
            _ => {
                let cause =
                    "a grid has rounds and masses if its claim has no length, and only then";
                return Err(Fault::at(place.token(), cause).into());
            }
        };
        let product = Arc::new(Product::of(pair, budget)?);
        let listed = self.listed_moves(pair)?;
        let mut moves = Vec::new();
        for (number, state) in product.states().iter().enumerate() {
            let steps = product.steps().get(number).iter();
            moves.extend(
                steps.map(|step| listed.get(&(*state, step.symbol)).copied().unwrap_or_default()),
            );
        }
        Ok(Grid { product, cells: self.cells, moves, horizon })
    }

    /// The moves by their steps. Those of steps that the product does not have mean nothing.
    fn listed_moves(&self, pair: &ComparedPair) -> Parsed<FxHashMap<(ProductState, Symbol), Move>> {
        let mut left_states = StatesByName::of(pair.left());
        let mut right_states = StatesByName::of(pair.right());
        let mut moves = FxHashMap::default();
        self.moves.for_each(|(left, right, letter, shift, share): RawMove<'_>| {
            let state = ProductState {
                left: left_states.state(left)?,
                right: right.map(|right| right_states.state(right)).transpose()?,
            };
            let Some(symbol) = symbol_of(letter, pair.left().alphabet())? else { return Ok(()) };
            if moves.insert((state, symbol), Move { shift, share }).is_some() {
                return Err(Fault::at(left.token(), "this step has a move already"));
            }
            Ok(())
        })?;
        Ok(moves)
    }
}

fn symbol_of(letter: Option<Scalar<'_>>, alphabet: &Alphabet) -> Parsed<Option<Symbol>> {
    match letter {
        Some(letter) => Ok(alphabet.find(&letter.text()?, 1)),
        None => Ok(Some(Symbol::END)),
    }
}

/// Writes the grid of a certificate.
pub(super) fn write_curve(out: &mut impl Write, grid: &Grid, spacing: &Spacing) -> io::Result<()> {
    write!(out, "\"grid\": {{\"base\": \"{}\", \"offset\": {}, ", spacing.base, spacing.offset)?;
    write_automaton(out, grid, Side::Left)
}

/// Writes the grid of a refutation.
pub(super) fn write_set(out: &mut impl Write, grid: &Grid, start: u32) -> io::Result<()> {
    write!(out, "\"grid\": {{\"start\": {start}, ")?;
    write_automaton(out, grid, Side::Right)
}

/// Writes the keys that both kinds of grid have, with the masses of one `side`, and closes the object.
fn write_automaton(out: &mut impl Write, grid: &Grid, side: Side) -> io::Result<()> {
    let pair = grid.product.pair();
    write!(out, "\"cells\": {},\n ", grid.cells)?;
    if let Horizon::AllLengths { rounds, masses } = &grid.horizon {
        write!(out, "\"rounds\": {rounds},\n ")?;
        write_masses(out, pair.side(side), masses)?;
        out.write_all(b",\n ")?;
    }

    let left_names = QuotedStates::of(pair.left());
    let right_names = QuotedStates::of(pair.right());
    let states = grid.product.states().iter().enumerate();
    let steps =
        states.flat_map(|(number, state)| grid.steps_of(number).map(move |step| (state, step)));
    let moving = steps.filter(|(_, (_, movement))| *movement != Move::default());
    json::list(out, "moves", moving, |out, (state, (step, Move { shift, share }))| {
        let left = left_names.get(state.left).unwrap_or("null");
        let right = state.right.and_then(|right| right_names.get(right)).unwrap_or("null");
        let letter =
            step.target.map(|_| quote(pair.left().alphabet().name(step.symbol)).to_string());
        write!(out, "[{left}, {right}, {}, {shift}, {share}]", letter.as_deref().unwrap_or("null"))
    })?;
    out.write_all(b"}")
}
