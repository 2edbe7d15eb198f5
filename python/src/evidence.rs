//! Certificates, refutations and their parts, as the fields of the package's Python classes.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use simatrix::{Certificate, CheckedLink, Evidence, Loop, Refutation, Witness, WordSet};

use crate::automaton::Automaton;
use crate::errors::catch_panic;
use crate::job::Job;
use crate::to_python::{self, fraction, input_fields, optional_fraction, optional_weight, record};
use crate::{Any, Dict, arguments};

/// A certificate or a refutation that has passed the checker.
#[pyclass(frozen, module = "simatrix._native")]
pub struct Proof {
    pub evidence: Evidence,
}

impl Proof {
    pub fn of_certificate(certificate: &Certificate) -> Self {
        Self { evidence: Evidence::Certificate(Box::new(certificate.clone())) }
    }

    pub fn of_refutation(refutation: &Refutation) -> Self {
        Self { evidence: Evidence::Refutation(Box::new(refutation.clone())) }
    }
}

#[pymethods]
impl Proof {
    /// What it claims. A refutation also has its witness and its loop.
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        catch_panic(|| match &self.evidence {
            Evidence::Certificate(certificate) => certificate_fields(py, certificate),
            Evidence::Refutation(refutation) => refutation_fields(py, refutation),
        })
    }

    /// A certificate's chain from the left to the right, or with `converse` its chain back.
    fn links<'py>(&self, py: Python<'py>, converse: bool) -> PyResult<Vec<Dict<'py>>> {
        let Evidence::Certificate(certificate) = &self.evidence else { return Ok(Vec::new()) };
        let links = if converse { certificate.converse_links() } else { certificate.links() };
        catch_panic(|| links.iter().map(|link| link_fields(py, link)).collect())
    }

    /// The bytes that [`Self::save`] would store.
    fn json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let evidence = self.evidence.clone();
        Job::new().run(py, "self", move || {
            let mut bytes = Vec::new();
            match evidence {
                Evidence::Certificate(certificate) => certificate.write(&mut bytes)?,
                Evidence::Refutation(refutation) => refutation.write(&mut bytes)?,
            }
            Ok(bytes)
        })
    }

    fn save(&self, path: Any) -> PyResult<()> {
        let file = arguments::path(&path, "path")?;
        let evidence = self.evidence.clone();
        Job::new().run(path.py(), "path", move || match evidence {
            Evidence::Certificate(certificate) => certificate.save(file),
            Evidence::Refutation(refutation) => refutation.save(file),
        })
    }
}

/// A set of words whose automaton has yet to be built.
#[pyclass(frozen, module = "simatrix._native")]
pub struct SetSource {
    set: WordSet,
}

#[pymethods]
impl SetSource {
    fn automaton(&self, py: Python<'_>) -> PyResult<Automaton> {
        let set = self.set.clone();
        Job::new().run(py, "self", move || Ok(Automaton::from(set.automaton().clone())))
    }
}

fn certificate_fields<'py>(py: Python<'py>, certificate: &Certificate) -> PyResult<Dict<'py>> {
    Ok(record!(py,
        text: certificate.to_string(),
        factor: optional_weight(py, certificate.factor())?,
        rate: optional_weight(py, certificate.rate())?,
        ratio: optional_fraction(py, certificate.ratio())?,
        delta: optional_fraction(py, certificate.delta())?,
        tolerance: optional_fraction(py, certificate.tolerance())?,
        length: certificate.length(),
        both: certificate.covers_both_directions() && !certificate.proves_equivalence(),
        claim: if certificate.proves_equivalence() { "equivalent" } else { "included" },
    ))
}

fn refutation_fields<'py>(py: Python<'py>, refutation: &Refutation) -> PyResult<Dict<'py>> {
    Ok(record!(py,
        text: refutation.to_string(),
        factor: optional_weight(py, refutation.factor())?,
        rate: optional_weight(py, refutation.rate())?,
        ratio: optional_fraction(py, refutation.ratio())?,
        delta: optional_fraction(py, refutation.delta())?,
        tolerance: optional_fraction(py, refutation.tolerance())?,
        length: refutation.length(),
        both: refutation.is_converse(),
        claim: refutation.verdict().to_string(),
        witness: witness_fields(py, refutation.witness())?,
        loop: refutation.gaining_loop().map(|found| loop_fields(py, &found)).transpose()?,
    ))
}

fn link_fields<'py>(py: Python<'py>, link: &CheckedLink) -> PyResult<Dict<'py>> {
    let matrix = PyDict::new(py);
    for (row, column, weight) in link.entries() {
        py.check_signals()?;
        matrix.set_item((row, column), fraction(py, weight)?)?;
    }
    Ok(record!(py,
        direction: link.direction().to_string(),
        is_equality: link.is_equality(),
        is_weak: link.is_weak(),
        source: Automaton::from(link.source().clone()),
        target: Automaton::from(link.target().clone()),
        matrix: matrix,
    ))
}

pub fn witness_fields<'py>(py: Python<'py>, witness: &Witness) -> PyResult<Dict<'py>> {
    let fields = input_fields(py, witness.input())?;
    fields.set_item("left", to_python::weight(py, witness.left())?)?;
    fields.set_item("right", to_python::weight(py, witness.right())?)?;
    fields.set_item("exact", witness.is_exact())?;
    Ok(fields)
}

pub fn loop_fields<'py>(py: Python<'py>, found: &Loop) -> PyResult<Dict<'py>> {
    let [prefix, cycle, suffix] = &found.parts;
    Ok(record!(py,
        prefix: input_fields(py, prefix)?,
        cycle: input_fields(py, cycle)?,
        suffix: input_fields(py, suffix)?,
        gain: optional_weight(py, found.gain.as_ref())?,
        size: found.size,
    ))
}

pub fn word_set_fields<'py>(
    py: Python<'py>,
    set: &WordSet,
    likeliest: &[Witness],
) -> PyResult<Dict<'py>> {
    let members: Vec<Dict> =
        likeliest.iter().map(|member| witness_fields(py, member)).collect::<PyResult<_>>()?;
    Ok(record!(py,
        source: SetSource { set: set.clone() },
        length: set.length(),
        left: fraction(py, set.left())?,
        right: fraction(py, set.right())?,
        likeliest: members,
    ))
}
