//! The Graphviz files of automata learners.

use simatrix::{Automaton, Options, Reader, Tape, Verdict, equiv};

use crate::shell::{Scratch, project};
use crate::support::automaton;

fn read(name: &str) -> Automaton {
    Reader::default().read(project("tests/data").join(name)).unwrap()
}

fn weight(automaton: &Automaton, word: &[&str]) -> String {
    automaton.weight(word).unwrap().to_string()
}

/// A graph that starts at `a`, with `'` for a quote.
fn graph(body: &str) -> String {
    format!("digraph {{ __start0 -> a; {} }}", body.replace('\'', "\""))
}

#[test]
fn each_kind_of_learned_machine_is_told_by_its_labels() {
    let same = |name: &str, lines: &str| {
        let report = equiv(&read(name), &automaton(lines), &Options::default()).unwrap();
        assert_eq!(report.verdict(), Verdict::Equivalent, "{name}: {:?}", report.witness());
    };
    same(
        "dot/dfa.dot",
        r#"semiring boolean; initial 1; initial 2; final f; 1 b 2; 2 b f; f "say \"a/b\"" 1"#,
    );
    same(
        "dot/learnlib.dot",
        r#"semiring boolean; initial p; final p; final q; p "GET /a/200" q; q "x < 1/ok" p"#,
    );
    same(
        "dot/mdp.dot",
        "semiring plus-times; initial p; final p; final q; p go/busy q 3/4; p go/idle p 1/4; q stop/idle p",
    );
    same(
        "dot/stochastic.dot",
        "semiring plus-times; initial p; final p; final q; p toss/heads p 0.4; p toss/tails q 0.6",
    );
    let inputs = Reader::default()
        .project(Tape::Input)
        .read(project("tests/data/dot/learnlib.dot"))
        .unwrap();
    assert_eq!(weight(&inputs, &["GET /a", "x < 1"]), weight(&inputs, &[]));
}

#[test]
fn a_graph_that_is_not_understood_is_refused_with_the_cause() {
    for (body, cause) in [
        ("a -> b [label=x]", "expected an edge from __start0"),
        ("__start0 -> a; a -> b", "a.dot:1: expected a label on this edge"),
        ("__start0 -> a; a -> {b c} [label=x]", "a group of nodes"),
        ("__start0 -> a; a -> b [label=\"x/y\"]; b -> a [label=z]", "dot-lts"),
        ("__start0 -> a; a [shape=box]; a -> b [label=x]", "the shape box"),
        ("__start0 -> a; a -> b [label=x, dir=back]", "in its direction"),
        ("__start0 -> a; a [shape=doublecircle]; a -> a [label=\"x / push(y)\"]", "pushdown"),
        (
            "__start0 -> a; a [shape=doublecircle]; a -> a [label=\"ε\"]",
            "a silent step or a letter",
        ),
        ("__start0 -> a; a -> 1b [label=x]", "put both in quotes"),
        ("__start0 -> a; a -> b [label=\"x]", "no end"),
        (&"{".repeat(100_000), "deep"),
    ] {
        let error = Reader::default()
            .parse("a.dot", format!("digraph {{ {body} }}").as_bytes())
            .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_file_gets_the_one_kind_that_accounts_for_it() {
    let scratch = Scratch::new();
    for (body, format) in [
        ("a [shape=doublecircle]; a -> a [label='x/y']", "dot-dfa"),
        ("a -> b [label='x/y']; b -> a [label='x/z']", "dot-mealy"),
        ("a [shape=record, label='a|on']; a -> a [label=x]", "dot-moore"),
        ("a [label=on]; b [label=off]; a -> a [label='x:0.5']; a -> b [label='x:0.5']", "dot-mdp"),
        ("a -> a [label='x/y:0.5']; a -> b [label='x/z:0.5']", "dot-smm"),
        ("a [label=on]; b [label=off]; a -> a [label=0.5]; a -> b [label=0.5]", "dot-chain"),
    ] {
        let info = scratch.write("a.dot", graph(body)).run("simatrix info a.dot --json");
        assert_eq!(info.json()["format"], format, "{body}");
    }
}

#[test]
fn a_file_of_two_kinds_needs_the_other_file_or_a_flag() {
    let scratch = Scratch::new();
    scratch.write("a.dot", graph("a -> b [label=x]")).write("b.dot", graph("a -> b [label=y]"));
    scratch.run("simatrix equiv a.dot b.dot").is(2, "dot-dfa").is(2, "dot-lts").is(2, "--from");
    scratch.run("simatrix equiv a.dot b.dot --from dot-lts").is(1, "not equivalent");
    scratch.run("simatrix equiv a.dot b.dot --from dot-dfa").is(0, "no final state");
    scratch.write("c.dot", graph("a [label=on]; b [label=off]; a -> b [label=x]"));
    scratch.write("d.dot", graph("a -> b [label='x/off']"));
    scratch.run("simatrix info c.dot").is(2, "dot-moore");
    scratch.run("simatrix equiv c.dot d.dot").is(0, "the first output \"on\"");
}

#[test]
fn machines_that_differ_only_in_their_first_output_differ() {
    let scratch = Scratch::new();
    for (name, first) in [("a.dot", "on"), ("b.dot", "off")] {
        let states = format!("node [shape=record]; a [label='a|{first}']; b [label='b|on'];");
        scratch.write(name, graph(&format!("{states} a -> b [label=x]; b -> b [label=x]")));
    }
    let report = scratch.run("simatrix check a.dot b.dot --json --refutation r.json").is(1, "");
    let said = serde_json::json!([{"input": null, "left": ["on"], "right": ["off"]}]);
    assert_eq!(report.json()["replay"], said);
    scratch.run("simatrix verify a.dot b.dot r.json --claim not-included").is(0, "accepted");
}

#[test]
fn a_comma_and_a_missing_start_are_settled_by_flags() {
    let scratch = Scratch::new();
    scratch.write("a.dot", graph("b [shape=doublecircle]; a -> b [label='x, y']"));
    scratch.write("b.dot", graph("b [shape=doublecircle]; a -> b [label=x]; a -> b [label=y]"));
    scratch.run("simatrix equiv a.dot b.dot").is(2, "--comma list");
    scratch.run("simatrix equiv a.dot b.dot --comma list").is(0, "equivalent");
    scratch.run("simatrix equiv a.dot b.dot --comma letter").is(1, "not equivalent");
    scratch.write("c.dot", "digraph { q [shape=doublecircle]; p -> q [label=x] }");
    scratch.run("simatrix eval c.dot x").is(2, "--initial");
    assert_eq!(scratch.run("simatrix eval c.dot x --initial p").out, "1\n");
    assert_eq!(scratch.run("simatrix eval c.dot x --initial q").out, "0\n");
    scratch.run("simatrix eval c.dot x --initial r").is(2, "\"r\"");
}

#[test]
fn a_witness_between_mealy_machines_shows_what_each_answers() {
    let scratch = Scratch::new();
    let machine = |last| graph(&format!("a -> b [label='hi/ok']; b -> a [label='bye/{last}']"));
    scratch.write("a.dot", machine("closed")).write("b.dot", machine("close"));
    let report = scratch.run("simatrix equiv a.dot b.dot --json").is(1, "").json();
    let said = serde_json::json!([
        {"input": "hi", "left": ["ok"], "right": ["ok"]},
        {"input": "bye", "left": ["closed"], "right": ["close"]},
    ]);
    assert_eq!(report["replay"], said);
    scratch.run("simatrix check a.dot b.dot").is(1, "the nearest there: \"bye/close\"");
}
