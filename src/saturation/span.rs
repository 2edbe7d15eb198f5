//! Equivalence in plus-times: saturation with "in the linear span" for "covered" (after
//! Schützenberger and Tzeng). The span has at most as many dimensions as both sides have states.
//!
//! The search runs modulo a prime, where numbers cannot grow. Only the reduced basis of the span is
//! brought back to the rationals, from as many primes as it takes. An unlucky prime can spoil a
//! proposal, which the checker then refuses; another `attempt` uses other primes.
//!
//! A symbol with several children is not applied to every tuple of basis trees, of which there are
//! exponentially many. It is applied to random vectors of the span, and if the result lies outside,
//! they are replaced by basis trees one at a time.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::chain_through;
use super::echelon::{Echelon, Residues};
use crate::automaton::{Automaton, Forest, Lists, Node, State, Symbol, Vector, run_of};
use crate::effort::Effort;
use crate::evidence::{Finding, Matrix, Relation};
use crate::transform::{expand, expansion_bytes};

/// Enough for entries of about 60,000 bits.
const MAX_PRIMES: usize = 4_096;
const BYTES_AN_ENTRY: usize = 48;

/// Both automata side by side, modulo a prime, with the trees of a basis found so far.
struct Space<'a> {
    union: &'a Automaton,
    prime: u64,
    weights: Vec<u64>,
    echelon: Echelon,
    trees: Vec<Node>,
    vectors: Vec<Residues>,
}

fn residues<'a>(weights: impl Iterator<Item = &'a Rational>, prime: u32) -> Option<Vec<u64>> {
    let mut known = FxHashMap::default();
    weights.map(|weight| *known.entry(weight).or_insert_with(|| weight.residue(prime))).collect()
}

fn at(vector: &Residues, state: State) -> u64 {
    vector.binary_search_by_key(&state.0, |entry| entry.0).map_or(0, |found| vector[found].1)
}

impl<'a> Space<'a> {
    fn new(union: &'a Automaton, prime: u32) -> Option<Self> {
        let (weights, echelon) = (
            residues(union.rules().iter().map(|rule| &rule.weight), prime)?,
            Echelon::new(prime, union.state_count()),
        );
        Some(Self {
            union,
            prime: prime.into(),
            weights,
            echelon,
            trees: Vec::new(),
            vectors: Vec::new(),
        })
    }

    fn dot(&self, dense: &[u64], sparse: &Residues) -> u64 {
        sparse
            .iter()
            .fold(0, |sum, (index, value)| (sum + dense[*index as usize] * value) % self.prime)
    }

    fn total(&self, mut terms: Residues) -> Residues {
        terms.sort_unstable_by_key(|term| term.0);
        let sums = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().fold(0, |sum, term| (sum + term.1) % self.prime)));
        sums.filter(|sum| sum.1 != 0).collect()
    }

    fn vector(&self, node: &Node) -> Residues {
        let Some(first) = node.children.first() else {
            let leaves = self.union.leaf(node.symbol).iter().map(|(state, _)| {
                (state.0, self.weights[self.union.symbol_range(*state, node.symbol).start])
            });
            return self.total(leaves.collect());
        };
        let mut terms = Vec::new();
        for (child, value) in &self.vectors[*first as usize] {
            let places = self.union.occurrences(State(*child));
            for place in
                &places[run_of(places, &(node.symbol, 0), |place| (place.symbol, place.position))]
            {
                let rule = &self.union.rules()[place.rule as usize];
                let others = node
                    .children
                    .iter()
                    .zip(&rule.children)
                    .skip(1)
                    .map(|(tree, child)| at(&self.vectors[*tree as usize], *child));
                terms.push((
                    rule.state.0,
                    others
                        .chain([*value])
                        .fold(self.weights[place.rule as usize], |a, b| a * b % self.prime),
                ));
            }
        }
        self.total(terms)
    }

    /// Makes `node` a basis tree, if it is independent of the others.
    fn offer(&mut self, node: Node) -> bool {
        let vector = self.vector(&node);
        let independent = self.echelon.add(&vector);
        if independent {
            self.trees.push(node);
            self.vectors.push(vector);
        }
        independent
    }

    /// The symbols with one child that can stand over a basis tree.
    fn letters_over(&self, tree: usize) -> Vec<Symbol> {
        let places =
            self.vectors[tree].iter().flat_map(|(state, _)| self.union.occurrences(State(*state)));
        let mut letters: Vec<_> = places
            .map(|place| place.symbol)
            .filter(|symbol| self.union.alphabet().arity(*symbol) == 1)
            .collect();
        letters.sort_unstable();
        letters.dedup();
        letters
    }

    /// A node with these `rules` over the earliest basis trees on which `form` is not 0. `arguments`
    /// are random vectors of the span.
    fn outside(&self, rules: &[u32], form: &[u64], arguments: &[Vec<u64>]) -> Option<Node> {
        let symbol = self.union.rules()[*rules.first()? as usize].symbol;
        let mut node = Node { symbol, children: smallvec::SmallVec::new() };
        for position in 0..self.union.alphabet().arity(symbol) {
            let mut slope = vec![0; form.len()];
            for (rule, weight) in rules
                .iter()
                .map(|rule| (&self.union.rules()[*rule as usize], self.weights[*rule as usize]))
            {
                let chosen = node
                    .children
                    .iter()
                    .zip(&rule.children)
                    .map(|(tree, child)| at(&self.vectors[*tree as usize], *child));
                let random = arguments
                    .iter()
                    .zip(&rule.children)
                    .skip(position + 1)
                    .map(|(argument, child)| argument[child.index()]);
                let term = chosen
                    .chain(random)
                    .chain([form[rule.state.index()]])
                    .fold(weight, |a, b| a * b % self.prime);
                let cell = &mut slope[rule.children[position].index()];
                *cell = (*cell + term) % self.prime;
            }
            slope.iter().any(|value| *value != 0).then_some(())?;
            node.children
                .push(self.vectors.iter().position(|vector| self.dot(&slope, vector) != 0)? as u32);
        }
        Some(node)
    }

    /// Grows the basis until it spans all trees. Returns a basis tree that `difference` separates, if any.
    fn explore(
        &mut self,
        difference: &[u64],
        random: &mut ChaCha8Rng,
        budget: &Budget,
    ) -> Result<Option<u32>, Stop> {
        let (union, alphabet, prime) = (self.union, self.union.alphabet(), self.prime);
        let branching = union.rules().iter().zip(0..).filter(|(rule, _)| rule.children.len() > 1);
        let branching = Lists::group(
            alphabet.len(),
            branching.map(|(rule, index)| (rule.symbol.index(), index)),
        );
        let widest = alphabet
            .symbols()
            .map(|symbol| alphabet.arity(symbol))
            .filter(|arity| *arity > 1)
            .max()
            .unwrap_or(0);
        budget.afford(widest * union.state_count() * size_of::<u64>())?;
        let mut arguments = vec![vec![0; union.state_count()]; widest];
        for symbol in alphabet.symbols().filter(|symbol| alphabet.arity(*symbol) == 0) {
            self.offer(Node { symbol, children: smallvec::SmallVec::new() });
        }
        let mut next = 0;
        loop {
            while let Some(vector) = self.vectors.get(next) {
                if self.dot(difference, vector) != 0 {
                    return Ok(Some(next as u32));
                }
                for argument in &mut arguments {
                    let share = random.random_range(1..prime);
                    vector.iter().for_each(|(index, value)| {
                        argument[*index as usize] =
                            (argument[*index as usize] + share * value) % prime
                    });
                }
                for (step, symbol) in self.letters_over(next).into_iter().enumerate() {
                    budget
                        .tick(step)
                        .and_then(|()| budget.afford(self.echelon.entries * BYTES_AN_ENTRY))?;
                    self.offer(Node { symbol, children: [next as u32][..].into() });
                }
                next += 1;
            }
            let form = self.echelon.annihilator(|| random.random_range(1..prime));
            for symbol in alphabet.symbols() {
                budget.check()?;
                if let Some(node) = self.outside(branching.get(symbol.index()), &form, &arguments) {
                    self.offer(node);
                }
            }
            if next == self.vectors.len() {
                return Ok(None);
            }
        }
    }
}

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
    for (prime, mut again) in
        others.take(MAX_PRIMES).filter_map(|prime| Some((prime, Space::new(union, prime)?)))
    {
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
    let (union, mut random) = (left.beside(right), ChaCha8Rng::seed_from_u64(attempt));
    let is_prime = |number: &u32| {
        (3..)
            .step_by(2)
            .take_while(|factor| factor * factor <= *number)
            .all(|factor| !number.is_multiple_of(factor))
    };
    let mut primes =
        (1 << 29..=random.random_range(1_u32 << 30..1 << 31) | 1).rev().step_by(2).filter(is_prime);
    let open = |prime: u32| {
        let mut difference = vec![0; union.state_count()];
        for (state, weight) in left.initial() {
            difference[state.index()] = weight.residue(prime)?;
        }
        for (state, weight) in right.initial() {
            difference[left.state_count() + state.index()] = (-weight).residue(prime)?;
        }
        Some((Space::new(&union, prime)?, difference))
    };
    let (mut space, difference) =
        primes.find_map(open).ok_or_else(|| Stop::GaveUp("no prime is usable".to_owned()))?;
    let separating = space.explore(&difference, &mut random, budget);
    effort.count("dimensions", space.trees.len());
    if let Some(tree) = separating? {
        let mut forest = Forest::default();
        let root = forest.copy(tree, |tree| &space.trees[tree as usize]);
        return Ok(Finding::Witness(forest.sample(root, left.alphabet().shape())));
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
    Ok(Finding::Proof(chain_through(left, right, pairs, rules, Relation::Equal)))
}
