//! A question about plus-times automata with silent steps, put to bounds on them that have none.
//!
//! The exact weights of a large Markov chain can have thousands of digits, and few answers need them. Each
//! side is [enclosed](Enclosure) between two automata with short weights. An inclusion follows from that of
//! the left's upper bound in the right's lower bound. A refutation follows from one of the left's lower bound
//! against the right's upper bound. Only if the answer is so tight that neither holds does it take more
//! digits, or the exact weights.

use std::sync::Arc;
use std::time::Instant;

use simatrix_backends::{Budget, Stop};
use simatrix_base::{Rational, parallel};

use super::lift::{Simplified, chain_ending_at, slack_over};
use super::{Automata, PARTS_FOR_A_TRY, Route, SILENT_STEPS};
use crate::algorithms::effort::Effort;
use crate::algorithms::transform::{Enclosure, solves_to_enclose};
use crate::attempt::Attempt;
use crate::automaton::{Alphabet, Automaton, AutomatonExt, Sample};
use crate::engine::{Log, Question};
use crate::error;
use crate::evidence::{
    Approximation, Certificate, Chains, Claim, Conclusion, Interval, Reduction, Reductions,
    Rejection, Side, SlackExt,
};

/// The relative accuracy of the first bounds. Floats reach it unless runs take millions of steps.
const COARSE_ACCURACY: f64 = 1e-9;

/// The accuracy of the second bounds, for a verdict that the first were too far apart for.
const FINE_ACCURACY: f64 = 1e-30;

/// The solver measures its errors in plain floats, so it cannot aim at a much finer accuracy than this.
const FINEST_ACCURACY: f64 = 1e-150;

/// The errors of the steps of a word add up, so each gets only this part of the precision that is asked for.
const SHARE_OF_THE_PRECISION: f64 = 1e-3;

/// With at most so many linear solves, enclosing an automaton takes less time than merging its states first.
const FEW_SOLVES: usize = 4;

/// An automaton with at most so many rules is merged first in any case, since that may give an exact answer.
const SMALL_AUTOMATON: usize = 20_000;

/// A search for bounds may use all the time that it gets. So the time is cut into this many parts, of which
/// one is held back for lifting the answer, and for the exact weights.
const PARTS_FOR_LATER: u32 = 4;

/// A simple fraction between two bounds is taken for no accident if it had less than this chance to be there.
const LEAST_CHANCE: f64 = 1e-3;

const LABEL: &str = " on rounded weights";

pub(super) fn applies_to(question: &Question) -> bool {
    question.semiring().is_linear() && !question.left.is_tree() && !question.is_signed()
}

/// Whether the automata are so large, and so quickly enclosed, that they are best enclosed as they are.
pub(crate) fn is_best_on_rounded_weights(question: &Question) -> bool {
    let is_large =
        |side: &&Automaton| side.rules().len() > SMALL_AUTOMATON && side.has_silent_steps();
    applies_to(question)
        && question.automata().iter().any(is_large)
        && question.automata().iter().all(|side| solves_to_enclose(side) <= FEW_SOLVES)
}

/// Whether the `conclusion` has bounds that lie around a simple fraction, for automata that are small. That is
/// seldom chance, so the exact weights are then likely to give that fraction.
pub(super) fn hints_at_a_simple_value(question: &Question, conclusion: &Conclusion) -> bool {
    let Conclusion::Bounded(bounds) = conclusion else { return false };
    let Interval { lower: Some(lower), upper: Some(upper), .. } = bounds.interval() else {
        return false;
    };
    let Some(upper) = upper.number().filter(|upper| upper > lower) else { return false };
    let is_small = |side: &&Automaton| side.rules().len() <= SMALL_AUTOMATON;
    applies_to(question)
        && question.automata().iter().all(is_small)
        && has_a_simple_fraction(lower, &upper)
}

fn has_a_simple_fraction(lower: &Rational, upper: &Rational) -> bool {
    // An interval of the width w has a fraction with a denominator of at most d with a chance of about w·d².
    let denominator = Rational::simplest_between(lower, upper).denominator();
    (&(upper - lower) * &denominator.power(2)).to_f64() < LEAST_CHANCE
}

/// The sides of a question, each with its bounds.
struct Rounded<'a> {
    whole: &'a Question,
    /// The letters of all four bounds. They share it, so that what is found on two of them fits the others.
    alphabet: Arc<Alphabet>,
    left: Enclosure,
    right: Enclosure,
}

impl<'a> Rounded<'a> {
    fn of(whole: &'a Question, accuracy: f64, budget: &Budget, log: &mut Log) -> Option<Self> {
        let start = Instant::now();
        let budget = &budget.sparing(PARTS_FOR_LATER);
        let (left, right) = parallel::both(
            whole.left.rules().len().min(whole.right.rules().len()),
            || Enclosure::of(&whole.left, accuracy, budget),
            || Enclosure::of(&whole.right, accuracy, budget),
        );
        let alphabet = whole.left.alphabet().without_silence();
        let rounded: Result<Self, Stop> =
            left.and_then(|left| Ok(Self { whole, alphabet, left, right: right? }));
        let ending = rounded.as_ref().map(|_| "enclosed the weights").map_err(Stop::clone);
        let step = "rounding of the silent sums".to_owned();
        let attempt = Attempt::new(SILENT_STEPS, step, ending, Effort::default(), start.elapsed());
        log.attempts.push(Attempt { decisive: false, ..attempt });
        rounded.ok()
    }

    fn enclosure(&self, side: Side) -> &Enclosure {
        match side {
            Side::Left => &self.left,
            Side::Right => &self.right,
        }
    }

    /// The claim of the whole question, about the upper bound of the `raised` side and the lower bound of the other.
    fn raising(&self, raised: Side) -> Question {
        let bound = |side: Side, origin: &Automaton| {
            let approximation =
                if side == raised { Approximation::Above } else { Approximation::Below };
            self.enclosure(side)
                .bound(approximation)
                .automaton
                .over(&self.alphabet)
                .with_origin_of(origin)
        };
        Question {
            left: bound(Side::Left, &self.whole.left),
            right: bound(Side::Right, &self.whole.right),
            is_rounded: true,
            ..self.whole.clone()
        }
    }

    /// The proof that the `smaller` side is included in the other, given one for their bounds.
    fn lift_inclusion(
        &self,
        smaller: Side,
        proof: &Certificate,
        budget: &Budget,
    ) -> Result<Certificate, Rejection> {
        let upper = self.enclosure(smaller).bound(Approximation::Above);
        let lower = self.enclosure(smaller.other()).bound(Approximation::Below);
        let slack = slack_over(proof.slack(), self.whole.left.alphabet());
        let mut chain = Vec::from_iter(upper.link.clone());
        chain.extend(chain_ending_at(&proof.chains().chain, slack.relax(&lower.automaton)));
        chain.extend(slack.relax_chain(&lower.automaton, lower.link.as_slice()));
        inclusion_of(smaller, self.whole).check_chains(&slack, Chains::one_way(chain), budget)
    }

    /// The theorem that one bound on a `side` lies where it should.
    fn reduction(
        &self,
        side: Side,
        approximation: Approximation,
        budget: &Budget,
    ) -> Result<Reduction, Rejection> {
        let bound = self.enclosure(side).bound(approximation);
        let Some(link) = &bound.link else { return Ok(Reduction::Same) };
        let pair = self.whole.pair()?;
        let chain = vec![link.clone()];
        Ok(match approximation {
            Approximation::Below => Reduction::Below(Certificate::inclusion(
                &bound.automaton,
                pair.side(side),
                chain,
                budget,
            )?),
            Approximation::Above => Reduction::Above(Certificate::inclusion(
                pair.side(side),
                &bound.automaton,
                chain,
                budget,
            )?),
        })
    }

    /// The refutation on the bounds, if they show that `sample` is too heavy on the `heavier` side.
    fn weigh_on_the_bounds(&self, sample: &Sample, heavier: Side, budget: &Budget) -> Conclusion {
        let found = self.raising(heavier.other()).refutation(sample, budget);
        match found {
            Ok(found) if found.excess().is_some_and(|excess| excess.heavier == heavier) => {
                Conclusion::Refuted(found.into())
            }
            Ok(_) | Err(_) => Conclusion::Open,
        }
    }
}

impl Simplified for Rounded<'_> {
    const NAME: &'static str = "the rounded weights";

    fn whole(&self) -> &Question {
        self.whole
    }

    fn lift_proof(&self, proof: &Certificate, budget: &Budget) -> Result<Certificate, Rejection> {
        self.lift_inclusion(Side::Left, proof, budget)
    }

    fn reductions(&self, heavier: Side, budget: &Budget) -> Result<Reductions, Rejection> {
        let reduction = |side: Side| {
            let approximation =
                if side == heavier { Approximation::Below } else { Approximation::Above };
            self.reduction(side, approximation, budget)
        };
        Ok(Reductions { left: reduction(Side::Left)?, right: reduction(Side::Right)? })
    }
}

/// The inclusion of the `smaller` side of a `question` in its other side.
fn inclusion_of(smaller: Side, question: &Question) -> Question {
    let oriented = if smaller == Side::Left { question.clone() } else { question.converse() };
    Question { claim: Claim::Included, ..oriented }
}

/// The sides that the claim of a `question` says are included in the other.
fn included_sides(question: &Question) -> &'static [Side] {
    if question.claim == Claim::Equivalent { &[Side::Left, Side::Right] } else { &[Side::Left] }
}

/// What came of trying to prove a claim on the bounds.
enum Try {
    Ended(Conclusion),
    /// On some word the claim fails for the bounds, but the bounds do not show that it fails in truth.
    TooTight,
}

impl Route<'_> {
    /// What rounded weights make of a `question`.
    pub(super) fn ask_rounded(
        &mut self,
        question: &Question,
        budget: &Budget,
    ) -> error::Result<Conclusion> {
        if self.seeks_bounds() {
            return self.bound_on_rounded_weights(question, budget);
        }
        // No bounds are close enough to prove an equality.
        if question.claim == Claim::Equivalent && question.slack.tolerance.is_none() {
            return Ok(Conclusion::Open);
        }
        for accuracy in [COARSE_ACCURACY, FINE_ACCURACY] {
            let Some(rounded) = Rounded::of(question, accuracy, budget, self.log) else { break };
            if let Try::Ended(conclusion) = self.try_to_prove(&rounded, budget)? {
                return Ok(conclusion);
            }
        }
        Ok(Conclusion::Open)
    }

    /// One search finds both bounds. It has proofs checked on one pair, and counterexamples on the other.
    fn bound_on_rounded_weights(
        &mut self,
        question: &Question,
        budget: &Budget,
    ) -> error::Result<Conclusion> {
        if self.settings.weighs_exactly || self.settings.precision.is_zero() {
            return Ok(Conclusion::Open);
        }
        let accuracy = (SHARE_OF_THE_PRECISION * self.settings.precision.to_f64())
            .clamp(FINEST_ACCURACY, COARSE_ACCURACY);
        let Some(rounded) = Rounded::of(question, accuracy, budget, self.log) else {
            return Ok(Conclusion::Open);
        };
        let for_counterexamples = Some(Box::new(rounded.raising(Side::Right)));
        let for_proofs = Question { for_counterexamples, ..rounded.raising(Side::Left) };
        let conclusion =
            self.ask(&for_proofs, Automata::Derived, LABEL, &budget.sparing(PARTS_FOR_LATER))?;
        Ok(rounded.lift(conclusion, self.settings, budget, self.log))
    }

    fn try_to_prove(&mut self, rounded: &Rounded<'_>, budget: &Budget) -> error::Result<Try> {
        let mut proofs = Vec::new();
        for &side in included_sides(rounded.whole) {
            let inclusion = inclusion_of(side, &rounded.raising(side));
            match self.ask(&inclusion, Automata::Derived, LABEL, &budget.share(PARTS_FOR_A_TRY))? {
                Conclusion::Proved(proof) => {
                    proofs.push(rounded.lift_inclusion(side, &proof, budget))
                }
                Conclusion::Refuted(found) => {
                    return Ok(
                        match self.refute_by(found.witness().sample(), side, rounded, budget) {
                            Conclusion::Open => Try::TooTight,
                            refuted => Try::Ended(refuted),
                        },
                    );
                }
                _ => return Ok(Try::Ended(Conclusion::Open)),
            }
        }
        // An equivalence has two proofs, of which the second becomes the converse of the first.
        let joined = proofs.into_iter().reduce(|first, second| first?.with_converse(&second?));
        let step = format!("the way back from {}", Rounded::NAME);
        let proof = joined.and_then(|proof| self.log.accepted(&step, proof, budget));
        Ok(Try::Ended(proof.map_or(Conclusion::Open, |proof| Conclusion::Proved(proof.into()))))
    }

    /// The refutation of the whole question by `sample`, or by a shorter word, if the bounds show one.
    /// The word is shortened for one inclusion, and then weighed for the question's own claim.
    fn refute_by(
        &mut self,
        sample: &Sample,
        heavier: Side,
        rounded: &Rounded<'_>,
        budget: &Budget,
    ) -> Conclusion {
        let inclusion = inclusion_of(heavier, &rounded.raising(heavier.other()));
        let Ok(found) = inclusion.refutation(sample, budget) else { return Conclusion::Open };
        let shortened = inclusion.shortened(found, budget);
        let refuted = rounded.weigh_on_the_bounds(shortened.witness().sample(), heavier, budget);
        rounded.lift(refuted, self.settings, budget, self.log)
    }

    /// Looks for a word on which even the bounds that are kindest to the claim refute it. This is for a
    /// verdict that [`Self::ask_rounded`] has left open, as it does an exact equivalence.
    pub(super) fn refute_on_rounded_weights(
        &mut self,
        question: &Question,
        budget: &Budget,
    ) -> error::Result<Conclusion> {
        let budget = &budget.share(PARTS_FOR_A_TRY);
        let Some(rounded) = Rounded::of(question, COARSE_ACCURACY, budget, self.log) else {
            return Ok(Conclusion::Open);
        };
        for &side in included_sides(question) {
            let inclusion = inclusion_of(side, &rounded.raising(side.other()));
            let conclusion =
                self.ask(&inclusion, Automata::Derived, LABEL, &budget.share(PARTS_FOR_A_TRY))?;
            if let Conclusion::Refuted(found) = conclusion {
                return Ok(self.refute_by(found.witness().sample(), side, &rounded, budget));
            }
        }
        Ok(Conclusion::Open)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_fraction_that_is_too_simple_for_chance_counts() {
        let around = |lower: &str, upper: &str| {
            has_a_simple_fraction(&lower.parse().unwrap(), &upper.parse().unwrap())
        };
        assert!(around("1.99999999", "2.00000001"));
        assert!(around("0.33333333", "0.33333334"));
        assert!(!around("0.41421356", "0.41421357"));
        assert!(!around("0.4", "0.6"));
    }
}
