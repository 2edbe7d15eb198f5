//! OpenFst text: `state [cost]`, `from to label [cost]` and `from to in out [cost]`.

use std::borrow::Cow;

use dashu_float::DBig;
use rustc_hash::FxHashMap;
use simatrix_formats::Rational;
use smallvec::SmallVec;

use super::{Read, Source};
use crate::automaton::{Shape, State};
use crate::error::Result;
use crate::files::cursor::{Cursor, Stops, lines, state_number};
use crate::files::fault::{Fault, Parsed};
use crate::files::number::Weights;
use crate::files::{FileFormat, Text};
use crate::semiring::Semiring;

const SILENT: [&str; 4] = ["0", "<eps>", "<epsilon>", "@0@"];
const LOG_DIGITS: usize = 17;
/// Beyond this, e^−c has an exponent that a file could not hold.
const LARGEST_LOG_COST: i64 = 22_000;

pub(in crate::files) fn is_silent(label: &str) -> bool {
    SILENT.iter().any(|silent| silent.eq_ignore_ascii_case(label))
}

/// Up to six fields of each line that is not blank.
fn records(text: &str) -> impl Iterator<Item = SmallVec<[&str; 6]>> {
    lines(text, false)
        .map(Cursor::new)
        .map(move |mut line| {
            std::iter::from_fn(|| line.word(&Stops::SPACE)).take(6).collect::<SmallVec<_>>()
        })
        .filter(|record| !record.is_empty())
}

/// Whether arcs have two labels. Any line with three or five fields tells. Failing that, a fourth
/// field that is no number is a label, and one that is a number but no label's is a cost.
fn is_transducer(source: &Source<'_>) -> Parsed<bool> {
    if source.format != FileFormat::Att {
        return Ok(source.format == FileFormat::AttTransducer);
    }
    if let Some(record) = records(source.text()).find(|record| matches!(record.len(), 3 | 5)) {
        return Ok(record.len() == 5);
    }
    let mut fourths = records(source.text())
        .filter(|record| record.len() == 4)
        .map(|record| (record[2], record[3]))
        .peekable();
    let Some(&(_, first)) = fourths.peek() else { return Ok(false) };
    let mut some_cost = false;
    for (third, fourth) in fourths {
        let numeric = fourth
            .trim_start_matches(['+', '-', '.'])
            .starts_with(|first: char| first.is_ascii_digit());
        if !numeric && !fourth.eq_ignore_ascii_case("infinity") {
            return Ok(true);
        }
        some_cost |= third != fourth && state_number(fourth).is_err();
    }
    let ambiguous = "this field could be a cost or an output label; say --from att-acceptor or --from att-transducer";
    if some_cost { Ok(false) } else { Err(Fault::at(first, ambiguous)) }
}

/// The names of numeric labels.
fn symbol_table(table: &Text) -> Parsed<FxHashMap<&str, &str>> {
    let entry = |record: SmallVec<[_; 6]>| match record[..] {
        [name, number] => Ok((
            state_number(number).map_err(|_| Fault::at(number, "expected the label's number"))?,
            name,
        )),
        _ => Err(Fault::at(record[0], "expected a name and a number")),
    };
    records(&table.text).map(entry).collect()
}

struct Labels<'a>(Option<FxHashMap<&'a str, &'a str>>);

impl<'a> Labels<'a> {
    /// The label's name, unless it is silent.
    fn name(&self, label: &'a str) -> Parsed<Option<&'a str>> {
        match (&self.0, state_number(label)) {
            _ if is_silent(label) => Ok(None),
            (Some(table), Ok(number)) => {
                let name = table
                    .get(number)
                    .ok_or_else(|| Fault::at(label, "the symbol table has no such label"))?;
                Ok(Some(*name).filter(|name| *name == "0" || !is_silent(name)))
            }
            _ => Ok(Some(label)),
        }
    }

    fn letter(&self, input: &'a str, output: &'a str) -> Parsed<Option<Cow<'a, str>>> {
        Ok(match (self.name(input)?, self.name(output)?) {
            (input, output) if input == output => input.map(Cow::Borrowed),
            (input, output) => {
                Some(format!("{}:{}", input.unwrap_or("<eps>"), output.unwrap_or("<eps>")).into())
            }
        })
    }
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

struct Costs<'a> {
    semiring: Semiring,
    logarithmic: bool,
    own: Weights<'a>,
    tropical: Weights<'a>,
    powers: FxHashMap<Rational, Option<Rational>>,
}

impl<'a> Costs<'a> {
    fn read(&mut self, token: Option<&'a str>) -> Parsed<Option<Rational>> {
        let Some(text) = token else { return Ok(Some(self.semiring.one())) };
        if self.semiring == Semiring::Boolean {
            return Ok(self.tropical.read(token)?.map(|_| Rational::ONE));
        } else if !self.logarithmic {
            return if text.eq_ignore_ascii_case("infinity") {
                Ok(None)
            } else {
                self.own.read(token)
            };
        }
        let Some(cost) = self.tropical.read(token)? else { return Ok(None) };
        if cost.abs() > Rational::from(LARGEST_LOG_COST) {
            return Err(Fault::at(
                text,
                format!(
                    "a cost in the log semiring is beyond ±{LARGEST_LOG_COST}, which is the limit"
                ),
            ));
        }
        let power = self.powers.entry(cost).or_insert_with_key(exponential).clone();
        power
            .map(Some)
            .ok_or_else(|| Fault::at(text, "expected a cost whose exponential can be written"))
    }
}

fn parse<'a>(source: &Source<'a>, labels: &Labels<'a>) -> Parsed<Read> {
    let (mut builder, own) = source.builder(Semiring::MinPlus, Shape::Word);
    let (logarithmic, tropical) =
        (source.settings.logarithmic, Weights::new(Semiring::MinPlus, source.settings.comma));
    let mut costs = Costs {
        semiring: builder.semiring,
        logarithmic,
        own,
        tropical,
        powers: FxHashMap::default(),
    };
    let transducer = is_transducer(source)?;
    let mut ends: FxHashMap<State, Option<Rational>> = FxHashMap::default();
    for (index, record) in records(source.text()).enumerate() {
        let from = builder.source(state_number(record[0])?);
        if index == 0 {
            builder.initial(from, builder.one());
        }
        let (to, letter, cost) = match (&record[1..], transducer) {
            // A later final line replaces an earlier one.
            (cost @ ([] | [_]), _) => {
                ends.insert(from, costs.read(cost.first().copied())?);
                continue;
            }
            ([to, label, cost @ ..], false) if cost.len() < 2 => {
                (to, labels.letter(label, label)?, cost)
            }
            ([to, input, output, cost @ ..], true) if cost.len() < 2 => {
                (to, labels.letter(input, output)?, cost)
            }
            (_, false) => {
                return Err(Fault::at(
                    record[record.len() - 1],
                    "expected an acceptor's arc: from, to, label and perhaps a cost",
                ));
            }
            (_, true) => {
                return Err(Fault::at(
                    record[record.len() - 1],
                    "expected a transducer's arc: from, to, two labels and perhaps a cost",
                ));
            }
        };
        let (to, cost) = (builder.state(state_number(to)?), costs.read(cost.first().copied())?);
        match letter {
            Some(letter) => builder.rule(from, &letter, &[to], cost),
            None => builder.silent(from, to, cost),
        }
    }
    ends.into_iter().for_each(|(state, cost)| builder.end(state, cost));
    let note = format!(
        "a cost c was read as the weight e^-c, rounded to {LOG_DIGITS} digits; --tolerance allows for that"
    );
    let empty = (builder.names.len() == 0).then(|| {
        "the file is empty, which to OpenFst is the automaton that accepts nothing".to_owned()
    });
    Ok(Read {
        notes: logarithmic.then_some(note).into_iter().chain(empty).collect(),
        ..builder.into()
    })
}

pub(super) fn read(source: &Source<'_>) -> Result<Read> {
    let table = source.settings.symbols.as_deref().map(Text::open).transpose()?;
    let names = table
        .as_ref()
        .map(|table| symbol_table(table).map_err(|fault| table.blame(fault)))
        .transpose()?;
    parse(source, &Labels(names)).map_err(|fault| source.text.blame(fault))
}
