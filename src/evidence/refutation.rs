//! The evidence for a negative verdict.

use simatrix_backends::Budget;
use simatrix_formats::Rational;
use simatrix_kernel::{Excess, Grounds};

use super::{
    Claim, ComparedPair, Flaw, Growth, Loop, Parameter, Reductions, Rejection, Slack, Statement,
    Theorem, Verdict, Witness, WordSet,
};
use crate::automaton::Sample;
use crate::semiring::{Semiring, Weight};

/// Evidence that an inclusion or an equivalence fails, or that no factor bounds one automaton by
/// another. Only the checker makes one.
#[derive(Debug, Clone)]
pub struct Refutation {
    theorem: Theorem,
    witness: Witness,
    set: Option<WordSet>,
    /// If it rests on a set of words: the heaviest of them, as far as they were found.
    members: Vec<Witness>,
    is_converse: bool,
}

impl Refutation {
    /// Wraps a theorem that rests on an input, a loop or a set.
    pub(crate) fn of(theorem: Theorem) -> Result<Self, Rejection> {
        let grounds = theorem.grounds().ok_or(Flaw::NoRule(theorem.claim().name()))?;
        let witness = Witness::of(grounds.witness().clone()).within(&theorem);
        let set = grounds.set().cloned().map(WordSet::of);
        Ok(Self { theorem, witness, set, members: Vec::new(), is_converse: false })
    }

    /// Has the kernel check that one input shows the `statement` about the pair that it was weighed on.
    pub(crate) fn by_input(witness: &Witness, statement: Statement) -> Result<Self, Rejection> {
        Self::of(Theorem::by_refutation(Grounds::Input(witness.weighed().clone()), statement)?)
    }

    /// The least that a `set` shows, which is that it weighs something on the left. The first of its
    /// `members` is the witness, or else the empty word is.
    pub(crate) fn by_set(
        set: simatrix_kernel::WordSet,
        members: Vec<Witness>,
    ) -> Result<Self, Rejection> {
        let example = match members.first() {
            Some(member) => member.clone(),
            None => Witness::weigh(set.pair(), &Sample::Word(Vec::new()), Budget::unlimited())?,
        };
        let slack = Slack { length: set.length(), ..Slack::of_factor(Semiring::PlusTimes.zero()) };
        let grounds = Grounds::Set { set: Box::new(set), example: example.weighed().clone() };
        let theorem =
            Theorem::by_refutation(grounds, Statement { claim: Claim::NotIncluded, slack })?;
        Ok(Self { members, ..Self::of(theorem)? })
    }

    /// Has the kernel check that the same evidence shows another `statement`.
    pub(crate) fn restated(&self, statement: Statement) -> Result<Self, Rejection> {
        Ok(Self { theorem: self.theorem.restated(statement)?, ..self.clone() })
    }

    /// The same evidence as a proof that no factor is enough `beside` some slack, if it is one.
    pub(crate) fn beyond_every_factor(&self, beside: &Slack) -> Option<Self> {
        self.restated(Statement::new(Claim::Unbounded(Parameter::Factor), beside)).ok()
    }

    /// The same refutation, marked as one whose left automaton is the right one of the question.
    pub(crate) fn of_the_converse(self) -> Self {
        Self { is_converse: true, ..self }
    }

    /// The same refutation for the `pair` that its own automata stand for, by these `reductions`.
    pub(crate) fn through_reductions(
        self,
        pair: &ComparedPair,
        reductions: Reductions,
    ) -> Result<Self, Rejection> {
        let theorem = self.theorem.through_reductions(pair, reductions)?;
        let members = self.members.into_iter().map(|member| member.within(&theorem)).collect();
        Ok(Self { witness: self.witness.within(&theorem), members, theorem, ..self })
    }

    pub(crate) fn theorem(&self) -> &Theorem {
        &self.theorem
    }

    /// The automata that it is about. Its witness may have been weighed on smaller ones.
    pub(crate) fn pair(&self) -> &ComparedPair {
        self.theorem.pair()
    }

    pub(crate) fn slack(&self) -> &Slack {
        self.theorem.slack()
    }

    /// The set that it rests on, with the heaviest members that were found.
    pub(crate) fn set_with_members(&self) -> Option<(&WordSet, &[Witness])> {
        self.set.as_ref().map(|set| (set, self.members.as_slice()))
    }

    /// Its witness, unless that only stands in for the members of a set.
    pub(crate) fn witness_to_show(&self) -> Option<&Witness> {
        (self.set.is_none() || !self.members.is_empty()).then_some(&self.witness)
    }

    pub(crate) fn excess(&self) -> Option<&Excess> {
        self.theorem.excess()
    }

    pub(crate) fn growth(&self) -> Option<&Growth> {
        self.theorem.grounds()?.growth()
    }

    /// What it shows: [`Verdict::NotIncluded`], [`Verdict::NotEquivalent`] or [`Verdict::Unbounded`].
    pub fn verdict(&self) -> Verdict {
        match self.theorem.claim() {
            Claim::NotEquivalent => Verdict::NotEquivalent,
            Claim::Unbounded(_) => Verdict::Unbounded,
            _ => Verdict::NotIncluded,
        }
    }

    /// The input that refutes the claim. For a loop or a set, it is one of their inputs. The words of a
    /// set can be too long and too rare to find one, and then this is the empty word.
    pub fn witness(&self) -> &Witness {
        &self.witness
    }

    /// The set of words that refutes the claim, if one word alone is not the evidence.
    pub fn set(&self) -> Option<&WordSet> {
        self.set.as_ref()
    }

    /// The loop that refutes the claim, if the witness alone is not the evidence.
    pub fn gaining_loop(&self) -> Option<Loop> {
        self.growth().map(Loop::of)
    }

    /// The factor C, if it refutes `left ≤ C ⊗ right`.
    pub fn factor(&self) -> Option<&Weight> {
        self.slack().factor.as_ref()
    }

    /// The rate, if it refutes a claim with one.
    pub fn rate(&self) -> Option<&Weight> {
        self.slack().rate.as_ref()
    }

    /// The ratio, if it refutes a claim with one.
    pub fn ratio(&self) -> Option<&Rational> {
        self.slack().ratio.as_ref()
    }

    /// The δ, if it shows that some set of words weighs more than this much more on the left.
    pub fn delta(&self) -> Option<&Rational> {
        self.slack().delta.as_ref()
    }

    /// The length, if it is about the words of one length in automata that are not unrolled.
    pub fn length(&self) -> Option<u32> {
        self.slack().length
    }

    /// Whether it refutes the second direction of [`crate::Options::both`]. What it says of the left is
    /// then about the second automaton.
    pub fn is_converse(&self) -> bool {
        self.is_converse
    }

    /// The tolerance, if it refutes a claim with one.
    pub fn tolerance(&self) -> Option<&Rational> {
        self.slack().tolerance.as_ref()
    }
}
