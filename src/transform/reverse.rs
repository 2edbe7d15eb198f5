//! Reads words from their end. A backward simulation is a forward one between the reversals.

use crate::automaton::{Automaton, Rule, Symbol};
use crate::evidence::Link;
use simatrix_backends::{Budget, Stop};

/// The word automaton that gives each word the weight of its mirror image.
pub(crate) fn reverse(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Stop> {
    let rules = automaton.rules().iter();
    let ends = automaton.initial().iter();
    let ends = ends.map(|(state, weight)| Rule::new(*state, Symbol::END, &[], weight.clone()));
    let initial = rules.clone().filter(|rule| rule.children.is_empty());
    let initial = initial.map(|rule| (rule.state, rule.weight.clone())).collect::<Vec<_>>();
    let steps = rules.filter_map(|rule| {
        Some(Rule::new(*rule.children.first()?, rule.symbol, &[rule.state], rule.weight.clone()))
    });
    automaton.derive_within(automaton.names().clone(), initial, ends.chain(steps), budget)
}

/// A chain between two reversals, as a chain between the automata. `end` is the one that it leads
/// to, where that is at hand.
pub(crate) fn reverse_chain(chain: Vec<Link>, end: Option<&Automaton>) -> Vec<Link> {
    let length = chain.len();
    let turn = |(link, number): (Link, usize)| Link {
        direction: link.direction.opposite(),
        relation: link.relation,
        matrix: link.matrix.transposed(),
        to: end
            .filter(|_| number == length)
            .cloned()
            .unwrap_or_else(|| Budget::without_limits(|budget| reverse(&link.to, budget))),
    };
    chain.into_iter().zip(1..).map(turn).collect()
}
