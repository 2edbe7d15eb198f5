//! Each method wins a kind of case: it answers within a number of steps in which the others do not.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use simatrix::models::{Construction, Pairing, Random, grades};
use simatrix::{
    Automaton, Method, Options, Report, Semiring, Verdict, bound, check, delta, equiv, methods,
    rate,
};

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
    let answers = |options: &Options| is_answered(&question(&left, &right, options).unwrap());
    assert!(answers(options), "{name} does not answer");
    assert!(!answers(&options.clone().without([name])), "the others answer without {name}");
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
    alone_passes("copy", equiv, (left, rounded.automaton()), &steps(500).tolerance(number("1e-9")));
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
    // The last letter is the one that came 20 letters before it. The left also counts in vain.
    let echo = |counts: usize| {
        let mut lines = vec!["semiring boolean; initial s; final e; s a s; s b s".to_owned()];
        for (count, first) in (0..counts).flat_map(|count| [(count, "a"), (count, "b")]) {
            let state = |count: usize, at: usize| format!("{first}{}_{at}", count % counts);
            lines.push(format!("s {first} {}; {} {first} e", state(count, 1), state(count, 20)));
            lines.extend((1..20).map(|at| {
                let [from, a, b] =
                    [state(count, at), state(count + 1, at + 1), state(count, at + 1)];
                format!("{from} a {a}; {from} b {b}")
            }));
        }
        automaton(&lines.join(";"))
    };
    alone_passes("bisimulation", check, (echo(2), echo(1)), &steps(250));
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
fn saturation_needs_no_matrix_between_the_sides() {
    let family =
        Random::new(Semiring::MaxPlus, 100).trees(2).construction(Construction::Retime).disguised();
    let pair = family.pair(Pairing::ForwardBackward, 7).unwrap();
    alone_passes("saturation", check, pair, &steps(3_000));
}

#[test]
fn beam_finds_the_loop_that_gains_most() {
    let family = Random::new(Semiring::PlusTimes, 4).letters(2).probability(1.0);
    alone_passes("beam", rate, family.pair(Pairing::Unrelated, 3).unwrap(), &steps(4_000));
}

#[test]
fn partial_execution_moves_weights_between_steps() {
    let family =
        Random::new(Semiring::PlusTimes, 50).disguised().construction(Construction::Retime);
    let pair = family.pair(Pairing::ForwardBackward, 7).unwrap();
    alone_passes("partial-execution", check, pair, &steps(10_000));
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
    // Saturation needs no more steps. But each is in rationals, which only the benchmark can show.
    let options = steps(4_000).without(["saturation"]);
    let report = |options: &Options| rate(&hidden(10, 3, 1), &hidden(10, 3, 2), options).unwrap();
    assert!(report(&options).is_precise());
    assert!(!report(&options.without(["saturation", "polytope"])).is_precise());
}

#[test]
fn one_job_takes_the_same_turns_on_a_busy_machine() {
    let (options, hidden) =
        (steps(4_000).without(["saturation", "polytope"]), [1, 2].map(|seed| hidden(6, 5, seed)));
    // The law of this loop is an inclusion, which a race inside the race proves.
    let linear =
        [sums("initial p; final q; p a p; p a q; q a q"), sums("initial p; final p; p a p")];
    let turns = || {
        let reports =
            [rate(&hidden[0], &hidden[1], &options), bound(&linear[0], &linear[1], &options)];
        reports.map(|own| Vec::from_iter(own.unwrap().attempts().iter().map(ToString::to_string)))
    };
    let first = turns();
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| (0..8).for_each(|_| assert_eq!(turns(), first)));
        }
    });
}

#[test]
fn positive_difference_proves_what_is_tight_only_in_the_limit() {
    // Two chains that both end in `done` for sure, the right one sooner.
    let chain = |stay: &str, on: &str| {
        sums(&format!(
            "initial p; final done; p a q {on}; p a p {stay}; q a p 1/2; q a done 1/2; done a done"
        ))
    };
    let pair = (chain("2/3", "1/3"), chain("1/2", "1/2"));
    alone_passes("positive-difference", check, pair, &steps(17_000));
}

#[test]
fn acceptance_refutes_where_the_proof_must_be_a_matrix() {
    let only =
        |letter: &str| automaton(&format!("semiring boolean; initial p; final q; p {letter} q"));
    let options = steps(500).method(Method::Simulation);
    alone_passes("acceptance", check, (only("a"), only("b")), &options);
}

#[test]
fn offered_loop_is_taken_where_no_search_would_go() {
    // Only a word of 200 letters without any pattern comes back to the start.
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let word = Vec::from_iter((0..200).map(|_| if random.random_bool(0.5) { "a" } else { "b" }));
    let step = |(at, letter)| {
        format!("s{at} {letter} s{} {};", (at + 1) % 200, if at == 199 { "1e70" } else { "1/2" })
    };
    let ring = String::from_iter(word.iter().enumerate().map(step));
    let left = sums(&format!("initial s0; initial t; final s0; final t; t a t; t b t; {ring}"));
    let options = steps(10_000).offer_loop(left.read_loop(&word.join(" ")).unwrap());
    let ones = left.ones();
    alone_passes("offered-loop", bound, (left, ones), &options);
}

#[test]
fn excess_gives_a_delta_above_zero_with_hidden_state() {
    let mixture = |first: &str, second: &str| {
        sums(&format!(
            "initial p 1/2; initial q 1/2; final p 1/2; final q 1/4; p a p {first}; q a q {second}"
        ))
    };
    alone_passes("excess", delta, (mixture("1/2", "3/4"), mixture("1/4", "1/2")), &steps(4_000));
}

#[test]
fn grid_gives_a_delta_over_many_rounds() {
    let sensor = |calm: &str, wary: &str| {
        sums(&format!(
            "initial p; final p; final q; p n p 0.9; p y q {calm}; q n p 0.75; q y q {wary}"
        ))
    };
    let options = steps(3_000).length(200).factor(number("2")).precision(number("0.01"));
    alone_passes("grid", delta, (sensor("0.1", "0.25"), sensor("0.09", "0.24")), &options);
}

#[test]
fn every_method_is_listed_and_has_a_test_here() {
    let (scratch, source) = (Scratch::new(), include_str!("methods.rs"));
    let listed = scratch.run("simatrix methods --json").is(0, "").json();
    for (at, method) in methods().iter().enumerate() {
        assert_eq!(listed["methods"][at]["name"], method.name());
        assert!(
            source.contains(&format!("\nfn {}_", method.name().replace('-', "_"))),
            "{method:?}"
        );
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
