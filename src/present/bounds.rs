//! A report on the least value of a parameter: its bounds, and the evidence for the lower one.

use super::quantity::{Quantity, label_to_reach};
use super::slack::epsilon;
use super::table::{row, table};
use super::witness::{in_a_sentence, weights};
use super::{growth, statement};
use crate::evidence::{Input, Parameter, Verdict, Witness};
use crate::io::{Rounding, decimal_weight, is_short, short_weight};
use crate::questions::Report;
use crate::semiring::Weight;

/// The most characters that are shown of a member of a set.
const LONGEST_MEMBER: usize = 100;

fn is_in_costs(report: &Report) -> bool {
    report.certificate().is_some_and(|proof| proof.pair().left().semiring().fits_costs())
}

/// The user's name for the least factor, if that was sought of one automaton.
fn quantity(report: &Report, parameter: Parameter) -> Option<Quantity> {
    let proof = report.certificate().filter(|_| parameter == Parameter::Factor)?;
    Quantity::of(proof.pair(), proof.slack())
}

/// What the report says about the `parameter`, unless it has neither a refutation nor an upper bound.
pub(super) fn headline(report: &Report, parameter: Parameter) -> Option<String> {
    if let Some(refutation) = report.refutation() {
        let preamble = if parameter == Parameter::Ratio { "not competitive, as " } else { "" };
        return Some(format!("{preamble}{}", statement::unbounded(parameter, refutation)));
    }
    let (lower, upper) = (report.lower()?, report.upper()?);
    if report.has_every_rate() {
        return Some("every rate will do".to_owned());
    }
    if parameter == Parameter::Factor
        && lower == upper
        && let Some(label) = label_to_reach(report.certificate()?.pair())
    {
        let verb = if upper.value.is_some() { "can" } else { "cannot" };
        return Some(format!("{label} {verb} be reached"));
    }
    let is_competitive_ratio = parameter == Parameter::Ratio && is_in_costs(report);
    let name = if is_competitive_ratio { "competitive ratio" } else { parameter.name() };
    let predicate = if lower != upper {
        let negation = if report.is_precise() { "" } else { "not " };
        format!("lies between these bounds, which are {negation}within the precision")
    } else if is_short(upper) {
        format!("is exactly {upper}")
    } else {
        format!("is about {}", short_weight(upper, Rounding::Nearest))
    };
    Some(match quantity(report, parameter) {
        Some(quantity) => format!("{quantity} {predicate}"),
        None => format!("the least {name} {predicate}"),
    })
}

/// The lines under the headline.
pub(super) fn evidence(report: &Report, parameter: Parameter) -> String {
    let is_of_one_automaton = quantity(report, parameter).is_some();
    let mut text = table(&rows_of_bounds(report, parameter, is_of_one_automaton));
    if let Some((set, likeliest)) = report.set() {
        // In an unbounded report, the headline has already said what the set weighs.
        if report.verdict() != Verdict::Unbounded {
            let colon = if likeliest.is_empty() { "" } else { ":" };
            text += &format!("  {}{colon}\n", statement::totals(set));
        }
        return text + &members(likeliest);
    }
    text.extend(competitiveness(report));

    // In an unbounded report, the headline has already given the reason.
    let is_unbounded = report.verdict() == Verdict::Unbounded;
    if let Some(growth) = report.growth() {
        if !is_unbounded {
            text += &format!("  {}:\n", growth::reason(growth, parameter == Parameter::Ratio));
        }
        text += &growth::parts(growth, !is_unbounded && parameter == Parameter::Rate);
    } else if let Some(witness) = report.witness().filter(|_| is_of_one_automaton) {
        // Its weight is the lower bound itself, and with everything hidden its word says nothing.
        if !matches!(witness.input(), Input::Word(word) if word.is_empty()) {
            text += &format!("  {} reaches the lower bound\n", in_a_sentence(witness.input()));
        }
    } else if let Some(witness) = report.witness() {
        if !is_unbounded {
            text += &format!("  {} reaches the lower bound:\n", in_a_sentence(witness.input()));
        }
        text += &weights(witness);
    }
    text
}

fn rows_of_bounds(
    report: &Report,
    parameter: Parameter,
    is_of_one_automaton: bool,
) -> Vec<Vec<String>> {
    let name = if is_of_one_automaton { "value" } else { parameter.name() };
    let bound = |label: &str, value: &Weight, rounding| {
        let mut cells = row([label, &decimal_weight(value, rounding)]);
        if !is_of_one_automaton && matches!(parameter, Parameter::Factor | Parameter::Rate) {
            cells.extend(epsilon(value, rounding));
        }
        cells
    };
    match (report.lower(), report.upper()) {
        _ if report.has_every_rate() => Vec::new(),
        (Some(lower), Some(upper)) if lower == upper => {
            vec![bound(name, upper, Rounding::Up)]
        }
        (lower, upper) => {
            let lower = lower.map(|value| bound("lower", value, Rounding::Down));
            let upper = upper.map(|value| bound("upper", value, Rounding::Up));
            lower.into_iter().chain(upper).collect()
        }
    }
}

/// What the upper bound on a ratio promises, with its additive constant.
fn competitiveness(report: &Report) -> Option<String> {
    let constant = report.additive_constant()?;
    let ratio = short_weight(report.upper()?, Rounding::Up);
    let sign = if constant.is_negative() { '−' } else { '+' };
    let (subject, other) =
        if is_in_costs(report) { ("right costs", "left") } else { ("left is worth", "right") };
    Some(format!(
        "  on every input, the {subject} at most {ratio} × the {other} {sign} {}\n",
        constant.abs()
    ))
}

/// The table of the likeliest `members` of a set, if any are known.
pub(super) fn members(members: &[Witness]) -> String {
    if members.is_empty() {
        return String::new();
    }
    let mut rows = vec![row(["its likeliest", "left", "right"])];
    for member in members {
        let mut word = in_a_sentence(member.input());
        if let Some((cut, _)) = word.char_indices().nth(LONGEST_MEMBER) {
            word.replace_range(cut.., " …");
        }
        let shown = |weight| short_weight(weight, Rounding::Nearest);
        rows.push(vec![word, shown(member.left()), shown(member.right())]);
    }
    table(&rows)
}
