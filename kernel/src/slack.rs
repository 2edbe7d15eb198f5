//! The five ways in which a claim may relax its right automaton B, and the length that it may be limited to.
//!
//! Write ⊗ for the semiring's product. On a word or tree w with |w| letters or nodes, the relaxed B weighs
//!
//! ```text
//! factor ⊗ rate^|w| ⊗ t^(|w| + ends) ⊗ (ratio · B(w))
//! ```
//!
//! Here t is what the tolerance multiplies each weight by, and `ends` counts the initial weight and,
//! in a word, the final one. The ratio multiplies B(w) as a number in max-plus, and divides it in
//! min-plus. The fifth parameter, δ, is granted to a whole set of words, and not to each word.
//!
//! [`Slack::relax`] builds an automaton with these weights, and [`Slack::relax_weight`] computes one
//! of them from B(w). The two agree, because every run on w takes one visible transition for each
//! letter or node.

use std::sync::Arc;

use simatrix_base::Rational;

use crate::automaton::{Automaton, MAX_BITS, RuleRef, Sample};
use crate::rejection::Flaw;
use crate::semiring::{Semiring, Weight};
use crate::total::Residual;

/// The most bits of a rate, a ratio or a tolerance, since every weight of an automaton gains as many.
const MAX_PARAMETER_BITS: usize = 4096;
/// The most bits that a rate and a tolerance may add to the weight of one input.
const MAX_POWER_BITS: usize = 16 * MAX_BITS;

/// A parameter whose least sufficient value can be sought.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    /// See [`Slack::factor`].
    Factor,
    /// See [`Slack::rate`].
    Rate,
    /// See [`Slack::ratio`].
    Ratio,
    /// See [`Slack::delta`].
    Delta,
}

impl Parameter {
    /// Its name in a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Self::Factor => "factor",
            Self::Rate => "rate",
            Self::Ratio => "ratio",
            Self::Delta => "δ",
        }
    }

    /// The semiring that orders its values, for automata over `semiring`. A ratio is an ordinary number.
    pub fn scale(self, semiring: Semiring) -> Semiring {
        match self {
            Self::Factor | Self::Rate | Self::Delta => semiring,
            Self::Ratio => Semiring::PlusTimes,
        }
    }
}

/// What a claim grants to its right automaton. A parameter that is `None` grants nothing.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Slack {
    /// Multiplies the initial weights.
    pub factor: Option<Weight>,
    /// Relaxes every weight: times 1 + T in plus-times, plus T in max-plus, and minus T in min-plus.
    pub tolerance: Option<Rational>,
    /// Multiplies every visible transition.
    pub rate: Option<Weight>,
    /// Multiplies every weight in max-plus, and divides it in min-plus. It applies before the others.
    pub ratio: Option<Rational>,
    /// What any set of words may weigh more on the left.
    pub delta: Option<Rational>,
    /// In a proof with a δ: the automaton, of total weight at most δ, that is added to the right last.
    pub residual: Option<Arc<Residual>>,
    /// The claim is only about the words with exactly so many letters. Only a grid gives such a claim.
    pub length: Option<u32>,
}

impl Slack {
    /// The slack that grants only this factor.
    pub fn of_factor(factor: Weight) -> Self {
        Self { factor: Some(factor), ..Self::default() }
    }

    /// `value`, if it is short enough to be the parameter with this `name`.
    pub fn admit_size(name: &str, value: Rational) -> Result<Rational, String> {
        if value.bits() > MAX_PARAMETER_BITS {
            return Err(format!(
                "the {name} has more than {MAX_PARAMETER_BITS} bits, which is the limit"
            ));
        }
        Ok(value)
    }

    /// The value of one parameter. If it is not set, that is the value which grants nothing.
    pub fn value_of(&self, parameter: Parameter, semiring: Semiring) -> Weight {
        let scale = parameter.scale(semiring);
        let one = || scale.weight(Some(scale.one()));
        match parameter {
            Parameter::Factor => self.factor.clone().unwrap_or_else(one),
            Parameter::Rate => self.rate.clone().unwrap_or_else(one),
            Parameter::Ratio => scale.weight(Some(self.ratio_or_one())),
            Parameter::Delta => scale.weight(self.positive_delta().cloned()),
        }
    }

    /// This slack, with another `value` for one parameter.
    pub fn setting(&self, parameter: Parameter, value: Option<Weight>) -> Self {
        let mut slack = self.clone();
        match parameter {
            Parameter::Factor => slack.factor = value,
            Parameter::Rate => slack.rate = value,
            Parameter::Ratio => slack.ratio = value.and_then(|weight| weight.value),
            Parameter::Delta => {
                slack.delta = value.and_then(|weight| weight.value);
                slack.residual = None;
            }
        }
        slack
    }

    fn ratio_or_one(&self) -> Rational {
        self.ratio.clone().unwrap_or(Rational::ONE)
    }

    fn tolerance_or_zero(&self) -> Rational {
        self.tolerance.clone().unwrap_or_default()
    }

    /// The δ, unless it grants nothing.
    pub(crate) fn positive_delta(&self) -> Option<&Rational> {
        self.delta.as_ref().filter(|delta| !delta.is_zero())
    }

    /// Checks that it is about the words of the length that some evidence is `given` for.
    pub(crate) fn require_length(&self, given: Option<u32>) -> Result<(), Flaw> {
        if given == self.length {
            Ok(())
        } else {
            Err(Flaw::OtherLength { given, asked: self.length })
        }
    }

    /// Whether it has a rate or a tolerance, which grant more the longer an input is.
    pub(crate) fn grows_with_the_input(&self) -> bool {
        self.rate.is_some() || self.tolerance.is_some()
    }

    /// The number that the ratio multiplies each weight by.
    pub fn stretch(&self, semiring: Semiring) -> Rational {
        let ratio = self.ratio_or_one();
        if semiring.fits_costs() { &Rational::ONE / &ratio } else { ratio }
    }

    /// What the rate and the tolerance together grant to each letter or node. It is `None` if the
    /// rate is the semiring's zero.
    pub(crate) fn per_symbol(&self, semiring: Semiring) -> Option<Rational> {
        let rate = self.value_of(Parameter::Rate, semiring).value?;
        Some(semiring.times(&rate, &semiring.relaxation(&self.tolerance_or_zero())))
    }

    /// The relaxed `automaton`. The rate and the tolerance leave its silent steps as they are.
    pub fn relax(&self, automaton: &Automaton) -> Automaton {
        let semiring = automaton.semiring();
        let is_visible = |rule: RuleRef<'_>| Some(rule.symbol) != automaton.alphabet().silent();
        let reads_a_symbol = |rule: RuleRef<'_>| {
            is_visible(rule) && (automaton.is_tree() || !rule.children.is_empty())
        };

        let mut relaxed = automaton.clone();
        if self.ratio.is_some() {
            relaxed = relaxed.stretched_by(&self.stretch(semiring));
        }
        if let Some(factor) = &self.factor {
            relaxed = match &factor.value {
                Some(factor) => relaxed.scaled(factor),
                None => relaxed.with_initial(Vec::new()),
            };
        }
        if let Some(tolerance) = &self.tolerance {
            let multiplier = semiring.relaxation(tolerance);
            relaxed = relaxed.scaled(&multiplier).reweighted(Some(&multiplier), is_visible);
        }
        if let Some(rate) = &self.rate {
            relaxed = relaxed.reweighted(rate.value.as_ref(), reads_a_symbol);
        }
        if let Some(residual) = &self.residual {
            relaxed = residual.added_to(&relaxed);
        }
        relaxed
    }

    /// What `input` weighs in the relaxed form of an automaton that gives it this `weight`. The δ is left out.
    pub(crate) fn relax_weight(&self, weight: &Weight, input: &Sample) -> Result<Weight, Flaw> {
        let semiring = weight.semiring;
        let Some(factor) = self.value_of(Parameter::Factor, semiring).value else {
            return Ok(semiring.zero());
        };
        let Some(weight) = &weight.value else { return Ok(semiring.zero()) };
        let Some(for_symbols) = self.granted_to_symbols(&input.size(), semiring)? else {
            return Ok(semiring.zero());
        };
        let ends = match input {
            Sample::Word(_) | Sample::Pumped(_) => 2,
            Sample::Tree(_) => 1,
        };
        let for_ends = semiring.power(&semiring.relaxation(&self.tolerance_or_zero()), ends);

        let mut relaxed = weight * &self.stretch(semiring);
        for multiplier in [factor, for_ends, for_symbols] {
            relaxed = semiring.times(&relaxed, &multiplier);
        }
        Ok(semiring.weight(Some(relaxed)))
    }

    /// What the rate and the tolerance grant to `count` letters or nodes, or `None` for the semiring's zero.
    fn granted_to_symbols(
        &self,
        count: &Rational,
        semiring: Semiring,
    ) -> Result<Option<Rational>, Flaw> {
        let Some(per_symbol) = self.per_symbol(semiring) else {
            return Ok(count.is_zero().then(|| semiring.one()));
        };
        if per_symbol == semiring.one() {
            return Ok(Some(per_symbol));
        }
        if semiring.is_tropical() {
            return Ok(Some(&per_symbol * count));
        }
        let count = count.to_i64().and_then(|count| u32::try_from(count).ok());
        match count {
            Some(count) if per_symbol.bits().saturating_mul(count as usize) <= MAX_POWER_BITS => {
                Ok(Some(semiring.power(&per_symbol, count)))
            }
            _ => Err(Flaw::TooLong),
        }
    }

    /// Checks that this slack grants no more to the `right` automaton than the `asked` one does, so
    /// that an inclusion with the first implies the inclusion with the second.
    ///
    /// The relaxed weight grows with each parameter. The one exception is the ratio, since a higher
    /// one takes something away from a negative weight.
    pub(crate) fn is_within(&self, asked: &Self, right: &Automaton) -> Result<(), Flaw> {
        asked.require_length(self.length)?;
        let is_ratio_within = if right.has_a_negative_weight() {
            self.ratio_or_one() == asked.ratio_or_one()
        } else {
            self.ratio_or_one() <= asked.ratio_or_one()
        };
        let semiring = right.semiring();
        let is_at_most = |parameter| {
            let given = self.value_of(parameter, semiring).value;
            let asked = asked.value_of(parameter, semiring).value;
            semiring.weight_at_most(given.as_ref(), asked.as_ref())
        };
        if !is_ratio_within {
            Err(too_generous("ratio", &self.ratio, &asked.ratio))
        } else if !is_at_most(Parameter::Delta) {
            Err(too_generous("δ", &self.delta, &asked.delta))
        } else if !is_at_most(Parameter::Factor) {
            Err(too_generous("factor", &self.factor, &asked.factor))
        } else if !is_at_most(Parameter::Rate) {
            Err(too_generous("rate", &self.rate, &asked.rate))
        } else if self.tolerance_or_zero() > asked.tolerance_or_zero() {
            Err(too_generous("tolerance", &self.tolerance, &asked.tolerance))
        } else {
            Ok(())
        }
    }
}

fn too_generous<T: ToString>(
    parameter: &'static str,
    given: &Option<T>,
    asked: &Option<T>,
) -> Flaw {
    let spelled = |value: &Option<T>| value.as_ref().map_or("none".to_owned(), T::to_string);
    Flaw::TooMuchSlack { parameter, given: spelled(given), asked: spelled(asked) }
}
