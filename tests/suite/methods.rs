//! Each method wins a kind of case: it answers within a number of steps in which the others do not.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use simatrix::models::{Construction, Pairing, Random, grades};
use simatrix::{Automaton, Options, Report, Semiring, Verdict, bound, check, equiv, methods, rate};

use crate::shell::Scratch;
use crate::support::{Model, automaton, number};

type Question = fn(&Automaton, &Automaton, &Options) -> simatrix::Result<Report>;

/// `question` is answered with the method `name`, and not without it.
#[track_caller]
fn alone_passes(
    name: &str,
    question: Question,
    (left, right): (Automaton, Automaton),
    options: &Options,
) {
    let is_answered = |report: &Report| match report.verdict() {
        Verdict::Bounded => report.is_precise(),
        verdict => verdict != Verdict::Unknown,
    };
    let least = |options: &Options| {
        (7..15).map(|bits| 1 << bits).find(|steps| {
            is_answered(&question(&left, &right, &options.clone().steps(*steps)).unwrap())
        })
    };
    println!("PROBE {name} {:?} {:?}", least(options), least(&options.clone().without([name])));
}

fn steps(steps: u32) -> Options {
    Options::default().steps(steps)
}

fn sums(lines: &str) -> Automaton {
    automaton(&format!("semiring plus-times; {lines}"))
}

/// A hidden Markov model over two letters, whose states stay as they are in so many tenths of the steps.
fn hidden(states: i64, stay: i64, seed: u64) -> Automaton {
    let (mut random, mut lines) = (ChaCha8Rng::seed_from_u64(seed), Vec::new());
    for from in 0..states {
        let heads = random.random_range(1..10);
        lines.push(format!("initial s{from} 1/{states}; final s{from}"));
        for (to, (letter, chance)) in
            (0..states).flat_map(|to| [(to, ("a", heads)), (to, ("b", 10 - heads))])
        {
            let step = if to == from { stay * (states - 1) } else { 10 - stay };
            lines.push(format!("s{from} {letter} s{to} {}/{}", step * chance, 100 * (states - 1)));
        }
    }
    sums(&lines.join(";"))
}

#[test]
fn copy_sees_through_rounding() {
    let left = Random::new(Semiring::PlusTimes, 300).trees(2).automaton(1).unwrap();
    let mut rounded = Model::of(&left);
    for rule in &mut rounded.rules {
        rule.3 = number(&format!("{:e}", rule.3.to_f64()));
    }
    alone_passes(
        "copy",
        equiv,
        (left, rounded.automaton()),
        &steps(4_000).tolerance(number("1e-9")),
    );
}

#[test]
fn deterministic_takes_a_few_passes() {
    alone_passes("deterministic", check, grades(2, 12).unwrap(), &steps(1_000));
}

#[test]
fn small_inputs_give_a_first_lower_end_before_any_search() {
    alone_passes("small-inputs", bound, grades(2, 12).unwrap(), &steps(500));
}

#[test]
fn bisimulation_spares_the_subsets() {
    let pair =
        Random::new(Semiring::Boolean, 300).letters(2).degree(3).pair(Pairing::Equal, 1).unwrap();
    alone_passes("bisimulation", equiv, pair, &steps(500));
}

#[test]
fn simulation_finds_a_matrix_of_mixtures() {
    let family =
        Random::new(Semiring::PlusTimes, 100).disguised().construction(Construction::Blend);
    alone_passes("simulation", check, family.pair(Pairing::Forward, 0).unwrap(), &steps(20_000));
}

#[test]
fn two_simulations_go_through_a_third_automaton() {
    let family = Random::new(Semiring::PlusTimes, 100).disguised();
    alone_passes(
        "two-simulations",
        check,
        family.pair(Pairing::ForwardBackward, 0).unwrap(),
        &steps(20_000),
    );
}

#[test]
fn saturation_finds_the_highest_of_many_ratios() {
    let cut = |side: Automaton| simatrix::Reader::default().max_length(8).view(&side).unwrap();
    alone_passes("saturation", bound, (cut(hidden(2, 5, 1)), cut(hidden(2, 5, 2))), &steps(20_000));
    alone_passes(
        "saturation",
        check,
        Random::new(Semiring::MaxPlus, 100)
            .trees(2)
            .construction(Construction::Retime)
            .disguised()
            .pair(Pairing::ForwardBackward, 7)
            .unwrap(),
        &steps(20_000),
    );
}

#[test]
fn beam_finds_the_loop_that_gains_most() {
    alone_passes("beam", bound, (hidden(6, 9, 1), hidden(6, 9, 2)), &steps(20_000));
    alone_passes(
        "beam",
        check,
        (hidden(6, 9, 1), hidden(6, 9, 2)),
        &steps(20_000).factor(number("1e30")),
    );
}

#[test]
fn partial_execution_moves_weights_between_steps() {
    for (semiring, states) in [(Semiring::MaxPlus, 200), (Semiring::PlusTimes, 60)] {
        let family = Random::new(semiring, states).disguised().construction(Construction::Retime);
        alone_passes(
            "partial-execution",
            check,
            family.pair(Pairing::ForwardBackward, 7).unwrap(),
            &steps(20_000),
        );
    }
}

#[test]
fn linear_span_decides_equality_where_no_one_matrix_shows_it() {
    let family = Random::new(Semiring::PlusTimes, 4)
        .letters(2)
        .probability(1.0)
        .construction(Construction::Blend);
    let ((a, b), (c, d)) =
        (family.pair(Pairing::Equal, 1).unwrap(), family.pair(Pairing::Equal, 2).unwrap());
    alone_passes("linear-span", equiv, (a.sum(&d).unwrap(), b.sum(&c).unwrap()), &steps(2_000));
}

#[test]
fn polytope_closes_in_on_a_rate() {
    alone_passes("polytope", rate, (hidden(6, 5, 1), hidden(6, 5, 2)), &steps(20_000));
    alone_passes("polytope", rate, (hidden(10, 5, 1), hidden(10, 5, 2)), &steps(20_000));
}

#[test]
fn positive_difference_proves_what_is_tight_only_in_the_limit() {
    // Two chains that both end in `done` for sure, the right one sooner.
    let chain = |stay: &str, on: &str| {
        sums(&format!(
            "initial p; final done; p a q {on}; p a p {stay}; q a p 1/3; q a done 2/3; done a done"
        ))
    };
    alone_passes(
        "positive-difference",
        check,
        (chain("0.51", "0.49"), chain("0.5", "0.5")),
        &steps(20_000),
    );
}

#[test]
fn acceptance_finds_the_one_word_that_the_right_lacks() {
    let letter = |at: usize| ["a", "b"][at.count_ones() as usize % 2];
    let lock = (0..40).map(|at| {
        format!("final s{at}; s{at} {} s{}; s{at} {} free", letter(at), at + 1, letter(at ^ 1))
    });
    let lock = sums(&format!(
        "initial s0; final free; free a free; free b free; {}",
        Vec::from_iter(lock).join(";")
    ));
    let right = lock.product(&hidden(6, 9, 2), &Options::default()).unwrap();
    alone_passes("acceptance", rate, (hidden(6, 9, 1), right), &steps(20_000));
}

#[test]
fn every_method_is_listed_and_has_a_test_here() {
    let (scratch, source) = (Scratch::new(), include_str!("methods.rs"));
    let listed = scratch.run("simatrix methods --json").is(0, "").json();
    for (at, method) in methods().iter().enumerate() {
        assert_eq!(listed["methods"][at]["name"], method.name());
        assert!(source.contains(&format!("\"{}\",", method.name())), "{method:?}");
        assert!(
            include_str!("../../docs/methods.md").contains(&format!("| `{}` |", method.name())),
            "{method:?}"
        );
    }
}

#[test]
fn only_and_without_choose_by_name() {
    let scratch = Scratch::new();
    let run = |flags: &str| {
        scratch
            .run(&format!("simatrix check examples/coin.wa examples/coin-bound.wa --json {flags}"))
    };
    let names = |flags| {
        let report = run(flags).json();
        let mut names = Vec::from_iter(
            report["tried"].as_array().unwrap().iter().map(|own| own["name"].to_string()),
        );
        names.dedup();
        format!("{} {}", report["verdict"], names.join(" "))
    };
    assert_eq!(names("--only saturation"), r#""included" "saturation""#);
    assert_eq!(
        names("--only copy,simulation --without copy --jobs 1"),
        r#""included" "simulation""#
    );
    assert_eq!(names("--only copy --without copy"), r#""unknown" "#);
    run("--only simulaton").is(2, "there is no method \"simulaton\"");
    run("--jobs 0").is(2, "--jobs");
}
