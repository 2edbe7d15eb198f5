//! From an answer to a report.

use simatrix_backends::Budget;

use super::question::{Answer, Question};
use super::{Attempt, Report, Verdict};
use crate::evidence::{Denial, Refutation, Statement};

pub(super) fn conclude(
    question: &Question,
    answer: Option<Answer>,
    budget: &Budget,
    attempts: Vec<Attempt>,
) -> Report {
    let (yes, no, denial) = match question.statement {
        Statement::Included => (Verdict::Included, Verdict::NotIncluded, Denial::NotIncluded),
        Statement::Equivalent => {
            (Verdict::Equivalent, Verdict::NotEquivalent, Denial::NotEquivalent)
        }
    };
    match answer {
        Some(Answer::Proved(certificate)) => {
            Report { certificate: Some(*certificate), ..Report::new(yes, attempts) }
        }
        Some(Answer::Refuted(witness)) => {
            let (witness, terms) = (question.shortened(*witness, budget), question.terms.clone());
            let refutation =
                Refutation::confirm(question.sides(), denial, terms, witness.clone(), None).ok();
            Report { witness: Some(witness), refutation, ..Report::new(no, attempts) }
        }
        None => Report::new(Verdict::Unknown, attempts),
    }
}
