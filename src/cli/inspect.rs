//! The commands on one automaton: `eval`, `info`, `convert` and `transform`.

use serde_json::json;

use super::arguments::{Change, Convert, Eval, Info, Transform};
use super::flags::DirectionFlag;
use super::io;
use super::json;
use super::session::Session;
use super::table::table;
use crate::automaton::{State, Summary};
use crate::error::{Error, Result};
use crate::files::{FileFormat, read_word, write_symbols};
use crate::transform::{Bisimulation, Execution, Schedule};

/// A list of states is cut after this many.
const LISTED: usize = 8;

pub(super) fn eval(eval: &Eval) -> Result<()> {
    let automaton = eval.one.read(None)?;
    let weight = if automaton.is_tree() {
        automaton.tree_weight(&eval.word.join(" "))?
    } else {
        // An argument that is no letter may be several, as in a report's "a b c".
        let is_letter = |text: &str| automaton.alphabet().find(text, 1).is_some();
        let letters = eval
            .word
            .iter()
            .flat_map(|text| if is_letter(text) { vec![text.clone()] } else { read_word(text) });
        let letters: Vec<_> = letters.collect();
        let weight = automaton.weight(&letters)?;
        if let Some(stranger) =
            letters.iter().find(|letter| weight.value.is_none() && !is_letter(letter))
        {
            io::remark(io::OPEN, "note", &format!("the automaton has no letter {stranger:?}"));
        }
        weight
    };
    io::print(&if eval.json.json {
        json::text(&json!({"weight": weight.to_string()}))
    } else {
        weight.to_string()
    })
}

pub(super) fn info(info: &Info) -> Result<()> {
    let read = info.one.read(None)?;
    let automaton = read.without_silent_steps().unwrap_or_else(|_| {
        io::remark(
            io::OPEN,
            "note",
            "the silent steps are too many to remove, and count as transitions",
        );
        read
    });
    let (summary, tree) = (Summary::of(&automaton), automaton.is_tree());
    let name = |state: &State| automaton.name(*state).into_owned();
    let useless: Vec<_> = summary.useless.iter().map(name).collect();
    if info.json.json {
        return io::print(&json::text(&json!({
            "semiring": automaton.semiring().to_string(), "shape": if tree { "tree" } else { "word" },
            "states": automaton.state_count(), "transitions": automaton.stored_transitions(), "symbols": summary.symbols,
            "initial": summary.initial, "final": summary.ends, "arity": summary.widest,
            "deterministic": summary.deterministic, "deterministic_upward": summary.deterministic_upward,
            "useless": useless, "mass_at_most_one": summary.heavy.as_ref().map(Vec::is_empty),
        })));
    }
    let some = |all: &[String]| {
        all[..all.len().min(LISTED)].join(", ") + if all.len() > LISTED { ", …" } else { "" }
    };
    let answer = |yes: bool| if yes { "yes" } else { "no" };
    let (start, end) = if tree { ("root", "leaves") } else { ("start", "end") };
    let mut rows = vec![
        (
            "semiring",
            format!("{}, on {}", automaton.semiring(), if tree { "trees" } else { "words" }),
        ),
        (
            "states",
            format!(
                "{} ({} initial{})",
                automaton.state_count(),
                summary.initial,
                if tree { String::new() } else { format!(", {} final", summary.ends) }
            ),
        ),
        (if tree { "rules" } else { "transitions" }, automaton.stored_transitions().to_string()),
        if tree {
            ("symbols", format!("{} (up to {} children)", summary.symbols, summary.widest))
        } else {
            ("letters", summary.symbols.to_string())
        },
        (
            "deterministic",
            format!(
                "{} from the {start}, {} from the {end}",
                answer(summary.deterministic),
                answer(summary.deterministic_upward)
            ),
        ),
        (
            "useless states",
            if useless.is_empty() {
                "none".to_owned()
            } else {
                format!("{}: {}", useless.len(), some(&useless))
            },
        ),
    ];
    rows.extend(summary.heavy.map(|heavy| {
        let masses: Vec<_> =
            heavy.iter().map(|(state, mass)| format!("{} has {mass}", name(state))).collect();
        (
            "mass at most 1",
            if heavy.is_empty() {
                "yes, at every state".to_owned()
            } else {
                format!("no: {}", some(&masses))
            },
        )
    }));
    io::print(&table(
        &rows.into_iter().map(|(key, value)| vec![key.to_owned(), value]).collect::<Vec<_>>(),
    ))
}

pub(super) fn convert(convert: &Convert) -> Result<()> {
    convert.one.reading.guard(convert.write_symbols.as_ref(), &[&convert.one.file])?;
    if convert.write_symbols.is_some() && convert.write_symbols == convert.target.output.output {
        return Err(Error::Invalid(
            "the automaton and its symbol table need different files".to_owned(),
        ));
    }
    let automaton =
        convert.one.read(convert.target.output.output.as_ref())?.without_silent_steps()?;
    convert.target.write(&automaton)?;
    let twice = convert.target.format(&automaton) != FileFormat::AttAcceptor;
    let write = |path| io::write_to(Some(path), |out| write_symbols(&automaton, twice, out));
    convert.write_symbols.as_deref().map_or(Ok(()), write)
}

pub(super) fn transform(transform: &Transform, session: &Session) -> Result<()> {
    let executes = matches!(transform.change, Change::Fpe | Change::Bpe);
    if !executes && (transform.states.is_some() || transform.steps.is_some())
        || transform.change != Change::Quotient && transform.direction.is_some()
    {
        return Err(Error::Invalid(
            "--states and --steps go with fpe and bpe, and --direction with quotient".to_owned(),
        ));
    }
    let automaton = transform.one.read(transform.target.output.output.as_ref())?;
    let (kind, budget) = (
        if transform.change == Change::Fpe { Execution::Forward } else { Execution::Backward },
        session.options(&transform.limits).budget(),
    );
    let states: Option<Vec<_>> =
        transform.states.as_ref().map(|states| states.iter().map(String::as_str).collect());
    transform.target.write(&match (transform.change, transform.steps, transform.direction) {
        (Change::Trim, ..) => automaton.trim(),
        (Change::Reverse, ..) => automaton.reverse(),
        (Change::Quotient, _, None) => automaton.quotient(),
        (Change::Quotient, _, Some(DirectionFlag::Forward)) => {
            automaton.quotient_by(&[Bisimulation::Future])
        }
        (Change::Quotient, _, Some(DirectionFlag::Backward)) => {
            automaton.quotient_by(&[Bisimulation::Past])
        }
        (_, Some(steps), _) => automaton.execute(kind, Schedule::Steps(steps.into()), &budget),
        (_, None, _) => automaton.execute_states(kind, states.as_deref(), &budget),
    }?)
}
