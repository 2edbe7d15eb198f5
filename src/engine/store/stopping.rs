//! When a search is over.

use std::time::Duration;

use simatrix_formats::Rational;

use super::facts::{Facts, KnownBounds};
use crate::evidence::{Interval, Parameter};

/// Bounds that are within the precision get this much more time to meet, or twice the time that they took.
const GRACE: Duration = Duration::from_secs(1);

/// What a search is to find. A counterexample ends every search.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// A proof with the slack of the question.
    Verdict,
    /// The least value of a parameter that the question leaves open.
    Least(Parameter, Closeness),
}

impl Goal {
    pub(crate) fn parameter(self) -> Option<Parameter> {
        match self {
            Self::Verdict => None,
            Self::Least(parameter, _) => Some(parameter),
        }
    }
}

/// How close the bounds of a least value have to come.
#[derive(Clone, Copy)]
pub(crate) enum Closeness {
    /// They have to meet. This is for a search that is finite.
    Exact,
    /// They have to be within the precision.
    Precise,
    /// Any upper bound is enough.
    AnyUpperBound,
}

pub(super) struct StoppingRule {
    goal: Goal,
    precision: Rational,
    threshold: Option<Rational>,
    /// The time at which the bounds came within the precision.
    precise_since: Option<Duration>,
}

impl StoppingRule {
    pub(super) fn new(goal: Goal, precision: &Rational, threshold: Option<&Rational>) -> Self {
        Self {
            goal,
            precision: precision.clone(),
            threshold: threshold.cloned(),
            precise_since: None,
        }
    }

    /// Works out whether the `bounds` are precise, by the same test as a report. They are as at the time `now`.
    pub(super) fn measure(&mut self, bounds: &mut KnownBounds, now: Duration) {
        let Some(parameter) = self.goal.parameter() else { return };
        let interval =
            Interval { parameter, lower: bounds.lower.as_ref(), upper: bounds.upper.as_ref() };
        bounds.are_precise = interval.is_enough(&self.precision, self.threshold.as_ref());
        if bounds.are_precise && self.precise_since.is_none() {
            self.precise_since = Some(now);
        }
    }

    /// Whether a search that has these `facts` is over at the time `now`.
    pub(super) fn is_met(&self, facts: &Facts, now: Duration) -> bool {
        if facts.has_counterexample() {
            return true;
        }
        match self.goal {
            Goal::Verdict | Goal::Least(_, Closeness::AnyUpperBound) => facts.has_proof(),
            Goal::Least(_, Closeness::Exact) => facts.bounds.have_met(),
            Goal::Least(_, Closeness::Precise) => {
                facts.bounds.have_met() || self.is_precise_enough(&facts.bounds, now)
            }
        }
    }

    /// An exact value is a better answer than a narrow range, so bounds that can meet get some time for that.
    fn is_precise_enough(&self, bounds: &KnownBounds, now: Duration) -> bool {
        let Some(since) = self.precise_since else { return false };
        !bounds.can_meet || now > since + GRACE.max(2 * since)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::semiring::Semiring;

    /// A rule with the precision 1/100, and facts whose bounds have been known since the first second.
    fn search(goal: Goal, lower: &str, upper: &str) -> (StoppingRule, Facts) {
        let scale = Semiring::PlusTimes;
        let mut facts = Facts::none(scale);
        facts.bounds.lower = lower.parse().ok();
        facts.bounds.can_meet = facts.bounds.lower.is_some();
        facts.bounds.upper = Some(scale.weight(upper.parse().ok()));
        let mut rule = StoppingRule::new(goal, &"1/100".parse().unwrap(), None);
        rule.measure(&mut facts.bounds, Duration::from_secs(1));
        (rule, facts)
    }

    fn is_over(goal: Goal, lower: &str, upper: &str, second: u64) -> bool {
        let (rule, facts) = search(goal, lower, upper);
        rule.is_met(&facts, Duration::from_secs(second))
    }

    #[test]
    fn precise_bounds_get_some_time_to_meet() {
        let goal = Goal::Least(Parameter::Factor, Closeness::Precise);
        assert!(is_over(goal, "2", "2", 1));
        assert!(!is_over(goal, "2", "2.01", 3));
        assert!(is_over(goal, "2", "2.01", 4));
        assert!(!is_over(goal, "2", "2.1", 1_000));
    }

    #[test]
    fn a_finite_search_goes_on_until_its_bounds_meet() {
        let goal = Goal::Least(Parameter::Factor, Closeness::Exact);
        assert!(!is_over(goal, "2", "2.01", 1_000));
        assert!(is_over(goal, "2", "2", 1));
    }

    #[test]
    fn a_search_ends_without_a_lower_bound_where_a_report_calls_that_precise() {
        let goal = |parameter| Goal::Least(parameter, Closeness::Precise);
        assert!(is_over(goal(Parameter::Ratio), "none", "1/100", 1));
        assert!(!is_over(goal(Parameter::Ratio), "none", "1/99", 1_000));
        assert!(!is_over(goal(Parameter::Factor), "none", "1/100", 1_000));
    }
}
