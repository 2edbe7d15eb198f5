//! An automaton from Python's values. States that are equal in Python are one state, and others
//! stay apart even if they print alike.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyString, PyTuple};
use simatrix::{Rational, Semiring, StateId};

use crate::automaton::Automaton;
use crate::errors::{expected, plain, translate, wrong};
use crate::job::Job;
use crate::values::{self, Any, each, or_expected};

/// A prime, since addresses are multiples of a power of two.
const KEPT_WEIGHTS: usize = 61;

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
    ids: Vec<StateId>,
    /// The last source, which is often the next one too.
    source: Option<(Py<PyAny>, StateId)>,
    /// Recent weights by their address, since most models use a few again and again.
    weights: [Option<(Py<PyAny>, Option<Rational>)>; KEPT_WEIGHTS],
}

/// `value` as a tuple, if it has `length` items or one less.
fn fields<'py>(
    value: Any<'py>,
    length: usize,
    name: &str,
    what: &str,
) -> PyResult<Bound<'py, PyTuple>> {
    let fields = match value.cast::<PyTuple>() {
        Ok(tuple) => tuple.clone(),
        Err(_) => {
            let items = each(&value, name, what)?.take(length + 1);
            PyTuple::new(value.py(), items.collect::<PyResult<Vec<_>>>()?)?
        }
    };
    let fits = (length - 1..=length).contains(&fields.len());
    if fits { Ok(fields) } else { Err(expected(name, what, &value)) }
}

impl Builder {
    fn state(&mut self, state: &Any, argument: &str) -> PyResult<StateId> {
        let (py, new) = (state.py(), self.ids.len());
        let known = self.places.bind(py).get_item(state);
        if let Some(place) = or_expected(known, argument, "a state that can be hashed", state)? {
            return Ok(self.ids[place.extract::<usize>()?]);
        } else if new >= self.limit {
            let cause = format!("there are more than {new} states, which is max_states");
            return Err(plain("LimitError", cause));
        }
        let name = values::name(state, argument)?;
        self.places.bind(py).set_item(state, new)?;
        self.states.bind(py).append(state)?;
        self.ids.push(self.parts.new_state(&name));
        Ok(self.ids[new])
    }

    fn source(&mut self, state: &Any, argument: &str) -> PyResult<StateId> {
        if let Some((_, id)) = self.source.as_ref().filter(|last| last.0.is(state)) {
            return Ok(*id);
        }
        let id = self.state(state, argument)?;
        self.source = Some((state.clone().unbind(), id));
        Ok(id)
    }

    fn weight(&mut self, given: Option<&Any>, argument: &str) -> PyResult<Option<Rational>> {
        let Some(given) = given else { return Ok(Some(self.semiring.one())) };
        let slot = &mut self.weights[given.as_ptr() as usize % KEPT_WEIGHTS];
        if let Some((_, weight)) = slot.as_ref().filter(|kept| kept.0.is(given)) {
            return Ok(weight.clone());
        }
        let weight = values::weight(given, self.semiring, argument)?;
        *slot = Some((given.clone().unbind(), weight.clone()));
        Ok(weight)
    }

    /// An initial or a final weight, where `None` says that there is none.
    fn end_weight(&mut self, weight: Option<&Any>, argument: &str) -> PyResult<Option<Rational>> {
        match weight {
            Some(none) if none.is_none() => Ok(None),
            // False would be the number 0, which here marks a state instead of leaving it out.
            Some(flag) if flag.is_instance_of::<PyBool>() && !self.semiring.one().is_one() => {
                Err(expected(argument, &format!("a {} weight or None", self.semiring), flag))
            }
            weight => self.weight(weight, argument),
        }
    }

    /// Adds the step or the rule whose symbol is at `first` in `step`.
    fn add(
        &mut self,
        source: StateId,
        step: &Bound<PyTuple>,
        first: usize,
        argument: &str,
    ) -> PyResult<()> {
        let weight = (step.len() > first + 2).then(|| step.get_item(first + 2)).transpose()?;
        let Some(weight) = self.weight(weight.as_ref(), argument)? else { return Ok(()) };
        let (symbol, below) = (step.get_item(first)?.str()?, step.get_item(first + 1)?);
        let symbol = values::text(&symbol, argument)?;
        let added = if self.is_tree {
            let children = each(&below, argument, "a list of children")?;
            let children = children.map(|child| self.state(&child?, argument));
            let children = children.collect::<PyResult<Vec<_>>>()?;

            self.parts.rule(source, symbol, &children, weight)
        } else {
            let target = self.state(&below, argument)?;
            self.parts.transition(source, symbol, target, weight)
        };
        added.map(drop).map_err(|error| translate(error, argument))
    }
}

#[pymethods]
impl Builder {
    #[new]
    #[pyo3(signature = (kind, semiring, max_states, signed = None))]
    fn new(
        py: Python<'_>,
        kind: &str,
        semiring: Any,
        max_states: Option<Any>,
        signed: Option<Any>,
    ) -> PyResult<Self> {
        let semiring = values::parsed(&semiring, "semiring")?;
        let parts = match kind {
            "words" => simatrix::Builder::words(semiring),
            "trees" => simatrix::Builder::trees(semiring),
            "chain" => simatrix::Builder::markov_chain(),
            _ => return Err(wrong("kind", "expected words, trees or chain")),
        };
        let is_signed =
            signed.map_or(Ok(false), |own| values::get(&own, "signed", "True or False"))?;
        let parts = if is_signed { parts.signed() } else { parts };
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
            ids: Vec::new(),
            source: None,
            weights: [const { None }; KEPT_WEIGHTS],
        })
    }

    /// Gives one state its initial or final weight, as `argument` says.
    #[pyo3(signature = (argument, state, *weight))]
    fn mark(&mut self, argument: &str, state: Any, weight: &Bound<'_, PyTuple>) -> PyResult<()> {
        let weight = self.end_weight(weight.iter().next().as_ref(), argument)?;
        let Some(weight) = weight else { return Ok(()) };
        let state = self.source(&state, argument)?;
        let marked = match argument {
            "initial" => self.parts.initial(state, weight),
            _ => self.parts.final_weight(state, weight),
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
            let fields = fields(one?, 4, argument, what)?;
            let source = self.source(&fields.get_item(0)?, argument)?;
            self.add(source, &fields, 1, argument)?;
        }
        Ok(())
    }

    /// Adds the steps or rules of one state.
    fn add_from(&mut self, argument: &str, state: Any, all: Any) -> PyResult<()> {
        let what = match self.is_tree {
            true => "tuples (symbol, children, weight)",
            false => "tuples (letter, successor, weight)",
        };
        let source = self.source(&state, argument)?;
        for one in each(&all, argument, what)? {
            all.py().check_signals()?;
            self.add(source, &fields(one?, 3, argument, what)?, 0, argument)?;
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
        let added = self.parts.exchange(from, (&input?, &output?), to, weight);
        added.map(drop).map_err(|error| translate(error, ARGUMENT))
    }

    /// Gives a machine the output of its initial state.
    fn first_output(&mut self, output: Any) -> PyResult<()> {
        let given = self.parts.first_output(&values::name(&output, "model")?);
        given.map(drop).map_err(|error| translate(error, "model"))
    }

    fn finish(&mut self, py: Python<'_>, argument: &str) -> PyResult<Automaton> {
        let parts = std::mem::replace(&mut self.parts, simatrix::Builder::words(self.semiring));
        Job::new().run(py, argument, || parts.finish()).map(Automaton)
    }
}
