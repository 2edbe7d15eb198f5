//! The proof that a loop gains geometrically, from a Collatz–Wielandt vector on each side.
//!
//! A vector y with M·y ≤ μ·y is a link from the right's automaton to a bare cycle of weight μ, and a
//! vector x with M·x ≥ ν·x one from a cycle of weight ν to the left's. So the gain is ν / μ.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::component::{Component, ROUGH_BITS};
use super::spectrum::{LoopGrowth, Spectrum};
use crate::automaton::{Automaton, Names, Rule, STEP, State, Symbol, Unrolled, entry};
use crate::evidence::{
    Direction, GrowthProposal, Law, Link, Matrix, Relation, Terms, cycles_alone,
};
use crate::semiring::Sum;

/// A plus-times entry of more bits than the first is rounded to the second.
const LONGEST_ENTRY: usize = 4_096;
const ROUNDED_ENTRY: u32 = 200;
/// The slack, as a power of 1/2, that lets one of the fastest parts on the right feed another.
const SLACK_BITS: i32 = 40;
/// The most rounds by which a prefix or a suffix is lengthened.
const MOST_ROUNDS: usize = 5_000;

/// A law to be checked.
pub(crate) struct Candidate {
    pub proposal: GrowthProposal,
    /// Whether its gain is exactly that of the loop.
    pub is_exact: bool,
}

/// A weight for some states of an unrolled automaton, and the way in which they may be rounded.
struct Potential<'a> {
    unrolled: &'a Unrolled,
    values: Vec<Option<Rational>>,
    rounds_up: bool,
    has_rounded: bool,
}

impl<'a> Potential<'a> {
    fn new(unrolled: &'a Unrolled, rounds_up: bool) -> Self {
        let values = vec![None; unrolled.automaton.state_count()];
        Self { unrolled, values, rounds_up, has_rounded: false }
    }

    fn set(&mut self, state: State, value: Option<Rational>) {
        let is_long = |value: &Rational| {
            value.bits() > LONGEST_ENTRY && !self.unrolled.automaton.semiring().is_tropical()
        };
        self.has_rounded |= value.as_ref().is_some_and(is_long);
        self.values[state.index()] = value.map(|value| match is_long(&value) {
            true => value.rounded(ROUNDED_ENTRY, self.rounds_up),
            false => value,
        });
    }

    /// (M·values) at `state`.
    fn image(&self, state: State) -> Option<Rational> {
        let (automaton, semiring) = (&self.unrolled.automaton, self.unrolled.automaton.semiring());
        let mut sum = Sum::Zero;
        for rule in automaton.rules_for(state, STEP) {
            self.values[rule.children[0].index()]
                .iter()
                .for_each(|value| sum.add(semiring, &rule.weight, value));
        }
        sum.value()
    }

    /// Gives a part's first position its vector times `scale`, and the other positions what follows.
    /// Returns the ratio by which one round then changes each entry of the vector.
    fn fill(&mut self, part: &Component, scale: Option<&Rational>) -> Vec<Rational> {
        let semiring = self.unrolled.automaton.semiring();
        self.has_rounded |= part.is_rough;
        for (state, weight) in &part.vector {
            self.values[state.index()] = scale.map(|scale| semiring.times(weight, scale));
        }
        for state in &part.states[..part.states.len() - part.vector.len()] {
            let rough = |value: Rational| {
                if part.is_rough { value.rounded(ROUGH_BITS, self.rounds_up) } else { value }
            };
            self.set(*state, self.image(*state).map(rough));
        }
        part.vector
            .iter()
            .filter_map(|(state, weight)| Some(semiring.divide(&self.image(*state)?, weight)))
            .collect()
    }

    /// The ratios of a part by itself.
    fn ratios(&mut self, part: &Component) -> Vec<Rational> {
        let ratios = self.fill(part, Some(&self.unrolled.automaton.semiring().one()));
        part.states.iter().for_each(|state| self.values[state.index()] = None);
        ratios
    }

    fn at_root(&self) -> Option<Rational> {
        let automaton = &self.unrolled.automaton;
        automaton.at_root(&self.entries().collect::<Vec<_>>())
    }

    fn entries(&self) -> impl Iterator<Item = (State, Rational)> {
        let values = (0..).map(State).zip(&self.values);
        values.filter_map(|(state, value)| Some((state, value.clone()?)))
    }

    /// The link's matrix: each state's value, in the column of its position.
    fn matrix(&self) -> Matrix {
        let entries = self.entries().map(|(state, value)| {
            (state, State::at(self.unrolled.positions[state.index()]), value)
        });
        Matrix::new(self.unrolled.automaton.semiring(), entries.collect())
    }
}

/// A vector above the final weights that no round multiplies by more than `radius`, given the
/// exact `radii` of the parts. There is none if a part with no slack is fed by another.
fn upper_vector<'a>(
    side: &'a Spectrum,
    radii: &[Option<Rational>],
    radius: &Rational,
) -> Option<Potential<'a>> {
    let (automaton, mut y) = (&side.unrolled.automaton, Potential::new(&side.unrolled, true));
    let (semiring, end) = (automaton.semiring(), |state| entry(automaton.leaf(Symbol::END), state));
    for (index, (part, own)) in side.parts.iter().zip(radii).enumerate() {
        let Some((part, own)) = part.as_ref().zip(own.as_ref()) else {
            let state = side.components.members.get(index)[0];
            let is_first = side.unrolled.positions[state.index()] == 0;
            let image = y
                .image(state)
                .map(|image| if is_first { semiring.divide(&image, radius) } else { image });
            y.set(state, semiring.greatest(image.into_iter().chain(end(state).cloned())));
            continue;
        };
        // Where sums are maxima, what flows in need only stay below the part's own weight.
        let room = if semiring.is_idempotent() {
            radius.clone()
        } else {
            &(radius - own) / &Rational::from(2)
        };
        let inflow = y.fill(part, None);
        if !inflow.is_empty() && semiring.is_zero(&room) {
            return None;
        }
        let ends = part
            .vector
            .iter()
            .filter_map(|(state, weight)| Some(semiring.divide(end(*state)?, weight)));
        let scale = semiring
            .greatest(ends.chain(inflow.iter().map(|flow| semiring.divide(flow, &room))))?;
        y.fill(part, Some(&if semiring.is_tropical() { scale } else { scale.rounded(8, true) }));
    }
    Some(y)
}

/// The rounds before which `part` is not entered, and those after which all its states accept.
fn rounds_around(
    unrolled: &Unrolled,
    part: &Component,
    budget: &Budget,
) -> Result<Option<[usize; 2]>, Stop> {
    let support = unrolled.automaton.unweighted();
    let has = |vector: &[(State, Rational)], entry_of: &(State, Rational)| {
        entry(vector, entry_of.0).is_some()
    };
    let (mut reached, mut accepting) =
        (support.initial().clone(), support.leaf(Symbol::END).to_vec());
    let (mut before, mut after) = (0, 0);
    while !part.vector.iter().any(|own| has(&reached, own)) && before < MOST_ROUNDS {
        budget.check()?;
        reached = support.after(&reached, &vec![STEP; unrolled.length]).unwrap_or_default();
        before += 1;
    }
    while !part.vector.iter().all(|own| has(&accepting, own)) && after < MOST_ROUNDS {
        budget.check()?;
        accepting =
            (0..unrolled.length).fold(accepting, |vector, _| support.apply(STEP, &[&vector]));
        after += 1;
    }
    Ok((before.max(after) < MOST_ROUNDS).then_some([before, after]))
}

impl LoopGrowth {
    /// The same loop, with so many rounds added to its prefix and its suffix that every input
    /// has a run through the left's fastest part, wherever in that part the rounds leave it.
    pub(crate) fn padded(
        self,
        sides: [&Automaton; 2],
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let Some(part) = self.sides[0].dominant() else { return Ok(None) };
        match rounds_around(&self.sides[0].unrolled, part, budget)? {
            Some([0, 0]) => Ok(Some(self)),
            Some([before, after]) => {
                Self::exactly(sides, self.lasso.stretched(before, 1, after), budget)
            }
            None => Ok(None),
        }
    }

    /// The greatest vector below the left's final weights on the fastest part that can bear one,
    /// and the ratios by which a round changes its entries.
    fn lower_vector(&self) -> Option<(Potential<'_>, Vec<Rational>)> {
        let (side, automaton) = (&self.sides[0], &self.sides[0].unrolled.automaton);
        let (semiring, mut x) = (automaton.semiring(), Potential::new(&side.unrolled, false));
        let scale = |part: &Component| {
            part.vector.iter().find(|own| entry(automaton.initial(), own.0).is_some())?;
            let ends = part.vector.iter().map(|(state, weight)| {
                Some(semiring.divide(entry(automaton.leaf(Symbol::END), *state)?, weight))
            });
            semiring.least(ends.collect::<Option<Vec<_>>>()?)
        };
        let fit = side.parts.iter().flatten().filter_map(|part| Some((part, scale(part)?)));
        let (part, scale) = fit.max_by(|a, b| a.0.radius.cmp(&b.0.radius))?;
        let scale = if semiring.is_tropical() { scale } else { scale.rounded(8, false) };
        let ratios =
            x.fill(part, Some(&scale)).iter().map(|own| semiring.divide(own, &scale)).collect();
        Some((x, ratios))
    }

    /// The proof of about the greatest gain, for a lasso that is padded.
    pub(crate) fn geometric(&self) -> Option<Candidate> {
        self.against(&self.sides[1], true)
    }

    /// The same, or else one that ignores a power of n on the right, where that would cost some gain.
    pub(crate) fn asymptotic(&self, budget: &Budget) -> Result<Option<Candidate>, Stop> {
        if let Some(geometric) = self.against(&self.sides[1], false) {
            return Ok(Some(geometric));
        }
        let right = Spectrum::of(cycles_alone(&self.sides[1].unrolled), budget)?;
        Ok(self.against(&right, false).and_then(|mut found| {
            found.proposal.law = Law::Asymptotic { gain: found.proposal.law.gain()?.clone() };
            Some(found)
        }))
    }

    fn against(&self, right: &Spectrum, allows_slack: bool) -> Option<Candidate> {
        let ((x, lowers), mut scratch) =
            (self.lower_vector()?, Potential::new(&right.unrolled, true));
        let semiring = x.unrolled.automaton.semiring();
        let ratios = |part: &Option<_>| part.as_ref().map_or(Vec::new(), |own| scratch.ratios(own));
        let uppers = Vec::from_iter(right.parts.iter().map(ratios));
        let radii: Vec<_> =
            uppers.iter().map(|own| semiring.greatest(own.iter().cloned())).collect();
        let (lower, mut upper) =
            (semiring.least(lowers.clone())?, semiring.greatest(radii.iter().flatten().cloned())?);
        let y = upper_vector(right, &radii, &upper).or_else(|| {
            allows_slack.then_some(())?;
            // The slack must not use up a gain that is smaller still.
            let halfway =
                Some(&(&lower - &upper) / &Rational::from(2)).filter(Rational::is_positive);
            let slack =
                halfway.into_iter().fold(&upper * &Rational::power_of_two(-SLACK_BITS), Ord::min);
            upper = &upper + &slack;
            upper_vector(right, &radii, &upper)
        })?;
        let are_all = |ratios: &[Rational], radius| {
            !ratios.is_empty() && ratios.iter().all(|own| own == radius)
        };
        let is_exact = are_all(&lowers, &lower)
            && uppers.iter().any(|own| are_all(own, &upper))
            && !x.has_rounded
            && !scratch.has_rounded;
        let (mut gain, weight) = (semiring.divide(&lower, &upper), x.at_root()?);
        let mut scale = semiring.divide(&weight, &y.at_root()?);
        if !semiring.is_tropical() {
            // A gain that is not exact anyway is shortened, by a hair of its distance from 1 at most.
            let hair = (&gain - &Rational::ONE).abs().min(gain.clone());
            let low = &gain - &(&hair * &Rational::power_of_two(-SLACK_BITS - 2));
            if !is_exact && low != gain {
                gain = Rational::simplest_between(&low, &gain);
            }
            scale = scale.rounded(8, false);
        }
        let (length, one) = (x.unrolled.length, semiring.one());
        let steps = (0..length).map(|at| {
            let weight = if at == 0 { lower.clone() } else { one.clone() };
            Rule::new(State::at(at), STEP, &[State::at((at + 1) % length)], weight)
        });
        let rules = steps.chain([Rule::new(State(0), Symbol::END, &[], one.clone())]).collect();
        let cycle =
            x.unrolled.automaton.derive(Names::Numbered(length), vec![(State(0), weight)], rules);
        let chain = vec![
            Link::new(Direction::Backward, Relation::AtMost, y.matrix(), &cycle),
            Link::new(Direction::Forward, Relation::AtMost, x.matrix(), &x.unrolled.automaton),
        ];
        let (lasso, law) = (self.lasso.clone(), Law::Geometric { gain });
        Some(Candidate {
            proposal: GrowthProposal { lasso, terms: Terms::default(), law, scale, chain },
            is_exact,
        })
    }
}
