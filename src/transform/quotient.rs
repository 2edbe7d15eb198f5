//! Quotients by the two weighted bisimulations.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::partition::refine;
use crate::automaton::{Automaton, Children, Names, Rule, State, Symbol, Vector, entry};
use crate::evidence::{Direction, Link, Matrix, Relation};

/// What merged states have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bisimulation {
    /// Their rules, summed over blocks of children, so they weigh every tree alike. This is lumping.
    Future,
    /// Their initial weight and the rules that lead to them, summed over blocks of heads.
    Past,
}

fn blocks_of(children: &[State], blocks: &[State]) -> Children {
    children.iter().map(|child| blocks[child.index()]).collect()
}

fn summed(automaton: &Automaton, vector: &[(State, Rational)], blocks: &[State]) -> Vector {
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

    fn blocks(self, automaton: &Automaton, budget: &Budget) -> Result<Vec<State>, Stop> {
        let (semiring, count, rules) =
            (automaton.semiring(), automaton.state_count(), automaton.rules());
        let above = |state| {
            automaton
                .occurrences(state)
                .iter()
                .map(|place| (place.position as usize, &rules[place.rule as usize]))
        };
        if self == Self::Future {
            let signature = |state, blocks: &[State]| {
                let terms = automaton.rules_of(state).iter().map(|rule| {
                    ((rule.symbol, blocks_of(&rule.children, blocks)), rule.weight.clone())
                });
                semiring.total(terms.collect())
            };
            return refine(
                count,
                signature,
                |state| above(state).map(|(_, rule)| rule.state),
                budget,
            );
        }
        let signature = |state, blocks: &[State]| {
            let context =
                |(position, rule): (usize, &Rule)| -> ((Symbol, usize, Children), Rational) {
                    let mut others = rule.children.clone();
                    others[position] = blocks[rule.state.index()];
                    ((rule.symbol, position, others), rule.weight.clone())
                };
            (entry(automaton.initial(), state), semiring.total(above(state).map(context).collect()))
        };
        refine(
            count,
            signature,
            |state| automaton.rules_of(state).iter().flat_map(|rule| rule.children.iter().copied()),
            budget,
        )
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

fn membership(automaton: &Automaton, blocks: &[State]) -> Matrix {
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
