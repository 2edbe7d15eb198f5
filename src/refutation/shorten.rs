//! Makes a witness smaller while it stays one.

use simatrix_backends::{Budget, Stop};

use super::pump::{fewest_rounds, fold};
use crate::automaton::{Automaton, Forest, Node, Pumped, Sample, Symbol};

/// A longer word is shown pumped, if it can be.
const LONGEST_SPELLED: usize = 200;
/// The most symbols that all tries together may weigh.
const WORK: usize = 20_000;

struct Trial<'a> {
    left: &'a Automaton,
    right: &'a Automaton,
    budget: &'a Budget,
    work: usize,
}

impl Trial<'_> {
    fn is_witness(&mut self, sample: &Sample, size: usize) -> Result<bool, Stop> {
        self.work += 1 + size;
        self.budget.check()?;
        if self.work > WORK {
            return Err(Stop::Time);
        }
        let Ok(Some(on_left)) = self.left.weigh(sample) else { return Ok(false) };
        Ok(self
            .right
            .weigh(sample)
            .is_ok_and(|on_right| !self.left.semiring().covered(Some(&on_left), on_right.as_ref())))
    }

    /// Cuts out stretches, long ones first.
    fn word(&mut self, word: &mut Vec<Symbol>) -> Result<(), Stop> {
        let mut length = word.len();
        while length > 0 {
            let mut start = 0;
            while start + length <= word.len() {
                let shorter = [&word[..start], &word[start + length..]].concat();
                if self.is_witness(&Sample::Word(shorter.clone()), word.len() / 4)? {
                    *word = shorter;
                } else {
                    start += 1 + length / 16;
                }
            }
            length -= 1 + length / 16;
        }
        Ok(())
    }

    /// Puts an earlier node in place of a later one, from the root down.
    fn tree(&mut self, nodes: &mut Vec<Node>) -> Result<(), Stop> {
        let mut target = nodes.len();
        while target > 1 {
            target -= 1;
            let earlier_nodes = 0..target;
            for earlier in earlier_nodes {
                let mut changed = nodes.clone();
                changed[target] = nodes[earlier].clone();
                let mut forest = Forest::default();
                let root = forest.copy(changed.len() as u32 - 1, |node| &changed[node as usize]);
                let sample = forest.sample(root, self.left.alphabet().shape());
                if let Sample::Tree(smaller) = &sample
                    && smaller.len() < nodes.len()
                    && self.is_witness(&sample, smaller.len())?
                {
                    (target, *nodes) = (smaller.len(), smaller.clone());
                    break;
                }
            }
        }
        Ok(())
    }
}

fn spelled(pumped: &Pumped) -> Option<Vec<Symbol>> {
    let times = usize::try_from(pumped.times.to_i64()?)
        .ok()
        .filter(|times| times.saturating_mul(pumped.cycle.len()) <= LONGEST_SPELLED)?;
    Some(pumped.with_rounds(times))
}

/// A witness that is no larger than `sample`. What the budget leaves undone stays as it is.
pub(crate) fn shorten(
    left: &Automaton,
    right: &Automaton,
    mut sample: Sample,
    budget: &Budget,
) -> Sample {
    let mut trial = Trial { left, right, budget, work: 0 };
    if let Sample::Word(word) = &sample
        && word.len() > LONGEST_SPELLED
        && let Some(pumped) = fold(word).filter(|pumped| spelled(pumped).is_none())
    {
        sample = Sample::Pumped(pumped);
    }
    if let Sample::Pumped(pumped) = sample {
        let pumped = fewest_rounds(left, right, pumped, budget);
        sample = spelled(&pumped).map_or(Sample::Pumped(pumped), Sample::Word);
    }
    // Running out of budget only ends the shortening.
    let _ = match &mut sample {
        Sample::Word(word) => trial.word(word),
        Sample::Tree(nodes) => trial.tree(nodes),
        Sample::Pumped(_) => Ok(()),
    };
    sample
}
