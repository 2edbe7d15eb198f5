//! The rules that an automaton's runs on one input use.

use std::collections::BTreeSet;

use super::{Automaton, Node, Sample, State, Symbol, Vector, entry};

/// A pumped word is followed for at most this many rounds.
const ROUNDS: i64 = 64;

fn nodes_of(sample: &Sample) -> Vec<Node> {
    let word = match sample {
        Sample::Tree(nodes) => return nodes.clone(),
        Sample::Word(word) => word.clone(),
        Sample::Pumped(pumped) => pumped
            .with_rounds(pumped.times.to_i64().map_or(ROUNDS, |times| times.min(ROUNDS)) as usize),
    };
    let letters = word
        .iter()
        .rev()
        .zip(0..)
        .map(|(symbol, below)| Node { symbol: *symbol, children: [below][..].into() });
    [Node { symbol: Symbol::END, children: [][..].into() }].into_iter().chain(letters).collect()
}

impl Automaton {
    /// The indices of the rules on the accepting runs of `sample`.
    pub(crate) fn rules_on_runs(&self, sample: &Sample) -> BTreeSet<usize> {
        let (shadow, nodes, mut accepting) =
            (self.unweighted(), nodes_of(sample), Vec::<Vector>::new());
        for node in &nodes {
            accepting.push(
                shadow.apply(
                    node.symbol,
                    &node
                        .children
                        .iter()
                        .map(|child| &accepting[*child as usize][..])
                        .collect::<Vec<_>>(),
                ),
            );
        }
        let (mut used, mut visited) =
            (BTreeSet::new(), vec![BTreeSet::<State>::new(); nodes.len()]);
        visited
            .last_mut()
            .into_iter()
            .for_each(|root| root.extend(self.initial().iter().map(|entry| entry.0)));
        for (index, node) in nodes.iter().enumerate().rev() {
            for rule in std::mem::take(&mut visited[index])
                .into_iter()
                .flat_map(|state| self.symbol_range(state, node.symbol))
            {
                let below = || {
                    node.children
                        .iter()
                        .map(|child| *child as usize)
                        .zip(&self.rules()[rule].children)
                };
                if below().all(|(child, state)| entry(&accepting[child], *state).is_some()) {
                    used.insert(rule);
                    below().for_each(|(child, state)| _ = visited[child].insert(*state));
                }
            }
        }
        used
    }
}
