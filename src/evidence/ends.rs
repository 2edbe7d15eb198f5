//! What evidence shows about the least value of a term.

use simatrix_formats::Rational;

use super::growth::accepts_infinitely_many;
use super::{Certificate, Growth, Law, Negation, Refutation, Terms, Witness, WordSet};
use crate::semiring::{Semiring, Weight};

/// The stored evidence of a lower end is about a value this little below it, as a power of two.
const JUST_BELOW: i32 = -40;
/// The binary digits that are kept of a lead.
const DIGITS: u32 = 50;

/// The term whose least value is sought.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    Factor,
    Rate,
    Ratio,
    Delta,
}

impl Measure {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Factor => "factor",
            Self::Rate => "rate",
            Self::Ratio => "ratio",
            Self::Delta => "δ",
        }
    }

    /// The semiring that its values are in, for automata over `semiring`.
    pub(crate) fn scale(self, semiring: Semiring) -> Semiring {
        match self {
            Self::Factor | Self::Rate | Self::Delta => semiring,
            Self::Ratio => Semiring::PlusTimes,
        }
    }
}

/// A value below which no inclusion holds.
#[derive(Debug, Clone)]
pub(crate) struct LowerEnd {
    measure: Measure,
    /// The other terms.
    beside: Terms,
    value: Rational,
    witness: Witness,
    growth: Option<Growth>,
    /// A set, with some more of its members.
    set: Option<(WordSet, Vec<Witness>)>,
}

impl Growth {
    /// For its loop, a ratio Q is enough only if the first number is at most Q times the second.
    fn demand(&self) -> Option<[Rational; 2]> {
        let [left, right] = self.slopes()?;
        Some(if self.sides()[0].semiring().fits_costs() { [right, left] } else { [left, right] })
    }

    /// Whether no ratio is enough for its loop.
    pub(crate) fn outgrows_every_ratio(&self) -> bool {
        self.demand()
            .is_some_and(|[need, have]| !have.is_positive() && !need.is_negative() && have < need)
    }
}

impl LowerEnd {
    /// The factor that one input needs `beside` some terms, if both sides accept it.
    pub(crate) fn of_input(witness: Witness, beside: &Terms) -> Option<Self> {
        let (value, beside) = (witness.factor_needed(beside)?, beside.clone());
        Some(Self { measure: Measure::Factor, beside, value, witness, growth: None, set: None })
    }

    /// The δ that a set needs `beside` a factor, if it needs any. These are some of its `members`.
    pub(crate) fn of_set(set: WordSet, members: Vec<Witness>, beside: &Terms) -> Option<Self> {
        let value = Some(set.lead(beside)).filter(Rational::is_positive)?.rounded(DIGITS, false);
        let (beside, witness) = (beside.clone(), members.first()?.clone());
        Some(Self {
            measure: Measure::Delta,
            beside,
            value,
            witness,
            growth: None,
            set: Some((set, members)),
        })
    }

    fn of_loop(measure: Measure, value: Rational, growth: Growth, example: Witness) -> Self {
        let beside = growth.proposal().terms.setting(measure, None);
        Self { measure, beside, value, witness: example, growth: Some(growth), set: None }
    }

    /// The factor that the rounds of a loop tend to, if that is its law. `example` is one of its inputs.
    pub(crate) fn of_limit(growth: Growth, example: Witness) -> Option<Self> {
        let Law::Limit { value, .. } = growth.proposal().law.clone() else { return None };
        Some(Self::of_loop(Measure::Factor, value, growth, example))
    }

    /// `rate`, if a round of the loop gains at least that on each of its letters or nodes.
    pub(crate) fn of_gain(growth: Growth, rate: Rational, example: Witness) -> Option<Self> {
        let own = growth.proposal();
        let terms = own
            .terms
            .setting(Measure::Rate, Some(example.left().semiring.weight(Some(rate.clone()))));
        let is_reached = own.law.gain().is_some() && growth.compared_with(&terms)?.is_ge();
        is_reached.then(|| Self::of_loop(Measure::Rate, rate, growth, example))
    }

    /// The ratio at which the loop gains nothing.
    pub(crate) fn of_slopes(growth: Growth, example: Witness) -> Option<Self> {
        let [need, have] = growth.demand().filter(|both| both.iter().all(Rational::is_positive))?;
        let end = Self::of_loop(Measure::Ratio, &need / &have, growth, example);
        Some(Self { beside: Terms::default(), ..end })
    }

    /// What refutes every value below it. For a rate or a ratio, that no factor is enough just below.
    fn refutation(&self, scale: Semiring) -> Option<Refutation> {
        let (beside, witness) = (self.beside.clone(), self.witness.clone());
        if let Some((set, _)) = &self.set {
            return Refutation::with_set(beside, witness, set.clone()).ok();
        }
        let below =
            |bits| scale.divide(&self.value, &scale.relaxation(&Rational::power_of_two(bits)));
        let value = Rational::simplest_between(&below(JUST_BELOW), &below(JUST_BELOW + 1));
        let claim = (
            Negation::Unbounded,
            self.beside.setting(self.measure, Some(scale.weight(Some(value)))),
        );
        let growth = self.growth.clone().filter(|_| self.measure != Measure::Factor)?;
        Refutation::with_witness(self.witness.sides(), claim, witness, Some(growth)).ok()
    }

    pub(crate) fn value(&self) -> &Rational {
        &self.value
    }

    pub(crate) fn witness(&self) -> &Witness {
        &self.witness
    }

    pub(crate) fn set(&self) -> Option<&(WordSet, Vec<Witness>)> {
        self.set.as_ref()
    }

    pub(crate) fn growth(&self) -> Option<&Growth> {
        self.growth.as_ref()
    }
}

/// The two ends of a least value.
#[derive(Debug, Clone)]
pub(crate) struct Enclosure {
    measure: Measure,
    lower: Weight,
    needed: Option<LowerEnd>,
    below: Option<Refutation>,
    upper: Option<(Weight, Certificate)>,
    has_every_rate: bool,
}

impl Certificate {
    /// The value that it shows to be enough `beside` some terms. A rate or a ratio may come with any factor.
    pub(crate) fn upper_end(&self, measure: Measure, beside: &Terms) -> Option<Weight> {
        let (terms, semiring) = (&self.proposal().terms, self.sides().0.semiring());
        let others = terms.setting(measure, None);
        let others =
            if measure == Measure::Delta { others } else { others.setting(Measure::Factor, None) };
        (others == *beside).then(|| terms.value_of(measure, semiring))
    }
}

impl Enclosure {
    /// The ends that this evidence gives `beside` some terms. Without a lower one, that is zero.
    pub(crate) fn new(
        (measure, beside): (Measure, &Terms),
        semiring: Semiring,
        lower: Option<LowerEnd>,
        upper: Option<Certificate>,
    ) -> Self {
        // A factor for finitely many inputs can make up for any rate.
        let is_finite = |proof: &Certificate| !accepts_infinitely_many(proof.sides().0);
        let has_every_rate = measure == Measure::Rate && upper.as_ref().is_some_and(is_finite);
        let needed = lower.filter(|lower| lower.measure == measure && lower.beside == *beside);
        let scale = measure.scale(semiring);
        Self {
            measure,
            lower: scale.weight(needed.as_ref().map(|lower| lower.value.clone())),
            below: needed.as_ref().and_then(|end| end.refutation(scale)),
            needed,
            upper: upper.and_then(|proof| Some((proof.upper_end(measure, beside)?, proof))),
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
        let below = self.below.and_then(|own| own.through(reductions.clone()));
        reductions.iter().all(Certificate::is_a_reduction).then_some(Self {
            upper,
            below,
            has_every_rate,
            ..self
        })
    }

    /// What its upper end shows about the rate.
    pub(crate) fn as_rate(&self) -> Self {
        let proof = self.upper.clone().map(|upper| upper.1);
        Self::new((Measure::Rate, &Terms::default()), self.lower.semiring, None, proof)
    }

    /// Takes another `proof` of its upper end, if that needs no higher factor.
    pub(crate) fn tighten(&mut self, proof: &Certificate) {
        if let Some((_, own)) = &mut self.upper
            && proof.proposal().terms.within(&own.proposal().terms, own.sides().1).is_ok()
        {
            *own = proof.clone();
        }
    }

    /// Whether it has two ends, which are at most `precision` apart.
    pub(crate) fn are_within(&self, precision: &Rational) -> bool {
        match (&self.lower.value, self.upper.as_ref().and_then(|end| end.0.value.as_ref())) {
            (Some(lower), Some(upper)) => self.lower.semiring.gap(lower, upper) <= *precision,
            (None, Some(upper)) => self.measure == Measure::Ratio && upper <= precision,
            (_, None) => self.measure == Measure::Delta && self.upper.is_some(),
        }
    }

    pub(crate) fn lower(&self) -> &Weight {
        &self.lower
    }

    /// The evidence for the lower end.
    pub(crate) fn needed(&self) -> Option<&LowerEnd> {
        self.needed.as_ref()
    }

    /// The same, as a file can hold it.
    pub(crate) fn below(&self) -> Option<&Refutation> {
        self.below.as_ref()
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
        let terms = Terms {
            factor: term(factor),
            tolerance: tolerance.parse().ok(),
            rate: term(rate),
            ..Terms::default()
        };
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
                proof
                    .upper_end(measure, &Terms::default())
                    .map_or("-".to_owned(), |end| end.to_string())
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
            Enclosure::new((measure, &Terms::default()), Semiring::PlusTimes, None, upper)
                .has_every_rate()
        };
        assert!(has_every_rate(Measure::Rate, Some("initial p\nfinal p\nq a q")));
        assert!(!has_every_rate(Measure::Rate, Some("initial p\nfinal p\np a p")));
        assert!(!has_every_rate(Measure::Factor, Some("initial p\nfinal p")));
        assert!(!has_every_rate(Measure::Rate, None));
    }
}
