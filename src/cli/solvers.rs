//! The commands about solvers: `solvers`, `export` and `cross-check`.

use serde_json::{Value, json};
use simatrix_backends::{Backend, Installation, SolverError};
use simatrix_formats::Rational;

use super::arguments::{CrossCheck, Export, Solvers};
use super::io::{self, BAD, GOOD, OPEN};
use super::session::Session;
use super::{Exit, json, search};
use crate::error::{Error, Result};
use crate::evidence::Verdict;
use crate::exchange::Consultation;
use crate::files::escape;
use crate::present::table;

fn names(items: &[impl ToString]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

pub(super) fn list(solvers: &Solvers) -> Result<()> {
    let registry = solvers.files.registry()?;
    let describe = |backend: &dyn Backend| {
        let Installation { path, version } = Installation::of(backend);
        let (found, place, install) = match path {
            Ok(path) => (true, path.map(|path| path.display().to_string()), None),
            Err(SolverError::Missing { install, .. }) => (false, None, Some(install)),
            Err(other) => (false, None, Some(other.to_string())),
        };
        let (name, abilities, formats, exact) = (
            backend.name(),
            names(backend.abilities()),
            names(backend.formats()),
            backend.is_exact(),
        );
        let row = vec![
            name.to_owned(),
            if found { "found" } else { "missing" }.to_owned(),
            version.clone().unwrap_or_default(),
            abilities.join(", ") + if exact { " (exact)" } else { "" },
            if found && place.is_none() { String::new() } else { formats.join(", ") },
            place.clone().or(install.clone()).unwrap_or("linked in".to_owned()),
        ];
        let object = json!({"name": name, "found": found, "path": place, "version": version, "abilities": abilities, "formats": formats, "exact": exact, "install": install});
        (row, object)
    };
    let (mut rows, objects): (Vec<_>, Vec<_>) = registry.backends().map(describe).unzip();
    rows.insert(
        0,
        names(&["solver", "", "version", "solves", "reads", "path, or how to install it"]),
    );
    io::print(&if solvers.json.json {
        json::text(&json!({"solvers": objects}))
    } else {
        table(&rows)
    })
}

pub(super) fn export(export: &Export, session: &Session) -> Result<()> {
    let path = export.output.output.as_ref();
    let format = export.format.or_else(|| path?.extension()?.to_str()?.parse().ok());
    let format = format.ok_or_else(|| Error::Invalid("say --format lp, mps or smt2".to_owned()))?;
    export.pair.reading.guard(path, &[&export.pair.left, &export.pair.right])?;
    let (pair, mut size) = (export.pair.read()?, String::new());
    let (options, direction) =
        (export.matrix.apply(session.options(&export.limits)), export.matrix.direction.into());
    io::write_to(path.map(AsRef::as_ref), |out| {
        pair.export(direction, format, &options.legend(export.legend), out)
            .map(|own| size = own.to_string())
    })?;
    path.iter()
        .for_each(|path| io::remark(GOOD, "exported", &format!("{} has {size}", path.display())));
    Ok(())
}

fn claim(entry: &Consultation) -> &str {
    match entry.claim {
        Ok(true) => "feasible",
        Ok(false) => "infeasible",
        Err(_) => "no answer",
    }
}

fn violation(amount: &Rational) -> String {
    match amount.to_f64() {
        _ if amount.is_zero() => "0".to_owned(),
        float if float.is_normal() => format!("{float:.1e}"),
        _ => format!("1e{:.0}", amount.log2() * std::f64::consts::LOG10_2),
    }
}

fn entry_json(entry: &Consultation) -> Value {
    json!({
        "solver": entry.solver, "claim": claim(entry), "exact": entry.exact.to_string(), "contradicted": entry.contradicted,
        "violation": entry.violation.as_ref().map(violation), "seconds": entry.time.as_secs_f64(), "error": entry.claim.as_ref().err(),
    })
}

fn entries_table(entries: &[Consultation]) -> String {
    let row = |entry: &Consultation| {
        let (worst, mark) = (
            entry.violation.as_ref().map_or("-".to_owned(), violation),
            if entry.contradicted { "contradicted" } else { "" },
        );
        names(&[
            &entry.solver,
            claim(entry),
            &entry.exact.to_string(),
            &worst,
            &format!("{:.3}", entry.time.as_secs_f64()),
            mark,
        ])
    };
    let heading = names(&["solver", "claims", "exactly", "worst violation", "seconds"]);
    let failures =
        entries.iter().filter_map(|entry| Some((&entry.solver, entry.claim.as_ref().err()?)));
    let failures: String = failures
        .map(|(solver, cause)| format!("note: {solver}: {}\n", escape(&cause.replace('\n', " "))))
        .collect();
    table(&[heading].into_iter().chain(entries.iter().map(row)).collect::<Vec<_>>()) + &failures
}

pub(super) fn cross_check(cross: &CrossCheck, session: &Session) -> Result<Exit> {
    let (searching, mut entries) = (&cross.searching, Vec::new());
    let registry = searching.files.registry()?;
    let chosen = cross
        .solvers
        .iter()
        .chain(&searching.solver)
        .map(|name| searching.choose(&registry, name))
        .collect::<Result<Vec<_>>>()?;
    let outcome = search::run((&cross.pair, &[]), searching, session, |pair, options| {
        let all =
            pair.cross_check(cross.matrix.direction.into(), &chosen, &cross.matrix.apply(options))?;
        entries = all.consultations;
        Ok(all.report)
    })?;
    let exact =
        if outcome.report.is_proved() { outcome.report.verdict() } else { Verdict::Unknown };
    let truth = if exact == Verdict::Found { "there is a matrix" } else { "there is no matrix" };
    let (exit, verdict, style, headline) =
        match entries.iter().filter(|entry| entry.contradicted).count() {
            0 if outcome.report.verdict() == Verdict::Unknown => {
                (Exit::Unknown, "unknown", OPEN, "no solver settled the problem".to_owned())
            }
            0 if exact == Verdict::Unknown => (
                Exit::Yes,
                "consistent",
                GOOD,
                "no solver found a matrix, and nothing proves that there is none".to_owned(),
            ),
            0 => (Exit::Yes, "consistent", GOOD, format!("{truth}, and no solver says otherwise")),
            count => (
                Exit::No,
                "contradicted",
                BAD,
                format!("{truth}, but {count} of {} answers say otherwise", entries.len()),
            ),
        };
    let solvers: Vec<_> = entries.iter().map(entry_json).collect();
    let object = json!({"verdict": verdict, "exact": exact.to_string(), "solvers": solvers, "seconds": outcome.total.as_secs_f64()});
    io::print(&if searching.json {
        json::text(&object)
    } else {
        format!("{style}{verdict}{style:#}: {headline}\n{}", entries_table(&entries))
    })?;
    Ok(exit)
}
