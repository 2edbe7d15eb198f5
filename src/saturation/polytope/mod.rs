//! Saturation in floats, for plus-times automata between which every loop loses: the invariant
//! polytope algorithm of Guglielmi and Protasov, on pairs.
//!
//! What a loop loses pays for rounding, so each pair is rounded outwards to a few binary digits and
//! only the checker computes in rationals. Of words the best pair is followed up first, as it covers the most, and of trees the smallest.

mod loops;

use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_backends::{Budget, Stop, Urgency};
use simatrix_formats::Rational;

use super::chain_through;
use super::combination::{Combination, FloatPair, Target};
use crate::automaton::{Automaton, Children, Floats, Forest, Lasso, Node, Rule, State, exact};
use crate::effort::Effort;
use crate::evidence::{Link, Matrix, Relation, Sink};
use crate::growth::FloatSides;

/// Rounding and its safety margin each take this part of the slack.
const MARGIN: f64 = 1.0 / 64.0;
/// Below this margin, the error of floats themselves would count.
const LEAST_MARGIN: f64 = 1e-13;
/// A right entry is dropped, and a left one raised, when it is this times the margin of the greatest.
const NEGLIGIBLE: f64 = 1e-4;
/// The pairs at which it first looks for loops.
const FIRST_LOOK_BACK: usize = 32;
/// With more pairs than this, it is no likelier to close than another method is to answer.
const PROMISING: usize = 2_000;

/// A node over kept pairs that has yet to be covered.
struct Waiting {
    node: Node,
    /// Its greatest left entry is 1.
    pair: FloatPair,
    /// What it was divided by.
    scale: f64,
}

struct Polytope<'a> {
    sides: FloatSides<'a>,
    budget: &'a Budget,
    sink: Sink<'a>,
    /// The loop that loses least.
    best: Option<&'a Lasso>,
    margin: f64,
    target: Target,
    /// One that others have come to cover is empty.
    kept: Vec<FloatPair>,
    forest: Forest,
    /// The tree of each kept pair, and its size.
    trees: Vec<(u32, u64)>,
    /// The kept pairs by the first state of their right vector.
    by_first: FxHashMap<State, Vec<u32>>,
    /// The kept pairs that weigh something at each left state.
    at_state: Vec<Vec<u32>>,
    waiting: Vec<Option<Waiting>>,
    /// The waiting pairs, each with how soon it is due.
    queue: BinaryHeap<(u64, usize)>,
    /// The nodes that are covered, with their pairs and weights.
    covers: Vec<(Node, Vec<(u32, f64)>)>,
    /// The logarithm of what the best known loop gains.
    record: f64,
    /// The pairs that have suggested their loops.
    seen: usize,
    bytes: usize,
}

impl Polytope<'_> {
    /// A float of few binary digits that is within the margin above `value`, or below it.
    fn rounded(&self, value: f64, up: bool) -> f64 {
        let unit = (value * self.margin).log2().floor().exp2();
        unit * if up { (value / unit).ceil() } else { (value / unit).floor() }
    }

    /// The pair of a node, widened by the margin.
    fn successor(&mut self, node: Node) -> Result<Option<Waiting>, Stop> {
        let kept = &self.kept;
        let mut pair =
            [0, 1].map(|side| self.sides.0[side].apply(&node, |pair| &kept[pair as usize][side]));
        let Some(scale) = pair[0].iter().map(|entry| entry.1).reduce(f64::max) else {
            return Ok(None);
        };
        for (vector, by) in pair.iter_mut().zip([1.0 + self.margin, 1.0 - self.margin]) {
            vector.iter_mut().for_each(|entry| entry.1 *= by / scale);
        }
        if pair[1].is_empty()
            || pair.iter().flatten().any(|entry| !(1e-250..1e250).contains(&entry.1))
        {
            return Err(Stop::GaveUp("the ratio of a pair leaves the range of floats".to_owned()));
        }
        Ok(Some(Waiting { node, pair, scale }))
    }

    fn size(&self, node: &Node) -> u64 {
        node.children.iter().fold(1, |size, pair| size.saturating_add(self.trees[*pair as usize].1))
    }

    fn wait(&mut self, node: Node) -> Result<(), Stop> {
        self.budget.tick(self.waiting.len())?;
        let Some(waiting) = self.successor(node)? else { return Ok(()) };
        let [left, right] =
            waiting.pair.each_ref().map(|side| side.iter().map(|entry| entry.1).sum::<f64>());
        self.bytes += 200 + 16 * (waiting.pair[0].len() + waiting.pair[1].len());
        // The bits of a float are in its order. Among trees, the best would square its lead on every turn.
        let is_tree = self.sides.0[0].automaton.is_tree();
        let merit =
            if is_tree { u64::MAX - self.size(&waiting.node) } else { (left / right).to_bits() };
        self.queue.push((merit, self.waiting.len()));
        self.waiting.push(Some(waiting));
        self.budget.afford(self.bytes)
    }

    /// Keeps a pair, and has every node wait that it is a child of.
    fn keep(&mut self, mut pair: FloatPair, tree: (u32, u64)) -> Result<u32, Stop> {
        let floor = |side: &Floats| {
            NEGLIGIBLE * self.margin * side.iter().map(|entry| entry.1).fold(0.0, f64::max)
        };
        let (floors, index) = (pair.each_ref().map(floor), self.kept.len() as u32);
        pair[1].retain(|entry| entry.1 >= floors[1]);
        pair[0].iter_mut().for_each(|entry| entry.1 = self.rounded(entry.1.max(floors[0]), true));
        pair[1].iter_mut().for_each(|entry| entry.1 = self.rounded(entry.1, false));
        self.by_first.entry(pair[1][0].0).or_default().push(index);
        pair[0].iter().for_each(|(state, _)| self.at_state[state.index()].push(index));

        let admits = |count| {
            self.budget.tick(count).and_then(|()| self.budget.afford(self.bytes + 200 * count))
        };
        let states = pair[0].iter().map(|entry| entry.0);
        let nodes = FxHashSet::from_iter(self.sides.0[0].automaton.parents(
            (index, states),
            &self.at_state,
            admits,
        )?);
        self.kept.push(pair);
        self.trees.push(tree);
        nodes.into_iter().try_for_each(|node| self.wait(node))?;
        Ok(index)
    }

    /// The best cover by the kept pairs, but for one that is `left_out`.
    fn best_cover(&mut self, pair: &FloatPair, enough: f64, left_out: Option<u32>) -> Combination {
        self.target.set(pair);
        let lists = pair[1].iter().filter_map(|(first, _)| self.by_first.get(first));
        let others = lists.flatten().filter(|pair| Some(**pair) != left_out);
        self.target.cover(others.map(|pair| (*pair, &self.kept[*pair as usize])), enough)
    }

    fn is_retired(&self, pair: u32) -> bool {
        self.kept[pair as usize][0].is_empty()
    }

    /// Gives up the pairs that others cover, and has the nodes that they covered wait again. A tree has a node for
    /// each tuple of pairs, so that pays there.
    fn prune(&mut self) -> Result<(), Stop> {
        for index in 0..self.kept.len() as u32 {
            self.budget.check()?;
            let pair = self.kept[index as usize].clone();
            if !self.is_retired(index) && self.best_cover(&pair, 1.0, Some(index)).share >= 1.0 {
                let lists = self.at_state.iter_mut().chain(self.by_first.values_mut());
                lists.for_each(|list| list.retain(|other| *other != index));
                self.kept[index as usize] = FloatPair::default();
            }
        }
        for (node, weights) in std::mem::take(&mut self.covers) {
            let mut used = weights.iter().map(|own| own.0).chain(node.children.iter().copied());
            if used.any(|pair| self.is_retired(pair)) {
                self.wait(node)?;
            } else {
                self.covers.push((node, weights));
            }
        }
        Ok(())
    }

    fn close(&mut self) -> Result<(), Stop> {
        let mut next_look = FIRST_LOOK_BACK + self.kept.len();
        while let Some((_, index)) = self.queue.pop() {
            self.budget.check()?;
            let waiting = self.waiting[index].take();
            let is_over_kept =
                |own: &Waiting| !own.node.children.iter().any(|pair| self.is_retired(*pair));
            let Some(Waiting { node, pair, scale }) = waiting.filter(is_over_kept) else {
                continue;
            };
            let Combination { share, mut weights } = self.best_cover(&pair, 1.0, None);
            if share < 1.0 {
                let below =
                    Vec::from_iter(node.children.iter().map(|pair| self.trees[*pair as usize].0));
                let tree = (self.forest.add(node.symbol, &below), self.size(&node));
                weights = vec![(self.keep(pair, tree)?, scale)];
            } else {
                weights.iter_mut().for_each(|entry| entry.1 *= scale / share.sqrt());
            }
            self.bytes += 400 * weights.len();
            self.covers.push((node, weights));
            if self.kept.len() >= next_look {
                next_look += next_look / 2;
                if self.kept.len() > PROMISING {
                    self.budget.urge(Urgency::Patient);
                }
                self.look_back()?;
                if self.sides.0[0].automaton.is_tree() {
                    self.best.map_or(Ok(()), |lasso| self.keep_a_limit(lasso))?;
                    self.prune()?;
                }
            }
        }
        Ok(())
    }

    fn proof(&self) -> Option<(Rational, Vec<Link>)> {
        let [left, right] = self.sides.0.each_ref().map(|side| side.automaton);
        let rows = |side: usize| -> Option<Vec<_>> {
            self.kept.iter().map(|pair| exact(&pair[side])).collect()
        };
        let (lefts, rights) = (rows(0)?, rows(1)?);
        let ratios = lefts.iter().zip(&rights).filter_map(|(on_left, on_right)| {
            let on_left = left.at_root(on_left)?;
            Some(right.at_root(on_right).map(|on_right| &on_left / &on_right))
        });
        let factor = ratios.collect::<Option<Vec<_>>>()?.into_iter().max()?;
        let factor = factor.rounded(-self.margin.log2() as u32, true);
        let rule = |(node, (pair, weight)): (&Node, &(u32, f64))| {
            let children: Children = node.children.iter().copied().map(State).collect();
            // Half the margin keeps both sides of the cover.
            let weight =
                Rational::from_f64(self.rounded(*weight * (1.0 - self.margin / 2.0), true))?;
            Some(Rule::new(State(*pair), node.symbol, &children, weight))
        };
        let terms = self
            .covers
            .iter()
            .flat_map(|(node, weights)| weights.iter().map(move |own| (node, own)));
        let rules = terms.map(rule).collect::<Option<_>>()?;
        let pairs =
            [lefts, rights].map(|rows| Matrix::from_rows(left.semiring(), rows.into_iter()));
        Some((factor, chain_through(left, right, pairs.into(), rules, Relation::AtMost)))
    }
}

/// Some factor that is enough, if every loop loses about `slack` or more at each step.
/// `best` is the loop that loses least. `sink` is told of loops that gain.
pub(crate) fn polytope(
    (left, right): (&Automaton, &Automaton),
    slack: f64,
    best: Option<&Lasso>,
    sink: Sink<'_>,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<(Rational, Vec<Link>), Stop> {
    let mut polytope = Polytope {
        sides: FloatSides::of([left, right]),
        budget,
        sink,
        best,
        margin: (slack.min(1.0) * MARGIN).max(LEAST_MARGIN),
        target: Target::new([left.state_count(), right.state_count()]),
        kept: Vec::new(),
        by_first: FxHashMap::default(),
        at_state: vec![Vec::new(); left.state_count()],
        waiting: Vec::new(),
        queue: BinaryHeap::new(),
        covers: Vec::new(),
        record: if best.is_some() { -(1.0 + slack).log2() } else { 0.0 },
        seen: 0,
        forest: Forest::default(),
        trees: Vec::new(),
        bytes: 0,
    };
    let mut run = || {
        best.filter(|_| !left.is_tree()).map_or(Ok(()), |lasso| polytope.start_from(lasso))?;
        for symbol in left.alphabet().symbols().filter(|symbol| !left.leaf(*symbol).is_empty()) {
            polytope.wait(Node { symbol, children: [][..].into() })?;
        }
        polytope.close()
    };
    let end = run();
    effort.count("pairs", polytope.kept.iter().filter(|pair| !pair[0].is_empty()).count());
    if matches!(end, Err(Stop::GaveUp(_))) {
        polytope.look_back()?;
    }
    end?;
    polytope.proof().ok_or_else(|| Stop::GaveUp("a pair has no weight on the right".to_owned()))
}
