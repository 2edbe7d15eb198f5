//! An automaton's weak quotient, and then that without its silent steps, with the links there and back.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::{Merging, lumping, modular, weak_quotient};
use crate::automaton::Automaton;
use crate::evidence::{Direction, Link, Matrix, Proposal, Relation, Silence, Statement, Terms};
use crate::transform::{Derived, turn_back};

pub(crate) struct Reduction {
    equal: Derived,
    /// Where sums are maxima, the removal of the silent steps is an inclusion each way.
    removal: Option<[Link; 2]>,
}

/// Both links between a word automaton and its `removed` form are the closure E*.
fn by_closure(own: &Automaton, removed: &Automaton, budget: &Budget) -> Option<[Link; 2]> {
    let (semiring, mut room) = (own.semiring(), own.cheap_entries());
    let row = |state| {
        budget.check().ok()?;
        let row = own.spread(vec![(state, semiring.one())], budget).ok()?;
        room = room.checked_sub(row.len())?;
        Some(row)
    };
    let rows = own.states().map(row).collect::<Option<Vec<_>>>()?;
    let closure = Matrix::from_rows(semiring, rows.into_iter());
    Some([(Direction::Forward, removed), (Direction::Backward, own)].map(|(direction, to)| Link {
        silence: Silence::Weak,
        ..Link::new(direction, Relation::AtMost, closure.clone(), to)
    }))
}

/// In plus-times, the matrix is I, and the exits are I − E.
fn by_exits(own: &Automaton, removed: &Automaton) -> Link {
    let steps = own.silent_steps().map(|step| (step.state, step.children[0], -&step.weight));
    let exits = own.states().map(|state| (state, state, Rational::ONE)).chain(steps).collect();
    let identity = Matrix::function(own.semiring(), own.states().map(Some));
    lumping::link(identity, Matrix::new(own.semiring(), exits), removed)
}

/// A weak equality is two inclusions. This is the one that leads along it.
fn half(link: Link) -> Link {
    let matrix = match (&link.silence, link.direction) {
        (Silence::Weak, Direction::Forward) => link.matrix.clone(),
        (Silence::Weak, Direction::Backward) => link.matrix.transposed(),
        (Silence::Letter | Silence::Exits(_), _) => return link,
    };
    Link { direction: Direction::Forward, relation: Relation::AtMost, matrix, ..link }
}

impl Reduction {
    pub(crate) fn of(origin: &Automaton, budget: &Budget) -> Result<Self, Stop> {
        let equal = Derived::new(origin).then(weak_quotient(origin, Merging::Quick, budget)?);
        Ok(Self { equal, removal: None })
    }

    /// Goes on to remove the silent steps that are left, if that does not make it many times larger.
    pub(crate) fn without_silent_steps(self, budget: &Budget) -> Self {
        let (own, is_linear) = (self.automaton(), self.equal.origin.semiring().is_linear());
        let has_a_link = own.has_silent_steps() && (is_linear || !own.is_tree());
        let guessed = || is_linear.then(|| modular::removed(own, budget)).flatten();
        let removed = has_a_link
            .then(|| guessed().or_else(|| own.without_cheap_silent_steps(budget).ok()))
            .flatten();
        match removed.map(|removed| removed.over(own.alphabet())) {
            Some(removed) if is_linear => {
                Self { equal: self.equal.then([by_exits(own, &removed)]), ..self }
            }
            Some(removed) => Self { removal: by_closure(own, &removed, budget), ..self },
            None => self,
        }
    }

    pub(crate) fn automaton(&self) -> &Automaton {
        self.removal.as_ref().map_or(self.equal.automaton(), |links| &links[0].to)
    }

    /// Whether it changes nothing.
    pub(crate) fn is_idle(&self) -> bool {
        self.equal.links().is_empty() && self.is_equality()
    }

    /// Whether it can be a chain of equalities.
    pub(crate) fn is_equality(&self) -> bool {
        self.removal.is_none()
    }

    /// The chain from the origin. Only if it `is_equality` does it say more than an inclusion needs.
    pub(crate) fn there(&self, is_equality: bool) -> Vec<Link> {
        let links = self
            .equal
            .links()
            .iter()
            .cloned()
            .map(|link| if is_equality { link } else { half(link) });
        links.chain(self.removal.as_ref().map(|links| links[0].clone())).collect()
    }

    /// The same, to the origin.
    pub(crate) fn back(&self, is_equality: bool) -> Vec<Link> {
        let links = turn_back(&self.equal.origin, self.equal.links().to_vec()).into_iter();
        let first = self.removal.as_ref().map(|links| links[1].clone());
        first
            .into_iter()
            .chain(links.map(|link| if is_equality { link } else { half(link) }))
            .collect()
    }

    /// That the origin is equivalent to [`Self::automaton`].
    pub(crate) fn equivalence(&self) -> Proposal {
        let mut chain = self.there(self.is_equality());
        chain.extend(self.is_idle().then(|| Link::identity(Relation::Equal, &self.equal.origin)));
        Proposal {
            statement: Statement::Equivalent,
            terms: Terms::default(),
            chain,
            converse: self.back(false),
        }
    }
}
