//! What a certificate proves and what a refutation shows, each in one sentence.

use std::fmt;

use simatrix_formats::Rational;

use super::quantity::{Quantity, label_to_reach};
use super::witness::in_a_sentence;
use super::{growth, slack};
use crate::automaton::AutomatonExt;
use crate::error::noun;
use crate::evidence::{
    Certificate, Claim, ComparedPair, Parameter, Refutation, Side, Verdict, WordSet,
};
use crate::io::{Rounding, short_weight};
use crate::semiring::{Semiring, SemiringKind};

/// That something weighs more, in the words of the pair's semiring.
fn weighs_more(pair: &ComparedPair) -> &'static str {
    match pair.left().semiring().kind() {
        SemiringKind::PlusTimes
            if pair.left().is_probabilistic() && pair.right().is_probabilistic() =>
        {
            "is more likely"
        }
        SemiringKind::PlusTimes => "weighs more",
        SemiringKind::MaxPlus => "is worth more",
        SemiringKind::MinPlus => "is cheaper",
        SemiringKind::Boolean => "is accepted only",
    }
}

fn short_number(number: &Rational, rounding: Rounding) -> String {
    short_weight(&Semiring::PlusTimes.weight(Some(number.clone())), rounding)
}

fn equivalence(pair: &ComparedPair) -> String {
    let noun = noun(pair.left().is_tree());
    match pair.left().semiring().kind() {
        SemiringKind::Boolean => format!("both sides accept the same {noun}s"),
        SemiringKind::MinPlus => format!("every {noun} costs the same on both sides"),
        SemiringKind::PlusTimes | SemiringKind::MaxPlus => {
            format!("every {noun} weighs the same on both sides")
        }
    }
}

fn inclusion(pair: &ComparedPair) -> String {
    let noun = noun(pair.left().is_tree());
    match pair.left().semiring().kind() {
        SemiringKind::Boolean => format!("the right accepts every {noun} that the left does"),
        SemiringKind::MinPlus => {
            format!(
                "the left is never cheaper: every {noun} costs at least as much there as on the right"
            )
        }
        SemiringKind::PlusTimes | SemiringKind::MaxPlus => {
            format!("no {noun} {} on the left", weighs_more(pair))
        }
    }
}

impl fmt::Display for Certificate {
    /// What it proves, in a sentence.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pair = self.pair();
        if !self.proves_equivalence()
            && let Some(quantity) = Quantity::of(pair, self.slack())
        {
            return out.write_str(&quantity.within_limit());
        }
        if !self.proves_equivalence()
            && let Some(label) = label_to_reach(pair)
        {
            let is_unreachable = self.factor().is_some_and(|factor| factor.value.is_none());
            return if is_unreachable {
                write!(out, "{label} cannot be reached")
            } else {
                write!(out, "every run is allowed, whether or not {label} can be reached")
            };
        }
        let claim = match self.delta() {
            Some(delta) => format!(
                "no set of {} {} on the left by more than {}",
                slack::words(self.length()),
                weighs_more(pair),
                short_number(delta, Rounding::Up)
            ),
            None if self.proves_equivalence() => equivalence(pair),
            None => inclusion(pair),
        };
        let clauses = slack::clauses(self.slack(), pair.left().semiring(), Rounding::Up);
        let converse =
            self.other_direction().map_or("", |_| "; the same holds with the sides swapped");
        write!(out, "{claim}{clauses}{converse}")
    }
}

/// What a set of words weighs on each side.
pub(super) fn totals(set: &WordSet) -> String {
    format!(
        "a set of {} weighs at least {} on the left, and at most {} on the right",
        slack::words(set.length()),
        short_number(set.left(), Rounding::Down),
        short_number(set.right(), Rounding::Up)
    )
}

/// That no value of a `parameter` is enough, and why.
pub(super) fn unbounded(parameter: Parameter, refutation: &Refutation) -> String {
    let slack = refutation.slack();
    let reason = match (refutation.growth(), refutation.set()) {
        (None, Some(set)) => format!(
            "the {} that only the left accepts weigh at least {}, which is more than the δ",
            slack::words(set.length()),
            short_number(set.left(), Rounding::Down)
        ),
        (Some(growth), _) => {
            growth::reason(growth, parameter == Parameter::Ratio || slack.ratio.is_some())
        }
        (None, None) => {
            format!("only the left accepts {}", in_a_sentence(refutation.witness().input()))
        }
    };
    if parameter == Parameter::Factor
        && let Some(quantity) = Quantity::of(refutation.pair(), slack)
    {
        return format!("{}: {reason}", quantity.without_limit());
    }
    let clauses = slack::clauses(slack, refutation.pair().left().semiring(), Rounding::Down);
    format!("no {} is enough{clauses}: {reason}", parameter.name())
}

impl fmt::Display for Refutation {
    /// What it shows, in a sentence.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clauses = slack::clauses(self.slack(), self.pair().left().semiring(), Rounding::Down);
        if let Some(set) = self.set().filter(|_| self.verdict() == Verdict::NotIncluded) {
            let Some(delta) = self.delta() else { return out.write_str(&totals(set)) };
            let delta = short_number(delta, Rounding::Down);
            return write!(out, "{}, so the δ {delta} is too small{clauses}", totals(set));
        }
        if self.theorem().claim() == Claim::NotIncluded
            && let Some(quantity) = Quantity::of(self.pair(), self.slack())
        {
            return write!(out, "{}{}", quantity.beyond_limit(), self.cause_of_excess());
        }
        if let Some(excess) = self.excess() {
            let input = in_a_sentence(self.witness().input());
            let side = if excess.heavier == Side::Left { "left" } else { "right" };
            let verb = weighs_more(self.witness().weighed().pair());
            return write!(out, "{input} {verb} on the {side}{clauses}");
        }
        match (self.theorem().claim(), self.growth()) {
            (Claim::NotIncluded, Some(growth)) => {
                let noun = noun(self.pair().left().is_tree());
                let reason = growth::reason(growth, false);
                write!(
                    out,
                    "some {noun} {} on the left{clauses}: {reason}",
                    weighs_more(self.pair())
                )
            }
            // A file claims no more than this, and a refutation reads the same before and after it is stored.
            (Claim::Unbounded(_), _) => out.write_str(&unbounded(Parameter::Factor, self)),
            (claim, _) => out.write_str(claim.name()),
        }
    }
}

impl Refutation {
    /// The end of the sentence that the weights of one automaton pass a limit.
    fn cause_of_excess(&self) -> String {
        if let Some(growth) = self.growth() {
            return format!(": {}", growth::reason(growth, false));
        }
        if self.pair().left().symbols().next().is_none() {
            return String::new();
        }
        format!(", as {} shows", in_a_sentence(self.witness().input()))
    }
}

#[cfg(feature = "cli")]
impl Refutation {
    /// What `verify` has accepted it for. That is more than its file claims if no ratio is enough.
    pub(crate) fn as_verified(&self) -> String {
        match self.theorem().claim() {
            Claim::Unbounded(parameter) => unbounded(parameter, self),
            _ => self.to_string(),
        }
    }
}
