//! The questions about two automata.

use super::{Options, Report, bound, check, equiv, rate};
use crate::automaton::Pair;
use crate::error::Result;

impl Pair {
    /// Decides whether the left gives every word or tree at most the weight that the right gives it.
    ///
    /// The verdict is [`Included`](crate::Verdict::Included),
    /// [`NotIncluded`](crate::Verdict::NotIncluded) or [`Unknown`](crate::Verdict::Unknown).
    ///
    /// # Errors
    ///
    /// If the options do not fit the automata, or if a chosen solver
    /// is missing or fails.
    pub fn check(&self, options: &Options) -> Result<Report> {
        options.announce("preparation");
        check(&self.left, &self.right, options)
    }

    /// Decides whether both automata give every word or tree the same weight. With a tolerance, each
    /// must be included in the other after that is relaxed.
    ///
    /// The verdict is [`Equivalent`](crate::Verdict::Equivalent),
    /// [`NotEquivalent`](crate::Verdict::NotEquivalent) or [`Unknown`](crate::Verdict::Unknown).
    ///
    /// # Errors
    ///
    /// As for [`Self::check`]. A factor or a rate does not fit this question.
    pub fn equiv(&self, options: &Options) -> Result<Report> {
        options.announce("preparation");
        equiv(&self.left, &self.right, options)
    }

    /// Finds the least factor C with `left ≤ C ⊗ right`, or as narrow a range for it as time allows.
    ///
    /// The verdict is [`Bounded`](crate::Verdict::Bounded), with [`Report::lower`] and
    /// [`Report::upper`]; [`Unbounded`](crate::Verdict::Unbounded), with a [`Report::refutation`]; or
    /// [`Unknown`](crate::Verdict::Unknown), with only a lower end.
    ///
    /// # Errors
    ///
    /// As for [`Self::check`]. A factor, a tolerance or a rate does not fit this question.
    pub fn bound(&self, options: &Options) -> Result<Report> {
        options.announce("preparation");
        bound(&self.left, &self.right, options)
    }

    /// Finds the least rate R with `left(w) ≤ C ⊗ R^size(w) ⊗ right(w)` for some factor C: the worst
    /// loss for each letter of a word, or each node of a tree.
    ///
    /// The verdict is [`crate::Verdict::Bounded`], with [`Report::lower`] and [`Report::upper`];
    /// [`crate::Verdict::Unbounded`], if only the left accepts some input; or [`crate::Verdict::Unknown`], with only a
    /// lower end. If the left accepts finitely many inputs, every rate will do: the lower end is then the
    /// semiring's zero, and the upper end its one.
    ///
    /// # Errors
    ///
    /// As for [`Self::bound`]. Boolean automata have no rate.
    pub fn rate(&self, options: &Options) -> Result<Report> {
        options.announce("preparation");
        rate(&self.left, &self.right, options)
    }
}
