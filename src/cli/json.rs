//! Reports for scripts.

use serde_json::{Map, Value, json};

use super::flags::Matrix;
use super::outcome::Outcome;
use crate::attempt::Attempt;
use crate::automaton::Automaton;
use crate::evidence::Verdict;
use crate::evidence::{Evidence, Loop, Rejection, Terms, Witness, WordSet};
use crate::files::escape;
use crate::present::Exchange;
use crate::questions::Move;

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

fn effort(attempt: &Attempt) -> impl Iterator<Item = (&str, Value)> {
    let counts = attempt.effort.counts().iter().map(|(name, count)| (*name, json!(count)));
    counts.chain([
        ("solver", json!(attempt.effort.solver)),
        ("remark", json!(attempt.effort.remark)),
        ("trouble", json!(attempt.effort.trouble)),
    ])
}

fn attempt(attempt: &Attempt) -> Value {
    let own = [
        ("name", json!(attempt.name)),
        ("method", json!(attempt.method)),
        ("outcome", json!(attempt.outcome)),
        ("seconds", json!(attempt.time.as_secs_f64())),
    ];
    object(own.into_iter().chain(effort(attempt)))
}

fn exchange(Exchange { input, left, right }: &Exchange) -> Value {
    json!({"input": input, "left": left, "right": right})
}

fn terms(terms: Option<&Terms>) -> impl Iterator<Item = (&str, Value)> {
    terms.into_iter().flat_map(Terms::spelled).map(|(name, value)| (name, json!(value)))
}

fn set((set, members): (&WordSet, &[Witness])) -> Value {
    let members = Value::from_iter(members.iter().map(Witness::json));
    json!({"left": set.left().to_string(), "right": set.right().to_string(), "states": set.automaton().state_count(), "likeliest": members})
}

fn gaining_loop(Loop { parts: [before, cycle, after], size, .. }: Loop) -> Value {
    json!({"before": before.to_string(), "repeated": cycle.to_string(), "after": after.to_string(), "size": size})
}

pub(super) fn outcome(outcome: &Outcome) -> Value {
    let report = &outcome.report;
    let decisive: Vec<_> = report.attempts().iter().filter(|attempt| attempt.decisive).collect();
    let method = decisive
        .iter()
        .map(|attempt| attempt.method.clone())
        .reduce(|first, second| format!("{first}; {second}"));
    let size = |side: &Automaton| json!({"states": side.state_count(), "transitions": side.stored_transitions()});
    let verdict = [
        ("verdict", string(Some(report.verdict()))),
        ("proved", (report.verdict() == Verdict::None).then(|| report.is_proved()).into()),
        ("witness", report.witness().map(Witness::json).into()),
        ("replay", report.replay().map(|all| all.iter().map(exchange).collect::<Value>()).into()),
        (
            "run",
            report
                .run()
                .map(|run| {
                    run.iter()
                        .map(|step| json!([step.source, step.letter, step.target]))
                        .collect::<Value>()
                })
                .into(),
        ),
        ("lower", string(report.lower())),
        ("upper", string(report.upper())),
        ("constant", string(report.additive_constant())),
        ("set", report.set().map(set).into()),
        ("gain", string(report.gain())),
        ("loop", report.gaining_loop().map(gaining_loop).into()),
        (
            "strategy",
            (1..=LISTED_MOVES)
                .contains(&report.strategy.len())
                .then(|| {
                    report
                        .strategy()
                        .iter()
                        .map(|Move { left, right, symbol }| json!([left, right, symbol]))
                        .collect::<Value>()
                })
                .into(),
        ),
        ("method", method.into()),
        ("export", report.recipe().map(Matrix::words).into()),
    ];
    let context = [
        ("semiring", string(Some(outcome.pair.left.semiring()))),
        ("sizes", json!({"left": size(&outcome.pair.left), "right": size(&outcome.pair.right)})),
        ("seconds", json!(outcome.total.as_secs_f64())),
        ("reading_seconds", json!(outcome.reading.as_secs_f64())),
        ("tried", report.attempts().iter().map(attempt).collect()),
        ("notes", json!(outcome.notes)),
    ];
    object(
        verdict
            .into_iter()
            .chain(decisive.iter().take(1).flat_map(|attempt| effort(attempt)))
            .chain(terms(report.certificate().map(|proof| &proof.proposal().terms)))
            .chain(context),
    )
}

pub(super) fn verification(verification: &Result<Evidence, Rejection>, notes: &[String]) -> Value {
    let mut report = match verification {
        Ok(evidence) => {
            let (claim, own) = match evidence {
                Evidence::Certificate(proof) => {
                    (proof.proposal().statement.name(), &proof.proposal().terms)
                }
                Evidence::Refutation(refutation) => {
                    (refutation.negation().name(), refutation.terms())
                }
            };
            object(
                [("verdict", json!("accepted")), ("claim", json!(claim))]
                    .into_iter()
                    .chain(terms(Some(own))),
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
