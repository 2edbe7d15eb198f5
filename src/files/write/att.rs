//! OpenFst text. States are numbered from 1; state 0 is the start, with a silent arc to each
//! initial state, unless there is just one and it costs nothing.

use std::io::Write;

use rustc_hash::FxHashSet;
use simatrix_formats::Rational;

use super::{failed, refuse};
use crate::automaton::{Automaton, Model, Rule, SILENT, State, Symbol};
use crate::error::Result;
use crate::files::FileFormat;
use crate::files::read::att::labels::{ESCAPES, is_reserved};
use crate::files::read::att::table::number;

/// The id that OpenFst takes `label` for, if it would print that id the same way.
fn own_id(label: &str) -> Option<i32> {
    label.parse().ok().filter(|id: &i32| *id > 0 && id.to_string() == label)
}

/// The labels of an automaton's letters.
pub(super) struct Labels {
    /// For each letter that is used, the input and the output. Silence is empty.
    pub pairs: Vec<Option<[String; 2]>>,
    /// Whether they are all ids, which OpenFst takes without a table.
    pub are_ids: bool,
}

impl Labels {
    /// With `twice`, a letter that was read from two labels is written as those two.
    pub(super) fn of(automaton: &Automaton, twice: bool) -> Result<Self> {
        let (alphabet, used, origin) =
            (automaton.alphabet(), automaton.used_symbols(), automaton.origin());
        let spell = |name: &str| {
            let label = ESCAPES[..2]
                .iter()
                .fold(name.to_owned(), |label, (escape, plain)| label.replace(plain, escape));
            if is_reserved(name) || label.contains(char::is_control) {
                Err(refuse(FileFormat::Att, format!("the letter {name:?}")))
            } else {
                Ok(label)
            }
        };
        let pair = |symbol: Symbol| {
            let name = alphabet.name(symbol);
            match origin.parts.get(name).map(|parts| &parts[..]) {
                _ if !used[symbol.index()] => Ok(None),
                Some([input, output]) if twice && origin.model == Model::Transducer => {
                    Ok(Some([spell(input)?, spell(output)?]))
                }
                _ if name.is_empty() => Err(refuse(FileFormat::Att, "the letter \"\"")),
                _ => Ok(Some([spell(name)?, spell(name)?])),
            }
        };
        let pairs = alphabet.symbols().map(pair).collect::<Result<Vec<_>>>()?;
        let is_id = |label: &String| label.is_empty() || own_id(label).is_some();
        Ok(Self { are_ids: pairs.iter().flatten().flatten().all(is_id), pairs })
    }

    /// Each name with its id. Names that are numbers keep them.
    pub(super) fn table(&self) -> Vec<(&str, i32)> {
        let mut seen = FxHashSet::default();
        let names = self.pairs.iter().flatten().flatten().filter(|name| !name.is_empty());
        let names: Vec<_> = names.filter(|name| seen.insert(*name)).collect();
        let taken: FxHashSet<_> = names.iter().filter_map(|name| own_id(name)).collect();
        let mut free = (1..).filter(|id| !taken.contains(id));
        let entries = names
            .into_iter()
            .map(|name| (&name[..], own_id(name).or_else(|| free.next()).unwrap_or_default()));
        [(self.silence(), 0)].into_iter().chain(entries).collect()
    }

    fn silence(&self) -> &'static str {
        if self.are_ids { "0" } else { SILENT }
    }

    /// Whether it takes an `<eps>` in each column to show that the labels are names.
    fn need_a_mark(&self) -> bool {
        let column = |side: usize| self.pairs.iter().flatten().map(move |pair| &pair[side]);
        let is_misleading = |side| {
            column(side).all(|label| number(label).is_some())
                || column(side).any(|label| label == "ε")
        };
        !self.are_ids && (is_misleading(0) || is_misleading(1))
    }
}

/// The table that `fstcompile --isymbols` needs for labels that are not numbers.
pub(super) fn write_symbols(automaton: &Automaton, twice: bool, out: &mut dyn Write) -> Result<()> {
    let labels = Labels::of(automaton, twice)?;
    labels.table().iter().try_for_each(|(name, id)| writeln!(out, "{name}\t{id}")).map_err(failed)
}

/// With `twice`, an arc has an input and an output, which `fstcompile` expects by default.
pub(super) fn write(automaton: &Automaton, twice: bool, out: &mut impl Write) -> Result<()> {
    let semiring = automaton.semiring();
    if !semiring.fits_costs() {
        return Err(refuse(
            FileFormat::Att,
            format!("{semiring} weights, since its weights are costs"),
        ));
    }
    let labels = Labels::of(automaton, twice)?;
    let cost = |weight: &Rational| {
        let decimal =
            if !semiring.is_weighted() { Some("0".to_owned()) } else { weight.to_decimal() };
        decimal.ok_or_else(|| {
            refuse(FileFormat::Att, format!("the weight {weight}, which is no finite decimal"))
        })
    };
    let arc = |from: usize, to: State, pair: Option<&[String; 2]>, cost: String| {
        let [input, output] = [0, 1].map(|side| {
            let label = pair.map(|pair| &pair[side][..]).filter(|label| !label.is_empty());
            label.unwrap_or(labels.silence())
        });
        let output = if twice { format!("{output}\t") } else { String::new() };
        format!("{from}\t{}\t{input}\t{output}{cost}\n", to.index() + 1)
    };
    let line = |rule: &Rule| -> Result<String> {
        let (from, cost) = (rule.state.index() + 1, cost(&rule.weight)?);
        Ok(match rule.children.first() {
            Some(to) => arc(from, *to, labels.pairs[rule.symbol.index()].as_ref(), cost),
            None => format!("{from}\t{cost}\n"),
        })
    };

    let (mut text, mut start) = (String::new(), None);
    match &automaton.initial()[..] {
        [] if labels.need_a_mark() => text += &arc(0, State(0), None, "Infinity".to_owned()),
        [] => text += "0\tInfinity\n",
        [(state, weight)]
            if *weight == semiring.one()
                && !automaton.rules_of(*state).is_empty()
                && !labels.need_a_mark() =>
        {
            start = Some(*state)
        }
        several => {
            for (state, weight) in several {
                text += &arc(0, *state, None, cost(weight)?);
            }
        }
    }
    let others = automaton.rules().iter().filter(|rule| Some(rule.state) != start);
    for rule in start.iter().flat_map(|start| automaton.rules_of(*start)).chain(others) {
        text += &line(rule)?;
    }
    out.write_all(text.as_bytes()).map_err(failed)
}
