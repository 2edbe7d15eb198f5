//! What a claim grants to its right-hand side.

use simatrix_formats::Rational;

use crate::automaton::{Automaton, Rule, Vector};
use crate::semiring::Weight;

/// The factor and the tolerance of a claim, each only where it is used.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Terms {
    pub factor: Option<Weight>,

    pub tolerance: Option<Rational>,
}

impl Terms {
    /// The most bits of a tolerance, each of which every weight gains.
    const TOLERANCE_BITS: usize = 4096;

    pub(crate) fn admit_tolerance(tolerance: Rational) -> Result<Rational, String> {
        if tolerance.bits() > Self::TOLERANCE_BITS {
            Err(format!(
                "the tolerance has more than {} bits, which is the limit",
                Self::TOLERANCE_BITS
            ))
        } else {
            Ok(tolerance)
        }
    }

    /// `automaton` with its initial weights times the factor, and every weight relaxed.
    pub(crate) fn loosen(&self, automaton: &Automaton) -> Automaton {
        let semiring = automaton.semiring();
        let scaled = |vector: &Vector, by: &Rational| {
            vector.iter().map(|(state, weight)| (*state, semiring.times(weight, by))).collect()
        };
        let mut result = automaton.clone();
        if let Some(factor) = &self.factor {
            result = result.with_initial(
                factor.value.as_ref().map_or(Vec::new(), |by| scaled(result.initial(), by)),
            );
        }
        if let Some(tolerance) = &self.tolerance {
            let by = semiring.relaxation(tolerance);
            let relax = |rule: &Rule| {
                Rule::new(
                    rule.state,
                    rule.symbol,
                    &rule.children,
                    semiring.times(&rule.weight, &by),
                )
            };
            result = result
                .rebuilt(scaled(result.initial(), &by), result.rules().iter().map(relax).collect());
        }
        result
    }
}
