//! Writers: round trips, refusals, and the programs that read what is written.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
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

/// Names that mean something in some format.
const AWKWARD_NAMES: [&str; 30] = [
    "start",
    "start_",
    "a:0",
    "q:1:0",
    ":",
    "0",
    "1",
    "007",
    "-1",
    "inf",
    "1.5",
    "ε",
    "<epsilon>",
    "@0@",
    "@_SPACE_@",
    "@P.A.B@",
    " ",
    "a\tb",
    "--",
    "[0,1]",
    "[",
    "#x",
    "%",
    "Transitions",
    "semiring",
    "q0",
    "\n\u{301}",
    "\u{a0}",
    "\u{feff}",
    "\u{1a}",
];

/// The model with awkward names for its states and symbols, and the same change for an input.
fn awkward(
    mut model: Model,
    random: &mut rand_chacha::ChaCha8Rng,
) -> (Model, BTreeMap<String, String>) {
    let pool = [&AWKWARD_NAMES[..], &ODD_NAMES].concat();
    let mut pick = |old: &[&str]| -> BTreeMap<_, _> {
        let new: Vec<_> =
            pool.sample(random, old.len() + 1).filter(|name| !name.is_empty()).collect();
        old.iter().zip(new).map(|(old, new)| ((*old).to_owned(), (*new).to_owned())).collect()
    };
    let (states, symbols) = (pick(&["s0", "s1", "s2"]), pick(&["a", "b", "f", "g"]));
    model.initial.iter_mut().for_each(|entry| entry.0 = states[&entry.0].clone());
    for (state, symbol, children, _) in &mut model.rules {
        children.iter_mut().chain([state]).for_each(|name| *name = states[name].clone());
        *symbol = symbols.get(symbol).unwrap_or(symbol).clone();
    }
    (model, symbols)
}

fn renamed(tree: &Tree, symbols: &BTreeMap<String, String>) -> Tree {
    let children = tree.1.iter().map(|child| renamed(child, symbols)).collect();
    Tree(symbols.get(&tree.0).unwrap_or(&tree.0).clone(), children)
}

#[test]
fn every_writer_gives_the_same_language_back_or_refuses() {
    use FileFormat::{Att, AttAcceptor, Json, Timbuk, Wa, Wta};
    let mut held = [0; 6];
    for (semiring, tree, mut random) in settings(120) {
        let (model, symbols) = awkward(Model::random(semiring, tree, &mut random), &mut random);
        let inputs: Vec<_> =
            Tree::all(tree).iter().take(40).map(|input| renamed(input, &symbols)).collect();
        for (format, count) in [Json, Wa, Wta, Timbuk, Att, AttAcceptor].into_iter().zip(&mut held)
        {
            let mut bytes = Vec::new();
            if tree && matches!(format, Wa | Att | AttAcceptor) {
                continue;
            } else if let Err(error) = model.automaton().write(format, &mut bytes) {
                assert!(
                    format != Json && bytes.is_empty() && error.to_string().contains("cannot hold")
                );
                continue;
            }
            let (text, reader) =
                (String::from_utf8_lossy(&bytes), Reader::default().format(format));
            let again = reader.semiring(semiring).parse("again", &bytes);
            let mut again = again.unwrap_or_else(|error| panic!("{text}{error}"));
            if format == Timbuk && !tree {
                again = Reader::default().parse("a.wa", written(&again, Wa).as_bytes()).unwrap();
            }
            let again = Model::of(&again);
            assert!(
                inputs.iter().all(|input| again.weight(input) == model.weight(input)),
                "{text}"
            );
            *count += 1;
        }
    }
    assert!(held.iter().all(|count| *count > 40), "{held:?}");
}

#[test]
fn two_word_automata_stay_comparable_in_timbuk() {
    let [left, right] = ["p a p", "p a p; p start p"].map(|steps| {
        let words = automaton(&format!("semiring boolean; initial p; final p; {steps}"));
        written(&words, FileFormat::Timbuk).parse().unwrap()
    });
    let report = simatrix::check(&left, &right, &simatrix::Options::default()).unwrap();
    assert_eq!(report.verdict(), simatrix::Verdict::Included);
}

#[test]
fn a_drawing_is_valid_xml_whatever_its_labels() {
    let (scratch, long) = (Scratch::new(), "\"<é".repeat(20_000));
    let letters = [&long[..], "\u{ffff}\u{fffe}\u{8}\u{0}\u{7f}\u{85}", "😀&#0;]]>--"];
    let steps: Vec<_> =
        letters.iter().map(|name| serde_json::json!([name, name, "p", 1])).collect();
    let initial: Vec<_> = letters.iter().map(|name| serde_json::json!([name, 1])).collect();
    let body = serde_json::json!({"semiring": "plus-times", "initial": initial, "final": [["p", 1]], "transitions": steps});
    scratch.write("odd.json", body.to_string());
    for files in ["odd.json", "odd.json examples/coin.wa"] {
        let parse = "python3 -c 'import xml.dom.minidom as x; print(x.parse(\"odd.svg\").documentElement.tagName)'";
        scratch.run(&format!("simatrix draw {files} -o odd.svg && {parse}")).is(0, "svg");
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
        ("semiring min-plus; initial p; p @0@ p", FileFormat::Att, "the letter \"@0@\""),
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
