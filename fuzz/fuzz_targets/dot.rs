//! The reader of Graphviz files gets the input: alone, as each kind of machine, and with views.

#![no_main]

use libfuzzer_sys::fuzz_target;
use simatrix::{Comma, FileFormat, Reader, Tape};

const KINDS: [&str; 7] = ["dfa", "lts", "mealy", "moore", "mdp", "smm", "chain"];

fuzz_target!(|data: &[u8]| {
    let kind: FileFormat = format!("dot-{}", KINDS[data.len() % KINDS.len()]).parse().unwrap();
    let named = Reader::default().format(kind).comma(Comma::List).initial("s0");
    for reader in [Reader::default(), named] {
        let Ok(read) = reader.parse("a.dot", data) else { continue };
        let mut bytes = Vec::new();
        read.write(FileFormat::Json, &mut bytes).unwrap();
        if let Ok(again) = Reader::default().parse("again.json", &bytes) {
            assert_eq!(again.transition_count(), read.transition_count());
        }
        let views = reader.project(Tape::Input).rename([("a", "b")]).hide(["b"]);
        let _ = views.max_length(3).parse("a.dot", data);
    }
});
