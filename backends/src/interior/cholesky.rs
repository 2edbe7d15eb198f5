//! An incomplete Cholesky factorisation L·D·Lᵀ of a sparse symmetric matrix.
//!
//! The *degree* of a variable is the number of entries off the diagonal in its row. Variables are
//! eliminated in order of least degree while that is low, which keeps the fill small. Then weak
//! entries are dropped, and elimination goes on. Of what is still left, only the diagonal is kept.
//!
//! Every pivot stays positive, so the result is positive definite, as a preconditioner has to be.
//! Dropping entries can leave a matrix that is not; the elimination that follows is then undone.

use std::collections::VecDeque;

use crate::{Budget, Stop};

/// In turn, entries are dropped that are below these shares of their two pivots' geometric mean.
const WEAK_SHARES: [f64; 2] = [1e-4, 1e-2];
/// The entries that elimination may rewrite, for each entry of the matrix and unit of degree.
const REWRITES_PER_ENTRY: usize = 4;
/// An update is skipped if it would take a pivot below this share of its first value, where floats
/// have no correct digit left.
const LEAST_PIVOT_SHARE: f64 = 1e-15;
/// Rounding may take a pivot below 0, by so many times the least value that is allowed for it.
const ROUNDING_MARGIN: f64 = 100.0;
/// So many rewritten entries cost about as much as a term of the system, by which a budget counts.
const ENTRIES_PER_TERM: usize = 16;

/// So many new entries cost little, however few there were before.
const FREE_FILL: usize = 50_000;

/// How far an elimination goes.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// Variables are eliminated up to this degree.
    pub highest_degree: usize,
    /// Whether elimination goes on once the rows that are left have [`FREE_FILL`] more entries than all
    /// had at the start. Those of a random graph only grow from then on, and further steps gain little.
    pub may_grow: bool,
}

/// A summand of an entry off the diagonal, and of its mirror image.
pub(super) struct OffDiagonal {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

#[derive(Clone, Copy)]
struct Entry {
    column: usize,
    value: f64,
}

/// The entries of a row that are off the diagonal, in order of column.
type Row = Vec<Entry>;

/// An entry of L: the row of `neighbour` has lost `value` times that of the `eliminated` variable.
struct Multiplier {
    eliminated: u32,
    neighbour: u32,
    value: f64,
}

pub(super) struct Cholesky {
    /// In the order of elimination. One flat list makes a substitution a single loop, whereas a
    /// processor cannot predict where each of many short columns ends.
    multipliers: Vec<Multiplier>,
    inverse_pivots: Vec<f64>,
    /// Whether no entry was dropped.
    pub is_complete: bool,
}

/// The rows of the symmetric matrix with these `summands`.
fn symmetric_rows(
    count: usize,
    summands: &[OffDiagonal],
    budget: &Budget,
) -> Result<Vec<Row>, Stop> {
    let mut lengths = vec![0; count];
    for summand in summands {
        lengths[summand.row] += 1;
        lengths[summand.column] += 1;
    }
    let mut rows: Vec<_> = lengths.into_iter().map(Row::with_capacity).collect();
    for (step, &OffDiagonal { row, column, value }) in (1..).zip(summands) {
        if step % ENTRIES_PER_TERM == 0 {
            budget.tick(step / ENTRIES_PER_TERM)?;
        }
        rows[row].push(Entry { column, value });
        rows[column].push(Entry { column: row, value });
    }
    for (step, row) in (1..).zip(&mut rows) {
        budget.tick(step)?;
        sort_and_add_up(row);
    }
    Ok(rows)
}

fn sort_and_add_up(row: &mut Row) {
    row.sort_unstable_by_key(|entry| entry.column);
    row.dedup_by(|later, kept| {
        let is_repeated = later.column == kept.column;
        if is_repeated {
            kept.value += later.value;
        }
        is_repeated
    });
}

/// The entries of `row` that are not in the column `skipped`.
fn without_column(row: &[Entry], skipped: usize) -> impl Iterator<Item = Entry> {
    row.iter().copied().filter(move |entry| entry.column != skipped)
}

/// Sets `result` to `row` less `multiplier` times `subtracted`. All are in order of column.
fn subtract_multiple(
    row: impl Iterator<Item = Entry>,
    multiplier: f64,
    subtracted: impl Iterator<Item = Entry>,
    result: &mut Row,
) {
    let mut row = row.peekable();
    result.clear();
    for Entry { column, value } in subtracted {
        while let Some(unchanged) = row.next_if(|entry| entry.column < column) {
            result.push(unchanged);
        }
        let before = row.next_if(|entry| entry.column == column).map_or(0.0, |entry| entry.value);
        result.push(Entry { column, value: before - multiplier * value });
    }
    result.extend(row);
}

/// The variables of low degree, by that degree. A variable is added again when its degree changes.
struct DegreeQueue {
    by_degree: Vec<VecDeque<usize>>,
}

impl DegreeQueue {
    fn new(highest_degree: usize) -> Self {
        Self { by_degree: vec![VecDeque::new(); highest_degree + 1] }
    }

    /// Adds `variable`, unless its `degree` is too high.
    fn push(&mut self, variable: usize, degree: usize) {
        if let Some(queue) = self.by_degree.get_mut(degree) {
            queue.push_back(variable);
        }
    }

    /// The first variable of least degree, and the degree with which it was added.
    fn pop(&mut self) -> Option<(usize, usize)> {
        let mut queues = self.by_degree.iter_mut().enumerate();
        queues.find_map(|(degree, queue)| Some((queue.pop_front()?, degree)))
    }
}

/// A factorisation that is under way.
struct Elimination {
    rows: Vec<Row>,
    /// The diagonal.
    pivots: Vec<f64>,
    least_pivots: Vec<f64>,
    highest_degree: usize,
    /// Whether a pivot would have fallen below 0 by more than rounding explains.
    is_indefinite: bool,
    /// The number of entries in all rows.
    entries: usize,
    most_entries: usize,
    /// The variables that have not been eliminated.
    remaining: Vec<usize>,
    multipliers: Vec<Multiplier>,
    /// Room for a row that is being rewritten.
    scratch: Row,
}

impl Elimination {
    fn new(diagonal: Vec<f64>, rows: Vec<Row>, reach: Reach) -> Self {
        let entries: usize = rows.iter().map(Vec::len).sum();
        Self {
            entries,
            most_entries: if reach.may_grow { usize::MAX } else { entries + FREE_FILL },
            rows,
            least_pivots: diagonal.iter().map(|entry| LEAST_PIVOT_SHARE * entry).collect(),
            remaining: (0..diagonal.len()).collect(),
            pivots: diagonal,
            highest_degree: reach.highest_degree,
            is_indefinite: false,
            multipliers: Vec::new(),
            scratch: Row::new(),
        }
    }

    /// Eliminates variables of low degree. The long row of a hub is rewritten for each of its
    /// neighbours, so the degree alone does not limit the work, and `rewrites_left` does.
    fn eliminate_low_degrees(
        &mut self,
        mut rewrites_left: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut queue = DegreeQueue::new(self.highest_degree);
        for &variable in &self.remaining {
            queue.push(variable, self.rows[variable].len());
        }
        let mut is_eliminated = vec![false; self.rows.len()];
        let mut steps = 0;
        while let Some((variable, degree)) = queue.pop() {
            if is_eliminated[variable] || self.rows[variable].len() != degree {
                continue;
            }
            let rewrites = self.rewrites_to_eliminate(variable);
            if rewrites > rewrites_left || self.entries > self.most_entries {
                break;
            }
            rewrites_left -= rewrites;
            is_eliminated[variable] = true;
            if degree > 0 {
                steps += 1;
                budget.tick_before(steps, rewrites / ENTRIES_PER_TERM)?;
                self.eliminate(variable, &mut queue);
            }
        }
        self.remaining.retain(|variable| !is_eliminated[*variable]);
        Ok(())
    }

    fn rewrites_to_eliminate(&self, variable: usize) -> usize {
        let row = &self.rows[variable];
        row.iter().map(|entry| self.rows[entry.column].len() + row.len()).sum()
    }

    /// Takes `variable` out of the rows of its neighbours, and queues those with their new degrees.
    fn eliminate(&mut self, variable: usize, queue: &mut DegreeQueue) {
        let pivot_row = std::mem::take(&mut self.rows[variable]);
        for &Entry { column: neighbour, value } in &pivot_row {
            let multiplier = value / self.pivots[variable];
            self.lower_pivot(neighbour, multiplier * value);
            subtract_multiple(
                without_column(&self.rows[neighbour], variable),
                multiplier,
                without_column(&pivot_row, neighbour),
                &mut self.scratch,
            );
            self.entries = self.entries - self.rows[neighbour].len() + self.scratch.len();
            self.rows[neighbour].clone_from(&self.scratch);
            queue.push(neighbour, self.scratch.len());
            self.multipliers.push(Multiplier {
                eliminated: variable as u32,
                neighbour: neighbour as u32,
                value: multiplier,
            });
        }
        self.entries -= pivot_row.len();
    }

    /// Takes `amount` from the pivot of `variable`, unless too little would be left.
    fn lower_pivot(&mut self, variable: usize, amount: f64) {
        let lowered = self.pivots[variable] - amount;
        let least = self.least_pivots[variable];
        if lowered < -ROUNDING_MARGIN * least {
            self.is_indefinite = true;
        }
        if lowered > least {
            self.pivots[variable] = lowered;
        }
    }

    fn drop_entries_below(&mut self, share: f64) {
        let roots: Vec<_> = self.pivots.iter().map(|pivot| pivot.sqrt()).collect();
        for &variable in &self.remaining {
            self.rows[variable].retain(|entry| {
                entry.value.abs() > share * (roots[variable] * roots[entry.column])
            });
        }
        self.entries = self.remaining.iter().map(|variable| self.rows[*variable].len()).sum();
    }

    /// Drops ever stronger entries and eliminates further, while the matrix stays positive definite.
    fn continue_without_weak_entries(
        &mut self,
        most_rewrites: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        for share in WEAK_SHARES {
            let multipliers_before = self.multipliers.len();
            let pivots_before = self.pivots.clone();
            self.drop_entries_below(share);
            self.eliminate_low_degrees(most_rewrites, budget)?;
            if self.is_indefinite {
                self.multipliers.truncate(multipliers_before);
                self.pivots = pivots_before;
                break;
            }
        }
        Ok(())
    }
}

impl Cholesky {
    /// Factorises the symmetric matrix with this `diagonal` and these summands off it.
    pub(super) fn of(
        diagonal: Vec<f64>,
        off_diagonal: &[OffDiagonal],
        reach: Reach,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let entries = off_diagonal.len() + diagonal.len();
        let most_rewrites = REWRITES_PER_ENTRY * reach.highest_degree * entries;
        let rows = symmetric_rows(diagonal.len(), off_diagonal, budget)?;
        let mut elimination = Elimination::new(diagonal, rows, reach);
        elimination.eliminate_low_degrees(most_rewrites, budget)?;
        let is_complete = elimination.remaining.is_empty();
        if !is_complete {
            elimination.continue_without_weak_entries(most_rewrites, budget)?;
        }
        Ok(Self {
            multipliers: elimination.multipliers,
            inverse_pivots: elimination.pivots.into_iter().map(f64::recip).collect(),
            is_complete,
        })
    }

    /// The x with L·D·Lᵀ·x = `right_side`, by forward and backward substitution.
    pub(super) fn solve(&self, right_side: &[f64]) -> Vec<f64> {
        let mut values = right_side.to_vec();
        for &Multiplier { eliminated, neighbour, value } in &self.multipliers {
            values[neighbour as usize] -= value * values[eliminated as usize];
        }
        for (value, inverse_pivot) in values.iter_mut().zip(&self.inverse_pivots) {
            *value *= inverse_pivot;
        }
        for &Multiplier { eliminated, neighbour, value } in self.multipliers.iter().rev() {
            values[eliminated as usize] -= value * values[neighbour as usize];
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ones_off_the_diagonal(count: usize) -> Vec<OffDiagonal> {
        let in_row = |row| (0..row).map(move |column| OffDiagonal { row, column, value: 1.0 });
        (0..count).flat_map(in_row).collect()
    }

    fn up_to_degree(highest_degree: usize) -> Reach {
        Reach { highest_degree, may_grow: true }
    }

    #[test]
    fn elimination_ends_when_the_rows_have_grown_too_much() {
        // Each variable has ten neighbours that are far apart, so each elimination adds entries.
        let count = 20_000;
        let links_of =
            |row: usize| {
                [3, 7, 11, 13, 17]
                    .map(|factor| (factor * row + 1) % count)
                    .map(|column| OffDiagonal { row, column, value: 1.0 })
            };
        let links = (0..count).flat_map(links_of).filter(|link| link.row != link.column);
        let links: Vec<_> = links.collect();
        let multipliers = |may_grow| {
            let reach = Reach { highest_degree: 16, may_grow };
            let factors = Cholesky::of(vec![20.0; count], &links, reach, Budget::unlimited());
            factors.unwrap().multipliers.len()
        };
        assert!(multipliers(false) < multipliers(true) / 2);
    }

    #[test]
    fn a_complete_factorisation_solves_its_equations() {
        let ones = ones_off_the_diagonal(3);
        let factors = Cholesky::of(vec![2.0; 3], &ones, up_to_degree(2), Budget::unlimited());
        let solution = factors.unwrap().solve(&[7.0, 8.0, 9.0]);
        for (found, expected) in solution.iter().zip([1.0, 2.0, 3.0]) {
            assert!((found - expected).abs() < 1e-12, "{solution:?}");
        }
    }

    #[test]
    fn elimination_stops_with_its_budget() {
        let count = 60;
        let ones = ones_off_the_diagonal(count);
        let unlimited = Budget::unlimited();
        let spent = unlimited.counting(0);
        let factors = |budget| Cholesky::of(vec![100.0; count], &ones, up_to_degree(count), budget);
        assert!(factors(unlimited).unwrap().is_complete);
        assert_eq!(factors(&spent).err(), Some(Stop::Time));

        // That stopped while the rows were built, so here they are built beforehand.
        let rows = symmetric_rows(count, &ones, unlimited).unwrap();
        let mut elimination = Elimination::new(vec![100.0; count], rows, up_to_degree(count));
        assert_eq!(elimination.eliminate_low_degrees(usize::MAX, &spent), Err(Stop::Time));
    }
}
