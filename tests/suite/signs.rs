//! Negative weights, which only an equivalence may have.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use simatrix::{Automaton, Options, Reader, Semiring, Verdict, bound, check, equiv};

use crate::support::{Model, Tree, document, number};

fn signed(model: &Model) -> Automaton {
    let mut lines = vec!["semiring plus-times".to_owned()];
    lines.extend(model.initial.iter().map(|(state, weight)| format!("initial {state} {weight}")));
    lines.extend(model.rules.iter().map(
        |(state, letter, children, weight)| match children.first() {
            Some(to) => format!("{state} {letter} {to} {weight}"),
            None => format!("final {state} {weight}"),
        },
    ));
    Reader::default().signed().parse("signed.wa", lines.join("\n").as_bytes()).unwrap()
}

#[test]
fn an_equivalence_with_signs_is_that_of_the_short_words() {
    let mut equal = 0;
    for seed in 0..200 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut left = Model::random(Semiring::PlusTimes, false, &mut random);
        left.rules
            .iter_mut()
            .filter(|_| random.random_bool(0.4))
            .for_each(|rule| rule.3 = -&rule.3);
        // The right has one state with the other sign, and then perhaps one rule more.
        let mut right = left.clone();
        for rule in &mut right.rules {
            if (rule.0 == "s0") != (rule.2 == ["s0"]) {
                rule.3 = -&rule.3;
            }
        }
        right.initial[0].1 = -&right.initial[0].1;
        right.rules.extend(random.random_bool(0.5).then(|| left.rules[0].clone()));
        // Six states in all differ on a word of at most five letters, or on none.
        let is_equal = Tree::all(false).iter().all(|word| left.weight(word) == right.weight(word));
        let report = equiv(&signed(&left), &signed(&right), &Options::default()).unwrap();
        let expected = if is_equal { Verdict::Equivalent } else { Verdict::NotEquivalent };
        assert_eq!(report.verdict(), expected, "{left:?}\n{right:?}");
        assert!(report.certificate().is_none_or(|proof| document(proof)["claim"] == "equivalent"));
        equal += usize::from(is_equal);
    }
    assert!((60..180).contains(&equal), "{equal}");
}

#[test]
fn no_other_question_takes_them() {
    let text = b"semiring plus-times\ninitial p\nfinal p\np a p -1/2";
    assert!(Reader::default().parse("a.wa", text).is_err());
    let (side, options) =
        (Reader::default().signed().parse("a.wa", text).unwrap(), Options::default());
    let loose = options.clone().tolerance(number("1e-6"));
    for answer in
        [check(&side, &side, &options), bound(&side, &side, &options), equiv(&side, &side, &loose)]
    {
        assert!(answer.unwrap_err().to_string().contains("negative"));
    }
}
