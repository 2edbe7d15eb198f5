//! Reports for people: the verdict in the semiring's own words, and the evidence.

use std::fmt;

use super::distance;
use super::table::{matrix, named, table, weights};
use crate::decide::{Move, Report, Verdict};
use crate::error::noun;
use crate::evidence::{Certificate, Denial, Refutation, Terms, Witness};
use crate::files::{Rounding, escape, short_weight};
use crate::semiring::Semiring;

const SHOWN_MOVES: usize = 12;

/// That the witness weighs more on one side.
pub(super) fn excess(witness: &Witness) -> String {
    let (semiring, input) = (witness.left().semiring, named(witness.input()));
    let side = if semiring.covered(witness.left().value.as_ref(), witness.right().value.as_ref()) {
        "right"
    } else {
        "left"
    };
    match semiring {
        Semiring::PlusTimes => format!("{input} is more likely on the {side}"),
        Semiring::MaxPlus => format!("{input} is worth more on the {side}"),
        Semiring::MinPlus => format!("{input} is cheaper on the {side}"),
        Semiring::Boolean => format!("{input} is accepted only on the {side}"),
    }
}

/// What a certificate proves.
fn claim(certificate: &Certificate) -> String {
    let left = certificate.sides().0;
    let (noun, semiring) = (noun(left.is_tree()), left.semiring());
    let claim = match (certificate.proves_equivalence(), semiring) {
        (true, Semiring::Boolean) => format!("both sides accept the same {noun}s"),
        (true, Semiring::MinPlus) => format!("every {noun} costs the same on both sides"),
        (true, Semiring::PlusTimes | Semiring::MaxPlus) => {
            format!("every {noun} weighs the same on both sides")
        }
        (false, Semiring::PlusTimes) => format!("no {noun} is more likely on the left"),
        (false, Semiring::MaxPlus) => format!("no {noun} is worth more on the left"),
        (false, Semiring::MinPlus) => format!(
            "the left is never cheaper: every {noun} costs at least as much there as on the right"
        ),
        (false, Semiring::Boolean) => format!("the right accepts every {noun} that the left does"),
    };
    claim + &on_terms(&certificate.proposal().terms)
}

/// The terms of a claim, as the end of a sentence.
fn on_terms(terms: &Terms) -> String {
    let clauses = [(&terms.factor, "the right"), (&terms.rate, "each transition on the right")]
        .map(|(term, what)| {
            let (term, shown) =
                term.as_ref().map(|term| (term, short_weight(term, Rounding::Up)))?;
            Some(match term.semiring.is_tropical() {
                true => format!(", once {shown} is added to {what}"),
                false => format!(", once {what} is multiplied by {shown}"),
            })
        });
    let tolerance = terms
        .tolerance
        .as_ref()
        .map(|tolerance| format!(", up to a tolerance of {tolerance} on each weight"));
    clauses.into_iter().chain([tolerance]).flatten().collect()
}

/// What a refutation shows.
fn denial(refutation: &Refutation) -> String {
    let reason = match refutation.denial() {
        Denial::NotIncluded | Denial::NotEquivalent => excess(refutation.witness()),
        Denial::Unbounded => format!("no factor is enough: {}", distance::reason(refutation)),
    };
    match refutation.terms() {
        terms if *terms == Terms::default() => reason,
        terms => format!("{reason}, also{}", on_terms(terms).trim_start_matches(',')),
    }
}

fn headline(report: &Report) -> String {
    if let Some(headline) = distance::headline(report) {
        return headline;
    }
    match (report.verdict(), report.certificate(), report.witness()) {
        (Verdict::Found, Some(certificate), _) => {
            format!("there is a simulation matrix, so {}", claim(certificate))
        }
        (_, Some(certificate), _) => claim(certificate),
        (Verdict::None, _, None) => {
            "there is no such matrix, which says nothing about inclusion".to_owned()
        }
        (Verdict::None, _, Some(witness)) => {
            format!("there is no such matrix, and {}", excess(witness))
        }
        (Verdict::Unknown, ..) | (_, _, None) => "no method answered within the limits".to_owned(),
        (_, _, Some(witness)) => excess(witness),
    }
}

fn evidence(report: &Report) -> String {
    if report.measure.is_some() {
        return distance::evidence(report);
    }
    let mut text = report.witness().map(weights).unwrap_or_default();
    if report.verdict() == Verdict::Found {
        text.extend(report.certificate().and_then(matrix));
    }
    if (1..=SHOWN_MOVES).contains(&report.strategy.len()) {
        let moves = report.strategy.iter().map(|Move { left, right, symbol }| {
            vec![left.clone(), right.clone(), symbol.clone().unwrap_or("(stops)".to_owned())]
        });
        text += &table(
            &[["left", "right", "Challenger plays"].map(str::to_owned).to_vec()]
                .into_iter()
                .chain(moves)
                .collect::<Vec<_>>(),
        );
    }
    text
}

impl Report {
    /// What the verdict means, in a sentence.
    pub fn headline(&self) -> String {
        headline(self)
    }

    /// The lines under the headline: the evidence, and the methods.
    pub(crate) fn details(&self) -> String {
        let is_open = self.verdict() == Verdict::Unknown;
        let attempts = self.attempts().iter().filter(|attempt| is_open || attempt.is_decisive());
        let word = if is_open { "tried" } else { "by" };
        attempts.fold(evidence(self), |text, attempt| {
            text + &format!("  {word} {}\n", escape(&attempt.to_string()))
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = self.verdict().to_string().replace('-', " ");
        out.write_str(format!("{verdict}: {}\n{}", headline(self), self.details()).trim_end())
    }
}

impl fmt::Display for Certificate {
    /// What it proves, in a sentence.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&claim(self))
    }
}

impl fmt::Display for Refutation {
    /// What it shows, in a sentence.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&denial(self))
    }
}
