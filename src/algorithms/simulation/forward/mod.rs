//! The system for a forward simulation, between word automata or tree automata.
//!
//! With α for the initial weights, and `M(f)[p,ps]` for the weight of the rule p → f(ps), a matrix X is a
//! forward simulation if
//!
//! ```text
//!                     α_A[p] ≤ Σ_q α_B[q]·X[q,p]                      for each left state p,
//! Σ_p X[q,p]·M_A(f)[p,ps]   ≤ Σ_qs M_B(f)[q,qs]·Π_i X[qs_i,ps_i]     for each q, f and ps.
//! ```
//!
//! By induction on a tree, each right state q then gives it at least `Σ_p X[q,p]` times what p gives it
//! (Urabe and Hasuo, *Quantitative Simulations by Matrices*). Each inequality is a *demand* of the
//! [`support`], and becomes one row.
//!
//! A solver's answer gives its values by position, so stored problems depend on the order in which
//! columns and rows are numbered here.

mod candidates;
mod filter;
mod formulas;
mod sieve;
mod support;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Column, System};

use super::encoding::{Encoding, Entries, Table, empty_system};
use crate::automaton::Automaton;
use support::Support;

/// About how many terms the system has if every entry is a column: one for each rule of one automaton
/// and each state of the other.
pub(super) fn dense_term_count(left: &Automaton, right: &Automaton) -> usize {
    left.rules().len() * right.state_count() + right.rules().len() * left.state_count()
}

/// The inequalities on a forward simulation from `left` to `right`.
pub(super) fn encode(
    left: &Automaton,
    right: &Automaton,
    entries: Entries,
    budget: &Budget,
) -> Result<Encoding, Stop> {
    let support = Support::new(left, right, entries, budget)?;
    let numbering = match entries {
        Entries::Support => Numbering::of_reachable(&support, left.initial().len()),
        Entries::All => Numbering::of_all(&support),
    };
    let mut system = empty_system(left, right, numbering.pairs.len());
    write_rows(&mut system, Table::of(left, right), &support, &numbering, budget)?;
    Ok(Encoding {
        system,
        pairs: numbering.pairs.iter().map(|pair| support.pairs[*pair]).collect(),
        symbols: numbering.demands.iter().map(|demand| support.symbols[*demand]).collect(),
    })
}

/// Which pairs of the support become columns, and which of its demands become rows.
struct Numbering {
    /// The pair of each column.
    pairs: Vec<usize>,
    /// The demand of each row.
    demands: Vec<usize>,
    /// The column of each pair, if it has one.
    columns: Vec<Option<Column>>,
}

impl Numbering {
    /// Numbers everything as the support does.
    fn of_all(support: &Support<'_>) -> Self {
        let pair_count = support.pairs.len();
        Self {
            pairs: (0..pair_count).collect(),
            demands: (0..support.demand_count()).collect(),
            columns: (0..pair_count as u32).map(|column| Some(Column(column))).collect(),
        }
    }

    /// Numbers, breadth first, what the initial demands still lead to once the dead pairs are gone.
    fn of_reachable(support: &Support<'_>, initial_demands: usize) -> Self {
        let mut numbering = Self {
            pairs: Vec::new(),
            demands: (0..initial_demands).collect(),
            columns: vec![None; support.pairs.len()],
        };
        let mut has_a_row = vec![false; support.demand_count()];
        let mut next_row = 0;
        while let Some(&demand) = numbering.demands.get(next_row) {
            next_row += 1;
            for offer in support.offers(demand).filter(|offer| support.is_standing(offer)) {
                for pair in offer.pairs {
                    numbering.reach(*pair as usize, support, &mut has_a_row);
                }
            }
        }
        numbering
    }

    /// Gives a column to `pair` and a row to each of its demands, unless they have one.
    fn reach(&mut self, pair: usize, support: &Support<'_>, has_a_row: &mut [bool]) {
        if self.columns[pair].is_some() {
            return;
        }
        self.columns[pair] = Some(Column(self.pairs.len() as u32));
        self.pairs.push(pair);
        for demand in support.demands.get(pair) {
            let demand = *demand as usize;
            if !has_a_row[demand] {
                has_a_row[demand] = true;
                self.demands.push(demand);
            }
        }
    }

    fn column(&self, pair: u32) -> Option<Column> {
        self.columns[pair as usize]
    }
}

/// Writes a row for each demand. Its small side has a term for each pair that makes the demand, and its
/// large side one for each offer. An entry with no column is zero, so its terms are left out.
fn write_rows(
    system: &mut System,
    table: Table,
    support: &Support<'_>,
    numbering: &Numbering,
    budget: &Budget,
) -> Result<(), Stop> {
    let demanders = support.demanders();
    let mut variables = Vec::new();
    for (row, &demand) in numbering.demands.iter().enumerate() {
        budget.tick(row)?;
        let is_initial = support.symbols[demand].is_none();
        if is_initial {
            system.push_term(table.left.initial(demand as u32), &[]);
        }
        for demander in demanders.get(demand) {
            if let Some(column) = numbering.column(demander.pair) {
                system.push_term(table.left.rule(demander.rule), &[column]);
            }
        }
        system.end_side();

        for offer in support.offers(demand) {
            variables.clear();
            variables.extend(offer.pairs.iter().map_while(|pair| numbering.column(*pair)));
            if variables.len() < offer.pairs.len() {
                continue;
            }
            let coefficient = if is_initial {
                table.right.initial(offer.answer)
            } else {
                table.right.rule(offer.answer)
            };
            system.push_term(coefficient, &variables);
        }
        system.end_side();
    }
    Ok(())
}
