//! The questions agree with each other, and see through a change of names or scales.

use std::num::NonZeroUsize;

use simatrix::models::{Pairing, Random};
use simatrix::{
    Automaton, Options, Rational, Report, Semiring, Verdict, bound, check, equiv, rate,
};

use crate::support::{Laws, Model, automaton, document, number, reweighted_pair, settings};

type Question = fn(&Automaton, &Automaton, &Options) -> simatrix::Result<Report>;

/// The weight that is so many tenths above the semiring's one.
fn tenths(semiring: Semiring, count: i64) -> Rational {
    match semiring {
        Semiring::MaxPlus => number(&format!("{count}/10")),
        Semiring::MinPlus => number(&format!("{}/10", -count)),
        _ => number(&format!("{}/10", 10 + count)),
    }
}

#[test]
fn what_check_proves_the_ends_reach_and_what_they_exclude_check_refutes() {
    let (brief, ample) = (Options::default().steps(1_000), Options::default().steps(400_000));
    let (mut reached, mut refuted) = (0, 0);
    for (semiring, tree, mut random) in settings(12).filter(|own| own.0 != Semiring::Boolean) {
        let (left, right) = reweighted_pair(semiring, tree, &mut random);
        let (laws, pair) = (Laws(semiring), format!("{left:?} {right:?}"));
        let (left, right) = (left.automaton(), right.automaton());
        let verdict = |options: Options| check(&left, &right, &options).unwrap().verdict();
        let with_factor = |options: &Options, value| options.clone().factor(value);
        let with_rate =
            |options: &Options, value| options.clone().rate(value).factor(tenths(semiring, 90));
        type On<'a> = &'a dyn Fn(&Options, Rational) -> Options;
        let questions: [(Question, On<'_>); 2] = [(bound, &with_factor), (rate, &with_rate)];
        for (question, on) in questions {
            let report = question(&left, &right, &ample.clone().precision(number("1/20"))).unwrap();
            let [lower, upper] = [report.lower(), report.upper()].map(|end| end?.number());
            let values = [-5, 0, 5, 20].map(|count| tenths(semiring, count));
            let proved =
                values.iter().find(|own| verdict(on(&brief, (*own).clone())) == Verdict::Included);
            if let Some(value) =
                proved.filter(|_| report.witness().is_some() || report.upper().is_none())
            {
                let within = laws.times(value, &tenths(semiring, 1));
                assert!(
                    upper.is_some() && laws.at_most(upper.as_ref(), Some(&within)),
                    "{pair} {report}"
                );
                reached += 1;
            }
            let excluded = match report.verdict() {
                Verdict::Unbounded => Some(tenths(semiring, 20)),
                _ => lower
                    .filter(|_| report.witness().is_some())
                    .map(|lower| laws.times(&lower, &tenths(semiring, -2))),
            };
            if let Some(value) = excluded {
                assert_eq!(verdict(on(&ample, value)), Verdict::NotIncluded, "{pair} {report}");
                refuted += 1;
            }
        }
    }
    assert!(reached > 40 && refuted > 80, "{reached} reached, {refuted} refuted");
}

/// The same weights for all inputs, with each state under another name and on a wild scale.
fn disguised(model: &Model) -> Model {
    let (laws, mut other) = (model.laws, model.clone());
    let scale = |state: &String| {
        let size = state[1..].parse::<i64>().unwrap() * 37 % 90 - 45;
        number(&if laws.0 == Semiring::PlusTimes {
            format!("1e{size}")
        } else {
            format!("{size}000")
        })
    };
    for (state, weight) in &mut other.initial {
        (*weight, *state) = (laws.over(weight, &scale(state)), format!("t{state}"));
    }
    for (state, _, children, weight) in &mut other.rules {
        let own = laws.times(weight, &scale(state));
        *weight = children.iter().fold(own, |weight, child| laws.over(&weight, &scale(child)));
        children.iter_mut().chain([state]).for_each(|name| *name = format!("t{name}"));
    }
    other.rules.reverse();
    other
}

#[test]
fn the_scales_of_states_move_no_end() {
    let (options, mut compared) = (Options::default().steps(400_000).precision(number("1/20")), 0);
    for (semiring, tree, mut random) in settings(6).filter(|own| own.0 != Semiring::Boolean) {
        let (left, right) = reweighted_pair(semiring, tree, &mut random);
        for question in [bound as Question, rate] {
            let [plain, wild] = [left.clone(), disguised(&left)]
                .map(|left| question(&left.automaton(), &right.automaton(), &options).unwrap());
            if plain.is_precise() || plain.verdict() == Verdict::Unbounded {
                let ends = |report: &Report| (report.verdict(), report.is_precise());
                assert_eq!(ends(&wild), ends(&plain), "{left:?} {right:?} {wild}");
                compared += 1;
            }
        }
    }
    assert!(compared > 50, "only {compared} were compared");
}

#[test]
fn a_changed_copy_takes_few_steps_whatever_its_names_and_scales() {
    let options = Options::default().only(["copy"]).steps(20_000);
    for semiring in [Semiring::PlusTimes, Semiring::MinPlus] {
        for family in [Random::new(semiring, 2_000), Random::new(semiring, 500).trees(2)] {
            let model = Model::of(&family.automaton(3).unwrap());
            let (mut raised, by) = (model.clone(), tenths(semiring, 1));
            raised
                .rules
                .iter_mut()
                .step_by(3)
                .for_each(|rule| rule.3 = model.laws.times(&rule.3, &by));
            for right in [raised.clone(), disguised(&raised)] {
                let report = check(&model.automaton(), &right.automaton(), &options).unwrap();
                assert_eq!(report.verdict(), Verdict::Included, "{family:?} {report}");
            }
            let [model, raised] = [model, raised].map(|side| side.automaton());
            let report =
                equiv(&model, &raised, &options.clone().tolerance(number("1/10"))).unwrap();
            assert_eq!(report.verdict(), Verdict::Equivalent);
            assert_eq!(
                rate(&raised, &model, &options).unwrap().upper().unwrap().number(),
                Some(by)
            );
        }
    }
}

#[test]
fn a_rational_rate_against_a_deterministic_side_is_exact() {
    let steady = automaton("semiring plus-times; initial r; final r; r a r; r b r");
    for (left, right, expected) in [
        ("p a p 1.000000002", &steady, "500000001/500000000"),
        ("p a q 49/9; q b p 1/4; p b p 1", &steady, "7/6"),
        // The right weighs n at the length n, which no rate makes up for.
        (
            "p a p",
            &automaton("semiring plus-times; initial r; final r; final s; r a r; r a s; s a s"),
            "1",
        ),
    ] {
        let left = automaton(&format!("semiring plus-times; initial p; final p; {left}"));
        let report = rate(&left, right, &Options::default().steps(400_000)).unwrap();
        assert_eq!(
            [report.lower(), report.upper()].map(|end| end.unwrap().to_string()),
            [expected; 2]
        );
    }
}

#[test]
fn one_job_gives_the_same_report_and_the_same_evidence_every_time() {
    let options = Options::default().jobs(NonZeroUsize::MIN).precision(number("1/100"));
    let dense = Random::new(Semiring::PlusTimes, 2).letters(2).probability(1.0);
    let split = Random::new(Semiring::MaxPlus, 60).disguised();
    for (question, (left, right)) in [
        (check as Question, split.pair(Pairing::ForwardBackward, 0).unwrap()),
        (bound, split.pair(Pairing::Equal, 1).unwrap()),
        (rate, dense.pair(Pairing::Unrelated, 2).unwrap()),
    ] {
        let runs = [(); 3].map(|()| {
            let report = question(&left, &right, &options).unwrap();
            let tried: Vec<_> = report.attempts().iter().map(ToString::to_string).collect();
            (report.to_string(), tried, document(report.certificate().unwrap()))
        });
        assert!(runs.iter().all(|run| *run == runs[0]), "{:?}", runs.map(|run| run.1));
    }
}
