//! The rules that conclude that an inclusion or an equivalence fails, or that some slack is needed.
//!
//! Each rule starts from a fact that has been checked against a pair: the weights of one input, the
//! growth of a loop, or the weights of a set of words. What is left to do here is to compare numbers.

use std::cmp::Ordering;

use simatrix_base::Rational;

use super::{Proof, Refutation, Theorem};
use crate::growth::Growth;
use crate::pair::{Pair, Side};
use crate::rejection::{Flaw, Rejection};
use crate::semiring::{Semiring, Weight};
use crate::slack::{Parameter, Slack};
use crate::statement::{Claim, Statement};
use crate::witness::Witness;
use crate::word_set::WordSet;

/// The checked facts that a refutation rests on.
#[derive(Debug, Clone)]
pub enum Grounds {
    /// One word or tree.
    Input(Witness),
    /// A law of growth.
    Loop {
        /// The law.
        growth: Box<Growth>,
        /// An input to show to the user, usually one of the loop.
        example: Witness,
    },
    /// A set of words.
    Set {
        /// The set.
        set: Box<WordSet>,
        /// A word to show to the user, usually one of the set. No rule depends on it.
        example: Witness,
    },
}

impl Grounds {
    /// The input, or the example.
    pub fn witness(&self) -> &Witness {
        match self {
            Self::Input(witness) => witness,
            Self::Loop { example, .. } | Self::Set { example, .. } => example,
        }
    }

    /// The law of growth, if they have one.
    pub fn growth(&self) -> Option<&Growth> {
        match self {
            Self::Loop { growth, .. } => Some(growth),
            Self::Input(_) | Self::Set { .. } => None,
        }
    }

    /// The set of words, if they have one.
    pub fn set(&self) -> Option<&WordSet> {
        match self {
            Self::Set { set, .. } => Some(set),
            Self::Input(_) | Self::Loop { .. } => None,
        }
    }

    /// The pair that all their parts are about.
    fn common_pair(&self) -> Result<&Pair, Flaw> {
        let pair = match self {
            Self::Input(witness) => witness.pair(),
            Self::Loop { growth, .. } => growth.pair(),
            Self::Set { set, .. } => set.pair(),
        };
        if pair.has_same_weights_as(self.witness().pair()) {
            Ok(pair)
        } else {
            Err(Flaw::OtherPair)
        }
    }
}

/// That an input weighs more on one side than the relaxed other side allows.
#[derive(Debug, Clone)]
pub struct Excess {
    /// The side on which it is too heavy.
    pub heavier: Side,
    /// Its weight on the other side, with the slack applied.
    pub allowed: Weight,
}

impl Theorem {
    /// Applies the rule that concludes the `statement` from such `grounds`.
    pub fn by_refutation(grounds: Grounds, statement: Statement) -> Result<Self, Rejection> {
        let pair = grounds.common_pair()?.clone();
        let excess = apply_rule(&grounds, &statement)?;
        let refutation = Refutation { grounds, excess, reductions: Vec::new() };
        Ok(Self { pair, statement, proof: Proof::Refutation(Box::new(refutation)) })
    }
}

/// Checks that the `grounds` show the `statement`. If a counterexample does, this returns its excess.
pub(super) fn apply_rule(grounds: &Grounds, statement: &Statement) -> Result<Option<Excess>, Flaw> {
    statement.is_meaningful_for(grounds.witness().pair())?;
    let Statement { claim, slack } = statement;
    // A residual automaton is a part of a proof. No rule here takes its weights into account.
    if slack.residual.is_some() {
        return Err(Flaw::NoSuchDelta);
    }
    slack.require_length(grounds.set().and_then(WordSet::length))?;
    match (claim, grounds) {
        (Claim::NotIncluded, Grounds::Set { set, .. }) => heavy_set(set, slack).map(|()| None),
        (Claim::NotIncluded, _) => match limit_of(grounds, slack) {
            Some(limit) => limit_above_factor(limit, slack).map(|()| None),
            None => counterexample(grounds.witness(), &[Side::Left], slack).map(Some),
        },
        (Claim::NotEquivalent, _) => {
            counterexample(grounds.witness(), &[Side::Left, Side::Right], slack).map(Some)
        }
        (Claim::Unbounded(Parameter::Factor), Grounds::Set { set, .. }) => {
            set_only_on_the_left(set, slack).map(|()| None)
        }
        (Claim::Needs(Parameter::Factor), Grounds::Set { set, .. }) => {
            factor_needed_by_set(set, slack).map(|()| None)
        }
        (Claim::Unbounded(parameter), _) => unbounded(grounds, *parameter, slack).map(|()| None),
        (Claim::Needs(parameter), _) => needed(grounds, *parameter, slack).map(|()| None),
        (Claim::Included | Claim::Equivalent | Claim::EveryRate, _) => {
            Err(Flaw::NoRule(claim.name()))
        }
    }
}

/// An input or a loop says nothing beside a δ, which could make up for all that they gain.
fn refuse_a_delta(slack: &Slack) -> Result<(), Flaw> {
    if slack.positive_delta().is_some() { Err(Flaw::NoSuchDelta) } else { Ok(()) }
}

/// Picks the rule for [`Claim::Needs`].
fn needed(grounds: &Grounds, parameter: Parameter, slack: &Slack) -> Result<(), Flaw> {
    if parameter != Parameter::Delta {
        refuse_a_delta(slack)?;
    }
    match (parameter, grounds) {
        (Parameter::Factor, Grounds::Input(witness)) => factor_needed_by_input(witness, slack),
        (Parameter::Factor, Grounds::Loop { .. }) => factor_needed_in_the_limit(grounds, slack),
        (Parameter::Rate, Grounds::Loop { growth, .. }) => rate_needed_by_loop(growth, slack),
        (Parameter::Ratio, Grounds::Loop { growth, .. }) => ratio_needed_by_loop(growth, slack),
        (Parameter::Delta, Grounds::Set { set, .. }) => delta_needed_by_set(set, slack),
        _ => Err(Flaw::NoRule(Claim::Needs(parameter).name())),
    }
}

/// Picks the rule for [`Claim::Unbounded`]. Those for a loop are methods of [`Growth`].
fn unbounded(grounds: &Grounds, parameter: Parameter, slack: &Slack) -> Result<(), Flaw> {
    refuse_a_delta(slack)?;
    if parameter == Parameter::Delta {
        return Err(Flaw::NoSuchDelta);
    }
    if unaccepted_input(grounds.witness()) {
        return Ok(());
    }
    let growth = grounds.growth().ok_or(Flaw::NoLoop)?;
    let is_outgrown = match parameter {
        Parameter::Factor => growth.outgrows_every_factor(slack),
        Parameter::Ratio => !slack.grows_with_the_input() && growth.outgrows_every_ratio(),
        Parameter::Rate | Parameter::Delta => false,
    };
    if is_outgrown { Ok(()) } else { Err(Flaw::NoGain(parameter.name())) }
}

/// On one of the `sides`, the input weighs more than the relaxed other side allows. With a δ, it is a set of one word.
fn counterexample(witness: &Witness, sides: &[Side], slack: &Slack) -> Result<Excess, Flaw> {
    let semiring = witness.left().semiring;
    for &heavier in sides {
        let mut allowed = witness.relaxed_weight(heavier.other(), slack)?;
        if let Some(delta) = slack.positive_delta() {
            semiring.add_to(&mut allowed.value, delta.clone());
        }
        if !semiring.weight_at_most(witness.weight(heavier).value.as_ref(), allowed.value.as_ref())
        {
            return Ok(Excess { heavier, allowed });
        }
    }
    Err(no_excess(witness))
}

fn no_excess(witness: &Witness) -> Flaw {
    Flaw::NoExcess { left: witness.left().clone(), right: witness.right().clone() }
}

/// The right gives the input no weight, and no factor, rate or ratio changes that.
fn unaccepted_input(witness: &Witness) -> bool {
    witness.is_only_on_the_left()
}

/// The left accepts the input with at least the weight of the relaxed right. A smaller factor then leaves the right lighter.
fn factor_needed_by_input(witness: &Witness, slack: &Slack) -> Result<(), Flaw> {
    let allowed = witness.relaxed_weight(Side::Right, slack)?;
    let left = witness.left();
    let is_reached = left.semiring.weight_at_most(allowed.value.as_ref(), left.value.as_ref());
    if is_reached && !left.is_zero() { Ok(()) } else { Err(no_excess(witness)) }
}

/// What the quotients of the loop tend to at least, if the grounds have a limit law that holds with this `slack`.
fn limit_of<'a>(grounds: &'a Grounds, slack: &Slack) -> Option<&'a Rational> {
    grounds.growth()?.limit_with(slack)
}

/// The factor of `slack` as a number. Only plus-times has a limit law.
fn factor_of(slack: &Slack) -> Rational {
    slack.value_of(Parameter::Factor, Semiring::PlusTimes).value.unwrap_or_default()
}

/// The quotients of a loop tend to more than the factor, so one of its inputs is a counterexample.
fn limit_above_factor(limit: &Rational, slack: &Slack) -> Result<(), Flaw> {
    refuse_a_delta(slack)?;
    if *limit > factor_of(slack) { Ok(()) } else { Err(Flaw::LowLimit(limit.clone())) }
}

/// The quotients of a loop tend to at least the factor, so they pass any smaller one.
fn factor_needed_in_the_limit(grounds: &Grounds, slack: &Slack) -> Result<(), Flaw> {
    match limit_of(grounds, slack) {
        Some(limit) if *limit >= factor_of(slack) => Ok(()),
        _ => Err(Flaw::NotNeeded("factor")),
    }
}

/// A round gains at least what the rate grants it, so it outgrows any smaller rate.
fn rate_needed_by_loop(growth: &Growth, slack: &Slack) -> Result<(), Flaw> {
    match growth.gain_against(slack) {
        Some(Ordering::Greater | Ordering::Equal) => Ok(()),
        Some(Ordering::Less) | None => Err(Flaw::NotNeeded("rate")),
    }
}

/// A round demands something, and at least the ratio times its supply. So it outgrows any smaller ratio.
fn ratio_needed_by_loop(growth: &Growth, slack: &Slack) -> Result<(), Flaw> {
    let ratio = slack.ratio.clone().unwrap_or(Rational::ONE);
    match growth.demand_and_supply() {
        Some((demand, supply))
            if !slack.grows_with_the_input()
                && demand.is_positive()
                && demand >= &ratio * &supply =>
        {
            Ok(())
        }
        _ => Err(Flaw::NotNeeded("ratio")),
    }
}

/// How the surplus of a set compares with the δ. The set's weights say nothing about a rate or a tolerance.
fn surplus_against_delta(set: &WordSet, slack: &Slack) -> Option<Ordering> {
    let delta = slack.delta.clone().unwrap_or_default();
    (!slack.grows_with_the_input()).then(|| set.surplus(slack).cmp(&delta))
}

/// The set weighs more on the left than the factor and the δ allow.
fn heavy_set(set: &WordSet, slack: &Slack) -> Result<(), Flaw> {
    match surplus_against_delta(set, slack) {
        Some(Ordering::Greater) => Ok(()),
        Some(Ordering::Equal | Ordering::Less) | None => Err(Flaw::LightSet(set.surplus(slack))),
    }
}

/// The surplus of the set is at least the δ, so it passes any smaller one.
fn delta_needed_by_set(set: &WordSet, slack: &Slack) -> Result<(), Flaw> {
    match surplus_against_delta(set, slack) {
        Some(Ordering::Greater | Ordering::Equal) => Ok(()),
        Some(Ordering::Less) | None => Err(Flaw::LightSet(set.surplus(slack))),
    }
}

/// The set weighs more than the δ on the left, and at least the δ more than the factor allows. So it is
/// too heavy for any smaller factor.
fn factor_needed_by_set(set: &WordSet, slack: &Slack) -> Result<(), Flaw> {
    heavy_set(set, &slack.setting(Parameter::Factor, Some(Semiring::PlusTimes.zero())))?;
    delta_needed_by_set(set, slack)
}

/// The set weighs more than the δ on the left, and nothing on the right, which no factor changes.
fn set_only_on_the_left(set: &WordSet, slack: &Slack) -> Result<(), Flaw> {
    if !set.right().is_zero() {
        return Err(Flaw::SharedSet);
    }
    heavy_set(set, slack)
}
