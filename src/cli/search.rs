//! The commands that end in a verdict, and the list of their methods.

use super::arguments::{
    Bound, Check, Delta, Distance, Equiv, Import, Json, Rate, Ratio, Simulate, Verify,
};
use super::flags::{Inputs, Searching};
use super::io;
use super::outcome::Outcome;
use super::session::Session;
use super::{Exit, hints, json, words};
use crate::automaton::Pair;
use crate::questions::{Options, Report};

use crate::error::Result;
use crate::files::{Text, is_about_equivalence};
use crate::methods::methods;
use crate::present::table;

/// Reads the pair, runs `search` within the limits, and writes the evidence.
pub(super) fn run(
    inputs: &Inputs<'_>,
    searching: &Searching,
    session: &Session,
    search: impl FnOnce(&Pair, Options) -> Result<Report>,
) -> Result<Outcome> {
    inputs.guard(searching.certificate.as_ref())?;
    inputs.guard(searching.refutation.as_ref())?;
    let options = searching.apply(session.options(&searching.limits))?;
    let outcome = session.deciding(searching.json, || -> Result<_> {
        let (pair, reading) = (inputs.read()?, session.elapsed());
        let report = search(&pair, options.timeout(session.remaining()))?;
        Ok(Outcome {
            notes: pair.notes_on(&report).iter().map(hints::note).collect(),
            pair,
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
    if let Some((refutation, path)) = outcome.stored_refutation().zip(searching.refutation.as_ref())
    {
        io::write_to(Some(path), |out| refutation.write(out))?;
    }
    Ok(outcome)
}

fn answer(
    inputs: &Inputs<'_>,
    searching: &Searching,
    session: &Session,
    search: impl FnOnce(&Pair, Options) -> Result<Report>,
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

pub(super) fn list_methods(format: &Json) -> Result<()> {
    const KEYS: [&str; 3] = ["name", "applies_to", "purpose"];
    let rows = methods().iter().map(|own| [own.name(), own.applies_to(), own.purpose()]);
    io::print(&if format.json {
        let object = |row| serde_json::Value::from_iter(KEYS.into_iter().zip(row));
        json::text(&serde_json::json!({"methods": Vec::from_iter(rows.map(object))}))
    } else {
        let rows = [["method", "applies to", "what it does"]].into_iter().chain(rows);
        table(&Vec::from_iter(rows.map(|row| row.map(str::to_owned).to_vec())))
    })
}

pub(super) fn check(check: &Check, session: &Session) -> Result<Exit> {
    answer(&check.pair.inputs(&[]), &check.searching, session, |pair, mut options| {
        options = check.choice.apply(check.terms.apply(options));
        options = check.direction.map(Into::into).into_iter().fold(options, Options::direction);
        pair.check(&options.method(check.method.into()))
    })
}

pub(super) fn equiv(equiv: &Equiv, session: &Session) -> Result<Exit> {
    answer(
        &Inputs { is_signed: true, ..equiv.pair.inputs(&[]) },
        &equiv.searching,
        session,
        |pair, options| pair.equiv(&equiv.choice.apply(equiv.tolerance.apply(options))),
    )
}

fn least(
    inputs: &Inputs<'_>,
    distance: &Distance,
    session: &Session,
    seek: impl FnOnce(&Pair, Options) -> Result<Report>,
) -> Result<Exit> {
    answer(inputs, &distance.searching, session, |pair, options| {
        let options = distance
            .precision
            .clone()
            .into_iter()
            .fold(distance.choice.apply(options), Options::precision);
        let offer = |options: Options, text: &String| {
            pair.left.read_loop(text).map(|own| options.offer_loop(own))
        };
        seek(pair, distance.loops.iter().try_fold(options, offer)?)
    })
}

pub(super) fn bound(bound: &Bound, session: &Session) -> Result<Exit> {
    least(&bound.pair.inputs(&[]), &bound.distance, session, |pair, options| {
        pair.bound(&bound.growth.apply(options))
    })
}

pub(super) fn rate(rate: &Rate, session: &Session) -> Result<Exit> {
    let inputs = Inputs::new(&rate.reading, &rate.left, rate.right.as_deref());
    least(&inputs, &rate.distance, session, |pair, options| pair.rate(&options))
}

pub(super) fn ratio(ratio: &Ratio, session: &Session) -> Result<Exit> {
    least(&ratio.pair.inputs(&[]), &ratio.distance, session, |pair, options| pair.ratio(&options))
}

pub(super) fn delta(delta: &Delta, session: &Session) -> Result<Exit> {
    answer(&delta.pair.inputs(&[]), &delta.searching, session, |pair, options| {
        let options =
            delta.factor.clone().into_iter().fold(delta.choice.apply(options), Options::factor);
        pair.delta(&delta.precision.clone().into_iter().fold(options, Options::precision))
    })
}

pub(super) fn simulate(simulate: &Simulate, session: &Session) -> Result<Exit> {
    answer(&simulate.pair.inputs(&[]), &simulate.searching, session, |pair, options| {
        pair.simulate(
            simulate.direction.into(),
            &simulate.choice.apply(simulate.matrix.apply(options)),
        )
    })
}

pub(super) fn import(import: &Import, session: &Session) -> Result<Exit> {
    answer(
        &import.pair.inputs(&[&import.problem, &import.answer]),
        &import.searching,
        session,
        |pair, options| {
            pair.import_text(&Text::open(&import.problem)?, &Text::open(&import.answer)?, &options)
        },
    )
}

pub(super) fn verify(verify: &Verify, session: &Session) -> Result<Exit> {
    let (pair, file, verification) = session.deciding(verify.json.json, || -> Result<_> {
        let right = verify.certificate.as_ref().map(|_| verify.right.as_path());
        let inputs = Inputs::new(&verify.reading, &verify.left, right);
        let file = Text::open(verify.certificate.as_ref().unwrap_or(&verify.right))?;
        let pair = Inputs { is_signed: is_about_equivalence(&file), ..inputs }.read()?;
        // The watchdog ends a check that takes too long, with the verdict unknown.
        let terms = verify.terms.apply(Options::default().timeout(std::time::Duration::MAX));
        let terms = verify.delta.clone().into_iter().fold(terms, Options::delta);
        let verification = pair.verify_text(&file, verify.claim.map(Into::into), &terms);
        Ok((pair, file, verification))
    })?;
    let mut notes: Vec<_> = pair.notes().iter().map(hints::note).collect();
    if !matches!(verification, Ok(Ok(_)))
        && let Some(difference) = pair.note_on_text(&file).as_ref().map(hints::note)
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
