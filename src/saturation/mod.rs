//! The search over pairs of vectors: what a tree weighs at each state of the left automaton, and at
//! each state of the right one.
//!
//! If finitely many kept pairs cover every pair that a symbol makes of them, they are the states of
//! an automaton Z, their left vectors are a backward link into Z, and their right vectors a forward
//! link out of it. All searches here go from the leaves up; for words that is from the end, and the
//! reversed automata give the other way. Saturation needs both automata trimmed.

mod antichain;
mod cone;
mod echelon;
mod residual;
mod space;
mod span;
mod walk;

use simatrix_backends::{Budget, Stop};

use crate::automaton::{Automaton, Names, Rule, State, Vector};
use crate::effort::Effort;
use crate::evidence::{Direction, Finding, Link, Matrix, Relation};
use crate::semiring::Semiring;

pub(crate) use span::span;

/// Up to this many right states, a set of them is held as bits.
const BIT_SETS: usize = 1 << 14;

/// Proves or refutes the inclusion, if it ends. Over the Booleans it always does.
pub(crate) fn saturate(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<Finding, Stop> {
    match left.semiring() {
        Semiring::PlusTimes => {
            walk::walk(left, right, cone::Cone::new(right, budget), budget, effort)
        }
        Semiring::Boolean if right.state_count() <= BIT_SETS => {
            walk::walk(left, right, antichain::Antichain::new(left, right), budget, effort)
        }
        _ => walk::walk(left, right, residual::Residual::new(left, right), budget, effort),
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
