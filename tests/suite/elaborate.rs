//! The files that `elaborate` writes. `lean/tests` gives them to the verified checker.

use crate::shell::Scratch;

/// Runs `check` on the automaton with these `lines` against itself, and elaborates the certificate.
fn elaborated(lines: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("model.wa", lines);
    scratch.run("simatrix check model.wa model.wa --certificate proof.json").is(0, "included");
    scratch
        .run("simatrix elaborate model.wa model.wa proof.json -o checked")
        .is(0, "simatrix-verified checked/left.wa checked/right.wa checked/evidence.json");
    scratch
        .run("simatrix verify checked/left.wa checked/right.wa checked/evidence.json")
        .is(0, "accepted");
    scratch
}

#[test]
fn a_native_file_is_copied() {
    let lines = "semiring plus-times # a comment\ninitial p\nfinal p\np <eps> p 0.5\n";
    assert_eq!(elaborated(lines).read("checked/left.wa"), lines);
}

#[test]
fn names_are_written_in_their_normal_form() {
    let scratch = elaborated("semiring boolean\ninitial p\nfinal p\np e\u{301} p\n");
    assert!(scratch.read("checked/left.wa").contains('\u{e9}'));
}

#[test]
fn a_silent_cycle_that_gains_is_written_with_its_letter() {
    let scratch = Scratch::new();
    scratch.write("gain.wa", "semiring max-plus\ninitial p\nfinal p\np <eps> p 1\n");
    scratch.run("simatrix check gain.wa --refutation why.json").is(1, "not included");
    scratch.run("simatrix elaborate gain.wa why.json -o checked").is(0, "simatrix-verified");
    assert!(scratch.read("checked/left.wa").contains("<silent>"));
}
