//! Writers: round trips, refusals, and the programs that read what is written.

use simatrix::{Automaton, FileFormat, Reader, Semiring};

use crate::shell::Scratch;
use crate::support::{Model, Tree, automaton, settings, written};

const ODD_NAMES: [&str; 12] = [
    "a b",
    "final",
    "#",
    "\"",
    "\\",
    "->",
    "f(x),",
    "日本",
    "",
    "\u{1b}[31m",
    "<b>&amp;\\N",
    "line\nbreak",
];

#[test]
fn every_writer_round_trips() {
    for (semiring, tree, mut random) in settings(15) {
        let model = Model::random(semiring, tree, &mut random);
        let mut formats =
            vec![FileFormat::Json, if tree { FileFormat::Wta } else { FileFormat::Wa }];
        formats.extend((semiring == Semiring::Boolean).then_some(FileFormat::Timbuk));
        if !tree && matches!(semiring, Semiring::MinPlus | Semiring::Boolean) {
            formats.extend([FileFormat::Att, FileFormat::AttAcceptor]);
        }
        for format in formats {
            let text = written(&model.automaton(), format);
            let mut again = Reader::default()
                .format(format)
                .semiring(semiring)
                .parse("again", text.as_bytes())
                .unwrap();
            if format == FileFormat::Timbuk && !tree {
                again = written(&again, FileFormat::Wa).parse().unwrap();
            }
            assert!(
                Tree::all(tree)
                    .iter()
                    .all(|input| Model::of(&again).weight(input) == model.weight(input)),
                "{text}"
            );
        }
    }
}

fn with_odd_names(tree: bool) -> Automaton {
    let rules = ODD_NAMES
        .windows(2)
        .map(|pair| (pair[0].to_owned(), pair[1].to_owned(), vec![pair[1].to_owned()], 1.into()));
    let laws = crate::support::Laws(Semiring::Boolean);
    Model { laws, tree, initial: vec![(ODD_NAMES[0].to_owned(), 1.into())], rules: rules.collect() }
        .automaton()
}

#[test]
fn odd_names_survive_and_stay_text() {
    for (tree, format) in
        [(false, FileFormat::Wa), (true, FileFormat::Wta), (false, FileFormat::Json)]
    {
        let text = written(&with_odd_names(tree), format);
        assert_eq!(Model::of(&text.parse().unwrap()).rules, Model::of(&with_odd_names(tree)).rules);
        assert!(!text.contains('\u{1b}'));
    }
    let scratch = Scratch::new();
    scratch.write("odd.json", written(&with_odd_names(false), FileFormat::Json));
    scratch.run("simatrix draw odd.json -o odd.svg && cat odd.svg").is(0, "&lt;b&gt;&amp;amp;\\N");
    assert!(
        !scratch
            .run("simatrix info odd.json && simatrix info odd.json --json")
            .is(0, "useless")
            .out
            .contains('\u{1b}')
    );
}

#[test]
fn a_format_refuses_what_it_cannot_hold_and_writes_nothing() {
    for (text, format, cause) in [
        ("semiring plus-times; initial p", FileFormat::Att, "plus-times weights"),
        ("semiring min-plus; initial p; final p 1/3", FileFormat::Att, "no finite decimal"),
        ("semiring min-plus; initial p; p 0 p", FileFormat::Att, "the letter \"0\""),
        ("semiring max-plus; initial p", FileFormat::Timbuk, "max-plus weights"),
        ("semiring boolean; p \"a b\" p", FileFormat::Timbuk, "the name \"a b\""),
        ("semiring boolean; s -> f(s, s)", FileFormat::Wa, "a tree automaton"),
        ("semiring boolean; p a p", FileFormat::Wta, "a word automaton"),
        ("semiring boolean; p a p", FileFormat::Mata, "is read, not written"),
    ] {
        let mut bytes = Vec::new();
        let error = automaton(text).write(format, &mut bytes).unwrap_err().to_string();
        assert!(error.contains(cause) && bytes.is_empty(), "{error}");
    }
}

#[test]
fn fstcompile_accepts_what_is_written_and_fstprint_gives_it_back() {
    let scratch = Scratch::new();
    scratch
        .write("numeric.wa", "semiring min-plus\ninitial p 1\ninitial q\nfinal q -0.5\np 7 q 2\n");
    scratch.run("simatrix convert numeric.wa --to att | fstcompile | fstprint | simatrix equiv - numeric.wa").is(0, "equivalent");
    let symbols = "--isymbols=symbols --osymbols=symbols";
    scratch
        .run("simatrix convert data/formats/costs.att -o named.att --write-symbols symbols")
        .is(0, "");
    scratch.run(&format!("fstcompile {symbols} named.att | fstprint | simatrix equiv - named.att --symbols symbols")).is(0, "equivalent");
}

#[test]
fn dot_accepts_every_kind_of_drawing() {
    let scratch = Scratch::new();
    for (files, mark) in [
        ("examples/grammar.wta", "shape=box"),
        ("examples/coin.wa examples/coin-bound.wa", "style=dashed"),
        ("examples/coin-bound.wa examples/coin.wa", "penwidth=2"),
        ("data/v1/trees.right.wta data/v1/trees.left.wta", "penwidth=2"),
    ] {
        scratch.run(&format!("simatrix draw {files} | tee drawing.dot | dot -Tsvg")).is(0, "<svg");
        assert!(scratch.read("drawing.dot").contains(mark), "{files}");
    }
    scratch
        .run("PATH=bin simatrix draw examples/coin.wa -o coin.svg")
        .is(2, "apt install graphviz");
}
