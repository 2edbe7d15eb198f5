//! Aldebaran's files. What is read has a weak quotient that the checker passes, and is written as it is read back.

#![no_main]

use libfuzzer_sys::fuzz_target;
use simatrix::{FileFormat, Options, Reader, Transform};

fuzz_target!(|data: &[u8]| {
    for format in [FileFormat::Aut, FileFormat::AutMcrl2, FileFormat::AutCadp] {
        let (reader, mut bytes) = (Reader::default().format(format), Vec::new());
        let Ok(system) = reader.parse("system", data) else { continue };
        system.transformed(&Transform::WeakQuotient, &Options::default()).unwrap();
        if system.write_as(format, &mut bytes).is_ok() {
            let again = reader.parse("again", &bytes).unwrap();
            assert_eq!(again.transitions().count(), system.transitions().count());
        }
    }
});
