//! AT&T text, as OpenFst, foma, HFST, lttoolbox and k2 write it: `state [cost]`,
//! `from to label [cost]` and `from to in out [cost]`.
//!
//! What a label means depends on the rest of its column, so arcs are first stored with their labels
//! as written, and each different pair of labels becomes a letter at the end.

pub(super) mod costs;
mod fields;
pub(in crate::files) mod labels;
pub(in crate::files) mod table;

use rustc_hash::FxHashMap;
use simatrix_formats::Rational;

use super::{Read, Source};
use crate::automaton::{Builder, Shape, State, Symbol};
use crate::error::{Remedy, Result};
use crate::files::cursor::state_number;
use crate::files::fault::{Fault, Parsed};
use crate::files::{FileFormat, Text};
use crate::semiring::Semiring;
use costs::{Costs, is_cost};
use fields::Fields;
use labels::{Labels, Marks};
use table::Table;

/// k2's label for an arc into the final state.
const K2_END: &str = "-1";

/// Whether arcs have two labels. Any line with three or five fields tells. Failing that, a fourth
/// field that is no cost is a label, and one that no label looks like is a cost.
fn is_transducer(format: FileFormat, fields: Fields<'_>) -> Parsed<bool> {
    if format != FileFormat::Att {
        return Ok(format == FileFormat::AttTransducer);
    }
    let (mut first, mut some_label, mut some_cost) = (None, false, false);
    for record in fields.records() {
        match record[..] {
            [_, _, _] => return Ok(false),
            [_, _, _, _, _] => return Ok(true),
            [_, _, third, fourth] if !some_label => {
                first.get_or_insert(fourth);
                some_label = !is_cost(fourth);
                some_cost |= third != fourth
                    && state_number(fourth).is_err()
                    && !fourth.eq_ignore_ascii_case("inf");
            }
            _ => {}
        }
    }
    let ambiguous = "this field could be a cost or an output label";
    match first {
        Some(field) if !some_label && !some_cost => {
            Err(Fault::at(field, ambiguous).mended_by(Remedy::AcceptorOrTransducer))
        }
        _ => Ok(some_label),
    }
}

/// What the lines have said so far.
struct Machine<'a> {
    builder: Builder,
    costs: Costs<'a>,
    /// The different pairs of labels. An arc's symbol is one more than its place here.
    pairs: Vec<[&'a str; 2]>,
    places: FxHashMap<[&'a str; 2], Symbol>,
    /// A later final line replaces an earlier one.
    ends: FxHashMap<State, Option<Rational>>,
}

impl<'a> Machine<'a> {
    fn record(&mut self, record: &[&'a str], transducer: bool) -> Parsed<()> {
        if record[0].starts_with("--") {
            return Err(Fault::at(
                record[0],
                "this line parts several machines; expected one, so keep each in a file of its own, \
                 or join them with hfst-disjunct",
            ));
        }
        let from = self.builder.numbered(state_number(record[0])?);
        let (to, pair, cost) = match (&record[1..], transducer) {
            (cost @ ([] | [_]), _) => {
                self.ends.insert(from, self.costs.read(cost.first().copied())?);
                return Ok(());
            }
            ([to, label, cost @ ..], false) if cost.len() < 2 => (to, [*label; 2], cost),
            ([to, input, output, cost @ ..], true) if cost.len() < 2 => {
                (to, [*input, *output], cost)
            }
            (_, transducer) => {
                let expected = if transducer {
                    "expected a transducer's arc: from, to, two labels and perhaps a cost"
                } else {
                    "expected an acceptor's arc: from, to, label and perhaps a cost"
                };
                return Err(Fault::at(record[record.len() - 1], expected));
            }
        };
        let to = self.builder.numbered(state_number(to)?);
        let symbol = *self.places.entry(pair).or_insert_with(|| {
            self.pairs.push(pair);
            Symbol(self.pairs.len() as u32)
        });
        self.builder.unnamed_step(from, symbol, to, self.costs.read(cost.first().copied())?);
        Ok(())
    }

    /// The label `-1`, if it marks just the arcs into the only final state, as in k2's files.
    fn k2_end(&self) -> Option<&'a str> {
        let mark = self.pairs.iter().find(|pair| pair[0] == K2_END)?[0];
        let last = *self.ends.keys().next().filter(|_| self.ends.len() == 1)?;
        let fits = self.builder.rules().iter().all(|arc| {
            let is_marked = self.pairs[arc.symbol.index() - 1][0] == K2_END;
            arc.state != last && is_marked == (arc.children[0] == last)
        });
        let numeric = self.pairs.iter().flatten().all(|label| table::number(label).is_some());
        (fits && numeric).then_some(mark)
    }
}

fn parse<'a>(source: &Source<'a>, table: Option<&Table<'a>>) -> Parsed<Read> {
    let (builder, weights) = source.builder(Semiring::MinPlus, Shape::Word);
    let fields = Fields::of(source.text(), source.format)?;
    let transducer = is_transducer(source.format, fields)?;
    let mut machine = Machine {
        costs: Costs::new(builder.semiring, weights, source.settings),
        builder,
        pairs: Vec::new(),
        places: FxHashMap::default(),
        ends: FxHashMap::default(),
    };
    fields.records().try_for_each(|record| machine.record(&record, transducer))?;

    let k2_end = machine.k2_end();
    if let Some(mark) = k2_end.filter(|_| source.settings.semiring.is_none()) {
        return Err(Fault::at(
            mark,
            "k2 marks its last arcs so, and its weights are scores, not costs",
        )
        .mended_by(Remedy::ScoresOrCosts));
    }
    let Machine { mut builder, costs, pairs, ends, .. } = machine;
    let zero = builder.names.find("0").map(State);
    let leaves_zero = builder.rules().iter().any(|arc| Some(arc.state) == zero);
    let marks = Marks { lt_print: fields.is_lt_print(), k2: k2_end.is_some(), leaves_zero };
    let labels = Labels::of(&pairs, table, marks)?;
    let letters = labels.letters(&mut builder.origin)?;
    builder.origin.notes.extend(costs.finish()?);
    builder.name_steps(|symbol| letters[symbol.index() - 1].as_deref());
    ends.into_iter().for_each(|(state, cost)| builder.end(state, cost));

    let Some(first) = fields.records().next().map(|record| record[0]) else {
        let note = "the file is empty, which to OpenFst is the automaton that accepts nothing";
        builder.origin.notes.push(note.to_owned());
        return Ok(builder.into());
    };
    if labels.are_of_a_lexicon_tool() && zero.is_some_and(|zero| zero != State(0)) {
        return Err(Fault::at(
            first,
            "OpenFst starts at the first line's state, and foma and HFST at 0; move a line of the \
             start to the top, and number it 0",
        ));
    }
    builder.initial(State(0), builder.one());
    let format = if transducer { FileFormat::AttTransducer } else { FileFormat::AttAcceptor };
    Ok(Read { format: Some(format), ..builder.into() })
}

pub(super) fn table_in(file: &Text) -> Result<Table<'_>> {
    file.refuse_twins()?;
    Table::parse(&file.text).map_err(|fault| file.blame(fault))
}

pub(super) fn read(source: &Source<'_>) -> Result<Read> {
    let file = source.settings.symbols.as_deref().map(Text::open).transpose()?;
    let table = file.as_ref().map(table_in);
    parse(source, table.transpose()?.as_ref()).map_err(|fault| source.text.blame(fault))
}
