//! Chooses the values at which a method that can only say yes is asked for an upper end.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::algorithm::{Algorithm, Searched};
use super::ends::{Ends, Settled};
use crate::effort::Effort;

/// The time for a first step of narrowing. It doubles after each step that runs out of it.
const FIRST_SLICE: Duration = Duration::from_millis(500);
/// After so many steps in a row that fail, narrowing waits for an end to move.
const MOST_FAILURES: u32 = 8;
/// The gap that stands in for a precision of zero, as a power of two.
const FINEST: i32 = -60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// The lower end, which is most often the answer. If that was rounded, as [`Aim::Precision`].
    LowerEnd,
    /// The highest value that is within the precision of the lower end.
    Precision,
    /// Ever higher values until there is an upper end, and then ever closer ones.
    Narrowing,
}

/// What the earlier probes of one algorithm have shown.
#[derive(Default)]
struct History {
    /// The lower end and the gap after the last probe that was not cut off by a moving end.
    ends: Option<(Rational, Option<Rational>)>,
    failures: u32,
    timeouts: u32,
}

fn fraction(numerator: i64, denominator: i64) -> Rational {
    &Rational::from(numerator) / &Rational::from(denominator)
}

impl Ends<'_> {
    /// The gap above the lower end at which to probe.
    fn distance(&self, aim: Aim, failures: u32) -> Rational {
        let finest = self.options.precision.clone().max(Rational::power_of_two(FINEST));
        match (aim, self.gap()) {
            (Aim::LowerEnd, _) if self.lower(|lower| lower.is_exact) == Some(true) => {
                Rational::ZERO
            }
            (Aim::LowerEnd | Aim::Precision, _) => finest,
            (Aim::Narrowing, None) => {
                Rational::power_of_two((1 << failures.min(MOST_FAILURES)) - 1).max(finest)
            }
            // A quarter of the gap at first, and after failures more and more of it.
            (Aim::Narrowing, Some(gap)) => {
                let failures = i64::from(failures);
                (&gap * &fraction(1 + 2 * failures, 4 + 2 * failures)).max(finest)
            }
        }
    }

    fn is_due(&self, aim: Aim, history: &History) -> bool {
        let (Some(lower), gap) = (self.lower(|lower| lower.end.value().clone()), self.gap()) else {
            return false;
        };
        let is_precise = gap.as_ref().is_some_and(|gap| *gap <= self.options.precision);
        let has_risen = history.ends.as_ref().is_none_or(|ends| ends.0 != lower);
        match aim {
            Aim::LowerEnd => has_risen,
            Aim::Precision => has_risen && !is_precise,
            Aim::Narrowing => {
                !is_precise
                    && (history.failures < MOST_FAILURES || history.ends != Some((lower, gap)))
            }
        }
    }

    /// The algorithm that calls `probe` with one value after another, as the ends move.
    pub(super) fn probing<'b>(
        &'b self,
        method: &str,
        aim: Aim,
        probe: impl Fn(&Rational, &str, &Budget, &mut Effort) -> Searched<()> + Sync + 'b,
    ) -> Algorithm<'b, Settled> {
        fn open(history: &Mutex<History>) -> MutexGuard<'_, History> {
            history.lock().unwrap_or_else(PoisonError::into_inner)
        }
        let place = match aim {
            Aim::LowerEnd => "at the lower end",
            Aim::Precision => "just above the lower end",
            Aim::Narrowing => "between the ends",
        };
        let history = Arc::<Mutex<History>>::default();
        let shared = Arc::clone(&history);
        self.algorithm(format!("{method} {place}"), move |name, budget, effort| {
            let Some(lower) = self.lower(|lower| lower.end.value().clone()) else { return Ok(()) };
            let (failures, timeouts) = {
                let history = open(&history);
                (history.failures, history.timeouts)
            };
            let distance = self.distance(aim, failures);
            let above = |share| {
                self.semiring.times(&lower, &self.semiring.relaxation(&(&distance * &share)))
            };
            let target = match distance.is_zero() {
                true => lower.clone(),
                false => {
                    Rational::simplest_between(&above(fraction(15, 16)), &above(Rational::ONE))
                }
            };
            let watched = self.while_open(above(fraction(1, 2)), target.clone(), budget);
            let slice = if aim == Aim::Narrowing {
                FIRST_SLICE.saturating_mul(1 << timeouts.min(20))
            } else {
                Duration::MAX
            };
            let sliced = watched.within(slice);
            let end = probe(&target, name, &sliced, effort);

            let (has_moved, is_late) = (watched.check().is_err(), sliced.remaining().is_zero());
            let ends = (!has_moved).then(|| (lower, self.gap()));
            let failures = if has_moved { failures.saturating_sub(1) } else { failures + 1 };
            *open(&history) = History { ends, failures, timeouts: timeouts + u32::from(is_late) };
            end
        })
        .whenever(move || self.is_due(aim, &open(&shared)))
    }
}
