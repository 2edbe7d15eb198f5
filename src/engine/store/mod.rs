//! The store of checked facts, which all the methods of one search share across their threads.
//!
//! [`facts`] holds the evidence, and [`stopping`] says when it is enough. The store puts both behind one lock,
//! and cancels the work that a new fact makes pointless. Once the goal is reached, no fact changes any more.

mod facts;
mod stopping;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::{Question, Settings, locked};
use crate::attempt::Attempt;
use crate::evidence::{Conclusion, Witness};
use crate::methods::{BestLoop, Known};
use crate::semiring::Semiring;
use facts::Facts;
pub(crate) use facts::{Finder, KnownBounds};
use stopping::StoppingRule;
pub(crate) use stopping::{Closeness, Goal};

/// Some work that is of use only while the bounds meet a condition.
struct Watch {
    is_of_use: Box<dyn Fn(&KnownBounds) -> bool + Send>,
    /// The budget of that work ends once this is set.
    cancel: Arc<AtomicBool>,
}

impl Watch {
    fn cancel_if_pointless(&self, bounds: &KnownBounds) {
        if !(self.is_of_use)(bounds) {
            self.cancel.store(true, Ordering::Relaxed);
        }
    }

    /// Whether some budget still holds its flag.
    fn is_alive(&self) -> bool {
        Arc::strong_count(&self.cancel) > 1
    }
}

/// What is behind the lock.
struct Contents {
    facts: Facts,
    rule: StoppingRule,
    watches: Vec<Watch>,
    best_loop: Option<BestLoop>,
    /// For each step that the kernel has rejected, the first such rejection.
    rejections: Vec<Attempt>,
}

pub(super) struct Store {
    goal: Goal,
    contents: Mutex<Contents>,
    is_settled: Arc<AtomicBool>,
}

impl Store {
    /// An empty store for automata over `semiring`.
    pub(super) fn new(goal: Goal, semiring: Semiring, settings: &Settings) -> Self {
        let scale = goal.parameter().map_or(semiring, |parameter| parameter.scale(semiring));
        let contents = Contents {
            facts: Facts::none(scale),
            rule: StoppingRule::new(goal, &settings.precision, settings.threshold.as_ref()),
            watches: Vec::new(),
            best_loop: None,
            rejections: Vec::new(),
        };
        Self { goal, contents: Mutex::new(contents), is_settled: Arc::default() }
    }

    pub(super) fn bounds(&self) -> KnownBounds {
        locked(&self.contents).facts.bounds.clone()
    }

    pub(super) fn witness_of_lower_bound(&self) -> Option<Witness> {
        locked(&self.contents).facts.witness_of_lower_bound().cloned()
    }

    pub(super) fn has_counterexample(&self) -> bool {
        locked(&self.contents).facts.has_counterexample()
    }

    /// Whether the goal has been found to be reached.
    pub(super) fn has_ended(&self) -> bool {
        self.is_settled.load(Ordering::Relaxed)
    }

    /// Ends the search if its goal is reached, which can happen by time passing alone. Says whether it has ended.
    pub(super) fn settle_if_done(&self, budget: &Budget) -> bool {
        self.apply_stopping_rule(&locked(&self.contents), budget);
        self.has_ended()
    }

    fn apply_stopping_rule(&self, contents: &Contents, budget: &Budget) {
        if contents.rule.is_met(&contents.facts, budget.elapsed()) {
            self.is_settled.store(true, Ordering::Relaxed);
        }
    }

    /// `budget`, which ends once the goal is reached.
    pub(super) fn until_settled(&self, budget: &Budget) -> Budget {
        budget.until(&self.is_settled)
    }

    /// `budget`, which ends once the bounds have moved so that its work no longer `is_of_use`.
    pub(super) fn while_bounds(
        &self,
        budget: &Budget,
        is_of_use: impl Fn(&KnownBounds) -> bool + Send + 'static,
    ) -> Budget {
        let watch = Watch { is_of_use: Box::new(is_of_use), cancel: Arc::default() };
        let watched = budget.until(&watch.cancel);
        let mut contents = locked(&self.contents);
        watch.cancel_if_pointless(&contents.facts.bounds);
        contents.watches.retain(Watch::is_alive);
        contents.watches.push(watch);
        watched
    }

    /// Lets `change` add a fact, and then cancels what has become pointless.
    pub(super) fn learn(&self, budget: &Budget, change: impl FnOnce(&mut Facts)) {
        let contents = &mut *locked(&self.contents);
        if self.has_ended() {
            return;
        }
        change(&mut contents.facts);
        contents.rule.measure(&mut contents.facts.bounds, budget.elapsed());
        for watch in &contents.watches {
            watch.cancel_if_pointless(&contents.facts.bounds);
        }
        self.apply_stopping_rule(contents, budget);
    }

    /// Keeps a loop for the methods, if it gains more than any before it.
    pub(super) fn offer_best_loop(&self, found: BestLoop, budget: &Budget) {
        let mut contents = locked(&self.contents);
        if contents.best_loop.as_ref().is_none_or(|best| found.gain > best.gain) {
            contents.best_loop = Some(found);
            self.apply_stopping_rule(&contents, budget);
        }
    }

    /// Keeps the record of a rejection by the kernel, unless there is one for the same step.
    pub(super) fn add_rejection(&self, attempt: Attempt) {
        let rejections = &mut locked(&self.contents).rejections;
        if !rejections.iter().any(|known| known.method == attempt.method) {
            rejections.push(attempt);
        }
    }

    pub(super) fn take_rejections(&self) -> Vec<Attempt> {
        std::mem::take(&mut locked(&self.contents).rejections)
    }

    /// What a report says that `finder` did, if the result rests on it.
    pub(super) fn contribution_of(&self, finder: Finder) -> Option<&'static str> {
        locked(&self.contents).facts.contribution_of(finder, self.goal.parameter())
    }

    /// What the facts show about the `question`. This empties the store.
    pub(super) fn take_conclusion(&self, question: &Question) -> Conclusion {
        let facts = &mut locked(&self.contents).facts;
        let facts = std::mem::replace(facts, Facts::none(facts.bounds.scale));
        facts.into_conclusion(self.goal.parameter(), &question.slack, question.semiring())
    }
}

impl Known for Store {
    fn lower_bound(&self) -> Option<Rational> {
        self.bounds().lower
    }

    fn best_loop(&self) -> Option<BestLoop> {
        locked(&self.contents).best_loop.clone()
    }
}
