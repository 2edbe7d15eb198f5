//! The examples and the two tables of Urabe and Hasuo's paper.

use simatrix::models::{crowds, grades};
use simatrix::{
    Automaton, Direction, Input, Method, Options, Rational, Verdict, bound, check, equiv, simulate,
};

use crate::support::{Model, automaton, number};

fn letters(automaton: &Automaton) -> usize {
    let rules = Model::of(automaton).rules;
    rules
        .iter()
        .filter(|rule| !rule.2.is_empty())
        .map(|rule| &rule.1)
        .collect::<std::collections::BTreeSet<_>>()
        .len()
}

fn verdict(left: &Automaton, right: &Automaton) -> Verdict {
    check(left, right, &Options::default()).unwrap().verdict()
}

#[test]
fn every_instance_of_grades_has_the_papers_size_and_is_proved_both_ways() {
    let table = [
        (2, 8, 578, 130, 11),
        (2, 10, 1102, 202, 13),
        (2, 12, 1874, 290, 15),
        (2, 14, 2942, 394, 17),
        (2, 16, 4354, 514, 19),
        (3, 8, 1923, 243, 20),
        (3, 10, 3803, 383, 24),
        (4, 6, 1636, 196, 23),
        (4, 8, 4052, 356, 29),
    ];
    for (count, students, on_left, on_right, alphabet) in table {
        let (protocol, specification) = grades(count, students).unwrap();
        assert_eq!(
            (protocol.state_count(), specification.state_count(), letters(&protocol)),
            (on_left, on_right, alphabet)
        );
        assert_eq!(
            [verdict(&protocol, &specification), verdict(&specification, &protocol)],
            [Verdict::Included; 2]
        );
        assert_eq!(
            equiv(&specification, &protocol, &Options::default()).unwrap().verdict(),
            Verdict::Equivalent
        );
    }
}

#[test]
fn grades_has_a_forward_matrix_one_way_and_a_backward_one_the_other() {
    let (protocol, specification) = grades(2, 8).unwrap();
    let both = |left, right| {
        [Direction::Forward, Direction::Backward].map(|direction| {
            simulate(left, right, direction, &Options::default()).unwrap().verdict()
        })
    };
    assert_eq!(both(&protocol, &specification), [Verdict::Found, Verdict::None]);
    assert_eq!(both(&specification, &protocol), [Verdict::None, Verdict::Found]);
}

#[test]
fn every_instance_of_crowds_has_the_papers_size_and_the_closed_form_as_its_least_factor() {
    for (members, corrupt, forward, alphabet) in [
        (5, 1, "9/10", 18),
        (7, 1, "3/4", 26),
        (10, 2, "4/5", 54),
        (20, 6, "4/5", 238),
        (30, 10, "4/5", 550),
        (40, 14, "4/5", 990),
        (50, 17, "4/5", 1494),
    ] {
        let (protocol, specification) = crowds(members, corrupt, &number(forward)).unwrap();
        assert_eq!(
            [protocol.state_count(), specification.state_count(), letters(&protocol)],
            [members as usize + 2, members as usize + 2, alphabet]
        );
        assert_eq!(verdict(&protocol, &specification), Verdict::Included);
        let others = number(&format!("{}/{members}", members - corrupt - 1));
        let least = &Rational::from(2) * &(&Rational::ONE - &(&others * &number(forward)));
        let report = bound(&protocol, &specification, &Options::default()).unwrap();
        assert_eq!(
            [report.lower().unwrap().number(), report.upper().unwrap().number()],
            [Some(least.clone()), Some(least)]
        );
    }
}

#[test]
fn crowds_just_past_the_boundary_is_refuted_by_two_letters() {
    let (protocol, specification) = crowds(39, 14, &number("4/5")).unwrap();
    let report = check(&protocol, &specification, &Options::default()).unwrap();
    assert!(matches!(report.witness().unwrap().input(), Input::Word(word) if word.len() == 2));
}

#[test]
fn the_papers_loop_proves_crowds_at_the_second_step() {
    let (protocol, specification) = crowds(7, 1, &number("3/4")).unwrap();
    for direction in [Direction::Forward, Direction::Backward] {
        let report = check(
            &protocol,
            &specification,
            &Options::default().method(Method::Simulation).direction(direction),
        )
        .unwrap();
        let proved = format!("{direction} simulation after partial execution: proved it (d = 2,");
        assert!(
            report.attempts().iter().any(|attempt| attempt.to_string().starts_with(&proved)),
            "{:?}",
            report.attempts()
        );
    }
}

#[test]
fn saturation_proves_what_no_forward_partial_execution_can() {
    let left = automaton("semiring plus-times; initial x; final x 1/2; x a x 1/2");
    let right = automaton(
        "semiring plus-times; initial e 2/3; initial o 1/3; final e 3/4; final f 3/4; e a d 1/4; d a e; o a f; f a g 1/4; g a f",
    );
    assert_eq!(
        simulate(&left, &right, Direction::Forward, &Options::default().unfold(3))
            .unwrap()
            .verdict(),
        Verdict::None
    );
    assert_eq!(
        check(&left, &right, &Options::default().method(Method::Saturation)).unwrap().verdict(),
        Verdict::Included
    );
}
