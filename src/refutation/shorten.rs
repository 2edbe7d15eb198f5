//! Makes a witness smaller while it stays one.

use simatrix_backends::{Budget, Stop};

use simatrix_formats::Rational;

use crate::automaton::{Forest, Node, Pumped, Sample, Shape, Symbol};
use crate::growth::repeat;

/// A longer word is shown pumped, if it can be.
const LONGEST_SPELLED: usize = 200;
const LONGEST_CYCLE: usize = 12;
/// The most symbols that all tries together may weigh.
const WORK: usize = 20_000;

struct Trial<'a> {
    refutes: &'a dyn Fn(&Sample) -> bool,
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
        Ok((self.refutes)(sample))
    }

    /// Takes as few rounds as bisection finds.
    fn rounds(&mut self, pumped: &mut Pumped) -> Result<(), Stop> {
        let mut low = Rational::from(-1);
        while &pumped.times - &low > Rational::ONE {
            let times = (&(&low + &pumped.times) / &Rational::from(2)).floor();
            match self
                .is_witness(&Sample::Pumped(Pumped { times: times.clone(), ..pumped.clone() }), 0)?
            {
                true => pumped.times = times,
                false => low = times,
            }
        }
        Ok(())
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
                let sample = forest.sample(root, Shape::Tree);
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

/// `word` with its longest repetition of a short cycle as the pumped part.
fn fold(word: &[Symbol]) -> Option<Pumped> {
    let repeats =
        (1..=LONGEST_CYCLE).rev().filter_map(|period| Some((period, repeat(word, period)?)));
    let (period, stretch) =
        repeats.max_by_key(|(period, stretch)| (stretch.len() / period - 1) * period)?;
    let (start, times) = (stretch.start, stretch.len() / period);
    Some(Pumped {
        prefix: word[..start].to_vec(),
        cycle: word[start..start + period].to_vec(),
        times: Rational::from(times as i64),
        suffix: word[start + period * times..].to_vec(),
    })
}

fn spelled(pumped: &Pumped) -> Option<Vec<Symbol>> {
    let times = usize::try_from(pumped.times.to_i64()?)
        .ok()
        .filter(|times| times.saturating_mul(pumped.cycle.len()) <= LONGEST_SPELLED)?;
    Some(pumped.with_rounds(times))
}

/// A witness that is no larger than `sample`. What the budget leaves undone stays as it is.
pub(crate) fn shorten(
    mut sample: Sample,
    refutes: &dyn Fn(&Sample) -> bool,
    budget: &Budget,
) -> Sample {
    let mut trial = Trial { refutes, budget, work: 0 };
    if let Sample::Word(word) = &sample
        && word.len() > LONGEST_SPELLED
        && let Some(pumped) = fold(word).filter(|pumped| spelled(pumped).is_none())
    {
        sample = Sample::Pumped(pumped);
    }
    // Running out of budget only ends the shortening.
    if let Sample::Pumped(mut pumped) = sample {
        let _ = trial.rounds(&mut pumped);
        sample = spelled(&pumped).map_or(Sample::Pumped(pumped), Sample::Word);
    }
    let _ = match &mut sample {
        Sample::Word(word) => trial.word(word),
        Sample::Tree(nodes) => trial.tree(nodes),
        Sample::Pumped(_) => Ok(()),
    };
    sample
}
