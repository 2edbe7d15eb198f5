//! The check of what a file holds, against what the user asks of it.

use simatrix_base::Unlimited;
use simatrix_kernel::automaton::{Automaton, Sample};
use simatrix_kernel::semiring::Semiring::{MaxPlus, PlusTimes};
use simatrix_kernel::{
    CertificateData, Chains, Claim, Evidence, Flaw, Law, Link, Pair, Parameter, ReductionData,
    RefutationData, Rejection, Relation, SetDescription, Statement, Support, Theorem, check,
    symbols_of_loop,
};

use crate::examples::{flaw, geometric, number, pair, plain, slack, witness};
use crate::notation::{A, B, SILENT_WORDS, automaton};
use crate::{loops, sets};

fn identity(pair: &Pair, statement: Statement, relation: Relation) -> CertificateData {
    let chains = Chains::one_way(vec![Link::identity(relation, pair.right())]);
    CertificateData { pair: pair.clone(), statement, chains }
}

/// A refutation whose witness is the word a.
fn refutation(pair: &Pair, claim: Claim, support: Support) -> RefutationData {
    let word = witness(pair, 1);
    RefutationData {
        pair: pair.clone(),
        statement: plain(claim),
        reductions: Vec::new(),
        input: word.sample().clone(),
        left_weight: word.left().clone(),
        right_weight: word.right().clone(),
        support,
    }
}

fn ask(pair: &Pair, file: &RefutationData, asked: &Statement) -> Result<Theorem, Rejection> {
    check(pair, Evidence::Refutation(Box::new(file.clone())), Some(asked), &Unlimited)
}

#[test]
fn a_certificate_answers_a_claim_with_as_much_slack_or_more() {
    let pair = pair(PlusTimes, ["2", "1"], ["1", "1"]);
    let with =
        |factor| Statement::new(Claim::Included, &slack(PlusTimes, Parameter::Factor, factor));
    let file = Evidence::Certificate(Box::new(identity(&pair, with("2"), Relation::AtMost)));
    assert!(check(&pair, file.clone(), Some(&with("3")), &Unlimited).is_ok());
    assert!(matches!(
        flaw(check(&pair, file, Some(&with("1")), &Unlimited)),
        Flaw::TooMuchSlack { .. }
    ));
}

#[test]
fn a_refutation_answers_only_its_own_claim_and_only_if_that_is_asked() {
    let pair = pair(PlusTimes, ["2", "1"], ["1", "1"]);
    let file = refutation(&pair, Claim::NotIncluded, Support::None);
    let with =
        |factor| Statement::new(Claim::NotIncluded, &slack(PlusTimes, Parameter::Factor, factor));
    assert!(ask(&pair, &file, &with("1.9")).is_ok());
    assert!(
        ask(&pair, &file, &with("2")).unwrap_err().to_string().starts_with("the asked claim fails")
    );
    assert_eq!(
        flaw(ask(&pair, &file, &plain(Claim::NotEquivalent))),
        Flaw::OtherClaim { given: "not-included", asked: "not-equivalent" }
    );
    let unasked = check(&pair, Evidence::Refutation(Box::new(file)), None, &Unlimited);
    assert_eq!(flaw(unasked), Flaw::Unasked("not-included"));
}

#[test]
fn both_weights_of_a_witness_must_be_the_true_ones() {
    let pair = pair(PlusTimes, ["3", "1"], ["1", "1"]);
    let file = refutation(&pair, Claim::NotIncluded, Support::None);
    let two = PlusTimes.weight(Some(number("2")));
    for forged in [
        RefutationData { left_weight: two.clone(), ..file.clone() },
        RefutationData { right_weight: two, ..file.clone() },
    ] {
        assert!(matches!(flaw(ask(&pair, &forged, &file.statement)), Flaw::OtherWeights { .. }));
    }
}

#[test]
fn a_stored_set_is_checked_again() {
    let pair = sets::two_against_one();
    let checked = sets::all_words(&pair, "2", "2").unwrap();
    let SetDescription::Automaton(set) = checked.description().clone() else { panic!("a grid") };
    let file = refutation(&pair, Claim::NotIncluded, Support::Set(Box::new(set)));
    let asked = Statement::new(Claim::NotIncluded, &slack(PlusTimes, Parameter::Delta, "0.9"));
    let theorem = ask(&pair, &file, &asked).unwrap();
    let set = theorem.grounds().unwrap().set().unwrap();
    assert_eq!([set.left(), set.right()], [&number("2"), &number("1")]);
}

#[test]
fn a_stored_loop_shows_that_no_ratio_is_enough_only_if_its_slopes_do() {
    let not_competitive = |right_step, gain| {
        let pair = pair(MaxPlus, ["0", "6"], ["0", right_step]);
        let law = loops::through_a_cycle(&pair, gain).proposal().clone();
        let file =
            refutation(&pair, Claim::Unbounded(Parameter::Factor), Support::Loop(Box::new(law)));
        ask(&pair, &file, &plain(Claim::Unbounded(Parameter::Ratio)))
    };
    assert_eq!(not_competitive("0", "6").unwrap().claim(), Claim::Unbounded(Parameter::Ratio));
    assert_eq!(flaw(not_competitive("1", "5")), Flaw::NoGain("ratio"));
}

#[test]
fn a_loop_is_about_the_symbols_of_its_lasso_and_of_its_witness() {
    let pair = pair(PlusTimes, ["1", "2"], ["1", "1"]);
    let growth = loops::by_identity(&pair, Law::Geometric { gain: number("2") }).unwrap();
    let symbols = symbols_of_loop(growth.proposal(), &Sample::Word(vec![B]));
    assert!(symbols.contains(&A) && symbols.contains(&B));
}

#[test]
fn a_reduction_must_lead_to_an_automaton_that_can_be_weighed() {
    let side = |rules: &str| {
        automaton(PlusTimes, &SILENT_WORDS, &format!("start 0 = 1; 0 a 0 = 1; {rules}"))
    };
    let reduced = |whole: &Automaton, rules| {
        identity(
            &Pair::new(whole, &side(rules)).unwrap(),
            plain(Claim::Equivalent),
            Relation::Equal,
        )
    };
    let through_reductions = |left_rules| {
        let whole = Pair::new(&side(left_rules), &side("0 end = 1")).unwrap();
        let reductions = [reduced(whole.left(), left_rules), reduced(whole.right(), "0 end = 1")];
        let small = Pair::new(reductions[0].pair.right(), reductions[1].pair.right()).unwrap();
        let direct = refutation(&small, Claim::NotEquivalent, Support::None);
        ask(
            &whole,
            &RefutationData {
                reductions: vec![reductions.map(ReductionData::Equivalent)],
                ..direct
            },
            &plain(Claim::NotEquivalent),
        )
    };
    assert_eq!(through_reductions("0 end = 2").unwrap().reductions().len(), 1);
    assert_eq!(flaw(through_reductions("0 end = -2")), Flaw::NoReduction);
    assert_eq!(flaw(through_reductions("0 end = 2; 1 <eps> 1 = 1")), Flaw::NoReduction);
}

#[test]
fn stored_bounds_are_checked_step_by_step() {
    let weighing = |weight| geometric(PlusTimes, weight, Some("1"));
    let [left, lower, upper, right] = ["4", "3", "2", "1"].map(weighing);
    let inclusion = |smaller, larger| {
        identity(&Pair::new(smaller, larger).unwrap(), plain(Claim::Included), Relation::AtMost)
    };
    let direct = refutation(&Pair::new(&lower, &upper).unwrap(), Claim::NotIncluded, Support::None);
    let with = |reductions| {
        ask(
            &Pair::new(&left, &right).unwrap(),
            &RefutationData { reductions, ..direct.clone() },
            &direct.statement,
        )
    };
    let on_the_left = [ReductionData::Below(inclusion(&lower, &left)), ReductionData::Same];
    let on_the_right = [ReductionData::Same, ReductionData::Above(inclusion(&right, &upper))];
    assert!(with(vec![on_the_left.clone(), on_the_right.clone()]).is_ok());
    assert_eq!(flaw(with(vec![on_the_left])), Flaw::OtherPair);

    let too_high = [ReductionData::Below(inclusion(&weighing("5"), &left)), ReductionData::Same];
    assert!(matches!(flaw(with(vec![too_high, on_the_right])), Flaw::Entry { .. }));
}
