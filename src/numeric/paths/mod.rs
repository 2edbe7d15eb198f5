//! Longest paths and best cycles in a graph, by Howard's policy iteration.
//!
//! A path weighs the semiring's product of its edges, and the *longest* is the greatest in the semiring's
//! order. In min-plus that is the cheapest path, and in plus-times the likeliest. A cycle *gains* if it
//! weighs more than the semiring's one.
//!
//! Each strongly connected component is first solved in floats. The exact iteration starts from that
//! policy, and so usually only confirms it. [`policy`] has the iteration itself.

mod policy;
#[cfg(test)]
mod tests;

use simatrix_backends::{Budget, Stop};
use simatrix_base::{Lists, Rational};
use simatrix_kernel::automaton::{Components, State};

use crate::semiring::{Semiring, SemiringExt};
use policy::{Arithmetic, Policy};

/// A float counts as greater than another only if it is greater by this part.
const FLOAT_TOLERANCE: f64 = 1e-12;

/// Logarithms are kept below this in size, so that the sums of many stay finite.
const LARGEST_LOGARITHM: f64 = 1e100;

/// In plus-times, the weight of a path is rounded up to the second number of bits once it has more than
/// the first.
const LONGEST_VALUE_BITS: usize = 4_096;
const ROUNDED_VALUE_BITS: u32 = 200;

/// The edges of a cycle, in their order.
pub(crate) type Cycle = Vec<usize>;

/// A directed graph. Its edges are numbered by their sources, and their weights are kept apart from it.
pub(crate) struct Graph {
    /// For each node, the target of each of its edges.
    targets: Lists<u32>,
    /// For each edge, its source.
    sources: Vec<u32>,
    /// For each node, the edges that lead to it.
    incoming: Lists<u32>,
    components: Components,
}

/// The result of [`Graph::longest_paths`].
pub(crate) enum Paths {
    Longest {
        /// For each node, the weight of its longest path, unless it has none. A very long plus-times
        /// weight is rounded up, so each value is at least every edge times the value of its target.
        values: Vec<Option<Rational>>,
        /// For each node, the first edge of that path, unless the path ends at once.
        first_edges: Vec<Option<u32>>,
    },
    /// This cycle gains, so there are ever longer paths.
    Unbounded(Cycle),
}

struct Logarithms<F>(F);

impl<F: Fn(usize) -> f64> Arithmetic for Logarithms<F> {
    type Value = f64;

    #[inline]
    fn through(&self, edge: usize, onward: &f64) -> f64 {
        self.0(edge) + onward
    }

    #[inline]
    fn is_greater(&self, new: &f64, old: &f64) -> bool {
        *new > old + FLOAT_TOLERANCE * old.abs().max(1.0)
    }
}

struct Exact<'a> {
    semiring: Semiring,
    weights: &'a [Rational],
}

impl Arithmetic for Exact<'_> {
    type Value = Rational;

    #[inline]
    fn through(&self, edge: usize, onward: &Rational) -> Rational {
        let value = self.semiring.times(&self.weights[edge], onward);
        if self.semiring.is_linear() && value.bits() > LONGEST_VALUE_BITS {
            return value.rounded(ROUNDED_VALUE_BITS, true);
        }
        value
    }

    #[inline]
    fn is_greater(&self, new: &Rational, old: &Rational) -> bool {
        !self.semiring.at_most(new, old)
    }
}

impl Exact<'_> {
    fn gains(&self, cycle: &Cycle) -> bool {
        let one = self.semiring.one();
        let weight = cycle
            .iter()
            .fold(one.clone(), |weight, edge| self.semiring.times(&weight, &self.weights[*edge]));
        self.is_greater(&weight, &one)
    }
}

fn logarithm(semiring: Semiring, weight: &Rational) -> f64 {
    semiring.logarithm(weight).clamp(-LARGEST_LOGARITHM, LARGEST_LOGARITHM)
}

impl Graph {
    /// The graph in which each node has an edge to each of its `targets`.
    pub(crate) fn new(targets: Lists<u32>) -> Self {
        let count = targets.len();
        let sources: Vec<u32> =
            (0..count).flat_map(|node| targets.range(node).map(move |_| node as u32)).collect();
        let incoming =
            Lists::group(count, targets.items().iter().map(|target| *target as usize).zip(0..));
        let components = Components::of_graph(count, |node| {
            targets.get(node.index()).iter().copied().map(State)
        });
        Self { targets, sources, incoming, components }
    }

    /// The numbers of the edges that leave `node`.
    pub(crate) fn edges(&self, node: usize) -> std::ops::Range<usize> {
        self.targets.range(node)
    }

    pub(crate) fn source(&self, edge: usize) -> usize {
        self.sources[edge] as usize
    }

    pub(crate) fn target(&self, edge: usize) -> usize {
        self.targets.items()[edge] as usize
    }

    /// The longest paths, given the `weights` of the edges and the weight with which a path may end at
    /// each node.
    pub(crate) fn longest_paths(
        &self,
        semiring: Semiring,
        weights: &[Rational],
        ends: &[Option<Rational>],
        budget: &Budget,
    ) -> Result<Paths, Stop> {
        let exact = Exact { semiring, weights };
        let mut policy = Policy::new(self);
        let guess = self.guess_first_edges(&exact, ends, budget)?;
        match guess {
            Ok(first_edges) => policy.first_edges = first_edges,
            Err(cycles) => {
                if let Some(cycle) = cycles.into_iter().find(|cycle| exact.gains(cycle)) {
                    return Ok(Paths::Unbounded(cycle));
                }
            }
        }
        for component in 0..self.components.members.len() {
            budget.look(component)?;
            let cycles = policy.settle(component, &exact, |node| ends[node].clone(), budget)?;
            if !cycles.is_empty() {
                let gaining = cycles.into_iter().find(|cycle| exact.gains(cycle));
                let cause = || {
                    Stop::GaveUp("a cycle is too close to gaining for rounded weights".to_owned())
                };
                return gaining.map(Paths::Unbounded).ok_or_else(cause);
            }
        }
        Ok(Paths::Longest { values: policy.values, first_edges: policy.first_edges })
    }

    /// The policy that is best in floats, or else some cycles that seem to gain.
    fn guess_first_edges(
        &self,
        exact: &Exact<'_>,
        ends: &[Option<Rational>],
        budget: &Budget,
    ) -> Result<Result<Vec<Option<u32>>, Vec<Cycle>>, Stop> {
        let mut policy = Policy::new(self);
        if !self.components.has_cycle() {
            return Ok(Ok(policy.first_edges));
        }
        let logarithms = self.logarithms(exact.semiring, exact.weights);
        let arithmetic = Logarithms(|edge: usize| logarithms[edge]);
        let end = |node: usize| ends[node].as_ref().map(|weight| logarithm(exact.semiring, weight));
        for component in 0..self.components.members.len() {
            budget.look(component)?;
            let cycles = policy.settle(component, &arithmetic, end, budget)?;
            if !cycles.is_empty() {
                return Ok(Err(cycles));
            }
        }
        Ok(Ok(policy.first_edges))
    }

    fn logarithms(&self, semiring: Semiring, weights: &[Rational]) -> Vec<f64> {
        weights.iter().map(|weight| logarithm(semiring, weight)).collect()
    }

    /// The cycle with the best mean, as far as floats can tell. The mean is taken over the edges that
    /// `is_counted` picks, and no cycle without such an edge may gain.
    ///
    /// Each counted edge is charged the best mean so far. A cycle that still gains has a better one.
    pub(crate) fn best_cycle(
        &self,
        semiring: Semiring,
        weights: &[Rational],
        is_counted: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Option<Cycle>, Stop> {
        let logarithms = self.logarithms(semiring, weights);
        let mean = |cycle: &Cycle| {
            let count = cycle.iter().filter(|edge| is_counted(**edge)).count();
            let total: f64 = cycle.iter().map(|edge| logarithms[*edge]).sum();
            if count == 0 { f64::MIN } else { total / count as f64 }
        };
        // No cycle has so low a mean as this.
        let mut best_mean =
            -1.0 - 2.0 * logarithms.iter().map(|logarithm| logarithm.abs()).sum::<f64>();
        let mut best = None;
        let mut policy = Policy::new(self);
        for component in
            (0..self.components.members.len()).filter(|index| self.components.is_cyclic[*index])
        {
            // Paths end only at one node, which is on the best cycle once the component has one.
            let mut anchor = self.components.members.get(component)[0].index();
            loop {
                policy.first_edges[anchor] = None;
                let charged =
                    |edge: usize| logarithms[edge] - if is_counted(edge) { best_mean } else { 0.0 };
                let end = |node: usize| (node == anchor).then_some(0.0);
                let cycles = policy.settle(component, &Logarithms(charged), end, budget)?;
                let means = cycles.into_iter().map(|cycle| (mean(&cycle), cycle));
                match means.max_by(|(a, _), (b, _)| a.total_cmp(b)) {
                    Some((mean, cycle)) if mean > best_mean => {
                        best_mean = mean;
                        anchor = self.source(cycle[0]);
                        best = Some(cycle);
                    }
                    Some(_) | None => break,
                }
            }
            policy.forget(component);
        }
        Ok(best)
    }

    /// The best mean of a cycle, and an eigenvector for it, both exactly. The graph must be strongly
    /// connected and have a cycle, and the semiring must be max-plus or min-plus.
    ///
    /// If each edge is charged the best mean, the longest paths to a node of the best cycle are an eigenvector.
    pub(crate) fn eigenpair(
        &self,
        semiring: Semiring,
        weights: &[Rational],
        budget: &Budget,
    ) -> Result<(Rational, Vec<Rational>), Stop> {
        let no_cycle = || Stop::GaveUp("floats found no cycle".to_owned());
        let mut cycle =
            self.best_cycle(semiring, weights, |_| true, budget)?.ok_or_else(no_cycle)?;
        loop {
            let total: Rational = cycle.iter().map(|edge| weights[*edge].clone()).sum();
            let mean = &total / &Rational::from(cycle.len() as i64);
            let charged: Vec<Rational> = weights.iter().map(|weight| weight - &mean).collect();
            let mut ends = vec![None; self.targets.len()];
            ends[self.source(cycle[0])] = Some(Rational::ZERO);
            match self.longest_paths(semiring, &charged, &ends, budget)? {
                Paths::Longest { values, .. } => {
                    return Ok((mean, values.into_iter().flatten().collect()));
                }
                Paths::Unbounded(better) => cycle = better,
            }
        }
    }
}
