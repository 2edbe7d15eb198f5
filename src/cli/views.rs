//! The flags that change what is compared.

use clap::{Args, ValueEnum};

use crate::error::{Error, Result};
use crate::files::Reader;
use crate::views::Tape;

#[derive(Clone, Copy, ValueEnum)]
enum TapeFlag {
    Input,
    Output,
}

#[derive(Clone, Copy, ValueEnum)]
enum StartFlag {
    Uniform,
}

#[derive(Args)]
pub(super) struct ViewFlags {
    /// Keep one side of each label of a transducer or a Mealy machine
    #[arg(help_heading = "Views", long, value_enum, value_name = "SIDE")]
    project: Option<TapeFlag>,
    /// Then rename letters, all at once
    #[arg(help_heading = "Views", long, value_name = "OLD=NEW,…", allow_hyphen_values = true)]
    rename: Vec<String>,
    /// Then remove the transitions on these letters; here and below, * stands for any text
    #[arg(help_heading = "Views", long, value_name = "LETTER,…", allow_hyphen_values = true)]
    block: Vec<String>,
    /// Then make these letters silent
    #[arg(help_heading = "Views", long, value_name = "LETTER,…", allow_hyphen_values = true)]
    hide: Vec<String>,
    /// Make all letters but these silent
    #[arg(help_heading = "Views", long, value_name = "LETTER,…", allow_hyphen_values = true)]
    show: Vec<String>,
    /// Make a Markov chain's steps between states with the same letter silent
    #[arg(help_heading = "Views", long)]
    stutter: bool,
    /// Share the weight 1 among a Markov chain's initial states
    #[arg(help_heading = "Views", long, value_enum, value_name = "HOW")]
    start: Option<StartFlag>,
    /// Keep only words of at most N letters, or trees of at most that depth
    #[arg(help_heading = "Views", long, value_name = "N")]
    max_length: Option<u32>,
    /// Keep only words of exactly N letters
    #[arg(help_heading = "Views", long, value_name = "N")]
    length: Option<u32>,
}

/// The parts of `text` between the `separator`s that are outside quotes and closed parentheses.
fn split(text: &str, separator: char) -> Vec<&str> {
    let counts_parentheses = text.matches('(').count() == text.matches(')').count();
    let (mut depth, mut is_quoted) = (0_usize, false);
    let parts = text.split(|character| {
        match character {
            '"' => is_quoted = !is_quoted,
            '(' if counts_parentheses && !is_quoted => depth += 1,
            ')' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        character == separator && depth == 0 && !is_quoted
    });
    parts.collect()
}

fn unquoted(name: &str) -> &str {
    name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(name)
}

fn items(lists: &[String]) -> impl Iterator<Item = &str> {
    lists.iter().flat_map(|list| split(list, ','))
}

impl ViewFlags {
    pub(super) fn apply(&self, reader: Reader) -> Result<Reader> {
        let pair = |item| match split(item, '=')[..] {
            [old, new] if !old.is_empty() && !new.is_empty() => Ok((unquoted(old), unquoted(new))),
            _ => Err(Error::Invalid(format!(
                "--rename expects OLD=NEW, not {item:?}; put a name with = or a comma in double quotes"
            ))),
        };
        let renamed = items(&self.rename).map(pair).collect::<Result<Vec<_>>>()?;
        let mut reader = reader.rename(renamed).hide(items(&self.hide).map(unquoted));
        reader = reader.block(items(&self.block).map(unquoted));
        if !self.show.is_empty() {
            reader = reader.show(items(&self.show).map(unquoted));
        }
        if self.stutter {
            reader = reader.stutter();
        }
        reader = match self.project {
            Some(TapeFlag::Input) => reader.project(Tape::Input),
            Some(TapeFlag::Output) => reader.project(Tape::Output),
            None => reader,
        };
        reader =
            self.start.iter().fold(reader, |reader, StartFlag::Uniform| reader.uniform_start());
        reader = self.length.into_iter().fold(reader, Reader::length);
        Ok(self.max_length.into_iter().fold(reader, Reader::max_length))
    }
}
