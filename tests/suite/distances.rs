//! `bound` and `rate`, against brute force and on pairs whose answer is known.

use std::time::Duration;

use serde_json::{Value, json};
use simatrix::{Input, Options, Rational, Report, Semiring, Verdict, bound, check, rate};

use crate::shell::Scratch;
use crate::support::{
    Laws, Model, Tree, automaton, document, number, reweighted_pair, settings, stored,
    verify_refutation,
};

fn rough() -> Options {
    Options::default().steps(20_000).precision(number("1/100"))
}

fn ratio(left: &Model, right: &Model, input: &Tree) -> Option<Rational> {
    Some(left.laws.over(&left.weight(input)?, &right.weight(input)?))
}

fn level(laws: Laws, weight: &Rational) -> f64 {
    match laws.0 {
        Semiring::MaxPlus => weight.to_f64(),
        Semiring::MinPlus => -weight.to_f64(),
        _ => weight.log2(),
    }
}

/// The input of a stored loop with so many rounds.
fn pumped(growth: &Value, rounds: usize) -> Tree {
    let build = |node: &Value, nodes: &[Tree], hole: Option<&Tree>| {
        let child =
            |child: &Value| child.as_u64().map(|at| &nodes[at as usize]).or(hole).unwrap().clone();
        Tree(
            node[0].as_str().unwrap().to_owned(),
            node.as_array().unwrap()[1..].iter().map(child).collect(),
        )
    };
    let (list, mut nodes) = (|key: &str| growth[key].as_array().unwrap(), Vec::new());
    list("nodes").iter().for_each(|node| nodes.push(build(node, &nodes, None)));
    let steps = list("prefix").iter().chain(std::iter::repeat_n(list("loop"), rounds).flatten());
    let suffix = nodes[growth["suffix"].as_u64().unwrap() as usize].clone();
    steps
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
        .fold(suffix, |below, step| build(step, &nodes, Some(&below)))
}

/// Checks an unbounded pair's refutation with the library, and its first rounds with the plain reading.
fn assert_unbounded(report: &Report, left: &Model, right: &Model) {
    let (file, laws) = (stored(report.refutation().unwrap()), left.laws);
    let (bytes, terms) = (file.to_string().into_bytes(), Options::default());
    verify_refutation(&left.automaton(), &right.automaton(), &bytes, Verdict::Unbounded, &terms)
        .unwrap()
        .unwrap();
    let Some(growth) = file.get("growth") else {
        let input = Tree::of(report.witness().unwrap().input());
        return assert!(input.is_none_or(|input| left.weight(&input).is_some() && right.weight(&input).is_none()));
    };
    let (scale, gain) =
        (number(growth["scale"].as_str().unwrap()), growth["gain"].as_str().map(number));
    assert!(gain.as_ref().is_none_or(|gain| !laws.at_most(Some(gain), Some(&laws.one()))));
    for rounds in 0..6 {
        let least = match &gain {
            Some(gain) => (0..rounds).fold(scale.clone(), |least, _| laws.times(&least, gain)),
            None => &scale * &Rational::from(rounds as i64),
        };
        let input = pumped(growth, rounds);
        assert!(left.weight(&input).is_some(), "{left:?} {file}");
        assert!(
            ratio(left, right, &input).is_none_or(|ratio| laws.at_most(Some(&least), Some(&ratio))),
            "{left:?} {right:?} {file}"
        );
    }
}

fn assert_proved(report: &Report, left: &Model, right: &Model) -> Value {
    let certificate = document(report.certificate().unwrap());
    if left.excess_over(&Model { initial: Vec::new(), ..right.clone() }).is_some() {
        assert!(left.is_proved(right, &certificate), "{left:?} {right:?} {certificate}");
        assert_eq!(left.excess_over(&right.loosened(&certificate)), None, "{left:?} {right:?}");
    }
    certificate
}

#[test]
fn the_factor_covers_every_small_input_and_is_reached() {
    let (mut exact, mut looping, mut open) = (0, 0, 0);
    for (semiring, tree, mut random) in settings(16) {
        let (left, right) = reweighted_pair(semiring, tree, &mut random);
        let report = bound(&left.automaton(), &right.automaton(), &rough()).unwrap();
        if report.verdict() == Verdict::Unbounded {
            assert_unbounded(&report, &left, &right);
            looping += usize::from(stored(report.refutation().unwrap()).get("growth").is_some());
        } else if let Some(upper) = report.upper() {
            let certificate = assert_proved(&report, &left, &right);
            assert_eq!(
                (&certificate["factor"], &certificate["version"]),
                (&json!(upper.to_string()), &json!(1))
            );
            if let Some(input) = report.witness().and_then(|witness| Tree::of(witness.input())) {
                assert_eq!(ratio(&left, &right, &input), report.lower().unwrap().number());
            }
            exact += usize::from(report.lower() == Some(upper));
        } else {
            open += 1;
        }
    }
    assert!(
        exact > 40 && looping > 15 && open < 8,
        "{exact} exact, {looping} with a loop, {open} open"
    );
}

#[test]
fn on_finitely_many_inputs_the_factor_is_the_highest_ratio() {
    let mut compared = 0;
    for (semiring, tree, mut random) in settings(24) {
        let (mut left, right) = reweighted_pair(semiring, tree, &mut random);
        // With three states, these rules make inputs of height 3 at most.
        left.rules.retain(|rule| rule.2.iter().all(|child| *child > rule.0));
        let accepted: Vec<_> =
            Tree::all(tree).into_iter().filter(|input| left.weight(input).is_some()).collect();
        let ratios: Option<Vec<_>> =
            accepted.iter().map(|input| ratio(&left, &right, input)).collect();
        let report = bound(&left.automaton(), &right.automaton(), &Options::default()).unwrap();
        assert_eq!(
            report.verdict(),
            if ratios.is_some() { Verdict::Bounded } else { Verdict::Unbounded }
        );
        let higher =
            |a: Rational, b: Rational| if left.laws.at_most(Some(&a), Some(&b)) { b } else { a };
        if let Some(highest) = ratios.into_iter().flatten().reduce(higher) {
            assert_eq!(
                [report.lower(), report.upper()].map(|end| end.unwrap().number().unwrap()),
                [highest.clone(), highest]
            );
            compared += 1;
        }
    }
    assert!(compared > 60, "only {compared} pairs were bounded");
}

/// The best gain for each node that any short loop shows between its 30th and its 60th round.
fn best_short_loop(left: &Model, right: &Model) -> Option<f64> {
    let small: Vec<_> = Tree::all(left.tree)
        .into_iter()
        .filter(|input| input.1.iter().all(|child| child.1.is_empty()))
        .collect();
    let loops = match left.tree {
        true => json!([
            [["g", null]],
            [["f", null, 0]],
            [["f", 0, null]],
            [["f", null, 1]],
            [["f", 1, null]]
        ]),
        false => json!([[["a", null]], [["b", null]], [["a", null], ["b", null]]]),
    };
    let leaves = [Tree("a".to_owned(), vec![]), Tree("b".to_owned(), vec![])];
    let gain = |steps: &Vec<Value>, suffix: &Tree| {
        let at = |rounds| {
            let step = |below: Tree, step: &Value| {
                let child = |child: &Value| {
                    child.as_u64().map_or(below.clone(), |leaf| leaves[leaf as usize].clone())
                };
                Tree(
                    step[0].as_str().unwrap().to_owned(),
                    step.as_array().unwrap()[1..].iter().map(child).collect(),
                )
            };
            let input = std::iter::repeat_n(steps, rounds).flatten().fold(suffix.clone(), step);
            Some(level(left.laws, &ratio(left, right, &input)?))
        };
        let size: usize = steps.iter().map(|step| step.as_array().unwrap().len() - 1).sum();
        Some((at(60)? - at(30)?) / (30 * size) as f64)
    };
    let gains = loops.as_array().unwrap().iter().flat_map(|steps| {
        small.iter().filter_map(|suffix| gain(steps.as_array().unwrap(), suffix))
    });
    gains.reduce(f64::max)
}

#[test]
fn the_rate_covers_every_short_loop_and_no_lower_one_is_enough() {
    let (mut measured, mut open) = (0, 0);
    for (semiring, tree, mut random) in
        settings(14).filter(|setting| setting.0 != Semiring::Boolean)
    {
        let (left, right) = reweighted_pair(semiring, tree, &mut random);
        let (report, laws) =
            (rate(&left.automaton(), &right.automaton(), &rough()).unwrap(), left.laws);
        if report.verdict() == Verdict::Unbounded {
            assert!(stored(report.refutation().unwrap()).get("growth").is_none());
            assert_unbounded(&report, &left, &right);
            continue;
        }
        let Some(upper) = report.upper().and_then(|upper| upper.number()) else {
            open += 1;
            continue;
        };
        let certificate = assert_proved(&report, &left, &right);
        assert_eq!(certificate["rate"].as_str().map_or(laws.one(), number), upper);
        assert_eq!(certificate["version"], if upper == laws.one() { 1 } else { 2 });
        if report.witness().is_none() {
            continue;
        }
        // A power of n adds up to 2/30 to a gain that is measured so early.
        assert!(
            best_short_loop(&left, &right).is_none_or(|gain| gain < level(laws, &upper) + 0.07),
            "{left:?} {right:?}"
        );
        let step = number(match semiring {
            Semiring::MaxPlus => "-1/10",
            Semiring::MinPlus => "1/10",
            _ => "9/10",
        });
        let below = laws.times(&report.lower().unwrap().number().unwrap(), &step);
        let slower = right.loosened(&json!({"rate": below.to_string()}));
        assert_unbounded(
            &bound(&left.automaton(), &slower.automaton(), &Options::default()).unwrap(),
            &left,
            &slower,
        );
        measured += 1;
    }
    assert!(measured > 30 && open < 5, "{measured} measured, {open} open");
}

fn ends(report: &Report) -> [String; 2] {
    [report.lower(), report.upper()]
        .map(|end| end.map_or_else(|| format!("{report:?}"), ToString::to_string))
}

#[test]
fn a_rate_against_a_deterministic_side_is_the_best_cycle_mean() {
    for (semiring, [first, second, other], expected) in [
        ("max-plus", ["3", "0", "1"], "3/2"),
        ("min-plus", ["-3", "0", "-1"], "-3/2"),
        ("plus-times", ["8", "1/2", "3/2"], "2"),
    ] {
        let left = automaton(&format!(
            "semiring {semiring}; initial p; final p; p a q {first}; q b p {second}; p c p {other}"
        ));
        let right =
            automaton(&format!("semiring {semiring}; initial r; final r; r a r; r b r; r c r"));
        let report = rate(
            &left,
            &right,
            &Options::default().precision(Rational::ZERO).timeout(Duration::from_secs(20)),
        )
        .unwrap();
        assert!(
            matches!(report.witness().unwrap().input(), Input::Pumped { cycle, .. } if cycle.contains(&"b".to_owned()))
        );
        assert_eq!(report.lower().unwrap().to_string(), expected);
        assert_eq!(report.lower(), report.upper(), "{semiring}");
    }
}

#[test]
fn an_irrational_rate_is_enclosed_within_the_precision() {
    // The words weigh Fibonacci's numbers, so the rate is the root of x² = x + 1.
    let left = automaton("semiring plus-times; initial p; final p; p a p; p a q; q a p");
    let right = automaton("semiring plus-times; initial r; final r; r a r");
    let report = rate(&left, &right, &Options::default().precision(number("1e-9"))).unwrap();
    let [lower, upper] = ends(&report).map(|end| number(&end));
    let excess = |x: &Rational| &(&(x * x) - x) - &Rational::ONE;
    assert!(
        excess(&lower).is_negative()
            && excess(&upper).is_positive()
            && &upper / &lower <= number("1.000000001")
    );
}

#[test]
fn each_kind_of_growth_is_proved() {
    let steady = "semiring plus-times; initial r; final r; r a r 1/2";
    for (left, right, law) in [
        // The left gains only on every third length.
        (
            "semiring plus-times; initial p; final p; p a q; q a s 1/4; s a p 0.51",
            steady,
            "geometric",
        ),
        // No single run gains, but their sum does.
        (
            "semiring plus-times; initial p; final p; p a p 0.3; p a q 0.3; q a p 0.4",
            steady,
            "geometric",
        ),
        (
            "semiring plus-times; initial p; final p; p a p 0.500000000000000000001",
            steady,
            "geometric",
        ),
        (
            "semiring plus-times; initial p; final q; p a p 1/2; p a q 1/8; q a q 1/2",
            steady,
            "linear",
        ),
        (
            "semiring min-plus; initial p; final p 900; p a q 1; q a p 2",
            "semiring min-plus; initial r; final r; r a r 1.6",
            "geometric",
        ),
        (
            "semiring max-plus; initial s; s -> f(l, s) 2; s -> a; l -> g(m) -1; m -> a",
            "semiring max-plus; initial s 50; s -> f(s, s); s -> g(s); s -> a",
            "geometric",
        ),
        (
            "semiring plus-times; initial p; p -> f(l, p); p -> f(l, q); q -> f(l, q); q -> a; l -> a",
            "semiring plus-times; initial s; s -> f(s, s); s -> a",
            "linear",
        ),
    ] {
        let (left, right) = (automaton(left), automaton(right));
        let report = bound(&left, &right, &Options::default()).unwrap();
        assert_eq!(stored(report.refutation().unwrap())["growth"]["law"], law);
        assert_unbounded(&report, &Model::of(&left), &Model::of(&right));
    }
}

#[test]
fn what_is_tight_only_in_the_limit_is_proved() {
    let half = automaton("semiring plus-times; initial p; final p; p a p 1/2");
    let levelling = automaton(
        "semiring plus-times; initial p; initial q; final p 1/2; final q; p a p 1/2; q a q 1/4",
    );
    assert_eq!(ends(&bound(&half, &levelling, &Options::default()).unwrap()), ["2", "2"]);

    // Two chains that both end in `done` for sure, the right one sooner.
    let chain = |stay: &str, on: &str| {
        automaton(&format!(
            "semiring plus-times; initial p; final done; p a q {on}; p a p {stay}; q a p 1/3; q a done 2/3; done a done"
        ))
    };
    let report = check(&chain("0.51", "0.49"), &chain("0.5", "0.5"), &Options::default()).unwrap();
    assert_eq!(report.verdict(), Verdict::Included);
}

#[test]
fn an_irrational_factor_is_enclosed_within_the_precision() {
    // Every other ratio of neighbours in Pell's sequence: these rise towards 1 + √2.
    let pell = |start| {
        automaton(&format!(
            "semiring plus-times; initial {start}; final p 2; final q; p a p 5; p a q 2; q a p 2; q a q"
        ))
    };
    let report = bound(&pell("p"), &pell("q"), &Options::default()).unwrap();
    let [lower, upper] = ends(&report).map(|end| number(&end));
    let excess = |x: &Rational| &(&(x * x) - &(x + x)) - &Rational::ONE;
    assert!(
        excess(&lower).is_negative()
            && excess(&upper).is_positive()
            && &upper / &lower <= number("1.000001")
    );
}

#[test]
fn the_commands_store_and_check_their_evidence() {
    let scratch = Scratch::new();
    let pair = "examples/link-learned.wa examples/link-true.wa";
    scratch
        .run(&format!("simatrix bound {pair} --refutation no.json --certificate yes.json"))
        .is(1, "the refutation is in no.json");
    assert!(!scratch.path("yes.json").exists());
    scratch
        .run(&format!("simatrix verify {pair} no.json --claim unbounded"))
        .is(0, "accepted: no factor is enough");
    for flags in
        ["", "--claim included", "--factor 2", "--claim not-included", "--claim unbounded --rate 2"]
    {
        scratch.run(&format!("simatrix verify {pair} no.json {flags}")).is(1, "rejected");
    }
    let report = scratch
        .run(&format!("simatrix rate {pair} --precision 1e-3 --certificate yes.json --json"))
        .is(0, "")
        .json();
    let (upper, factor) = (report["upper"].as_str().unwrap(), report["factor"].as_str().unwrap());
    assert_eq!(report["rate"], upper);
    scratch
        .run(&format!("simatrix verify {pair} yes.json --rate {upper} --factor {factor}"))
        .is(0, "each transition on the right");
    scratch
        .run(&format!("simatrix verify {pair} yes.json --factor {factor}"))
        .is(1, "it has the rate");
    scratch
        .run(&format!("simatrix verify {pair} yes.json --claim unbounded"))
        .is(1, "it claims included");
    scratch.run(&format!("simatrix check {pair} --rate 2 --factor 2")).is(0, "included");
    scratch
        .run(&format!("simatrix check {pair} --rate 1.001 --factor 2 --refutation no.json"))
        .is(1, "not included");
    scratch
        .run(&format!(
            "simatrix verify {pair} no.json --claim not-included --rate 1.001 --factor 2"
        ))
        .is(0, "accepted");
    scratch.run(&format!("simatrix equiv {pair} --refutation no.json")).is(1, "not equivalent");
    scratch
        .run(&format!("simatrix verify {pair} no.json --claim not-equivalent --json"))
        .is(0, "\"claim\":\"not-equivalent\"");
}

#[test]
fn a_chosen_solver_finds_the_least_factor() {
    let scratch = Scratch::new();
    for solver in ["glpk", "highs:mps", "cbc", "qsopt"] {
        let line = format!(
            "simatrix bound examples/survey-yes.wa examples/survey-no.wa --solver {solver}"
        );
        scratch
            .run(&line)
            .is(0, "exactly 3")
            .is(0, &format!("solver {}", solver.split(':').next().unwrap()));
    }
}

#[test]
fn questions_that_have_no_answer_say_why() {
    let scratch = Scratch::new();
    scratch
        .write("once.wa", "semiring max-plus\ninitial p\nfinal q\np a q 3")
        .write("all.wa", "semiring boolean\ninitial p\nfinal p\np a p");
    scratch.run("simatrix rate once.wa once.wa").is(0, "every rate will do; `simatrix bound`");
    scratch.run("simatrix rate all.wa all.wa").is(2, "no rate");
    scratch
        .run("simatrix bound once.wa once.wa --precision -1")
        .is(2, "the precision cannot be negative");
    scratch
        .run("simatrix check examples/coin.wa examples/coin.wa --rate -1")
        .is(2, "the rate is wrong");
    scratch.run("simatrix check once.wa once.wa --refutation once.wa").is(2, "is the input");
    scratch.run("simatrix check once.wa once.wa --certificate c.json && simatrix verify once.wa once.wa c.json --claim equivalent --rate 1")
        .is(2, "a rate applies to inclusion");
}
