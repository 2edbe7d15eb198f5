//! Automata whose silent steps are too many to remove: each of many states backs off to one that
//! has many letters.

use std::fmt::Write;

use serde_json::json;
use simatrix::{Automaton, Options, Verdict, bound, check, equiv, rate, verify};

use crate::support::{document, number, stored, verify_refutation};

/// Removal makes the square of `words` in transitions. `push` moves cost onto the silent steps.
fn model(words: usize, push: i64, last_cost: i64) -> Automaton {
    let mut text = "semiring min-plus\ninitial h0\n".to_owned();
    for word in 0..words {
        let cost = if word + 1 == words { last_cost } else { 5 } - push;
        writeln!(text, "h{word} <eps> low {}\nlow w{word} h{word} {cost}", 2 + push).unwrap();
        writeln!(text, "h{word} w{} h{0} 1\nfinal h{word}", (word + 1) % (words - 1)).unwrap();
    }
    text.parse().unwrap()
}

const TOO_MANY: usize = 5_000;

#[test]
fn a_word_is_weighed_with_its_silent_steps() {
    let automaton = model(TOO_MANY, 0, 5);
    assert_eq!(automaton.weight(&["w1", "w7"]).unwrap().to_string(), "8");
    assert_eq!(automaton.weight(&["<eps>", "w7"]).unwrap().number(), None);
}

#[test]
fn a_proof_with_silence_as_a_letter_has_version_2() {
    let (left, right) = (model(600, 0, 5), model(600, 3, 5));
    // With a chosen solver, the sides are not reduced.
    let options = Options::default().solver(simatrix::solver::Solver::default());
    let report = equiv(&left, &right, &options).unwrap();
    let mut certificate = document(report.certificate().unwrap());
    assert_eq!((&certificate["version"], &certificate["silent"]), (&json!(2), &json!("letter")));
    let accepts = |right: &_, certificate: &serde_json::Value| {
        verify(&left, right, certificate.to_string().as_bytes()).map(|proof| proof.is_ok())
    };
    assert!(accepts(&right, &certificate).unwrap());
    assert!(!accepts(&model(600, 3, 6), &certificate).unwrap());
    certificate["version"] = json!(1);
    assert!(accepts(&right, &certificate).unwrap_err().to_string().contains("has version 2"));
}

#[test]
fn a_witness_has_its_real_weights_and_its_refutation_verifies() {
    let (left, right) = (model(TOO_MANY, 0, 5), model(TOO_MANY, 3, 6));
    let report = check(&left, &right, &Options::default()).unwrap();
    let witness = report.witness().unwrap();
    assert_eq!(witness.input().to_string(), "w4999");
    assert_eq!([witness.left(), witness.right()].map(ToString::to_string), ["7", "8"]);
    let file = stored(report.refutation().unwrap()).to_string();
    let verdict = verify_refutation(
        &left,
        &right,
        file.as_bytes(),
        Verdict::NotIncluded,
        &Options::default(),
    );
    assert!(verdict.unwrap().is_ok());
}

#[test]
fn a_tolerance_or_a_rate_gives_a_silent_step_nothing() {
    // The right's last word costs 2 more, in one silent step and one letter.
    let (left, right) = (model(600, 0, 5), model(600, 0, 7));
    let verdict = |options: Options| check(&left, &right, &options).unwrap().verdict();
    for (small, enough) in [
        (Options::default().rate(number("-1")), Options::default().rate(number("-2"))),
        (Options::default().tolerance(number("1")), Options::default().tolerance(number("2"))),
    ] {
        assert_eq!([verdict(small), verdict(enough)], [Verdict::NotIncluded, Verdict::Included]);
    }
}

#[test]
fn sides_that_differ_only_as_letters_are_compared_after_removal() {
    let left = model(600, 0, 5);
    let report = equiv(&left, &left.trim().unwrap(), &Options::default()).unwrap();
    assert_eq!(document(report.certificate().unwrap())["version"], 1);
}

#[test]
fn a_bound_is_found_where_removal_is_refused() {
    let report =
        bound(&model(TOO_MANY, 0, 5), &model(TOO_MANY, 3, 5), &Options::default()).unwrap();
    assert_eq!([report.lower(), report.upper()].map(|end| end.unwrap().to_string()), ["0", "0"]);
}

#[test]
fn a_rate_and_a_loop_are_found_where_removal_is_refused() {
    let (left, right) = (model(TOO_MANY, 0, 5), model(TOO_MANY, 3, 7));
    let report = rate(&left, &right, &Options::default()).unwrap();
    assert_eq!([report.lower(), report.upper()].map(|end| end.unwrap().to_string()), ["-2", "-2"]);
    let report = bound(&left, &right, &Options::default()).unwrap();
    let file = stored(report.refutation().unwrap()).to_string();
    let verdict =
        verify_refutation(&left, &right, file.as_bytes(), Verdict::Unbounded, &Options::default());
    assert!(verdict.unwrap().is_ok());
}

#[test]
fn a_silent_cycle_that_diverges_is_refused_however_large_the_file() {
    let mut text = "semiring max-plus\ninitial low\nfinal low\n".to_owned();
    (0..600).for_each(|word| writeln!(text, "h{word} <eps> low\nlow w{word} h{word}").unwrap());
    text.push_str("x <eps> y 1\ny <eps> x 0\n");
    assert!(text.parse::<Automaton>().unwrap_err().to_string().contains("diverges"));
}
