//! A backend that is a program: write the problem, run it, read its answer.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use simatrix_formats::answer::{Dialect, surrender};
use simatrix_formats::write::{self, Precision};
use simatrix_formats::{Ability, Claim, Format};

use crate::{Backend, Budget, Request, SolverError, process};

/// Stands for the problem file in an argument. With none, the problem is standard input.
const PROBLEM: &str = "{problem}";
/// Stands for the answer file. With none, the answer is standard output.
const ANSWER: &str = "{answer}";
/// Stands for a whole number of seconds, a little past the deadline.
const SECONDS: &str = "{seconds}";
const VERSION_TIME: Duration = Duration::from_secs(5);

/// A solver's program and the way to call it.
pub(crate) struct Subprocess {
    pub name: String,
    pub program: String,
    pub abilities: Vec<Ability>,
    pub formats: Vec<Format>,
    /// The arguments for each of `formats`.
    pub arguments: Vec<Vec<String>>,
    pub dialect: Dialect,
    pub exact: bool,
    /// The argument that makes it print its version.
    pub version_argument: Option<&'static str>,
    pub install: String,
}

/// Splits an argument list that has no spaces inside its arguments.
pub(crate) fn words(arguments: &str) -> Vec<String> {
    arguments.split(' ').map(str::to_owned).collect()
}

/// Where `scripts/install-solvers` puts programs, if this one was built in a checkout's `target`.
fn checkout_solvers() -> Option<PathBuf> {
    let program = std::env::current_exe().ok()?;
    let target = program.ancestors().take(4).find(|folder| folder.ends_with("target"))?;
    target.with_file_name("Cargo.toml").is_file().then(|| target.with_file_name(".solvers/bin"))
}

impl Subprocess {
    fn path(&self) -> Result<PathBuf, SolverError> {
        let in_checkout = |_| which::which_in(&self.program, checkout_solvers(), "/");
        let found =
            which::which(&self.program).or_else(in_checkout).map_err(|_| SolverError::Missing {
                solver: self.name.clone(),
                program: self.program.clone(),
                install: self.install.clone(),
            })?;
        Ok(std::path::absolute(found)?)
    }

    fn exchange(
        &self,
        program: &Path,
        folder: &Path,
        request: &Request<'_>,
    ) -> Result<Claim, SolverError> {
        let position = self.formats.iter().position(|format| *format == request.format);
        let unread =
            || SolverError::Unsuitable(format!("{} does not read {}", self.name, request.format));
        let arguments = &self.arguments[position.ok_or_else(unread)?];
        let mentions =
            |placeholder| arguments.iter().any(|argument| argument.contains(placeholder));

        // The solver runs in `folder` and gets bare names, so no path can confuse its parser.
        let problem_name = format!("problem.{}", request.format);
        let [problem, answer, output, errors] =
            [problem_name.as_str(), "answer", "stdout", "stderr"].map(|name| folder.join(name));
        let precision = if self.exact { Precision::Exact } else { Precision::Float };
        let mut file = Timed(File::create(&problem)?, request.budget);
        let written = write::problem(request.problem, request.format, precision, &mut file);
        request.check()?;
        match written {
            Err(error) if error.kind() == std::io::ErrorKind::InvalidData => {
                return Ok(Claim::Undecided(error.to_string()));
            }
            written => written?,
        }

        let seconds = (request.remaining().as_secs().min(1_000_000) + 2).to_string();
        let fill = |argument: &String| -> OsString {
            argument
                .replace(PROBLEM, &problem_name)
                .replace(ANSWER, "answer")
                .replace(SECONDS, &seconds)
                .into()
        };
        let mut command = Command::new(program);
        command.args(arguments.iter().map(fill)).current_dir(folder);
        command.stdin(if mentions(PROBLEM) { Stdio::null() } else { File::open(&problem)?.into() });
        command.stdout(File::create(&output)?).stderr(File::create(&errors)?);
        let status = process::run(&mut command, request.budget)?;

        // Exit codes mean little: z3 exits with 1 after `unsat`, and CBC with 0 after an error.
        // Gurobi and CPLEX choose the format by the extension.
        let answer =
            Some(answer.with_extension("sol")).filter(|sol| sol.exists()).unwrap_or(answer);
        let answer = if mentions(ANSWER) { &answer } else { &output };
        if self.dialect.is_silent_without_a_point() && status.success() && !answer.exists() {
            return Ok(Claim::Undecided("it wrote no solution".to_owned()));
        }
        request.budget.afford(fs::metadata(answer).map_or(0, |file| file.len() as usize))?;
        let claim =
            fs::read(answer).map_err(|_| "it wrote no answer file".to_owned()).and_then(|bytes| {
                self.dialect
                    .read(&String::from_utf8_lossy(&bytes), request.problem)
                    .map_err(|error| error.to_string())
            });
        claim.or_else(|cause| {
            let (solver, output) = (self.name.clone(), process::tail(&[&output, &errors]));
            match surrender(&output) {
                Some(words) => Ok(Claim::Undecided(words.to_owned())),
                None if status.success() => Err(SolverError::Unreadable { solver, cause, output }),
                None => Err(SolverError::Crashed { solver, status: status.to_string(), output }),
            }
        })
    }
}

/// A file that refuses to be written once the budget is spent.
struct Timed<'a>(File, &'a Budget);

impl std::io::Write for Timed<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.1.check().map_err(std::io::Error::other)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}

impl Backend for Subprocess {
    fn name(&self) -> &str {
        &self.name
    }

    fn abilities(&self) -> &[Ability] {
        &self.abilities
    }

    fn formats(&self) -> &[Format] {
        &self.formats
    }

    fn is_exact(&self) -> bool {
        self.exact
    }

    fn locate(&self) -> Result<Option<PathBuf>, SolverError> {
        self.path().map(Some)
    }

    fn version(&self) -> Option<String> {
        let (folder, mut command) = (tempfile::tempdir().ok()?, Command::new(self.path().ok()?));
        let output = folder.path().join("output");
        let file = File::create(&output).ok()?;
        command.arg(self.version_argument?).current_dir(folder.path()).stdin(Stdio::null());
        command.stderr(file.try_clone().ok()?).stdout(file);
        process::run(&mut command, &Budget::new(VERSION_TIME, usize::MAX)).ok()?;
        let is_version =
            |word: &&str| word.contains('.') && word.starts_with(|c: char| c.is_ascii_digit());
        fs::read_to_string(output)
            .ok()?
            .split_whitespace()
            .find(is_version)
            .map(|word| word.trim_end_matches(':').to_owned())
    }

    fn solve(&self, request: &Request<'_>) -> Result<Claim, SolverError> {
        let program = self.path()?;
        let prefix = format!("simatrix-{}-", self.name);
        let mut builder = tempfile::Builder::new();
        builder.prefix(&prefix);
        let folder = match request.keep_files {
            Some(kept) => fs::create_dir_all(kept)
                .and_then(|()| builder.disable_cleanup(true).tempdir_in(kept))?,
            None => builder.tempdir()?,
        };
        self.exchange(&program, folder.path(), request)
    }
}
