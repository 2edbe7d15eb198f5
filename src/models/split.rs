//! The opposite of a quotient.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Children, Lists, Names, Rule, State, next_tuple};
use crate::semiring::Semiring;
use crate::transform::Bisimulation;

/// Two weights whose sum is `weight`.
fn shares(semiring: Semiring, weight: &Rational, random: &mut ChaCha8Rng) -> [Rational; 2] {
    let some = Rational::from(random.random_range(1..=4_i64));
    match semiring {
        Semiring::PlusTimes => {
            let part = weight * &(&some / &Rational::from(5));
            [weight - &part, part]
        }
        Semiring::MaxPlus | Semiring::MinPlus | Semiring::Boolean => {
            [weight.clone(), semiring.divide(weight, &semiring.relaxation(&some))]
        }
    }
}

/// `core` with a third of its states split in two that are bisimilar in the way `kind`, in a new order.
pub(super) fn split(core: &Automaton, kind: Bisimulation, random: &mut ChaCha8Rng) -> Automaton {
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
    core.derive(Names::Numbered(originals.len()), initial, rules)
}
