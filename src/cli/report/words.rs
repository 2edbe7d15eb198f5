//! Reports for people: the verdict in colour, the evidence, and what to try next.

use std::path::Path;

use super::advice::advice;
use super::{Checked, compared};
use crate::automaton::Pair;
use crate::cli::console::headline;
use crate::cli::exit::Exit;
use crate::cli::flags::{SearchFlags, export_flags};
use crate::cli::outcome::Outcome;
use crate::evidence::{Evidence, Verdict};
use crate::io::{escape, is_short};
use crate::questions::Report;

/// The report on a search.
pub(in crate::cli) fn outcome(outcome: &Outcome, flags: &SearchFlags) -> String {
    let report = &outcome.report;
    let mut text = verdict_line(report);
    text += &report.details_with_hint("; --both asks the converse too");
    // The verdict `found` comes from a command whose own flags already describe the problem.
    if let Some(recipe) = report.recipe()
        && report.verdict() != Verdict::Found
    {
        let arguments = export_flags(recipe).join(" ");
        text += &format!("  `simatrix export` writes its problem with {arguments}\n");
    }
    if let Some(path) = &flags.certificate
        && report.certificate().is_some()
    {
        text += &stored_file_line("certificate", path);
    }
    if let Some(path) = &flags.refutation
        && outcome.refutation_to_store().is_some()
    {
        text += &stored_file_line("refutation", path);
    }
    text += &context(&outcome.pair, &outcome.notes);
    if let Some(advice) = advice(report) {
        text += &advice;
    }
    text
}

fn verdict_line(report: &Report) -> String {
    let verdict = report.verdict();
    let mut summary = report.headline().to_string();
    if rounds_an_exact_value(report) {
        summary += ", and --json has it exactly";
    }
    headline(verdict.into(), verdict.to_string().replace('-', " "), summary)
}

/// Whether the bounds meet in a number that is too long to print in full.
fn rounds_an_exact_value(report: &Report) -> bool {
    let Some(upper) = report.upper() else { return false };
    report.lower() == Some(upper) && !is_short(upper)
}

fn stored_file_line(kind: &str, path: &Path) -> String {
    format!("  the {kind} is in {}\n", escape(&path.display().to_string()))
}

/// The report of `verify`.
pub(in crate::cli) fn verification(pair: &Pair, checked: &Checked, notes: &[String]) -> String {
    let verdict_line = match checked {
        Ok(Evidence::Certificate(certificate)) => headline(Exit::Yes, "accepted", certificate),
        Ok(Evidence::Refutation(refutation)) => {
            headline(Exit::Yes, "accepted", refutation.as_verified())
        }
        Err(rejection) => headline(Exit::No, "rejected", escape(&rejection.to_string())),
    };
    verdict_line + &context(pair, notes)
}

/// What was compared, and the notes on it.
pub(in crate::cli) fn context(pair: &Pair, notes: &[String]) -> String {
    let mut text = compared::text(pair);
    for note in notes {
        text += &note_line(note);
    }
    text
}

pub(in crate::cli) fn note_line(note: &str) -> String {
    format!("note: {}\n", escape(note))
}
