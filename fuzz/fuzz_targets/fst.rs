//! The reader of binary FSTs gets the input. What it accepts must survive being written and read again.

#![no_main]

use libfuzzer_sys::fuzz_target;
use simatrix::{FileFormat, Reader, Tape};

fuzz_target!(|data: &[u8]| {
    let reader = Reader::default().format(FileFormat::Fst);
    let Ok(read) = reader.parse("a.fst", data) else { return };
    let mut bytes = Vec::new();
    if read.write(FileFormat::Fst, &mut bytes).is_ok() {
        assert!(reader.parse("again", &bytes).unwrap().state_count() >= read.state_count());
    }
    let _ = reader.project(Tape::Output).hide(["1", "a"]).max_length(3).parse("a.fst", data);
});
