//! Theorems, and the only rules that make them.
//!
//! The fields of a [`Theorem`] are private to this module. So whoever holds one knows that one of
//! the rules here has accepted it, and for which automata. docs/trust.md has the reason why each rule
//! is sound, under the same name.
//!
//! - [`proofs`] concludes that an inclusion holds.
//! - [`refutations`] concludes that one fails.
//! - [`transfer`] and [`reductions`] make a theorem of another one.

mod proofs;
mod reductions;
mod refutations;
mod transfer;

use std::sync::Arc;

use crate::grid::Curve;
use crate::pair::{Pair, Side};
use crate::slack::Slack;
use crate::statement::{Claim, Statement};
use crate::total::Approximation;

pub use proofs::Chains;
pub use reductions::{Reduction, Reductions};
pub use refutations::{Excess, Grounds};

/// A statement that is true of a pair of automata, with the evidence for it.
///
/// No code outside the kernel can make one, except by a rule:
///
/// ```compile_fail,E0451
/// use simatrix_kernel::{Pair, Theorem};
///
/// fn about_another_pair(theorem: Theorem, pair: Pair) -> Theorem {
///     Theorem { pair, ..theorem }
/// }
/// ```
///
/// Nor can it change what a theorem says:
///
/// ```compile_fail,E0616
/// use simatrix_kernel::{Claim, Theorem};
///
/// fn strengthen(theorem: &mut Theorem) {
///     theorem.statement.claim = Claim::Equivalent;
/// }
/// ```
///
/// The same holds for the checked facts that the rules start from:
///
/// ```compile_fail,E0616
/// fn lighten(witness: &mut simatrix_kernel::Witness) {
///     witness.right = witness.left().semiring().zero();
/// }
/// ```
///
/// ```compile_fail,E0616
/// fn change_the_law(growth: &mut simatrix_kernel::Growth) {
///     growth.proposal.law = simatrix_kernel::Law::Linear;
/// }
/// ```
///
/// ```compile_fail,E0616
/// fn lighten(set: &mut simatrix_kernel::WordSet) {
///     set.right = Default::default();
/// }
/// ```
#[derive(Debug, Clone)]
pub struct Theorem {
    pair: Pair,
    statement: Statement,
    proof: Proof,
}

/// What a theorem rests on.
#[derive(Debug, Clone)]
enum Proof {
    Chains(Chains),
    Grid {
        /// It is about the pair of the theorem, or about one that it was reduced to.
        curve: Arc<Curve>,
        /// The steps from the pair of the theorem to that of the curve, in that order.
        reductions: Vec<Reductions>,
    },
    Refutation(Box<Refutation>),
}

#[derive(Debug, Clone)]
struct Refutation {
    /// They are about the pair of the theorem, or about one that it was reduced or restricted to.
    grounds: Grounds,
    excess: Option<Excess>,
    /// The steps from the pair of the theorem to that of the grounds, in that order.
    reductions: Vec<Reductions>,
}

impl Theorem {
    /// The automata that it is about.
    pub fn pair(&self) -> &Pair {
        &self.pair
    }

    /// Whether it is about this `pair`, in one of the forms that have the same weights.
    pub fn is_about(&self, pair: &Pair) -> bool {
        self.pair.has_same_weights_as(pair)
    }

    /// What it says.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// The claim of its statement.
    pub fn claim(&self) -> Claim {
        self.statement.claim
    }

    /// The slack of its statement.
    pub fn slack(&self) -> &Slack {
        &self.statement.slack
    }

    /// The curve that proves it, if it is an inclusion that rests on a grid.
    pub fn curve(&self) -> Option<&Curve> {
        match &self.proof {
            Proof::Grid { curve, .. } => Some(curve),
            Proof::Chains(_) | Proof::Refutation(_) => None,
        }
    }

    /// The chains that prove it, if it is an inclusion or an equivalence that rests on such.
    pub fn chains(&self) -> Option<&Chains> {
        match &self.proof {
            Proof::Chains(chains) => Some(chains),
            Proof::Grid { .. } | Proof::Refutation(_) => None,
        }
    }

    fn refutation(&self) -> Option<&Refutation> {
        match &self.proof {
            Proof::Chains(_) | Proof::Grid { .. } => None,
            Proof::Refutation(refutation) => Some(refutation),
        }
    }

    /// The input, the loop or the set that it rests on, if it refutes something.
    pub fn grounds(&self) -> Option<&Grounds> {
        self.refutation().map(|refutation| &refutation.grounds)
    }

    /// By how much its witness is too heavy, if that is a counterexample.
    pub fn excess(&self) -> Option<&Excess> {
        self.refutation()?.excess.as_ref()
    }

    /// The steps from its pair to the simpler one that its grounds or its curve are about, in that order.
    pub fn reductions(&self) -> &[Reductions] {
        match &self.proof {
            Proof::Chains(_) => &[],
            Proof::Grid { reductions, .. } => reductions,
            Proof::Refutation(refutation) => &refutation.reductions,
        }
    }

    /// How the weights in its grounds relate to the true ones on one `side`, unless they are the same.
    pub fn approximation(&self, side: Side) -> Option<Approximation> {
        self.reductions().iter().find_map(|reductions| reductions.of(side).approximation())
    }
}
