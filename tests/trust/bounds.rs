//! The stored bounds on a ratio, a rate and a δ, and forgeries of them.

use serde_json::{Value, json};
use simatrix::{Automaton, Options, Pair, Report, Verdict, bound, delta, rate, ratio, verify};

use crate::support::{automaton, document, number, stored};

/// Their total variation is 1/4, and the rate 2.
const HALTING: [&str; 2] = [
    "semiring plus-times; initial p; final p 1/2; p a p 1/2",
    "semiring plus-times; initial q; final q 3/4; q a q 1/4",
];
/// Their ratio is 3/2.
const EARNING: [&str; 2] = [
    "semiring max-plus; initial p; final p; p a p 3; p b p 1",
    "semiring max-plus; initial q; final q; q a q 2; q b q 1",
];

/// A file about two automata, and the claim that it is asked about.
#[derive(Clone)]
struct Bound([&'static str; 2], Value, Verdict);

impl Bound {
    fn both(
        sides: [&'static str; 2],
        question: fn(&Automaton, &Automaton, &Options) -> simatrix::Result<Report>,
    ) -> [Self; 2] {
        // A grid has evidence of another kind, which the kernel's own tests forge.
        let options = Options::default().without(["grid"]);
        let report = question(&automaton(sides[0]), &automaton(sides[1]), &options).unwrap();
        let below = report.lower_refutation().unwrap();
        [
            Self(sides, stored(below), below.verdict()),
            Self(sides, document(report.certificate().unwrap()), Verdict::Included),
        ]
    }

    fn with(&self, pointer: &str, value: Value) -> Self {
        let (mut forged, (parent, key)) = (self.clone(), pointer.rsplit_once('/').unwrap());
        match forged.1.pointer_mut(pointer) {
            Some(old) => *old = value,
            None => forged.1.pointer_mut(parent).unwrap()[key] = value,
        }
        forged
    }

    fn without(&self, key: &str) -> Self {
        let mut forged = self.clone();
        forged.1.as_object_mut().unwrap().remove(key).unwrap();
        forged
    }

    #[track_caller]
    fn is(&self, terms: &Options, reason: &str) {
        let pair = Pair::new(&automaton(self.0[0]), &automaton(self.0[1])).unwrap();
        let said = match pair.verify(self.1.to_string().as_bytes(), Some(self.2), terms) {
            Ok(Ok(_)) => "accepted".to_owned(),
            Ok(Err(rejection)) => rejection.to_string(),
            Err(error) => format!("error: {error}"),
        };
        assert!(said.contains(reason), "{said}\n{}", self.1);
    }
}

fn at_delta(delta: &str) -> Options {
    Options::default().delta(number(delta))
}

fn at_ratio(ratio: &str) -> Options {
    Options::default().ratio(number(ratio))
}

#[test]
fn a_proof_with_a_delta_passes_for_no_inclusion_and_no_smaller_delta() {
    let [_, upper] = Bound::both(HALTING, delta);
    upper.is(&at_delta("0.2501"), "accepted");
    upper.is(&at_delta("0.2499"), "it has the δ");
    upper.is(&Options::default(), "none was asked for");
    let unasked =
        verify(&automaton(HALTING[0]), &automaton(HALTING[1]), upper.1.to_string().as_bytes());
    assert!(unasked.unwrap().is_err());
    upper.without("delta").is(&Options::default(), "a δ is for");
    upper.without("rest").is(&at_delta("1"), "a δ is for");
    upper.without("rest").without("delta").is(&Options::default(), "link 2 of the chain fails");
    upper.with("/version", json!(2)).is(&at_delta("1"), "has version 3");
    upper.with("/claim", json!("equivalent")).is(&at_delta("1"), "a δ is for");
}

#[test]
fn a_rest_must_weigh_no_more_than_the_delta_and_make_up_the_difference() {
    let ([_, upper], asked) = (Bound::both(HALTING, delta), at_delta("1"));
    upper.with("/delta", json!("0.2499")).is(&asked, "more than its δ");
    upper.with("/delta", json!("-1")).is(&asked, "negative");
    upper.with("/rest/masses", json!([])).is(&asked, "has the mass 0");
    upper.with("/rest/masses/0/1", json!("-1")).is(&asked, "negative");
    upper.with("/rest/automaton/final/0/1", json!("-1")).is(&asked, "negative");
    upper.with("/rest/automaton/final", json!([])).is(&asked, "link 2 of the chain fails");
}

#[test]
fn a_set_must_lead_by_more_than_the_delta_on_masses_that_hold() {
    let ([lower, _], asked) = (Bound::both(HALTING, delta), at_delta("0.2499"));
    lower.is(&asked, "accepted");
    lower.is(&at_delta("1/4"), "refutes nothing");
    lower.is(&asked.clone().factor(number("1.01")), "refutes nothing");
    lower.with("/delta", json!("1/4")).is(&asked, "the claim fails: its");
    lower.with("/set/left/0/2", json!("0.6")).is(&asked, "has the mass 3/5");
    lower.with("/set/right", json!([])).is(&asked, "has the mass 0");
    lower.with("/set/right/1/2", json!("-1")).is(&asked, "negative");
    let twice = json!([["z0", "a", "z1", "1"], ["z0", "a", "z0", "1"], ["z1", "a", "z1", "1"]]);
    lower.with("/set/automaton/transitions", twice).is(&asked, "not deterministic");
    lower.without("set").is(&asked, "refutes nothing");
}

#[test]
fn a_loop_that_accepts_nothing_gives_a_set_no_weight() {
    let sides = [
        "semiring plus-times; initial p; final p; p a dead; dead a dead",
        "semiring plus-times; initial q",
    ];
    let all = json!({"initial": [["z", "1"]], "final": [["z", "1"]], "transitions": [["z", "a", "z", "1"]]});
    let file = json!({"format": "simatrix-refutation", "version": 2, "claim": "not-included",
        "witness": {"word": [], "left": "1", "right": "0"},
        "set": {"automaton": all, "left": [["z", "p", "1"]], "right": []}});
    let lower = Bound(sides, file, Verdict::NotIncluded);
    lower.is(&at_delta("0.99"), "accepted");
    lower
        .with("/set/left", json!([["z", "p", "6"], ["z", "dead", "5"]]))
        .is(&at_delta("2"), "has the mass 5");
}

#[test]
fn a_proof_holds_for_its_ratio_and_no_lower_one() {
    let [_, upper] = Bound::both(EARNING, ratio);
    upper.is(&at_ratio("3/2"), "accepted");
    upper.is(&at_ratio("2"), "accepted");
    upper.is(&at_ratio("1.49"), "it has the ratio 3/2");
    upper.is(&Options::default(), "none was asked for");
    upper.with("/ratio", json!("1.49")).is(&at_ratio("2"), "link 1 of the chain fails");
    upper.without("ratio").is(&at_ratio("2"), "link 1 of the chain fails");
    upper.with("/ratio", json!("-1")).is(&at_ratio("2"), "a ratio is above 0");
    upper.with("/version", json!(2)).is(&at_ratio("2"), "has version 3");
    // A higher ratio makes a loss greater.
    let losing = [EARNING[0], "semiring max-plus; initial q; final q; q a q 2; q b q 1; q c q -1"];
    Bound(losing, upper.1, upper.2).is(&at_ratio("2"), "it has the ratio 3/2");
}

#[test]
fn a_lower_bound_holds_below_itself_only() {
    let at_rate = |rate: &str| Options::default().rate(number(rate));
    let [[of_a_ratio, _], [of_a_rate, _]] =
        [Bound::both(EARNING, ratio), Bound::both(HALTING, rate)];
    let cases = [
        (of_a_ratio, "/ratio", [at_ratio("1.499"), at_ratio("3/2")], "3/2"),
        (of_a_rate, "/rate", [at_rate("1.999"), at_rate("2")], "2"),
    ];
    for (lower, term, [below, at], end) in cases {
        lower.is(&below, "accepted");
        lower.is(&at, "gain");
        lower.with(term, json!(end)).is(&below, "gain");
        lower.with("/growth/gain", json!("3")).is(&below, "of the chain fails");
        Bound(lower.0, lower.1, Verdict::Included).is(&below, "it claims unbounded");
    }
}

/// The quotient 2 / (1 + 2⁻ⁿ) of their weights on aⁿ tends to 2, and never reaches it.
const APPROACHING: [&str; 2] = [
    "semiring plus-times; initial p 2; final p; p a p 1/2",
    "semiring plus-times; initial q; initial r; final q; final r; q a q 1/2; r a r 1/4",
];

fn at_factor(factor: &str) -> Options {
    Options::default().factor(number(factor))
}

#[test]
fn the_lower_bound_of_a_factor_is_stored_and_refutes_every_factor_below_it() {
    let reached_by_a_word = [
        "semiring plus-times; initial p; final q; p a q 3/4; p b q 1/4",
        "semiring plus-times; initial p; final q; p a q 3/8; p b q 5/8",
    ];
    for (sides, version) in [(reached_by_a_word, 1), (APPROACHING, 3)] {
        let [lower, _] = Bound::both(sides, bound);
        assert_eq!(lower.2, Verdict::NotIncluded);
        assert_eq!(lower.1["version"], version);
        lower.is(&at_factor("1.99999999999999999999"), "accepted");
        lower.is(&at_factor("2"), "refutes nothing");
        Bound(sides, lower.1, Verdict::Unbounded).is(&Options::default(), "it claims not-included");
    }
}

#[test]
fn a_stored_limit_is_accepted_and_a_forged_one_rejected() {
    let file = serde_json::from_str(include_str!("../data/evidence/limit.json")).unwrap();
    let lower = Bound(APPROACHING, file, Verdict::NotIncluded);
    let asked = at_factor("1.9");
    lower.is(&asked, "accepted");
    lower.with("/growth/value", json!("2.1")).is(&asked, "of the chain fails");
    lower.with("/growth/decay", json!("1")).is(&asked, "no law");
    lower.with("/version", json!(2)).is(&asked, "has version 3");
    lower.with("/claim", json!("unbounded")).is(&asked, "gains too little");
    lower.without("growth").is(&asked, "refutes nothing");
}

#[test]
fn only_a_loop_that_outgrows_every_ratio_passes_for_not_competitive() {
    let free_on_the_left = [
        "semiring min-plus; initial p; final p; p a p 0",
        "semiring min-plus; initial q; final q; q a q 1",
    ];
    let [left, right] = free_on_the_left.map(automaton);
    let report = ratio(&left, &right, &Options::default()).unwrap();
    let file = stored(report.refutation().unwrap());
    for claim in [Verdict::NotCompetitive, Verdict::Unbounded] {
        Bound(free_on_the_left, file.clone(), claim).is(&Options::default(), "accepted");
    }

    let [lower, upper] = Bound::both(EARNING, ratio);
    Bound(EARNING, lower.1, Verdict::NotCompetitive).is(&Options::default(), "outgrow every ratio");
    Bound(EARNING, upper.1, Verdict::NotCompetitive).is(&Options::default(), "it claims included");
}

#[test]
fn a_witness_that_is_a_tree_without_nodes_is_an_error() {
    let trees = "semiring plus-times; initial s; s -> a";
    let witness = json!({"tree": [], "left": "1", "right": "0"});
    let file = json!({"format": "simatrix-refutation", "version": 1, "claim": "not-included", "witness": witness});
    Bound([trees; 2], file, Verdict::NotIncluded)
        .is(&Options::default(), "a tree without any node");
}
