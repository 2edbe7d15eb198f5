//! The solvers that can be chosen by name, and a choice of one.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use simatrix_formats::{Claim, Format, Problem};

use crate::{Backend, Budget, Request, SolverError, plugin, solvers};

/// The known solvers: those that ship, and any that were added.
#[derive(Clone)]
pub struct Registry {
    backends: Vec<Arc<dyn Backend>>,
}

impl Default for Registry {
    fn default() -> Self {
        Self { backends: solvers::all() }
    }
}

impl Registry {
    /// Adds a solver. Its name must be new.
    pub fn add(&mut self, backend: impl Backend + 'static) -> Result<(), SolverError> {
        if self.backends.iter().any(|known| known.name() == backend.name()) {
            return Err(SolverError::Unsuitable(format!(
                "there is already a solver named {}",
                backend.name()
            )));
        }
        self.backends.push(Arc::new(backend));
        Ok(())
    }

    /// Adds the `[[solver]]` entries of the TOML `text`. `file` is where it came from: errors name
    /// it, and relative paths in a command start at its folder.
    pub fn add_config(&mut self, text: &str, file: &Path) -> Result<(), SolverError> {
        let backends = plugin::read(text, file).map_err(SolverError::Unsuitable)?;
        let located = |error| SolverError::Unsuitable(format!("{}: {error}", file.display()));
        backends.into_iter().try_for_each(|backend| self.add(backend).map_err(located))
    }

    /// Every solver, installed or not.
    pub fn backends(&self) -> impl Iterator<Item = &dyn Backend> {
        self.backends.iter().map(|backend| &**backend)
    }

    /// The solver that `NAME` or `NAME:FORMAT` stands for.
    pub fn choose(&self, choice: &str) -> Result<Solver, SolverError> {
        let (name, format) =
            choice.split_once(':').map_or((choice, None), |(name, format)| (name, Some(format)));
        let backend =
            self.backends.iter().find(|backend| backend.name() == name).ok_or_else(|| {
                let names: Vec<_> = self.backends().map(Backend::name).collect();
                SolverError::Unsuitable(format!(
                    "unknown solver {name:?}: expected one of {}",
                    names.join(", ")
                ))
            })?;
        let format = format.map(str::parse).transpose().map_err(SolverError::Unsuitable)?;
        if let Some(format) = format.filter(|format| !backend.formats().contains(format)) {
            let readers = self.names(|other| other.formats().contains(&format));
            return Err(SolverError::Unsuitable(format!(
                "{name} does not read {format}; these do: {readers}"
            )));
        }
        Ok(Solver { backend: Arc::clone(backend), format, keep_files: None, others: self.clone() })
    }

    fn names(&self, wanted: impl Fn(&dyn Backend) -> bool) -> String {
        self.backends()
            .filter(|backend| wanted(*backend))
            .map(Backend::name)
            .collect::<Vec<_>>()
            .join(", ")
    }
}

fn takes(backend: &dyn Backend, problem: &Problem, format: Format) -> bool {
    problem.needs(format).is_some_and(|need| backend.abilities().contains(&need))
}

/// A solver chosen from a [`Registry`], perhaps with a format.
#[derive(Clone)]
pub struct Solver {
    backend: Arc<dyn Backend>,
    format: Option<Format>,
    keep_files: Option<PathBuf>,
    others: Registry,
}

impl Default for Solver {
    /// The solver that is linked in.
    fn default() -> Self {
        Self {
            backend: Arc::new(solvers::Builtin),
            format: None,
            keep_files: None,
            others: Registry::default(),
        }
    }
}

impl Solver {
    /// Keeps the files of each exchange, in a new folder under `folder`.
    pub fn keeping_files(self, folder: impl Into<PathBuf>) -> Self {
        Self { keep_files: Some(folder.into()), ..self }
    }

    /// The backend.
    pub fn backend(&self) -> &dyn Backend {
        &*self.backend
    }

    /// Whether the files of its exchanges are kept.
    #[doc(hidden)]
    pub fn keeps_files(&self) -> bool {
        self.keep_files.is_some()
    }

    /// Another solver of the same registry, which keeps its files where this one does.
    #[doc(hidden)]
    pub fn sibling(&self, choice: &str) -> Result<Self, SolverError> {
        Ok(Self { keep_files: self.keep_files.clone(), ..self.others.choose(choice)? })
    }

    /// The format in which it gets `problem`, or an error that names the solvers that would do.
    #[doc(hidden)]
    pub fn format_for(&self, problem: &Problem) -> Result<Format, SolverError> {
        let formats =
            if self.format.is_some() { self.format.as_slice() } else { self.backend.formats() };
        formats.iter().copied().find(|format| takes(self.backend(), problem, *format)).ok_or_else(
            || {
                let able = self.others.names(|other| {
                    other.formats().iter().any(|format| takes(other, problem, *format))
                });
                let kind = match problem.needs(Format::Lp) {
                    Some(ability) => format!("an {ability} or linear SMT"),
                    None => "not linear, since a symbol has two or more children".to_owned(),
                };
                SolverError::Unsuitable(format!(
                    "{self} cannot solve this problem, which is {kind}; these can: {able}"
                ))
            },
        )
    }

    /// What the solver says of `problem`.
    #[doc(hidden)]
    pub fn solve(&self, problem: &Problem, budget: &Budget) -> Result<Claim, SolverError> {
        let (format, keep_files) = (self.format_for(problem)?, self.keep_files.as_deref());
        self.backend.solve(&Request { problem, format, budget, keep_files })
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.backend.name())?;
        self.format.map_or(Ok(()), |format| write!(out, ":{format}"))
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
