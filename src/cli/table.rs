//! Text in aligned columns.

use crate::automaton::State;
use crate::evidence::Certificate;
use crate::files::escape;

/// The most rows and columns of a matrix that is printed.
const SMALL: usize = 12;
const WIDEST_ENTRY: usize = 24;

/// The `rows`, indented, with each column as wide as its widest cell.
pub(super) fn table(rows: &[Vec<String>]) -> String {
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
