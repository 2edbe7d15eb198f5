//! The stretches of a word, or of a path down a tree, that may be loops. Every search that looks
//! for loops takes them from here.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

/// The stretches between two places with the same key, in the order of their ends. Each place is
/// paired with so many of the `nearest` before it.
pub(crate) fn returns<K: Hash + Eq>(
    keys: impl Iterator<Item = K>,
    nearest: usize,
) -> impl Iterator<Item = Range<usize>> {
    let mut seen = FxHashMap::<K, Vec<usize>>::default();
    keys.enumerate().flat_map(move |(end, key)| {
        let starts = seen.entry(key).or_default();
        let own = Vec::from_iter(starts.iter().rev().take(nearest).map(|start| *start..end));
        starts.push(end);
        own
    })
}

/// The longest stretch in which the `steps` come again after `period`, if they do so once in full.
pub(crate) fn repeat<T: PartialEq>(steps: &[T], period: usize) -> Option<Range<usize>> {
    let (mut start, mut longest) = (0, 0..0);
    for at in period..steps.len() {
        if steps[at] != steps[at - period] {
            start = at + 1 - period;
        } else if at + 1 - start >= longest.len() {
            longest = start..at + 1;
        }
    }
    (longest.len() >= 2 * period).then_some(longest)
}

/// The shortest stretch of which the `steps` are a whole number of rounds.
pub(super) fn root<T: PartialEq>(steps: &[T]) -> &[T] {
    let length = steps.len();
    let repeats = |period: &usize| {
        length.is_multiple_of(*period) && steps[*period..] == steps[..length - period]
    };
    &steps[..(1..length).find(repeats).unwrap_or(length)]
}
