//! The heaviest words in the set of a grid automaton, to show to the user.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use simatrix_kernel::Grid;

use super::losses::ln;
use crate::automaton::Symbol;

/// The search gives up after so many prefixes. A set of long words is often beyond that, since its
/// words are far less likely than those outside it.
const MOST_PREFIXES: usize = 200_000;

/// All that matters of a prefix for what may follow it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: usize,
    cell: u32,
    /// It stays 0 where words may have any length.
    letters: u32,
}

/// A prefix, or a whole word of the set.
struct Prefix {
    /// The index of the prefix before it, and the symbol between them.
    last_step: Option<(usize, Symbol)>,
    /// A whole word has none.
    place: Option<Place>,
}

/// A prefix in the queue.
struct Queued {
    log_weight: f64,
    index: usize,
}

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        self.log_weight.total_cmp(&other.log_weight).then(other.index.cmp(&self.index))
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued {}

/// Up to `count` words that the `grid` accepts from the cell `start`, by a search that extends the
/// heaviest prefix first.
pub(crate) fn heaviest_members(grid: &Grid, start: u32, count: usize) -> Vec<Vec<Symbol>> {
    let length = grid.horizon.length();
    let first_place = Place { state: 0, cell: start, letters: 0 };
    let mut prefixes = vec![Prefix { last_step: None, place: Some(first_place) }];
    let mut queue = BinaryHeap::from([Queued { log_weight: 0.0, index: 0 }]);
    let mut visits: FxHashMap<Place, usize> = FxHashMap::default();
    let mut words = Vec::new();
    while words.len() < count
        && prefixes.len() < MOST_PREFIXES
        && let Some(Queued { log_weight, index }) = queue.pop()
    {
        let Some(place) = prefixes[index].place else {
            words.push(spelled(&prefixes, index));
            continue;
        };
        // Heavier prefixes have the same endings, so this one is in none of the heaviest words.
        let visits = visits.entry(place).or_default();
        if *visits == count {
            continue;
        }
        *visits += 1;

        let may_end = length.is_none_or(|length| place.letters == length);
        let may_go_on = length.is_none_or(|length| place.letters < length);
        for (step, movement) in grid.steps_of(place.state) {
            let cell = grid.shifted(place.cell, movement.shift.into());
            let letters = place.letters + u32::from(length.is_some());
            let next = step.target.map(|target| Place { state: target.index(), cell, letters });
            let is_allowed = if next.is_some() { may_go_on } else { may_end && cell == 0 };
            if is_allowed {
                let log_weight = log_weight + ln(step.left.above);
                queue.push(Queued { log_weight, index: prefixes.len() });
                prefixes.push(Prefix { last_step: Some((index, step.symbol)), place: next });
            }
        }
    }
    words
}

fn spelled(prefixes: &[Prefix], mut index: usize) -> Vec<Symbol> {
    let mut word = Vec::new();
    while let Some((before, symbol)) = prefixes[index].last_step {
        if symbol != Symbol::END {
            word.push(symbol);
        }
        index = before;
    }
    word.reverse();
    word
}
