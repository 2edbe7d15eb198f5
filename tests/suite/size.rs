//! Pairs that are too large for a guess or for the simplex method, with every state rescaled.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use simatrix::models::{Construction, Pairing, Random};
use simatrix::solver::Registry;
use simatrix::{
    Automaton, Direction, Options, Report, Semiring, Verdict, bound, check, equiv, rate, simulate,
};

use crate::support::{Model, document, number};

const CONSTRUCTIONS: [Construction; 3] =
    [Construction::Split, Construction::Blend, Construction::Retime];
const ONE_MATRIX: [(Pairing, Direction); 2] =
    [(Pairing::Forward, Direction::Forward), (Pairing::Backward, Direction::Backward)];

fn families(semiring: Semiring) -> [Random; 2] {
    [Random::new(semiring, 300).disguised(), Random::new(semiring, 150).trees(2).disguised()]
}

fn lines(report: &Report) -> String {
    report.attempts().iter().map(|attempt| format!("{attempt}\n")).collect()
}

/// `automaton` with one rule multiplied by `by`.
fn changed(automaton: &Automaton, rule: usize, by: &str) -> Automaton {
    let mut model = Model::of(automaton);
    let at = rule % model.rules.len();
    model.rules[at].3 = model.laws.times(&model.rules[at].3, &number(by));
    model.automaton()
}

#[test]
fn the_interior_point_method_finds_one_matrix_whatever_the_scaling() {
    for (family, by) in
        families(Semiring::PlusTimes).iter().flat_map(|f| CONSTRUCTIONS.map(|by| (f, by)))
    {
        for (seed, (pairing, direction)) in (0..).zip(ONE_MATRIX.repeat(2)) {
            let (left, right) = family.clone().construction(by).pair(pairing, seed).unwrap();
            let report = simulate(&left, &right, direction, &Options::default()).unwrap();
            let (found, how) = (report.verdict() == Verdict::Found, lines(&report));
            assert!(
                found && !how.contains("made exact") && !how.contains("z3"),
                "{by:?} {seed} {how}"
            );
        }
    }
}

#[test]
fn letters_that_act_alike_share_a_row_and_one_that_does_not_keeps_its_own() {
    let loops = |last: &str| -> Automaton {
        let alike: String = (0..1500).map(|letter| format!("s a{letter} s 1/2000\n")).collect();
        format!("semiring plus-times\ninitial s\nfinal s\n{alike}s z s {last}\n").parse().unwrap()
    };
    for (last, verdict) in [("1/2001", Verdict::Found), ("1/1999", Verdict::None)] {
        let (left, right) = (loops(last), loops("1/2000"));
        let report = simulate(&left, &right, Direction::Forward, &Options::default()).unwrap();
        assert_eq!((report.verdict(), report.is_proved()), (verdict, true));
        assert!(!lines(&report).contains("exact as it came"), "{}", lines(&report));
    }
}

#[test]
fn many_final_states_do_not_make_every_pair_worth_storing() {
    let options = Options::default().memory(30 << 20);
    for semiring in [Semiring::PlusTimes, Semiring::MaxPlus] {
        let family = Random::new(semiring, 3000).disguised().construction(Construction::Blend);
        let (left, right) = family.pair(Pairing::Backward, 0).unwrap();
        let report = simulate(&left, &right, Direction::Backward, &options).unwrap();
        assert_eq!(report.verdict(), Verdict::Found, "{}", lines(&report));
    }
}

#[test]
fn scales_beyond_the_range_of_floats_change_nothing() {
    let (left, right) = Random::new(Semiring::PlusTimes, 200).pair(Pairing::Forward, 0).unwrap();
    let scale = |state: &String| {
        number(&format!("1e{}", state[1..].parse::<i64>().unwrap() * 37 % 900 - 450))
    };
    let mut model = Model::of(&left);
    model.initial.iter_mut().for_each(|(state, weight)| *weight = &*weight / &scale(state));
    for (state, _, children, weight) in &mut model.rules {
        *weight =
            children.iter().fold(&*weight * &scale(state), |weight, child| &weight / &scale(child));
    }
    let report =
        simulate(&model.automaton(), &right, Direction::Forward, &Options::default()).unwrap();
    assert!(lines(&report).contains("exact as it came"), "{}", lines(&report));
}

#[test]
fn chains_of_two_matrices_are_found_whatever_the_scaling() {
    for family in families(Semiring::PlusTimes).into_iter().chain(families(Semiring::MaxPlus)) {
        for (seed, pairing) in
            (0..).zip([Pairing::ForwardBackward, Pairing::BackwardForward].repeat(2))
        {
            let (left, right) = family.pair(pairing, seed).unwrap();
            let report = check(&left, &right, &Options::default()).unwrap();
            assert_eq!(report.verdict(), Verdict::Included, "{family:?} {seed} {}", lines(&report));
        }
    }
}

#[test]
fn equal_pairs_are_proved_and_one_changed_weight_is_found() {
    for (family, by) in
        families(Semiring::PlusTimes).iter().flat_map(|f| CONSTRUCTIONS.map(|by| (f, by)))
    {
        let (left, right) = family.clone().construction(by).pair(Pairing::Equal, 1).unwrap();
        let verdict = |right| equiv(&left, right, &Options::default()).unwrap().verdict();
        assert_eq!(verdict(&right), Verdict::Equivalent);
        assert_eq!(
            verdict(&changed(&right.trim().unwrap(), 77, "1.000000001")),
            Verdict::NotEquivalent
        );
    }
}

#[test]
fn a_large_program_that_misses_by_one_weight_is_proved_to_have_no_solution() {
    let (left, right) = families(Semiring::PlusTimes)[0].pair(Pairing::Equal, 2).unwrap();
    for by in ["1/2", "0.999999999999"] {
        let report = simulate(
            &left,
            &changed(&right.trim().unwrap(), 5, by),
            Direction::Forward,
            &Options::default(),
        );
        assert!(lines(&report.unwrap()).contains("Farkas"));
    }
}

#[test]
fn states_that_differ_by_a_factor_are_bisimilar() {
    for semiring in [Semiring::MaxPlus, Semiring::MinPlus] {
        for family in families(semiring) {
            let (left, right) = family.pair(Pairing::Equal, 3).unwrap();
            let report = equiv(&left, &right, &Options::default()).unwrap();
            assert_eq!(report.verdict(), Verdict::Equivalent);
        }
    }
    let one = |start, first, second| {
        format!("semiring max-plus\ninitial p {start}\np a p 1\np a q {first}\nq b p {second}\nfinal p -{start}")
            .parse::<Automaton>()
            .unwrap()
    };
    let report =
        equiv(&one(1, 2, 3), &one(7, 4, 1), &Options::default().only(["bisimulation"])).unwrap();
    assert_eq!(lines(&report), "bisimulation: proved it\n");
}

#[test]
fn value_iteration_agrees_with_the_game_on_dense_pairs() {
    let mut iterated = 0;
    for (seed, semiring) in (0..).zip([Semiring::MaxPlus, Semiring::MinPlus]) {
        let family = Random::new(semiring, 36).letters(2).probability(0.9).disguised();
        for (pairing, direction) in
            ONE_MATRIX.into_iter().chain([(Pairing::Unrelated, Direction::Forward)])
        {
            let (left, right) = family.pair(pairing, seed).unwrap();
            let [dense, game] = [true, false].map(|presolve| {
                simulate(&left, &right, direction, &Options::default().presolve(presolve)).unwrap()
            });
            assert_eq!((dense.verdict(), dense.is_proved()), (game.verdict(), true));
            if lines(&dense).contains("value iteration") {
                let certificate = document(dense.certificate().unwrap());
                assert!(Model::of(&left).is_proved(&Model::of(&right), &certificate));
                iterated += 1;
            }
        }
    }
    assert_eq!(iterated, 4);
}

#[test]
fn a_matrix_that_the_chosen_solver_has_ruled_out_is_not_looked_for_again() {
    let family = Random::new(Semiring::PlusTimes, 20).disguised();
    let (left, right) = family.pair(Pairing::ForwardBackward, 0).unwrap();
    let options = Options::default().solver(Registry::default().choose("glpk").unwrap());
    let how = lines(&check(&left, &right, &options).unwrap());
    for method in ["forward simulation:", "backward simulation:"] {
        assert_eq!(how.lines().filter(|line| line.starts_with(method)).count(), 1, "{how}");
    }
}

#[test]
fn every_question_ends_unknown_when_it_is_cancelled_or_its_steps_run_out() {
    let (left, right) = families(Semiring::PlusTimes)[0].pair(Pairing::ForwardBackward, 0).unwrap();
    let cancelled = Options::default().cancel_on(Arc::new(AtomicBool::new(true)));
    for options in [cancelled, Options::default().steps(3)] {
        let forward = |a: &_, b: &_, options: &_| simulate(a, b, Direction::Forward, options);
        let questions: [fn(&Automaton, &Automaton, &Options) -> _; 5] =
            [check, equiv, bound, rate, forward];
        for question in questions {
            assert_eq!(question(&left, &right, &options).unwrap().verdict(), Verdict::Unknown);
        }
    }
}
