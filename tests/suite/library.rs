//! What a program can do without text: build, inspect, export, and stop.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use simatrix::solver::{Format, Registry, Stop};
use simatrix::{
    Automaton, Builder, Direction, Error, Evidence, Input, Options, Pair, Rational, Reader, Remedy,
    Result, Semiring, States, Transform, Verdict,
};

use crate::shell::{Scratch, project};

fn coins() -> Pair {
    Reader::default().pair(project("examples/coin.wa"), project("examples/coin-bound.wa")).unwrap()
}

/// Each `a` weighs `step`.
fn counter(semiring: Semiring, step: i64) -> Result<Automaton> {
    let mut builder = Builder::words(semiring);
    builder.initial("p", semiring.one())?.final_weight("p", semiring.one())?;
    builder.transition("p", "a", "p", step)?;
    builder.finish()
}

#[test]
fn an_automaton_is_rebuilt_from_its_parts() -> Result<()> {
    for file in ["examples/crowds.left.wa", "examples/grammar.wta"] {
        let read = Reader::default().read(project(file))?;
        let start = if read.is_tree() { Builder::trees } else { Builder::words };
        let mut builder = start(read.semiring());
        for (state, weight) in read.initial_weights() {
            builder.initial(&state, weight.clone())?;
        }
        for (state, weight) in read.final_weights() {
            builder.final_weight(&state, weight.clone())?;
        }
        for rule in read.transitions() {
            let children = Vec::from_iter(rule.targets());
            builder.rule(
                rule.source(),
                rule.symbol().unwrap(),
                &children,
                rule.weight().clone(),
            )?;
        }
        for copy in [builder.finish()?, Automaton::restore(&read.snapshot()?)?] {
            let report = Pair::new(&read, &copy)?.equiv(&Options::default())?;
            assert_eq!(report.verdict(), Verdict::Equivalent, "{file}");
        }
    }
    Ok(())
}

#[test]
fn trees_are_explored_up_to_a_limit() -> Result<()> {
    let full = |limit| {
        let builder = Builder::trees(Semiring::MaxPlus);
        builder.explore([(2_u8, 0)], limit, &Options::default(), |height, moves| match height {
            0 => moves.rule("leaf", [], 1),
            _ => moves.rule("pair", [height - 1; 2], 0),
        })
    };
    let (trees, half) = (full(3)?, "pair(leaf, leaf)");
    assert_eq!(trees.weight_of(&Input::term(&format!("pair({half}, {half})"))?)?.to_string(), "4");
    assert!(trees.weight_of(&Input::term(half)?)?.is_zero());
    assert!(matches!(full(2), Err(Error::TooManyStates { limit: 2 })));
    Ok(())
}

#[test]
fn sums_products_and_mapped_weights() -> Result<()> {
    let (two, three) = (counter(Semiring::PlusTimes, 2)?, counter(Semiring::PlusTimes, 3)?);
    let costs = three.map_weights(Semiring::MinPlus, |weight| Some(weight - &Rational::ONE))?;
    let made = [two.sum(&three)?, two.product(&three, &Options::default())?, costs];
    assert_eq!(made.map(|each| each.weight(&["a", "a"]).unwrap().to_string()), ["13", "36", "4"]);
    Ok(())
}

#[test]
fn errors_hold_the_offending_thing_and_name_no_flag() -> Result<()> {
    let (sums, costs) = (counter(Semiring::PlusTimes, 2)?, counter(Semiring::MinPlus, 2)?);
    let options = Options::default();
    let nowhere = Transform::Fpe(States::Named(vec!["nowhere".to_owned()]));
    let errors = [
        Pair::new(&sums, &costs).unwrap_err(),
        counter(Semiring::Boolean, 2).unwrap_err(),
        sums.transformed(&nowhere, &options).unwrap_err(),
        coins().equiv(&options.factor(2.into())).unwrap_err(),
        "semiring plus-times\ninitial p 1,000".parse::<Automaton>().unwrap_err(),
        Builder::trees(Semiring::Boolean).final_weight("p", 1).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| !error.to_string().contains("--")), "{errors:?}");
    let [semirings, weight, state, argument, comma, shape] = errors;
    assert!(matches!(semirings, Error::OtherSemirings { right: Semiring::MinPlus, .. }));
    assert!(matches!(weight, Error::WrongWeight { weight, .. } if weight == 2.into()));
    assert!(matches!(state, Error::UnknownState { state } if state == "nowhere"));
    assert!(matches!(argument, Error::WrongArgument { argument: "factor", .. }));
    assert!(matches!(comma, Error::Input(fault) if fault.remedy == Some(Remedy::Comma)));
    assert!(matches!(shape, Error::WrongShape { is_tree: true, .. }));
    Ok(())
}

#[test]
fn a_chain_of_links_leads_from_the_left_to_the_right() -> Result<()> {
    let pair = coins();
    let report = pair.simulate(Direction::Forward, &Options::default())?;
    let links = report.certificate().unwrap().links();
    let names = |side: &Automaton| side.state_names().map(String::from).collect::<Vec<_>>();
    assert_eq!(names(links[0].source()), names(pair.sides().0));
    assert_eq!(names(links.last().unwrap().target()), names(pair.sides().1));
    let link = links.iter().find(|link| !link.is_equality()).unwrap();
    assert!(link.entries().any(|(row, column, _)| row == "first" && column == "toss"));
    assert!(report.attempts().iter().any(|attempt| attempt.is_decisive()));
    Ok(())
}

#[test]
fn a_refutation_shows_its_loop_and_is_verified_only_on_request() -> Result<()> {
    let pair = Pair::new(&counter(Semiring::PlusTimes, 3)?, &counter(Semiring::PlusTimes, 2)?)?;
    let (options, mut file) = (Options::default(), Vec::new());
    let report = pair.bound(&options)?;
    let refutation = report.refutation().unwrap();
    let found = refutation.gaining_loop().unwrap();
    assert_eq!(found.parts[1], Input::word(["a"]));
    assert_eq!(found.gain.unwrap().to_string(), "3/2");
    refutation.write(&mut file)?;
    let asked = pair.verify(&file, Some(Verdict::Unbounded), &options)?;
    assert!(matches!(asked, Ok(Evidence::Refutation(it)) if it.verdict() == Verdict::Unbounded));
    assert!(pair.verify(&file, None, &options)?.is_err());
    Ok(())
}

#[test]
fn a_problem_is_exported_imported_and_cross_checked() -> Result<()> {
    let (pair, options, mut problem) = (coins(), Options::default(), Vec::new());
    assert!(pair.export(Direction::Forward, Format::Smt2, &options, &mut problem)?.entries > 0);
    let text = String::from_utf8(problem.clone()).unwrap();
    let answer = Scratch::new().run(&format!("z3 -in <<'END'\n{text}\nEND")).out;
    assert_eq!(pair.import(&problem, answer.as_bytes(), &options)?.verdict(), Verdict::Found);
    let swapped = Pair::new(pair.sides().1, pair.sides().0)?;
    let refused = swapped.import(&problem, answer.as_bytes(), &options);
    assert!(matches!(refused, Err(Error::OtherProblem { .. })));

    let solvers = ["glpk", "z3"].map(|name| Registry::default().choose(name).unwrap());
    let done = pair.cross_check(Direction::Forward, &solvers, &options)?;
    assert_eq!(
        Vec::from_iter(done.consultations.iter().map(|part| part.exact)),
        [Verdict::Found; 2]
    );
    Ok(())
}

#[test]
fn all_long_work_shows_progress_and_can_be_cancelled() -> Result<()> {
    let (pair, mut proof) = (coins(), Vec::new());
    pair.check(&Options::default())?.certificate().unwrap().write(&mut proof)?;
    let (left, right) = &simatrix::models::grades(3, 10)?;
    let large = Pair::new(left, right)?;
    let shown = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&shown);
    let options = Options::default()
        .cancel_on(Arc::new(AtomicBool::new(true)))
        .progress(move |progress| log.lock().unwrap().push(progress.running.clone()));
    let endless = Builder::words(Semiring::Boolean);
    let ends = [
        pair.verify(&proof, None, &options).err(),
        large.export(Direction::Forward, Format::Lp, &options, Vec::new()).err(),
        left.product(right, &options).err(),
        left.transformed(&Transform::Trim, &options).err(),
        left.transformed(&Transform::Reverse, &options).err(),
        left.transformed(&Transform::Quotient(None), &options).err(),
        endless
            .explore([(0_u64, 1)], usize::MAX, &options, |n, moves| moves.step("a", n + 1, 1))
            .err(),
    ];
    assert!(
        ends.iter().all(|end| matches!(end, Some(Error::Stopped(Stop::Cancelled)))),
        "{ends:?}"
    );
    assert_eq!(shown.lock().unwrap().len(), ends.len());
    Ok(())
}

#[test]
fn a_damaged_snapshot_is_refused_or_gives_a_whole_automaton() -> Result<()> {
    let (whole, mut refused) = (coins().sides().1.snapshot()?, 0);
    for at in (0..whole.len()).filter(|at| whole[*at].is_ascii_digit()) {
        for digit in b'0'..=b'9' {
            let mut damaged = whole.clone();
            damaged[at] = digit;
            match Automaton::restore(&damaged) {
                Ok(it) => assert!(Pair::new(&it, &it)?.check(&Options::default())?.is_proved()),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 50);
    Ok(())
}
