//! What inputs weigh at the states of both sides, in floats. The searches for loops and their limits share this.

use simatrix_backends::{Budget, Stop};

use crate::automaton::{Automaton, FloatAutomaton, Floats, HOLE, Lasso, Node, State};

/// The rounds after which a gain is estimated, unless it has come to rest within this of the one before.
const ROUNDS: usize = 40;
const AT_REST: f64 = 1e-13;

/// A vector of each side, over its greatest entry.
#[derive(Clone)]
pub(crate) struct Weighed {
    pub vectors: [Floats; 2],
    /// The logarithm of the left's greatest entry over the right's.
    pub lead: f64,
    pub size: f64,
}

/// The logarithm of what a loop gains for each letter or node.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    /// What its last round gained.
    pub near: f64,
    /// The bound of Collatz and Wielandt.
    pub most: f64,
}

pub(crate) struct FloatSides<'a>(pub [FloatAutomaton<'a>; 2]);

impl<'a> FloatSides<'a> {
    pub(crate) fn of(sides: [&'a Automaton; 2]) -> Self {
        Self(sides.map(FloatAutomaton::of))
    }

    pub(super) fn normalised(&self, mut vectors: [Floats; 2], lead: f64, size: f64) -> Weighed {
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

    /// Shows `goes_on` the suffix of a lasso before and after each of at most so many `rounds`. Returns the last.
    pub(crate) fn orbit(
        &mut self,
        (lasso, rounds): (&Lasso, usize),
        budget: &Budget,
        mut goes_on: impl FnMut(&Self, [&Weighed; 2]) -> bool,
    ) -> Result<Weighed, Stop> {
        let mut trees = Vec::new();
        lasso.nodes.iter().for_each(|node| trees.push(self.weigh(node, &trees, None)));
        let mut now = trees[lasso.suffix as usize].clone();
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
        let mut gain = Estimate { near: f64::MIN, most: f64::INFINITY };
        self.orbit((lasso, ROUNDS), budget, |sides, [before, now]| {
            let (lead, size) = (now.lead - before.lead, now.size - before.size);
            if now.vectors.iter().any(Vec::is_empty) {
                gain.near = f64::MIN;
                return false;
            }
            let most = (lead + sides.most(0, now, before) + sides.most(1, before, now)) / size;
            let change = (lead / size - gain.near).abs();
            gain = Estimate { near: lead / size, most: most.min(gain.most) };
            change > AT_REST && gain.most >= bar
        })?;
        Ok(Estimate { near: gain.near.min(gain.most), ..gain })
    }
}
