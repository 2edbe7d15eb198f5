//! Depth-first order and strongly connected components.
//!
//! The components come from Tarjan's algorithm. A depth-first search keeps a stack of the *open*
//! states: those that it has seen, and whose component is not yet known. A state on the search's path
//! reaches all open states above it, and each open state reaches one on the path that is not above it.
//! So if the search finishes a state from which it has found no way to a lower one, that state and
//! those above it are a component.

use simatrix_base::Lists;

use super::{Automaton, State};

/// In place of a position on the stack: the search has not come to the state yet.
const UNSEEN: u32 = u32::MAX - 1;
/// In place of a position on the stack: the state has left it. This counts as above all positions.
const CLOSED: u32 = u32::MAX;

/// The states below `count`, in the order in which a depth-first search finishes them. An edge leads
/// to an earlier state, unless it closes a cycle.
pub fn postorder<I: Iterator<Item = State>>(
    count: usize,
    successors: impl Fn(State) -> I,
) -> Vec<State> {
    let mut is_seen = vec![false; count];
    let mut order = Vec::with_capacity(count);
    // The path from the root, with the successors of each state that are yet to be tried.
    let mut path = Vec::new();
    for root in (0..count).map(State::at) {
        if is_seen[root.index()] {
            continue;
        }
        is_seen[root.index()] = true;
        path.push((root, successors(root)));
        while let Some((state, untried)) = path.last_mut() {
            if let Some(next) = untried.find(|next| !is_seen[next.index()]) {
                is_seen[next.index()] = true;
                path.push((next, successors(next)));
            } else {
                order.push(*state);
                path.pop();
            }
        }
    }
    order
}

/// The strongly connected components of a graph, numbered so that no edge leads to a higher one.
pub struct Components {
    /// For each state, the number of its component.
    pub of_state: Vec<u32>,
    /// For each component, its states in ascending order.
    pub members: Lists<State>,
    /// For each component, whether it has a cycle.
    pub is_cyclic: Vec<bool>,
}

impl Components {
    /// The components of the graph in which a state leads to the children of its rules.
    pub fn of(automaton: &Automaton) -> Self {
        let children =
            |state| automaton.rules_of(state).iter().flat_map(|rule| rule.children.iter().copied());
        Self::of_graph(automaton.state_count(), children)
    }

    /// The components of a graph on the states below `count`.
    pub fn of_graph<I: Iterator<Item = State>>(
        count: usize,
        children: impl Fn(State) -> I,
    ) -> Self {
        let mut search = Search {
            open: Vec::new(),
            positions: vec![UNSEEN; count],
            found: Self {
                of_state: vec![0; count],
                members: Lists::with_capacity(count, count),
                is_cyclic: Vec::with_capacity(count),
            },
        };
        // Most edges of most automata lead to later states, so a search from those ends soon.
        let mut path = Vec::new();
        for root in (0..count).rev().map(State::at) {
            if search.positions[root.index()] == UNSEEN {
                path.push(search.visit(root, children(root)));
            }
            while let Some(visit) = path.last_mut() {
                if let Some(child) = search.next_unseen_child(visit) {
                    path.push(search.visit(child, children(child)));
                    continue;
                }
                let lowest = search.finish(visit);
                path.pop();
                if let Some(parent) = path.last_mut() {
                    parent.lowest = parent.lowest.min(lowest);
                }
            }
        }
        search.found
    }

    /// Whether the graph has a cycle.
    pub fn has_cycle(&self) -> bool {
        self.is_cyclic.contains(&true)
    }
}

/// A state on the path of the search.
struct Visit<I> {
    /// Its position among the open states.
    position: u32,
    /// The lowest position that it is known to reach by one edge or more, or else [`CLOSED`].
    lowest: u32,
    untried_children: I,
}

struct Search {
    open: Vec<State>,
    /// For each state, its position in `open`.
    positions: Vec<u32>,
    found: Components,
}

impl Search {
    fn visit<I>(&mut self, state: State, untried_children: I) -> Visit<I> {
        let position = self.open.len() as u32;
        self.positions[state.index()] = position;
        self.open.push(state);
        Visit { position, lowest: CLOSED, untried_children }
    }

    /// Goes through the children up to the first that is unseen, and notes how low the others are.
    fn next_unseen_child(&self, visit: &mut Visit<impl Iterator<Item = State>>) -> Option<State> {
        for child in &mut visit.untried_children {
            match self.positions[child.index()] {
                UNSEEN => return Some(child),
                position => visit.lowest = visit.lowest.min(position),
            }
        }
        None
    }

    /// Returns the lowest open position that the state reaches, after closing its component if it is
    /// the first state of that.
    fn finish<I>(&mut self, visit: &Visit<I>) -> u32 {
        if visit.lowest < visit.position {
            return visit.lowest;
        }
        let component = self.found.members.len() as u32;
        let first = visit.position as usize;
        // States are mostly numbered breadth first, which suits the solvers of linear equations.
        self.open[first..].sort_unstable();
        for member in &self.open[first..] {
            self.positions[member.index()] = CLOSED;
            self.found.of_state[member.index()] = component;
        }
        self.found.members.push(self.open.drain(first..));
        self.found.is_cyclic.push(visit.lowest == visit.position);
        CLOSED
    }
}
