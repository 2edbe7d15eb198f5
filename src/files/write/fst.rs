//! OpenFst's binary `vector` files with `standard` arcs. Unless there is one initial state that costs
//! nothing, a last state is the start, with a silent arc to each.

use std::io::Write;

use rustc_hash::FxHashMap;
use simatrix_formats::Rational;

use super::att::Labels;
use super::{failed, refuse};
use crate::automaton::{Automaton, State, Symbol};
use crate::error::Result;
use crate::files::FileFormat;
use crate::files::decode::{FST, FST_TABLE};

const VERSION: i32 = 2;
const BOTH_TABLES: i32 = 3;
/// Expanded and mutable. OpenFst works out the other properties when it needs them.
const PROPERTIES: i64 = 3;

#[derive(Default)]
struct Bytes(Vec<u8>);

impl Bytes {
    fn int(&mut self, value: i32) -> &mut Self {
        self.0.extend(value.to_le_bytes());
        self
    }

    fn long(&mut self, value: i64) -> &mut Self {
        self.0.extend(value.to_le_bytes());
        self
    }

    fn cost(&mut self, value: f32) -> &mut Self {
        self.int(value.to_bits() as i32)
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.int(text.len() as i32).0.extend(text.as_bytes());
        self
    }

    fn table(&mut self, table: &[(&str, i32)]) {
        let unused = table.iter().map(|entry| i64::from(entry.1) + 1).max().unwrap_or(0);
        self.int(FST_TABLE).text("letters").long(unused).long(table.len() as i64);
        table.iter().for_each(|(name, id)| _ = self.text(name).long((*id).into()));
    }
}

pub(super) fn write(automaton: &Automaton, out: &mut impl Write) -> Result<()> {
    let semiring = automaton.semiring();
    let cost = |weight: &Rational| {
        let float = weight.to_f64() as f32;
        if !semiring.is_weighted() {
            Ok(0.0)
        } else if Rational::from_f64(float.into()).as_ref() == Some(weight) {
            Ok(float)
        } else {
            Err(refuse(FileFormat::Fst, format!("the weight {weight}, which is no 32-bit float")))
        }
    };
    if !semiring.fits_costs() {
        return Err(refuse(
            FileFormat::Fst,
            format!("{semiring} weights, since its weights are costs"),
        ));
    }
    let labels = Labels::of(automaton, true)?;
    let table = labels.table();
    let ids: FxHashMap<_, _> = table.iter().copied().collect();
    let (count, mut bytes) = (automaton.state_count() as i64, Bytes(FST.to_vec()));
    let start = match &automaton.initial()[..] {
        [(state, weight)] if *weight == semiring.one() => state.0.into(),
        _ => count,
    };
    bytes.text("vector").text("standard").int(VERSION).int(if labels.are_ids {
        0
    } else {
        BOTH_TABLES
    });
    bytes.long(PROPERTIES).long(start).long(count.max(start + 1)).long(0);
    if !labels.are_ids {
        bytes.table(&table);
        bytes.table(&table);
    }
    let arc = |bytes: &mut Bytes, pair: Option<&[String; 2]>, weight, to: State| {
        let [input, output] =
            [0, 1].map(|side| pair.and_then(|pair| ids.get(&*pair[side])).copied().unwrap_or(0));
        cost(weight).map(|cost| _ = bytes.int(input).int(output).cost(cost).int(to.0 as i32))
    };
    for state in automaton.states() {
        let ends = automaton.rules_for(state, Symbol::END);
        let arcs = &automaton.rules_of(state)[ends.len()..];
        bytes
            .cost(ends.first().map_or(Ok(f32::INFINITY), |end| cost(&end.weight))?)
            .long(arcs.len() as i64);
        for rule in arcs {
            arc(
                &mut bytes,
                labels.pairs[rule.symbol.index()].as_ref(),
                &rule.weight,
                rule.children[0],
            )?;
        }
    }
    if start == count {
        bytes.cost(f32::INFINITY).long(automaton.initial().len() as i64);
        automaton
            .initial()
            .iter()
            .try_for_each(|(state, weight)| arc(&mut bytes, None, weight, *state))?;
    }
    out.write_all(&bytes.0).map_err(failed)
}
