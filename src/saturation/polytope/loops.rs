//! A polytope and the loops of its automata: those that keep it from closing, and the limit of the best, which helps it to.

use simatrix_backends::Stop;

use super::Polytope;
use crate::automaton::{Lasso, Node, State, Symbol};
use crate::evidence::Finding;
use crate::growth::{Weighed, best_of, loops_below, loops_beside, small_trees};

/// So many of the newest pairs are searched for the loops that they come from.
const NEWEST: usize = 2;
/// The most products that may go into settling the direction of the seed.
const SEED_WORK: usize = 30_000_000;
const SEED_ROUNDS: usize = 20_000;
/// The rounds after which pairs are compared as starts for a limit.
const TRIAL_ROUNDS: usize = 8;
/// How far below the seed's pairs a leaf is put, in bits, if its states keep them from covering it.
const LEAF_HANDICAP: i32 = 20;

impl Polytope<'_> {
    /// Offers the best loop that the pairs suggest, if it gains.
    pub(super) fn look_back(&mut self) -> Result<(), Stop> {
        let (left, mut loops) = (self.sides.0[0].automaton, Vec::new());
        let small = if left.is_tree() {
            small_trees(left, &mut self.forest, self.budget)?
        } else {
            Vec::new()
        };
        for index in std::mem::replace(&mut self.seen, self.kept.len())..self.kept.len() {
            self.budget.tick(index)?;
            let tree = (&self.forest, self.trees[index].0);
            if !self.is_retired(index as u32) {
                loops.extend(loops_beside(&self.sides, tree, &small));
            }
            if index + NEWEST >= self.kept.len() {
                loops.extend(loops_below(&mut self.sides, tree, self.budget)?);
            }
        }
        let best = best_of(&mut self.sides, loops, &mut self.record, self.budget)?;
        best.into_iter().map(Finding::Loop).for_each(self.sink);
        Ok(())
    }

    /// Where many rounds of a loop take a pair, or else its own suffix, if what each round loses is made up for.
    fn limit(&mut self, lasso: &Lasso, start: Option<Weighed>) -> Result<Weighed, Stop> {
        let rules: usize = self.sides.0.iter().map(|side| side.automaton.rules().len()).sum();
        let (most, margin) =
            ((SEED_WORK / (rules * lasso.cycle.len())).clamp(1, SEED_ROUNDS), self.margin);
        let differs = |(a, b): (&(State, f64), &(State, f64))| {
            a.0 != b.0 || (a.1 - b.1).abs() > margin * (a.1 + margin)
        };
        let (mut rounds, mut gain) = (0.0, 0.0);
        let last = self.sides.orbit((lasso, start, most), self.budget, |_, both| {
            (rounds, gain) = (rounds + 1.0, both[1].lead - both[0].lead);
            let [before, now] = both.map(|own| own.vectors.concat());
            before.len() != now.len() || before.iter().zip(&now).any(differs)
        })?;
        Ok(Weighed { lead: last.lead - rounds * gain, ..last })
    }

    /// Keeps the limit of the best loop from the pair that does best on it. That covers all the pairs on the way there.
    pub(super) fn keep_a_limit(&mut self, lasso: &Lasso) -> Result<(), Stop> {
        let mut best: Option<(Weighed, usize)> = None;
        for index in (0..self.kept.len()).filter(|index| !self.kept[*index][0].is_empty()) {
            let start = self.sides.normalised(self.kept[index].clone(), 0.0, 0.0);
            let own =
                self.sides.orbit((lasso, Some(start), TRIAL_ROUNDS), self.budget, |_, _| true)?;
            if own.vectors.iter().all(|side| !side.is_empty())
                && best.as_ref().is_none_or(|best| own.lead > best.0.lead)
            {
                best = Some((own, index));
            }
        }
        let Some((start, index)) = best else { return Ok(()) };
        let Weighed { vectors: mut pair, lead, .. } = self.limit(lasso, Some(start))?;
        pair[1].iter_mut().for_each(|entry| entry.1 /= lead.exp2());
        let is_fit = pair
            .iter()
            .all(|side| !side.is_empty() && side.iter().all(|entry| entry.1.is_normal()));
        if is_fit && self.best_cover(&pair, 1.0, None).share < 1.0 {
            self.keep(pair, self.trees[index])?;
        }
        Ok(())
    }

    /// Closes the pairs of the seed, and then lifts them above the leaf. A word has just one leaf,
    /// so that costs only a factor, and spares the walk from there to the loop.
    pub(super) fn start_from(&mut self, lasso: &Lasso) -> Result<(), Stop> {
        let seed = self.limit(lasso, None)?.vectors;
        let leaf = self.successor(Node { symbol: Symbol::END, children: [][..].into() })?;
        let Some(leaf) = leaf.filter(|_| seed.iter().all(|side| !side.is_empty())) else {
            return Ok(());
        };
        let tree = self.forest.copy(lasso.suffix, |node| &lasso.nodes[node as usize]);
        self.keep(seed, (tree, 0))?;
        self.close()?;
        let share = self.best_cover(&leaf.pair, f64::INFINITY, None).share;
        let bits = if share > 0.0 { share.log2().floor() - 1.0 } else { f64::from(-LEAF_HANDICAP) };
        self.kept.iter_mut().flat_map(|pair| &mut pair[1]).for_each(|entry| entry.1 *= bits.exp2());
        Ok(())
    }
}
