//! An automaton from Python's values. States that are equal in Python are one state, and others
//! stay apart even if they print alike.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyString, PyTuple};
use simatrix::{Rational, Semiring};

use crate::automaton::Automaton;
use crate::errors::{expected, plain, translate, wrong};
use crate::job::Job;
use crate::values::{self, Any, each, or_expected};

#[pyclass(module = "simatrix._native")]
pub struct Builder {
    parts: simatrix::Builder,
    semiring: Semiring,
    is_tree: bool,
    limit: usize,
    /// The states in the order in which they were met.
    #[pyo3(get)]
    states: Py<PyList>,
    places: Py<PyDict>,
    names: Vec<String>,
}

/// The items of `value`, if there are `length` of them or one less.
fn fields<'py>(value: &Any<'py>, length: usize, name: &str, what: &str) -> PyResult<Vec<Any<'py>>> {
    let fields: Vec<_> = match value.cast::<PyTuple>() {
        Ok(tuple) => tuple.iter().collect(),
        Err(_) => each(value, name, what)?.take(length + 1).collect::<PyResult<_>>()?,
    };
    let fits = (length - 1..=length).contains(&fields.len());
    if fits { Ok(fields) } else { Err(expected(name, what, value)) }
}

impl Builder {
    fn state(&mut self, state: &Any, argument: &str) -> PyResult<usize> {
        let (py, new) = (state.py(), self.names.len());
        let known = self.places.bind(py).get_item(state);
        if let Some(place) = or_expected(known, argument, "a state that can be hashed", state)? {
            return place.extract();
        } else if new >= self.limit {
            let cause = format!("there are more than {new} states, which is max_states");
            return Err(plain("LimitError", cause));
        }
        let name = values::name(state, argument)?;
        self.places.bind(py).set_item(state, new)?;
        self.states.bind(py).append(state)?;
        self.names.push(self.parts.new_state(&name));
        Ok(new)
    }

    fn weight(&self, weight: Option<&Any>, argument: &str) -> PyResult<Option<Rational>> {
        weight
            .map_or(Ok(Some(self.semiring.one())), |it| values::weight(it, self.semiring, argument))
    }

    /// An initial or a final weight, where `None` says that there is none.
    fn end_weight(&self, weight: Option<&Any>, argument: &str) -> PyResult<Option<Rational>> {
        match weight {
            Some(none) if none.is_none() => Ok(None),
            // False would be the number 0, which here marks a state instead of leaving it out.
            Some(flag) if flag.is_instance_of::<PyBool>() && !self.semiring.one().is_one() => {
                Err(expected(argument, &format!("a {} weight or None", self.semiring), flag))
            }
            weight => self.weight(weight, argument),
        }
    }

    /// Adds a step or a rule from the state at `source`.
    fn add(&mut self, source: usize, step: &[Any], argument: &str) -> PyResult<()> {
        let Some(weight) = self.weight(step.get(2), argument)? else { return Ok(()) };
        let symbol = values::name(&step[0], argument)?;
        let added = if self.is_tree {
            let children = each(&step[1], argument, "a list of children")?;
            let children = children.map(|child| self.state(&child?, argument));
            let children = children.collect::<PyResult<Vec<_>>>()?;
            let children: Vec<_> = children.iter().map(|child| &self.names[*child]).collect();
            self.parts.rule(&self.names[source], &symbol, &children, weight)
        } else {
            let target = self.state(&step[1], argument)?;
            self.parts.transition(&self.names[source], &symbol, &self.names[target], weight)
        };
        added.map(drop).map_err(|error| translate(error, argument))
    }
}

#[pymethods]
impl Builder {
    #[new]
    fn new(py: Python<'_>, kind: &str, semiring: Any, max_states: Option<Any>) -> PyResult<Self> {
        let semiring = values::parsed(&semiring, "semiring")?;
        let parts = match kind {
            "words" => simatrix::Builder::words(semiring),
            "trees" => simatrix::Builder::trees(semiring),
            "chain" => simatrix::Builder::markov_chain(),
            _ => return Err(wrong("kind", "expected words, trees or chain")),
        };
        let limit =
            max_states.map_or(Ok(usize::MAX), |limit| values::count(&limit, "max_states"))?;
        let (states, places) = (PyList::empty(py).unbind(), PyDict::new(py).unbind());
        Ok(Self {
            parts,
            semiring,
            is_tree: kind == "trees",
            limit,
            states,
            places,
            names: Vec::new(),
        })
    }

    /// Gives one state its initial or final weight, as `argument` says.
    #[pyo3(signature = (argument, state, *weight))]
    fn mark(&mut self, argument: &str, state: Any, weight: &Bound<'_, PyTuple>) -> PyResult<()> {
        let weight = self.end_weight(weight.iter().next().as_ref(), argument)?;
        let Some(weight) = weight else { return Ok(()) };
        let state = self.state(&state, argument)?;
        let marked = match argument {
            "initial" => self.parts.initial(&self.names[state], weight),
            _ => self.parts.final_weight(&self.names[state], weight),
        };
        marked.map(drop).map_err(|error| translate(error, argument))
    }

    /// The same for a mapping from states to weights, or for states that each get the one.
    fn mark_all(&mut self, argument: &str, states: Any) -> PyResult<()> {
        let py = states.py();
        let is_mapping = !states.is_instance_of::<PyString>() && states.hasattr("keys")?;
        let given = if is_mapping { states.call_method0("keys")? } else { states.clone() };
        for state in each(&given, argument, "a dict from states to weights, or a list of states")? {
            let state = state?;
            let weight = is_mapping.then(|| states.get_item(&state)).transpose()?;
            self.mark(argument, state, &PyTuple::new(py, weight)?)?;
        }
        Ok(())
    }

    /// Adds transitions or rules that name their source.
    fn add_all(&mut self, argument: &str, all: Any) -> PyResult<()> {
        let what = match self.is_tree {
            true => "tuples (state, symbol, children, weight)",
            false => "tuples (source, letter, target, weight)",
        };
        for one in each(&all, argument, what)? {
            all.py().check_signals()?;
            let fields = fields(&one?, 4, argument, what)?;
            let source = self.state(&fields[0], argument)?;
            self.add(source, &fields[1..], argument)?;
        }
        Ok(())
    }

    /// Adds the steps or rules of one state.
    fn add_from(&mut self, argument: &str, state: Any, all: Any) -> PyResult<()> {
        let what = match self.is_tree {
            true => "tuples (symbol, children, weight)",
            false => "tuples (letter, successor, weight)",
        };
        let source = self.state(&state, argument)?;
        for one in each(&all, argument, what)? {
            all.py().check_signals()?;
            self.add(source, &fields(&one?, 3, argument, what)?, argument)?;
        }
        Ok(())
    }

    /// Adds a transition of a Mealy machine.
    fn exchange(
        &mut self,
        source: Any,
        labels: [Any; 2],
        target: Any,
        weight: Any,
    ) -> PyResult<()> {
        const ARGUMENT: &str = "model";
        let Some(weight) = self.weight(Some(&weight), ARGUMENT)? else { return Ok(()) };
        let (from, to) = (self.state(&source, ARGUMENT)?, self.state(&target, ARGUMENT)?);
        let [input, output] = labels.map(|label| values::name(&label, ARGUMENT));
        let added =
            self.parts.exchange(&self.names[from], (&input?, &output?), &self.names[to], weight);
        added.map(drop).map_err(|error| translate(error, ARGUMENT))
    }

    fn finish(&mut self, py: Python<'_>, argument: &str) -> PyResult<Automaton> {
        let parts = std::mem::replace(&mut self.parts, simatrix::Builder::words(self.semiring));
        Job::new().run(py, argument, || parts.finish()).map(Automaton)
    }
}
