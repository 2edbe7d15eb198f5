//! Disguises an automaton: the opposite of a quotient, and then slack in the weights.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Children, Lists, Names, Rule, State, next_tuple};
use crate::semiring::Semiring;
use crate::transform::Bisimulation;

/// Which way some weights move, in the semiring's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Nudge {
    Down,
    Up,
}

/// Two weights whose sum is `weight`.
fn shares(semiring: Semiring, weight: &Rational, random: &mut ChaCha8Rng) -> [Rational; 2] {
    let some = Rational::from(random.random_range(1..=4_i64));
    match semiring {
        Semiring::PlusTimes => {
            let part = weight * &(&some / &Rational::from(5));
            [weight - &part, part]
        }
        _ => [weight.clone(), semiring.divide(weight, &semiring.relaxation(&some))],
    }
}

fn nudged(
    semiring: Semiring,
    weight: Rational,
    nudge: Option<Nudge>,
    random: &mut ChaCha8Rng,
) -> Rational {
    let step =
        if semiring.is_tropical() { Rational::ONE } else { &Rational::ONE / &Rational::from(10) };
    match nudge.filter(|_| random.random_bool(0.25)) {
        Some(Nudge::Down) if semiring == Semiring::Boolean && random.random_bool(0.1) => {
            Rational::ZERO
        }
        Some(nudge) => semiring
            .times(&weight, &semiring.relaxation(&if nudge == Nudge::Up { step } else { -&step })),
        None => weight,
    }
}

/// `core` with a third of its states split in two that are bisimilar in the way `kind`, in a new order.
pub(super) fn disguise(
    core: &Automaton,
    kind: Bisimulation,
    nudge: Option<Nudge>,
    random: &mut ChaCha8Rng,
) -> Automaton {
    let semiring = core.semiring();
    let mut originals: Vec<_> = core
        .states()
        .flat_map(|state| vec![state; 1 + usize::from(random.random_bool(1.0 / 3.0))])
        .collect();
    originals.shuffle(random);
    let all = Lists::group(
        core.state_count(),
        originals.iter().enumerate().map(|(copy, state)| (state.index(), State::at(copy))),
    );
    let copies = |state: &State| all.get(state.index());
    let any = |state: &State, random: &mut ChaCha8Rng| {
        copies(state).choose(random).copied().unwrap_or_default()
    };

    let (mut initial, mut rules) = (Vec::new(), Vec::new());
    for (state, weight) in core.initial() {
        match kind {
            Bisimulation::Future => initial
                .extend(shares(semiring, weight, random).map(|share| (any(state, random), share))),
            Bisimulation::Past => {
                initial.extend(copies(state).iter().map(|copy| (*copy, weight.clone())))
            }
        }
    }
    for rule in core.rules() {
        if kind == Bisimulation::Future {
            // Each copy of the head has the whole weight, shared among copies of the children.
            for head in copies(&rule.state) {
                let parts = shares(semiring, &rule.weight, random);
                let share = |weight| Rule {
                    state: *head,
                    symbol: rule.symbol,
                    children: rule.children.iter().map(|child| any(child, random)).collect(),
                    weight,
                };
                rules.extend(parts.map(share));
            }
            continue;
        }
        // Each tuple of copies of the children has the whole weight, shared among copies of the head.
        let (mut picks, mut more) = (vec![0; rule.children.len()], true);
        while more {
            let children: Children = rule
                .children
                .iter()
                .zip(&picks)
                .map(|(child, pick)| copies(child)[*pick])
                .collect();
            rules.extend(
                shares(semiring, &rule.weight, random).map(|share| {
                    Rule::new(any(&rule.state, random), rule.symbol, &children, share)
                }),
            );
            more = next_tuple(&mut picks, |position| copies(&rule.children[position]).len());
        }
    }
    let equal = core.derive(Names::Numbered(originals.len()), initial, rules);
    let moved = equal.rules().iter().map(|rule| Rule {
        weight: nudged(semiring, rule.weight.clone(), nudge, random),
        ..rule.clone()
    });
    equal.rebuilt(equal.initial().clone(), moved.collect())
}

/// `automaton` with what each state accepts multiplied by a weight, which the steps into it divide out.
pub(super) fn rescale(automaton: &Automaton, random: &mut ChaCha8Rng) -> Automaton {
    let semiring = automaton.semiring();
    let scale = |_| {
        semiring.relaxation(&(&Rational::from(random.random_range(0..=4_i64)) / &Rational::from(2)))
    };
    let scales: Vec<_> = automaton.states().map(scale).collect();
    let into = |weight: Rational, state: &State| semiring.divide(&weight, &scales[state.index()]);
    let rules = automaton.rules().iter().map(|rule| {
        let weight = rule
            .children
            .iter()
            .fold(semiring.times(&rule.weight, &scales[rule.state.index()]), into);
        Rule { weight, ..rule.clone() }
    });
    let initial =
        automaton.initial().iter().map(|(state, weight)| (*state, into(weight.clone(), state)));
    automaton.rebuilt(initial.collect(), rules.collect())
}
