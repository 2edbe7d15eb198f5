//! OpenFst's symbol tables: a name and a number on each line.

use rustc_hash::FxHashMap;

use crate::files::cursor::lines;
use crate::files::fault::{Fault, Parsed};

/// The id that a label spells, if it is a number.
pub(in crate::files) fn number(label: &str) -> Option<i64> {
    label.parse().ok()
}

#[derive(Default)]
pub(in crate::files::read) struct Table<'a> {
    pub ids: FxHashMap<&'a str, i64>,
    /// Names with one id are one label, which goes by the first of them.
    pub names: FxHashMap<i64, &'a str>,
}

/// The name and the id on a line. Before a tab, a name may have spaces, or be one.
fn entry(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_end_matches([' ', '\t']);
    let (name, id) = line.rsplit_once([' ', '\t'])?;
    let (trimmed, is_tabbed) = (name.trim_matches([' ', '\t']), line.contains('\t'));
    match trimmed {
        "" => (name == " " && is_tabbed).then_some((name, id)),
        _ if trimmed.contains('\t') || trimmed.contains(' ') && !is_tabbed => None,
        _ => Some((trimmed, id)),
    }
}

impl<'a> Table<'a> {
    pub(super) fn parse(text: &'a str) -> Parsed<Self> {
        let mut table = Self::default();
        for line in lines(text).filter(|line| !line.trim().is_empty()) {
            let (name, id) =
                entry(line).ok_or_else(|| Fault::at(line, "expected a name and a number"))?;
            let id = number(id).ok_or_else(|| Fault::at(id, "expected the label's number"))?;
            if *table.ids.entry(name).or_insert(id) != id {
                return Err(Fault::at(name, "an earlier line gives this name another number"));
            }
            table.names.entry(id).or_insert(name);
        }
        Ok(table)
    }
}
