//! Covering in an idempotent semiring. The best λ for a kept pair is a residual, and since sums are
//! maxima, each entry of a left vector is covered by a single pair. So a pair is kept as one left
//! state with weight one, and a lower right vector covers a higher.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::kept::{Cover, Horizon, Kept, RECENT, bytes_of};
use crate::automaton::{Automaton, Node, State, Vector, entry};

pub(super) struct Residual<'a> {
    right: &'a Automaton,
    horizon: &'a Horizon,
    budget: &'a Budget,
    vectors: Vec<Vector>,
    /// For each left state, the pairs whose right vector has several entries.
    longer: Vec<Vec<u32>>,
    /// The pairs by their left state and the first state of their right vector, which any vector
    /// above theirs has too.
    by_first: FxHashMap<(State, State), Vec<u32>>,
}

impl<'a> Residual<'a> {
    pub(super) fn new(
        left: &Automaton,
        right: &'a Automaton,
        horizon: &'a Horizon,
        budget: &'a Budget,
    ) -> Self {
        Self {
            right,
            horizon,
            budget,
            vectors: Vec::new(),
            longer: vec![Vec::new(); left.state_count()],
            by_first: FxHashMap::default(),
        }
    }

    fn is_below(&self, low: &Vector, high: &Vector) -> bool {
        low.len() <= high.len()
            && low.iter().all(|(state, weight)| {
                self.right.semiring().covered(Some(weight), entry(high, *state))
            })
    }

    fn keep(&mut self, kept: &mut Kept, node: &Node, state: State, mut vector: Vector) -> u32 {
        self.horizon.cut(&mut vector);
        let pair = kept.keep(vec![(state, self.right.semiring().one())], node);
        kept.bytes += bytes_of(&vector);
        let (one, first) =
            (self.right.semiring().one(), vector.first().map(|entry| (state, entry.0)));
        let mut alike = first.and_then(|key| self.by_first.remove(&key)).unwrap_or_default();
        // A vector above this one starts with the same state, or else is longer.
        let longer = &self.longer[state.index()];
        for old in [&alike, longer].into_iter().flat_map(|list| list.iter().rev().take(RECENT)) {
            if kept.is_standing(*old) && self.is_below(&vector, &self.vectors[*old as usize]) {
                kept.retire(*old, [(pair, one.clone())]);
            }
        }
        alike.retain(|old| kept.is_standing(*old));
        alike.push(pair);
        self.by_first.extend(first.map(|key| (key, alike)));
        if vector.len() > 1 {
            self.longer[state.index()].push(pair);
        }
        self.vectors.push(vector);
        pair
    }
}

impl Cover for Residual<'_> {
    fn cover(
        &mut self,
        kept: &mut Kept,
        node: &Node,
        left: &[(State, Rational)],
        mut weigh: impl FnMut(u32, Rational),
    ) -> Result<(), Stop> {
        let below: Vec<_> =
            node.children.iter().map(|pair| &self.vectors[*pair as usize][..]).collect();
        let (semiring, image) = (self.right.semiring(), self.right.apply(node.symbol, &below));
        for ((state, weight), step) in left.iter().zip(1..) {
            self.budget.tick(step).and_then(|()| self.budget.afford(kept.bytes))?;
            let vector: Vector =
                image.iter().map(|(at, own)| (*at, semiring.divide(own, weight))).collect();
            let candidates = vector
                .iter()
                .filter_map(|(first, _)| self.by_first.get(&(*state, *first)))
                .flatten();
            let covering = candidates
                .copied()
                .find(|pair| self.is_below(&self.vectors[*pair as usize], &vector));
            weigh(
                covering.unwrap_or_else(|| self.keep(kept, node, *state, vector)),
                weight.clone(),
            );
        }
        Ok(())
    }

    fn right(&self, pair: u32) -> Vector {
        self.vectors[pair as usize].clone()
    }
}
