//! Removes plus-times silent steps by solving a linear system modulo primes.
//!
//! Let E hold the weights of the silent steps, and M those of the other rules, with a row for each state and a
//! column for each symbol with its children. Without silent steps the rules are M′ = E*·M, which is the
//! solution of (I − E)·M′ = M.
//!
//! In a large silent component the numbers of an exact elimination grow long, even where the answer is short.
//! Residues stay short, and a short answer is [recovered](crate::algorithms::modular) from a few of them. That
//! answer is a guess, so it is put into the system in exact arithmetic before it is returned.

use rustc_hash::FxHashMap;
use simatrix_backends::Budget;
use simatrix_formats::Rational;

use crate::algorithms::modular::Reconstruction;
use crate::algorithms::transform::{Echelon, Residues};
use crate::automaton::{Automaton, Components, Lists, Rule, RuleRef, State, Symbol};
use crate::numeric::linear::LowFill;

/// If every silent component has fewer states than this, exact elimination is quick enough.
const LARGE_COMPONENT: usize = 64;
/// The four largest primes below 2^31. They are enough for numerators and denominators of 60 bits.
const PRIMES: [u32; 4] = [2_147_483_647, 2_147_483_629, 2_147_483_587, 2_147_483_579];
/// An elimination that fills more memory than this is abandoned, since it is only a shortcut.
const MAX_BYTES: usize = 256 << 20;

/// The automaton without its silent steps, if it has a large silent component and the new weights are short.
pub(super) fn without_silent_steps(automaton: &Automaton, budget: &Budget) -> Option<Automaton> {
    let silent = automaton.alphabet().silent()?;
    let order = elimination_order(automaton, silent)?;
    let system = System::new(automaton, silent, order);
    let budget = &budget.holding(budget.memory().min(MAX_BYTES));
    let mut images = Vec::new();
    for prime in PRIMES {
        images.push(system.solve_modulo(prime, budget)?);
        if let Some(guess) = system.guess_solution(&images, budget)
            && system.is_solved_by(&guess, budget)
        {
            return Some(system.automaton_with(&guess));
        }
    }
    None
}

/// An order of the states that keeps the elimination sparse, if some silent component is large.
fn elimination_order(automaton: &Automaton, silent: Symbol) -> Option<LowFill> {
    let count = automaton.state_count();
    let Components { members, .. } = Components::of_graph(count, |state| {
        automaton.rules_for(state, silent).iter().map(|step| step.children[0])
    });
    if (0..members.len()).all(|component| members.get(component).len() < LARGE_COMPONENT) {
        return None;
    }
    let sources = automaton.silent_sources();
    LowFill::of(count, |state| sources.get(state).iter().map(|source| source.index()))
}

/// The rows of M′, in the order of the system's rows. An entry is a column of M and a weight.
type Solution = Lists<(usize, Rational)>;

/// The augmented matrix (I − E | M).
struct System<'a> {
    automaton: &'a Automaton,
    /// The state of each row, and of each column of I − E.
    states: Vec<State>,
    /// For each column of M, a rule with its symbol and children.
    patterns: Vec<RuleRef<'a>>,
    rows: Lists<(u32, Rational)>,
}

impl<'a> System<'a> {
    fn new(automaton: &'a Automaton, silent: Symbol, order: LowFill) -> Self {
        let column_of_state = |state: State| order.place[state.index()] as u32;
        let states: Vec<State> = order.order.iter().copied().map(State::at).collect();
        let mut patterns = Vec::new();
        let mut column_of_pattern = FxHashMap::default();
        let mut rows = Lists::default();
        for &state in &states {
            let mut row = vec![(column_of_state(state), Rational::ONE)];
            for rule in automaton.rules_of(state) {
                if rule.symbol == silent {
                    row.push((column_of_state(rule.children[0]), -rule.weight));
                    continue;
                }
                let column =
                    column_of_pattern.entry((rule.symbol, rule.children)).or_insert_with(|| {
                        patterns.push(rule);
                        states.len() + patterns.len() - 1
                    });
                row.push((*column as u32, rule.weight.clone()));
            }
            rows.push(automaton.semiring().sum_by_key(row));
        }
        Self { automaton, states, patterns, rows }
    }

    /// Which column of M a `column` of the augmented matrix is, unless it belongs to I − E.
    fn column_of_m(&self, column: u32) -> Option<usize> {
        (column as usize).checked_sub(self.states.len())
    }

    /// The rows of (I | M′) modulo `prime`. It is `None` if the budget ends, if the prime divides a
    /// denominator, or if the rows are dependent.
    fn solve_modulo(&self, prime: u32, budget: &Budget) -> Option<Vec<Residues>> {
        let mut echelon = Echelon::new(prime, self.states.len() + self.patterns.len());
        for row in 0..self.states.len() {
            budget.check().ok()?;
            budget.afford(echelon.entries * size_of::<(u32, u64)>()).ok()?;
            let entries = self.rows.get(row).iter();
            let residues: Residues = entries
                .map(|(column, weight)| Some((*column, weight.residue(prime)?)))
                .collect::<Option<_>>()?;
            if !echelon.add(&residues, budget).ok()? {
                return None;
            }
        }
        echelon.into_reduced(budget).ok()
    }

    /// The M′ that has these `images` of (I | M′) modulo the first primes, if all its weights are positive.
    /// A wrong guess is as often negative as not, so it mostly fails at once.
    fn guess_solution(&self, images: &[Vec<Residues>], budget: &Budget) -> Option<Solution> {
        let mut reconstruction = Reconstruction::from_all_primes(images, &PRIMES[..images.len()]);
        let mut solution = Lists::default();
        for row in 0..self.states.len() {
            budget.tick(row).ok()?;
            let mut entries = Vec::new();
            // The first entry is the 1 of I.
            for (column, weight) in reconstruction.row(row)?.into_iter().skip(1) {
                if !weight.is_positive() {
                    return None;
                }
                entries.push((self.column_of_m(column)?, weight));
            }
            solution.push(entries);
        }
        Some(solution)
    }

    /// Whether (I − E)·`guess` − M is found to be exactly 0 within the budget.
    fn is_solved_by(&self, guess: &Solution, budget: &Budget) -> bool {
        (0..self.states.len()).all(|row| budget.tick(row).is_ok() && self.row_holds(row, guess))
    }

    fn row_holds(&self, row: usize, guess: &Solution) -> bool {
        let mut summands = Vec::new();
        for (column, coefficient) in self.rows.get(row) {
            if let Some(column) = self.column_of_m(*column) {
                summands.push((column, -coefficient));
                continue;
            }
            for (column, weight) in guess.get(*column as usize) {
                summands.push((*column, coefficient * weight));
            }
        }
        self.automaton.semiring().sum_by_key(summands).is_empty()
    }

    /// The automaton whose rules are the `solution`.
    fn automaton_with(&self, solution: &Solution) -> Automaton {
        let mut rules = Vec::with_capacity(solution.items().len());
        for (row, &state) in self.states.iter().enumerate() {
            for (column, weight) in solution.get(row) {
                let pattern = self.patterns[*column];
                rules.push(Rule::new(state, pattern.symbol, pattern.children, weight.clone()));
            }
        }
        self.automaton.with_rules(self.automaton.initial().clone(), rules)
    }
}
