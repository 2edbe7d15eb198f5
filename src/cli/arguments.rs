//! The command line: its commands, their flags and their help.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use simatrix_formats::{Format, Rational};

use super::flags::{
    Choice, ClaimFlag, DirectionFlag, Growth, Limits, Matrix, MethodFlag, One, Output, Pair,
    Reading, Searching, SolverFiles, Target, Terms, Tolerance, seconds,
};
use super::generate::Generate;

const EXIT_CODES: &str = "Exit codes: 0 yes, 1 no, 2 error, 3 unknown.

Examples:
  simatrix check protocol.wa specification.wa
  simatrix check --help";

/// Proves or refutes that one weighted automaton never gives a word or tree more weight than another.
#[derive(Parser)]
#[command(name = "simatrix", version, after_help = EXIT_CODES)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Give up after this long, reading included [default: 60 for what searches, and else no limit]
    #[arg(help_heading = "Limits", long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Use at most N cores; with 1, a search that ends in time is the same on every run [default: all]
    #[arg(help_heading = "Limits", long, global = true, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

impl Cli {
    pub(super) fn timeout(&self) -> Duration {
        let searches = match &self.command {
            Command::Transform(transform) => matches!(transform.change, Change::Fpe | Change::Bpe),
            Command::Verify(_)
            | Command::Methods(_)
            | Command::Eval(_)
            | Command::Info(_)
            | Command::Convert(_)
            | Command::Generate(_)
            | Command::Completions { .. }
            | Command::Man => false,
            _ => true,
        };
        self.timeout.unwrap_or(if searches { Duration::from_secs(60) } else { Duration::MAX })
    }
}

// Building the flags of every command would be a tenth of a small run.
#[derive(Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Decide whether LEFT never weighs more than RIGHT (in min-plus: is never cheaper)
    #[command(after_help = "Examples:
  simatrix check protocol.wa specification.wa --certificate proof.json
  simatrix check left.wa right.wa --factor 3/2 --solver glpk")]
    Check(Check),
    /// Decide whether both automata weigh everything alike
    #[command(after_help = "Examples:
  simatrix equiv chain.drn quotient.drn
  simatrix equiv det.att min.att --tolerance 1e-5")]
    Equiv(Equiv),
    /// Find the least factor C with LEFT ≤ C ⊗ RIGHT
    #[command(after_help = "Example:\n  simatrix bound protocol.wa specification.wa --timeout 10")]
    Bound(Bound),
    /// Find the worst loss per letter: the least R with LEFT ≤ C ⊗ R^size ⊗ RIGHT for some C
    #[command(after_help = "Examples:
  simatrix rate learned.wa true.wa --precision 1e-4
  simatrix rate matrices.wa --loop 'a^270 b' --certificate upper.json --refutation lower.json")]
    Rate(Rate),
    /// Find the competitive ratio of RIGHT against LEFT (in max-plus: the least Q with LEFT ≤ Q × RIGHT + C for some C)
    #[command(after_help = "Example:\n  simatrix ratio optimum.wa online.wa")]
    Ratio(Ratio),
    /// Find the total variation, or the least δ with LEFT(S) ≤ C × RIGHT(S) + δ for every set S of words
    #[command(after_help = "Examples:
  simatrix delta yes.wa no.wa --factor 2 --certificate upper.json --refutation lower.json
  simatrix delta chain.drn other.drn --length 20")]
    Delta(Delta),
    /// Look for one simulation matrix
    #[command(
        after_help = "Example:\n  simatrix simulate left.wa right.wa --direction backward --unfold 1"
    )]
    Simulate(Simulate),
    /// Check a certificate or a refutation
    #[command(
        after_help = "With --claim or any term, the file must prove at least what is asked, and a term
that is not given counts as none. Without, a certificate sets its own terms, but for a δ. A refutation is only
accepted with --claim and its verdict.

Examples:
  simatrix verify left.wa right.wa proof.json --claim included
  simatrix verify left.wa right.wa proof.json --factor 3/2
  simatrix verify left.wa right.wa refutation.json --claim unbounded
  simatrix verify matrices.wa lower.json --claim unbounded --rate 1.0036"
    )]
    Verify(Verify),
    /// Write the problem of one matrix, for a solver elsewhere
    #[command(
        after_help = "Examples:\n  simatrix export left.wa right.wa --direction forward -o p.lp\n  simatrix export left.wa right.wa --direction forward --quotient --least-factor -o p.mps"
    )]
    Export(Export),
    /// Turn a solver's answer to an exported problem into a certificate
    #[command(after_help = "Example:
  glpsol --lp p.lp -w answer
  simatrix import left.wa right.wa --problem p.lp answer --certificate proof.json")]
    Import(Import),
    /// Give one problem, or those of a folder, to several solvers, and check each one's claim
    #[command(after_help = "Examples:
  simatrix cross-check left.wa right.wa --direction forward --solvers glpk,highs:mps,z3
  simatrix cross-check left.wa right.wa --problem p.lp glpk.answer gurobi.sol
  simatrix cross-check pairs/ --jobs 8 --solver-timeout 10")]
    CrossCheck(CrossCheck),
    /// List the methods of the search, and what each applies to
    #[command(
        after_help = "Examples:\n  simatrix methods\n  simatrix check left.wa right.wa --only saturation,beam"
    )]
    Methods(Json),
    /// List the solvers, and how to install those that are missing
    #[command(
        after_help = "Examples:\n  simatrix solvers\n  simatrix solvers --solver-config solvers.toml --test mine"
    )]
    Solvers(Solvers),
    /// Print the weight of a word or a tree
    #[command(
        after_help = "Examples:\n  simatrix eval coin.wa heads tails\n  simatrix eval grammar.wta 'pair(leaf, leaf)'"
    )]
    Eval(Eval),
    /// Describe an automaton
    #[command(after_help = "Example:\n  simatrix info chain.drn")]
    Info(Info),
    /// Write an automaton in another format, as the other commands see it
    #[command(after_help = "Example:\n  simatrix convert chain.drn --to wa -o chain.wa")]
    Convert(Convert),
    /// Draw one automaton, or two with the simulation or the witness between them
    #[command(
        after_help = "Examples:\n  simatrix draw coin.wa -o coin.svg\n  simatrix draw left.wa right.wa -o pair.dot"
    )]
    Draw(Draw),
    /// Change an automaton's states
    #[command(
        after_help = "Examples:\n  simatrix transform fpe left.wa --states p,q\n  simatrix transform quotient chain.drn -o small.wa"
    )]
    Transform(Transform),
    /// Write the paper's protocols, or random automata
    #[command(subcommand, after_help = "Example:\n  simatrix generate crowds 40 14 4/5 -o crowds")]
    Generate(Generate),
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  simatrix completions bash > ~/.local/share/bash-completion/completions/simatrix"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  simatrix man | man -l -")]
    Man,
}

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    pub pair: Pair,
    #[command(flatten)]
    pub terms: Terms,
    /// The ways to prove it
    #[arg(long, value_enum, default_value = "auto")]
    pub method: MethodFlag,
    /// Only simulations of this direction
    #[arg(long, value_enum)]
    pub direction: Option<DirectionFlag>,
    #[command(flatten)]
    pub searching: Searching,
    #[command(flatten)]
    pub choice: Choice,
}

#[derive(Args)]
pub(super) struct Equiv {
    #[command(flatten)]
    pub pair: Pair,
    #[command(flatten)]
    pub tolerance: Tolerance,
    #[command(flatten)]
    pub searching: Searching,
    #[command(flatten)]
    pub choice: Choice,
}

#[derive(Args)]
pub(super) struct Bound {
    #[command(flatten)]
    pub pair: Pair,
    #[command(flatten)]
    pub growth: Growth,
    #[command(flatten)]
    pub distance: Distance,
}

#[derive(Args)]
pub(super) struct Rate {
    /// The left automaton, or - for standard input
    pub left: PathBuf,
    /// The right automaton [default: the one that gives every input the semiring's one]
    pub right: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub distance: Distance,
}

#[derive(Args)]
pub(super) struct Ratio {
    #[command(flatten)]
    pub pair: Pair,
    #[command(flatten)]
    pub distance: Distance,
}

#[derive(Args)]
pub(super) struct Delta {
    #[command(flatten)]
    pub pair: Pair,
    /// Multiply RIGHT by C, which is e^ε in differential privacy [default: 1]
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    pub factor: Option<Rational>,
    /// Stop when the upper end is within this part of the lower one [default: 1e-3]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    pub precision: Option<Rational>,
    #[command(flatten)]
    pub searching: Searching,
    #[command(flatten)]
    pub choice: Choice,
}

#[derive(Args)]
pub(super) struct Distance {
    /// Start from this loop: a word such as 'a^3 b', or a term with a hole such as 'pair(_, leaf)'
    #[arg(long = "loop", value_name = "LOOP", allow_hyphen_values = true)]
    pub loops: Vec<String>,
    /// Stop when the ends are this close: relative in plus-times and for a ratio, absolute elsewhere [default: 1e-6]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    pub precision: Option<Rational>,
    #[command(flatten)]
    pub searching: Searching,
    #[command(flatten)]
    pub choice: Choice,
}

#[derive(Args)]
pub(super) struct Simulate {
    #[command(flatten)]
    pub pair: Pair,
    /// The kind of matrix
    #[arg(long, value_enum)]
    pub direction: DirectionFlag,
    #[command(flatten)]
    pub matrix: Matrix,
    #[command(flatten)]
    pub searching: Searching,
    #[command(flatten)]
    pub choice: Choice,
}

#[derive(Args)]
pub(super) struct Json {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(super) struct Verify {
    /// The left automaton, or - for standard input
    pub left: PathBuf,
    /// The right automaton, which is left out after `rate` on one file
    pub right: PathBuf,
    /// The certificate or the refutation
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    /// The verdict that the file must prove [default with a term: included]
    #[arg(long, value_enum, value_name = "VERDICT")]
    pub claim: Option<ClaimFlag>,
    /// Let each set of words weigh D more on the left
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    pub delta: Option<Rational>,
    #[command(flatten)]
    pub terms: Terms,
    #[command(flatten)]
    pub json: Json,
}

#[derive(Args)]
pub(super) struct Export {
    #[command(flatten)]
    pub pair: Pair,
    /// The kind of matrix
    #[arg(long, value_enum)]
    pub direction: DirectionFlag,
    #[command(flatten)]
    pub matrix: Matrix,
    /// lp, mps or smt2 [default: by the output's extension]
    #[arg(long)]
    pub format: Option<Format>,
    /// Add comments that say which matrix entry each column is
    #[arg(long)]
    pub legend: bool,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub(super) struct Import {
    #[command(flatten)]
    pub pair: Pair,
    /// The solver's answer
    pub answer: PathBuf,
    /// The file that `export` wrote
    #[arg(long, value_name = "FILE")]
    pub problem: PathBuf,
    #[command(flatten)]
    pub searching: Searching,
}

#[derive(Args)]
pub(super) struct CrossCheck {
    /// The left automaton; or a folder of NAME.left.* and NAME.right.*, for each of which --timeout counts anew
    pub left: PathBuf,
    /// The right automaton
    pub right: Option<PathBuf>,
    /// Answers that were computed elsewhere
    #[arg(requires = "problem", value_name = "ANSWER")]
    pub answers: Vec<PathBuf>,
    /// The file that `export` wrote, which the answers are to
    #[arg(long, value_name = "FILE", requires = "answers", conflicts_with_all = ["direction", "solvers", "solver"])]
    pub problem: Option<PathBuf>,
    /// The kind of matrix [default: forward]
    #[arg(long, value_enum)]
    pub direction: Option<DirectionFlag>,
    #[command(flatten)]
    pub matrix: Matrix,
    #[command(flatten)]
    pub reading: Reading,
    /// The time for each solver [default: its share of the time left]
    #[arg(help_heading = "Limits", long, value_name = "SECONDS", value_parser = seconds)]
    pub solver_timeout: Option<Duration>,
    /// The solvers [default: all that are installed and suit the problem]
    #[arg(long, value_name = "NAME[:FORMAT],…", value_delimiter = ',')]
    pub solvers: Vec<String>,
    #[command(flatten)]
    pub searching: Searching,
}

#[derive(Args)]
pub(super) struct Solvers {
    /// Give this solver, or each one that is installed, small problems with known answers
    #[arg(long, value_name = "NAME", num_args = 0..=1)]
    pub test: Option<Option<String>>,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub files: SolverFiles,
    #[command(flatten)]
    pub json: Json,
}

#[derive(Args)]
pub(super) struct Eval {
    #[command(flatten)]
    pub one: One,
    /// The word's letters, or a term
    #[arg(allow_negative_numbers = true)]
    pub word: Vec<String>,
    #[command(flatten)]
    pub json: Json,
}

#[derive(Args)]
pub(super) struct Info {
    #[command(flatten)]
    pub one: One,
    #[command(flatten)]
    pub json: Json,
}

#[derive(Args)]
pub(super) struct Convert {
    #[command(flatten)]
    pub one: One,
    #[command(flatten)]
    pub target: Target,
    /// Also write the symbol table that fstcompile needs for labels that are not numbers
    #[arg(long, value_name = "FILE")]
    pub write_symbols: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Draw {
    #[command(flatten)]
    pub one: One,
    /// A second automaton, to compare the first with
    pub right: Option<PathBuf>,
    /// Only a simulation of this direction
    #[arg(long, value_enum)]
    pub direction: Option<DirectionFlag>,
    /// Write this file: Graphviz, or by its extension svg, png or pdf, which need `dot`
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Change {
    /// Forward partial execution
    Fpe,
    /// Backward partial execution
    Bpe,
    /// Remove the states that are on no accepting run
    Trim,
    /// Read words from their end
    Reverse,
    /// Merge bisimilar states
    Quotient,
}

#[derive(Args)]
pub(super) struct Transform {
    /// The change
    #[arg(value_enum)]
    pub change: Change,
    #[command(flatten)]
    pub one: One,
    /// For fpe and bpe: the states to execute [default: all]
    #[arg(long, value_name = "STATE,…", value_delimiter = ',')]
    pub states: Option<Vec<String>>,
    /// For fpe and bpe: the states D steps from the end (bpe: the start); 1 is the final states
    #[arg(long, value_name = "D", conflicts_with = "states", value_parser = clap::value_parser!(u16).range(1..))]
    pub steps: Option<u16>,
    /// For quotient: merge only states with the same future (forward) or the same past (backward)
    #[arg(long, value_enum)]
    pub direction: Option<DirectionFlag>,
    /// For quotient: see through silent steps, by branching bisimulation, or in plus-times by weak bisimulation
    #[arg(long, conflicts_with = "direction")]
    pub weak: bool,
    #[command(flatten)]
    pub target: Target,
    #[command(flatten)]
    pub limits: Limits,
}
