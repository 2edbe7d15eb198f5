//! Passes over a whole automaton that can be cut short. One body serves the callers that have a
//! budget and those that have none, for which it cannot fail.

use std::convert::Infallible;

use simatrix_backends::{Budget, Stop};

/// The items between two looks at a budget. Short passes take none.
const BETWEEN_LOOKS: usize = 2_048;

pub(crate) trait Watch {
    type Stop;

    /// Whether a pass may go on at this step.
    fn look(&self, step: usize) -> Result<(), Self::Stop>;

    #[inline]
    fn each<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        mut visit: impl FnMut(T),
    ) -> Result<(), Self::Stop> {
        items
            .into_iter()
            .enumerate()
            .try_for_each(|(step, item)| self.look(step).map(|()| visit(item)))
    }

    #[inline]
    fn gather<T>(&self, items: impl Iterator<Item = T>) -> Result<Vec<T>, Self::Stop> {
        // Room that is never written costs nothing, and growing would copy.
        let (least, most) = items.size_hint();
        let mut all = Vec::with_capacity(most.unwrap_or(least));
        self.each(items, |item| all.push(item)).map(|()| all)
    }
}

impl Watch for Budget {
    type Stop = Stop;

    #[inline]
    fn look(&self, step: usize) -> Result<(), Stop> {
        if (step + 1).is_multiple_of(BETWEEN_LOOKS) { self.check() } else { Ok(()) }
    }
}

pub(crate) struct Unwatched;

impl Watch for Unwatched {
    type Stop = Infallible;

    #[inline]
    fn look(&self, _: usize) -> Result<(), Infallible> {
        Ok(())
    }
}

/// The result of an [`Unwatched`] pass.
pub(crate) fn surely<T>(Ok(result): Result<T, Infallible>) -> T {
    result
}
