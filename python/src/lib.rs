//! The compiled part of the Python package: it carries values between Python and the crate
//! `simatrix`, and holds no mathematics. `simatrix/_native.pyi` has its types.

#![forbid(unsafe_code)]

// Each imports only from those before it.
mod errors;

mod job;
mod values;

mod solver;

mod options;

mod automaton;

mod builder;
mod evidence;

mod pair;

mod reader;

use std::ffi::OsString;

use pyo3::prelude::*;

#[cfg(not(target_os = "macos"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the `simatrix` command, and exits.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) {
    py.detach(|| simatrix::cli::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<automaton::Automaton>()?;
    module.add_class::<builder::Builder>()?;
    module.add_class::<evidence::Proof>()?;
    module.add_class::<pair::Pair>()?;
    module.add_class::<reader::Reader>()?;
    module.add_function(wrap_pyfunction!(automaton::crowds, module)?)?;
    module.add_function(wrap_pyfunction!(automaton::grades, module)?)?;
    module.add_function(wrap_pyfunction!(automaton::render, module)?)?;
    module.add_function(wrap_pyfunction!(options::methods, module)?)?;
    module.add_function(wrap_pyfunction!(pair::pairs_in, module)?)?;
    module.add_function(wrap_pyfunction!(solver::solvers, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
