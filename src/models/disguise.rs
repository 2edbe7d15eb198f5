//! Changes that hide how two automata are related.

use std::time::Duration;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use simatrix_backends::Budget;
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Names, Rule, State};
use crate::error::{Error, Result};
use crate::evidence::Matrix;
use crate::semiring::Semiring;
use crate::transform::{Execution, Schedule, expand, rescale};

const MEMORY: usize = 4 << 30;

/// Which way some weights move, in the semiring's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Nudge {
    Down,
    Up,
}

fn fraction(numerator: i64, denominator: i64) -> Rational {
    &Rational::from(numerator) / &Rational::from(denominator)
}

/// `automaton` with a quarter of its weights moved a little.
pub(super) fn nudged(automaton: &Automaton, nudge: Nudge, random: &mut ChaCha8Rng) -> Automaton {
    let semiring = automaton.semiring();
    let step = if semiring.is_tropical() { Rational::ONE } else { fraction(1, 10) };
    let by = semiring.relaxation(&if nudge == Nudge::Up { step } else { -&step });
    let can_vanish = !semiring.is_weighted() && nudge == Nudge::Down;
    let moved = automaton.rules().iter().map(|rule| {
        let weight = match random.random_bool(0.25) {
            true if can_vanish && random.random_bool(0.1) => Rational::ZERO,
            true => semiring.times(&rule.weight, &by),
            false => rule.weight.clone(),
        };
        Rule { weight, ..rule.clone() }
    });
    automaton.rebuilt(automaton.initial().clone(), moved.collect())
}

/// `automaton` with each state multiplied by one of five small weights.
pub(super) fn slightly_rescaled(automaton: &Automaton, random: &mut ChaCha8Rng) -> Automaton {
    let scale = |_| automaton.semiring().relaxation(&fraction(random.random_range(0..=4), 2));
    Budget::without_limits(|budget| {
        rescale(automaton, &Vec::from_iter(automaton.states().map(scale)), budget)
    })
}

fn any_weight(semiring: Semiring, largest: i64, random: &mut ChaCha8Rng) -> Rational {
    match semiring {
        Semiring::PlusTimes => {
            fraction(random.random_range(1..=largest), random.random_range(1..=largest))
        }
        Semiring::MaxPlus | Semiring::MinPlus => random.random_range(-largest..=largest).into(),
        Semiring::Boolean => Rational::ONE,
    }
}

/// `automaton` with each state multiplied by a weight of up to three digits over three digits.
pub(super) fn widely_rescaled(automaton: &Automaton, random: &mut ChaCha8Rng) -> Automaton {
    let scale = |_| any_weight(automaton.semiring(), 999, random);
    Budget::without_limits(|budget| {
        rescale(automaton, &Vec::from_iter(automaton.states().map(scale)), budget)
    })
}

/// For the rules M of `core` and a matrix X with about two entries a row, the automata M·X and X·M.
/// X is a forward equality from the first to the second.
pub(super) fn blended(core: &Automaton, random: &mut ChaCha8Rng) -> (Automaton, Automaton) {
    let (semiring, count) = (core.semiring(), core.state_count());
    let row = |own| {
        let columns = [own, State::at(random.random_range(0..count))];
        columns.map(|column| (column, any_weight(semiring, 4, random))).to_vec()
    };
    let matrix = Matrix::from_rows(semiring, core.states().map(row));
    let (mut after, mut before) = (Vec::new(), Vec::new());
    for rule in core.rules() {
        expand(
            semiring,
            &matrix,
            rule.state,
            (rule.symbol, &rule.children, &rule.weight),
            &mut after,
        );
    }
    for state in core.states() {
        let moves = core.moves(matrix.row(state)).into_iter();
        before.extend(
            moves.map(|((symbol, children), weight)| Rule::new(state, symbol, children, weight)),
        );
    }
    (
        core.rebuilt(matrix.after(semiring, core.initial()), after),
        core.rebuilt(core.initial().clone(), before),
    )
}

/// `core` after partial execution of a third of its states, which makes their choice one step
/// earlier, or remembers it one step longer. Trees have only the first kind.
pub(super) fn retimed(
    core: &Automaton,
    kind: Execution,
    random: &mut ChaCha8Rng,
) -> Result<Automaton> {
    let chosen: Vec<_> = core.states().map(|_| random.random_bool(1.0 / 3.0)).collect();
    let link = kind
        .apply(core, Schedule::Chosen(&chosen), &Budget::new(Duration::MAX, MEMORY))
        .map_err(|stop| Error::Limit(format!("the pair {stop}")))?;
    let executed = link.as_ref().map_or(core, |link| &link.to);
    let (initial, rules) = (executed.initial().clone(), executed.rules().to_vec());
    Ok(core.derive(Names::Numbered(executed.state_count()), initial, rules))
}
