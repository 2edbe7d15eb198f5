//! Sorted lists, and tuples from several.

/// The items with `wanted` as their key, in a list that is sorted by it.
#[inline]
pub(crate) fn run_of<T, K: Ord>(
    sorted: &[T],
    wanted: &K,
    key: impl Fn(&T) -> K,
) -> std::ops::Range<usize> {
    let start = sorted.partition_point(|item| key(item) < *wanted);
    // Most runs are short, so look near the start before searching the whole rest.
    let rest = &sorted[start..];
    let near = rest.iter().take(4).take_while(|item| key(item) == *wanted).count();
    start..start + if near < 4 { near } else { rest.partition_point(|item| key(item) == *wanted) }
}

/// Steps `picks` to the next tuple, where position i counts up to `size(i)`. False after the last.
#[inline]
pub(crate) fn next_tuple(picks: &mut [usize], size: impl Fn(usize) -> usize) -> bool {
    for (position, pick) in picks.iter_mut().enumerate().rev() {
        *pick += 1;
        if *pick < size(position) {
            return true;
        }
        *pick = 0;
    }
    false
}
