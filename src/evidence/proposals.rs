//! What a search proposes, and helpers that build proposals. All of it is checked afterwards.

use simatrix_formats::Rational;

use super::{Direction, Link, Matrix, Silence, Slack};
use crate::automaton::{Automaton, Lasso, Sample, State};
use crate::semiring::Semiring;

/// What a search proposes. None of it is believed before it has been checked.
#[derive(Debug, Clone)]
pub(crate) enum Finding {
    /// A chain to the right side, relaxed by this slack.
    Proof(Slack, Vec<Link>),
    /// An input that may weigh too much on the left.
    Input(Sample),
    /// A loop on which the left may gain.
    Loop(Lasso),
    /// The same, for a left automaton that is too large to weigh the loop on.
    LoopInPart(Box<LoopInPart>),
    /// A deterministic automaton for a set of words that may weigh too much on the left.
    Set(Automaton),
}

/// A loop on which already a small part of the left automaton may gain.
#[derive(Debug, Clone)]
pub(crate) struct LoopInPart {
    pub lasso: Lasso,
    pub part: Automaton,
    /// The proof that the part is included in the left automaton.
    pub chain: Vec<Link>,
}

/// Takes what a search finds, as it comes.
pub(crate) type Sink<'a> = &'a dyn Fn(Finding);

/// What searches do with a link.
pub(crate) trait LinkExt {
    /// Takes a link to a word automaton whose final weights were multiplied by `factor`, and makes
    /// it the link to the one that has this factor on its initial weights instead.
    fn with_factor_in_front(&self, factor: &Rational) -> Link;
}

impl LinkExt for Link {
    fn with_factor_in_front(&self, factor: &Rational) -> Link {
        let semiring = self.to.semiring();
        let multiplier = match self.direction {
            Direction::Forward => semiring.divide(&semiring.one(), factor),
            Direction::Backward => factor.clone(),
        };
        let matrix = self.matrix.mapped(semiring, |entry| semiring.times(entry, &multiplier));
        Link::new(self.direction, self.relation, matrix, &self.to)
    }
}

/// What searches and reports do with a slack.
pub(crate) trait SlackExt {
    /// The name and the value of each parameter that is set, as files and reports spell them.
    fn spelled(&self) -> Vec<(&'static str, String)>;

    /// This slack, in which each parameter that is not set has the value that a search has `found`.
    fn completed_by(&self, found: Slack) -> Slack;

    /// Turns a `chain` from the automaton `first` into a chain between the relaxed automata.
    fn relax_chain(&self, first: &Automaton, chain: &[Link]) -> Vec<Link>;
}

impl SlackExt for Slack {
    fn spelled(&self) -> Vec<(&'static str, String)> {
        let parameters = [
            ("factor", self.factor.as_ref().map(ToString::to_string)),
            ("tolerance", self.tolerance.as_ref().map(ToString::to_string)),
            ("rate", self.rate.as_ref().map(ToString::to_string)),
            ("ratio", self.ratio.as_ref().map(ToString::to_string)),
            ("delta", self.delta.as_ref().map(ToString::to_string)),
        ];
        parameters.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    fn completed_by(&self, found: Slack) -> Slack {
        let asked = self.clone();
        Slack {
            factor: asked.factor.or(found.factor),
            tolerance: asked.tolerance.or(found.tolerance),
            rate: asked.rate.or(found.rate),
            ratio: asked.ratio.or(found.ratio),
            delta: asked.delta.or(found.delta),
            residual: asked.residual.or(found.residual),
            length: asked.length,
        }
    }

    fn relax_chain(&self, first: &Automaton, chain: &[Link]) -> Vec<Link> {
        let sources = [first].into_iter().chain(chain.iter().map(|link| &link.to));
        sources.zip(chain).map(|(source, link)| relax_link(self, source, link)).collect()
    }
}

/// The link between the relaxed forms of its source and its target.
fn relax_link(slack: &Slack, source: &Automaton, link: &Link) -> Link {
    let semiring = source.semiring();
    let shape = link.direction.rows_and_columns(source.state_count(), link.to.state_count());
    let relax = |matrix: &Matrix| match (&slack.ratio, &slack.residual) {
        (Some(_), _) => matrix.mapped(semiring, |entry| entry * &slack.stretch(semiring)),
        // Both automata get the states of the residual automaton, and each of them matches itself.
        (None, Some(residual)) => {
            beside_an_identity(matrix, shape, residual.automaton.state_count(), semiring)
        }
        (None, None) => matrix.clone(),
    };
    let silence = match &link.silence {
        Silence::Exits(exits) => Silence::Exits(relax(exits)),
        other => other.clone(),
    };
    Link { matrix: relax(&link.matrix), silence, to: slack.relax(&link.to), ..*link }
}

/// The block diagonal matrix of `matrix`, which has so many rows and columns, and an identity of this `size`.
fn beside_an_identity(
    matrix: &Matrix,
    (rows, columns): (usize, usize),
    size: usize,
    semiring: Semiring,
) -> Matrix {
    let old_rows = (0..rows).map(|row| matrix.row(State::at(row)).to_vec());
    let new_rows = (0..size).map(|index| vec![(State::at(columns + index), semiring.one())]);
    Matrix::from_rows(semiring, old_rows.chain(new_rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completing_a_slack_keeps_every_parameter_that_was_asked_for() {
        let two = Semiring::PlusTimes.weight("2".parse().ok());
        let asked = Slack { delta: "1/8".parse().ok(), ..Slack::default() };

        let completed = asked.completed_by(Slack::of_factor(two.clone()));

        assert_eq!(completed.delta, asked.delta);
        assert_eq!(completed.factor, Some(two));
    }
}
