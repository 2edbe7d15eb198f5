//! The rules about a grid.

use std::sync::Arc;

use simatrix_base::{Rational, Unlimited};
use simatrix_kernel::automaton::Automaton;
use simatrix_kernel::semiring::Semiring::{MaxPlus, PlusTimes};
use simatrix_kernel::{
    Chains, Claim, Curve, Flaw, Grid, GridSets, Grounds, Horizon, Link, Move, Pair, Parameter,
    Product, Reduction, Reductions, Relation, Slack, Spacing, Statement, Theorem, WordSet,
};

use crate::examples::{flaw, number, witness};
use crate::notation::{SILENT_WORDS, WORDS, automaton};

const HALF: u32 = 1 << 31;

fn words(text: &str) -> Automaton {
    automaton(PlusTimes, &WORDS, text)
}

/// A coin that shows `a` and `b` with these weights, and stops with the last one.
fn coin(a: &str, b: &str, end: &str) -> Automaton {
    words(&format!("start 0 = 1; 0 a 0 = {a}; 0 b 0 = {b}; 0 end = {end}"))
}

/// On `a` the ratio of the right over the left is a little above 1/2, and on `b` a little above 2.
fn coins() -> Pair {
    Pair::new(&coin("2/3", "1/3", "1"), &coin("0.3333334", "0.6666667", "1")).unwrap()
}

/// A grid of 12 cells with these shifts and shares for the final weight, for `a` and for `b`.
fn grid(pair: &Pair, moves: [(i32, u32); 3], horizon: Horizon) -> Grid {
    let product = Arc::new(Product::of(pair, &Unlimited).unwrap());
    let moves = moves.map(|(shift, share)| Move { shift, share }).to_vec();
    Grid { product, cells: 12, moves, horizon }
}

/// The cells stand for the powers of 2 from 1/32 to 32.
fn curve(pair: &Pair, a: (i32, u32), b: (i32, u32), horizon: Horizon) -> Result<Curve, Flaw> {
    Curve::check(
        grid(pair, [(0, 0), a, b], horizon),
        Spacing { base: 2.into(), offset: -6 },
        &Unlimited,
    )
}

fn slack(factor: &str, delta: &str, length: Option<u32>) -> Slack {
    let factor = PlusTimes.weight(Some(number(factor)).filter(Rational::is_positive));
    Slack { delta: Some(number(delta)), length, ..Slack::of_factor(factor) }
}

fn is_near(value: &Rational, exact: &str) -> bool {
    (value - &number(exact)).abs() < number("1e-6")
}

#[test]
fn a_curve_has_the_excess_at_its_cells_and_the_chord_between_them() {
    let curve = curve(&coins(), (-1, 0), (1, 0), Horizon::Length(2)).unwrap();
    // Only `aa` has an excess from the factor 1 on: it weighs 4/9 against 1/9.
    for (factor, delta) in
        [("0", "1"), ("1/6", "5/6"), ("1", "1/3"), ("3", "1/9"), ("4", "0"), ("100", "0")]
    {
        assert!(is_near(&curve.delta(&number(factor)), delta), "{factor}");
    }
    assert!(is_near(&curve.factor_for(&number("1/9")).unwrap(), "3"));
}

#[test]
fn a_move_may_lead_to_a_lower_ratio_than_its_step_but_not_to_a_higher_one() {
    let check =
        |a, b| curve(&coins(), a, b, Horizon::Length(2)).map(|curve| curve.delta(&Rational::ONE));
    assert!(check((-2, HALF), (0, HALF)).unwrap() > number("0.4"));
    let unsafe_on =
        |letter: &str| Err(Flaw::UnsafeMove { state: "0".into(), letter: letter.into() });
    assert_eq!(check((-1, HALF), (1, 0)), unsafe_on("a"));
    assert_eq!(check((-1, 0), (2, 0)), unsafe_on("b"));
}

#[test]
fn a_step_that_the_right_lacks_must_lead_to_the_cell_zero_from_every_cell() {
    let left = words("start 0 = 1; 0 a 1 = 1/4; 0 b 1 = 3/4; 1 end = 1");
    let pair = Pair::new(&left, &words("start 0 = 1; 0 b 1 = 1; 1 end = 1")).unwrap();
    let check = |shift| {
        let moves = [shift, 0, 0, 0].map(|shift| Move { shift, share: 0 }).to_vec();
        let grid = Grid { moves, ..grid(&pair, [(0, 0); 3], Horizon::Length(1)) };
        Curve::check(grid, Spacing { base: 2.into(), offset: -6 }, &Unlimited)
    };
    assert!(is_near(&check(-12).unwrap().delta(&number("1000")), "1/4"));
    assert!(matches!(check(-11), Err(Flaw::UnsafeMove { .. })));
}

#[test]
fn a_curve_proves_its_own_length_with_enough_slack_and_nothing_else() {
    let curve = Arc::new(curve(&coins(), (-1, 0), (1, 0), Horizon::Length(2)).unwrap());
    let prove = |claim, slack| Theorem::by_curve(Arc::clone(&curve), Statement { claim, slack });
    let included = |slack| prove(Claim::Included, slack);
    assert!(matches!(flaw(included(slack("3", "0.111", Some(2)))), Flaw::HeavyGrid(_)));
    assert!(matches!(flaw(included(slack("2.9", "0.112", Some(2)))), Flaw::HeavyGrid(_)));
    for length in [None, Some(1), Some(3)] {
        assert!(matches!(flaw(included(slack("3", "0.112", length))), Flaw::OtherLength { .. }));
    }
    let enough = slack("3", "0.112", Some(2));
    let with_a_rate = Slack { rate: Some(PlusTimes.weight(Some(number("1/2")))), ..enough.clone() };
    assert_eq!(flaw(included(with_a_rate)), Flaw::NoSuchDelta);
    assert_eq!(flaw(included(Slack { delta: None, ..enough.clone() })), Flaw::NoSuchDelta);
    assert!(matches!(flaw(prove(Claim::NotIncluded, enough.clone())), Flaw::NoRule(_)));

    let theorem = included(enough).unwrap();
    let implies = |slack| theorem.implies(&Statement { claim: Claim::Included, slack }).is_ok();
    assert!(implies(slack("4", "0.2", Some(2))));
    assert!(!implies(slack("4", "0.2", Some(1))) && !implies(slack("4", "0.2", None)));
}

#[test]
fn without_a_length_any_number_of_rounds_gives_a_bound_if_the_masses_are_high_enough() {
    let pair = Pair::new(&coin("1/8", "1/8", "3/4"), &coin("0.126", "0.126", "1/2")).unwrap();
    let delta = |rounds, mass| {
        let horizon = Horizon::AllLengths { rounds, masses: vec![number(mass)] };
        curve(&pair, (0, 0), (0, 0), horizon).map(|curve| curve.delta(&Rational::ONE))
    };
    for (rounds, bound) in [(0, "1"), (1, "1/2"), (40, "1/3")] {
        assert!(is_near(&delta(rounds, "1").unwrap(), bound), "{rounds}");
    }
    assert!(matches!(delta(40, "0.99"), Err(Flaw::Mass { .. })));
}

#[test]
fn a_grid_is_only_for_deterministic_plus_times_words_and_must_fit_its_product() {
    let flaw_of =
        |left: Automaton| Product::of(&Pair::new(&left, &left).unwrap(), &Unlimited).unwrap_err();
    assert_eq!(flaw_of(words("start 0 = 1; 0 a 0 = 1; 0 a 1 = 1")), Flaw::NoProduct);
    assert_eq!(flaw_of(words("0 end = 1")), Flaw::NoProduct);
    assert_eq!(flaw_of(words("start 0 = 1; 0 end = -1")), Flaw::SignedClaim);
    assert_eq!(flaw_of(automaton(MaxPlus, &WORDS, "start 0 = 1")), Flaw::NoProduct);
    assert_eq!(
        flaw_of(automaton(PlusTimes, &SILENT_WORDS, "start 0 = 1; 0 <eps> 1 = 1")),
        Flaw::NoProduct
    );

    let fitting = grid(&coins(), [(0, 0), (-1, 0), (1, 0)], Horizon::Length(1));
    let check = |grid, base: i64| {
        Curve::check(grid, Spacing { base: base.into(), offset: 0 }, &Unlimited).unwrap_err()
    };
    assert_eq!(check(Grid { cells: 0, ..fitting.clone() }, 2), Flaw::NoGrid);
    assert_eq!(check(Grid { moves: Vec::new(), ..fitting.clone() }, 2), Flaw::NoGrid);
    assert_eq!(check(fitting.clone(), 1), Flaw::NoGrid);
    let sets = GridSets::weigh(fitting, &Unlimited).unwrap();
    assert_eq!(WordSet::of_grid(&sets, 12).unwrap_err(), Flaw::NoGrid);
}

/// Whether the set of two letters that starts in the cell 6 shows a `claim`. Only `aa` ends in the cell 4.
fn set_shows(pair: &Pair, claim: Claim, slack: Slack) -> bool {
    let grid = grid(pair, [(-4, 0), (-1, 0), (1, 0)], Horizon::Length(2));
    let set = WordSet::of_grid(&GridSets::weigh(grid, &Unlimited).unwrap(), 6).unwrap();
    let grounds = Grounds::Set { set: Box::new(set), example: witness(pair, 0) };
    Theorem::by_refutation(grounds, Statement { claim, slack }).is_ok()
}

#[test]
fn the_set_of_a_grid_refutes_less_slack_than_it_needs_for_its_own_length() {
    let shows = |claim, slack| set_shows(&coins(), claim, slack);
    for claim in
        [Claim::NotIncluded, Claim::Needs(Parameter::Factor), Claim::Needs(Parameter::Delta)]
    {
        assert!(shows(claim, slack("3", "0.111", Some(2))));
        assert!(!shows(claim, slack("3", "0.112", Some(2))));
        assert!(
            !shows(claim, slack("3", "0.111", Some(3))) && !shows(claim, slack("3", "0.111", None))
        );
    }
    assert!(!shows(Claim::Unbounded(Parameter::Factor), slack("0", "0.001", Some(2))));
}

#[test]
fn a_set_that_the_right_lacks_is_beyond_every_factor_if_it_passes_the_delta() {
    let left = coin("1/2", "1/2", "1");
    let right = words("start 0 = 1; 0 a 0 = 1; 0 b 0 = 1");
    let shows = |claim, delta| {
        set_shows(&Pair::new(&left, &right).unwrap(), claim, slack("1", delta, Some(2)))
    };
    for claim in [Claim::Unbounded(Parameter::Factor), Claim::Needs(Parameter::Factor)] {
        assert!(shows(claim, "0.249"));
        assert!(!shows(claim, "1/4"));
    }
}

#[test]
fn a_proof_by_a_grid_carries_over_from_a_heavier_left_and_not_from_a_lighter_one() {
    let pair = coins();
    let curve = Arc::new(curve(&pair, (-1, 0), (1, 0), Horizon::Length(2)).unwrap());
    let statement = Statement { claim: Claim::Included, slack: slack("3", "0.112", Some(2)) };
    let theorem = Theorem::by_curve(curve, statement).unwrap();
    let inclusion = |smaller: &Automaton, larger: &Automaton| {
        let chains = Chains::one_way(vec![Link::identity(Relation::AtMost, larger)]);
        let statement = Statement::new(Claim::Included, &Slack::default());
        Theorem::by_chains(&Pair::new(smaller, larger).unwrap(), statement, chains, &Unlimited)
            .unwrap()
    };
    let carry = |left: &Automaton, reduction| {
        let reductions = Reductions { left: reduction, right: Reduction::Same };
        theorem.clone().through_reductions(&Pair::new(left, pair.right()).unwrap(), reductions)
    };
    let (lighter, heavier) = (coin("1/2", "1/3", "1"), coin("1", "1", "1"));
    assert!(carry(&lighter, Reduction::Above(inclusion(&lighter, pair.left()))).is_ok());
    assert_eq!(
        flaw(carry(&heavier, Reduction::Below(inclusion(pair.left(), &heavier)))),
        Flaw::UnsafeBound
    );
}

#[test]
fn no_chain_and_no_single_word_has_a_length() {
    let pair = coins();
    let slack = Slack { length: Some(1), ..Slack::default() };
    let chains = Chains::one_way(vec![Link::identity(Relation::AtMost, pair.left())]);
    let same = Pair::new(pair.left(), pair.left()).unwrap();
    let proof =
        Theorem::by_chains(&same, Statement::new(Claim::Included, &slack), chains, &Unlimited);
    let refutation = Theorem::by_refutation(
        Grounds::Input(witness(&pair, 2)),
        Statement::new(Claim::NotIncluded, &slack),
    );
    assert_eq!(flaw(proof), Flaw::OtherLength { given: None, asked: Some(1) });
    assert_eq!(flaw(refutation), Flaw::OtherLength { given: None, asked: Some(1) });
}
