//! The commands that end in a verdict.

use std::path::Path;

use serde_json::json;

use super::arguments::{Check, Distance, Equiv, Import, Simulate, Verify};
use super::flags::{Pair, Searching};
use super::io;
use super::outcome::Outcome;
use super::session::Session;
use super::{Exit, hints, json, words};
use crate::automaton::Automaton;
use crate::decide::{self, Options, Report, Verdict};
use crate::error::Result;
use crate::files::{Text, other_reading, recorded_reading};

/// Reads the pair, runs `search` within the limits, and writes the evidence.
pub(super) fn run(
    (pair, other_inputs): (&Pair, &[&Path]),
    searching: &Searching,
    session: &Session,
    search: impl FnOnce(&Automaton, &Automaton, Options) -> Result<Report>,
) -> Result<Outcome> {
    let inputs = [&[pair.left.as_path(), pair.right.as_path()], other_inputs].concat();
    pair.reading.guard(searching.certificate.as_ref(), &inputs)?;
    pair.reading.guard(searching.refutation.as_ref(), &inputs)?;
    let registry = searching.files.registry()?;
    let (builtin, chosen) = (
        searching.choose(&registry, "builtin")?,
        searching.solver.as_ref().map(|name| searching.choose(&registry, name)).transpose()?,
    );
    let reason = "the time ran out in a step that cannot be interrupted";
    let overrun = if searching.json {
        json!({"verdict": Verdict::Unknown.to_string(), "notes": [reason]}).to_string()
    } else {
        format!("unknown: {reason}")
    };
    let outcome = session.guarded(&searching.limits, overrun, || -> Result<_> {
        let ((left, right), reading) = (pair.read()?, session.elapsed());
        let report = search(
            &left,
            &right,
            chosen
                .into_iter()
                .fold(session.options(&searching.limits).builtin(builtin), Options::solver),
        )?;
        Ok(Outcome {
            notes: hints::notes(&left, &right, &report),
            left,
            right,
            report,
            reading,
            total: session.elapsed(),
        })
    })?;
    if let Some((certificate, path)) =
        outcome.report.certificate().zip(searching.certificate.as_ref())
    {
        io::write_to(Some(path), |out| certificate.write(out))?;
    }
    if let Some((refutation, path)) = outcome.report.refutation().zip(searching.refutation.as_ref())
    {
        io::write_to(Some(path), |out| refutation.write(out))?;
    }
    Ok(outcome)
}

fn answer(
    inputs: (&Pair, &[&Path]),
    searching: &Searching,
    session: &Session,
    search: impl FnOnce(&Automaton, &Automaton, Options) -> Result<Report>,
) -> Result<Exit> {
    let outcome = run(inputs, searching, session, search)?;
    io::print(&if searching.json {
        json::text(&json::outcome(&outcome))
    } else {
        words::outcome(&outcome, searching)
    })?;
    let exit = outcome.report.verdict().into();
    // The process is about to end, and freeing large automata takes time.
    std::mem::forget(outcome);
    Ok(exit)
}

pub(super) fn check(check: &Check, session: &Session) -> Result<Exit> {
    answer((&check.pair, &[]), &check.searching, session, |left, right, mut options| {
        options = check.terms.apply(options);
        options = check.direction.map(Into::into).into_iter().fold(options, Options::direction);
        decide::check(left, right, &options.method(check.method.into()))
    })
}

pub(super) fn equiv(equiv: &Equiv, session: &Session) -> Result<Exit> {
    answer((&equiv.pair, &[]), &equiv.searching, session, |left, right, options| {
        decide::equiv(left, right, &equiv.tolerance.apply(options))
    })
}

pub(super) fn distance(
    distance: &Distance,
    session: &Session,
    measure: fn(&Automaton, &Automaton, &Options) -> Result<Report>,
) -> Result<Exit> {
    answer((&distance.pair, &[]), &distance.searching, session, |left, right, options| {
        measure(
            left,
            right,
            &distance.precision.clone().into_iter().fold(options, Options::precision),
        )
    })
}

pub(super) fn simulate(simulate: &Simulate, session: &Session) -> Result<Exit> {
    answer((&simulate.pair, &[]), &simulate.searching, session, |left, right, options| {
        decide::simulate(
            left,
            right,
            simulate.matrix.direction.into(),
            &simulate.matrix.apply(options),
        )
    })
}

pub(super) fn import(import: &Import, session: &Session) -> Result<Exit> {
    answer(
        (&import.pair, &[&import.problem, &import.answer]),
        &import.searching,
        session,
        |left, right, options| {
            decide::import(
                left,
                right,
                &Text::open(&import.problem)?,
                &Text::open(&import.answer)?,
                &options,
            )
        },
    )
}

pub(super) fn verify(verify: &Verify) -> Result<Exit> {
    let (left, right) = verify.pair.read()?;
    let claim =
        verify.claim.map(Into::into).or(verify.terms.is_given().then_some(Verdict::Included));
    let (file, terms) = (Text::open(&verify.certificate)?, verify.terms.apply(Options::default()));
    let verification =
        decide::verify_text(&left, &right, &file, claim.map(|claim| (claim, &terms)));
    let mut notes = hints::on_sides(&left, &right);
    if !matches!(verification, Ok(Ok(_)))
        && let Some(difference) =
            recorded_reading(&file).and_then(|then| other_reading(&then, &left.origin().reading))
    {
        if verification.is_err() {
            io::remark(io::OPEN, "note", &difference);
        }
        notes.push(difference);
    }
    let verification = verification?;
    io::print(&if verify.json.json {
        json::text(&json::verification(&verification, &notes))
    } else {
        words::verification(&verification, &notes)
    })?;
    Ok(if verification.is_ok() { Exit::Yes } else { Exit::No })
}
