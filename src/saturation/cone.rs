//! Covering in plus-times: by a multiple of one kept pair if possible, and otherwise by the
//! solution of a small linear program.

use rustc_hash::FxHashMap;
use simatrix_backends::exact::{self, Fact};
use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Claim, Column, LinearProgram, Rational};

use super::walk::{Cover, Kept, bytes_of};
use crate::automaton::{Automaton, MAX_BITS, Node, State, Vector, entry};

pub(super) struct Cone<'a> {
    right: &'a Automaton,
    budget: &'a Budget,
    vectors: Vec<Vector>,
    /// The pairs by the first state of their right vector, which any vector above theirs has too.
    by_first: FxHashMap<State, Vec<u32>>,
}

impl<'a> Cone<'a> {
    pub(super) fn new(right: &'a Automaton, budget: &'a Budget) -> Self {
        Self { right, budget, vectors: Vec::new(), by_first: FxHashMap::default() }
    }

    /// The pairs that add something on the left, and nothing on the right where `right` is 0.
    fn candidates(&self, kept: &Kept, left: &[(State, Rational)], right: &Vector) -> Vec<u32> {
        let helps = |pair: &u32| {
            kept.pairs[*pair as usize].left.iter().any(|(state, _)| entry(left, *state).is_some())
                && self.vectors[*pair as usize]
                    .iter()
                    .all(|(state, _)| entry(right, *state).is_some())
        };
        right
            .iter()
            .filter_map(|(first, _)| self.by_first.get(first))
            .flatten()
            .copied()
            .filter(helps)
            .collect()
    }

    /// The least multiple of one pair that covers.
    fn multiple(
        &self,
        own: &Vector,
        pair: u32,
        left: &[(State, Rational)],
        right: &Vector,
    ) -> Option<Rational> {
        let ratios = || left.iter().map(|(state, weight)| Some((weight, entry(own, *state)?)));
        let rough = ratios().try_fold(0.0_f64, |most, ratio| {
            ratio.map(|(weight, by)| most.max(weight.to_f64() / by.to_f64()))
        })?;
        let mut limits = self.vectors[pair as usize]
            .iter()
            .filter_map(|(state, weight)| Some((weight, entry(right, *state)?)));
        let clearly_over = |(weight, limit): (&Rational, &Rational)| {
            let (needed, limit) = (rough * weight.to_f64(), limit.to_f64());
            needed.is_normal() && limit.is_normal() && needed > limit * (1.0 + 1e-9)
        };
        if limits.clone().any(clearly_over) {
            return None;
        }
        let least = ratios().flatten().map(|(weight, by)| weight / by).max()?;
        limits.all(|(weight, limit)| &least * weight <= *limit).then_some(least)
    }

    /// One λ for each candidate, if together they cover. The rows are divided by the pair's entries.
    fn combination(
        &self,
        kept: &Kept,
        candidates: &[u32],
        left: &[(State, Rational)],
        right: &Vector,
    ) -> Result<Option<Vec<Rational>>, Stop> {
        let reached = |state: State| {
            candidates.iter().any(|pair| entry(&kept.pairs[*pair as usize].left, state).is_some())
        };
        if candidates.len() < 2 || !left.iter().all(|(state, _)| reached(*state)) {
            return Ok(None);
        }
        let mut program = LinearProgram::new(candidates.len(), 0);
        let columns = || candidates.iter().map(|pair| *pair as usize).zip((0..).map(Column));
        for (state, weight) in left {
            program.push(
                columns().filter_map(|(pair, column)| {
                    Some((column, -entry(&kept.pairs[pair].left, *state)?))
                }),
                -weight,
            );
        }
        for (state, weight) in right {
            program.push(
                columns().filter_map(|(pair, column)| {
                    Some((column, entry(&self.vectors[pair], *state)?.clone()))
                }),
                weight.clone(),
            );
        }
        let claim @ Claim::Point(..) = exact::least_point(&program, self.budget)? else {
            return Ok(None);
        };
        Ok(match exact::settle(&program, &claim, self.budget)?.0 {
            Fact::Feasible(weights) => Some(weights),
            Fact::Infeasible(_) => None,
        })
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
        let right = self.right.apply(node.symbol, &below);
        if left.iter().chain(&right).any(|(_, weight)| weight.bits() > MAX_BITS / 8) {
            return Err(Stop::GaveUp("the numbers grow too long".to_owned()));
        }
        let candidates = self.candidates(kept, left, &right);
        let single = |pair: &u32| {
            Some((*pair, self.multiple(&kept.pairs[*pair as usize].left, *pair, left, &right)?))
        };
        if let Some((pair, weight)) = candidates.iter().rev().find_map(single) {
            weigh(pair, weight);
        } else if let Some(weights) = self.combination(kept, &candidates, left, &right)? {
            candidates
                .into_iter()
                .zip(weights)
                .filter(|(_, weight)| !weight.is_zero())
                .for_each(|(pair, weight)| weigh(pair, weight));
        } else {
            let scale = &left[0].1;
            let scaled = |vector: &[(State, Rational)]| {
                vector.iter().map(|(state, weight)| (*state, weight / scale)).collect::<Vector>()
            };
            let (pair, right) = (kept.keep(scaled(left), node), scaled(&right));
            right
                .iter()
                .take(1)
                .for_each(|(first, _)| self.by_first.entry(*first).or_default().push(pair));
            kept.bytes += bytes_of(&right);
            self.vectors.push(right);
            weigh(pair, scale.clone());
        }
        Ok(())
    }

    fn right(&self, pair: u32) -> Vector {
        self.vectors[pair as usize].clone()
    }
}
