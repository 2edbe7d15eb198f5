//! Multiplies one link out.
//!
//! Let R be the automaton whose states are the rows of X, and C the other one. Every condition
//! compares a *column side* (α_C, or a row of X·M_C) with a *row side* (α_R·X, or a row of
//! M_R·X^⊗n). A forward link needs column side ≤ row side, and a backward link the opposite.
//!
//! The column side is no larger than C, and is built. The row side can be huge, and is gathered
//! only at the column side's entries. Elsewhere it is free in a forward at-most link; in the other
//! links it must be zero, and unless signs can cancel, its first term there refutes the link.
//!
//! With exits Z, the column side is Z·M_C, and has X − Z added for the silent symbol.

use simatrix_backends::Budget;
use std::borrow::Cow;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use simatrix_formats::Rational;
use smallvec::{SmallVec, smallvec};

use super::rejection::Flaw;
use super::weak::check_weak;
use super::{Direction, Link, Matrix, Relation, Silence};
use crate::automaton::{Automaton, Children, MAX_BITS, State, Symbol, entry, next_tuple, run_of};
use crate::parallel;
use crate::semiring::{Semiring, Sum};

/// The most bytes that one row may take in long numbers, and in terms that wait to be cancelled.
const MAX_LOAD: usize = 64 << 20;
const BYTES_A_CANCELLING_TERM: usize = 128;
/// The rows between two looks at whether to stop. A row with as many entries gets a look of its own.
const BETWEEN_LOOKS: usize = 16;

/// The bytes that a row has taken beyond what the size of its automata accounts for.
#[derive(Default)]
struct Load(usize);

impl Load {
    fn add(&mut self, bytes: usize) -> Result<(), Flaw> {
        self.0 = self.0.saturating_add(bytes);
        if self.0 > MAX_LOAD { Err(Flaw::TooLarge) } else { Ok(()) }
    }

    fn add_copies(&mut self, number: &Rational, copies: usize) -> Result<(), Flaw> {
        self.add(copies.saturating_mul(number.heap_bytes()))
    }
}

/// An entry of a row: a symbol and its children.
type Key<'a> = (Symbol, &'a [State]);

struct Check<'a> {
    semiring: Semiring,
    link: &'a Link,
    rows: &'a Automaton,
    columns: &'a Automaton,
    signed: bool,
    /// The matrix Z of a weak link, and the silent symbol.
    exits: Option<(&'a Matrix, Symbol)>,
}

/// Checks that `link` is a simulation from `source` to `target`, unless the budget ends first.
pub(super) fn check_link(
    source: &Automaton,
    target: &Automaton,
    link: &Link,
    budget: &Budget,
) -> Result<(), Flaw> {
    let semiring = source.semiring();
    if semiring != target.semiring()
        || !std::sync::Arc::ptr_eq(source.alphabet(), target.alphabet())
    {
        return Err(Flaw::Unlike);
    }
    let signed = source.is_signed()
        || target.is_signed()
        || link.matrix.entries().any(|entry| semiring.is_signed(entry.2));
    if signed && link.relation == Relation::AtMost {
        return Err(Flaw::Signed);
    }
    let exits = match (&link.silence, source.alphabet().silent()) {
        (Silence::Letter, _) => None,
        _ if signed => return Err(Flaw::SignedWeak),
        (Silence::Weak, Some(silent)) if semiring.is_idempotent() => {
            return check_weak((source, target), (link, silent), budget);
        }
        (Silence::Exits(exits), Some(silent)) if semiring.is_linear() => {
            source.check_silent_sums(budget)?;
            target.check_silent_sums(budget)?;
            Some((exits, silent))
        }
        (Silence::Weak | Silence::Exits(_), _) => return Err(Flaw::NoSuchLink),
    };
    let (rows, columns) = link.direction.rows_and_columns(source, target);
    let check = Check { semiring, link, rows, columns, signed, exits };
    check.initial()?;
    let height = rows.state_count().max(link.matrix.height());
    let half = |parity: usize| {
        let mut own = (0..height).skip(parity).step_by(2).enumerate();
        own.try_for_each(|(count, row)| {
            let is_wide = check.before_rules(State::at(row)).len() >= BETWEEN_LOOKS;
            if (is_wide || count.is_multiple_of(BETWEEN_LOOKS)) && budget.check().is_err() {
                Err(Flaw::Stopped)
            } else {
                check.row(State::at(row))
            }
        })
    };
    let (even, odd) = parallel::both(rows.rules().len(), || half(0), || half(1));
    even.and(odd)
}

impl<'a> Check<'a> {
    fn initial(&self) -> Result<(), Flaw> {
        let unary = |(state, weight): &'a (State, Rational)| {
            ((Symbol::END, std::slice::from_ref(state)), weight)
        };
        let column_side: Vec<_> = self
            .columns
            .initial()
            .iter()
            .map(unary)
            .map(|(key, weight)| (key, weight.clone()))
            .collect();
        self.compare(None, &column_side, self.rows.initial().iter().map(unary))
    }

    /// What the rules of the columns are multiplied by.
    fn before_rules(&self, row: State) -> &'a [(State, Rational)] {
        self.exits.map_or(&self.link.matrix, |exits| exits.0).row(row)
    }

    fn row(&self, row: State) -> Result<(), Flaw> {
        let (mut load, before) = (Load::default(), self.before_rules(row));
        before
            .iter()
            .try_for_each(|(column, x)| load.add_copies(x, self.columns.rules_of(*column).len()))?;
        let mut column_side = self.columns.moves(before);
        if let Some((_, silent)) = self.exits {
            let step = |column| (silent, std::slice::from_ref(column));
            column_side.extend(
                self.link.matrix.row(row).iter().map(|(column, x)| (step(column), x.clone())),
            );
            column_side.extend(before.iter().map(|(column, z)| (step(column), -z)));
            column_side = self.semiring.total(column_side);
        }
        let rules = self
            .rows
            .rules_of(row)
            .iter()
            .map(|rule| ((rule.symbol, &rule.children[..]), &rule.weight));
        self.compare(Some(row), &column_side, rules)
    }

    /// Compares `column_side` with the sum of `rules`, each multiplied by a power of X.
    fn compare(
        &self,
        row: Option<State>,
        column_side: &[(Key<'_>, Rational)],
        rules: impl Iterator<Item = (Key<'a>, &'a Rational)>,
    ) -> Result<(), Flaw> {
        let matrix = &self.link.matrix;
        let free_elsewhere =
            (self.link.direction, self.link.relation) == (Direction::Forward, Relation::AtMost);
        let mut row_side: SmallVec<[Sum; 8]> = smallvec![Sum::Zero; column_side.len()];
        let (mut cancelling, mut load) = (FxHashMap::default(), Load::default());
        for ((symbol, children), weight) in rules {
            let run = run_of(column_side, &symbol, |((symbol, _), _)| *symbol);
            let tuples = children
                .iter()
                .fold(1_usize, |count, child| count.saturating_mul(matrix.row(*child).len()));
            if free_elsewhere && tuples > run.len() {
                for at in run {
                    self.add_term(
                        &mut row_side[at],
                        (weight, children),
                        column_side[at].0.1,
                        &mut load,
                    )?;
                }
                continue;
            }
            for_each_tuple(matrix, children, |tuple| {
                let found = column_side[run.clone()]
                    .binary_search_by(|((_, columns), _)| (*columns).cmp(tuple));
                let rule = (weight, children);
                match found {
                    Ok(at) => self.add_term(&mut row_side[run.start + at], rule, tuple, &mut load),
                    Err(_) if free_elsewhere => Ok(()),
                    Err(_) if !self.signed => {
                        let mut alone = Sum::Zero;
                        self.add_term(&mut alone, rule, tuple, &mut load)?;
                        self.expect(row, (symbol, tuple), None, alone.value().as_ref())
                    }
                    Err(_) => {
                        let sum = cancelling.entry((symbol, Children::from_slice(tuple)));
                        if let Entry::Vacant(_) = sum {
                            load.add(BYTES_A_CANCELLING_TERM.saturating_add(size_of_val(tuple)))?;
                        }
                        self.add_term(sum.or_default(), rule, tuple, &mut load)
                    }
                }
            })?;
        }
        column_side.iter().zip(row_side).try_for_each(|((key, value), sum)| {
            self.expect(row, *key, Some(value), sum.value().as_ref())
        })?;
        cancelling.into_iter().try_for_each(|((symbol, tuple), sum)| {
            self.expect(row, (symbol, &tuple), None, sum.value().as_ref())
        })
    }

    /// Adds to `sum` a rule's weight times X[child, column] for each child and its column.
    #[inline]
    fn add_term(
        &self,
        sum: &mut Sum,
        (weight, children): (&Rational, &[State]),
        columns: &[State],
        load: &mut Load,
    ) -> Result<(), Flaw> {
        let (mut product, mut last) = (Cow::Borrowed(weight), None);
        for (child, column) in children.iter().zip(columns) {
            let Some(x) = entry(self.link.matrix.row(*child), *column) else { return Ok(()) };
            if let Some(before) = last.replace(x) {
                product = Cow::Owned(self.semiring.times(&product, before));
            }
            if product.heap_bytes() > MAX_BITS / 8 {
                return Err(Flaw::TooLarge);
            }
        }
        load.add(product.heap_bytes() + last.map_or(0, Rational::heap_bytes))?;
        sum.add(self.semiring, &product, last.unwrap_or(&self.semiring.one()));
        Ok(())
    }

    /// Compares one entry of the two sides.
    #[inline]
    fn expect(
        &self,
        row: Option<State>,
        key: Key<'_>,
        column_side: Option<&Rational>,
        row_side: Option<&Rational>,
    ) -> Result<(), Flaw> {
        let (small, large) = match self.link.direction {
            Direction::Forward => (column_side, row_side),
            Direction::Backward => (row_side, column_side),
        };
        let (holds, expected) = match self.link.relation {
            Relation::AtMost => (self.semiring.covered(small, large), "within"),
            Relation::Equal => (small == large, "equal to"),
        };
        if holds {
            return Ok(());
        }
        let (source_side, target_side) =
            (self.semiring.weight(small.cloned()), self.semiring.weight(large.cloned()));
        Err(Flaw::Entry { entry: self.describe(row, key), source_side, expected, target_side })
    }

    fn describe(&self, row: Option<State>, (symbol, columns): Key<'_>) -> String {
        let columns: Vec<_> =
            columns.iter().map(|column| format!("{:?}", self.columns.name(*column))).collect();
        let Some(row) = row else { return format!("initial weights, column {}", columns.join("")) };
        let (row, name) = (self.rows.name(row), self.rows.alphabet().name(symbol));
        match (self.rows.is_tree(), columns.is_empty()) {
            (false, true) => format!("final weights, row {row:?}"),
            (false, false) => format!("letter {name:?}, row {row:?}, column {}", columns.join("")),
            (true, _) => format!("symbol {name:?}, row {row:?}, columns ({})", columns.join(", ")),
        }
    }
}

/// Visits each tuple of columns at which the rows `children` of `matrix` all have an entry.
#[inline]
fn for_each_tuple(
    matrix: &Matrix,
    children: &[State],
    mut visit: impl FnMut(&[State]) -> Result<(), Flaw>,
) -> Result<(), Flaw> {
    if let [only] = children {
        return matrix
            .row(*only)
            .iter()
            .try_for_each(|(column, _)| visit(std::slice::from_ref(column)));
    }
    let mut picks: SmallVec<[usize; 4]> = smallvec![0; children.len()];
    loop {
        let columns = children
            .iter()
            .zip(&picks)
            .map(|(child, pick)| matrix.row(*child).get(*pick).map(|entry| entry.0));
        let Some(tuple) = columns.collect::<Option<Children>>() else { return Ok(()) };
        visit(&tuple)?;
        if !next_tuple(&mut picks, |position| matrix.row(children[position]).len()) {
            return Ok(());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_may_take_the_most_bytes_and_no_more() {
        let mut load = Load::default();
        assert_eq!(
            [MAX_LOAD - 1, 1, 1].map(|bytes| load.add(bytes)),
            [Ok(()), Ok(()), Err(Flaw::TooLarge)]
        );
    }
}
