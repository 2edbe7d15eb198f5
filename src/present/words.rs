//! Reports for people: the verdict in the semiring's own words, and the evidence.

use std::fmt;

use super::table::{matrix, named, table, weights};
use super::terms::on_terms;
use super::{distance, replay, run};
use crate::automaton::Automaton;
use crate::error::noun;
use crate::evidence::Verdict;
use crate::evidence::{Certificate, Conclusion, Refutation};
use crate::files::{Rounding, escape, short_weight};
use crate::questions::{Move, Report};
use crate::semiring::Semiring;

const SHOWN_MOVES: usize = 12;

/// That something weighs more, in the words of these automata's semiring.
fn weighs_more(sides: [&Automaton; 2]) -> &'static str {
    match sides[0].semiring() {
        Semiring::PlusTimes if sides.iter().all(|side| side.is_probabilistic()) => "is more likely",
        Semiring::PlusTimes => "weighs more",
        Semiring::MaxPlus => "is worth more",
        Semiring::MinPlus => "is cheaper",
        Semiring::Boolean => "is accepted only",
    }
}

/// What a certificate proves.
fn claim(certificate: &Certificate) -> String {
    let (left, right) = certificate.sides();
    let (noun, semiring) = (noun(left.is_tree()), left.semiring());
    let delta = certificate
        .delta()
        .map(|own| short_weight(&semiring.weight(Some(own.clone())), Rounding::Up));
    let claim = match (certificate.proves_equivalence(), semiring) {
        _ if delta.is_some() => format!(
            "no set of words {} on the left by more than {}",
            weighs_more([left, right]),
            delta.unwrap_or_default()
        ),
        (true, Semiring::Boolean) => format!("both sides accept the same {noun}s"),
        (true, Semiring::MinPlus) => format!("every {noun} costs the same on both sides"),
        (true, Semiring::PlusTimes | Semiring::MaxPlus) => {
            format!("every {noun} weighs the same on both sides")
        }
        (false, Semiring::PlusTimes | Semiring::MaxPlus) => {
            format!("no {noun} {} on the left", weighs_more([left, right]))
        }
        (false, Semiring::MinPlus) => format!(
            "the left is never cheaper: every {noun} costs at least as much there as on the right"
        ),
        (false, Semiring::Boolean) => format!("the right accepts every {noun} that the left does"),
    };
    claim + &on_terms(&certificate.proposal().terms, semiring, Rounding::Up)
}

/// What a refutation shows.
pub(super) fn negation(refutation: &Refutation) -> String {
    let reason = match refutation.excess() {
        Some(excess) => format!(
            "{} {} on the {}",
            named(refutation.witness().input()),
            weighs_more(refutation.sides()),
            if excess.is_on_the_left { "left" } else { "right" }
        ),
        None => {
            return refutation
                .set()
                .map_or_else(|| distance::unbounded("factor", refutation), distance::totals);
        }
    };
    reason + &on_terms(refutation.terms(), refutation.sides()[0].semiring(), Rounding::Down)
}

fn headline(report: &Report) -> String {
    if let Some(headline) = distance::headline(report) {
        return headline;
    }
    match &report.conclusion {
        Conclusion::Proved(proof) => claim(proof),
        Conclusion::Refuted(refutation) => negation(refutation),
        Conclusion::Found(proof) => format!("there is a simulation matrix, so {}", claim(proof)),
        Conclusion::Absent(None) if report.is_proved() => {
            "there is no such matrix, which says nothing about inclusion".to_owned()
        }
        Conclusion::Absent(None) => {
            "the solver says that there is no such matrix, which says nothing about inclusion"
                .to_owned()
        }
        Conclusion::Absent(Some(refutation)) => {
            format!("there is no such matrix, and {}", negation(refutation))
        }
        Conclusion::Enclosed(_) | Conclusion::Lead(_) | Conclusion::Open => {
            "no method answered within the limits".to_owned()
        }
    }
}

fn evidence(report: &Report) -> String {
    if let Some(measure) = report.measure {
        return distance::evidence(report, measure);
    }
    let mut text = report.witness().map(weights).unwrap_or_default();
    text.extend(report.replay().as_deref().map(replay::text));
    text.extend(report.run().as_deref().map(run::text));
    if report.verdict() == Verdict::Found {
        text.extend(report.certificate().and_then(matrix));
    }
    if (1..=SHOWN_MOVES).contains(&report.strategy.len()) {
        let moves = report.strategy.iter().map(|Move { left, right, symbol }| {
            vec![left.clone(), right.clone(), symbol.clone().unwrap_or("(stops)".to_owned())]
        });
        text += &table(
            &[["left", "right", "Challenger plays"].map(str::to_owned).to_vec()]
                .into_iter()
                .chain(moves)
                .collect::<Vec<_>>(),
        );
    }
    text
}

impl Report {
    /// What the verdict means, in a sentence.
    pub fn headline(&self) -> String {
        headline(self)
    }

    /// The lines under the headline: the evidence, and the methods.
    pub(crate) fn details(&self) -> String {
        let is_open = self.verdict() == Verdict::Unknown;
        let attempts = self.attempts().iter().filter(|attempt| is_open || attempt.is_decisive());
        let word = if is_open { "tried" } else { "by" };
        attempts.fold(evidence(self), |text, attempt| {
            text + &format!("  {word} {}\n", escape(&attempt.to_string()))
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = self.verdict().to_string().replace('-', " ");
        out.write_str(format!("{verdict}: {}\n{}", headline(self), self.details()).trim_end())
    }
}

impl fmt::Display for Certificate {
    /// What it proves, in a sentence.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&claim(self))
    }
}

impl fmt::Display for Refutation {
    /// What it shows, in a sentence.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&negation(self))
    }
}
