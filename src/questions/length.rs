//! The two ways to ask about the words of one length.
//!
//! *Unrolling* copies each state for each depth, and makes ordinary automata that every method can take.
//! A grid needs no copies, so it takes the automata as they were before, and the length as a parameter.
//!
//! A length comes from one of three places: from a reader that has unrolled the pair already, from one
//! that has left it pending, or from [`Options::length`].

use std::borrow::Cow;

use super::Options;
use crate::automaton::{Automaton, AutomatonExt, Origin, Pair};
use crate::error::{Error, Result};
use crate::io::views::of_length;

impl Pair {
    /// The length that this pair or the `options` ask for, unless it is unrolled already.
    fn length_to_apply(&self, options: &Options) -> Option<u32> {
        self.pending_length.as_ref().map(|pending| pending.length).or(options.parameters.length)
    }

    /// The pair that keeps only the words that were asked about.
    pub(crate) fn unrolled(&self, options: &Options) -> Result<Cow<'_, Self>> {
        let Some(length) = self.length_to_apply(options) else { return Ok(Cow::Borrowed(self)) };
        if self.left.is_tree() {
            return Err(Error::argument(
                "length",
                "a tree has no length; its depth can be limited",
            ));
        }
        let [left, right] = match &self.pending_length {
            Some(pending) => pending.sides.each_ref(),
            None => [&self.left, &self.right],
        };
        Ok(Cow::Owned(Self::of(&of_length(left, length)?, &of_length(right, length)?)?))
    }

    /// A pair and a length that together stand for [`Self::unrolled`], with no copies if that is possible.
    pub(crate) fn before_unrolling(
        &self,
        options: &Options,
    ) -> Result<(Cow<'_, Self>, Option<u32>)> {
        let asked = self.length_to_apply(options);
        match (before_unrolling(&self.left), before_unrolling(&self.right)) {
            (Some((left, length)), Some((right, other_length)))
                if length == other_length && asked.is_none_or(|asked| asked == length) =>
            {
                Ok((Cow::Owned(Self::of(&left, &right)?), Some(length)))
            }
            _ => Ok((Cow::Borrowed(self), asked)),
        }
    }
}

/// The automaton that was unrolled to give this one, and the length, if that is how it was made.
pub(crate) fn before_unrolling(automaton: &Automaton) -> Option<(Automaton, u32)> {
    let truncation = automaton.origin().truncation.as_ref()?;
    // An origin can outlive a change of the weights, and then says nothing about them.
    if !truncation.is_exact || !automaton.has_the_weights_of(&truncation.result) {
        return None;
    }
    let reading = automaton.origin().reading.clone();
    let origin = Origin { reading, ..truncation.whole.origin().clone() };
    Some((truncation.whole.clone().with_origin(origin), truncation.longest))
}
