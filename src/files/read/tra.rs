//! The explicit chains of Storm and PRISM: transitions in `.tra`, labels in `.lab` beside it.
//! PRISM's `.pexp` has both in one file, each under its title.

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_formats::Rational;

use super::chain::Chain;
use super::{Read, Source};
use crate::error::{Remedy, Result};
use crate::files::cursor::{Cursor, Stops, lines, state_number};
use crate::files::fault::{Fault, Parsed};
use crate::files::format::unzipped;
use crate::files::{Text, is_stdin};

const COMMENT: u8 = b'#';
const FIELD: Stops = Stops::at(b"#");
const LABEL_FIELD: Stops = Stops::at(b":=");

/// Reads Storm's type word, or PRISM's counts. Returns the number of transitions, if announced, and
/// whether the lines number their choices.
fn header(mut line: Cursor<'_>, chain: &mut Chain<'_>) -> Parsed<(Option<u64>, bool)> {
    let first = line.required(&Stops::SPACE, "a header")?;
    let Ok(states) = first.parse() else {
        return chain.admit(first).map(|()| (None, first.eq_ignore_ascii_case("mdp")));
    };
    chain.bound = Some(states);
    let counts = std::iter::from_fn(|| line.word(&FIELD)).map(|count| count.parse().ok());
    let cause = "expected \"dtmc\", or the numbers of states and transitions; three numbers announce an MDP";
    match Vec::from_iter(counts)[..] {
        [transitions @ Some(_)] => Ok((transitions, false)),
        [Some(_), transitions @ Some(_)] if chain.reads_actions() => Ok((transitions, true)),
        [Some(_), Some(_)] => Err(Fault::at(first, cause).mended_by(Remedy::Actions)),
        _ => Err(Fault::at(first, cause)),
    }
}

/// The titles of the parts of PRISM's export.
const TITLES: [&str; 7] = [
    "# Transitions",
    "# Labels",
    "# States",
    "# Observations",
    "# Reward structure",
    "# State rewards",
    "# Transition rewards",
];

/// The parts of an export.
struct Parts<'a> {
    transitions: &'a str,
    labels: Option<&'a str>,
    /// What the others hold, where that is more than the states' variables.
    skipped: Vec<&'static str>,
}

fn parts(text: &str) -> Parsed<Parts<'_>> {
    let titles = memchr::memchr_iter(COMMENT, text.as_bytes())
        .filter(|at| *at == 0 || text[..*at].ends_with('\n'))
        .filter_map(|at| {
            let line = lines(&text[at..]).next()?.trim_end();
            let is_it = |title: &&str| {
                let rest = line.strip_prefix(title);
                rest.is_some_and(|rest| {
                    rest.is_empty() || rest.starts_with(" (") || rest.starts_with(" \"")
                })
            };
            Some((at, TITLES.into_iter().find(is_it)?))
        });
    let mut titles: Vec<_> = titles.collect();
    if titles.first().is_none_or(|first| first.1 != TITLES[0]) {
        titles.insert(0, (0, TITLES[0]));
    }
    let part = |wanted: &str| {
        let ends = titles.iter().skip(1).map(|title| title.0).chain([text.len()]);
        let mut found = titles.iter().zip(ends).filter(|(title, _)| title.1 == wanted);
        let first = found.next().map(|(title, end)| &text[title.0..end]);
        match found.next() {
            Some((title, _)) => Err(Fault::at(&text[title.0..], "this part was given before")),
            None => Ok(first),
        }
    };
    let content = |(_, title): &(usize, &str)| match *title {
        "# Observations" => Some("observations"),
        _ => title.to_lowercase().contains("reward").then_some("rewards"),
    };
    Ok(Parts {
        transitions: part(TITLES[0])?.unwrap_or_default(),
        labels: part(TITLES[1])?,
        skipped: titles.iter().filter_map(content).collect(),
    })
}

/// Whether the entries of PRISM's rows are `target:probability`. PRISM itself writes the
/// probability first, so that is the reading unless it makes no sense and the other does.
fn has_targets_first<'a>(content: impl Iterator<Item = Cursor<'a>>) -> bool {
    let is_probability = |text: &str| {
        text.parse().is_ok_and(|number: Rational| number.is_positive() && number <= Rational::ONE)
    };
    let fits = |weight, target| is_probability(weight) && state_number(target).is_ok();
    let fields = content.flat_map(|mut line| std::iter::from_fn(move || line.word(&FIELD)));
    let mut entries = fields.filter_map(|field| field.split_once(':'));
    entries
        .find(|(first, second)| !fits(first, second))
        .is_some_and(|(to, weight)| fits(weight, to))
}

fn transitions<'a>(text: &'a str, chain: &mut Chain<'a>) -> Parsed<()> {
    let comments = lines(text).map(str::trim).filter(|line| !line.is_empty());
    for title in comments.take_while(|line| line.starts_with('#')) {
        let is_title = title.to_lowercase().starts_with("# transitions");
        let kind = title.split_once('(').and_then(|(_, rest)| rest.split_once(')'));
        kind.filter(|_| is_title).map_or(Ok(()), |(kind, _)| chain.admit(kind))?;
    }
    let mut content = lines(text).map(Cursor::new).filter(|line| !line.clone().is_done(COMMENT));
    let first = content.next().ok_or_else(|| Fault::whole("expected a header"))?;
    let ((announced, has_choices), mut count, mut choices) =
        (header(first, chain)?, 0, FxHashMap::default());
    let (all, mut targets_first, mut last, mut highest) = (content.clone(), None, None, 0);
    for mut line in content {
        let source = line.required(&FIELD, "a state")?;
        let from = chain.state(source)?;
        // PRISM may add the name of an action, which never starts like a number.
        let is_name = |field: &&str| field.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let mut ahead = line.clone();
        let action = std::iter::from_fn(|| ahead.word(&FIELD)).last().filter(is_name);
        if has_choices {
            let choice = state_number(line.required(&FIELD, "the number of a choice")?)?;
            match choices.insert(from, (choice, action)) {
                Some((before, named)) if before == choice && named != action => {
                    return Err(Fault::at(source, "expected one action for each choice"));
                }
                Some((before, _)) if before == choice => {}
                _ => {
                    chain.choose(from, action, source)?;
                    last = None;
                }
            }
        }
        let mut step = |target: &'a str, probability: &'a str| {
            let (ends, weight) = ((from, chain.state(target)?), chain.weight(probability)?);
            if announced.is_none() {
                if last.replace(ends) == Some(ends) {
                    return Err(Fault::at(
                        source,
                        "Storm refuses a transition that is given twice",
                    ));
                }
                let number = |state: &str| state.parse().unwrap_or(u64::MAX);
                highest = highest.max(number(source)).max(number(target));
            }
            count += 1;
            chain.step(ends, action, weight, probability)
        };
        let mut field = line.word(&FIELD);
        if let Some(target) = field.filter(|field| !field.contains(':')) {
            step(target, line.required(&FIELD, "a probability")?)?;
            field = line.word(&FIELD);
        } else if field.is_none() && announced.is_none() {
            return Err(line.expected("a target state"));
        } else {
            while let Some((first, second)) = field.and_then(|field| field.split_once(':')) {
                if *targets_first.get_or_insert_with(|| has_targets_first(all.clone())) {
                    step(first, second)?;
                } else {
                    step(second, first)?;
                }
                field = line.word(&FIELD);
            }
        }
        if let Some(field) = field.filter(|field| !is_name(field)) {
            return Err(Fault::at(field, "expected the end of the line"));
        }

        line.finish(COMMENT)?;
    }
    if targets_first == Some(true) {
        chain.note(
            "its entries were read as target:probability, since the other order makes no sense",
        );
    }
    match announced {
        Some(announced) if announced != count => Err(Fault::whole(format!(
            "the header announces {announced} transitions, but the file has {count}; is it truncated?"
        ))),
        Some(_) => Ok(()),
        None => {
            chain.bound = Some(highest.saturating_add(1));
            Ok(())
        }
    }
}

/// Storm's labels: their names between `#DECLARATION` and `#END`, then `state name…` lines.
fn named_labels<'a>(text: &'a str, chain: &mut Chain<'a>) -> Parsed<()> {
    let (mut declared, mut is_declaring) = (FxHashSet::default(), true);
    for mut line in lines(text).map(Cursor::new) {
        while is_declaring && let Some(word) = line.word(&Stops::SPACE) {
            is_declaring = !word.eq_ignore_ascii_case("#END");
            declared.insert(word);
        }
        if line.is_done(COMMENT) {
            continue;
        }
        let state = chain.state(line.required(&Stops::SPACE, "a state")?)?;
        while let Some(label) = line.word(&Stops::SPACE) {
            if !declared.contains(label) {
                return Err(Fault::at(label, "expected a label that is declared before #END"));
            }
            chain.label(state, label);
        }
    }
    if is_declaring { Err(Fault::whole("expected a line \"#END\"")) } else { Ok(()) }
}

/// PRISM's labels: `0="init" 1="deadlock" …`, then `state: number…` lines.
fn numbered_labels<'a>(text: &'a str, chain: &mut Chain<'a>) -> Parsed<()> {
    let mut content = lines(text).map(Cursor::new).filter(|line| !line.clone().is_done(COMMENT));
    let (mut first, mut names) =
        (content.next().unwrap_or(Cursor::new(text)), FxHashMap::default());
    let form = "\"#DECLARATION\", or the labels as in 0=\"init\" 1=\"deadlock\"";
    while names.is_empty() || !first.is_done(COMMENT) {
        let number = first.word(&LABEL_FIELD).filter(|_| first.eat("="));
        let number = number.ok_or_else(|| first.expected(form))?;
        let name = match first.quoted(b'"', false)? {
            Some(quoted) => &quoted[1..quoted.len() - 1],
            None => first.required(&LABEL_FIELD, "a label")?,
        };
        if name.is_empty() || names.insert(number, name).is_some() {
            return Err(Fault::at(number, "expected one name for each number"));
        }
    }
    for mut line in content {
        let state = chain.state(line.required(&LABEL_FIELD, "a state")?)?;
        if !line.eat(":") {
            return Err(line.expected("a colon, as in \"0: 1 2\""));
        }
        while let Some(number) = line.word(&FIELD) {
            let cause = "expected the number of a label that the first line declares";
            chain.label(state, names.get(number).ok_or_else(|| Fault::at(number, cause))?);
        }
    }
    Ok(())
}

fn labelled<'a>(text: &'a str, mut chain: Chain<'a>) -> Parsed<Read> {
    let declaration = lines(text)
        .map(Cursor::new)
        .find_map(|mut line| line.keyword("#DECLARATION", &Stops::SPACE).then(|| line.rest()));
    match declaration {
        Some(rest) => {
            named_labels(&text[rest.as_ptr().addr() - text.as_ptr().addr()..], &mut chain)
        }
        None => numbered_labels(text, &mut chain),
    }?;
    chain.finish()
}

pub(super) fn read(source: &Source<'_>) -> Result<Read> {
    let blame = |fault| source.text.blame(fault);
    let Parts { transitions: steps, labels: own_labels, skipped } =
        parts(source.text()).map_err(blame)?;
    let beside =
        ["lab", "lab.gz", "LAB"].map(|extension| unzipped(source.path).with_extension(extension));
    let label_file = beside
        .iter()
        .find(|path| own_labels.is_none() && !is_stdin(source.path) && path.is_file())
        .map(|path| Text::open(path))
        .transpose()?;
    label_file.iter().try_for_each(Text::refuse_twins)?;
    let mut chain = Chain::new(source).map_err(blame)?;
    chain.skipped.extend(skipped);
    let has_beside = |extension: &&str| unzipped(source.path).with_extension(extension).is_file();
    chain.skipped.extend(["srew", "trew", "rew"].iter().any(has_beside).then_some("rewards"));
    transitions(steps, &mut chain).map_err(blame)?;
    match (own_labels, &label_file) {
        (Some(labels), _) => labelled(labels, chain).map_err(blame),
        (None, Some(file)) => labelled(&file.text, chain).map_err(|fault| file.blame(fault)),
        (None, None) => Err(blame(Fault::whole(format!(
            "expected its labels in the file {} beside it",
            beside[0].display()
        )))),
    }
}
