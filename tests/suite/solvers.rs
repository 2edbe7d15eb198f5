//! The real solvers, chosen by name.

use simatrix::models::{Pairing, Random};
use simatrix::solver::Registry;
use simatrix::{Direction, Options, Semiring, Verdict, simulate};

use crate::shell::Scratch;
use crate::support::{Model, automaton, settings};

fn with(choice: &str) -> Options {
    Options::default().solver(Registry::default().choose(choice).unwrap())
}

fn takes(choice: &str, semiring: Semiring) -> bool {
    let is_for_lps = ["qsopt", "clp", "interior"].iter().any(|name| choice.starts_with(name));
    choice != "interior:smt2" && (semiring == Semiring::PlusTimes || !is_for_lps)
}

#[test]
fn every_backend_in_every_format_gives_the_verdict_of_the_builtin_method() {
    let registry = Registry::default();
    let choices = registry.backends().flat_map(|backend| {
        backend.formats().iter().map(move |format| format!("{}:{format}", backend.name()))
    });
    let choices: Vec<_> = choices.collect();
    for (semiring, _, mut random) in settings(5).filter(|setting| !setting.1) {
        let (left, right) = Model::random_pair(semiring, false, &mut random);
        let (left, right) = (left.automaton(), right.automaton());
        for direction in [Direction::Forward, Direction::Backward] {
            let expected =
                simulate(&left, &right, direction, &Options::default()).unwrap().verdict();
            for choice in choices.iter().filter(|choice| takes(choice, semiring)) {
                let report = simulate(&left, &right, direction, &with(choice)).unwrap();
                assert!(
                    report.verdict() == expected && report.is_proved(),
                    "{choice} {left:?} {right:?}"
                );
            }
        }
    }
}

#[test]
fn the_game_z3_and_a_milp_solver_make_the_same_claims() {
    let (scratch, mut verdicts) = (Scratch::new(), Vec::new());
    for (semiring, _, mut random) in
        settings(12).filter(|setting| !setting.1 && setting.0 != Semiring::PlusTimes)
    {
        let (left, right) = Model::random_pair(semiring, false, &mut random);
        for (name, side) in [("left.wa", left), ("right.wa", right)] {
            scratch
                .write(name, crate::support::written(&side.automaton(), simatrix::FileFormat::Wa));
        }
        let report = scratch.run("simatrix cross-check left.wa right.wa --direction forward --solvers builtin,z3,highs --json").is(0, "consistent").json();
        let claims: Vec<_> =
            report["solvers"].as_array().unwrap().iter().map(|entry| &entry["claim"]).collect();
        assert!(
            claims.len() == 3
                && claims.iter().all(|claim| *claim == claims[0] && *claim != "no answer"),
            "{report}"
        );
        verdicts.push(report["exact"].to_string());
    }
    assert!(
        verdicts.contains(&"\"found\"".to_owned()) && verdicts.contains(&"\"none\"".to_owned())
    );
}

#[test]
fn smt_solvers_take_trees_in_every_semiring() {
    for semiring in crate::support::SEMIRINGS {
        for (pairing, direction) in
            [(Pairing::Forward, Direction::Forward), (Pairing::Backward, Direction::Backward)]
        {
            let (left, right) = Random::new(semiring, 3).trees(2).pair(pairing, 1).unwrap();
            for solver in ["z3", "cvc5", "yices"] {
                assert_eq!(
                    simulate(&left, &right, direction, &with(solver)).unwrap().verdict(),
                    Verdict::Found,
                    "{semiring} {solver}"
                );
            }
        }
    }
}

#[test]
fn lp_solvers_take_trees_only_if_no_symbol_has_two_children() {
    let unary = automaton("semiring plus-times; initial s; s -> g(s) 1/2; s -> a; s -> b");
    assert_eq!(
        simulate(&unary, &unary, Direction::Backward, &with("glpk")).unwrap().verdict(),
        Verdict::Found
    );
    let scratch = Scratch::new();
    let trees = "data/v1/trees.left.wta data/v1/trees.right.wta --direction forward";
    scratch
        .run(&format!("simatrix simulate {trees} --solver glpk"))
        .is(2, "two or more children; these can: builtin, interior, z3, cvc5, yices");
    scratch
        .run(&format!("simatrix export {trees} --format mps -o p.mps"))
        .is(2, "two or more children");
    assert!(!scratch.path("p.mps").exists());
}

#[test]
fn a_wrong_pairing_names_the_solvers_that_would_do() {
    let run = |solver: &str| {
        Scratch::new().run(&format!("simatrix simulate examples/implementation.wa examples/budget.wa --direction forward --solver {solver}"))
    };
    run("qsopt").is(2, "these can: builtin, glpk, highs, cbc, lp_solve, z3, cvc5");
    run("z3:mps").is(2, "z3 does not read mps; these do: glpk, highs, cbc, lp_solve, qsopt");
    run("gurobi").is(2, "unknown solver \"gurobi\"");
}

#[test]
fn plugins_come_from_the_flag_or_the_config_folder_and_never_from_the_working_directory() {
    let scratch = Scratch::new();
    let simulate = "simatrix simulate examples/coin.wa examples/coin-bound.wa --direction forward --solver glpk-xcheck";
    scratch
        .run(&format!(
            "cp examples/solvers.toml . && mkdir simatrix && cp solvers.toml simatrix && {simulate}"
        ))
        .is(2, "unknown solver");
    scratch.run(&format!("{simulate} --solver-config solvers.toml")).is(0, "solver glpk-xcheck");
    scratch.run(&format!("mv simatrix config && {simulate}")).is(0, "solver glpk-xcheck");
    scratch.write(
        "bad.toml",
        "\n[[solver]]\nname = \"x\"\ncommand = []\nformat = \"lp\"\ndialect = \"glpk\"\n",
    );
    scratch
        .run("simatrix solvers --solver-config bad.toml")
        .is(2, "bad.toml:2: the command is empty");
}

#[test]
fn a_wrapper_can_pass_the_problem_through_standard_input() {
    let scratch = Scratch::new();
    scratch
        .write("bin/srun", "#!/bin/sh\nshift\ncd /\nexec \"$@\"\n")
        .run("chmod +x bin/srun")
        .is(0, "");
    scratch.run("simatrix check examples/coin.wa examples/coin-bound.wa --solver-config examples/solvers.toml --solver z3-cluster").is(0, "solver z3-cluster");
}

#[test]
fn the_list_of_solvers_has_versions_and_says_how_to_install() {
    let report = Scratch::new().run("simatrix solvers --json").json();
    assert!(
        report["solvers"]
            .as_array()
            .unwrap()
            .iter()
            .all(|solver| solver["found"] == true && solver["version"].is_string()),
        "{report}"
    );
    Scratch::new().run("PATH=bin simatrix solvers").is(0, "apt install glpk-utils");
}

#[test]
fn every_solver_passes_the_test_of_solvers() {
    let report = Scratch::new().run("simatrix solvers --test --json").is(0, "passed").json();
    let results = |solver: &str| {
        let own =
            report["tests"].as_array().unwrap().iter().filter(|test| test["solver"] == solver);
        own.map(|test| test["result"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(results("yices"), ["right"; 7].join(" "));
    assert_eq!(results("interior"), "right right right skipped skipped right right");
    assert_eq!(results("glpk"), "right right inexact right right skipped skipped");
    Scratch::new().run("PATH=bin simatrix solvers --test z3").is(2, "solver z3 is not installed");
}

#[test]
fn rows_with_very_long_numbers_reach_qsopt() {
    let side = |digit: &str| {
        let weight = |state: usize| format!("{state}{}", digit.repeat(30_000));
        let steps =
            (1..7).map(|state| format!("initial s{state}; final s{state} {}", weight(state)));
        automaton(&format!("semiring plus-times; {}", steps.collect::<Vec<_>>().join(";")))
    };
    let report = simulate(&side("1"), &side("3"), Direction::Forward, &with("qsopt:lp")).unwrap();
    assert_eq!(report.verdict(), Verdict::Found);
}

#[test]
fn relative_paths_in_a_plugins_arguments_start_at_its_file() {
    let scratch = Scratch::new();
    scratch
        .run("mkdir -p mine/lib && echo 'exec z3 -in' > mine/lib/z3.sh && touch mine/z3")
        .is(0, "");
    scratch.write("mine/run.sh", "test \"$2\" = z3 && . \"${1#--library=}\"\n").write(
        "mine/solvers.toml",
        "[[solver]]\nname = 'mine'\nformat = 'smt2'\ndialect = 'smt'\n\
         command = ['sh', 'run.sh', '--library=lib/z3.sh', 'z3']\n",
    );
    scratch.run("simatrix solvers --solver-config mine/solvers.toml --test mine").is(0, "passed");
}

#[test]
fn a_chosen_solver_that_was_never_asked_gets_a_note_that_says_why() {
    let scratch = Scratch::new();
    let notes = |line: &str| {
        scratch.run(&format!("simatrix {line} --solver glpk --json")).json()["notes"].to_string()
    };
    let pair = "examples/coin.wa examples/coin-bound.wa";
    assert_eq!(notes(&format!("check {pair}")), "[]");
    assert!(
        notes("check examples/coin-bound.wa examples/coin.wa")
            .contains("glpk was not asked: small inputs settled")
    );
    assert!(
        notes(&format!("check {pair} --without simulation")).contains("simulation, was left out")
    );
    assert!(
        notes("simulate examples/coin.wa examples/survey-no.wa --direction forward")
            .contains("the support step")
    );
}
