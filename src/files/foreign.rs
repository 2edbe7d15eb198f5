//! Files of other tools that are not read, each with the way to one that is.

use std::path::Path;

use super::cursor::lines;
use super::format::unzipped;

pub(super) const QUAK: &str = "this is a QuAK automaton, which weighs infinite words; for finite ones, write it as a .wa file";
const PRISM: &str = "this is the source of a PRISM model; export its chain with \
    \"prism FILE -exportmodel chain.tra,lab\" or \"storm --prism FILE --buildfull --exportbuild chain.drn\"";
const JANI: &str = "this is a JANI model; export its chain with \
    \"storm --jani FILE --buildfull --exportbuild chain.drn\"";
const ARPA: &str =
    "this is an ARPA language model; turn it into an automaton with \"arpa2fst FILE | fstprint\"";

/// The first bytes of binary files.
const SIGNATURES: [(&[u8], &str); 8] = [
    (b"\xd6\xfd\xb2\x7e", "this is a binary OpenFst file, where text was expected"),
    (b"HFST\0", "this is a binary HFST file; turn it into text with hfst-fst2txt"),
    (b"LTTB", "this is a binary lttoolbox file; turn it into text with lt-print -H"),
    (b"##foma-net", "this is foma's own format; load it in foma, and save it with \"write att\""),
    (b"\xfd7zXZ\0", "this file is compressed with xz; unpack it with \"xz -d\""),
    (b"\x28\xb5\x2f\xfd", "this file is compressed with zstd; unpack it with \"zstd -d\""),
    (b"BZh91AY&SY", "this file is compressed with bzip2; unpack it with \"bzip2 -d\""),
    (b"PK\x03\x04", "this is a zip archive; unpack it with unzip"),
];

/// So many lines are looked at.
const FIRST_LINES: usize = 1_000;

pub(super) fn of_bytes(bytes: &[u8]) -> Option<&'static str> {
    SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, advice)| *advice)
}

/// Whether the line looks like `letter : weight, from -> to`.
pub(super) fn is_quak_transition(line: &str) -> bool {
    let weight = line.split_once(',').and_then(|(label, _)| label.rsplit_once(':'));
    line.contains("->")
        && line.contains([' ', '\t'])
        && weight.is_some_and(|(letter, weight)| {
            let is_spaced = letter.ends_with(' ') || weight.starts_with(' ') || line.contains(", ");
            is_spaced && weight.trim().parse::<f64>().is_ok()
        })
}

/// The advice on a text that no reader took, if it is of a known kind.
pub(super) fn of_text(path: &Path, text: &str) -> Option<&'static str> {
    let content = lines(text).map(str::trim).filter(|line| !line.is_empty()).take(FIRST_LINES);
    let some = |test: fn(&str) -> bool| content.clone().any(test);
    let first = content.clone().next()?;
    let extension = unzipped(path).extension().map(|end| end.to_ascii_lowercase());
    Some(match extension.as_ref().and_then(|end| end.to_str()) {
        Some("pm" | "nm" | "sm" | "prism") => PRISM,
        Some("jani") => JANI,
        Some("arpa") => ARPA,
        _ if some(|line| line == "\\data\\") => ARPA,
        _ if some(|line| line.starts_with("endmodule") || line.ends_with(" endmodule")) => PRISM,
        _ if some(|line| line.contains("\"jani-version\"")) => JANI,
        _ if some(|line| line.starts_with("LEXICON ")) => {
            "this is the source of a lexicon; compile it with \"hfst-lexc FILE | hfst-fst2txt\""
        }
        _ if first.starts_with("HOA:") => {
            "this is an automaton on infinite words in HOA; only finite words are compared"
        }
        _ if first.starts_with("network(") => {
            "this is a network in Prolog; turn it into AT&T text with \"hfst-txt2fst -p FILE | hfst-fst2txt\""
        }
        _ => return None,
    })
}
