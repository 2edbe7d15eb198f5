//! The input is a solver config. Nothing that it names is run.

#![no_main]

use libfuzzer_sys::fuzz_target;
use simatrix::solver::Registry;

fuzz_target!(|text: &str| {
    let mut registry = Registry::default();
    if registry.add_config(text, "solvers.toml".as_ref()).is_ok() {
        assert!(registry.backends().all(|backend| registry.choose(backend.name()).is_ok()));
    }
});
