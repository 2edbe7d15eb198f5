//! The least solution of x = b + M·x in floats, where nothing is negative.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use simatrix_backends::{Budget, Stop};

use crate::automaton::{Components, Lists, LowFill, State};
use crate::evidence::Side;

/// For each unknown, the terms of its row of M.
pub(crate) type Steps = Lists<(u32, f64)>;

/// A value leans to its side by this much for each term of its sum, and for so many more.
const LEAN: f64 = f64::EPSILON;
const SPARE_TERMS: [f64; 2] = [8.0, 500.0];
/// A sweep that changes no value by more than this part is the last: for a bound, and for a guess.
const AT_REST: [f64; 2] = [50.0 * f64::EPSILON, 1e-10];
const MOST_SWEEPS: usize = 50_000;
/// Elimination may take so many operations for each term. Otherwise sweeps do all the work.
const WORTH_ELIMINATING: usize = 1_000;
/// A bound above is never below this, and a bound below is zero instead.
const TINY: f64 = 1e-200;

/// Gaussian elimination in an order that fills little. It is `None` if the sums diverge, and all zero if it would take long.
fn eliminate(steps: &Steps, known: &[f64], budget: &Budget) -> Result<Option<Vec<f64>>, Stop> {
    let count = known.len();
    let ordered = LowFill::of(count, |at| steps.get(at).iter().map(|step| step.0 as usize));
    let Some(LowFill { order, place, .. }) =
        ordered.filter(|own| own.work <= WORTH_ELIMINATING * steps.items().len())
    else {
        return Ok(Some(vec![0.0; count]));
    };
    let (mut rows, mut values, mut row) = (Steps::default(), Vec::new(), vec![None::<f64>; count]);
    for (own, unknown) in order.into_iter().enumerate() {
        budget.tick(own)?;
        let (mut open, mut value) = (BinaryHeap::new(), known[unknown]);
        let add = |row: &mut [Option<f64>], open: &mut BinaryHeap<_>, at: usize, term: f64| {
            open.extend(row[at].is_none().then_some(Reverse(at)));
            *row[at].get_or_insert(0.0) += term;
        };
        steps
            .get(unknown)
            .iter()
            .for_each(|(to, weight)| add(&mut row, &mut open, place[*to as usize], *weight));
        let (mut pivot, mut later) = (1.0, Vec::new());
        while let Some(Reverse(at)) = open.pop() {
            let weight = row[at].take().unwrap_or_default();
            if at < own {
                value += weight * values[at];
                rows.get(at)
                    .iter()
                    .for_each(|(to, next)| add(&mut row, &mut open, *to as usize, weight * next));
            } else if at == own {
                pivot -= weight;
            } else {
                later.push((at as u32, weight / pivot));
            }
        }
        if pivot <= 0.0 {
            return Ok(None);
        }
        rows.push(later);
        values.push(value / pivot);
    }
    for own in (0..count).rev() {
        values[own] +=
            rows.get(own).iter().map(|(to, weight)| weight * values[*to as usize]).sum::<f64>();
    }
    Ok(Some(place.into_iter().map(|at| values[at]).collect()))
}

/// Solves for unknowns that all depend on each other.
fn around_cycles(
    steps: &Steps,
    known: &[f64],
    at_rest: f64,
    budget: &Budget,
) -> Result<Option<Vec<f64>>, Stop> {
    let Some(mut values) = eliminate(steps, known, budget)? else { return Ok(None) };
    for _ in 0..MOST_SWEEPS {
        budget.check()?;
        let mut has_moved = false;
        for own in (0..known.len()).rev() {
            let new = steps
                .get(own)
                .iter()
                .fold(known[own], |sum, (to, weight)| sum + weight * values[*to as usize]);
            has_moved |= (new - values[own]).abs() > at_rest * new + TINY;
            values[own] = new;
        }
        if !has_moved {
            return Ok(Some(values));
        }
    }
    Ok(None)
}

/// The least solution, unless it is infinite or out of reach. With a `side`, it leans so far that the inequality holds exactly.
pub(crate) fn solve(
    steps: &Steps,
    known: &[f64],
    side: Option<Side>,
    budget: &Budget,
) -> Result<Option<Vec<f64>>, Stop> {
    let count = known.len();
    let rows = (0..count).flat_map(|from| {
        steps.get(from).iter().map(move |step| (step.0 as usize, State::at(from)))
    });
    let back = Lists::group(count, rows);
    let onward = |from: State| steps.get(from.index()).iter().map(|step| State(step.0));
    let parts = Components::of_graph(count, onward, |to| back.get(to.index()).iter().copied());
    let (mut values, mut places) = (vec![0.0; count], vec![0; count]);
    for part in 0..parts.members.len() {
        budget.tick(part)?;
        let (mut members, is_cyclic) = (parts.members.get(part).to_vec(), parts.is_cyclic[part]);
        members.sort_unstable();
        members.iter().zip(0..).for_each(|(own, at)| places[own.index()] = at);
        let (mut inside, mut inflow, mut is_fed) = (Steps::default(), Vec::new(), false);
        for own in members.iter().map(|own| own.index()) {
            let (row, lean) = (
                steps.get(own),
                LEAN * (steps.get(own).len() as f64 + SPARE_TERMS[usize::from(is_cyclic)]),
            );
            let by =
                side.map_or(1.0, |side| if side == Side::Above { 1.0 + lean } else { 1.0 - lean });
            let outside = row.iter().filter(|step| values[step.0 as usize] > 0.0);
            is_fed |= known[own] > 0.0 || outside.clone().next().is_some();
            inflow.push(
                by * outside
                    .fold(known[own], |sum, (to, weight)| sum + weight * values[*to as usize]),
            );
            let within = row.iter().filter(|step| parts.of_state[step.0 as usize] == part as u32);
            inside.push(within.map(|(to, weight)| (places[*to as usize], by * weight)));
        }
        if is_fed && side == Some(Side::Above) {
            inflow.iter_mut().for_each(|own| *own += 1e10 * TINY);
        }
        let solved = match is_fed && is_cyclic {
            true => around_cycles(&inside, &inflow, AT_REST[usize::from(side.is_none())], budget)?,
            false => Some(inflow),
        };
        let Some(solved) = solved.filter(|all| all.iter().all(|own| own.is_finite())) else {
            return Ok(None);
        };
        let is_negligible = |value: f64| side == Some(Side::Below) && value < TINY && !is_cyclic;
        members.iter().zip(solved).for_each(|(own, value)| {
            values[own.index()] = if is_negligible(value) { 0.0 } else { value }
        });
    }
    Ok(Some(values))
}
