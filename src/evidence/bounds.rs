//! Lower and upper bounds on the least value of a parameter. Each of them is a theorem.

use simatrix_formats::Rational;

use super::{
    Certificate, CheckedLoop, Claim, ComparedPair, Flaw, Growth, Law, Parameter, Reductions,
    Refutation, Rejection, Slack, Statement, Theorem, Witness,
};
use crate::semiring::{Semiring, Weight};

/// A file can only refute one value. It takes one that is about 2 to this power below the lower bound.
const JUST_BELOW: i32 = -40;
/// The binary digits that are kept of the value that a set needs, which may be a very long fraction.
const DIGITS_FOR_A_SET: u32 = 50;

/// The theorem that no inclusion holds below some value of a parameter.
#[derive(Debug, Clone)]
pub(crate) struct LowerBound {
    parameter: Parameter,
    value: Rational,
    /// Its theorem claims [`Claim::Needs`].
    evidence: Refutation,
}

/// The statement that this `value` of a parameter is needed `beside` some other slack.
fn needs(parameter: Parameter, value: &Rational, beside: &Slack, semiring: Semiring) -> Statement {
    let value = parameter.scale(semiring).weight(Some(value.clone()));
    Statement { claim: Claim::Needs(parameter), slack: beside.setting(parameter, Some(value)) }
}

impl LowerBound {
    /// The factor that one input needs `beside` some slack. Both sides must accept the input.
    pub(crate) fn of_input(witness: &Witness, beside: &Slack) -> Result<Self, Rejection> {
        let value = witness.weighed().factor_needed(beside).ok_or(Flaw::NotNeeded("factor"))?;
        let statement = needs(Parameter::Factor, &value, beside, witness.left().semiring);
        let evidence = Refutation::by_input(witness, statement)?;
        Ok(Self { parameter: Parameter::Factor, value, evidence })
    }

    /// The δ that the set of some `evidence` needs `beside` a factor, or the factor that it needs beside a
    /// δ. It is `None` if the set needs none, or if no factor would be enough.
    pub(crate) fn of_set(
        evidence: &Refutation,
        parameter: Parameter,
        beside: &Slack,
    ) -> Result<Option<Self>, Rejection> {
        let Some(set) = evidence.set() else { return Ok(None) };
        let needed = if parameter == Parameter::Delta {
            set.checked().surplus(beside)
        } else {
            let beyond_delta = set.left() - &beside.delta.clone().unwrap_or_default();
            &beyond_delta * &set.right().reciprocal().unwrap_or_default()
        };
        if !needed.is_positive() {
            return Ok(None);
        }
        let value = needed.rounded(DIGITS_FOR_A_SET, false);
        let evidence = evidence.restated(needs(parameter, &value, beside, Semiring::PlusTimes))?;
        Ok(Some(Self { parameter, value, evidence }))
    }

    /// The factor that the rounds of a loop tend to. Its law must be a limit.
    pub(crate) fn of_limit(checked: &CheckedLoop) -> Result<Self, Rejection> {
        let Law::Limit { value, .. } = &checked.growth().proposal().law else {
            return Err(Flaw::NotNeeded("factor").into());
        };
        Self::of_loop(checked, Parameter::Factor, value.clone())
    }

    /// This `rate`, which a round of the loop must gain at least on each of its letters or nodes.
    pub(crate) fn of_gain(checked: &CheckedLoop, rate: Rational) -> Result<Self, Rejection> {
        Self::of_loop(checked, Parameter::Rate, rate)
    }

    /// The ratio at which the loop gains nothing, or `None` if it needs no ratio above zero.
    pub(crate) fn of_slopes(checked: &CheckedLoop) -> Result<Option<Self>, Rejection> {
        let ratio = checked.growth().ratio_needed();
        ratio.map(|ratio| Self::of_loop(checked, Parameter::Ratio, ratio)).transpose()
    }

    fn of_loop(
        checked: &CheckedLoop,
        parameter: Parameter,
        value: Rational,
    ) -> Result<Self, Rejection> {
        let growth = checked.growth();
        let statement =
            needs(parameter, &value, &growth.proposal().slack, growth.pair().left().semiring());
        let evidence = Refutation::of(checked.theorem(statement)?)?;
        Ok(Self { parameter, value, evidence })
    }

    /// The same bound for the `pair` that its own automata stand for, by these `reductions`.
    pub(crate) fn through_reductions(
        self,
        pair: &ComparedPair,
        reductions: Reductions,
    ) -> Result<Self, Rejection> {
        Ok(Self { evidence: self.evidence.through_reductions(pair, reductions)?, ..self })
    }

    /// Whether it bounds this `parameter`, with exactly this other slack `beside` it.
    fn is_for(&self, parameter: Parameter, beside: &Slack) -> bool {
        self.parameter == parameter && self.evidence.slack().setting(parameter, None) == *beside
    }

    /// The refutation of a value just below it, which is what a file can hold.
    fn refutation(&self) -> Result<Refutation, Rejection> {
        let slack = self.evidence.slack();
        let (claim, value) = match self.parameter {
            Parameter::Factor => (Claim::NotIncluded, Some(self.just_below())),
            Parameter::Rate | Parameter::Ratio => {
                (Claim::Unbounded(Parameter::Factor), Some(self.just_below()))
            }
            // The file holds the weights of the set, from which `verify` can tell any smaller δ.
            Parameter::Delta => (Claim::NotIncluded, None),
        };
        let statement = Statement { claim, slack: slack.setting(self.parameter, value) };
        self.evidence.restated(statement)
    }

    fn just_below(&self) -> Weight {
        let scale = self.parameter.scale(self.evidence.pair().left().semiring());
        if !scale.is_weighted() {
            return scale.zero();
        }
        let below =
            |bits| scale.divide(&self.value, &scale.relaxation(&Rational::power_of_two(bits)));
        scale.weight(Some(Rational::simplest_between(&below(JUST_BELOW), &below(JUST_BELOW + 1))))
    }

    pub(crate) fn theorem(&self) -> &Theorem {
        self.evidence.theorem()
    }

    pub(crate) fn value(&self) -> &Rational {
        &self.value
    }

    /// The input that needs this value, or an example from the loop or the set that does.
    pub(crate) fn witness(&self) -> &Witness {
        self.evidence.witness()
    }

    /// What needs this value.
    pub(crate) fn evidence(&self) -> &Refutation {
        &self.evidence
    }

    /// The growth of the loop that needs this value.
    pub(crate) fn growth(&self) -> Option<&Growth> {
        self.evidence.growth()
    }
}

/// A value of a parameter that is enough, and the proof of that.
#[derive(Debug, Clone)]
pub(crate) struct UpperBound {
    pub value: Weight,
    pub certificate: Certificate,
}

impl UpperBound {
    /// The value that a `certificate` shows to be enough, unless it takes other slack than that `beside`
    /// the parameter. A rate or a ratio may come with any factor, and a factor with a smaller δ.
    pub(crate) fn of(
        certificate: &Certificate,
        parameter: Parameter,
        beside: &Slack,
    ) -> Option<Self> {
        let slack = certificate.slack();
        let mut other_slack = slack.setting(parameter, None);
        if parameter != Parameter::Delta {
            other_slack.factor = None;
        }
        if other_slack.delta <= beside.delta {
            other_slack = Slack { delta: beside.delta.clone(), residual: None, ..other_slack };
        }
        let value = slack.value_of(parameter, certificate.pair().left().semiring());
        (other_slack == *beside).then(|| Self { value, certificate: certificate.clone() })
    }
}

/// The values of two bounds on a parameter, without their evidence.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Interval<'a> {
    pub parameter: Parameter,
    /// `None` is the semiring's zero, which is always a lower bound.
    pub lower: Option<&'a Rational>,
    /// `None` means that no value is known to be enough.
    pub upper: Option<&'a Weight>,
}

impl Interval<'_> {
    /// How far apart the bounds are, if both are known and above zero.
    pub(crate) fn gap(self) -> Option<Rational> {
        let upper = self.upper?;
        Some(upper.semiring.gap(self.lower?, upper.value.as_ref()?))
    }

    /// Whether they are within the `precision`, or show on which side of a `threshold` the value lies.
    pub(crate) fn is_enough(self, precision: &Rational, threshold: Option<&Rational>) -> bool {
        let is_above = |threshold| self.lower > Some(threshold);
        let is_at_most =
            |threshold| self.upper.is_some_and(|upper| upper.value.as_ref() <= Some(threshold));
        self.is_within(precision)
            || threshold.is_some_and(|value| is_above(value) || is_at_most(value))
    }

    /// Whether the bounds are at most `precision` apart.
    pub(crate) fn is_within(self, precision: &Rational) -> bool {
        let Some(upper) = self.upper else { return false };
        match (self.lower, &upper.value) {
            (lower, upper) if lower == upper.as_ref() => true,
            // A gap is relative, so nothing is close to zero. But the least ratio can be zero
            // without any certificate for that, so there the precision is taken as absolute.
            (None, Some(upper)) => self.parameter == Parameter::Ratio && upper <= precision,
            _ => self.gap().is_some_and(|gap| gap <= *precision),
        }
    }
}

/// The best bounds that were found on the least value of a parameter.
#[derive(Debug, Clone)]
pub(crate) struct Bounds {
    parameter: Parameter,
    /// The slack in the other parameters.
    beside: Slack,
    /// The value of `lower`, or zero.
    lower_value: Weight,
    lower: Option<LowerBound>,
    /// What a file can hold of `lower`, or why the kernel has refused that.
    stored_lower: Option<Result<Refutation, Rejection>>,
    upper: Option<UpperBound>,
    /// The theorem that every rate is enough, if that is so.
    every_rate: Option<Theorem>,
}

impl Bounds {
    /// The bounds that this evidence gives for a `parameter`, `beside` some other slack.
    pub(crate) fn new(
        parameter: Parameter,
        beside: &Slack,
        semiring: Semiring,
        lower: Option<LowerBound>,
        proof: Option<&Certificate>,
    ) -> Self {
        let lower = lower.filter(|lower| lower.is_for(parameter, beside));
        Self {
            parameter,
            beside: beside.clone(),
            lower_value: parameter
                .scale(semiring)
                .weight(lower.as_ref().map(|lower| lower.value.clone())),
            stored_lower: lower.as_ref().map(LowerBound::refutation),
            lower,
            upper: proof.and_then(|proof| UpperBound::of(proof, parameter, beside)),
            every_rate: proof.and_then(|proof| every_rate(parameter, proof)),
        }
    }

    /// The same bounds for the `pair` that their own automata stand for. The lower bound is kept if there are
    /// `reductions` to carry it, and the upper bound if there is a `proof` of it for that pair.
    pub(crate) fn through_reductions(
        self,
        pair: &ComparedPair,
        reductions: Option<Reductions>,
        proof: Option<Certificate>,
    ) -> Result<Self, Rejection> {
        let lower = self
            .lower
            .zip(reductions)
            .map(|(lower, reductions)| lower.through_reductions(pair, reductions));
        let semiring = pair.left().semiring();
        Ok(Self::new(self.parameter, &self.beside, semiring, lower.transpose()?, proof.as_ref()))
    }

    /// The better of its lower bound and that of `other`, with the better of their upper bounds.
    pub(crate) fn combined(self, other: Self) -> Self {
        let scale = self.lower_value.semiring;
        let is_at_most =
            |a: &Weight, b: &Weight| scale.weight_at_most(a.value.as_ref(), b.value.as_ref());
        let has_the_better_upper = match (&self.upper, &other.upper) {
            (Some(its), Some(others)) => !is_at_most(&others.value, &its.value),
            (its, _) => its.is_some(),
        };
        let Self { upper, every_rate, .. } =
            if has_the_better_upper { self.clone() } else { other.clone() };
        let for_the_lower =
            if is_at_most(&self.lower_value, &other.lower_value) { other } else { self };
        Self { upper, every_rate, ..for_the_lower }
    }

    /// The bounds on the greater of two least values, of which the `converse` one is for the swapped pair.
    /// It also says whether the lower bound is that of the converse.
    pub(crate) fn for_both_directions(mut direct: Self, mut converse: Self) -> (Self, bool) {
        let scale = direct.lower_value.semiring;
        let is_at_most =
            |a: &Weight, b: &Weight| scale.weight_at_most(a.value.as_ref(), b.value.as_ref());
        let upper =
            direct.upper.take().zip(converse.upper.take()).map(|(there, back)| UpperBound {
                value: if is_at_most(&back.value, &there.value) { there.value } else { back.value },
                certificate: there.certificate.with_other_direction(back.certificate),
            });
        if is_at_most(&converse.lower_value, &direct.lower_value) {
            return (Self { upper, ..direct }, false);
        }
        let stored_lower =
            converse.stored_lower.take().map(|stored| stored.map(Refutation::of_the_converse));
        (Self { upper, stored_lower, ..converse }, true)
    }

    /// The same bounds on a δ, but with a lower one that holds for this greater `factor` too.
    pub(crate) fn with_lower_bound_for(&self, factor: Option<Weight>) -> Self {
        let beside = self.lower.as_ref().map_or(&self.beside, |lower| lower.evidence.slack());
        let beside = Slack { factor, delta: None, ..beside.clone() };
        let lower = self.lower.as_ref().and_then(|lower| {
            LowerBound::of_set(&lower.evidence, Parameter::Delta, &beside).ok()?
        });
        Self {
            upper: self.upper.clone(),
            ..Self::new(Parameter::Delta, &beside, Semiring::PlusTimes, lower, None)
        }
    }

    /// What the certificate of its upper bound shows about the least rate.
    pub(crate) fn as_rate(&self) -> Self {
        let proof = self.upper.as_ref().map(|upper| &upper.certificate);
        Self::new(Parameter::Rate, &Slack::default(), self.lower_value.semiring, None, proof)
    }

    /// Takes another `proof` of its upper bound, if that implies the present one. It then has a lower factor.
    pub(crate) fn tighten(&mut self, proof: &Certificate) {
        let Some(upper) = &mut self.upper else { return };
        let present = upper.certificate.theorem();
        if proof.theorem().is_about(present.pair())
            && proof.theorem().implies(present.statement()).is_ok()
        {
            upper.certificate = proof.clone();
        }
    }

    pub(crate) fn interval(&self) -> Interval<'_> {
        Interval {
            parameter: self.parameter,
            lower: self.lower_value.value.as_ref(),
            upper: self.upper.as_ref().map(|upper| &upper.value),
        }
    }

    /// The value of the lower bound. It is zero if none was found.
    pub(crate) fn lower_value(&self) -> &Weight {
        &self.lower_value
    }

    pub(crate) fn lower(&self) -> Option<&LowerBound> {
        self.lower.as_ref()
    }

    /// The lower bound as a file can hold it, or why the kernel has refused that.
    pub(crate) fn stored_lower(&self) -> Option<Result<&Refutation, &Rejection>> {
        self.stored_lower.as_ref().map(Result::as_ref)
    }

    pub(crate) fn upper(&self) -> Option<&UpperBound> {
        self.upper.as_ref()
    }

    pub(crate) fn has_every_rate(&self) -> bool {
        self.every_rate.is_some()
    }
}

/// The theorem that every rate is enough. For most pairs that is false, so the rule's refusal is no fault.
fn every_rate(parameter: Parameter, proof: &Certificate) -> Option<Theorem> {
    if parameter == Parameter::Rate { Theorem::for_every_rate(proof.theorem()).ok() } else { None }
}

#[cfg(test)]
mod tests {
    use simatrix_backends::Budget;

    use super::*;
    use crate::automaton::{Sample, parsed};
    use crate::evidence::{Chains, Link, Relation};

    fn number(text: &str) -> Rational {
        text.parse().unwrap()
    }

    fn weight(text: &str) -> Weight {
        Semiring::PlusTimes.weight(Some(number(text)).filter(|value| !value.is_zero()))
    }

    /// An automaton that accepts only the empty word, against itself.
    fn pair() -> ComparedPair {
        let automaton = parsed("semiring plus-times\ninitial p\nfinal p");
        ComparedPair::new(&automaton, &automaton).unwrap()
    }

    #[test]
    fn a_certificate_is_an_upper_bound_only_if_it_takes_no_other_slack() {
        let pair = pair();
        let bound = |slack: &Slack, parameter| {
            let chains = Chains::one_way(vec![Link::identity(Relation::AtMost, pair.right())]);
            let statement = Statement::new(Claim::Included, slack);
            let proof = Certificate::check(&pair, statement, chains, Budget::unlimited()).unwrap();
            UpperBound::of(&proof, parameter, &Slack::default()).map(|bound| bound.value)
        };
        let with_factor = Slack::of_factor(weight("2"));
        let with_rate_too = Slack { rate: Some(weight("3")), ..with_factor.clone() };
        let with_tolerance = Slack { tolerance: Some(Rational::ONE), ..Slack::default() };

        assert_eq!(bound(&with_factor, Parameter::Factor), Some(weight("2")));
        assert_eq!(bound(&with_factor, Parameter::Rate), Some(weight("1")));
        assert_eq!(bound(&with_rate_too, Parameter::Factor), None);
        assert_eq!(bound(&with_rate_too, Parameter::Rate), Some(weight("3")));
        assert_eq!(bound(&with_tolerance, Parameter::Factor), None);
    }

    #[test]
    fn a_lower_bound_that_the_kernel_will_not_restate_keeps_the_rejection() {
        let witness =
            Witness::weigh(&pair(), &Sample::Word(Vec::new()), Budget::unlimited()).unwrap();
        let sound = LowerBound::of_input(&witness, &Slack::default()).unwrap();
        let overstated = LowerBound { value: number("2"), ..sound.clone() };
        let bounds = |lower| {
            Bounds::new(
                Parameter::Factor,
                &Slack::default(),
                Semiring::PlusTimes,
                Some(lower),
                None,
            )
        };

        assert!(matches!(bounds(sound).stored_lower(), Some(Ok(_))));
        assert!(matches!(bounds(overstated).stored_lower(), Some(Err(_))));
    }

    #[test]
    fn only_a_ratio_can_be_precise_without_a_lower_bound() {
        let is_precise = |parameter, lower: Option<&str>, upper| {
            let lower = lower.map(number);
            Interval { parameter, lower: lower.as_ref(), upper: Some(&weight(upper)) }
                .is_within(&number("1/100"))
        };
        assert!(is_precise(Parameter::Factor, Some("1"), "1.01"));
        assert!(!is_precise(Parameter::Factor, Some("1"), "1.02"));
        assert!(is_precise(Parameter::Delta, None, "0"));
        assert!(is_precise(Parameter::Ratio, None, "1/100"));
        assert!(!is_precise(Parameter::Factor, None, "1/100"));
    }
}
