//! The terms of a claim in words.

use crate::evidence::Terms;
use crate::files::{Rounding, short_weight};
use crate::semiring::Semiring;

/// The terms of a claim, as the end of a sentence. They are rounded the way that keeps it true.
pub(super) fn on_terms(terms: &Terms, semiring: Semiring, rounding: Rounding) -> String {
    let clauses = [(&terms.factor, "the right"), (&terms.rate, "each transition on the right")]
        .map(|(term, what)| {
            let (term, shown) = term.as_ref().map(|term| (term, short_weight(term, rounding)))?;
            Some(match term.semiring.is_tropical() {
                true => format!(", once {shown} is added to {what}"),
                false => format!(", once {what} is multiplied by {shown}"),
            })
        });
    let tolerance = terms.tolerance.as_ref().map(|tolerance| match rounding {
        Rounding::Down => format!(", beyond a tolerance of {tolerance} on each weight"),
        Rounding::Nearest | Rounding::Up => {
            format!(", up to a tolerance of {tolerance} on each weight")
        }
    });
    let ratio = terms.ratio.clone().map(|ratio| {
        let shown = short_weight(&Semiring::PlusTimes.weight(Some(ratio)), rounding);
        let how = if semiring.fits_costs() { "divided" } else { "multiplied" };
        format!(", once the right's weights are {how} by {shown}")
    });
    [ratio].into_iter().chain(clauses).chain([tolerance]).flatten().collect()
}
