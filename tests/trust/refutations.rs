//! Fixed refutations, each with the reason for which it is accepted or rejected.

use serde_json::{Value, json};
use simatrix::{Options, Verdict, bound, rate, verify};

use crate::support::{automaton, number, verify_refutation};

const FAST: &str = "semiring plus-times; initial p; final p; p a p 1/2";
const SLOW: &str = "semiring plus-times; initial q; final q; q a q 1/8";
/// It weighs n times what `FAST` does.
const COUNTING: &str = "semiring plus-times; initial p; final r; p a p 1/2; p a r 1/2; r a r 1/2";

fn with(mut file: Value, pointer: &str, value: Value) -> Value {
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    file.pointer_mut(parent).unwrap()[key] = value;
    file
}

fn refutation(claim: &str, witness: Value) -> Value {
    json!({"format": "simatrix-refutation", "version": 1, "claim": claim, "witness": witness})
}

fn one_letter(left: &str, right: &str) -> Value {
    json!({"word": ["a"], "left": left, "right": right})
}

fn looping(witness: Value, law: Value, matrix: Value) -> Value {
    let mut growth = json!({"scale": "1", "nodes": [[""]], "prefix": [], "loop": [["a", null]], "suffix": 0,
        "chain": [{"direction": "forward", "relation": "at-most", "matrix": matrix}]});
    growth.as_object_mut().unwrap().extend(law.as_object().unwrap().clone());
    with(refutation("unbounded", witness), "/growth", growth)
}

fn geometric() -> Value {
    looping(
        one_letter("1/2", "1/8"),
        json!({"law": "geometric", "gain": "4"}),
        json!([["0:p", "0:q", "1"]]),
    )
}

fn linear() -> Value {
    looping(
        one_letter("1/2", "1/2"),
        json!({"law": "linear"}),
        json!([["0:p", "0:p", "1"], ["0:r", "+0:p", "1"]]),
    )
}

/// "accepted", or the reason why not, for the file's own claim on these terms.
fn on_terms((left, right): (&str, &str), file: &Value, terms: &Options) -> String {
    let claims = [Verdict::NotIncluded, Verdict::NotEquivalent, Verdict::Unbounded];
    let claim = claims
        .into_iter()
        .find(|claim| file["claim"] == claim.to_string())
        .unwrap_or(Verdict::Unbounded);
    match verify_refutation(
        &automaton(left),
        &automaton(right),
        file.to_string().as_bytes(),
        claim,
        terms,
    ) {
        Ok(Ok(_)) => "accepted".to_owned(),
        Ok(Err(rejection)) => rejection.to_string(),
        Err(error) => format!("error: {error}"),
    }
}

#[track_caller]
fn expect(pair: (&str, &str), file: &Value, reason: &str) {
    let verdict = on_terms(pair, file, &Options::default());
    assert!(verdict.contains(reason), "{verdict}\n{file}");
}

#[test]
fn a_witness_must_weigh_what_it_says_and_more_on_the_left() {
    let file = refutation("not-included", one_letter("1/2", "1/8"));
    expect((FAST, SLOW), &file, "accepted");
    expect(
        (FAST, SLOW),
        &with(file.clone(), "/witness/right", json!("1/9")),
        "and not what it says",
    );
    expect((FAST, SLOW), &with(file.clone(), "/witness/left", json!("1")), "and not what it says");
    expect((FAST, FAST), &refutation("not-included", one_letter("1/2", "1/2")), "refutes nothing");
    expect(
        (FAST, FAST),
        &refutation("not-equivalent", one_letter("1/2", "1/2")),
        "refutes nothing",
    );
    expect((SLOW, FAST), &refutation("not-included", one_letter("1/8", "1/2")), "refutes nothing");
    expect((SLOW, FAST), &refutation("not-equivalent", one_letter("1/8", "1/2")), "accepted");
    expect((FAST, SLOW), &refutation("not-equivalent", one_letter("1/2", "1/8")), "accepted");
    expect(
        (FAST, SLOW),
        &refutation("not-included", json!({"word": ["z"], "left": "0", "right": "0"})),
        "refutes nothing",
    );
}

#[test]
fn a_witness_must_hold_with_its_own_slack_and_with_that_asked() {
    let file = refutation("not-included", one_letter("1/2", "1/8"));
    for (term, enough, too_much) in
        [("/factor", "3.9", "4"), ("/rate", "3.9", "4"), ("/tolerance", "0.58", "0.59")]
    {
        expect((FAST, SLOW), &with(file.clone(), term, json!(enough)), "accepted");
        expect((FAST, SLOW), &with(file.clone(), term, json!(too_much)), "the claim fails: its");
        expect((FAST, SLOW), &with(file.clone(), term, json!("-1")), "is negative");
    }
    let asked = on_terms((FAST, SLOW), &file, &Options::default().factor(number("4")));
    assert!(asked.contains("the asked claim fails"), "{asked}");
    let equal = refutation("not-equivalent", one_letter("1/2", "1/2"));
    expect((FAST, FAST), &with(equal, "/factor", json!("1/2")), "an equivalence has no factor");
}

#[test]
fn unbounded_needs_a_loop_or_an_input_that_only_the_left_accepts() {
    let empty_word = "semiring plus-times; initial q; final q";
    expect((FAST, empty_word), &refutation("unbounded", one_letter("1/2", "0")), "accepted");
    expect((FAST, SLOW), &refutation("unbounded", one_letter("1/2", "1/8")), "it has no loop");
    expect(
        (empty_word, empty_word),
        &refutation("unbounded", one_letter("0", "0")),
        "it has no loop",
    );
}

#[test]
fn a_geometric_law_must_hold_and_gain() {
    expect((FAST, SLOW), &geometric(), "accepted");
    for (pointer, value, reason) in [
        ("/growth/gain", json!("1.01"), "accepted"),
        ("/growth/gain", json!("1"), "gains too little"),
        ("/growth/gain", json!("1/2"), "gains too little"),
        ("/growth/gain", json!("4.01"), "link 1 of the chain fails"),
        ("/growth/gain", json!("-4"), "not above zero"),
        ("/growth/gain", json!("0"), "not the semiring's zero"),
        ("/growth/scale", json!("1.01"), "link 1 of the chain fails"),
        ("/growth/scale", json!("-1"), "not above zero"),
        ("/growth/chain", json!([]), "it has no links"),
        ("/growth/loop", json!([]), "its loop is empty"),
        ("/growth/loop", json!([["z", null]]), "only finitely many rounds"),
        ("/growth/loop", json!([["a", 0]]), "expected one null"),
        ("/growth/prefix", json!([["z", null]]), "only finitely many rounds"),
        ("/growth/prefix", json!([["a", null]]), "accepted"),
        ("/growth/suffix", json!(1), "an earlier node"),
        ("/growth/nodes", json!([["a", 0]]), "an earlier node"),
        ("/growth/law", json!("limit"), "expected \"geometric\""),
        ("/rate", json!("3.9"), "accepted"),
        ("/rate", json!("0"), "accepted"),
        ("/rate", json!("4"), "gains too little"),
        ("/tolerance", json!("2.9"), "accepted"),
        ("/tolerance", json!("3"), "gains too little"),
        ("/factor", json!("1000"), "accepted"),
        ("/version", json!(5), "version"),
        ("/claim", json!("included"), "expected \"not-included\""),
    ] {
        expect((FAST, SLOW), &with(geometric(), pointer, value), reason);
    }
}

#[test]
fn a_loop_that_neither_side_accepts_for_ever_shows_nothing() {
    let file = with(
        with(geometric(), "/growth/chain/0/matrix", json!([])),
        "/witness",
        one_letter("0", "0"),
    );
    let nothing = "semiring plus-times; initial q";
    // The loop of the first accepts nothing, and what the second accepts is on no loop.
    for left in [
        "semiring plus-times; initial p; p a p",
        "semiring plus-times; initial p; final p; p a r; r a r",
    ] {
        expect((left, nothing), &file, "only finitely many rounds");
    }
}

#[test]
fn a_rate_is_charged_for_each_letter_of_a_loop() {
    let matrix = json!([["0:p", "0:q", "1"], ["1:p", "1:q", "4"]]);
    let file = looping(
        one_letter("1/2", "1/8"),
        json!({"law": "geometric", "gain": "16", "loop": [["a", null], ["a", null]]}),
        matrix,
    );
    for (rate, reason) in [("3.99", "accepted"), ("4", "gains too little")] {
        expect((FAST, SLOW), &with(file.clone(), "/rate", json!(rate)), reason);
    }
    expect((FAST, SLOW), &with(file, "/growth/gain", json!("17")), "link 1 of the chain fails");
}

#[test]
fn a_linear_law_counts_the_rounds_and_holds_only_in_plus_times() {
    expect((COUNTING, FAST), &linear(), "accepted");
    expect(
        (COUNTING, FAST),
        &with(linear(), "/growth/scale", json!("1.01")),
        "link 1 of the chain fails",
    );
    expect((COUNTING, FAST), &with(linear(), "/rate", json!("0.9")), "accepted");
    expect((COUNTING, FAST), &with(linear(), "/rate", json!("1.01")), "gains too little");
    let same = json!([["0:p", "0:p", "1"], ["0:p", "+0:p", "1"]]);
    expect(
        (FAST, FAST),
        &with(linear(), "/growth/chain/0/matrix", same.clone()),
        "link 1 of the chain fails",
    );
    let tropical = "semiring max-plus; initial p; final p; p a p 1/2";
    expect(
        (tropical, tropical),
        &with(linear(), "/growth/chain/0/matrix", same),
        "no law in this semiring",
    );
}

#[test]
fn in_min_plus_a_loop_gains_by_costing_less() {
    let pair = (
        "semiring min-plus; initial p; final p; p a p 1",
        "semiring min-plus; initial q; final q; q a q 3",
    );
    let file = |gain| {
        looping(
            one_letter("1", "3"),
            json!({"law": "geometric", "gain": gain, "scale": "0"}),
            json!([["0:p", "0:q", "0"]]),
        )
    };
    for (gain, reason) in [
        ("-2", "accepted"),
        ("-2.1", "link 1"),
        ("0", "gains too little"),
        ("2", "gains too little"),
    ] {
        expect(pair, &file(gain), reason);
    }
    expect(pair, &with(file("-2"), "/rate", json!("-1.9")), "accepted");
    expect(pair, &with(file("-2"), "/rate", json!("-2")), "gains too little");
}

#[test]
fn a_tree_context_weighs_its_siblings_and_counts_their_nodes() {
    let pair = (
        "semiring plus-times; initial p; p -> f(l, p); p -> f(p, p) 0; p -> b; l -> g(m) 2; m -> a 4; p -> f(k, p) 5",
        "semiring plus-times; initial q; q -> f(q, q); q -> g(q); q -> a; q -> b",
    );
    let lasso = |gain| json!({"law": "geometric", "gain": gain, "nodes": [["a"], ["g", 0], ["b"]], "loop": [["f", 1, null]], "suffix": 2});
    let file = |gain| {
        looping(
            json!({"tree": [["b"]], "left": "1", "right": "1"}),
            lasso(gain),
            json!([["0:p", "0:q", "1"]]),
        )
    };
    expect(pair, &file("8"), "accepted");
    expect(pair, &file("8.1"), "link 1 of the chain fails");
    expect(pair, &with(file("8"), "/rate", json!("1.99")), "accepted");
    expect(pair, &with(file("8"), "/rate", json!("2")), "gains too little");
    expect(
        pair,
        &with(file("8"), "/growth/loop", json!([["f", null, 1]])),
        "only finitely many rounds",
    );
    expect(pair, &with(file("8"), "/growth/loop", json!([["f", null, null]])), "expected one null");
}

#[test]
fn a_refutation_that_asks_for_huge_numbers_is_rejected() {
    let pumped = |times: String| json!({"pumped": {"prefix": [], "loop": ["a"], "times": times, "suffix": []}, "left": "1", "right": "0"});
    expect((FAST, SLOW), &refutation("not-included", pumped("1e30".to_owned())), "limit on size");
    expect((FAST, SLOW), &refutation("not-included", pumped("9".repeat(40_000))), "error: ");
    expect((FAST, SLOW), &refutation("not-included", pumped("1/2".to_owned())), "expected a count");

    // Sixty shared nodes make a tree of 2⁶⁰ leaves.
    let nodes: Vec<_> =
        [json!(["a"])].into_iter().chain((0..60).map(|below| json!(["f", below, below]))).collect();
    let law = json!({"law": "geometric", "gain": "2", "nodes": nodes, "loop": [["f", 60, null]]});
    let file = looping(
        json!({"tree": [["a"]], "left": "1", "right": "1"}),
        law,
        json!([["0:p", "0:p", "1"]]),
    );
    let side = |weight| format!("semiring plus-times; initial p; p -> f(p, p) {weight}; p -> a");
    expect((&side("2"), &side("1")), &file, "limit on size");
}

#[test]
fn a_loop_whose_automaton_would_not_fit_is_rejected() {
    let steep = "semiring plus-times; initial p; final p; p a p 1e9999";
    let witness = json!({"word": ["a"], "left": "1e9999", "right": "1/8"});
    let steps = vec![json!(["a", null]); 70_000];
    let file = looping(witness, json!({"law": "geometric", "gain": "2", "loop": steps}), json!([]));
    let verdict = on_terms((steep, SLOW), &file, &Options::default());
    assert!(verdict.contains("limit on size"), "{verdict}");
}

#[test]
fn a_pumped_loop_may_reach_4096_states() {
    let pumped = json!({"prefix": [], "loop": ["a"], "times": "0", "suffix": []});
    let file = refutation("not-included", json!({"pumped": pumped, "left": "2", "right": "1"}));
    for (states, reason) in [(4096, "accepted"), (4097, "limit on size"), (1, "accepted")] {
        let ring: String =
            (0..states).map(|at| format!("; {at} a {}", (at + 1) % states)).collect();
        expect((&format!("semiring plus-times; initial 0; final 0 2{ring}"), SLOW), &file, reason);
    }
}

#[test]
fn a_wide_node_over_long_weights_is_rejected_before_they_are_multiplied() {
    // The left weighs f(…) at 1, but a product of its children's weights comes first.
    for (pairs, reason) in [(9, "accepted"), (11, "limit on size"), (500, "limit on size")] {
        let children = vec!["big, small"; pairs].join(", ");
        let rules = format!("r -> f({children}); big -> a 1e9999; small -> b 1e-9999");
        let root: Vec<_> =
            [json!("f")].into_iter().chain((0..2 * pairs).map(|at| json!(at % 2))).collect();
        let witness = json!({"tree": [["a"], ["b"], root], "left": "1", "right": "0"});
        let left = format!("semiring plus-times; initial r; {rules}");
        let right = "semiring plus-times; initial r; r -> a";
        expect((&left, right), &refutation("not-included", witness), reason);
    }
}

#[test]
fn a_refutation_is_written_with_its_terms_and_its_loop() {
    let file = with(geometric(), "/rate", json!("3")).to_string();
    let (left, right, terms) = (automaton(FAST), automaton(SLOW), Options::default());
    let read = verify_refutation(&left, &right, file.as_bytes(), Verdict::Unbounded, &terms);
    let mut written = Vec::new();
    read.unwrap().unwrap().write(&mut written).unwrap();
    let written: Value = serde_json::from_slice(&written).unwrap();
    assert_eq!([&written["rate"], &written["growth"]["gain"]], ["3", "4"]);
    assert_eq!(written.get("reading"), None);
    expect((FAST, SLOW), &written, "accepted");
}

#[test]
fn a_refutation_is_no_certificate_and_serves_no_other_claim() {
    let (left, right, file) = (automaton(FAST), automaton(SLOW), geometric().to_string());
    assert!(
        verify(&left, &right, file.as_bytes())
            .unwrap_err()
            .to_string()
            .contains("simatrix-certificate")
    );
    for claim in [Verdict::Included, Verdict::NotIncluded] {
        let rejection =
            verify_refutation(&left, &right, file.as_bytes(), claim, &Options::default())
                .unwrap()
                .unwrap_err();
        assert!(
            rejection
                .to_string()
                .ends_with(&format!("it claims unbounded, and {claim} was asked for"))
        );
    }
}

#[test]
fn a_rate_multiplies_transitions_and_no_initial_or_final_weight() {
    let verdict = |left: &str, right: &str, version: u32, rate: &str| {
        let link =
            json!({"direction": "forward", "relation": "at-most", "matrix": [["q", "p", "1"]]});
        let file = json!({"format": "simatrix-certificate", "version": version, "claim": "included", "rate": rate, "chain": [link]});
        verify(&automaton(left), &automaton(right), file.to_string().as_bytes())
            .map(|checked| checked.is_ok())
            .ok()
    };
    assert_eq!(
        [verdict(FAST, SLOW, 2, "4"), verdict(FAST, SLOW, 2, "3.9"), verdict(FAST, SLOW, 1, "4")],
        [Some(true), Some(false), None]
    );
    for larger in [FAST.replace("final p", "final p 2"), FAST.replace("initial p", "initial p 2")] {
        assert_eq!(verdict(&larger, SLOW, 2, "100"), Some(false));
    }
    assert_eq!(
        verdict(
            "semiring plus-times; initial p; p -> a 2",
            "semiring plus-times; initial q; q -> a",
            2,
            "2"
        ),
        Some(true)
    );
}

#[test]
fn lower_ends_that_rest_on_a_law_are_exact() {
    let ends = |report: simatrix::Report| {
        [report.lower(), report.upper()].map(|end| end.unwrap().to_string())
    };
    assert_eq!(
        ends(rate(&automaton(FAST), &automaton(SLOW), &Options::default()).unwrap()),
        ["4", "4"]
    );
    let levelling =
        "semiring plus-times; initial p; initial q; final p 1/3; final q; p a p 1/2; q a q 1/4";
    assert_eq!(
        ends(bound(&automaton(FAST), &automaton(levelling), &Options::default()).unwrap()),
        ["3", "3"]
    );
}
