//! Each pair is included one way and not the other, so no input may refute the one or prove the other.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use simatrix::{Automaton, Options, Pair, Verdict, verify};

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
            assert!(
                certificate.factor().or(certificate.rate()).is_some()
                    || certificate.tolerance().is_some()
            );
        }
        for claim in [Verdict::NotIncluded, Verdict::Unbounded] {
            let refutes = |left, right| {
                let pair = Pair::new(left, right).unwrap();
                matches!(pair.verify(data, Some(claim), &Options::default()), Ok(Ok(_)))
            };
            assert!(!refutes(left, right));
            refutes(right, left);
        }
    }
});
