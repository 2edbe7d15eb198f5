//! What one Graphviz file leaves open, and the file that it is compared with may settle.

use std::collections::{BTreeMap, BTreeSet};

use super::kind::{Kind, undecided};
use super::label::items;
use crate::automaton::{Automaton, Model};
use crate::error::Remedy;
use crate::files::fault::{Fault, Parsed};
use crate::files::read::Draft;

/// Whether each state has a step for each letter, so that as a transition system it allows everything.
fn is_complete(automaton: &Automaton) -> bool {
    automaton.is_deterministic()
        && automaton.stored_transitions() == automaton.state_count() * automaton.symbols().count()
}

/// Whether a machine of this `kind` is one that would be compared with `other`.
fn goes_with(kind: Kind, own: &Automaton, other: &Draft) -> bool {
    match Kind::of(other.format) {
        Some(theirs) => kind.compares_with(theirs),
        None => own.semiring() == other.automaton.semiring(),
    }
}

/// Which of the `readings` of a file is meant, given those of the `other` file.
pub(in crate::files::read) fn meant(readings: &[Draft], other: &[Draft]) -> Parsed<usize> {
    if readings.len() == 1 {
        return Ok(0);
    }
    let all =
        || readings.iter().enumerate().filter_map(|(at, own)| Some((at, Kind::of(own.format)?)));
    let is_beside_a_dfa = matches!(other, [only] if Kind::of(only.format) == Some(Kind::Dfa));
    let fits = |(at, kind): &(usize, Kind)| {
        let own = &readings[*at].automaton;
        other.iter().any(|other| goes_with(*kind, own, other))
            && !(is_beside_a_dfa && *kind == Kind::Lts && is_complete(own))
    };
    match all().filter(fits).collect::<Vec<_>>()[..] {
        [(only, _)] => Ok(only),
        _ => Err(undecided(all().map(|reading| reading.1))),
    }
}

fn inputs(automaton: &Automaton) -> impl Iterator<Item = &str> {
    automaton
        .symbols()
        .map(|(letter, _)| automaton.origin().exchange(letter).map_or(letter, |pair| pair.0))
}

/// An input with a comma may be a list. If its items occur nowhere else on either side, both readings
/// give the same answers, and the result is a note. Otherwise it is a fault.
pub(in crate::files::read) fn commas<'a>(
    own: &'a Automaton,
    others: impl Iterator<Item = &'a Automaton>,
) -> Parsed<Option<String>> {
    let is_chain = own.origin().model == Model::Chain;
    let lists: BTreeSet<_> =
        inputs(own).filter(|input| !is_chain && items(input).len() > 1).collect();
    let Some(first) = lists.first() else { return Ok(None) };
    let all: BTreeSet<_> = inputs(own).chain(others.flat_map(inputs)).collect();
    let mut uses = BTreeMap::<_, usize>::new();
    all.into_iter().flat_map(items).for_each(|item| *uses.entry(item).or_default() += 1);
    match lists.iter().find(|list| items(list).iter().any(|item| uses[item] > 1)) {
        Some(list) => Err(may_be_a_list(list)),
        None => Ok(Some(format!("{first:.60?} was read as one letter, and not as a list"))),
    }
}

pub(super) fn may_be_a_list(label: &str) -> Fault {
    let cause = format!(
        "the commas or breaks in the label {label:.60?} could part the letters of several edges"
    );
    Fault::whole(cause).mended_by(Remedy::ListOrLetter)
}
