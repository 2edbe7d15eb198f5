//! Reports for people: the verdict in the semiring's own words, the evidence, and what to try next.

use std::path::Path;

use super::Exit;
use super::io::{BAD, GOOD, OPEN};
use super::outcome::Outcome;
use super::table::{matrix, table};
use crate::automaton::Automaton;
use crate::decide::{Report, Verdict, Verification};
use crate::evidence::{Certificate, Input, Witness};
use crate::files::escape;
use crate::semiring::{Semiring, Weight};

/// A longer fraction is shown rounded.
const LONGEST_WEIGHT: usize = 100;
const SHOWN_MOVES: usize = 12;

fn rounded(weight: &Weight) -> Option<String> {
    let number = weight
        .number()
        .filter(|number| !number.denominator().is_one() || number.bits() > 3 * LONGEST_WEIGHT)?;
    Some(match (number.to_decimal().filter(|decimal| decimal.len() <= 24), number.to_f64()) {
        (Some(decimal), _) => decimal,
        (None, float) if (1e-4..1e9).contains(&float.abs()) => format!("about {float:.6}"),
        (None, float) if float.is_normal() => format!("about {float:.5e}"),
        _ => format!(
            "about {}10^{:.0}",
            if number.is_negative() { "-" } else { "" },
            number.log2() * std::f64::consts::LOG10_2
        ),
    })
}

/// A weight, and beside it a decimal.
fn cells(name: &str, weight: &Weight) -> Vec<String> {
    let exact = Some(weight.to_string()).filter(|exact| exact.len() <= LONGEST_WEIGHT);
    let exact = exact.unwrap_or_else(|| "too long to show here; --json has it".to_owned());
    [name.to_owned(), exact]
        .into_iter()
        .chain(rounded(weight).map(|decimal| format!("({decimal})")))
        .collect()
}

fn noun(side: &Automaton) -> &'static str {
    if side.is_tree() { "tree" } else { "word" }
}

fn named(input: &Input) -> String {
    match input {
        Input::Word(word) if word.is_empty() => "the empty word".to_owned(),
        Input::Word(_) if !input.to_string().contains('"') => format!("\"{input}\""),
        _ => input.to_string(),
    }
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
    let mut claim = match (certificate.proves_equivalence(), semiring) {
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
    if let Some(factor) = certificate.factor() {
        claim += &if semiring.is_tropical() {
            format!(", once {factor} is added to the right")
        } else {
            format!(", once the right is multiplied by {factor}")
        };
    }
    certificate.tolerance().into_iter().fold(claim, |claim, tolerance| {
        format!("{claim}, up to a tolerance of {tolerance} on each weight")
    })
}

fn headline(report: &Report) -> String {
    match (
        report.verdict(),
        report.certificate(),
        report.witness(),
        report.lower().zip(report.upper()),
    ) {
        (Verdict::Bounded, .., Some((lower, upper))) if lower == upper => {
            format!("the least factor is exactly {upper}")
        }
        (Verdict::Bounded, .., Some(_)) => {
            "the least factor lies between these ends, which did not meet in time".to_owned()
        }
        (Verdict::Found, Some(certificate), ..) => {
            format!("there is a simulation matrix, so {}", claim(certificate))
        }
        (_, Some(certificate), ..) => claim(certificate),
        (Verdict::None, _, None, _) => {
            "there is no such matrix, which says nothing about inclusion".to_owned()
        }
        (Verdict::None, _, Some(witness), _) => {
            format!("there is no such matrix, and {}", excess(witness))
        }
        (Verdict::Unbounded, _, Some(witness), _) => match &report.gain {
            Some(gain) => format!(
                "no factor is enough: each round of {} moves the ratio by {gain} or further",
                witness.input()
            ),
            None => {
                format!("no factor is enough: only the left accepts {}", named(witness.input()))
            }
        },
        (Verdict::Unknown, ..) | (_, _, None, _) => {
            "no method answered within the limits".to_owned()
        }
        (_, _, Some(witness), _) => excess(witness),
    }
}

fn evidence(report: &Report) -> String {
    let ends = [("lower", report.lower()), ("upper", report.upper())]
        .into_iter()
        .filter_map(|(name, end)| Some(cells(name, end?)));
    let mut text = table(&ends.collect::<Vec<_>>());
    if let Some(witness) = report.witness() {
        if report.lower().is_some() {
            text += &format!("  {} reaches the lower end:\n", named(witness.input()));
        }
        text += &table(&[cells("left", witness.left()), cells("right", witness.right())]);
    }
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

pub(super) fn outcome(outcome: &Outcome, certificate: Option<&Path>) -> String {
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
    if let Some(path) = certificate.filter(|_| report.certificate().is_some()) {
        text += &format!("  the certificate is in {}\n", escape(&path.display().to_string()));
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

pub(super) fn verification(verification: &Verification, notes: &[String]) -> String {
    let verdict = match verification {
        Ok(certificate) => format!("{GOOD}accepted{GOOD:#}: {}", claim(certificate)),
        Err(rejection) => format!("{BAD}rejected{BAD:#}: {}", escape(&rejection.to_string())),
    };
    notes.iter().fold(verdict, |text, note| format!("{text}\nnote: {}", escape(note)))
}
