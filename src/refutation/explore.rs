//! Looks for a witness from the leaves up: first a small tree through each rule, then trees taken in
//! turn breadth-first, best-first and at random. Each is also tried under a small root.

use std::collections::{BinaryHeap, VecDeque};
use std::hash::BuildHasher;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};
use simatrix_backends::{Budget, Stop};

use super::weighed::Weighed;
use crate::automaton::{Automaton, Sample, Smallest, State, Vector};
use crate::effort::Effort;

/// The most parents that a tree gets each time that it is taken.
const PARENTS: usize = 24;
/// The bytes of weights that the first look for a witness may compute.
const FIRST_LOOK: usize = 400_000;

struct Explorer<'a> {
    weighed: Weighed<'a>,
    smallest: Smallest<'a>,
    budget: &'a Budget,
    random: ChaCha8Rng,
    /// Hashes of the pairs of vectors that were met, up to a common factor.
    met: FxHashSet<u64>,
    oldest: VecDeque<u32>,
    best: BinaryHeap<(i64, u32)>,
    /// For each left state, the trees that it accepts.
    accepted: Vec<Vec<u32>>,
    all: Vec<u32>,
    taken: FxHashSet<u32>,
}

/// A float as an integer with the same order.
fn ordered(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

impl<'a> Explorer<'a> {
    fn new(
        left: &'a Automaton,
        right: &'a Automaton,
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        Ok(Self {
            weighed: Weighed::new(left, right, budget),
            smallest: Smallest::within(left, budget)?,
            budget,
            random: ChaCha8Rng::seed_from_u64(seed),
            met: FxHashSet::default(),
            oldest: VecDeque::new(),
            best: BinaryHeap::new(),
            accepted: vec![Vec::new(); left.state_count()],
            all: Vec::new(),
            taken: FxHashSet::default(),
        })
    }

    /// Tries a tree that `state` accepts, under a small root.
    fn close(&mut self, state: State, tree: u32) -> Result<Option<Sample>, Stop> {
        self.smallest
            .around(state, tree, &mut self.weighed.forest)
            .map_or(Ok(None), |whole| self.weighed.witness(whole))
    }

    /// Tries a small tree through each rule, until `bytes` of weights have been computed.
    fn through_each_rule(&mut self, bytes: usize) -> Result<Option<Sample>, Stop> {
        for rule in self.weighed.left.rules() {
            let tree = self.smallest.over(rule, &mut self.weighed.forest);
            let found = tree.map_or(Ok(None), |tree| self.close(rule.state, tree))?;
            if found.is_some() || self.weighed.bytes() > bytes {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Queues a tree, unless its pair of vectors is a multiple of one that was met.
    fn meet(&mut self, tree: u32) -> Result<Option<Sample>, Stop> {
        let semiring = self.weighed.left.semiring();
        let [left, right] = self.weighed.vectors(tree)?;
        let Some((_, scale)) = left.first() else { return Ok(None) };
        let scaled = |vector: &Vector| {
            vector
                .iter()
                .map(|(state, weight)| (*state, semiring.divide(weight, scale)))
                .collect::<Vector>()
        };
        if !self.met.insert(FxBuildHasher.hash_one((scaled(left), scaled(right)))) {
            return Ok(None);
        }
        let mass = |vector: &Vector| semiring.sum(vector.iter().map(|entry| entry.1.clone()));
        let lead = mass(left).zip(mass(right)).map_or(f64::INFINITY, |(left, right)| {
            semiring.logarithm(&semiring.divide(&left, &right))
        });
        left.iter().for_each(|(state, _)| self.accepted[state.index()].push(tree));
        self.best.push((ordered(lead), tree));
        self.oldest.push_back(tree);
        self.all.push(tree);
        self.weighed.witness(tree)
    }

    /// Tries `tree` under a root, and meets some of its parents.
    fn expand(&mut self, tree: u32) -> Result<Option<Sample>, Stop> {
        let left = self.weighed.left;
        let states: Vec<_> = self.weighed.vectors(tree)?[0].iter().map(|entry| entry.0).collect();
        let closed = states
            .choose(&mut self.random)
            .copied()
            .map_or(Ok(None), |state| self.close(state, tree))?;
        if closed.is_some() {
            return Ok(closed);
        }
        let mut places: Vec<_> = states.iter().flat_map(|state| left.occurrences(*state)).collect();
        if left.is_tree() {
            places.shuffle(&mut self.random);
            places.truncate(PARENTS);
        } else {
            places.sort_unstable();
            places.dedup_by_key(|place| place.symbol);
        }
        for place in places {
            let rule = &left.rules()[place.rule as usize];
            let child = |(child, position): (&State, u32)| {
                let known = &self.accepted[child.index()];
                match self.random.random_range(0..4) {
                    _ if position == place.position => Some(tree),
                    0 if states.contains(child) => Some(tree),
                    1 if !known.is_empty() => known.choose(&mut self.random).copied(),
                    2 if !known.is_empty() => {
                        known[..known.len().min(16)].choose(&mut self.random).copied()
                    }
                    _ => self.smallest.tree(*child, &mut self.weighed.forest),
                }
            };
            let Some(children) =
                rule.children.iter().zip(0..).map(child).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let parent = self.weighed.forest.add(rule.symbol, &children);
            if let Some(found) = self.meet(parent)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn run(&mut self) -> Result<Sample, Stop> {
        let left = self.weighed.left;
        let mut found = self.through_each_rule(self.budget.memory() / 4)?;
        for symbol in left.alphabet().symbols().filter(|symbol| !left.leaf(*symbol).is_empty()) {
            let leaf = self.weighed.forest.add(symbol, &[]);
            found = found.or(self.meet(leaf)?);
        }
        for turn in 0_usize.. {
            if let Some(sample) = found {
                return Ok(sample);
            }
            self.budget.check()?;
            let next = match turn % 3 {
                0 => self.best.pop().map(|entry| entry.1),
                1 => self.oldest.pop_front(),
                _ => self.all.choose(&mut self.random).copied(),
            };
            // A tree may be taken again, with other siblings; a word has none.
            if let Some(tree) = next.filter(|tree| self.taken.insert(*tree) || left.is_tree()) {
                found = self.expand(tree)?;
            }
            if found.is_none() && self.oldest.is_empty() && turn > 64 * self.all.len() {
                break;
            }
        }
        Err(Stop::GaveUp("found no witness".to_owned()))
    }
}

/// A small tree through some rule that is a witness; or if `any_will_do`, the first.
pub(crate) fn small_inputs(
    (left, right): (&Automaton, &Automaton),
    any_will_do: bool,
    budget: &Budget,
) -> Result<Sample, Stop> {
    let mut explorer = Explorer::new(left, right, 0, budget)?;
    let found = match left.initial().first() {
        Some((state, _)) if any_will_do => {
            let forest = &mut explorer.weighed.forest;
            explorer
                .smallest
                .tree(*state, forest)
                .map(|tree| forest.sample(tree, left.alphabet().shape()))
        }
        _ => explorer.through_each_rule(FIRST_LOOK)?,
    };
    found.ok_or_else(|| Stop::GaveUp("found no witness".to_owned()))
}

/// Searches until it finds a witness or runs out of time or of new trees. When its memory is full
/// it starts again, with other random choices.
pub(crate) fn explore(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<Sample, Stop> {
    let (mut weighed, mut seed) = (0, 0);
    loop {
        let room = budget.holding((32 << 20) << seed.min(20));
        let mut explorer = Explorer::new(left, right, seed, &room)?;
        let end = explorer.run();
        weighed += explorer.weighed.forest.len();
        effort.count(if left.is_tree() { "trees" } else { "words" }, weighed);
        match end {
            Err(Stop::Memory { .. }) if explorer.weighed.forest.len() > 1 => seed += 1,
            end => return end,
        }
    }
}
