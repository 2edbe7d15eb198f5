//! Baier and Hermanns' weak bisimulation, for plus-times.
//!
//! A state's signature is where its weight goes, given that it does not take an inert step. A state that
//! takes one for sure has the signature of all that it can reach so, if they agree. No equation is solved.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::{Graph, Merging, Signatures, refine};
use crate::automaton::{Automaton, Children, Names, Rule, State, Symbol};
use crate::evidence::{Direction, Link, Matrix, Relation, Silence};

/// The group of a state that can reach several.
const MIXED: usize = usize::MAX;

type Signature = Vec<((Symbol, Children), Rational)>;

struct Lumping<'a> {
    automaton: &'a Automaton,
    graph: &'a Graph,
    silent: Symbol,
    /// Whether all that a state does is a silent step, for sure.
    passes_on: Vec<bool>,
    group: Vec<Option<usize>>,
}

impl Lumping<'_> {
    /// The chance that `state` takes no inert step, and its other rules over that.
    fn exit(&self, state: State, block: &[State]) -> (Rational, Signature) {
        let image = |rule: &Rule| {
            let children: Children = rule.children.iter().map(|to| block[to.index()]).collect();
            ((rule.symbol, children), rule.weight.clone())
        };
        let rules = self.automaton.rules_of(state).iter().map(image).collect();
        let mut rules = self.automaton.semiring().total(rules);
        let is_inert =
            |key: &(Symbol, Children)| key.0 == self.silent && key.1[0] == block[state.index()];
        // Inert steps that weigh 1 or more stay in the signature. Their sum converges, so the block will split.
        match rules.iter().position(|(key, weight)| is_inert(key) && *weight < Rational::ONE) {
            None => (Rational::ONE, rules),
            Some(at) => {
                let chance = &Rational::ONE - &rules.remove(at).1;
                rules.iter_mut().for_each(|rule| rule.1 = &rule.1 / &chance);
                (chance, rules)
            }
        }
    }
}

impl Signatures for Lumping<'_> {
    fn follows(&self, state: State, block: &[State]) -> bool {
        let stays = |to: &State| block[to.index()] == block[state.index()];
        self.passes_on[state.index()] && self.graph.silent.get(state.index()).iter().all(stays)
    }

    fn groups(&mut self, dirty: &[State], block: &[State], is_dirty: &[bool]) -> Vec<Vec<State>> {
        let (mut numbers, mut open, graph) = (FxHashMap::default(), Vec::new(), self.graph);
        for state in dirty {
            let next = numbers.len();
            self.group[state.index()] = match self.follows(*state, block) {
                true => graph
                    .silent
                    .get(state.index())
                    .iter()
                    .any(|to| !is_dirty[to.index()])
                    .then_some(MIXED),
                false => Some(*numbers.entry(self.exit(*state, block).1).or_insert(next)),
            };
            open.extend(self.group[state.index()].map(|_| *state));
        }
        while let Some(state) = open.pop() {
            let own = self.group[state.index()];
            for from in graph.inert_into(state, block) {
                let theirs = self.group[from.index()];
                if theirs != own && theirs != Some(MIXED) && self.follows(from, block) {
                    self.group[from.index()] = if theirs.is_none() { own } else { Some(MIXED) };
                    open.push(from);
                }
            }
        }
        let mut groups = vec![Vec::new(); numbers.len() + 1];
        for state in dirty {
            groups[self.group[state.index()].unwrap_or(MIXED).min(numbers.len())].push(*state);
        }
        groups
    }
}

pub(super) fn link(matrix: Matrix, exits: Matrix, to: &Automaton) -> Link {
    Link {
        silence: Silence::Exits(exits),
        ..Link::new(Direction::Backward, Relation::Equal, matrix, to)
    }
}

pub(super) fn quotient(
    automaton: &Automaton,
    silent: Symbol,
    merging: Merging,
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    let (semiring, count) = (automaton.semiring(), automaton.state_count());
    let steps = automaton.rules().iter().flat_map(|rule| {
        rule.children.iter().map(move |to| (rule.state, rule.symbol == silent, *to))
    });
    let graph = &Graph::new(count, &budget.gather(steps)?, budget)?;
    let passes_on = |state| {
        let rules = automaton.rules_of(state);
        rules.iter().all(|rule| rule.symbol == silent)
            && semiring.sum(rules.iter().map(|rule| rule.weight.clone())) == Some(Rational::ONE)
    };
    let passes_on = budget.gather(automaton.states().map(passes_on))?;
    let mut lumping = Lumping { automaton, graph, silent, passes_on, group: vec![None; count] };
    let block = refine(graph, &mut lumping, merging, budget)?;
    let blocks = block.iter().max().map_or(0, |last| last.index() + 1);
    let has_a_loop = |state: State| graph.silent.get(state.index()).contains(&state);
    if blocks == count && !automaton.states().any(has_a_loop) {
        return Ok(None);
    }
    let (mut firsts, mut exits, mut rules) = (vec![None; blocks], Vec::new(), Vec::new());
    for state in automaton.states().filter(|state| !lumping.follows(*state, &block)) {
        budget.tick(exits.len())?;
        let (own, (chance, signature)) = (block[state.index()], lumping.exit(state, &block));
        exits.push((state, own, chance));
        if *firsts[own.index()].get_or_insert(state) == state {
            let rule = |((symbol, children), weight)| Rule { state: own, symbol, children, weight };
            rules.extend(signature.into_iter().map(rule));
        }
    }
    let Some(firsts) = firsts.into_iter().collect() else { return Ok(None) };
    let matrix = Matrix::function(semiring, block.iter().copied().map(Some));
    let names = Names::Borrowed(automaton.names().clone(), firsts).into();
    let initial = matrix.after(semiring, automaton.initial());
    let to = automaton.derive_within(names, initial, rules.into_iter(), budget)?;
    Ok(Some(link(matrix, Matrix::new(semiring, exits), &to)))
}
