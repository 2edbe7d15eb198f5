//! Covering in an idempotent semiring. The best λ for a kept pair is a residual, and since sums are
//! maxima, each entry of a left vector is covered by a single pair. So a pair is kept as one left
//! state with weight one, and a lower right vector covers a higher.

use rustc_hash::FxHashMap;
use simatrix_backends::Stop;
use simatrix_formats::Rational;

use super::kept::{Cover, Horizon, Kept, RECENT, bytes_of};
use crate::automaton::{Automaton, Node, State, Vector, entry};

pub(super) struct Residual<'a> {
    right: &'a Automaton,
    horizon: &'a Horizon,
    vectors: Vec<Vector>,
    /// The standing pairs of each left state.
    by_state: Vec<Vec<u32>>,
    /// The same, by the first state of their right vector, which any vector above theirs has too.
    by_first: FxHashMap<(State, State), Vec<u32>>,
}

impl<'a> Residual<'a> {
    pub(super) fn new(left: &Automaton, right: &'a Automaton, horizon: &'a Horizon) -> Self {
        Self {
            right,
            horizon,
            vectors: Vec::new(),
            by_state: vec![Vec::new(); left.state_count()],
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
        let mut standing = std::mem::take(&mut self.by_state[state.index()]);
        let recent = standing.len().saturating_sub(RECENT)..;
        for old in
            standing.extract_if(recent, |old| self.is_below(&vector, &self.vectors[*old as usize]))
        {
            kept.retire(old, [(pair, self.right.semiring().one())]);
        }
        standing.push(pair);
        self.by_state[state.index()] = standing;
        if let Some((first, _)) = vector.first() {
            let alike = self.by_first.entry((state, *first)).or_default();
            alike.retain(|old| kept.is_standing(*old));
            alike.push(pair);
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
        for (state, weight) in left {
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
