//! Reports for people on a least value: its ends, and the input or the loop behind the lower one.

use simatrix_formats::Rational;

use super::table::{named, spelled, table, weights};
use super::terms::on_terms;
use crate::automaton::HOLE_NAME;
use crate::evidence::{Growth, Input, Law, Loop, Refutation, Witness, WordSet};
use crate::evidence::{Measure, Verdict};
use crate::files::{Rounding, decimal_weight, is_short, short_weight};
use crate::questions::Report;
use crate::semiring::{Semiring, Weight};

/// The most characters that are shown of a member of a set.
const LONGEST_MEMBER: usize = 100;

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

fn end(name: &str, weight: &Weight, rounding: Rounding, measure: Measure) -> Vec<String> {
    [name.to_owned(), decimal_weight(weight, rounding)]
        .into_iter()
        .chain(logarithm(weight).filter(|_| matches!(measure, Measure::Factor | Measure::Rate)))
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

/// What a round adds to each side, in max-plus or min-plus.
fn slopes(growth: &Growth) -> Option<String> {
    let [left, right] = growth.slopes()?;
    let verb = if growth.sides()[0].semiring().fits_costs() { "costs" } else { "is worth" };
    Some(format!(
        "each round of a loop {verb} {left} on the left and {right} on the right, in the long run"
    ))
}

/// That no value of a `term` is enough, and why.
pub(super) fn unbounded(term: &str, refutation: &Refutation) -> String {
    let (terms, growth) = (refutation.terms(), refutation.growth());
    let reason = match growth {
        Some(growth) if term == "ratio" || terms.ratio.is_some() => {
            slopes(growth).unwrap_or_else(|| law(growth))
        }
        Some(growth) => law(growth),
        None => format!("only the left accepts {}", named(refutation.witness().input())),
    };
    format!(
        "no {term} is enough{}: {reason}",
        on_terms(terms, refutation.sides()[0].semiring(), Rounding::Down)
    )
}

pub(super) fn headline(report: &Report) -> Option<String> {
    let (measure, ends) = (report.measure?, report.lower().zip(report.upper()));
    let is_in_costs =
        report.certificate().is_some_and(|proof| proof.sides().0.semiring().fits_costs());
    let name =
        if measure == Measure::Ratio && is_in_costs { "competitive ratio" } else { measure.name() };
    Some(match (report.refutation(), ends) {
        (Some(refutation), _) if measure == Measure::Ratio => {
            format!("not competitive, as {}", unbounded(name, refutation))
        }
        (Some(refutation), _) => unbounded(name, refutation),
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

/// The loop, its size, and the rate that a paper would quote for it.
fn lasso(growth: &Growth, is_a_rate: bool) -> String {
    let Loop { parts, gain, size, .. } = growth.spelled();
    let unit = if matches!(parts[1], Input::Tree(_)) { "node" } else { "letter" };
    let quoted = gain.filter(|gain| is_a_rate && is_short(gain)).zip(size.filter(|size| *size > 1));
    let quoted = quoted.map(|(gain, size)| match (gain.semiring.is_tropical(), gain.to_string()) {
        (true, gain) => format!("{gain} over {size} {unit}s"),
        (false, gain) if gain.contains('/') => format!("({gain})^(1/{size})"),
        (false, gain) => format!("{gain}^(1/{size})"),
    });
    let size = size.filter(|size| is_a_rate && *size > 1).map(|size| format!("{size} {unit}s"));
    let rows = ["before", "loop", "after"].into_iter().zip(parts.map(|part| spelled(&part)));
    let rows = rows.filter(|(_, part)| !part.is_empty() && part != HOLE_NAME);
    let rows =
        rows.chain(size.map(|size| ("size", size))).chain(quoted.map(|rate| ("its rate", rate)));
    table(&rows.map(|(name, part)| vec![name.to_owned(), part]).collect::<Vec<_>>())
}

/// What a set of words weighs on each side.
pub(super) fn totals(set: &WordSet) -> String {
    let shown = |total: &Rational, rounding| {
        short_weight(&Semiring::PlusTimes.weight(Some(total.clone())), rounding)
    };
    let (left, right) = (shown(set.left(), Rounding::Down), shown(set.right(), Rounding::Up));
    format!("a set of words weighs at least {left} on the left, and at most {right} on the right")
}

fn set_of_words((set, members): (&WordSet, &[Witness])) -> String {
    let row = |own: &Witness| {
        let mut word = named(own.input());
        if let Some((cut, _)) = word.char_indices().nth(LONGEST_MEMBER) {
            word.replace_range(cut.., " …");
        }
        [word]
            .into_iter()
            .chain([own.left(), own.right()].map(|weight| short_weight(weight, Rounding::Nearest)))
            .collect()
    };
    let heading = ["its likeliest", "left", "right"].map(str::to_owned).to_vec();
    let rows = Vec::from_iter([heading].into_iter().chain(members.iter().map(row)));
    format!("  {}:\n{}", totals(set), table(&rows))
}

/// What the upper end of a ratio promises.
fn promise(report: &Report) -> Option<String> {
    let (constant, ratio) =
        (report.additive_constant()?, short_weight(report.upper()?, Rounding::Up));
    let sign = if constant.is_negative() { '−' } else { '+' };
    let bound = |side| format!("at most {ratio} × the {side} {sign} {}", constant.abs());
    Some(match report.certificate()?.sides().0.semiring().fits_costs() {
        true => format!("  on every input, the right costs {}\n", bound("left")),
        false => format!("  on every input, the left is worth {}\n", bound("right")),
    })
}

pub(super) fn evidence(report: &Report, measure: Measure) -> String {
    let ends = match (report.lower(), report.upper()) {
        _ if report.has_every_rate() => Vec::new(),
        (Some(lower), Some(upper)) if lower == upper => {
            vec![end(measure.name(), upper, Rounding::Up, measure)]
        }
        (lower, upper) => [("lower", lower, Rounding::Down), ("upper", upper, Rounding::Up)]
            .into_iter()
            .filter_map(|(name, weight, rounding)| Some(end(name, weight?, rounding, measure)))
            .collect(),
    };
    if let Some(set) = report.set() {
        return table(&ends) + &set_of_words(set);
    }
    let is_unbounded = report.verdict() == Verdict::Unbounded;
    let why = |growth| {
        slopes(growth).filter(|_| measure == Measure::Ratio).unwrap_or_else(|| law(growth))
    };
    table(&ends)
        + &promise(report).unwrap_or_default()
        + &match (report.growth(), report.witness()) {
            (Some(growth), _) if is_unbounded => lasso(growth, false),
            (Some(growth), _) => {
                format!("  {}:\n{}", why(growth), lasso(growth, measure == Measure::Rate))
            }
            (None, Some(witness)) if is_unbounded => weights(witness),
            (None, Some(witness)) => {
                format!("  {} reaches the lower end:\n{}", named(witness.input()), weights(witness))
            }
            (None, None) => String::new(),
        }
}
