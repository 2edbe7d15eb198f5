//! Every verdict on small random pairs, against enumeration; and pairs whose answer is known.

use simatrix::models::{Pairing, Random};
use simatrix::{Direction, Method, Options, Report, Semiring, Verdict, check, equiv, simulate};

use crate::support::{Model, SEMIRINGS, Tree, automaton, document, number, settings};

fn quick() -> Options {
    Options::default().steps(2_000)
}

/// Checks a report's evidence with the plain reading, and returns whether it has any.
fn is_backed(report: &Report, left: &Model, right: &Model) -> bool {
    if let Some(certificate) = report.certificate().map(document) {
        assert!(left.is_proved(right, &certificate), "{left:?} {right:?} {certificate}");
        assert_eq!(left.excess_over(&right.loosened(&certificate)), None, "{left:?} {right:?}");
    }
    if let Some((witness, tree)) =
        report.witness().and_then(|witness| Some((witness, Tree::of(witness.input())?)))
    {
        for (side, reported) in [(left, witness.left()), (right, witness.right())] {
            assert!(
                side.weight(&tree).is_none_or(|weight| Some(weight) == reported.number()),
                "{left:?} {right:?} {witness:?}"
            );
        }
        let (on_left, on_right) = (left.weight(&tree), right.weight(&tree));
        assert!(
            report.verdict() != Verdict::NotIncluded
                || !left.laws.at_most(on_left.as_ref(), on_right.as_ref())
        );
        assert!(report.verdict() != Verdict::NotEquivalent || on_left != on_right);
    }
    report.certificate().is_some() || report.witness().is_some()
}

#[test]
fn check_agrees_with_enumeration_by_every_method() {
    let (mut included, mut refuted, mut open) = (0, 0, 0);
    for (semiring, tree, mut random) in settings(25) {
        let (left, right) = Model::random_pair(semiring, tree, &mut random);
        let has_small_witness = left.excess_over(&right).is_some();
        for method in [Method::Auto, Method::Simulation, Method::Saturation] {
            let options = if has_small_witness { Options::default() } else { quick() };
            let report =
                check(&left.automaton(), &right.automaton(), &options.method(method)).unwrap();
            assert_eq!(is_backed(&report, &left, &right), report.verdict() != Verdict::Unknown);
            assert!(
                !has_small_witness || report.verdict() == Verdict::NotIncluded,
                "{left:?} {right:?} {report:?}"
            );
            *match report.verdict() {
                Verdict::Included => &mut included,
                Verdict::NotIncluded => &mut refuted,
                _ => &mut open,
            } += 1;
        }
    }
    assert!(
        included > 150 && refuted > 150 && open < 60,
        "{included} included, {refuted} refuted, {open} unknown"
    );
}

#[test]
fn equiv_agrees_with_enumeration_and_is_complete_where_it_says() {
    for (semiring, tree, mut random) in settings(20) {
        let (left, right) = Model::random_pair(semiring, tree, &mut random);
        let unfolded = Model::of(&left.automaton().fpe(Some(&["s0"])).unwrap());
        for right in [right, unfolded] {
            let differ = left.excess_over(&right).or(right.excess_over(&left)).is_some();
            let complete = differ || matches!(semiring, Semiring::PlusTimes | Semiring::Boolean);
            let report = equiv(
                &left.automaton(),
                &right.automaton(),
                &if complete { Options::default() } else { quick() },
            )
            .unwrap();
            assert!(
                is_backed(&report, &left, &right) || !complete,
                "{left:?} {right:?} {report:?}"
            );
            assert!(!differ || report.verdict() == Verdict::NotEquivalent);
        }
    }
}

#[test]
fn pairs_that_are_included_by_construction_are_proved() {
    for (semiring, seed) in
        SEMIRINGS.into_iter().flat_map(|semiring| (0..3).map(move |seed| (semiring, seed)))
    {
        for family in [Random::new(semiring, 30), Random::new(semiring, 12).trees(3)] {
            for pairing in [
                Pairing::Forward,
                Pairing::Backward,
                Pairing::ForwardBackward,
                Pairing::BackwardForward,
            ] {
                let (left, right) = family.pair(pairing, seed).unwrap();
                assert_eq!(
                    check(&left, &right, &Options::default()).unwrap().verdict(),
                    Verdict::Included,
                    "{family:?} {pairing:?} {seed}"
                );
            }
            for (pairing, direction) in
                [(Pairing::Forward, Direction::Forward), (Pairing::Backward, Direction::Backward)]
            {
                let (left, right) = family.clone().rescaled().pair(pairing, seed).unwrap();
                let report = simulate(&left, &right, direction, &Options::default()).unwrap();
                assert!(
                    report.verdict() == Verdict::Found
                        && !report.attempts()[0].to_string().contains("z3"),
                    "{family:?} {seed} {:?}",
                    report.attempts()
                );
            }
            let (left, right) = family.rescaled().pair(Pairing::Equal, seed).unwrap();
            assert_eq!(
                equiv(&left, &right, &Options::default()).unwrap().verdict(),
                Verdict::Equivalent
            );
        }
    }
}

#[test]
fn a_difference_of_a_hair_is_found() {
    for semiring in [Semiring::PlusTimes, Semiring::MaxPlus] {
        let (left, right) = Random::new(semiring, 25).pair(Pairing::Equal, 4).unwrap();
        let mut raised = Model::of(&left);
        raised
            .rules
            .iter_mut()
            .filter(|rule| rule.2.is_empty())
            .for_each(|rule| rule.3 += &number("1e-30"));
        assert_eq!(
            check(&raised.automaton(), &right, &Options::default()).unwrap().verdict(),
            Verdict::NotIncluded
        );
        let report =
            simulate(&raised.automaton(), &right, Direction::Forward, &Options::default()).unwrap();
        assert!(report.verdict() == Verdict::None && report.is_proved());
        assert_eq!(
            check(&raised.automaton(), &right, &Options::default().tolerance(number("1e-20")))
                .unwrap()
                .verdict(),
            Verdict::Included
        );
    }
}

#[test]
fn a_loop_that_gains_slowly_is_pumped_though_the_right_has_choices() {
    let left = automaton("semiring min-plus; initial p 1000000; final p; p a p 9");
    let right = automaton(
        "semiring min-plus; initial x; initial y; final x; final y; x a x 10; x a y 11; y a y 12",
    );
    let report = check(&left, &right, &Options::default()).unwrap();
    assert_eq!(report.witness().unwrap().left().number(), Some(number("10000009")));
}

#[test]
fn an_inclusion_that_escapes_every_method_is_unknown_with_what_was_tried() {
    let half = automaton("semiring max-plus; initial p; final p; p a p 1/2; p b p 1/2");
    let most = automaton(
        "semiring max-plus; initial x; initial y; final x; final y; x a x 1; x b x 0; y a y 0; y b y 1",
    );
    let report = check(&half, &most, &Options::default().steps(2_000)).unwrap();
    assert_eq!(report.verdict(), Verdict::Unknown);
    assert!(
        report
            .attempts()
            .iter()
            .any(|attempt| attempt.to_string().starts_with("forward simulation"))
    );
}

#[test]
fn where_the_heuristic_fails_z3_is_asked_and_its_word_is_marked_as_unproved() {
    // The rule for f needs X[x,x] ≥ √2, and the leaf bounds it from above.
    let left = automaton(
        "semiring plus-times; initial s; s -> f(x, x); x -> g(y); y -> h(x, x); x -> a; s -> k(y)",
    );
    let right = automaton(
        "semiring plus-times; initial s; s -> f(x, x) 1/2; x -> g(y) 2; y -> h(x, x) 1/2; x -> a 2; s -> k(y)",
    );
    let tight = automaton(
        "semiring plus-times; initial s; s -> f(x, x) 1/2; x -> g(y) 2; y -> h(x, x) 1/2; x -> a 1.4142; s -> k(y)",
    );
    assert_eq!(
        simulate(&left, &right, Direction::Forward, &Options::default()).unwrap().verdict(),
        Verdict::Found
    );
    let report = simulate(&left, &tight, Direction::Forward, &Options::default()).unwrap();
    assert!(
        report.verdict() == Verdict::None
            && !report.is_proved()
            && report.attempts()[0].to_string().contains("z3")
    );
}

#[test]
fn a_tolerance_never_loses_an_exact_equivalence() {
    let (left, right) =
        Random::new(Semiring::PlusTimes, 20).trees(2).rescaled().pair(Pairing::Equal, 2).unwrap();
    let report =
        equiv(&left.fpe(None).unwrap(), &right, &Options::default().tolerance(number("1e-30")))
            .unwrap();
    assert_eq!(report.verdict(), Verdict::Equivalent);
}
