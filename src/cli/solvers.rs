//! The commands `solvers` and `export`.

use serde_json::json;
use simatrix_backends::{Backend, Installation, SolverError};

use super::arguments::{Export, Solvers};
use super::io::{self, GOOD};
use super::json;
use super::session::Session;
use crate::error::{Error, Result};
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
    let (pair, mut size) = (export.pair.inputs(&[]).read()?, String::new());
    let (options, direction) =
        (export.matrix.apply(session.options(&export.limits)), export.direction.into());
    io::write_to(path.map(AsRef::as_ref), |out| {
        pair.export(direction, format, &options.legend(export.legend), out)
            .map(|own| size = own.to_string())
    })?;
    path.iter()
        .for_each(|path| io::remark(GOOD, "exported", &format!("{} has {size}", path.display())));
    Ok(())
}
