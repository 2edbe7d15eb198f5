//! Reports for scripts.

use serde_json::{Map, Value, json};

use super::outcome::Outcome;
use crate::automaton::Automaton;
use crate::decide::{Attempt, Verdict, Verification};
use crate::evidence::{Certificate, Input, Witness};
use crate::files::escape;

/// Larger strategies are checked, but not listed.
const LISTED_MOVES: usize = 10_000;

/// One line, in which no character can act on a terminal.
pub(super) fn text(value: &Value) -> String {
    escape(&value.to_string()).into_owned()
}

/// An object of the entries that have a value.
fn object<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
    Value::Object(
        entries
            .into_iter()
            .filter(|(_, value)| !value.is_null())
            .map(|(key, value)| (key.to_owned(), value))
            .collect::<Map<_, _>>(),
    )
}

fn string(value: Option<impl ToString>) -> Value {
    value.map(|value| value.to_string()).into()
}

fn witness(witness: &Witness) -> Value {
    let node = |(symbol, children): &(String, Vec<usize>)| {
        [json!(symbol)]
            .into_iter()
            .chain(children.iter().map(|child| json!(child)))
            .collect::<Value>()
    };
    let input = match witness.input() {
        Input::Word(word) => ("word", json!(word)),
        Input::Tree(nodes) => ("tree", nodes.iter().map(node).collect()),
        Input::Pumped { prefix, cycle, times, suffix } => (
            "pumped",
            json!({"prefix": prefix, "loop": cycle, "times": times.to_string(), "suffix": suffix}),
        ),
    };
    object([
        input,
        ("left", string(Some(witness.left()))),
        ("right", string(Some(witness.right()))),
    ])
}

fn effort(attempt: &Attempt) -> impl Iterator<Item = (&str, Value)> {
    let counts = attempt.effort.counts().iter().map(|(name, count)| (*name, json!(count)));
    counts
        .chain([("solver", json!(attempt.effort.solver)), ("remark", json!(attempt.effort.remark))])
}

fn attempt(attempt: &Attempt) -> Value {
    let own = [
        ("method", json!(attempt.method)),
        ("outcome", json!(attempt.outcome)),
        ("seconds", json!(attempt.time.as_secs_f64())),
    ];
    object(own.into_iter().chain(effort(attempt)))
}

fn terms(certificate: Option<&Certificate>) -> [(&str, Value); 2] {
    [
        ("factor", string(certificate.and_then(Certificate::factor))),
        ("tolerance", string(certificate.and_then(Certificate::tolerance))),
    ]
}

pub(super) fn outcome(outcome: &Outcome) -> Value {
    let report = &outcome.report;
    let decisive: Vec<_> = report.attempts().iter().filter(|attempt| attempt.decisive).collect();
    let method = decisive
        .iter()
        .map(|attempt| attempt.method.clone())
        .reduce(|first, second| format!("{first}; {second}"));
    let size = |side: &Automaton| json!({"states": side.state_count(), "transitions": side.transition_count()});
    let verdict = [
        ("verdict", string(Some(report.verdict()))),
        ("proved", (report.verdict() == Verdict::None).then(|| report.is_proved()).into()),
        ("witness", report.witness().map(witness).into()),
        ("lower", string(report.lower())),
        ("upper", string(report.upper())),
        ("gain", string(report.gain.as_ref())),
        (
            "strategy",
            (1..=LISTED_MOVES)
                .contains(&report.strategy.len())
                .then(|| json!(report.strategy))
                .into(),
        ),
        ("method", method.into()),
    ];
    let context = [
        ("semiring", string(Some(outcome.left.semiring()))),
        ("sizes", json!({"left": size(&outcome.left), "right": size(&outcome.right)})),
        ("seconds", json!(outcome.total.as_secs_f64())),
        ("reading_seconds", json!(outcome.reading.as_secs_f64())),
        ("tried", report.attempts().iter().map(attempt).collect()),
        ("notes", json!(outcome.notes)),
    ];
    object(
        verdict
            .into_iter()
            .chain(decisive.iter().take(1).flat_map(|attempt| effort(attempt)))
            .chain(terms(report.certificate()))
            .chain(context),
    )
}

pub(super) fn verification(verification: &Verification, notes: &[String]) -> Value {
    let mut report = match verification {
        Ok(certificate) => {
            let claim = if certificate.proves_equivalence() {
                Verdict::Equivalent
            } else {
                Verdict::Included
            };
            object(
                [("verdict", json!("accepted")), ("claim", string(Some(claim)))]
                    .into_iter()
                    .chain(terms(Some(certificate))),
            )
        }
        Err(rejection) => object([
            ("verdict", json!("rejected")),
            ("link", json!(rejection.link())),
            ("reason", string(Some(rejection))),
        ]),
    };
    report["notes"] = json!(notes);
    report
}
