//! One report from several searches in a row.

use super::Report;
use crate::attempt::Attempt;
use crate::evidence::Conclusion;

impl Report {
    /// The same report with another `conclusion`.
    pub(super) fn concluding(self, conclusion: Conclusion) -> Self {
        Self { conclusion, ..self }
    }

    /// Records that its conclusion rests on none of its attempts.
    pub(super) fn supersede_attempts(&mut self) {
        for attempt in &mut self.attempts {
            attempt.decisive = false;
        }
    }

    /// This report, with the attempts and the circumstances of an `earlier` one too.
    pub(super) fn after(mut self, earlier: Self) -> Self {
        self.attempts.splice(0..0, earlier.attempts);
        self.is_about_privacy |= earlier.is_about_privacy;
        if let (Some(now), Some(before)) = (&mut self.circumstances, earlier.circumstances) {
            now.prospect = now.prospect.max(before.prospect);
            now.limits.extend(before.limits);
        }
        self
    }

    /// The best of its bounds and those of an `earlier` report on the same least value.
    pub(super) fn improving_on(mut self, mut earlier: Self) -> Self {
        let conclusion = match (&self.conclusion, &earlier.conclusion) {
            (Conclusion::Bounded(new), Conclusion::Bounded(old)) => {
                Conclusion::Bounded(old.clone().combined(*new.clone()).into())
            }
            (Conclusion::Open, old) => old.clone(),
            (new, _) => new.clone(),
        };
        if !self.has_a_part_in(&conclusion) {
            self.supersede_attempts();
        }
        if !earlier.has_a_part_in(&conclusion) {
            earlier.supersede_attempts();
        }
        self.after(earlier).concluding(conclusion)
    }

    /// Whether a `conclusion` has its refutation or one of its bounds.
    fn has_a_part_in(&self, conclusion: &Conclusion) -> bool {
        let (Some(its), Conclusion::Bounded(best)) = (self.bounds(), conclusion) else {
            return self.refutation().is_some();
        };
        let (its, best) = (its.interval(), best.interval());
        its.lower.is_some() && its.lower == best.lower
            || its.upper.is_some() && its.upper == best.upper
    }

    /// Keeps the last attempt of each method, and its last decisive one.
    pub(super) fn keep_one_attempt_for_each_method(&mut self) {
        let mut kept: Vec<Attempt> = Vec::new();
        for attempt in self.attempts.drain(..).rev() {
            let replaces_it = |later: &Attempt| {
                later.method == attempt.method && (later.decisive || !attempt.decisive)
            };
            if !kept.iter().any(replaces_it) {
                kept.push(attempt);
            }
        }
        kept.reverse();
        self.attempts = kept;
    }
}
