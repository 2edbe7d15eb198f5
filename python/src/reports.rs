//! Reports on a search and on a cross-check, as the fields of the package's Python classes.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use simatrix::{Attempt, Consultation, CrossCheck, Note, Report};

use crate::errors::catch_panic;
use crate::evidence::{Proof, loop_fields, witness_fields, word_set_fields};
use crate::options::export_keywords;
use crate::to_python::{optional_fraction, optional_weight, record};
use crate::{Dict, hints};

pub fn report_fields<'py>(py: Python<'py>, report: &Report, notes: &[Note]) -> PyResult<Dict<'py>> {
    catch_panic(|| {
        let fields = verdict_fields(py, report)?;
        add_evidence(&fields, report)?;
        add_explanations(&fields, report)?;
        add_attempts(&fields, report)?;
        fields.set_item("notes", hints::notes(notes))?;
        Ok(fields)
    })
}

fn verdict_fields<'py>(py: Python<'py>, report: &Report) -> PyResult<Dict<'py>> {
    Ok(record!(py,
        verdict: report.verdict().to_string(),
        headline: report.headline(),
        text: report.to_string(),
        is_proved: report.is_proved(),
        is_precise: report.is_precise(),
        is_converse: report.is_converse(),
        covers_both_directions: report.covers_both_directions(),
        lower: optional_weight(py, report.lower())?,
        upper: optional_weight(py, report.upper())?,
        constant: optional_fraction(py, report.additive_constant().as_ref())?,
    ))
}

/// Adds what the verdict and the bounds rest on.
fn add_evidence(fields: &Dict, report: &Report) -> PyResult<()> {
    let py = fields.py();
    let witness = report.witness().map(|witness| witness_fields(py, witness));
    let gaining_loop = report.gaining_loop().map(|found| loop_fields(py, &found));
    let set = report.set().map(|(set, likeliest)| word_set_fields(py, set, likeliest));
    fields.set_item("witness", witness.transpose()?)?;
    fields.set_item("loop", gaining_loop.transpose()?)?;
    fields.set_item("set", set.transpose()?)?;
    fields.set_item("certificate", report.certificate().map(Proof::of_certificate))?;
    fields.set_item("refutation", report.refutation().map(Proof::of_refutation))?;
    fields.set_item("lower_refutation", report.lower_refutation().map(Proof::of_refutation))
}

/// Adds what explains a negative verdict step by step. Each step is a tuple.
fn add_explanations(fields: &Dict, report: &Report) -> PyResult<()> {
    let strategy: Vec<_> =
        report.strategy().iter().map(|step| (&step.left, &step.right, &step.symbol)).collect();
    let replay: Option<Vec<_>> = report
        .replay()
        .map(|steps| steps.into_iter().map(|step| (step.input, step.left, step.right)).collect());
    let run: Option<Vec<_>> = report.run().map(|steps| {
        steps.into_iter().map(|step| (step.source, step.letter, step.target)).collect()
    });
    fields.set_item("strategy", strategy)?;
    fields.set_item("replay", replay)?;
    fields.set_item("run", run)
}

/// Adds what was tried, and how to export the problem that gave the proof.
fn add_attempts(fields: &Dict, report: &Report) -> PyResult<()> {
    let py = fields.py();
    let attempts = report.attempts().iter().map(|attempt| attempt_fields(py, attempt));
    let export = report.recipe().map(|recipe| export_keywords(py, recipe));
    fields.set_item("attempts", attempts.collect::<PyResult<Vec<_>>>()?)?;
    fields.set_item("export", export.transpose()?)
}

fn attempt_fields<'py>(py: Python<'py>, attempt: &Attempt) -> PyResult<Dict<'py>> {
    Ok(record!(py,
        name: attempt.name(),
        method: attempt.method(),
        outcome: attempt.outcome(),
        seconds: attempt.time().as_secs_f64(),
        is_decisive: attempt.is_decisive(),
        counts: PyDict::from_sequence(&attempt.counts().into_pyobject(py)?)?,
        solver: attempt.solver(),
        remark: attempt.remark(),
        trouble: attempt.trouble(),
    ))
}

pub fn cross_check_fields<'py>(
    py: Python<'py>,
    result: &CrossCheck,
    notes: &[Note],
) -> PyResult<Dict<'py>> {
    let consultations =
        result.consultations.iter().map(|consultation| consultation_fields(py, consultation));
    Ok(record!(py,
        consultations: consultations.collect::<PyResult<Vec<_>>>()?,
        report: report_fields(py, &result.report, notes)?,
        agreement: result.agreement().to_string(),
    ))
}

fn consultation_fields<'py>(py: Python<'py>, consultation: &Consultation) -> PyResult<Dict<'py>> {
    Ok(record!(py,
        solver: &consultation.solver,
        claim: consultation.claim.as_ref().ok(),
        trouble: consultation.claim.as_ref().err(),
        exact: consultation.exact.to_string(),
        violation: optional_fraction(py, consultation.violation.as_ref())?,
        seconds: consultation.time.as_secs_f64(),
        is_contradicted: consultation.contradicted,
        factor: optional_fraction(py, consultation.optimum.as_ref())?,
    ))
}
