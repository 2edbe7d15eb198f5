//! The cheapest way to cover a pair by kept ones, and the best of their sets for it.

use std::rc::Rc;

use super::classes::{Class, Step};
use crate::saturation::tableau::maximise;

/// The gains are so large that the simplex method heeds differences near the precision of floats.
const GAIN: f64 = 1e4;
/// The pairs that a program starts with, and the most rounds that each add as many.
const ROWS: usize = 4;
const ROUNDS: usize = 16;
/// The most pairs on each side of a ratio that are looked at.
const WIDEST: usize = 200;

/// A pair whose left has the total 1.
pub(super) struct Kept {
    pub class: usize,
    pub pair: Vec<f64>,
    /// At least the sum, over all words from here, of what the left weighs more.
    pub excess: f64,
    /// For each coordinate, what the words of its set weigh.
    pub in_the_set: Vec<f64>,
    pub steps: Rc<[Step]>,
    pub edges: Vec<usize>,
}

/// The words that follow a pair and are in the set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Choice {
    None,
    All,
    Like(u32),
}

/// Weights λ with u ≤ Σ λ·uᵢ + `rest` and Σ λ·vᵢ ≤ v. The rest counts in full.
#[derive(Clone, Default)]
pub(super) struct Cover {
    pub weights: Vec<(u32, f64)>,
    pub rest: Vec<f64>,
}

impl Cover {
    /// What it shows about the excess, given that `of` each kept pair.
    pub(super) fn value(&self, class: &Class, of: impl Fn(u32) -> f64) -> f64 {
        let rest = self.rest.iter().zip(&class.totals).map(|(own, total)| own * total);
        rest.chain(self.weights.iter().map(|(pair, weight)| weight * of(*pair))).sum()
    }
}

/// A pair that a word leads to. It has been widened by `margin`, of which half may be used up.
pub(super) struct Target<'a> {
    pub class: &'a Class,
    pub pair: &'a [f64],
    pub margin: f64,
    pub kept: &'a [Kept],
}

impl Target<'_> {
    /// The kept pairs with about its ratio.
    pub(super) fn neighbours(&self) -> impl Iterator<Item = u32> + Clone {
        let (all, ratio) = (&self.class.kept, self.class.ratio(self.pair));
        let reach = if self.pair.len() > 2 { WIDEST.min(16 + 4 * all.len().isqrt()) } else { 2 };
        let at = all.partition_point(|own| own.0 < ratio);
        all[at.saturating_sub(reach)..all.len().min(at + reach)].iter().map(|own| own.1)
    }

    /// What it leads by on the words of a choice.
    pub(super) fn lead(&self, choice: Choice) -> f64 {
        match choice {
            Choice::None => 0.0,
            Choice::All => self.class.lead(self.pair, &self.class.totals),
            Choice::Like(pair) => self.class.lead(self.pair, &self.kept[pair as usize].in_the_set),
        }
    }

    /// The best choice, of which `before` is one. A simpler one wins a tie.
    pub(super) fn choose(&self, before: Choice) -> Choice {
        let all = [Choice::All, before].into_iter().chain(self.neighbours().map(Choice::Like));
        let better = |best: (f64, Choice), choice| {
            Some((self.lead(choice), choice))
                .filter(|own| own.0 > best.0 * (1.0 + 1e-12))
                .unwrap_or(best)
        };
        all.fold((0.0, Choice::None), better).1
    }

    /// The dual row of a kept pair, in units of this pair's coordinates and over its greatest entry; and that entry.
    fn row(&self, index: u32) -> Option<(Vec<f64>, f64)> {
        let (other, lefts) = (&self.kept[index as usize], self.class.lefts());
        let cell = |(at, (theirs, own)): (usize, (&f64, &f64))| match *theirs > 0.0 {
            true if at < lefts => theirs / own,
            true => -theirs / own,
            false => 0.0,
        };
        let mut row = Vec::from_iter(
            other.pair.iter().zip(self.pair).enumerate().map(cell).chain([other.excess]),
        );
        let greatest = row[..self.pair.len()].iter().fold(0.0, |most, own| own.abs().max(most));
        row.iter_mut().for_each(|cell| *cell /= greatest);
        greatest.is_normal().then_some((row, greatest))
    }

    /// The λ of the least Σ λ·excess + total(rest), as the prices of the dual program, in which all bounds are positive.
    fn cheapest(&self, before: &Cover) -> Vec<(u32, f64)> {
        let (lefts, size) = (self.class.lefts(), self.pair.len());
        let gains = Vec::from_iter((0..size).map(|at| if at < lefts { GAIN } else { -GAIN }));
        let unit = |at: usize| {
            Vec::from_iter(
                (0..size)
                    .map(|own| f64::from(own == at))
                    .chain([self.pair[at] * self.class.totals[at]]),
            )
        };
        let (mut rows, mut used) = (Vec::from_iter((0..lefts).map(unit)), Vec::new());
        let mut more = Vec::from_iter(before.weights.iter().map(|own| own.0));
        let mut prices = Vec::new();
        for _ in 0..ROUNDS {
            for (index, (row, greatest)) in
                more.iter().filter_map(|index| Some((*index, self.row(*index)?)))
            {
                rows.push(row);
                used.push((index, greatest));
            }
            let optimum = maximise(&gains, rows.clone(), f64::INFINITY);
            let worth = Vec::from_iter(
                optimum
                    .values
                    .iter()
                    .zip(self.pair)
                    .map(|(value, own)| if *value > 0.0 { value / own } else { 0.0 }),
            );
            prices = optimum.prices;
            // A pair is worth adding if the prices promise more for it than it costs.
            let promise = |index: u32| {
                let other = &self.kept[index as usize];
                let [left, right] = self.class.weigh(&other.pair, &worth);
                let gain = (left - right - other.excess) / (left + right);
                (gain > 4.0 * f64::EPSILON && used.iter().all(|own| own.0 != index))
                    .then_some((gain, index))
            };
            let mut promising = Vec::from_iter(self.neighbours().filter_map(promise));
            if promising.is_empty() {
                break;
            }
            promising.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            more = promising.iter().take(ROWS).map(|own| own.1).collect();
        }
        let weights = used.iter().zip(&prices[lefts..]).filter(|own| *own.1 > 0.0);
        weights.map(|((index, greatest), price)| (*index, price / greatest / GAIN)).collect()
    }

    /// The cover with about these `weights`, which are cut until the right fits.
    pub(super) fn fitted(&self, mut weights: Vec<(u32, f64)>) -> Cover {
        let (lefts, slack) = (self.class.lefts(), self.margin / 2.0);
        let sum = |at: usize, weights: &[(u32, f64)]| {
            weights
                .iter()
                .map(|(pair, weight)| weight * self.kept[*pair as usize].pair[at])
                .sum::<f64>()
        };
        let room =
            (lefts..self.pair.len()).map(|at| self.pair[at] * (1.0 + slack) / sum(at, &weights));
        let wanted = (0..lefts).map(|at| self.pair[at] / sum(at, &weights)).fold(1.0, f64::max);
        let by = room.fold(if wanted < 1.0 + 1e-9 { wanted } else { 1.0 }, f64::min);
        weights.iter_mut().for_each(|own| own.1 *= by);
        weights.retain(|own| own.1.is_normal());
        let rest = (0..lefts)
            .map(|at| (self.pair[at] * (1.0 - slack) - sum(at, &weights)).max(0.0))
            .collect();
        Cover { weights, rest }
    }

    /// The cheapest cover that is found, which is no worse than the one `before`.
    pub(super) fn cover(&self, before: Cover) -> Cover {
        let value = |cover: &Cover| cover.value(self.class, |pair| self.kept[pair as usize].excess);
        if value(&before) == 0.0 || self.class.kept.is_empty() {
            return before;
        }
        let new = self.fitted(self.cheapest(&before));
        if value(&new) < value(&before) { new } else { before }
    }
}
