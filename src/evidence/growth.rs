//! How the ratio of two automata grows along a loop.
//!
//! Let a(n) and b(n) be the weights of a lasso's input with n rounds. Both are automata over one
//! letter, and so is b(n) times c·λⁿ or c·n. A claim such as c·λⁿ·b(n) ≤ a(n) is therefore an
//! ordinary inclusion, and the checker multiplies its chain out. It says something only where a(n)
//! is not zero, so the left must accept infinitely many of these inputs.

use simatrix_backends::Budget;
use std::cmp::Ordering;
use std::sync::Arc;

use simatrix_formats::Rational;

use super::chain::check_chain;
use super::rejection::{Flaw, WhichChain};
use super::{Link, Rejection, Statement, Terms};
use crate::automaton::{
    Alphabet, Automaton, Components, Lasso, MAX_BITS, Names, Rule, STEP, Smallest, State, Symbol,
    Unrolled,
};
use crate::semiring::Semiring;

/// What a(n) / b(n) is at least, for a scale c.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Law {
    /// c·gainⁿ.
    Geometric { gain: Rational },
    /// c·gainⁿ over a power of n. The inclusion is about the [`cycles_alone`] of b.
    Asymptotic { gain: Rational },
    /// c·n, in plus-times.
    Linear,
    /// value − c·decayⁿ, in plus-times, with a decay below 1.
    Limit { value: Rational, decay: Rational },
}

/// The automaton for n·b(n): a run moves from one copy of b to another at the start of any round.
fn counted(right: &Unrolled) -> Automaton {
    let b = &right.automaton;
    let later = |state: &State| State::at(state.index() + b.state_count());
    let mut rules = Vec::new();
    for rule in b.rules() {
        let moved = Rule { children: rule.children.iter().map(later).collect(), ..rule.clone() };
        rules.extend((!rule.children.is_empty()).then(|| rule.clone()));
        rules.extend(right.starts_a_round(rule).then(|| moved.clone()));
        rules.push(Rule { state: later(&rule.state), ..moved });
    }
    let mut names = b.names().interned().into_owned();
    b.states().for_each(|state| _ = names.fresh(&format!("+{}", b.name(state))));
    b.derive(Names::Listed(names), b.initial().clone(), rules)
}

/// The strongly connected parts of b that are on accepting runs, side by side, in which a run may
/// start and end at any round. It grows as fast as b does, up to a power of n: the matrix of b is
/// block triangular, and has their spectral radius.
pub(crate) fn cycles_alone(right: &Unrolled) -> Unrolled {
    let b = &right.automaton;
    let (smallest, components, one) = (Smallest::of(b), Components::of(b), b.semiring().one());
    let component = |state: &State| components.of_state[state.index()];
    let is_inside = |rule: &&Rule| {
        smallest.is_useful(rule.state)
            && rule.children.first().map(component) == Some(component(&rule.state))
    };
    let mut rules: Vec<_> = b.rules().iter().filter(is_inside).cloned().collect();
    let mut starts: Vec<_> = rules
        .iter()
        .filter(|rule| right.starts_a_round(rule))
        .map(|rule| (rule.state, one.clone()))
        .collect();
    starts.dedup();
    rules.extend(starts.iter().map(|(state, _)| Rule::new(*state, Symbol::END, &[], one.clone())));
    Unrolled { automaton: b.rebuilt(starts, rules), positions: right.positions.clone(), ..*right }
}

impl Law {
    /// What each round gains in the long run, if the law is about that.
    pub(crate) fn gain(&self) -> Option<&Rational> {
        match self {
            Self::Geometric { gain } | Self::Asymptotic { gain } => Some(gain),
            Self::Linear | Self::Limit { .. } => None,
        }
    }

    /// The two automata, of which the first is at most the second if the law holds.
    pub(crate) fn inclusion(&self, scale: &Rational, [a, b]: &[Unrolled; 2]) -> [Automaton; 2] {
        let geometric = |b: &Unrolled, gain| {
            b.automaton.reweighted(Some(gain), |rule| b.starts_a_round(rule)).scaled(scale)
        };
        match self {
            Self::Geometric { gain } => [geometric(b, gain), a.automaton.clone()],
            Self::Asymptotic { gain } => [geometric(&cycles_alone(b), gain), a.automaton.clone()],
            Self::Linear => [counted(b).scaled(scale), a.automaton.clone()],
            Self::Limit { value, decay } => {
                [b.automaton.scaled(value), a.automaton.plus(&geometric(b, decay))]
            }
        }
    }

    fn fits(&self, scale: &Rational, semiring: Semiring) -> bool {
        let is_weight =
            |number: &Rational| !semiring.is_zero(number) && !semiring.is_signed(number);
        is_weight(scale)
            && match self {
                Self::Geometric { gain } | Self::Asymptotic { gain } => is_weight(gain),
                Self::Linear => semiring.is_linear(),
                Self::Limit { value, decay } => {
                    semiring.is_linear()
                        && value.is_positive()
                        && decay.is_positive()
                        && *decay < Rational::ONE
                }
            }
    }
}

/// A law of growth that nobody has checked yet.
#[derive(Debug, Clone)]
pub(crate) struct GrowthProposal {
    pub lasso: Lasso,
    /// The rate and the ratio that b is taken with.
    pub terms: Terms,
    pub law: Law,
    pub scale: Rational,
    pub chain: Vec<Link>,
}

/// A law that holds. Only the checker makes one.
#[derive(Debug, Clone)]
pub(crate) struct Growth {
    proposal: GrowthProposal,
    sides: [Automaton; 2],
    alphabet: Arc<Alphabet>,
}

/// The automata of a lasso on the left and on the right.
pub(crate) fn unroll(
    [left, right]: [&Automaton; 2],
    lasso: &Lasso,
    budget: &Budget,
) -> Result<[Unrolled; 2], Rejection> {
    if lasso.cycle.is_empty() {
        return Err(Rejection::of_claim(Flaw::EmptyLoop));
    } else if left.keeps_silent_steps() {
        return Err(Rejection::of_claim(Flaw::SilentSteps));
    }
    let side = |side: &Automaton| {
        side.unrolled(lasso, budget).map_err(|_| Rejection::of_claim(Flaw::TooLarge))
    };
    Ok([side(left)?, side(right)?])
}

/// The same, with the right on some terms.
pub(crate) fn unroll_on(
    sides: [&Automaton; 2],
    (lasso, terms): (&Lasso, &Terms),
    budget: &Budget,
) -> Result<[Unrolled; 2], Rejection> {
    terms.admit(sides, Statement::Included).map_err(Rejection::of_claim)?;
    unroll([sides[0], &terms.loosen(sides[1])], lasso, budget)
}

/// Whether some accepting run goes round a cycle.
pub(crate) fn accepts_infinitely_many(automaton: &Automaton) -> bool {
    let (smallest, components) = (Smallest::of(automaton), Components::of(automaton));
    let is_on_a_cycle =
        |state: State| components.is_cyclic[components.of_state[state.index()] as usize];
    automaton.states().any(|state| smallest.is_useful(state) && is_on_a_cycle(state))
}

impl Growth {
    /// Checks `proposal` against the automata as they were read, over one alphabet.
    pub(crate) fn confirm(
        sides: [&Automaton; 2],
        proposal: GrowthProposal,
        budget: &Budget,
    ) -> Result<Self, Rejection> {
        if !proposal.law.fits(&proposal.scale, sides[0].semiring()) {
            return Err(Rejection::of_claim(Flaw::NoSuchLaw));
        }
        let unrolled = unroll_on(sides, (&proposal.lasso, &proposal.terms), budget)?;
        if !accepts_infinitely_many(&unrolled[0].automaton) {
            return Err(Rejection::of_claim(Flaw::FinitelyManyRounds));
        }
        let alphabet = Arc::clone(sides[0].alphabet());
        let sides = proposal.law.inclusion(&proposal.scale, &unrolled);
        check_chain(&sides[0], &sides[1], &proposal.chain, WhichChain::Chain, budget)?;
        Ok(Self { proposal, sides, alphabet })
    }

    pub(crate) fn proposal(&self) -> &GrowthProposal {
        &self.proposal
    }

    /// The symbols of its lasso.
    pub(crate) fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The ends of its chain.
    pub(crate) fn sides(&self) -> &[Automaton; 2] {
        &self.sides
    }

    /// What a round adds to the left at least, and to the right at most before any term. The chain of a max-plus or
    /// min-plus law shows that, if it passes through a bare cycle.
    pub(crate) fn slopes(&self) -> Option<[Rational; 2]> {
        let (GrowthProposal { lasso, terms, law, chain, .. }, semiring) =
            (&self.proposal, self.sides[0].semiring());
        let (Law::Geometric { gain }, [first, _], true) = (law, &chain[..], semiring.is_tropical())
        else {
            return None;
        };
        let left = weight_of_a_bare_cycle(&first.to, lasso.cycle.len())?;
        let granted = semiring.power(&terms.for_each_symbol(semiring)?, lasso.cycle_size()?);
        let right = &(&(&left - gain) - &granted) / &terms.stretch(semiring);
        Some([left, right])
    }

    /// How a round's gain compares with what these `terms` grant it, in the semiring's order. It is `None` if the
    /// law does not say, or if that would take numbers that are too long.
    pub(super) fn compared_with(&self, terms: &Terms) -> Option<Ordering> {
        let (semiring, own) = (self.sides[0].semiring(), &self.proposal.terms);
        let Some(each) = terms.for_each_symbol(semiring) else { return Some(Ordering::Greater) };
        let (gain, further) = if terms.stretch(semiring) == own.stretch(semiring) {
            let gain = self.proposal.law.gain().cloned().unwrap_or(Rational::ONE);
            (gain, semiring.divide(&each, &own.for_each_symbol(semiring)?))
        } else {
            let [left, right] = self.slopes()?;
            (&left - &(&right * &terms.stretch(semiring)), each)
        };
        let is_short = |size: &u32| {
            semiring.is_tropical() || further.bits().saturating_mul(*size as usize) <= MAX_BITS
        };
        let allowed = match further == semiring.one() {
            true => further.clone(),
            false => semiring.power(&further, self.proposal.lasso.cycle_size().filter(is_short)?),
        };
        Some(semiring.compare(&gain, &allowed))
    }

    /// Whether no factor bounds the left by the right on these `terms`.
    pub(crate) fn outgrows(&self, terms: &Terms) -> bool {
        let is_linear = self.proposal.law == Law::Linear;
        self.compared_with(terms).is_some_and(|order| order.is_gt() || order.is_eq() && is_linear)
    }
}

/// The sum of the steps of an automaton whose one run on each word comes back to its start, and may end, after `length` steps.
fn weight_of_a_bare_cycle(cycle: &Automaton, length: usize) -> Option<Rational> {
    let [(start, _)] = cycle.initial()[..] else { return None };
    let (end, sum) = (0..length).try_fold((start, Rational::ZERO), |(state, sum), _| {
        let [step] = cycle.rules_for(state, STEP) else { return None };
        Some((step.children[0], &sum + &step.weight))
    })?;
    (end == start && !cycle.rules_for(start, Symbol::END).is_empty()).then_some(sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_needs_positive_terms_and_a_decay_below_one() {
        let fits = |value: &str, decay: &str, semiring| {
            Law::Limit { value: value.parse().unwrap(), decay: decay.parse().unwrap() }
                .fits(&Rational::ONE, semiring)
        };
        assert!(fits("2", "0.99", Semiring::PlusTimes) && !fits("2", "0.99", Semiring::MaxPlus));
        for (value, decay) in [("0", "1/2"), ("2", "0"), ("2", "1"), ("2", "2")] {
            assert!(!fits(value, decay, Semiring::PlusTimes), "{value} {decay}");
        }
    }
}
