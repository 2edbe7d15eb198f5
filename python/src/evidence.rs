//! Reports and their evidence, as the fields of the classes in `simatrix/_reports.py`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use simatrix::{Attempt, CheckedLink, Evidence, Loop, Note, Report, Witness, WordSet};

use crate::automaton::Automaton;
use crate::errors::{self, guarded};
use crate::job::Job;
use crate::options::of_recipe;
use crate::values::{self, Any, fraction, maybe_weight, of_input, of_weight, record};

pub type Record<'py> = PyResult<Bound<'py, PyDict>>;

/// A certificate or a refutation that has passed the checker.
#[pyclass(frozen, module = "simatrix._native")]
pub struct Proof(pub Evidence);

fn of_witness<'py>(py: Python<'py>, witness: &Witness) -> Record<'py> {
    let fields = of_input(py, witness.input())?;
    fields.set_item("left", of_weight(py, witness.left())?)?;
    fields.set_item("right", of_weight(py, witness.right())?)?;
    Ok(fields)
}

fn of_loop(py: Python<'_>, found: Loop) -> Record<'_> {
    let [prefix, cycle, suffix] = found.parts.each_ref().map(|part| of_input(py, part));
    let gain = maybe_weight(py, found.gain.as_ref())?;
    Ok(record!(py, prefix: prefix?, cycle: cycle?, suffix: suffix?, gain: gain, size: found.size))
}

fn of_set<'py>(py: Python<'py>, (set, members): (&WordSet, &[Witness])) -> Record<'py> {
    Ok(record!(py,
        automaton: Automaton(set.automaton().clone()),
        left: fraction(py, set.left())?,
        right: fraction(py, set.right())?,
        likeliest: members.iter().map(|own| of_witness(py, own)).collect::<PyResult<Vec<_>>>()?,
    ))
}

fn of_link<'py>(py: Python<'py>, link: &CheckedLink) -> Record<'py> {
    let matrix = PyDict::new(py);
    for (row, column, weight) in link.entries() {
        py.check_signals()?;
        matrix.set_item((row, column), fraction(py, weight)?)?;
    }
    Ok(record!(py,
        direction: link.direction().to_string(),
        is_equality: link.is_equality(),
        is_weak: link.is_weak(),
        source: Automaton(link.source().clone()),
        target: Automaton(link.target().clone()),
        matrix: matrix,
    ))
}

fn of_attempt<'py>(py: Python<'py>, attempt: &Attempt) -> Record<'py> {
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

pub fn of_report<'py>(py: Python<'py>, report: &Report, notes: &[Note]) -> Record<'py> {
    guarded(|| report_fields(py, report, notes))
}

fn report_fields<'py>(py: Python<'py>, report: &Report, notes: &[Note]) -> Record<'py> {
    let attempts = report.attempts().iter().map(|attempt| of_attempt(py, attempt));
    let strategy = report.strategy().iter().map(|step| (&step.left, &step.right, &step.symbol));
    let certificate = report.certificate().map(|it| Evidence::Certificate(it.clone().into()));
    let refutation = report.refutation().map(|it| Evidence::Refutation(it.clone().into()));
    let replay = report
        .replay()
        .map(|all| Vec::from_iter(all.into_iter().map(|it| (it.input, it.left, it.right))));
    Ok(record!(py,
        verdict: report.verdict().to_string(),
        headline: report.headline(),
        text: report.to_string(),
        is_proved: report.is_proved(),
        is_precise: report.is_precise(),
        lower: maybe_weight(py, report.lower())?,
        upper: maybe_weight(py, report.upper())?,
        witness: report.witness().map(|witness| of_witness(py, witness)).transpose()?,
        loop: report.gaining_loop().map(|found| of_loop(py, found)).transpose()?,
        certificate: certificate.map(Proof),
        refutation: refutation.map(Proof),
        lower_refutation: report.lower_refutation().map(|it| Proof(Evidence::Refutation(it.clone().into()))),
        constant: report.additive_constant().map(|own| fraction(py, &own)).transpose()?,
        set: report.set().map(|set| of_set(py, set)).transpose()?,
        strategy: Vec::from_iter(strategy),
        attempts: attempts.collect::<PyResult<Vec<_>>>()?,
        replay: replay,
        run: report.run().map(|run| Vec::from_iter(run.into_iter().map(|it| (it.source, it.letter, it.target)))),
        is_converse: report.is_converse(),
        export: report.recipe().map(|recipe| of_recipe(py, recipe)).transpose()?,
        notes: Vec::from_iter(notes.iter().map(errors::note)),
    ))
}

impl Proof {
    fn record<'py>(&self, py: Python<'py>) -> Record<'py> {
        let (text, factor, rate, tolerance, ratio, delta) = match &self.0 {
            Evidence::Certificate(it) => {
                (it.to_string(), it.factor(), it.rate(), it.tolerance(), it.ratio(), it.delta())
            }
            Evidence::Refutation(it) => {
                (it.to_string(), it.factor(), it.rate(), it.tolerance(), it.ratio(), it.delta())
            }
        };
        let fields = record!(py,
            text: text,
            factor: maybe_weight(py, factor)?,
            rate: maybe_weight(py, rate)?,
            ratio: ratio.map(|ratio| fraction(py, ratio)).transpose()?,
            delta: delta.map(|delta| fraction(py, delta)).transpose()?,
            tolerance: tolerance.map(|tolerance| fraction(py, tolerance)).transpose()?,
        );
        match &self.0 {
            Evidence::Certificate(it) => {
                let claim = if it.proves_equivalence() { "equivalent" } else { "included" };
                fields.set_item("claim", claim)?;
            }
            Evidence::Refutation(it) => {
                fields.set_item("claim", it.verdict().to_string())?;
                fields.set_item("witness", of_witness(py, it.witness())?)?;
                fields
                    .set_item("loop", it.gaining_loop().map(|it| of_loop(py, it)).transpose()?)?;
            }
        }
        Ok(fields)
    }
}

#[pymethods]
impl Proof {
    /// What it claims. A refutation also has its witness and its loop.
    fn fields<'py>(&self, py: Python<'py>) -> Record<'py> {
        guarded(|| self.record(py))
    }

    fn links<'py>(&self, py: Python<'py>, converse: bool) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let Evidence::Certificate(certificate) = &self.0 else { return Ok(Vec::new()) };
        let links = if converse { certificate.converse_links() } else { certificate.links() };
        guarded(|| links.iter().map(|link| of_link(py, link)).collect())
    }

    fn json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let (evidence, mut out) = (self.0.clone(), Vec::new());
        Job::new().run(py, "self", move || {
            match evidence {
                Evidence::Certificate(it) => it.write(&mut out)?,
                Evidence::Refutation(it) => it.write(&mut out)?,
            }
            Ok(out)
        })
    }

    fn save(&self, path: Any) -> PyResult<()> {
        let (evidence, file) = (self.0.clone(), values::path(&path, "path")?);
        Job::new().run(path.py(), "path", move || match evidence {
            Evidence::Certificate(it) => it.save(file),
            Evidence::Refutation(it) => it.save(file),
        })
    }
}
