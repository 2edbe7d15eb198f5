//! Every reader gets the input. What one accepts must survive being written and read again.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use simatrix::{Automaton, FileFormat, Reader};

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

fn round_trip(automaton: &Automaton) {
    for format in
        [if automaton.is_tree() { FileFormat::Wta } else { FileFormat::Wa }, FileFormat::Json]
    {
        let mut bytes = Vec::new();
        if let Err(refusal) = automaton.write(format, &mut bytes) {
            assert!(format != FileFormat::Json && refusal.to_string().contains("<eps>"));
            continue;
        }
        match Reader::default().format(format).parse("again", &bytes) {
            Ok(again) => assert_eq!(again.transition_count(), automaton.transition_count()),
            Err(error) => assert!(error.to_string().contains("digits"), "{error}"),
        }
    }
}

fuzz_target!(|data: &[u8]| {
    let names = [
        "unnamed", "a.wa", "a.wta", "a.json", "a.att", "a.drn", "a.timbuk", "a.mata", "a.ba",
        "a.rtg", "a.pcfg", "a.pexp",
    ];
    names
        .iter()
        .filter_map(|name| Reader::default().parse(name, data).ok())
        .for_each(|read| round_trip(&read));
    for name in ["a.drn", "a.pexp"] {
        let _ = Reader::default().action_letters().stutter().parse(name, data);
    }
    if data.first().is_some_and(u8::is_ascii_digit) {
        let _ = Reader::default().log_semiring().parse("a.att", data);
    }
    // A form feed parts the transitions of an explicit chain from its labels.
    if let Some(at) = data.iter().position(|byte| *byte == b'\x0c') {
        std::fs::write(FOLDER.path().join("a.lab"), &data[at + 1..]).unwrap();
        let _ =
            Reader::default().parse(&FOLDER.path().join("a.tra").to_string_lossy(), &data[..at]);
        // The same two parts, as AT&T text and its symbol table.
        let _ = Reader::default().symbols(FOLDER.path().join("a.lab")).parse("a.att", &data[..at]);
    }
    static TREES: LazyLock<Automaton> =
        LazyLock::new(|| include_str!("../../examples/grammar.wta").parse().unwrap());
    let _ = TREES.tree_weight(&String::from_utf8_lossy(data));
});
