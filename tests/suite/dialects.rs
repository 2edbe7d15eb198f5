//! What each tool means by its files, where a plain reading would take them for something else.

use simatrix::{FileFormat, Options, Reader, Semiring, check};

use crate::reading::{refusal, weight};
use crate::shell::Scratch;

#[test]
fn a_file_means_what_its_tool_means() {
    let prism = |steps: &str| format!("{steps}\n# Labels\n0=\"init\" 1=\"end\"\n0: 0\n1: 1");
    let mata = |lines: &str| format!("@NFA-explicit\n%Initial q0\nq0 a q1\nq1 b q2\n{lines}");
    let timbuk = |header: &str, rules: &str| format!("{header}\nTransitions\n{rules}");
    for (name, text, weights) in [
        ("a.att", "0\t1\t \t \n1".to_owned(), &[(" ", "0"), ("", "inf")][..]),
        ("a.att", "0\t1\tNew York\tNew York\n1".into(), &[("New York", "0")]),
        ("a.att", "0 1\t\ta  a \t2\n1".into(), &[("a", "2")]),
        ("a.att", "0 1 v\n1 2 0\n2".into(), &[("v;0", "0"), ("v", "inf")]),
        ("a.att", "0 1 07\n1 2 00\n2".into(), &[("7", "0")]),
        ("a.att", "0 1 1 one\n1 2 0 zero\n2".into(), &[("1:one;<eps>:zero", "0")]),
        ("a.att", "0\t1\t0\t@0@\n1".into(), &[("0:<eps>", "0")]),
        ("a.att", "0\t1\tε\tx\t0.000000\t\n1".into(), &[("<eps>:x", "0")]),
        ("a.att", "0\t1\tε\tα\n1".into(), &[("ε:α", "0")]),
        ("a.att", "1\t2\tε\tε\t0\n2\t0".into(), &[("ε", "0")]),
        ("a.att", "0 1 a 3sg\n1".into(), &[("a:3sg", "0")]),
        ("a.att", "0 1 a 0.5\n0 1 b inf\n1".into(), &[("a", "1/2"), ("b", "inf")]),
        ("a.att", "0 0 -1\n0 0 1\n0".into(), &[("-1;1", "0")]),
        ("a.ba", "% p\n<eps>,p->q\nq".into(), &[("<eps>", "1"), ("", "0")]),
        ("a.pexp", prism("2 1\n0 1 1"), &[("-;end;end", "1")]),
        ("a.tra", prism("2 3\n0 0.25:0 0.75:1\n1 1:0"), &[("-;end;-", "3/4")]),
        ("a.tra", prism("2 3\n0 0:0.25 1:0.75\n1 0:1"), &[("-;end;-", "3/4")]),
        ("a.rtg", "q\nq -> a@1\nq -> f(# b@c) # 2".into(), &[("a", "1"), ("f(\"#\", b@c)", "2")]),
        ("a.rtg", "q\nq -> \"\"\" % a quote".into(), &[("\"\\\"\\\"\\\"\"", "1")]),
        ("a.pcfg", "S -> 'S' [0.4] | [0.6]".into(), &[("S(S)", "2/5"), ("S(<empty>)", "3/5")]),
        ("a.mata", mata("%Final \\true & !q0"), &[("", "0"), ("a", "1"), ("a;b", "1")]),
        ("a.mata", mata("%Final !(q0 | q2)"), &[("", "0"), ("a", "1"), ("a;b", "0")]),
        ("a.mata", mata("%Final q2\n%Epsilon b"), &[("a", "1"), ("a;b", "0")]),
        ("a.mata", mata("%Final q2\nq0 07 & q2\n%Alphabet-numbers"), &[("7", "1")]),
        (
            "a.mata",
            "@NFA-bits\n%Initial p\n%Final r\n%Epsilon a1\np a1 q\nq !a1&r".into(),
            &[("!a1", "1"), ("a1;!a1", "0")],
        ),
        ("a.timbuk", timbuk("Final States s:1", "a -> s:1"), &[("a", "1")]),
        ("a.timbuk", timbuk("Final States s:1", "a -> s"), &[("a", "1")]),
        ("a.timbuk", timbuk("Final States\np\nq", "[0,1] -> q"), &[("\"[0,1]\"", "1")]),
        ("a.timbuk", timbuk("Ops 0:0\nStates 0\nFinal States 0", "0 -> 0"), &[("0", "1")]),
    ] {
        let read = Reader::default().parse(name, text.as_bytes());
        let automaton = read.unwrap_or_else(|error| panic!("{text}: {error}"));
        for (input, expected) in weights {
            assert_eq!(weight(&automaton, input), *expected, "{text}: {input}");
        }
    }
    let k2 =
        Reader::default().semiring(Semiring::MaxPlus).parse("a.att", b"0 1 7 0.5\n1 2 -1 2\n2");
    assert_eq!(weight(&k2.unwrap(), "7"), "5/2");
}

#[test]
fn what_could_mean_two_things_is_an_error_at_its_line() {
    let drn = |model: &str| format!("@type: DTMC\n@model\n{model}");
    for (name, text, expected) in [
        ("a.att", "0\t1\t\t0.5\n1".to_owned(), ":1: an empty field"),
        ("a.att", "0\t1\ta b\n1".into(), ":1: this space could belong"),
        ("a.att", "0\t1\t \tb\n1 2 c c".into(), ":1: this space could belong"),
        ("a.att", "0\t1\ta\tε\n1".into(), ":1: ε could be"),
        ("a.att", "0 1 x:y x:y\n0 1 x y".into(), ":2: the letter \"x:y\" would stand both"),
        ("a.att", "0 1 a a\n--\n0 1 b b".into(), ":2: this line parts several machines"),
        ("a.att", "0 1 7 0.5\n1 2 -1 0\n2".into(), ":2: k2 marks"),
        ("a.att", "0 1 7 7 3,25\n1".into(), ":1: expected one number; a comma parts the two costs"),
        ("a.att", "0 1 a inf".into(), ":1: this field could be a cost"),
        ("a.att", "1 0 a @0@\n0".into(), ":1: OpenFst starts at the first line's state"),
        ("a.ba", "p\na, p->q".into(), ":2: to RABIT these spaces"),
        ("a.ba", "a,b,p->q".into(), ":1: expected one comma"),
        ("a.txt", "a : 1, p -> q".into(), ":1: this is a QuAK automaton"),
        ("a.tra", "2 2\n0 1 0.8\n0 0 0.8".into(), ":3: this state's row sums to 1.600"),
        ("a.tra", "2 1\n0 1 [0.1,0.2]".into(), ":2: expected numbers, not intervals"),
        ("a.drn", "@type: DTMC\n@colour: red\n@model".into(), ":2: expected one of the headers"),
        ("a.drn", "@model\nstate 0 init".into(), ":1: expected \"@type: DTMC\""),
        ("a.drn", drn("state 0 init // first"), ":3: expected a comment on a line of its own"),
        ("a.drn", drn("state 0 init\naction 0"), ":4: the last action has no transition"),
        ("a.drn", drn("state 0 init\n1 : 1"), "name 2 states, but the file lists 1"),
        ("a.drn", drn("state 0 init a b\nstate 1 a+b"), "the letter \"a+b\" would stand both"),
        ("a.rtg", "q\nq -> a@b".into(), ":2: expected a tie number"),
        ("a.rtg", "q\nq -> *e*".into(), ":2: this is a grammar of strings"),
        ("a.mata", "@NFA-explicit\n%Finals q0".into(), ":2: expected the key"),
        ("a.mata", "@NFA-explicit\n%Final q0 & q1".into(), ":2: expected a list of states"),
        ("a.mata", "@NFA-explicit\nq0 a|b q1".into(), ":2: expected a target state"),
        ("a.mata", "@NFA-explicit\nq0 a \\\n q1 q2".into(), ":2: expected the end of the line"),
        ("a.mata", "@NFA-bits\nq0 a1 | a2 & q1".into(), ":2: & binds the target"),
        ("a.mata", "@NFA-bits\nq0 a1 & q0 & q1".into(), "q0 is both a state and a variable"),
        ("a.timbuk", "States p q\nTransitions\np -> q".into(), ":3: this is declared as a state"),
        ("a.timbuk", "Ops a:0\nTransitions\nf(a) -> q".into(), ":3: this is declared as a symbol"),
        ("a.timbuk", "States p\nFinals p\nTransitions".into(), ":2: expected Ops"),
        ("a.timbuk", "Final States s:1\nTransitions\nf(s) -> s:1".into(), ":1: this could be"),
        ("a.pm", "dtmc\nmodule m\nendmodule".into(), "-exportmodel"),
        ("model", "{\"jani-version\": 1}".into(), "storm --jani"),
        ("model", "\\data\\\nngram 1=2".into(), "arpa2fst"),
    ] {
        let found = refusal(name, &text);
        assert!(found.contains(expected), "{text}: {found}");
    }
}

#[test]
fn a_table_decides_what_is_silent() {
    let scratch = Scratch::new();
    scratch.write("table", "eps 0\n<eps> 1\n0 2\nnil 0\n").write("digits", "<eps> 0\n2 1\n1 2\n");
    scratch.write("a.att", "0 1 eps\n1 2 <eps>\n2 3 0\n3 4 nil\n4").write("b.att", "0 1 1\n1");
    scratch.run("simatrix eval a.att '<eps>' 0 --symbols table").is(0, "0\n");
    scratch.run("simatrix info b.att --symbols digits").is(2, "both as a name and as the number");
}

#[test]
fn sides_that_mean_different_things_by_a_letter_are_not_compared() {
    let wide = "@NFA-bits\n%Initial p\n%Final q\np a1|a2|a3|a4|a5|a6|a7|a8|a9 q";
    for (left, right, cause) in [
        ("0 1 x:y x:y 0\n1", "0 1 x y 0\n1", "would stand both"),
        (wide, "semiring boolean\ninitial p", "too many variables"),
        ("@NFA-bits\np a1 q", "@NFA-bits\np a1 & a2 q", "read them as a pair"),
    ] {
        let [left, right] = [left, right].map(|text| text.parse().unwrap());
        let error = check(&left, &right, &Options::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_tar_archive_must_hold_one_whole_file() {
    let scratch = Scratch::new();
    scratch.run("tar czf one.drn.gz -C examples retry.drn && simatrix equiv one.drn.gz examples/retry.drn").is(0, "equivalent");
    scratch
        .run("tar cf two.drn -C examples retry.drn coin.wa && simatrix info two.drn")
        .is(2, "not 2");
    scratch
        .run("zcat one.drn.gz | head -c 600 > cut.drn; simatrix info cut.drn")
        .is(2, "tar archive is");
}

#[test]
fn an_empty_answer_and_an_artefact_get_a_note() {
    let scratch = Scratch::new();
    scratch.write("none.wa", "semiring plus-times\ninitial p\nfinal r\np x q");
    scratch.write("none.wta", "semiring plus-times\ninitial s\ns -> pair(s, s)");
    let empty = scratch.run("simatrix check none.wa examples/coin.wa --certificate proof.json");
    empty.is(0, "the left accepts nothing").is(0, "share no letter");
    scratch.run("simatrix verify none.wa examples/coin.wa proof.json").is(0, "accepts nothing");
    scratch.run("simatrix check none.wta examples/grammar.wta").is(0, "accepts nothing");
    assert!(!scratch.run("simatrix check examples/coin.wa examples/coin.wa").out.contains("note"));
    scratch.write("early.att", "0 1 a x\n1 2 b @0@\n2").write("late.att", "0 1 a @0@\n1 2 b x\n2");
    scratch.run("simatrix equiv early.att late.att").is(1, "two alignments of one relation");
}

#[test]
fn reports_state_a_chain_s_mass_and_quote_a_letter_once() {
    let scratch = Scratch::new();
    scratch.run("simatrix info examples/retry.drn").is(0, "yes, at every state");
    scratch.write("a.wa", "semiring boolean\ninitial p\nfinal q\np \"a b\" q");
    scratch.write("b.wa", "semiring boolean\ninitial p");
    scratch.run("simatrix check a.wa b.wa").is(1, "not included: \"a b\" is accepted");
    scratch.run("simatrix eval a.wa '\"a b\"'").is(0, "1\n");
    let letter = Reader::default().format(FileFormat::Ba).parse("a", b"<eps>,p->q").unwrap();
    let again = crate::support::written(&letter, FileFormat::Json).parse().unwrap();
    assert_eq!(weight(&again, "<eps>"), "1");
}
