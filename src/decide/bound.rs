//! The least factor C with left ≤ C ⊗ right.
//!
//! Every probe asks for an inclusion at some factor. A witness raises the lower end to its own
//! ratio, and a proof lowers the upper end. The lower end itself is probed most, since the answer
//! is usually some word's ratio; probes above it find an upper end and then halve the gap.

use std::time::Duration;

use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::check::include;
use super::run::{Answer, Question};
use super::{Attempt, Options, Report, Verdict};
use crate::automaton::{Automaton, Sample};
use crate::error::{Error, Result};
use crate::evidence::{Certificate, Statement, Terms, Witness, gain_a_round};
use crate::refutation::fold;
use crate::semiring::Semiring;

/// The time for one probe, which doubles after each that ends in unknown.
const FIRST_SLICE: Duration = Duration::from_secs(1);
/// So many probes at the lower end are followed by one above it.
const CLIMBS: usize = 4;
/// The ends are left as they are once their numbers have this many bits.
const MAX_BITS: usize = 20_000;

struct Ends {
    question: Question,
    semiring: Semiring,
    /// `None` is the semiring's zero, at which the search starts.
    lower: Option<Rational>,
    witness: Option<Witness>,
    certificate: Option<Certificate>,
    /// A factor above the lower end at which a probe ended in unknown.
    undecided: Option<Rational>,
    /// How far above the lower end to look for a first upper end.
    leap: Rational,
    attempts: Vec<Attempt>,
}

impl Ends {
    fn upper(&self) -> Option<&Option<Rational>> {
        Some(&self.certificate.as_ref()?.factor()?.value)
    }

    /// A factor between the ends, or ever further above the lower one while there is no upper.
    fn above(&mut self) -> Option<Rational> {
        let (semiring, lower) = (self.semiring, self.lower.as_ref()?);
        let open = |factor: &&Rational| !semiring.at_most(factor, lower);
        let low = self.undecided.as_ref().filter(open).unwrap_or(lower);
        let high = self.upper().cloned().flatten().unwrap_or_else(|| {
            self.leap = semiring.times(&self.leap, &self.leap);
            semiring.times(low, &self.leap)
        });
        let quarter = &(&high - low) / &Rational::from(4);
        (!quarter.is_zero())
            .then(|| Rational::simplest_between(&(low + &quarter), &(&high - &quarter)))
    }

    /// Returns whether the probe was answered.
    fn probe(
        &mut self,
        factor: Option<Rational>,
        options: &Options,
        budget: &Budget,
    ) -> Result<bool> {
        self.question.terms.factor = Some(self.semiring.weight(factor.clone()));
        let mut attempts = Vec::new();
        let answer = include(&self.question, options, budget, &mut attempts)?;
        match &answer {
            Some(Answer::Proved(certificate)) => {
                self.certificate = Some(Certificate::clone(certificate))
            }
            Some(Answer::Refuted(witness)) => {
                let weights = witness.left().value.as_ref().zip(witness.right().value.as_ref());
                self.lower = weights.map(|(left, right)| self.semiring.divide(left, right));
                self.witness = Some(Witness::clone(witness));
            }
            None => {
                self.undecided = factor
                    .filter(|factor| Some(factor) != self.lower.as_ref())
                    .or(self.undecided.take())
            }
        }
        // The record keeps the proof of the upper end, and the latest probe.
        let proved = matches!(answer, Some(Answer::Proved(_)));
        self.attempts.retain(|attempt| attempt.decisive && !proved);
        self.attempts.extend(
            attempts
                .into_iter()
                .map(|attempt| Attempt { decisive: attempt.decisive && proved, ..attempt }),
        );
        Ok(answer.is_some())
    }

    /// The report, if the latest witness shows that no factor is enough.
    fn unbounded(&self, budget: &Budget) -> Option<Report> {
        let (witness, Question { left, right, .. }) = (self.witness.as_ref()?, &self.question);
        let report = || Report::new(Verdict::Unbounded, self.attempts.clone());
        if witness.right().value.is_none() {
            let acceptance = Question {
                left: left.shadow(),
                right: right.shadow(),
                terms: Terms::default(),
                statement: Statement::Included,
            };
            let shortest = acceptance.shortened(witness.clone(), budget).sample().clone();
            return Some(Report {
                witness: Witness::confirm(left, right, &Terms::default(), shortest),
                ..report()
            });
        }
        let pumped = match witness.sample() {
            Sample::Word(word) => fold(word)?,
            Sample::Pumped(pumped) => pumped.clone(),
            Sample::Tree(_) => return None,
        };
        let gain = Some(self.semiring.weight(Some(gain_a_round(left, right, &pumped)?)));
        let witness = Witness::confirm(left, right, &self.question.terms, Sample::Pumped(pumped))?;
        Some(Report { witness: Some(witness), gain, ..report() })
    }
}

/// Finds the least factor C with `left ≤ C ⊗ right`, or as narrow a range for it as time allows.
///
/// The verdict is [`Verdict::Bounded`], with [`Report::lower`] and [`Report::upper`];
/// [`Verdict::Unbounded`]; or [`Verdict::Unknown`], with only a lower end.
///
/// # Errors
///
/// As for [`crate::check`]. A factor or a tolerance does not fit this question.
pub fn bound(left: &Automaton, right: &Automaton, options: &Options) -> Result<Report> {
    if options.factor.is_some() || options.tolerance.is_some() {
        return Err(Error::Invalid(
            "the least factor is sought without a factor or a tolerance".to_owned(),
        ));
    }
    let (budget, semiring, mut slice) = (options.budget(), left.semiring(), FIRST_SLICE);
    let question = Question::new(left, right, Terms::default(), Statement::Included)?;
    let leap = semiring.relaxation(&Rational::ONE);
    let mut ends = Ends {
        question,
        semiring,
        lower: None,
        witness: None,
        certificate: None,
        undecided: None,
        leap,
        attempts: Vec::new(),
    };
    let mut stuck = false;
    for turn in 1_usize.. {
        let long = ends.lower.iter().chain([&ends.leap]).any(|number| number.bits() > MAX_BITS);
        if ends.upper() == Some(&ends.lower) || budget.check().is_err() || long {
            break;
        }
        let above = (stuck || turn % (CLIMBS + 1) == 0).then(|| ends.above()).flatten();
        let at_lower = above.is_none();
        let answered =
            ends.probe(above.or_else(|| ends.lower.clone()), options, &budget.within(slice))?;
        slice = if answered { slice } else { slice.saturating_mul(2) };
        stuck = at_lower && !answered || !at_lower && stuck && turn % (2 * CLIMBS) != 0 && answered;
        if let Some(report) = ends.unbounded(&budget) {
            return Ok(report);
        }
    }
    let verdict = if ends.certificate.is_some() { Verdict::Bounded } else { Verdict::Unknown };
    let Ends { lower, witness, certificate, attempts, .. } = ends;
    Ok(Report {
        lower: Some(semiring.weight(lower)),
        witness,
        certificate,
        ..Report::new(verdict, attempts)
    })
}
