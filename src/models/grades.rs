//! The Grades protocol: students learn the sum of their grades, and nothing else.

use simatrix_formats::Rational;

use super::{Protocol, afford, finish, require};
use crate::automaton::Automaton;
use crate::error::Result;

/// The protocol for `students` with grades below `grades`, and its specification. They are equivalent.
///
/// Each student reads a grade `g…` and announces a number `o…`, modulo one more than the largest
/// sum. The protocol picks the number as it reads the grade; the specification only when it speaks.
pub fn grades(grades: u32, students: u32) -> Result<(Automaton, Automaton)> {
    require(grades >= 2 && students >= 1, "Grades needs at least 2 grades and 1 student")?;
    let modulus = u64::from(students) * u64::from(grades - 1) + 1;
    afford(f64::from(students) * (modulus as f64).powi(2) * f64::from(grades + 1))?;
    let (one, share) = (Rational::ONE, &Rational::ONE / &Rational::from(modulus as i64));
    let [mut protocol, mut specification] = [(); 2].map(|()| Protocol::new("r1_0", "end"));
    let less = |a: u64, b: u64| (a + modulus - b) % modulus;
    for round in 1..=students {
        // The sums of a debt and a grade that can occur.
        let (debts, sums) = if round == 1 { (1, grades.into()) } else { (modulus, modulus) };
        for (debt, grade) in
            (0..debts).flat_map(|debt| (0..u64::from(grades)).map(move |grade| (debt, grade)))
        {
            let (from, letter, sum) =
                (format!("r{round}_{debt}"), format!("g{grade}"), (debt + grade) % modulus);
            if round == students {
                for side in [&mut protocol, &mut specification] {
                    side.step(&from, &letter, &format!("l{sum}"), &one);
                }
                continue;
            }
            (0..modulus).for_each(|said| {
                protocol.step(
                    &from,
                    &letter,
                    &format!("w{round}_{}_{said}", less(sum, said)),
                    &share,
                )
            });
            specification.step(&from, &letter, &format!("w{round}_{sum}"), &one);
        }
        for sum in 0..sums {
            if round == students {
                for side in [&mut protocol, &mut specification] {
                    side.step(&format!("l{sum}"), &format!("o{sum}"), "end", &one);
                }
                continue;
            }
            for said in 0..modulus {
                let (letter, to) =
                    (format!("o{said}"), format!("r{}_{}", round + 1, less(sum, said)));
                protocol.step(&format!("w{round}_{}_{said}", less(sum, said)), &letter, &to, &one);
                specification.step(&format!("w{round}_{sum}"), &letter, &to, &share);
            }
        }
    }
    Ok((finish(protocol.0)?, finish(specification.0)?))
}
