//! The system for a forward simulation: a row for each demand of the support.
//!
//! `α_A[p] ≤ Σ α_B[q]·X[q,p]`, and `Σ X[q,p]·M_A(f)[p,ps] ≤ Σ M_B(f)[q,qs]·Π X[qs_i,ps_i]`.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Column;

use super::generated::{Generated, empty_system};
use super::support::Support;
use crate::automaton::Automaton;

/// The pairs and the demands that are still reached from the initial states once the dead pairs
/// are gone, in order of arrival, and each pair's column.
struct Reached {
    pairs: Vec<usize>,
    demands: Vec<usize>,
    columns: Vec<Option<Column>>,
}

fn reach(support: &Support<'_>, initial: usize) -> Reached {
    let mut reached = Reached {
        pairs: Vec::new(),
        demands: (0..initial).collect(),
        columns: vec![None; support.pairs.len()],
    };
    let (mut seen, mut next) = (vec![false; support.symbols.len()], 0);
    while let Some(demand) = reached.demands.get(next) {
        next += 1;
        let standing = support
            .offers(*demand)
            .filter(|(_, pairs)| pairs.iter().all(|pair| support.alive[*pair as usize]));
        for pair in standing.flat_map(|(_, pairs)| pairs).map(|pair| *pair as usize) {
            if reached.columns[pair].is_none() {
                reached.columns[pair] = Some(Column(reached.pairs.len() as u32));
                reached.pairs.push(pair);
                let own = support.demands.get(pair).iter().map(|demand| *demand as usize);
                reached
                    .demands
                    .extend(own.filter(|demand| !std::mem::replace(&mut seen[*demand], true)));
            }
        }
    }
    reached
}

fn everything(support: &Support<'_>) -> Reached {
    let count = support.pairs.len();
    Reached {
        pairs: (0..count).collect(),
        demands: (0..support.symbols.len()).collect(),
        columns: (0..count as u32).map(Column).map(Some).collect(),
    }
}

pub(super) fn generate(
    left: &Automaton,
    right: &Automaton,
    presolve: bool,
    budget: &Budget,
) -> Result<Generated, Stop> {
    let support = Support::new(left, right, presolve, budget)?;
    let Reached { pairs, demands, columns } =
        if presolve { reach(&support, left.initial().len()) } else { everything(&support) };
    let (mut system, of_left, of_right) = empty_system(left, right, pairs.len());
    let (demanders, mut variables) = (support.demanders(), Vec::new());
    for (step, demand) in demands.iter().copied().enumerate() {
        budget.tick(step)?;
        let is_initial = support.symbols[demand].is_none();
        if is_initial {
            system.push_term(of_left.initial + demand as u32, &[]);
        }
        for (pair, rule) in demanders.get(demand) {
            if let Some(column) = columns[*pair as usize] {
                system.push_term(of_left.rules + rule, &[column]);
            }
        }
        system.end_side();
        for (weight, offered) in support.offers(demand) {
            variables.clear();
            variables.extend(offered.iter().map_while(|pair| columns[*pair as usize]));
            if variables.len() == offered.len() {
                system.push_term(
                    weight + if is_initial { of_right.initial } else { of_right.rules },
                    &variables,
                );
            }
        }
        system.end_side();
    }
    let symbols = demands.iter().map(|demand| support.symbols[*demand]).collect();
    Ok(Generated {
        system,
        pairs: pairs.iter().map(|pair| support.pairs[*pair]).collect(),
        symbols,
    })
}
