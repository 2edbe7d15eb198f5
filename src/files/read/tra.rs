//! The explicit chains of Storm and PRISM: transitions in `.tra`, labels in `.lab` beside it.

use rustc_hash::FxHashMap;

use super::chain::{Chain, refuse_kind};
use super::{Read, Source};
use crate::error::Result;
use crate::files::cursor::{Cursor, Stops, lines};
use crate::files::fault::{Fault, Parsed};
use crate::files::format::unzipped;
use crate::files::{Text, is_stdin};

const COMMENT: u8 = b'#';
const LABEL_FIELD: Stops = Stops::at(b":=");

fn check_kind(kind: &str) -> Parsed<()> {
    if kind.eq_ignore_ascii_case("dtmc") { Ok(()) } else { Err(refuse_kind(kind)) }
}

/// Reads Storm's type word, or PRISM's counts. Returns the number of transitions, if announced.
fn header(mut line: Cursor<'_>, chain: &mut Chain<'_>) -> Parsed<Option<u64>> {
    let first = line.required(&Stops::SPACE, "a header")?;
    let Ok(states) = first.parse() else { return check_kind(first).map(|()| None) };
    chain.announced = Some(states);
    let transitions = line.word(&Stops::SPACE).and_then(|count| count.parse().ok());
    if transitions.is_none() || !line.is_done(COMMENT) {
        let cause = "expected \"dtmc\", or the numbers of states and transitions; three numbers announce an MDP";
        return Err(Fault::at(first, cause));
    }
    Ok(transitions)
}

fn transitions<'a>(text: &'a str, chain: &mut Chain<'a>) -> Parsed<()> {
    let title = text
        .trim_start()
        .lines()
        .next()
        .filter(|line| line.starts_with('#') && line.to_lowercase().contains("transitions"));
    if let Some((kind, _)) = title.and_then(|line| line.split_once('(')?.1.split_once(')')) {
        check_kind(kind)?;
    }
    let mut content =
        lines(text, false).map(Cursor::new).filter(|line| !line.clone().is_done(COMMENT));
    let first = content.next().ok_or_else(|| Fault::whole("expected a header"))?;
    let (announced, mut count) = (header(first, chain)?, 0);
    for mut line in content {
        let from = chain.state(line.required(&Stops::SPACE, "a state")?)?;
        let to = chain.state(line.required(&Stops::SPACE, "a target state")?)?;
        let weight = chain.weight(line.required(&Stops::SPACE, "a probability")?)?;
        chain.step(from, to, weight);
        // PRISM may add the name of an action, which never starts like a number.
        if line.rest().starts_with(|first: char| first.is_alphabetic() || first == '_') {
            line.word(&Stops::SPACE);
        }
        line.finish(COMMENT)?;
        count += 1;
    }
    match announced {
        Some(announced) if announced != count => Err(Fault::whole(format!(
            "the header announces {announced} transitions, but the file has {count}; is it truncated?"
        ))),
        _ => Ok(()),
    }
}

fn labels<'a>(text: &'a str, chain: &mut Chain<'a>) -> Parsed<()> {
    // PRISM's labels are numbered, and Storm's are used by name.
    let (mut numbered, mut declaring) = (FxHashMap::default(), false);
    for mut line in lines(text, false).map(Cursor::new) {
        declaring = line.keyword("#DECLARATION", &Stops::SPACE)
            || declaring && !line.keyword("#END", &Stops::SPACE);
        if declaring || line.is_done(COMMENT) {
            continue;
        }
        let mut first = line.required(&LABEL_FIELD, "a state")?;
        if line.rest().starts_with('=') {
            while line.eat("=") {
                numbered.insert(first, line.name(&LABEL_FIELD, "a label")?);
                first = line.word(&LABEL_FIELD).unwrap_or_default();
            }
            line.finish(COMMENT)?;
            continue;
        }
        let (state, by_number) = (chain.state(first)?, line.eat(":"));
        while !line.is_done(COMMENT) {
            let place = line.clone().expected("the number of a label that the first line declares");
            let label = line.name(&Stops::SPACE, "a label")?;
            chain.label(
                state,
                if by_number { numbered.get(&*label).cloned().ok_or(place)? } else { label },
            );
        }
    }
    if declaring { Err(Fault::whole("expected a line \"#END\"")) } else { Ok(()) }
}

pub(super) fn read(source: &Source<'_>) -> Result<Read> {
    let blame = |fault| source.text.blame(fault);
    let beside =
        ["lab", "lab.gz", "LAB"].map(|extension| unzipped(source.path).with_extension(extension));
    let label_file = beside
        .iter()
        .find(|path| !is_stdin(source.path) && path.is_file())
        .map(|path| Text::open(path))
        .transpose()?;
    let mut chain = Chain::new(source).map_err(blame)?;
    transitions(source.text(), &mut chain).map_err(blame)?;
    let missing = || {
        blame(Fault::whole(format!(
            "expected its labels in the file {} beside it",
            beside[0].display()
        )))
    };
    let label_file = label_file.as_ref().ok_or_else(missing)?;
    labels(&label_file.text, &mut chain)
        .and_then(|()| chain.finish())
        .map_err(|fault| label_file.blame(fault))
}
