//! Rationals next to the algebraic numbers in a model. They are starting points for rounding, so
//! an error here can lose a proof but never make one.

use std::borrow::Cow;

use crate::Rational;

const MAX_DEGREE: usize = 32;
/// The most bits in a coefficient, which bounds the work of finding a root.
const MAX_BITS: usize = 2048;
/// A root is narrowed to this many bits.
const PRECISION: i32 = 80;

/// Coefficients from the constant up. The last is not 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Polynomial(Vec<Rational>);

impl Polynomial {
    fn new(mut coefficients: Vec<Rational>) -> Self {
        while coefficients.last().is_some_and(Rational::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub(super) fn constant(value: Rational) -> Self {
        Self::new(vec![value])
    }

    pub(super) fn x() -> Self {
        Self(vec![Rational::ZERO, Rational::ONE])
    }

    pub(super) fn monomial(degree: usize) -> Option<Self> {
        (degree <= MAX_DEGREE)
            .then(|| Self([vec![Rational::ZERO; degree], vec![Rational::ONE]].concat()))
    }

    pub(super) fn as_constant(&self) -> Option<Rational> {
        (self.0.len() <= 1).then(|| self.0.first().cloned().unwrap_or_default())
    }

    pub(super) fn scaled(&self, factor: &Rational) -> Self {
        Self::new(self.0.iter().map(|value| value * factor).collect())
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let at = |side: &Self, index: usize| side.0.get(index).cloned().unwrap_or_default();
        Self::new(
            (0..self.0.len().max(other.0.len())).map(|i| &at(self, i) + &at(other, i)).collect(),
        )
    }

    fn at(&self, x: &Rational) -> Rational {
        self.0.iter().rev().fold(Rational::ZERO, |sum, value| &(&sum * x) + value)
    }

    fn remainder(mut self, divisor: &Self) -> Self {
        while let (Some(top), Some(lead)) = (self.0.last(), divisor.0.last())
            && let Some(shift) = self.0.len().checked_sub(divisor.0.len())
        {
            let shifted = Self([vec![Rational::ZERO; shift], divisor.0.clone()].concat());
            self = self.plus(&shifted.scaled(&-&(top / lead)));
        }
        self
    }

    /// Sturm's sequence: its changes of sign fall by one at each real root.
    fn sturm(&self) -> Option<Vec<Self>> {
        let slopes =
            self.0.iter().zip(0..).skip(1).map(|(value, power)| value * &Rational::from(power));
        let (mut sequence, mut next) = (vec![self.clone()], Self::new(slopes.collect()));
        while let Some(lead) = next.0.last() {
            let divisor = next.scaled(&lead.abs().reciprocal()?);
            next = sequence.last()?.clone().remainder(&divisor).scaled(&Rational::from(-1));
            sequence.push(divisor);
            if sequence.iter().flat_map(|each| &each.0).any(|value| value.bits() > MAX_BITS) {
                return None;
            }
        }
        Some(sequence)
    }

    /// A rational next to the real root at `position`, counting from 1 at the least.
    pub(super) fn root(&self, position: usize) -> Option<Rational> {
        let (lead, sequence) = (self.0.last()?, self.sturm()?);
        let changes = |x: &Rational| {
            let values: Vec<_> =
                sequence.iter().map(|each| each.at(x)).filter(|v| !v.is_zero()).collect();
            values.windows(2).filter(|pair| pair[0].is_negative() != pair[1].is_negative()).count()
        };
        let cauchy =
            &self.0.iter().map(|value| (value / lead).abs()).max()?.floor() + &Rational::from(2);
        let before = changes(&-&cauchy);
        let reached = |x: &Rational| before.saturating_sub(changes(x)) >= position;
        (position > 0 && reached(&cauchy)).then(|| bisect(-&cauchy, cauchy.clone(), reached))
    }
}

/// A point just above the least one in (`low`, `high`] that has `reached`.
fn bisect(mut low: Rational, mut high: Rational, reached: impl Fn(&Rational) -> bool) -> Rational {
    let (half, width) = (Rational::power_of_two(-1), Rational::power_of_two(-PRECISION));
    for _ in 0..4 * PRECISION {
        if &high - &low <= &width * &high.abs() {
            break;
        }
        let middle = &(&low + &high) * &half;
        if reached(&middle) { high = middle } else { low = middle }
    }
    high
}

/// The root that cvc5 writes as `1*x^2 + (-2), (5/4, 3/2)`.
fn cvc5_root(text: &str) -> Option<Rational> {
    let text: String = text.chars().filter(|character| !"() ".contains(*character)).collect();
    let number = |text: &str| text.parse().ok().filter(|value: &Rational| value.bits() <= MAX_BITS);
    let [sum, low, high] = text.split(',').collect::<Vec<_>>()[..] else { return None };
    let mut polynomial = Polynomial(Vec::new());
    for term in sum.split('+') {
        let (coefficient, degree) = match term.split_once("*x") {
            Some((coefficient, "")) => (coefficient, 1),
            Some((coefficient, power)) => (coefficient, power.strip_prefix('^')?.parse().ok()?),
            None => (term, 0),
        };
        polynomial = polynomial.plus(&Polynomial::monomial(degree)?.scaled(&number(coefficient)?));
    }
    let (low, high) = (number(low)?, number(high)?);
    let starts_negative = polynomial.at(&low).is_negative();
    Some(bisect(low, high, |x| polynomial.at(x).is_negative() != starts_negative))
}

/// `text` with a fraction in place of each `(_ real_algebraic_number <…>)`, which is not SMT-LIB.
pub(super) fn without_cvc5_roots(text: &str) -> Option<Cow<'_, str>> {
    let mut pieces = text.split("(_ real_algebraic_number <");
    let mut result = Cow::Borrowed(pieces.next()?);
    for piece in pieces {
        let (root, rest) = piece.split_once(">)")?;
        let root = cvc5_root(root)?;
        let size = format!("(/ {} {})", root.numerator().abs(), root.denominator());
        result.to_mut().push_str(&if root.is_negative() { format!("(- {size})") } else { size });
        result.to_mut().push_str(rest);
    }
    Some(result)
}
