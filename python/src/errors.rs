//! The library's errors and notes in Python's terms: the classes of `simatrix/_errors.py`, with the
//! keywords that mend them.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use simatrix::{Error, InputError, Note, Remedy};

/// An exception of the named class, with the attributes that `fill` sets.
pub fn raise(
    class: &str,
    message: impl Display,
    fill: impl FnOnce(&Bound<'_, PyDict>) -> PyResult<()>,
) -> PyErr {
    let made = Python::attach(|py| {
        let error = py.import("simatrix._errors")?.getattr(class)?.call1((message.to_string(),))?;
        fill(&error.getattr("__dict__")?.cast_into()?)?;
        Ok(PyErr::from_value(error))
    });
    made.unwrap_or_else(|error| error)
}

pub fn plain(class: &str, message: impl Display) -> PyErr {
    raise(class, message, |_| Ok(()))
}

pub fn fault() -> PyErr {
    plain("Error", "simatrix met a fault of its own")
}

/// Runs `work` on the calling thread, where a panic would be no `Exception`.
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(fault()))
}

/// That the argument `name` is wrong.
pub fn wrong(name: &str, cause: impl Display) -> PyErr {
    raise("ArgumentError", format!("{name}: {cause}"), |it| it.set_item("argument", name))
}

/// That the argument `name` has `value` where it needs `what`.
pub fn expected(name: &str, what: &str, value: &Bound<'_, PyAny>) -> PyErr {
    const LONGEST: usize = 80;
    let shown = value.repr().map_or("another".into(), |text| text.to_string_lossy().into_owned());
    let rest = if shown.chars().count() > LONGEST { "…" } else { "" };
    wrong(name, format!("expected {what}, not {shown:.LONGEST$}{rest}"))
}

fn remedy(remedy: Remedy) -> &'static str {
    match remedy {
        Remedy::Format => "; name it with format=",
        Remedy::AcceptorOrTransducer => r#"; say format="att-acceptor" or "att-transducer""#,
        Remedy::Dialect => r#"; say format="aut-mcrl2" or "aut-cadp""#,
        Remedy::Actions => r#". If its actions are what is seen, say letters="actions""#,
        Remedy::Semiring => ", or semiring=",
        Remedy::OwnSemiring => " with semiring=",
        Remedy::ScoresOrCosts => {
            r#"; say semiring="max-plus", or "min-plus" if it wrote them for OpenFst"#
        }
        Remedy::Comma => r#"; say comma="decimal" or "thousands""#,
        Remedy::DecimalComma => r#". If it is a decimal comma, say comma="decimal""#,
        Remedy::Initial => "; or name that state with initial=",
        Remedy::ListOrLetter => r#"; say comma="list" or "letter""#,
        Remedy::HideOrRename => "; give it to hide= if it is silent, and to rename= if it is not",
        Remedy::Symbols => ", or give its number in a table for symbols=",
        _ => "",
    }
}

fn input(mut error: InputError) -> PyErr {
    error.cause += error.remedy.map_or("", remedy);
    raise("InputError", &error, |it| {
        it.set_item("file", &error.file)?;
        it.set_item("line", error.line)
    })
}

/// The exception for `error`. A misfit that names no argument of its own is one of `argument`.
pub fn translate(error: Error, argument: &str) -> PyErr {
    match error {
        Error::Input(error) => input(*error),
        Error::OtherProblem { ref file, .. } | Error::OtherReading { ref file, .. } => {
            raise("InputError", &error, |it| it.set_item("file", file))
        }
        Error::Io { ref path, ref source } => {
            let is_missing = source.kind() == std::io::ErrorKind::NotFound;
            let class = if is_missing { "MissingFileError" } else { "FileError" };
            raise(class, &error, |it| it.set_item("path", path))
        }
        Error::Solver(_) => plain("SolverError", error),
        Error::Limit(_) | Error::Stopped(_) => plain("LimitError", error),
        Error::Graphviz(_) => plain("Error", error),
        Error::WrongArgument { argument, cause } => wrong(argument, cause),
        Error::Nonlinear { .. } => wrong("format", format!(r#"{error}; use "smt2""#)),
        Error::InfiniteTotal => wrong(
            argument,
            format!("{error}; compare one length with view(length=…), or ask rate()"),
        ),
        misfit => wrong(argument, misfit),
    }
}

pub fn note(note: &Note) -> String {
    let hint = match note {
        Note::LossPerStep { .. } => "rate() finds it",
        Note::EmptyLeft => "look at its initial states and its summary()",
        Note::UnequalStarts { .. } => r#"view(start="uniform") shares the weight 1 among them"#,
        Note::NothingShared { .. } => "look at their letters, and match them with view(rename=…)",
        Note::Alignments => r#"view(project="input") or "output" compares one side alone"#,
        Note::MaybeSilent { .. } => {
            "if it does, say so with hide=, or give its OpenFst table to symbols="
        }
        Note::Delta => "delta() finds how much, with factor= for e^ε",
        Note::EveryRate => "bound() finds the least factor",
        Note::Rounding { tolerance, .. } => {
            &format!("to allow for it, try tolerance={tolerance:.0e} or more")
        }
        _ => return note.to_string(),
    };
    format!("{note}; {hint}")
}
