//! The graph that the quotient is computed on.
//!
//! A step's *label* is its letter together with its weight. Only a *free* step, which is silent and weighs
//! the semiring's one, can be inert. States on a cycle of free steps are equivalent, so each strongly connected
//! component of those steps is collapsed into one *node*. Nodes are numbered so that free steps lead to
//! earlier nodes. In an automaton without any cycle, all steps do.

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_backends::{Budget, Stop};
use simatrix_base::Rational;

use crate::automaton::{Automaton, Components, Lists, RuleRef, State, Symbol};
use crate::semiring::Semiring;

/// The target of a final weight. It is a reserved number, not a variant, so that a step fits in one word.
pub(super) const NO_TARGET: State = State(u32::MAX);

/// A transition or a final weight.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Step {
    /// The number of the symbol if the step weighs one, and otherwise a number beyond the alphabet.
    pub label: u32,
    pub target: State,
}

pub(super) struct Nodes {
    pub components: Components,
    /// Whether all steps lead to earlier nodes.
    pub is_acyclic: bool,
}

impl Nodes {
    pub(super) fn of(automaton: &Automaton, silent: Symbol, budget: &Budget) -> Result<Self, Stop> {
        if !walks_into_a_cycle(automaton) {
            let components = components_of_steps(automaton, |_| true, budget)?;
            if !components.has_cycle() {
                return Ok(Self { components, is_acyclic: true });
            }
        }
        let is_free = |rule: RuleRef<'_>| is_free(rule, silent, automaton.semiring());
        Ok(Self { components: components_of_steps(automaton, is_free, budget)?, is_acyclic: false })
    }
}

/// Whether one walk from an initial state meets itself. That shows most cycles of most systems at once.
fn walks_into_a_cycle(automaton: &Automaton) -> bool {
    let next = |state: &State| {
        automaton.rules_of(*state).iter().find_map(|rule| rule.children.first().copied())
    };
    let start = automaton.initial().first().map(|(state, _)| *state);
    let mut seen = FxHashSet::default();
    std::iter::successors(start, next).any(|state| !seen.insert(state))
}

fn weighs_one(rule: RuleRef<'_>, semiring: Semiring) -> bool {
    !semiring.is_weighted() || *rule.weight == semiring.one()
}

/// Whether `rule` is a silent step that weighs the semiring's one.
pub(super) fn is_free(rule: RuleRef<'_>, silent: Symbol, semiring: Semiring) -> bool {
    rule.symbol == silent && weighs_one(rule, semiring)
}

/// The strongly connected components of the steps that `is_counted` picks.
fn components_of_steps(
    automaton: &Automaton,
    is_counted: impl Fn(RuleRef<'_>) -> bool,
    budget: &Budget,
) -> Result<Components, Stop> {
    // The search jumps about, which is much quicker in this small copy than among the rules.
    let count = automaton.state_count();
    let mut targets = Lists::with_capacity(count, automaton.rules().len());
    for state in automaton.states() {
        budget.tick(state.index())?;
        let steps = automaton.rules_of(state).iter().filter(|rule| is_counted(*rule));
        targets.push(steps.filter_map(|step| step.children.first().copied()));
    }
    Ok(Components::of_graph(count, |state| targets.get(state.index()).iter().copied()))
}

/// The steps of each node: those of all its states, but for the free ones within it.
pub(super) fn steps_of_nodes(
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
