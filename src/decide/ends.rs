//! The two ends of a factor or a rate, which all algorithms of a race move together.
//!
//! Nothing moves an end without evidence that has been checked: a certificate for the upper one, and
//! a witness or a law of growth for the lower one.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::algorithm::{Algorithm, Decision, Searched};
use super::portfolio::give_up;
use super::question::{Answer, Question};
use super::race::race;
use super::{Attempt, Options, Progress, Report};
use crate::evidence::Measure;

use crate::automaton::Sample;
use crate::effort::Effort;
use crate::error::{Error, Result};
use crate::evidence::{
    Certificate, Conclusion, Enclosure, Estimate, Finding, Growth, Link, LowerEnd, Negation,
    Refutation, Sink, Terms, Witness,
};
use crate::semiring::Semiring;

/// Ends that are within the precision get this long to meet, or twice the time that they took.
const GRACE: Duration = Duration::from_secs(1);

/// A value that is needed, and why.
#[derive(Clone)]
pub(super) struct Lower {
    pub end: LowerEnd,
    /// False if the value was rounded down, so that no upper end can meet it.
    pub is_exact: bool,
}

/// When a search is over, short of its ends meeting.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Never: the search is finite.
    Exact,
    Precise,
    AnyUpperEnd,
}

/// A search for an upper end that is of no use once an end has passed it.
struct Watched {
    /// The lower end may rise to this.
    limit: Rational,
    target: Rational,
    flag: Arc<AtomicBool>,
}

#[derive(Default)]
struct Known {
    lower: Option<Lower>,
    /// The value, or `None` for the semiring's zero, and its proof.
    upper: Option<(Option<Rational>, Certificate)>,
    refutation: Option<Refutation>,
    /// The algorithms that found the lower end or the refutation, and the upper end.
    finders: [String; 2],
    /// How long it took to bring the ends within the precision.
    precise_after: Option<Duration>,
    watched: Vec<Watched>,
}

pub(super) struct Ends<'a> {
    pub question: Question,
    pub options: &'a Options,
    pub semiring: Semiring,
    measure: Measure,
    goal: Goal,
    start: Instant,
    known: Mutex<Known>,
    is_settled: Arc<AtomicBool>,
}

/// The ends have met, or there are none.
pub(super) struct Settled;

impl Decision for Settled {
    fn outcome(&self) -> &'static str {
        "stopped"
    }
}

/// The question about two automata that has no terms.
pub(super) fn admit_open_question(measure: Measure, options: &Options) -> Result<()> {
    if let Some(term) = options.first_term() {
        let measure = measure.name();
        let cause =
            format!("the least {measure} is sought without a factor, a tolerance or a rate");
        return Err(Error::argument(term, cause));
    } else if options.precision.is_negative() {
        return Err(Error::argument("precision", "the precision cannot be negative"));
    }
    Ok(())
}

/// Runs a `search` whose estimates go to `take`. If that refuses one, the reason is the search's end.
pub(super) fn with_sink(
    take: impl Fn(Estimate) -> std::result::Result<(), Stop>,
    search: impl FnOnce(Sink<'_>) -> Searched<()>,
) -> Searched<()> {
    let refusal = std::cell::Cell::new(None);
    search(&|estimate| take(estimate).unwrap_or_else(|stop| refusal.set(Some(stop))))?;
    refusal.take().map_or(Ok(()), |stop| Err(stop.into()))
}

impl<'a> Ends<'a> {
    pub(super) fn new(
        question: Question,
        measure: Measure,
        goal: Goal,
        options: &'a Options,
    ) -> Self {
        let (semiring, start) = (question.left.semiring(), Instant::now());
        Self {
            question,
            options,
            semiring,
            measure,
            goal,
            start,
            known: Mutex::default(),
            is_settled: Arc::default(),
        }
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What `look` sees in the lower end, if there is one.
    pub(super) fn lower<T>(&self, look: impl FnOnce(&Lower) -> T) -> Option<T> {
        self.known().lower.as_ref().map(look)
    }

    /// The level of the lower end, if there is one.
    pub(super) fn level(&self) -> Option<f64> {
        self.lower(|lower| self.semiring.level(lower.end.value()))
    }

    fn gap_of(&self, known: &Known) -> Option<Rational> {
        Some(
            self.semiring.gap(known.lower.as_ref()?.end.value(), known.upper.as_ref()?.0.as_ref()?),
        )
    }

    /// How far apart the ends are, if there are two.
    pub(super) fn gap(&self) -> Option<Rational> {
        self.gap_of(&self.known())
    }

    /// Lets `change` move an end, and then stops what has become pointless.
    fn update(&self, change: impl FnOnce(&mut Known)) {
        let (known, semiring) = (&mut *self.known(), self.semiring);
        change(known);
        let lower = known.lower.as_ref().map(|lower| lower.end.value());
        let upper = known.upper.as_ref().map(|upper| upper.0.as_ref());
        for watched in &known.watched {
            let is_proved =
                upper.is_some_and(|upper| semiring.covered(upper, Some(&watched.target)));
            if is_proved || !semiring.covered(lower, Some(&watched.limit)) {
                watched.flag.store(true, Ordering::Relaxed);
            }
        }
        let is_precise = self.gap_of(known).is_some_and(|gap| gap <= self.options.precision);
        let can_meet = known.lower.as_ref().is_some_and(|lower| lower.is_exact);
        let is_enough = match self.goal {
            Goal::Exact => false,
            Goal::Precise => is_precise && !can_meet,
            Goal::AnyUpperEnd => upper.is_some(),
        };
        if is_enough || upper == Some(lower) || known.refutation.is_some() {
            self.is_settled.store(true, Ordering::Relaxed);
        }
        if is_precise {
            known.precise_after.get_or_insert(self.start.elapsed());
        }
    }

    /// `budget`, cut off once the lower end is above `limit` or the upper one has reached `target`.
    pub(super) fn while_open(&self, limit: Rational, target: Rational, budget: &Budget) -> Budget {
        let flag = Arc::default();
        let budget = budget.until(&flag);
        self.update(|known| {
            known.watched.retain(|watched| Arc::strong_count(&watched.flag) > 1);
            known.watched.push(Watched { limit, target, flag });
        });
        budget
    }

    pub(super) fn would_raise(&self, value: &Rational) -> bool {
        self.lower(|lower| self.semiring.at_most(value, lower.end.value())) != Some(true)
    }

    pub(super) fn raise(&self, lower: Lower, finder: &str) {
        self.update(|known| {
            let old = known.lower.as_ref().map(|old| old.end.value());
            if known.refutation.is_none() && !self.semiring.covered(Some(lower.end.value()), old) {
                (known.lower, known.finders[0]) = (Some(lower), finder.to_owned());
            }
        });
    }

    /// The upper end that a proof on these terms gives.
    fn measured(&self, terms: &Terms) -> Option<Rational> {
        let term = match self.measure {
            Measure::Factor => &terms.factor,
            Measure::Rate => &terms.rate,
        };
        term.as_ref().map_or(Some(self.semiring.one()), |weight| weight.value.clone())
    }

    fn would_lower(&self, known: &Known, value: Option<&Rational>) -> bool {
        known.upper.as_ref().is_none_or(|upper| !self.semiring.covered(upper.0.as_ref(), value))
    }

    pub(super) fn take_certificate(&self, certificate: Certificate, finder: &str) {
        let value = self.measured(&certificate.proposal().terms);
        self.update(|known| {
            if self.would_lower(known, value.as_ref()) {
                (known.upper, known.finders[1]) = (Some((value, certificate)), finder.to_owned());
            }
        });
    }

    /// Checks a chain that would lower the upper end.
    pub(super) fn take_proof(
        &self,
        terms: Terms,
        chain: Vec<Link>,
        finder: &str,
        budget: &Budget,
    ) -> std::result::Result<(), Stop> {
        let is_better = self.would_lower(&self.known(), self.measured(&terms).as_ref());
        if is_better
            && let Answer::Proved(certificate) =
                self.question.on(terms).confirm(Finding::Proof(chain), budget)?
        {
            self.take_certificate(*certificate, finder);
        }
        Ok(())
    }

    pub(super) fn weigh(&self, sample: Sample, budget: &Budget) -> Option<Witness> {
        Witness::weigh(self.question.sides(), &sample, &|| budget.check().is_err()).ok()
    }

    /// Ends the search, if this shows that the pair is unbounded.
    pub(super) fn refute(&self, witness: Witness, growth: Option<Growth>, finder: &str) {
        let sides = self.question.sides();
        if let Ok(refutation) = Refutation::with_witness(
            sides,
            (Negation::Unbounded, Terms::default()),
            witness,
            growth,
            &|| false,
        ) {
            self.update(|known| {
                if known.refutation.is_none() {
                    (known.refutation, known.finders) =
                        (Some(refutation), [finder.to_owned(), String::new()]);
                }
            });
        }
    }

    /// Ends the search with a short input that only the left accepts, as it does `witness`.
    pub(super) fn refute_by_acceptance(&self, witness: Witness, finder: &str, budget: &Budget) {
        let [left, right] = self.question.sides();
        let acceptance = Question {
            left: left.unweighted(),
            right: right.unweighted(),
            ..self.question.clone()
        };
        let Ok(found) = acceptance.refutation(witness.sample(), budget) else {
            return self.refute(witness, None, finder);
        };
        let shorter = acceptance.shortened(found, budget).witness().sample().clone();
        self.refute(self.weigh(shorter, budget).unwrap_or(witness), None, finder);
    }

    /// A search that moves the ends as it goes. It gets its own name, to sign what it finds.
    pub(super) fn algorithm<'b>(
        &'b self,
        name: impl Into<String>,
        search: impl Fn(&str, &Budget, &mut Effort) -> Searched<()> + Sync + 'b,
    ) -> Algorithm<'b, Settled> {
        let name = name.into();
        Algorithm::new(name.clone(), move |budget, effort| {
            search(&name, budget, effort)?;
            Ok(if self.is_settled.load(Ordering::Relaxed) {
                Settled
            } else {
                give_up("found no more")?
            })
        })
    }

    fn watch(&self, running: &str) -> ControlFlow<()> {
        let known = self.known();
        self.options.show(|| Progress {
            measure: Some(self.measure),
            lower: Some(
                self.semiring.weight(known.lower.as_ref().map(|lower| lower.end.value().clone())),
            ),
            upper: known.upper.as_ref().map(|upper| self.semiring.weight(upper.0.clone())),
            running: running.to_owned(),
        });
        let deadline = known
            .precise_after
            .filter(|_| self.goal == Goal::Precise)
            .map(|took| took + GRACE.max(2 * took));
        match deadline {
            Some(deadline) if self.start.elapsed() > deadline => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    }

    /// Runs the `algorithms` until the ends are as close as was asked, or the budget is spent.
    pub(super) fn narrow(
        &self,
        algorithms: &[Algorithm<'_, Settled>],
        budget: &Budget,
        attempts: &mut Vec<Attempt>,
    ) -> Result<()> {
        race(algorithms, &|running| self.watch(running), &budget.until(&self.is_settled), attempts)
            .map(drop)
    }

    pub(super) fn report(&self, mut attempts: Vec<Attempt>) -> Report {
        let known = std::mem::take(&mut *self.known());
        for attempt in &mut attempts {
            let outcome = match known.finders.each_ref().map(|finder| *finder == attempt.method) {
                [true, _] if known.refutation.is_some() => Some("proved it"),
                [true, true] => Some("found both ends"),
                [true, false] => Some("found the lower end"),
                [false, true] => Some("proved the upper end"),
                [false, false] => None,
            };
            attempt.decisive = outcome.is_some();
            attempt.outcome = outcome.map_or(attempt.outcome.clone(), str::to_owned);
        }
        let (lower, upper) = (known.lower.map(|lower| lower.end), known.upper.map(|upper| upper.1));
        let conclusion = match known.refutation {
            Some(refutation) => Conclusion::Refuted(refutation.into()),
            None => Conclusion::Enclosed(
                Enclosure::new(self.measure, self.semiring, lower, upper).into(),
            ),
        };
        Report {
            measure: Some(self.measure),
            is_precise: known.precise_after.is_some(),
            ..Report::new(conclusion, attempts)
        }
    }
}
