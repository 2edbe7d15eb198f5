//! Checks a stored certificate or refutation: the file is read into plain data, and the kernel does the rest.

use simatrix_backends::Budget;

use crate::automaton::Pair;
use crate::error::{Error, Result};
use crate::evidence::{
    Certificate, Claim, ComparedPair, Evidence, Flaw, Parameter, Rejection, Slack, Statement,
    Verdict,
};
use crate::io::{
    Content, Part, Text, may_be_of_an_earlier_construction, parts, read_certificate, read_evidence,
};
use crate::questions::Options;

type Checked<T> = std::result::Result<T, Rejection>;

/// The checker's word on a well-formed certificate.
pub type Verification = std::result::Result<Certificate, Rejection>;

impl Pair {
    /// Checks a stored certificate or refutation against the two automata.
    ///
    /// With a `claim`, the file must show at least that verdict, with the factor and the other
    /// parameters in `options`. Any such parameter alone asks for [`Verdict::Included`]. With nothing
    /// asked, every sound certificate without a δ passes, and no refutation does.
    ///
    /// With [`Options::both`], a certificate must cover both directions, and a refutation may be about either.
    ///
    /// # Errors
    ///
    /// If the file is malformed, if no file can make the claim, or if `options` stop the check.
    pub fn verify(
        &self,
        file: &[u8],
        claim: Option<Verdict>,
        options: &Options,
    ) -> Result<Checked<Evidence>> {
        self.verify_text(&Text::decode("<evidence>", file.to_vec())?, claim, options)
    }

    pub(crate) fn verify_text(
        &self,
        text: &Text,
        claim: Option<Verdict>,
        options: &Options,
    ) -> Result<Checked<Evidence>> {
        let parameters = &options.parameters;
        let has_a_parameter = parameters.names().any(|name| name != "length");
        let claim = claim.or(has_a_parameter.then_some(Verdict::Included));
        let asked = claim.map(|verdict| self.statement_for(verdict, options)).transpose()?;
        if let Some(statement) = &asked {
            self.admit_statement(statement)?;
        }

        options.announce("verification");
        options.limiting(|budget| {
            budget.check()?;
            let file = File { text, read: read_evidence, asked: asked.as_ref(), options, budget };
            let checked = file.check(self)?;
            // A check that was cut short says nothing against the file.
            if checked.is_err() {
                budget.check()?;
            }
            Ok(checked)
        })
    }

    /// Refuses a `statement` that would be about other letters than the user meant to hide.
    fn admit_statement(&self, statement: &Statement) -> Result<()> {
        match statement.claim {
            Claim::Included | Claim::NotIncluded | Claim::Unbounded(Parameter::Factor) => {
                self.require_indifference_to_hiding(&statement.slack)
            }
            _ => self.require_hiding_as_asked(),
        }
    }

    /// What a file must show for this `verdict`.
    fn statement_for(&self, verdict: Verdict, options: &Options) -> Result<Statement> {
        let claim = match verdict {
            Verdict::Included => Claim::Included,
            Verdict::Equivalent => Claim::Equivalent,
            Verdict::NotIncluded => Claim::NotIncluded,
            Verdict::NotEquivalent => Claim::NotEquivalent,
            Verdict::Unbounded => Claim::Unbounded(Parameter::Factor),
            Verdict::NotCompetitive => Claim::Unbounded(Parameter::Ratio),
            Verdict::Found | Verdict::None | Verdict::Bounded | Verdict::Unknown => {
                return Err(Error::argument(
                    "claim",
                    format!("no file claims the verdict {verdict}"),
                ));
            }
        };
        let slack = match claim {
            Claim::Equivalent | Claim::NotEquivalent => options.parameters.for_equivalence(self)?,
            _ => options.parameters.for_a_file(self, claim)?,
        };
        Ok(Statement { claim, slack })
    }

    /// Checks a certificate without any limit, and asks for no particular claim.
    pub(crate) fn verify_certificate(&self, file: &[u8]) -> Result<Verification> {
        let text = Text::decode("<certificate>", file.to_vec())?;
        let options = &Options::default();
        let file = File {
            text: &text,
            read: read_certificate,
            asked: None,
            options,
            budget: Budget::unlimited(),
        };
        Ok(file.check(self)?.and_then(certificate_in))
    }

    /// What `check` makes of a `file` about this pair. If it fails, and release 0.1 may have written
    /// it about other automata with the same weights, it is checked against those.
    fn in_any_reading<T>(
        &self,
        file: &Text,
        budget: &Budget,
        check: impl Fn(&ComparedPair) -> Result<Checked<T>>,
    ) -> Result<Checked<T>> {
        let present = check(&self.compared()?);
        if holds_in_every_reading(&present)
            || !self.has_an_earlier_reading()
            || !may_be_of_an_earlier_construction(file)
        {
            return present;
        }
        for pair in self.earlier_pairs(budget)? {
            let earlier = check(&pair.compared()?);
            if holds_in_every_reading(&earlier) {
                return earlier;
            }
        }
        present
    }
}

/// A file, and what is asked of it.
struct File<'a> {
    text: &'a Text,
    read: fn(&Text, Part<'_>, &ComparedPair, &Budget) -> Result<Content>,
    /// It has no length, which depends on the form of the automata.
    asked: Option<&'a Statement>,
    options: &'a Options,
    budget: &'a Budget,
}

impl File<'_> {
    /// Checks each part of the file, and that their directions are those that were asked about.
    fn check(&self, pair: &Pair) -> Result<Checked<Evidence>> {
        let is_both_ways = self.options.parameters.is_both_ways;
        let (first, second) = parts(self.text)?;
        if first.is_swapped && !is_both_ways {
            return Ok(Err(Flaw::OtherDirection.into()));
        }
        let evidence = match self.check_part(first, pair)? {
            Ok(evidence) => evidence,
            rejected => return Ok(rejected),
        };
        let Some(second) = second else {
            return Ok(match evidence {
                Evidence::Refutation(found) if first.is_swapped => {
                    Ok(Evidence::Refutation(found.of_the_converse().into()))
                }
                Evidence::Certificate(proof) if is_both_ways && !proof.covers_both_directions() => {
                    Err(Flaw::OneDirection.into())
                }
                evidence => Ok(evidence),
            });
        };
        let back = self.check_part(second, pair)?.and_then(certificate_in);
        let both = certificate_in(evidence).and_then(|there| Ok(there.with_other_direction(back?)));
        Ok(both.map(|both| Evidence::Certificate(both.into())))
    }

    fn check_part(&self, part: Part<'_>, pair: &Pair) -> Result<Checked<Evidence>> {
        let oriented = if part.is_swapped { &pair.swapped()? } else { pair };
        let (pair, length) = if part.has_a_length {
            oriented.before_unrolling(self.options)?
        } else {
            (oriented.unrolled(self.options)?, None)
        };
        let asked = self.asked.map(|asked| Statement {
            claim: asked.claim,
            slack: Slack { length, ..asked.slack.clone() },
        });
        let checked = pair.in_any_reading(self.text, self.budget, |pair| {
            let content = (self.read)(self.text, part, pair, self.budget)?;
            let theorem = content.and_then(|evidence| {
                simatrix_kernel::check(pair, evidence, asked.as_ref(), self.budget)
            });
            Ok(theorem.and_then(Evidence::of))
        })?;
        if let Ok(evidence) = &checked {
            pair.admit_statement(evidence.theorem().statement())?;
        }
        Ok(checked)
    }
}

fn certificate_in(evidence: Evidence) -> Checked<Certificate> {
    match evidence {
        Evidence::Certificate(certificate) => Ok(*certificate),
        Evidence::Refutation(found) => Err(Flaw::Unasked(found.theorem().claim().name()).into()),
    }
}

/// Whether the `result` of a check depends only on the weights of words and trees, and not on states.
fn holds_in_every_reading<T>(result: &Result<Checked<T>>) -> bool {
    match result {
        Ok(Ok(_)) => true,
        Ok(Err(rejection)) => matches!(
            rejection.flaw(),
            Flaw::TooMuchSlack { .. }
                | Flaw::OtherLength { .. }
                | Flaw::OtherClaim { .. }
                | Flaw::Unasked(_)
                | Flaw::OtherWeights { .. }
                | Flaw::NoExcess { .. }
        ),
        Err(_) => false,
    }
}
