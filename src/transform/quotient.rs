//! Quotients by the two weighted bisimulations.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::partition::refine;
use crate::automaton::{
    Automaton, Children, Names, Occurrence, Rule, State, Symbol, Vector, entry,
};
use crate::evidence::{Direction, Link, Matrix, Relation};

/// What merged states have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bisimulation {
    /// Their rules, summed over blocks of children, so they weigh every tree alike. This is lumping.
    Future,
    /// Their initial weight and the rules that lead to them, summed over blocks of heads.
    Past,
}

/// Weights by symbol, position and states.
type Signature = Vec<((Symbol, u32, Children), Rational)>;

pub(super) fn blocks_of(children: &[State], blocks: &[State]) -> Children {
    children.iter().map(|child| blocks[child.index()]).collect()
}

pub(super) fn summed(
    automaton: &Automaton,
    vector: &[(State, Rational)],
    blocks: &[State],
) -> Vector {
    automaton.semiring().total(
        vector.iter().map(|(state, weight)| (blocks[state.index()], weight.clone())).collect(),
    )
}

impl Bisimulation {
    /// The quotients that lose no simulation in `direction`, on its left and on its right.
    pub(crate) fn for_sides(direction: Direction) -> (Self, Self) {
        match direction {
            Direction::Forward => (Self::Future, Self::Past),
            Direction::Backward => (Self::Past, Self::Future),
        }
    }

    /// What the states of one block must agree on.
    pub(super) fn signature(
        self,
        automaton: &Automaton,
        state: State,
        blocks: &[State],
    ) -> Signature {
        let terms = if self == Self::Future {
            let rules = automaton.rules_of(state).iter();
            rules
                .map(|rule| {
                    ((rule.symbol, 0, blocks_of(&rule.children, blocks)), rule.weight.clone())
                })
                .collect()
        } else {
            let context = |place: &Occurrence| {
                let rule = &automaton.rules()[place.rule as usize];
                let mut others = rule.children.clone();
                others[place.position as usize] = blocks[rule.state.index()];
                ((rule.symbol, place.position, others), rule.weight.clone())
            };
            let root = entry(automaton.initial(), state)
                .map(|weight| (Default::default(), weight.clone()));
            root.into_iter().chain(automaton.occurrences(state).iter().map(context)).collect()
        };
        automaton.semiring().total(terms)
    }

    pub(super) fn blocks(self, automaton: &Automaton, budget: &Budget) -> Result<Vec<State>, Stop> {
        let (count, signature) = (automaton.state_count(), |state, blocks: &[State]| {
            self.signature(automaton, state, blocks)
        });
        let heads = |state| {
            automaton
                .occurrences(state)
                .iter()
                .map(|place| automaton.rules()[place.rule as usize].state)
        };
        let children =
            |state| automaton.rules_of(state).iter().flat_map(|rule| rule.children.iter().copied());
        match self {
            Self::Future => refine(count, signature, heads, budget),
            Self::Past => refine(count, signature, children, budget),
        }
    }

    /// The automaton on `blocks`. The first state of a block stands for it where no sum is taken.
    fn merge(self, automaton: &Automaton, blocks: &[State]) -> Automaton {
        let mut firsts = Vec::new();
        for state in automaton.states() {
            firsts.extend((blocks[state.index()].index() == firsts.len()).then_some(state));
        }
        let is_first = |state: &State| firsts[blocks[state.index()].index()] == *state;
        let counts = |rule: &&Rule| {
            if self == Self::Future {
                is_first(&rule.state)
            } else {
                rule.children.iter().all(is_first)
            }
        };
        let merged = |rule: &Rule| Rule {
            state: blocks[rule.state.index()],
            children: blocks_of(&rule.children, blocks),
            ..rule.clone()
        };
        let rules = automaton.rules().iter().filter(counts).map(merged).collect();
        let initial: Vector = automaton
            .initial()
            .iter()
            .filter(|entry| self == Self::Future || is_first(&entry.0))
            .cloned()
            .collect();
        automaton.derive(
            Names::Borrowed(automaton.names().clone(), firsts),
            summed(automaton, &initial, blocks),
            rules,
        )
    }
}

pub(super) fn membership(automaton: &Automaton, blocks: &[State]) -> Matrix {
    Matrix::function(automaton.semiring(), blocks.iter().copied().map(Some))
}

/// The link to the quotient, unless no states merge.
pub(crate) fn quotient(
    automaton: &Automaton,
    kind: Bisimulation,
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    let blocks = kind.blocks(automaton, budget)?;
    if blocks.iter().copied().eq(automaton.states()) {
        return Ok(None);
    }
    let (matrix, to) = (membership(automaton, &blocks), kind.merge(automaton, &blocks));
    Ok(Some(match kind {
        Bisimulation::Future => {
            Link { direction: Direction::Backward, relation: Relation::Equal, matrix, to }
        }
        Bisimulation::Past => Link {
            direction: Direction::Forward,
            relation: Relation::Equal,
            matrix: matrix.transposed(),
            to,
        },
    }))
}

/// A chain from `left` to `right` through the lumping of both together, if `right` starts with at
/// least as much weight in each block.
pub(crate) fn joint_quotient(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Option<Vec<Link>>, Stop> {
    let union = left.beside(right);
    let blocks = Bisimulation::Future.blocks(&union, budget)?;
    let (on_left, on_right) = blocks.split_at(left.state_count());
    let (small, large) =
        (summed(left, left.initial(), on_left), summed(right, right.initial(), on_right));
    if !small
        .iter()
        .all(|(block, weight)| left.semiring().covered(Some(weight), entry(&large, *block)))
    {
        return Ok(None);
    }
    let relation = if small == large { Relation::Equal } else { Relation::AtMost };
    let middle = Bisimulation::Future.merge(&union, &blocks).with_initial(small);
    Ok(Some(vec![
        Link::new(Direction::Backward, Relation::Equal, membership(left, on_left), &middle),
        Link::new(Direction::Forward, relation, membership(right, on_right), right),
    ]))
}
