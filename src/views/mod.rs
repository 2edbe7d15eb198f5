//! Ways to look at an automaton that change what is compared. They act in the order of the fields of
//! [`Views`], and one that does not concern an automaton leaves it as it is.

mod chain;
mod letters;
mod patterns;
mod truncate;

use std::collections::{BTreeMap, BTreeSet};

use simatrix_backends::Budget;

use crate::automaton::{Automaton, Model, SILENT};
use crate::error::{Error, Result};
use letters::{names, relabel, without_letter};

pub(crate) use letters::nearest;
pub(crate) use truncate::{lift, truncate};

/// One side of the labels of a transducer or a Mealy machine.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tape {
    /// What it reads.
    Input,
    /// What it writes.
    Output,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Views {
    pub tape: Option<Tape>,
    pub renamed: Vec<(String, String)>,
    pub blocked: Vec<String>,
    pub hidden: Vec<String>,
    pub shown: Option<Vec<String>>,
    pub is_stuttering: bool,
    pub starts_uniformly: bool,
    pub longest: Option<u32>,
    pub length: Option<u32>,
}

/// A name that a view uses, where `sides` have no such letter.
fn strangers<'a>(sides: &[Automaton], used: impl Iterator<Item = &'a String>) -> Vec<Error> {
    let known: BTreeSet<_> = sides.iter().flat_map(names).collect();
    used.filter(|name| !known.contains(name.as_str()))
        .map(|name| without_letter(name, &known))
        .collect()
}

fn project(automaton: &Automaton, tape: Tape) -> Result<Automaton> {
    let origin = automaton.origin();
    if !matches!(origin.model, Model::Transducer | Model::Reactive) {
        return Ok(automaton.clone());
    }
    let projected =
        relabel(automaton, |letter| match origin.parts.get(letter).map(|parts| &parts[..]) {
            Some(pair @ [_, _]) => Some(&pair[tape as usize][..]).filter(|part| !part.is_empty()),
            _ => Some(letter),
        })?;
    let origin = crate::automaton::Origin {
        model: Model::Automaton,
        parts: BTreeMap::new(),
        first: projected.origin().first.clone().filter(|_| tape == Tape::Output),
        ..origin.clone()
    };
    Ok(projected.with_origin(origin))
}

/// Truncation names its states by those that it meets, so stored certificates depend on when the silent steps go.
fn before_truncation(side: &Automaton) -> Automaton {
    let removed = match side.origin().model {
        Model::Chain => side.without_silent_steps_until(Budget::unlimited()).ok(),
        _ => side
            .is_a_system()
            .then(|| side.without_cheap_silent_steps(Budget::unlimited()).ok())
            .flatten(),
    };
    removed.unwrap_or_else(|| side.clone())
}

impl Views {
    fn new_names(&self) -> Result<BTreeMap<&str, &str>> {
        let mut map = BTreeMap::new();
        for (old, new) in &self.renamed {
            if new.eq_ignore_ascii_case(SILENT) {
                return Err(Error::argument(
                    "rename",
                    format!("{old:?} cannot be renamed to {SILENT}; hide it instead"),
                ));
            } else if map.insert(&old[..], &new[..]).is_some_and(|other| other != new) {
                return Err(Error::argument(
                    "rename",
                    format!("the letter {old:?} is given two new names"),
                ));
            }
        }
        Ok(map)
    }

    fn hide(&self, automaton: &Automaton, hidden: &BTreeSet<String>) -> Result<Automaton> {
        let is_hidden = |letter: &str| hidden.contains(letter);
        if automaton.origin().model == Model::Chain
            && (self.is_stuttering || names(automaton).any(is_hidden))
        {
            return chain::hide(automaton, is_hidden, self.is_stuttering);
        }
        relabel(automaton, |letter| (!is_hidden(letter)).then_some(letter))
    }

    /// Each of `sides` as it is seen, and an error for each letter that is named and that none has.
    pub(crate) fn apply(&self, mut sides: Vec<Automaton>) -> Result<(Vec<Automaton>, Vec<Error>)> {
        let each = |sides: &[Automaton], view: &dyn Fn(&Automaton) -> Result<Automaton>| {
            sides.iter().map(view).collect::<Result<Vec<_>>>()
        };
        let mut unknown = Vec::new();
        if let Some(tape) = self.tape {
            sides = each(&sides, &|side| project(side, tape))?;
        }
        if !self.renamed.is_empty() {
            let map = self.new_names()?;
            unknown.extend(strangers(&sides, self.renamed.iter().map(|pair| &pair.0)));
            sides = each(&sides, &|side| {
                relabel(side, |letter| Some(map.get(letter).unwrap_or(&letter)))
            })?;
        }
        if self.starts_uniformly {
            sides = sides.iter().map(chain::start_uniformly).collect();
        }
        if !self.blocked.is_empty()
            || !self.hidden.is_empty()
            || self.shown.is_some()
            || self.is_stuttering
        {
            let known: BTreeSet<_> = sides.iter().flat_map(names).collect();
            let [blocked, mut hidden] = [&self.blocked, &self.hidden]
                .map(|list| patterns::named(list, &known, &mut unknown));
            if let Some(shown) = &self.shown {
                let shown = patterns::named(shown, &known, &mut unknown);
                // In a tree, only a symbol with one child can be silent.
                let unary = sides
                    .iter()
                    .flat_map(|side| side.symbols())
                    .filter(|symbol| symbol.1 == 1)
                    .map(|symbol| symbol.0);
                let firsts = sides.iter().filter_map(|side| side.origin().first.as_deref());
                hidden.extend(
                    unary
                        .chain(firsts)
                        .filter(|letter| !shown.contains(*letter))
                        .map(str::to_owned),
                );
            }
            sides = each(&sides, &|side| self.hide(&letters::block(side, &blocked)?, &hidden))?;
        }
        if self.length.is_some() && sides.iter().any(Automaton::is_tree) {
            return Err(Error::WrongShape {
                is_tree: true,
                cause: "a tree has no length; its depth can be limited",
            });
        }
        for (longest, is_exact) in [(self.longest, false), (self.length, true)] {
            if let Some(longest) = longest {
                sides = each(&sides, &|side| {
                    Ok(truncate(&before_truncation(side), longest, is_exact)?.settled()?)
                })?;
            }
        }
        Ok((sides, unknown))
    }
}
