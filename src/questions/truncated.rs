//! A claim about the inputs up to some length follows from the same claim about all inputs, which
//! is a far smaller problem.

use simatrix_backends::Budget;

use crate::error::Result;
use crate::evidence::{Conclusion, Proposal, certify};
use crate::knowledge::Question;
use crate::views::lift;

/// Below this many rules, truncated automata are compared as they are.
const LARGE: usize = 20_000;

/// The question about the automata from which both sides were truncated, if that is worth asking.
pub(super) fn whole(question: &Question) -> Result<Option<Question>> {
    let [Some(left), Some(right)] = question.sides().map(|side| side.origin().truncation.as_ref())
    else {
        return Ok(None);
    };
    let is_worth_it = question.left.rules().len() + question.right.rules().len() >= LARGE
        && (left.longest, left.is_exact) == (right.longest, right.is_exact)
        && !left.whole.keeps_silent_steps()
        && !right.whole.keeps_silent_steps();
    is_worth_it.then(|| question.about(&left.whole, &right.whole)).transpose()
}

/// The `answer` about the whole automata as one to `question`, if it carries over.
pub(super) fn truncated(
    question: &Question,
    answer: Conclusion,
    budget: &Budget,
) -> Option<Conclusion> {
    let Question { left, right, .. } = question;
    match answer {
        Conclusion::Refuted(found) => {
            let own = found.sides()[0].alphabet();
            let is_shared =
                |symbol| left.alphabet().find(own.name(symbol), own.arity(symbol)) == Some(symbol);
            own.symbols().all(is_shared).then_some(())?;
            Some(Conclusion::Refuted(
                question.refutation(found.witness().sample(), budget).ok()?.into(),
            ))
        }
        Conclusion::Proved(proof) => {
            let own = proof.proposal();
            let (chain, converse) =
                (lift(&own.chain, [left, right])?, lift(&own.converse, [right, left])?);
            let proposal = Proposal { chain, converse, ..own.clone() };
            Some(Conclusion::Proved(certify(left, right, proposal, budget).ok()?.into()))
        }
        _ => None,
    }
}
