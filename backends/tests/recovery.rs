//! Whatever a solver claims, exact recovery ends in the truth.

use std::time::Duration;

use simatrix_backends::exact::{Decision, Fact, decide, settle};
use simatrix_backends::{Budget, Registry};
use simatrix_formats::{Algebra, Claim, Column, Problem, Rational, System};

/// Rows such as `1 <= 2 x0 + 3 x1`, in three variables.
fn problem(rows: &[&str]) -> Problem {
    let sides: Vec<Vec<Vec<_>>> = rows
        .iter()
        .flat_map(|row| row.split("<="))
        .map(|side| side.split('+').map(|term| term.split_whitespace().collect()).collect())
        .collect();
    let mut system = System::new(
        Algebra::Sum,
        3,
        sides.iter().flatten().map(|term| term[0].parse().unwrap()).collect(),
    );
    for side in sides {
        for term in side {
            let variables: Vec<_> =
                term[1..].iter().map(|name| Column(name[1..].parse().unwrap())).collect();
            system.push_term(system.size() as u32, &variables);
        }
        system.end_side();
    }
    Problem::new(system)
}

const LONG: &str =
    "1234567890123456789012345678901234567891/9876543210987654321098765432109876543211";

/// Problems on which float solvers go wrong, each with whether it has a solution.
fn cases() -> Vec<(Problem, bool)> {
    vec![
        (problem(&["1 <= 3 x1", "3 x1 <= 1", "2 <= 7 x0 + 1 x2"]), true),
        (problem(&["1.0000000001 <= 1 x0 + 1 x1", "1 x0 + 1 x1 <= 1"]), false),
        (problem(&["0.0005 <= 1 x0", "1 x0 <= 0"]), false),
        (problem(&["9007199254740993 <= 1 x0", "1 x0 <= 9007199254740992"]), false),
        (problem(&["1 <= 1e-13 x0"]), true),
        (problem(&["1 <= 1e25 x0", "1 x0 <= 1 x1"]), true),
        (problem(&["1 <= 1e-400 x0", "1 x0 <= 1e400 x1", "1 x1 <= 1"]), true),
        (problem(&["1 <= 1e-400 x0", "1 x0 <= 1e399 x1", "1 x1 <= 1"]), false),
        (problem(&["1 <= 1 x0", "1e-400 x0 + 1 x1 <= 1 x2", "1 <= 1 x1", "1 x2 <= 1"]), false),
        (problem(&[&format!("1 <= {LONG} x0"), &format!("{LONG} x0 <= 1")]), true),
        (problem(&["1 x0 <= 1 x0"]), true),
    ]
}

fn budget() -> Budget {
    Budget::new(Duration::from_secs(60), usize::MAX)
}

fn assert_settles(problem: &Problem, claim: &Claim, feasible: bool, who: &str) {
    let program = problem.program().unwrap();
    let holds = match settle(program, claim, &budget()).unwrap().0 {
        Fact::Feasible(point) => feasible && program.is_solved_by(&point),
        Fact::Infeasible(multipliers) => !feasible && program.is_refuted_by(&multipliers),
    };
    assert!(holds, "{who}: {claim:?} for {program:?}");
}

#[test]
fn a_lie_in_either_direction_changes_nothing() {
    let point = |value: i64, count| Claim::Point(vec![Rational::from(value); count], None);
    for (problem, feasible) in cases() {
        for lie in [
            Claim::Infeasible,
            point(0, 3),
            point(7, 3),
            point(-1, 3),
            point(1, 99),
            Claim::Undecided(String::new()),
        ] {
            assert_settles(&problem, &lie, feasible, "a liar");
        }
    }
}

#[test]
fn every_backend_in_every_format_leads_to_the_truth() {
    let registry = Registry::default();
    for backend in registry.backends() {
        for choice in backend.formats().iter().map(|format| format!("{}:{format}", backend.name()))
        {
            for (index, (problem, feasible)) in cases().into_iter().enumerate() {
                let solver = registry.choose(&choice).unwrap();
                if choice == "interior:smt2" {
                    assert!(solver.format_for(&problem).is_err());
                    continue;
                }
                let claim = solver
                    .solve(&problem, &budget())
                    .unwrap_or_else(|error| panic!("case {index}: {error}"));
                let said = matches!(claim, Claim::Point(..) | Claim::Model(_));
                let excused =
                    index > 0 && (!backend.is_exact() || matches!(claim, Claim::Undecided(_)));
                assert!(said == feasible || excused, "{choice} says {claim:?} of case {index}");
                assert_settles(&problem, &claim, feasible, &choice);
            }
        }
    }
}

#[test]
fn the_optimum_is_exact_from_any_claim() {
    // The factor multiplies the constants on the right, and the second bound is better by a hair.
    let rows =
        ["1 <= 1 x0 + 1 x1", "1 x0 <= 1 x2", "0.99999999999999999999 x1 <= 1 x2", "3 x2 <= 1"];
    let problem = Problem::of_least_factor(problem(&rows).system().clone());
    let hair: Rational = "0.99999999999999999999".parse().unwrap();
    let least = &(&hair * &Rational::from(3)) / &(&hair + &Rational::ONE);
    let point = |values: [i64; 4]| Claim::Point(values.map(Rational::from).to_vec(), None);
    for claim in [Claim::Infeasible, point([1, 0, 1, 3]), point([9, 9, 9, 99]), point([0; 4])] {
        let Some((Decision::Solved(values), _)) = decide(&problem, &claim, &budget()).unwrap()
        else {
            panic!("{claim:?}")
        };
        assert_eq!(values[3].as_ref(), Some(&least));
    }
}
