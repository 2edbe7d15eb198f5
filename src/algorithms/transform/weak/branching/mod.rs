//! The quotient by branching bisimulation, for word automata in semirings whose sums are maxima.
//!
//! The states are first collapsed into [`nodes`]. Their blocks come from one pass if the graph is [`acyclic`],
//! and from partition refinement if it is [`cyclic`]. Both sort the nodes into [`groups`] by their signatures.
//! [`answering`] finds the nodes that a proof needs on its way back from the quotient.

mod acyclic;
mod answering;
mod cyclic;
mod groups;
mod nodes;

use simatrix_backends::{Budget, Stop};
use simatrix_base::heap;

use super::WeakQuotient;
use super::refinement::Merging;
use crate::algorithms::transform::bisimulation::rule_on_blocks;
use crate::algorithms::transform::partition::first_states;
use crate::automaton::{Automaton, Components, Names, RuleList, RuleRef, State, Symbol};
use crate::evidence::{Direction, Link, Matrix, Relation, Silence};
use nodes::{Nodes, is_free, steps_of_nodes};

/// A smaller automaton frees too little memory to be worth giving back.
const RULES_WORTH_TRIMMING: usize = 200_000;

/// The quotient, unless no states merge.
pub(super) fn quotient(
    automaton: &Automaton,
    silent: Symbol,
    merging: Merging,
    budget: &Budget,
) -> Result<Option<WeakQuotient>, Stop> {
    // Each stage frees arrays as large as the automaton, and the next one needs other sizes.
    let end_stage = || {
        if automaton.rules().len() >= RULES_WORTH_TRIMMING {
            heap::trim();
        }
    };
    let free_label = silent.0;
    let Nodes { components, is_acyclic } = Nodes::of(automaton, silent, budget)?;
    end_stage();
    let steps = steps_of_nodes(automaton, &components, free_label, budget)?;
    end_stage();
    let blocks = if is_acyclic {
        acyclic::blocks(&steps, free_label, budget)?
    } else {
        cyclic::blocks(&steps, free_label, merging, budget)?
    };
    let node_of = |state: &State| State(components.of_state[state.index()]);
    let initial = automaton.initial().iter().map(|(state, _)| node_of(state)).collect();
    let is_needed = answering::needed_nodes(initial, &steps, &blocks, free_label, budget)?;
    drop(steps);
    end_stage();

    let answers = automaton.states().map(|state| is_needed[node_of(&state).index()]).collect();
    let link = link(automaton, silent, &components, &blocks, budget)?;
    Ok(link.map(|link| WeakQuotient { link, answers: Some(answers) }))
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
    let link = Link {
        silence: Silence::Weak,
        ..Link::new(Direction::Backward, Relation::Equal, matrix, &quotient)
    };
    Ok(Some(link))
}
