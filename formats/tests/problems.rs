//! Programs, the files that they are written as, and the answers that come back.

use simatrix_formats::answer::{AnswerError, Dialect};
use simatrix_formats::write::{self, Precision};
use simatrix_formats::{Algebra, Claim, Column, Format, LinearProgram, Problem, Rational, System};

fn numbers(text: &str) -> Vec<Rational> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

/// 1 ≤ `coefficient`·x0, and x0/3 ≤ x1.
fn problem(coefficient: &str) -> Problem {
    let mut system = System::new(Algebra::Sum, 2, numbers(&format!("1 {coefficient} 1/3")));
    for (weight, variables) in
        [(0, &[][..]), (1, &[Column(0)]), (2, &[Column(0)]), (0, &[Column(1)])]
    {
        system.push_term(weight, variables);
        system.end_side();
    }
    Problem::new(system)
}

fn written(coefficient: &str, format: Format, precision: Precision) -> String {
    let mut bytes = Vec::new();
    let mut problem = problem(coefficient);
    problem.header.push("note".to_owned());
    write::problem(&problem, format, precision, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn rows_are_scaled_to_integers() {
    let lp = "\\ note\nMinimize\n obj: 0 x0 + 0 x1\nSubject To\n r0: - 2 x0 <= -7\n r1: + 1 x0 - 3 x1 <= 0\nEnd\n";
    assert_eq!(written("2/7", Format::Lp, Precision::Float), lp);
    assert!(
        written("2/7", Format::Mps, Precision::Float)
            .contains(" x0 obj 0\n x0 r0 -2\n x0 r1 1\n x1 obj 0\n x1 r1 -3\nRHS\n rhs r0 -7\n")
    );
    assert!(
        written("2/7", Format::Smt2, Precision::Float)
            .contains("(assert (<= 1.0 (* (/ 2.0 7.0) x0)))")
    );
}

#[test]
fn long_integers_are_rounded_only_for_float_solvers() {
    assert!(written("1e-20", Format::Lp, Precision::Float).contains(" r0: - 1e-20 x0 <= -1e0\n"));
    assert!(
        written("1e-20", Format::Lp, Precision::Exact)
            .contains(" r0: - 1 x0 <= -100000000000000000000\n")
    );
}

#[test]
fn a_program_merges_its_terms_and_counts_its_columns() {
    let mut program = LinearProgram::new(2, 3);
    program.push([1, 0, 1, 2, 2].map(Column).into_iter().zip(numbers("2 5 3 1 -1")), Rational::ONE);
    assert_eq!(program.row(0).0, [(Column(0), Rational::from(5)), (Column(1), Rational::from(5))]);
    assert_eq!((program.columns(), program.binary_columns(), program.nonzeros()), (5, 2..5, 2));
}

#[test]
fn only_true_solutions_and_true_farkas_vectors_pass() {
    let program = |rows: &[&str]| {
        let mut program = LinearProgram::new(2, 0);
        for row in rows.iter().map(|row| numbers(row)) {
            program
                .push([(Column(0), row[0].clone()), (Column(1), row[1].clone())], row[2].clone());
        }
        program
    };
    let open = program(&["2 3 6", "-1 0 -3/2"]);
    let solves = ["3/2 1", "3 0", "3/2 1.000001", "1 0", "4 -1", "3/2"]
        .map(|point| open.is_solved_by(&numbers(point)));
    assert_eq!(solves, [true, true, false, false, false, false]);
    let closed = program(&["2 3 6", "-1 0 -4", "-1 -1 100"]);
    let refutes = ["1 2 0", "2 3 0", "1 3 0", "0 0 0", "0 0 -1", "1 2"]
        .map(|multipliers| closed.is_refuted_by(&numbers(multipliers)));
    assert_eq!(refutes, [true, false, false, false, false, false]);
}

fn read(text: &str) -> Result<Claim, AnswerError> {
    Dialect::of(text)?.read(text, &problem("2"))
}

const GLPK: &str =
    "c Problem:\nc\ns bas 2 2 f f 0\ni 1 u -1 0\ni 2 b -1 0\nj 1 b 0.5 0\nj 2 l 0 0\ne o f\n";
const HIGHS: &str = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 0\n# Columns 2\nx0 0.5\nx1 0\n# Basis\nHiGHS_basis_file v2\nNone\n";
const CBC: &str = "Optimal - objective value 0\n 0 r0 -1 0\n** 1 r1 1 0\n 0 x0 0.5 0\n 1 x1 0 0\n";
const QSOPT: &str = "status = OPTIMAL\nVARS:\nx0 = 1/2\nREDUCED COST:\n";
const SMT: &str = "sat\n((x1 0.0) (x0 (/ 1.0 2.0)))";

#[test]
fn each_dialect_gives_the_same_point() {
    for text in [GLPK, HIGHS, CBC, QSOPT, "Optimal - objective value 0\n 0 x0 0.5 0\n"] {
        assert!(
            matches!(read(text), Ok(Claim::Point(point, _)) if point == numbers("1/2 0")),
            "{text}"
        );
    }
    assert_eq!(read(SMT), Ok(Claim::Model(vec!["1/2".parse().ok(), None])));
}

#[test]
fn an_answer_that_is_cut_anywhere_is_refused() {
    for text in [GLPK, HIGHS, QSOPT, SMT] {
        for cut in 0..text.len() {
            assert!(
                matches!(read(&text[..cut]), Err(AnswerError::Truncated(_))),
                "{:?}",
                &text[..cut]
            );
        }
    }
    assert_eq!(
        read(CBC.trim_end_matches(" 1 x1 0 0\n")),
        Err(AnswerError::Truncated("the value of x1".to_owned()))
    );
    assert_eq!(read("sat\n((x0 1.0))"), Err(AnswerError::Truncated("the value of x1".to_owned())));
}

#[test]
fn values_without_a_solution_are_not_read_as_one() {
    assert_eq!(read(&GLPK.replace("f f 0", "n f 0")), Ok(Claim::Infeasible));
    assert_eq!(read("unsat\n(error \"model is not available\")\n"), Ok(Claim::Infeasible));
    for text in [
        &GLPK.replace("f f 0", "u u 0"),
        &CBC.replace("Optimal", "Stopped on time"),
        &HIGHS.replace("Optimal", "Time limit reached"),
        &SMT.replace("sat", "unknown"),
    ] {
        assert!(matches!(read(text), Ok(Claim::Undecided(_))), "{text}");
    }
}

#[test]
fn nonsense_and_answers_to_other_problems_are_refused() {
    let deep = format!("sat\n{}", "(".repeat(100_000));
    for text in [
        "hello\n",
        "(error \"bad\")\nsat\n",
        "unsat\ngarbage\n",
        &format!("{SMT} more"),
        &SMT.replace("2.0", "0.0"),
        &SMT.replace("0.0", "-2"),
        &SMT.replace("x1", "x0"),
        &deep,
    ] {
        assert!(matches!(read(text), Err(AnswerError::Malformed { .. })), "{text:.80}");
    }
    for text in [
        GLPK.replace("bas 2 2", "bas 2 3"),
        QSOPT.replace("x0", "x7"),
        HIGHS.replace("Columns 2", "Columns 1"),
    ] {
        assert!(matches!(read(&text), Err(AnswerError::OtherProblem(_))), "{text}");
    }
}

#[test]
fn an_algebraic_number_becomes_a_rational_next_to_it() {
    let text = "sat\n((x0 (root-obj (+ (^ x 2) (- 2)) 2)) (x1 (_ real_algebraic_number <1*x^2 + (-3), (3/2, 2)>)))";
    let Ok(Claim::Model(values)) = read(text) else { panic!("{:?}", read(text)) };
    for (value, square) in values.iter().flatten().zip([2, 3]) {
        assert!(
            value.is_positive()
                && (&(value * value) - &Rational::from(square)).abs() < "1e-20".parse().unwrap()
        );
    }
}
