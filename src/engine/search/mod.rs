//! One search: all methods that serve an objective add to a store of checked facts, until its goal is reached.
//!
//! The methods that take only a few passes come first, one after another. The others then race.

mod forms;
mod probe;
mod race;
mod run;

use std::sync::OnceLock;

use simatrix_backends::{Budget, Stop};
use simatrix_base::parallel;

use super::plan::{Stage, plan};
use super::store::{Finder, Store};
use super::{Log, Objective, Prospect, Question, Settings, Status};
use crate::automaton::Automaton;
use crate::error::Result;
use crate::evidence::Conclusion;
use crate::methods::Family;
use crate::schedule::Ending;
use forms::Forms;
use race::race;
use run::MethodRun;

/// A chosen solver has one of so many parts of the time to itself.
const PARTS_FOR_A_CHOSEN_SOLVER: u32 = 2;

/// What all the methods that serve the `objective` find out about a `question`.
pub(crate) fn search(
    question: &Question,
    objective: &dyn Objective,
    settings: &Settings,
    budget: &Budget,
    log: &mut Log,
) -> Result<Conclusion> {
    let search = Search::new(question, objective, settings, None);
    let team = Team::after_quick_passes(&search, budget)?;
    race_and_record(&[team], budget, log)?;
    Ok(search.conclusion(log))
}

/// The answers to a `question` and to its converse, from one race. A counterexample to either ends both.
pub(crate) fn search_both_ways(
    question: &Question,
    objective: &dyn Objective,
    settings: &Settings,
    budget: &Budget,
    log: &mut Log,
) -> Result<(Conclusion, Conclusion)> {
    let converse = question.converse();
    let there = Search::new(question, objective, settings, Some(Half::Direct));
    let back = Search::new(&converse, objective, settings, Some(Half::Converse));
    let (team_there, team_back) = parallel::both(
        converse.left.rules().len(),
        || Team::after_quick_passes(&there, budget),
        || Team::after_quick_passes(&back, budget),
    );
    race_and_record(&[team_there?, team_back?], budget, log)?;
    Ok((there.conclusion(log), back.conclusion(log)))
}

/// One of the two inclusions that make an equivalence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Half {
    Direct,
    Converse,
}

/// What the runs of one search share.
struct Search<'a> {
    question: &'a Question,
    objective: &'a dyn Objective,
    settings: &'a Settings,
    half: Option<Half>,
    store: Store,
    forms: Forms,
    /// The right automaton with the slack of the question, once that is needed.
    relaxed_right: OnceLock<Automaton>,
    /// The same for [`Question::for_counterexamples`].
    relaxed_right_for_counterexamples: OnceLock<Automaton>,
}

impl<'a> Search<'a> {
    fn new(
        question: &'a Question,
        objective: &'a dyn Objective,
        settings: &'a Settings,
        half: Option<Half>,
    ) -> Self {
        let store = Store::new(objective.goal(), question.semiring(), settings);
        let forms = Forms::default();
        Self {
            question,
            objective,
            settings,
            half,
            store,
            forms,
            relaxed_right: OnceLock::new(),
            relaxed_right_for_counterexamples: OnceLock::new(),
        }
    }

    fn is_open(&self, budget: &Budget) -> bool {
        budget.peek().is_ok() && !self.store.settle_if_done(budget)
    }

    fn status(&self, running: Vec<String>) -> Status {
        let sought = self.objective.goal().parameter();
        let bounds = self.store.bounds();
        let lower = sought.map(|_| bounds.scale.weight(bounds.lower));
        Status { running, sought, lower, upper: bounds.upper }
    }

    fn conclusion(&self, log: &mut Log) -> Conclusion {
        log.attempts.extend(self.store.take_rejections());
        self.store.take_conclusion(self.question)
    }
}

/// A search, with a run for each entry of its plan.
struct Team<'a> {
    search: &'a Search<'a>,
    runs: Vec<MethodRun<'a>>,
}

impl<'a> Team<'a> {
    /// Plans the runs, makes those that take only a few passes, and normalises the automata on the way.
    fn after_quick_passes(search: &'a Search<'a>, budget: &Budget) -> Result<Self> {
        let entries = plan(search.question, search.objective, search.settings).into_iter();
        let runs =
            entries.enumerate().map(|(rank, entry)| MethodRun::new(search, entry, Finder(rank)));
        let team = Self { search, runs: runs.collect() };

        team.run_one_by_one(Stage::AsRead, budget)?;
        // If normalising outgrows the memory, the race works on the automata as they were read.
        if search.is_open(budget) && search.forms.normalise(search.question, budget).is_ok() {
            team.run_one_by_one(Stage::QuickPass, budget)?;
        }
        Ok(team)
    }

    fn run_one_by_one(&self, stage: Stage, budget: &Budget) -> Result<()> {
        for run in &self.runs {
            if run.entry.stage == stage && self.search.is_open(budget) {
                run.run(budget)?;
            }
        }
        Ok(())
    }

    fn has_a_proof(&self) -> bool {
        self.search.store.has_ended() && !self.search.store.has_counterexample()
    }

    /// Whether its runs, which have had their turns, could have answered with enough time.
    fn prospect(&self) -> Prospect {
        let can_start = |run: &MethodRun<'_>| run.has_run() || run.has_work();
        let can_prove = |run: &MethodRun<'_>| run.entry.method.family != Family::Counterexamples;
        if self.runs.is_empty() {
            Prospect::NoMethod
        } else if !self.runs.iter().any(can_start) {
            Prospect::NoLowerBound
        } else if !self.search.objective.can_be_refuted() && !self.runs.iter().any(can_prove) {
            Prospect::NoUpperBound
        } else {
            Prospect::Possible
        }
    }

    fn record_circumstances(&self, log: &mut Log) {
        let Search { question, objective, settings, .. } = self.search;
        let offered_loops = settings.offered_loops.clone();
        let applicable =
            plan(question, *objective, &Settings { offered_loops, ..Settings::default() });
        log.record_plan(self.runs.iter().map(|run| &run.entry), &applicable);

        let circumstances = &mut log.circumstances;
        circumstances.prospect = circumstances.prospect.max(self.prospect());
        circumstances.needs_another_solver |= self.runs.iter().any(MethodRun::needs_another_solver);
    }
}

/// Races until each of the `teams` has reached its goal, one has a counterexample, or nothing is left to try.
fn race_and_record<'a>(teams: &'a [Team<'a>], budget: &Budget, log: &mut Log) -> Result<()> {
    let first = race(teams, Stage::ChosenSolver, &budget.share(PARTS_FOR_A_CHOSEN_SOLVER))?;
    let second = race(teams, Stage::Race, budget)?;

    // A race that runs out of memory cancels its runs, which do not know why.
    let mut why_cancelled = Stop::Cancelled;
    for ending in [first, second] {
        if let Ending::OutOfMemory(needed) = ending {
            why_cancelled = Stop::Memory { needed, limit: budget.memory() };
            log.record_stop(&why_cancelled);
        }
    }
    log.record_end_of(budget);

    for team in teams {
        team.record_circumstances(log);
        // The proof of one inclusion counts for an equivalence only together with that of the other.
        let counts = team.search.half.is_none()
            || team.search.store.has_counterexample()
            || teams.iter().all(Team::has_a_proof);
        for mut attempt in team.runs.iter().filter_map(|run| run.take_attempt(&why_cancelled)) {
            attempt.decisive &= counts;
            log.attempts.push(attempt);
        }
    }
    Ok(())
}
