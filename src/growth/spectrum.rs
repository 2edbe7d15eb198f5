//! How the two sides grow along a lasso, in floats and by their strongly connected parts.

use simatrix_backends::{Budget, Stop};

use simatrix_formats::Rational;

use super::component::Component;
use super::weighing::FloatSides;
use crate::automaton::{Automaton, Components, Lasso, Pumped, STEP, Smallest, Unrolled};
use crate::evidence::unroll;
use crate::transform::normalise;

/// Logarithms of plus-times radii count as equal within this power of two.
const SAME: i32 = -33;
/// A loop is taken to the power of all periods only if that power is no higher than this.
const LONGEST_PERIOD: usize = 60;
/// The most steps in which a ratio may settle, and how close two rounds then are.
const SETTLING_STEPS: usize = 20_000;
const SETTLED: f64 = 1e-14;

/// The productive components of one side's automaton.
pub(super) struct Spectrum {
    pub unrolled: Unrolled,
    pub components: Components,
    /// For each component that has a cycle and is productive.
    pub parts: Vec<Option<Component>>,
}

impl Spectrum {
    pub(super) fn of(unrolled: Unrolled, budget: &Budget) -> Result<Self, Stop> {
        let is_linear = unrolled.automaton.semiring().is_linear();
        let normalised = if is_linear { normalise(&unrolled.automaton, budget)? } else { None };
        let (components, smallest) =
            (Components::of(&unrolled.automaton), Smallest::of(&unrolled.automaton));
        let part = |index: usize| {
            let members = components.members.get(index);
            let counts = components.is_cyclic[index] && smallest.is_productive(members[0]);
            counts
                .then(|| Component::of(&unrolled, normalised.as_ref(), members, budget))
                .transpose()
        };
        let parts = (0..components.members.len()).map(part).collect::<Result<_, _>>()?;
        Ok(Self { unrolled, components, parts })
    }

    /// The part that grows fastest.
    pub(super) fn dominant(&self) -> Option<&Component> {
        self.parts.iter().flatten().max_by(|a, b| a.radius.cmp(&b.radius))
    }

    /// By how much the logarithm of a radius may be off.
    fn noise(&self) -> Rational {
        let is_exact = self.unrolled.automaton.semiring().is_tropical();
        if is_exact { Rational::ZERO } else { Rational::power_of_two(SAME) }
    }

    /// The most of the fastest parts that one run goes through.
    fn degree(&self) -> u32 {
        let radius = self.dominant().map_or(Rational::ZERO, |part| &part.radius - &self.noise());
        let is_fastest =
            |index: usize| self.parts[index].as_ref().is_some_and(|part| part.radius >= radius);
        let lengths = self
            .components
            .longest_paths(&self.unrolled.automaton, |index| is_fastest(index).into());
        lengths.into_iter().max().unwrap_or(0)
    }
}

/// A lasso of which both sides accept infinitely many inputs, with their growth on it.
pub(crate) struct LoopGrowth {
    pub lasso: Lasso,
    pub(super) sides: [Spectrum; 2],
    /// The logarithm of what the left gains on each round; in plus-times only nearly.
    gain: Rational,
}

impl LoopGrowth {
    pub(super) fn exactly(
        sides: [&Automaton; 2],
        lasso: Lasso,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let Ok([left, right]) = unroll(sides, &lasso, budget) else {
            return budget.check().map(|()| None);
        };
        let sides = [Spectrum::of(left, budget)?, Spectrum::of(right, budget)?];
        let gain = sides[0]
            .dominant()
            .zip(sides[1].dominant())
            .map(|(left, right)| &left.radius - &right.radius);
        Ok(gain.map(|gain| Self { lasso, sides, gain }))
    }

    /// Those of `lasso`. If it is periodic, those of the rounds in one residue class: the best.
    pub(crate) fn of(
        sides: [&Automaton; 2],
        lasso: &Lasso,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let Some(whole) = Self::exactly(sides, lasso.clone(), budget)? else { return Ok(None) };
        let mut parts = whole.sides.iter().flat_map(|side| side.parts.iter().flatten());
        let all = parts.try_fold(1, |period, part| {
            Some(num_integer::lcm(period, part.period)).filter(|period| *period <= LONGEST_PERIOD)
        });
        let period = all.or(whole.sides[0].dominant().map(|part| part.period)).unwrap_or(1);
        if period == 1 {
            return Ok(Some(whole));
        }
        let mut best: Option<Self> = None;
        for residue in 0..period {
            let class = Self::exactly(sides, lasso.stretched(residue, period, 0), budget)?;
            let merit =
                |class: &Self| (class.gains(), class.gains_polynomially(), class.gain.clone());
            best = best.into_iter().chain(class).max_by_key(merit);
        }
        Ok(best)
    }

    pub(crate) fn gains(&self) -> bool {
        self.gain > self.sides[0].noise()
    }

    pub(crate) fn loses(&self) -> bool {
        -&self.gain > self.sides[0].noise()
    }

    /// Whether, in plus-times, the left looks like a higher power of n at the same radius.
    pub(crate) fn gains_polynomially(&self) -> bool {
        let is_linear = self.sides[0].unrolled.automaton.semiring().is_linear();
        is_linear
            && !self.gains()
            && !self.loses()
            && self.sides[0].degree() > self.sides[1].degree()
    }

    /// The logarithm of what the left gains on each letter or node, roughly.
    pub(crate) fn gain_per_symbol(&self) -> f64 {
        self.gain.to_f64() / self.lasso.cycle_size().map_or(f64::INFINITY, f64::from)
    }

    /// The logarithm of the ratio that the rounds tend to, and the rounds that take it there, if they do soon.
    pub(crate) fn limit(&self, budget: &Budget) -> Result<Option<(f64, usize)>, Stop> {
        // Read from the end, a state that accepts nothing never gets a weight.
        let mut sides = FloatSides::of(self.sides.each_ref().map(|side| &side.unrolled.automaton));
        let (roots, cycle) = (sides.roots(), vec![STEP; self.lasso.cycle.len()]);
        let rounds = SETTLING_STEPS / cycle.len();
        let lasso = Lasso::of_word(&Pumped {
            prefix: Vec::new(),
            cycle,
            times: Rational::ZERO,
            suffix: Vec::new(),
        });
        let (mut round, mut since, mut ratio) = (0, 0, None::<f64>);
        // A ratio can stand still for a while, so it must do so for as long again as it took.
        let is_settled = |round, since| round > 2 * since + 8;
        sides.orbit((&lasso, None, rounds), budget, |sides, [_, now]| {
            let [left, right] =
                [0, 1].map(|side| sides.0[side].dot(&roots.vectors[side], &now.vectors[side]));
            let before = std::mem::replace(
                &mut ratio,
                left.zip(right).map(|(left, right)| roots.lead + now.lead + left - right),
            );
            round += 1;
            if ratio.zip(before).is_none_or(|(now, before)| (now - before).abs() > SETTLED) {
                since = round;
            }
            !is_settled(round, since)
        })?;
        Ok(ratio.filter(|_| is_settled(round, since)).map(|ratio| (ratio, since)))
    }
}
