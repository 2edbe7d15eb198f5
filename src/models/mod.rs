//! Families of automata: the two protocols of Urabe and Hasuo's paper, concurrent programs, and random ones.

mod crowds;
mod disguise;
mod grades;
mod random;
mod split;
mod systems;

use crate::automaton::{Automaton, Builder};
use crate::error::{Error, Result};

pub use crowds::crowds;
pub use grades::grades;
pub use random::{Construction, Pairing, Random};
pub use systems::{filter_lock, scheduler, treiber};

/// The most transitions that a generated automaton may have.
const MAX_TRANSITIONS: f64 = 5e7;

fn require(holds: bool, cause: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Invalid(cause.to_owned())) }
}

fn afford(transitions: f64) -> Result<()> {
    if transitions > MAX_TRANSITIONS {
        return Err(Error::Limit(format!(
            "that would take about {transitions:.1e} transitions, and the limit is {MAX_TRANSITIONS:.0e}"
        )));
    }
    Ok(())
}

fn finish(builder: Builder) -> Result<Automaton> {
    builder.finish().map_err(|error| Error::Invalid(error.to_string()))
}

/// A plus-times word automaton that is written down by the names of its states.
struct Protocol(Builder);

impl Protocol {
    fn new(start: &str, end: &str) -> Self {
        let mut builder =
            Builder::new(crate::semiring::Semiring::PlusTimes, crate::automaton::Shape::Word);
        let (start, end) = (builder.state(start), builder.state(end));
        builder.initial(start, builder.one());
        builder.end(end, builder.one());
        Self(builder)
    }

    fn step(&mut self, from: &str, letter: &str, to: &str, weight: &simatrix_formats::Rational) {
        let (from, to) = (self.0.source(from), self.0.state(to));
        self.0.rule(from, letter, &[to], Some(weight.clone()));
    }
}
