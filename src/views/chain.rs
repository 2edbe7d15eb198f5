//! The views that mean something of their own in a Markov chain.

use simatrix_formats::Rational;

use std::sync::Arc;

use super::letters::letter_named_silence;
use crate::automaton::{Alphabet, Automaton, LARGEST_SUM, Model, Rule, Smallest, Symbol, entry};
use crate::error::{Error, Result};

/// The states from which `steps` lead to one that has one of the `goals`.
fn reaching(chain: &Automaton, steps: &[Rule], goals: &[Rule]) -> Vec<bool> {
    let ends = goals.iter().map(|goal| Rule::new(goal.state, Symbol::END, &[], Rational::ONE));
    let paths = chain.rebuilt(Vec::new(), steps.iter().cloned().chain(ends).collect());
    let smallest = Smallest::of(&paths);
    chain.states().map(|state| smallest.is_productive(state)).collect()
}

/// The `goals`, and the `steps` that lead to one, made silent. The other steps count for nothing, which leaves
/// only cycles that are left with some probability.
fn with_steps(chain: &Automaton, steps: Vec<Rule>, goals: Vec<Rule>) -> Automaton {
    let (is_useful, mut alphabet) =
        (reaching(chain, &steps, &goals), Alphabet::clone(chain.alphabet()));
    let symbol = alphabet.add_silence();
    let useful = steps.into_iter().filter(|step| is_useful[step.children[0].index()]);
    let rules = useful.map(|step| Rule { symbol, ..step }).chain(goals).collect();
    chain.over(&Arc::new(alphabet)).rebuilt(chain.initial().clone(), rules)
}

/// Of the `visible` steps, those between states with the same letter. A chain that will never have another
/// letter goes on giving its last.
fn stutters(chain: &Automaton, hidden: &[Rule], visible: Vec<Rule>) -> (Vec<Rule>, Vec<Rule>) {
    let repeats = |step: &Rule| !chain.rules_for(step.children[0], step.symbol).is_empty();
    let (same, mut others): (Vec<_>, Vec<_>) = visible.into_iter().partition(repeats);
    let will_change = reaching(chain, &same, &[&others, hidden].concat());
    let (same, last): (Vec<_>, Vec<_>) =
        same.into_iter().partition(|step| will_change[step.state.index()]);
    others.extend(last);
    (same, others)
}

/// The chain in which a word weighs the probability that the visible trace starts with it, and that
/// a final state is met before the next visible letter.
pub(super) fn hide(
    chain: &Automaton,
    is_hidden: impl Fn(&str) -> bool,
    is_stuttering: bool,
) -> Result<Automaton> {
    let chain = &chain.without_silent_steps()?;
    let (alphabet, mut origin) = (chain.alphabet(), chain.origin().clone());
    if chain.has_letter_named_silence() {
        return Err(letter_named_silence());
    }
    origin.first.iter_mut().filter(|first| is_hidden(first)).for_each(String::clear);
    let is_hidden: Vec<_> =
        alphabet.symbols().map(|letter| is_hidden(alphabet.name(letter))).collect();
    let (mut ends, moves): (Vec<_>, Vec<_>) =
        chain.rules().iter().cloned().partition(|rule| rule.children.is_empty());
    let (mut hidden, mut visible): (Vec<_>, Vec<_>) =
        moves.into_iter().partition(|rule| is_hidden[rule.symbol.index()]);
    let has_choice = |steps: &&[Rule]| {
        chain.semiring().is_linear()
            && steps.iter().map(|step| step.weight.to_f64()).sum::<f64>() > LARGEST_SUM
    };
    if let Some(steps) = hidden.chunk_by(|a, b| a.state == b.state).find(has_choice) {
        let state = chain.name(steps[0].state);
        return Err(Error::argument(
            "hide",
            format!("nothing settles the choice between the hidden actions of the state {state}"),
        ));
    }
    if is_stuttering {
        let (same, others) = stutters(chain, &hidden, visible);
        hidden.extend(same);
        visible = others;
    }
    if ends.len() < chain.state_count() {
        let is_open = |step: &&Rule| !chain.is_final(step.state);
        let open = hidden.iter().filter(is_open).cloned().collect();
        ends = with_steps(chain, open, ends).without_silent_steps()?.rules().to_vec();
    }
    // Silent steps add up the final weights along them, so each state keeps only what its steps do not bring.
    let moving = with_steps(chain, hidden, visible);
    let chances = Vec::from_iter(ends.iter().map(|end| (end.state, end.weight.clone())));
    let brought =
        moving.rules().iter().filter(|step| Some(step.symbol) == moving.alphabet().silent());
    let brought = brought.filter(|_| chain.semiring().is_linear()).filter_map(|step| {
        Some(Rule::new(
            step.state,
            Symbol::END,
            &[],
            -&(&step.weight * entry(&chances, step.children[0])?),
        ))
    });
    let with = |side: &Automaton, ends: Vec<Rule>| {
        side.rebuilt(chain.initial().clone(), [side.rules(), &ends].concat())
            .with_origin(origin.clone())
    };
    let whole = with(&moving, ends.iter().cloned().chain(brought).collect());
    // Where rounding has made a row heavier than 1, that would be less than nothing.
    match whole.rules().iter().all(|rule| rule.weight.is_positive()) {
        true => Ok(whole.settled()?),
        false => Ok(with(&moving.without_silent_steps()?, ends)),
    }
}

pub(super) fn start_uniformly(automaton: &Automaton) -> Automaton {
    let is_chain = automaton.origin().model == Model::Chain && automaton.semiring().is_linear();
    let share = Rational::from(automaton.initial().len() as i64).reciprocal().filter(|_| is_chain);
    share.map_or_else(|| automaton.clone(), |share| automaton.scaled(&share))
}
