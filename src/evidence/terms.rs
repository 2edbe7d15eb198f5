//! What a claim grants to its right-hand side.

use std::sync::Arc;

use simatrix_formats::Rational;

use super::rejection::Flaw;
use super::{Link, Matrix, Measure, Rest, Silence};
use crate::automaton::{Automaton, MAX_BITS, Rule, Sample};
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

/// The terms of a claim, each only where it is used.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Terms {
    pub factor: Option<Weight>,
    pub tolerance: Option<Rational>,
    pub rate: Option<Weight>,
    /// It acts before the others.
    pub ratio: Option<Rational>,
    /// What any set of words may weigh more on the left.
    pub delta: Option<Rational>,
    /// In a proof with a δ: what is added to the right side, after all else.
    pub rest: Option<Arc<Rest>>,
}

impl Terms {
    /// The most bits of a tolerance or a rate, each of which every weight gains.
    const SPREAD_BITS: usize = 4096;
    /// The most bits that they may add to the weight of one input.
    const POWER_BITS: usize = 16 * MAX_BITS;

    /// `value`, if it is short enough to be the `term` that multiplies every weight.
    pub(crate) fn admit_size(term: &str, value: Rational) -> Result<Rational, String> {
        if value.bits() > Self::SPREAD_BITS {
            Err(format!("the {term} has more than {} bits, which is the limit", Self::SPREAD_BITS))
        } else {
            Ok(value)
        }
    }

    pub(crate) fn of_factor(factor: Weight) -> Self {
        Self { factor: Some(factor), ..Self::default() }
    }

    /// The name and the value of each that is used.
    pub(crate) fn spelled(&self) -> impl Iterator<Item = (&'static str, String)> {
        let all = [
            ("factor", self.factor.as_ref().map(ToString::to_string)),
            ("tolerance", self.tolerance.as_ref().map(ToString::to_string)),
            ("rate", self.rate.as_ref().map(ToString::to_string)),
            ("ratio", self.ratio.as_ref().map(ToString::to_string)),
            ("delta", self.delta.as_ref().map(ToString::to_string)),
        ];
        all.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }

    /// These terms, and the `further` ones that they leave out.
    pub(crate) fn with(&self, further: Self) -> Self {
        let own = self.clone();
        Self {
            factor: own.factor.or(further.factor),
            rate: own.rate.or(further.rate),
            delta: further.delta,
            rest: further.rest,
            ..own
        }
    }

    /// The value of one term, which changes nothing where it is not used.
    pub(crate) fn value_of(&self, measure: Measure, semiring: Semiring) -> Weight {
        let scale = measure.scale(semiring);
        let term = match measure {
            Measure::Factor => self.factor.clone(),
            Measure::Rate => self.rate.clone(),
            Measure::Ratio => self.ratio.clone().map(|ratio| scale.weight(Some(ratio))),
            Measure::Delta => Some(scale.weight(self.delta.clone().filter(|own| !own.is_zero()))),
        };
        term.unwrap_or(scale.weight(Some(scale.one())))
    }

    /// These terms, with another `value` for one of them.
    pub(crate) fn setting(&self, measure: Measure, value: Option<Weight>) -> Self {
        match measure {
            Measure::Factor => Self { factor: value, ..self.clone() },
            Measure::Rate => Self { rate: value, ..self.clone() },
            Measure::Ratio => Self { ratio: value.and_then(|own| own.value), ..self.clone() },
            Measure::Delta => {
                Self { delta: value.and_then(|own| own.value), rest: None, ..self.clone() }
            }
        }
    }

    /// The number that the ratio multiplies each weight by.
    pub(super) fn stretch(&self, semiring: Semiring) -> Rational {
        let ratio = self.ratio.clone().unwrap_or(Rational::ONE);
        if semiring.fits_costs() { &Rational::ONE / &ratio } else { ratio }
    }

    /// What a tolerance multiplies each weight by.
    fn relaxation(&self, semiring: Semiring) -> Rational {
        semiring.relaxation(&self.tolerance.clone().unwrap_or_default())
    }

    /// What the rate and the tolerance multiply each letter or node by.
    pub(super) fn for_each_symbol(&self, semiring: Semiring) -> Option<Rational> {
        let rate = self.value_of(Measure::Rate, semiring).value?;
        Some(semiring.times(&rate, &self.relaxation(semiring)))
    }

    /// What `sample` weighs in [`Self::loosen`] of an automaton in which it has this `weight`. Every
    /// run takes one transition for each letter or node, one initial weight, and in a word a final one.
    pub(super) fn loosen_weight(&self, weight: &Weight, sample: &Sample) -> Result<Weight, Flaw> {
        let semiring = weight.semiring;
        let (factor, own) = (self.value_of(Measure::Factor, semiring).value, weight.value.as_ref());
        let Some((factor, own)) = factor.zip(own) else { return Ok(semiring.weight(None)) };
        let own = &(own * &self.stretch(semiring));
        let ends = if matches!(sample, Sample::Tree(_)) { 1 } else { 2 };
        let at_ends = semiring.times(&factor, &semiring.power(&self.relaxation(semiring), ends));
        let on_symbols = match self.for_each_symbol(semiring) {
            Some(each) if each == semiring.one() => Some(each),
            Some(each) if semiring.is_tropical() => Some(&each * &sample.size()),
            Some(each) => {
                let size = sample.size().to_i64().and_then(|size| u32::try_from(size).ok());
                let is_short =
                    |size: &u32| each.bits().saturating_mul(*size as usize) <= Self::POWER_BITS;
                Some(semiring.power(&each, size.filter(is_short).ok_or(Flaw::TooLong)?))
            }
            None => sample.size().is_zero().then(|| semiring.one()),
        };
        Ok(semiring
            .weight(on_symbols.map(|by| semiring.times(&semiring.times(own, &at_ends), &by))))
    }

    fn multipliers(&self) -> [(&'static str, &Option<Weight>); 2] {
        [("factor", &self.factor), ("rate", &self.rate)]
    }

    /// Whether `statement` means what it says about these `sides` on these terms. A negative term or weight would
    /// turn an inequality round, and a factor, a rate or a ratio makes two inclusions that are no equivalence.
    pub(super) fn admit(&self, sides: [&Automaton; 2], statement: Statement) -> Result<(), Flaw> {
        let (semiring, is_two_sided) = (sides[0].semiring(), statement == Statement::Equivalent);
        if sides.iter().any(|side| side.is_signed()) && !(is_two_sided && self.tolerance.is_none())
        {
            return Err(Flaw::SignedClaim);
        }
        let fits_a_delta = !is_two_sided && semiring.is_linear() && !sides[0].is_tree();
        match &self.delta {
            Some(delta) if delta.is_negative() => return Err(Flaw::NegativeTerm("δ")),
            Some(_) if !fits_a_delta => return Err(Flaw::NoSuchDelta),
            _ => {}
        }
        match &self.ratio {
            Some(_) if is_two_sided => return Err(Flaw::OneSidedTerm("ratio")),
            Some(ratio) if !ratio.is_positive() || !semiring.is_tropical() => {
                return Err(Flaw::NoSuchRatio);
            }
            _ => {}
        }
        if self.tolerance.as_ref().is_some_and(Rational::is_negative) {
            return Err(Flaw::NegativeTerm("tolerance"));
        }
        for (term, weight) in self.multipliers() {
            let Some(weight) = weight else { continue };
            if is_two_sided {
                return Err(Flaw::OneSidedTerm(term));
            } else if weight.value.as_ref().is_some_and(|value| semiring.is_signed(value)) {
                return Err(Flaw::NegativeTerm(term));
            }
        }
        Ok(())
    }

    /// Whether these terms grant `right` no more than the `asked` ones, so that a claim on them implies
    /// the claim on those.
    pub(super) fn within(&self, asked: &Self, right: &Automaton) -> Result<(), Flaw> {
        fn loose<T: ToString>(term: &'static str, given: &Option<T>, asked: &Option<T>) -> Flaw {
            let [given, asked] =
                [given, asked].map(|each| each.as_ref().map_or("none".to_owned(), T::to_string));
            Flaw::LooseTerm { term, given, asked }
        }
        let [own, theirs] = [self, asked].map(|terms| terms.ratio.clone().unwrap_or(Rational::ONE));
        // A higher ratio takes something from a negative weight.
        if own > theirs || own < theirs && right.has_a_negative_weight() {
            return Err(loose("ratio", &self.ratio, &asked.ratio));
        }
        if self.delta.clone().unwrap_or_default() > asked.delta.clone().unwrap_or_default() {
            return Err(loose("δ", &self.delta, &asked.delta));
        }
        let semiring = right.semiring();
        let value = |term: &Option<Weight>| {
            term.as_ref().map_or(Some(semiring.one()), |weight| weight.value.clone())
        };
        for ((term, own), (_, theirs)) in self.multipliers().into_iter().zip(asked.multipliers()) {
            if !semiring.covered(value(own).as_ref(), value(theirs).as_ref()) {
                return Err(loose(term, own, theirs));
            }
        }
        let tolerance = |terms: &Self| terms.tolerance.clone().unwrap_or_default();
        if tolerance(self) > tolerance(asked) {
            return Err(loose("tolerance", &self.tolerance, &asked.tolerance));
        }
        Ok(())
    }

    /// A chain from `first`, as one between the same automata on these terms.
    pub(crate) fn loosen_chain(&self, first: &Automaton, chain: &[Link]) -> Vec<Link> {
        let (semiring, added) =
            (first.semiring(), self.rest.as_ref().map_or(0, |rest| rest.automaton.state_count()));
        let loosen = |(source, link): (&Automaton, &Link)| {
            let (rows, columns) =
                link.direction.rows_and_columns(source.state_count(), link.to.state_count());
            let loosen = |matrix: &Matrix| match &self.ratio {
                Some(_) => matrix.mapped(semiring, |entry| entry * &self.stretch(semiring)),
                None if added > 0 => matrix.beside_an_identity(semiring, (rows, columns), added),
                None => matrix.clone(),
            };
            let silence = match &link.silence {
                Silence::Exits(exits) => Silence::Exits(loosen(exits)),
                other => other.clone(),
            };
            Link { matrix: loosen(&link.matrix), silence, to: self.loosen(&link.to), ..*link }
        };
        [first]
            .into_iter()
            .chain(chain.iter().map(|link| &link.to))
            .zip(chain)
            .map(loosen)
            .collect()
    }

    /// `automaton` with every weight stretched by the ratio, its initial weights times the factor, every weight relaxed,
    /// and its transitions times the rate. Those two leave silent steps as they are: each becomes a part of the next step.
    pub(crate) fn loosen(&self, automaton: &Automaton) -> Automaton {
        let stretched = self
            .ratio
            .as_ref()
            .map(|_| automaton.times_the_number(&self.stretch(automaton.semiring())));
        let automaton = stretched.as_ref().unwrap_or(automaton);
        let mut result = match self.factor.as_ref().map(|factor| &factor.value) {
            Some(Some(factor)) => automaton.scaled(factor),
            Some(None) => automaton.with_initial(Vec::new()),
            None => automaton.clone(),
        };
        let is_visible = |rule: &Rule| Some(rule.symbol) != automaton.alphabet().silent();
        if let Some(tolerance) = &self.tolerance {
            let by = automaton.semiring().relaxation(tolerance);
            result = result.scaled(&by).reweighted(Some(&by), is_visible);
        }
        if let Some(rate) = &self.rate {
            let counts = |rule: &Rule| {
                is_visible(rule) && (automaton.is_tree() || !rule.children.is_empty())
            };
            result = result.reweighted(rate.value.as_ref(), counts);
        }
        match &self.rest {
            Some(rest) => rest.added_to(&result),
            None => result,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_are_within_those_that_grant_as_much_or_more() {
        let semiring = Semiring::PlusTimes;
        let terms = |[factor, tolerance, rate]: [&str; 3]| Terms {
            factor: Some(semiring.weight(factor.parse().ok())),
            tolerance: tolerance.parse().ok(),
            rate: Some(semiring.weight(rate.parse().ok())),
            ..Terms::default()
        };
        let (own, right) =
            (terms(["2", "2", "2"]), &"semiring plus-times\ninitial p".parse().unwrap());
        for enough in [["2", "2", "2"], ["3", "3", "3"]] {
            assert!(own.within(&terms(enough), right).is_ok(), "{enough:?}");
        }
        for short in [["1", "2", "2"], ["2", "1", "2"], ["2", "2", "1"]] {
            assert!(own.within(&terms(short), right).is_err(), "{short:?}");
        }
    }
}
