//! The facts about a pair, and whether they reach a goal.

use std::time::Duration;

use simatrix_formats::Rational;

use crate::automaton::{Lasso, Sample};
use crate::evidence::{Certificate, LowerEnd, Measure, Refutation};
use crate::semiring::{Semiring, Weight};

/// Ends that are within the precision get this long to meet, or twice the time that they took.
const GRACE: Duration = Duration::from_secs(1);

/// What a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// A proof or a refutation, on the question's terms.
    Verdict,
    /// The least value of a term that the question leaves open.
    Least(Measure, Closeness),
}

/// When a search for a least value is over, short of its ends meeting.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Closeness {
    /// Never: the search is finite.
    Exact,
    Precise,
    AnyUpperEnd,
}

/// Who has found a fact.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Finder(pub usize);

/// The two ends of a least value, as far as they are known.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Ends {
    pub lower: Option<Rational>,
    /// Whether an upper end could meet the lower one, which it cannot if that was rounded down.
    pub can_meet: bool,
    pub upper: Option<Weight>,
}

impl Ends {
    /// How far apart they are, if there are two.
    pub(crate) fn gap(&self) -> Option<Rational> {
        let upper = self.upper.as_ref()?;
        Some(upper.semiring.gap(self.lower.as_ref()?, upper.value.as_ref()?))
    }

    pub(crate) fn are_within(&self, precision: &Rational) -> bool {
        self.gap().is_some_and(|gap| gap <= *precision)
    }

    pub(crate) fn would_raise(&self, semiring: Semiring, value: &Rational) -> bool {
        !semiring.covered(Some(value), self.lower.as_ref())
    }

    pub(crate) fn would_lower(&self, semiring: Semiring, value: Option<&Rational>) -> bool {
        self.upper.as_ref().is_none_or(|upper| !semiring.covered(upper.value.as_ref(), value))
    }
}

/// The best evidence of each kind. All of it has been checked.
#[derive(Default)]
pub(super) struct Facts {
    pub proof: Option<(Certificate, Finder)>,
    pub needed: Option<(LowerEnd, Finder)>,
    pub refutation: Option<(Refutation, Finder)>,
    pub lead: Option<(Sample, Finder)>,
    pub ends: Ends,
    /// When the ends came within the precision.
    pub precise_at: Option<Duration>,
    /// The loop that gains most for each letter or node, with the logarithm of that. Floats have
    /// chosen it, so it only guides the methods.
    pub best_loop: Option<(f64, Lasso)>,
}

impl Facts {
    pub(super) fn is_negative(&self) -> bool {
        self.refutation.is_some() || self.lead.is_some()
    }

    /// Whether a search for `goal` is over at the time `now`.
    pub(super) fn reach(&self, goal: Goal, now: Duration) -> bool {
        let Ends { lower, can_meet, upper } = &self.ends;
        let have_met = upper.as_ref().is_some_and(|upper| upper.value == *lower);
        let have_had_their_time = |took: Duration| !can_meet || now > took + GRACE.max(2 * took);
        self.is_negative()
            || match goal {
                Goal::Verdict | Goal::Least(_, Closeness::AnyUpperEnd) => self.proof.is_some(),
                Goal::Least(_, Closeness::Exact) => have_met,
                Goal::Least(_, Closeness::Precise) => {
                    have_met || self.precise_at.is_some_and(have_had_their_time)
                }
            }
    }

    /// What a report says that `finder` did, if the result rests on it.
    pub(super) fn credit(&self, goal: Goal, finder: Finder) -> Option<&'static str> {
        fn has<T>(fact: &Option<(T, Finder)>, finder: Finder) -> bool {
            fact.as_ref().is_some_and(|fact| fact.1 == finder)
        }
        if self.is_negative() {
            let outcome = if goal == Goal::Verdict { "found a witness" } else { "proved it" };
            return (has(&self.refutation, finder) || has(&self.lead, finder)).then_some(outcome);
        }
        match (has(&self.needed, finder), has(&self.proof, finder)) {
            (_, true) if goal == Goal::Verdict => Some("proved it"),
            (true, true) => Some("found both ends"),
            (true, false) => Some("found the lower end"),
            (false, true) => Some("proved the upper end"),
            (false, false) => None,
        }
    }
}
