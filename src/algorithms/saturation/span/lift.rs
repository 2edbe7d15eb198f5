//! Lifts the basis of a span from residues to rationals.
//!
//! The reduced basis depends only on the span. So the same trees, weighed modulo other primes, give
//! further images of one rational matrix, from which [`Reconstruction`] recovers it. A prime whose
//! basis has other pivots is unlucky, and is skipped.

use simatrix_backends::{Budget, Stop};

use super::space::{BYTES_PER_ENTRY, Space};
use crate::algorithms::effort::Effort;
use crate::algorithms::modular::Reconstruction;
use crate::algorithms::transform::Residues;
use crate::automaton::{State, Vector};

/// This is enough for entries of about 60,000 bits.
const MOST_PRIMES: usize = 4_096;

/// The reduced basis of the span of `space`, in rationals.
pub(super) fn exact_basis(
    space: Space<'_>,
    further_primes: impl Iterator<Item = u32>,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<Vec<Vector>, Stop> {
    let Space { union, prime, echelon, trees, .. } = space;
    let mut images = vec![echelon.into_reduced(budget)?];
    let mut primes = vec![prime as u32];
    for prime in further_primes.take(MOST_PRIMES) {
        let Some(mut space) = Space::new(union, prime, budget)? else { continue };
        for (step, tree) in trees.iter().enumerate() {
            budget.tick(step)?;
            if !space.add_if_independent(tree.clone(), budget)? {
                break;
            }
        }
        budget.afford(space.echelon.entries * BYTES_PER_ENTRY * primes.len())?;
        let image = space.echelon.into_reduced(budget)?;
        if !pivots(&image).eq(pivots(&images[0])) {
            continue;
        }
        images.push(image);
        primes.push(prime);
        effort.count("primes", primes.len());

        // A reconstruction is costly, so it is tried only when the primes, without the spare one,
        // have doubled.
        if (primes.len() - 1).is_power_of_two()
            && let Some(rows) = reconstruct(&images, &primes, budget)?
        {
            return Ok(rows);
        }
    }
    Err(Stop::GaveUp("the basis has numbers that are too long".to_owned()))
}

/// The column in which each row starts.
fn pivots(basis: &[Residues]) -> impl Iterator<Item = u32> {
    basis.iter().filter_map(|row| row.first()).map(|(column, _)| *column)
}

/// The rational rows that have these `images`, unless the primes are too few.
fn reconstruct(
    images: &[Vec<Residues>],
    primes: &[u32],
    budget: &Budget,
) -> Result<Option<Vec<Vector>>, Stop> {
    let mut reconstruction = Reconstruction::with_spare_prime(images, primes);
    let mut rows = Vec::new();
    for index in 0..images[0].len() {
        budget.check()?;
        let Some(row) = reconstruction.row(index) else { return Ok(None) };
        rows.push(row.into_iter().map(|(column, value)| (State(column), value)).collect());
    }
    Ok(Some(rows))
}
