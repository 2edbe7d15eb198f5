//! From a question to its report.

use simatrix_backends::Budget;

use super::{Options, Report};
use crate::automaton::{AutomatonExt, Pair};
use crate::engine::{self, Decide, Log, Procedure, Question, Settings};
use crate::error::Result;
use crate::evidence::{Claim, Conclusion, Flaw, LowerBound, Parameter, Rejection, Slack, Theorem};
use crate::methods::admit_loop;

/// A question about the user's pair, with parameters that have been validated.
pub(super) struct Asked<'a> {
    pair: &'a Pair,
    claim: Claim,
    slack: Slack,
    /// The parameter whose least value is sought, if one is.
    sought: Option<Parameter>,
}

impl<'a> Asked<'a> {
    /// Whether the `claim` holds with this `slack`.
    pub(super) fn verdict(pair: &'a Pair, claim: Claim, slack: Slack) -> Self {
        Self { pair, claim, slack, sought: None }
    }

    /// The least value of a `parameter` with which the inclusion holds, `beside` some other slack.
    pub(super) fn least(pair: &'a Pair, parameter: Parameter, beside: Slack) -> Self {
        Self { pair, claim: Claim::Included, slack: beside, sought: Some(parameter) }
    }

    /// Lets the engine prepare the automata, and reports what `decide` makes of them.
    pub(super) fn report(self, options: &Options, decide: Decide) -> Result<Report> {
        let procedure = match self.sought {
            None => Procedure::Verdict(decide),
            Some(_) => Procedure::Bounds(decide),
        };
        self.report_unprepared(options, |question, settings, budget, log| {
            engine::conclude(question, procedure, settings, budget, log)
        })
    }

    /// Reports what `conclude` makes of the automata as they are.
    pub(super) fn report_unprepared(
        self,
        options: &Options,
        conclude: impl FnOnce(&Question, &Settings, &Budget, &mut Log) -> Result<Conclusion>,
    ) -> Result<Report> {
        match (self.claim, self.sought) {
            (Claim::Included, None | Some(Parameter::Factor)) => {
                self.pair.require_indifference_to_hiding(&self.slack)?;
            }
            _ => self.pair.require_hiding_as_asked()?,
        }
        options.announce("preparation");
        let settings = options.settings();
        options.search(|budget| {
            let (left, right) = self.pair.left.align_lazily(&self.pair.right)?;
            for offered in &settings.offered_loops {
                admit_loop(&left, offered, budget)?;
            }
            let question =
                Question { claim: self.claim, slack: self.slack, ..Question::plain(left, right) };
            let mut log = Log::default();
            let conclusion = conclude(&question, &settings, budget, &mut log)?;
            let conclusion = audited(conclusion, &question, &mut log);
            // The time may have run out after the last search, while its evidence was carried back.
            log.record_end_of(budget);

            let mut report = Report::new(conclusion, log.attempts);
            report.sought = self.sought;
            report.precision = settings.precision.clone();
            report.circumstances = Some(log.circumstances);
            Ok(report)
        })
    }
}

/// The `conclusion`, if every theorem in it is about the automata of the `question`. A fault in the
/// preparation can thereby cost an answer, but cannot give a wrong one.
fn audited(conclusion: Conclusion, question: &Question, log: &mut Log) -> Conclusion {
    // Neither check takes any time, so no limit can be the reason for a rejection.
    let budget = Budget::unlimited();
    let checked = check_pair(&conclusion, question);
    if log.accepted("the answer for the automata that were read", checked, budget).is_none() {
        log.supersede_attempts();
        return Conclusion::Open;
    }
    if let Conclusion::Bounded(bounds) = &conclusion
        && let Some(stored) = bounds.stored_lower()
    {
        log.accepted("the lower bound as a file", stored.map_err(Rejection::clone), budget);
    }
    conclusion
}

fn check_pair(conclusion: &Conclusion, question: &Question) -> std::result::Result<(), Rejection> {
    let pair = question.pair()?;
    if theorems_in(conclusion).iter().all(|theorem| theorem.is_about(&pair)) {
        Ok(())
    } else {
        Err(Flaw::OtherPair.into())
    }
}

fn theorems_in(conclusion: &Conclusion) -> Vec<&Theorem> {
    match conclusion {
        Conclusion::Proved(proof) | Conclusion::MatrixFound(proof) => vec![proof.theorem()],
        Conclusion::Refuted(found) | Conclusion::NoMatrix(Some(found)) => vec![found.theorem()],
        Conclusion::Bounded(bounds) => {
            let lower = bounds.lower().map(LowerBound::theorem);
            let upper = bounds.upper().map(|upper| upper.certificate.theorem());
            [lower, upper].into_iter().flatten().collect()
        }
        Conclusion::NoMatrix(None)
        | Conclusion::RefutedWithSilenceAsLetter(_)
        | Conclusion::Open => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::Attempt;
    use crate::automaton::parsed;
    use crate::evidence::Verdict;
    use crate::questions::check::include;

    #[test]
    fn a_theorem_about_other_automata_is_not_reported() {
        let automaton =
            |weight| parsed(&format!("semiring plus-times\ninitial p\nfinal p {weight}"));
        let pair = Pair::of(&automaton(2), &automaton(1)).unwrap();
        let asked = Asked::verdict(&pair, Claim::Included, Slack::default());
        let about_the_converse = |question: &Question, settings: &_, budget: &_, log: &mut _| {
            let converse = Question::plain(question.right.clone(), question.left.clone());
            include(&converse, settings, budget, log)
        };

        let report = asked.report_unprepared(&Options::default(), about_the_converse).unwrap();

        assert_eq!(report.verdict(), Verdict::Unknown);
        assert_eq!(report.attempts().last().map(Attempt::name), Some("checker"));
        assert!(!report.attempts().iter().any(Attempt::is_decisive));
    }
}
