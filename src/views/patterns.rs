//! Lists of letters in which `*` stands for any text.

use std::collections::BTreeSet;

use super::letters::without_letter;
use crate::error::Error;

fn matches(pattern: &str, letter: &str) -> bool {
    let mut parts = pattern.split('*');
    let (Some(first), Some(last)) = (parts.next(), parts.next_back()) else { return false };
    let middle = letter.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    middle
        .and_then(|rest| parts.try_fold(rest, |rest, part| Some(rest.split_once(part)?.1)))
        .is_some()
}

/// Those of the `known` letters that the `patterns` name. One that is itself a letter names only that.
/// Each that names none adds an error to `unknown`.
pub(super) fn named(
    patterns: &[String],
    known: &BTreeSet<&str>,
    unknown: &mut Vec<Error>,
) -> BTreeSet<String> {
    let mut letters = BTreeSet::new();
    for pattern in patterns {
        let found = match known.get(pattern.as_str()) {
            Some(letter) => vec![*letter],
            None => known.iter().copied().filter(|letter| matches(pattern, letter)).collect(),
        };
        unknown.extend(found.is_empty().then(|| without_letter(pattern, known)));
        letters.extend(found.into_iter().map(str::to_owned));
    }
    letters
}
