//! Removes plus-times silent steps by solving (I − E)·M′ = M modulo primes.
//!
//! In a large silent component the numbers of an exact elimination grow long, also where the answer is short.
//! Residues stay short, and a short answer is found from a few of them.

use rustc_hash::FxHashMap;
use simatrix_backends::Budget;
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Components, Lists, LowFill, Rule, State, Symbol};
use crate::transform::{Echelon, Residues};

/// A smaller silent component is left to exact elimination.
const LARGE: usize = 64;
/// Enough for numerators and denominators of 60 bits.
const PRIMES: [u32; 4] = [2_147_483_647, 2_147_483_629, 2_147_483_587, 2_147_483_579];
const MAX_BYTES: usize = 256 << 20;

/// The rows of (I − E | M), in an order of the states that keeps them sparse.
struct System<'a> {
    automaton: &'a Automaton,
    order: Vec<State>,
    /// A rule with the symbol and the children of each column of M.
    columns: Vec<&'a Rule>,
    rows: Lists<(u32, Rational)>,
}

impl<'a> System<'a> {
    fn new(automaton: &'a Automaton, silent: Symbol) -> Option<Self> {
        let (count, semiring) = (automaton.state_count(), automaton.semiring());
        let steps = |state| automaton.rules_for(state, silent).iter().map(|step| step.children[0]);
        let back = automaton.silent_sources();
        let components =
            Components::of_graph(count, steps, |state| back.get(state.index()).iter().copied());
        (0..components.members.len()).find(|at| components.members.get(*at).len() >= LARGE)?;

        let LowFill { order, place, .. } =
            LowFill::of(count, |at| back.get(at).iter().map(|state| state.index()))?;
        let (mut numbers, mut columns, mut rows) =
            (FxHashMap::default(), Vec::new(), Lists::default());
        for state in order.iter().copied().map(State::at) {
            let mut row = vec![(place[state.index()] as u32, Rational::ONE)];
            for rule in automaton.rules_of(state) {
                row.push(if rule.symbol == silent {
                    (place[rule.children[0].index()] as u32, -&rule.weight)
                } else {
                    let number =
                        numbers.entry((rule.symbol, &rule.children)).or_insert_with(|| {
                            columns.push(rule);
                            count + columns.len() - 1
                        });
                    (*number as u32, rule.weight.clone())
                });
            }
            rows.push(semiring.total(row));
        }
        Some(Self { automaton, order: order.into_iter().map(State::at).collect(), columns, rows })
    }

    /// The rows of (I | M′) modulo `prime`.
    fn solved(&self, prime: u32, budget: &Budget) -> Option<Vec<Residues>> {
        let mut echelon = Echelon::new(prime, self.order.len() + self.columns.len());
        for at in 0..self.order.len() {
            budget
                .check()
                .and_then(|()| budget.afford(echelon.entries * size_of::<(u32, u64)>()))
                .ok()?;
            let row =
                self.rows.get(at).iter().map(|(column, x)| Some((*column, x.residue(prime)?)));
            echelon.add(&row.collect::<Option<Vec<_>>>()?).then_some(())?;
        }
        echelon.into_reduced(budget).ok()
    }

    /// The automaton with these residues, if that solves the system.
    fn guessed(&self, residues: &[Vec<Residues>], budget: &Budget) -> Option<Automaton> {
        let (own, count) = (self.automaton, self.order.len());
        let value = |row: usize, at: usize, column: u32| {
            let each = residues
                .iter()
                .map(|rows| rows[row].get(at).filter(|own| own.0 == column).map(|own| own.1));
            Rational::from_residues(&each.collect::<Option<Vec<_>>>()?, &PRIMES)
                .filter(Rational::is_positive)
        };
        let mut solution = Lists::default();
        for (row, entries) in residues[0].iter().enumerate() {
            budget.tick(row).ok()?;
            let entries = entries.iter().enumerate().skip(1);
            let entries = entries.map(|(at, (column, _))| {
                Some(((*column as usize).checked_sub(count)?, value(row, at, *column)?))
            });
            solution.push(entries.collect::<Option<Vec<_>>>()?);
        }
        for row in 0..count {
            budget.tick(row).ok()?;
            let mut terms = Vec::new();
            for (column, x) in self.rows.get(row) {
                terms.extend(
                    solution.get(*column as usize).iter().map(|(key, own)| (*key, x * own)),
                );
                terms.extend((*column as usize).checked_sub(count).map(|key| (key, -x)));
            }
            own.semiring().total(terms).is_empty().then_some(())?;
        }
        let rules = self.order.iter().enumerate().flat_map(|(row, state)| {
            solution.get(row).iter().map(|(key, weight)| Rule {
                state: *state,
                weight: weight.clone(),
                ..self.columns[*key].clone()
            })
        });
        Some(own.rebuilt(own.initial().clone(), rules.collect()))
    }
}

/// The automaton without its silent steps, if it has a large silent component and that leaves short weights.
pub(super) fn removed(automaton: &Automaton, budget: &Budget) -> Option<Automaton> {
    let system = System::new(automaton, automaton.alphabet().silent()?)?;
    let (budget, mut residues) = (&budget.holding(budget.memory().min(MAX_BYTES)), Vec::new());
    for prime in PRIMES {
        residues.push(system.solved(prime, budget)?);
        if let Some(removed) = system.guessed(&residues, budget) {
            return Some(removed);
        }
    }
    None
}
