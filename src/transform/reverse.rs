//! Reads words from their end. A backward simulation is a forward one between the reversals.

use crate::automaton::{Automaton, Rule, Symbol};
use crate::evidence::Link;

/// The word automaton that gives each word the weight of its mirror image.
pub(crate) fn reverse(automaton: &Automaton) -> Automaton {
    let mut rules = Vec::with_capacity(automaton.rules().len() + automaton.initial().len());
    rules.extend(
        automaton
            .initial()
            .iter()
            .map(|(state, weight)| Rule::new(*state, Symbol::END, &[], weight.clone())),
    );
    let mut initial = Vec::new();
    for rule in automaton.rules() {
        match rule.children.first() {
            Some(to) => rules.push(Rule::new(*to, rule.symbol, &[rule.state], rule.weight.clone())),
            None => initial.push((rule.state, rule.weight.clone())),
        }
    }
    automaton.rebuilt(initial, rules)
}

/// A chain between two reversals, as a chain between the automata. `end` is the one that it leads
/// to, where that is at hand.
pub(crate) fn reverse_chain(chain: Vec<Link>, end: Option<&Automaton>) -> Vec<Link> {
    let length = chain.len();
    let turn = |(link, number): (Link, usize)| Link {
        direction: link.direction.opposite(),
        relation: link.relation,
        matrix: link.matrix.transposed(),
        to: end.filter(|_| number == length).cloned().unwrap_or_else(|| reverse(&link.to)),
    };
    chain.into_iter().zip(1..).map(turn).collect()
}
