//! Finds trees whose vectors are a basis of the span of all trees' vectors, modulo a prime.
//!
//! Each symbol is linear in each of its children. So the span is complete once no symbol leads out of
//! it from basis trees. A symbol with one child is tried on every basis tree. A symbol with several
//! children would need exponentially many tuples, so it is applied to random vectors of the span
//! instead. If the result lies outside, they are replaced by basis trees one at a time. Bad luck can
//! only leave the span too small, and then the checker rejects the proof.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use smallvec::{SmallVec, smallvec};

use crate::algorithms::transform::{Echelon, Residues};
use crate::automaton::{Automaton, Lists, Node, State, Symbol, run_of};

/// The memory that an entry of the basis takes, with its copies.
pub(super) const BYTES_PER_ENTRY: usize = 48;

/// The span of the basis trees that have been found so far.
pub(super) struct Space<'a> {
    /// Both automata side by side.
    pub union: &'a Automaton,
    pub prime: u64,
    /// The vectors of the basis trees, in echelon form.
    pub echelon: Echelon,
    /// The roots of the basis trees. Their children are earlier basis trees.
    pub trees: Vec<Node>,
    /// The vector of each basis tree.
    vectors: Vec<Residues>,
    /// The residue of the weight of each rule.
    weights: Vec<u64>,
}

/// The residue of the weight of each rule, unless `prime` divides a denominator.
fn rule_residues(union: &Automaton, prime: u32, budget: &Budget) -> Result<Option<Vec<u64>>, Stop> {
    let mut known = FxHashMap::default();
    let rules = union.rules();
    let residues = budget.gather(rules.iter().map_while(|rule| {
        *known.entry(rule.weight).or_insert_with(|| rule.weight.residue(prime))
    }))?;
    Ok((residues.len() == rules.len()).then_some(residues))
}

/// For each symbol with several children, the indices of its rules.
fn branching_rules(union: &Automaton) -> Lists<u32> {
    let branching = union.rules().iter().zip(0..).filter(|(rule, _)| rule.children.len() > 1);
    let by_symbol = branching.map(|(rule, index)| (rule.symbol.index(), index));
    Lists::group(union.alphabet().len(), by_symbol)
}

impl<'a> Space<'a> {
    /// The span of no trees, unless `prime` divides the denominator of a rule's weight.
    pub(super) fn new(
        union: &'a Automaton,
        prime: u32,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let Some(weights) = rule_residues(union, prime, budget)? else { return Ok(None) };
        Ok(Some(Self {
            union,
            prime: prime.into(),
            echelon: Echelon::new(prime, union.state_count()),
            trees: Vec::new(),
            vectors: Vec::new(),
            weights,
        }))
    }

    /// Grows the basis until it spans all trees. Stops at the first basis tree on which the linear form
    /// `difference` is not 0, and returns it.
    pub(super) fn explore(
        &mut self,
        difference: &[u64],
        random: &mut ChaCha8Rng,
        budget: &Budget,
    ) -> Result<Option<u32>, Stop> {
        let alphabet = self.union.alphabet();
        let branching = branching_rules(self.union);
        let mut arguments = self.zero_arguments(budget)?;
        for symbol in alphabet.symbols().filter(|symbol| alphabet.arity(*symbol) == 0) {
            self.add_if_independent(Node { symbol, children: SmallVec::new() }, budget)?;
        }

        let mut next_tree = 0;
        loop {
            while next_tree < self.trees.len() {
                if self.dot(difference, &self.vectors[next_tree]) != 0 {
                    return Ok(Some(next_tree as u32));
                }
                for argument in &mut arguments {
                    self.add_multiple(argument, random.random_range(1..self.prime), next_tree);
                }
                self.try_letters_over(next_tree, budget)?;
                next_tree += 1;
            }
            // A random form that is 0 on the span is most likely not 0 on a vector outside it.
            let form = self.echelon.annihilator(|| random.random_range(1..self.prime));
            for symbol in alphabet.symbols() {
                let rules = branching.get(symbol.index());
                if let Some(node) = self.node_outside(symbol, rules, &form, &arguments, budget)? {
                    self.add_if_independent(node, budget)?;
                }
            }
            if next_tree == self.trees.len() {
                return Ok(None);
            }
        }
    }

    /// Makes `node` a basis tree if it is independent of the others, and returns whether it is.
    pub(super) fn add_if_independent(&mut self, node: Node, budget: &Budget) -> Result<bool, Stop> {
        let vector = self.vector_of(&node);
        let is_independent = self.echelon.add(&vector, budget)?;
        if is_independent {
            self.trees.push(node);
            self.vectors.push(vector);
        }
        Ok(is_independent)
    }

    /// A dense vector for each child of the widest symbol, if that has several. They will hold the
    /// random vectors of the span.
    fn zero_arguments(&self, budget: &Budget) -> Result<Vec<Vec<u64>>, Stop> {
        let alphabet = self.union.alphabet();
        let arities = alphabet.symbols().map(|symbol| alphabet.arity(symbol));
        let widest = arities.filter(|arity| *arity > 1).max().unwrap_or(0);
        budget.afford(widest * self.union.state_count() * size_of::<u64>())?;
        Ok(vec![vec![0; self.union.state_count()]; widest])
    }

    /// Tries each symbol with one child that can stand over a basis tree.
    fn try_letters_over(&mut self, tree: usize, budget: &Budget) -> Result<(), Stop> {
        let mut letters: Vec<Symbol> = self.vectors[tree]
            .iter()
            .flat_map(|(state, _)| self.union.occurrences(State(*state)))
            .map(|occurrence| occurrence.symbol)
            .filter(|symbol| self.union.alphabet().arity(*symbol) == 1)
            .collect();
        letters.sort_unstable();
        letters.dedup();
        for (step, symbol) in letters.into_iter().enumerate() {
            budget.tick(step)?;
            budget.afford(self.echelon.entries * BYTES_PER_ENTRY)?;
            self.add_if_independent(Node { symbol, children: smallvec![tree as u32] }, budget)?;
        }
        Ok(())
    }

    /// A node of `symbol`, which has these `rules`, on whose vector `form` is not 0. Each child is the
    /// earliest basis tree that keeps it so, while random `arguments` stand for the later children.
    fn node_outside(
        &self,
        symbol: Symbol,
        rules: &[u32],
        form: &[u64],
        arguments: &[Vec<u64>],
        budget: &Budget,
    ) -> Result<Option<Node>, Stop> {
        if rules.is_empty() {
            return Ok(None);
        }
        let mut children = SmallVec::new();
        for _ in 0..self.union.alphabet().arity(symbol) {
            budget.check()?;
            let on_child = self.form_on_next_child(rules, form, &children, arguments);
            if on_child.iter().all(|coefficient| *coefficient == 0) {
                return Ok(None);
            }
            let tree = self.vectors.iter().position(|vector| self.dot(&on_child, vector) != 0);
            let Some(tree) = tree else { return Ok(None) };
            children.push(tree as u32);
        }
        Ok(Some(Node { symbol, children }))
    }

    /// What `form` gives a node with these `rules`, as a linear form in the child that follows the
    /// `chosen` basis trees. The children after that one are random `arguments`.
    fn form_on_next_child(
        &self,
        rules: &[u32],
        form: &[u64],
        chosen: &[u32],
        arguments: &[Vec<u64>],
    ) -> Vec<u64> {
        let position = chosen.len();
        let mut on_child = vec![0; form.len()];
        for index in rules.iter().map(|index| *index as usize) {
            let rule = self.union.rules().at(index);
            let mut product = self.times(self.weights[index], form[rule.state.index()]);
            for (tree, state) in chosen.iter().zip(rule.children) {
                product = self.times(product, self.entry(*tree, *state));
            }
            for (argument, state) in arguments.iter().zip(rule.children).skip(position + 1) {
                product = self.times(product, argument[state.index()]);
            }
            let coefficient = &mut on_child[rule.children[position].index()];
            *coefficient = (*coefficient + product) % self.prime;
        }
        on_child
    }

    /// The vector of a node over basis trees.
    fn vector_of(&self, node: &Node) -> Residues {
        let Some(first_child) = node.children.first() else {
            return self.vector_of_leaf(node.symbol);
        };
        let mut summands = Vec::new();
        for (first_state, first_entry) in &self.vectors[*first_child as usize] {
            let occurrences = self.union.occurrences(State(*first_state));
            let as_first_child = run_of(occurrences, &(node.symbol, 0), |occurrence| {
                (occurrence.symbol, occurrence.position)
            });
            for occurrence in &occurrences[as_first_child] {
                let rule = self.union.rules().at(occurrence.rule as usize);
                let mut product = self.times(self.weights[occurrence.rule as usize], *first_entry);
                for (tree, state) in node.children.iter().zip(rule.children).skip(1) {
                    product = self.times(product, self.entry(*tree, *state));
                }
                summands.push((rule.state.0, product));
            }
        }
        self.sum_by_state(summands)
    }

    fn vector_of_leaf(&self, symbol: Symbol) -> Residues {
        let entries = self.union.leaf(symbol).iter().map(|(state, _)| {
            let rule = self.union.symbol_range(*state, symbol).start;
            (state.0, self.weights[rule])
        });
        self.sum_by_state(entries.collect())
    }

    /// What a basis tree weighs at a state.
    fn entry(&self, tree: u32, state: State) -> u64 {
        let vector = &self.vectors[tree as usize];
        let Ok(position) = vector.binary_search_by_key(&state.0, |(index, _)| *index) else {
            return 0;
        };
        let (_, residue) = vector[position];
        residue
    }

    #[inline]
    fn times(&self, a: u64, b: u64) -> u64 {
        a * b % self.prime
    }

    fn dot(&self, dense: &[u64], sparse: &Residues) -> u64 {
        let products = sparse.iter().map(|(index, value)| dense[*index as usize] * value);
        products.fold(0, |sum, product| (sum + product) % self.prime)
    }

    /// Adds a multiple of the vector of a basis tree to a dense vector.
    fn add_multiple(&self, dense: &mut [u64], multiple: u64, tree: usize) {
        for (index, value) in &self.vectors[tree] {
            let entry = &mut dense[*index as usize];
            *entry = (*entry + multiple * value) % self.prime;
        }
    }

    /// The sparse vector that is the sum of these entries.
    fn sum_by_state(&self, mut summands: Residues) -> Residues {
        summands.sort_unstable_by_key(|(state, _)| *state);
        let mut vector = Vec::new();
        for group in summands.chunk_by(|(a, _), (b, _)| a == b) {
            let (state, _) = group[0];
            let sum = group.iter().fold(0, |sum, (_, value)| (sum + value) % self.prime);
            if sum != 0 {
                vector.push((state, sum));
            }
        }
        vector
    }
}
