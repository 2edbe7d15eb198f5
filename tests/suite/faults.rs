//! Solvers that misbehave, signals, and outputs that cannot be written.

use std::process::Stdio;
use std::time::Duration;

use simatrix::solver::Registry;
use simatrix::{Direction, Options, Verdict, simulate};

use crate::shell::Scratch;
use crate::support::automaton;

const FOUND: &str = "examples/coin.wa examples/coin-bound.wa --direction forward";
const MOCK: &str = "--solver mock --solver-config mock.toml";

/// A scratch folder with a solver `mock` that runs `script`, with the folder as `$1`.
fn mock(script: &str) -> Scratch {
    mock_of(("smt2", "smt"), script, &[])
}

fn mock_of((format, dialect): (&str, &str), script: &str, arguments: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    let folder = scratch.path("").display().to_string();
    let command = serde_json::json!([&["sh", "-c", script, "mock", &folder], arguments].concat());
    scratch.write("mock.toml", format!("[[solver]]\nname = \"mock\"\ncommand = {command}\nformat = \"{format}\"\ndialect = \"{dialect}\"\nexact = true\n"));
    scratch
}

/// Starts a child that outlives its parent unless the whole group is killed.
const HANG: &str =
    "sleep 300 & echo $! > \"$1/child.part\"; mv \"$1/child.part\" \"$1/child\"; wait";

fn eventually(holds: impl Fn() -> bool) -> bool {
    (0..1000).any(|_| {
        holds() || {
            std::thread::sleep(Duration::from_millis(10));
            false
        }
    })
}

fn assert_nothing_is_left(scratch: &Scratch) {
    let status = format!("/proc/{}/stat", scratch.read("child").trim());
    assert!(
        eventually(|| std::fs::read_to_string(&status).map_or(true, |line| line.contains(") Z "))),
        "the solver's child still runs"
    );
    assert_eq!(scratch.temporary_files(), 0);
}

#[test]
fn a_solver_that_hangs_is_killed_with_its_children_and_the_verdict_is_unknown() {
    let scratch = mock(HANG);
    scratch.run(&format!("simatrix simulate {FOUND} {MOCK} --timeout 2")).is(3, "out of time");
    assert_nothing_is_left(&scratch);
}

#[test]
fn a_signal_leaves_no_process_and_no_file() {
    for (signal, code) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        let scratch = mock(HANG);
        let running = scratch
            .command(&format!("exec env --default-signal simatrix simulate {FOUND} {MOCK}"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        assert!(eventually(|| scratch.path("child").exists()));
        scratch.run(&format!("kill -{signal} {}", running.id())).is(0, "");
        let output = running.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(code), 0));
        assert_nothing_is_left(&scratch);
    }
}

#[test]
fn a_missing_a_crashing_and_a_babbling_solver_give_three_different_errors() {
    let simulate = format!("simatrix simulate {FOUND} {MOCK}");
    Scratch::new()
        .run(&format!("PATH=bin simatrix simulate {FOUND} --solver z3"))
        .is(2, "solver z3 is not installed");
    mock("echo last words >&2; kill -SEGV $$")
        .run(&simulate)
        .is(2, "solver mock crashed (signal: 11")
        .is(2, "last words");
    mock("echo lorem ipsum")
        .run(&simulate)
        .is(2, "solver mock gave an unreadable answer")
        .is(2, "  lorem ipsum");
}

#[test]
fn under_nohup_a_closed_terminal_changes_nothing() {
    mock("kill -HUP $PPID; sleep 0.2; exec z3 -in")
        .run(&format!("nohup simatrix simulate {FOUND} {MOCK}"))
        .is(0, "found");
}

#[test]
fn dot_is_stopped_at_the_deadline_and_by_a_signal() {
    for (last, code, words) in
        [("wait", 2, "dot was stopped: out of time"), ("kill -TERM $PPID; wait", 143, "")]
    {
        let scratch = Scratch::new();
        let script = format!("#!/bin/sh\nsleep 300 & echo $! > child; {last}\n");
        scratch.write("bin/dot", script).run("chmod +x bin/dot").is(0, "");
        scratch
            .run("simatrix draw examples/coin.wa -o coin.svg --timeout 2; exit $?")
            .is(code, words);
        assert_nothing_is_left(&scratch);
        assert!(!scratch.path("coin.svg").exists());
    }
}

#[test]
fn a_solver_that_gives_up_leaves_the_problem_undecided_and_the_report_says_so() {
    let files = ["{problem}", "{answer}"];
    for (dialect, script, words) in [
        ("highs", "printf 'Model status\\nSolve error\\n' > $3; exit 255", "Solve error"),
        ("highs", "echo 'Model status : Solve error'; exit 255", "Solve error"),
        (
            "lp_solve",
            "printf 'check_solution: r1\\n\\nAccuracy error\\n' > $3; exit 25",
            "Accuracy error",
        ),
        (
            "scip",
            "printf 'solution status: time limit reached\\nno solution available\\n' > $3",
            "time limit",
        ),
        ("gurobi", "true", "it wrote no solution"),
        ("cplex", "echo undecided out of licences > $3.sol", "out of licences"),
    ] {
        let scratch = mock_of(("mps", dialect), script, &files);
        for command in [
            format!("simulate {FOUND}"),
            "bound examples/coin.wa examples/coin-bound.wa".to_owned(),
        ] {
            scratch
                .run(&format!("simatrix {command} {MOCK}"))
                .is(0, "note: solver mock gave up")
                .is(0, words);
        }
    }
}

#[test]
fn after_a_crash_the_other_methods_go_on_and_the_report_says_what_happened() {
    let scratch = mock("echo last words >&2; kill -ABRT $$");
    for question in [
        "check examples/coin.wa examples/coin-bound.wa",
        "check examples/coin.wa examples/coin-bound.wa --method simulation",
        "equiv examples/implementation.wa examples/implementation.wa",
        "bound examples/coin.wa examples/coin-bound.wa",
    ] {
        scratch
            .run(&format!("simatrix {question} {MOCK}"))
            .is(0, "solver mock crashed")
            .is(0, "last words");
    }
    scratch
        .run(&format!("simatrix rate examples/link-true.wa examples/link-learned.wa {MOCK}"))
        .is(0, "bounded");
}

#[test]
fn cross_check_has_a_row_for_a_solver_that_crashes_hangs_is_missing_or_does_not_suit() {
    for (script, cause) in [
        ("kill -SEGV $$", "crashed"),
        ("echo unknown", "gave up"),
        ("exec /bin/sleep 300", "out of time"),
    ] {
        let scratch = mock(script);
        let pair = "examples/implementation.wa examples/budget.wa --direction forward";
        let solvers =
            "--solvers mock,glpk,qsopt,builtin --solver-config mock.toml --timeout 2 --json";
        let report = scratch
            .run(&format!("ln -s /bin/sh bin; PATH=$PWD/bin simatrix cross-check {pair} {solvers}"))
            .is(3, "unknown")
            .json();
        for (row, cause) in [cause, "not installed", "cannot solve"].into_iter().enumerate() {
            assert!(report["solvers"][row]["error"].as_str().unwrap().contains(cause), "{report}");
        }
        assert_eq!(report["solvers"][3]["exact"], "found");
    }
}

#[test]
fn the_test_of_solvers_fails_one_that_lies_and_one_whose_values_are_lost() {
    let test = "simatrix solvers --solver-config mock.toml --test mock";
    mock("echo unsat")
        .run(test)
        .is(1, "3 of 7 answers are wrong")
        .is(1, "it says that there is none");
    mock_of(("lp", "plain"), "echo x0 0", &[])
        .run(test)
        .is(1, "its values, as they were read, break a row");
}

#[test]
fn a_solver_that_lies_never_changes_the_verdict() {
    for pair in [
        FOUND,
        "examples/implementation.wa examples/budget.wa --direction forward",
        "data/v1/trees.*t.wta --direction forward",
    ] {
        mock("echo unsat").run(&format!("simatrix simulate {pair} {MOCK}")).is(0, "found");
        mock("echo unsat")
            .run(&format!("simatrix cross-check {pair} --solvers mock --solver-config mock.toml"))
            .is(1, "contradicted");
    }
    let report = mock("echo sat; echo '((x0 1.0) (x1 1.0))'")
        .run(&format!("simatrix simulate examples/hair.*.wa --direction forward {MOCK} --json"))
        .is(1, "none")
        .json();
    assert_eq!(report["proved"], true);
}

#[test]
fn a_lie_is_not_believed_when_exact_recovery_runs_out_of_memory() {
    let scratch = mock("echo unsat");
    scratch.run("simatrix generate random --states 300 --pair forward --disguise -o p").is(0, "");
    scratch
        .run(&format!("simatrix simulate p.*.wa --direction forward --memory 1 {MOCK}"))
        .is(3, "unknown");
}

#[test]
fn a_plugins_licence_limit_is_a_message() {
    let scratch = Scratch::new();
    let error = "class {0}(Exception): pass\ndef {1}(problem): raise {0}('Model too large\\nfor this licence')\n";
    let module = |class, function| error.replace("{0}", class).replace("{1}", function);
    scratch.write("bin/gurobipy.py", module("GurobiError", "read"));
    scratch.write("bin/cplex.py", module("CplexError", "Cplex") + "import cplex as exceptions\n");
    for solver in ["gurobi", "cplex"] {
        let line = format!(
            "PYTHONPATH=$PWD/bin simatrix simulate {FOUND} --solver-config examples/plugins/solvers.toml --solver {solver}"
        );
        scratch.run(&line).is(0, "left the problem undecided: Model too large for this licence");
    }
}

#[test]
fn a_thousand_solves_leave_no_file_and_no_process() {
    let scratch = mock("echo \"$$ $PWD\" >> \"$1/runs\"; echo sat; echo '((x0 1.0))'");
    let mut registry = Registry::default();
    registry.add_config(&scratch.read("mock.toml"), &scratch.path("mock.toml")).unwrap();
    let (side, options) = (
        automaton("semiring plus-times; initial p; final p"),
        Options::default().solver(registry.choose("mock").unwrap()),
    );
    for _ in 0..1000 {
        assert_eq!(
            simulate(&side, &side, Direction::Forward, &options).unwrap().verdict(),
            Verdict::Found
        );
    }
    let (runs, own) = (scratch.read("runs"), format!("PPid:\t{}\n", std::process::id()));
    let is_gone = |(pid, folder): (&str, &str)| {
        let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
        !(std::path::Path::new(folder).exists()
            || status.contains(&own) && status.starts_with("Name:\tsh\n"))
    };
    assert_eq!(
        runs.lines().filter_map(|line| line.split_once(' ')).filter(|run| is_gone(*run)).count(),
        1000
    );
}

#[test]
fn solvers_run_in_the_c_locale_and_their_files_can_be_kept() {
    let scratch = mock("test \"$LC_ALL\" = C && exec z3 -in");
    scratch
        .run(&format!(
            "LC_ALL=de_DE.UTF-8 simatrix simulate {FOUND} {MOCK} --keep-files 'kept files'"
        ))
        .is(0, "found");
    scratch
        .run("cat 'kept files'/simatrix-mock-*/{problem.smt2,stdout}")
        .is(0, "(check-sat)")
        .is(0, "\nsat\n");
}

#[test]
fn a_full_disk_is_an_error_and_the_old_file_stays() {
    let scratch = Scratch::new();
    scratch.run("simatrix convert examples/coin.wa -o /dev/full").is(2, "/dev/full: No space left");
    scratch
        .run("simatrix check examples/coin.wa examples/coin.wa > /dev/full")
        .is(2, "No space left");
    scratch.run("mkdir out; echo precious > out/big.wa; ulimit -f 1; simatrix generate grades 2 8 --side left -o out/big.wa").is(2, "out/big.wa: File too large");
    assert_eq!(
        (scratch.read("out/big.wa"), scratch.path("out").read_dir().unwrap().count()),
        ("precious\n".to_owned(), 1)
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let ran = Scratch::new()
        .run("simatrix generate grades 2 20 --side left | head -n 1")
        .is(0, "semiring");
    assert_eq!(ran.errors, "");
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    let scratch = Scratch::new();
    scratch
        .run("cp examples/coin.wa a.wa; ln -s a.wa link.wa; cp data/formats/storm.* .")
        .is(0, "");
    for command in [
        "convert a.wa -o a.wa",
        "transform trim a.wa -o ./link.wa",
        "check a.wa a.wa --certificate a.wa",
        "export a.wa a.wa --direction forward --format lp -o a.wa",
        "draw a.wa -o a.wa",
        "convert - -o a.wa < a.wa",
        "convert storm.tra -o storm.lab",
    ] {
        scratch.run(&format!("simatrix {command}")).is(2, "is the input");
    }
    assert_eq!(scratch.read("a.wa"), scratch.read("examples/coin.wa"));
}

#[test]
fn an_expansion_past_the_limit_stops_early_with_its_estimate() {
    let scratch = Scratch::new();
    scratch.write(
        "wide.wta",
        format!(
            "semiring plus-times\ninitial s\ns -> f({})\ns -> a\ns -> b\n",
            ["s"; 19].join(", ")
        ),
    );
    scratch.run("simatrix transform fpe wide.wta").is(2, "would need about");
    scratch
        .run("simatrix simulate wide.wta wide.wta --direction forward --unfold 1")
        .is(3, "MB, and its limit is 4096 MB");
}

#[test]
fn input_that_never_ends_still_ends_at_the_timeout() {
    Scratch::new()
        .run("mkfifo never.wa; simatrix check never.wa examples/coin.wa --timeout 0.2 --json")
        .is(3, "\"verdict\":\"unknown\"");
}
