//! Keeps only the inputs up to some length: each state is paired with the steps that led to it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Names, Origin, Rule, State, Truncation};
use crate::error::{Error, Result};
use crate::evidence::{Link, Matrix};

/// Two sides with this many rules each take about 2 GB.
const MOST_RULES: usize = 20_000_000;

/// Counts the rules depth by depth, and stores none.
fn is_too_large(whole: &Automaton, longest: u32) -> bool {
    if whole.rules().len().saturating_mul(longest as usize + 1) <= MOST_RULES {
        return false;
    }
    let (mut layer, mut next) =
        (Vec::from_iter(whole.initial().iter().map(|entry| entry.0)), Vec::new());
    let (mut counted_at, mut rules) = (vec![None; whole.state_count()], 0);
    for depth in 0..=longest {
        while let Some(state) = layer.pop() {
            if counted_at[state.index()].replace(depth) == Some(depth) {
                continue;
            }
            for rule in whole.rules_of(state) {
                let is_silent = Some(rule.symbol) == whole.alphabet().silent();
                rules += usize::from(depth < longest || is_silent || rule.children.is_empty());
                if is_silent { &mut layer } else { &mut next }.extend(&rule.children);
            }
        }
        if rules > MOST_RULES || next.is_empty() {
            break;
        }
        std::mem::swap(&mut layer, &mut next);
    }
    rules > MOST_RULES
}

/// The automaton for the words of at most `longest` letters, or the trees in which no leaf is more
/// steps than that from the root. If it `is_exact`, shorter words are left out too.
pub(crate) fn truncate(whole: &Automaton, longest: u32, is_exact: bool) -> Result<Automaton> {
    if is_too_large(whole, longest) {
        return Err(Error::Limit(format!(
            "the inputs up to the length {longest} take more than {MOST_RULES} transitions, which is the limit"
        )));
    }
    let mut states: Vec<_> = whole.initial().iter().map(|(state, _)| (*state, 0)).collect();
    let mut known: FxHashMap<_, _> = states.iter().copied().zip((0..).map(State)).collect();
    let initial =
        whole.initial().iter().zip(0..).map(|(entry, at)| (State(at), entry.1.clone())).collect();
    let (mut rules, mut next) = (Vec::new(), 0);
    while let Some(&(state, depth)) = states.get(next) {
        for rule in whole.rules_of(state) {
            let is_silent = Some(rule.symbol) == whole.alphabet().silent();
            let is_too_short = is_exact && depth < longest && rule.children.is_empty();
            if is_too_short || depth == longest && !is_silent && !rule.children.is_empty() {
                continue;
            }
            let copy = |child: &State| {
                let pair = (*child, depth + u32::from(!is_silent));
                *known.entry(pair).or_insert_with(|| {
                    states.push(pair);
                    State::at(states.len() - 1)
                })
            };
            let children = rule.children.iter().map(copy).collect();
            rules.push(Rule { state: State::at(next), children, ..rule.clone() });
        }
        next += 1;
    }
    let truncation = Arc::new(Truncation { whole: whole.clone(), longest, is_exact, states });
    let origin = Origin { truncation: Some(Arc::clone(&truncation)), ..whole.origin().clone() };
    Ok(whole.derive(Names::Layered(truncation), initial, rules).with_origin(origin))
}

/// A `chain` between the automata that `ends` were truncated from, as one between the `ends`: each
/// matrix relates the copies of its states at equal depths.
pub(crate) fn lift(chain: &[Link], [first, last]: [&Automaton; 2]) -> Option<Vec<Link>> {
    let (mut source, mut lifted) = (first.origin().truncation.clone()?, Vec::new());
    for (link, number) in chain.iter().zip(1..) {
        let to = if number == chain.len() {
            last.clone()
        } else {
            let own = link.to.alphabet();
            let images = own
                .symbols()
                .map(|symbol| first.alphabet().find(own.name(symbol), own.arity(symbol)));
            let whole = link.to.renamed(first.alphabet(), &images.collect::<Option<Vec<_>>>()?);
            truncate(&whole, source.longest, source.is_exact).ok()?
        };
        let target = to.origin().truncation.clone()?;
        let (rows, columns) = link.direction.rows_and_columns(&source.states, &target.states);
        let columns: FxHashMap<_, _> = columns.iter().copied().zip((0..).map(State)).collect();
        let row = |(state, depth): &(State, u32)| {
            let entries = link.matrix.row(*state).iter();
            entries
                .filter_map(|(column, x)| Some((*columns.get(&(*column, *depth))?, x.clone())))
                .collect()
        };
        let matrix = Matrix::from_rows(first.semiring(), rows.iter().map(row));
        lifted.push(Link::new(link.direction, link.relation, matrix, &to));
        source = target;
    }
    Some(lifted)
}
