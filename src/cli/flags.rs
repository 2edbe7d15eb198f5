//! The groups of flags that several commands share, and what they mean to the library.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use simatrix_backends::{Registry, Solver};
use simatrix_formats::Rational;

use super::io;
use super::views::ViewFlags;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::evidence::Direction;
use crate::evidence::Verdict;
use crate::exchange::configured;
use crate::files::{Comma, FileFormat, Reader};
use crate::questions::{Method, Options};
use crate::recipe::Recipe;
use crate::semiring::Semiring;

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum DirectionFlag {
    Forward,
    Backward,
}

impl From<DirectionFlag> for Direction {
    fn from(flag: DirectionFlag) -> Self {
        match flag {
            DirectionFlag::Forward => Self::Forward,
            DirectionFlag::Backward => Self::Backward,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum MethodFlag {
    /// All ways, the cheap ones first
    Auto,
    /// The paper's: one matrix, after partial execution for d = 1, 2, …
    Simulation,
    /// The search over pairs of vectors
    Saturation,
}

impl From<MethodFlag> for Method {
    fn from(flag: MethodFlag) -> Self {
        match flag {
            MethodFlag::Auto => Self::Auto,
            MethodFlag::Simulation => Self::Simulation,
            MethodFlag::Saturation => Self::Saturation,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum ClaimFlag {
    Included,
    Equivalent,
    NotIncluded,
    NotEquivalent,
    Unbounded,
}

impl From<ClaimFlag> for Verdict {
    fn from(flag: ClaimFlag) -> Self {
        match flag {
            ClaimFlag::Included => Self::Included,
            ClaimFlag::Equivalent => Self::Equivalent,
            ClaimFlag::NotIncluded => Self::NotIncluded,
            ClaimFlag::NotEquivalent => Self::NotEquivalent,
            ClaimFlag::Unbounded => Self::Unbounded,
        }
    }
}

#[derive(Args)]
pub(super) struct Tolerance {
    /// Relax each weight of the right-hand side: times 1+T, plus T, or minus T for min-plus
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<Rational>,
}

impl Tolerance {
    pub(super) fn apply(&self, options: Options) -> Options {
        self.tolerance.clone().into_iter().fold(options, Options::tolerance)
    }
}

#[derive(Args)]
pub(super) struct Growth {
    /// Multiply each of RIGHT's transitions by R
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    rate: Option<Rational>,
    /// First multiply each of RIGHT's weights by Q in max-plus, or divide it by Q in min-plus
    #[arg(long, value_name = "Q", allow_hyphen_values = true)]
    ratio: Option<Rational>,
}

impl Growth {
    pub(super) fn apply(&self, options: Options) -> Options {
        let options = self.rate.clone().into_iter().fold(options, Options::rate);
        self.ratio.clone().into_iter().fold(options, Options::ratio)
    }
}

#[derive(Args)]
pub(super) struct Terms {
    /// Multiply RIGHT's initial weights by C
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    factor: Option<Rational>,
    #[command(flatten)]
    growth: Growth,
    #[command(flatten)]
    tolerance: Tolerance,
}

impl Terms {
    pub(super) fn apply(&self, options: Options) -> Options {
        let options = self.growth.apply(self.tolerance.apply(options));
        self.factor.clone().into_iter().fold(options, Options::factor)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum LettersFlag {
    Labels,
    Actions,
}

#[derive(Clone, Copy, ValueEnum)]
enum CommaFlag {
    Decimal,
    Thousands,
    List,
    Letter,
}

#[derive(Args)]
pub(super) struct Reading {
    /// wa, wta, json, att, att-acceptor, att-transducer, fst, drn, tra, pexp, aut, aut-mcrl2, aut-cadp, timbuk, mata, ba, rtg, pcfg, dot, or dot- with dfa, lts, mealy, moore, mdp, smm or chain; or LEFT,RIGHT
    #[arg(help_heading = "Reading", long, value_name = "FORMAT", value_delimiter = ',')]
    from: Vec<FileFormat>,
    /// For files that name none: plus-times, max-plus, min-plus, boolean, or log for OpenFst
    #[arg(help_heading = "Reading", long)]
    semiring: Option<String>,
    /// Keep only these labels of a Markov chain
    #[arg(help_heading = "Reading", long, value_name = "LABEL,…", value_delimiter = ',')]
    labels: Option<Vec<String>>,
    /// What a Markov chain's letters are; with actions, an MDP is read too [default: labels]
    #[arg(help_heading = "Reading", long, value_enum, value_name = "KIND")]
    letters: Option<LettersFlag>,
    /// Make only a Markov chain's states with this label final
    #[arg(help_heading = "Reading", long = "final", value_name = "LABEL")]
    final_label: Option<String>,
    /// The symbol table for OpenFst's numeric labels
    #[arg(help_heading = "Reading", long, value_name = "FILE")]
    symbols: Option<PathBuf>,
    /// The initial state of a file that marks none
    #[arg(help_heading = "Reading", long, value_name = "STATE", allow_hyphen_values = true)]
    initial: Option<String>,
    /// What the comma means in a number such as 1,000, or in a Graphviz label such as a,b
    #[arg(help_heading = "Reading", long, value_enum)]
    comma: Option<CommaFlag>,
    #[command(flatten)]
    views: ViewFlags,
}

impl Reading {
    /// Refuses an `output` that would replace one of the `inputs`, or a file that is read with them.
    pub(super) fn guard(&self, output: Option<&PathBuf>, inputs: &[&Path]) -> Result<()> {
        io::guard(output, self.symbols.as_ref(), inputs)
    }

    pub(super) fn reader(&self) -> Result<Reader> {
        let mut reader = match self.from[..] {
            [] => Reader::default(),
            [both] => Reader::default().format(both),
            [left, right] => Reader::default().formats(left, right),
            _ => {
                return Err(Error::Invalid(
                    "--from takes one format, or two for the left and the right".to_owned(),
                ));
            }
        };
        reader = match self.semiring.as_deref() {
            None => reader,
            Some(name) if name.eq_ignore_ascii_case("log") => reader.log_semiring(),
            Some(name) if name.eq_ignore_ascii_case("tropical") => {
                reader.semiring(Semiring::MinPlus)
            }
            Some(name) => reader.semiring(
                name.parse()
                    .map_err(|cause| Error::Invalid(format!("--semiring: {cause}, or log")))?,
            ),
        };
        reader = self.labels.iter().fold(reader, Reader::labels);
        reader = self.final_label.iter().fold(reader, Reader::final_label);
        if self.letters == Some(LettersFlag::Actions) {
            reader = reader.action_letters();
        }
        reader = self.symbols.iter().fold(reader, Reader::symbols);
        reader = self.initial.iter().fold(reader, Reader::initial);
        reader = self.views.apply(reader)?;
        Ok(match self.comma {
            Some(CommaFlag::Decimal) => reader.comma(Comma::Decimal),
            Some(CommaFlag::Thousands) => reader.comma(Comma::Thousands),
            Some(CommaFlag::List) => reader.comma(Comma::List),
            Some(CommaFlag::Letter) => reader.comma(Comma::Letter),
            None => reader,
        })
    }
}

#[derive(Args)]
pub(super) struct Pair {
    /// The left automaton, or - for standard input
    pub left: PathBuf,
    /// The right automaton
    pub right: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

/// The files of a command.
pub(super) struct Inputs<'a> {
    pub reading: &'a Reading,
    pub left: &'a Path,
    /// Without one, the right gives every input the semiring's one.
    pub right: Option<&'a Path>,
    pub others: Vec<&'a Path>,
    /// Whether negative weights are accepted.
    pub is_signed: bool,
}

impl<'a> Inputs<'a> {
    pub(super) fn new(reading: &'a Reading, left: &'a Path, right: Option<&'a Path>) -> Self {
        Self { reading, left, right, others: Vec::new(), is_signed: false }
    }

    pub(super) fn guard(&self, output: Option<&PathBuf>) -> Result<()> {
        let files = [self.left].into_iter().chain(self.right).chain(self.others.iter().copied());
        self.reading.guard(output, &Vec::from_iter(files))
    }

    pub(super) fn read(&self) -> Result<crate::automaton::Pair> {
        let reader = self.reading.reader()?;
        let reader = if self.is_signed { reader.signed() } else { reader };
        match self.right {
            Some(right) => reader.pair(self.left, right),
            None => reader
                .read(self.left)
                .and_then(|own| crate::automaton::Pair::new(&own, &own.ones())),
        }
    }
}

#[derive(Args)]
pub(super) struct Matrix {
    #[command(flatten)]
    terms: Terms,
    /// Seek the least factor that gives a matrix
    #[arg(help_heading = "The problem", long, conflicts_with = "factor")]
    least_factor: bool,
    /// First rescale and merge states, as `check` does
    #[arg(help_heading = "The problem", long)]
    quotient: bool,
    /// Then apply N rounds of partial execution to all states; or LEFT,RIGHT rounds
    #[arg(help_heading = "The problem", long, value_name = "N", default_value = "0", value_parser = Recipe::rounds)]
    unfold: [usize; 2],
    /// In round d, execute only the states d steps from the end, as the paper does
    #[arg(help_heading = "The problem", long)]
    by_distance: bool,
    /// Make every entry a column, without the support step
    #[arg(help_heading = "The problem", long)]
    no_presolve: bool,
    /// Ask about RIGHT in LEFT, as the second half of `equiv` does
    #[arg(help_heading = "The problem", long)]
    converse: bool,
    /// Keep silent steps, as a letter
    #[arg(help_heading = "The problem", long)]
    silent_letter: bool,
}

impl Matrix {
    pub(super) fn apply(&self, options: Options) -> Options {
        let Self { least_factor, quotient, unfold, by_distance, converse, silent_letter, .. } =
            *self;
        let plain = Recipe { presolve: !self.no_presolve, ..Recipe::new(Direction::Forward) };
        self.terms.apply(options.recipe(&Recipe {
            least_factor,
            quotient,
            unfold,
            by_distance,
            converse,
            silent_letter,
            ..plain
        }))
    }

    pub(super) fn is_plain(&self) -> bool {
        self.apply(Options::default()).recipe_for(Direction::Forward)
            == Recipe::new(Direction::Forward)
    }

    /// The flags that make `export` follow `recipe`.
    pub(super) fn words(recipe: &Recipe) -> Vec<String> {
        let valued = [("direction", recipe.direction.to_string())]
            .into_iter()
            .chain(recipe.terms().map(|(name, term)| (name, term.to_string())));
        let valued =
            valued.chain((recipe.unfold != [0; 2]).then(|| ("unfold", recipe.spelled_rounds())));
        let switches = recipe.switches().chain((!recipe.presolve).then_some("no-presolve"));
        valued
            .flat_map(|(name, value)| [format!("--{name}"), value])
            .chain(switches.map(|name| format!("--{name}")))
            .collect()
    }
}

pub(super) fn seconds(text: &str) -> std::result::Result<Duration, String> {
    let seconds = Decimal::from_str_exact(text).ok().and_then(|decimal| decimal.to_f64());
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected seconds, such as 60 or 0.5".to_owned())
}

#[derive(Args)]
pub(super) struct Limits {
    /// The memory that a search may take, beyond the automata
    #[arg(help_heading = "Limits", long, value_name = "MB", default_value_t = 4096)]
    pub memory: u32,
}

#[derive(Args)]
pub(super) struct SolverFiles {
    /// A TOML file of further solvers [default: simatrix/solvers.toml in the user's config folder]
    #[arg(help_heading = "Searching", long, value_name = "FILE")]
    pub solver_config: Option<PathBuf>,
}

impl SolverFiles {
    pub(super) fn registry(&self) -> Result<Registry> {
        configured(self.solver_config.as_deref())
    }
}

#[derive(Args)]
pub(super) struct Searching {
    /// builtin, clp, interior, glpk, highs, cbc, lp_solve, qsopt, z3, cvc5, yices or a plugin; with :lp, :mps or :smt2 to pick the format
    #[arg(help_heading = "Searching", long, value_name = "NAME[:FORMAT]")]
    pub solver: Option<String>,
    #[command(flatten)]
    pub files: SolverFiles,
    /// Keep the files that are exchanged with solvers in this folder
    #[arg(help_heading = "Searching", long, value_name = "DIR")]
    keep_files: Option<PathBuf>,
    /// Write the proof of a positive verdict to this file
    #[arg(help_heading = "Searching", long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Write the evidence for a negative verdict, or for the lower end of a rate, a ratio or a δ, to this file
    #[arg(help_heading = "Searching", long, value_name = "FILE")]
    pub refutation: Option<PathBuf>,
    /// Print one JSON object
    #[arg(help_heading = "Searching", long)]
    pub json: bool,
    #[command(flatten)]
    pub limits: Limits,
}

impl Searching {
    /// `options` with the solvers that these flags set up.
    pub(super) fn apply(&self, options: Options) -> Result<Options> {
        let registry = self.files.registry()?;
        let builtin = self.choose(&registry, "builtin")?;
        let chosen = self.solver.as_ref().map(|name| self.choose(&registry, name)).transpose()?;
        Ok(chosen.into_iter().fold(options.registry(registry).builtin(builtin), Options::solver))
    }

    pub(super) fn choose(&self, registry: &Registry, name: &str) -> Result<Solver> {
        Ok(self
            .keep_files
            .iter()
            .map(PathBuf::as_path)
            .fold(registry.choose(name)?, |solver, folder: &Path| solver.keeping_files(folder)))
    }
}

#[derive(Args)]
pub(super) struct Choice {
    /// Run only these methods; `simatrix methods` lists them
    #[arg(help_heading = "Searching", long, value_name = "METHOD,…", value_delimiter = ',')]
    only: Option<Vec<String>>,
    /// Leave these methods out
    #[arg(help_heading = "Searching", long, value_name = "METHOD,…", value_delimiter = ',')]
    without: Vec<String>,
}

impl Choice {
    pub(super) fn apply(&self, options: Options) -> Options {
        self.only.iter().fold(options.without(&self.without), Options::only)
    }
}

#[derive(Args)]
pub(super) struct Output {
    /// Write this file, and not standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct One {
    /// The automaton, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(super) struct Target {
    /// wa, wta, json, att, att-acceptor, fst, timbuk or dot [default: by the output's extension, or wa or wta]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<FileFormat>,
    #[command(flatten)]
    pub output: Output,
}

impl Pair {
    pub(super) fn inputs<'a>(&'a self, others: &[&'a Path]) -> Inputs<'a> {
        Inputs {
            others: others.to_vec(),
            ..Inputs::new(&self.reading, &self.left, Some(&self.right))
        }
    }
}

impl One {
    /// Reads the automaton for a command that writes `output`, and shows the notes on it.
    pub(super) fn read(&self, output: Option<&PathBuf>) -> Result<Automaton> {
        self.reading.guard(output, &[&self.file])?;
        let automaton = self.reading.reader()?.signed().read(&self.file)?;
        automaton.notes().iter().for_each(|note| io::remark(io::OPEN, "note", note));
        Ok(automaton)
    }
}

impl Target {
    pub(super) fn format(&self, automaton: &Automaton) -> FileFormat {
        automaton.format_for(self.to, self.output.output.as_deref())
    }

    pub(super) fn write(&self, automaton: &Automaton) -> Result<()> {
        automaton
            .note_on_first_output()
            .iter()
            .for_each(|note| io::remark(io::OPEN, "note", &format!("{note}; it is not written")));
        io::write_automaton(automaton, self.to, self.output.output.as_deref())
    }
}
