//! An order in which to eliminate the unknowns of a sparse system, so that few entries appear.

use std::collections::BTreeSet;

pub(crate) struct LowFill {
    pub order: Vec<usize>,
    /// For each unknown, its place in the order.
    pub place: Vec<usize>,
    /// The multiplications that the elimination takes, at most.
    pub work: usize,
}

impl LowFill {
    /// The approximate minimum degree order, given the unknowns in each `row`.
    pub(crate) fn of<I: Iterator<Item = usize>>(
        count: usize,
        row: impl Fn(usize) -> I,
    ) -> Option<Self> {
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for at in 0..count {
            // The crate asserts that no entry stands twice, and that there are no fewer than rows.
            entries.extend(BTreeSet::from_iter(row(at).chain([at])));
            starts.push(entries.len());
        }
        let (order, place, info) =
            amd::order(count, &starts, &entries, &amd::Control::default()).ok()?;
        Some(Self { order, place, work: info.n_mult_subs_lu })
    }
}
