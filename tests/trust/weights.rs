//! The weights of words and trees, and the witnesses that rest on them.

use simatrix::{Automaton, Input, Options, Semiring, Verdict, bound, check, equiv};

use crate::support::{Model, SEMIRINGS, Tree, automaton, number, settings};

fn weigh(automaton: &Automaton, tree: &Tree) -> String {
    fn term(tree: &Tree) -> String {
        format!("{}({})", tree.0, tree.1.iter().map(term).collect::<Vec<_>>().join(", "))
    }
    let letters = std::iter::successors(Some(tree), |tree| tree.1.first())
        .filter(|tree| !tree.1.is_empty())
        .map(|tree| &tree.0);
    let weight = if automaton.is_tree() {
        automaton.tree_weight(&term(tree))
    } else {
        automaton.weight(&letters.collect::<Vec<_>>())
    };
    weight.unwrap().to_string()
}

#[test]
fn every_small_input_weighs_the_sum_of_its_runs() {
    for (semiring, tree, mut random) in settings(8) {
        let model = Model::random(semiring, tree, &mut random);
        let zero =
            ["0", "-inf", "inf", "0"][SEMIRINGS.iter().position(|each| *each == semiring).unwrap()];
        let automaton = model.automaton();
        for input in Tree::all(tree) {
            assert_eq!(
                weigh(&automaton, &input),
                model.weight(&input).map_or(zero.to_owned(), |weight| weight.to_string())
            );
        }
    }
}

#[test]
fn each_semiring_reads_its_own_weights_and_refuses_the_rest() {
    for (semiring, weight, expected) in [
        ("plus-times", "0", Ok("0")),
        ("plus-times", "2.5E-01", Ok("1/4")),
        ("plus-times", "-1/2", Err("cannot be negative")),
        ("plus-times", "inf", Err("the zero of plus-times is 0")),
        ("plus-times", "NaN", Err("NaN is not a weight")),
        ("plus-times", "half", Err("expected a number such as")),
        ("max-plus", "-Infinity", Ok("-inf")),
        ("max-plus", "0", Ok("0")),
        ("max-plus", "-3", Ok("-3")),
        ("max-plus", "inf", Err("the zero of max-plus is -inf")),
        ("min-plus", "+inf", Ok("inf")),
        ("min-plus", "-inf", Err("the zero of min-plus is inf")),
        ("boolean", "0", Ok("0")),
        ("boolean", "1", Ok("1")),
        ("boolean", "2", Err("0 or 1")),
        ("tropical", "1", Err("expected the semiring")),
    ] {
        let read = format!("semiring {semiring}\ninitial p\nfinal p {weight}").parse::<Automaton>();
        match (read.map(|read| read.weight(&[""; 0]).unwrap()), expected) {
            (Ok(found), Ok(expected)) => assert_eq!(
                (found.to_string(), found.number()),
                (expected.to_owned(), expected.parse().ok())
            ),
            (Err(error), Err(cause)) => assert!(error.to_string().contains(cause), "{error}"),
            (found, _) => panic!("{semiring} {weight}: {found:?}"),
        }
    }
    assert_eq!("MIN-PLUS".parse(), Ok(Semiring::MinPlus));
}

#[test]
fn silent_cycles_are_summed_exactly_or_refused() {
    for (semiring, there, back, expected) in [
        ("plus-times", "1/2", "1/3", Some("3/5")),
        ("plus-times", "2", "1/2", None),
        ("plus-times", "2", "1", None),
        ("max-plus", "2", "-2", Some("2")),
        ("max-plus", "2", "-1", None),
        ("min-plus", "2", "-1", Some("2")),
        ("min-plus", "2", "-3", None),
        ("boolean", "1", "1", Some("1")),
    ] {
        let read = format!(
            "semiring {semiring}\ninitial p\nfinal r\np <eps> q {there}\nq <eps> p {back}\nq a r"
        )
        .parse::<Automaton>();
        match expected {
            Some(weight) => assert_eq!(read.unwrap().weight(&["a"]).unwrap().to_string(), weight),
            None => assert!(
                read.unwrap_err()
                    .to_string()
                    .starts_with("<text>:4: the silent cycle through the state \"p\"")
            ),
        }
    }
}

#[test]
fn a_weight_that_is_too_long_is_an_error() {
    let steep = automaton("semiring plus-times; initial p; final p; p a p 1e9999");
    assert_eq!(steep.weight(&["a"; 9]).unwrap().to_string().len(), 9 * 9999 + 1);
    assert!(steep.weight(&["a"; 10]).unwrap_err().to_string().contains("bits, which is the limit"));
}

#[test]
fn a_witness_that_is_far_away_is_pumped_and_has_the_fewest_rounds() {
    let left = automaton(
        "semiring max-plus; initial s; s go p; p a r 1000000001; r b p; p stop e; final e",
    );
    let right = automaton(
        "semiring max-plus; initial s 1000000000000; s go q; q a r 1000000000; r b q; q stop e; final e",
    );
    let report = check(&left, &right, &Options::default()).unwrap();
    let witness = report.witness().unwrap();
    assert!(
        matches!(witness.input(), Input::Pumped { cycle, .. } if cycle.len() == 2),
        "{witness:?}"
    );
    assert_eq!(witness.left().number(), Some(number("1000000001001000000001")));
    assert_eq!(witness.right().number(), Some(number("1000000001001000000000")));
}

#[test]
fn a_witness_reports_each_side_before_the_tolerance_whichever_is_heavier() {
    let (light, heavy) = (
        automaton("semiring max-plus; initial p; final p 1"),
        automaton("semiring max-plus; initial p; final p 2"),
    );
    let with = |tolerance| {
        equiv(&light, &heavy, &Options::default().tolerance(number(tolerance))).unwrap()
    };
    let report = with("1/3");
    let witness = report.witness().unwrap();
    assert_eq!(
        (witness.left().to_string(), witness.right().to_string()),
        ("1".to_owned(), "2".to_owned())
    );
    assert!(with("1/2").certificate().unwrap().proves_equivalence());
}

#[test]
fn a_ratio_that_grows_with_each_round_is_unbounded_and_one_that_levels_off_is_not() {
    let geometric =
        |rate: &str| automaton(&format!("semiring plus-times; initial p; final p; p a p {rate}"));
    assert_eq!(
        bound(&geometric("1/2"), &geometric("1/3"), &Options::default()).unwrap().verdict(),
        Verdict::Unbounded
    );
    let levelling = automaton(
        "semiring plus-times; initial p; initial q; final p; final q; p a p 1/2; q a q 1/4",
    );
    assert_ne!(
        bound(&geometric("1/2"), &levelling, &Options::default().steps(3_000)).unwrap().verdict(),
        Verdict::Unbounded
    );
}
