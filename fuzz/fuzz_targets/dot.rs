//! The reader of Graphviz files gets the input, with and without views.

#![no_main]

use libfuzzer_sys::fuzz_target;
use simatrix::{FileFormat, Reader, Tape};

fuzz_target!(|data: &[u8]| {
    let Ok(read) = Reader::default().parse("a.dot", data) else { return };
    let mut bytes = Vec::new();
    read.write(FileFormat::Json, &mut bytes).unwrap();
    if let Ok(again) = Reader::default().parse("again.json", &bytes) {
        assert_eq!(again.transition_count(), read.transition_count());
    }
    let views = Reader::default().project(Tape::Input).rename([("a", "b")]).hide(["b"]);
    let _ = views.max_length(3).parse("a.dot", data);
});
