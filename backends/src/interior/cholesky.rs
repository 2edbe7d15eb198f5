//! An incomplete Cholesky factorisation. Variables are eliminated in order of least degree while that
//! is low. Then weak entries are dropped, and
//! elimination goes on. Of what is still left, only the diagonal is kept. Dropping can leave a matrix that
//! is not positive definite; it is then undone.

use std::collections::VecDeque;

use crate::{Budget, Stop};

/// In turn, entries are dropped that are below these shares of their two pivots' geometric mean.
const WEAK: [f64; 2] = [1e-4, 1e-2];
/// The entries that elimination may rewrite, for each entry of the matrix and unit of degree.
const FUEL: usize = 4;
/// An update is skipped if it would take a pivot below this share of its first value.
const LEAST_PIVOT: f64 = 1e-15;
/// Rounding may take a pivot so many times that far below 0.
const ROUNDING: f64 = 100.0;

/// The rewritten entries that count as one term, where a budget is looked at by size.
const ENTRIES_A_TERM: usize = 16;

/// Entries in order of column.
type Row = Vec<(usize, f64)>;

pub(super) struct Cholesky {
    /// Each eliminated variable, with the end of its multipliers.
    steps: Vec<(usize, usize)>,
    multipliers: Row,
    inverse_pivots: Vec<f64>,
    /// Whether no entry was dropped.
    pub is_complete: bool,
}

/// `row` less `by` times `other`, without the columns `skipped`.
fn subtract(row: &Row, by: f64, other: &Row, skipped: [usize; 2], result: &mut Row) {
    let mut own = row.iter().copied().filter(|entry| entry.0 != skipped[0]).peekable();
    result.clear();
    for (column, value) in other.iter().filter(|entry| entry.0 != skipped[1]) {
        result.extend(std::iter::from_fn(|| own.next_if(|entry| entry.0 < *column)));
        let before = own.next_if(|entry| entry.0 == *column).map_or(0.0, |entry| entry.1);
        result.push((*column, before - by * value));
    }
    result.extend(own);
}

fn symmetric_rows(
    count: usize,
    entries: &[(usize, usize, f64)],
    budget: &Budget,
) -> Result<Vec<Row>, Stop> {
    let mut rows = vec![Row::new(); count];
    for (step, (first, second, value)) in (1..).zip(entries) {
        if step % ENTRIES_A_TERM == 0 {
            budget.tick(step / ENTRIES_A_TERM)?;
        }
        rows[*first].push((*second, *value));
        rows[*second].push((*first, *value));
    }
    for (step, row) in (1..).zip(&mut rows) {
        budget.tick(step)?;
        row.sort_unstable_by_key(|entry| entry.0);
        row.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0.0 };
            later.0 == first.0
        });
    }
    Ok(rows)
}

struct Elimination {
    rows: Vec<Row>,
    pivots: Vec<f64>,
    floors: Vec<f64>,
    highest_degree: usize,
    /// Whether a pivot would have fallen below 0 by more than rounding explains.
    is_indefinite: bool,
    open: Vec<usize>,
    steps: Vec<(usize, usize)>,
    multipliers: Row,
}

impl Elimination {
    fn new(diagonal: Vec<f64>, rows: Vec<Row>, highest_degree: usize) -> Self {
        Self {
            rows,
            floors: diagonal.iter().map(|entry| LEAST_PIVOT * entry).collect(),
            open: (0..diagonal.len()).collect(),
            pivots: diagonal,
            highest_degree,
            is_indefinite: false,
            steps: Vec::new(),
            multipliers: Row::new(),
        }
    }

    /// Eliminates variables of low degree. A hub is rewritten for each neighbour, so `fuel` limits the work.
    fn eliminate(&mut self, mut fuel: usize, budget: &Budget) -> Result<(), Stop> {
        let (rows, pivots) = (&mut self.rows, &mut self.pivots);
        let mut by_degree = vec![VecDeque::new(); self.highest_degree + 1];
        for x in &self.open {
            by_degree.get_mut(rows[*x].len()).into_iter().for_each(|queue| queue.push_back(*x));
        }
        let (mut is_done, mut scratch) = (vec![false; rows.len()], Row::new());
        while let Some((degree, x)) = by_degree
            .iter_mut()
            .enumerate()
            .find_map(|(degree, queue)| Some((degree, queue.pop_front()?)))
        {
            if is_done[x] || rows[x].len() != degree {
                continue;
            }
            let cost: usize = rows[x].iter().map(|(next, _)| rows[*next].len() + degree).sum();
            let Some(rest) = fuel.checked_sub(cost) else { break };
            if degree > 0 {
                budget.tick_before(self.steps.len() + 1, cost / ENTRIES_A_TERM)?;
            }
            let row = std::mem::take(&mut rows[x]);
            (is_done[x], fuel) = (true, rest);
            for (next, value) in &row {
                let multiplier = value / pivots[x];
                let lower = pivots[*next] - multiplier * value;
                self.is_indefinite |= lower < -ROUNDING * self.floors[*next];
                pivots[*next] = if lower > self.floors[*next] { lower } else { pivots[*next] };
                subtract(&rows[*next], multiplier, &row, [x, *next], &mut scratch);
                rows[*next].clone_from(&scratch);
                by_degree
                    .get_mut(scratch.len())
                    .into_iter()
                    .for_each(|queue| queue.push_back(*next));
                self.multipliers.push((*next, multiplier));
            }
            if degree > 0 {
                self.steps.push((x, self.multipliers.len()));
            }
        }
        self.open.retain(|x| !is_done[*x]);
        Ok(())
    }

    fn drop_entries_below(&mut self, share: f64) {
        let roots: Vec<_> = self.pivots.iter().map(|pivot| pivot.sqrt()).collect();
        for x in &self.open {
            self.rows[*x]
                .retain(|(other, value)| value.abs() > share * (roots[*x] * roots[*other]));
        }
    }
}

impl Cholesky {
    /// That of the symmetric matrix with this `diagonal`, and the sums of the `others` on each side.
    pub(super) fn of(
        diagonal: Vec<f64>,
        others: &[(usize, usize, f64)],
        highest_degree: usize,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let fuel = FUEL * highest_degree * (others.len() + diagonal.len());
        let rows = symmetric_rows(diagonal.len(), others, budget)?;
        let mut elimination = Elimination::new(diagonal, rows, highest_degree);
        elimination.eliminate(fuel, budget)?;
        let is_complete = elimination.open.is_empty();
        for share in WEAK.into_iter().filter(|_| !is_complete) {
            let before = (elimination.steps.len(), elimination.pivots.clone());
            elimination.drop_entries_below(share);
            elimination.eliminate(fuel, budget)?;
            if elimination.is_indefinite {
                elimination.steps.truncate(before.0);
                elimination.pivots = before.1;
                break;
            }
        }
        let Elimination { steps, multipliers, pivots, .. } = elimination;
        Ok(Self {
            steps,
            multipliers,
            inverse_pivots: pivots.into_iter().map(f64::recip).collect(),
            is_complete,
        })
    }

    pub(super) fn solve(&self, sides: &[f64]) -> Vec<f64> {
        let (mut values, mut start) = (sides.to_vec(), 0);
        for (x, end) in &self.steps {
            let own = values[*x];
            self.multipliers[start..*end].iter().for_each(|(next, by)| values[*next] -= by * own);
            start = *end;
        }
        values.iter_mut().zip(&self.inverse_pivots).for_each(|(value, inverse)| *value *= inverse);
        for (at, (x, end)) in self.steps.iter().enumerate().rev() {
            let start = at.checked_sub(1).map_or(0, |before| self.steps[before].1);
            let later = self.multipliers[start..*end].iter().map(|(next, by)| by * values[*next]);
            values[*x] -= later.sum::<f64>();
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn elimination_stops_with_its_budget() {
        let count = 60;
        let pairs = (0..count).flat_map(|x| (0..x).map(move |y| (x, y, 1.0)));
        let (others, budget) = (Vec::from_iter(pairs), Budget::new(Duration::MAX, usize::MAX));
        let factors = |budget| Cholesky::of(vec![100.0; count], &others, count, budget);
        assert!(factors(&budget).unwrap().is_complete);
        assert_eq!(factors(&budget.counting(0)).err(), Some(Stop::Time));

        // That stopped while the rows were built, so here they are built beforehand.
        let rows = symmetric_rows(count, &others, &budget).unwrap();
        let mut elimination = Elimination::new(vec![100.0; count], rows, count);
        assert_eq!(elimination.eliminate(usize::MAX, &budget.counting(0)), Err(Stop::Time));
    }
}
