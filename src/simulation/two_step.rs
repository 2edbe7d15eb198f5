//! Two simulations in a row, through a middle automaton whose weights are unknown too.
//!
//! The middle has the shape of one side, with the states merged that are bisimilar if weights are
//! ignored. A backward link joins each of those states to its block, and a forward link joins the
//! middle to the other side. Both systems together are one polynomial system, in the entries of the
//! two matrices and the weights of the middle. Merging on the left by future gives a
//! backward-forward chain, and on the right by past a forward-backward one.

use simatrix_backends::exact::Solution;
use simatrix_backends::interior::{self, Ending};
use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Algebra, Column, Rational, System};

use super::generated::{Generated, is_blocked, link_of, weights};
use super::{backward, forward};
use crate::automaton::{Automaton, Rule, State};
use crate::effort::Effort;
use crate::evidence::{Direction, Link};
use crate::transform::{Bisimulation, image};

/// A block's first state has the entry 1, since the block's own scale is free.
const UNIT: Column = Column(0);

/// How many weights an automaton has in a system's table.
fn weight_count(automaton: &Automaton) -> usize {
    automaton.rules().len() + automaton.initial().len()
}

/// One of the two links, as a part of the joint system.
struct Half {
    generated: Generated,
    direction: Direction,
    /// The joint column of each of its own.
    columns: Vec<Column>,
}

impl Half {
    fn link(&self, values: &Solution, to: &Automaton) -> Link {
        let entries = self.generated.pairs.iter().zip(&self.columns);
        link_of(
            self.direction,
            entries.filter_map(|(pair, x)| Some((*pair, values[x.index()].clone()?))),
            to,
        )
    }
}

/// The rows of both parts. The middle's weights are the columns from 1 on.
fn join(parts: &[Half; 2], [left, middle, right]: [&Automaton; 3], columns: usize) -> System {
    let table = weights(left).chain(weights(right)).cloned().chain([Rational::ONE]).collect();
    let mut system = System::new(Algebra::Sum, columns, table);
    let [on_left, on_middle, on_right] =
        [left, middle, right].map(|side| weight_count(side) as u32);
    let mut variables = Vec::new();
    for (part, is_first) in parts.iter().zip([true, false]) {
        for side in part.generated.system.rows().flat_map(|row| [row.small, row.large]) {
            for (term, position) in side.terms().zip(side.coefficients()) {
                variables.clear();
                variables.extend(term.variables.iter().map(|x| part.columns[x.index()]));
                let coefficient = match (is_first, *position) {
                    (true, position) if position < on_left => position,
                    (false, position) if position >= on_middle => on_left + position - on_middle,
                    (_, position) => {
                        variables.push(Column(1 + position - if is_first { on_left } else { 0 }));
                        on_left + on_right
                    }
                };
                system.push_term(coefficient, &variables);
            }
            system.end_side();
        }
    }
    system
}

fn with_weights(shape: &Automaton, values: &[Option<Rational>]) -> Automaton {
    let (of_rules, of_initial) = values.split_at(shape.rules().len());
    let rules = shape.rules().iter().zip(of_rules);
    let initial = shape.initial().iter().zip(of_initial);
    shape.rebuilt(
        initial.filter_map(|(entry, value)| Some((entry.0, value.clone()?))).collect(),
        rules
            .filter_map(|(rule, value)| Some(Rule { weight: value.clone()?, ..rule.clone() }))
            .collect(),
    )
}

/// A chain of two links between trimmed plus-times automata. Finding none proves nothing.
pub(crate) fn through_quotient(
    (left, right): (&Automaton, &Automaton),
    kind: Bisimulation,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<Vec<Link>, Stop> {
    let give_up = |reason: &str| Err(Stop::GaveUp(reason.to_owned()));
    let merged = if kind == Bisimulation::Future { left } else { right };
    let blocks = kind.blocks(&merged.unweighted_within(budget)?, budget)?;
    let shape = image(merged, &blocks);
    if shape.state_count() == merged.state_count() {
        return give_up("no states have the same shape");
    }
    let free = match kind {
        Bisimulation::Future => forward::generate(&shape, right, true, budget)?,
        Bisimulation::Past => forward::generate(left, &shape, true, budget)?,
    };
    if is_blocked(&free.system) {
        return give_up("no matrix, by the support step");
    }

    let mut count = 1 + weight_count(&shape);
    let mut fresh = || {
        count += 1;
        Column(count as u32 - 1)
    };
    let columns = free.pairs.iter().map(|_| fresh()).collect();
    let free = Half { generated: free, direction: Direction::Forward, columns };
    let mut members: Vec<(State, State)> = blocks.iter().copied().zip(merged.states()).collect();
    if kind == Bisimulation::Past {
        members.sort_unstable();
    }
    let mut has_a_unit = vec![false; shape.state_count()];
    let entry = |(block, _): &(State, State)| {
        if std::mem::replace(&mut has_a_unit[block.index()], true) { fresh() } else { UNIT }
    };
    let columns = members.iter().map(entry).collect();
    let generated = match kind {
        Bisimulation::Future => {
            let pairs = members.iter().map(|(block, state)| (*state, *block));
            backward::on_pairs(left, &shape, pairs.collect(), budget)?
        }
        Bisimulation::Past => backward::on_pairs(&shape, right, members, budget)?,
    };
    let merging = Half { generated, direction: Direction::Backward, columns };
    let parts = if kind == Bisimulation::Future { [merging, free] } else { [free, merging] };

    let system = join(&parts, [left, &shape, right], count);
    effort.count("columns", system.columns());
    effort.count("rows", system.rows().len());
    let Ending::Solved(values) = interior::search(&system, Some(UNIT), budget)? else {
        return give_up("no matrices found");
    };
    let middle = with_weights(&shape, &values[1..]);
    Ok(vec![parts[0].link(&values, &middle), parts[1].link(&values, right)])
}
