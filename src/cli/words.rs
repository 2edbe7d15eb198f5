//! Reports for people: the verdict in colour, the evidence, and what to try next.

use super::Exit;
use super::flags::{Matrix, Searching};
use super::io::{BAD, GOOD, OPEN};
use super::outcome::Outcome;
use crate::attempt::Limit;
use crate::evidence::Verdict;
use crate::evidence::{Evidence, Rejection};
use crate::files::{escape, is_short};
use crate::questions::Report;

/// What to do about an unknown verdict, by what ended the methods.
fn advice(report: &Report) -> &'static str {
    let has_trouble = report.attempts().iter().any(|attempt| attempt.trouble().is_some());
    match [Limit::Fixed, Limit::Time, Limit::Memory].map(|limit| report.has_met(limit)) {
        [true, false, false] => "A fixed limit on size was met, which no flag moves.",
        [true, ..] => {
            "One method met a fixed limit on size, which no flag moves; others ran out of time or memory."
        }
        [_, true, true] => "A larger --timeout or --memory may settle it.",
        [_, true, false] => "A larger --timeout may settle it.",
        [_, false, true] => "A larger --memory may settle it.",
        _ if has_trouble => "Another --solver may settle it.",
        _ => "Every method came to its end, so more time or memory would not help.",
    }
}

pub(super) fn outcome(outcome: &Outcome, searching: &Searching) -> String {
    let report = &outcome.report;
    let style = match Exit::from(report.verdict()) {
        Exit::Yes => GOOD,
        Exit::Unknown => OPEN,
        _ => BAD,
    };
    let is_rounded =
        report.lower() == report.upper() && report.upper().is_some_and(|end| !is_short(end));
    let mut text = format!(
        "{style}{}{style:#}: {}{}\n{}",
        report.verdict().to_string().replace('-', " "),
        report.headline(),
        if is_rounded { ", and --json has it exactly" } else { "" },
        report.details()
    );
    if let Some(recipe) = report.recipe().filter(|_| report.verdict() != Verdict::Found) {
        text += &format!(
            "  `simatrix export` writes its problem with {}\n",
            Matrix::words(recipe).join(" ")
        );
    }
    let files = [
        ("certificate", report.certificate().and(searching.certificate.as_ref())),
        ("refutation", outcome.stored_refutation().and(searching.refutation.as_ref())),
    ];
    for (kind, path) in files.into_iter().filter_map(|(kind, path)| Some((kind, path?))) {
        text += &format!("  the {kind} is in {}\n", escape(&path.display().to_string()));
    }
    text.extend(outcome.notes.iter().map(|note| format!("note: {}\n", escape(note))));
    match report.verdict() {
        Verdict::Unknown => text + advice(report),
        Verdict::None if report.witness().is_none() => {
            text + "Try the other --direction, a larger --unfold, or `simatrix check`."
        }
        _ => text,
    }
}

pub(super) fn verification(verification: &Result<Evidence, Rejection>, notes: &[String]) -> String {
    let verdict = match verification {
        Ok(Evidence::Certificate(certificate)) => {
            format!("{GOOD}accepted{GOOD:#}: {certificate}")
        }
        Ok(Evidence::Refutation(refutation)) => {
            format!("{GOOD}accepted{GOOD:#}: {refutation}")
        }
        Err(rejection) => format!("{BAD}rejected{BAD:#}: {}", escape(&rejection.to_string())),
    };
    notes.iter().fold(verdict, |text, note| format!("{text}\nnote: {}", escape(note)))
}
