//! Checks a weak link in a semiring whose sums are maxima.
//!
//! Each entry X[t,s] must answer each rule of s: with a rule of t, or by staying where it is if the rule
//! is silent, or with a silent step to an entry of the same column that answers it. These are Griffioen
//! and Vaandrager's normed simulations. The search for that last kind runs backwards and never leaves the
//! column, so no closure is computed.

use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::rejection::Flaw;
use super::{Direction, Link, Matrix, Relation};
use crate::automaton::{Automaton, Lists, MAX_BITS, Rule, State, Symbol, entry};
use crate::parallel;

/// A forward matrix from `source` to `target`, by its rows and by its columns.
#[derive(Clone, Copy)]
struct Forward<'a> {
    source: &'a Automaton,
    target: &'a Automaton,
    rows: &'a Matrix,
    columns: &'a Matrix,
    silent: Symbol,
}

pub(super) fn check_weak(
    (source, target): (&Automaton, &Automaton),
    (link, silent): (&Link, Symbol),
    budget: &Budget,
) -> Result<(), Flaw> {
    if link.matrix.entries().any(|entry| entry.2.bits() > MAX_BITS) {
        return Err(Flaw::TooLarge);
    }
    let transposed = link.matrix.transposed();
    let (rows, columns) = link.direction.rows_and_columns(&transposed, &link.matrix);
    let own = Forward { source, target, rows, columns, silent };
    match (link.relation, link.direction) {
        (Relation::Equal, _) => {
            let back =
                Forward { source: target, target: source, rows: columns, columns: rows, silent };
            let size = source.rules().len() + target.rules().len();
            let (there, back) = parallel::both(size, || own.check(budget), || back.check(budget));
            there.and(back)
        }
        (Relation::AtMost, Direction::Forward) => own.check(budget),
        (Relation::AtMost, Direction::Backward) if source.is_tree() => Err(Flaw::NoSuchLink),
        (Relation::AtMost, Direction::Backward) => {
            let reversed = |side: &Automaton| side.reversed(budget).map_err(|_| Flaw::Stopped);
            Forward { source: &reversed(source)?, target: &reversed(target)?, ..own }.check(budget)
        }
    }
}

impl Forward<'_> {
    fn at(&self, row: State, column: State) -> Option<&Rational> {
        let (by_row, by_column) = (self.rows.row(row), self.columns.row(column));
        if by_row.len() < by_column.len() { entry(by_row, column) } else { entry(by_column, row) }
    }

    /// Whether the entry `x` in this `row` answers `rule` without a silent step before.
    fn answers(&self, (row, x): &(State, Rational), rule: &Rule) -> bool {
        let semiring = self.source.semiring();
        let needed = semiring.times(x, &rule.weight);
        let is_enough = |given: Option<&Rational>| semiring.covered(Some(&needed), given);
        let given = |answer: &Rule| {
            let mut pairs = answer.children.iter().zip(&rule.children);
            pairs.try_fold(answer.weight.clone(), |product, (own, theirs)| {
                Some(semiring.times(&product, self.at(*own, *theirs)?))
            })
        };
        rule.symbol == self.silent && is_enough(self.at(*row, rule.children[0]))
            || self
                .target
                .rules_for(*row, rule.symbol)
                .iter()
                .any(|own| is_enough(given(own).as_ref()))
    }

    /// For each entry of a column, those that can pass what they owe on to it by a silent step.
    fn debtors(&self, column: &[(State, Rational)], places: &mut [u32]) -> Lists<u32> {
        let (semiring, mut steps) = (self.source.semiring(), Vec::new());
        for ((row, _), at) in column.iter().zip(0..) {
            places.get_mut(row.index()).into_iter().for_each(|place| *place = at);
        }
        for ((row, x), at) in column.iter().zip(0..) {
            for step in self.target.rules_for(*row, self.silent) {
                let place = places[step.children[0].index()] as usize;
                if let Some((_, next)) = column.get(place).filter(|to| to.0 == step.children[0])
                    && semiring.at_most(x, &semiring.times(&step.weight, next))
                {
                    steps.push((place, at));
                }
            }
        }
        Lists::group(column.len(), steps.iter().copied())
    }

    fn check(&self, budget: &Budget) -> Result<(), Flaw> {
        let semiring = self.source.semiring();
        let start = self.rows.after(semiring, self.target.initial());
        let falls_short =
            |own: &&(State, Rational)| !semiring.covered(Some(&own.1), entry(&start, own.0));
        if let Some((state, _)) = self.source.initial().iter().find(falls_short) {
            return Err(Flaw::Unmatched { state: self.source.name(*state).into() });
        }
        let (mut places, mut is_met, mut met) =
            (vec![0; self.target.state_count()], Vec::new(), Vec::new());
        for state in self.source.states() {
            let (column, mut debtors) = (self.columns.row(state), None);
            for (count, rule) in self.source.rules_of(state).iter().enumerate() {
                budget
                    .tick_before(state.index() + count, column.len())
                    .map_err(|_| Flaw::Stopped)?;
                is_met.clear();
                is_met.extend(column.iter().map(|own| self.answers(own, rule)));
                if !is_met.contains(&false) {
                    continue;
                }
                let debtors = debtors.get_or_insert_with(|| self.debtors(column, &mut places));
                met.extend((0..column.len()).filter(|at| is_met[*at]));
                while let Some(at) = met.pop() {
                    let earlier = debtors.get(at).iter().map(|debtor| *debtor as usize);
                    met.extend(earlier.filter(|own| !std::mem::replace(&mut is_met[*own], true)));
                }
                if let Some(at) = is_met.iter().position(|is_met| !is_met) {
                    return Err(Flaw::Unanswered {
                        state: self.source.name(state).into(),
                        symbol: self.source.alphabet().name(rule.symbol).to_owned(),
                        by: self.target.name(column[at].0).into(),
                    });
                }
            }
        }
        Ok(())
    }
}
