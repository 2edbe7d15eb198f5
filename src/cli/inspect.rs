//! The commands on one automaton: `eval`, `info`, `convert` and `transform`.

use serde_json::json;

use super::arguments::{Change, Convert, Eval, Info, Transform};
use super::io;
use super::json;
use super::session::Session;
use crate::construct::{self, States};
use crate::error::{Error, Result};
use crate::files::read_word;
use crate::present::table;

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
    let automaton = info.one.read(None)?;
    automaton
        .note_on_first_output()
        .iter()
        .for_each(|note| io::remark(io::OPEN, "note", &note.to_string()));
    if automaton.keeps_silent_steps() {
        io::remark(
            io::OPEN,
            "note",
            "the silent steps are too many to remove, and count as transitions",
        );
    }
    let (summary, tree) = (automaton.summary(), automaton.is_tree());
    let (initial, ends) = (automaton.initial_weights().count(), automaton.final_weights().count());
    let (symbols, useless) = (automaton.symbols().count(), &summary.useless);
    let widest = automaton.transitions().map(|rule| rule.targets().len()).max().unwrap_or(0);
    if info.json.json {
        return io::print(&json::text(&json!({
            "format": automaton.origin().format, "semiring": automaton.semiring().to_string(), "shape": if tree { "tree" } else { "word" },
            "states": automaton.state_count(), "transitions": automaton.stored_transitions(), "symbols": symbols,
            "initial": initial, "final": ends, "arity": widest,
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
        ("read as", automaton.origin().format.clone()),
        (
            "semiring",
            format!("{}, on {}", automaton.semiring(), if tree { "trees" } else { "words" }),
        ),
        (
            "states",
            format!(
                "{} ({} initial{})",
                automaton.state_count(),
                initial,
                if tree { String::new() } else { format!(", {ends} final") }
            ),
        ),
        (if tree { "rules" } else { "transitions" }, automaton.stored_transitions().to_string()),
        if tree {
            ("symbols", format!("{symbols} (up to {widest} children)"))
        } else {
            ("letters", symbols.to_string())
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
                format!("{}: {}", useless.len(), some(useless))
            },
        ),
    ];
    rows.extend(summary.heavy.map(|heavy| {
        let masses: Vec<_> =
            heavy.iter().map(|(state, mass)| format!("{state} has {mass}")).collect();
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
    let automaton = convert.one.read(convert.target.output.output.as_ref())?;
    convert.target.write(&automaton)?;
    let format = convert.target.format(&automaton);
    let write = |path| io::write_to(Some(path), |out| automaton.write_symbols(format, out));
    convert.write_symbols.as_deref().map_or(Ok(()), write)
}

pub(super) fn transform(transform: &Transform, session: &Session) -> Result<()> {
    let executes = matches!(transform.change, Change::Fpe | Change::Bpe);
    if !executes && (transform.states.is_some() || transform.steps.is_some())
        || transform.change != Change::Quotient && (transform.direction.is_some() || transform.weak)
    {
        return Err(Error::Invalid(
            "--states and --steps go with fpe and bpe, and --direction and --weak with quotient"
                .to_owned(),
        ));
    }
    let automaton = transform.one.read(transform.target.output.output.as_ref())?;
    let states = match (transform.steps, &transform.states) {
        (Some(steps), _) => States::AtDistance(steps),
        (None, Some(names)) => States::Named(names.clone()),
        (None, None) => States::All,
    };
    let change = match transform.change {
        Change::Trim => construct::Transform::Trim,
        Change::Reverse => construct::Transform::Reverse,
        Change::Quotient if transform.weak => construct::Transform::WeakQuotient,
        Change::Quotient => construct::Transform::Quotient(transform.direction.map(Into::into)),
        Change::Fpe => construct::Transform::Fpe(states),
        Change::Bpe => construct::Transform::Bpe(states),
    };
    let options = session.options(&transform.limits);
    transform.target.write(&automaton.transformed(&change, &options)?)
}
