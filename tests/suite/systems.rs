//! Transition systems and Markov chains with many silent steps, as a user meets them.

use std::collections::BTreeSet;
use std::fmt::Write as _;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use simatrix::models::{filter_lock, scheduler, treiber};
use simatrix::{Automaton, FileFormat, Options, Reader, Transform, Verdict, bound, check, equiv};

use crate::shell::Scratch;
use crate::support::{automaton, number, written};

type Steps = Vec<(usize, &'static str, usize)>;

fn aut(steps: &[(usize, &str, usize)], states: usize) -> String {
    let lines = steps.iter().map(|(from, label, to)| format!("({from},\"{label}\",{to})\n"));
    format!("des (0,{},{states})\n{}", steps.len(), String::from_iter(lines))
}

fn random_steps(states: usize, random: &mut ChaCha8Rng) -> Steps {
    let step = |_| {
        let [from, to] = [(); 2].map(|()| random.random_range(0..states));
        (from, ["tau", "tau", "a", "b"][random.random_range(0..4)], to)
    };
    (0..2 * states).map(step).collect()
}

fn after(steps: &Steps, from: &BTreeSet<usize>, label: &str) -> BTreeSet<usize> {
    steps
        .iter()
        .filter(|step| step.1 == label && from.contains(&step.0))
        .map(|step| step.2)
        .collect()
}

fn closed(steps: &Steps, mut states: BTreeSet<usize>) -> BTreeSet<usize> {
    while !after(steps, &states, "tau").is_subset(&states) {
        states.extend(after(steps, &states, "tau"));
    }
    states
}

/// The length of a shortest trace that only the left has, by the plain subset construction.
fn shortest(sides: [&Steps; 2]) -> Option<usize> {
    let (mut layer, mut met) = (vec![sides.map(|side| closed(side, [0].into()))], BTreeSet::new());
    for length in 0.. {
        layer.retain(|pair| !pair[0].is_empty() && met.insert(pair.clone()));
        if layer.is_empty() || layer.iter().any(|pair| pair[1].is_empty()) {
            return layer.first().map(|_| length);
        }
        let next = |pair: &[_; 2]| {
            ["a", "b"]
                .map(|own| [0, 1].map(|at| closed(sides[at], after(sides[at], &pair[at], own))))
        };
        layer = layer.iter().flat_map(next).collect();
    }
    None
}

#[test]
fn a_witness_is_a_shortest_trace_and_its_run_is_one_of_the_file() {
    let (mut random, mut refuted) = (ChaCha8Rng::seed_from_u64(0), 0);
    for round in 0..300 {
        let left = random_steps(10, &mut random);
        let mut right = left.clone();
        right.remove(random.random_range(0..right.len()));
        // Many states that nothing reaches make the silent steps stay.
        let read = |steps: &Steps| {
            let padding = (10..10 + 250 * (round % 2)).map(|at| (at, "tau", at + 1));
            aut(&Vec::from_iter(steps.iter().copied().chain(padding)), 300)
                .parse::<Automaton>()
                .unwrap()
        };
        let report = check(&read(&left), &read(&right), &Options::default()).unwrap();
        let run = report.run().map(|run| {
            Vec::from_iter(run.iter().map(|step| {
                let own = |own: &&(usize, &str, usize)| {
                    [own.0, own.2].map(|it| it.to_string()) == [&step.source[..], &step.target[..]]
                        && own.1 == step.letter.as_deref().unwrap_or("tau")
                };
                *left.iter().find(own).unwrap()
            }))
        });
        assert_eq!(run.is_none(), report.verdict() == Verdict::Included, "{left:?} {report}");
        let visible = run.as_ref().map(|run| run.iter().filter(|step| step.1 != "tau").count());
        assert_eq!(visible, shortest([&left, &right]), "{left:?} {right:?}");
        if let Some(run) = run {
            assert!(run[0].0 == 0 && run.windows(2).all(|pair| pair[0].2 == pair[1].0));
            refuted += 1;
        }
    }
    assert!((30..270).contains(&refuted), "{refuted}");
}

#[test]
fn the_weak_quotient_has_one_state_for_each_class_of_branching_bisimilarity() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for round in 0..600 {
        let mut steps = random_steps(12, &mut random);
        // A system without cycles is reduced by a method of its own.
        if round % 2 == 1 {
            steps.retain(|(from, _, to)| from < to);
        }
        let mut class = [0; 12];
        for _ in 0..12 {
            let is_inert =
                |step: &(usize, &str, usize)| step.1 == "tau" && class[step.0] == class[step.2];
            let inert: Steps = steps.iter().copied().filter(is_inert).collect();
            let signatures: [_; 12] = std::array::from_fn(|state| {
                let near = closed(&inert, [state].into());
                let leaving = steps.iter().filter(|step| near.contains(&step.0) && !is_inert(step));
                (class[state], BTreeSet::from_iter(leaving.map(|step| (step.1, class[step.2]))))
            });
            class = signatures
                .each_ref()
                .map(|own| signatures.iter().position(|it| it == own).unwrap());
        }
        let system: Automaton = aut(&steps, 12).parse().unwrap();
        let quotient = system.transformed(&Transform::WeakQuotient, &Options::default()).unwrap();
        assert_eq!(quotient.state_count(), BTreeSet::from(class).len(), "{steps:?}");
    }
}

#[test]
fn concurrent_programs_meet_their_specifications_unless_they_are_broken() {
    let options = &Options::default();
    for (program, specification) in
        [treiber(2, 3, false), filter_lock(3, false), scheduler(9)].map(Result::unwrap)
    {
        let report = equiv(&program, &specification, options).unwrap();
        assert_eq!(report.verdict(), Verdict::Equivalent);
        let mut file = Vec::new();
        report.certificate().unwrap().write(&mut file).unwrap();
        assert!(simatrix::verify(&program, &specification, &file).unwrap().is_ok());
        assert!(file.len() < 200 * program.state_count() + 100_000);
        assert_eq!(bound(&program, &specification, options).unwrap().verdict(), Verdict::Bounded);
    }
    for (program, specification) in [treiber(2, 3, true), filter_lock(3, true)].map(Result::unwrap)
    {
        assert_eq!(
            check(&program, &specification, options).unwrap().verdict(),
            Verdict::NotIncluded
        );
        assert_eq!(bound(&program, &specification, options).unwrap().verdict(), Verdict::Unbounded);
    }
}

#[test]
fn a_proof_that_a_system_simulates_its_quotient_names_only_the_states_that_it_needs() {
    // Each of many silent paths leads to the same choice, and the proof has to follow only one.
    let paths = 2_000;
    let choice = paths + 1;
    let mut steps = vec![(choice, "a", 0), (choice, "b", 0)];
    for middle in 1..=paths {
        steps.extend([(0, "tau", middle), (middle, "tau", choice)]);
    }
    let system: Automaton = aut(&steps, choice + 1).parse().unwrap();
    let specification: Automaton = aut(&[(0, "a", 0)], 1).parse().unwrap();

    let report = check(&specification, &system, &Options::default()).unwrap();
    let mut file = Vec::new();
    report.certificate().unwrap().write(&mut file).unwrap();
    assert!(simatrix::verify(&specification, &system, &file).unwrap().is_ok());
    assert!(file.len() < 2_000, "{} bytes", file.len());
}

#[test]
fn a_long_random_walk_is_weighed_and_compared() {
    let mut walk =
        "semiring plus-times; initial s500; final end; s0 ruin end; s2000 win end".to_owned();
    for at in 1..2000 {
        write!(walk, "; s{at} <eps> s{} 1/2; s{at} <eps> s{} 1/2", at - 1, at + 1).unwrap();
    }
    let toss = |win: &str, ruin: &str| {
        automaton(&format!(
            "semiring plus-times; initial p; final q; p win q {win}; p ruin q {ruin}"
        ))
    };
    let (walk, options) = (automaton(&walk), &Options::default());
    assert_eq!(walk.weight(&["win"]).unwrap().number(), Some(number("1/4")));
    assert_eq!(equiv(&walk, &toss("1/4", "3/4"), options).unwrap().verdict(), Verdict::Equivalent);
    assert_eq!(
        bound(&walk, &toss("1/2", "1/2"), options).unwrap().upper().unwrap().to_string(),
        "3/2"
    );
}

#[test]
fn a_walk_in_the_plane_has_short_answers_although_its_elimination_has_not() {
    // It wraps round in y and is fair in x, with odds and strides that differ from place to place.
    let mut walk = "semiring plus-times; initial s10_0; final end".to_owned();
    for (x, y) in (0..=40).flat_map(|x| (0..40).map(move |y| (x, y))) {
        let (odds, stride) = (1 + (7 * x + 3 * y * y) % 11, (1 + y % 2).min(x).min(40 - x));
        match x {
            0 | 40 => write!(walk, "; s{x}_{y} at{x} end"),
            _ => write!(walk, "; s{x}_{y} <eps> s{}_{y} {odds}/26; s{x}_{y} <eps> s{}_{y} {odds}/26; s{x}_{y} <eps> s{x}_{} {}/13", x - stride, x + stride, (y + 1) % 40, 13 - odds),
        }.unwrap();
    }
    let (walk, toss) = (
        automaton(&walk),
        automaton("semiring plus-times; initial p; final q; p at40 q 1/4; p at0 q 3/4"),
    );
    assert_eq!(walk.weight(&["at40"]).unwrap().number(), Some(number("1/4")));
    assert_eq!(equiv(&walk, &toss, &Options::default()).unwrap().verdict(), Verdict::Equivalent);
}

#[test]
fn aldebaran_is_read_in_both_dialects_and_written_with_its_silent_steps() {
    let letters = |format, labels: [&str; 2]| {
        let text = format!("des (0, 2, 3)\r\n(0, {}, 1)\r\n( 1 ,{},02 )", labels[0], labels[1]);
        let read = Reader::default().format(format).parse("system", text.as_bytes());
        read.map(|own| Vec::from_iter(own.symbols().map(|symbol| symbol.0)).join(" "))
            .unwrap_or_else(|error| error.to_string())
    };
    assert_eq!(letters(FileFormat::Aut, ["\"tau\"", "\"f(1, 2)\""]), "f(1, 2)");
    assert_eq!(letters(FileFormat::Aut, ["i", "G !1"]), "G !1");
    assert_eq!(letters(FileFormat::AutMcrl2, ["\"i\"", "G !1"]), "G!1 i");
    assert_eq!(letters(FileFormat::AutCadp, ["\"i\"", "tau"]), "tau");
    for (labels, cause) in [
        (["\"i\"", "a"], "silent to CADP"),
        (["i", "tau"], "both tau and i"),
        (["\"a", "b"], "closing quote"),
        (["\"<eps>\"", "b"], "name of an action"),
    ] {
        assert!(letters(FileFormat::Aut, labels).contains(cause), "{labels:?}");
    }
    for (text, cause) in [
        ("des (0,2,2)\n(0,a,1)", "truncated"),
        ("des (0,1,2)\n(0,a,2)", "below 2"),
        ("des (0,1,3)\n(0,a,1 1/3 2)", "probabilistic"),
        ("des (0 1/2 1,0,2)", "probabilistic"),
    ] {
        assert!(text.parse::<Automaton>().unwrap_err().to_string().contains(cause), "{text}");
    }
    assert_eq!("des (7,0,99999999999)".parse::<Automaton>().unwrap().state_count(), 1);
    let text = aut(&[(0, "a, b", 1), (1, "tau", 0)], 2);
    assert_eq!(written(&text.parse().unwrap(), FileFormat::Aut), text);
    assert!(written(&text.parse().unwrap(), FileFormat::AutCadp).ends_with("(1,i,0)\n"));
    for lines in [
        "boolean; initial p; p a p",
        "boolean; initial p; final p; p tau p",
        "max-plus; initial p; final p",
    ] {
        assert!(
            automaton(&format!("semiring {lines}")).write_as(FileFormat::Aut, Vec::new()).is_err(),
            "{lines}"
        );
    }
}

#[test]
fn patterns_hide_show_and_block() {
    let scratch = Scratch::new();
    scratch.write(
        "s.aut",
        aut(
            &[
                (0, "get(1)", 1),
                (1, "a*", 2),
                (2, "ab", 3),
                (3, "get(1, 2)", 0),
                (0, "fail", 4),
                (4, "late", 4),
            ],
            5,
        ),
    );
    let accepts = |flags: &str, word: &str| {
        scratch.run(&format!("simatrix eval s.aut {flags} {word}")).is(0, "").out.trim() == "1"
    };
    assert!(accepts("--hide 'get(*)'", "'a*' ab 'a*'") && accepts("--hide 'a*'", "'get(1)' ab"));
    assert!(
        accepts("--show '*b,l*e'", "ab ab late")
            && !accepts("--show '*b,l*e' --block fail", "late")
    );
    scratch.run("simatrix equiv s.aut s.aut --show 'got*'").is(2, "got*");
}

const CHAIN: &str = "@type: DTMC\n@model\nstate 0 init a\naction go\n0 : 1/2\n1 : 1/4\n2 : 1/4\nstate 1 b\naction __NOLABEL__\n1 : 1\nstate 2 a\naction stop\n3 : 1\nstate 3 c\naction stop\n3 : 1\n";

#[test]
fn a_chain_stutters_and_has_actions_for_letters() {
    let scratch = Scratch::new();
    scratch.write("c.drn", CHAIN);
    let weighs = |flags: &str| {
        scratch
            .run(&format!("simatrix eval {flags}"))
            .is(0, "")
            .out
            .split_whitespace()
            .next()
            .unwrap()
            .to_owned()
    };
    let stuttering = ["a b", "a c c", "a a"].map(|word| weighs(&format!("c.drn --stutter {word}")));
    assert_eq!(stuttering, ["1/2", "1/2", "0"]);
    assert_eq!(weighs("c.drn --letters actions go go -"), "1/8");
    assert_eq!(weighs("c.drn --letters actions --hide go stop"), "1/2");

    let choosing = |name: &str| CHAIN.replace("DTMC", "MDP") + &format!("action {name}\n0 : 1\n");
    scratch.write("m.drn", choosing("again")).write("open.drn", choosing("stop"));
    assert_eq!(weighs("m.drn --letters actions go stop again go"), "1/4");
    scratch.run("simatrix eval m.drn a").is(2, "--letters actions");
    scratch.run("simatrix info open.drn --letters actions").is(2, "choice");
    scratch.run("simatrix info m.drn --letters actions --hide stop,again").is(2, "choice");
    scratch
        .write("p.tra", "2 3 4\n0 0 0 0.5 toss\n0 0 1 0.5 toss\n0 1 1 1 quit\n1 0 1 1\n")
        .write("p.lab", "0=\"init\"\n0: 0\n");
    assert_eq!(weighs("p.tra --letters actions toss quit -"), "1/2");
}

#[test]
fn the_command_shows_a_run_and_a_weak_quotient() {
    let scratch = Scratch::new();
    scratch.write("a.aut", aut(&[(0, "tau", 1), (1, "a", 2)], 3)).write("b.aut", aut(&[], 1));
    assert_eq!(
        scratch.run("simatrix check a.aut b.aut --json").json()["run"],
        json!([["0", null, "1"], ["1", "a", "2"]])
    );
    scratch.run("simatrix equiv b.aut a.aut").is(1, "(silent)");
    scratch.run("simatrix transform quotient a.aut --weak --to aut").is(0, ",1,2)\n");
    scratch
        .run("simatrix generate treiber 2 3 --broken -o s; simatrix draw s.left.aut s.right.aut")
        .is(0, "not included");
}
