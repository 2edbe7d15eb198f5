//! What an automaton consists of, and facts about it.

use std::borrow::Cow;

use simatrix_formats::Rational;

use crate::automaton::public::Automaton;
use crate::automaton::{AutomatonExt, Summary, Transition};
use crate::present::Description;
use crate::questions::before_unrolling;
use crate::semiring::Semiring;

impl Automaton {
    /// The semiring of the weights.
    pub fn semiring(&self) -> Semiring {
        self.inner().semiring()
    }

    /// Whether it reads trees, and not words.
    pub fn is_tree(&self) -> bool {
        self.inner().is_tree()
    }

    /// Whether some plus-times weight is negative. Such an automaton can be weighed, and asked about equivalence.
    pub fn is_signed(&self) -> bool {
        self.inner().is_signed()
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.inner().state_count()
    }

    /// The number of rules of a tree automaton, or of transitions of a word automaton, once silent
    /// steps are removed. If they were too many to remove on reading, they are counted as they are.
    pub fn transition_count(&self) -> usize {
        self.inner().stored_transitions()
    }

    /// The names of the states.
    pub fn state_names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.inner().state_names()
    }

    /// The symbols that some transition reads, each with its number of children. A letter has one.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, usize)> {
        self.inner().symbols()
    }

    /// The initial states with their weights.
    pub fn initial_weights(&self) -> impl Iterator<Item = (Cow<'_, str>, &Rational)> {
        self.inner().initial_weights()
    }

    /// The final states of a word automaton with their weights. A tree automaton has none.
    pub fn final_weights(&self) -> impl Iterator<Item = (Cow<'_, str>, &Rational)> {
        self.inner().final_weights()
    }

    /// The transitions or rules, by source. Silent steps are among them only if they were too many
    /// to remove.
    pub fn transitions(&self) -> impl Iterator<Item = Transition<'_>> {
        self.inner().transitions()
    }

    /// What a user should know about how its file was understood.
    pub fn notes(&self) -> &[String] {
        self.inner().notes()
    }

    /// Some facts about it. Silent steps that were too many to remove count as transitions.
    pub fn summary(&self) -> Summary {
        self.inner().summary()
    }

    /// Which model it was made from, and how.
    ///
    /// ```
    /// use simatrix::{ModelKind, Reader};
    ///
    /// let system = b"des (0, 2, 2)\n(0, \"put\", 1)\n(1, \"log\", 0)\n";
    /// let description = Reader::default().hide(["log"]).parse("buffer.aut", system)?.description();
    /// assert_eq!(description.kind, ModelKind::TransitionSystem);
    /// assert_eq!(description.hidden, ["log"]);
    /// # Ok::<(), simatrix::Error>(())
    /// ```
    pub fn description(&self) -> Description {
        Description::of(self.inner())
    }

    /// The automaton that a reader's length has unrolled to this one, if it was made so.
    #[doc(hidden)]
    pub fn before_unrolling(&self) -> Option<Self> {
        before_unrolling(self.inner()).map(|(whole, _)| whole.into())
    }
}
