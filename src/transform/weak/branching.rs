//! Branching bisimulation, by the inductive signatures of Martens and Laveaux.
//!
//! Silent cycles are collapsed first, so that inert steps lead to earlier states. A signature is a state's
//! other steps, and the groups of its inert ones. If the latest of these groups has all that, the state
//! joins it. A weight is part of a step's label, and only a step that weighs one can be inert.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};

use super::{Graph, Merging, Signatures, refine};
use crate::automaton::{Automaton, Components, Lists, Names, Rule, State, Symbol};
use crate::evidence::{Direction, Link, Matrix, Relation, Silence};

/// The label of an inert step in a signature. It is paired with a group.
const INERT: u32 = u32::MAX;
/// The group of the states that need no look, and the target of a final weight.
const NONE: State = State(u32::MAX);

struct Branching {
    silent: u32,
    /// Each state's labels and targets.
    steps: Lists<(u32, State)>,
    group: Vec<State>,
}

fn pair(label: u32, target: State) -> u64 {
    u64::from(label) << 32 | u64::from(target.0)
}

impl Signatures for Branching {
    fn follows(&self, _: State, _: &[State]) -> bool {
        true
    }

    fn groups(&mut self, dirty: &[State], block: &[State], is_dirty: &[bool]) -> Vec<Vec<State>> {
        let (mut signatures, mut groups) = (Lists::<u64>::default(), Vec::<Vec<State>>::new());
        let (mut table, hasher, mut own) =
            (HashTable::new(), DefaultHashBuilder::default(), Vec::new());
        for state in dirty {
            own.clear();
            let mut latest = None;
            for (label, to) in self.steps.get(state.index()) {
                own.push(match block.get(to.index()) {
                    Some(other) if *label != self.silent || *other != block[state.index()] => {
                        pair(*label, *other)
                    }
                    Some(_) if is_dirty[to.index()] => {
                        latest = latest.max(Some(self.group[to.index()]));
                        pair(INERT, self.group[to.index()])
                    }
                    Some(_) => pair(INERT, NONE),
                    None => pair(*label, NONE),
                });
            }
            let has_it_all = |group: &State| {
                let theirs = signatures.get(group.index());
                own.iter()
                    .all(|step| *step == pair(INERT, *group) || theirs.binary_search(step).is_ok())
            };
            let group = latest.filter(has_it_all).unwrap_or_else(|| {
                own.sort_unstable();
                own.dedup();
                let hash = hasher.hash_one(&own);
                let is_it = |known: &(u64, State)| signatures.get(known.1.index()) == own;
                let entry = table.entry(hash, is_it, |known| known.0);
                entry.or_insert((hash, State::at(groups.len()))).get().1
            });
            if group.index() == groups.len() {
                signatures.push(own.iter().copied());
                groups.push(Vec::new());
            }
            self.group[state.index()] = group;
            groups[group.index()].push(*state);
        }
        groups
    }
}

/// Those of the `steps` that have a target and whose label `is_wanted`, as a [`Graph`] takes them.
fn edges(
    steps: &Lists<(u32, State)>,
    silent: Symbol,
    is_wanted: impl Fn(u32) -> bool,
) -> Vec<(State, bool, State)> {
    let mut edges = Vec::with_capacity(steps.items().len());
    for at in 0..steps.len() {
        let own = steps.get(at).iter().filter(|(label, to)| *to != NONE && is_wanted(*label));
        edges.extend(own.map(|(label, to)| (State::at(at), *label == silent.0, *to)));
    }
    edges
}

pub(super) fn quotient(
    automaton: &Automaton,
    silent: Symbol,
    merging: Merging,
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    let (semiring, count) = (automaton.semiring(), automaton.state_count());
    let (one, is_weighted) = (semiring.one(), semiring.is_weighted());
    let is_free = |rule: &Rule| rule.symbol == silent && (!is_weighted || rule.weight == one);
    let (mut plain, mut labels) = (Lists::default(), FxHashMap::default());
    for state in automaton.states() {
        budget.tick(state.index())?;
        plain.push(automaton.rules_of(state).iter().map(
            |Rule { symbol, children, weight, .. }| {
                let next = (automaton.alphabet().len() + labels.len()) as u32;
                let label = if !is_weighted || *weight == one {
                    symbol.0
                } else {
                    *labels.entry((symbol, weight)).or_insert(next)
                };
                (label, children.first().copied().unwrap_or(NONE))
            },
        ));
    }
    let free = Graph::new(count, &edges(&plain, silent, |label| label == silent.0), budget)?;
    let Components { of_state, members, .. } = Components::of_graph(
        count,
        |state| free.silent.get(state.index()).iter().copied(),
        |state| free.back.get(state.index()).iter().map(|step| step.0),
    );
    drop(free);
    let node = |state: &State| State(of_state[state.index()]);
    let rules_of = |at: usize| members.get(at).iter().flat_map(|state| automaton.rules_of(*state));

    let mut steps = Lists::default();
    for at in 0..members.len() {
        budget.tick(at)?;
        let own = members.get(at).iter().flat_map(|state| plain.get(state.index()));
        let own = own.map(|(label, to)| (*label, if *to == NONE { NONE } else { node(to) }));
        steps.push(own.filter(|step| *step != (silent.0, State::at(at))));
    }
    drop(plain);
    let graph = Graph::new(steps.len(), &edges(&steps, silent, |_| true), budget)?;
    let group = vec![NONE; steps.len()];
    let block = refine(&graph, &mut Branching { silent: silent.0, steps, group }, merging, budget)?;

    // The first node of a block has no inert step, and so has every step of the block.
    let image = |state: &State| block[node(state).index()];
    let (mut firsts, mut rules) = (Vec::new(), Vec::new());
    for (at, own) in block.iter().enumerate() {
        if own.index() == firsts.len() {
            firsts.push(members.get(at)[0]);
            let leaving =
                rules_of(at).filter(|rule| !is_free(rule) || image(&rule.children[0]) != *own);
            rules.extend(leaving.map(|rule| Rule {
                state: *own,
                children: rule.children.iter().map(image).collect(),
                ..rule.clone()
            }));
        }
    }
    if firsts.len() == count {
        return Ok(None);
    }
    let initial = automaton.initial().iter().map(|(state, weight)| (image(state), weight.clone()));
    let names = Names::Borrowed(automaton.names().clone(), firsts).into();
    let to = automaton.derive_within(names, initial.collect(), rules.into_iter(), budget)?;
    let matrix = Matrix::function(semiring, automaton.states().map(|state| Some(image(&state))));
    Ok(Some(Link {
        silence: Silence::Weak,
        ..Link::new(Direction::Backward, Relation::Equal, matrix, &to)
    }))
}
