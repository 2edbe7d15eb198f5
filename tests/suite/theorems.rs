//! What the paper and the design promise about transformations and the support step.

use rand::RngExt;
use simatrix::{Automaton, Direction, Options, Verdict, simulate};

use crate::support::{Model, Tree, settings};

const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];

/// Whether there is a matrix. The settings in which this is asked all have a complete method.
fn has_matrix(
    left: &Automaton,
    right: &Automaton,
    direction: Direction,
    options: &Options,
) -> bool {
    let report = simulate(left, right, direction, options).unwrap();
    assert_ne!(report.verdict(), Verdict::Unknown, "{:?}", report.attempts());
    report.verdict() == Verdict::Found
}

fn states(model: &Model) -> Vec<&str> {
    let mut states: Vec<_> = model.rules.iter().map(|rule| &rule.0[..]).collect();
    states.sort_unstable();
    states.dedup();
    states
}

/// Each of these has also passed the checker, or it would be an error.
#[test]
fn every_transformation_keeps_every_weight() {
    for (semiring, tree, mut random) in settings(20) {
        let model = Model::random(semiring, tree, &mut random);
        let automaton = model.automaton();
        let some: Vec<_> = states(&model).into_iter().filter(|_| random.random_bool(0.5)).collect();
        let mut results = vec![
            automaton.trim(),
            automaton.quotient(),
            automaton.fpe(None),
            automaton.fpe(Some(&some)),
        ];
        results.push(automaton.fpe(None).unwrap().quotient());
        if !tree {
            results.extend([
                automaton.bpe(None),
                automaton.bpe(Some(&some)),
                automaton.reverse().unwrap().reverse(),
            ]);
        }
        for result in results.into_iter().map(|result| Model::of(&result.unwrap())) {
            assert!(
                Tree::all(tree).iter().all(|input| result.weight(input) == model.weight(input)),
                "{model:?} became {result:?}"
            );
        }
    }
}

#[test]
fn the_quotient_undoes_a_split() {
    for (semiring, tree, mut random) in settings(3) {
        let family = simatrix::models::Random::new(semiring, 15);
        let (left, right) = if tree { family.trees(2) } else { family }
            .pair(simatrix::models::Pairing::Equal, random.random())
            .unwrap();
        assert!(
            left.state_count() > 15
                && left.quotient().unwrap().state_count() <= 15
                && right.quotient().unwrap().state_count() <= 15
        );
    }
}

#[test]
fn the_support_step_never_changes_whether_a_matrix_exists() {
    let mut found = 0;
    for (semiring, tree, mut random) in settings(15) {
        let (left, right) = Model::random_pair(semiring, tree, &mut random);
        let (left, right) = (left.automaton(), right.automaton());
        for direction in DIRECTIONS {
            // Only trees may be left to z3, which counts no steps.
            let limit = std::time::Duration::from_secs(if tree { 1 } else { 60 });
            let options = Options::default().timeout(limit);
            let [with, without] = [true, false].map(|presolve| {
                simulate(&left, &right, direction, &options.clone().presolve(presolve))
                    .unwrap()
                    .verdict()
            });
            assert!(
                with == without || tree && [with, without].contains(&Verdict::Unknown),
                "{left:?} {right:?} {direction}"
            );
            found += usize::from(with == Verdict::Found && without == Verdict::Found);
        }
    }
    assert!((50..200).contains(&found), "{found} matrices");
}

/// Adequacy is the case in which the smaller sets are empty.
#[test]
fn executing_more_states_never_loses_a_simulation() {
    let (mut kept, mut gained) = (0, 0);
    for (semiring, _, mut random) in settings(40).filter(|setting| !setting.1) {
        let (left, right) = Model::random_pair(semiring, false, &mut random);
        let right = Model::of(&right.automaton().fpe(Some(&["s0"])).unwrap());
        for direction in DIRECTIONS {
            let executed = |model: &Model, thirds: usize, forward: bool| {
                let all = states(model);
                let chosen = Some(&all[..all.len() * thirds / 3]);
                if forward { model.automaton().fpe(chosen) } else { model.automaton().bpe(chosen) }
                    .unwrap()
            };
            let forward = direction == Direction::Forward;
            let ladder = [0, 1, 2, 3].map(|thirds| {
                has_matrix(
                    &executed(&left, thirds, forward),
                    &executed(&right, thirds, !forward),
                    direction,
                    &Options::default(),
                )
            });
            assert!(ladder.is_sorted(), "{left:?} {right:?} {direction} {ladder:?}");
            kept += usize::from(ladder[0]);
            gained += usize::from(ladder[3] && !ladder[0]);
        }
    }
    assert!(kept > 20 && gained > 5, "{kept} kept and {gained} gained");
}
