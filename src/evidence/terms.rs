//! What a claim grants to its right-hand side.

use simatrix_formats::Rational;

use super::rejection::Flaw;
use crate::automaton::{Automaton, Rule, Vector};
use crate::semiring::{Semiring, Weight};

/// What a certificate says about its two automata.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Statement {
    Included,
    Equivalent,
}

impl Statement {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Included => "included",
            Self::Equivalent => "equivalent",
        }
    }
}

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

    /// Whether `statement` means what it says on these terms. A negative one would turn an
    /// inequality round, and a factor makes two inclusions that are no equivalence.
    pub(super) fn admit(&self, semiring: Semiring, statement: Statement) -> Result<(), Flaw> {
        if self.tolerance.as_ref().is_some_and(Rational::is_negative) {
            return Err(Flaw::NegativeTerm("tolerance"));
        }
        let Some(factor) = &self.factor else { return Ok(()) };
        if statement == Statement::Equivalent {
            Err(Flaw::OneSidedTerm("factor"))
        } else if factor.value.as_ref().is_some_and(|value| semiring.is_signed(value)) {
            Err(Flaw::NegativeTerm("factor"))
        } else {
            Ok(())
        }
    }

    /// Whether these terms grant no more than the `asked` ones, so that a claim on them implies
    /// the claim on those.
    pub(super) fn within(&self, asked: &Self, semiring: Semiring) -> Result<(), Flaw> {
        fn loose<T: ToString>(term: &'static str, given: &Option<T>, asked: &Option<T>) -> Flaw {
            let [given, asked] =
                [given, asked].map(|each| each.as_ref().map_or("none".to_owned(), T::to_string));
            Flaw::LooseTerm { term, given, asked }
        }
        let value = |term: &Option<Weight>| {
            term.as_ref().map_or(Some(semiring.one()), |weight| weight.value.clone())
        };
        let tolerance = |terms: &Self| terms.tolerance.clone().unwrap_or_default();
        if !semiring.covered(value(&self.factor).as_ref(), value(&asked.factor).as_ref()) {
            Err(loose("factor", &self.factor, &asked.factor))
        } else if tolerance(self) > tolerance(asked) {
            Err(loose("tolerance", &self.tolerance, &asked.tolerance))
        } else {
            Ok(())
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
