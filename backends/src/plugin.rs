//! Solvers that a user describes in TOML.

use std::path::Path;

use serde::Deserialize;
use simatrix_formats::answer::Dialect;
use simatrix_formats::{Ability, Format};

use crate::subprocess::Subprocess;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Config {
    #[serde(default)]
    solver: Vec<toml::Spanned<Entry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    command: Vec<String>,
    format: String,
    dialect: String,
    abilities: Option<Vec<Can>>,
    #[serde(default)]
    exact: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Can {
    Lp,
    Milp,
    LinearSmt,
    NonlinearSmt,
}

impl Can {
    fn ability(self) -> Ability {
        match self {
            Self::Lp => Ability::Lp,
            Self::Milp => Ability::Milp,
            Self::LinearSmt => Ability::LinearSmt,
            Self::NonlinearSmt => Ability::NonlinearSmt,
        }
    }
}

/// `argument` with a relative path made to start at `folder`: all of it, or what follows `=`. A path
/// is what has a dot or a slash, and names something that is there.
fn anchored(argument: &str, folder: &Path) -> String {
    let anchor = |path: &str| {
        let whole = Some(folder.join(path))
            .filter(|whole| path.contains(['.', '/']) && path != "." && whole.exists())?;
        Some(whole.to_string_lossy().into_owned())
    };
    let after_key = || {
        argument.split_once('=').and_then(|(key, path)| Some(format!("{key}={}", anchor(path)?)))
    };
    anchor(argument).or_else(after_key).unwrap_or_else(|| argument.to_owned())
}

impl Entry {
    fn backend(self, file: &Path) -> Result<Subprocess, String> {
        let plain =
            |character: char| character.is_ascii_alphanumeric() || "-_.".contains(character);
        if self.name.is_empty() || !self.name.chars().all(plain) {
            return Err(format!(
                "the name {:?} must be made of letters, digits, -, _ and .",
                self.name
            ));
        }
        let (format, dialect): (Format, Dialect) = (self.format.parse()?, self.dialect.parse()?);
        if (format == Format::Smt2) != (dialect == Dialect::Smt) {
            return Err(format!(
                "the dialect {} does not answer the format {format}",
                self.dialect
            ));
        }
        let (program, arguments) = self.command.split_first().ok_or("the command is empty")?;
        // A relative path starts at the config file, never at the working directory.
        let whole = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
        let folder = whole.parent().unwrap_or(&whole);
        let beside = program.contains('/').then(|| folder.join(program));
        let usual = match dialect {
            Dialect::Smt => vec![Can::LinearSmt, Can::NonlinearSmt],
            Dialect::Qsopt => vec![Can::Lp],
            _ => vec![Can::Lp, Can::Milp],
        };
        Ok(Subprocess {
            name: self.name,
            program: beside
                .map_or_else(|| program.clone(), |path| path.to_string_lossy().into_owned()),
            abilities: self.abilities.unwrap_or(usual).into_iter().map(Can::ability).collect(),
            formats: vec![format],
            arguments: vec![arguments.iter().map(|argument| anchored(argument, folder)).collect()],
            dialect,
            exact: self.exact,
            version_argument: None,
            install: format!("see its entry in {}", file.display()),
        })
    }
}

/// The solvers in `text`, which was read from `file`. An error starts with `file:line`.
pub(crate) fn read(text: &str, file: &Path) -> Result<Vec<Subprocess>, String> {
    let at = |offset: usize, cause: &str| {
        let line = 1 + text.bytes().take(offset).filter(|byte| *byte == b'\n').count();
        format!("{}:{line}: {cause}", file.display())
    };
    let config: Config = toml::from_str(text)
        .map_err(|error| at(error.span().map_or(0, |span| span.start), error.message()))?;
    let backend = |entry: toml::Spanned<Entry>| {
        let start = entry.span().start;
        entry.into_inner().backend(file).map_err(|cause| at(start, &cause))
    };
    config.solver.into_iter().map(backend).collect()
}
