//! Gives letters other names, or none.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::automaton::{Alphabet, Automaton, SILENT, Symbol};
use crate::error::{Error, Result};

const SUGGESTIONS: usize = 3;
/// Names are compared by so many characters, since the time goes as the square.
const COMPARED: usize = 100;

/// The names of the symbols that the automaton's rules have, and of its first output.
pub(super) fn names(automaton: &Automaton) -> impl Iterator<Item = &str> {
    let (alphabet, used) = (automaton.alphabet(), automaton.used_symbols());
    alphabet
        .symbols()
        .filter(move |symbol| used[symbol.index()])
        .map(|symbol| alphabet.name(symbol))
        .chain(automaton.origin().first.as_deref().filter(|first| !first.is_empty()))
}

/// The few of the `known` letters that are spelled most like `letter`.
pub(crate) fn nearest<'a>(letter: &str, known: impl Iterator<Item = &'a str>) -> Vec<String> {
    let start = |name: &str| name.chars().take(COMPARED).collect::<String>().to_lowercase();
    let own = start(letter);
    let likeness = |other: &str| {
        let other = start(other);
        strsim::normalized_damerau_levenshtein(&own, &other) + f64::from(other.contains(&own))
    };
    let mut nearest: Vec<_> = known.map(|other| (likeness(other), other)).collect();
    nearest.sort_by(|a, b| b.0.total_cmp(&a.0));
    nearest.iter().take(SUGGESTIONS).map(|other| other.1.to_owned()).collect()
}

/// The error for a `letter` that is not among the `known` ones.
pub(super) fn without_letter(letter: &str, known: &BTreeSet<&str>) -> Error {
    Error::UnknownLetter {
        letter: letter.to_owned(),
        nearest: nearest(letter, known.iter().copied()),
    }
}

pub(super) fn letter_named_silence() -> Error {
    Error::Invalid(format!("a letter that is named {SILENT} and is not silent has no views"))
}

/// The automaton in which each symbol has the name that `new_name` gives it, or is silent if that
/// gives none. Rules that meet add up.
pub(super) fn relabel<'a>(
    automaton: &'a Automaton,
    new_name: impl Fn(&'a str) -> Option<&'a str>,
) -> Result<Automaton> {
    if names(automaton).all(|name| new_name(name) == Some(name)) {
        return Ok(automaton.clone());
    }
    let source = automaton.as_it_was_written();
    let (old, mut origin) = (source.alphabet(), automaton.origin().clone());
    origin.first = automaton
        .origin()
        .first
        .as_deref()
        .map(|first| new_name(first).unwrap_or_default().to_owned());
    let (mut alphabet, mut images) = (Alphabet::new(old.shape()), Vec::new());
    for symbol in old.symbols() {
        let (name, arity) = (old.name(symbol), old.arity(symbol));
        let image = match new_name(name).filter(|_| Some(symbol) != old.silent()) {
            _ if !automaton.is_tree() && symbol == Symbol::END => symbol,
            Some(new) if arity == 1 && new.eq_ignore_ascii_case(SILENT) => {
                return Err(letter_named_silence());
            }
            Some(new) => alphabet.intern(new, arity),
            None if arity == 1 => alphabet.add_silence(),
            None => {
                return Err(Error::argument(
                    "hide",
                    format!(
                        "the symbol {name:?} has {arity} children, and only one with a single child can be hidden"
                    ),
                ));
            }
        };
        if alphabet.name(image) != name {
            origin.parts.remove(name);
            origin.parts.remove(alphabet.name(image));
        }
        images.push(image);
    }
    let relabelled = source
        .relabelled(Arc::new(alphabet), |symbol| std::slice::from_ref(&images[symbol.index()]));
    Ok(relabelled.with_origin(origin).settled()?)
}

/// The automaton without its transitions on the `blocked` letters.
pub(super) fn block(automaton: &Automaton, blocked: &BTreeSet<String>) -> Result<Automaton> {
    if blocked.is_empty() || !names(automaton).any(|name| blocked.contains(name)) {
        return Ok(automaton.clone());
    }
    let (source, first) = (automaton.as_it_was_written(), &automaton.origin().first);
    let is_blocked: Vec<_> = source
        .alphabet()
        .symbols()
        .map(|own| blocked.contains(source.alphabet().name(own)))
        .collect();
    if let Some(first) = first.as_ref().filter(|first| blocked.contains(*first)) {
        return Err(Error::argument(
            "block",
            format!("{first:?} is given before any step, and cannot be blocked"),
        ));
    }
    let rest = source.reweighted(None, |rule| is_blocked[rule.symbol.index()]);
    Ok(rest.with_origin_of(automaton).settled()?)
}
