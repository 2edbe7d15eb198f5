//! Whether a refutation may be no more than the rounding of the weights in its files.

use simatrix_formats::Rational;

use crate::automaton::Automaton;
use crate::evidence::{Input, Refutation};

/// The largest tolerance that is put down to rounding.
const COARSEST: f64 = 1e-5;
const FINEST: f64 = 1e-12;
/// Nobody who rounds keeps fewer digits than this.
const FEWEST_DIGITS: usize = 4;
/// The denominator of any float divides this power of ten, unless the float is tiny.
const MOST_PLACES: u64 = 400;

/// Whether some weight is a decimal, or a float, of several digits.
fn may_be_rounded(side: &Automaton) -> bool {
    let (written, tens) = (side.as_it_was_written(), Rational::from(10).power(MOST_PLACES));
    let is_long = |weight: &Rational| {
        let digits = |text: String| text.replace(['.', '-'], "").trim_matches('0').len();
        !weight.denominator().is_one()
            && (weight * &tens).denominator().is_one()
            && weight.to_decimal().is_some_and(|text| digits(text) >= FEWEST_DIGITS)
    };
    let rules = written.rules().iter().map(|rule| &rule.weight);
    let mut seen = rustc_hash::FxHashSet::default();
    let mut weights = rules.chain(written.initial().iter().map(|entry| &entry.1));
    !side.origin().is_in_fractions && weights.any(|weight| seen.insert(weight) && is_long(weight))
}

/// By how much the witness is over, and a tolerance that would cover it, if rounding may be the cause.
pub(super) fn suspected(refutation: &Refutation) -> Option<(f64, f64)> {
    let (witness, excess) = (refutation.witness(), refutation.excess()?);
    refutation.sides().iter().all(|side| !side.is_signed()).then_some(())?;
    let own = if excess.is_on_the_left { witness.left() } else { witness.right() };
    let gap = own.semiring.gap(excess.allowed.value.as_ref()?, own.value.as_ref()?).to_f64();
    let weights = match witness.input() {
        Input::Word(word) => word.len() + 2,
        Input::Tree(nodes) => nodes.len() + 1,
        Input::Pumped { .. } => return None,
    };
    let given = refutation.terms().tolerance.as_ref().map_or(0.0, Rational::to_f64);
    let tolerance = 10_f64.powf((gap + given).log10().ceil() + 2.0).clamp(FINEST, COARSEST);
    let is_covered = gap.is_normal() && gap < 0.99 * (tolerance - given) * weights as f64;
    (is_covered && refutation.sides().into_iter().any(may_be_rounded)).then_some((gap, tolerance))
}
