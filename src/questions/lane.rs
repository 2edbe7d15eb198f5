//! One form of a method at work on an inquiry: it is given its task, and leaves a record.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use simatrix_backends::{Budget, SolverError, Stop};
use simatrix_formats::Rational;

use super::Method;
use super::inquiry::{Half, Inquiry};
use super::plan::{Entry, Stage};
use super::probe::Prober;
use crate::attempt::Attempt;
use crate::effort::Effort;
use crate::evidence::{Finding, Measure, Statement, Terms};
use crate::knowledge::Finder;
use crate::methods::{Aim, Equality, SIMULATION, Searched, Sought, Task};
use crate::recipe::Recipe;
use crate::semiring::Weight;
use crate::simulation::Engine;

/// Where a rate is probed, a method that finds no factor gets this many bits more than one input needs.
const GENEROSITY: i32 = 10;

/// How the last run ended.
struct Record {
    end: Option<Stop>,
    effort: Effort,
    time: Duration,
}

pub(super) struct Lane {
    pub entry: Entry,
    finder: Finder,
    prober: Mutex<Prober>,
    record: Mutex<Option<Record>>,
    /// The problem that its best proof is a solution of.
    solved: Mutex<Option<Recipe>>,
}

fn locked<T>(value: &Mutex<T>) -> MutexGuard<'_, T> {
    value.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Lane {
    pub(super) fn new((index, entry): (usize, Entry)) -> Self {
        let (record, solved) = Default::default();
        Self { entry, finder: Finder(index), prober: Prober::new(entry.aim).into(), record, solved }
    }

    pub(super) fn has_run(&self) -> bool {
        locked(&self.record).is_some()
    }

    /// Whether it is the chosen solver's, and has ruled out the matrix that `other` would look for.
    pub(super) fn spares(&self, other: &Self) -> bool {
        let [own, theirs] = [self, other]
            .map(|lane| (lane.entry.method.name, lane.entry.direction, lane.entry.aim));
        let is_conclusive = |record: &Record| {
            matches!(record.end, Some(Stop::GaveUp(_))) && record.effort.trouble.is_none()
        };
        self.entry.stage == Stage::ChosenSolver
            && own == theirs
            && locked(&self.record).as_ref().is_some_and(is_conclusive)
    }

    /// Whether it has something to try. It is not asked while it runs.
    pub(super) fn is_due(&self, inquiry: &Inquiry<'_>) -> bool {
        match self.entry.aim {
            Aim::Asked => !self.has_run(),
            _ => locked(&self.prober).next(&inquiry.knowledge).is_some(),
        }
    }

    /// The terms of a run, and what it seeks on them, if the open term has this `value` or none.
    fn aim(&self, inquiry: &Inquiry<'_>, value: Option<Rational>) -> (Terms, Sought) {
        let (knowledge, Entry { method, direction, .. }) = (&inquiry.knowledge, self.entry);
        let (question, semiring) = (&knowledge.question, knowledge.semiring);
        let mut terms = question.terms.clone();
        if method.equality == Equality::Mostly {
            terms.tolerance = None;
        }
        let term = |value| Some(semiring.weight(Some(value)));
        let sought = match (knowledge.measure(), value) {
            (None, _) if question.statement == Statement::Equivalent => Sought::Equality,
            (None | Some(Measure::Delta), _) => Sought::Inclusion,
            (Some(Measure::Factor), None) => Sought::LeastFactor,
            (Some(Measure::Rate | Measure::Ratio), None) => Sought::LeastRate,
            (Some(Measure::Factor), Some(factor)) => {
                terms.factor = term(factor);
                Sought::Inclusion
            }
            (Some(measure @ (Measure::Rate | Measure::Ratio)), value) => {
                let is_neutral = value == Some(knowledge.scale.one());
                terms =
                    terms.setting(measure, (!is_neutral).then(|| knowledge.scale.weight(value)));
                if (method.for_a_factor)(&question.left, direction).contains(&Aim::Asked) {
                    return (terms, Sought::AnyFactor);
                }
                let spare = match method.equality {
                    Equality::Mostly => Rational::ZERO,
                    _ => &Rational::power_of_two(GENEROSITY) - &Rational::ONE,
                };
                let needed = knowledge.factor_needed(&terms).unwrap_or(semiring.one());
                terms.factor = term(semiring.times(&needed, &semiring.relaxation(&spare)));
                Sought::Inclusion
            }
        };
        (terms, sought)
    }

    fn engine<'a>(&self, inquiry: &'a Inquiry<'_>) -> Engine<'a> {
        let (options, Entry { method, aim, stage, .. }) = (inquiry.options, self.entry);
        let is_one_matrix = method.name == SIMULATION.name && aim == Aim::Asked;
        let is_the_second_try =
            is_one_matrix && stage == Stage::Race && options.method == Method::Auto;
        let chosen = options.solver.as_ref().filter(|_| !is_the_second_try);
        let mut inputs = inquiry.knowledge.question.sides();
        inputs.rotate_left(usize::from(inquiry.half == Some(Half::Converse)));
        Engine {
            prove_absence: stage == Stage::ChosenSolver,
            ..Engine::of(inputs, chosen, &options.builtin)
        }
    }

    /// How the problem of a matrix on these `terms` is made from the inputs.
    fn recipe(&self, inquiry: &Inquiry<'_>, terms: &Terms, sought: Sought) -> Recipe {
        let number = |term: &Option<Weight>| term.as_ref().and_then(Weight::number);
        Recipe {
            factor: number(&terms.factor),
            rate: number(&terms.rate),
            ratio: terms.ratio.clone(),
            tolerance: terms.tolerance.clone(),
            least_factor: !matches!(sought, Sought::Inclusion | Sought::Equality),
            quotient: true,
            by_distance: inquiry.options.method == Method::Simulation,
            converse: inquiry.half == Some(Half::Converse),
            silent_letter: inquiry.knowledge.question.left.keeps_silent_steps(),
            ..Recipe::new(self.entry.direction)
        }
    }

    fn search(
        &self,
        inquiry: &Inquiry<'_>,
        value: Option<Rational>,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Searched<()> {
        let (knowledge, (terms, sought)) = (&inquiry.knowledge, &self.aim(inquiry, value));
        if let Some(rate) = terms.rate.as_ref().and_then(|rate| rate.value.clone()) {
            Terms::admit_size("rate", rate).map_err(Stop::GaveUp)?;
        }
        let (sides, refusal) = (&*inquiry.sides(self.entry.stage, terms, budget)?, Cell::new(None));
        let (recipe, solved) = (&self.recipe(inquiry, terms, *sought), &Cell::new(None));
        let sink = &|finding| {
            let before = matches!(finding, Finding::Proof(..)).then(|| knowledge.ends().upper);
            match knowledge.offer((terms, finding), self.finder, budget) {
                Err(stop) => refusal.set(Some(stop)),
                Ok(())
                    if before.is_some_and(|old| old.is_none() || old != knowledge.ends().upper) =>
                {
                    *locked(&self.solved) = solved.take();
                }
                Ok(()) => {}
            }
        };
        let task = Task {
            sides,
            terms,
            sought: *sought,
            direction: self.entry.direction,
            engine: self.engine(inquiry),
            recipe,
            solved,
            offered: &inquiry.options.loops,
            knowledge,
            sink,
            budget,
        };
        let end = (self.entry.method.run)(&task, effort);
        match refusal.take() {
            Some(stop @ Stop::Limit(_)) if matches!(end, Err(SolverError::Stopped(_))) => {
                Err(stop.into())
            }
            refusal => end.and(refusal.map_or(Ok(()), |stop| Err(stop.into()))),
        }
    }

    /// Runs once. A solver's fault is the only error.
    pub(super) fn run(&self, inquiry: &Inquiry<'_>, budget: &Budget) -> Searched<()> {
        let (start, mut effort, knowledge) =
            (Instant::now(), Effort::default(), &inquiry.knowledge);
        let (budget, mut prober) = (&knowledge.until_settled(budget), locked(&self.prober));
        let end = match (self.entry.aim, prober.next(knowledge)) {
            (Aim::Asked, _) => self.search(inquiry, None, budget, &mut effort),
            (_, Some(probe)) => {
                let value = Some(probe.value.clone());
                prober.ask(probe, knowledge, budget, |budget| {
                    self.search(inquiry, value, budget, &mut effort)
                })
            }
            (_, None) => return Ok(()),
        };
        let end = match end {
            Ok(()) => None,
            Err(SolverError::Stopped(stop)) => Some(stop),
            Err(fault) => return Err(fault),
        };
        let mut record = locked(&self.record);
        let earlier = record.take();
        let time = start.elapsed() + earlier.as_ref().map_or(Duration::ZERO, |record| record.time);
        effort.has_asked |= earlier.as_ref().is_some_and(|record| record.effort.has_asked);
        effort.trouble = effort.trouble.or(earlier.and_then(|record| record.effort.trouble));
        *record = Some(Record { end, effort, time });
        Ok(())
    }

    pub(super) fn label(&self, inquiry: &Inquiry<'_>) -> String {
        let Entry { method, direction, aim, .. } = self.entry;
        let place = match aim {
            Aim::Asked => "",
            Aim::LowerEnd => " at the lower end",
            Aim::BetweenEnds => " between the ends",
        };
        let own = method.label(direction, inquiry.knowledge.question.left.is_tree());
        match inquiry.half {
            None => format!("{own}{place}"),
            Some(Half::Direct) => format!("left in right, {own}{place}"),
            Some(Half::Converse) => format!("right in left, {own}{place}"),
        }
    }

    /// Its record, if it has run. `cancelled` is why it was, if it was.
    pub(super) fn attempt(&self, inquiry: &Inquiry<'_>, cancelled: &Stop) -> Option<Attempt> {
        let Record { end, mut effort, time } = locked(&self.record).take()?;
        effort.recipe = locked(&self.solved).take().map(Box::new);
        let credit = inquiry.knowledge.credit(self.finder);
        let end = match end {
            _ if credit.is_some() => credit.ok_or(Stop::Cancelled),
            Some(Stop::Cancelled) => Err(cancelled.clone()),
            end => Err(end.unwrap_or(Stop::GaveUp("found no more".to_owned()))),
        };
        Some(Attempt::new((self.entry.method.name, self.label(inquiry)), end, effort, time))
    }
}
