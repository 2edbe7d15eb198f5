//! The costs of arcs and final states, in the semiring that was asked for.

use dashu_float::DBig;
use rustc_hash::FxHashMap;
use simatrix_formats::{NumberError, Rational};

use crate::error::Remedy;
use crate::files::fault::{Fault, Parsed};
use crate::files::number::Weights;
use crate::files::read::Settings;
use crate::semiring::Semiring;

const LOG_DIGITS: usize = 17;
/// Beyond this, e^−c has an exponent that a file could not hold.
const LARGEST_LOG_COST: i64 = 22_000;

fn two_costs(field: &str) -> Fault {
    let cause = "expected one number; a comma parts the two costs of a Kaldi lattice, which \
                 lattice-to-fst adds up";
    Fault::at(field, cause).mended_by(Remedy::DecimalComma)
}

/// Whether some tool would take `field` for a cost.
pub(super) fn is_cost(field: &str) -> bool {
    let is_number = |part: &str| {
        let size = part.trim_start_matches(['+', '-', '\u{2212}']);
        size.parse::<Rational>() != Err(NumberError::Malformed)
            || ["inf", "infinity", "BadNumber"].iter().any(|word| size.eq_ignore_ascii_case(word))
    };
    // Kaldi's compact lattices end a weight with a list such as 4_7_7, which may be empty.
    field.split(',').take(2).all(is_number)
}

/// e^−cost, rounded.
fn exponential(cost: &Rational) -> Option<Rational> {
    let decimal = |integer: Rational| {
        Some(integer.to_string().parse::<DBig>().ok()?.with_precision(2 * LOG_DIGITS).value())
    };
    let power = (-decimal(cost.numerator())? / decimal(cost.denominator())?)
        .exp()
        .with_precision(LOG_DIGITS)
        .value();
    format!("{}e{}", power.repr().significand(), power.repr().exponent()).parse().ok()
}

/// The weight of a cost in the log semiring.
pub(in crate::files::read) fn probability(cost: &Rational) -> Result<Rational, String> {
    if cost.abs() > Rational::from(LARGEST_LOG_COST) {
        return Err(format!(
            "a cost in the log semiring is beyond ±{LARGEST_LOG_COST}, which is the limit"
        ));
    }
    exponential(cost).ok_or_else(|| "expected a cost whose exponential can be written".to_owned())
}

pub(in crate::files::read) fn rounding_note() -> String {
    format!(
        "a cost c was read as the weight e^-c, rounded to {LOG_DIGITS} digits; a tolerance allows for that"
    )
}

pub(super) struct Costs<'a> {
    semiring: Semiring,
    settings: &'a Settings,
    own: Weights<'a>,
    tropical: Weights<'a>,
    powers: FxHashMap<Rational, Result<Rational, String>>,
    first_with_comma: Option<&'a str>,
    /// Kaldi writes a comma in every weight, so one without shows that the others are decimals.
    some_without_comma: bool,
}

impl<'a> Costs<'a> {
    pub(super) fn new(semiring: Semiring, own: Weights<'a>, settings: &'a Settings) -> Self {
        Self {
            semiring,
            settings,
            own,
            tropical: Weights::new(Semiring::MinPlus, settings.comma),
            powers: FxHashMap::default(),
            first_with_comma: None,
            some_without_comma: false,
        }
    }

    #[inline]
    pub(super) fn read(&mut self, token: Option<&'a str>) -> Parsed<Option<Rational>> {
        let Some(text) = token else { return Ok(Some(self.semiring.one())) };
        if !text.bytes().any(|byte| byte == b',') {
            self.some_without_comma = true;
            return self.weight(text);
        }
        self.first_with_comma.get_or_insert(text);
        let unsettled = !self.settings.settles_commas_in_numbers();
        self.weight(text).map_err(|fault| if unsettled { two_costs(text) } else { fault })
    }

    #[inline]
    fn weight(&mut self, text: &'a str) -> Parsed<Option<Rational>> {
        if !self.semiring.is_weighted() {
            return Ok(self.tropical.read(Some(text))?.map(|_| Rational::ONE));
        } else if !self.settings.logarithmic {
            let is_zero = text.eq_ignore_ascii_case("infinity");
            return if is_zero { Ok(None) } else { self.own.read(Some(text)) };
        }
        let Some(cost) = self.tropical.read(Some(text))? else { return Ok(None) };
        let known = self.powers.entry(cost).or_insert_with_key(probability);
        known.clone().map(Some).map_err(|cause| Fault::at(text, cause))
    }

    /// Refuses costs that may be Kaldi's, and gives the note on the others if they need one.
    pub(super) fn finish(self) -> Parsed<Option<String>> {
        let settled = self.some_without_comma || self.settings.settles_commas_in_numbers();
        match self.first_with_comma {
            Some(cost) if !settled => Err(two_costs(cost)),
            _ => Ok(self.settings.logarithmic.then(rounding_note)),
        }
    }
}
