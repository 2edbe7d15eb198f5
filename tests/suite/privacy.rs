//! (ε, δ): the bounds of a grid enclose the sum over all words, and its evidence proves no more than it should.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use simatrix::{Automaton, Options, Pair, Rational, Reader, Report, Verdict, Weight};

use crate::shell::Scratch;
use crate::support::{automaton, number};

const LETTERS: [&str; 3] = ["a", "b", "c"];

fn sums(lines: &str) -> Automaton {
    automaton(&format!("semiring plus-times; {lines}"))
}

/// A deterministic automaton of up to three states, which lacks some letters and some final weights.
fn mechanism(random: &mut ChaCha8Rng) -> Automaton {
    let states = random.random_range(1..4);
    let mut lines = vec![format!("initial s0 {}/4; final s0", random.random_range(3..6))];
    for state in 0..states {
        if state > 0 && random.random_bool(0.8) {
            lines.push(format!("final s{state} {}/8", random.random_range(1..12)));
        }
        for letter in LETTERS {
            if random.random_bool(0.92) {
                let target = random.random_range(0..states);
                lines
                    .push(format!("s{state} {letter} s{target} {}/60", random.random_range(5..36)));
            }
        }
    }
    sums(&lines.join("; "))
}

/// The same weights, with hidden state: the first state has two halves.
fn disguised(mechanism: &Automaton) -> Automaton {
    let half = number("1/2");
    let mut lines = Vec::new();
    for copy in ["x", "y"] {
        lines.extend(
            mechanism
                .initial_weights()
                .map(|(state, weight)| format!("initial {copy}{state} {}", weight * &half)),
        );
        lines.extend(
            mechanism
                .final_weights()
                .map(|(state, weight)| format!("final {copy}{state} {weight}")),
        );
        for step in mechanism.transitions() {
            lines.push(format!(
                "{copy}{} {} y{} {}",
                step.source(),
                step.symbol().unwrap(),
                step.targets().next().unwrap(),
                step.weight()
            ));
        }
    }
    sums(&lines.join("; "))
}

fn value(weight: Option<&Weight>) -> Rational {
    number(&weight.unwrap().to_string())
}

/// The two weights of each word of this `length`.
fn all_weights(left: &Automaton, right: &Automaton, length: u32) -> Vec<[Rational; 2]> {
    let word = |code: usize| {
        (0..length).map(|place| LETTERS[code / 3_usize.pow(place) % 3]).collect::<Vec<_>>()
    };
    let weigh = |side: &Automaton, word: &[&str]| {
        side.weight(word).map_or(Rational::ZERO, |weight| value(Some(&weight)))
    };
    (0..3_usize.pow(length))
        .map(word)
        .map(|word| [weigh(left, &word), weigh(right, &word)])
        .collect()
}

fn excess(weights: &[[Rational; 2]], factor: &Rational) -> Rational {
    weights.iter().map(|[left, right]| (left - &(factor * right)).max(Rational::ZERO)).sum()
}

struct Case {
    pair: Pair,
    length: u32,
    weights: Vec<[Rational; 2]>,
}

impl Case {
    fn options(&self) -> Options {
        Options::default().only(["grid"]).length(self.length)
    }
}

fn cases(count: u64) -> impl Iterator<Item = Case> {
    (0..count).map(|seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (mut left, right) = (mechanism(&mut random), mechanism(&mut random));
        if seed % 4 == 0 {
            left = disguised(&left);
        }
        let length = random.random_range(0..6);
        Case {
            weights: all_weights(&left, &right, length),
            pair: Pair::new(&left, &right).unwrap(),
            length,
        }
    })
}

/// The bytes of the certificate of a `report`, and those of the evidence against a smaller value.
fn stored(report: &Report) -> [Option<Vec<u8>>; 2] {
    let certificate = report.certificate().map(|proof| {
        let mut bytes = Vec::new();
        proof.write(&mut bytes).unwrap();
        bytes
    });
    let refutation = report.refutation().or(report.lower_refutation()).map(|found| {
        let mut bytes = Vec::new();
        found.write(&mut bytes).unwrap();
        bytes
    });
    [certificate, refutation]
}

fn accepts(pair: &Pair, file: &[u8], claim: Verdict, options: &Options) -> bool {
    pair.verify(file, Some(claim), options).unwrap().is_ok()
}

#[test]
fn the_bounds_on_a_delta_enclose_the_sum_and_their_files_pass_for_nothing_else() {
    let mut precise = 0;
    for (case, factor) in cases(200).zip(["1", "3", "1/2"].map(number).iter().cycle()) {
        let options = case.options().factor(factor.clone());
        let report = case.pair.delta(&options).unwrap();
        let (lower, upper) = (value(report.lower()), value(report.upper()));
        let sum = excess(&case.weights, factor);
        assert!(lower <= sum && sum <= upper, "{sum}\n{report}");
        let [Some(proof), Some(refutation)] = stored(&report) else { continue };
        precise += usize::from(report.is_precise());

        let proves = |options: Options| accepts(&case.pair, &proof, Verdict::Included, &options);
        let enough = options.clone().delta(upper.clone());
        assert!(proves(enough.clone()));
        assert!(!proves(enough.clone().length(case.length + 1)));
        assert!(!proves(enough.clone().factor(factor * &number("0.999"))));
        assert!(!proves(enough.clone().both()));
        assert!(!proves(options.clone().delta(&upper * &number("0.999999"))));

        let refutes =
            |options: Options| accepts(&case.pair, &refutation, Verdict::NotIncluded, &options);
        let too_little = options.delta(&lower * &number("0.999999"));
        assert!(refutes(too_little.clone()));
        assert!(!refutes(too_little.length(case.length + 1)) && !refutes(enough));
    }
    assert!(precise > 130, "{precise}");
}

#[test]
fn the_bounds_on_a_factor_enclose_the_least_one_unless_too_much_is_only_on_the_left() {
    let (mut precise, mut unbounded) = (0, 0);
    for (case, delta) in cases(200).zip(["1/10", "1/1000", "1e-12"].map(number).iter().cycle()) {
        let options = case.options().delta(delta.clone());
        let report = case.pair.bound(&options).unwrap();
        let only_left: Rational = case
            .weights
            .iter()
            .filter(|[_, right]| right.is_zero())
            .map(|[left, _]| left.clone())
            .sum();
        let [proof, refutation] = stored(&report);
        if only_left > *delta {
            assert!(
                accepts(&case.pair, &refutation.unwrap(), Verdict::Unbounded, &options),
                "{report}"
            );
            unbounded += 1;
            continue;
        }
        let (lower, upper) = (value(report.lower()), value(report.upper()));
        assert!(excess(&case.weights, &upper) <= *delta, "{report}");
        assert!(lower.is_zero() || excess(&case.weights, &lower) >= *delta, "{report}");
        assert!(accepts(&case.pair, &proof.unwrap(), Verdict::Included, &options.factor(upper)));
        precise += usize::from(report.is_precise());
    }
    assert!(unbounded > 30 && precise + unbounded > 190, "{precise} {unbounded}");
}

#[test]
fn a_verdict_in_both_directions_goes_by_the_greater_excess() {
    let mut converses = 0;
    for case in cases(100) {
        let swapped: Vec<_> =
            case.weights.iter().map(|[left, right]| [right.clone(), left.clone()]).collect();
        let [there, back] =
            [&case.weights, &swapped].map(|weights| excess(weights, &Rational::ONE));
        let greater = there.clone().max(back);
        if greater.is_zero() {
            continue;
        }
        for (share, verdict) in [("1.01", Verdict::Included), ("0.99", Verdict::NotIncluded)] {
            let delta = &greater * &number(share);
            let options = case.options().delta(delta.clone());
            let report = case.pair.check(&options.clone().both()).unwrap();
            assert_eq!(report.verdict(), verdict, "{report}");
            let is_converse = verdict == Verdict::NotIncluded && there <= delta;
            assert_eq!(report.is_converse(), is_converse);
            converses += usize::from(is_converse);

            let [proof, refutation] = stored(&report);
            let file = proof.or(refutation).unwrap();
            assert!(accepts(&case.pair, &file, verdict, &options.clone().both()));
            assert_eq!(accepts(&case.pair, &file, verdict, &options), !is_converse);
        }
    }
    assert!(converses > 20, "{converses}");
}

#[test]
fn the_automaton_of_a_set_accepts_words_that_weigh_what_the_set_says() {
    let mut sets = 0;
    for case in cases(40) {
        let report = case.pair.delta(&case.options()).unwrap();
        let Some((set, members)) = report.set() else { continue };
        let (left, _) = case.pair.sides();
        let in_the_set = all_weights(left, set.automaton(), case.length)
            .into_iter()
            .filter(|[_, accepted]| accepted.is_one());
        let mut weights: Vec<Rational> = in_the_set.map(|[left, _]| left).collect();
        weights.sort();
        let total: Rational = weights.iter().cloned().sum();
        assert!(*set.left() <= total && total <= set.left() * &number("1.000001"), "{report}");
        assert!(weights.contains(&value(Some(members[0].left()))));
        sets += 1;
    }
    assert!(sets > 20, "{sets}");
}

#[test]
fn without_a_length_a_grid_agrees_with_the_other_methods() {
    let halting = |a: &str, b: &str, stop: &str| {
        sums(&format!("initial p; final p {stop}; p a p {a}; p b p {b}"))
    };
    let pair = Pair::new(&halting("0.5", "0.3", "0.2"), &halting("0.35", "0.4", "0.25")).unwrap();
    let coarse = Options::default().precision(number("0.01"));
    for (question, options) in [
        (Pair::delta as fn(&_, &_) -> _, coarse.clone()),
        (Pair::bound, coarse.delta(number("0.05"))),
    ] {
        let [by_grid, by_others] = [options.clone().only(["grid"]), options.without(["grid"])]
            .map(|options| question(&pair, &options).unwrap());
        assert!(by_grid.is_precise() && by_others.is_precise(), "{by_grid}\n{by_others}");
        assert!(
            value(by_grid.lower()) <= value(by_others.upper())
                && value(by_others.lower()) <= value(by_grid.upper())
        );
    }
}

#[test]
fn a_pair_that_was_unrolled_as_it_was_read_gets_the_same_evidence_unless_it_was_changed_since() {
    let coin = |a: &str, b: &str| sums(&format!("initial p; final p; p a p {a}; p b p {b}"));
    let [left, right] = [coin("0.6", "0.4"), coin("0.4", "0.6")];
    let unrolled = |side| Reader::default().length(40).view(side).unwrap();
    let by_reader = Pair::new(&unrolled(&left), &unrolled(&right)).unwrap();
    let report = by_reader.delta(&Options::default()).unwrap();
    assert_eq!(report.certificate().unwrap().length(), Some(40));

    let [Some(proof), _] = stored(&report) else { panic!("{report}") };
    let options = Options::default().delta(value(report.upper()));
    let whole = Pair::new(&left, &right).unwrap();
    assert!(accepts(&by_reader, &proof, Verdict::Included, &options));
    assert!(accepts(&whole, &proof, Verdict::Included, &options.clone().length(40)));
    assert!(!accepts(&whole, &proof, Verdict::Included, &options));

    let blocked = Reader::default().block(["b"]).view(&unrolled(&right)).unwrap();
    let changed =
        Pair::new(&unrolled(&left), &blocked).unwrap().delta(&Options::default()).unwrap();
    assert!(value(changed.lower()) > number("0.999"), "{changed}");
}

const SENSORS: &str = "examples/sensor-home.wa examples/sensor-away.wa";

#[test]
fn a_certificate_is_no_longer_for_a_length_that_could_not_be_unrolled() {
    let scratch = Scratch::new();
    let letters = |weight: &dyn Fn(u32) -> u32| {
        (0..3000)
            .map(|letter| format!("p l{letter} p {}/3000000\n", weight(letter)))
            .collect::<String>()
    };
    let file = |steps| format!("semiring plus-times\ninitial p\nfinal p\n{steps}");
    scratch.write("a.wa", file(letters(&|letter| 999 + 2 * (letter % 2))));
    scratch.write("b.wa", file(letters(&|letter| 1001 - 2 * (letter % 2))));
    let question = "a.wa b.wa --length 10000 --epsilon 1 --delta 1e-6";
    scratch.run(&format!("simatrix check {question} --certificate proof.json")).is(0, "included");
    scratch.run(&format!("simatrix verify {question} proof.json")).is(0, "of length 10000");
    assert!(scratch.read("proof.json").len() < 150_000);
    scratch.run(&format!("simatrix check {question} --without grid")).is(2, "which is the limit");
}

#[test]
fn an_epsilon_is_rounded_down_in_a_proof_and_up_in_a_refutation() {
    let scratch = Scratch::new();
    let run = |command: &str| {
        scratch.run(&format!("simatrix {command} {SENSORS} --length 300 --epsilon 1"))
    };
    run("delta --certificate upper.json --refutation lower.json").is(0, "one direction");
    assert!(scratch.read("upper.json").contains(&number("2.71828182845").to_string()));
    assert!(scratch.read("lower.json").contains(&number("2.71828182846").to_string()));

    // The weights of the empty word have a ratio between the two roundings of e.
    scratch.write("between.wa", "semiring plus-times\ninitial p\nfinal p 2.718281828455\n");
    scratch.write("one.wa", "semiring plus-times\ninitial p\nfinal p\n");
    for (epsilon, code) in [("0.99999", 1), ("1", 3), ("1.00001", 0)] {
        scratch.run(&format!("simatrix check between.wa one.wa --epsilon {epsilon}")).is(code, "");
    }
}

#[test]
fn hidden_state_is_answered_by_the_other_methods() {
    let scratch = Scratch::new();
    let survey = "examples/survey-yes.wa examples/survey-no.wa --length 60";
    let run = |command: &str, flags: &str| {
        scratch.run(&format!("simatrix {command} {survey} --without grid {flags}"))
    };
    let report =
        run("bound", "--delta 0.1 --both --json --certificate proof.json").is(0, "").json();
    // In the long run the stored bit shows, so δ = 3/4 − C/4.
    let [lower, upper] = ["lower", "upper"].map(|key| number(report[key].as_str().unwrap()));
    assert!(
        number("2.5") < lower && upper < number("2.6") && upper <= &lower * &number("1.001"),
        "{report}"
    );
    scratch
        .run(&format!("simatrix verify {survey} proof.json --both --delta 0.1 --factor 2.6"))
        .is(0, "accepted");
    run("check", "--delta 0.1 --factor 2.6").is(0, "included");
    run("check", "--delta 0.1 --factor 2.5").is(1, "a set of words");
}

#[test]
fn one_direction_may_be_unbounded_while_the_other_is_not() {
    let scratch = Scratch::new();
    scratch.write("few.wa", "semiring plus-times\ninitial p\nfinal p 0.1\np a p 0.9\n");
    scratch
        .write("more.wa", "semiring plus-times\ninitial p\nfinal p 0.1\np a p 0.89\np b p 0.01\n");
    let bound =
        |flags: &str| scratch.run(&format!("simatrix bound few.wa more.wa --delta 0.01 {flags}"));
    assert_eq!(bound("--json").is(0, "").json()["direction"], "left-against-right");
    let both = bound("--both --json --refutation set.json").is(1, "unbounded").json();
    assert_eq!(both["direction"], "right-against-left");
    let verify = |flags: &str| {
        scratch.run(&format!("simatrix verify few.wa more.wa set.json --claim unbounded {flags}"))
    };
    verify("--both --delta 0.09").is(0, "only the left accepts");
    verify("--both --delta 0.1").is(1, "refutes nothing");
    verify("--delta 0.01").is(1, "the right against the left");
}

#[test]
fn flags_that_do_not_fit_are_named() {
    let scratch = Scratch::new();
    let run = |command: &str| scratch.run(&format!("simatrix {command}"));
    run(&format!("check {SENSORS} --delta 0.1")).is(2, "--length N");
    run(&format!("check {SENSORS} --length 5 --delta -1")).is(2, "not negative");
    run(&format!("check {SENSORS} --length 5 --delta 0.1 --rate 2")).is(2, "a rate beside a δ");
    run(&format!("check {SENSORS} --epsilon 1 --factor 2")).is(2, "--factor");
    run(&format!("check {SENSORS} --epsilon 1e9")).is(2, "an ε lies between");
    run("check examples/implementation.wa examples/budget.wa --epsilon 1").is(2, "for plus-times");
    run("bound examples/coin.wa --both").is(2, "only one direction");
}

#[test]
fn stored_files_of_version_4_are_still_accepted() {
    let scratch = Scratch::new();
    scratch.write("upper.json", include_str!("../data/evidence/grid.json"));
    scratch.write("lower.json", include_str!("../data/evidence/grid-set.json"));
    let verify = |file: &str, flags: &str| {
        let question = "--length 50 --delta 1e-3 --both";
        scratch.run(&format!("simatrix verify {SENSORS} {file} {question} {flags}"))
    };
    verify("upper.json", "--factor 1.726").is(0, "accepted");
    verify("lower.json", "--factor 1.724 --claim not-included").is(0, "accepted");
}

fn coins(left: [&str; 2], right: [&str; 2]) -> Pair {
    let coin = |[a, b]: [&str; 2]| sums(&format!("initial p; final p; p a p {a}; p b p {b}"));
    Pair::new(&coin(left), &coin(right)).unwrap()
}

#[test]
fn a_delta_near_one_is_bounded_precisely() {
    let options = Options::default().only(["grid"]).length(1_000);
    let report = coins(["3/4", "1/4"], ["1/4", "3/4"]).delta(&options).unwrap();
    assert!(report.is_precise() && value(report.lower()) > number("0.999"), "{report}");
}

#[test]
fn a_rare_output_with_a_large_loss_needs_no_fine_grid() {
    let pair = coins(["1e-9", "0.999999999"], ["1e-12", "0.999999999999"]);
    let options = Options::default().only(["grid"]).length(10_000).delta(number("1e-6"));
    let report = pair.bound(&options).unwrap();
    // The rare output shows with a chance of about 1e-5 on the left and 1e-8 on the right.
    assert!(number("899") < value(report.lower()) && value(report.upper()) < number("901"));
}

#[test]
fn an_undecided_delta_is_shown_between_its_bounds() {
    let options = Options::default().length(1).delta(number("1/2"));
    let report = coins(["3/4", "1/4"], ["1/4", "3/4"]).check(&options).unwrap();
    assert_eq!(report.verdict(), Verdict::Unknown);
    assert!(report.to_string().contains("it lies between 0.49999"), "{report}");
}
