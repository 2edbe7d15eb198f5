//! Fixed certificates, each with the reason for which it is accepted or rejected.

use serde_json::{Value, json};
use simatrix::{Automaton, Verification, verify};

use crate::support::automaton;

const HALF: &str = "semiring plus-times; initial p; final p 1/2; p a p 1/2";
const MORE: &str = "semiring plus-times; initial q; final q 1/2; q a q 3/4";

fn link(direction: &str, relation: &str, matrix: &[[&str; 3]]) -> Value {
    json!({"direction": direction, "relation": relation, "matrix": matrix})
}

fn through(mut link: Value, to: Value) -> Value {
    link["to"] = to;
    link
}

fn certificate(chain: &[Value], more: Value) -> Value {
    let mut document = json!({"format": "simatrix-certificate", "version": 1, "claim": "included", "chain": chain});
    document.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    document
}

fn check(
    left: &Automaton,
    right: &Automaton,
    certificate: &Value,
) -> simatrix::Result<Verification> {
    verify(left, right, certificate.to_string().as_bytes())
}

/// "accepted", or the reason why not.
fn verdict(left: &str, right: &str, chain: &[Value], more: Value) -> String {
    match check(&automaton(left), &automaton(right), &certificate(chain, more)) {
        Ok(Ok(_)) => "accepted".to_owned(),
        Ok(Err(rejection)) => rejection.to_string(),
        Err(error) => format!("error: {error}"),
    }
}

fn one_link(left: &str, right: &str, link: Value) -> String {
    verdict(left, right, &[link], json!({}))
        .trim_start_matches("link 1 of the chain fails: ")
        .to_owned()
}

#[test]
fn a_failing_entry_is_named_with_both_its_values() {
    let hair = "1000000000000000000001/1000000000000000000000";
    for (left, right, link, reason) in [
        (HALF, MORE, link("forward", "at-most", &[["q", "p", "1"]]), "accepted"),
        (HALF, MORE, link("backward", "at-most", &[["p", "q", "1"]]), "accepted"),
        (
            HALF,
            MORE,
            link("forward", "at-most", &[]),
            "initial weights, column \"p\": 1 on the left is not within 0 on the right",
        ),
        (
            HALF,
            MORE,
            link("backward", "at-most", &[]),
            "final weights, row \"p\": 1/2 on the left is not within 0 on the right",
        ),
        (
            HALF,
            MORE,
            link("forward", "at-most", &[["q", "p", "2"]]),
            "final weights, row \"q\": 1 on the left is not within 1/2 on the right",
        ),
        (
            HALF,
            MORE,
            link("forward", "equal", &[["q", "p", "1"]]),
            "letter \"a\", row \"q\", column \"p\": 1/2 on the left is not equal to 3/4 on the right",
        ),
        (
            MORE,
            HALF,
            link("forward", "at-most", &[["p", "q", "1"]]),
            "letter \"a\", row \"p\", column \"q\": 3/4 on the left is not within 1/2 on the right",
        ),
        (
            HALF,
            MORE,
            link("backward", "at-most", &[["p", "q", hair]]),
            &format!(
                "initial weights, column \"q\": {hair} on the left is not within 1 on the right"
            ),
        ),
        (
            HALF,
            MORE,
            link("forward", "at-most", &[["q", "p", "1"], ["q", "ghost", "5"]]),
            "accepted",
        ),
        (
            HALF,
            MORE,
            link("forward", "at-most", &[["q", "p", "1"], ["ghost", "p", "1"]]),
            "final weights, row \"(a state that the automaton lacks)\": 1/2 on the left is not within 0 on the right",
        ),
    ] {
        assert_eq!(one_link(left, right, link), reason);
    }
}

#[test]
fn a_letter_that_the_right_lacks_weighs_zero_there() {
    let left = format!("{HALF}; p b p 1/8");
    let reason =
        "letter \"b\", row \"p\", column \"q\": 1/8 on the left is not within 0 on the right";
    assert_eq!(one_link(&left, MORE, link("backward", "at-most", &[["p", "q", "1"]])), reason);
}

#[test]
fn min_plus_is_ordered_by_cost() {
    let (dear, cheap) =
        ("semiring min-plus; initial p; final p 3", "semiring min-plus; initial q; final q 2");
    assert_eq!(one_link(dear, cheap, link("forward", "at-most", &[["q", "p", "0"]])), "accepted");
    assert_eq!(
        one_link(dear, cheap, link("forward", "at-most", &[["q", "p", "inf"]])),
        "initial weights, column \"p\": 0 on the left is not within inf on the right"
    );
    assert_eq!(
        one_link(cheap, dear, link("forward", "at-most", &[["p", "q", "0"]])),
        "final weights, row \"p\": 2 on the left is not within 3 on the right"
    );
}

#[test]
fn a_tree_link_multiplies_one_entry_for_each_child() {
    let left = "semiring plus-times; initial s; s -> f(x, x); x -> a";
    let right = "semiring plus-times; initial s; s -> f(x, x) 1/2; x -> a 3/2";
    assert_eq!(
        one_link(left, right, link("forward", "at-most", &[["s", "s", "1"], ["x", "x", "3/2"]])),
        "accepted"
    );
    let reason = "symbol \"f\", row \"s\", columns (\"x\", \"x\"): 1 on the left is not within 49/50 on the right";
    assert_eq!(
        one_link(left, right, link("forward", "at-most", &[["s", "s", "1"], ["x", "x", "7/5"]])),
        reason
    );
}

#[test]
fn only_equal_links_may_hold_or_touch_negative_weights() {
    let negated = || json!({"initial": [["z", "-1"]], "final": [["z", "-1/2"]], "transitions": [["z", "a", "z", "1/2"]]});
    let there = |relation| through(link("forward", relation, &[["z", "p", "-1"]]), negated());
    let back = |relation| link("backward", relation, &[["z", "p", "-1"]]);
    let signed = |link| {
        format!(
            "link {link} of the chain fails: an at-most link holds or touches a negative weight"
        )
    };
    assert_eq!(
        verdict(HALF, HALF, &[there("equal"), back("equal")], json!({"claim": "equivalent"})),
        "accepted"
    );
    assert_eq!(verdict(HALF, HALF, &[there("at-most"), back("equal")], json!({})), signed(1));
    assert_eq!(
        verdict(HALF, HALF, &[there("equal"), link("backward", "at-most", &[])], json!({})),
        signed(2)
    );
    assert_eq!(
        verdict(
            HALF,
            HALF,
            &[through(link("forward", "at-most", &[]), negated()), back("equal")],
            json!({})
        ),
        signed(1)
    );
    assert_eq!(
        verdict(
            HALF,
            HALF,
            &[link("forward", "at-most", &[["p", "p", "1"], ["p", "ghost", "-1"]])],
            json!({})
        ),
        signed(1)
    );
}

#[test]
fn terms_outside_the_other_side_must_cancel() {
    let left = "semiring plus-times; initial p; final p; p a x; p a y";
    let right = "semiring plus-times; initial q; final q; idle b idle";
    let with = |weight| {
        link("backward", "equal", &[["p", "q", "1"], ["x", "ghost", "1"], ["y", "ghost", weight]])
    };
    assert_eq!(one_link(left, right, with("-1")), "accepted");
    assert!(
        one_link(left, right, with("-3"))
            .ends_with("-2 on the left is not equal to 0 on the right")
    );
}

#[test]
fn a_chain_must_have_links_and_ends_at_the_right_whatever_it_says() {
    assert_eq!(verdict(HALF, MORE, &[], json!({})), "the chain fails: it has no links");
    let itself = json!({"initial": [["q", "1"]], "final": [["q", "1/2"]], "transitions": [["q", "a", "q", "3/4"]]});
    let reason = verdict(
        MORE,
        HALF,
        &[through(link("forward", "at-most", &[["q", "q", "1"]]), itself)],
        json!({}),
    );
    assert!(reason.starts_with("link 1 of the chain fails: initial weights"), "{reason}");
}

#[test]
fn equivalence_needs_a_converse_unless_all_links_are_equal_and_there_is_no_tolerance() {
    let same = |relation| link("forward", relation, &[["p", "p", "1"]]);
    let missing = "the converse fails: it has no links";
    assert_eq!(verdict(HALF, HALF, &[same("equal")], json!({"claim": "equivalent"})), "accepted");
    assert_eq!(verdict(HALF, HALF, &[same("at-most")], json!({"claim": "equivalent"})), missing);
    assert_eq!(
        verdict(HALF, HALF, &[same("equal")], json!({"claim": "equivalent", "tolerance": "0"})),
        missing
    );
    assert_eq!(
        verdict(
            HALF,
            HALF,
            &[same("at-most")],
            json!({"claim": "equivalent", "converse": [same("at-most")]})
        ),
        "accepted"
    );
    let converse = json!({"claim": "equivalent", "converse": [link("forward", "at-most", &[["p", "q", "1"]])]});
    let forged = certificate(&[link("forward", "at-most", &[["q", "p", "1"]])], converse);
    let rejection = check(&automaton(HALF), &automaton(MORE), &forged).unwrap().unwrap_err();
    assert!(
        rejection.link() == Some(1)
            && rejection.to_string().starts_with("link 1 of the converse fails: letter"),
        "{rejection}"
    );
}

#[test]
fn the_factor_and_the_tolerance_loosen_the_right_by_exactly_that_much() {
    let double = "semiring plus-times; initial p 2; final p 1/2; p a p 1/2";
    let same = || [link("forward", "at-most", &[["p", "p", "1"]])];
    assert_eq!(verdict(double, HALF, &same(), json!({"factor": "2"})), "accepted");
    assert!(
        verdict(double, HALF, &same(), json!({"factor": "1.999"}))
            .ends_with("2 on the left is not within 1999/1000 on the right")
    );
    assert!(
        verdict(HALF, HALF, &same(), json!({"factor": "0"}))
            .ends_with("1 on the left is not within 0 on the right")
    );
    for (terms, reason) in [
        (json!({"factor": "-1"}), "the factor is negative"),
        (json!({"tolerance": "-1/100"}), "the tolerance is negative"),
        (json!({"claim": "equivalent", "factor": "1"}), "an equivalence has no factor"),
    ] {
        assert_eq!(verdict(HALF, HALF, &same(), terms), format!("the claim fails: {reason}"));
    }
    let across = || [link("forward", "at-most", &[["p", "q", "1"]])];
    assert!(
        verdict(MORE, HALF, &across(), json!({"tolerance": "0.499"}))
            .ends_with("3/4 on the left is not within 1499/2000 on the right")
    );
    let accepted = check(
        &automaton(MORE),
        &automaton(HALF),
        &certificate(&across(), json!({"tolerance": "1/2", "factor": "3"})),
    )
    .unwrap()
    .unwrap();
    assert_eq!(
        (accepted.tolerance().unwrap().to_string(), accepted.factor().unwrap().to_string()),
        ("1/2".to_owned(), "3".to_owned())
    );
    assert!(!accepted.proves_equivalence());
}

#[test]
fn a_malformed_certificate_is_an_error_that_names_the_cause() {
    let good = || [link("forward", "at-most", &[["q", "p", "1"]])];
    for (chain, more, cause) in [
        (&good()[..], json!({"version": 5}), "unknown certificate version"),
        (&good(), json!({"format": "other"}), "expected the format"),
        (&good(), json!({"claim": "true"}), "expected \"included\" or \"equivalent\""),
        (&good(), json!({"tolerance": "1e-1233"}), "more than 4096 bits"),
        (&[link("sideways", "equal", &[])], json!({}), "expected \"forward\" or \"backward\""),
        (&[link("forward", "equal", &[["q", "p", "1/0"]])], json!({}), "denominator is zero"),
        (&[good(), good()].concat(), json!({}), "expected the key \"to\""),
    ] {
        let reason = verdict(HALF, MORE, chain, more);
        assert!(
            reason.starts_with("error: <certificate>:1: ") && reason.contains(cause),
            "{reason}"
        );
    }
}

/// One rule with `arity` children, all the same state.
fn wide(arity: usize) -> String {
    format!("semiring plus-times; initial s; s -> f({}); x -> a", vec!["x"; arity].join(", "))
}

#[test]
fn a_wide_rule_is_never_multiplied_out_in_full() {
    let entries = [["s", "s", "1"], ["x", "x", "1"], ["x", "ghost", "1"]];
    assert_eq!(one_link(&wide(60), &wide(60), link("forward", "at-most", &entries)), "accepted");
    assert!(
        one_link(&wide(60), &wide(60), link("backward", "at-most", &entries))
            .ends_with("1 on the left is not within 0 on the right")
    );
}

#[test]
fn a_certificate_that_would_exhaust_memory_is_rejected() {
    let limit = "multiplying it out passes the checker's limit on size";
    assert_eq!(
        one_link(
            &wide(22),
            &wide(22),
            link("backward", "equal", &[["s", "s", "1"], ["x", "x", "1"], ["x", "ghost", "-1"]])
        ),
        limit
    );
    assert_eq!(
        one_link(
            &wide(5000),
            &wide(5000),
            link("backward", "at-most", &[["s", "s", "1"], ["x", "x", "1e9999"]])
        ),
        limit
    );
}

#[test]
fn a_long_entry_times_many_rules_is_rejected_and_times_a_few_is_not() {
    let fan = |count: usize| {
        format!(
            "semiring plus-times; {}",
            (0..count).map(|letter| format!("p a{letter} q;")).collect::<String>()
        )
    };
    for entry in [["p", "p", "1e9999"], ["q", "q", "1e9999"]] {
        let verdict = |count| {
            one_link(
                &fan(count),
                &fan(count),
                link("forward", "at-most", &[entry, ["p", "p", "1"], ["q", "q", "1"]]),
            )
        };
        assert!(
            verdict(17_000).contains("limit on size") && !verdict(1_000).contains("limit on size")
        );
    }
    let longest = json!({"tolerance": format!("{}", simatrix::Rational::power_of_two(-4094))});
    assert_eq!(
        verdict(HALF, MORE, &[link("forward", "at-most", &[["q", "p", "1"]])], longest),
        "accepted"
    );
}

#[test]
fn a_weight_with_the_most_bits_is_multiplied_and_a_longer_one_is_not() {
    let verdict = |exponent| {
        let side =
            format!("semiring plus-times; p a p {}", simatrix::Rational::power_of_two(exponent));
        one_link(&side, &side, link("backward", "equal", &[["p", "p", "1"]]))
    };
    assert!(verdict(299_998) == "accepted" && verdict(299_999).contains("limit on size"));
}

#[test]
fn every_row_of_a_large_link_is_checked() {
    let chain = |heavy: Option<usize>| {
        let steps = (0..5000).map(|state| {
            format!("s{state} a s{} {};", state + 1, 1 + u8::from(heavy == Some(state)))
        });
        format!("semiring plus-times; initial s0; final s5000; {}", steps.collect::<String>())
    };
    let identity: Vec<_> = (0..=5000)
        .map(|state| [format!("s{state}"), format!("s{state}"), "1".to_owned()])
        .collect();
    let link = json!({"direction": "forward", "relation": "at-most", "matrix": identity});
    assert_eq!(one_link(&chain(None), &chain(None), link.clone()), "accepted");
    for heavy in [4998, 4999] {
        assert!(
            one_link(&chain(Some(heavy)), &chain(None), link.clone())
                .contains(&format!("row \"s{heavy}\""))
        );
    }
}
