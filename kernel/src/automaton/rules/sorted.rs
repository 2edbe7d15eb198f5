//! Rules in their normal form: by state, then by symbol and children, without repeats or zeros.

use std::cmp::Ordering;
use std::ops::Range;

use simatrix_base::{Limits, Lists, Rational, Stop};

use super::tables::Tables;
use super::{Packed, RuleList, Rules};
use crate::automaton::State;
use crate::semiring::Semiring;

/// The rules of an automaton, grouped by their states.
#[derive(Debug)]
pub(in crate::automaton) struct SortedRules {
    by_state: Lists<Packed>,
    tables: Tables,
}

impl SortedRules {
    /// Sorts the `rules`, adds up those that differ only in their weights, and drops the zeros. Their
    /// states must be below `state_count`.
    pub(in crate::automaton) fn new(
        semiring: Semiring,
        state_count: usize,
        rules: RuleList,
        limits: &dyn Limits,
    ) -> Result<Self, Stop> {
        let RuleList { packed, mut tables } = rules;
        let group_by_state = |rules: Vec<Packed>| {
            Lists::group_by_within(state_count, rules, |rule| rule.state.index(), limits)
        };
        let mut by_state = group_by_state(packed)?;

        // Most automata have neither repeats nor zeros, and need only this one pass.
        let mut needs_merging = tables.weights().iter().any(|weight| semiring.is_zero(weight));
        let is_strictly_sorted =
            |rules: &[Packed]| rules.is_sorted_by(|a, b| compare(a, b, &tables).is_lt());
        by_state.for_each_mut(limits, |rules| {
            if !is_strictly_sorted(rules) {
                rules.sort_unstable_by(|a, b| compare(a, b, &tables));
                needs_merging |= !is_strictly_sorted(rules);
            }
        })?;
        if needs_merging {
            by_state = group_by_state(merged(semiring, by_state.into_items(), &mut tables))?;
        }
        tables.close();
        Ok(Self { by_state, tables })
    }

    pub(in crate::automaton) fn state_count(&self) -> usize {
        self.by_state.len()
    }

    #[inline]
    pub(in crate::automaton) fn all(&self) -> Rules<'_> {
        Rules::new(self.by_state.items(), &self.tables)
    }

    /// Where the rules of `state` lie among [`Self::all`].
    #[inline]
    pub(in crate::automaton) fn range(&self, state: State) -> Range<usize> {
        self.by_state.range(state.index())
    }

    pub(in crate::automaton) fn has_a_negative_weight(&self) -> bool {
        // The table may also hold weights that no rule has any more.
        self.tables.weights().iter().any(Rational::is_negative)
            && self.all().iter().any(|rule| rule.weight.is_negative())
    }
}

/// The order of the rules of one state: by symbol, and then by children.
#[inline]
fn compare(first: &Packed, second: &Packed, tables: &Tables) -> Ordering {
    let by_children = || tables.children_of(first).cmp(tables.children_of(second));
    first.symbol.cmp(&second.symbol).then_with(by_children)
}

/// The `sorted` rules, with repeated ones added up and without zeros.
fn merged(semiring: Semiring, mut sorted: Vec<Packed>, tables: &mut Tables) -> Vec<Packed> {
    let mut kept = 0;
    let mut start = 0;
    while let Some(&first) = sorted.get(start) {
        let is_repeat =
            |rule: &&Packed| rule.state == first.state && compare(rule, &first, tables).is_eq();
        let mut rule = first;
        let mut end = start + 1;
        if sorted.get(end).as_ref().is_some_and(is_repeat) {
            let mut sum = tables.unpack(&first).weight.clone();
            for repeat in sorted[end..].iter().take_while(is_repeat) {
                sum = semiring.plus(&sum, tables.unpack(repeat).weight);
                end += 1;
            }
            rule.weight = tables.add_weight(&sum);
        }
        if !semiring.is_zero(tables.unpack(&rule).weight) {
            sorted[kept] = rule;
            kept += 1;
        }
        start = end;
    }
    sorted.truncate(kept);
    sorted.shrink_to_fit();
    sorted
}
