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

/// A row with more entries is not searched: its column is.
const SHORT: usize = 4;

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
        let by_row = self.rows.row(row);
        if by_row.len() <= SHORT {
            entry(by_row, column)
        } else {
            entry(self.columns.row(column), row)
        }
    }

    /// Which of up to 64 `rules` the entry `x` in this `row` answers without a silent step before, as bits.
    fn answered(&self, (row, x): &(State, Rational), rules: &[Rule]) -> u64 {
        let (semiring, mut bits) = (self.source.semiring(), 0);
        let mut own = self.target.rules_of(*row);
        for (at, rule) in rules.iter().enumerate() {
            own = &own[own.partition_point(|answer| answer.symbol < rule.symbol)..];
            let is_enough = |given: Option<&Rational>| {
                given.is_some_and(|given| semiring.at_most(&semiring.times(x, &rule.weight), given))
            };
            let given = |answer: &Rule| {
                let mut factors = answer
                    .children
                    .iter()
                    .zip(&rule.children)
                    .map(|(own, theirs)| self.at(*own, *theirs));
                factors.try_fold(answer.weight.clone(), |product, factor| {
                    Some(semiring.times(&product, factor?))
                })
            };
            let mut answers = own.iter().take_while(|answer| answer.symbol == rule.symbol);
            let stays = rule.symbol == self.silent && is_enough(self.at(*row, rule.children[0]));
            bits |=
                u64::from(stays || answers.any(|answer| is_enough(given(answer).as_ref()))) << at;
        }
        bits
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
        let (mut places, mut met, mut open) =
            (vec![0; self.target.state_count()], Vec::new(), Vec::new());
        for state in self.source.states() {
            let (column, mut debtors) = (self.columns.row(state), None);
            for rules in self.source.rules_of(state).chunks(64) {
                budget
                    .tick_before(state.index(), column.len() * rules.len())
                    .map_err(|_| Flaw::Stopped)?;
                let all = u64::MAX >> (64 - rules.len());
                met.clear();
                met.extend(column.iter().map(|own| self.answered(own, rules)));
                if met.iter().all(|bits| *bits == all) {
                    continue;
                }
                let debtors = debtors.get_or_insert_with(|| self.debtors(column, &mut places));
                open.extend((0..column.len()).filter(|at| met[*at] != 0));
                while let Some(at) = open.pop() {
                    for debtor in debtors.get(at).iter().map(|debtor| *debtor as usize) {
                        open.extend((met[at] & !met[debtor] != 0).then_some(debtor));
                        met[debtor] |= met[at];
                    }
                }
                if let Some((bits, (row, _))) = met.iter().zip(column).find(|own| *own.0 != all) {
                    let symbol = rules[bits.trailing_ones() as usize].symbol;
                    return Err(Flaw::Unanswered {
                        state: self.source.name(state).into(),
                        symbol: self.source.alphabet().name(symbol).to_owned(),
                        by: self.target.name(*row).into(),
                    });
                }
            }
        }
        Ok(())
    }
}
