//! Chooses the values at which a method is asked for an upper end, as the ends move.

use std::time::Duration;

use simatrix_backends::Budget;
use simatrix_formats::Rational;

use crate::evidence::Measure;
use crate::knowledge::{Ends, Knowledge};
use crate::methods::Aim;

/// The time for a first probe between the ends. It doubles after each that runs out of it.
const FIRST_SLICE: Duration = Duration::from_millis(500);
/// After so many probes between the ends that fail in a row, the next waits for an end to move.
const MOST_FAILURES: u32 = 8;
/// The gap that stands in for a precision of zero, as a power of two.
const FINEST: i32 = -60;

/// A value to ask at.
pub(super) struct Probe {
    pub value: Rational,
    /// It is not worth finishing once the lower end is above this.
    limit: Rational,
}

/// What the earlier probes of one method have shown.
pub(super) struct Prober {
    aim: Aim,
    /// The ends after the last probe that failed.
    failed_at: Option<Ends>,
    failures: u32,
    timeouts: u32,
    has_tried_one: bool,
}

fn fraction(numerator: u32, denominator: u32) -> Rational {
    &Rational::from(i64::from(numerator)) / &Rational::from(i64::from(denominator))
}

impl Prober {
    pub(super) fn new(aim: Aim) -> Self {
        Self { aim, failed_at: None, failures: 0, timeouts: 0, has_tried_one: false }
    }

    /// The probes that have failed since the lower end last rose.
    fn failures_at(&self, ends: &Ends) -> u32 {
        self.failed_at.as_ref().filter(|old| old.lower == ends.lower).map_or(0, |_| self.failures)
    }

    /// The gap above the lower end at which to ask, if that is worth it.
    fn distance(&self, ends: &Ends, precision: &Rational) -> Option<Rational> {
        let finest = precision.clone().max(Rational::power_of_two(FINEST));
        let (is_open, failures) = (!ends.are_within(precision), self.failures);
        if self.aim != Aim::BetweenEnds {
            let exact = ends.can_meet.then_some(Rational::ZERO);
            let mut distances = exact.into_iter().chain(is_open.then_some(finest));
            return distances.nth(self.failures_at(ends) as usize);
        }
        let distance = match ends.gap() {
            None => Rational::power_of_two((1 << failures.min(MOST_FAILURES)) - 1),
            // A quarter of the gap at first, and after failures more and more of it.
            Some(gap) => &gap * &fraction(1 + 2 * failures, 4 + 2 * failures),
        };
        let has_hope = failures < MOST_FAILURES || self.failed_at.as_ref() != Some(ends);
        (is_open && has_hope).then(|| distance.max(finest))
    }

    pub(super) fn next(&self, knowledge: &Knowledge<'_>) -> Option<Probe> {
        let (ends, semiring) = (knowledge.ends(), knowledge.scale);
        // The plain inclusion is the likeliest of all values.
        let one = semiring.one();
        let is_between = ends.would_raise(semiring, &one) && ends.would_lower(semiring, Some(&one));
        if self.aim == Aim::BetweenEnds && is_between && !self.has_tried_one {
            return Some(Probe { value: one.clone(), limit: one });
        }
        // A δ is asked only at 0. A loop that gains on nearly nothing gives the first lower end of a ratio.
        let first = match knowledge.measure() {
            Some(Measure::Delta) => Some(Rational::ZERO),
            Some(Measure::Ratio) if ends.lower.is_none() => {
                Some(knowledge.precision.clone().max(Rational::power_of_two(FINEST)))
            }
            _ => None,
        };
        if let Some(value) = first {
            let is_open = ends.lower.is_none() && ends.would_lower(semiring, Some(&value));
            let is_due = is_open && self.aim == Aim::LowerEnd && self.failed_at.is_none();
            return is_due.then_some(Probe { value, limit: Rational::ZERO });
        }
        let (lower, distance) = (ends.lower.as_ref()?, self.distance(&ends, &knowledge.precision)?);
        let above = |share| semiring.times(lower, &semiring.relaxation(&(&distance * &share)));
        let value = match distance.is_zero() {
            true => lower.clone(),
            false => Rational::simplest_between(&above(fraction(15, 16)), &above(Rational::ONE)),
        };
        ends.would_lower(semiring, Some(&value))
            .then(|| Probe { value, limit: above(fraction(1, 2)) })
    }

    /// Lets `search` try the value of `probe`, for as long as that is of use.
    pub(super) fn ask<T>(
        &mut self,
        Probe { value, limit }: Probe,
        knowledge: &Knowledge<'_>,
        budget: &Budget,
        search: impl FnOnce(&Budget) -> T,
    ) -> T {
        let (semiring, before) = (knowledge.scale, knowledge.ends());
        self.has_tried_one |= value == semiring.one();
        let while_open = knowledge.until_ends(budget, move |ends| {
            !ends.would_lower(semiring, Some(&value))
                || !semiring.covered(ends.lower.as_ref(), Some(&limit))
        });
        let slice = match self.aim {
            Aim::BetweenEnds => while_open.within(FIRST_SLICE * (1 << self.timeouts.min(20))),
            Aim::Asked | Aim::LowerEnd => while_open.clone(),
        };
        let end = search(&slice);
        if while_open.peek().is_err() {
            (self.failed_at, self.failures) = (None, self.failures.saturating_sub(1));
        } else {
            let is_a_series = self.aim == Aim::BetweenEnds;
            self.failures = 1 + if is_a_series { self.failures } else { self.failures_at(&before) };
            self.failed_at = Some(Ends { lower: before.lower, ..knowledge.ends() });
            self.timeouts += u32::from(slice.peek().is_err());
        }
        end
    }
}
