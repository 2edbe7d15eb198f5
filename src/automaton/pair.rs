//! Two automata that can be compared.

use simatrix_kernel::Slack;

use super::{Automaton, AutomatonExt, public};
use crate::error::{Error, InputError, Result};

/// The two sides of a question: a left and a right automaton of one semiring and shape.
#[derive(Debug, Clone)]
pub struct Pair {
    pub(crate) left: Automaton,
    pub(crate) right: Automaton,
    /// If this is set, the question is only about the words of one length, though the automata have all.
    pub(crate) pending_length: Option<PendingLength>,
    /// The same two automata, for [`Self::sides`] to lend.
    public_left: public::Automaton,
    public_right: public::Automaton,
}

/// A length that a reader has not applied. Only the command's questions about a δ get such a pair.
#[derive(Debug, Clone)]
pub(crate) struct PendingLength {
    pub length: u32,
    /// The left and the right automaton as the reader would have unrolled them.
    pub sides: [Automaton; 2],
}

impl Pair {
    /// Pairs two automata. Their letters are matched by name.
    ///
    /// # Errors
    ///
    /// If they differ in semiring or shape, or mean different things by one letter.
    pub fn new(left: &public::Automaton, right: &public::Automaton) -> Result<Self> {
        Self::of(left.inner(), right.inner())
    }

    /// Pairs an automaton with the one that gives every input the semiring's one, for a question
    /// about it alone. [`Self::bound`] then finds the best weight that it gives any input, and
    /// [`Self::check`] compares all its weights with the factor.
    ///
    /// # Errors
    ///
    /// If its silent steps have to be removed, and are too many for that.
    pub fn alone(automaton: &public::Automaton) -> Result<Self> {
        Self::of(automaton.inner(), &automaton.inner().ones())
    }

    /// [`Self::new`] for the kernel's automata.
    pub(crate) fn of(left: &Automaton, right: &Automaton) -> Result<Self> {
        let (left, right) = left.align_lazily(right)?;
        let public_left = left.clone().into();
        let public_right = right.clone().into();
        Ok(Self { left, right, pending_length: None, public_left, public_right })
    }

    pub(crate) fn with_pending_length(self, pending_length: Option<PendingLength>) -> Self {
        Self { pending_length, ..self }
    }

    /// The left and the right.
    pub fn sides(&self) -> (&public::Automaton, &public::Automaton) {
        (&self.public_left, &self.public_right)
    }

    /// The left and the right, as the kernel's automata over one alphabet.
    pub(crate) fn automata(&self) -> (&Automaton, &Automaton) {
        (&self.left, &self.right)
    }

    /// If the steps of a gaining cycle are visible that should be hidden, refuses an inclusion with a
    /// `slack` for which that matters. A rate and a tolerance count the letters of a word.
    pub(crate) fn require_indifference_to_hiding(&self, slack: &Slack) -> Result<()> {
        let counts_letters = slack.rate.is_some() || slack.tolerance.is_some();
        if self.right.origin().is_all_ones && !counts_letters {
            return Ok(());
        }
        self.require_hiding_as_asked()
    }

    /// Refuses this pair if the steps of a gaining cycle are visible that should be hidden.
    pub(crate) fn require_hiding_as_asked(&self) -> Result<()> {
        for origin in [self.left.origin(), self.right.origin()] {
            if let Some(state) = &origin.gaining_cycle {
                let divergence = Error::Diverges { state: state.clone() };
                let cause = format!(
                    "{divergence}, and the answer to this question depends on what is hidden; \
                     ask for the bound of this file alone to see the loop"
                );
                return Err(InputError::about_file(&origin.file, cause, None).into());
            }
        }
        Ok(())
    }

    /// The pair that the kernel's theorems about these automata hold.
    pub(crate) fn compared(&self) -> Result<simatrix_kernel::Pair> {
        compare(&self.left, &self.right)
    }
}

/// The kernel's pair of two automata that have been aligned.
pub(crate) fn compare(left: &Automaton, right: &Automaton) -> Result<simatrix_kernel::Pair> {
    simatrix_kernel::Pair::new(left, right).map_err(|flaw| Error::Invalid(flaw.to_string()))
}
