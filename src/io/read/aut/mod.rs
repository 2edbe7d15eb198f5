//! Reads labelled transition systems in the Aldebaran format.
//!
//! After a line `des (initial, transitions, states)`, each line is a transition `(from, label, to)`.
//! Every state is final. What a label means depends on the tool that wrote it; see [`labels`].

mod labels;
mod syntax;

use super::{Read, Settings, Source};
use crate::automaton::{Builder, Letters, ModelKind, Names, Shape, State, Symbol};
use crate::io::FileFormat;
use crate::io::cursor::{Cursor, lines};
use crate::io::fault::{Fault, Parsed};
use crate::io::pieces::{NotPlain, Pieces};
use crate::semiring::Semiring;
use labels::Labels;
use syntax::{Header, Number, PlainTransition, expect, expect_end, label, number, single_state};

/// A line such as `(0,a,1)` has eight bytes and names two states. So a file has at most one state,
/// and at most one transition, for so many bytes, whatever its first line announces.
const BYTES_PER_STATE: usize = 4;

/// The transition system, as far as it has been read.
struct System {
    builder: Builder,
    labels: Labels,
    initial: State,
    announced_states: u64,
    announced_transitions: u64,
    transitions: u64,
    /// So many states have been made final. Doing that on the way keeps the rules in the order of
    /// their states, so that those of a sorted file need no sorting.
    final_states: usize,
}

impl System {
    /// Starts with the first line of `text`, which is the start of a file of `size` bytes, and adds
    /// the transitions after that.
    fn start(text: &str, size: usize, labels: Labels, settings: &Settings) -> Parsed<Self> {
        let mut lines = filled_lines(text);
        let first_line = lines.next().ok_or_else(|| Fault::whole("expected a line \"des (…)\""))?;
        let header = Header::parse(Cursor::new(first_line))?;

        let mut builder = Builder::new(settings.semiring.unwrap_or(Semiring::Boolean), Shape::Word);
        // If more states are announced than the lines can name, only those that they do name are made.
        let most = (size / BYTES_PER_STATE).min(u32::MAX as usize) as u64;
        let mut rules = header.transitions.min(most);
        if header.states <= most {
            builder.unnamed_states = Some(Names::Counted(header.states as usize));
            rules += header.states;
        }
        builder.reserve(rules as usize);

        let mut system = Self {
            builder,
            labels,
            initial: State(0),
            announced_states: header.states,
            announced_transitions: header.transitions,
            transitions: 0,
            final_states: 0,
        };
        system.initial = system.state(header.initial)?;
        lines.try_for_each(|line| system.add_transition(line))?;
        Ok(system)
    }

    fn state(&mut self, number: Number<'_>) -> Parsed<State> {
        let count = self.announced_states;
        if number.value >= count {
            let cause = format!("expected a state below {count}, as the first line says");
            return Err(Fault::at(number.digits, cause));
        }
        Ok(match self.builder.unnamed_states {
            Some(_) => State(number.value as u32),
            None => self.builder.numbered(number.digits),
        })
    }

    fn make_final_below(&mut self, count: usize) {
        while self.final_states < count {
            self.builder.end(State::at(self.final_states), self.builder.one());
            self.final_states += 1;
        }
    }

    /// The transition of a `line` as tools write it, if its label has been met before. This is only a
    /// shortcut for [`Self::parse_transition`], which takes every other line and makes all complaints.
    #[inline]
    fn plain_transition(&self, line: &str) -> Option<(State, Symbol, State)> {
        // Only if all announced states are made is the number in the file the index of its state.
        self.builder.unnamed_states.as_ref()?;
        let PlainTransition { from, label, to } = PlainTransition::parse(line)?;
        let are_announced = u64::from(from.max(to)) < self.announced_states;
        are_announced.then_some((State(from), self.labels.known(label)?, State(to)))
    }

    fn add_transition(&mut self, line: &str) -> Parsed<()> {
        let (from, symbol, to) = match self.plain_transition(line) {
            Some(transition) => transition,
            None => self.parse_transition(Cursor::new(line))?,
        };
        self.transitions += 1;
        self.make_final_below(from.index() + 1);
        self.builder.unnamed_step(from, symbol, to, self.builder.one());
        Ok(())
    }

    fn parse_transition(&mut self, mut line: Cursor<'_>) -> Parsed<(State, Symbol, State)> {
        expect(&mut line, "(")?;
        let from = self.state(number(&mut line)?)?;
        expect(&mut line, ",")?;
        let symbol = self.labels.symbol(label(&mut line)?, &mut self.builder.alphabet)?;
        expect(&mut line, ",")?;
        let to = self.state(single_state(&mut line)?)?;
        expect(&mut line, ")")?;
        expect_end(&mut line)?;
        Ok((from, symbol, to))
    }

    fn finish(mut self) -> Parsed<Read> {
        let found = self.transitions;
        let announced = self.announced_transitions;
        if found != announced {
            let question = if found < announced { "; is it truncated?" } else { "" };
            return Err(Fault::whole(format!(
                "the first line announces {announced} transitions, but the file has {found}{question}"
            )));
        }
        let states = self.builder.unnamed_states.as_ref();
        self.make_final_below(states.map_or(self.builder.names.len(), Names::len));

        let Self { mut builder, labels, initial, .. } = self;
        builder.initial(initial, builder.one());
        builder.sort_symbols();
        builder.origin.kind = ModelKind::TransitionSystem;
        builder.origin.letters = Letters::Actions;
        builder.origin.has_multi_actions = labels.are_multi_actions();
        builder.origin.notes.extend(labels.notes(&builder.alphabet));
        builder.origin.unsorted_spellings = labels.unsorted_spellings;
        Ok(builder.into())
    }
}

/// The lines that are not blank.
fn filled_lines(text: &str) -> impl Iterator<Item = &str> {
    lines(text).filter(|line| line.starts_with('(') || !Cursor::new(line).rest().is_empty())
}

pub(in crate::io) fn read(source: &Source<'_>) -> Parsed<Read> {
    let text = source.text();
    System::start(text, text.len(), Labels::new(source.format, text), source.settings)?.finish()
}

/// The same for a file that comes in `pieces`, each of which is also shown to `inspect`. A file with a
/// fault counts as not plain, since only its whole text can show where that is.
pub(super) fn read_in_pieces(
    mut pieces: Pieces,
    format: FileFormat,
    settings: &Settings,
    mut inspect: impl FnMut(&str),
) -> Result<Read, NotPlain> {
    let size = pieces.size();
    let mut system: Option<System> = None;
    while let Some(piece) = pieces.next()? {
        inspect(piece);
        let system = match &mut system {
            Some(system) => {
                let added = filled_lines(piece).try_for_each(|line| system.add_transition(line));
                added.map_err(|_| NotPlain)?;
                system
            }
            None => {
                let started = System::start(piece, size, Labels::new(format, piece), settings);
                system.insert(started.map_err(|_| NotPlain)?)
            }
        };
        if !system.labels.are_clear_in(piece) {
            return Err(NotPlain);
        }
    }
    system.ok_or(NotPlain)?.finish().map_err(|_| NotPlain)
}
