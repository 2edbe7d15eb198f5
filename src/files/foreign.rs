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

pub(super) const UMB: &str = "this is a model in UMB; export its chain with \
    \"prism -importmodel FILE -exportmodel chain.tra,lab\"";
const FAR: &str = "this is an OpenFst archive; take its automata out with farextract";
const KALDI: &str = "this is a Kaldi archive, in which each automaton has a key; write one of them by \
    itself with Kaldi's fstcopy, after lattice-to-fst if they are lattices";
const JFLAP: &str =
    "this is a JFLAP file, which is not read; write its states and transitions as a .wa file";

/// The first bytes of binary files.
const SIGNATURES: [(&[u8], &str); 10] = [
    (b"\x5c\xf3\xb2\x7e", FAR),
    (b"\x5c\x51\x56\x00", FAR),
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

pub(super) fn of_bytes(name: &str, bytes: &[u8]) -> Option<&'static str> {
    let signed = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start));
    let after_a_key = &bytes[bytes.iter().take_while(|byte| byte.is_ascii_graphic()).count()..];
    match signed {
        Some(_) if name.to_ascii_lowercase().ends_with(".umb") => Some(UMB),
        Some((_, advice)) => Some(advice),
        None => [&b" \0B"[..], b" \xd6\xfd\xb2\x7e"]
            .iter()
            .any(|mark| after_a_key.starts_with(mark))
            .then_some(KALDI),
    }
}

/// Whether the text is a key on a line of its own, and then arcs.
fn is_keyed<'a>(mut content: impl Iterator<Item = &'a str>) -> bool {
    let is_state = |word: &str| word.parse::<u32>().is_ok();
    let is_key = |line: &str| !line.contains(char::is_whitespace) && !is_state(line);
    // Storm's explicit files start with one word too.
    let is_kind = |line: &str| {
        ["dtmc", "ctmc", "mdp", "ma"].iter().any(|kind| line.eq_ignore_ascii_case(kind))
    };
    let is_arc = |line: &str| matches!(line.split_whitespace().collect::<Vec<_>>()[..], [from, to, _, ..] if is_state(from) && is_state(to));
    content.next().is_some_and(|line| {
        is_key(line) && line.starts_with(char::is_alphanumeric) && !is_kind(line)
    }) && content.next().is_some_and(is_arc)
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
        Some("jff") => JFLAP,
        _ if first.starts_with('<') && some(|line| line.contains("<structure>")) => JFLAP,
        Some("ark") => KALDI,
        _ if is_keyed(content.clone()) => KALDI,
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
