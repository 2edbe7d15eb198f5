//! The command `draw`.

use std::fs::{self, File};
use std::io::Write;
use std::process::Command;

use simatrix_backends::{Budget, SolverError, process};

use super::arguments::Draw;
use super::io::{self, failed};
use super::session::Session;
use super::words;
use crate::automaton::Automaton;
use crate::decide::{Options, check, simulate};
use crate::error::{Error, Result};
use crate::evidence::Direction;
use crate::files::{FileFormat, Marks, write_pair};

const IMAGES: [&str; 3] = ["svg", "png", "pdf"];
/// The share of the time that searches may take, so that some is left for dot.
const SEARCH_SHARE: f64 = 0.75;

/// Draws the witness's runs, or else a simulation matrix, or else just the two automata.
fn pair(
    left: &Automaton,
    right: &Automaton,
    only: Option<Direction>,
    options: &dyn Fn() -> Options,
    out: &mut dyn Write,
) -> Result<()> {
    let report = check(left, right, &options())?;
    if let Some(witness) = report.witness() {
        let rules = [left, right].map(|side| side.rules_on_runs(witness.sample()));
        let title = format!(
            "not included: {} ({} against {})",
            words::excess(witness),
            witness.left(),
            witness.right()
        );
        return write_pair(left, right, &Marks { title, rules, ..Marks::default() }, out)
            .map_err(failed);
    }
    for direction in [Direction::Forward, Direction::Backward]
        .into_iter()
        .filter(|each| only.is_none_or(|only| only == *each))
    {
        let found = simulate(left, right, direction, &options())?;
        if let Some((source, link, target)) =
            found.certificate().and_then(|certificate| certificate.only_inequality())
        {
            let related = link.matrix.entries().map(|(row, column, weight)| {
                let (of_left, of_right) = direction.rows_and_columns(row, column);
                (of_left, of_right, weight.clone())
            });
            let marks = Marks {
                title: format!("included, by a {direction} simulation"),
                related: related.collect(),
                ..Marks::default()
            };
            return write_pair(source, target, &marks, out).map_err(failed);
        }
    }
    let title = report.certificate().map_or("unknown".to_owned(), |certificate| {
        format!("included, though not by one matrix: {}", words::claim(certificate))
    });
    write_pair(left, right, &Marks { title, ..Marks::default() }, out).map_err(failed)
}

fn render(source: &[u8], image: &str, budget: &Budget) -> Result<Vec<u8>> {
    let missing = |_| {
        Error::Invalid(format!(
            "{image} needs the program dot (apt install graphviz); without it, write a .dot file"
        ))
    };
    let (program, broken) =
        (which::which("dot").map_err(missing)?, |error| Error::io("running dot", error));
    let folder = tempfile::tempdir().map_err(broken)?;
    let [input, output, errors] =
        ["graph.dot", "image", "errors"].map(|name| folder.path().join(name));
    fs::write(&input, source).map_err(broken)?;
    let mut command = Command::new(program);
    command.arg(format!("-T{image}")).stdin(File::open(&input).map_err(broken)?);
    command
        .stdout(File::create(&output).map_err(broken)?)
        .stderr(File::create(&errors).map_err(broken)?);
    match process::run(&mut command, budget) {
        Ok(status) if status.success() => fs::read(&output).map_err(broken),
        Ok(_) => Err(Error::Invalid(format!("dot failed:\n{}", process::tail(&[&errors])))),
        Err(SolverError::Io(error)) => Err(broken(error)),
        Err(stop) => Err(Error::Limit(format!(
            "dot was stopped: {stop}; give it a larger --timeout, or write a .dot file"
        ))),
    }
}

pub(super) fn draw(draw: &Draw, session: &Session) -> Result<()> {
    let mut source = Vec::new();
    if let Some(right) = &draw.right {
        draw.one.reading.guard(draw.output.as_ref(), &[&draw.one.file, right])?;
        let (left, right) = draw.one.reading.reader()?.read_pair(&draw.one.file, right)?;
        let (left, right) = left.align(&right)?;
        let for_searching = draw.limits.timeout.mul_f64(SEARCH_SHARE);
        let compare = || {
            pair(
                &left,
                &right,
                draw.direction.map(Into::into),
                &|| {
                    session
                        .options(&draw.limits)
                        .timeout(for_searching.saturating_sub(session.elapsed()))
                },
                &mut source,
            )
        };
        session.guarded(
            &draw.limits,
            "unknown: the time ran out before anything was drawn".to_owned(),
            compare,
        )?;
    } else {
        draw.one.read(draw.output.as_ref())?.write(FileFormat::Dot, &mut source)?;
    }
    let extension = draw.output.as_ref().and_then(|path| path.extension());
    if let Some(image) = IMAGES
        .iter()
        .find(|image| extension.is_some_and(|extension| extension.eq_ignore_ascii_case(image)))
    {
        source = session
            .clearing_up(|| render(&source, image, &session.options(&draw.limits).budget()))?;
    }
    io::write_to(draw.output.as_deref(), |out| out.write_all(&source).map_err(failed))
}
