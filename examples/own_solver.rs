//! A solver of one's own. This one is naive: it only ever proposes the matrix of ones. Like every
//! solver it may be wrong without harm, since its claim is checked and repaired in rationals.

use simatrix::solver::{Ability, Backend, Claim, Registry, Request, SolverError};
use simatrix::{Automaton, Direction, Options, Rational, Report, simulate};

struct Ones;

impl Backend for Ones {
    fn name(&self) -> &str {
        "ones"
    }

    fn abilities(&self) -> &[Ability] {
        &[Ability::Lp]
    }

    fn solve(&self, request: &Request<'_>) -> Result<Claim, SolverError> {
        let columns = request.problem().program().map_or(0, |program| program.columns());
        Ok(Claim::Point(vec![Rational::ONE; columns], None))
    }
}

fn run() -> simatrix::Result<Report> {
    let left: Automaton = include_str!("coin.wa").parse()?;
    let right: Automaton = include_str!("coin-bound.wa").parse()?;
    let mut registry = Registry::default();
    registry.add(Ones)?;
    simulate(
        &left,
        &right,
        Direction::Forward,
        &Options::default().solver(registry.choose("ones")?),
    )
}

fn main() -> simatrix::Result<()> {
    let report = run()?;
    println!("{}", report.verdict());
    report.attempts().iter().for_each(|attempt| println!("  {attempt}"));
    Ok(())
}

#[test]
fn the_matrix_is_found_though_the_solver_is_wrong() {
    let report = run().unwrap();
    assert!(
        report.verdict() == simatrix::Verdict::Found
            && report.attempts()[0].to_string().contains("solver ones")
    );
}
