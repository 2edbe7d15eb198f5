//! A quick test that rules out most pairs of states before they are stored.
//!
//! The *outline* of a state is a hashed set of the short paths that start at it. For each length it has
//! one machine word, in which each path of that length sets a bit that depends only on the path's labels.
//! If q simulates p, then q has every path that p has, so its outline has every bit of p's. Paths that
//! share a bit can let a hopeless pair pass, but can never rule out a good one.

use simatrix_backends::{Budget, Stop};

use crate::automaton::{Automaton, Rules, State, Symbol};

/// The length of the longest paths in an outline. Each further length costs a pass over the rules.
const DEPTH: usize = 6;
/// The label of the step from an initial state out of the tree. No alphabet has this symbol.
const ROOT: Symbol = Symbol(u32::MAX);

/// One step of a path. Its label is a symbol and the position of a child.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: State,
    pub symbol: Symbol,
    pub position: usize,
    /// `None` if the path ends here, at a leaf or at the root.
    pub to: Option<State>,
}

impl Step {
    /// The bit of the path that consists of this step alone.
    fn bit(self) -> u64 {
        let Symbol(symbol) = self.symbol;
        1_u64.rotate_left(symbol.wrapping_add(17 * self.position as u32))
    }

    /// How far this step rotates the bits of the paths that follow it, which have `depth` steps. It is a
    /// hash of the label and the depth, so the order of a path's labels matters.
    fn rotation(self, depth: usize) -> u32 {
        let Symbol(symbol) = self.symbol;
        let packed = u64::from(symbol) << 24 | (self.position as u64) << 8 | depth as u64;
        let mixed = packed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 58) as u32
    }
}

/// The hashed paths from one state.
#[derive(Clone, Copy, Default)]
struct Outline {
    /// At index d, the paths of d + 1 steps.
    paths: [u64; DEPTH],
}

/// The outlines of the states of both automata.
pub(super) struct Outlines {
    left: Vec<Outline>,
    right: Vec<Outline>,
}

impl Outlines {
    /// The outlines of the paths towards the leaves, which a forward simulation preserves.
    pub(super) fn downward(
        left: &Automaton,
        right: &Automaton,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Ok(Self {
            left: outlines(left.state_count(), downward_steps(left.rules()), budget)?,
            right: outlines(right.state_count(), downward_steps(right.rules()), budget)?,
        })
    }

    /// The outlines of the paths towards the root, which a backward simulation preserves.
    pub(super) fn upward(
        left: &Automaton,
        right: &Automaton,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Ok(Self {
            left: outlines(left.state_count(), upward_steps(left), budget)?,
            right: outlines(right.state_count(), upward_steps(right), budget)?,
        })
    }

    /// Whether the right state `q` seems to have every short path of the left state `p`.
    #[inline]
    pub(super) fn allow(&self, p: State, q: State) -> bool {
        let needed = &self.left[p.index()].paths;
        let present = &self.right[q.index()].paths;
        let missing = needed.iter().zip(present).map(|(needed, present)| needed & !present);
        missing.fold(0, |all, bits| all | bits) == 0
    }
}

/// A step from the head of each rule to each of its children, and a last step for each leaf.
pub(super) fn downward_steps(rules: Rules<'_>) -> impl Iterator<Item = Step> + Clone {
    rules.iter().flat_map(|rule| {
        (0..rule.children.len().max(1)).map(move |position| Step {
            from: rule.state,
            symbol: rule.symbol,
            position,
            to: rule.children.get(position).copied(),
        })
    })
}

/// A step from each child of a rule to its head, and a last step for each initial state.
fn upward_steps(automaton: &Automaton) -> impl Iterator<Item = Step> + Clone {
    let to_heads = automaton.rules().iter().flat_map(|rule| {
        rule.children.iter().enumerate().map(move |(position, child)| Step {
            from: *child,
            symbol: rule.symbol,
            position,
            to: Some(rule.state),
        })
    });
    let initial = automaton.initial().iter();
    let at_root =
        initial.map(|(state, _)| Step { from: *state, symbol: ROOT, position: 0, to: None });
    to_heads.chain(at_root)
}

/// The outline of each state. A pass over the `steps` makes the paths one step longer.
fn outlines(
    state_count: usize,
    steps: impl Iterator<Item = Step> + Clone,
    budget: &Budget,
) -> Result<Vec<Outline>, Stop> {
    let mut outlines = vec![Outline::default(); state_count];
    budget.each(steps.clone(), |step| outlines[step.from.index()].paths[0] |= step.bit())?;
    for depth in 1..DEPTH {
        budget.each(steps.clone(), |step| {
            if let Some(to) = step.to {
                let shorter = outlines[to.index()].paths[depth - 1];
                outlines[step.from.index()].paths[depth] |=
                    shorter.rotate_left(step.rotation(depth));
            }
        })?;
    }
    Ok(outlines)
}
