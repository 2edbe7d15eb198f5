//! The bridge to Clp: the only `unsafe` code of the workspace.
//!
//! Clp looks at the budget after each pivot, but not while it presolves or factorises. A large
//! program is therefore solved on a thread of its own, and the caller may walk away from it.

extern crate clp_src;

use std::ffi::{CStr, c_char, c_double, c_int, c_void};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, atomic::AtomicBool, atomic::Ordering};
use std::time::Duration;

use simatrix_formats::Basis;

use crate::{Budget, Stop};

/// Programs with fewer coefficients take milliseconds: they need no presolve and no thread.
const SMALL: usize = 2_000;
/// Clp asserts that its input is of moderate size.
const LARGEST: f64 = 1e15;
const SMALLEST: f64 = 1e-19;
const BYTES_A_COEFFICIENT: usize = 160;
const BASIC: u8 = 1;
const AT_UPPER: u8 = 2;
const AT_LOWER: u8 = 3;

/// Mirrors `Call` in clp.cpp.
#[repr(C)]
struct Call {
    columns: c_int,
    rows: c_int,
    starts: *const c_int,
    indices: *const c_int,
    values: *const c_double,
    lower: *const c_double,
    upper: *const c_double,
    costs: *const c_double,
    bounds: *const c_double,
    /// Whether `status` holds a basis to start from.
    is_warm: bool,
    presolves: bool,
    /// One for each column, and then for each row.
    status: *mut u8,
    point: *mut c_double,
    goes_on: unsafe extern "C" fn(*const c_void) -> bool,
    context: *const c_void,
}

unsafe extern "C" {
    fn Clp_Version() -> *const c_char;
    fn simatrix_clp_solve(call: *const Call) -> c_int;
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

/// # Safety
///
/// `budget` must point to a live [`Budget`].
unsafe extern "C" fn goes_on(budget: *const c_void) -> bool {
    // SAFETY: the caller's promise.
    unsafe { &*budget.cast::<Budget>() }.check().is_ok()
}

/// `program.size()` must fit a `c_int`.
fn run(program: &FloatProgram, budget: &Budget) -> Result<FloatSolution, Stop> {
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for column in &program.columns {
        for (row, value) in column.entries.iter().filter(|(_, value)| value.abs() > SMALLEST) {
            indices.push(*row);
            values.push(moderate(*value));
        }
        starts.push(indices.len() as c_int);
    }
    let field = |of: fn(&FloatColumn) -> f64| program.columns.iter().map(of).collect::<Vec<_>>();
    let (costs, lower, upper) = (field(|c| c.cost), field(|c| c.lower), field(|c| c.upper));
    let (columns, rows) = (costs.len(), program.bounds.len());
    let start =
        program.start.as_ref().filter(|own| (own.columns.len(), own.rows.len()) == (columns, rows));
    let mut status = start.map_or(vec![AT_LOWER; columns + rows], |basis| {
        let columns = basis.columns.iter().map(|basic| if *basic { BASIC } else { AT_LOWER });
        columns
            .chain(basis.rows.iter().map(|basic| if *basic { BASIC } else { AT_UPPER }))
            .collect()
    });
    let mut point = vec![0.0; columns];
    let call = Call {
        columns: columns as c_int,
        rows: rows as c_int,
        starts: starts.as_ptr(),
        indices: indices.as_ptr(),
        values: values.as_ptr(),
        lower: lower.as_ptr(),
        upper: upper.as_ptr(),
        costs: costs.as_ptr(),
        bounds: program.bounds.as_ptr(),
        is_warm: start.is_some(),
        presolves: start.is_none() && program.size() >= SMALL,
        status: status.as_mut_ptr(),
        point: point.as_mut_ptr(),
        goes_on,
        context: std::ptr::from_ref(budget).cast(),
    };
    budget.check()?;
    // SAFETY: each array has the length that `columns`, `rows` and `starts` announce, every row
    // index is below `rows`, and all of them and the budget outlive the call.
    let outcome = match unsafe { simatrix_clp_solve(&raw const call) } {
        0 => Outcome::Optimal,
        1 => Outcome::Infeasible,
        _ => budget.check().map(|()| Outcome::Failed)?,
    };
    let basic = |status: &[u8]| status.iter().map(|status| *status == BASIC).collect();
    let basis = Basis { columns: basic(&status[..columns]), rows: basic(&status[columns..]) };
    Ok(FloatSolution { outcome, values: point.into_iter().map(moderate).collect(), basis })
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
                budget.peek().inspect_err(|_| abandoned.store(true, Ordering::Relaxed))?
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
