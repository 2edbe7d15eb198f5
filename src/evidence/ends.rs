//! What evidence shows about the least factor or the least rate.

use simatrix_formats::Rational;

use super::growth::accepts_infinitely_many;
use super::{Certificate, Growth, Law, Witness};
use crate::semiring::{Semiring, Weight};

/// The term whose least value is sought.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    Factor,
    Rate,
}

impl Measure {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Factor => "factor",
            Self::Rate => "rate",
        }
    }
}

/// A value below which no inclusion holds.
#[derive(Debug, Clone)]
pub(crate) struct LowerEnd {
    measure: Measure,
    value: Rational,
    witness: Witness,
    growth: Option<Growth>,
}

impl LowerEnd {
    /// The factor that one input needs, if both sides accept it.
    pub(crate) fn of_input(witness: Witness) -> Option<Self> {
        Some(Self { measure: Measure::Factor, value: witness.ratio()?, witness, growth: None })
    }

    /// The factor that the rounds of a loop tend to, if that is its law. `example` is one of its inputs.
    pub(crate) fn of_limit(growth: Growth, example: Witness) -> Option<Self> {
        let Law::Limit { value, .. } = growth.proposal().law.clone() else { return None };
        Some(Self { measure: Measure::Factor, value, witness: example, growth: Some(growth) })
    }

    /// `rate`, if a round of the loop gains at least that on each of its letters or nodes.
    pub(crate) fn of_gain(growth: Growth, rate: Rational, example: Witness) -> Option<Self> {
        let is_geometric = growth.proposal().law.gain().is_some();
        (is_geometric && growth.compared_with(&rate)?.is_ge()).then_some(Self {
            measure: Measure::Rate,
            value: rate,
            witness: example,
            growth: Some(growth),
        })
    }

    pub(crate) fn value(&self) -> &Rational {
        &self.value
    }

    pub(crate) fn witness(&self) -> &Witness {
        &self.witness
    }

    pub(crate) fn growth(&self) -> Option<&Growth> {
        self.growth.as_ref()
    }
}

/// The two ends of a least factor or rate.
#[derive(Debug, Clone)]
pub(crate) struct Enclosure {
    lower: Weight,
    needed: Option<LowerEnd>,
    upper: Option<(Weight, Certificate)>,
    has_every_rate: bool,
}

impl Certificate {
    /// The factor or the rate that it shows to be enough. With a tolerance it shows neither, and with
    /// a rate no factor.
    pub(crate) fn upper_end(&self, measure: Measure) -> Option<Weight> {
        let (terms, semiring) = (&self.proposal().terms, self.sides().0.semiring());
        let grants_more =
            terms.tolerance.is_some() || measure == Measure::Factor && terms.rate.is_some();
        (!grants_more).then(|| terms.value_of(measure, semiring))
    }
}

impl Enclosure {
    /// The ends that this evidence gives. Without a lower one, that is the semiring's zero.
    pub(crate) fn new(
        measure: Measure,
        semiring: Semiring,
        lower: Option<LowerEnd>,
        upper: Option<Certificate>,
    ) -> Self {
        // A factor for finitely many inputs can make up for any rate.
        let is_finite = |proof: &Certificate| !accepts_infinitely_many(proof.sides().0);
        let has_every_rate = measure == Measure::Rate && upper.as_ref().is_some_and(is_finite);
        let needed = lower.filter(|lower| lower.measure == measure);
        Self {
            lower: semiring.weight(needed.as_ref().map(|lower| lower.value.clone())),
            needed,
            upper: upper.and_then(|proof| Some((proof.upper_end(measure)?, proof))),
            has_every_rate,
        }
    }

    /// The same ends for the automata that these `reductions` show its sides to be equivalent to. `upper` is the
    /// proof of its upper end about those.
    pub(crate) fn through(
        self,
        reductions: &[Certificate; 2],
        upper: Option<Certificate>,
    ) -> Option<Self> {
        let is_alike = |(old, new): &((Weight, Certificate), Certificate)| {
            old.1.proposal().terms == new.proposal().terms
        };
        let upper = self.upper.zip(upper).filter(is_alike).map(|(old, new)| (old.0, new));
        let has_every_rate = self.has_every_rate && upper.is_some();
        reductions.iter().all(Certificate::is_a_reduction).then_some(Self {
            upper,
            has_every_rate,
            ..self
        })
    }

    /// What its upper end shows about the rate.
    pub(crate) fn as_rate(&self) -> Self {
        Self::new(Measure::Rate, self.lower.semiring, None, self.upper.clone().map(|upper| upper.1))
    }

    /// Whether it has two ends, which are at most `precision` apart.
    pub(crate) fn are_within(&self, precision: &Rational) -> bool {
        let ends =
            self.lower.value.as_ref().zip(self.upper.as_ref().and_then(|end| end.0.value.as_ref()));
        ends.is_some_and(|(lower, upper)| self.lower.semiring.gap(lower, upper) <= *precision)
    }

    pub(crate) fn lower(&self) -> &Weight {
        &self.lower
    }

    /// The evidence for the lower end.
    pub(crate) fn needed(&self) -> Option<&LowerEnd> {
        self.needed.as_ref()
    }

    pub(crate) fn upper(&self) -> Option<&(Weight, Certificate)> {
        self.upper.as_ref()
    }

    pub(crate) fn has_every_rate(&self) -> bool {
        self.has_every_rate
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Link, Proposal, Relation, Terms, certify};
    use super::*;
    use crate::automaton::Automaton;

    fn proof(lines: &str, [factor, tolerance, rate]: [&str; 3]) -> Certificate {
        let side: Automaton = format!("semiring plus-times\n{lines}").parse().unwrap();
        let term = |text: &str| text.parse().ok().map(|value| side.semiring().weight(Some(value)));
        let terms =
            Terms { factor: term(factor), tolerance: tolerance.parse().ok(), rate: term(rate) };
        let chain = vec![Link::identity(Relation::AtMost, &side)];
        certify(
            &side,
            &side,
            Proposal::included(&terms, chain),
            simatrix_backends::Budget::unlimited(),
        )
        .unwrap()
    }

    #[test]
    fn a_certificate_is_an_upper_end_only_if_it_grants_nothing_else() {
        let ends = |terms| {
            let proof = proof("initial p\nfinal p", terms);
            [Measure::Factor, Measure::Rate].map(|measure| {
                proof.upper_end(measure).map_or("-".to_owned(), |end| end.to_string())
            })
        };
        assert_eq!(ends(["", "", ""]), ["1", "1"]);
        assert_eq!(ends(["2", "", ""]), ["2", "1"]);
        assert_eq!(ends(["2", "", "3"]), ["-", "3"]);
        assert_eq!(ends(["2", "1", ""]), ["-", "-"]);
    }

    #[test]
    fn every_rate_will_do_only_for_finitely_many_inputs_and_with_a_proof() {
        let has_every_rate = |measure, lines: Option<&str>| {
            let upper = lines.map(|lines| proof(lines, [""; 3]));
            Enclosure::new(measure, Semiring::PlusTimes, None, upper).has_every_rate()
        };
        assert!(has_every_rate(Measure::Rate, Some("initial p\nfinal p\nq a q")));
        assert!(!has_every_rate(Measure::Rate, Some("initial p\nfinal p\np a p")));
        assert!(!has_every_rate(Measure::Factor, Some("initial p\nfinal p")));
        assert!(!has_every_rate(Measure::Rate, None));
    }
}
