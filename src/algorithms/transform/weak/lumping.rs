//! The quotient by Baier and Hermanns' weak bisimulation, for plus-times.
//!
//! Read weights as probabilities. A state *exits* when it takes a step that is not inert, and its signature
//! is where its weight goes, given that it exits. If all states of a block that can exit have one signature,
//! it does not matter how many inert steps come first. So no equation has to be solved.
//!
//! A state that takes an inert step for sure never exits by itself. It gets the signature of the exiting
//! states that it can reach by such steps, if those agree. Otherwise it is set apart from all of them.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::refinement::{Edge, Graph, Merging, Signatures, refine};
use crate::algorithms::transform::bisimulation::blocks_of;
use crate::algorithms::transform::partition::{DirtyStates, Grouping, block_count, group_each};
use crate::automaton::{Automaton, Children, Names, Rule, State, Symbol};
use crate::evidence::{Direction, Link, Matrix, Relation, Silence};

/// The link to the quotient, unless no states merge and none has a silent loop to drop.
pub(super) fn quotient(
    automaton: &Automaton,
    silent: Symbol,
    merging: Merging,
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    let graph = graph_of(automaton, silent, budget)?;
    let mut lumping = Lumping::new(automaton, &graph, silent, budget)?;
    let blocks = refine(&graph, &mut lumping, merging, budget)?;
    let has_silent_loop = |state| lumping.silent_targets(state).any(|target| target == state);
    if block_count(&blocks) == automaton.state_count() && !automaton.states().any(has_silent_loop) {
        return Ok(None);
    }
    lumping.link(&blocks, budget)
}

/// A backward equality that holds up to silent steps, with its matrix of `exits`.
pub(super) fn link_with_exits(matrix: Matrix, exits: Matrix, to: &Automaton) -> Link {
    Link {
        silence: Silence::Exits(exits),
        ..Link::new(Direction::Backward, Relation::Equal, matrix, to)
    }
}

/// The graph with an edge from the head of each rule to each of its children.
fn graph_of(automaton: &Automaton, silent: Symbol, budget: &Budget) -> Result<Graph, Stop> {
    let edges = |state| {
        automaton.rules_of(state).iter().flat_map(move |rule| {
            let is_silent = rule.symbol == silent;
            rule.children.iter().map(move |&target| Edge { target, is_silent })
        })
    };
    Graph::new(automaton.state_count(), edges, budget)
}

/// The weight for each symbol and blocks of children, in their order.
type Signature = Vec<((Symbol, Children), Rational)>;

/// How a state leaves off taking inert steps.
struct Exit {
    /// The probability that its next step is not inert.
    probability: Rational,
    /// Its other rules, divided by that probability.
    signature: Signature,
}

/// Which signatures a state is known to reach by inert steps. It only ever moves down this list.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Nothing,
    /// Only the signature with this number.
    One(usize),
    /// Several, or that of the block's clean states.
    Mixed,
}

impl Reach {
    /// What a state reaches if it reaches both.
    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, either) | (either, Self::Nothing) => either,
            _ if self == other => self,
            _ => Self::Mixed,
        }
    }
}

struct Lumping<'a> {
    automaton: &'a Automaton,
    graph: &'a Graph,
    silent: Symbol,
    /// Whether each state has only silent steps, whose weights sum to 1.
    is_surely_silent: Vec<bool>,
    /// What each state reaches. It is current only for the states that are being grouped.
    reach: Vec<Reach>,
}

impl<'a> Lumping<'a> {
    fn new(
        automaton: &'a Automaton,
        graph: &'a Graph,
        silent: Symbol,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let is_surely_silent = automaton.states().map(|state| {
            let rules = automaton.rules_of(state);
            let weights = rules.iter().map(|rule| rule.weight.clone());
            rules.iter().all(|rule| rule.symbol == silent)
                && automaton.semiring().sum(weights) == Some(Rational::ONE)
        });
        let is_surely_silent = budget.gather(is_surely_silent)?;
        let reach = vec![Reach::Nothing; automaton.state_count()];
        Ok(Self { automaton, graph, silent, is_surely_silent, reach })
    }

    fn exit(&self, state: State, blocks: &[State]) -> Exit {
        let summands = self
            .automaton
            .rules_of(state)
            .iter()
            .map(|rule| ((rule.symbol, blocks_of(rule.children, blocks)), rule.weight.clone()));
        let mut signature = self.automaton.semiring().sum_by_key(summands.collect());

        // Inert steps that weigh 1 or more in all stay in the signature. The sum over silent paths
        // converges, so such a block will split.
        let inert = signature.iter().position(|((symbol, targets), weight)| {
            *symbol == self.silent && targets[0] == blocks[state.index()] && *weight < Rational::ONE
        });
        let Some(inert) = inert else { return Exit { probability: Rational::ONE, signature } };
        let (_, inert_weight) = signature.remove(inert);
        let probability = &Rational::ONE - &inert_weight;
        for (_, weight) in &mut signature {
            *weight = &*weight / &probability;
        }
        Exit { probability, signature }
    }

    /// Notes what each of `states` reaches by itself, and returns how many different signatures they have.
    fn start_reach(&mut self, states: &[State], blocks: &[State], dirty: &DirtyStates) -> usize {
        let mut numbers: FxHashMap<Signature, usize> = FxHashMap::default();
        for &state in states {
            self.reach[state.index()] = if !self.follows_inert_steps(state, blocks) {
                let unused = numbers.len();
                Reach::One(*numbers.entry(self.exit(state, blocks).signature).or_insert(unused))
            } else if self.silent_targets(state).all(|next| dirty.contains(next)) {
                Reach::Nothing
            } else {
                // Being dirty, it also reaches a signature other than that of the clean states.
                Reach::Mixed
            };
        }
        numbers.len()
    }

    /// Passes what `states` reach back along inert steps, to the states that never exit by themselves.
    fn propagate_reach(&mut self, states: &[State], blocks: &[State]) {
        let reaches_something = |state: &State| self.reach[state.index()] != Reach::Nothing;
        let mut worklist: Vec<State> = states.iter().copied().filter(reaches_something).collect();
        while let Some(state) = worklist.pop() {
            let reached = self.reach[state.index()];
            for source in self.graph.inert_sources(state, blocks) {
                let before = self.reach[source.index()];
                let after = before.join(reached);
                if after != before && self.follows_inert_steps(source, blocks) {
                    self.reach[source.index()] = after;
                    worklist.push(source);
                }
            }
        }
    }

    /// The link to the automaton on the final `blocks`, each of which has the signature of its first
    /// exiting state as its rules. There is none if some block has no such state.
    fn link(&self, blocks: &[State], budget: &Budget) -> Result<Option<Link>, Stop> {
        let automaton = self.automaton;
        let mut representatives = vec![None; block_count(blocks)];
        let mut exits = Vec::new();
        let mut rules = Vec::new();
        for state in automaton.states().filter(|state| !self.follows_inert_steps(*state, blocks)) {
            budget.tick(exits.len())?;
            let block = blocks[state.index()];
            let Exit { probability, signature } = self.exit(state, blocks);
            exits.push((state, block, probability));
            if representatives[block.index()].is_none() {
                representatives[block.index()] = Some(state);
                for ((symbol, children), weight) in signature {
                    rules.push(Rule { state: block, symbol, children, weight });
                }
            }
        }
        let Some(representatives) = representatives.into_iter().collect() else { return Ok(None) };

        let semiring = automaton.semiring();
        let matrix = Matrix::function(semiring, blocks.iter().copied().map(Some));
        let names = Names::Borrowed(automaton.names().clone(), representatives).into();
        let initial = matrix.after(semiring, automaton.initial());
        let quotient = automaton.with_states_within(names, initial, rules.into_iter(), budget)?;
        Ok(Some(link_with_exits(matrix, Matrix::new(semiring, exits), &quotient)))
    }

    /// There is a group for each signature, and a last one for the states that reach no single signature.
    fn group_part(&mut self, states: &[State], blocks: &[State], dirty: &DirtyStates) -> Grouping {
        let signature_count = self.start_reach(states, blocks, dirty);
        self.propagate_reach(states, blocks);
        let mut groups = vec![Vec::new(); signature_count + 1];
        for &state in states {
            let group = match self.reach[state.index()] {
                Reach::One(signature) => signature,
                Reach::Nothing | Reach::Mixed => signature_count,
            };
            groups[group].push(state);
        }
        groups
    }
}

impl Signatures for Lumping<'_> {
    fn silent_targets(&self, state: State) -> impl Iterator<Item = State> {
        let rules = self.automaton.rules_of(state);
        rules.part(rules.range_of(self.silent)).iter().map(|step| step.children[0])
    }

    fn follows_inert_steps(&self, state: State, blocks: &[State]) -> bool {
        let is_in_block = |target: State| blocks[target.index()] == blocks[state.index()];
        self.is_surely_silent[state.index()] && self.silent_targets(state).all(is_in_block)
    }

    fn group(
        &mut self,
        parts: &[&[State]],
        blocks: &[State],
        dirty: &DirtyStates,
        budget: &Budget,
    ) -> Result<Vec<Grouping>, Stop> {
        group_each(parts, budget, |states| self.group_part(states, blocks, dirty))
    }
}
