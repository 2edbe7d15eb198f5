//! Which methods run for a goal, in which forms, and in which order.

use simatrix_backends::Urgency;

use super::{Method, Options};
use crate::evidence::{Direction, Measure, Statement};
use crate::knowledge::Knowledge;
use crate::methods::{
    Aim, Equality, Family, MethodInfo, SATURATION, SIMULATION, Start, Ways, methods,
};

/// The parts of a search, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    AsRead,
    Glance,
    /// A chosen solver has half of the time to itself.
    ChosenSolver,
    Race,
}

/// One form of a method.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub method: &'static MethodInfo,
    pub direction: Direction,
    pub aim: Aim,
    pub stage: Stage,
    pub urgency: Urgency,
}

/// A method that ends soon on the terms that were asked may not on the many that are probed.
fn urgency(method: &MethodInfo, aim: Aim, knowledge: &Knowledge<'_>) -> Urgency {
    let is_about_growth = matches!(knowledge.measure(), Some(Measure::Rate | Measure::Ratio))
        || knowledge.question.terms.rate.is_some();
    match method.start {
        Start::Race(Urgency::Soon) if aim == Aim::Asked => Urgency::Soon,
        _ if is_about_growth && (method.leads_for_growth)(knowledge.semiring) => Urgency::Favoured,
        Start::Race(_) | Start::AsRead | Start::Glance => Urgency::Patient,
    }
}

fn serves(method: &MethodInfo, knowledge: &Knowledge<'_>, options: &Options) -> bool {
    let (question, semiring) = (&knowledge.question, knowledge.semiring);
    let is_idle =
        !semiring.is_weighted() && !method.helps_over_the_booleans && options.allows(&SATURATION);
    let shows_the_statement = match (question.statement, method.equality) {
        (Statement::Included, _) | (_, Equality::Also | Equality::Mostly) => true,
        (Statement::Equivalent, Equality::InPlusTimes) => semiring.is_linear(),
        (Statement::Equivalent, Equality::Never) => false,
    };
    let has_its_input = (method.takes_signs || !question.is_signed())
        && (!method.needs_loops || !options.loops.is_empty());
    (method.applies)(&question.left) && shows_the_statement && has_its_input && !is_idle
}

fn directions(method: &MethodInfo, is_tree: bool, options: &Options) -> Vec<Direction> {
    let only = options.direction.filter(|_| method.family != Family::Inputs);
    let both = [Direction::Forward, Direction::Backward].into_iter();
    match method.ways {
        Ways::Ends if is_tree => vec![Direction::Forward],
        Ways::Matrices | Ways::Ends => {
            both.filter(|own| only.is_none_or(|it| it == *own)).collect()
        }
        Ways::One if method.start == Start::AsRead && only.is_some() => Vec::new(),
        Ways::One => vec![Direction::Forward],
    }
}

/// The entries for the goal of `knowledge`, in the order of their promise.
pub(super) fn plan(knowledge: &Knowledge<'_>, options: &Options) -> Vec<Entry> {
    let (left, mut entries) = (&knowledge.question.left, Vec::new());
    let waits_for_a_solver = options.solver.is_some()
        && options.method == Method::Auto
        && knowledge.question.statement == Statement::Included
        && options.allows(&SIMULATION);
    let chosen = methods().iter().copied().filter(|method| options.allows(method));
    for method in chosen.filter(|method| {
        serves(method, knowledge, options) || waits_for_a_solver && method.name == SIMULATION.name
    }) {
        for direction in directions(method, left.is_tree(), options) {
            let aims = match knowledge.measure() {
                None if method.is_for_a_verdict => &[Aim::Asked][..],
                None => &[],
                Some(Measure::Delta) => method.for_a_delta,
                Some(Measure::Factor) => (method.for_a_factor)(left, direction),
                Some(Measure::Rate) => method.for_a_rate,
                Some(Measure::Ratio) => method.for_a_ratio,
            };
            for aim in aims.iter().copied() {
                let stage = match method.start {
                    Start::AsRead if aim == Aim::Asked && !waits_for_a_solver => Stage::AsRead,
                    Start::Glance if aim == Aim::Asked => Stage::Glance,
                    Start::AsRead | Start::Glance | Start::Race(_) => Stage::Race,
                };
                let entry = Entry {
                    method,
                    direction,
                    aim,
                    stage,
                    urgency: urgency(method, aim, knowledge),
                };
                let is_the_solvers = aim == Aim::Asked && method.name == SIMULATION.name;
                if waits_for_a_solver && is_the_solvers {
                    entries.push(Entry { stage: Stage::ChosenSolver, ..entry });
                }
                entries.extend(serves(method, knowledge, options).then_some(entry));
            }
        }
    }
    // A factor is most often computed, and a rate is only ever probed.
    let is_late = |aim| {
        aim == Aim::BetweenEnds || aim != Aim::Asked && knowledge.measure() == Some(Measure::Factor)
    };
    entries.sort_by_key(|entry| (entry.stage, is_late(entry.aim)));
    entries
}
