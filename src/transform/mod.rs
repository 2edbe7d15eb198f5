//! Changes to an automaton. Each proposes the links that relate it to its result, and none at all if
//! it changes nothing. All keep every weight, and their links are `equal`.

mod apart;
mod context;
mod determinise;
mod echelon;
mod embedding;
mod expand;
mod normalise;
mod partial;
mod partition;
mod product;
mod quotient;
mod reverse;
mod trim;
mod weak;

use simatrix_backends::{Budget, Stop};

use crate::automaton::Automaton;
use crate::evidence::{Link, Terms};

pub(crate) use determinise::determinise;
pub(crate) use echelon::{Echelon, Residues};
pub(crate) use embedding::Embedding;
pub(crate) use expand::{expand, expansion_bytes};
pub(crate) use normalise::{normalise, rescale};
pub(crate) use partial::{Execution, Schedule};
pub(crate) use product::split_by;
pub(crate) use quotient::{Bisimulation, image, joint_quotient, quotient, scaled_quotient};
pub(crate) use reverse::reverse_chain;
pub(crate) use trim::trim;
pub(crate) use weak::{Merging, Reduction, weak_quotient};

/// An automaton, with the `equal` links that lead to it from its origin.
#[derive(Debug, Clone)]
pub(crate) struct Derived {
    origin: Automaton,
    links: Vec<Link>,
}

impl Derived {
    pub(crate) fn new(origin: &Automaton) -> Self {
        Self { origin: origin.clone(), links: Vec::new() }
    }

    pub(crate) fn trimmed(origin: &Automaton, budget: &Budget) -> Result<Self, Stop> {
        Ok(Self::new(origin).then(trim(origin, budget)?))
    }

    pub(crate) fn automaton(&self) -> &Automaton {
        self.links.last().map_or(&self.origin, |link| &link.to)
    }

    /// Goes on along `links`, which start at [`Self::automaton`].
    pub(crate) fn then(&self, links: impl IntoIterator<Item = Link>) -> Self {
        Self {
            origin: self.origin.clone(),
            links: self.links.iter().cloned().chain(links).collect(),
        }
    }

    /// The same links, between automata that are all loosened by `terms`. Partial execution moves
    /// weights between letters, so after it only a factor keeps them `equal`.
    pub(crate) fn loosened(&self, terms: &Terms) -> Self {
        Self {
            origin: terms.loosen(&self.origin),
            links: terms.loosen_chain(&self.origin, &self.links),
        }
    }

    /// The links from the origin.
    pub(crate) fn links(&self) -> &[Link] {
        &self.links
    }

    /// The chain from `left`'s origin to `right`'s, given one between the derived automata.
    pub(crate) fn enclose(left: &Self, middle: Vec<Link>, right: &Self) -> Vec<Link> {
        [left.links.clone(), middle, turn_back(&right.origin, right.links.clone())].concat()
    }
}

/// A chain of `equal` links from `origin`, walked the other way. A forward equality from S to T is,
/// with the same matrix, a backward equality from T to S.
pub(crate) fn turn_back(origin: &Automaton, mut chain: Vec<Link>) -> Vec<Link> {
    let mut source = origin.clone();
    for link in &mut chain {
        link.direction = link.direction.opposite();
        std::mem::swap(&mut link.to, &mut source);
    }
    chain.reverse();
    chain
}
