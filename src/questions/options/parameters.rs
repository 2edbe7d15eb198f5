//! The numbers that the user gives with a question, and the one place where they are validated.
//!
//! Each function here turns them into the [`Slack`] of one kind of claim, or says which of them does not fit.
//! The kernel has its own check of a slack, on which soundness rests. This one is for naming the argument that
//! is wrong before any search starts.

use simatrix_formats::Rational;

use super::epsilon::Exponential;
use crate::automaton::{Automaton, Pair};
use crate::error::{Error, Result};
use crate::evidence::{Claim, Parameter, Slack};
use crate::semiring::{Semiring, Weight};

/// The numbers as they were given.
#[derive(Clone, Default)]
pub(crate) struct Parameters {
    pub factor: Option<Rational>,
    pub tolerance: Option<Rational>,
    pub rate: Option<Rational>,
    pub ratio: Option<Rational>,
    pub delta: Option<Rational>,
    /// It stands for the factor e^ε.
    pub epsilon: Option<Rational>,
    pub length: Option<u32>,
    pub is_both_ways: bool,
    /// How close the bounds of a least value have to come. It is no part of a slack.
    pub precision: Option<Rational>,
}

impl Parameters {
    /// The names of those that are set, apart from the precision.
    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> {
        let all = [
            ("factor", self.factor.is_some()),
            ("tolerance", self.tolerance.is_some()),
            ("rate", self.rate.is_some()),
            ("ratio", self.ratio.is_some()),
            ("delta", self.delta.is_some()),
            ("epsilon", self.epsilon.is_some()),
            ("length", self.length.is_some()),
            ("both", self.is_both_ways),
        ];
        all.into_iter().filter(|(_, is_set)| *is_set).map(|(name, _)| name)
    }

    /// The bounds on e^ε, if there is an ε.
    pub(crate) fn exponential(&self, pair: &Pair) -> Result<Option<Exponential>> {
        let Some(epsilon) = &self.epsilon else { return Ok(None) };
        if self.factor.is_some() {
            return Err(Error::argument(
                "epsilon",
                "an ε stands for the factor, so give only one of them",
            ));
        }
        if !pair.left.semiring().is_linear() {
            let cause =
                format!("an ε is for plus-times, not for {}; give a factor", pair.left.semiring());
            return Err(Error::argument("epsilon", cause));
        }
        Exponential::of(epsilon).map(Some)
    }

    /// The δ, unless it grants nothing.
    pub(crate) fn positive_delta(&self, pair: &Pair) -> Result<Option<&Rational>> {
        if let Some(delta) = &self.delta
            && (delta.is_negative() || !pair.left.semiring().is_linear() || pair.left.is_tree())
        {
            let cause = "a δ is not negative, and is for plus-times words";
            return Err(Error::argument("delta", cause));
        }
        Ok(self.delta.as_ref().filter(|delta| delta.is_positive()))
    }

    /// The slack of an inclusion of each input, in one direction.
    pub(crate) fn for_inclusion(&self, left: &Automaton, right: &Automaton) -> Result<Slack> {
        let is_of_each_input =
            |name: &&str| ["factor", "tolerance", "rate", "ratio"].contains(name);
        if let Some(name) = self.names().find(|name| !is_of_each_input(name)) {
            return Err(Error::argument(
                name,
                format!("this question does not take {}", with_article(name)),
            ));
        }
        self.slack_without_delta(left, right)
    }

    /// The slack of a question with a δ, in which only the parameters with the `allowed` names may be set.
    pub(crate) fn with_a_delta(&self, allowed: &[&str], pair: &Pair) -> Result<Slack> {
        if let Some(name) = self.names().find(|name| !allowed.contains(name)) {
            return Err(Error::argument(
                name,
                format!("this question does not take {} beside a δ", with_article(name)),
            ));
        }
        Ok(Slack { delta: self.delta.clone(), ..self.beside(Parameter::Factor, allowed, pair)? })
    }

    /// The slack of an equivalence, which can only be a tolerance.
    pub(crate) fn for_equivalence(&self, pair: &Pair) -> Result<Slack> {
        if let Some(name) = self.names().find(|name| *name != "tolerance") {
            let cause = format!("{} applies to inclusion, not to equivalence", with_article(name));
            return Err(Error::argument(name, cause));
        }
        // This is the one claim that may be about negative weights.
        if self.tolerance.is_none() {
            return Ok(Slack::default());
        }
        self.slack_without_delta(&pair.left, &pair.right)
    }

    /// The slack with which a stored file is asked about a one-sided `claim`. It has no length.
    pub(crate) fn for_a_file(&self, pair: &Pair, claim: Claim) -> Result<Slack> {
        self.positive_delta(pair)?;
        let mut slack = self.slack_without_delta(&pair.left, &pair.right)?;
        if let Some(Exponential { below, above }) = self.exponential(pair)? {
            let factor = if claim == Claim::Included { below } else { above };
            slack.factor = Some(Semiring::PlusTimes.weight(Some(factor)));
        }
        Ok(Slack { delta: self.delta.clone(), ..slack })
    }

    /// The slack beside which the least value of the `sought` parameter is to be found. Only the parameters
    /// with the `allowed` names may be set.
    pub(crate) fn beside(&self, sought: Parameter, allowed: &[&str], pair: &Pair) -> Result<Slack> {
        if let Some(name) = self.names().find(|name| !allowed.contains(name)) {
            let cause =
                format!("the least {} is sought without {}", sought.name(), with_article(name));
            return Err(Error::argument(name, cause));
        }
        if self.precision.as_ref().is_some_and(Rational::is_negative) {
            return Err(Error::argument("precision", "the precision cannot be negative"));
        }
        let slack = self.slack_without_delta(&pair.left, &pair.right)?;
        if slack.rate.as_ref().is_some_and(Weight::is_zero) {
            return Err(Error::argument("rate", "the rate 0 leaves the right no transition"));
        }
        Ok(slack)
    }

    fn slack_without_delta(&self, left: &Automaton, right: &Automaton) -> Result<Slack> {
        let semiring = left.semiring();
        if self.tolerance.as_ref().is_some_and(Rational::is_negative) {
            return Err(Error::argument("tolerance", "the tolerance cannot be negative"));
        }
        if let Some(ratio) = &self.ratio
            && !(ratio.is_positive() && semiring.is_tropical())
        {
            let cause = "a ratio is above 0, and for max-plus or min-plus";
            return Err(Error::argument("ratio", cause));
        }
        refuse_negative_weights("left", left)?;
        refuse_negative_weights("right", right)?;
        Ok(Slack {
            factor: as_weight("factor", self.factor.clone(), semiring)?,
            tolerance: short_enough("tolerance", &self.tolerance)?,
            rate: as_weight("rate", short_enough("rate", &self.rate)?, semiring)?,
            ratio: short_enough("ratio", &self.ratio)?,
            ..Slack::default()
        })
    }
}

/// What a sentence calls the parameter with this `name`.
fn with_article(name: &str) -> String {
    match name {
        "epsilon" => "an ε".to_owned(),
        "both" => "a second direction".to_owned(),
        _ => format!("a {name}"),
    }
}

fn refuse_negative_weights(side: &'static str, automaton: &Automaton) -> Result<()> {
    if automaton.is_signed() {
        let cause = format!(
            "the {side} has a negative weight, which only an equivalence with no tolerance allows"
        );
        return Err(Error::argument(side, cause));
    }
    Ok(())
}

/// The `value` of a parameter that goes into every weight, unless it has too many digits for that.
fn short_enough(name: &'static str, value: &Option<Rational>) -> Result<Option<Rational>> {
    let Some(value) = value else { return Ok(None) };
    Slack::admit_size(name, value.clone()).map(Some).map_err(|cause| Error::argument(name, cause))
}

/// The `value` of a parameter as a weight, unless it is none in this `semiring`.
fn as_weight(
    name: &'static str,
    value: Option<Rational>,
    semiring: Semiring,
) -> Result<Option<Weight>> {
    let Some(value) = value else { return Ok(None) };
    let allows_negative_weights = false;
    match semiring.admit(value, allows_negative_weights) {
        Ok(value) => Ok(Some(semiring.weight(value))),
        Err(cause) => Err(Error::argument(name, format!("the {name} is wrong: {cause}"))),
    }
}
