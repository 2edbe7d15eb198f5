//! The least δ with left(S) ≤ C·right(S) + δ for every set S of words.
//!
//! An upper end is an inclusion in the right plus a rest, with a bound on what all words weigh in that. Any set of
//! words gives a lower end. A plain inclusion is the δ 0.

use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::search::seek;
use super::{Options, Report, route};
use crate::attempt::Attempt;
use crate::automaton::{Automaton, Pair};
use crate::error::{Error, Result};
use crate::evidence::{Conclusion, Measure, Statement};
use crate::knowledge::{Closeness, Goal, Question};
use crate::totals::has_a_finite_total;

impl Pair {
    /// Finds the least δ with `left(S) ≤ C·right(S) + δ` for every set S of words, where C is [`Options::factor`]. Without
    /// one that is the total variation, and with C = e^ε the δ of (ε, δ)-differential privacy, in one direction.
    ///
    /// The verdict is [`crate::Verdict::Bounded`], with [`Report::lower`], [`Report::upper`] and [`Report::set`]; or
    /// [`crate::Verdict::Unknown`], with only a lower end. The precision is 10⁻³ unless it is set.
    ///
    /// # Errors
    ///
    /// As for [`Self::check`]. No other term fits this question. The automata must be plus-times and read words, and
    /// all words together must weigh finitely much on the left: see [`crate::Reader::length`].
    pub fn delta(&self, options: &Options) -> Result<Report> {
        admit(&self.left)?;
        let claim = (Statement::Included, options.terms_beside(Measure::Delta, self)?);
        let precision =
            options.precision.clone().unwrap_or(&Rational::ONE / &Rational::from(1_000));
        route::report(
            self,
            claim,
            (least_delta, Some(Measure::Delta)),
            &options.clone().precision(precision),
        )
    }
}

fn admit(left: &Automaton) -> Result<()> {
    let instead = match left.semiring() {
        semiring if semiring.is_tropical() => {
            "ask for the least factor with bound, or for the ratio"
        }
        semiring if !semiring.is_weighted() => "ask for the inclusion with check",
        _ if left.is_tree() => {
            let cause =
                "a δ is for words, not trees; ask for the least factor with bound, or for the rate";
            return Err(Error::WrongShape { is_tree: true, cause });
        }
        _ => return Ok(()),
    };
    Err(Error::argument(
        "semiring",
        format!("a δ is for plus-times, not for {}; {instead}", left.semiring()),
    ))
}

fn least_delta(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Conclusion> {
    if has_a_finite_total(&question.left, &budget.share(2)) == Some(false) {
        return Err(Error::InfiniteTotal);
    }
    seek(question, Goal::Least(Measure::Delta, Closeness::Precise), options, budget, attempts)
}
