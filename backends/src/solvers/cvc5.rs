//! cvc5. Its soft limit is used, since the hard one aborts. Debian's build has no algebraic
//! numbers, and can run out of time where a bound on an entry is irrational.

use simatrix_formats::answer::Dialect;
use simatrix_formats::{Ability, Format};

use crate::subprocess::{Subprocess, words};

pub(super) fn backend() -> Subprocess {
    Subprocess {
        name: "cvc5".to_owned(),
        program: "cvc5".to_owned(),
        abilities: vec![Ability::LinearSmt, Ability::NonlinearSmt],
        formats: vec![Format::Smt2],
        arguments: vec![words("--tlimit-per={seconds}000 {problem}")],
        dialect: Dialect::Smt,
        exact: true,
        version_argument: Some("--version"),
        install: "apt install cvc5".to_owned(),
    }
}
