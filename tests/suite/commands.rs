//! The command line: exit codes, reports for people and for scripts, and the smaller commands.

use serde_json::json;

use crate::shell::Scratch;

#[test]
fn each_verdict_has_its_exit_code_and_its_json() {
    let scratch = Scratch::new();
    let (there, back) = (
        "examples/coin.wa examples/coin-bound.wa --json",
        "examples/coin-bound.wa examples/coin.wa --json",
    );
    for (command, code, expected) in [
        (format!("check {there}"), 0, json!({"verdict": "included"})),
        (
            format!("check {back}"),
            1,
            json!({"verdict": "not-included", "witness": {"word": ["heads"], "left": "3/5", "right": "1/2"}}),
        ),
        (format!("check {back} --factor 1.2"), 0, json!({"verdict": "included", "factor": "6/5"})),
        (format!("check {there} --timeout 0"), 3, json!({"verdict": "unknown"})),
        (
            format!("equiv {there}"),
            1,
            json!({"verdict": "not-equivalent", "witness": {"word": ["heads"], "left": "1/2", "right": "3/5"}}),
        ),
        (format!("bound {back}"), 0, json!({"verdict": "bounded", "lower": "6/5", "upper": "6/5"})),
        (
            "bound examples/coin.wa examples/hair.right.wa --json".to_owned(),
            1,
            json!({"verdict": "unbounded"}),
        ),
        (
            format!("simulate {there} --direction forward --no-presolve"),
            0,
            json!({"verdict": "found", "solver": "builtin", "columns": 6}),
        ),
        (
            format!("simulate {back} --direction backward"),
            1,
            json!({"verdict": "none", "proved": true}),
        ),
        (
            "check data/v1/trees.right.wta data/v1/trees.left.wta --json".to_owned(),
            1,
            json!({"witness": {"tree": [["leaf"]], "left": "3/2", "right": "2/3"}}),
        ),
    ] {
        let report = scratch.run(&format!("simatrix {command}")).is(code, "").json();
        expected
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(key, value)| assert_eq!(report[key], *value, "{command}"));
    }
}

#[test]
fn a_lost_game_comes_with_its_strategy_and_a_pumped_witness() {
    let scratch = Scratch::new();
    scratch.write("left.wa", "semiring max-plus\ninitial p\nfinal p\np a p 18446744073709551617\n");
    scratch.write(
        "right.wa",
        "semiring max-plus\ninitial q 1e12\nfinal q\nq a q 18446744073709551616\n",
    );
    for direction in ["forward", "backward"] {
        let report = scratch
            .run(&format!("simatrix simulate left.wa right.wa --direction {direction} --json"))
            .is(1, "none")
            .json();
        assert_eq!(report["strategy"], json!([["p", "q", "a"]]));
        assert_eq!(
            report["witness"]["pumped"],
            json!({"prefix": [], "loop": ["a"], "times": "1000000000001", "suffix": []})
        );
    }
}

#[test]
fn reports_use_each_semirings_own_words() {
    let scratch = Scratch::new();
    for (semiring, low, high, yes, no) in [
        (
            "plus-times",
            "1/3",
            "1/2",
            "no word is more likely on the left",
            "\"a\" is more likely on the left",
        ),
        (
            "max-plus",
            "1",
            "2",
            "no word is worth more on the left",
            "\"a\" is worth more on the left",
        ),
        ("min-plus", "2", "1", "the left is never cheaper", "\"a\" is cheaper on the left"),
        (
            "boolean",
            "0",
            "1",
            "the right accepts every word that the left does",
            "\"a\" is accepted only on the left",
        ),
    ] {
        let file = |weight| format!("semiring {semiring}\ninitial p\nfinal q\np a q {weight}");
        scratch.write("low.wa", file(low)).write("high.wa", file(high));
        scratch.run("simatrix check low.wa high.wa").is(0, yes);
        scratch.run("simatrix check high.wa low.wa").is(1, no);
    }
}

#[test]
fn a_surprising_verdict_comes_with_its_remedy() {
    let scratch = Scratch::new();
    scratch
        .run("simatrix check examples/hair.*.wa")
        .is(1, "may be rounding in the files; to allow for it, try --tolerance");
    scratch
        .run("simatrix check examples/coin.wa examples/hair.right.wa")
        .is(1, "the two sides share no letter");
    scratch
        .run("simatrix check data/formats/buchi.ba data/formats/buchi.ba")
        .is(0, "Büchi acceptance is not what is checked");
    scratch
        .run("simatrix equiv data/formats/grammar.pcfg data/formats/grammar.pcfg")
        .is(0, "parse trees");
}

#[test]
fn arguments_that_do_not_fit_are_errors() {
    let scratch = Scratch::new();
    for (command, cause) in [
        ("check examples/coin.wa examples/budget.wa", "the semirings differ"),
        ("check examples/coin.wa examples/grammar.wta", "the right is a tree automaton"),
        ("check examples/coin.wa absent.wa", "absent.wa: No such file"),
        ("check - -", "only one of the two files"),
        ("check examples/coin.wa examples/coin.wa --factor -1", "cannot be negative"),
        ("equiv examples/coin.wa examples/coin.wa --tolerance -1", "cannot be negative"),
        ("check examples/coin.wa examples/coin.wa --timeout soon", "expected seconds"),
        (
            "check examples/coin.wa examples/coin.wa --certificate nowhere/proof.json",
            "nowhere/proof.json",
        ),
        ("transform bpe examples/grammar.wta", "there is no BPE for tree automata"),
        ("transform fpe examples/coin.wa --states nobody", "no state \"nobody\""),
        ("generate crowds 3 3 1/2 -o c", "at least one honest member"),
        ("generate grades 2 100000 -o g", "the limit is"),
    ] {
        scratch.run(&format!("simatrix {command}")).is(2, cause);
    }
}

#[test]
fn each_transformation_writes_an_automaton_that_can_be_used() {
    let scratch = Scratch::new();
    for change in [
        "fpe",
        "bpe",
        "fpe --steps 2",
        "bpe --states 1,2",
        "trim",
        "quotient",
        "quotient --direction backward",
    ] {
        scratch.run(&format!("simatrix transform {change} examples/retry.drn -o out.json.gz && simatrix equiv out.json.gz examples/retry.drn")).is(0, "equivalent");
    }
    scratch
        .run("simatrix transform reverse examples/coin.wa | simatrix eval - 'heads tails'")
        .is(0, "1/4\n");
}

#[test]
fn a_timbuk_file_of_words_compares_with_a_word_automaton() {
    Scratch::new().run("simatrix convert data/formats/explicit.mata --to json | sed 's/café au/c/' > words.json && simatrix convert words.json -o words.timbuk && simatrix equiv words.timbuk words.json").is(0, "equivalent");
}

#[test]
fn info_reports_sizes_determinism_useless_states_and_mass() {
    let scratch = Scratch::new();
    let report = scratch
        .write("a.wa", "semiring plus-times\ninitial p\nfinal q\np a q 3/4\np a idle 1/2\n")
        .run("simatrix info a.wa --json")
        .json();
    let facts = [
        "states",
        "transitions",
        "deterministic",
        "deterministic_upward",
        "useless",
        "mass_at_most_one",
    ]
    .map(|key| report[key].clone());
    assert_eq!(json!(facts), json!([3, 2, false, true, ["idle"], false]));
    scratch.run("simatrix info a.wa").is(0, "no: p has 5/4");
}

#[test]
fn one_seed_gives_one_automaton() {
    let scratch = Scratch::new();
    let generate = |seed: u8| {
        scratch.run(&format!("simatrix generate random --semiring max-plus --states 20 --probability 0.1 --seed {seed}")).is(0, "semiring max-plus").out
    };
    assert!(generate(1) == generate(1) && generate(1) != generate(2));
}

#[test]
fn colour_is_for_terminals_and_respects_no_color() {
    let coloured = |setting: &str| {
        Scratch::new()
            .run(&format!("{setting} simatrix check examples/coin.wa examples/coin.wa"))
            .out
            .contains('\u{1b}')
    };
    assert_eq!(
        ["", "CLICOLOR_FORCE=1", "CLICOLOR_FORCE=1 NO_COLOR=1"].map(coloured),
        [false, true, false]
    );
}

#[test]
fn every_command_has_an_example_a_completion_and_a_section_of_the_man_page() {
    let scratch = Scratch::new();
    let [help, completions, manual] = ["--help", "completions bash", "man"]
        .map(|command| scratch.run(&format!("simatrix {command}")).is(0, "simatrix").out);
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = listed.filter(|command| *command != "help").collect();
    assert_eq!(commands.len(), 22);
    for command in commands {
        scratch.run(&format!("simatrix {command} --help")).is(0, "Example");
        assert!(
            completions.contains(command)
                && manual.contains(&format!(".SH \"SIMATRIX {}\"", command.to_uppercase())),
            "{command}"
        );
    }
}

#[test]
fn verify_accepts_only_a_file_that_proves_what_was_asked() {
    let scratch = Scratch::new();
    let (coins, costs) = ("examples/coin-bound.wa examples/coin.wa", "dear.wa cheap.wa");
    scratch.write("dear.wa", "semiring min-plus\ninitial p\nfinal p 5");
    scratch.write("cheap.wa", "semiring min-plus\ninitial p\nfinal p 2");
    let same = "examples/coin.wa examples/coin.wa";
    for (question, pair, accepted, rejected) in [
        (
            "check --factor 2",
            coins,
            &["", "--factor 2", "--factor 3 --tolerance 1"][..],
            &["--factor 3/2", "--claim included", "--tolerance 9"][..],
        ),
        (
            "check --factor 2",
            costs,
            &["--factor 1", "--claim included"],
            &["--factor 3", "--claim equivalent"],
        ),
        (
            "equiv --tolerance 1/2",
            coins,
            &["--claim equivalent --tolerance 1", "--tolerance 0.5"],
            &["--claim equivalent", "--tolerance 0.4"],
        ),
        (
            "equiv",
            same,
            &["--claim equivalent", "--claim included", "--factor 1"],
            &["--factor 1/2"],
        ),
    ] {
        scratch.run(&format!("simatrix {question} {pair} --certificate proof.json")).is(0, "");
        let verify = |flags| scratch.run(&format!("simatrix verify {pair} proof.json {flags}"));
        accepted.iter().for_each(|flags| _ = verify(flags).is(0, "accepted"));
        rejected.iter().for_each(|flags| _ = verify(flags).is(1, "was asked for"));
        verify(&"--claim equivalent --factor 2").is(2, "not to equivalence");
    }
}
