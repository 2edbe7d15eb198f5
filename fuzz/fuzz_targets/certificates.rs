//! Each pair is not included the wrong way round, so no input may prove that it is.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use simatrix::{Automaton, verify};

macro_rules! pair {
    ($name:literal, $extension:literal) => {
        [
            include_str!(concat!("../../tests/data/v1/", $name, ".left.", $extension))
                .parse()
                .unwrap(),
            include_str!(concat!("../../tests/data/v1/", $name, ".right.", $extension))
                .parse()
                .unwrap(),
        ]
    };
}

static PAIRS: LazyLock<[[Automaton; 2]; 3]> =
    LazyLock::new(|| [pair!("words", "wa"), pair!("costs", "wa"), pair!("trees", "wta")]);

fuzz_target!(|data: &[u8]| {
    for [left, right] in PAIRS.iter() {
        let _ = verify(left, right, data);
        if let Ok(Ok(certificate)) = verify(right, left, data) {
            assert!(certificate.factor().is_some() || certificate.tolerance().is_some());
        }
    }
});
