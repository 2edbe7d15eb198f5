//! The saturation loop. How a pair is covered is the part that varies.
//!
//! A pair (u, v) is covered by kept pairs if some weights λ have u ≤ Σ λ·u_i and Σ λ·v_i ≤ v
//! (the pruning rule of Bonchi, König and Küpper). Those weights are the rules of Z.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;
use smallvec::{SmallVec, smallvec};

use super::chain_through;
use crate::automaton::{
    Automaton, Children, Forest, Node, Rule, Smallest, State, Vector, next_tuple,
};
use crate::effort::Effort;
use crate::evidence::{Finding, Matrix, Relation};

/// A rule of Z, with the copies and indices that checking it takes.
const BYTES_A_RULE: usize = 3 * size_of::<Rule>();

/// A node over kept pairs, and a term of its left vector.
type Term = (Node, (State, Rational));

pub(super) struct Pair {
    pub left: Vector,
    /// The tree that it comes from, over earlier pairs.
    node: Node,
    /// A later pair that covers this one by itself, with weight one.
    pub replaced_by: Option<u32>,
}

#[derive(Default)]
pub(super) struct Kept {
    pub pairs: Vec<Pair>,
    /// The memory that the pairs and their cover hold.
    pub bytes: usize,
}

impl Kept {
    pub(super) fn keep(&mut self, left: Vector, node: &Node) -> u32 {
        self.bytes += 2 * size_of::<Pair>() + bytes_of(&left);
        self.pairs.push(Pair { left, node: node.clone(), replaced_by: None });
        self.pairs.len() as u32 - 1
    }
}

pub(super) fn bytes_of(vector: &[(State, Rational)]) -> usize {
    vector.iter().map(|(_, weight)| 32 + weight.bits() / 4).sum()
}

/// Holds the right vector of each kept pair, and decides what is covered.
pub(super) trait Cover {
    /// Covers the pair that `node` makes of kept pairs, whose left vector is `left`, by calling
    /// `weigh` with pairs and their λ. What is not covered yet, it keeps.
    fn cover(
        &mut self,
        kept: &mut Kept,
        node: &Node,
        left: &[(State, Rational)],
        weigh: impl FnMut(u32, Rational),
    ) -> Result<(), Stop>;

    /// The right vector of a kept pair.
    fn right(&self, pair: u32) -> Vector;

    /// What a kept pair's tree weighs in `right`, unless its right vector is 0 altogether.
    fn at_root(&self, pair: u32, right: &Automaton) -> Option<Option<Rational>> {
        let vector = self.right(pair);
        (!vector.is_empty()).then(|| right.at_root(&vector))
    }

    /// Pairs of lower rank are followed up first, and those of one rank in order of arrival.
    fn rank(&self, _pair: u32) -> usize {
        0
    }
}

struct Walk<'a, C> {
    left: &'a Automaton,
    right: &'a Automaton,
    budget: &'a Budget,
    cover: C,
    kept: Kept,
    queue: BinaryHeap<Reverse<(usize, u32)>>,
    /// For each left state, the pairs that have been followed up and weigh something there.
    followed: Vec<Vector>,
    rules: Vec<Rule>,
}

impl<C: Cover> Walk<'_, C> {
    /// Covers one pair. Returns a kept pair that leads to a witness, if one turns up.
    fn visit(&mut self, node: &Node, left: &[(State, Rational)]) -> Result<Option<u32>, Stop> {
        self.budget.tick(self.rules.len())?;
        let (before, rules) = (self.kept.pairs.len() as u32, &mut self.rules);
        let children: Children = node.children.iter().copied().map(State).collect();
        self.cover.cover(&mut self.kept, node, left, |pair, weight| {
            rules.push(Rule::new(State(pair), node.symbol, &children, weight))
        })?;
        self.budget.afford(self.kept.bytes + self.rules.len() * BYTES_A_RULE)?;
        for pair in before..self.kept.pairs.len() as u32 {
            let on_left = self.left.at_root(&self.kept.pairs[pair as usize].left);
            let covered = |on_right: Option<Rational>| {
                self.left.semiring().covered(on_left.as_ref(), on_right.as_ref())
            };
            if !self.cover.at_root(pair, self.right).is_some_and(covered) {
                return Ok(Some(pair));
            }
            self.queue.push(Reverse((self.cover.rank(pair), pair)));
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
            self.followed[state.index()]
                .retain(|(other, _)| pairs[other.index()].replaced_by.is_none());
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
                    terms.push((
                        Node {
                            symbol: rule.symbol,
                            children: picked.map(|entry| entry.0.0).collect(),
                        },
                        (rule.state, product),
                    ));
                    next_tuple(&mut picks, |position| choices[position].len());
                }
            }
        }
        Ok(terms)
    }

    fn run(&mut self) -> Result<Option<u32>, Stop> {
        let left = self.left;
        for symbol in left.alphabet().symbols().filter(|symbol| !left.leaf(*symbol).is_empty()) {
            if let Some(bad) =
                self.visit(&Node { symbol, children: SmallVec::new() }, left.leaf(symbol))?
            {
                return Ok(Some(bad));
            }
        }
        let mut vector = Vec::new();
        while let Some(Reverse((_, pair))) = self.queue.pop() {
            if self.kept.pairs[pair as usize].replaced_by.is_some() {
                continue;
            }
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
                    return Ok(Some(bad));
                }
            }
        }
        Ok(None)
    }

    /// The tree of a bad pair. If the right has no run on it at all, it is put under a root.
    fn witness(&self, bad: u32) -> Finding {
        let (mut forest, own) = (Forest::default(), &self.kept.pairs[bad as usize].left);
        let mut tree = forest.copy(bad, |pair| &self.kept.pairs[pair as usize].node);
        if self.left.at_root(own).is_none() {
            tree = Smallest::of(self.left).around(own[0].0, tree, &mut forest).unwrap_or(tree);
        }
        Finding::Witness(forest.sample(tree, self.left.alphabet().shape()))
    }

    /// The chain through the pairs that were not replaced.
    fn proof(mut self) -> Result<Finding, Stop> {
        let (semiring, pairs) = (self.left.semiring(), &self.kept.pairs);
        let standing: Vec<_> =
            (0..pairs.len()).filter(|pair| pairs[*pair].replaced_by.is_none()).collect();
        let mut numbers = vec![State(0); pairs.len()];
        standing.iter().enumerate().for_each(|(number, pair)| numbers[*pair] = State::at(number));
        for (pair, later) in pairs
            .iter()
            .enumerate()
            .rev()
            .filter_map(|(index, pair)| Some((index, pair.replaced_by?)))
        {
            numbers[pair] = numbers[later as usize];
        }
        self.rules.retain(|rule| {
            rule.children.iter().all(|child| pairs[child.index()].replaced_by.is_none())
        });
        for rule in &mut self.rules {
            rule.children
                .iter_mut()
                .chain([&mut rule.state])
                .for_each(|pair| *pair = numbers[pair.index()]);
        }
        let lefts =
            Matrix::from_rows(semiring, standing.iter().map(|pair| pairs[*pair].left.clone()));
        let in_time = standing.iter().take_while(|pair| self.budget.tick(**pair).is_ok());
        let rights =
            Matrix::from_rows(semiring, in_time.map(|pair| self.cover.right(*pair as u32)));
        self.budget.check()?;
        Ok(Finding::Proof(chain_through(
            self.left,
            self.right,
            (lefts, rights),
            self.rules,
            Relation::AtMost,
        )))
    }
}

pub(super) fn walk(
    left: &Automaton,
    right: &Automaton,
    cover: impl Cover,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<Finding, Stop> {
    let followed = vec![Vec::new(); left.state_count()];
    let mut walk = Walk {
        left,
        right,
        budget,
        cover,
        kept: Kept::default(),
        queue: BinaryHeap::new(),
        followed,
        rules: Vec::new(),
    };
    let end = walk.run();
    effort.count("pairs", walk.kept.pairs.len());
    Ok(match end? {
        Some(bad) => walk.witness(bad),
        None => walk.proof()?,
    })
}
