//! OpenFst's binary files. A cost is the exact value of its float.

mod layout;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_formats::Rational;
use unicode_normalization::UnicodeNormalization;

use super::Settings;
use super::att::costs::{probability, rounding_note};
use super::att::labels::{letter_of, plain_name};
use super::att::table::Table;
use crate::automaton::{Builder, Shape, State, Symbol};
use crate::files::decode::twins;
use crate::semiring::Semiring;
use layout::{Found, Fst, Item, Symbols};

struct Costs {
    semiring: Semiring,
    is_logarithmic: bool,
    /// By the bits of the cost.
    probabilities: FxHashMap<u64, Found<Rational>>,
}

impl Costs {
    #[inline]
    fn weight(&mut self, cost: f64) -> Found<Option<Rational>> {
        if cost == f64::INFINITY {
            return Ok(None);
        }
        let exact =
            Rational::from_f64(cost).ok_or_else(|| format!("expected a cost, not {cost}"))?;
        match self.semiring {
            Semiring::Boolean => Ok(Some(Rational::ONE)),
            _ if self.is_logarithmic => self
                .probabilities
                .entry(cost.to_bits())
                .or_insert_with(|| probability(&exact))
                .clone()
                .map(Some),
            Semiring::PlusTimes | Semiring::MaxPlus | Semiring::MinPlus => {
                self.semiring.admit(exact, false)
            }
        }
    }
}

/// The name of a label, unless it is silent. A table in the file outranks one beside it.
fn name<'a>(
    label: i32,
    own: Option<&'a Symbols>,
    beside: Option<&Table<'a>>,
) -> Found<Option<Cow<'a, str>>> {
    let found = match (label, own, beside) {
        (0, ..) => return Ok(None),
        (..0, ..) => return Err(format!("expected a label that is not negative, not {label}")),
        (_, Some(table), _) => table.get(&label.into()).map(String::as_str),
        (_, None, Some(table)) => table.names.get(&label.into()).copied(),
        (_, None, None) => return Ok(Some(label.to_string().into())),
    };
    plain_name(found.ok_or_else(|| format!("the symbol table has no label {label}"))?).map(Some)
}

/// The ways in which a table spells each name of Unicode's normal form C.
fn spellings<'a>(
    own: Option<&'a Symbols>,
    beside: Option<&Table<'a>>,
) -> FxHashMap<String, FxHashSet<&'a str>> {
    let own = own.map(|table| Vec::from_iter(table.values().map(String::as_str)));
    let names = own.or_else(|| Some(beside?.names.values().copied().collect()));
    let mut spellings = FxHashMap::<_, FxHashSet<_>>::default();
    for name in names.unwrap_or_default() {
        spellings.entry(name.nfc().collect()).or_default().insert(name);
    }
    spellings
}

pub(super) fn read(
    bytes: &[u8],
    beside: Option<&Table<'_>>,
    settings: &Settings,
) -> Found<Builder> {
    let fst = Fst::of(bytes)?;
    // A first pass finds any damage to the layout before memory is taken.
    let mut items = 0;
    let states = fst.visit(|_, _| {
        items += 1;
        Ok(())
    })?;
    let state = |number: Option<usize>| {
        let known = number.filter(|number| *number < states).map(State::at);
        known.ok_or_else(|| "the file is damaged: it names a state that it lacks".to_owned())
    };
    let is_logarithmic = settings.logarithmic
        || fst.is_logarithmic && settings.semiring.is_none_or(Semiring::is_linear);
    let semiring = settings.semiring.unwrap_or(if is_logarithmic {
        Semiring::PlusTimes
    } else {
        Semiring::MinPlus
    });
    let mut costs = Costs { semiring, is_logarithmic, probabilities: FxHashMap::default() };
    let mut builder = Builder::new(semiring, Shape::Word);
    builder.unnamed_states = Some(crate::automaton::Names::Numbered(states));
    builder.reserve(items);

    let (mut pairs, mut marks, mut ends) = (Vec::new(), FxHashMap::default(), Vec::new());
    fst.visit(|from, item| {
        match item {
            Item::End(cost) => {
                ends.extend(costs.weight(cost)?.map(|weight| (State::at(from), weight)))
            }
            Item::Arc(arc) => {
                let mark = *marks.entry(arc.labels).or_insert_with(|| {
                    pairs.push(arc.labels);
                    Symbol(pairs.len() as u32)
                });
                builder.unnamed_step(
                    State::at(from),
                    mark,
                    state(arc.to.try_into().ok())?,
                    costs.weight(arc.cost)?,
                );
            }
        }
        Ok(())
    })?;

    // An acceptor often has a table for one side only.
    let [inputs, outputs] = fst.tables.each_ref().map(Option::as_ref);
    let shared = inputs.or(outputs).filter(|_| pairs.iter().all(|[input, output]| input == output));
    let spellings = [inputs.or(shared), outputs.or(shared)].map(|table| spellings(table, beside));
    let mut is_changed = false;
    let mut normal = |side: usize, label: i32, table| -> Found<_> {
        let Some(written) = name(label, table, beside)? else { return Ok(None) };
        let name: String = written.nfc().collect();
        is_changed |= name != written;
        if spellings[side].get(&name).is_some_and(|spellings| spellings.len() > 1) {
            return Err(twins(&name));
        }
        Ok(Some(name.into()))
    };
    let letter = |[input, output]: &[i32; 2]| {
        let names =
            (normal(0, *input, inputs.or(shared))?, normal(1, *output, outputs.or(shared))?);
        letter_of(names, &mut builder.origin)
    };
    let letters = pairs.iter().map(letter).collect::<Found<Vec<_>>>()?;
    builder.name_steps(|mark| letters[mark.index() - 1].as_deref());
    ends.into_iter().for_each(|(state, weight)| builder.end(state, Some(weight)));
    if fst.start.is_some() {
        builder.initial(state(fst.start)?, builder.one());
    }
    builder.origin.notes.extend(is_logarithmic.then(rounding_note));
    builder
        .origin
        .notes
        .extend(is_changed.then(|| "its names were put in Unicode's normal form C".to_owned()));
    builder.origin.name_of_silence = inputs.or(outputs).and_then(|table| table.get(&0).cloned());
    Ok(builder)
}
