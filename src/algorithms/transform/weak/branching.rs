//! The quotient by branching bisimulation, for word automata in semirings whose sums are maxima. It uses
//! the inductive signatures of Martens and Laveaux.
//!
//! A step's *label* is its letter together with its weight. Only a *free* step, which is silent and weighs
//! the semiring's one, can be inert. States on a cycle of free steps are equivalent, so each strongly connected
//! component of those steps is first collapsed into one *node*. Nodes are numbered so that free steps lead to
//! earlier nodes, and so a pass in ascending order has grouped the targets of a node's inert steps before it
//! comes to the node.
//!
//! A node's signature lists its steps: an inert one with the group of its target, and any other with the block
//! of its target. If the latest group that the node has an inert step to has all its other steps too, then that
//! inert step loses nothing, and the node joins that group. So no signature needs the closure of the inert steps.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_base::{Rational, heap};

use super::refinement::{Edge, Graph, Merging, Signatures, packed, refine};
use crate::algorithms::transform::bisimulation::rule_on_blocks;
use crate::algorithms::transform::partition::{DirtyStates, first_states};
use crate::automaton::{Automaton, Components, Lists, Names, RuleList, RuleRef, State, Symbol};
use crate::evidence::{Direction, Link, Matrix, Relation, Silence};
use crate::semiring::Semiring;

/// The target of a final weight. This and the next two are reserved numbers, not variants, so that a step
/// fits in one word.
const NO_TARGET: State = State(u32::MAX);
/// The label of an inert step in a signature.
const INERT: u32 = u32::MAX;
/// The group of a block's clean nodes.
const CLEAN_GROUP: u32 = u32::MAX;

/// A smaller automaton frees too little memory to be worth giving back.
const RULES_WORTH_TRIMMING: usize = 200_000;

/// A transition or a final weight.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Step {
    /// The number of the symbol if the step weighs one, and otherwise a number beyond the alphabet.
    label: u32,
    target: State,
}

/// The link to the quotient, unless no states merge.
pub(super) fn quotient(
    automaton: &Automaton,
    silent: Symbol,
    merging: Merging,
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    let free_label = silent.0;
    let nodes = free_components(automaton, silent, budget)?;
    // Each stage frees arrays as large as the automaton, and the next one needs other sizes.
    let end_stage = || {
        if automaton.rules().len() >= RULES_WORTH_TRIMMING {
            heap::trim();
        }
    };
    end_stage();
    let node_blocks = {
        let steps = steps_of_nodes(automaton, &nodes, free_label, budget)?;
        let graph =
            Graph::new(steps.len(), |node| edges(steps.get(node.index()), free_label), budget)?;
        let group_of = vec![CLEAN_GROUP; steps.len()];
        let mut branching = Branching { free_label, steps, group_of, groups: Groups::default() };
        end_stage();
        refine(&graph, &mut branching, merging, budget)?
    };
    end_stage();
    link(automaton, silent, &nodes, &node_blocks, budget)
}

fn weighs_one(rule: RuleRef<'_>, semiring: Semiring) -> bool {
    !semiring.is_weighted() || *rule.weight == semiring.one()
}

/// Whether `rule` is a silent step that weighs the semiring's one.
fn is_free(rule: RuleRef<'_>, silent: Symbol, semiring: Semiring) -> bool {
    rule.symbol == silent && weighs_one(rule, semiring)
}

/// The strongly connected components of the free steps.
fn free_components(
    automaton: &Automaton,
    silent: Symbol,
    budget: &Budget,
) -> Result<Components, Stop> {
    let semiring = automaton.semiring();
    let count = automaton.state_count();
    let mut targets = Lists::with_capacity(count, automaton.silent_steps().count());
    for state in automaton.states() {
        budget.tick(state.index())?;
        let free_steps =
            automaton.rules_of(state).iter().filter(|rule| is_free(*rule, silent, semiring));
        targets.push(free_steps.map(|step| step.children[0]));
    }
    let targets_of = |source| targets.get(source).iter().map(|target| target.index());
    let sources = Lists::inverse(count, targets_of, State::at, budget)?;
    Ok(Components::of_graph(
        count,
        |state| targets.get(state.index()).iter().copied(),
        |state| sources.get(state.index()).iter().copied(),
    ))
}

/// The steps of each node: those of all its states, but for the free ones within it.
fn steps_of_nodes(
    automaton: &Automaton,
    nodes: &Components,
    free_label: u32,
    budget: &Budget,
) -> Result<Lists<Step>, Stop> {
    // If every state has the final weight one, as in a transition system, final weights cannot tell two
    // states apart. They are then left out.
    let ends_freely = |state| {
        let end = automaton.rules_of(state).first().filter(|rule| rule.symbol == Symbol::END);
        end.is_some_and(|end| weighs_one(end, automaton.semiring()))
    };
    let all_end_alike = automaton.states().all(ends_freely);
    let labels = Labels::of(automaton, budget)?;
    let node_of = |state: State| State(nodes.of_state[state.index()]);
    let step_with_its_node = |rule: RuleRef<'_>| {
        if all_end_alike && rule.symbol == Symbol::END {
            return None;
        }
        let node = node_of(rule.state);
        let target = rule.children.first().map_or(NO_TARGET, |child| node_of(*child));
        let step = Step { label: labels.of_rule(rule), target };
        let is_free_loop = step == Step { label: free_label, target: node };
        (!is_free_loop).then_some((node.index(), step))
    };
    // Going through the rules in their own order is far quicker than fetching them node by node.
    let steps = automaton.rules().iter().filter_map(step_with_its_node);
    Lists::group_within(nodes.members.len(), steps, budget)
}

/// The labels of an automaton's steps.
struct Labels<'a> {
    semiring: Semiring,
    /// The labels of the steps that do not weigh one.
    weighted: FxHashMap<(Symbol, &'a Rational), u32>,
}

impl<'a> Labels<'a> {
    fn of(automaton: &'a Automaton, budget: &Budget) -> Result<Self, Stop> {
        let semiring = automaton.semiring();
        let mut weighted = FxHashMap::default();
        if semiring.is_weighted() {
            let rules = automaton.rules().iter().filter(|rule| !weighs_one(*rule, semiring));
            budget.each(rules, |rule| {
                let unused = (automaton.alphabet().len() + weighted.len()) as u32;
                weighted.entry((rule.symbol, rule.weight)).or_insert(unused);
            })?;
        }
        Ok(Self { semiring, weighted })
    }

    #[inline]
    fn of_rule(&self, rule: RuleRef<'_>) -> u32 {
        if weighs_one(rule, self.semiring) {
            rule.symbol.0
        } else {
            self.weighted[&(rule.symbol, rule.weight)]
        }
    }
}

/// The transitions among `steps`. Only the free ones count as silent.
fn edges(steps: &[Step], free_label: u32) -> impl Iterator<Item = Edge> {
    let transitions = steps.iter().filter(|step| step.target != NO_TARGET);
    transitions.map(move |step| Edge { target: step.target, is_silent: step.label == free_label })
}

/// The link to the automaton on the blocks, unless there are as many as states.
fn link(
    automaton: &Automaton,
    silent: Symbol,
    nodes: &Components,
    node_blocks: &[State],
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    let first_nodes = first_states(node_blocks);
    if first_nodes.len() == automaton.state_count() {
        return Ok(None);
    }
    let semiring = automaton.semiring();
    let blocks: Vec<State> =
        nodes.of_state.iter().map(|node| node_blocks[*node as usize]).collect();
    let is_inert = |rule: RuleRef<'_>| {
        is_free(rule, silent, semiring)
            && blocks[rule.children[0].index()] == blocks[rule.state.index()]
    };

    // The first node of a block has no inert step to another node, so it has every step of the block itself.
    let mut representatives = Vec::with_capacity(first_nodes.len());
    let mut rules = RuleList::default();
    for node in first_nodes {
        let members = nodes.members.get(node.index());
        representatives.push(members[0]);
        for rule in members.iter().flat_map(|state| automaton.rules_of(*state)) {
            if !is_inert(rule) {
                rules.push(rule_on_blocks(rule, &blocks));
            }
        }
    }
    let starts = automaton.initial().iter();
    let initial = starts.map(|(state, weight)| (blocks[state.index()], weight.clone())).collect();
    let names = Names::Borrowed(automaton.names().clone(), representatives).into();
    let kind = (semiring, automaton.alphabet().clone());
    let quotient = Automaton::new_within(kind, names, initial, rules, budget)?;
    let matrix = Matrix::function(semiring, blocks.into_iter().map(Some));
    Ok(Some(Link {
        silence: Silence::Weak,
        ..Link::new(Direction::Backward, Relation::Equal, matrix, &quotient)
    }))
}

/// The inductive signatures. To the refinement, the nodes are the states.
struct Branching {
    free_label: u32,
    /// The steps of each node.
    steps: Lists<Step>,
    /// The group that each node was last put in. It is current for the dirty nodes that the pass has seen.
    group_of: Vec<u32>,
    /// The groups of the last block. Their memory serves the next one.
    groups: Groups,
}

impl Branching {
    /// Replaces `signature` by that of `node`, unsorted, with each step [`packed`]. Returns the latest group
    /// of dirty nodes that it has an inert step to.
    fn write_signature(
        &self,
        node: State,
        blocks: &[State],
        dirty: &DirtyStates,
        signature: &mut Vec<u64>,
    ) -> Option<u32> {
        signature.clear();
        let mut latest_group = None;
        for &Step { label, target } in self.steps.get(node.index()) {
            let packed_step = if target == NO_TARGET {
                packed(label, NO_TARGET.0)
            } else if label != self.free_label || blocks[target.index()] != blocks[node.index()] {
                packed(label, blocks[target.index()].0)
            } else if dirty.contains(target) {
                let group = self.group_of[target.index()];
                latest_group = latest_group.max(Some(group));
                packed(INERT, group)
            } else {
                packed(INERT, CLEAN_GROUP)
            };
            signature.push(packed_step);
        }
        latest_group
    }
}

impl Signatures for Branching {
    fn silent_targets(&self, node: State) -> impl Iterator<Item = State> {
        let edges = edges(self.steps.get(node.index()), self.free_label);
        edges.filter(|edge| edge.is_silent).map(|edge| edge.target)
    }

    fn follows_inert_steps(&self, _: State, _: &[State]) -> bool {
        true
    }

    fn group(&mut self, nodes: &[State], blocks: &[State], dirty: &DirtyStates) -> Vec<Vec<State>> {
        let mut groups = std::mem::take(&mut self.groups);
        groups.clear();
        let mut signature = Vec::new();
        for &node in nodes {
            let group = match self.write_signature(node, blocks, dirty, &mut signature) {
                Some(latest) if groups.absorbs(latest, &signature) => latest,
                _ => groups.with_signature(&mut signature),
            };
            self.group_of[node.index()] = group;
            groups.sizes[group as usize] += 1;
        }

        let mut members: Vec<_> =
            groups.sizes.iter().map(|size| Vec::with_capacity(*size)).collect();
        for &node in nodes {
            members[self.group_of[node.index()] as usize].push(node);
        }
        self.groups = groups;
        members
    }
}

/// The groups that the dirty nodes of one block fall into, numbered as they are found.
#[derive(Default)]
struct Groups {
    /// The number of nodes in each group.
    sizes: Vec<usize>,
    /// The signature of each group's first node, sorted. They are stored end to end to save allocations.
    signatures: Lists<u64>,
    /// Finds a group by its signature.
    index: HashTable<HashedGroup>,
    hasher: DefaultHashBuilder,
}

struct HashedGroup {
    hash: u64,
    group: u32,
}

impl Groups {
    fn clear(&mut self) {
        self.sizes.clear();
        self.signatures.clear();
        // Clearing a large table for each small block would take quadratic time.
        self.index = HashTable::new();
    }

    /// Whether `group` has every step of `signature`, apart from the inert step to `group` itself.
    fn absorbs(&self, group: u32, signature: &[u64]) -> bool {
        let group_signature = self.signatures.get(group as usize);
        let step_to_group = packed(INERT, group);
        signature
            .iter()
            .all(|step| *step == step_to_group || group_signature.binary_search(step).is_ok())
    }

    /// The group with the same steps as `signature`, which is added if it is new. This sorts `signature`.
    fn with_signature(&mut self, signature: &mut Vec<u64>) -> u32 {
        signature.sort_unstable();
        signature.dedup();
        let hash = self.hasher.hash_one(&*signature);
        let unused = self.sizes.len() as u32;
        let is_same = |known: &HashedGroup| self.signatures.get(known.group as usize) == *signature;
        let entry = self.index.entry(hash, is_same, |known| known.hash);
        let group = entry.or_insert(HashedGroup { hash, group: unused }).get().group;
        if group == unused {
            self.signatures.push(signature.iter().copied());
            self.sizes.push(0);
        }
        group
    }
}
