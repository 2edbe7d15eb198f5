//! Keeps only the words, or the trees, up to some length.
//!
//! A state of the result is a *copy*: a state of the whole automaton, paired with the number of
//! letters that have led to it. A rule leads from the copies at one depth to those at the next, or at
//! the same depth if it is silent. At the last depth no letter is left to read. So the runs of the
//! result are exactly the runs of the whole automaton that are short enough, with the same weights.
//!
//! Only reachable copies are made. They are numbered breadth first, on which stored evidence depends.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use simatrix_backends::Budget;

use super::Views;
use super::removal::{SMALL_MODEL, without_silent_steps_within};
use crate::automaton::{
    Automaton, AutomatonExt, EarlierReading, MAX_CLOSURE_ENTRIES, Names, Origin, Rule, RuleRef,
    SilentError, State, Truncation, earlier_forms,
};
use crate::error::{Error, Result};
use crate::evidence::{Link, Matrix};

/// Two automata with this many rules each take about 2 GB.
const MOST_RULES: usize = 20_000_000;

/// Which lengths are kept. The length of a tree is the most steps from its root to a leaf.
#[derive(Clone, Copy)]
enum Lengths {
    UpTo(u32),
    Exactly(u32),
}

impl Lengths {
    fn of(truncation: &Truncation) -> Self {
        let longest = truncation.longest;
        if truncation.is_exact { Self::Exactly(longest) } else { Self::UpTo(longest) }
    }

    fn longest(self) -> u32 {
        match self {
            Self::UpTo(longest) | Self::Exactly(longest) => longest,
        }
    }

    fn is_exact(self) -> bool {
        matches!(self, Self::Exactly(_))
    }

    /// Whether the copy of a `rule` of the `whole` automaton is kept at this `depth`.
    fn keep(self, rule: RuleRef<'_>, depth: u32, whole: &Automaton) -> bool {
        let is_last_depth = depth == self.longest();
        if rule.children.is_empty() {
            return is_last_depth || !self.is_exact();
        }
        !is_last_depth || is_silent(rule, whole)
    }
}

fn is_silent(rule: RuleRef<'_>, automaton: &Automaton) -> bool {
    Some(rule.symbol) == automaton.alphabet().silent()
}

/// The automaton without the words that `--max-length` and `--length` leave out.
pub(super) fn as_asked(mut automaton: Automaton, views: &Views) -> Result<Automaton> {
    let length = views.length.filter(|_| !views.leaves_length_pending);
    let asked = [views.longest.map(Lengths::UpTo), length.map(Lengths::Exactly)];
    for lengths in asked.into_iter().flatten() {
        automaton = keeping(automaton, lengths)?;
    }
    Ok(automaton)
}

/// The `automaton` with only its words of this `length`.
pub(crate) fn of_length(automaton: &Automaton, length: u32) -> Result<Automaton> {
    keeping(automaton.clone(), Lengths::Exactly(length))
}

fn keeping(automaton: Automaton, lengths: Lengths) -> Result<Automaton> {
    let whole = before_truncation(&automaton, lengths);
    let truncated = truncate(&whole, lengths)?.with_silent_steps_settled()?;
    let was_read_otherwise = EarlierReading::of(&automaton).is_some()
        || whole.keeps_silent_steps() && !is_a_transition_system(&whole);
    if !was_read_otherwise {
        return Ok(truncated);
    }
    Ok(EarlierReading::record(truncated, move |budget| {
        earlier_truncations(&automaton, lengths, budget)
    }))
}

fn is_a_transition_system(automaton: &Automaton) -> bool {
    automaton.is_boolean_over_words() && !automaton.origin().kind.is_markov()
}

/// Truncation names its states by those that it meets, so stored certificates depend on when the
/// silent steps go: those of a Markov model or a transition system go first if that is cheap.
fn before_truncation(automaton: &Automaton, lengths: Lengths) -> Automaton {
    let without_silent_steps = if automaton.origin().kind.is_markov() {
        markov_model_without_silent_steps(automaton, lengths.longest()).ok()
    } else if automaton.is_boolean_over_words() {
        automaton.without_cheap_silent_steps(Budget::unlimited()).ok()
    } else {
        None
    };
    without_silent_steps.unwrap_or_else(|| automaton.clone())
}

/// The `model` without its silent steps, unless it is less work to copy them for each depth up to
/// the `longest`.
fn markov_model_without_silent_steps(
    model: &Automaton,
    longest: u32,
) -> std::result::Result<Automaton, SilentError> {
    if !model.has_silent_steps() {
        return model.remove_silent_steps(Budget::unlimited());
    }
    let copied_rules = model.rules().len().saturating_mul(longest as usize);
    let most_entries = if is_too_large(model, longest) {
        // Only without its silent steps can the model still fit.
        MAX_CLOSURE_ENTRIES
    } else {
        copied_rules.clamp(SMALL_MODEL, model.cheap_entries().max(SMALL_MODEL))
    };
    without_silent_steps_within(model, most_entries)
}

/// The truncations that release 0.1 may have made of the model of an `automaton`.
fn earlier_truncations(automaton: &Automaton, lengths: Lengths, budget: &Budget) -> Vec<Automaton> {
    let mut wholes = Vec::new();
    for form in earlier_forms(automaton, budget) {
        let is_markov = form.origin().kind.is_markov();
        match form.remove_silent_steps(budget) {
            // It removed the silent steps of a Markov model whenever it could.
            Ok(plain) if is_markov || !form.keeps_silent_steps() => wholes.push(plain),
            // For another automaton it went by a measure of cheapness that is no longer taken.
            Ok(plain) => wholes.extend([plain, form]),
            Err(SilentError::Stopped) => return Vec::new(),
            Err(_) => wholes.push(form),
        }
    }
    let truncations = wholes.iter().filter_map(|whole| truncate(whole, lengths).ok());
    truncations.filter_map(|truncated| truncated.with_silent_steps_settled().ok()).collect()
}

/// Whether keeping all lengths up to `longest` takes too many rules. They are counted depth by depth,
/// and none is stored.
fn is_too_large(whole: &Automaton, longest: u32) -> bool {
    if whole.rules().len().saturating_mul(longest as usize + 1) <= MOST_RULES {
        return false;
    }
    let mut layer: Vec<_> = whole.initial().iter().map(|(state, _)| *state).collect();
    let mut next_layer = Vec::new();
    let mut last_depth_counted = vec![None; whole.state_count()];
    let mut rule_count = 0;
    for depth in 0..=longest {
        while let Some(state) = layer.pop() {
            if last_depth_counted[state.index()] == Some(depth) {
                continue;
            }
            last_depth_counted[state.index()] = Some(depth);
            for rule in whole.rules_of(state) {
                if Lengths::UpTo(longest).keep(rule, depth, whole) {
                    rule_count += 1;
                }
                if is_silent(rule, whole) {
                    layer.extend(rule.children);
                } else {
                    next_layer.extend(rule.children);
                }
            }
        }
        if rule_count > MOST_RULES || next_layer.is_empty() {
            break;
        }
        std::mem::swap(&mut layer, &mut next_layer);
    }
    rule_count > MOST_RULES
}

/// The copies that have been reached, numbered in that order.
#[derive(Default)]
struct Copies {
    /// The state of the whole automaton and the depth, for each copy.
    originals: Vec<(State, u32)>,
    numbers: FxHashMap<(State, u32), State>,
}

impl Copies {
    fn copy_of(&mut self, state: State, depth: u32) -> State {
        *self.numbers.entry((state, depth)).or_insert_with(|| {
            self.originals.push((state, depth));
            State::at(self.originals.len() - 1)
        })
    }
}

fn truncate(whole: &Automaton, lengths: Lengths) -> Result<Automaton> {
    let longest = lengths.longest();
    if is_too_large(whole, longest) {
        return Err(Error::Limit(format!(
            "the inputs up to the length {longest} take more than {MOST_RULES} transitions, which \
             is the limit"
        )));
    }
    let mut copies = Copies::default();
    let mut initial = Vec::new();
    for (state, weight) in whole.initial() {
        initial.push((copies.copy_of(*state, 0), weight.clone()));
    }

    let mut rules = Vec::new();
    let mut copy = 0;
    while let Some(&(state, depth)) = copies.originals.get(copy) {
        for rule in whole.rules_of(state).iter().filter(|rule| lengths.keep(*rule, depth, whole)) {
            let letters_read = if is_silent(rule, whole) { 0 } else { 1 };
            let children = rule.children.iter();
            rules.push(Rule {
                state: State::at(copy),
                symbol: rule.symbol,
                children: children
                    .map(|child| copies.copy_of(*child, depth + letters_read))
                    .collect(),
                weight: rule.weight.clone(),
            });
        }
        copy += 1;
    }

    let names = Names::Layered(Arc::clone(whole.names()), copies.originals.clone());
    let truncated = whole.with_states(names, initial, rules);
    let truncation = Truncation {
        whole: whole.clone(),
        longest,
        is_exact: lengths.is_exact(),
        states: copies.originals,
        result: truncated.fingerprint(),
    };
    Ok(truncated
        .with_origin(Origin { truncation: Some(Arc::new(truncation)), ..whole.origin().clone() }))
}

/// Turns a `chain` between two whole automata into one between their truncations `first` and `last`.
/// Each automaton in between is truncated alike. The result is a proposal, which has to be checked.
pub(crate) fn lift(chain: &[Link], [first, last]: [&Automaton; 2]) -> Option<Vec<Link>> {
    let mut source = first.origin().truncation.clone()?;
    let mut lifted = Vec::new();
    for (index, link) in chain.iter().enumerate() {
        let to = if index + 1 == chain.len() {
            last.clone()
        } else {
            truncate(&over_alphabet_of(&link.to, first)?, Lengths::of(&source)).ok()?
        };
        let target = to.origin().truncation.clone()?;
        let matrix = lift_matrix(link, &source, &target);
        lifted.push(Link::new(link.direction, link.relation, matrix, &to));
        source = target;
    }
    Some(lifted)
}

/// The `automaton` with the alphabet of `other`, unless that lacks one of its symbols.
fn over_alphabet_of(automaton: &Automaton, other: &Automaton) -> Option<Automaton> {
    let alphabet = automaton.alphabet();
    let image = |symbol| other.alphabet().find(alphabet.name(symbol), alphabet.arity(symbol));
    let images: Vec<_> = alphabet.symbols().map(image).collect::<Option<_>>()?;
    Some(automaton.renamed(other.alphabet(), &images))
}

/// The matrix that relates two copies as the `link` relates their states, if their depths are equal.
fn lift_matrix(link: &Link, source: &Truncation, target: &Truncation) -> Matrix {
    let (row_copies, column_copies) =
        link.direction.rows_and_columns(&source.states, &target.states);
    let columns: FxHashMap<_, _> = column_copies.iter().copied().zip((0..).map(State)).collect();
    let lift_row = |&(state, depth): &(State, u32)| {
        let mut row = Vec::new();
        for (related_state, weight) in link.matrix.row(state) {
            if let Some(column) = columns.get(&(*related_state, depth)) {
                row.push((*column, weight.clone()));
            }
        }
        row
    };
    Matrix::from_rows(source.whole.semiring(), row_copies.iter().map(lift_row))
}
