//! The questions about two automata.

use pyo3::prelude::*;
use simatrix::solver::Format;
use simatrix::{Consultation, CrossCheck, Note, Options, Report, Verdict};

use crate::automaton::Automaton;
use crate::errors::{self, raise};
use crate::evidence::{Proof, Record, of_report};
use crate::options::{self, Keywords};
use crate::solver;
use crate::values::{self, Any, direction, fraction, record};

const CLAIMS: [(&str, Verdict); 5] = [
    ("included", Verdict::Included),
    ("equivalent", Verdict::Equivalent),
    ("not-included", Verdict::NotIncluded),
    ("not-equivalent", Verdict::NotEquivalent),
    ("unbounded", Verdict::Unbounded),
];
/// What is blamed if the two sides do not fit the question.
const SIDES: &str = "left, right";

type Entry = (String, Option<[std::path::PathBuf; 2]>, Option<String>);

#[pyclass(frozen, module = "simatrix._native")]
pub struct Pair([simatrix::Automaton; 2]);

fn of_consultation<'py>(py: Python<'py>, part: &Consultation) -> Record<'py> {
    Ok(record!(py,
        solver: &part.solver,
        claim: part.claim.as_ref().ok(),
        trouble: part.claim.as_ref().err(),
        exact: part.exact.to_string(),
        violation: part.violation.as_ref().map(|gap| fraction(py, gap)).transpose()?,
        seconds: part.time.as_secs_f64(),
        is_contradicted: part.contradicted,
        factor: part.optimum.as_ref().map(|factor| fraction(py, factor)).transpose()?,
    ))
}

fn of_cross_check<'py>(py: Python<'py>, (notes, done): &(Vec<Note>, CrossCheck)) -> Record<'py> {
    let parts = done.consultations.iter().map(|part| of_consultation(py, part));
    Ok(record!(py,
        consultations: parts.collect::<PyResult<Vec<_>>>()?,
        report: of_report(py, &done.report, notes)?,
        agreement: done.agreement().to_string(),
    ))
}

/// Each name in a folder, with its two files or the reason why it has no two.
#[pyfunction]
pub fn pairs_in(folder: Any) -> PyResult<Vec<Entry>> {
    let all = simatrix::pairs_in(values::path(&folder, "folder")?);
    let entry = |(name, files): (_, simatrix::Result<_>)| {
        let cause = files.as_ref().err().map(ToString::to_string);
        (name, files.ok(), cause)
    };
    Ok(all.map_err(|error| errors::translate(error, "folder"))?.into_iter().map(entry).collect())
}

impl Pair {
    fn with<T: Send + 'static>(
        &self,
        keywords: &Keywords,
        work: impl FnOnce(&simatrix::Pair, &Options) -> simatrix::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let ((job, options), [left, right]) = (options::read(keywords)?, self.0.clone());
        job.run(keywords.py(), SIDES, move || work(&simatrix::Pair::new(&left, &right)?, &options))
    }

    fn ask<'py>(
        &self,
        keywords: &Keywords<'py>,
        question: impl FnOnce(&simatrix::Pair, &Options) -> simatrix::Result<Report> + Send + 'static,
    ) -> Record<'py> {
        let (notes, report) = self.with(keywords, |pair, options| {
            question(pair, options).map(|report| (pair.notes_on(&report), report))
        })?;
        of_report(keywords.py(), &report, &notes)
    }
}

#[pymethods]
impl Pair {
    #[new]
    fn new(left: &Automaton, right: &Automaton) -> Self {
        Self([left.0.clone(), right.0.clone()])
    }

    fn check<'py>(&self, keywords: Keywords<'py>) -> Record<'py> {
        self.ask(&keywords, simatrix::Pair::check)
    }

    fn equiv<'py>(&self, keywords: Keywords<'py>) -> Record<'py> {
        self.ask(&keywords, simatrix::Pair::equiv)
    }

    fn bound<'py>(&self, keywords: Keywords<'py>) -> Record<'py> {
        self.ask(&keywords, simatrix::Pair::bound)
    }

    fn rate<'py>(&self, keywords: Keywords<'py>) -> Record<'py> {
        self.ask(&keywords, simatrix::Pair::rate)
    }

    fn ratio<'py>(&self, keywords: Keywords<'py>) -> Record<'py> {
        self.ask(&keywords, simatrix::Pair::ratio)
    }

    fn delta<'py>(&self, keywords: Keywords<'py>) -> Record<'py> {
        self.ask(&keywords, simatrix::Pair::delta)
    }

    fn simulate<'py>(&self, way: Any, keywords: Keywords<'py>) -> Record<'py> {
        let way = direction(&way)?;
        self.ask(&keywords, move |pair, options| pair.simulate(way, options))
    }

    fn import_answer<'py>(
        &self,
        problem: Vec<u8>,
        answer: Vec<u8>,
        keywords: Keywords<'py>,
    ) -> Record<'py> {
        self.ask(&keywords, move |pair, options| pair.import(&problem, &answer, options))
    }

    fn export(&self, way: Any, format: Any, keywords: Keywords) -> PyResult<Vec<u8>> {
        let (way, format): (_, Format) = (direction(&way)?, values::parsed(&format, "format")?);
        self.with(&keywords, move |pair, options| {
            let mut out = Vec::new();
            pair.export(way, format, options, &mut out).map(|_| out)
        })
    }

    fn draw(&self, only: Option<Any>, keywords: Keywords) -> PyResult<Vec<u8>> {
        let only = only.as_ref().map(direction).transpose()?;
        self.with(&keywords, move |pair, options| {
            let mut out = Vec::new();
            pair.draw(only, options, &mut out).map(|()| out)
        })
    }

    fn verify(&self, file: Vec<u8>, claim: Option<Any>, keywords: Keywords) -> PyResult<Proof> {
        let claim = claim.map(|claim| values::choice(&claim, "claim", &CLAIMS)).transpose()?;
        let checked = self.with(&keywords, move |pair, options| {
            let checked = pair.verify(&file, claim, options)?;
            Ok(checked.map_err(|rejection| {
                (rejection.to_string(), rejection.link(), pair.note_on_file(&file))
            }))
        })?;
        checked.map(Proof).map_err(|(reason, link, note)| {
            let note = note.map(|note| format!("; {}", errors::note(&note))).unwrap_or_default();
            raise("Rejected", format!("{reason}{note}"), |it| it.set_item("link", link))
        })
    }

    fn cross_check<'py>(&self, way: Any, solvers: Any, keywords: Keywords<'py>) -> Record<'py> {
        let (py, way, known) = (keywords.py(), direction(&way)?, options::registry(&keywords)?);
        let ((job, options), [left, right]) = (options::read(&keywords)?, self.0.clone());
        let solvers = values::each(&solvers, "solvers", "a list of names or functions")?
            .map(|given| solver::choose(&given?, "solvers", &known, &job.caller))
            .collect::<PyResult<Vec<_>>>()?;
        let done = job.run(py, SIDES, move || {
            let pair = simatrix::Pair::new(&left, &right)?;
            let done = pair.cross_check(way, &solvers, &options.registry(known))?;
            Ok((pair.notes_on(&done.report), done))
        })?;
        of_cross_check(py, &done)
    }

    fn cross_check_answers<'py>(
        &self,
        problem: Vec<u8>,
        answers: Vec<(String, Vec<u8>)>,
        keywords: Keywords<'py>,
    ) -> Record<'py> {
        let done = self.with(&keywords, move |pair, options| {
            let answers =
                Vec::from_iter(answers.iter().map(|(name, bytes)| (&name[..], &bytes[..])));
            let done = pair.cross_check_answers(&problem, &answers, options)?;
            Ok((pair.notes_on(&done.report), done))
        })?;
        of_cross_check(keywords.py(), &done)
    }
}
