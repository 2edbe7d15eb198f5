//! The terms that the options give a question, or why they do not fit it.

use simatrix_formats::Rational;

use super::Options;
use crate::automaton::{Automaton, Pair};
use crate::error::{Error, Result};
use crate::evidence::{Measure, Terms};

fn refuse_signs((left, right): (&Automaton, &Automaton)) -> Result<()> {
    let signed = [("left", left), ("right", right)].into_iter().find(|side| side.1.is_signed());
    signed.map_or(Ok(()), |(side, _)| {
        let cause = format!(
            "the {side} has a negative weight, which only an equivalence with no tolerance allows"
        );
        Err(Error::argument(side, cause))
    })
}

impl Options {
    /// The names of the terms that are set.
    pub(crate) fn set_terms(&self) -> impl Iterator<Item = &'static str> {
        let all = [
            ("factor", &self.factor),
            ("tolerance", &self.tolerance),
            ("rate", &self.rate),
            ("ratio", &self.ratio),
            ("delta", &self.delta),
        ];
        all.into_iter().filter(|term| term.1.is_some()).map(|term| term.0)
    }

    /// The terms on which the least value of `measure` is sought.
    pub(super) fn terms_beside(&self, measure: Measure, pair: &Pair) -> Result<Terms> {
        let fitting = match measure {
            Measure::Factor => &["rate", "ratio"][..],
            Measure::Delta => &["factor"],
            Measure::Rate | Measure::Ratio => &[],
        };
        if let Some(term) = self.set_terms().find(|term| !fitting.contains(term)) {
            return Err(Error::argument(
                term,
                format!("the least {} is sought without a {term}", measure.name()),
            ));
        } else if self.closeness().is_negative() {
            return Err(Error::argument("precision", "the precision cannot be negative"));
        }
        let terms = self.terms(pair.sides())?;
        match terms.rate.as_ref().is_some_and(|rate| rate.is_zero()) {
            true => Err(Error::argument("rate", "the rate 0 leaves the right no transition")),
            false => Ok(terms),
        }
    }

    pub(crate) fn equivalence_terms(&self, pair: &Pair) -> Result<Terms> {
        match self.set_terms().find(|term| *term != "tolerance") {
            Some(term) => Err(Error::argument(
                term,
                format!("a {term} applies to inclusion, not to equivalence"),
            )),
            None if self.tolerance.is_none() => Ok(Terms::default()),
            None => self.terms(pair.sides()),
        }
    }

    /// The terms that a file is asked about.
    pub(crate) fn terms_of_a_file(&self, pair: &Pair) -> Result<Terms> {
        let fits = |delta: &Rational| {
            !delta.is_negative() && pair.left.semiring().is_linear() && !pair.left.is_tree()
        };
        if !self.delta.iter().all(fits) {
            return Err(Error::argument(
                "delta",
                "a δ is not negative, and is for plus-times words",
            ));
        }
        Ok(Terms {
            delta: self.delta.clone(),
            ..Self { delta: None, ..self.clone() }.terms(pair.sides())?
        })
    }

    /// The terms of an inclusion between these `sides`.
    pub(crate) fn terms(&self, sides: (&Automaton, &Automaton)) -> Result<Terms> {
        let semiring = sides.0.semiring();
        if self.delta.is_some() {
            return Err(Error::argument(
                "delta",
                "only a file is asked about a δ; ask for the least one instead",
            ));
        } else if self.tolerance.as_ref().is_some_and(Rational::is_negative) {
            return Err(Error::argument("tolerance", "the tolerance cannot be negative"));
        } else if self
            .ratio
            .as_ref()
            .is_some_and(|own| !own.is_positive() || !semiring.is_tropical())
        {
            return Err(Error::argument(
                "ratio",
                "a ratio is above 0, and for max-plus or min-plus",
            ));
        }
        refuse_signs(sides)?;
        let short = |term, value: &Option<Rational>| {
            let admitted = value.clone().map(|value| Terms::admit_size(term, value));
            admitted.transpose().map_err(|cause| Error::argument(term, cause))
        };
        let weight = |term: &'static str, value: Option<Rational>| -> Result<_> {
            let wrong = |cause| Error::argument(term, format!("the {term} is wrong: {cause}"));
            let admitted = value.map(|value| semiring.admit(value, false).map_err(wrong));
            Ok(admitted.transpose()?.map(|value| semiring.weight(value)))
        };
        Ok(Terms {
            factor: weight("factor", self.factor.clone())?,
            tolerance: short("tolerance", &self.tolerance)?,
            rate: weight("rate", short("rate", &self.rate)?)?,
            ratio: short("ratio", &self.ratio)?,
            ..Terms::default()
        })
    }
}
