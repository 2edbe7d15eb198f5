//! The weight that an automaton gives to a word or a tree.

use rustc_hash::FxHashMap;
use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::{Automaton, Node, Pumped, Sample, State, Symbol, Vector, entry, run_of};
use crate::semiring::Sum;

/// A step with so many terms for each state adds them up in place.
const DENSE: usize = 32;
/// The most bits of a weight. Shared subtrees and repeated squaring can ask for far more.
pub(crate) const MAX_BITS: usize = 300_000;
/// The most states that the cycle of a pumped word may reach, since its matrix can fill up.
const MAX_PUMPED_STATES: usize = 4096;

/// The most bits by which one letter may scale a vector, to keep its entries whole.
const DENOMINATOR_BITS: usize = 128;
/// The rules of so many states, if they are so many, may well overlap, and are added up as they come.
const MANY_STATES: usize = 16;
const MANY_TERMS: usize = 2048;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the weight has more than {MAX_BITS} bits, which is the limit")]
pub(crate) struct TooLong;

impl TooLong {
    pub(super) fn unless_short(weight: &Rational) -> Result<&Rational, Self> {
        if weight.bits() > MAX_BITS { Err(Self) } else { Ok(weight) }
    }
}

pub(super) fn checked(vector: Vector) -> Result<Vector, TooLong> {
    vector.iter().try_for_each(|(_, weight)| TooLong::unless_short(weight).map(drop))?;
    Ok(vector)
}

impl Automaton {
    /// The sum of the products of the entries that both vectors have.
    pub(crate) fn dot(&self, a: &[(State, Rational)], b: &[(State, Rational)]) -> Option<Rational> {
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        let product = |(state, weight): &(State, Rational)| {
            Some(self.semiring.times(weight, entry(long, *state)?))
        };
        self.semiring.sum(short.iter().filter_map(product))
    }

    /// The weight of a tree, given its weight at each state.
    pub(crate) fn at_root(&self, below: &[(State, Rational)]) -> Option<Rational> {
        self.dot(self.initial(), below)
    }

    /// The weight at each state of `symbol` over subtrees with the given weights.
    pub(crate) fn apply(&self, symbol: Symbol, below: &[&[(State, Rational)]]) -> Vector {
        let Some((first, others)) = below.split_first() else { return self.leaf(symbol).to_vec() };
        let mut terms = Vec::new();
        for (child, weight) in *first {
            let places = self.occurrences(*child);
            for place in
                &places[run_of(places, &(symbol, 0), |place| (place.symbol, place.position))]
            {
                let rule = &self.rules()[place.rule as usize];
                let mut factors = others
                    .iter()
                    .zip(&rule.children[1..])
                    .map(|(vector, child)| entry(vector, *child));
                if factors.clone().all(|factor| factor.is_some()) {
                    let start = self.semiring.times(&rule.weight, weight);
                    let product = factors.try_fold(start, |product, factor| {
                        Some(self.semiring.times(&product, factor?))
                    });
                    terms.extend(product.map(|product| (rule.state, product)));
                }
            }
        }
        self.semiring.total(terms)
    }

    fn after_a_dense_step(&self, from: &[(State, Rational)], letter: Symbol) -> Vector {
        let mut sums = vec![Sum::Zero; self.state_count()];
        for (state, weight) in from {
            for rule in self.rules_for(*state, letter) {
                sums[rule.children[0].index()].add(self.semiring, weight, &rule.weight);
            }
        }
        self.states().zip(sums).filter_map(|(state, sum)| Some((state, sum.value()?))).collect()
    }

    /// The rules of a sum of states: for each symbol and children, in their order, the weight.
    pub(crate) fn moves(&self, from: &[(State, Rational)]) -> Vec<((Symbol, &[State]), Rational)> {
        let rules = from.iter().flat_map(|(state, weight)| {
            self.rules_of(*state).iter().map(move |rule| (weight, rule))
        });
        let count: usize = from.iter().map(|(state, _)| self.rules_of(*state).len()).sum();
        let mut terms = Vec::new();
        if from.len() < MANY_STATES || count < MANY_TERMS {
            terms.reserve(count);
            rules.for_each(|(weight, rule)| {
                terms.push((rule.key(), self.semiring.times(weight, &rule.weight)))
            });
        } else {
            let mut sums = FxHashMap::<_, Sum>::default();
            rules.for_each(|(weight, rule)| {
                sums.entry(rule.key()).or_default().add(self.semiring, weight, &rule.weight)
            });
            terms.extend(sums.into_iter().filter_map(|(key, sum)| Some((key, sum.value()?))));
        }
        self.semiring.total(terms)
    }

    /// A short multiplier that makes all these weights whole, or else the semiring's one.
    fn common_denominator<'a>(&self, mut weights: impl Iterator<Item = &'a Rational>) -> Rational {
        let widen = |common: Rational, weight: &Rational| {
            Some(&common * &(&common * weight).denominator())
                .filter(|common| common.bits() <= DENOMINATOR_BITS)
        };
        let common = self.semiring.is_linear().then(|| weights.try_fold(Rational::ONE, widen));
        common.flatten().unwrap_or_else(|| self.semiring.one())
    }

    /// The row vector `from` after reading `word`.
    pub(crate) fn after(
        &self,
        from: &[(State, Rational)],
        word: &[Symbol],
    ) -> Result<Vector, TooLong> {
        self.after_until(from, word, Budget::unlimited())
    }

    /// The vector is kept as a multiple, by `scale`, in which sums need no gcd while its entries are whole.
    fn after_until<'a>(
        &self,
        from: &[(State, Rational)],
        word: impl IntoIterator<Item = &'a Symbol>,
        budget: &Budget,
    ) -> Result<Vector, TooLong> {
        let (semiring, mut vector, mut scale) = (self.semiring, from.to_vec(), self.semiring.one());
        let unscaled = |vector: Vector, scale: &Rational| {
            checked(
                vector
                    .into_iter()
                    .map(|(state, weight)| (state, semiring.divide(&weight, scale)))
                    .collect(),
            )
        };
        for letter in word {
            let rules = |state: &State| self.rules_for(*state, *letter);
            let weights =
                vector.iter().flat_map(|(state, _)| rules(state)).map(|rule| &rule.weight);
            let count: usize = vector.iter().map(|(state, _)| rules(state).len()).sum();
            if count >= DENSE * self.state_count() {
                vector = self.after_a_dense_step(&vector, *letter);
            } else {
                let by = self.common_denominator(weights);
                let (is_whole, mut steps) =
                    (by == semiring.one(), Vec::with_capacity(vector.len()));
                for (state, weight) in &vector {
                    steps.extend(rules(state).iter().map(|rule| {
                        let step = if is_whole {
                            &rule.weight
                        } else {
                            &semiring.times(&rule.weight, &by)
                        };
                        (rule.children[0], semiring.times(weight, step))
                    }));
                }
                (vector, scale) = (semiring.total(steps), semiring.times(&scale, &by));
            }
            if budget.check().is_err() {
                return Err(TooLong);
            } else if vector
                .iter()
                .map(|entry| &entry.1)
                .chain([&scale])
                .any(|number| number.bits() > MAX_BITS)
            {
                (vector, scale) = (unscaled(vector, &scale)?, semiring.one());
            }
        }
        unscaled(vector, &scale)
    }

    /// The weight of reading `word` from the row vector `from`, and ending.
    pub(crate) fn ending(
        &self,
        from: &[(State, Rational)],
        word: &[Symbol],
    ) -> Result<Option<Rational>, TooLong> {
        Ok(self.dot(&self.after(from, word)?, self.leaf(Symbol::END)))
    }

    /// The weight of `node` at each state, given those of the nodes before it. It gives up once the budget ends.
    pub(super) fn weigh_node(
        &self,
        node: &Node,
        vectors: &[Vector],
        budget: &Budget,
    ) -> Result<Vector, TooLong> {
        let below: Vec<_> =
            node.children.iter().map(|child| &vectors[*child as usize][..]).collect();
        // A product of many long weights would take minutes before it is found too long.
        let longest = |vector: &&[(State, Rational)]| {
            vector.iter().map(|entry| entry.1.bits()).max().unwrap_or(0)
        };
        let is_wide = below.len() > 2 && !self.semiring.is_tropical();
        if budget.check().is_err()
            || is_wide && below.iter().map(longest).sum::<usize>() > 2 * MAX_BITS
        {
            return Err(TooLong);
        }
        checked(self.apply(node.symbol, &below))
    }

    /// The same for each of the `nodes`.
    pub(super) fn weigh_nodes(
        &self,
        nodes: &[Node],
        budget: &Budget,
    ) -> Result<Vec<Vector>, TooLong> {
        let mut vectors: Vec<Vector> = Vec::with_capacity(nodes.len());
        for node in nodes {
            vectors.push(self.weigh_node(node, &vectors, budget)?);
        }
        Ok(vectors)
    }

    /// Squares the matrix of the cycle, on the states that the cycle reaches from the prefix.
    /// It gives up once the budget ends.
    pub(crate) fn weigh_pumped(
        &self,
        pumped: &Pumped,
        budget: &Budget,
    ) -> Result<Option<Rational>, TooLong> {
        let mut vector = self.after(self.initial(), &pumped.prefix)?;
        let mut power = rustc_hash::FxHashMap::<State, Vector>::default();
        let mut open: Vec<_> = vector.iter().map(|entry| entry.0).collect();
        while let Some(state) = open.pop() {
            if let std::collections::hash_map::Entry::Vacant(slot) = power.entry(state) {
                let row = slot.insert(self.after(&[(state, self.semiring.one())], &pumped.cycle)?);
                open.extend(row.iter().map(|entry| entry.0));
            }
            if power.len() > MAX_PUMPED_STATES {
                return Err(TooLong);
            }
        }
        let times = |vector: &Vector, matrix: &rustc_hash::FxHashMap<State, Vector>| {
            let terms = vector.iter().flat_map(|(state, weight)| {
                matrix[state].iter().map(move |(to, step)| (*to, self.semiring.times(weight, step)))
            });
            if budget.check().is_err() {
                Err(TooLong)
            } else {
                checked(self.semiring.total(terms.collect()))
            }
        };
        let mut count = pumped.times.clone();
        // One squaring costs as much as a round for each state.
        if let Some(rounds) =
            count.to_i64().filter(|rounds| (0..=power.len() as i64).contains(rounds))
        {
            let word = std::iter::repeat_n(&pumped.cycle, rounds as usize).flatten();
            vector = self.after_until(&vector, word, budget)?;
            count = Rational::ZERO;
        }
        while count.is_positive() {
            let half = (&count / &Rational::from(2)).floor();
            if &half + &half != count {
                vector = times(&vector, &power)?;
            }

            if half.is_positive() {
                power = power
                    .iter()
                    .map(|(state, row)| Ok((*state, times(row, &power)?)))
                    .collect::<Result<_, _>>()?;
            }
            count = half;
        }
        self.ending(&vector, &pumped.suffix)
    }

    /// The weight of a sample of the automaton's own shape and alphabet, unless the budget ends first.
    pub(crate) fn weigh(
        &self,
        sample: &Sample,
        budget: &Budget,
    ) -> Result<Option<Rational>, TooLong> {
        match sample {
            Sample::Word(word) => {
                self.ending(&self.after_until(self.initial(), word, budget)?, &[])
            }
            Sample::Tree(nodes) => {
                Ok(self.weigh_nodes(nodes, budget)?.last().and_then(|root| self.at_root(root)))
            }
            Sample::Pumped(pumped) => self.weigh_pumped(pumped, budget),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_may_have_the_most_bits_and_no_more() {
        let fits = |exponent: usize| {
            checked(vec![(State(0), Rational::power_of_two(exponent as i32))]).is_ok()
        };
        assert_eq!([MAX_BITS - 2, MAX_BITS - 1].map(fits), [true, false]);
    }

    #[test]
    fn a_pumped_cycle_may_reach_the_most_states_and_no_more() {
        let weigh = |count: usize| {
            let loops: String = (0..count)
                .map(|at| format!("initial s{at}\nfinal s{at}\ns{at} a s{at} 2\n"))
                .collect();
            let automaton: Automaton = format!("semiring max-plus\n{loops}").parse().unwrap();
            let cycle = Vec::from_iter(automaton.alphabet().find("a", 1));
            automaton.weigh(
                &Sample::Pumped(Pumped {
                    prefix: Vec::new(),
                    cycle,
                    times: 5.into(),
                    suffix: Vec::new(),
                }),
                Budget::unlimited(),
            )
        };
        assert_eq!(
            [MAX_PUMPED_STATES, MAX_PUMPED_STATES + 1].map(weigh),
            [Ok(Some(10.into())), Err(TooLong)]
        );
    }
}
