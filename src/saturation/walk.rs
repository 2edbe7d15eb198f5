//! The saturation loop. How a pair is covered is the part that varies.
//!
//! A pair (u, v) is covered by kept pairs if some weights λ have u ≤ Σ λ·u_i and Σ λ·v_i ≤ v
//! (the pruning rule of Bonchi, König and Küpper). Those weights are the rules of Z. No factor takes
//! part in that, so once the pairs are closed, the highest ratio among them is the least factor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;
use smallvec::{SmallVec, smallvec};

use super::chain_through;
use super::gain::gaining_loop;
use super::kept::{Cover, Horizon, Kept};
use crate::automaton::{
    Automaton, Children, Forest, Node, Rule, Sample, Smallest, State, Vector, next_tuple,
};
use crate::effort::Effort;
use crate::evidence::{Finding, Link, Matrix, Relation, Sink};

/// A rule of Z, with the copies and indices that checking it takes.
const BYTES_A_RULE: usize = 3 * size_of::<Rule>();

/// A node over kept pairs, and a term of its left vector.
type Term = (Node, (State, Rational));

/// The pairs at which a walk first looks back. It does so again whenever they have doubled.
const FIRST_LOOK_BACK: usize = 16;

/// What a walk is for, and what it may use.
pub(super) struct Setup<'a> {
    pub left: &'a Automaton,
    pub right: &'a Automaton,
    /// If not, it ends at the first pair above the factor one.
    pub seeks_a_factor: bool,
    pub sink: Sink<'a>,
    /// For each left state, the components below it. Pairs are followed up in that order, so on
    /// automata without cycles, all pairs of a layer are there before one of them is.
    pub heights: &'a [u32],
    pub horizon: &'a Horizon,
    /// The most pairs, once the horizon has dropped something.
    pub patience: usize,
    pub budget: &'a Budget,
}

pub(super) enum Ending {
    /// The highest ratio of a pair, and the chain to the right side with that factor if it was sought.
    Closed(Option<Rational>, Vec<Link>),
    /// The tree of a pair that the factor does not cover.
    Excess(Sample),
    OutOfPatience,
}

struct Walk<'a, C> {
    setup: &'a Setup<'a>,
    left: &'a Automaton,
    budget: &'a Budget,
    cover: C,
    kept: Kept,
    queue: BinaryHeap<Reverse<(usize, u32)>>,
    /// The rank of the pair that is being followed up.
    rank: usize,
    visits: usize,
    /// For each left state, the pairs that have been followed up and weigh something there.
    followed: Vec<Vector>,
    rules: Vec<Rule>,
    /// The highest ratio so far, and its pair unless that has been reported.
    record: Option<(Rational, Option<u32>)>,
}

impl<C: Cover> Walk<'_, C> {
    /// Whether the factor covers a new pair. A factor that is sought rises to do so.
    fn admits(&mut self, pair: u32) -> bool {
        let (semiring, on_left) =
            (self.left.semiring(), self.left.at_root(&self.kept.pairs[pair as usize].left));
        match (on_left, self.cover.at_root(pair, self.setup.right)) {
            (Some(left), Some(Some(right))) if self.setup.seeks_a_factor => {
                let ratio = semiring.divide(&left, &right);
                if !semiring.covered(Some(&ratio), self.record.as_ref().map(|record| &record.0)) {
                    self.record = Some((ratio, Some(pair)));
                }
                true
            }
            (left, Some(right)) => semiring.covered(left.as_ref(), right.as_ref()),
            (_, None) => false,
        }
    }

    /// Covers one pair. Returns a kept pair that leads to a witness, if one turns up.
    fn visit(&mut self, node: &Node, left: &[(State, Rational)]) -> Result<Option<u32>, Stop> {
        self.visits += 1;
        self.budget.tick(self.visits)?;
        let (before, rules) = (self.kept.pairs.len() as u32, &mut self.rules);
        let children: Children = node.children.iter().copied().map(State).collect();
        self.cover.cover(&mut self.kept, node, left, |pair, weight| {
            rules.push(Rule::new(State(pair), node.symbol, &children, weight))
        })?;
        self.budget.afford(self.kept.bytes + self.rules.len() * BYTES_A_RULE)?;
        for pair in before..self.kept.pairs.len() as u32 {
            if !self.admits(pair) {
                return Ok(Some(pair));
            }
            let rank = self.cover.rank(pair).unwrap_or_else(|| {
                let states = self.kept.pairs[pair as usize].left.iter();
                let height =
                    states.filter_map(|entry| self.setup.heights.get(entry.0.index())).min();
                (self.rank + 1).max(height.map_or(0, |height| *height as usize))
            });
            self.queue.push(Reverse((rank, pair)));
        }
        Ok(None)
    }

    /// Every node over followed pairs that has `pair` as a child, with the terms of its left vector.
    fn successors(&mut self, pair: u32) -> Result<Vec<Term>, Stop> {
        let (semiring, pairs, mut terms) = (self.left.semiring(), &self.kept.pairs, Vec::new());
        let own = &pairs[pair as usize].left;
        own.iter().for_each(|(state, weight)| {
            self.followed[state.index()].push((State(pair), weight.clone()))
        });
        for (state, weight) in own {
            self.followed[state.index()].retain(|(other, _)| self.kept.is_standing(other.0));
            for place in self.left.occurrences(*state) {
                let (rule, this) =
                    (&self.left.rules()[place.rule as usize], [(State(pair), weight.clone())]);
                // `place` is the first position that has the new pair, so no tuple comes twice.
                let choices = |position: usize| {
                    let all = &self.followed[rule.children[position].index()][..];
                    match position.cmp(&(place.position as usize)) {
                        std::cmp::Ordering::Less
                            if all.last().is_some_and(|last| last.0 == State(pair)) =>
                        {
                            &all[..all.len() - 1]
                        }
                        std::cmp::Ordering::Equal => &this[..],
                        _ => all,
                    }
                };
                let choices: SmallVec<[_; 4]> = (0..rule.children.len()).map(choices).collect();
                let count =
                    choices.iter().fold(1_usize, |count, each| count.saturating_mul(each.len()));
                self.budget
                    .afford(count.saturating_add(terms.len()).saturating_mul(BYTES_A_RULE))?;
                let mut picks: SmallVec<[usize; 4]> = smallvec![0; choices.len()];
                for _ in 0..count {
                    self.budget.tick(terms.len() + 1)?;
                    let picked = choices.iter().zip(&picks).map(|(each, pick)| &each[*pick]);
                    let product =
                        picked.clone().fold(rule.weight.clone(), |product, (_, weight)| {
                            semiring.times(&product, weight)
                        });
                    let children = picked.map(|entry| entry.0.0).collect();
                    terms.push((Node { symbol: rule.symbol, children }, (rule.state, product)));
                    next_tuple(&mut picks, |position| choices[position].len());
                }
            }
        }
        Ok(terms)
    }

    /// Reports the highest ratio so far, and a loop that gains if the walk `is_stuck` in one.
    fn look_back(&mut self, is_stuck: bool) {
        let sink = self.setup.sink;
        if let Some(pair) = self.record.as_mut().and_then(|record| record.1.take()) {
            sink(Finding::Input(self.sample(pair)));
        }
        let may_loop = is_stuck && self.setup.horizon.distance.is_some();
        if let Some(lasso) =
            may_loop.then(|| gaining_loop(self.left, &self.kept, &self.cover)).flatten()
        {
            sink(Finding::Loop(lasso));
        }
    }

    /// Follows up pairs until they are closed, which is `None`.
    fn run(&mut self) -> Result<Option<Ending>, Stop> {
        let (left, mut vector, mut next_look) = (self.left, Vec::new(), FIRST_LOOK_BACK);
        for symbol in left.alphabet().symbols().filter(|symbol| !left.leaf(*symbol).is_empty()) {
            if let Some(bad) =
                self.visit(&Node { symbol, children: SmallVec::new() }, left.leaf(symbol))?
            {
                return Ok(Some(Ending::Excess(self.sample(bad))));
            }
        }
        while let Some(Reverse((rank, pair))) = self.queue.pop() {
            if self.kept.is_standing(pair) {
                self.cover.review(&mut self.kept, pair)?;
            }
            if !self.kept.is_standing(pair) {
                continue;
            }
            self.rank = rank;
            let mut terms = self.successors(pair)?;
            // In an idempotent semiring each term can be covered by itself, so no order is needed.
            if !left.semiring().is_idempotent() {
                terms.sort_by(|a, b| (a.0.symbol, &a.0.children).cmp(&(b.0.symbol, &b.0.children)));
            }
            for run in terms.chunk_by(|a, b| a.0 == b.0) {
                vector.clear();
                vector.extend(run.iter().map(|term| term.1.clone()));
                vector = left.semiring().total(vector);
                if let Some(bad) = self.visit(&run[0].0, &vector)? {
                    return Ok(Some(Ending::Excess(self.sample(bad))));
                }
            }
            if self.kept.pairs.len() >= next_look {
                next_look = 2 * self.kept.pairs.len();
                self.look_back(true);
            }
            if self.setup.horizon.has_dropped.get() && self.kept.pairs.len() > self.setup.patience {
                return Ok(Some(Ending::OutOfPatience));
            }
        }
        Ok(None)
    }

    /// The tree of a pair. If the left does not accept it, it is put under a root.
    fn sample(&self, pair: u32) -> Sample {
        let (mut forest, own) = (Forest::default(), &self.kept.pairs[pair as usize].left);
        let mut tree = forest.copy(pair, |pair| &self.kept.pairs[pair as usize].node);
        if self.left.at_root(own).is_none() {
            tree = Smallest::of(self.left).around(own[0].0, tree, &mut forest).unwrap_or(tree);
        }
        forest.sample(tree, self.left.alphabet().shape())
    }

    /// The chain through the standing pairs.
    fn proof(self) -> Result<Ending, Stop> {
        let (semiring, factor) = (self.left.semiring(), self.record.map(|record| record.0));
        let (standing, rules) = self.kept.standing(semiring, self.rules);
        let lefts = standing.iter().map(|pair| self.kept.pairs[*pair as usize].left.clone());
        let in_time = standing.iter().take_while(|pair| self.budget.tick(**pair as usize).is_ok());
        let rights = in_time.map(|pair| self.cover.right(*pair));
        let pairs = (Matrix::from_rows(semiring, lefts), Matrix::from_rows(semiring, rights));
        self.budget.check()?;
        let chain = chain_through(self.left, self.setup.right, pairs, rules, Relation::AtMost);
        Ok(Ending::Closed(factor, chain))
    }
}

pub(super) fn walk(
    setup: &Setup<'_>,
    cover: impl Cover,
    effort: &mut Effort,
) -> Result<Ending, Stop> {
    let mut walk = Walk {
        setup,
        left: setup.left,
        budget: setup.budget,
        cover,
        kept: Kept::default(),
        queue: BinaryHeap::new(),
        rank: 0,
        visits: 0,
        followed: vec![Vec::new(); setup.left.state_count()],
        rules: Vec::new(),
        record: None,
    };
    let end = walk.run();
    effort.count("pairs", walk.kept.pairs.len());
    if setup.budget.check().is_ok() {
        walk.look_back(matches!(end, Ok(Some(Ending::OutOfPatience)) | Err(_)));
    }
    end?.map_or_else(|| walk.proof(), Ok)
}
