//! The views that mean something of their own in a Markov chain.

use simatrix_formats::Rational;

use crate::automaton::{Automaton, Model, Rule, Smallest, Symbol};
use crate::error::Result;

/// The `goals` of each state, after any number of `steps` before them. Steps that lead to no goal
/// count for nothing, which leaves only cycles that are left with some probability.
fn after_steps(
    chain: &Automaton,
    steps: Vec<Rule>,
    goals: Vec<Rule>,
    is_hidden: &[bool],
) -> Result<Vec<Rule>> {
    let ends = goals.iter().map(|goal| Rule::new(goal.state, Symbol::END, &[], Rational::ONE));
    let paths = chain.rebuilt(Vec::new(), steps.iter().cloned().chain(ends).collect());
    let smallest = Smallest::of(&paths);
    let useful = steps.into_iter().filter(|step| smallest.is_productive(step.children[0]));
    let whole = chain.rebuilt(Vec::new(), useful.chain(goals).collect());
    Ok(whole.silenced(|letter| is_hidden[letter.index()])?.rules().to_vec())
}

/// The chain in which a word weighs the probability that the visible trace starts with it, and that
/// a final state is met before the next visible letter.
pub(super) fn hide(chain: &Automaton, is_hidden: impl Fn(&str) -> bool) -> Result<Automaton> {
    let (alphabet, mut origin) = (chain.alphabet(), chain.origin().clone());
    origin.first.iter_mut().filter(|first| is_hidden(first)).for_each(String::clear);
    let is_hidden: Vec<_> = alphabet
        .symbols()
        .map(|letter| letter != Symbol::END && is_hidden(alphabet.name(letter)))
        .collect();
    let (ends, moves): (Vec<_>, Vec<_>) =
        chain.rules().iter().cloned().partition(|rule| rule.children.is_empty());
    let (hidden, visible): (Vec<_>, Vec<_>) =
        moves.into_iter().partition(|rule| is_hidden[rule.symbol.index()]);
    let is_open = |step: &&Rule| chain.rules_for(step.state, Symbol::END).is_empty();
    let mut rules =
        after_steps(chain, hidden.iter().filter(is_open).cloned().collect(), ends, &is_hidden)?;
    rules.extend(after_steps(chain, hidden, visible, &is_hidden)?);
    Ok(chain.rebuilt(chain.initial().clone(), rules).with_origin(origin))
}

pub(super) fn start_uniformly(automaton: &Automaton) -> Automaton {
    let is_chain = automaton.origin().model == Model::Chain && automaton.semiring().is_linear();
    let share = Rational::from(automaton.initial().len() as i64).reciprocal().filter(|_| is_chain);
    share.map_or_else(|| automaton.clone(), |share| automaton.scaled(&share))
}
