//! z3. It writes irrational values as `root-obj` terms.

use simatrix_formats::answer::Dialect;
use simatrix_formats::{Ability, Format};

use crate::subprocess::{Subprocess, words};

pub(super) fn backend() -> Subprocess {
    Subprocess {
        name: "z3".to_owned(),
        program: "z3".to_owned(),
        abilities: vec![Ability::LinearSmt, Ability::NonlinearSmt],
        formats: vec![Format::Smt2],
        arguments: vec![words("-T:{seconds} {problem}")],
        dialect: Dialect::Smt,
        exact: true,
        version_argument: Some("--version"),
        install: "apt install z3".to_owned(),
    }
}
