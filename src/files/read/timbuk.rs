//! Timbuk tree automata, read from the leaves up: their final states are our initial ones.
//! Real headers disagree with their rules, so only `Final States` is believed.

use super::native::arguments;
use super::{Read, Source};
use crate::automaton::{Alphabet, Automaton, Children, Rule, Shape, Symbol};
use crate::files::cursor::{Cursor, Stops, lines};
use crate::files::fault::{Fault, Parsed};
use crate::semiring::Semiring;

pub(in crate::files) const NAME: Stops = Stops::at(b"(),");
const COMMENT: u8 = b'#';

/// The name in a declaration such as `q52:0`.
fn without_rank(declared: &str) -> &str {
    let ranked = declared
        .rsplit_once(':')
        .filter(|(name, rank)| !name.is_empty() && rank.parse::<u32>().is_ok());
    ranked.map_or(declared, |(name, _)| name)
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let (mut builder, _) = source.builder(Semiring::Boolean, Shape::Tree);
    let (mut content, mut in_final) = (lines(source.text(), false), false);
    loop {
        let mut line = Cursor::new(
            content.next().ok_or_else(|| Fault::whole("expected a line \"Transitions\""))?,
        );
        if line.keyword("Transitions", &Stops::SPACE) {
            line.finish(COMMENT)?;
            break;
        } else if line.keyword("Final", &Stops::SPACE) {
            line.keyword("States", &Stops::SPACE);
            in_final = true;
        } else if ["Ops", "Automaton", "States"]
            .iter()
            .any(|keyword| line.keyword(keyword, &Stops::SPACE))
        {
            in_final = false;
        } else if line.rest().contains("->") && !line.is_done(COMMENT) {
            return Err(line.expected("a line \"Transitions\" before the rules"));
        }
        while in_final && !line.is_done(COMMENT) {
            let name = without_rank(line.required(&NAME, "a state")?);
            // A state that is listed twice is final once.
            if builder.names.find(name).is_none() {
                let state = builder.state(name);
                builder.initial(state, builder.one());
            }
        }
    }
    for line in content {
        let Some(arrow) =
            memchr::memrchr_iter(b'>', line.as_bytes()).find(|at| line[..*at].ends_with('-'))
        else {
            Cursor::new(line)
                .finish(COMMENT)
                .map_err(|_| Fault::at(line, "expected a rule such as \"f(q1, q2) -> q\""))?;
            continue;
        };
        let (mut left, mut right) =
            (Cursor::new(&line[..arrow - 1]), Cursor::new(&line[arrow + 1..]));
        let (symbol, mut children) = (left.required(&NAME, "a symbol")?, Children::new());
        arguments(&mut left, |left| {
            left.required(&NAME, "a state").map(|name| children.push(builder.state(name)))
        })?;
        if !left.rest().is_empty() {
            return Err(left.expected("an arrow"));
        }
        let state = builder.source(right.required(&NAME, "a state")?);
        right.finish(COMMENT)?;
        builder.rule(state, symbol, &children, builder.one());
    }
    Ok(builder.into())
}

/// The word automaton that a Timbuk file stands for, if its symbols have one child, but for one
/// leaf. That leaf marks the initial states, and a word is read from it upwards.
pub(in crate::files) fn as_words(trees: &Automaton) -> Option<Automaton> {
    let (ranked, mut letters) = (trees.alphabet(), Alphabet::new(Shape::Word));
    let mut others = ranked.symbols().filter(|symbol| ranked.arity(*symbol) != 1);
    let start = others.next();
    if others.next().is_some() || start.is_some_and(|leaf| ranked.arity(leaf) > 0) {
        return None;
    }
    let ends = trees
        .initial()
        .iter()
        .map(|(state, weight)| Rule::new(*state, Symbol::END, &[], weight.clone()));
    let steps = trees.rules().iter().filter(|rule| !rule.children.is_empty()).map(|rule| {
        Rule::new(
            rule.children[0],
            letters.intern(ranked.name(rule.symbol), 1),
            &[rule.state],
            rule.weight.clone(),
        )
    });
    let (rules, initial) =
        (ends.chain(steps).collect(), start.map_or(Vec::new(), |leaf| trees.leaf(leaf).to_vec()));
    Some(
        Automaton::new(trees.semiring(), letters.into(), trees.names().clone(), initial, rules)
            .with_notes(trees.notes().to_vec()),
    )
}
