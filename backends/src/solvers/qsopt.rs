//! QSopt_ex, an exact LP solver. It ignores integrality, so it is offered no MILP.

use simatrix_formats::answer::Dialect;
use simatrix_formats::{Ability, Format};

use crate::subprocess::{Subprocess, words};

pub(super) fn backend() -> Subprocess {
    Subprocess {
        name: "qsopt".to_owned(),
        program: "esolver".to_owned(),
        abilities: vec![Ability::Lp],
        formats: vec![Format::Lp, Format::Mps],
        arguments: vec![
            words("-L -R {seconds} -O {answer} {problem}"),
            words("-R {seconds} -O {answer} {problem}"),
        ],
        dialect: Dialect::Qsopt,
        exact: true,
        version_argument: Some("-v"),
        install: "apt install qsopt-ex".to_owned(),
    }
}
