//! Keyword arguments as the settings for reading files.

use pyo3::prelude::*;
use simatrix::{Comma, Semiring, Tape};

use crate::automaton::Automaton;
use crate::errors::wrong;
use crate::job::Job;
use crate::options::Keywords;
use crate::values::{self, Any, choice, name, names, parsed, path};

const COMMAS: [(&str, Comma); 4] = [
    ("decimal", Comma::Decimal),
    ("thousands", Comma::Thousands),
    ("list", Comma::List),
    ("letter", Comma::Letter),
];
const TAPES: [(&str, Tape); 2] = [("input", Tape::Input), ("output", Tape::Output)];

#[pyclass(frozen, module = "simatrix._native")]
pub struct Reader(simatrix::Reader);

fn renaming(value: &Any) -> PyResult<Vec<(String, String)>> {
    let items = value.call_method0("items").and_then(|items| {
        items.try_iter()?.map(|item| item?.extract()).collect::<PyResult<Vec<(Any, Any)>>>()
    });
    let items = values::or_expected(items, "rename", "a dict from old names to new", value)?;
    items.iter().map(|(old, new)| Ok((name(old, "rename")?, name(new, "rename")?))).collect()
}

fn set(reader: simatrix::Reader, key: &str, value: &Any) -> PyResult<simatrix::Reader> {
    Ok(match key {
        "format" => reader.format(parsed(value, key)?),
        "semiring" => match name(value, key)?.as_str() {
            "log" => reader.log_semiring(),
            "tropical" => reader.semiring(Semiring::MinPlus),
            _ => reader.semiring(parsed(value, key)?),
        },
        "labels" => reader.labels(names(value, key)?),
        "final" => reader.final_label(name(value, key)?),
        "initial" => reader.initial(name(value, key)?),
        "symbols" => reader.symbols(path(value, key)?),
        "comma" => reader.comma(choice(value, key, &COMMAS)?),
        "project" => reader.project(choice(value, key, &TAPES)?),
        "rename" => reader.rename(renaming(value)?),
        "hide" => reader.hide(names(value, key)?),
        "show" => reader.show(names(value, key)?),
        "block" => reader.block(names(value, key)?),
        "stutter" if values::or_expected(value.extract(), key, "True or False", value)? => {
            reader.stutter()
        }
        "signed" if values::get(value, key, "True or False")? => reader.signed(),
        "stutter" | "signed" => reader,
        "letters" if choice(value, key, &[("labels", false), ("actions", true)])? => {
            reader.action_letters()
        }
        "letters" => reader,
        "start" => choice(value, key, &[("uniform", ())]).map(|()| reader.uniform_start())?,
        "max_length" => reader.max_length(values::count(value, key)?),
        "length" => reader.length(values::count(value, key)?),
        _ => return Err(wrong(key, "there is no such keyword; help(simatrix.read) lists them")),
    })
}

#[pymethods]
impl Reader {
    #[new]
    fn new(keywords: Keywords) -> PyResult<Self> {
        let mut given = keywords.iter().filter(|(_, value)| !value.is_none());
        let start = simatrix::Reader::default();
        given.try_fold(start, |reader, (key, value)| set(reader, key.extract()?, &value)).map(Self)
    }

    fn read(&self, file: Any) -> PyResult<Automaton> {
        let (reader, path) = (self.0.clone(), path(&file, "path")?);
        Job::new().run(file.py(), "path", move || reader.read(path)).map(Automaton)
    }

    fn parse(&self, py: Python<'_>, name: String, data: Vec<u8>) -> PyResult<Automaton> {
        let reader = self.0.clone();
        Job::new().run(py, "data", move || reader.parse(&name, &data)).map(Automaton)
    }

    fn pair(&self, py: Python<'_>, left: Any, right: Any) -> PyResult<(Automaton, Automaton)> {
        let (reader, left, right) = (self.0.clone(), path(&left, "left")?, path(&right, "right")?);
        let pair = Job::new().run(py, "left, right", move || reader.pair(left, right))?;
        let (left, right) = pair.sides();
        Ok((Automaton(left.clone()), Automaton(right.clone())))
    }

    fn view(&self, py: Python<'_>, automaton: &Automaton) -> PyResult<Automaton> {
        let (reader, whole) = (self.0.clone(), automaton.0.clone());
        Job::new().run(py, "self", move || reader.view(&whole)).map(Automaton)
    }
}
