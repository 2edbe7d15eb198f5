//! The span of the vectors of all trees, modulo a prime.
//!
//! A symbol with several children is not applied to every tuple of basis trees, of which there are
//! exponentially many. It is applied to random vectors of the span, and if the result lies outside,
//! they are replaced by basis trees one at a time.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Lists, Node, State, Symbol, run_of};
use crate::transform::{Echelon, Residues};

pub(super) const BYTES_AN_ENTRY: usize = 48;

/// Both automata side by side, modulo a prime, with the trees of a basis found so far.
pub(super) struct Space<'a> {
    pub union: &'a Automaton,
    pub prime: u64,
    weights: Vec<u64>,
    pub echelon: Echelon,
    pub trees: Vec<Node>,
    vectors: Vec<Residues>,
}

/// The weight of each rule, unless `prime` divides a denominator.
fn residues(union: &Automaton, prime: u32, budget: &Budget) -> Result<Option<Vec<u64>>, Stop> {
    let mut known = FxHashMap::default();
    let weights = union.rules().iter().map(|rule| &rule.weight);
    let residue = |weight| *known.entry(weight).or_insert_with(|| Rational::residue(weight, prime));
    let all = budget.gather(weights.map_while(residue))?;
    Ok((all.len() == union.rules().len()).then_some(all))
}

pub(super) fn at(vector: &Residues, state: State) -> u64 {
    vector.binary_search_by_key(&state.0, |entry| entry.0).map_or(0, |found| vector[found].1)
}

impl<'a> Space<'a> {
    pub(super) fn new(
        union: &'a Automaton,
        prime: u32,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        Ok(residues(union, prime, budget)?.map(|weights| Self {
            union,
            prime: prime.into(),
            weights,
            echelon: Echelon::new(prime, union.state_count()),
            trees: Vec::new(),
            vectors: Vec::new(),
        }))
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
    pub(super) fn offer(&mut self, node: Node) -> bool {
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
    fn outside(
        &self,
        rules: &[u32],
        form: &[u64],
        arguments: &[Vec<u64>],
        budget: &Budget,
    ) -> Result<Option<Node>, Stop> {
        let Some(first) = rules.first() else { return Ok(None) };
        let symbol = self.union.rules()[*first as usize].symbol;
        let mut node = Node { symbol, children: smallvec::SmallVec::new() };
        for position in 0..self.union.alphabet().arity(symbol) {
            budget.check()?;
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
            let is_flat = slope.iter().all(|value| *value == 0);
            let is_outside = |vector| self.dot(&slope, vector) != 0;
            match (!is_flat).then(|| self.vectors.iter().position(is_outside)).flatten() {
                Some(child) => node.children.push(child as u32),
                None => return Ok(None),
            }
        }
        Ok(Some(node))
    }

    /// Grows the basis until it spans all trees. Returns a basis tree that `difference` separates, if any.
    pub(super) fn explore(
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
                let rules = branching.get(symbol.index());
                if let Some(node) = self.outside(rules, &form, &arguments, budget)? {
                    self.offer(node);
                }
            }
            if next == self.vectors.len() {
                return Ok(None);
            }
        }
    }
}
