//! What inputs weigh at the states of both sides, in floats. The searches for loops and their limits share this.

use simatrix_backends::{Budget, Stop};

use crate::automaton::{Automaton, FloatAutomaton, Floats, HOLE, Lasso, Node, State};

/// The products and the rounds after which a gain is estimated, unless a round moves no entry by more than this.
const WORK: usize = 100_000;
const ROUNDS: [usize; 2] = [12, 400];
const AT_REST: f64 = 1e-11;

/// A vector of each side, over its greatest entry.
#[derive(Clone)]
pub(crate) struct Weighed {
    pub vectors: [Floats; 2],
    /// The logarithm of the left's greatest entry over the right's.
    pub lead: f64,
    pub size: f64,
}

impl Weighed {
    /// How far apart the directions of two trees are, on both sides.
    pub(super) fn distance(&self, other: &Self) -> f64 {
        let side = |(own, theirs): (&Floats, &Floats)| {
            let apart = own
                .iter()
                .zip(theirs)
                .map(|(a, b)| if a.0 == b.0 { (a.1 - b.1).abs() } else { f64::INFINITY });
            if own.len() == theirs.len() { apart.fold(0.0, f64::max) } else { f64::INFINITY }
        };
        self.vectors.iter().zip(&other.vectors).map(side).sum()
    }
}

/// The logarithm of what a loop gains for each letter or node.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    /// What its last rounds gained.
    pub near: f64,
    /// If not, a power of n or a period may be in that.
    pub is_at_rest: bool,
    /// The bound of Collatz and Wielandt.
    pub most: f64,
    /// The left state that weighs most in the end.
    pub top: Option<State>,
}

pub(crate) struct FloatSides<'a>(pub [FloatAutomaton<'a>; 2]);

impl<'a> FloatSides<'a> {
    pub(crate) fn of(sides: [&'a Automaton; 2]) -> Self {
        Self(sides.map(FloatAutomaton::of))
    }

    pub(crate) fn normalised(&self, mut vectors: [Floats; 2], lead: f64, size: f64) -> Weighed {
        let [left, right] = [0, 1].map(|side| self.0[side].normalise(&mut vectors[side]));
        Weighed { vectors, lead: lead + left - right, size }
    }

    /// The empty context.
    pub(super) fn roots(&self) -> Weighed {
        self.normalised(
            self.0.each_ref().map(|side| side.floats(side.automaton.initial())),
            0.0,
            0.0,
        )
    }

    /// A node over the `trees`, with one `inside` its hole if it has that.
    pub(super) fn weigh(
        &mut self,
        node: &Node,
        trees: &[Weighed],
        inside: Option<&Weighed>,
    ) -> Weighed {
        let below =
            |child| inside.filter(|_| child == HOLE).unwrap_or_else(|| &trees[child as usize]);
        let vectors =
            [0, 1].map(|side| self.0[side].apply(node, |child| &below(child).vectors[side]));
        let sum = |of: fn(&Weighed) -> f64| {
            node.children.iter().map(|child| of(below(*child))).sum::<f64>()
        };
        self.normalised(vectors, sum(|own| own.lead), 1.0 + sum(|own| own.size))
    }

    /// Shows `goes_on` a tree before and after each of at most so many `rounds` of a loop, and returns the last. The
    /// first is the lasso's suffix, unless there is another `start`.
    pub(crate) fn orbit(
        &mut self,
        (lasso, start, rounds): (&Lasso, Option<Weighed>, usize),
        budget: &Budget,
        mut goes_on: impl FnMut(&Self, [&Weighed; 2]) -> bool,
    ) -> Result<Weighed, Stop> {
        let mut trees = Vec::new();
        lasso.nodes.iter().for_each(|node| trees.push(self.weigh(node, &trees, None)));
        let mut now = start.unwrap_or_else(|| trees[lasso.suffix as usize].clone());
        for _ in 0..rounds {
            budget.check()?;
            let before = now.clone();
            now = lasso
                .cycle
                .iter()
                .rfold(now, |inside, step| self.weigh(step, &trees, Some(&inside)));
            if !goes_on(self, [&before, &now]) {
                break;
            }
        }
        Ok(now)
    }

    /// The logarithm of the greatest ratio of an entry of `over` to that of `under`, on one side.
    fn most(&self, side: usize, over: &Weighed, under: &Weighed) -> f64 {
        let (level, under) = (|weight| self.0[side].logarithm(weight), &under.vectors[side]);
        let ratio = |(state, weight): &(State, f64)| {
            let at = under.binary_search_by_key(state, |entry| entry.0);
            at.map_or(f64::INFINITY, |at| level(*weight) - level(under[at].1))
        };
        over.vectors[side].iter().map(ratio).fold(f64::MIN, f64::max)
    }

    /// What a loop gains, as soon as that is at rest or is seen to be below `bar`.
    pub(crate) fn estimate(
        &mut self,
        lasso: &Lasso,
        bar: f64,
        budget: &Budget,
    ) -> Result<Estimate, Stop> {
        let (mut gains, mut most) = (Vec::<f64>::new(), f64::INFINITY);
        let mut is_at_rest = false;
        let rules: usize = self.0.iter().map(|side| side.automaton.rules().len()).sum();
        let rounds = (WORK / (rules * lasso.cycle.len())).clamp(ROUNDS[0], ROUNDS[1]);
        let last = self.orbit((lasso, None, rounds), budget, |sides, [before, now]| {
            let (lead, size) = (now.lead - before.lead, now.size - before.size);
            let is_accepted = now.vectors.iter().all(|side| !side.is_empty());
            if is_accepted {
                most = most
                    .min((lead + sides.most(0, now, before) + sides.most(1, before, now)) / size);
            }
            gains.push(if is_accepted { lead / size } else { f64::NEG_INFINITY });
            is_at_rest = now.distance(before) <= AT_REST;
            is_accepted && !is_at_rest && most >= bar
        })?;
        let latest = &gains[gains.len() - if is_at_rest { 1 } else { gains.len().div_ceil(2) }..];
        let near = most.min(latest.iter().sum::<f64>() / latest.len() as f64);
        let top = last.vectors[0].iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|entry| entry.0);
        Ok(Estimate { near, is_at_rest, most, top })
    }
}
