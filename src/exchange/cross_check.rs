//! One problem, several solvers: what each claims, beside what exact arithmetic finds.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use simatrix_backends::{Budget, Registry, Solver, SolverError, Stop};
use simatrix_formats::{Algebra, Claim, Problem, Rational};

use super::simulate::{Setting, judge, plain_question};
use crate::automaton::Pair;
use crate::effort::Effort;
use crate::error::Result;
use crate::evidence::Direction;
use crate::evidence::Verdict;
use crate::questions::{Options, Report};
use crate::simulation::{Constraints, Engine, Search, Trust};

/// What several solvers said about one problem.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CrossCheck {
    /// Each solver's part, whatever became of it.
    pub consultations: Vec<Consultation>,
    /// The best-founded verdict.
    pub report: Report,
}

/// One solver's part in a [`CrossCheck`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Consultation {
    /// Its name, and the format that it was given.
    pub solver: String,
    /// Whether it says that there is a matrix; or, if it says neither, what happened.
    pub claim: std::result::Result<bool, String>,
    /// The verdict that exact arithmetic reached from its answer.
    pub exact: Verdict,
    /// By how much its raw answer breaks its worst row.
    pub violation: Option<Rational>,
    /// How long it took.
    pub time: Duration,
    /// Whether a proved verdict says the opposite of its claim.
    pub contradicted: bool,
}

impl Consultation {
    fn without_an_answer(solver: &Solver, cause: &str) -> Self {
        Self {
            solver: solver.to_string(),
            claim: Err(cause.to_owned()),
            exact: Verdict::Unknown,
            violation: None,
            time: Duration::ZERO,
            contradicted: false,
        }
    }
}

fn worst_violation(problem: &Problem, claim: &Claim) -> Option<Rational> {
    let system = problem.system();
    let excesses: Vec<_> = match claim {
        Claim::Point(point, _) => {
            let program = problem.program().filter(|program| program.columns() == point.len())?;
            program.slacks(point).chain(point.iter().cloned()).map(|slack| -&slack).collect()
        }
        Claim::Model(values) if values.len() == system.columns() => {
            let value = |side: simatrix_formats::Side<'_>| side.value(system.algebra(), values);
            let floor = (system.algebra() == Algebra::Sum).then_some(Rational::ZERO);
            let excess = |row: simatrix_formats::Row<'_>| {
                value(row.small).map_or(Some(Rational::ZERO), |small| {
                    Some(&small - &value(row.large).or(floor.clone())?)
                })
            };
            system.rows().map(excess).collect::<Option<_>>()?
        }
        _ => return None,
    };
    excesses.into_iter().chain([Rational::ZERO]).max()
}

/// Every installed solver that takes the problem, in every format in which it does.
fn all_suited(registry: &Registry, constraints: &Constraints, builtin: &Solver) -> Vec<Solver> {
    let installed = registry
        .backends()
        .filter(|backend| backend.name() != builtin.backend().name() && backend.locate().is_ok());
    let choices = installed.flat_map(|backend| {
        backend.formats().iter().map(|format| format!("{}:{format}", backend.name()))
    });
    let suited = choices
        .filter_map(|choice| builtin.sibling(&choice).ok())
        .filter(|solver| solver.format_for(&constraints.problem).is_ok());
    [builtin.clone()].into_iter().chain(suited).collect()
}

/// What one solver says, and the search that comes of it.
pub(super) fn consult(
    solver: &Solver,
    constraints: &Constraints,
    budget: &Budget,
) -> (Consultation, Option<Search>) {
    let (start, mut effort) = (Instant::now(), Effort::default());
    let entry = |claim, violation| Consultation {
        claim,
        violation,
        time: start.elapsed(),
        ..Consultation::without_an_answer(solver, "")
    };
    if solver.is_builtin() && !constraints.is_lp() {
        let search = Engine { prove_absence: true, ..Engine::of(solver) }.solve(
            constraints,
            budget,
            &mut effort,
        );
        return (
            entry(
                search
                    .as_ref()
                    .map(|search| matches!(search, Search::Found(_)))
                    .map_err(SolverError::to_string),
                None,
            ),
            search.ok(),
        );
    }
    let claim = match solver.solve(&constraints.problem, budget) {
        Ok(claim) => claim,
        Err(error) => return (entry(Err(error.to_string()), None), None),
    };
    let said = if let Claim::Undecided(words) = &claim {
        Err(format!("it gave up: {words}"))
    } else {
        Ok(claim != Claim::Infeasible)
    };
    let trust = Trust::of(solver);
    (
        entry(said, worst_violation(&constraints.problem, &claim)),
        constraints.settle(&claim, trust, budget, &mut effort).ok(),
    )
}

impl Pair {
    /// Gives the problem of one matrix to each of `solvers`; if there are none, to all in
    /// [`Options::registry`] that are installed and suit it. They run side by side, under one deadline.
    pub fn cross_check(
        &self,
        direction: Direction,
        solvers: &[Solver],
        options: &Options,
    ) -> Result<CrossCheck> {
        let (question, budget) =
            (plain_question(&self.left, &self.right, options)?, options.budget());
        options.announce("cross-check");
        let setting = match Setting::new(&question, direction, options, &budget) {
            Err(stop @ Stop::Time) => {
                let rows = solvers
                    .iter()
                    .map(|solver| Consultation::without_an_answer(solver, &stop.to_string()));
                return Ok(CrossCheck {
                    consultations: rows.collect(),
                    report: Report::open(Vec::new()),
                });
            }
            setting => setting?,
        };
        let solvers = match solvers {
            [] => all_suited(
                &options.registry.clone().unwrap_or_default(),
                &setting.constraints,
                &options.builtin,
            ),
            chosen => chosen.to_vec(),
        };
        let best = Mutex::new(Report::open(Vec::new()));
        let part = |solver: &Solver| {
            let (entry, search) = consult(solver, &setting.constraints, &budget);
            let Some((report, _)) =
                search.and_then(|search| judge(&setting.sides, &question, search, &budget).ok())
            else {
                return entry;
            };
            let exact = if report.is_proved() { report.verdict() } else { Verdict::Unknown };
            if let Some(mut best) = best.lock().ok().filter(|best| !best.is_proved()) {
                *best = report;
            }
            Consultation { exact, ..entry }
        };
        let mut entries: Vec<_> = std::thread::scope(|scope| {
            let threads: Vec<_> = solvers
                .iter()
                .map(|solver| std::thread::Builder::new().spawn_scoped(scope, || part(solver)))
                .collect();
            let ends =
                threads.into_iter().map(|thread| thread.ok().and_then(|thread| thread.join().ok()));
            let lost = |solver| Consultation::without_an_answer(solver, "its thread failed");
            ends.zip(&solvers)
                .map(|(entry, solver)| entry.unwrap_or_else(|| lost(solver)))
                .collect()
        });
        let best = best.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner);
        for entry in &mut entries {
            entry.contradicted =
                best.is_proved() && entry.claim == Ok(best.verdict() != Verdict::Found);
        }
        Ok(CrossCheck { consultations: entries, report: best })
    }
}
