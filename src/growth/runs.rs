//! Loops of words in which one part runs for long, such as a²⁷⁰·b. A beam loses such a run before it pays.

use simatrix_backends::{Budget, Stop};

use super::stretches::repeat;
use super::weighing::FloatSides;
use crate::automaton::{Lasso, Pumped, Symbol};

/// The longest part that is looked for as a run inside a loop.
const LONGEST_PART: usize = 8;
/// The most words that are tried as the end of a run.
const ENDINGS: usize = 12;

/// A part to repeat, and the rest of the cycle.
type Split = (Vec<Symbol>, Vec<Symbol>);

/// The runs that `cycle` has, and the whole of it before each short word.
fn splits(cycle: &[Symbol], letters: &[Symbol]) -> Vec<Split> {
    let twice = cycle.repeat(2);
    let inside = (1..=LONGEST_PART).filter_map(|period| {
        let run = repeat(&twice, period).filter(|run| run.len() < cycle.len())?;
        let turned =
            Vec::from_iter(twice.iter().copied().cycle().skip(run.start).take(cycle.len()));
        Some((turned[..period].to_vec(), turned[run.len() / period * period..].to_vec()))
    });
    let pairs = letters.iter().flat_map(|first| letters.iter().map(|second| vec![*first, *second]));
    let endings = letters.iter().map(|letter| vec![*letter]).chain(pairs);
    let endings = endings.filter(|word| word.iter().any(|letter| cycle != [*letter])).take(ENDINGS);
    inside.take(2).chain(endings.map(|word| (cycle.to_vec(), word))).collect()
}

/// The best loop of at most `longest` letters that comes of varying the runs of `lasso`, if it gains more than `bar`.
/// Each length is doubled, and the best is then moved by ever smaller steps.
pub(super) fn with_better_runs(
    sides: &mut FloatSides<'_>,
    lasso: &Lasso,
    (bar, longest): (f64, usize),
    budget: &Budget,
) -> Result<Option<Lasso>, Stop> {
    let (word, left) = (lasso.word(0), sides.0[0].automaton);
    let used = left.used_symbols();
    let letters = Vec::from_iter(left.alphabet().symbols().filter(|symbol| used[symbol.index()]));
    let mut best = (bar, None);
    for (part, rest) in splits(&word.cycle, &letters) {
        let lasso = |times| {
            Lasso::of_word(&Pumped {
                cycle: [part.repeat(times), rest.clone()].concat(),
                ..word.clone()
            })
        };
        let (most, mut own) = (longest / part.len(), (bar, 0));
        let mut try_with = |times, own: &mut (f64, usize)| {
            let gain = sides.estimate(&lasso(times), own.0, budget)?.near;
            *own = if gain > own.0 { (gain, times) } else { *own };
            Ok(())
        };
        for times in (0..usize::BITS).map(|bits| 1 << bits).take_while(|times| *times <= most) {
            try_with(times, &mut own)?;
        }
        let mut step = own.1 / 2;
        while step > 0 {
            for times in [own.1 - step, own.1 + step] {
                try_with(times, &mut own)?;
            }
            step /= 2;
        }
        if own.0 > best.0 {
            best = (own.0, Some(lasso(own.1)));
        }
    }
    Ok(best.1)
}
