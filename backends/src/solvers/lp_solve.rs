//! lp_solve. Its own LP format is not CPLEX's, so it gets MPS. It prints six digits.

use simatrix_formats::answer::Dialect;
use simatrix_formats::{Ability, Format};

use crate::subprocess::{Subprocess, words};

pub(super) fn backend() -> Subprocess {
    Subprocess {
        name: "lp_solve".to_owned(),
        program: "lp_solve".to_owned(),
        abilities: vec![Ability::Lp, Ability::Milp],
        formats: vec![Format::Mps],
        arguments: vec![words("-fmps {problem} -S3 -timeout {seconds}")],
        dialect: Dialect::LpSolve,
        exact: false,
        version_argument: Some("-h"),
        install: "apt install lp-solve".to_owned(),
    }
}
