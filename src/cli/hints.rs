//! The library's errors and notes, with the flags and commands that mend them.

use crate::error::{Error, InputError, OtherReading, Remedy};
use crate::present::Note;

fn remedy(remedy: Remedy) -> &'static str {
    match remedy {
        Remedy::Format => "; name it with --from",
        Remedy::AcceptorOrTransducer => "; say --from att-acceptor or --from att-transducer",
        Remedy::Dialect => "; say --from aut-mcrl2 or --from aut-cadp",
        Remedy::Actions => ". If its actions are what is seen, say --letters actions",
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

fn flags(reading: &OtherReading) -> String {
    let [then, now] = [&reading.then, &reading.now]
        .map(|flags| if flags.is_empty() { "no flags" } else { flags });
    format!(
        "it was made with other flags for reading the automata: it records {then}, and here they are read with {now}"
    )
}

pub(super) fn error(error: Error) -> String {
    match error {
        Error::Input(input) => {
            let cause = format!("{}{}", input.cause, input.remedy.map_or("", remedy));
            InputError { cause, ..*input }.to_string()
        }
        Error::OtherSemirings { .. } => {
            format!("{error}; --semiring sets that of a file that names none")
        }
        Error::InfiniteTotal => {
            format!("{error}; compare those of one length with --length N, or ask `simatrix rate`")
        }
        Error::Nonlinear { .. } => format!("{error}; use --format smt2"),
        Error::OtherReading { file, reading } => format!("{file}: {}", flags(&reading)),
        other => other.to_string(),
    }
}

pub(super) fn note(note: &Note) -> String {
    let hint = match note {
        Note::Reading(_)
        | Note::Solver(_)
        | Note::FirstOutput { .. }
        | Note::OneSidedLetter { .. } => return note.to_string(),
        Note::OtherReading(reading) => return flags(reading),
        Note::LossPerStep { is_tree } => {
            return format!(
                "`simatrix rate` finds the worst loss per {}",
                if *is_tree { "node" } else { "letter" }
            );
        }
        Note::EmptyLeft => "look at its initial and useless states with `simatrix info`",
        Note::UnequalStarts { .. } => "--start uniform shares the weight 1 among them",
        Note::NothingShared { .. } => {
            "look at both with `simatrix convert`, and match their names with --symbols, --labels or --rename"
        }
        Note::Alignments => "--project input or --project output compares one side alone",
        Note::MaybeSilent { .. } => {
            "if it does, say so with --hide, or give its OpenFst table to --symbols"
        }
        Note::Delta => "`simatrix delta` finds how much, with --factor for e^ε",
        Note::EveryRate => "`simatrix bound` finds the least factor",
        Note::Rounding { tolerance, .. } => {
            &format!("to allow for it, try --tolerance {tolerance:.0e} or more")
        }
    };
    format!("{note}; {hint}")
}
