//! Each view against its definition, word by word; and what the commands say about views.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use simatrix::models::{Pairing, Random};
use simatrix::{
    Automaton, FileFormat, Options, Rational, Reader, Semiring, Tape, Verdict, check, equiv, verify,
};

use crate::shell::Scratch;
use crate::support::{Model, Tree, document, number, settings, written};

fn seen(reader: Reader, automaton: &Automaton) -> Automaton {
    reader.parse("a.json", written(automaton, FileFormat::Json).as_bytes()).unwrap()
}

fn depth(tree: &Tree) -> u32 {
    tree.1.iter().map(|child| 1 + depth(child)).max().unwrap_or(0)
}

fn total(model: &Model, trees: impl IntoIterator<Item = Tree>) -> Option<Rational> {
    model
        .laws
        .total(trees.into_iter().filter_map(|tree| Some(((), model.weight(&tree)?))))
        .remove(&())
}

/// Each tree that has one of the `sources` of each symbol in its place, under any of the `prefixes`.
fn origins(tree: &Tree, sources: &dyn Fn(&str) -> Vec<String>, prefixes: &[&[&str]]) -> Vec<Tree> {
    let children = tree.1.iter().fold(vec![vec![]], |lists, child| {
        let options = origins(child, sources, prefixes);
        let longer = |list: &Vec<Tree>| {
            Vec::from_iter(
                options.iter().map(|next| [&list[..], std::slice::from_ref(next)].concat()),
            )
        };
        lists.iter().flat_map(longer).collect()
    });
    let bare = sources(&tree.0)
        .into_iter()
        .flat_map(|symbol| children.iter().map(move |own| Tree(symbol.clone(), own.clone())));
    let under = |tree: Tree, prefix: &[&str]| {
        prefix.iter().fold(tree, |tree, letter| Tree((*letter).to_owned(), vec![tree]))
    };
    bare.flat_map(|tree| prefixes.iter().map(move |prefix| under(tree.clone(), prefix))).collect()
}

fn small(tree: bool) -> impl Iterator<Item = Tree> {
    Tree::all(tree).into_iter().filter(move |input| depth(input) <= if tree { 1 } else { 3 })
}

#[test]
fn max_length_keeps_the_weights_up_to_a_depth_and_no_others() {
    for (semiring, tree, mut random) in settings(6) {
        let (model, longest) =
            (Model::random(semiring, tree, &mut random), random.random_range(0..4));
        let cut = Model::of(&seen(Reader::default().max_length(longest), &model.automaton()));
        for input in Tree::all(tree) {
            assert_eq!(
                cut.weight(&input),
                model.weight(&input).filter(|_| depth(&input) <= longest)
            );
        }
    }
}

#[test]
fn a_renamed_input_weighs_the_sum_of_those_that_become_it() {
    for (semiring, tree, mut random) in settings(6) {
        let model = Model::random(semiring, tree, &mut random);
        for names in [[("a", "b"), ("b", "a")], [("a", "b"), ("b", "b")]] {
            let renamed = Model::of(&seen(Reader::default().rename(names), &model.automaton()));
            let sources = |symbol: &str| match symbol {
                "a" | "b" => names
                    .iter()
                    .filter(|pair| pair.1 == symbol)
                    .map(|pair| pair.0.to_owned())
                    .collect(),
                _ => vec![symbol.to_owned()],
            };
            for input in small(tree) {
                assert_eq!(
                    renamed.weight(&input),
                    total(&model, origins(&input, &sources, &[&[]]))
                );
            }
        }
    }
}

#[test]
fn an_input_weighs_the_sum_of_those_that_become_it_when_a_letter_is_hidden() {
    for (semiring, tree, mut random) in settings(4) {
        let mut model = Model::random(semiring, tree, &mut random);
        for (from, to) in [("s0", "s1"), ("s1", "s2"), ("s0", "s2")] {
            model.rules.push((
                from.into(),
                "h".into(),
                vec![to.into()],
                model.laws.random_weight(&mut random),
            ));
        }
        let hidden = Model::of(&seen(Reader::default().hide(["h"]), &model.automaton()));
        for input in small(tree) {
            let all =
                origins(&input, &|symbol| vec![symbol.to_owned()], &[&[], &["h"], &["h", "h"]]);
            assert_eq!(hidden.weight(&input), total(&model, all), "{model:?} {input:?}");
        }
    }
}

#[test]
fn a_projected_word_costs_the_least_of_the_paths_that_read_or_write_it() {
    for seed in 0..30 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let label = |random: &mut ChaCha8Rng| ["a", "b", "<eps>"][random.random_range(0..3)];
        let arcs: Vec<_> = (0..8)
            .map(|arc| (arc / 2, [label(random), label(random)], random.random_range(0..9)))
            .collect();
        let mut text = String::new();
        arcs.iter().for_each(|(from, [input, output], cost)| {
            writeln!(text, "{from} {} {input} {output} {cost}", from + 1).unwrap()
        });
        for (side, tape) in [Tape::Input, Tape::Output].into_iter().enumerate() {
            let projected = Model::of(
                &Reader::default()
                    .project(tape)
                    .parse("a.att", format!("{text}4").as_bytes())
                    .unwrap(),
            );
            let paths = (0..16_usize).map(|picks| {
                let path = (0..4).map(|step| arcs[2 * step + (picks >> step & 1)]);
                let word: Vec<_> = path
                    .clone()
                    .map(|arc| arc.1[side].to_owned())
                    .filter(|own| own != "<eps>")
                    .collect();
                (Tree::word(&word), path.map(|arc| arc.2).sum::<i64>())
            });
            for word in Tree::all(false) {
                let least = paths.clone().filter(|path| path.0 == word).map(|path| path.1).min();
                assert_eq!(projected.weight(&word), least.map(Rational::from));
            }
        }
    }
}

/// Each state's labels, and its successors with their probabilities.
type Chain = Vec<(String, Vec<(usize, Rational)>)>;

fn drn(chain: &Chain) -> String {
    let mut text = format!("@type: DTMC\n@nr_states\n{}\n@model\n", chain.len());
    for (state, (labels, row)) in chain.iter().enumerate() {
        writeln!(text, "state {state} {labels}\n action 0").unwrap();
        row.iter().for_each(|(to, probability)| writeln!(text, "  {to} : {probability}").unwrap());
    }
    text
}

/// Four states with labels, of which two are initial, and a fifth that stays unlabelled for ever.
fn visible_chain(random: &mut ChaCha8Rng) -> Chain {
    let state = |own: usize| {
        let first = random.random_range(0..4);
        let row = vec![(first, number("1/3")), (random.random_range(first + 1..5), number("2/3"))];
        (format!("{} {}", if own < 2 { "init" } else { "" }, ["a", "b"][own % 2]), row)
    };
    (0..4).map(state).chain([(String::new(), vec![(4, Rational::ONE)])]).collect()
}

/// The same visible behaviour: each choice is made in a hidden cycle of two states.
fn with_waits(chain: &Chain, random: &mut ChaCha8Rng) -> Chain {
    let mut longer = chain.clone();
    for state in 0..chain.len() {
        let (wait, again) = (longer.len(), number(&format!("{}/7", random.random_range(1..7))));
        let row = std::mem::replace(&mut longer[state].1, vec![(wait, Rational::ONE)]);
        let leaving = row
            .into_iter()
            .map(|(to, probability)| (to, &probability * &(&Rational::ONE - &again)));
        longer.push((String::new(), leaving.chain([(wait + 1, again.clone())]).collect()));
        longer.push(("tau".to_owned(), vec![(wait, Rational::ONE)]));
    }
    longer
}

#[test]
fn hiding_in_a_chain_gives_the_probability_that_the_visible_trace_starts_with_a_word() {
    for seed in 0..20 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let visible = visible_chain(random);
        let read =
            |reader: Reader, chain: &Chain| reader.parse("a.drn", drn(chain).as_bytes()).unwrap();
        let weak = || Reader::default().hide(["-", "tau"]);
        let long = with_waits(&visible, random);
        let [plain, hidden, shared] = [
            read(Reader::default(), &visible),
            read(weak(), &long),
            read(weak().uniform_start(), &long),
        ]
        .map(|each| Model::of(&each));
        for word in Tree::all(false) {
            assert_eq!(hidden.weight(&word), plain.weight(&word));
            assert_eq!(
                shared.weight(&word),
                plain.weight(&word).map(|weight| &weight / &number("2"))
            );
        }
        let report =
            equiv(&read(weak(), &long), &read(weak(), &visible), &Options::default()).unwrap();
        assert_eq!(report.verdict(), Verdict::Equivalent);
    }
}

#[test]
fn with_a_final_label_a_word_weighs_the_probability_of_then_meeting_it_unseen() {
    let half = || number("1/2");
    let chain = vec![
        ("init go".to_owned(), vec![(1, Rational::ONE)]),
        (String::new(), vec![(2, half()), (3, half())]),
        ("done".to_owned(), vec![(2, Rational::ONE)]),
        (String::new(), vec![(3, Rational::ONE)]),
    ];
    let read = Reader::default()
        .final_label("done")
        .hide(["-", "done"])
        .parse("a.drn", drn(&chain).as_bytes());
    assert_eq!(read.unwrap().weight(&["go"]).unwrap().number(), Some(half()));
}

#[test]
fn a_proof_for_all_lengths_becomes_one_for_the_truncated_automata() {
    for (semiring, pairing) in
        [(Semiring::PlusTimes, Pairing::ForwardBackward), (Semiring::MaxPlus, Pairing::Equal)]
    {
        let (left, right) = Random::new(semiring, 30).disguised().pair(pairing, 0).unwrap();
        let [left, right] =
            [left, right].map(|side| seen(Reader::default().max_length(100), &side));
        let question = if pairing == Pairing::Equal { equiv } else { check };
        let report = question(&left, &right, &Options::default()).unwrap();
        assert!(
            report.attempts().iter().all(|attempt| attempt.to_string().contains("on all lengths"))
        );
        let [left, right] = [left, right].map(|side| seen(Reader::default(), &side));
        let certificate = document(report.certificate().unwrap()).to_string();
        assert!(verify(&left, &right, certificate.as_bytes()).unwrap().is_ok());
    }
}

const COINS: &str = "examples/coin.wa examples/coin-bound.wa";

#[test]
fn a_letter_that_neither_side_has_is_an_error_that_suggests_the_nearest() {
    let scratch = Scratch::new();
    scratch
        .run(&format!("simatrix check {COINS} --hide tials"))
        .is(2, "no letter \"tials\"; the nearest are \"tails\"");
    scratch
        .run(&format!("simatrix check {COINS} --rename heads=h --hide heads"))
        .is(2, "no letter \"heads\"");
    scratch.run(&format!("simatrix check {COINS} --rename heads")).is(2, "expects OLD=NEW");
    scratch
        .run("simatrix convert examples/coin.wa --hide tick")
        .is(0, "note: there is no letter")
        .is(0, "toss heads done");
    scratch
        .run("simatrix convert examples/coin.wa --rename 'heads=f(a,b),tails=\"x,=y\"'")
        .is(0, "f(a,b)")
        .is(0, "x,=y");
    scratch
        .run("simatrix convert examples/grammar.wta --hide pair")
        .is(2, "only one with a single child");
    scratch
        .run(&format!("simatrix draw {COINS} --project input --start uniform --rename heads=top"))
        .is(0, "top");
}

#[test]
fn evidence_that_fails_with_other_flags_says_so() {
    let scratch = Scratch::new();
    scratch
        .run(&format!("simatrix check {COINS} --max-length 3 --certificate proof.json"))
        .is(0, "included");
    scratch.run(&format!("simatrix verify {COINS} proof.json --max-length 3")).is(0, "accepted");
    scratch
        .run(&format!("simatrix verify {COINS} proof.json"))
        .is(1, "it records --max-length 3, and here they are read with no flags");
    let swap = "--rename heads=tails,tails=heads";
    scratch
        .run(&format!("simatrix check examples/coin{{-bound,}}.wa {swap} --refutation no.json"))
        .is(1, "not included");
    scratch
        .run("simatrix verify examples/coin{-bound,}.wa no.json --claim not-included")
        .is(1, "other flags");
    scratch
        .run(&format!(
            "simatrix export {COINS} {swap} --direction forward -o p.smt2 && z3 p.smt2 > answer"
        ))
        .is(0, "");
    scratch.run(&format!("simatrix import {COINS} {swap} --problem p.smt2 answer")).is(0, "found");
    scratch
        .run(&format!("simatrix import {COINS} --problem p.smt2 answer"))
        .is(2, &format!("it records {swap}"));
}

#[test]
fn a_refutation_that_is_an_artefact_of_the_reading_names_the_flag_that_was_meant() {
    let scratch = Scratch::new();
    scratch
        .write("early.att", "0 1 a x 0\n1 2 b <eps> 0\n2\n")
        .write("late.att", "0 1 a <eps> 0\n1 2 b x 0\n2\n");
    let chain = |starts: usize| {
        drn(&(0..starts).map(|state| ("init a".to_owned(), vec![(state, Rational::ONE)])).collect())
    };
    scratch.write("one.drn", chain(1)).write("two.drn", chain(2));
    scratch.write("tenth.att", "0 1 1 1 0.1\n1\n").run("fstcompile tenth.att tenth.fst").is(0, "");
    for (pair, flag) in [
        ("early.att late.att", "--project output"),
        ("one.drn two.drn", "--start uniform"),
        ("tenth.att tenth.fst", "--tolerance 1e-6"),
    ] {
        scratch.run(&format!("simatrix equiv {pair}")).is(1, flag);
        assert!(
            !scratch
                .run(&format!("simatrix equiv {pair} {flag}"))
                .is(0, "equivalent")
                .out
                .contains("note")
        );
    }
}
