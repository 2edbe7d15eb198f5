//! Covering in plus-times: by a multiple of one kept pair when a pair is made, and by a combination
//! of all the others before it is followed up. Floats pick the pairs, and rationals confirm them.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::combination::{ExactPair, FloatPair, NEARLY_ALL, Target, floats};
use super::kept::{Cover, Horizon, Kept, RECENT, bytes_of};
use crate::automaton::{Automaton, MAX_BITS, Node, State, Vector, entry};

/// A combination is not improved beyond this share, which leaves room for rounding.
const AMPLE: f64 = 1.001;

pub(super) struct Cone<'a> {
    right: &'a Automaton,
    budget: &'a Budget,
    horizon: &'a Horizon,
    vectors: Vec<Vector>,
    floats: Vec<Option<FloatPair>>,
    target: Target,
    /// The pairs by the first state of their right vector, which any vector above theirs has too.
    by_first: FxHashMap<State, Vec<u32>>,
}

/// The least multiple of `own` that covers `other`.
fn multiple(
    [own_left, own_right]: ExactPair<'_>,
    [left, right]: ExactPair<'_>,
) -> Option<Rational> {
    let ratios = left.iter().map(|(state, weight)| Some(weight / entry(own_left, *state)?));
    let least = ratios.collect::<Option<Vec<_>>>()?.into_iter().max()?;
    let fits = |(state, weight): &(State, Rational)| {
        entry(right, *state).is_some_and(|limit| &least * weight <= *limit)
    };
    own_right.iter().all(fits).then_some(least)
}

impl<'a> Cone<'a> {
    pub(super) fn new(
        left: &Automaton,
        right: &'a Automaton,
        horizon: &'a Horizon,
        budget: &'a Budget,
    ) -> Self {
        Self {
            right,
            budget,
            horizon,
            vectors: Vec::new(),
            floats: Vec::new(),
            target: Target::new([left.state_count(), right.state_count()]),
            by_first: FxHashMap::default(),
        }
    }

    fn exact<'b>(&'b self, kept: &'b Kept, pair: u32) -> ExactPair<'b> {
        [&kept.pairs[pair as usize].left, &self.vectors[pair as usize]]
    }

    /// The standing pairs whose right vector may be below `right`, the latest first.
    fn candidates<'b>(&'b self, kept: &'b Kept, right: &'b Vector) -> impl Iterator<Item = u32> {
        let lists = right.iter().filter_map(|(first, _)| self.by_first.get(first));
        lists.flat_map(|list| list.iter().rev().copied()).filter(|pair| kept.is_standing(*pair))
    }

    /// False if floats show that `own` does not cover the target.
    fn may_cover(&self, own: Option<&FloatPair>, target: Option<&FloatPair>) -> bool {
        own.zip(target).is_none_or(|(own, _)| self.target.single(own, NEARLY_ALL).is_some())
    }

    /// Keeps a pair, and retires the recent ones that it covers.
    fn keep(&mut self, kept: &mut Kept, node: &Node, mut left: Vector, mut right: Vector) -> u32 {
        self.horizon.cut(&mut right);
        self.horizon.round(&mut left, true);
        self.horizon.round(&mut right, false);
        kept.bytes += 2 * bytes_of(&right);
        self.floats.push(floats([&left, &right]));
        let (pair, first) = (kept.keep(left, node), right.first().map(|entry| entry.0));
        self.vectors.push(right);
        let Some(first) = first else { return pair };
        let mut alike = self.by_first.remove(&first).unwrap_or_default();
        for old in alike.iter().rev().take(RECENT).copied() {
            let (theirs, own) =
                (self.floats[old as usize].as_ref(), self.floats[pair as usize].as_ref());
            let [old_first, own_first] =
                [old, pair].map(|each| kept.pairs[each as usize].left[0].0);
            if old_first != own_first || !kept.is_standing(old) {
                continue;
            }
            theirs.into_iter().for_each(|theirs| self.target.set(theirs));
            if self.may_cover(own, theirs)
                && let Some(weight) = multiple(self.exact(kept, pair), self.exact(kept, old))
            {
                kept.retire(old, [(pair, weight)]);
            }
        }
        alike.retain(|old| kept.is_standing(*old));
        alike.push(pair);
        self.by_first.insert(first, alike);
        pair
    }
}

impl Cover for Cone<'_> {
    fn cover(
        &mut self,
        kept: &mut Kept,
        node: &Node,
        left: &[(State, Rational)],
        mut weigh: impl FnMut(u32, Rational),
    ) -> Result<(), Stop> {
        self.budget.check()?;
        let below: Vec<_> =
            node.children.iter().map(|pair| &self.vectors[*pair as usize][..]).collect();
        let (right, scale) = (self.right.apply(node.symbol, &below), &left[0].1);
        if left.iter().chain(&right).any(|(_, weight)| weight.bits() > MAX_BITS / 8) {
            return Err(Stop::GaveUp("the numbers grow too long".to_owned()));
        }
        let [left, right] = [left, &right].map(|vector| {
            vector.iter().map(|(state, weight)| (*state, weight / scale)).collect::<Vector>()
        });
        let target = floats([&left, &right]);
        target.iter().for_each(|target| self.target.set(target));
        let covering = self
            .candidates(kept, &right)
            .filter(|pair| self.may_cover(self.floats[*pair as usize].as_ref(), target.as_ref()))
            .find_map(|pair| Some((pair, multiple(self.exact(kept, pair), [&left, &right])?)));
        match covering {
            Some((pair, weight)) => weigh(pair, &weight * scale),
            None => weigh(self.keep(kept, node, left, right), scale.clone()),
        }
        Ok(())
    }

    fn review(&mut self, kept: &mut Kept, pair: u32) -> Result<(), Stop> {
        let exact = [kept.pairs[pair as usize].left.len(), self.vectors[pair as usize].len()];
        // With one entry on each side, a combination does no better than its best part.
        let Some(target) = self.floats[pair as usize].as_ref().filter(|_| exact != [1, 1]) else {
            return Ok(());
        };
        self.target.set(target);
        let others =
            self.candidates(kept, &self.vectors[pair as usize]).filter(|other| *other != pair);
        let others =
            others.filter_map(|other| Some((other, self.floats[other as usize].as_ref()?)));
        let combination = self.target.cover(others, AMPLE);
        let exact = |pair| self.exact(kept, pair);
        if let Some(weights) = combination.exactly(exact(pair), exact, self.budget)? {
            kept.retire(pair, weights);
        }
        Ok(())
    }

    fn right(&self, pair: u32) -> Vector {
        self.vectors[pair as usize].clone()
    }
}
