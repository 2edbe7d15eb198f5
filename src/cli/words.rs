//! Reports for people: the verdict in the semiring's own words, the evidence, and what to try next.

use super::flags::Searching;
use super::io::{BAD, GOOD, OPEN};
use super::outcome::Outcome;
use super::table::{matrix, named, table, weights};
use super::{Exit, distance};
use crate::automaton::Automaton;
use crate::decide::{Evidence, Report, Verdict};
use crate::evidence::{Certificate, Denial, Refutation, Rejection, Terms, Witness};
use crate::files::{Rounding, escape, short_weight};
use crate::semiring::Semiring;

const SHOWN_MOVES: usize = 12;

fn noun(side: &Automaton) -> &'static str {
    if side.is_tree() { "tree" } else { "word" }
}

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
pub(super) fn claim(certificate: &Certificate) -> String {
    let left = certificate.sides().0;
    let (noun, semiring) = (noun(left), left.semiring());
    let claim = match (certificate.proves_equivalence(), semiring) {
        (true, Semiring::Boolean) => format!("both sides accept the same {noun}s"),
        (true, Semiring::MinPlus) => format!("every {noun} costs the same on both sides"),
        (true, _) => format!("every {noun} weighs the same on both sides"),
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
        let moves = report.strategy.iter().map(|(left, right, symbol)| {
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

pub(super) fn outcome(outcome: &Outcome, searching: &Searching) -> String {
    let report = &outcome.report;
    let style = match Exit::from(report.verdict()) {
        Exit::Yes => GOOD,
        Exit::Unknown => OPEN,
        _ => BAD,
    };
    let mut text = format!(
        "{style}{}{style:#}: {}\n{}",
        report.verdict().to_string().replace('-', " "),
        headline(report),
        evidence(report)
    );
    let open = report.verdict() == Verdict::Unknown;
    for attempt in report.attempts().iter().filter(|attempt| open || attempt.decisive) {
        text +=
            &format!("  {} {}\n", if open { "tried" } else { "by" }, escape(&attempt.to_string()));
    }
    let files = [
        ("certificate", report.certificate().and(searching.certificate.as_ref())),
        ("refutation", report.refutation().and(searching.refutation.as_ref())),
    ];
    for (kind, path) in files.into_iter().filter_map(|(kind, path)| Some((kind, path?))) {
        text += &format!("  the {kind} is in {}\n", escape(&path.display().to_string()));
    }
    text.extend(outcome.notes.iter().map(|note| format!("note: {}\n", escape(note))));
    match report.verdict() {
        Verdict::Unknown => {
            text + "A larger --timeout or --memory, or another --solver, may settle it."
        }
        Verdict::None if report.witness().is_none() => {
            text + "Try the other --direction, a larger --unfold, or `simatrix check`."
        }
        _ => text,
    }
}

pub(super) fn verification(verification: &Result<Evidence, Rejection>, notes: &[String]) -> String {
    let verdict = match verification {
        Ok(Evidence::Certificate(certificate)) => {
            format!("{GOOD}accepted{GOOD:#}: {}", claim(certificate))
        }
        Ok(Evidence::Refutation(refutation)) => {
            format!("{GOOD}accepted{GOOD:#}: {}", denial(refutation))
        }
        Err(rejection) => format!("{BAD}rejected{BAD:#}: {}", escape(&rejection.to_string())),
    };
    notes.iter().fold(verdict, |text, note| format!("{text}\nnote: {}", escape(note)))
}
