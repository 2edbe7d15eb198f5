//! Reports for people on a factor or a rate: its ends, and the input or the loop behind the lower one.

use simatrix_formats::Rational;

use super::table::{named, spelled, table, weights};
use crate::evidence::{Growth, Law, Refutation};
use crate::evidence::{Measure, Verdict};
use crate::files::{Rounding, decimal_weight, is_short, short_weight};
use crate::questions::Report;
use crate::semiring::{Semiring, Weight};

/// The natural logarithm of a plus-times weight, to six digits.
fn logarithm(weight: &Weight) -> Option<String> {
    let value = weight.value.as_ref().filter(|_| weight.semiring.is_linear())?;
    let logarithm = Semiring::PlusTimes.logarithm(value) * std::f64::consts::LN_2;
    Some(if logarithm == 0.0 || logarithm.abs() >= 1e-3 {
        format!("ln = {logarithm:.6}")
    } else {
        format!("ln = {logarithm:.5e}")
    })
}

fn end(name: &str, weight: &Weight, rounding: Rounding) -> Vec<String> {
    [name.to_owned(), decimal_weight(weight, rounding)]
        .into_iter()
        .chain(logarithm(weight))
        .collect()
}

/// What the rounds of a loop do to the left's lead.
fn law(growth: &Growth) -> String {
    let semiring = growth.sides()[0].semiring();
    let rounded =
        |value: &Rational| short_weight(&semiring.weight(Some(value.clone())), Rounding::Down);
    // A gain that rounds to 1 would look like none.
    let shown = |value: &Rational| match rounded(value) {
        one if one == "1" && semiring.is_linear() && !value.is_one() => {
            format!("1 + {}", rounded(&(value - &Rational::ONE)))
        }
        text => text,
    };
    match (&growth.proposal().law, semiring) {
        (Law::Geometric { gain }, Semiring::PlusTimes | Semiring::Boolean) => {
            format!(
                "each round of a loop multiplies the ratio by {} or more, in the long run",
                shown(gain)
            )
        }
        (Law::Geometric { gain }, Semiring::MaxPlus) => {
            format!(
                "each round of a loop adds {} or more to left − right, in the long run",
                shown(gain)
            )
        }
        (Law::Geometric { gain }, Semiring::MinPlus) => {
            format!(
                "each round of a loop adds {} or less to left − right, in the long run",
                shown(gain)
            )
        }
        (Law::Asymptotic { gain }, _) => {
            format!(
                "what each round of a loop multiplies the ratio by tends to {} or more",
                shown(gain)
            )
        }
        (Law::Linear, _) => {
            "the ratio grows at least as fast as the number of rounds of a loop".to_owned()
        }
        (Law::Limit { value, .. }, _) => {
            format!("the rounds of a loop take the ratio towards {} or more", shown(value))
        }
    }
}

/// Why a pair is unbounded.
pub(super) fn reason(refutation: &Refutation) -> String {
    refutation.growth().map_or_else(
        || format!("only the left accepts {}", named(refutation.witness().input())),
        law,
    )
}

pub(super) fn headline(report: &Report) -> Option<String> {
    let measure = report.measure?;
    let (name, ends) = (measure.name(), report.lower().zip(report.upper()));
    Some(match (report.refutation(), ends) {
        (Some(refutation), _) => format!("no {name} is enough: {}", reason(refutation)),
        (None, Some(_)) if report.has_every_rate() => "every rate will do".to_owned(),
        (None, Some((lower, upper))) if lower == upper && is_short(upper) => {
            format!("the least {name} is exactly {upper}")
        }
        (None, Some((lower, upper))) if lower == upper => {
            format!("the least {name} is about {}", short_weight(upper, Rounding::Nearest))
        }
        (None, Some(_)) if report.is_precise => {
            format!("the least {name} lies between these ends, which are within the precision")
        }
        (None, Some(_)) => {
            format!("the least {name} lies between these ends, which are not within the precision")
        }
        (None, None) => "no method found an upper end within the limits".to_owned(),
    })
}

fn lasso(growth: &Growth) -> String {
    let parts = growth.spelled().parts.map(|part| spelled(&part));
    let rows = ["before", "loop", "after"]
        .into_iter()
        .zip(parts)
        .filter(|(_, part)| !part.is_empty() && part != "□");
    table(&rows.map(|(name, part)| vec![name.to_owned(), part]).collect::<Vec<_>>())
}

pub(super) fn evidence(report: &Report) -> String {
    let ends = match (report.lower(), report.upper()) {
        _ if report.has_every_rate() => Vec::new(),
        (Some(lower), Some(upper)) if lower == upper => {
            vec![end(report.measure.map_or("", Measure::name), upper, Rounding::Up)]
        }
        (lower, upper) => [("lower", lower, Rounding::Down), ("upper", upper, Rounding::Up)]
            .into_iter()
            .filter_map(|(name, weight, rounding)| Some(end(name, weight?, rounding)))
            .collect(),
    };
    let is_unbounded = report.verdict() == Verdict::Unbounded;
    table(&ends)
        + &match (report.growth(), report.witness()) {
            (Some(growth), _) if is_unbounded => lasso(growth),
            (Some(growth), _) => format!("  {}:\n{}", law(growth), lasso(growth)),
            (None, Some(witness)) if is_unbounded => weights(witness),
            (None, Some(witness)) => {
                format!("  {} reaches the lower end:\n{}", named(witness.input()), weights(witness))
            }
            (None, None) => String::new(),
        }
}
