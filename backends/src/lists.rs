//! Many short lists in one array.

use crate::{Budget, Stop};

/// For each index, a list. An index past the end has the empty list.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

/// Where each of `count` lists starts, if the items have these keys.
fn starts(
    count: usize,
    keys: impl Iterator<Item = usize>,
    budget: &Budget,
) -> Result<Vec<usize>, Stop> {
    let mut starts = vec![0; count + 1];
    budget.each(keys, |key| starts[key + 1] += 1)?;
    for index in 0..count {
        starts[index + 1] += starts[index];
    }
    Ok(starts)
}

impl<T: Default> Lists<T> {
    /// Puts each item in the list that it comes with, keeping their order. Indices are below `count`.
    pub fn group(count: usize, items: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        Budget::without_limits(|budget| Self::group_within(count, items, budget))
    }

    /// [`Self::group`], unless the budget ends first.
    pub fn group_within(
        count: usize,
        items: impl Iterator<Item = (usize, T)> + Clone,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Self::place(starts(count, items.clone().map(|(key, _)| key), budget)?, items, budget)
    }

    /// Puts each item in the list that `key` gives it, keeping their order.
    pub fn group_by(count: usize, items: Vec<T>, key: impl Fn(&T) -> usize) -> Self {
        Budget::without_limits(|budget| Self::group_by_within(count, items, key, budget))
    }

    /// [`Self::group_by`], unless the budget ends first.
    pub fn group_by_within(
        count: usize,
        items: Vec<T>,
        key: impl Fn(&T) -> usize,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let starts = starts(count, items.iter().map(&key), budget)?;
        if items.is_sorted_by_key(&key) {
            return Ok(Self { starts, items });
        }
        Self::place(starts, items.into_iter().map(|item| (key(&item), item)), budget)
    }

    fn place(
        starts: Vec<usize>,
        items: impl Iterator<Item = (usize, T)>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut placed = budget.gather((0..starts[starts.len() - 1]).map(|_| T::default()))?;
        let mut next = starts.clone();
        budget.each(items, |(key, item)| {
            placed[next[key]] = item;
            next[key] += 1;
        })?;
        Ok(Self { starts, items: placed })
    }
}

impl<T> Lists<T> {
    /// Adds a list at the end.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    /// The number of lists.
    #[expect(clippy::len_without_is_empty, reason = "lists may be there and all be empty")]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a list lies in [`Self::items`].
    #[inline]
    pub fn range(&self, index: usize) -> std::ops::Range<usize> {
        if index < self.len() { self.starts[index]..self.starts[index + 1] } else { 0..0 }
    }

    /// One list.
    #[inline]
    pub fn get(&self, index: usize) -> &[T] {
        &self.items[self.range(index)]
    }

    /// All lists, one after another.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The same, to keep.
    pub fn into_items(self) -> Vec<T> {
        self.items
    }

    /// Lets `change` reorder or alter each list.
    pub fn for_each_mut(
        &mut self,
        budget: &Budget,
        mut change: impl FnMut(&mut [T]),
    ) -> Result<(), Stop> {
        self.starts.windows(2).try_for_each(|ends| {
            (ends[0]..ends[1]).try_for_each(|step| budget.look(step))?;
            change(&mut self.items[ends[0]..ends[1]]);
            Ok(())
        })
    }
}
