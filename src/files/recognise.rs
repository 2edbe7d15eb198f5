//! Tells a file's format from its content.

use super::FileFormat;
use super::cursor::lines;

impl FileFormat {
    /// The format that the first lines of `text` look like.
    pub(super) fn of_content(text: &str) -> Option<Self> {
        let is_comment =
            |line: &str| line.starts_with("//") || line.starts_with('#') || line.starts_with('%');
        let content = lines(text).map(str::trim).filter(|line| !line.is_empty());
        let mut significant = content.clone().filter(|line| !is_comment(line));
        let first = significant.next()?;
        let start: String = first.chars().take(40).collect::<String>().to_lowercase();
        let words: Vec<_> = start.split_whitespace().collect();
        let arrow = [first]
            .into_iter()
            .chain(significant.clone())
            .take(1000)
            .find(|line| line.contains("->"));
        let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        let is_ba = |line: &str| line.split("->").next().is_some_and(|head| head.contains(','));
        let titled = content.take(1).any(|line| line.to_lowercase().starts_with("# transitions"));
        Some(match (&words[..], arrow) {
            _ if first.starts_with('{') => Self::Json,
            _ if arrow != Some(first)
                && first
                    .strip_prefix("des")
                    .is_some_and(|rest| rest.trim_start().starts_with('(')) =>
            {
                Self::Aut
            }
            _ if super::read::dot::starts(text) => Self::Dot,
            _ if start.starts_with("@type") || start.starts_with("@value_type") => Self::Drn,
            _ if first.starts_with('@') => Self::Mata,
            (["ops" | "automaton" | "states" | "transitions", ..] | ["final", "states", ..], _)
                if !first.contains("->") =>
            {
                Self::Timbuk
            }
            (["semiring" | "initial" | "final", next, ..], _) if *next != "->" => Self::Wa,
            (["dtmc" | "ctmc" | "mdp" | "ma"], None) => Self::Tra,
            _ if titled => Self::Tra,
            // PRISM's counts of states and transitions look like a final state of OpenFst's.
            ([states, count], None)
                if is_number(states)
                    && *states != "0"
                    && count.parse() == Ok(significant.count()) =>
            {
                Self::Tra
            }
            ([from, to, _, ..], _) if is_number(from) && is_number(to) => Self::Att,
            (_, Some(line)) if is_ba(line) => Self::Ba,
            (_, Some(line)) if line == first && (line.contains('[') || line.ends_with('\\')) => {
                Self::Pcfg
            }
            ([state, _, ..], _) | ([state], None) if is_number(state) => Self::Att,
            (_, Some(line)) if line != first => Self::Rtg,
            _ => return None,
        })
    }
}
