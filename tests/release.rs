//! A program that was written against version 0.1.0. It must keep compiling and passing as it is:
//! add to it, but change nothing.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use simatrix::models::{Pairing, Random, crowds, grades};
use simatrix::solver::{Ability, Backend, Claim, Registry, Request, SolverError};
use simatrix::{
    Attempt, Automaton, Certificate, Comma, Direction, Error, FileFormat, Input, InputError,
    Method, Options, Rational, Reader, Rejection, Report, Result, Semiring, Verdict, Verification,
    Weight, Witness, bound, check, equiv, simulate, verify,
};

fn example(name: &str) -> String {
    format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn coins() -> Result<(Automaton, Automaton)> {
    Reader::default().read_pair(example("coin.wa"), example("coin-bound.wa"))
}

fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

#[test]
fn questions_and_their_evidence() -> Result<()> {
    let (coin, budget) = coins()?;
    let options = Options::default().timeout(Duration::from_secs(600)).memory(1 << 30);
    let report: Report = check(&coin, &budget, &options.clone().method(Method::Simulation))?;
    assert!(report.verdict() == Verdict::Included && report.is_proved());
    assert!(report.attempts().iter().map(Attempt::to_string).any(|line| !line.is_empty()));

    let (proof, mut file): (&Certificate, _) = (report.certificate().unwrap(), Vec::new());
    proof.write(&mut file)?;
    let verified: Verification = verify(&coin, &budget, &file)?;
    assert!(verified.is_ok_and(|proof| !proof.proves_equivalence() && proof.factor().is_none()));
    let rejection: Rejection = verify(&budget, &coin, &file)?.unwrap_err();
    assert!(rejection.link().is_some());

    let report = check(&budget, &coin, &options.clone().direction(Direction::Forward))?;
    let witness: &Witness = report.witness().unwrap();
    assert_eq!(*witness.input(), Input::Word(vec!["heads".to_owned()]));
    assert_eq!([witness.left(), witness.right()].map(Weight::to_string), ["3/5", "1/2"]);

    let report = bound(&budget, &coin, &options)?;
    assert_eq!(report.upper().and_then(Weight::number), Some(number("6/5")));
    assert_eq!(report.lower(), report.upper());
    assert_eq!(
        check(&budget, &coin, &options.clone().factor(number("1.2")))?.verdict(),
        Verdict::Included
    );
    let report = equiv(&coin, &budget, &options.clone().tolerance(number("1/2")))?;
    assert_eq!(report.certificate().and_then(Certificate::tolerance), Some(&number("1/2")));

    let (left, right) = crowds(5, 1, &number("0.9"))?;
    let cancelled = options.cancel_on(Arc::new(AtomicBool::new(true)));
    assert_eq!(check(&left, &right, &cancelled)?.verdict(), Verdict::Unknown);
    Ok(())
}

#[test]
fn reading_writing_and_transforming() -> Result<()> {
    let reader = Reader::default().format(FileFormat::AttAcceptor).comma(Comma::Decimal);
    let costs = reader.semiring(Semiring::MinPlus).parse("costs", b"0 1 7 3\n1\n")?;
    assert_eq!(
        (costs.semiring(), costs.is_tree(), costs.state_count()),
        (Semiring::MinPlus, false, 2)
    );
    assert_eq!(costs.weight(&["7"])?.to_string(), "3");
    assert_eq!(costs.weight(&["8"])?.number(), None);

    let (coin, mut text) = (coins()?.0, Vec::new());
    coin.write(FileFormat::Json, &mut text)?;
    let copy: Automaton = String::from_utf8(text).unwrap().parse()?;
    let twice_reversed = coin.reverse()?.reverse()?;
    for same in [
        copy,
        twice_reversed,
        coin.trim()?,
        coin.quotient()?,
        coin.fpe(None)?,
        coin.bpe(Some(&["toss"]))?,
    ] {
        assert_eq!(same.weight(&["tails", "heads"])?.to_string(), "1/4");
    }
    let trees: Automaton = "semiring max-plus\ninitial s\ns -> f(s, s) 2\ns -> a 1".parse()?;
    assert_eq!(trees.tree_weight("f(a, a)")?.to_string(), "4");

    let random =
        Random::new(Semiring::PlusTimes, 6).letters(2).degree(2).pair(Pairing::Equal, 1)?;
    for (left, right) in [grades(2, 3)?, random] {
        assert_eq!(equiv(&left, &right, &Options::default())?.verdict(), Verdict::Equivalent);
    }
    Ok(())
}

#[test]
fn errors_keep_their_variants() -> Result<()> {
    let (coin, options) = (coins()?.0, Options::default());
    let costs: Automaton = "semiring min-plus\ninitial p\nfinal p".parse()?;
    let misfits = [
        check(&coin, &costs, &options).err(),
        check(&coin, &coin, &options.clone().factor(number("-1"))).err(),
        equiv(&coin, &coin, &options.factor(number("2"))).err(),
        coin.fpe(Some(&["nowhere"])).err(),
        coin.tree_weight("a").err(),
        coin.write(FileFormat::Wta, Vec::new()).err(),
    ];
    assert!(misfits.iter().all(|error| matches!(error, Some(Error::Invalid(_)))), "{misfits:?}");
    assert!(matches!(Reader::default().read(example("absent.wa")), Err(Error::Io { .. })));
    assert!(matches!(grades(2, 1_000_000), Err(Error::Limit(_))));
    let Err(Error::Input(fault)) = "semiring plus-times\ninitial p x".parse::<Automaton>() else {
        panic!("expected a fault in the text");
    };
    let InputError { line, file, .. } = *fault;
    assert_eq!((line, file.as_str()), (Some(2), "<text>"));
    Ok(())
}

struct Zeros;

impl Backend for Zeros {
    fn name(&self) -> &str {
        "zeros"
    }

    fn abilities(&self) -> &[Ability] {
        &[Ability::Lp]
    }

    fn solve(&self, request: &Request<'_>) -> std::result::Result<Claim, SolverError> {
        request.check()?;
        let columns = request.problem().program().unwrap().columns();
        Ok(Claim::Point(vec![Rational::ZERO; columns], None))
    }
}

#[test]
fn a_solver_of_ones_own() -> Result<()> {
    let ((coin, budget), mut registry) = (coins()?, Registry::default());
    registry.add(Zeros)?;
    let options = Options::default().solver(registry.choose("zeros")?).unfold(0).presolve(false);
    assert_eq!(simulate(&coin, &budget, Direction::Forward, &options)?.verdict(), Verdict::Found);
    Ok(())
}
