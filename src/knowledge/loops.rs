//! What a loop shows: that an inclusion fails, that no factor is enough, that some factor is needed,
//! or that some rate or ratio is.

use std::time::Duration;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::{Finder, Knowledge, Question};
use crate::automaton::{Automaton, Lasso, Sample};
use crate::evidence::{Growth, GrowthProposal, Law, LowerEnd, Measure, Terms, Witness, unroll};
use crate::growth::{LoopGrowth, power_of_two, rate_of};

/// Logarithms that differ by less than this may be the same.
const NOISE: f64 = 1e-12;
/// The inclusion of a law gets one of so many parts of the time left.
const LAW_PARTS: u32 = 10;
/// A limit of more bits than this is taken for a rounding of an irrational one.
const SIMPLE_BITS: usize = 48;
/// The scales of a linear law that are tried, as powers of two below the ratio of the first round.
const LINEAR_SCALES: [i32; 2] = [-8, -32];
/// The decay of a limit's law is 1 less this power of two: slower than nearly any real one.
const DECAY: i32 = -10;
/// The most letters or nodes that the rounds of an example add, unless squaring weighs them cheaply.
const LONGEST_EXAMPLE: usize = 4_000;
/// The rounds that are weighed of a loop whose ratio settles too slowly to follow.
const UNSETTLED_ROUNDS: usize = 256;
/// Ever larger contexts can each raise a rate a little, and their numbers are long. Beside its steps, one has so many nodes.
const LARGEST_CONTEXT: u32 = 2_000;
const EXAMPLE_TIME: Duration = Duration::from_millis(50);

/// The automata on which a loop is weighed, without silent steps.
struct Sides {
    plain: [Automaton; 2],
    /// The right on the question's terms.
    loosened: Automaton,
}

impl Sides {
    fn on_terms(&self) -> [&Automaton; 2] {
        [&self.plain[0], &self.loosened]
    }
}

impl Knowledge<'_> {
    pub(super) fn take_loop(
        &self,
        lasso: &Lasso,
        finder: Finder,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let is_vast =
            lasso.cycle_size().is_none_or(|size| size > LARGEST_CONTEXT + lasso.cycle.len() as u32);
        if is_vast
            && self.semiring.is_linear()
            && self.measure() == Some(Measure::Rate)
            && self.ends().lower.is_some()
        {
            return Ok(());
        }
        let Some((lasso, sides)) = &self.without_silent_steps(lasso, budget) else { return Ok(()) };
        let Some(found) = LoopGrowth::of(sides.on_terms(), lasso, budget)? else { return Ok(()) };
        let (own, best) = (found.gain_per_symbol(), self.best_loop().map(|best| best.0));
        if best.is_none_or(|best| own > best) {
            self.learn(budget, |facts| facts.best_loop = Some((own, found.lasso.clone())));
        }
        match self.measure() {
            Some(Measure::Rate) => self.raise_the_rate(sides, found, finder, budget),
            Some(Measure::Ratio) => self.raise_the_ratio(sides, found, finder, budget),
            Some(Measure::Delta) => Ok(()),
            _ if found.loses() => Ok(()),
            Some(Measure::Factor) => self.raise_the_factor(sides, found, finder, budget),
            None if found.gains() || found.gains_polynomially() => {
                self.refute(self.question.overtaking(&found.lasso, budget)?, finder, budget);
                Ok(())
            }
            None if self.semiring.is_linear() => {
                let limit = found.limit(budget)?.filter(|limit| limit.0 > 0.0);
                let sample = limit.and_then(|limit| self.example(&found.lasso, limit.1, budget));
                sample.map_or(Ok(()), |own| self.take_input(own.sample().clone(), finder, budget))
            }
            None => Ok(()),
        }
    }

    /// The loop without its silent steps, and sides without theirs that weigh its inputs rightly.
    fn without_silent_steps(&self, lasso: &Lasso, budget: &Budget) -> Option<(Lasso, Sides)> {
        let Question { left, right, terms, .. } = &self.question;
        let Some(silent) = left.alphabet().silent() else {
            let (plain, loosened) = ([left.clone(), right.clone()], self.sides()[1].clone());
            return Some((lasso.clone(), Sides { plain, loosened }));
        };
        let visible = (!left.is_tree()).then(|| Sample::Pumped(lasso.word(1)).without(silent))?;
        let Sample::Pumped(word) = &visible else { return None };
        let plain = left.pair_for_inputs_over(right, &visible.symbols(), budget).ok()?;
        Some((Lasso::of_word(word), Sides { loosened: terms.loosen(&plain[1]), plain }))
    }

    /// The checker's word on a law about the sides on the question's terms.
    fn confirm(&self, sides: &Sides, law: GrowthProposal, budget: &Budget) -> Option<Growth> {
        let law = GrowthProposal { terms: self.question.terms.clone(), ..law };
        Growth::confirm(sides.plain.each_ref(), law, budget).ok()
    }

    /// The input of `lasso` with about so many rounds.
    fn example(&self, lasso: &Lasso, rounds: usize, budget: &Budget) -> Option<Witness> {
        let left = &self.question.left;
        let most = match self.semiring.is_tropical() && !left.is_tree() {
            true => u32::MAX as usize,
            false => LONGEST_EXAMPLE / lasso.cycle_size()? as usize,
        };
        self.weigh(&lasso.sample(rounds.min(most).max(1), left.alphabet().shape()), budget)
    }

    /// A law that the search for inclusions proves.
    fn law(
        &self,
        sides: &Sides,
        lasso: &Lasso,
        law: Law,
        scale: Rational,
        budget: &Budget,
    ) -> Option<Growth> {
        let unrolled = law.inclusion(&scale, &unroll(sides.on_terms(), lasso, budget).ok()?);
        let proof = (self.prover)(Question::plain(unrolled), &budget.share(LAW_PARTS))?;
        let chain = proof.proposal().chain.clone();
        let (lasso, terms) = (lasso.clone(), Terms::default());
        self.confirm(sides, GrowthProposal { lasso, terms, law, scale, chain }, budget)
    }

    /// The proof that a padded loop outgrows every factor.
    fn unbounded(&self, sides: &Sides, found: &LoopGrowth, budget: &Budget) -> Option<Growth> {
        let terms = &self.question.terms;
        let geometric = found.geometric().and_then(|law| self.confirm(sides, law.proposal, budget));
        geometric.filter(|growth| growth.outgrows(terms)).or_else(|| {
            let example =
                found.gains_polynomially().then(|| self.example(&found.lasso, 1, budget))??;
            let first = example.factor_needed(terms)?;
            let scale = |bits| Rational::power_of_two(first.log2() as i32 + bits);
            LINEAR_SCALES
                .into_iter()
                .find_map(|bits| self.law(sides, &found.lasso, Law::Linear, scale(bits), budget))
        })
    }

    /// An input of an unbounded loop. It weighs more on the left, unless that takes too many rounds.
    fn leading_example(&self, lasso: &Lasso, budget: &Budget) -> Option<Witness> {
        let (first, moment) = (self.example(lasso, 1, budget)?, budget.within(EXAMPLE_TIME));
        let longer = (1..32).map_while(|bits| self.example(lasso, 1 << bits, &moment));
        let is_ahead = |witness: &Witness| {
            let needed = witness.factor_needed(&self.question.terms);
            needed.is_none_or(|own| !self.semiring.at_most(&own, &self.semiring.one()))
        };
        [first.clone()].into_iter().chain(longer).find(is_ahead).or(Some(first))
    }

    fn raise_the_factor(
        &self,
        sides: &Sides,
        found: LoopGrowth,
        finder: Finder,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Some(found) = found.padded(sides.on_terms(), budget)? else { return Ok(()) };
        if let Some(growth) = self.unbounded(sides, &found, budget) {
            if let Some(example) = self.leading_example(&found.lasso, budget) {
                self.refute_every_factor(example, Some(growth), finder, budget);
            }
            return Ok(());
        } else if !self.semiring.is_linear() {
            return Ok(());
        }
        let (limit, lower) = (found.limit(budget)?, self.ends().lower);
        let lower = lower.map_or(f64::MIN, |lower| self.semiring.logarithm(&lower));
        if limit.is_none_or(|limit| limit.0 >= lower - NOISE) {
            let rounds = limit.map_or(UNSETTLED_ROUNDS, |limit| limit.1);
            let end = self.needed_by(self.example(&found.lasso, rounds, budget));
            self.raise(end, true, finder, budget);
            let end = limit.and_then(|limit| self.limit(sides, &found.lasso, limit.0, budget));
            self.raise(end, true, finder, budget);
        }
        Ok(())
    }

    /// The limit of a loop's ratios, given its logarithm, if it is a simple fraction above the lower end.
    fn limit(
        &self,
        sides: &Sides,
        lasso: &Lasso,
        logarithm: f64,
        budget: &Budget,
    ) -> Option<LowerEnd> {
        let value = power_of_two(logarithm)?.simplified(10.0 * NOISE);
        (value.bits() <= SIMPLE_BITS && self.ends().would_raise(self.semiring, &value))
            .then_some(())?;
        let (scale, decay) = (&value + &value, &Rational::ONE - &Rational::power_of_two(DECAY));
        let growth = self.law(sides, lasso, Law::Limit { value, decay }, scale, budget)?;
        LowerEnd::of_limit(growth, self.example(lasso, 1, budget)?)
    }

    fn raise_the_rate(
        &self,
        sides: &Sides,
        found: LoopGrowth,
        finder: Finder,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (semiring, ends) = (self.semiring, self.ends());
        // Floats may not tell a better loop from the best so far. That is worth finding out where
        // gains are cheap to prove, and where the lower end was rounded.
        let margin = if semiring.is_tropical() || !ends.can_meet { -NOISE } else { NOISE };
        let lower = ends.lower.as_ref().map(|lower| semiring.logarithm(lower));
        if lower.is_some_and(|end| found.gain_per_symbol() < end + margin * end.abs().max(1.0)) {
            return Ok(());
        }
        let Some(found) = found.padded(sides.on_terms(), budget)? else { return Ok(()) };
        let Some(law) = found.asymptotic(budget)? else { return Ok(()) };
        let rate = rate_of(&law, semiring).filter(|rate| ends.would_raise(semiring, &rate.0));
        let Some((rate, is_exact)) = rate else { return Ok(()) };
        let checked =
            self.confirm(sides, law.proposal, budget).zip(self.example(&found.lasso, 1, budget));
        let end = checked.and_then(|(growth, example)| LowerEnd::of_gain(growth, rate, example));
        self.raise(end, is_exact, finder, budget);
        Ok(())
    }

    fn raise_the_ratio(
        &self,
        sides: &Sides,
        found: LoopGrowth,
        finder: Finder,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Some(found) = found.padded(sides.on_terms(), budget)? else { return Ok(()) };
        let growth = found.geometric().and_then(|law| self.confirm(sides, law.proposal, budget));
        match growth.zip(self.example(&found.lasso, 1, budget)) {
            Some((growth, example)) if growth.outgrows_every_ratio() => {
                self.refute_every_factor(example, Some(growth), finder, budget);
            }
            Some((growth, example)) => {
                self.raise(LowerEnd::of_slopes(growth, example), true, finder, budget)
            }
            None => {}
        }
        Ok(())
    }
}
