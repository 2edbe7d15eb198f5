//! One automaton: its parts, its weights, its transformations and its files.

use std::borrow::Cow;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyTuple};
use simatrix::{FileFormat, Image, Input, Rational, Semiring, States, Transform};

use crate::errors::translate;
use crate::job::Job;
use crate::to_python::{self, fraction, record};
use crate::{Any, Dict, arguments, numbers, options};

#[pyclass(frozen, module = "simatrix._native")]
pub struct Automaton {
    inner: simatrix::Automaton,
}

impl From<simatrix::Automaton> for Automaton {
    fn from(inner: simatrix::Automaton) -> Self {
        Self { inner }
    }
}

impl Automaton {
    /// The library's automaton, for a job to take along. Copies share their data, so this is cheap.
    pub fn to_library(&self) -> simatrix::Automaton {
        self.inner.clone()
    }

    /// Runs `work` on this automaton as a job. If it finds some value wrong, `argument` is blamed.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        argument: &str,
        work: impl FnOnce(&simatrix::Automaton) -> simatrix::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let automaton = self.to_library();
        Job::new().run(py, argument, move || work(&automaton))
    }

    fn weigh<'py>(&self, py: Python<'py>, input: Input) -> PyResult<Any<'py>> {
        let weight = self.run(py, "input", move |automaton| automaton.weight_of(&input))?;
        to_python::weight(py, &weight)
    }

    fn transformed(&self, transform: Transform, argument: &str, limits: &Dict) -> PyResult<Self> {
        let automaton = self.to_library();
        options::run_with(limits, argument, move |options| {
            automaton.transformed(&transform, options)
        })
        .map(Self::from)
    }
}

#[pymethods]
impl Automaton {
    fn semiring(&self) -> String {
        self.inner.semiring().to_string()
    }

    fn is_tree(&self) -> bool {
        self.inner.is_tree()
    }

    /// The numbers of states and of transitions.
    fn size(&self) -> (usize, usize) {
        (self.inner.state_count(), self.inner.transition_count())
    }

    fn description<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        let description = self.inner.description();
        Ok(record!(py,
            text: description.to_string(),
            file: description.file,
            kind: description.kind.key(),
            is_tree: description.is_tree,
            letters: description.letters.key(),
            until: description.until,
            reward: description.reward,
            hidden: description.hidden,
            hides_repetitions: description.hides_repetitions,
            has_silent_steps: description.has_silent_steps,
            states: description.states,
            transitions: description.transitions,
        ))
    }

    fn notes(&self) -> Vec<String> {
        self.inner.notes().to_vec()
    }

    fn states(&self) -> Vec<String> {
        self.inner.state_names().map(Into::into).collect()
    }

    /// Each symbol, with its number of children.
    fn symbols(&self) -> Vec<(&str, usize)> {
        self.inner.symbols().collect()
    }

    /// The initial weights.
    fn initial<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        weights_by_state(py, self.inner.initial_weights())
    }

    /// The final weights.
    fn ends<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        weights_by_state(py, self.inner.final_weights())
    }

    /// Each transition as its source, its symbol, its targets and its weight.
    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let rules = PyList::empty(py);
        for rule in self.inner.transitions() {
            py.check_signals()?;
            let symbol = rule.symbol().unwrap_or("<eps>");
            let targets = PyTuple::new(py, rule.targets())?;
            let weight = fraction(py, rule.weight())?;
            rules.append((rule.source(), symbol, targets, weight))?;
        }
        Ok(rules)
    }

    fn summary<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        let summary = self.run(py, "self", |automaton| Ok(automaton.summary()))?;
        let heavy = summary.heavy.as_deref().unwrap_or_default();
        let masses = heavy.iter().map(|(state, mass)| (state.into(), mass));
        Ok(record!(py,
            deterministic: summary.deterministic,
            deterministic_upward: summary.deterministic_upward,
            useless: &summary.useless,
            heavy: weights_by_state(py, masses)?,
        ))
    }

    fn weigh_word<'py>(&self, word: Any<'py>) -> PyResult<Any<'py>> {
        let mut letters = Vec::new();
        for letter in arguments::items(&word, "input", "a list of letters")? {
            letters.push(arguments::name(&letter?, "input")?);
        }
        self.weigh(word.py(), Input::Word(letters))
    }

    /// Weighs the word that repeats the middle one of its three `parts` this many `times`.
    fn weigh_pumped<'py>(&self, parts: [Vec<String>; 3], times: Any<'py>) -> PyResult<Any<'py>> {
        let py = times.py();
        let [prefix, cycle, suffix] = parts;
        let times = numbers::number(&times, "input")?;
        self.weigh(py, Input::Pumped { prefix, cycle, times, suffix })
    }

    /// Weighs a tree that is written as text, such as `pair(leaf, leaf)`.
    fn weigh_term<'py>(&self, term: Any<'py>) -> PyResult<Any<'py>> {
        let text = arguments::name(&term, "input")?;
        let tree = Input::term(&text).map_err(|error| translate(error, "input"))?;
        self.weigh(term.py(), tree)
    }

    /// Weighs a tree that is given as a list of nodes, each a symbol and the places of its children.
    fn weigh_nodes<'py>(&self, nodes: Any<'py>) -> PyResult<Any<'py>> {
        let tree = Input::Tree(arguments::extract(&nodes, "input", "a tree")?);
        self.weigh(nodes.py(), tree)
    }

    fn sum(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        let other = other.to_library();
        self.run(py, "other", move |automaton| automaton.sum(&other)).map(Self::from)
    }

    fn product(&self, other: &Self, limits: Dict) -> PyResult<Self> {
        let automaton = self.to_library();
        let other = other.to_library();
        options::run_with(&limits, "other", move |options| automaton.product(&other, options))
            .map(Self::from)
    }

    fn map_weights(&self, function: Any, semiring: Any) -> PyResult<Self> {
        let semiring: Semiring = arguments::parsed(&semiring, "semiring")?;
        // The library's callback cannot fail. So the first exception is kept until the library has
        // finished, and the function is not called again.
        let mut exception = None;
        let mapped = self.inner.map_weights(semiring, |weight| {
            if exception.is_some() {
                return None;
            }
            match map_weight(&function, weight, semiring) {
                Ok(image) => image,
                Err(error) => {
                    exception = Some(error);
                    None
                }
            }
        });
        if let Some(error) = exception {
            return Err(error);
        }
        mapped.map(Self::from).map_err(|error| translate(error, "function"))
    }

    fn ones(&self) -> Self {
        self.inner.ones().into()
    }

    fn read_loop<'py>(&self, text: Any<'py>) -> PyResult<Dict<'py>> {
        let py = text.py();
        let text = arguments::name(&text, "loop")?;
        let cycle = self.inner.read_loop(&text).map_err(|error| translate(error, "loop"))?;
        to_python::input_fields(py, &cycle)
    }

    fn trim(&self, limits: Dict) -> PyResult<Self> {
        self.transformed(Transform::Trim, "self", &limits)
    }

    fn reverse(&self, limits: Dict) -> PyResult<Self> {
        self.transformed(Transform::Reverse, "self", &limits)
    }

    fn quotient(&self, direction: Option<Any>, limits: Dict) -> PyResult<Self> {
        let direction = direction.as_ref().map(arguments::direction).transpose()?;
        self.transformed(Transform::Quotient(direction), "self", &limits)
    }

    fn weak_quotient(&self, limits: Dict) -> PyResult<Self> {
        self.transformed(Transform::WeakQuotient, "self", &limits)
    }

    /// Forward partial execution.
    fn fpe(&self, states: Option<Any>, limits: Dict) -> PyResult<Self> {
        self.transformed(Transform::Fpe(states_to_execute(states)?), "states", &limits)
    }

    /// Backward partial execution.
    fn bpe(&self, states: Option<Any>, limits: Dict) -> PyResult<Self> {
        self.transformed(Transform::Bpe(states_to_execute(states)?), "states", &limits)
    }

    fn save(&self, path: Any, format: Option<Any>) -> PyResult<()> {
        let format = format.map(|format| arguments::parsed(&format, "format")).transpose()?;
        let file = arguments::path(&path, "path")?;
        self.run(path.py(), "format", move |automaton| automaton.save(file, format))
    }

    fn write<'py>(&self, format: Any<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let py = format.py();
        let format: FileFormat = arguments::parsed(&format, "format")?;
        let bytes = self.run(py, "format", move |automaton| {
            let mut bytes = Vec::new();
            automaton.write_as(format, &mut bytes)?;
            Ok(bytes)
        })?;
        Ok(PyBytes::new(py, &bytes))
    }

    fn before_unrolling(&self) -> Option<Self> {
        self.inner.before_unrolling().map(Self::from)
    }

    /// The bytes from which [`Self::restore`] makes this automaton again.
    fn snapshot<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = self.run(py, "self", simatrix::Automaton::snapshot)?;
        Ok(PyBytes::new(py, &bytes))
    }

    #[staticmethod]
    fn restore(py: Python<'_>, snapshot: Vec<u8>) -> PyResult<Self> {
        Job::new()
            .run(py, "snapshot", move || simatrix::Automaton::restore(&snapshot))
            .map(Self::from)
    }
}

fn weights_by_state<'py, 'a>(
    py: Python<'py>,
    weights: impl Iterator<Item = (Cow<'a, str>, &'a Rational)>,
) -> PyResult<Dict<'py>> {
    let by_state = PyDict::new(py);
    for (state, weight) in weights {
        by_state.set_item(state, fraction(py, weight)?)?;
    }
    Ok(by_state)
}

fn states_to_execute(states: Option<Any>) -> PyResult<States> {
    match states {
        Some(names) => arguments::names(&names, "states").map(States::Named),
        None => Ok(States::All),
    }
}

/// What `function` makes of `weight`. Its `None` stands for the semiring's zero, as ours does.
fn map_weight(function: &Any, weight: &Rational, semiring: Semiring) -> PyResult<Option<Rational>> {
    let image = function.call1((fraction(function.py(), weight)?,))?;
    if image.is_none() {
        return Ok(None);
    }
    numbers::weight(&image, semiring, "function")
}

/// The image of Graphviz `source`, if the extension of `path` names a kind of image.
#[pyfunction]
pub fn render(source: String, path: Any, limits: Dict) -> PyResult<Option<Vec<u8>>> {
    let Some(image) = Image::of_extension(arguments::path(&path, "path")?) else { return Ok(None) };
    options::run_with(&limits, "path", move |options| image.render(source.as_bytes(), options))
        .map(Some)
}
