//! Sparse matrices of floats.

use std::ops::Range;

/// A matrix that is stored row after row.
pub(super) struct SparseMatrix {
    width: usize,
    /// Where each row starts among the entries, and then where the last one ends.
    row_starts: Vec<usize>,
    /// The rows again, as runs of rows that are equally long.
    runs: Vec<Run>,
    /// The column of each entry.
    pub columns: Vec<u32>,
    /// The value of each entry. An entry's position here is its *slot*.
    pub values: Vec<f64>,
}

/// Consecutive rows with the same number of entries.
struct Run {
    rows: Range<usize>,
    length: usize,
}

impl SparseMatrix {
    /// A matrix with no rows yet.
    pub(super) fn new(width: usize) -> Self {
        Self {
            width,
            row_starts: vec![0],
            runs: Vec::new(),
            columns: Vec::new(),
            values: Vec::new(),
        }
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// Adds an entry of 0 to the row that is being written, and returns its slot.
    pub(super) fn push_entry(&mut self, column: u32) -> usize {
        self.columns.push(column);
        self.values.push(0.0);
        self.values.len() - 1
    }

    pub(super) fn end_row(&mut self) {
        let row = self.row_starts.len() - 1;
        let length = self.values.len() - self.row_starts[row];
        self.row_starts.push(self.values.len());
        match self.runs.last_mut() {
            Some(run) if run.length == length => run.rows.end += 1,
            _ => self.runs.push(Run { rows: row..row + 1, length }),
        }
    }

    /// For each row, the columns and the values of its entries.
    #[inline]
    pub(super) fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = (usize, f64)> + Clone> {
        self.row_starts.windows(2).map(|starts| {
            let columns = &self.columns[starts[0]..starts[1]];
            let values = &self.values[starts[0]..starts[1]];
            columns.iter().zip(values).map(|(column, value)| (*column as usize, *value))
        })
    }

    /// The matrix times `vector`.
    pub(super) fn times(&self, vector: &[f64]) -> Vec<f64> {
        self.rows().map(|row| row.map(|(column, value)| value * vector[column]).sum()).collect()
    }

    /// Adds Jᵀ·W·J times `vector` to `sum`, where J is this matrix and W has the diagonal `weights`.
    ///
    /// Nearly all the time of conjugate gradients goes here. Most rows are short, and the compiler
    /// makes a much faster loop for a length that it knows.
    pub(super) fn add_normal_product(&self, weights: &[f64], vector: &[f64], sum: &mut [f64]) {
        for run in &self.runs {
            match run.length {
                0 => {}
                1 => self.add_normal_product_of_run(run, 1, weights, vector, sum),
                2 => self.add_normal_product_of_run(run, 2, weights, vector, sum),
                3 => self.add_normal_product_of_run(run, 3, weights, vector, sum),
                4 => self.add_normal_product_of_run(run, 4, weights, vector, sum),
                length => self.add_normal_product_of_run(run, length, weights, vector, sum),
            }
        }
    }

    #[inline(always)]
    fn add_normal_product_of_run(
        &self,
        run: &Run,
        length: usize,
        weights: &[f64],
        vector: &[f64],
        sum: &mut [f64],
    ) {
        let slots = self.row_starts[run.rows.start]..self.row_starts[run.rows.end];
        let columns = self.columns[slots.clone()].chunks_exact(length);
        let values = self.values[slots].chunks_exact(length);
        for ((columns, values), weight) in columns.zip(values).zip(&weights[run.rows.clone()]) {
            let entries = || columns.iter().map(|column| *column as usize).zip(values);
            let product: f64 = entries().map(|(column, value)| value * vector[column]).sum();
            for (column, value) in entries() {
                sum[column] += weight * product * value;
            }
        }
    }

    /// The transposed matrix times `vector`.
    pub(super) fn transposed_times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.width];
        for (row, multiplier) in self.rows().zip(vector) {
            for (column, value) in row {
                product[column] += multiplier * value;
            }
        }
        product
    }
}
