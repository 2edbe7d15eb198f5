//! Challenger's winning strategy, and its check, which shares nothing with the search.
//!
//! A strategy comes in rounds, each with a row and a bound for every variable. Suppose every
//! solution X is below the old bounds. Under the new rows let no variable's old bound be below what
//! its row gives, and let the terms that give exactly the old bound form no cycle. Then the terms
//! that meet the rows under X form no cycle either, since around one the distance from X to the old
//! bounds would have to grow. By induction along those terms, X is below any new bounds that are
//! no less than what their rows give. In the first round there are no old bounds, and all terms must
//! be free of cycles. At the end some row's constant is out of reach of the bounds.

use simatrix_formats::{Algebra, Column, Rational, System};

use crate::{Budget, Stop};

/// A row, and the small term in it that has the variable.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Choice {
    pub row: u32,
    pub term: u32,
}

/// The variables whose choice or bound changes. The first round lists them all.
pub(super) type Round = Vec<(Column, Choice, Option<Rational>)>;

#[derive(Debug, Clone)]
pub(super) struct Strategy {
    pub rounds: Vec<Round>,
    /// The row that no solution can meet.
    pub lost: usize,
}

/// Nodes that nothing leads to are taken away, until those are left that are on or behind a cycle.
fn has_cycle(successors: &[Vec<usize>]) -> bool {
    let mut inward = vec![0; successors.len()];
    successors.iter().flatten().for_each(|node| inward[*node] += 1);
    let mut free = Vec::from_iter((0..inward.len()).filter(|node| inward[*node] == 0));
    while let Some(node) = free.pop() {
        for next in &successors[node] {
            inward[*next] -= 1;
            free.extend((inward[*next] == 0).then_some(*next));
        }
    }
    inward.iter().any(|count| *count > 0)
}

/// Whether solutions that are below `old` are below `new`.
fn is_sound(
    system: &System,
    choices: &[Choice],
    old: Option<&[Option<Rational>]>,
    new: &[Option<Rational>],
    budget: &Budget,
) -> Result<bool, Stop> {
    // The nodes are the variables and then the rows.
    let mut tight = vec![Vec::new(); choices.len() + system.rows().len()];
    let mut levels = vec![None; system.rows().len()];
    for (x, choice) in
        choices.iter().enumerate().filter(|(x, _)| old.is_none_or(|old| old[*x].is_some()))
    {
        budget.tick(x)?;
        let (index, row) = (choice.row as usize, system.row(choice.row as usize));
        let (before, after) = levels[index].get_or_insert_with(|| {
            let before = old.and_then(|old| row.large.value(Algebra::Max, old));
            let best = row.large.terms().filter(|term| {
                old.is_none_or(|old| before.is_some() && term.value(Algebra::Max, old) == before)
            });
            tight[choices.len() + index] =
                best.flat_map(|term| term.variables).map(|variable| variable.index()).collect();
            (before, row.large.value(Algebra::Max, new))
        });
        let small = row.small.term(choice.term as usize);
        let held = old.and_then(|old| small.value(Algebra::Max, old));
        if small.variables != [Column(x as u32)]
            || held < *before
            || small.value(Algebra::Max, new) < *after
        {
            return Ok(false);
        } else if held == *before {
            tight[x].push(choices.len() + index);
        }
    }
    Ok(!has_cycle(&tight))
}

impl Strategy {
    /// Whether it shows that `system` has no solution.
    pub(super) fn wins(&self, system: &System, budget: &Budget) -> Result<bool, Stop> {
        let (mut choices, mut bounds) = (vec![Choice::default(); system.columns()], None::<Vec<_>>);
        for round in &self.rounds {
            let mut next = bounds.clone().unwrap_or_else(|| vec![None; choices.len()]);
            for (x, choice, bound) in round {
                (choices[x.index()], next[x.index()]) = (*choice, bound.clone());
            }
            if !is_sound(system, &choices, bounds.as_deref(), &next, budget)? {
                return Ok(false);
            }
            bounds = Some(next);
        }
        let lost = system.row(self.lost);
        Ok(lost.small.degree() == 0
            && bounds.is_some_and(|bounds| {
                lost.small.value(Algebra::Max, &[]) > lost.large.value(Algebra::Max, &bounds)
            }))
    }

    /// The row that Challenger picks for each variable in the end.
    pub(super) fn rows(&self, columns: usize) -> Vec<usize> {
        let mut rows = vec![0; columns];
        self.rounds
            .iter()
            .flatten()
            .for_each(|(x, choice, _)| rows[x.index()] = choice.row as usize);
        rows
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// x ≤ 5, x ≤ x + `gain`, and 0 ≤ x, with a strategy that claims x = −∞ by the second row.
    fn looping_strategy_wins(gain: i64, first_bound: i64) -> bool {
        let mut system = System::new(Algebra::Max, 1, [0, 5, gain].map(Rational::from).to_vec());
        let x = [Column(0)];
        for (weight, variables) in [(0, &x[..]), (1, &[]), (0, &x), (2, &x), (0, &[]), (0, &x)] {
            system.push_term(weight, variables);
            system.end_side();
        }
        let round = |row, bound| vec![(x[0], Choice { row, term: 0 }, bound)];
        let strategy =
            Strategy { rounds: vec![round(0, Some(first_bound.into())), round(1, None)], lost: 2 };
        strategy.wins(&system, &Budget::new(Duration::MAX, usize::MAX)).unwrap()
    }

    #[test]
    fn only_a_cycle_that_loses_wins() {
        assert!(looping_strategy_wins(-1, 5));
        assert!(!looping_strategy_wins(0, 5));
        assert!(!looping_strategy_wins(1, 5));
    }

    #[test]
    fn a_bound_below_what_its_row_gives_is_refused() {
        assert!(!looping_strategy_wins(-1, 4));
    }
}
