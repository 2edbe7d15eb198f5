//! Weights, inputs and matrices, as text in aligned columns.

use crate::automaton::State;
use crate::evidence::{Certificate, Input, Witness};
use crate::files::{DIGITS, Rounding, decimal, escape, is_short};
use crate::semiring::Weight;

/// The most rows and columns of a matrix that is printed.
const SMALL: usize = 12;
const WIDEST_ENTRY: usize = 24;
/// A wider cell pushes its neighbours aside, and does not widen its column.
const WIDEST_COLUMN: usize = 200;
/// From this length on, a run of one letter is shown with an exponent.
const LONG_RUN: usize = 6;

/// The `rows`, indented, with each column as wide as its widest cell.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| escape(cell).chars().count())
            .filter(|width| *width <= WIDEST_COLUMN)
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row
            .iter()
            .enumerate()
            .map(|(column, cell)| {
                let cell = escape(cell);
                format!(
                    "  {cell}{}",
                    " ".repeat(widths[column].saturating_sub(cell.chars().count()))
                )
            })
            .collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}

/// A short weight with its decimal beside it, or just the decimal of a long one.
pub(super) fn cells(name: &str, weight: &Weight) -> Vec<String> {
    let rounded =
        weight.value.as_ref().map(|value| match decimal(value, DIGITS, Rounding::Nearest) {
            (text, true) => text,
            (text, false) => format!("about {text}"),
        });
    let exact = is_short(weight).then(|| weight.to_string());
    let beside = match (&exact, rounded) {
        (Some(exact), Some(rounded)) => (*exact != rounded).then(|| format!("({rounded})")),
        (_, rounded) => rounded,
    };
    [name.to_owned()].into_iter().chain(exact).chain(beside).collect()
}

/// The two weights of a witness. Where they look alike, a third line says by how much they differ.
pub(super) fn weights(witness: &Witness) -> String {
    let mut rows = vec![cells("left", witness.left()), cells("right", witness.right())];
    if let Some((left, right)) = witness.left().value.as_ref().zip(witness.right().value.as_ref())
        && left != right
        && rows[0][1..] == rows[1][1..]
    {
        rows.push(cells("apart", &witness.left().semiring.weight(Some((left - right).abs()))));
    }
    table(&rows)
}

/// An input as a report spells it, with long runs of one letter folded.
pub(super) fn spelled(input: &Input) -> String {
    let Input::Word(word) = input else { return input.to_string() };
    let run = |run: &[String]| match run.len() {
        ..LONG_RUN => Input::word(run).to_string(),
        times => format!("({})^{times}", Input::word(&run[..1])),
    };
    word.chunk_by(|a, b| a == b).map(run).collect::<Vec<_>>().join(" ")
}

pub(super) fn named(input: &Input) -> String {
    match (input, spelled(input)) {
        (Input::Word(word), _) if word.is_empty() => "the empty word".to_owned(),
        (Input::Word(_), text) if !text.contains('"') => format!("\"{text}\""),
        (_, text) => text,
    }
}

/// The certificate's one simulation matrix, if it is small.
pub(super) fn matrix(certificate: &Certificate) -> Option<String> {
    let (source, link, target) = certificate.only_inequality()?;
    let (rows, columns) = link.direction.rows_and_columns(source, target);
    let fits = |count| (1..=SMALL).contains(&count);
    if !fits(rows.state_count())
        || !fits(columns.state_count())
        || link.matrix.entries().any(|entry| entry.2.to_string().len() > WIDEST_ENTRY)
    {
        return None;
    }
    let (of_rows, of_columns) = link.direction.rows_and_columns("left", "right");
    let heading = [format!("{of_rows} \\ {of_columns}")]
        .into_iter()
        .chain(columns.states().map(|column| columns.name(column).into()));
    let line = |row: State| {
        let cell = |column| {
            crate::automaton::entry(link.matrix.row(row), column)
                .map_or(".".to_owned(), ToString::to_string)
        };
        [rows.name(row).into()].into_iter().chain(columns.states().map(cell)).collect()
    };
    Some(table(&[heading.collect()].into_iter().chain(rows.states().map(line)).collect::<Vec<_>>()))
}
