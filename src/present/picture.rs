//! Pictures of a pair with its evidence, and images made by Graphviz.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::Command;

use simatrix_backends::{SolverError, process};

use super::run::shortest_run;
use super::words;
use crate::automaton::{Automaton, Pair, Sample};
use crate::error::{Error, Result};
use crate::evidence::Direction;
use crate::exchange::simulate;
use crate::files::{Marks, write_pair};
use crate::questions::Options;

/// The share of the time that searches may take, so that some is left for dot.
const SEARCH_SHARE: f64 = 0.75;

impl Pair {
    /// Writes Graphviz source for both sides, with the runs of a witness, or else a simulation matrix
    /// (of `only` that direction, if one is given), or else nothing between them.
    pub fn draw(
        &self,
        only: Option<Direction>,
        options: &Options,
        mut out: impl Write,
    ) -> Result<()> {
        let ((left, right), out) = (&self.left.align_lazily(&self.right)?, &mut out);
        let budget = options.clone().with_share_of_time(SEARCH_SHARE).budget();
        let options = || options.clone().timeout(budget.remaining());
        let failed = |error| Error::io("the output", error);
        let report = self.check(&options())?;
        if let Some(refutation) = report.refutation() {
            let witness = refutation.witness();
            let on_runs = |side: &Automaton| match witness.sample() {
                Sample::Word(word) if side.keeps_silent_steps() => {
                    let run = shortest_run(side, word).into_iter().flatten();
                    run.filter_map(|step| {
                        side.rule_range(step.state).find(|at| side.rules()[*at] == *step)
                    })
                    .collect()
                }
                sample => side.rules_on_runs(sample),
            };
            let rules = [left, right].map(on_runs);
            let title = format!(
                "not included: {} ({} against {})",
                words::negation(refutation),
                witness.left(),
                witness.right()
            );
            return write_pair(left, right, &Marks { title, rules, ..Marks::default() }, out)
                .map_err(failed);
        }
        for direction in [Direction::Forward, Direction::Backward]
            .into_iter()
            .filter(|each| only.is_none_or(|only| only == *each) && !left.keeps_silent_steps())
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
            format!("included, though no single matrix was found: {certificate}")
        });
        write_pair(left, right, &Marks { title, ..Marks::default() }, out).map_err(failed)
    }
}

/// A kind of image that Graphviz makes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Image {
    /// Scalable vector graphics.
    Svg,
    /// Portable network graphics.
    Png,
    /// A PDF document.
    Pdf,
}

impl Image {
    fn name(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Pdf => "pdf",
        }
    }

    /// The kind that the extension of `path` names.
    pub fn of_extension(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        [Self::Svg, Self::Png, Self::Pdf]
            .into_iter()
            .find(|image| extension.eq_ignore_ascii_case(image.name()))
    }

    /// Runs the program `dot` on Graphviz `source`, within the limits of `options`.
    pub fn render(self, source: &[u8], options: &Options) -> Result<Vec<u8>> {
        let (image, budget) = (self.name(), &options.budget());
        let missing = |_| {
            Error::Graphviz(format!(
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
            Ok(_) => Err(Error::Graphviz(format!("dot failed:\n{}", process::tail(&[&errors])))),
            Err(SolverError::Io(error)) => Err(broken(error)),
            Err(stop) => Err(Error::Graphviz(format!(
                "dot was stopped: {stop}; give it a larger timeout, or write a .dot file"
            ))),
        }
    }
}
