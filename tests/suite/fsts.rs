//! Binary FSTs.

use simatrix::{Automaton, FileFormat, Reader};

use crate::shell::{Scratch, project};
use crate::support::automaton;

fn read(name: &str) -> Automaton {
    Reader::default().read(project("tests/data").join(name)).unwrap()
}

fn weight(automaton: &Automaton, word: &[&str]) -> String {
    automaton.weight(word).unwrap().to_string()
}

/// OpenFst made these from one transducer, with `a:x/0.1`, `b:<eps>/2` and a final cost of 0.5.
const BINARY: [&str; 6] = ["vector", "const", "aligned", "log", "log64", "const64"];

#[test]
fn each_layout_and_arc_type_gives_the_exact_value_of_its_floats() {
    let word = ["a:x", "b:<eps>"];
    for name in &BINARY[..3] {
        assert_eq!(weight(&read(&format!("fst/{name}")), &word), "348966093/134217728");
    }
    for name in &BINARY[3..] {
        let found = read(&format!("fst/{name}")).weight(&word).unwrap().number().unwrap().to_f64();
        assert!((found / (-2.6_f64).exp() - 1.0).abs() < 1e-7, "{name}");
    }
}

#[test]
fn a_binary_file_that_is_cut_anywhere_or_claims_too_much_is_refused() {
    let parse =
        |bytes: &[u8]| Reader::default().parse("a.fst", bytes).map_err(|error| error.to_string());
    for name in BINARY {
        let whole = std::fs::read(project("tests/data/fst").join(name)).unwrap();
        for end in 0..whole.len() {
            assert!(
                parse(&whole[..end]).unwrap_err().contains("a.fst: the file is truncated"),
                "{name} {end}"
            );
        }
        assert!(parse(&[&whole[..], b"x"].concat()).unwrap_err().contains("damaged"));
        for at in 4..whole.len() - 4 {
            let mut bytes = whole.clone();
            bytes[at..at + 4].copy_from_slice(&i32::MAX.to_le_bytes());
            assert!(parse(&bytes).map_or(true, |read| read.state_count() == 3), "{name} {at}");
        }
    }
    Scratch::new()
        .run("echo '0 1 1 1' | fstcompile | fstconvert --fst_type=edit | simatrix info -")
        .is(2, "fstconvert");
}

#[test]
fn a_binary_file_is_written_where_the_weights_fit_and_openfst_reads_it() {
    let scratch = Scratch::new();
    scratch.write(
        "a.wa",
        "semiring min-plus\ninitial p 1\ninitial q\nfinal q 1/4\np 'a b' q 3\nq 0 q -2\n"
            .replace('\'', "\""),
    );
    scratch
        .run("simatrix convert a.wa -o a.fst && fstrmepsilon a.fst | simatrix equiv - a.wa")
        .is(0, "equivalent");
    scratch.run("simatrix convert data/fst/const --to fst | fstprint | diff - <(fstprint data/fst/vector)").is(0, "");
    let refusal =
        automaton("semiring min-plus; initial p; final p 0.1").write(FileFormat::Fst, Vec::new());
    assert!(refusal.unwrap_err().to_string().contains("the weight 1/10, which is no 32-bit float"));
}

#[test]
fn text_in_a_file_that_is_named_as_a_binary_one_is_read_as_text() {
    let read = Reader::default().parse("a.fst", b"0 1 7\n1 3\n").unwrap();
    assert_eq!(weight(&read, &["7"]), "3");
}
