//! The library's errors and notes, with the flags and commands that mend them.
//!
//! The library names no flags, since it also serves programs in Rust and Python. It says what kind
//! of remedy there is, and this file words that for the command line.

use crate::error::{Error, InputError, OtherReading, Remedy};
use crate::present::Note;

/// The message for `error`.
pub(in crate::cli) fn error(error: Error) -> String {
    match error {
        Error::Input(input) => input_error(*input),
        Error::OtherSemirings { .. } => {
            format!("{error}; --semiring sets that of a file that names none")
        }
        Error::InfiniteTotal => format!(
            "{error}; compare those of one length with --length N, or those that end at a label \
             with --until LABEL, or ask `simatrix rate`"
        ),
        Error::Nonlinear { .. } => format!("{error}; use --format smt2"),
        Error::OtherReading { file, reading } => format!("{file}: {}", other_reading(&reading)),
        other => other.to_string(),
    }
}

fn input_error(mut error: InputError) -> String {
    if let Some(remedy) = error.remedy {
        error.cause += remedy_clause(remedy);
    }
    error.to_string()
}

/// The words that continue the cause of an error, with the punctuation that joins them to it.
fn remedy_clause(remedy: Remedy) -> &'static str {
    match remedy {
        Remedy::Format => "; name it with --from",
        Remedy::AcceptorOrTransducer => "; say --from att-acceptor or --from att-transducer",
        Remedy::Dialect => "; say --from aut-mcrl2 or --from aut-cadp",
        Remedy::Actions => ". If its actions are what is seen, say --letters actions",
        Remedy::Reward => "; to read its rewards, name them with --reward",
        Remedy::Semiring => ", or --semiring",
        Remedy::OwnSemiring => " with --semiring",
        Remedy::ScoresOrCosts => {
            "; say --semiring max-plus, or --semiring min-plus if it wrote them for OpenFst"
        }
        Remedy::Comma => "; say --comma decimal or --comma thousands",
        Remedy::DecimalComma => ". If it is a decimal comma, say --comma decimal",
        Remedy::Initial => "; or name that state with --initial",
        Remedy::ListOrLetter => "; say --comma list or --comma letter",
        Remedy::HideOrRename => "; give it to --hide if it is silent, and to --rename if it is not",
        Remedy::Symbols => ", or give its number in a table for --symbols",
    }
}

/// Says that a stored file was made from automata that were read in another way.
fn other_reading(reading: &OtherReading) -> String {
    format!(
        "it was made with other flags for reading the automata: it records {}, and here they are \
         read with {}",
        flags_or_none(&reading.then),
        flags_or_none(&reading.now)
    )
}

fn flags_or_none(flags: &str) -> &str {
    if flags.is_empty() { "no flags" } else { flags }
}

/// The message for `note`.
pub(in crate::cli) fn note(note: &Note) -> String {
    let with_hint = |hint: &str| format!("{note}; {hint}");
    match note {
        // No flag would help with these.
        Note::Reading(_)
        | Note::Solver(_)
        | Note::NeverReached { .. }
        | Note::CannotFinish { .. }
        | Note::TotalWeights { .. }
        | Note::RowsAboveOne
        | Note::FirstOutput { .. }
        | Note::OneSidedLetter { .. } => note.to_string(),

        // These are worded anew.
        Note::OtherReading(reading) => other_reading(reading),
        Note::LossPerStep { is_tree } => {
            let step = if *is_tree { "node" } else { "letter" };
            format!("`simatrix rate` finds the worst loss per {step}")
        }

        Note::EmptyLeft | Note::EmptyRight => {
            with_hint("look at its initial and useless states with `simatrix info`")
        }
        Note::UnequalStarts { .. } => with_hint("--start uniform shares the weight 1 among them"),
        Note::NothingShared { .. } => with_hint(
            "look at both with `simatrix convert`, and match their names with --symbols, --labels \
             or --rename",
        ),
        Note::Alignments => {
            with_hint("--project input or --project output compares one side alone")
        }
        Note::MaybeSilent { .. } => {
            with_hint("if it does, say so with --hide, or give its OpenFst table to --symbols")
        }
        Note::Delta => with_hint(
            "`simatrix delta` finds how much, with --epsilon for an ε, and `simatrix bound --delta` the factor for a δ",
        ),
        Note::EveryRate => with_hint("`simatrix bound` finds the least factor"),
        Note::Rounding { tolerance, .. } => {
            with_hint(&format!("to allow for it, try --tolerance {tolerance:.0e} or more"))
        }
    }
}
