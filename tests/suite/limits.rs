//! Awkward sizes, and the deadline of every command.

use crate::shell::Scratch;

/// The input never ends, so only the deadline can end the command.
#[test]
fn every_command_that_reads_keeps_its_timeout() {
    let scratch = Scratch::new();
    let commands = [
        ("check - examples/coin.wa", 3),
        ("simulate - examples/coin.wa --direction forward", 3),
        ("verify - examples/coin.wa data/v1/words.certificate.json", 3),
        ("export - examples/coin.wa --direction forward --format lp", 2),
        ("eval - a", 2),
        ("info -", 2),
        ("convert - --to json", 2),
        ("transform trim -", 2),
        ("draw -", 2),
    ];
    scratch.run("mkfifo endless").is(0, "");
    std::thread::scope(|threads| {
        for (command, code) in commands {
            let line = format!("simatrix {command} --timeout 0.1 <>endless");
            let scratch = &scratch;
            threads.spawn(move || scratch.run(&line).is(code, "time"));
        }
    });
}

#[test]
fn names_and_numbers_of_any_length_are_printed() {
    let (scratch, long) = (Scratch::new(), "x".repeat(70_000));
    let digits = "3".repeat(40_000);
    let file = |weight: &str| {
        format!("semiring plus-times\ninitial {long}\nfinal q\n{long} {long} q {weight}\n")
    };
    scratch.write("a.wa", file(&format!("0.{digits}"))).write("b.wa", file("1/2"));
    scratch.run("simatrix simulate a.wa b.wa --direction forward").is(0, "found");
    scratch.run("simatrix check b.wa a.wa").is(1, "not included");
    scratch.run("simatrix bound b.wa a.wa").is(0, "bounded");
    scratch.run("simatrix convert a.wa --to wa | simatrix equiv - a.wa").is(0, "equivalent");
}

#[test]
fn a_rule_of_high_arity_needs_little_memory() {
    let scratch = Scratch::new();
    let children = vec!["q"; 30_000].join(", ");
    let file = format!("semiring boolean\ninitial p\np -> f({children})\nq -> leaf\n");
    scratch.write("a.wta", file).run("simatrix check a.wta a.wta --memory 100").is(0, "included");
}

#[test]
fn a_truncation_that_cannot_fit_is_refused_before_it_starts() {
    Scratch::new()
        .run("simatrix info examples/coin.wa --max-length 4000000000")
        .is(2, "transitions");
}
