//! The least ratio Q with left ≤ C + Q·right for some C; in min-plus, with the right divided by Q.
//!
//! A loop needs the ratio of what a round adds to the two sides. Where that is too low, the methods find a loop
//! that gains on it, which gives the next: Dinkelbach's iteration. The constant C is then a least factor.

use std::time::Duration;

use simatrix_backends::Budget;

use super::bound::least_factor;
use super::search::seek;
use super::{Options, Report, route};
use crate::attempt::Attempt;
use crate::automaton::{Automaton, Pair};
use crate::error::{Error, Result};
use crate::evidence::{Conclusion, Measure, Statement};
use crate::knowledge::{Closeness, Goal, Question};

/// The search for the constant may take this long, and twice what that for the ratio took.
const FOR_THE_CONSTANT: Duration = Duration::from_secs(1);

impl Pair {
    /// Finds the least ratio for which some factor proves the inclusion: see [`Options::ratio`]. In min-plus, with the
    /// optimum on the left and an online algorithm on the right, that is the competitive ratio.
    ///
    /// The verdict is [`crate::Verdict::Bounded`], with [`Report::lower`], [`Report::upper`] and
    /// [`Report::additive_constant`]; [`crate::Verdict::Unbounded`], if no ratio is enough; or
    /// [`crate::Verdict::Unknown`], with only a lower end. The ends are ordinary numbers, as plus-times weights.
    ///
    /// # Errors
    ///
    /// As for [`Self::check`]. No term fits this question. The automata must be max-plus or min-plus, and no
    /// transition of the right may be negative.
    pub fn ratio(&self, options: &Options) -> Result<Report> {
        let claim = (Statement::Included, options.terms_beside(Measure::Ratio, self)?);
        admit(self.right.as_it_was_written())?;
        route::report(self, claim, (least_ratio, Some(Measure::Ratio)), options)
    }
}

fn admit(right: &Automaton) -> Result<()> {
    let mut steps =
        right.rules().iter().filter(|rule| right.is_tree() || !rule.children.is_empty());
    if !right.semiring().is_tropical() {
        let cause = format!(
            "a ratio is for max-plus or min-plus, not for {}; ask for the least factor or the rate",
            right.semiring()
        );
        Err(Error::argument("semiring", cause))
    } else if let Some(rule) = steps.find(|rule| rule.weight.is_negative()) {
        let (state, symbol) = (right.name(rule.state), right.alphabet().name(rule.symbol));
        let cause = format!(
            "a ratio needs a right side with no negative transition, and that of {state:?} on {symbol:?} weighs {}",
            rule.weight
        );
        Err(Error::argument("right", cause))
    } else {
        Ok(())
    }
}

fn least_ratio(
    question: &Question,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Conclusion> {
    let mut conclusion =
        seek(question, Goal::Least(Measure::Ratio, Closeness::Precise), options, budget, attempts)?;
    if let Conclusion::Enclosed(ends) = &mut conclusion
        && let Some((_, proof)) = ends.upper()
    {
        let terms = proof.proposal().terms.setting(Measure::Factor, None);
        let (time, mut own) = (FOR_THE_CONSTANT + 2 * budget.elapsed(), Vec::new());
        let constant = least_factor(
            &Question { terms, ..question.clone() },
            options,
            &budget.within(time),
            &mut own,
        )?;
        if let Conclusion::Enclosed(constant) = constant
            && let Some((_, proof)) = constant.upper()
        {
            ends.tighten(proof);
            attempts.iter_mut().for_each(|earlier| earlier.effort.recipe = None);
            own.iter_mut().for_each(|own| own.effort.recipe = None);
        }
        attempts.extend(
            own.into_iter()
                .map(|own| Attempt { method: own.method.clone() + " for the constant", ..own }),
        );
    }
    Ok(conclusion)
}
