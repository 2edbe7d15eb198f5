//! One entry of the plan at work: the method is given its task, what it finds goes to the objective, and a
//! record is kept for the report.
//!
//! A method with [`Aim::Once`] runs once. A probed one runs again whenever its [`Prober`] has a value for it,
//! and all its probes share one record.

use std::cell::Cell;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use simatrix_backends::{Budget, SolverError, Stop};
use simatrix_formats::Rational;

use super::probe::{Outcome, Probe, Prober};
use super::{Half, Search};
use crate::algorithms::effort::Effort;
use crate::algorithms::simulation::{MatrixSolver, has_a_least_factor};
use crate::attempt::Attempt;
use crate::engine::intake::Standing;
use crate::engine::plan::{Entry, Stage};
use crate::engine::store::Finder;
use crate::engine::{Intake, Method, Occasion, Question, locked, stop_for};
use crate::evidence::{Certificate, Finding, LoopInPart, Reduction, Reductions, Slack, SlackExt};
use crate::methods::{Aim, Matrices, Searched, Task};
use crate::recipe::Recipe;

/// What a method has done so far.
struct Record {
    /// Why it last stopped, unless it ran to its end.
    stop: Option<Stop>,
    effort: Effort,
    time: Duration,
}

/// A method in one direction and with one aim, within one search.
pub(super) struct MethodRun<'a> {
    pub entry: Entry,
    pub search: &'a Search<'a>,
    finder: Finder,
    prober: Mutex<Prober>,
    /// This is there once it has run.
    record: Mutex<Option<Record>>,
    /// The problem that its best proof is a solution of.
    recipe_of_best_proof: Mutex<Option<Recipe>>,
}

impl<'a> MethodRun<'a> {
    pub(super) fn new(search: &'a Search<'a>, entry: Entry, finder: Finder) -> Self {
        let prober = Prober::new(entry.aim, search.objective.probing(), &search.settings.precision);
        Self {
            entry,
            search,
            finder,
            prober: Mutex::new(prober),
            record: Mutex::default(),
            recipe_of_best_proof: Mutex::default(),
        }
    }

    pub(super) fn has_run(&self) -> bool {
        locked(&self.record).is_some()
    }

    /// Whether it has something to try. This must not be asked while it runs.
    pub(super) fn has_work(&self) -> bool {
        match self.entry.aim {
            Aim::Once => !self.has_run(),
            Aim::AtLowerBound | Aim::BetweenBounds => self.next_probe().is_some(),
        }
    }

    fn next_probe(&self) -> Option<Probe> {
        locked(&self.prober).next(&self.search.store.bounds())
    }

    /// Whether this is the run of the chosen solver, and has ruled out the matrix that `other` would look for.
    pub(super) fn makes_needless(&self, other: &Self) -> bool {
        let is_conclusive = |record: &Record| {
            matches!(record.stop, Some(Stop::GaveUp(_))) && record.effort.trouble.is_none()
        };
        self.entry.stage == Stage::ChosenSolver
            && other.entry.is_counterpart(self.entry.method, &self.entry)
            && locked(&self.record).as_ref().is_some_and(is_conclusive)
    }

    /// Whether the chosen solver failed on a problem that is neither an LP nor a game. Those two are
    /// decided exactly whatever a solver says.
    pub(super) fn needs_another_solver(&self) -> bool {
        let is_an_lp_or_a_game =
            has_a_least_factor(&self.search.question.left, self.entry.direction);
        let had_trouble = |record: &Record| record.effort.trouble.is_some();
        !is_an_lp_or_a_game && locked(&self.record).as_ref().is_some_and(had_trouble)
    }

    /// Runs the method once, or makes its next probe. A solver's fault is the only error.
    pub(super) fn run(&self, budget: &Budget) -> Searched<()> {
        let start = Instant::now();
        let budget = &self.search.store.until_settled(budget);
        let mut effort = Effort::default();
        let result = match self.entry.aim {
            Aim::Once => self.run_method(None, budget, &mut effort),
            Aim::AtLowerBound | Aim::BetweenBounds => match self.next_probe() {
                Some(probe) => self.make_probe(probe, budget, &mut effort),
                None => return Ok(()),
            },
        };
        let stop = match result {
            Ok(()) => None,
            // A probe between the bounds has a time of its own, which no timeout lengthens.
            Err(SolverError::Stopped(Stop::Time))
                if self.entry.aim == Aim::BetweenBounds && budget.peek().is_ok() =>
            {
                Some(Stop::GaveUp("no answer in the time for one value".to_owned()))
            }
            Err(SolverError::Stopped(stop)) => Some(stop),
            Err(fault) => return Err(fault),
        };
        self.add_to_record(Record { stop, effort, time: start.elapsed() });
        Ok(())
    }

    /// The record shows the latest probe, with the time of all, and keeps what any of them had to do with a solver.
    fn add_to_record(&self, mut latest: Record) {
        let mut record = locked(&self.record);
        if let Some(earlier) = record.take() {
            latest.time += earlier.time;
            latest.effort.has_asked |= earlier.effort.has_asked;
            latest.effort.trouble = latest.effort.trouble.or(earlier.effort.trouble);
        }
        *record = Some(latest);
    }

    /// Runs the method at the value of `probe` for as long as that is of use, and tells the prober how it went.
    fn make_probe(&self, probe: Probe, budget: &Budget, effort: &mut Effort) -> Searched<()> {
        let store = &self.search.store;
        let mut prober = locked(&self.prober);
        let before = store.bounds();
        let value = probe.value.clone();
        prober.record_start(&value, &before);

        let while_of_use = store.while_bounds(budget, move |bounds| probe.is_of_use(bounds));
        let for_this_probe = match prober.time_limit() {
            Some(time) => while_of_use.within(time),
            None => while_of_use.clone(),
        };
        let result = self.run_method(Some(value), &for_this_probe, effort);

        if while_of_use.peek().is_err() {
            prober.record_outcome(Outcome::ProvedOrOvertaken);
        } else {
            let is_out_of_time = for_this_probe.peek().is_err();
            prober.record_outcome(Outcome::Failed {
                before,
                after: store.bounds(),
                is_out_of_time,
            });
        }
        result
    }

    /// Gives the method its task, for the `probed` value if there is one.
    fn run_method(
        &self,
        probed: Option<Rational>,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Searched<()> {
        let Search { question, objective, settings, store, forms, half, relaxed_right, .. } =
            self.search;
        let Entry { method, direction, .. } = self.entry;
        let request = objective.request(Occasion { question, store, method, direction, probed })?;
        let sides = forms.relaxed(question, &request.slack, budget)?;

        let intake = Intake {
            question,
            relaxed_right,
            store,
            finder: self.finder,
            standing: Standing::Same,
            budget,
        };
        let solved = Cell::new(None);
        let refusal = Cell::new(None);
        let sink = |finding| {
            if let Err(stop) = self.take_finding(finding, &request.slack, &intake, &solved) {
                refusal.set(Some(stop));
            }
        };
        let task = Task {
            sides: &sides,
            slack: &request.slack,
            sought: request.sought,
            direction,
            original_left: &question.left,
            precision: &settings.precision,
            are_weights_rounded: question.is_rounded,
            offered_loops: &settings.offered_loops,
            matrices: Matrices {
                solver: self.matrix_solver(),
                by_distance: settings.selection.way_to_prove == Method::Simulation,
                is_converse: *half == Some(Half::Converse),
                solved: &solved,
            },
            known: store,
            sink: &sink,
            budget,
        };
        let result = method.run.map_or(Ok(()), |run| run(&task, effort));
        with_refusal(result, refusal.take())
    }

    /// Passes a `finding` of a run with this `slack` to the objective. The error says why it came to nothing.
    fn take_finding(
        &self,
        finding: Finding,
        slack: &Slack,
        intake: &Intake<'_>,
        solved: &Cell<Option<Recipe>>,
    ) -> Result<(), Stop> {
        let Search { objective, store, .. } = self.search;
        intake.budget.check()?;
        match finding {
            Finding::Proof(further, chain) => {
                let before = store.bounds().upper;
                objective.take_proof(intake, &slack.completed_by(further), chain)?;
                if before.is_none() || before != store.bounds().upper {
                    *locked(&self.recipe_of_best_proof) = solved.take();
                }
                Ok(())
            }
            Finding::Input(sample) => {
                objective.take_input(&self.for_counterexamples(intake), sample)
            }
            Finding::Loop(lasso) => objective.take_loop(&self.for_counterexamples(intake), &lasso),
            Finding::LoopInPart(found) => self.take_loop_in_part(*found, intake),
            Finding::Set(set) => objective.take_set(&self.for_counterexamples(intake), &set),
        }
    }

    /// The `intake` for what speaks against the claim. It differs only if the weights are rounded.
    fn for_counterexamples<'b>(&'b self, intake: &Intake<'b>) -> Intake<'b> {
        match &self.search.question.for_counterexamples {
            None => Intake { ..*intake },
            Some(question) => Intake {
                question,
                relaxed_right: &self.search.relaxed_right_for_counterexamples,
                standing: Standing::Rounded,
                ..*intake
            },
        }
    }

    /// Lets the objective take a loop as if the left automaton were only the part that was `found`.
    fn take_loop_in_part(&self, found: LoopInPart, intake: &Intake<'_>) -> Result<(), Stop> {
        let Search { question, objective, settings, .. } = self.search;
        if settings.weighs_exactly || question.for_counterexamples.is_some() {
            return objective.take_loop(&self.for_counterexamples(intake), &found.lasso);
        }
        let stop = |rejection| stop_for(&rejection, intake.budget);
        let whole = &question.pair().map_err(|flaw| stop(flaw.into()))?;
        let below = Certificate::inclusion(&found.part, &question.left, found.chain, intake.budget)
            .map_err(stop)?;
        let reductions = &Reductions { left: Reduction::Below(below), right: Reduction::Same };
        let question = &Question { left: found.part, ..Question::clone(question) };
        let standing = Standing::Part { whole, reductions };
        objective.take_loop(&Intake { question, standing, ..*intake }, &found.lasso)
    }

    fn matrix_solver(&self) -> MatrixSolver<'a> {
        let Search { question, settings, half, .. } = self.search;
        // The chosen solver has had this problem in a stage of its own, so the race gives it to the built-in one.
        let is_the_second_try = self.entry.is_one_matrix()
            && self.entry.stage == Stage::Race
            && settings.selection.way_to_prove == Method::Auto;
        let chosen = if is_the_second_try { None } else { settings.solvers.chosen.as_ref() };
        let in_the_users_order = match half {
            None | Some(Half::Direct) => [&question.left, &question.right],
            Some(Half::Converse) => [&question.right, &question.left],
        };
        MatrixSolver {
            prove_absence: self.entry.stage == Stage::ChosenSolver,
            ..MatrixSolver::of(in_the_users_order, chosen, &settings.solvers.builtin)
        }
    }

    /// What a report calls it.
    pub(super) fn label(&self) -> String {
        let half = match self.search.half {
            None => "",
            Some(Half::Direct) => "left in right, ",
            Some(Half::Converse) => "right in left, ",
        };
        let method =
            self.entry.method.label(self.entry.direction, self.search.question.left.is_tree());
        let aim = match self.entry.aim {
            Aim::Once => "",
            Aim::AtLowerBound => " at the lower bound",
            Aim::BetweenBounds => " between the bounds",
        };
        format!("{half}{method}{aim}")
    }

    /// Its record for the report, if it has run. If it was cancelled, `why_cancelled` is the reason.
    pub(super) fn take_attempt(&self, why_cancelled: &Stop) -> Option<Attempt> {
        let Record { stop, mut effort, time } = locked(&self.record).take()?;
        effort.recipe = locked(&self.recipe_of_best_proof).take().map(Box::new);
        let ending = match (self.search.store.contribution_of(self.finder), stop) {
            (Some(contribution), _) => Ok(contribution),
            (None, Some(Stop::Cancelled)) => Err(why_cancelled.clone()),
            (None, Some(stop)) => Err(stop),
            (None, None) => Err(Stop::GaveUp("found no more".to_owned())),
        };
        Some(Attempt::new(self.entry.method.name, self.label(), ending, effort, time))
    }
}

/// How a run has ended, given the method's own `result` and the last `refusal` of one of its findings. A
/// finding that met a fixed limit says more than the method's own stop, since more time would not help it.
fn with_refusal(result: Searched<()>, refusal: Option<Stop>) -> Searched<()> {
    match (result, refusal) {
        (Ok(()), Some(refusal)) => Err(refusal.into()),
        (Err(SolverError::Stopped(_)), Some(refusal @ Stop::Limit(_))) => Err(refusal.into()),
        (result, _) => result,
    }
}
