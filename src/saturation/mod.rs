//! The search over pairs of vectors: what a tree weighs at each state of the left automaton, and at
//! each state of the right one.
//!
//! If finitely many kept pairs cover every pair that a symbol makes of them, they are the states of
//! an automaton Z, their left vectors are a backward link into Z, and their right vectors a forward
//! link out of it. All searches here go from the leaves up; for words that is from the end, and the
//! reversed automata give the other way. Saturation needs both automata trimmed.

mod antichain;
mod combination;
mod cone;
mod difference;
mod excess;
mod gain;
mod kept;
mod polytope;
mod realisation;
mod residual;
mod space;
mod span;
mod tableau;
mod traces;
mod walk;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Components, Names, Rule, State, Vector};
use crate::effort::Effort;
use crate::evidence::{Direction, Finding, Link, Matrix, Relation, Sink, Terms};
use crate::semiring::Semiring;
use kept::Horizon;
use walk::{Ending, Setup, walk};

pub(crate) use difference::positive_difference;
pub(crate) use excess::excess;
pub(crate) use polytope::polytope;
pub(crate) use span::span;
pub(crate) use traces::Traces;

/// Up to this many right states, a set of them is held as bits.
const BIT_SETS: usize = 1 << 14;
/// The pairs that the first horizon may take, beyond a few for each state, before a wider one is tried.
const FIRST_PATIENCE: usize = 1_000;

/// The first horizon: what a few steps can part two runs of `right` by.
fn first_distance(right: &Automaton) -> Option<Rational> {
    let (semiring, weights) =
        (right.semiring(), || right.rules().iter().map(|rule| rule.weight.clone()));
    let spread = semiring.divide(&semiring.greatest(weights())?, &semiring.least(weights())?);
    let least = if semiring.is_tropical() {
        semiring.relaxation(&Rational::ONE)
    } else {
        Rational::from(16)
    };
    Some(semiring.power(&semiring.greatest([spread, least])?, 2))
}

/// Whether some cycle is more than a state that runs stay in for good, at no cost.
fn has_loops(side: &Automaton) -> bool {
    let (components, one) = (Components::of(side), side.semiring().one());
    let absorbs = |state| {
        let stays = |rule: &Rule| {
            rule.children.is_empty() || rule.children[..] == [state] && rule.weight == one
        };
        side.rules_of(state).iter().all(stays)
    };
    side.states().any(|state| {
        components.is_cyclic[components.of_state[state.index()] as usize] && !absorbs(state)
    })
}

/// Tells `sink` of proofs, inputs and loops. If it ends, the last of these settles the inclusion; or,
/// if it `seeks_a_factor`, gives the least one or shows that there is none. Over the Booleans it
/// always ends. It walks with ever wider horizons, until one has dropped nothing.
pub(crate) fn saturate(
    (left, right): (&Automaton, &Automaton),
    seeks_a_factor: bool,
    sink: Sink<'_>,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<(), Stop> {
    let semiring = left.semiring();
    let components = (semiring.is_weighted()).then(|| Components::of(left));
    let heights = components.as_ref().map_or(Vec::new(), |each| each.longest_paths(left, |_| 1));
    let can_fall_behind =
        components.is_some_and(|own| own.has_cycle()) && (has_loops(left) || has_loops(right));
    let distance = can_fall_behind.then(|| first_distance(right)).flatten();
    let mut patience = FIRST_PATIENCE + 4 * (left.state_count() + right.state_count());
    let mut widest = Horizon::new(semiring, distance);
    loop {
        let horizon = &widest;
        let setup = &Setup {
            left,
            right,
            seeks_a_factor,
            sink,
            heights: &heights,
            horizon,
            patience,
            budget,
        };
        let ending = match semiring {
            Semiring::PlusTimes => {
                walk(setup, cone::Cone::new(left, right, horizon, budget), effort)
            }
            Semiring::Boolean if right.state_count() <= BIT_SETS => {
                walk(setup, antichain::Antichain::new(left, right), effort)
            }
            Semiring::Boolean | Semiring::MaxPlus | Semiring::MinPlus => {
                walk(setup, residual::Residual::new(left, right, horizon, budget), effort)
            }
        }?;
        match ending {
            Ending::Closed(factor, chain) if seeks_a_factor => {
                sink(Finding::Proof(Terms::of_factor(semiring.weight(factor)), chain));
            }
            Ending::Closed(_, chain) => {
                sink(Finding::Proof(Terms::default(), chain));
                return Ok(());
            }
            Ending::Excess(sample) => sink(Finding::Input(sample)),
            Ending::OutOfPatience => {}
        }
        if !horizon.has_dropped.get() {
            return Ok(());
        }
        budget.check()?;
        widest = widest.widened();
        patience = patience.saturating_mul(4);
    }
}

/// The chain left → Z → right, where Z has a state for each of the `pairs`, and these `rules`.
fn chain_through(
    left: &Automaton,
    right: &Automaton,
    pairs: (Matrix, Matrix),
    rules: Vec<Rule>,
    relation: Relation,
) -> Vec<Link> {
    let states = (0..pairs.0.height()).map(State::at);
    let initial: Vector =
        states.filter_map(|pair| Some((pair, left.at_root(pairs.0.row(pair))?))).collect();
    let middle = left.derive(Names::Numbered(pairs.0.height()), initial, rules);
    vec![
        Link::new(Direction::Backward, relation, pairs.0.transposed(), &middle),
        Link::new(Direction::Forward, relation, pairs.1.transposed(), right),
    ]
}
