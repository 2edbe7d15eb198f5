//! The ends of a δ enclose the sum over all words.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use simatrix::{Automaton, Options, Rational, Reader, Report, Semiring, Verdict, Weight, delta};

use crate::shell::Scratch;
use crate::support::{Model, Tree, automaton, number, reweighted_pair};

fn ends(report: &Report) -> [Rational; 2] {
    let value = |end: Option<&Weight>| number(&end.unwrap().to_string());
    [value(report.lower()), value(report.upper())]
}

/// What the words of up to 6 letters weigh more on the left.
fn short_words(left: &Model, right: &Model, factor: &Rational) -> Rational {
    let lead = |word| {
        let [own, theirs] = [left, right].map(|side| side.weight(word).unwrap_or_default());
        (&own - &(factor * &theirs)).max(Rational::ZERO)
    };
    Tree::all(false).iter().map(lead).sum()
}

fn pairs(count: u64) -> impl Iterator<Item = (Model, Model, Rational)> {
    (0..count).map(|seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (left, right) = reweighted_pair(Semiring::PlusTimes, false, &mut random);
        (left, right, number(["1/2", "1", "1", "3/2"][random.random_range(0..4)]))
    })
}

#[test]
fn the_ends_enclose_the_sum_over_finitely_many_words() {
    let mut positive = 0;
    for (left, right, factor) in pairs(150) {
        let cut = |side: &Model| Reader::default().max_length(6).view(&side.automaton()).unwrap();
        let options = Options::default().jobs(1.try_into().unwrap()).factor(factor.clone());
        let report = delta(&cut(&left), &cut(&right), &options).unwrap();
        let ([lower, upper], sum) = (ends(&report), short_words(&left, &right, &factor));
        assert!(
            lower <= sum && sum <= upper && report.is_precise(),
            "{sum}\n{report}\n{left:?}\n{right:?}"
        );
        positive += usize::from(sum.is_positive());
    }
    assert!(positive > 40, "{positive}");
}

#[test]
fn the_ends_enclose_the_sum_around_cycles() {
    let mut positive = 0;
    for (mut left, mut right, factor) in pairs(100) {
        // No state's steps then weigh more than 27/100 together, so the longer words weigh less than a hundredth.
        for rule in left.rules.iter_mut().chain(&mut right.rules).filter(|rule| !rule.2.is_empty())
        {
            rule.3 = &rule.3 * &number("1/50");
        }
        let options = Options::default().steps(20_000).factor(factor.clone());
        let report = delta(&left.automaton(), &right.automaton(), &options).unwrap();
        let ([lower, upper], sum) = (ends(&report), short_words(&left, &right, &factor));
        assert!(
            lower <= &sum + &number("1/100") && sum <= upper,
            "{sum}\n{report}\n{left:?}\n{right:?}"
        );
        positive += usize::from(lower.is_positive());
    }
    assert!(positive > 25, "{positive}");
}

fn response(yes: &str, no: &str, rounds: u32) -> Automaton {
    let one = format!("semiring plus-times; initial p; final p; p y p {yes}; p n p {no}");
    Reader::default().length(rounds).view(&automaton(&one)).unwrap()
}

#[test]
fn composed_randomised_response_has_its_closed_form() {
    let power = |base: &str, times| (0..times).fold(Rational::ONE, |all, _| &all * &number(base));
    for (rounds, factor) in [(1, "1"), (10, "2"), (30, "1"), (60, "1e9")] {
        let (mut sum, mut ways) = (Rational::ZERO, Rational::ONE);
        for ayes in 0..=rounds {
            let chance = |yes, no| &(&power(yes, ayes) * &power(no, rounds - ayes)) * &ways;
            let lead = &chance("3/5", "2/5") - &(&number(factor) * &chance("2/5", "3/5"));
            sum += &lead.max(Rational::ZERO);
            ways = &ways * &number(&format!("{}/{}", rounds - ayes, ayes + 1));
        }
        let sides = [response("3/5", "2/5", rounds), response("2/5", "3/5", rounds)];
        let report =
            delta(&sides[0], &sides[1], &Options::default().factor(number(factor))).unwrap();
        let [lower, upper] = ends(&report);
        assert!(sum.is_positive() && lower <= sum && sum <= upper, "{rounds}: {sum}\n{report}");
        assert!(report.verdict() == Verdict::Bounded && upper <= &lower * &number("1.001"));
    }
}

#[test]
fn silent_steps_are_seen_through_and_the_set_is_described() {
    let left = "semiring plus-times; initial p; final e; p <eps> p 1/2; p a e 3/8; p b e 1/8";
    let right = "semiring plus-times; initial p; final e; p a e 1/4; p b e 3/4";
    let report = delta(&automaton(left), &automaton(right), &Options::default()).unwrap();
    let ([lower, upper], (set, members)) = (ends(&report), report.set().unwrap());
    assert!(lower <= number("1/2") && number("1/2") <= upper && report.is_precise());
    assert!(*set.left() > number("0.749") && *set.right() < number("0.251"));
    assert_eq!(Vec::from_iter(members.iter().map(|own| own.left().to_string())), ["3/4"]);
}

#[test]
fn what_has_no_delta_is_told_what_to_ask() {
    let scratch = Scratch::new();
    let ask = |left: &str, right: &str| {
        scratch.run(&format!("simatrix delta examples/{left} examples/{right}"))
    };
    ask("survey-yes.wa", "survey-no.wa").is(2, "--length N");
    ask("implementation.wa", "budget.wa").is(2, "with bound");
    ask("grammar.wta", "grammar.wta").is(2, "for words, not trees");
    ask("login-spec.dot", "login-spec.dot").is(2, "with check");
    ask("coin.wa", "coin-bound.wa").is(0, "exactly 0");
}
