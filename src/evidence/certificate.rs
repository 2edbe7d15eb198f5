//! The evidence for a positive verdict.

use std::borrow::Cow;

use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::{
    Chains, Claim, ComparedPair, Direction, Flaw, Link, Parameter, Rejection, Relation, Slack,
    Statement, Theorem,
};
use crate::automaton::{Automaton, public};
use crate::semiring::Weight;

/// A proof of inclusion or equivalence. Only the checker makes one.
#[derive(Debug, Clone)]
pub struct Certificate {
    theorem: Theorem,
    /// A copy of the theorem's chains, which shares their matrices and automata. A grid has none.
    chains: Chains,
    /// The theorem's slack. With another direction, the factor and the δ are the greater of the two.
    slack: Slack,
    /// The proof that the right is included in the left, if both directions were asked about.
    other_direction: Option<Box<Self>>,
}

impl Certificate {
    /// Wraps a theorem that claims an inclusion or an equivalence.
    pub(crate) fn of(theorem: Theorem) -> Result<Self, Rejection> {
        if !matches!(theorem.claim(), Claim::Included | Claim::Equivalent) {
            return Err(Flaw::NoRule(theorem.claim().name()).into());
        }
        let chains = theorem.chains().cloned().unwrap_or_default();
        Ok(Self { chains, slack: theorem.slack().clone(), other_direction: None, theorem })
    }

    /// Has the kernel check that the `chains` prove the `statement` about this `pair`.
    pub(crate) fn check(
        pair: &ComparedPair,
        statement: Statement,
        chains: Chains,
        budget: &Budget,
    ) -> Result<Self, Rejection> {
        Self::of(Theorem::by_chains(pair, statement, chains, budget)?)
    }

    /// Has the kernel check that the `chains` prove two automata equivalent, with no slack.
    pub(crate) fn check_equivalence(
        left: &Automaton,
        right: &Automaton,
        chains: Chains,
        budget: &Budget,
    ) -> Result<Self, Rejection> {
        let statement = Statement::new(Claim::Equivalent, &Slack::default());
        Self::check(&ComparedPair::new(left, right)?, statement, chains, budget)
    }

    /// The kernel's theorem that a `chain` proves one automaton included in another, with no slack.
    pub(crate) fn inclusion(
        smaller: &Automaton,
        larger: &Automaton,
        chain: Vec<Link>,
        budget: &Budget,
    ) -> Result<Theorem, Rejection> {
        let statement = Statement::new(Claim::Included, &Slack::default());
        Theorem::by_chains(
            &ComparedPair::new(smaller, larger)?,
            statement,
            Chains::one_way(chain),
            budget,
        )
    }

    /// The equivalence that this inclusion makes together with its `converse`.
    pub(crate) fn with_converse(&self, converse: &Self) -> Result<Self, Rejection> {
        Self::of(Theorem::by_both_inclusions(&self.theorem, &converse.theorem)?)
    }

    /// This inclusion together with `other`, whose automata are the same ones, swapped.
    pub(crate) fn with_other_direction(mut self, other: Self) -> Self {
        let semiring = self.pair().left().semiring();
        for parameter in [Parameter::Factor, Parameter::Delta] {
            let its = self.slack.value_of(parameter, semiring);
            let others = other.slack.value_of(parameter, semiring);
            if !semiring.weight_at_most(others.value.as_ref(), its.value.as_ref()) {
                self.slack = self.slack.setting(parameter, Some(others));
            }
        }
        self.slack.length = self.slack.length.or(other.slack.length);
        Self { other_direction: Some(Box::new(other)), ..self }
    }

    pub(crate) fn other_direction(&self) -> Option<&Self> {
        self.other_direction.as_deref()
    }

    pub(crate) fn theorem(&self) -> &Theorem {
        &self.theorem
    }

    pub(crate) fn pair(&self) -> &ComparedPair {
        self.theorem.pair()
    }

    pub(crate) fn slack(&self) -> &Slack {
        &self.slack
    }

    pub(crate) fn chains(&self) -> &Chains {
        &self.chains
    }

    /// The link that is not an equality, with the automaton that it starts from, if there is just one.
    pub(crate) fn only_inequality(&self) -> Option<(&Automaton, &Link)> {
        let chain = &self.chains.chain;
        let sources = [self.pair().left()].into_iter().chain(chain.iter().map(|link| &link.to));
        let mut inequalities =
            sources.zip(chain).filter(|(_, link)| link.relation == Relation::AtMost);
        let first = inequalities.next()?;
        inequalities.next().is_none().then_some(first)
    }

    /// Whether it proves equivalence, and not only inclusion.
    pub fn proves_equivalence(&self) -> bool {
        self.theorem.claim() == Claim::Equivalent
    }

    /// The factor C, if the claim is `left ≤ C ⊗ right`.
    pub fn factor(&self) -> Option<&Weight> {
        self.slack().factor.as_ref()
    }

    /// The rate R, if the claim is about a right-hand side whose transitions are multiplied by R.
    pub fn rate(&self) -> Option<&Weight> {
        self.slack().rate.as_ref()
    }

    /// The ratio Q, if the claim is about a right-hand side whose weights are multiplied by Q, or in
    /// min-plus divided by it.
    pub fn ratio(&self) -> Option<&Rational> {
        self.slack().ratio.as_ref()
    }

    /// The δ, if the claim is only that no set of words weighs more than this much more on the left.
    pub fn delta(&self) -> Option<&Rational> {
        self.slack().delta.as_ref()
    }

    /// The tolerance, if the claim is about a relaxed right-hand side.
    pub fn tolerance(&self) -> Option<&Rational> {
        self.slack().tolerance.as_ref()
    }

    /// The length, if the claim is about the words of one length in automata that are not unrolled.
    pub fn length(&self) -> Option<u32> {
        self.slack().length
    }

    /// Whether it also proves the inclusion of the right in the left, with the same slack.
    pub fn covers_both_directions(&self) -> bool {
        self.other_direction.is_some() || self.proves_equivalence()
    }

    /// The chain from the left to the right. A proof by a grid has none.
    pub fn links(&self) -> Vec<CheckedLink> {
        self.checked_links(self.pair().left(), &self.chains.chain, self.pair().right())
    }

    /// The chain back, for an equivalence that [`Self::links`] alone does not prove, or for the other
    /// direction of an inclusion.
    pub fn converse_links(&self) -> Vec<CheckedLink> {
        if let Some(other) = &self.other_direction {
            return other.links();
        }
        self.checked_links(self.pair().right(), &self.chains.converse, self.pair().left())
    }

    fn checked_links(
        &self,
        first: &Automaton,
        chain: &[Link],
        last: &Automaton,
    ) -> Vec<CheckedLink> {
        let mut checked = Vec::new();
        let mut source = first.clone();
        for (link, number) in chain.iter().zip(1..) {
            let is_last = number == chain.len();
            let target = if is_last { self.theorem.slack().relax(last) } else { link.to.clone() };
            checked.push(CheckedLink {
                source: source.into(),
                target: target.clone().into(),
                link: link.clone(),
            });
            source = target;
        }
        checked
    }
}

/// One step of a [`Certificate`]: a simulation matrix from one automaton to the next.
#[derive(Debug, Clone)]
pub struct CheckedLink {
    source: public::Automaton,
    target: public::Automaton,
    link: Link,
}

impl CheckedLink {
    /// The kind of matrix.
    pub fn direction(&self) -> Direction {
        self.link.direction
    }

    /// Whether its conditions hold with =, so that both automata weigh everything alike.
    pub fn is_equality(&self) -> bool {
        self.link.relation == Relation::Equal
    }

    /// Whether it sees through silent steps, and so has other conditions than a simulation matrix.
    pub fn is_weak(&self) -> bool {
        self.link.is_weak()
    }

    /// The automaton that it starts from.
    pub fn source(&self) -> &public::Automaton {
        &self.source
    }

    /// The automaton that it leads to. In the last link, that is the other side with the
    /// certificate's factor, rate and tolerance applied.
    pub fn target(&self) -> &public::Automaton {
        &self.target
    }

    /// The matrix's entries that are not the zero: a row, a column and a weight. The rows of a
    /// forward matrix are the target's states, and those of a backward one the source's.
    pub fn entries(&self) -> impl Iterator<Item = (Cow<'_, str>, Cow<'_, str>, &Rational)> {
        let (rows, columns) =
            self.direction().rows_and_columns(self.source.inner(), self.target.inner());
        let entries = self.link.matrix.entries();
        entries.map(|(row, column, weight)| (rows.name(row), columns.name(column), weight))
    }
}
