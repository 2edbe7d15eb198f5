//! Reports for scripts. Their keys are published, and docs/commands.md explains each.
//!
//! Exact numbers are written as strings, since a reader of JSON would round them to floats.

use serde_json::{Map, Value, json};

use super::{Checked, compared};
use crate::attempt::Attempt;
use crate::automaton::{Automaton, AutomatonExt, Pair};
use crate::cli::flags::export_flags;
use crate::cli::outcome::Outcome;
use crate::evidence::{Certificate, Evidence, Loop, Refutation, Verdict, Witness, WordSet};
use crate::present::{Exchange, Step};
use crate::questions::{Move, Report};

/// A strategy with more moves than this is checked, but not listed.
const MAX_LISTED_MOVES: usize = 10_000;

/// A JSON object whose keys stay in the order in which they were set.
#[derive(Default)]
struct Object {
    entries: Map<String, Value>,
}

impl Object {
    /// Sets `key`, unless the value is `None`: a key without a value is left out.
    fn set(&mut self, key: &str, value: impl Into<Value>) {
        let value = value.into();
        if !value.is_null() {
            self.entries.insert(key.to_owned(), value);
        }
    }

    /// Sets `key` to an exact number, if there is one.
    fn set_exact(&mut self, key: &str, number: Option<impl ToString>) {
        self.set(key, number.map(|number| number.to_string()));
    }

    fn finish(self) -> Value {
        Value::Object(self.entries)
    }
}

/// The report on a search.
pub(in crate::cli) fn outcome(outcome: &Outcome) -> Value {
    let report = &outcome.report;
    let mut object = Object::default();
    object.set("verdict", report.verdict().to_string());
    if report.verdict() == Verdict::None {
        object.set("proved", report.is_proved());
    }
    if report.covers_both_directions() {
        object.set("both", true);
    }
    if report.covers_both_directions() || report.is_about_privacy {
        object.set("direction", direction(report.is_converse()));
    }
    add_witness(&mut object, report);
    add_bounds(&mut object, report);
    object.set("strategy", strategy(report.strategy()));
    add_method(&mut object, report);
    if let Some(certificate) = report.certificate() {
        add_slack_of_certificate(&mut object, certificate);
    }
    add_context(&mut object, outcome);
    object.finish()
}

/// The direction that a witness, a set or a lower bound is about.
fn direction(is_converse: bool) -> &'static str {
    if is_converse { "right-against-left" } else { "left-against-right" }
}

/// Adds the witness, and what the automata do on it.
fn add_witness(object: &mut Object, report: &Report) {
    object.set("witness", report.witness().map(witness));
    if let Some(exchanges) = report.replay() {
        object.set("replay", Value::from_iter(exchanges.iter().map(exchange)));
    }
    if let Some(steps) = report.run() {
        object.set("run", Value::from_iter(steps.iter().map(step)));
    }
}

/// Adds the lower and the upper bound, and what the lower one rests on.
fn add_bounds(object: &mut Object, report: &Report) {
    object.set_exact("lower", report.lower());
    object.set_exact("upper", report.upper());
    object.set_exact("constant", report.additive_constant());
    if let Some((set, likeliest)) = report.set() {
        object.set("set", word_set(set, likeliest));
    }
    if let Some(found) = report.gaining_loop() {
        object.set_exact("gain", found.gain.as_ref());
        object.set("loop", gaining_loop(&found));
    }
}

/// Adds the methods that the verdict rests on, and the effort of the first of them.
fn add_method(object: &mut Object, report: &Report) {
    let decisive: Vec<&Attempt> =
        report.attempts().iter().filter(|attempt| attempt.is_decisive()).collect();
    if !decisive.is_empty() {
        let methods: Vec<&str> = decisive.iter().map(|attempt| attempt.method()).collect();
        object.set("method", methods.join("; "));
    }
    object.set("export", report.recipe().map(export_flags));
    if let Some(first) = decisive.first() {
        add_effort(object, first);
    }
}

fn add_effort(object: &mut Object, attempt: &Attempt) {
    for &(name, count) in attempt.counts() {
        object.set(name, count);
    }
    object.set("solver", attempt.solver());
    object.set("remark", attempt.remark());
    object.set("trouble", attempt.trouble());
}

fn add_slack_of_certificate(object: &mut Object, certificate: &Certificate) {
    object.set_exact("factor", certificate.factor());
    object.set_exact("tolerance", certificate.tolerance());
    object.set_exact("rate", certificate.rate());
    object.set_exact("ratio", certificate.ratio());
    object.set_exact("delta", certificate.delta());
    object.set("length", certificate.length());
    object.set("both", certificate.other_direction().map(|_| true));
}

fn add_slack_of_refutation(object: &mut Object, refutation: &Refutation) {
    object.set_exact("factor", refutation.factor());
    object.set_exact("tolerance", refutation.tolerance());
    object.set_exact("rate", refutation.rate());
    object.set_exact("ratio", refutation.ratio());
    object.set_exact("delta", refutation.delta());
    object.set("length", refutation.length());
    object.set("direction", refutation.is_converse().then(|| direction(true)));
}

/// Adds what every report has, whatever its verdict.
fn add_context(object: &mut Object, outcome: &Outcome) {
    let Pair { left, right, .. } = &outcome.pair;
    object.set("semiring", left.semiring().to_string());
    object.set("compared", compared::json(&outcome.pair));
    object.set("sizes", json!({"left": size(left), "right": size(right)}));
    object.set("seconds", outcome.total_time.as_secs_f64());
    object.set("reading_seconds", outcome.reading_time.as_secs_f64());
    object.set("tried", Value::from_iter(outcome.report.attempts().iter().map(attempt)));
    object.set("notes", outcome.notes.as_slice());
}

fn attempt(attempt: &Attempt) -> Value {
    let mut object = Object::default();
    object.set("name", attempt.name());
    object.set("method", attempt.method());
    object.set("outcome", attempt.outcome());
    object.set("seconds", attempt.time().as_secs_f64());
    add_effort(&mut object, attempt);
    object.finish()
}

/// A witness has the same form here as in a stored refutation.
fn witness(witness: &Witness) -> Value {
    witness.json()
}

fn exchange(exchange: &Exchange) -> Value {
    json!({"input": exchange.input, "left": exchange.left, "right": exchange.right})
}

fn step(step: &Step) -> Value {
    json!([step.source, step.letter, step.target])
}

fn word_set(set: &WordSet, likeliest: &[Witness]) -> Value {
    json!({
        "left": set.left().to_string(),
        "right": set.right().to_string(),
        "states": set.state_count(),
        "likeliest": Value::from_iter(likeliest.iter().map(witness)),
    })
}

fn gaining_loop(found: &Loop) -> Value {
    let [before, repeated, after] = &found.parts;
    json!({
        "before": before.to_string(),
        "repeated": repeated.to_string(),
        "after": after.to_string(),
        "size": found.size,
    })
}

fn strategy(moves: &[Move]) -> Option<Value> {
    if moves.is_empty() || moves.len() > MAX_LISTED_MOVES {
        return None;
    }
    Some(moves.iter().map(|Move { left, right, symbol }| json!([left, right, symbol])).collect())
}

fn size(automaton: &Automaton) -> Value {
    json!({"states": automaton.state_count(), "transitions": automaton.stored_transitions()})
}

/// The report of `verify`.
pub(in crate::cli) fn verification(pair: &Pair, checked: &Checked, notes: &[String]) -> Value {
    let mut object = Object::default();
    match checked {
        Ok(evidence) => {
            object.set("verdict", "accepted");
            add_claim(&mut object, evidence);
        }
        Err(rejection) => {
            object.set("verdict", "rejected");
            object.set("link", rejection.link());
            object.set("reason", rejection.to_string());
        }
    }
    object.set("compared", compared::json(pair));
    object.set("notes", notes);
    object.finish()
}

/// Adds the verdict that `evidence` shows, and its slack.
fn add_claim(object: &mut Object, evidence: &Evidence) {
    object.set("claim", evidence.theorem().claim().name());
    match evidence {
        Evidence::Certificate(certificate) => add_slack_of_certificate(object, certificate),
        Evidence::Refutation(refutation) => add_slack_of_refutation(object, refutation),
    }
}
