//! Quotients by the two weighted bisimulations.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::apart::are_all_apart;
use super::context::Contexts;
use super::normalise::{normal_scales, rescale};
use super::partition::refine;
use crate::automaton::{
    Automaton, Children, Names, Occurrence, Rule, State, Symbol, Vector, entry,
};
use crate::evidence::{Direction, Link, Matrix, Relation};
use crate::semiring::Semiring;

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

fn blocks_of(children: &[State], blocks: &[State]) -> Children {
    children.iter().map(|child| blocks[child.index()]).collect()
}

fn summed(automaton: &Automaton, vector: &[(State, Rational)], blocks: &[State]) -> Vector {
    automaton.semiring().total(
        vector.iter().map(|(state, weight)| (blocks[state.index()], weight.clone())).collect(),
    )
}

fn future(automaton: &Automaton, state: State, blocks: &[State]) -> Signature {
    let term =
        |rule: &Rule| ((rule.symbol, 0, blocks_of(&rule.children, blocks)), rule.weight.clone());
    automaton.semiring().total(automaton.rules_of(state).iter().map(term).collect())
}

fn past(
    automaton: &Automaton,
    contexts: &Contexts<'_>,
    state: State,
    blocks: &[State],
) -> Signature {
    let term = |place: &Occurrence| {
        let rule = &automaton.rules()[place.rule as usize];
        let context = contexts.key(place, blocks[rule.state.index()]);
        ((rule.symbol, place.position, context), rule.weight.clone())
    };
    let root = entry(automaton.initial(), state).map(|weight| (Default::default(), weight.clone()));
    let terms = root.into_iter().chain(automaton.occurrences(state).iter().map(term));
    automaton.semiring().total(terms.collect())
}

impl Bisimulation {
    /// The quotients that lose no simulation in `direction`, on its left and on its right.
    pub(crate) fn for_sides(direction: Direction) -> (Self, Self) {
        match direction {
            Direction::Forward => (Self::Future, Self::Past),
            Direction::Backward => (Self::Past, Self::Future),
        }
    }

    pub(crate) fn blocks(self, automaton: &Automaton, budget: &Budget) -> Result<Vec<State>, Stop> {
        let count = automaton.state_count();
        automaton.index_children(budget)?;
        let heads = |state| {
            automaton
                .occurrences(state)
                .iter()
                .map(|place| automaton.rules()[place.rule as usize].state)
        };
        let children =
            |state| automaton.rules_of(state).iter().flat_map(|rule| rule.children.iter().copied());
        match self {
            Self::Future => refine(
                count,
                |state, blocks: &[State]| future(automaton, state, blocks),
                heads,
                budget,
            ),
            Self::Past => {
                let contexts = Contexts::of(automaton);
                let signature = |state, blocks: &[State]| past(automaton, &contexts, state, blocks);
                refine(count, signature, children, budget)
            }
        }
    }

    /// The automaton on `blocks`. The first state of a block stands for it where no sum is taken.
    fn merge(
        self,
        automaton: &Automaton,
        blocks: &[State],
        budget: &Budget,
    ) -> Result<Automaton, Stop> {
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
        let rules = automaton.rules().iter().filter(counts).map(merged);
        let initial: Vector = automaton
            .initial()
            .iter()
            .filter(|entry| self == Self::Future || is_first(&entry.0))
            .cloned()
            .collect();
        let names = Names::Borrowed(automaton.names().clone(), firsts.clone()).into();
        automaton.derive_within(names, summed(automaton, &initial, blocks), rules, budget)
    }
}

/// The automaton with each state replaced by its block. Rules that meet add up.
pub(crate) fn image(automaton: &Automaton, blocks: &[State]) -> Automaton {
    let rules = automaton.rules().iter().map(|rule| Rule {
        state: blocks[rule.state.index()],
        children: blocks_of(&rule.children, blocks),
        ..rule.clone()
    });
    let count = blocks.iter().max().map_or(0, |last| last.index() + 1);
    automaton.derive(
        Names::Numbered(count),
        summed(automaton, automaton.initial(), blocks),
        rules.collect(),
    )
}

/// A partition into states that are bisimilar once each is multiplied by its scale.
struct Lumping {
    kind: Bisimulation,
    blocks: Vec<State>,
    /// The first state of a block has the semiring's one. Without any, all have.
    scales: Option<Vec<Rational>>,
}

impl Lumping {
    fn plain(automaton: &Automaton, kind: Bisimulation, budget: &Budget) -> Result<Self, Stop> {
        Ok(Self { kind, blocks: kind.blocks(automaton, budget)?, scales: None })
    }

    /// Merges the states of a trimmed automaton whose futures, or pasts, are proportional.
    fn scaled(automaton: &Automaton, kind: Bisimulation, budget: &Budget) -> Result<Self, Stop> {
        let semiring = automaton.semiring();
        if !semiring.is_weighted() {
            return Self::plain(automaton, kind, budget);
        }
        let Some(scales) = normal_scales(automaton, kind, budget)? else {
            return Self::plain(automaton, kind, budget);
        };
        let blocks = kind.blocks(&rescale(automaton, &scales, budget)?, budget)?;
        let mut firsts = Vec::new();
        let relative = blocks.iter().zip(&scales).map(|(block, scale)| {
            firsts.extend((block.index() == firsts.len()).then_some(scale));
            semiring.divide(scale, firsts[block.index()])
        });
        let scales = budget.gather(relative)?;
        let is_plain = scales.iter().all(|scale| *scale == semiring.one());
        Ok(Self { kind, blocks, scales: (!is_plain).then_some(scales) })
    }

    fn merge(&self, automaton: &Automaton, budget: &Budget) -> Result<Automaton, Stop> {
        let rescaled =
            self.scales.as_ref().map(|scales| rescale(automaton, scales, budget)).transpose()?;
        self.kind.merge(rescaled.as_ref().unwrap_or(automaton), &self.blocks, budget)
    }

    /// For each of `states`, the multiple of its block's future or past that it has.
    fn membership(&self, semiring: Semiring, states: std::ops::Range<usize>) -> Matrix {
        let entry = |state: usize| match (&self.scales, self.kind) {
            (None, _) => semiring.one(),
            (Some(scales), Bisimulation::Future) => {
                semiring.divide(&semiring.one(), &scales[state])
            }
            (Some(scales), Bisimulation::Past) => scales[state].clone(),
        };
        Matrix::from_rows(semiring, states.map(|state| vec![(self.blocks[state], entry(state))]))
    }

    /// The link to the quotient, unless no states merge.
    fn link(&self, automaton: &Automaton, budget: &Budget) -> Result<Option<Link>, Stop> {
        if self.blocks.iter().copied().eq(automaton.states()) {
            return Ok(None);
        }
        let matrix = self.membership(automaton.semiring(), 0..automaton.state_count());
        let (direction, matrix) = match self.kind {
            Bisimulation::Future => (Direction::Backward, matrix),
            Bisimulation::Past => (Direction::Forward, matrix.transposed()),
        };
        Ok(Some(Link::new(direction, Relation::Equal, matrix, &self.merge(automaton, budget)?)))
    }
}

/// The link to the quotient, unless no states merge.
pub(crate) fn quotient(
    automaton: &Automaton,
    kind: Bisimulation,
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    Lumping::plain(automaton, kind, budget)?.link(automaton, budget)
}

/// The same for a trimmed automaton, in which also states merge that differ by a factor.
pub(crate) fn scaled_quotient(
    automaton: &Automaton,
    kind: Bisimulation,
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    if are_all_apart(automaton, kind, budget)? {
        return Ok(None);
    }
    Lumping::scaled(automaton, kind, budget)?.link(automaton, budget)
}

type Joint = (Option<Rational>, [Link; 2]);

/// A chain from `left` to `right`, which are trimmed, through the lumping of both together, and
/// the factor that it needs; if `right` starts in each block that `left` does.
pub(crate) fn joint_quotient(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Option<Joint>, Stop> {
    let (semiring, union) = (left.semiring(), left.beside(right, budget)?);
    let lumping = Lumping::scaled(&union, Bisimulation::Future, budget)?;
    let on_left = lumping.membership(semiring, 0..left.state_count());
    let on_right = lumping.membership(semiring, left.state_count()..union.state_count());
    let (small, large) =
        (on_left.after(semiring, left.initial()), on_right.after(semiring, right.initial()));
    let ratios =
        small.iter().map(|(block, own)| Some(semiring.divide(own, entry(&large, *block)?)));
    let Some(ratios) = ratios.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let relation = if small == large { Relation::Equal } else { Relation::AtMost };
    let middle = lumping.merge(&union, budget)?.with_initial(small);
    Ok(Some((
        semiring.greatest(ratios),
        [
            Link::new(Direction::Backward, Relation::Equal, on_left, &middle),
            Link::new(Direction::Forward, relation, on_right, right),
        ],
    )))
}
