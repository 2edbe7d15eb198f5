//! One automaton.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyTuple};
use simatrix::{FileFormat, Image, Input, Rational, Semiring, States, Transform, models};

use crate::errors::translate;
use crate::job::Job;
use crate::options::{self, Keywords};
use crate::values::{self, Any, count, fraction, of_weight, parsed, record};

#[pyclass(frozen, module = "simatrix._native")]
pub struct Automaton(pub simatrix::Automaton);

type Weighted<'a> = (std::borrow::Cow<'a, str>, &'a Rational);

fn by_state<'py, 'a>(
    py: Python<'py>,
    weights: impl Iterator<Item = Weighted<'a>>,
) -> PyResult<Bound<'py, PyDict>> {
    let all = PyDict::new(py);
    for (state, weight) in weights {
        all.set_item(state, fraction(py, weight)?)?;
    }
    Ok(all)
}

fn chosen(states: Option<Any>) -> PyResult<States> {
    states.map_or(Ok(States::All), |names| values::names(&names, "states").map(States::Named))
}

impl Automaton {
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        argument: &str,
        work: impl FnOnce(&simatrix::Automaton) -> simatrix::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let own = self.0.clone();
        Job::new().run(py, argument, move || work(&own))
    }

    fn weigh<'py>(&self, py: Python<'py>, input: Input) -> PyResult<Any<'py>> {
        of_weight(py, &self.with(py, "input", move |own| own.weight_of(&input))?)
    }

    fn after(&self, transform: Transform, argument: &str, limits: &Keywords) -> PyResult<Self> {
        let ((job, options), own) = (options::read(limits)?, self.0.clone());
        job.run(limits.py(), argument, move || own.transformed(&transform, &options)).map(Self)
    }
}

#[pymethods]
impl Automaton {
    fn semiring(&self) -> String {
        self.0.semiring().to_string()
    }

    fn is_tree(&self) -> bool {
        self.0.is_tree()
    }

    fn size(&self) -> (usize, usize) {
        (self.0.state_count(), self.0.transition_count())
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn states(&self) -> Vec<String> {
        self.0.state_names().map(Into::into).collect()
    }

    fn symbols(&self) -> Vec<(&str, usize)> {
        self.0.symbols().collect()
    }

    fn initial<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        by_state(py, self.0.initial_weights())
    }

    fn ends<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        by_state(py, self.0.final_weights())
    }

    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let all = PyList::empty(py);
        for rule in self.0.transitions() {
            py.check_signals()?;
            let (children, weight) =
                (PyTuple::new(py, rule.targets())?, fraction(py, rule.weight())?);
            all.append((rule.source(), rule.symbol().unwrap_or("<eps>"), children, weight))?;
        }
        Ok(all)
    }

    fn summary<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let summary = self.with(py, "self", |own| Ok(own.summary()))?;
        let heavy = summary.heavy.iter().flatten().map(|(state, sum)| (state.into(), sum));
        Ok(record!(py,
            deterministic: summary.deterministic,
            deterministic_upward: summary.deterministic_upward,
            useless: &summary.useless,
            heavy: by_state(py, heavy)?,
        ))
    }

    fn weigh_word<'py>(&self, word: Any<'py>) -> PyResult<Any<'py>> {
        values::each(&word, "input", "a list of letters")?
            .map(|letter| values::name(&letter?, "input"))
            .collect::<PyResult<_>>()
            .and_then(|letters| self.weigh(word.py(), Input::Word(letters)))
    }

    fn weigh_pumped<'py>(&self, parts: [Vec<String>; 3], times: Any<'py>) -> PyResult<Any<'py>> {
        let [prefix, cycle, suffix] = parts;
        let pumped =
            Input::Pumped { prefix, cycle, times: values::number(&times, "input")?, suffix };
        self.weigh(times.py(), pumped)
    }

    fn weigh_term<'py>(&self, term: Any<'py>) -> PyResult<Any<'py>> {
        let tree = Input::term(&values::name(&term, "input")?);
        self.weigh(term.py(), tree.map_err(|error| translate(error, "input"))?)
    }

    fn weigh_nodes<'py>(&self, nodes: Any<'py>) -> PyResult<Any<'py>> {
        self.weigh(nodes.py(), Input::Tree(values::get(&nodes, "input", "a tree")?))
    }

    fn sum(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        let other = other.0.clone();
        self.with(py, "other", move |own| own.sum(&other)).map(Self)
    }

    fn product(&self, other: &Self, limits: Keywords) -> PyResult<Self> {
        let ((job, options), own, other) =
            (options::read(&limits)?, self.0.clone(), other.0.clone());
        job.run(limits.py(), "other", move || own.product(&other, &options)).map(Self)
    }

    fn map_weights(&self, function: Any, semiring: Any) -> PyResult<Self> {
        let (semiring, mut failure): (Semiring, _) = (parsed(&semiring, "semiring")?, None);
        let image = |weight: &Rational| match function.call1((fraction(function.py(), weight)?,))? {
            none if none.is_none() => Ok(None),
            new => values::weight(&new, semiring, "function"),
        };
        let mapped = self.0.map_weights(semiring, |weight| match failure {
            Some(_) => None,
            None => image(weight).unwrap_or_else(|error| {
                failure = Some(error);
                None
            }),
        });
        failure.map_or_else(|| mapped.map(Self).map_err(|error| translate(error, "function")), Err)
    }

    fn ones(&self) -> Self {
        Self(self.0.ones())
    }

    fn read_loop<'py>(&self, text: Any<'py>) -> PyResult<Bound<'py, PyDict>> {
        let read = self.0.read_loop(&values::name(&text, "loop")?);
        values::of_input(text.py(), &read.map_err(|error| translate(error, "loop"))?)
    }

    fn trim(&self, limits: Keywords) -> PyResult<Self> {
        self.after(Transform::Trim, "self", &limits)
    }

    fn reverse(&self, limits: Keywords) -> PyResult<Self> {
        self.after(Transform::Reverse, "self", &limits)
    }

    fn quotient(&self, direction: Option<Any>, limits: Keywords) -> PyResult<Self> {
        let direction = direction.as_ref().map(values::direction).transpose()?;
        self.after(Transform::Quotient(direction), "self", &limits)
    }

    fn weak_quotient(&self, limits: Keywords) -> PyResult<Self> {
        self.after(Transform::WeakQuotient, "self", &limits)
    }

    fn fpe(&self, states: Option<Any>, limits: Keywords) -> PyResult<Self> {
        self.after(Transform::Fpe(chosen(states)?), "states", &limits)
    }

    fn bpe(&self, states: Option<Any>, limits: Keywords) -> PyResult<Self> {
        self.after(Transform::Bpe(chosen(states)?), "states", &limits)
    }

    fn save(&self, path: Any, format: Option<Any>) -> PyResult<()> {
        let format = format.map(|format| parsed(&format, "format")).transpose()?;
        let file = values::path(&path, "path")?;
        self.with(path.py(), "format", move |own| own.save(file, format))
    }

    fn write<'py>(&self, format: Any<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let (py, format): (_, FileFormat) = (format.py(), parsed(&format, "format")?);
        let write = move |own: &simatrix::Automaton| {
            let mut out = Vec::new();
            own.write_as(format, &mut out).map(|()| out)
        };
        Ok(PyBytes::new(py, &self.with(py, "format", write)?))
    }

    fn snapshot<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &self.with(py, "self", simatrix::Automaton::snapshot)?))
    }

    #[staticmethod]
    fn restore(py: Python<'_>, snapshot: Vec<u8>) -> PyResult<Self> {
        Job::new().run(py, "snapshot", move || simatrix::Automaton::restore(&snapshot)).map(Self)
    }
}

type Sides = (Automaton, Automaton);

#[pyfunction]
pub fn crowds(py: Python<'_>, members: Any, corrupt: Any, forward: Any) -> PyResult<Sides> {
    let (members, corrupt) = (count(&members, "members")?, count(&corrupt, "corrupt")?);
    let forward = values::number(&forward, "forward")?;
    let make = move || models::crowds(members, corrupt, &forward);
    let (left, right) = Job::new().run(py, "members, corrupt, forward", make)?;
    Ok((Automaton(left), Automaton(right)))
}

#[pyfunction]
pub fn grades(py: Python<'_>, grades: Any, students: Any) -> PyResult<Sides> {
    let (grades, students) = (count(&grades, "grades")?, count(&students, "students")?);
    let make = move || models::grades(grades, students);
    let (left, right) = Job::new().run(py, "grades, students", make)?;
    Ok((Automaton(left), Automaton(right)))
}

/// The image of Graphviz `source`, of the kind that the extension of `path` names.
#[pyfunction]
pub fn render(source: String, path: Any, limits: Keywords) -> PyResult<Option<Vec<u8>>> {
    let Some(image) = Image::of_extension(values::path(&path, "path")?) else { return Ok(None) };
    let (job, options) = options::read(&limits)?;
    job.run(limits.py(), "path", move || image.render(source.as_bytes(), &options)).map(Some)
}
