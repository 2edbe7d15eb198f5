//! A linear max-plus system as a mixed-integer program.
//!
//! Columns, in order: x (a variable, plus K), y (a row's level, plus K), then the binaries f (a
//! variable is not −∞) and z (a large term is the one that meets its row). If there is a solution,
//! there is a greatest one, whose values are weights of simple paths: K bounds those.
//!
//! Big-M rows mislead float solvers, so only the z of an answer are meant to be used.

use crate::{Column, LinearProgram, Rational, System};

pub(crate) fn encode(system: &System) -> LinearProgram {
    let (variables, rows) = (system.columns(), system.rows().len());
    let choices: usize = system.rows().map(|row| row.large.terms().len()).sum();
    let coefficients = system.rows().flat_map(|row| row.small.terms().chain(row.large.terms()));
    let widest = coefficients.map(|term| term.coefficient.abs()).max().unwrap_or_default();
    // A factor that is sought is one such weight more in every variable.
    let steps = (2 * variables as i64 + 3) << u8::from(system.objective().is_some());
    let shift = &(&widest.floor() + &Rational::ONE) * &Rational::from(steps);
    let (span, big) = (&shift + &shift, &shift * &Rational::from(3));
    let column = |index: usize| Column(index as u32);
    let finite = |x: Column| column(variables + rows + x.index());
    let (one, minus) = (Rational::ONE, Rational::from(-1));

    let mut program = LinearProgram::new(variables + rows, variables + choices);
    program.objective = system.objective();
    for index in 0..variables + rows {
        program.push([(column(index), one.clone())], span.clone());
    }
    let mut next_choice = 2 * variables + rows;
    for (index, row) in system.rows().enumerate() {
        let level = column(variables + index);
        let picks = next_choice..next_choice + row.large.terms().len();
        next_choice = picks.end;
        let some_pick = || picks.clone().map(|z| (column(z), minus.clone()));
        for term in row.small.terms() {
            if let Some(&x) = term.variables.first() {
                // f → x + c ≤ y, and f → some z
                let terms = [(x, one.clone()), (level, minus.clone()), (finite(x), big.clone())];
                program.push(terms, &big - term.coefficient);
                program.push(some_pick().chain([(finite(x), one.clone())]), Rational::ZERO);
            } else {
                program.push([(level, minus.clone())], -&(&shift + term.coefficient));
                program.push(some_pick(), minus.clone());
            }
        }
        for (term, z) in row.large.terms().zip(picks.clone().map(column)) {
            // z → y ≤ x + c, and z → f
            let (mut terms, mut bound) =
                (vec![(level, one.clone()), (z, big.clone())], &big + term.coefficient);
            if let Some(&x) = term.variables.first() {
                terms.push((x, minus.clone()));
                program.push([(z, one.clone()), (finite(x), minus.clone())], Rational::ZERO);
            } else {
                bound += &shift;
            }
            program.push(terms, bound);
        }
    }
    program
}

/// The system with only those large terms that an answer to its mixed-integer program chose.
/// A solution of it solves `system` too.
pub fn chosen_terms(system: &System, answer: &[Rational]) -> System {
    let mut picks = answer.iter().skip(2 * system.columns() + system.rows().len());
    let mut table = Vec::new();
    let mut sides = Vec::new();
    for row in system.rows() {
        let chosen = row.large.terms().filter(|_| picks.next().is_some_and(|z| z.to_f64() > 0.5));
        sides.extend([row.small.terms().collect::<Vec<_>>(), chosen.collect()]);
    }
    table.extend(sides.iter().flatten().map(|term| term.coefficient.clone()));
    let mut restricted = System::new(system.algebra(), system.columns(), table);
    for side in sides {
        for term in side {
            restricted.push_term(restricted.size() as u32, term.variables);
        }
        restricted.end_side();
    }
    restricted
}
