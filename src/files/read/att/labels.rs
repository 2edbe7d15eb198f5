//! From labels as each tool spells them to letters.

use std::borrow::Cow;

use super::table::{Table, number};
use crate::automaton::{Model, Origin, SILENT};
use crate::error::Remedy;
use crate::files::fault::{Fault, Parsed};

/// The names of silence in foma and HFST.
const LEXICON_SILENCE: [&str; 2] = ["@0@", "@_EPSILON_SYMBOL_@"];
const OPENFST_SILENCE: [&str; 2] = [SILENT, "<epsilon>"];
/// Silence to lttoolbox, and a letter to the Greeks.
const EPSILON: &str = "ε";
/// HFST's spellings of characters that would part fields.
pub(in crate::files) const ESCAPES: [(&str, &str); 3] =
    [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")];
const WILDCARDS: [&str; 5] =
    ["@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@", "@_DEFAULT_SYMBOL_@", "<ANY_CHAR>", "<ANY_TAG>"];

fn is_silence(label: &str) -> bool {
    LEXICON_SILENCE.contains(&label)
        || OPENFST_SILENCE.iter().any(|silent| silent.eq_ignore_ascii_case(label))
}

fn is_flag(label: &str) -> bool {
    matches!(
        label.as_bytes(),
        [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, .., b'@']
    )
}

/// Whether a letter with this name would be read as something else.
pub(in crate::files) fn is_reserved(name: &str) -> bool {
    is_silence(name)
        || is_flag(name)
        || WILDCARDS.contains(&name)
        || ESCAPES.iter().any(|(escape, _)| name.contains(escape))
}

/// What a label's name stands for.
pub(in crate::files::read) fn plain_name<'a>(name: &'a str) -> Result<Cow<'a, str>, String> {
    if WILDCARDS.contains(&name) {
        let cause = format!(
            "{name} stands for any symbol outside an alphabet that the file does not hold; \
                 compose the machine with a list of the symbols that matter"
        );
        return Err(cause);
    } else if is_flag(name) {
        let cause = format!(
            "{name} is a flag diacritic, not a letter; remove the flags with foma's \
                 \"eliminate flags\" or with hfst-eliminate-flags"
        );
        return Err(cause);
    }
    let unescape = |name: Cow<'a, str>, (escape, plain): &(&str, &str)| {
        if name.contains(escape) { name.replace(escape, plain).into() } else { name }
    };
    Ok(ESCAPES.iter().fold(name.into(), unescape))
}

/// An input and an output, each unless it is silent.
type Names<'a> = (Option<Cow<'a, str>>, Option<Cow<'a, str>>);

/// The letter of an arc, unless it is silent. Two different names make the letter `in:out`.
pub(in crate::files::read) fn letter_of<'a>(
    names: Names<'a>,
    origin: &mut Origin,
) -> Result<Option<Cow<'a, str>>, String> {
    if names.0 == names.1 {
        if let Some(name) = names.0.as_deref().filter(|name| name.contains(':')) {
            origin.join(name, &[name]).map_err(|clash| clash.to_string())?;
        }
        return Ok(names.0);
    }
    let parts = [&names.0, &names.1].map(|name| name.as_deref().unwrap_or_default());
    let letter = parts.map(|part| if part.is_empty() { SILENT } else { part }).join(":");
    origin.model = Model::Transducer;
    origin.join(&letter, &parts).map_err(|clash| clash.to_string())?;
    Ok(Some(letter.into()))
}

/// What the labels of one column are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    /// Numbers, of which 0 is silent.
    Ids,
    /// Names, among which 0 is a digit.
    Names,
}

/// What the rest of a file shows about the tool that wrote it.
pub(super) struct Marks {
    pub lt_print: bool,
    pub k2: bool,
    /// Whether an arc leaves the state 0, as in every file of lttoolbox's.
    pub leaves_zero: bool,
}

/// The different pairs of labels in a file, and what they show about the tool that wrote it.
pub(super) struct Labels<'a, 'b> {
    pairs: &'b [[&'a str; 2]],
    table: Option<&'b Table<'a>>,
    columns: [Column; 2],
    /// foma, HFST or lttoolbox wrote it, all of which write only names.
    by_lexicon_tool: bool,
    /// Whether `ε` is silent, if that can be told.
    silent_epsilon: Option<bool>,
    k2: bool,
}

impl<'a, 'b> Labels<'a, 'b> {
    pub(super) fn of(
        pairs: &'b [[&'a str; 2]],
        table: Option<&'b Table<'a>>,
        Marks { lt_print, k2, leaves_zero }: Marks,
    ) -> Parsed<Self> {
        let some = |test: fn(&str) -> bool| pairs.iter().flatten().any(|label| test(label));
        let is_greek = |label: &str| label.contains(|c| matches!(c, 'Ά'..='ώ') && c != 'ε');
        let silent_epsilon = match (some(is_silence), lt_print, some(is_greek)) {
            (true, ..) | (false, false, true) => Some(false),
            _ if !leaves_zero => Some(false),
            (false, true, false) => Some(true),
            (false, true, true) | (false, false, false) => None,
        };
        let by_lexicon_tool =
            table.is_none() && (lt_print || some(|label| LEXICON_SILENCE.contains(&label)));
        let columns = [Column::Names; 2];
        let mut labels = Self { pairs, table, columns, by_lexicon_tool, silent_epsilon, k2 };
        labels.columns = [labels.column(0)?, labels.column(1)?];
        Ok(labels)
    }

    pub(super) fn are_of_a_lexicon_tool(&self) -> bool {
        self.by_lexicon_tool
    }

    fn column(&self, side: usize) -> Parsed<Column> {
        let labels = || self.pairs.iter().map(|pair| pair[side]);
        if self.by_lexicon_tool || labels().any(|label| number(label).is_none()) {
            return Ok(Column::Names);
        }
        let names_all = |table: &&Table<'_>| labels().all(|label| table.ids.contains_key(label));
        let Some(table) = self.table.filter(names_all) else { return Ok(Column::Ids) };
        if !labels().filter_map(number).all(|id| table.names.contains_key(&id)) {
            return Ok(Column::Names);
        }
        match labels().find(|label| table.ids.get(label).copied() != number(label)) {
            None => Ok(Column::Ids),
            Some(label) => Err(Fault::at(
                label,
                "the symbol table has this both as a name and as the number of another; print the \
                 file with its names, and with <eps> for silence",
            )),
        }
    }

    /// The name of a label in a column, unless it is silent.
    fn name(&self, label: &'a str, column: Column) -> Parsed<Option<Cow<'a, str>>> {
        let id = match column {
            Column::Ids => number(label),
            Column::Names => self.table.and_then(|table| table.ids.get(label).copied()),
        };
        let name = match (id, self.table) {
            (Some(0), _) => return Ok(None),
            (Some(-1), _) if self.k2 => return Ok(None),
            (Some(id), None) => return Ok(Some(id.to_string().into())),
            (Some(id), Some(table)) => *table
                .names
                .get(&id)
                .ok_or_else(|| Fault::at(label, "the symbol table has no such label"))?,
            (None, _) if is_silence(label) => return Ok(None),
            (None, _) if label == EPSILON => {
                let unclear = "ε could be lttoolbox's silence or a letter; write @0@ for silence, \
                               as lt-print -H does";
                let silent = self
                    .silent_epsilon
                    .ok_or_else(|| Fault::at(label, unclear).mended_by(Remedy::Symbols))?;
                return Ok((!silent).then_some(label.into()));
            }
            (None, _) => label,
        };
        plain_name(name).map(Some).map_err(|cause| Fault::at(label, cause))
    }

    /// The letter of each pair, unless it is silent.
    pub(super) fn letters(&self, origin: &mut Origin) -> Parsed<Vec<Option<Cow<'a, str>>>> {
        if self.table.is_none() && self.columns[0] != self.columns[1] {
            let side = usize::from(self.columns[1] == Column::Ids);
            if self.pairs.iter().any(|pair| number(pair[side]) == Some(0)) {
                origin.notes.push("0 was read as silence in the column of numbers".to_owned());
            }
        }
        let letter = |[input, output]: &[&'a str; 2]| {
            let names = (self.name(input, self.columns[0])?, self.name(output, self.columns[1])?);
            letter_of(names, origin).map_err(|cause| Fault::at(input, cause))
        };
        self.pairs.iter().map(letter).collect()
    }
}
