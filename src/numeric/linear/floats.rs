//! Solves x = b + M·x in floats for one M and many b, where nothing is negative.
//!
//! The strongly connected components are solved one after another, each after those that it depends on.
//! A component is eliminated if that is cheap. Otherwise iteration is tried first, for as long as the
//! elimination would take.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_backends::{Budget, Stop};
use simatrix_base::Lists;
use simatrix_kernel::automaton::{Components, State};

use super::elimination::{Factors, Rows, evaluate};
use super::{LowFill, krylov};
use crate::numeric::wide::Wide;

/// An elimination is cheap if it takes at most so many operations for each entry. That is about what the
/// fewest iterations take that are ever enough.
const CHEAP_WORK_PER_ENTRY: usize = 150;

/// One iteration takes about as long as this many operations of an elimination for each entry.
const WORK_OF_AN_ITERATION: usize = 2;

/// The equations of a cyclic component. Its unknowns are numbered by their positions among its members.
struct Subsystem {
    rows: Rows<Wide>,
    low_fill: LowFill,
    factors: Option<Factors<Wide>>,
}

impl Subsystem {
    /// The solution for these `constants`, unless it seems to be infinite.
    fn solve(&mut self, constants: &[Wide], budget: &Budget) -> Result<Option<Vec<Wide>>, Stop> {
        if self.factors.is_none() {
            let work_per_entry = self.low_fill.work / self.rows.items().len();
            if work_per_entry > CHEAP_WORK_PER_ENTRY {
                let iterations = work_per_entry / WORK_OF_AN_ITERATION;
                if let Some(values) = krylov::solve(&self.rows, constants, iterations, budget)? {
                    return Ok(Some(values));
                }
            }
            self.factors = Factors::of(&self.rows, &self.low_fill, budget)?;
        }
        Ok(self.factors.as_ref().map(|factors| factors.solve(constants)))
    }
}

/// The unknowns that depend on some given ones. A solution is 0 elsewhere, if its constants are.
pub(super) struct Region {
    /// In the order in which they are solved.
    components: Vec<u32>,
    /// The members of those components, in the same order.
    pub unknowns: Vec<usize>,
}

pub(super) struct FloatSystem {
    /// The matrix M, which has nothing on its diagonal.
    rows: Rows<Wide>,
    /// For each unknown, those whose rows have it.
    dependents: Lists<State>,
    components: Components,
    /// The cyclic components that have been solved before.
    subsystems: FxHashMap<u32, Subsystem>,
}

impl FloatSystem {
    pub(super) fn new(rows: Rows<Wide>) -> Self {
        let count = rows.len();
        let columns = |row: State| rows.get(row.index()).iter().map(|(column, _)| State(*column));
        let entries = (0..count)
            .map(State::at)
            .flat_map(|row| columns(row).map(move |column| (column.index(), row)));
        let dependents = Lists::group(count, entries);
        let components = Components::of_graph(count, columns);
        Self { rows, dependents, components, subsystems: FxHashMap::default() }
    }

    pub(super) fn row(&self, unknown: usize) -> &[(u32, Wide)] {
        self.rows.get(unknown)
    }

    pub(super) fn dependents(&self, unknown: usize) -> impl Iterator<Item = usize> {
        self.dependents.get(unknown).iter().map(|dependent| dependent.index())
    }

    fn members(&self, component: u32) -> impl Iterator<Item = usize> + Clone {
        self.components.members.get(component as usize).iter().map(|member| member.index())
    }

    /// The unknowns that depend on the `given` ones, and those themselves.
    pub(super) fn region(&self, given: impl Iterator<Item = usize>) -> Region {
        let component_of = |unknown: usize| self.components.of_state[unknown];
        let mut is_seen = FxHashSet::default();
        let mut components: Vec<u32> =
            given.map(component_of).filter(|new| is_seen.insert(*new)).collect();
        let mut visited = 0;
        while let Some(&component) = components.get(visited) {
            visited += 1;
            let dependents = self.members(component).flat_map(|member| self.dependents(member));
            components.extend(dependents.map(component_of).filter(|new| is_seen.insert(*new)));
        }
        components.sort_unstable();
        let unknowns = components.iter().flat_map(|component| self.members(*component)).collect();
        Region { components, unknowns }
    }

    /// Replaces the constants in `values` by the solution. They must be 0 outside the `region`. Returns
    /// false if the solution seems to be infinite.
    pub(super) fn solve(
        &mut self,
        region: &Region,
        values: &mut [Wide],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        for (step, &component) in region.components.iter().enumerate() {
            budget.look(step)?;
            if !self.components.is_cyclic[component as usize] {
                for member in self.members(component) {
                    values[member] = evaluate(values[member], self.row(member), values);
                }
            } else if !self.solve_cyclic(component, values, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn solve_cyclic(
        &mut self,
        component: u32,
        values: &mut [Wide],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let with_inflow = |member: usize| {
            let row = self.row(member).iter();
            let outside =
                row.filter(|(column, _)| self.components.of_state[*column as usize] != component);
            outside.fold(values[member], |sum, (column, weight)| {
                sum + *weight * values[*column as usize]
            })
        };
        let constants: Vec<Wide> = self.members(component).map(with_inflow).collect();
        if !constants.iter().any(|constant| constant.is_positive()) {
            return Ok(true);
        }
        let members = self.components.members.get(component as usize);
        let subsystem = match self.subsystems.entry(component) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(subsystem(&self.rows, members)),
        };
        let Some(solution) = subsystem.solve(&constants, budget)? else { return Ok(false) };
        for (member, value) in members.iter().zip(solution) {
            values[member.index()] = value;
        }
        Ok(true)
    }
}

/// The coefficients among the `members` of one component.
fn subsystem(all_rows: &Rows<Wide>, members: &[State]) -> Subsystem {
    let positions: FxHashMap<u32, u32> = members.iter().map(|member| member.0).zip(0..).collect();
    let mut rows = Rows::default();
    for member in members {
        let row = all_rows.get(member.index()).iter();
        rows.push(row.filter_map(|(column, weight)| Some((*positions.get(column)?, *weight))));
    }
    let columns = |row| rows.get(row).iter().map(|(column, _)| *column as usize);
    let low_fill =
        LowFill::of(members.len(), columns).unwrap_or_else(|| LowFill::as_numbered(members.len()));
    Subsystem { rows, low_fill, factors: None }
}
