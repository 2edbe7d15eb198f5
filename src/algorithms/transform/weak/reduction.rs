//! Reduces an automaton with silent steps, and keeps the links there and back.
//!
//! The first stage is the weak quotient, which is an equality. The second removes the silent steps that are
//! left, where that is cheap. With E for the matrix of those steps, it replaces the rules M by E*·M. In
//! plus-times this is an equality too. Where sums are maxima it takes an inclusion in each direction.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::{Merging, WeakQuotient, lumping, modular, weak_quotient};
use crate::algorithms::transform::Derived;
use crate::automaton::{Automaton, AutomatonExt, State};
use crate::evidence::{Chains, Direction, Link, Matrix, Relation, Silence};

/// An automaton that weighs every input as its origin does, with fewer states or silent steps.
pub(crate) struct Reduction {
    /// The stages that are equalities.
    equalities: Derived,
    /// See [`WeakQuotient::answers`].
    answers: Option<Vec<bool>>,
    /// The removal of silent steps after the equalities, where sums are maxima.
    removal: Option<Inclusions>,
}

/// How much work the removal of silent steps may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Removal {
    /// It must not make the automaton many times larger, nor its numbers very long.
    IfCheap,
    /// It is limited only by the budget and by the kernel.
    IfPossible,
}

/// The links to an automaton's form without silent steps, and from it.
struct Inclusions {
    there: Link,
    back: Link,
}

impl Reduction {
    /// No stage yet.
    pub(crate) fn unchanged(origin: &Automaton) -> Self {
        Self { equalities: Derived::new(origin), answers: None, removal: None }
    }

    /// The first stage: a quick weak quotient.
    pub(crate) fn of(origin: &Automaton, budget: &Budget) -> Result<Self, Stop> {
        let Some(WeakQuotient { link, answers }) = weak_quotient(origin, Merging::Quick, budget)?
        else {
            return Ok(Self::unchanged(origin));
        };
        let link = Link { to: link.to.with_convergence_hint(budget), ..link };
        Ok(Self { equalities: Derived::new(origin).then([link]), answers, removal: None })
    }

    /// Goes on to remove the silent steps that are left, if that can be done as the `removal` allows.
    pub(crate) fn without_silent_steps(self, removal: Removal, budget: &Budget) -> Self {
        let before = self.automaton();
        let Some(after) = remove_silent_steps(before, removal, budget) else { return self };
        if before.semiring().is_linear() {
            let equalities = self.equalities.then([equality_by_exits(before, &after)]);
            Self { equalities, ..self }
        } else {
            Self { removal: inclusions_by_closure(before, &after, budget), ..self }
        }
    }

    /// The reduced automaton.
    pub(crate) fn automaton(&self) -> &Automaton {
        match &self.removal {
            Some(removal) => &removal.there.to,
            None => self.equalities.automaton(),
        }
    }

    /// Whether it changes nothing.
    pub(crate) fn changes_nothing(&self) -> bool {
        self.equalities.links().is_empty() && self.removal.is_none()
    }

    /// Whether it can be a chain of equalities.
    pub(crate) fn is_equality(&self) -> bool {
        self.removal.is_none()
    }

    /// The chain from the origin to the reduced automaton. Unless the caller `needs_equality`, each weak
    /// equality in it is cut down to the inclusion that leads this way.
    pub(crate) fn chain_from_origin(&self, needs_equality: bool) -> Vec<Link> {
        let mut chain = as_needed(self.equalities.links().to_vec(), needs_equality);
        if let Some(removal) = &self.removal {
            chain.push(removal.there.clone());
        }
        chain
    }

    /// The same from the reduced automaton to the origin.
    pub(crate) fn chain_to_origin(&self, needs_equality: bool) -> Vec<Link> {
        let mut chain = as_needed(self.equalities.links_back(), needs_equality);
        if let (Some(answers), Some(from_the_quotient)) = (&self.answers, chain.last_mut())
            && !needs_equality
        {
            let block =
                |state: State| from_the_quotient.matrix.row(state).first().map(|(block, _)| *block);
            let origin = self.equalities.origin();
            let images =
                origin.states().map(|state| block(state).filter(|_| answers[state.index()]));
            from_the_quotient.matrix = Matrix::function(origin.semiring(), images);
        }
        if let Some(removal) = &self.removal {
            chain.insert(0, removal.back.clone());
        }
        chain
    }

    /// A proof that the origin is equivalent to the reduced automaton.
    pub(crate) fn equivalence(&self) -> Chains {
        let chain = if self.changes_nothing() {
            vec![Link::identity(Relation::Equal, self.equalities.origin())]
        } else {
            self.chain_from_origin(self.is_equality())
        };
        Chains { chain, converse: self.chain_to_origin(false) }
    }
}

/// `automaton` without its silent steps, over the same alphabet, if it has any, the `removal` allows it, and a
/// link can express it.
fn remove_silent_steps(
    automaton: &Automaton,
    removal: Removal,
    budget: &Budget,
) -> Option<Automaton> {
    let is_linear = automaton.semiring().is_linear();
    let has_a_link = is_linear || !automaton.is_tree();
    if !automaton.has_silent_steps() || !has_a_link {
        return None;
    }
    let by_residues =
        if is_linear { modular::without_silent_steps(automaton, budget) } else { None };
    let removed = by_residues.or_else(|| match removal {
        Removal::IfCheap => automaton.without_cheap_silent_steps(budget).ok(),
        Removal::IfPossible => automaton.remove_silent_steps(budget).ok(),
    })?;
    Some(removed.over(automaton.alphabet()))
}

/// The link for a removal in plus-times. Its matrix is I, and its exits are I − E.
fn equality_by_exits(before: &Automaton, after: &Automaton) -> Link {
    let semiring = before.semiring();
    let diagonal = before.states().map(|state| (state, state, Rational::ONE));
    let negated_steps =
        before.silent_steps().map(|step| (step.state, step.children[0], -step.weight));
    let exits = Matrix::new(semiring, diagonal.chain(negated_steps).collect());
    let identity = Matrix::function(semiring, before.states().map(Some));
    lumping::link_with_exits(identity, exits, after)
}

/// The links for a removal where sums are maxima. The matrix of both is E*, unless that is too large.
fn inclusions_by_closure(
    before: &Automaton,
    after: &Automaton,
    budget: &Budget,
) -> Option<Inclusions> {
    let closure = silent_closure(before, budget)?;
    let weak_inclusion = |direction, to| Link {
        silence: Silence::Weak,
        ..Link::new(direction, Relation::AtMost, closure.clone(), to)
    };
    Some(Inclusions {
        there: weak_inclusion(Direction::Forward, after),
        back: weak_inclusion(Direction::Backward, before),
    })
}

/// The matrix E*, if it has few entries and the budget lasts.
fn silent_closure(automaton: &Automaton, budget: &Budget) -> Option<Matrix> {
    let semiring = automaton.semiring();
    let mut entries_left = automaton.cheap_entries();
    let mut rows = Vec::new();
    for state in automaton.states() {
        budget.check().ok()?;
        let row = automaton.after_silent_steps(vec![(state, semiring.one())], budget).ok()?;
        entries_left = entries_left.checked_sub(row.len())?;
        rows.push(row);
    }
    Some(Matrix::from_rows(semiring, rows.into_iter()))
}

/// A chain of `equalities`, weakened to what an inclusion needs unless the caller `needs_equality`.
fn as_needed(equalities: Vec<Link>, needs_equality: bool) -> Vec<Link> {
    if needs_equality { equalities } else { equalities.into_iter().map(inclusion_along).collect() }
}

/// A weak equality stands for two inclusions. This is the one that leads the same way as the `link`. Any other
/// equality stays as it is.
fn inclusion_along(link: Link) -> Link {
    let matrix = match (&link.silence, link.direction) {
        (Silence::Weak, Direction::Forward) => link.matrix.clone(),
        (Silence::Weak, Direction::Backward) => link.matrix.transposed(),
        (Silence::Letter | Silence::Exits(_), _) => return link,
    };
    Link { direction: Direction::Forward, relation: Relation::AtMost, matrix, ..link }
}
