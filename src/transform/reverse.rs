//! Reads words from their end. A backward simulation is a forward one between the reversals.

use crate::automaton::Automaton;
use crate::evidence::{Link, Silence};
use simatrix_backends::Budget;

/// A chain between two reversals, as a chain between the automata. `end` is the one that it leads
/// to, where that is at hand.
pub(crate) fn reverse_chain(chain: Vec<Link>, end: Option<&Automaton>) -> Vec<Link> {
    let length = chain.len();
    let turn = |(link, number): (Link, usize)| Link {
        direction: link.direction.opposite(),
        relation: link.relation,
        silence: Silence::Letter,
        matrix: link.matrix.transposed(),
        to: end
            .filter(|_| number == length)
            .cloned()
            .unwrap_or_else(|| Budget::without_limits(|budget| link.to.reversed(budget))),
    };
    chain.into_iter().zip(1..).map(turn).collect()
}
