//! Weights, inputs and matrices, as text in aligned columns.

use crate::automaton::State;
use crate::evidence::{Certificate, Input, Witness};
use crate::files::{Rounding, decimal, escape, is_short};
use crate::semiring::Weight;

/// The most rows and columns of a matrix that is printed.
const SMALL: usize = 12;
const WIDEST_ENTRY: usize = 24;

/// The `rows`, indented, with each column as wide as its widest cell.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| escape(cell).chars().count())
            .max()
            .unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        let cells: String = row
            .iter()
            .enumerate()
            .map(|(column, cell)| format!("  {:1$}", escape(cell), width(column)))
            .collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}

/// A short weight with its decimal beside it, or just the decimal of a long one.
pub(super) fn cells(name: &str, weight: &Weight) -> Vec<String> {
    let rounded = weight.value.as_ref().map(|value| match decimal(value, Rounding::Nearest) {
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

pub(super) fn named(input: &Input) -> String {
    match input {
        Input::Word(word) if word.is_empty() => "the empty word".to_owned(),
        Input::Word(_) if !input.to_string().contains('"') => format!("\"{input}\""),
        _ => input.to_string(),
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
