//! Inclusion: the cheap steps first, then all methods side by side.

use simatrix_backends::{Budget, Solver};

use super::algorithm::Algorithm;
use super::question::{Answer, Question};
use super::sides::Sides;
use super::{Attempt, Method, Options, Report, silent};
use crate::automaton::Automaton;
use crate::error::Result;
use crate::evidence::{Direction, Link, Relation, Statement, Terms};
use crate::simulation::{Engine, Unfolding};

pub(crate) fn check(left: &Automaton, right: &Automaton, options: &Options) -> Result<Report> {
    let claim = (Statement::Included, options.terms(left.semiring())?);
    let method =
        |question: &_, budget: &_, attempts: &mut _| include(question, options, budget, attempts);
    silent::decide([left, right], claim, &method, &options.budget())
}

pub(super) fn include(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Option<Answer>> {
    let (left, right, solver) =
        (&question.left, &question.terms.loosen(&question.right), options.installed_solver()?);
    let weighted = left.semiring().is_weighted();

    // A right side that is deterministic, or nearly so, needs neither trimming nor a solver.
    let direct = options.solver.is_none()
        && options.method == Method::Auto
        && options.direction != Some(Direction::Backward);
    if direct && weighted && !left.is_tree() {
        let answer = question.ask(Sides::as_read(left, right).propagation(), budget, attempts)?;
        if answer.is_some() {
            return Ok(answer);
        }
    }

    let Ok(sides) = Sides::trimmed(left, right, budget) else { return Ok(None) };
    if weighted && let Some(answer) = question.ask(sides.first_look(), budget, attempts)? {
        return Ok(Some(answer));
    }

    // A chosen solver gets half of the time to itself.
    if options.solver.is_some() && options.method == Method::Auto {
        let engine = Engine { prove_absence: true, ..Engine::of(solver) };
        let algorithms: Vec<_> = directions(options)
            .map(|direction| sides.simulation(direction, engine.clone()))
            .collect();
        if let Some(answer) =
            question.race(algorithms, options, &budget.within(budget.remaining() / 2), attempts)?
        {
            return Ok(Some(answer));
        }
    }

    let strict = before_tolerance(question, budget).filter(|_| options.method == Method::Auto);
    let relax = |algorithm| {
        Algorithm::followed_by(
            algorithm,
            Link::identity(Relation::AtMost, right),
            "before the tolerance",
        )
    };
    let algorithms: Vec<_> = strict
        .iter()
        .flat_map(equalities)
        .map(relax)
        .chain(portfolio(&sides, options, solver))
        .collect();
    question.race(algorithms, options, budget, attempts)
}

/// The sides without the tolerance, if there is one. They may be equal, which after it they are not.
fn before_tolerance(question: &Question, budget: &Budget) -> Option<Sides> {
    let strict = Terms { tolerance: None, ..question.terms.clone() };
    (strict != question.terms)
        .then(|| Sides::trimmed(&question.left, &strict.loosen(&question.right), budget).ok())?
}

fn directions(options: &Options) -> impl Iterator<Item = Direction> {
    [Direction::Forward, Direction::Backward]
        .into_iter()
        .filter(|direction| options.direction.is_none_or(|only| only == *direction))
}

/// The algorithms that show that both sides are equal.
fn equalities(sides: &Sides) -> impl Iterator<Item = Algorithm<'_>> {
    let linear = sides.left.automaton().semiring().is_linear();
    [sides.bisimulation()]
        .into_iter()
        .chain(linear.then(|| sides.linear_span(Direction::Forward, 0)))
}

/// The methods that the options allow, the likeliest first.
fn portfolio<'a>(sides: &'a Sides, options: &'a Options, solver: &'a Solver) -> Vec<Algorithm<'a>> {
    let (left, auto) = (sides.left.automaton(), options.method == Method::Auto);
    let ends = || directions(options).take(if left.is_tree() { 1 } else { 2 });
    let saturations = ends()
        .filter(|_| options.method != Method::Simulation)
        .map(|direction| sides.saturation(direction));
    if !left.semiring().is_weighted() && options.method != Method::Simulation {
        return saturations
            .chain((auto && options.tries_bisimulation).then(|| sides.bisimulation()))
            .collect();
    }
    let simulated = || directions(options).filter(|_| options.method != Method::Saturation);
    let unfolded = |unfolding| {
        simulated().map(move |direction| {
            sides
                .partial_execution(direction, unfolding, Engine::of(solver))
                .after(format!("{direction} simulation"))
        })
    };
    let plain_solver = if auto { &options.builtin } else { solver };

    let mut algorithms: Vec<_> =
        equalities(sides).filter(|_| auto && options.tries_bisimulation).collect();
    algorithms.extend(
        simulated()
            .filter(|direction| !sides.has_no_matrix(*direction))
            .map(|direction| sides.simulation(direction, Engine::of(plain_solver))),
    );

    let has_two_steps = auto && left.semiring().is_linear();
    algorithms.extend(
        directions(options).filter(|_| has_two_steps).map(|direction| sides.two_steps(direction)),
    );
    let has_a_difference = auto && left.semiring().is_linear() && !left.is_tree();
    algorithms
        .extend(ends().filter(|_| has_a_difference).map(|direction| sides.difference(direction)));
    algorithms.extend(unfolded(if auto { Unfolding::AllStates } else { Unfolding::ByDistance }));
    algorithms.extend(saturations);
    algorithms.push(sides.witness_search());
    algorithms.push(sides.acceptance());
    algorithms.extend(simulated().map(|direction| sides.last_resort(direction, plain_solver)));
    algorithms
}
