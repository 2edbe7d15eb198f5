//! Orders of states that follow the steps between them.

use super::{Automaton, Lists, State};

/// The states below `count`, in an order in which a step leads to an earlier state unless it closes
/// a cycle.
pub(crate) fn postorder<I: Iterator<Item = State>>(
    count: usize,
    successors: impl Fn(State) -> I,
) -> Vec<State> {
    let (mut seen, mut order, mut stack) =
        (vec![false; count], Vec::with_capacity(count), Vec::new());
    let mut is_new = |state: &State| !std::mem::replace(&mut seen[state.index()], true);
    for root in (0..count).map(State::at) {
        if is_new(&root) {
            stack.push((root, successors(root)));
        }
        while let Some((state, rest)) = stack.last_mut() {
            match rest.find(&mut is_new) {
                Some(next) => stack.push((next, successors(next))),
                None => {
                    order.push(*state);
                    stack.pop();
                }
            }
        }
    }
    order
}

/// The strongly connected components of a graph, numbered so that no step leads to a higher one.
pub(crate) struct Components {
    pub of_state: Vec<u32>,
    pub members: Lists<State>,
    /// Whether a component has a cycle.
    pub is_cyclic: Vec<bool>,
}

impl Components {
    /// Those of the graph in which a state leads to the children of its rules.
    pub(crate) fn of(automaton: &Automaton) -> Self {
        let parents = |state| {
            automaton
                .occurrences(state)
                .iter()
                .map(|place| automaton.rules()[place.rule as usize].state)
        };
        let children =
            |state| automaton.rules_of(state).iter().flat_map(|rule| rule.children.iter().copied());
        Self::of_graph(automaton.state_count(), children, parents)
    }

    /// Those of the states below `count`, by the algorithm of Kosaraju and Sharir.
    pub(crate) fn of_graph<C: Iterator<Item = State>, P: Iterator<Item = State>>(
        count: usize,
        children: impl Fn(State) -> C,
        parents: impl Fn(State) -> P,
    ) -> Self {
        let (mut of_state, mut members) = (vec![u32::MAX; count], Lists::default());
        let (mut is_cyclic, mut found) = (Vec::new(), Vec::new());
        for root in postorder(count, parents).into_iter().rev() {
            if of_state[root.index()] != u32::MAX {
                continue;
            }
            let (number, mut next, mut has_cycle) = (members.len() as u32, 0, false);
            of_state[root.index()] = number;
            found.push(root);
            while let Some(state) = found.get(next) {
                next += 1;
                for child in children(*state) {
                    has_cycle |= child == root;
                    if of_state[child.index()] == u32::MAX {
                        of_state[child.index()] = number;
                        found.push(child);
                    }
                }
            }
            members.push(found.drain(..));
            is_cyclic.push(has_cycle);
        }
        Self { of_state, members, is_cyclic }
    }

    pub(crate) fn has_cycle(&self) -> bool {
        self.is_cyclic.contains(&true)
    }

    /// For each state, the most that `gain` gives the components along a path from its own.
    pub(crate) fn longest_paths(
        &self,
        automaton: &Automaton,
        gain: impl Fn(usize) -> u32,
    ) -> Vec<u32> {
        let mut lengths = Vec::with_capacity(self.members.len());
        for component in 0..self.members.len() {
            let rules =
                self.members.get(component).iter().flat_map(|state| automaton.rules_of(*state));
            let below =
                rules.flat_map(|rule| &rule.children).map(|child| self.of_state[child.index()]);
            let longest = below.filter_map(|other| lengths.get(other as usize).copied()).max();
            lengths.push(gain(component) + longest.unwrap_or(0));
        }
        self.of_state.iter().map(|component| lengths[*component as usize]).collect()
    }
}
