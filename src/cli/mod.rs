//! The `simatrix` command: arguments in, reports out.

mod arguments;
mod cross_check;
mod draw;
mod flags;
mod generate;
mod hints;
mod inspect;
mod io;
mod json;
mod manual;
mod outcome;
mod search;
mod session;
mod solvers;
mod trial;
mod views;
mod words;

use clap::Parser;

use crate::error::Result;
use crate::evidence::Verdict;
use crate::parallel;
use arguments::{Cli, Command};
use session::Session;

/// The exit codes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    Yes = 0,
    No = 1,
    Error = 2,
    Unknown = 3,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Included | Verdict::Equivalent | Verdict::Found | Verdict::Bounded => {
                Self::Yes
            }
            Verdict::NotIncluded | Verdict::NotEquivalent | Verdict::None | Verdict::Unbounded => {
                Self::No
            }
            Verdict::Unknown => Self::Unknown,
        }
    }
}

fn dispatch(command: &Command, session: &Session) -> Result<Exit> {
    let done = |result: Result<()>| result.map(|()| Exit::Yes);
    match command {
        Command::Check(check) => search::check(check, session),
        Command::Equiv(equiv) => search::equiv(equiv, session),
        Command::Bound(bound) => search::bound(bound, session),
        Command::Rate(rate) => search::rate(rate, session),
        Command::Ratio(ratio) => search::ratio(ratio, session),
        Command::Delta(delta) => search::delta(delta, session),
        Command::Simulate(simulate) => search::simulate(simulate, session),
        Command::Import(import) => search::import(import, session),
        Command::Verify(verify) => search::verify(verify, session),
        Command::Export(export) => done(solvers::export(export, session)),
        Command::CrossCheck(cross) => cross_check::run(cross, session),
        Command::Solvers(solvers) => match &solvers.test {
            Some(name) => trial::test(solvers, name.as_deref(), session),
            None => done(solvers::list(solvers)),
        },
        Command::Methods(format) => done(search::list_methods(format)),
        Command::Eval(eval) => done(inspect::eval(eval)),
        Command::Info(info) => done(inspect::info(info)),
        Command::Convert(convert) => done(inspect::convert(convert)),
        Command::Transform(transform) => done(inspect::transform(transform, session)),
        Command::Draw(draw) => done(draw::draw(draw, session)),
        Command::Generate(generate) => done(generate.run()),
        Command::Completions { shell } => done(manual::completions(*shell)),
        Command::Man => done(manual::man_page()),
    }
}

/// Runs the command that the process was started with, and exits.
pub fn main() -> ! {
    run(std::env::args_os())
}

/// Runs the command with these arguments, of which the first is its name, and exits.
pub fn run(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> ! {
    let cli = Cli::parse_from(arguments);
    let fail = |error: crate::error::Error| {
        io::remark(io::BAD, "error", &hints::error(error));
        Exit::Error
    };
    match Session::start(cli.timeout(), cli.jobs) {
        Ok(session) => {
            // A fault of its own has printed its message, and is an error like any other.
            let run = std::panic::AssertUnwindSafe(|| {
                let cores = cli.jobs.map_or(usize::MAX, usize::from).min(parallel::cores());
                parallel::on(cores, || dispatch(&cli.command, &session)).unwrap_or_else(fail)
            });
            session.exit(std::panic::catch_unwind(run).unwrap_or(Exit::Error))
        }
        Err(error) => std::process::exit(fail(error) as i32),
    }
}
