//! Every dialect gets the input, as an answer to a system of sums and to one of maxima.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use simatrix_formats::answer::Dialect;
use simatrix_formats::{Algebra, Column, Problem, Rational, System};

/// A problem with the columns and rows of the one that the seeds answer.
fn problem(algebra: Algebra) -> Problem {
    let mut system = System::new(algebra, 3, vec![Rational::ONE]);
    for side in 0..12 {
        system.push_term(0, &[Column(side % 3)]);
        system.end_side();
    }
    Problem::new(system)
}

static PROBLEMS: LazyLock<[Problem; 2]> =
    LazyLock::new(|| [Algebra::Sum, Algebra::Max].map(problem));

fuzz_target!(|text: &str| {
    let _ = Dialect::of(text);
    for dialect in Dialect::all() {
        PROBLEMS.iter().for_each(|problem| drop(dialect.read(text, problem)));
    }
});
