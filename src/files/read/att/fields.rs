//! Where the fields of a line end. OpenFst parts them at tabs and at spaces. To foma and lttoolbox
//! only a tab does, and a space is a label or a part of one.

use smallvec::SmallVec;

use super::costs::is_cost;
use crate::files::FileFormat;
use crate::files::cursor::{lines, state_number};
use crate::files::fault::{Fault, Parsed};

/// One more than a line may have.
const MOST_FIELDS: usize = 6;

type Record<'a> = SmallVec<[&'a str; MOST_FIELDS]>;

/// What the spaces and tabs of one line show.
enum Sign<'a> {
    /// No tool that parts fields only at tabs writes this line.
    SpacesPart,
    /// This label has a space, and OpenFst could not have meant the line.
    SpacesCount(&'a str),
    /// This label has a space, and both readings make sense.
    Either(&'a str),
    /// Two tabs in a row, which early pyfoma wrote for silence and people write to align columns.
    Empty(&'a str),
}

/// The fields of `line` between tabs and `also`. Empty ones do not count.
#[inline]
fn split(line: &str, also: u8) -> Record<'_> {
    let (mut record, mut start) = (Record::new(), 0);
    for (at, byte) in line.bytes().enumerate() {
        if byte == b'\t' || byte == also {
            if at > start && record.len() < MOST_FIELDS {
                record.push(&line[start..at]);
            }
            start = at + 1;
        }
    }
    if start < line.len() && record.len() < MOST_FIELDS {
        record.push(&line[start..]);
    }
    record
}

fn suits_openfst(line: &str, format: FileFormat) -> bool {
    match split(line, b' ')[..] {
        [_, _, _] => format != FileFormat::AttTransducer,
        [_, _, _, last] => format != FileFormat::AttAcceptor || is_cost(last),
        [_, _, _, _, last] => format != FileFormat::AttAcceptor && is_cost(last),
        _ => false,
    }
}

fn sign(line: &str, format: FileFormat) -> Option<Sign<'_>> {
    let fields: Record<'_> = line.trim_end_matches('\t').split('\t').take(MOST_FIELDS).collect();
    let (states, labels, cost) = match fields.len() {
        1 | 2 => (&fields[..1], &[][..], fields.get(1)),
        count @ 3..=5 => (&fields[..2], &fields[2..count.min(4)], fields.get(4)),
        _ => return Some(Sign::SpacesPart),
    };
    if states.iter().any(|state| state_number(state).is_err())
        || cost.is_some_and(|cost| cost.contains(' '))
    {
        return Some(Sign::SpacesPart);
    }
    let find = |test: fn(&str) -> bool| labels.iter().copied().find(|label| test(label));
    if let Some(empty) = find(str::is_empty) {
        return Some(Sign::Empty(empty));
    }
    let label = find(|label| label.contains(' '))?;
    let is_of_foma = fields.len() == 4 && !is_cost(fields[3].trim_matches(' '));
    let has_blank = find(|label| label.trim_matches(' ').is_empty()).is_some();
    Some(if has_blank || !suits_openfst(line, format) {
        Sign::SpacesCount(label)
    } else if is_of_foma || label.trim_matches(' ').contains(' ') {
        Sign::Either(label)
    } else {
        Sign::SpacesPart
    })
}

fn spaces_part(text: &str, format: FileFormat) -> Parsed<bool> {
    let has = |part: &str| memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some();
    if !has("\t") || !has(" ") && !has("\t\t") {
        return Ok(true);
    }
    let (mut part, mut counted, mut either, mut empty) = (false, None, None, None);
    let content = lines(text).filter(|line| !line.trim_matches([' ', '\t']).is_empty());
    for sign in content.filter_map(|line| sign(line, format).filter(|_| !line.starts_with("--"))) {
        match sign {
            Sign::SpacesPart => part = true,
            Sign::SpacesCount(label) => counted = counted.or(Some(label)),
            Sign::Either(label) => either = either.or(Some(label)),
            Sign::Empty(field) => empty = empty.or(Some(field)),
        }
    }
    let unclear = "this space could belong to a label or part two fields; write @_SPACE_@ in a \
                   label, and one tab between fields";
    match (part, counted, either, empty) {
        (true, None, ..) | (false, None, None, None) => Ok(true),
        (false, .., Some(field)) => Err(Fault::at(
            field,
            "an empty field could be a silent label or a spare tab; write <eps>, or one tab",
        )),
        (false, Some(_), ..) => Ok(false),
        (true, Some(label), ..) | (false, None, Some(label), None) => {
            Err(Fault::at(label, unclear))
        }
    }
}

/// A text, and how its lines are split.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a> {
    text: &'a str,
    spaces_part: bool,
}

impl<'a> Fields<'a> {
    pub(super) fn of(text: &'a str, format: FileFormat) -> Parsed<Self> {
        Ok(Self { text, spaces_part: spaces_part(text, format)? })
    }

    /// The fields of each line that is not blank.
    pub(super) fn records(self) -> impl Iterator<Item = Record<'a>> {
        let also = if self.spaces_part { b' ' } else { b'\t' };
        let content = lines(self.text).filter(|line| line.bytes().any(|byte| byte > b' '));
        content.map(move |line| split(line, also))
    }

    /// Whether the first arc is as `lt-print` writes one: with a cost of six places, and a tab.
    pub(super) fn is_lt_print(self) -> bool {
        let arc = lines(self.text).find(|line| split(line, b'\t').len() == 5);
        let places = arc.and_then(|arc| Some(arc.strip_suffix('\t')?.rsplit_once('.')?.1));
        places.is_some_and(|places| places.len() == 6)
    }
}
