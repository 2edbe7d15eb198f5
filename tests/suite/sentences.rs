//! A report says nothing that its evidence does not: its numbers are read back, and checked.

use rand::RngExt;
use rand::seq::IndexedRandom;
use simatrix::{Input, Options, Pair, Rational, Report, Semiring, Verdict};

use crate::shell::Scratch;
use crate::support::{Laws, Model, Tree, automaton, number, settings};

/// The number between `before` and the next space or comma.
fn after(text: &str, before: &str) -> Option<Rational> {
    let rest = text.split_once(before)?.1;
    rest.split([' ', ',', '\n']).next()?.parse().ok()
}

/// The factor that a sentence names.
fn factor_in(sentence: &str, laws: Laws) -> Rational {
    let named = after(sentence, "the right is multiplied by ").or(after(sentence, ", once "));
    assert_eq!(named.is_some(), sentence.contains(", once "), "{sentence}");
    named.unwrap_or(laws.one())
}

fn holds(left: &Model, right: &Model, factor: &Rational, input: &Tree) -> bool {
    let allowed = right.weight(input).map(|weight| left.laws.times(&weight, factor));
    left.laws.at_most(left.weight(input).as_ref(), allowed.as_ref())
}

fn is_true(report: &Report, left: &Model, right: &Model) {
    let sentence = report.headline();
    let factor = factor_in(&sentence, left.laws);
    if report.verdict() == Verdict::Included {
        let all = Tree::all(left.tree);
        assert!(all.iter().all(|input| holds(left, right, &factor, input)), "{report}");
    } else if let Some(input) = report.witness().and_then(|witness| Tree::of(witness.input())) {
        assert!(sentence.contains("on the left"), "{report}");
        assert!(!holds(left, right, &factor, &input), "{report}");
    }
}

/// The factors lie a hair to either side of the least one, where rounding the wrong way would show.
#[test]
fn each_sentence_is_true_with_the_numbers_that_it_shows() {
    let (options, mut verdicts) = (Options::default(), [0, 0]);
    let options = options.timeout(std::time::Duration::from_millis(500));
    for (semiring, tree, mut random) in settings(20).filter(|s| s.0 != Semiring::Boolean) {
        let (left, right) = Model::random_pair(semiring, tree, &mut random);
        let (laws, pair) = (left.laws, Pair::new(&left.automaton(), &right.automaton()).unwrap());
        let bound = pair.bound(&options).unwrap();
        let Some(upper) = &bound.upper().and_then(|upper| upper.number()) else { continue };
        let text = bound.to_string();
        let shown = |name| {
            text.lines().skip(1).find_map(|line| {
                line.trim().strip_prefix(name)?.split_whitespace().next()?.parse::<Rational>().ok()
            })
        };
        let (above, below) = (shown("upper ").or(shown("factor ")), shown("lower "));
        assert!(laws.at_most(Some(upper), above.as_ref()), "{text}");
        assert!(laws.at_most(below.as_ref(), bound.lower().unwrap().number().as_ref()), "{text}");
        assert!(after(&text, "is exactly ").is_none_or(|exact| exact == *upper), "{text}");
        for hair in ["1e-13", "-1e-13", "1/30000000007", "-1/30000000007"] {
            let scale = number(["1", "1/3"].choose(&mut random).unwrap());
            let factor = laws.times(upper, &(&laws.one() + &(&number(hair) * &scale)));
            let report = pair.check(&options.clone().factor(factor)).unwrap();
            verdicts[usize::from(report.verdict() == Verdict::Included)] += 1;
            is_true(&report, &left, &right);
        }
    }
    assert!(verdicts.iter().all(|count| *count > 50), "{verdicts:?}");
}

#[test]
fn only_probabilities_are_more_likely() {
    let headline = |weight: &str| {
        let own = automaton(&format!("semiring plus-times; initial p; final q; p a q {weight}"));
        let halved = Options::default().factor(number("1/2"));
        Pair::new(&own, &own).unwrap().check(&halved).unwrap().headline()
    };
    let terms = "on the left, once the right is multiplied by 1/2";
    assert_eq!(headline("1/2"), format!("\"a\" is more likely {terms}"));
    assert_eq!(headline("3"), format!("\"a\" weighs more {terms}"));
}

#[test]
fn only_decimals_are_suspected_of_rounding() {
    let has_note = |left: &str, right: &str| {
        let scratch = Scratch::new();
        for (name, weight) in [("a.wa", left), ("b.wa", right)] {
            scratch.write(name, format!("semiring plus-times\ninitial p\nfinal p {weight}\n"));
        }
        scratch.run("simatrix check a.wa b.wa").is(1, "not included").out.contains("--tolerance")
    };
    assert!(has_note("1/3", "0.333333333"));
    assert!(!has_note("1/3", "333333333/1000000000"));
}

#[test]
fn a_long_run_of_one_letter_is_folded() {
    let steps: String = (0..40).map(|at| format!("s{at} a s{}\n", at + 1)).collect();
    let scratch = Scratch::new();
    scratch.write("a.wa", format!("semiring boolean\ninitial s0\nfinal s40\n{steps}"));
    scratch.write("b.wa", "semiring boolean\ninitial p\np a p\n");
    let report = scratch.run("simatrix check a.wa b.wa").is(1, "40");
    assert!(!report.out.contains("a a a"), "{}", report.out);
}

/// Two long counters with a few jumps, so that most witnesses are far longer than the shortest.
#[test]
fn between_deterministic_machines_the_witness_is_a_shortest_one() {
    const STATES: usize = 60;
    for (_, _, mut random) in settings(5) {
        let mut jump = |from: usize| match random.random_bool(0.1) {
            true => random.random_range(0..STATES),
            false => (from + 1) % STATES,
        };
        let steps: Vec<_> = (0..STATES).map(|from| [jump(from), jump(from)]).collect();
        let finals = [0, 1].map(|_| random.random_range(1..STATES));
        let [left, right] = finals.map(|last| {
            let lines = steps
                .iter()
                .enumerate()
                .map(|(from, [a, b])| format!("; {from} a {a}; {from} b {b}"));
            automaton(&format!(
                "semiring boolean; initial 0; final {last}{}",
                String::from_iter(lines)
            ))
        });
        let next = |layer: &Vec<usize>| {
            let reached = layer.iter().flat_map(|from| steps[*from]);
            Some(Vec::from_iter(std::collections::BTreeSet::from_iter(reached)))
        };
        let mut layers = std::iter::successors(Some(vec![0]), next).take(STATES);
        let differs = |state: &usize| finals[0] != finals[1] && finals.contains(state);
        let least = layers.position(|layer| layer.iter().any(differs));
        let witness = || {
            let report = Pair::new(&left, &right).unwrap().equiv(&Options::default()).unwrap();
            report.witness().map(|witness| match witness.input() {
                Input::Word(word) => word.clone(),
                other => panic!("{other:?}"),
            })
        };
        let first = witness();
        assert_eq!(first.as_ref().map(Vec::len), least);
        assert_eq!(first, witness());
    }
}

#[test]
fn whatever_a_reader_skips_is_named() {
    let scratch = Scratch::new();
    let chain = "@type: DTMC\n@reward_models\ntime\n@model\nstate 0 [2] init a\naction go\n0 : 1\n";
    for (name, content, note) in [
        ("a.drn", chain, "its rewards were skipped"),
        ("a.drn", chain, "its action names were skipped"),
        ("a.rtg", "q\nq -> leaf # 1 @ 3\n", "its ties"),
        ("a.wa", "semiring boolean\ninitial p\nfinal p\np e\u{301} p\n", "normal form C"),
        ("a.dot", "digraph { __start0 -> a; a -> a [label=\"x/y\", guard=z] }", "guard"),
    ] {
        scratch.write(name, content).run(&format!("simatrix equiv {name} {name}")).is(0, note);
    }
    scratch.write("a.ba", "p\ne\u{301},p->p\n\u{e9},p->q\n");
    scratch.run("simatrix info a.ba").is(2, "two different names");
}
