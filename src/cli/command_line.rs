//! The command line: the list of commands, with the summary and the examples of each.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::{CommandFactory, Parser, Subcommand};

use super::commands::{
    Bound, Check, Convert, CrossCheck, Delta, Draw, Elaborate, Equiv, Eval, Export, Generate,
    Import, Info, Methods, Rate, Ratio, Simulate, Solvers, Transform, Verify, manual,
};
use super::exit::Exit;
use super::flags::parse_seconds;
use super::session::Session;
use crate::error::Result;

/// The time that a search gets without `--timeout`. It needs a limit, since it may never end.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

const EXIT_CODES: &str = "Exit codes: 0 yes, 1 no, 2 error, 3 unknown.

Examples:
  simatrix check protocol.wa specification.wa
  simatrix check --help";

/// Proves or refutes that one weighted automaton never gives a word or tree more weight than another.
#[derive(Parser)]
#[command(name = "simatrix", version, after_help = EXIT_CODES)]
pub(super) struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
    /// Give up after this long, reading included [default: 60 for what searches, and else no limit]
    #[arg(help_heading = "Limits", long, global = true, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// Use at most N cores; with 1, a search that ends in time is the same on every run [default: all]
    #[arg(help_heading = "Limits", long, global = true, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

impl CommandLine {
    /// How long the whole command may take.
    pub(super) fn timeout(&self) -> Duration {
        let default = if self.command.searches() { DEFAULT_TIMEOUT } else { Duration::MAX };
        self.timeout.unwrap_or(default)
    }
}

// With `defer`, clap builds only the flags of the command that was named. Building those of every
// command would take a tenth of a small run.
#[derive(Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Decide whether LEFT never weighs more than RIGHT (in min-plus: is never cheaper)
    #[command(after_help = "Examples:
  simatrix check protocol.wa specification.wa --certificate proof.json
  simatrix check left.wa right.wa --factor 3/2 --solver glpk
  simatrix check chain.drn --until bad --hide '*' --factor 0.01")]
    Check(Check),
    /// Decide whether both automata weigh everything alike
    #[command(after_help = "Examples:
  simatrix equiv chain.drn quotient.drn
  simatrix equiv det.att min.att --tolerance 1e-5")]
    Equiv(Equiv),
    /// Find the least factor C with LEFT ≤ C ⊗ RIGHT, or a probability or a worst cost of LEFT alone
    #[command(after_help = "Examples:
  simatrix bound protocol.wa specification.wa --timeout 10
  simatrix bound chain.drn --until bad --hide '*'
  simatrix bound mdp.drn --reward cost --until done --hide '*'")]
    Bound(Bound),
    /// Find the worst loss per letter: the least R with LEFT ≤ C ⊗ R^size ⊗ RIGHT for some C
    #[command(after_help = "Examples:
  simatrix rate learned.wa true.wa --precision 1e-4
  simatrix rate mdp.drn --reward cost --letters actions --show tick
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
        after_help = "With --claim, --factor, --rate, --ratio, --tolerance or --delta, the file must prove at
least what is asked, and what is not given is not granted. Without any of them, a certificate passes with
the slack that it names, unless it has a δ. A refutation is only accepted with --claim and its verdict.

Examples:
  simatrix verify left.wa right.wa proof.json --claim included
  simatrix verify left.wa right.wa proof.json --factor 3/2
  simatrix verify left.wa right.wa refutation.json --claim unbounded
  simatrix verify chain.drn proof.json --until bad --hide '*' --factor 0.01
  simatrix verify matrices.wa lower.json --claim unbounded --rate 1.0036"
    )]
    Verify(Verify),
    /// Prepare a certificate or a refutation for simatrix-verified, the checker that is proved correct
    #[command(after_help = "Examples:
  simatrix elaborate left.aut right.aut proof.json -o checked
  simatrix elaborate chain.drn proof.json --until bad --hide '*' -o checked")]
    Elaborate(Elaborate),
    /// Write the problem of one matrix, for a solver elsewhere
    #[command(
        after_help = "Examples:\n  simatrix export left.wa right.wa --direction forward -o p.lp\n  simatrix export left.wa right.wa --direction forward --quotient --least-factor -o p.mps"
    )]
    Export(Export),
    /// Turn a solver's answer to an exported problem into a certificate
    #[command(
        override_usage = "simatrix import [OPTIONS] --problem <FILE> <LEFT> [RIGHT] <ANSWER>"
    )]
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
    Methods(Methods),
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

impl Command {
    /// Whether its work may grow far beyond the size of its files.
    fn searches(&self) -> bool {
        match self {
            Self::Check(_)
            | Self::Equiv(_)
            | Self::Bound(_)
            | Self::Rate(_)
            | Self::Ratio(_)
            | Self::Delta(_)
            | Self::Simulate(_)
            | Self::Export(_)
            | Self::Import(_)
            | Self::CrossCheck(_)
            | Self::Solvers(_)
            | Self::Draw(_) => true,
            Self::Transform(transform) => transform.is_partial_execution(),
            Self::Verify(_)
            | Self::Elaborate(_)
            | Self::Methods(_)
            | Self::Eval(_)
            | Self::Info(_)
            | Self::Convert(_)
            | Self::Generate(_)
            | Self::Completions { .. }
            | Self::Man => false,
        }
    }

    pub(super) fn run(&self, session: &Session) -> Result<Exit> {
        match self {
            // These answer a question, and the exit code tells the answer.
            Self::Check(check) => return check.run(session),
            Self::Equiv(equiv) => return equiv.run(session),
            Self::Bound(bound) => return bound.run(session),
            Self::Rate(rate) => return rate.run(session),
            Self::Ratio(ratio) => return ratio.run(session),
            Self::Delta(delta) => return delta.run(session),
            Self::Simulate(simulate) => return simulate.run(session),
            Self::Import(import) => return import.run(session),
            Self::Verify(verify) => return verify.run(session),
            Self::CrossCheck(cross_check) => return cross_check.run(session),
            Self::Solvers(solvers) => return solvers.run(session),
            // These either do their work or fail.
            Self::Export(export) => export.run(session)?,
            Self::Elaborate(elaborate) => elaborate.run()?,
            Self::Methods(methods) => methods.run()?,
            Self::Eval(eval) => eval.run()?,
            Self::Info(info) => info.run()?,
            Self::Convert(convert) => convert.run()?,
            Self::Transform(transform) => transform.run(session)?,
            Self::Draw(draw) => draw.run(session)?,
            Self::Generate(generate) => generate.run()?,
            Self::Completions { shell } => {
                manual::print_completions(CommandLine::command(), *shell)?
            }
            Self::Man => manual::print_man_page(CommandLine::command())?,
        }
        Ok(Exit::Yes)
    }
}
