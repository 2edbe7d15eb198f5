//! The rules that conclude that an inclusion or an equivalence holds.

use std::sync::Arc;

use simatrix_base::Limits;

use super::{Proof, Theorem};
use crate::grid::Curve;
use crate::growth::accepts_infinitely_many;
use crate::link::{Link, Relation, check_chain};
use crate::pair::{Pair, are_comparable};
use crate::rejection::{Flaw, Part, Rejection};
use crate::slack::{Parameter, Slack};
use crate::statement::{Claim, Statement};

/// The links that are offered for an inclusion or an equivalence.
#[derive(Debug, Clone, Default)]
pub struct Chains {
    /// From the left automaton to the relaxed right one.
    pub chain: Vec<Link>,
    /// From the right automaton to the relaxed left one, where an equivalence needs that.
    pub converse: Vec<Link>,
}

impl Chains {
    /// One chain from the left to the right.
    pub fn one_way(chain: Vec<Link>) -> Self {
        Self { chain, converse: Vec::new() }
    }

    /// Whether the first chain alone falls short of the `statement`. It is enough for an equivalence
    /// only if all its links are equalities, and it ends at the right automaton itself.
    pub fn need_converse_for(&self, statement: &Statement) -> bool {
        let shows_equality = statement.slack.tolerance.is_none()
            && self.chain.iter().all(|link| link.relation == Relation::Equal);
        statement.claim == Claim::Equivalent && !shows_equality
    }
}

/// Checks that a slack has a residual automaton exactly if it has a δ, and that this weighs at most δ.
fn residual_within_delta(slack: &Slack, pair: &Pair, limits: &dyn Limits) -> Result<(), Flaw> {
    let (delta, residual) = match (&slack.delta, &slack.residual) {
        (None, None) => return Ok(()),
        (Some(delta), Some(residual)) => (delta, residual),
        (None, Some(_)) | (Some(_), None) => return Err(Flaw::NoSuchDelta),
    };
    if !are_comparable(&residual.automaton, pair.right()) {
        return Err(Flaw::Incomparable);
    }
    let total = residual.total(limits)?;
    if total > *delta { Err(Flaw::HeavyResidual(total)) } else { Ok(()) }
}

impl Theorem {
    /// The rule for an inclusion or an equivalence: the `chains` lead from one side to the relaxed other.
    pub fn by_chains(
        pair: &Pair,
        statement: Statement,
        mut chains: Chains,
        limits: &dyn Limits,
    ) -> Result<Self, Rejection> {
        if !matches!(statement.claim, Claim::Included | Claim::Equivalent) {
            return Err(Flaw::NoRule(statement.claim.name()).into());
        }
        statement.is_meaningful_for(pair)?;
        let slack = &statement.slack;
        slack.require_length(None)?;
        residual_within_delta(slack, pair, limits)?;
        check_chain(pair.left(), &chains.chain, &slack.relax(pair.right()), Part::Chain, limits)?;
        if chains.need_converse_for(&statement) {
            let relaxed_left = slack.relax(pair.left());
            check_chain(pair.right(), &chains.converse, &relaxed_left, Part::Converse, limits)?;
        } else {
            chains.converse.clear();
        }
        Ok(Self { pair: pair.clone(), statement, proof: Proof::Chains(chains) })
    }

    /// The rule for an inclusion with a δ: at the factor, the `curve` is at most that δ. A rate or a
    /// tolerance is not taken into account, and so is refused.
    pub fn by_curve(curve: Arc<Curve>, statement: Statement) -> Result<Self, Rejection> {
        if statement.claim != Claim::Included {
            return Err(Flaw::NoRule(statement.claim.name()).into());
        }
        let pair = curve.pair().clone();
        statement.is_meaningful_for(&pair)?;
        let slack = &statement.slack;
        slack.require_length(curve.grid().horizon.length())?;
        let is_plain = !slack.grows_with_the_input() && slack.residual.is_none();
        let delta = slack.delta.as_ref().filter(|_| is_plain).ok_or(Flaw::NoSuchDelta)?;
        let factor = slack.value_of(Parameter::Factor, pair.left().semiring());
        let enough = curve.delta(&factor.value.unwrap_or_default());
        if enough > *delta {
            return Err(Flaw::HeavyGrid(enough).into());
        }
        Ok(Self { pair, statement, proof: Proof::Grid { curve, reductions: Vec::new() } })
    }

    /// The chain of a theorem that claims an inclusion.
    fn chain_of_inclusion(&self) -> Result<&[Link], Flaw> {
        match (self.claim(), self.chains()) {
            (Claim::Included, Some(chains)) => Ok(&chains.chain),
            (claim, _) => {
                Err(Flaw::OtherClaim { given: claim.name(), asked: Claim::Included.name() })
            }
        }
    }

    /// The rule for an equivalence that is an inclusion each way, with the same slack.
    pub fn by_both_inclusions(there: &Self, back: &Self) -> Result<Self, Rejection> {
        let chains = Chains {
            chain: there.chain_of_inclusion()?.to_vec(),
            converse: back.chain_of_inclusion()?.to_vec(),
        };
        if !back.is_about(&there.pair.swapped()) {
            return Err(Flaw::OtherPair.into());
        }
        let statement = Statement::new(Claim::Equivalent, there.slack());
        statement.is_meaningful_for(&there.pair)?;
        back.slack().is_within(there.slack(), there.pair.left())?;
        Ok(Self { pair: there.pair.clone(), statement, proof: Proof::Chains(chains) })
    }

    /// The rule for a left automaton that accepts finitely many inputs. The inclusion shows that the
    /// right accepts them too, and then one factor makes up for any rate on all of them.
    pub fn for_every_rate(inclusion: &Self) -> Result<Self, Rejection> {
        inclusion.chain_of_inclusion()?;
        if inclusion.slack().delta.is_some() {
            return Err(Flaw::NoSuchDelta.into());
        }
        if accepts_infinitely_many(inclusion.pair.left()) {
            return Err(Flaw::InfiniteLanguage.into());
        }
        let statement = Statement::new(Claim::EveryRate, &Slack::default());
        Ok(Self { statement, ..inclusion.clone() })
    }
}
