//! The command `draw`.

use std::io::{Seek, Write};
use std::process::{Command, Stdio};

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

fn render(source: &[u8], image: &str) -> Result<Vec<u8>> {
    let missing = |_| {
        Error::Invalid(format!(
            "{image} needs the program dot (apt install graphviz); without it, write a .dot file"
        ))
    };
    let (program, broken) =
        (which::which("dot").map_err(missing)?, |error| Error::io("running dot", error));
    let mut input = tempfile::tempfile().map_err(broken)?;
    input.write_all(source).and_then(|()| input.rewind()).map_err(broken)?;
    let output = Command::new(program)
        .arg(format!("-T{image}"))
        .stdin(Stdio::from(input))
        .output()
        .map_err(broken)?;
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(Error::Invalid(format!(
            "dot failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )))
    }
}

pub(super) fn draw(draw: &Draw, session: &Session) -> Result<()> {
    let mut source = Vec::new();
    if let Some(right) = &draw.right {
        draw.one.reading.guard(draw.output.as_ref(), &[&draw.one.file, right])?;
        let (left, right) = draw.one.reading.reader()?.read_pair(&draw.one.file, right)?;
        let compare = || {
            pair(
                &left,
                &right,
                draw.direction.map(Into::into),
                &|| session.options(&draw.limits),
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
        source = render(&source, image)?;
    }
    io::write_to(draw.output.as_deref(), |out| out.write_all(&source).map_err(failed))
}
