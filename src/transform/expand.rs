//! A rule times a power of a matrix: each child is replaced by the columns of its row.

use simatrix_formats::Rational;
use smallvec::{SmallVec, smallvec};

use crate::automaton::{Rule, State, Symbol, next_tuple};
use crate::evidence::Matrix;
use crate::semiring::Semiring;

/// A rule, and its share of the indices and copies that are made of it.
const BYTES_A_RULE: usize = 3 * size_of::<Rule>();

/// The memory that [`expand`] will take for rules with these children.
pub(crate) fn expansion_bytes<'a>(
    matrix: &Matrix,
    children: impl Iterator<Item = &'a [State]>,
) -> usize {
    let bytes = |children: &[State]| {
        children
            .iter()
            .fold(BYTES_A_RULE, |bytes, child| bytes.saturating_mul(matrix.row(*child).len()))
    };
    children.map(bytes).fold(0, usize::saturating_add)
}

/// Adds to `rules` those of `head` that `symbol(children)` with `weight` becomes.
pub(crate) fn expand(
    semiring: Semiring,
    matrix: &Matrix,
    head: State,
    (symbol, children, weight): (Symbol, &[State], &Rational),
    rules: &mut Vec<Rule>,
) {
    let mut picks: SmallVec<[usize; 4]> = smallvec![0; children.len()];
    let mut more = children.iter().all(|child| !matrix.row(*child).is_empty());
    while more {
        let picked = children.iter().zip(&picks).map(|(child, pick)| &matrix.row(*child)[*pick]);
        let weight =
            picked.clone().fold(weight.clone(), |product, (_, x)| semiring.times(&product, x));
        rules.push(Rule {
            state: head,
            symbol,
            children: picked.map(|entry| entry.0).collect(),
            weight,
        });
        more = next_tuple(&mut picks, |position| matrix.row(children[position]).len());
    }
}
