//! The C interface of Clp: the only `unsafe` code of the workspace.
//!
//! Clp cannot be interrupted. A large program is therefore solved on a thread of its own, a slice
//! of time after another, and the caller may walk away from it: the thread ends with its slice.

extern crate clp_src;

use std::ffi::{CStr, c_char, c_double, c_int, c_void};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, atomic::AtomicBool, atomic::Ordering};
use std::time::Duration;

use simatrix_formats::Basis;

use crate::{Budget, Stop};

/// Programs with fewer coefficients take milliseconds, and are solved on the caller's thread.
const SMALL: usize = 2_000;
const SLICE_SECONDS: f64 = 2.0;
/// Clp asserts that its input is of moderate size.
const LARGEST: f64 = 1e15;
const BYTES_A_COEFFICIENT: usize = 160;
const BASIC: c_int = 1;
const AT_UPPER: u8 = 2;
const AT_LOWER: u8 = 3;

unsafe extern "C" {
    fn Clp_Version() -> *const c_char;
    fn Clp_newModel() -> *mut c_void;
    fn Clp_deleteModel(model: *mut c_void);
    fn Clp_setLogLevel(model: *mut c_void, level: c_int);
    fn Clp_loadProblem(
        model: *mut c_void,
        columns: c_int,
        rows: c_int,
        starts: *const c_int,
        indices: *const c_int,
        values: *const c_double,
        column_lower: *const c_double,
        column_upper: *const c_double,
        costs: *const c_double,
        row_lower: *const c_double,
        row_upper: *const c_double,
    );
    fn Clp_copyinStatus(model: *mut c_void, status: *const u8);
    fn Clp_setPerturbation(model: *mut c_void, value: c_int);
    fn Clp_setPrimalTolerance(model: *mut c_void, value: c_double);
    fn Clp_setMaximumSeconds(model: *mut c_void, seconds: c_double);
    fn Clp_dual(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_status(model: *mut c_void) -> c_int;
    fn Clp_getColSolution(model: *mut c_void) -> *const c_double;
    fn Clp_getColumnStatus(model: *mut c_void, column: c_int) -> c_int;
    fn Clp_getRowStatus(model: *mut c_void, row: c_int) -> c_int;
}

/// Minimise the costs, within the columns' ranges and the rows `Σ a·x ≤ b`.
#[derive(Debug, Clone, Default)]
pub struct FloatProgram {
    columns: Vec<FloatColumn>,
    bounds: Vec<f64>,
    /// The basis to start from. One of another size is ignored.
    pub start: Option<Basis>,
}

#[derive(Debug, Clone)]
struct FloatColumn {
    cost: f64,
    lower: f64,
    upper: f64,
    entries: Vec<(c_int, f64)>,
}

fn moderate(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value.clamp(-LARGEST, LARGEST) }
}

impl FloatProgram {
    /// Adds a column, and returns its index. `upper` may be infinite.
    pub fn column(&mut self, cost: f64, lower: f64, upper: f64) -> usize {
        let upper = if upper == f64::INFINITY { f64::MAX } else { moderate(upper) };
        self.columns.push(FloatColumn {
            cost: moderate(cost),
            lower: moderate(lower),
            upper,
            entries: Vec::new(),
        });
        self.columns.len() - 1
    }

    /// Adds the row `Σ terms ≤ bound`. Terms of one column add up.
    pub fn row(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, bound: f64) {
        let row = self.bounds.len() as c_int;
        for (column, value) in terms {
            match self.columns[column].entries.last_mut() {
                Some((last, sum)) if *last == row => *sum += value,
                _ => self.columns[column].entries.push((row, value)),
            }
        }
        self.bounds.push(moderate(bound));
    }

    fn size(&self) -> usize {
        self.bounds.len()
            + self.columns.iter().map(|column| 1 + column.entries.len()).sum::<usize>()
    }
}

/// How Clp ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// At an optimum, within its tolerances.
    Optimal,
    /// It believes that there is no solution.
    Infeasible,
    /// It gave up.
    Failed,
}

/// Where Clp ended.
#[derive(Debug, Clone)]
pub struct FloatSolution {
    /// What it believes.
    pub outcome: Outcome,
    /// One value a column.
    pub values: Vec<f64>,
    /// Its last basis.
    pub basis: Basis,
}

/// A loaded model. Invariant: the pointer is live, and the model has these dimensions.
struct Model {
    pointer: *mut c_void,
    columns: c_int,
    rows: c_int,
}

impl Model {
    /// `program.size()` must fit a `c_int`.
    fn load(program: &FloatProgram) -> Self {
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in &program.columns {
            for (row, value) in column.entries.iter().filter(|(_, value)| value.abs() > 1e-19) {
                indices.push(*row);
                values.push(moderate(*value));
            }
            starts.push(indices.len() as c_int);
        }
        let field =
            |of: fn(&FloatColumn) -> f64| program.columns.iter().map(of).collect::<Vec<_>>();
        let (costs, lower, upper) = (field(|c| c.cost), field(|c| c.lower), field(|c| c.upper));
        let (columns, rows) = (costs.len() as c_int, program.bounds.len() as c_int);
        let fits = |basis: &&Basis| {
            basis.columns.len() == costs.len() && basis.rows.len() == program.bounds.len()
        };
        let status = program.start.as_ref().filter(fits).map(|basis| {
            let columns =
                basis.columns.iter().map(|basic| if *basic { BASIC as u8 } else { AT_LOWER });
            columns
                .chain(basis.rows.iter().map(|basic| if *basic { BASIC as u8 } else { AT_UPPER }))
                .collect::<Vec<_>>()
        });
        // SAFETY: each array has the length that `columns`, `rows` and `starts` announce, every row
        // index is below `rows`, and Clp copies them all. A null `row_lower` means −∞.
        unsafe {
            let pointer = Clp_newModel();
            Clp_setLogLevel(pointer, 0);
            Clp_loadProblem(
                pointer,
                columns,
                rows,
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                costs.as_ptr(),
                std::ptr::null(),
                program.bounds.as_ptr(),
            );
            Clp_setPerturbation(pointer, 50);
            Clp_setPrimalTolerance(pointer, 1e-9);
            if let Some(status) = status {
                Clp_copyinStatus(pointer, status.as_ptr());
            }
            Self { pointer, columns, rows }
        }
    }

    /// Runs the dual simplex method for one slice. `None`: it has not finished.
    fn advance(&mut self, seconds: f64) -> Option<Outcome> {
        // SAFETY: the pointer is live, and no other thread has it.
        let status = unsafe {
            Clp_setMaximumSeconds(self.pointer, seconds);
            Clp_dual(self.pointer, 0);
            Clp_status(self.pointer)
        };
        match status {
            0 => Some(Outcome::Optimal),
            1 => Some(Outcome::Infeasible),
            3 => None,
            _ => Some(Outcome::Failed),
        }
    }

    fn solution(&self, outcome: Outcome) -> FloatSolution {
        // SAFETY: the pointer is live, the indices are within the model's dimensions, and a loaded
        // model has a solution array and a status array.
        unsafe {
            let point = Clp_getColSolution(self.pointer);
            let values =
                (0..self.columns as usize).map(|column| moderate(*point.add(column))).collect();
            let columns =
                (0..self.columns).map(|column| Clp_getColumnStatus(self.pointer, column) == BASIC);
            let rows = (0..self.rows).map(|row| Clp_getRowStatus(self.pointer, row) == BASIC);
            FloatSolution {
                outcome,
                values,
                basis: Basis { columns: columns.collect(), rows: rows.collect() },
            }
        }
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        // SAFETY: the pointer came from `Clp_newModel`, and is not used again.
        unsafe { Clp_deleteModel(self.pointer) }
    }
}

fn run(program: &FloatProgram, budget: &Budget) -> Result<FloatSolution, Stop> {
    let mut model = Model::load(program);
    loop {
        budget.check()?;
        if let Some(outcome) = model.advance(SLICE_SECONDS) {
            return Ok(model.solution(outcome));
        }
    }
}

/// Solves `program` in floats.
pub fn solve(program: FloatProgram, budget: &Budget) -> Result<FloatSolution, Stop> {
    let size = program.size();
    budget.holding(c_int::MAX as usize * 4).afford(size.saturating_mul(BYTES_A_COEFFICIENT))?;
    if size < SMALL {
        return run(&program, budget);
    }
    let (abandoned, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let own = budget.until(&abandoned);
    let started = std::thread::Builder::new().spawn(move || drop(sender.send(run(&program, &own))));
    started.map_err(|error| Stop::GaveUp(format!("no thread for Clp: {error}")))?;
    loop {
        match receiver.recv_timeout(Duration::from_millis(1)) {
            Ok(solution) => return solution,
            Err(RecvTimeoutError::Timeout) => {
                budget.check().inspect_err(|_| abandoned.store(true, Ordering::Relaxed))?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Stop::GaveUp("Clp failed".to_owned()));
            }
        }
    }
}

/// The version of Clp.
pub fn version() -> String {
    // SAFETY: Clp returns a static string that ends in a zero byte.
    unsafe { CStr::from_ptr(Clp_Version()) }.to_string_lossy().into_owned()
}
