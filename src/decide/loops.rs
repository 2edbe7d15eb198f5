//! What a loop shows: that no factor is enough, that some factor is needed, or that some rate is.

use std::time::Duration;

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::Options;
use super::check::include;
use super::ends::{Ends, Lower};
use super::question::{Answer, Question};
use crate::automaton::Lasso;
use crate::evidence::{Growth, GrowthProposal, Law, LowerEnd, Statement, Terms, Witness, unroll};
use crate::growth::Spectra;
use crate::semiring::Semiring;

/// Levels that differ by less than this may be the same.
const NOISE: f64 = 1e-12;
/// A law's inclusion gets a tenth of the time left, and at least this.
const LAW_TIME: Duration = Duration::from_millis(500);
/// A limit, or a rate, of more bits than this is taken for a rounding of an irrational one.
const SIMPLE_BITS: usize = 48;
/// The scales of a linear law that are tried, as powers of two below the ratio of the first round.
const LINEAR_SCALES: [i32; 2] = [-8, -32];
/// The decay of a limit's law is 1 less this power of two: slower than nearly any real one.
const DECAY: i32 = -10;
/// The most letters or nodes that the rounds of a witness add, unless squaring weighs them cheaply.
const LONGEST_WITNESS: usize = 4_000;
/// The rounds that are weighed of a loop whose ratio settles too slowly to follow.
const UNSETTLED_ROUNDS: usize = 256;
const EXAMPLE_TIME: Duration = Duration::from_millis(50);

/// 2 to the power `level`.
fn power_of_two(level: f64) -> Option<Rational> {
    (level.abs() < 1e6).then_some(())?;
    Some(
        &Rational::power_of_two(level.floor() as i32)
            * &Rational::from_f64((level - level.floor()).exp2())?,
    )
}

/// About the highest rate that a geometric law with this `gain` reaches, and whether it is exactly that.
fn rate_of(growth: &Growth, gain: &Rational, semiring: Semiring) -> Option<(Rational, bool)> {
    let size = growth.proposal().lasso.cycle_size()?;
    if semiring.is_tropical() {
        return Some((gain / &Rational::from(i64::from(size)), true));
    }
    let root = power_of_two(semiring.level(gain) / f64::from(size))?;
    let below = |bits: i32| {
        let less = |bits: i32| &root - &(&root * &Rational::power_of_two(-bits));
        Rational::simplest_between(&less(bits), &less(bits + 1))
    };
    let mut rates = (size == 1)
        .then(|| gain.clone())
        .into_iter()
        .filter(|gain| gain.bits() <= 4 * SIMPLE_BITS)
        .chain([root.simplified(NOISE / 100.0)])
        .chain([44, 36, 24, 12, 1].map(below));
    rates.find_map(|rate| {
        let order = growth.compared_with(&rate).filter(|order| order.is_ge())?;
        let is_exact = order.is_eq() && rate.bits() <= SIMPLE_BITS;
        Some((rate, is_exact))
    })
}

impl Ends<'_> {
    /// The input of `lasso` with about so many rounds.
    fn pumped(&self, lasso: &Lasso, rounds: usize, budget: &Budget) -> Option<Witness> {
        let left = &self.question.left;
        let most = match self.semiring.is_tropical() && !left.is_tree() {
            true => u32::MAX as usize,
            false => LONGEST_WITNESS / lasso.cycle_size()? as usize,
        };
        self.weigh(lasso.sample(rounds.min(most).max(1), left.alphabet().shape()), budget)
    }

    fn confirm(&self, proposal: GrowthProposal, budget: &Budget) -> Option<Growth> {
        Growth::confirm(self.question.sides(), proposal, &|| budget.check().is_err()).ok()
    }

    /// A law that the search for inclusions proves.
    fn by_inclusion(
        &self,
        lasso: &Lasso,
        law: Law,
        scale: Rational,
        budget: &Budget,
    ) -> Option<Growth> {
        let unrolled = unroll(self.question.sides(), lasso, &|| budget.check().is_err()).ok()?;
        let [left, right] = law.inclusion(&scale, &unrolled);
        let question =
            Question { left, right, terms: Terms::default(), statement: Statement::Included };
        let options = Options::default().builtin(self.options.builtin.clone());
        let slice = budget.within(LAW_TIME.max(budget.remaining() / 10));
        let Ok(Some(Answer::Proved(proof))) = include(&question, &options, &slice, &mut Vec::new())
        else {
            return None;
        };
        self.confirm(
            GrowthProposal {
                lasso: lasso.clone(),
                law,
                scale,
                chain: proof.proposal().chain.clone(),
            },
            budget,
        )
    }

    /// The proof that a warmed-up loop outgrows every factor.
    fn unbounded(&self, spectra: &Spectra, budget: &Budget) -> Option<Growth> {
        let gains = |proposal: &GrowthProposal| matches!(&proposal.law, Law::Geometric { gain } if !self.semiring.at_most(gain, &self.semiring.one()));
        if let Some(proposal) = spectra.geometric().filter(gains) {
            return self.confirm(proposal, budget);
        }
        let first = (self.semiring.is_linear() && spectra.is_polynomial())
            .then(|| self.pumped(&spectra.lasso, 1, budget))??
            .ratio()?;
        let scales = LINEAR_SCALES.map(|bits| Rational::power_of_two(first.log2() as i32 + bits));
        scales
            .into_iter()
            .find_map(|scale| self.by_inclusion(&spectra.lasso, Law::Linear, scale, budget))
    }

    /// An input of an unbounded loop. It weighs more on the left, unless that takes too many rounds.
    fn example(&self, growth: &Growth, budget: &Budget) -> Option<Witness> {
        let lasso = &growth.proposal().lasso;
        let (first, moment) = (self.pumped(lasso, 1, budget)?, budget.within(EXAMPLE_TIME));
        let longer = (1..32).map_while(|bits| self.pumped(lasso, 1 << bits, &moment));
        let is_ahead = |witness: &Witness| {
            !self.semiring.covered(witness.left().value.as_ref(), witness.right().value.as_ref())
        };
        [first.clone()].into_iter().chain(longer).find(is_ahead).or(Some(first))
    }

    /// Raises the lower end of a factor to the limit of a loop's ratios, or close to it.
    fn follow_to_the_limit(
        &self,
        spectra: &Spectra,
        finder: &str,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let limit = spectra.limit(budget)?;
        if limit.is_some_and(|(level, _)| self.level().is_some_and(|lower| level < lower - NOISE)) {
            return Ok(());
        }
        let Some(witness) =
            self.pumped(&spectra.lasso, limit.map_or(UNSETTLED_ROUNDS, |limit| limit.1), budget)
        else {
            return Ok(());
        };
        let Some(end) = LowerEnd::of_input(witness) else { return Ok(()) };
        self.raise(Lower { end, is_exact: true }, finder);

        let simple = limit
            .and_then(|limit| power_of_two(limit.0))
            .map(|value| value.simplified(10.0 * NOISE));
        let Some(value) =
            simple.filter(|value| value.bits() <= SIMPLE_BITS && self.would_raise(value))
        else {
            return Ok(());
        };
        let law = Law::Limit {
            value: value.clone(),
            decay: &Rational::ONE - &Rational::power_of_two(DECAY),
        };
        let growth = self.by_inclusion(&spectra.lasso, law, &value + &value, budget);
        if let Some(end) = growth
            .and_then(|growth| LowerEnd::of_limit(growth, self.pumped(&spectra.lasso, 1, budget)?))
        {
            self.raise(Lower { end, is_exact: true }, finder);
        }
        Ok(())
    }

    /// Takes a loop, in the search for the least factor.
    pub(super) fn take_loop_for_a_factor(
        &self,
        lasso: &Lasso,
        finder: &str,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let sides = self.question.sides();
        let spectra = Spectra::of(sides, lasso, budget)?
            .filter(|spectra| spectra.gain > 0.0 || spectra.is_level());
        let Some(spectra) =
            spectra.map(|spectra| spectra.warmed_up(sides, budget)).transpose()?.flatten()
        else {
            return Ok(());
        };
        if let Some(growth) = self.unbounded(&spectra, budget) {
            self.example(&growth, budget)
                .into_iter()
                .for_each(|witness| self.refute(witness, Some(growth.clone()), finder));
        } else if self.semiring.is_linear() {
            self.follow_to_the_limit(&spectra, finder, budget)?;
        }
        Ok(())
    }

    /// Takes a loop, in the search for the least rate.
    pub(super) fn take_loop_for_a_rate(
        &self,
        lasso: &Lasso,
        finder: &str,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let sides = self.question.sides();
        // Tropical gains are exact, and cheap to prove even where floats cannot tell them apart.
        let margin = if self.semiring.is_tropical() { -NOISE } else { NOISE };
        let is_better = |spectra: &Spectra| {
            let level = spectra.lasso.cycle_size().map(|size| spectra.gain / f64::from(size));
            level.is_some_and(|level| {
                self.level().is_none_or(|lower| level > lower + margin * lower.abs().max(1.0))
            })
        };
        let spectra = Spectra::of(sides, lasso, budget)?.filter(is_better);
        let spectra =
            spectra.map(|spectra| spectra.warmed_up(sides, budget)).transpose()?.flatten();
        let lower = || {
            let growth = self.confirm(spectra?.geometric()?, budget)?;
            let Law::Geometric { gain } = &growth.proposal().law else { return None };
            let (value, is_exact) =
                rate_of(&growth, gain, self.semiring).filter(|rate| self.would_raise(&rate.0))?;
            let example = self.pumped(&growth.proposal().lasso, 1, budget)?;
            Some(Lower { end: LowerEnd::of_gain(growth, value, example)?, is_exact })
        };
        lower().into_iter().for_each(|lower| self.raise(lower, finder));
        Ok(())
    }
}
