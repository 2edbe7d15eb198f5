//! Checks a chain of links from one automaton to another.
//!
//! By induction on a tree, a link from S to T shows that S gives no tree more weight than T does,
//! and an `equal` link that both give the same (Urabe and Hasuo, *Quantitative Simulations by
//! Matrices*). A chain composes these.

use super::checker::check_link;
use super::rejection::{Flaw, WhichChain};
use super::{Link, Measure, Rejection, Relation, Statement, Terms};
use crate::automaton::Automaton;
use simatrix_backends::Budget;

/// A certificate that nobody has checked yet.
#[derive(Debug, Clone)]
pub(crate) struct Proposal {
    pub statement: Statement,
    pub terms: Terms,
    /// From the left automaton to the loosened right one.
    pub chain: Vec<Link>,
    /// From the right automaton to the loosened left one.
    pub converse: Vec<Link>,
}

impl Proposal {
    pub(crate) fn included(terms: &Terms, chain: Vec<Link>) -> Self {
        Self { statement: Statement::Included, terms: terms.clone(), chain, converse: Vec::new() }
    }

    /// Whether the chain alone falls short of the statement.
    pub(crate) fn needs_converse(&self) -> bool {
        self.statement == Statement::Equivalent
            && (self.terms.tolerance.is_some()
                || self.chain.iter().any(|link| link.relation != Relation::Equal))
    }
}

/// A proof of inclusion or equivalence. Only the checker makes one.
#[derive(Debug, Clone)]
pub struct Certificate {
    proposal: Proposal,
    left: Automaton,
    right: Automaton,
}

impl Certificate {
    pub(crate) fn proposal(&self) -> &Proposal {
        &self.proposal
    }

    /// The left and the right automaton that it was checked against.
    pub(crate) fn sides(&self) -> (&Automaton, &Automaton) {
        (&self.left, &self.right)
    }

    /// The link that is not an equality, between its source and its target, if there is just one.
    pub(crate) fn only_inequality(&self) -> Option<(&Automaton, &Link, &Automaton)> {
        let chain = &self.proposal.chain;
        let sources = [&self.left].into_iter().chain(chain.iter().map(|link| &link.to));
        let mut inequalities =
            sources.zip(chain).filter(|(_, link)| link.relation == Relation::AtMost);
        inequalities
            .next()
            .filter(|_| inequalities.next().is_none())
            .map(|(source, link)| (source, link, &link.to))
    }

    /// The equivalence that two inclusions make, if `converse` is about the same automata the other
    /// way round, and on the same terms.
    pub(crate) fn with_converse(self, converse: Self) -> Option<Self> {
        let opposite = self.left.is_same(&converse.right) && self.right.is_same(&converse.left);
        (opposite && self.proposal.terms == converse.proposal.terms).then_some(Self {
            proposal: Proposal {
                statement: Statement::Equivalent,
                converse: converse.proposal.chain,
                ..self.proposal
            },
            ..self
        })
    }

    /// Itself, if it proves `statement` on these `terms` or on stricter ones.
    pub(super) fn proving(self, statement: Statement, terms: &Terms) -> Result<Self, Rejection> {
        let own = &self.proposal;
        if statement == Statement::Equivalent && own.statement != statement {
            let (given, asked) = (own.statement.name(), statement.name());
            return Err(Rejection::of_claim(Flaw::OtherClaim { given, asked }));
        }
        own.terms.within(terms, &self.right).map_err(Rejection::of_claim)?;
        Ok(self)
    }

    /// Whether its right side can stand for its left in any claim. The other checks count on what holds of
    /// every input: no weight is negative, and the silent sums converge.
    pub(crate) fn is_a_reduction(&self) -> bool {
        self.proves_equivalence()
            && self.proposal.terms == Terms::default()
            && !self.right.is_signed()
            && self.right.check_silent_sums(Budget::unlimited()).is_ok()
    }

    /// Whether it proves equivalence, and not only inclusion.
    pub fn proves_equivalence(&self) -> bool {
        self.proposal.statement == Statement::Equivalent
    }

    /// The factor C, if the claim is `left ≤ C ⊗ right`.
    pub fn factor(&self) -> Option<&crate::semiring::Weight> {
        self.proposal.terms.factor.as_ref()
    }

    /// The rate R, if the claim is about a right-hand side whose transitions are multiplied by R.
    pub fn rate(&self) -> Option<&crate::semiring::Weight> {
        self.proposal.terms.rate.as_ref()
    }

    /// The ratio Q, if the claim is about a right-hand side whose weights are multiplied by Q, or in min-plus divided.
    pub fn ratio(&self) -> Option<&simatrix_formats::Rational> {
        self.proposal.terms.ratio.as_ref()
    }

    /// The δ, if the claim is only that no set of words weighs more than this much more on the left.
    pub fn delta(&self) -> Option<&simatrix_formats::Rational> {
        self.proposal.terms.delta.as_ref()
    }

    /// Itself, unless it has a δ, which only one who asks for that may be given.
    pub(crate) fn unasked(self) -> Result<Self, Rejection> {
        let terms = self.proposal.terms.setting(Measure::Delta, None);
        self.proving(Statement::Included, &terms)
    }

    /// The tolerance, if the claim is about a relaxed right-hand side.
    pub fn tolerance(&self) -> Option<&simatrix_formats::Rational> {
        self.proposal.terms.tolerance.as_ref()
    }
}

pub(super) fn check_chain(
    first: &Automaton,
    last: &Automaton,
    chain: &[Link],
    part: WhichChain,
    budget: &Budget,
) -> Result<(), Rejection> {
    let reject = |link, flaw| Rejection { part, link, flaw: Box::new(flaw) };
    if chain.is_empty() {
        return Err(reject(None, Flaw::Empty));
    }
    let mut source = first;
    for (link, number) in chain.iter().zip(1..) {
        let target = if number == chain.len() { last } else { &link.to };
        check_link(source, target, link, budget).map_err(|flaw| reject(Some(number), flaw))?;
        source = target;
    }
    Ok(())
}

/// Whether a claim has a rest just if it has a δ, which the rest weighs no more than.
fn check_the_rest(terms: &Terms, budget: &Budget) -> Result<(), Flaw> {
    match (&terms.delta, &terms.rest) {
        (None, None) => Ok(()),
        (Some(delta), Some(rest)) => match rest.total(budget)? {
            total if total > *delta => Err(Flaw::HeavyRest(total)),
            _ => Ok(()),
        },
        (None, Some(_)) | (Some(_), None) => Err(Flaw::NoSuchDelta),
    }
}

/// Checks `proposal` against the automata as they were read, over one alphabet.
pub(crate) fn certify(
    left: &Automaton,
    right: &Automaton,
    mut proposal: Proposal,
    budget: &Budget,
) -> Result<Certificate, Rejection> {
    proposal.terms.admit([left, right], proposal.statement).map_err(Rejection::of_claim)?;
    check_the_rest(&proposal.terms, budget).map_err(Rejection::of_claim)?;
    check_chain(left, &proposal.terms.loosen(right), &proposal.chain, WhichChain::Chain, budget)?;
    if proposal.needs_converse() {
        check_chain(
            right,
            &proposal.terms.loosen(left),
            &proposal.converse,
            WhichChain::Converse,
            budget,
        )?;
    } else {
        proposal.converse.clear();
    }
    Ok(Certificate { proposal, left: left.clone(), right: right.clone() })
}

#[cfg(test)]
mod tests {
    use simatrix_formats::Rational;

    use super::*;

    fn single(semiring: &str) -> Automaton {
        format!("semiring {semiring}\ninitial p\nfinal p").parse().unwrap()
    }

    fn included(
        left: &Automaton,
        right: &Automaton,
        terms: &Terms,
        relations: &[Relation],
    ) -> Result<Certificate, Rejection> {
        let chain = relations.iter().map(|relation| Link::identity(*relation, right)).collect();
        certify(left, right, Proposal::included(terms, chain), Budget::unlimited())
    }

    #[test]
    fn a_check_that_is_stopped_accepts_nothing() {
        let side = single("boolean");
        let proposal =
            Proposal::included(&Terms::default(), vec![Link::identity(Relation::Equal, &side)]);
        assert_eq!(
            *certify(&side, &side, proposal, &Budget::new(Default::default(), 0)).unwrap_err().flaw,
            Flaw::Stopped
        );
    }

    #[test]
    fn automata_over_other_alphabets_or_semirings_are_not_compared() {
        let side = single("plus-times");
        for other in [single("plus-times"), side.unweighted()] {
            assert_eq!(
                *included(&side, &other, &Terms::default(), &[Relation::Equal]).unwrap_err().flaw,
                Flaw::Unlike
            );
        }
    }

    #[test]
    fn two_inclusions_join_only_if_they_are_opposite_and_on_the_same_terms() {
        let first = single("plus-times");
        let [second, third] =
            [(); 2].map(|()| first.rebuilt(first.initial().clone(), first.rules().to_vec()));
        let (plain, loose) =
            (Terms::default(), Terms { tolerance: Some(Rational::ONE), ..Terms::default() });
        let proof = |left, right, terms| included(left, right, terms, &[Relation::AtMost]).unwrap();
        let join = |converse| proof(&first, &second, &plain).with_converse(converse);
        assert!(
            join(proof(&second, &first, &plain))
                .is_some_and(|both| both.proves_equivalence() && both.proposal.converse.len() == 1)
        );
        for unfit in [
            proof(&third, &first, &plain),
            proof(&second, &third, &plain),
            proof(&second, &first, &loose),
        ] {
            assert!(join(unfit).is_none());
        }
    }

    #[test]
    fn a_chain_has_a_main_matrix_only_if_just_one_link_is_no_equality() {
        let side = single("max-plus");
        let main = |relations| {
            included(&side, &side, &Terms::default(), relations)
                .unwrap()
                .only_inequality()
                .map(|(_, link, _)| link.relation)
        };
        assert_eq!(
            main(&[Relation::Equal, Relation::AtMost, Relation::Equal]),
            Some(Relation::AtMost)
        );
        assert_eq!([main(&[Relation::Equal]), main(&[Relation::AtMost; 2])], [None; 2]);
    }
}
