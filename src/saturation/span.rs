//! Equivalence in plus-times: saturation with "in the linear span" for "covered" (after
//! Schützenberger and Tzeng). The span has at most as many dimensions as both sides have states.
//!
//! The search runs modulo a prime, where numbers cannot grow. Only the reduced basis of the span is
//! brought back to the rationals, from as many primes as it takes. An unlucky prime can spoil a
//! proposal, which the checker then refuses; another `attempt` uses other primes.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::chain_through;
use super::space::{BYTES_AN_ENTRY, Space, at};
use crate::automaton::{Automaton, Forest, State, Vector};
use crate::effort::Effort;
use crate::evidence::{Finding, Matrix, Relation, Terms};
use crate::transform::Residues;
use crate::transform::{expand, expansion_bytes};

/// Enough for entries of about 60,000 bits.
const MAX_PRIMES: usize = 4_096;

/// The rational rows that have these residues, one list of rows for each prime.
fn reconstruct(
    bases: &[Vec<Residues>],
    primes: &[u32],
    budget: &Budget,
) -> Result<Option<Vec<Vector>>, Stop> {
    let (mut known, mut rows) = (FxHashMap::default(), Vec::new());
    let Some((spare, used)) = primes.split_last() else { return Ok(None) };
    for (index, first) in bases[0].iter().enumerate() {
        budget.check()?;
        let value = |(state, _): &(u32, u64)| {
            let all: Vec<_> = bases.iter().map(|basis| at(&basis[index], State(*state))).collect();
            // The spare prime tells a true value from one that only fits the others.
            let guess = |all: &Vec<u64>| {
                Rational::from_residues(all, used)
                    .filter(|value| value.residue(*spare) == all.last().copied())
            };
            Some((State(*state), known.entry(all).or_insert_with_key(guess).clone()?))
        };
        let Some(row) = first.iter().map(value).collect() else { return Ok(None) };
        rows.push(row);
    }
    Ok(Some(rows))
}

/// The reduced basis of the span of `space`, in rationals.
fn exact_basis(
    space: Space<'_>,
    others: impl Iterator<Item = u32>,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<Vec<Vector>, Stop> {
    let Space { union, prime, echelon, trees, .. } = space;
    let (mut bases, mut primes) = (vec![echelon.into_reduced(budget)?], vec![prime as u32]);
    let starts = |basis: &[Residues]| basis.iter().map(|row| row[0].0).collect::<Vec<_>>();
    for prime in others.take(MAX_PRIMES) {
        let Some(mut again) = Space::new(union, prime, budget)? else { continue };
        for (step, tree) in trees.iter().enumerate() {
            budget.tick(step)?;
            if !again.offer(tree.clone()) {
                break;
            }
        }
        budget.afford(again.echelon.entries * BYTES_AN_ENTRY * primes.len())?;
        let basis = again.echelon.into_reduced(budget)?;
        if starts(&basis) == starts(&bases[0]) {
            bases.push(basis);
            primes.push(prime);
            effort.count("primes", primes.len());
            if (primes.len() - 1).is_power_of_two()
                && let Some(rows) = reconstruct(&bases, &primes, budget)?
            {
                return Ok(rows);
            }
        }
    }
    Err(Stop::GaveUp("the basis has numbers that are too long".to_owned()))
}

/// A chain of `equal` links, or a tree that the two sides weigh differently, either way round.
pub(crate) fn span(
    left: &Automaton,
    right: &Automaton,
    attempt: u64,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<Finding, Stop> {
    let (union, mut random) = (left.beside(right, budget)?, ChaCha8Rng::seed_from_u64(attempt));
    union.index_children(budget)?;
    let is_prime = |number: &u32| {
        (3..)
            .step_by(2)
            .take_while(|factor| factor * factor <= *number)
            .all(|factor| !number.is_multiple_of(factor))
    };
    let mut primes =
        (1 << 29..=random.random_range(1_u32 << 30..1 << 31) | 1).rev().step_by(2).filter(is_prime);
    let difference_modulo = |prime: u32| {
        let mut difference = vec![0; union.state_count()];
        for (state, weight) in left.initial() {
            difference[state.index()] = weight.residue(prime)?;
        }
        for (state, weight) in right.initial() {
            difference[left.state_count() + state.index()] = (-weight).residue(prime)?;
        }
        Some(difference)
    };
    let (mut space, difference) = loop {
        let prime = primes.next().ok_or_else(|| Stop::GaveUp("no prime is usable".to_owned()))?;
        if let Some(difference) = difference_modulo(prime)
            && let Some(space) = Space::new(&union, prime, budget)?
        {
            break (space, difference);
        }
    };
    let separating = space.explore(&difference, &mut random, budget);
    effort.count("dimensions", space.trees.len());
    if let Some(tree) = separating? {
        let mut forest = Forest::default();
        let root = forest.copy(tree, |tree| &space.trees[tree as usize]);
        return Ok(Finding::Input(forest.sample(root, left.alphabet().shape())));
    }

    // In a reduced basis, a vector's coordinates are its entries where the rows start.
    let (semiring, basis) = (left.semiring(), exact_basis(space, primes, budget, effort)?);
    let columns = Matrix::from_rows(semiring, basis.iter().cloned()).transposed();
    let leading = basis.iter().enumerate().flat_map(|(row, own)| {
        union.rules_of(own[0].0).iter().map(move |rule| (State::at(row), rule))
    });
    budget
        .afford(expansion_bytes(&columns, leading.clone().map(|(_, rule)| &rule.children[..])))?;
    let mut rules = Vec::new();
    for (step, (head, rule)) in leading.enumerate() {
        budget.tick(step)?;
        expand(semiring, &columns, head, (rule.symbol, &rule.children, &rule.weight), &mut rules);
    }
    let part = |range: std::ops::Range<usize>| {
        let inside = |(state, weight): &(State, Rational)| {
            range
                .contains(&state.index())
                .then(|| (State::at(state.index() - range.start), weight.clone()))
        };
        Matrix::from_rows(semiring, basis.iter().map(|row| row.iter().filter_map(inside).collect()))
    };
    let pairs = (part(0..left.state_count()), part(left.state_count()..union.state_count()));
    Ok(Finding::Proof(Terms::default(), chain_through(left, right, pairs, rules, Relation::Equal)))
}
