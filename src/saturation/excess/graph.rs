//! The kept pairs, with an edge for each letter: a cover for the upper end, and a choice for the lower one.

use simatrix_backends::{Budget, Stop};

use super::classes::Classes;
use super::cover::{Choice, Cover, Kept, Target};
use crate::automaton::Lists;
use crate::totals::{Steps, solve};

/// A pair is widened by the error of floats for each coordinate that it comes from, and for so many more.
const SPARE_TERMS: usize = 24;
/// The left's entries are raised to the inverse of this. The right's are cut to it, and dropped below its inverse.
const HUGE: f64 = 1e120;

pub(super) struct Edge {
    pub class: usize,
    /// The pair that it leads to, widened by `margin`, and what that was divided by.
    pub pair: Vec<f64>,
    pub margin: f64,
    pub scale: f64,
    pub cover: Cover,
    pub choice: Choice,
}

/// The first edge is the one into the initial pair.
pub(super) struct Graph<'a> {
    pub classes: Classes<'a>,
    pub kept: Vec<Kept>,
    pub edges: Vec<Edge>,
    pub budget: &'a Budget,
    bytes: usize,
}

impl<'a> Graph<'a> {
    pub(super) fn new(mut classes: Classes<'a>, budget: &'a Budget) -> Result<Self, Stop> {
        let sides = classes.sides;
        let class = classes.of(sides.map(|side| side.initial().iter().map(|own| own.0).collect()));
        let mut graph = Self { classes, kept: Vec::new(), edges: Vec::new(), budget, bytes: 0 };
        graph.add_edge(
            class,
            sides.iter().flat_map(|side| side.initial()).map(|own| own.1.to_f64()).collect(),
            0,
        )?;
        Ok(graph)
    }

    pub(super) fn target(&self, edge: usize) -> Target<'_> {
        let Edge { class, pair, margin, .. } = &self.edges[edge];
        Target { class: &self.classes.all[*class], pair, margin: *margin, kept: &self.kept }
    }

    /// Finds an edge a better cover and a better choice, if there are any.
    pub(super) fn improve(&mut self, edge: usize) {
        let (before, target) = (self.edges[edge].cover.clone(), self.target(edge));
        (self.edges[edge].cover, self.edges[edge].choice) =
            (target.cover(before), target.choose(self.edges[edge].choice));
    }

    /// Adds the edge to a `pair`, each entry of which is a sum of so many `terms`.
    fn add_edge(&mut self, class: usize, mut pair: Vec<f64>, terms: usize) -> Result<usize, Stop> {
        let own = &self.classes.all[class];
        let (scale, margin) = (
            own.weigh(&pair, &own.totals)[0],
            f64::EPSILON * (SPARE_TERMS + 2 * (terms + pair.len())) as f64,
        );
        if !scale.is_normal() || pair.iter().any(|own| !own.is_finite()) {
            return Err(Stop::GaveUp("a pair leaves the range of floats".to_owned()));
        }
        for (at, entry) in pair.iter_mut().enumerate() {
            *entry = match *entry / scale {
                left if at < own.lefts() => {
                    (left * (1.0 + margin)).max(1.0 / HUGE / own.totals[at])
                }
                right if right < 1.0 / HUGE => 0.0,
                right => (right * (1.0 - margin)).min(HUGE),
            };
        }
        self.bytes += 1_000 + 200 * pair.len();
        self.budget.afford(self.bytes).and_then(|()| self.budget.tick(self.edges.len()))?;
        let cover = Cover { weights: Vec::new(), rest: pair[..own.lefts()].to_vec() };
        self.edges.push(Edge { class, pair, margin, scale, cover, choice: Choice::None });
        self.improve(self.edges.len() - 1);
        Ok(self.edges.len() - 1)
    }

    /// At least what the left weighs more on the word that ends at a kept pair.
    pub(super) fn at_the_end(&self, own: &Kept) -> f64 {
        let (class, margin) =
            (&self.classes.all[own.class], f64::EPSILON * (4 + own.pair.len()) as f64);
        let [left, right] = class.weigh(&own.pair, &class.ends);
        let is_lost = left == 0.0 && class.ends[..class.lefts()].iter().any(|end| *end > 0.0);
        if is_lost {
            f64::MIN_POSITIVE
        } else {
            (left * (1.0 + margin) - right * (1.0 - margin)).max(0.0)
        }
    }

    /// Whether the word that ends at a kept pair is in its set.
    pub(super) fn accepts(&self, own: &Kept) -> bool {
        let class = &self.classes.all[own.class];
        let [left, right] = class.weigh(&own.pair, &class.ends);
        left > right * (1.0 + 1e-12)
    }

    /// The two ends that an edge has.
    pub(super) fn ends(&self, edge: usize) -> [f64; 2] {
        let (own, target) = (&self.edges[edge], self.target(edge));
        [
            target.lead(own.choice),
            own.cover.value(target.class, |pair| self.kept[pair as usize].excess),
        ]
        .map(|end| end * own.scale)
    }

    /// What the words of an edge's choice weigh at each coordinate of its class.
    pub(super) fn chosen(&self, edge: usize) -> Option<&[f64]> {
        match self.edges[edge].choice {
            Choice::None => None,
            Choice::All => Some(&self.classes.all[self.edges[edge].class].totals),
            Choice::Like(pair) => Some(&self.kept[pair as usize].in_the_set),
        }
    }

    /// The part of `in_the_set` that the end gives, and the choices that `counts` picks.
    fn set_of(&self, own: &Kept, counts: impl Fn(Choice) -> bool) -> Vec<f64> {
        let ends = &self.classes.all[own.class].ends;
        let mut weights = if self.accepts(own) { ends.clone() } else { vec![0.0; ends.len()] };
        for (step, edge) in
            own.steps.iter().zip(&own.edges).filter(|own| counts(self.edges[*own.1].choice))
        {
            if let Some(onward) = self.chosen(*edge) {
                step.terms.iter().for_each(|(from, to, weight)| {
                    weights[*from as usize] += weight * onward[*to as usize]
                });
            }
        }
        weights
    }

    /// Gives a kept pair what its edges show.
    fn back_up(&mut self, index: usize) {
        let own = &self.kept[index];
        let excess =
            own.edges.iter().fold(self.at_the_end(own), |sum, edge| sum + self.ends(*edge)[1]);
        let weights = self.set_of(own, |_| true);
        (self.kept[index].excess, self.kept[index].in_the_set) = (excess, weights);
    }

    /// Keeps the pair of an edge, with its right lowered by the part `widening`.
    pub(super) fn keep(&mut self, edge: usize, widening: f64) -> Result<u32, Stop> {
        let (class, index) = (self.edges[edge].class, self.kept.len());
        let (mut pair, steps) = (self.edges[edge].pair.clone(), self.classes.steps(class));
        pair[self.classes.all[class].lefts()..].iter_mut().for_each(|own| *own *= 1.0 - widening);
        let mut edges = Vec::new();
        for step in steps.iter() {
            let mut next = vec![0.0; self.classes.all[step.to].ends.len()];
            step.terms
                .iter()
                .for_each(|(from, to, weight)| next[*to as usize] += pair[*from as usize] * weight);
            edges.push(self.add_edge(step.to, next, pair.len())?);
        }
        let own = &mut self.classes.all[class];
        let ratio = own.ratio(&pair);
        own.kept.insert(own.kept.partition_point(|other| other.0 < ratio), (ratio, index as u32));
        self.kept.push(Kept { class, pair, excess: 0.0, in_the_set: Vec::new(), steps, edges });
        self.back_up(index);
        self.edges[edge].cover = self.target(edge).fitted(vec![(index as u32, 1.0)]);
        Ok(index as u32)
    }

    /// For each kept pair, the others that its edges lead to, with their weights.
    fn covers(&self) -> Steps {
        let mut steps = Steps::default();
        for own in &self.kept {
            let edges = own.edges.iter().map(|edge| &self.edges[*edge]);
            steps.push(edges.flat_map(|edge| {
                edge.cover.weights.iter().map(|(pair, weight)| (*pair, weight * edge.scale))
            }));
        }
        steps
    }

    /// Gives all kept pairs what their edges show in the limit, as policy iteration does.
    fn evaluate(&mut self) -> Result<(), Stop> {
        let rest = |edge: &usize| {
            self.edges[*edge].scale
                * self.edges[*edge].cover.value(self.target(*edge).class, |_| 0.0)
        };
        let known = Vec::from_iter(
            self.kept
                .iter()
                .map(|own| self.at_the_end(own) + own.edges.iter().map(rest).sum::<f64>()),
        );
        let excesses = solve(&self.covers(), &known, None, self.budget)?;
        let (mut firsts, mut known, mut terms) = (Vec::new(), Vec::new(), Vec::new());
        for own in &self.kept {
            firsts.push(known.len() as u32);
            known.extend(self.set_of(own, |choice| choice == Choice::All));
        }
        for (own, first) in self.kept.iter().zip(&firsts) {
            for (step, edge) in own.steps.iter().zip(&own.edges) {
                if let Choice::Like(pair) = self.edges[*edge].choice {
                    terms.extend(step.terms.iter().map(|(from, to, weight)| {
                        ((first + from) as usize, (firsts[pair as usize] + to, *weight))
                    }));
                }
            }
        }
        let weights =
            solve(&Lists::group(known.len(), terms.iter().copied()), &known, None, self.budget)?;
        for (at, own) in self.kept.iter_mut().enumerate() {
            excesses.iter().for_each(|all| own.excess = all[at]);
            weights.iter().for_each(|all| {
                own.in_the_set = all[firsts[at] as usize..][..own.pair.len()].to_vec()
            });
        }
        Ok(())
    }

    /// Improves every edge, from the last letters of the words to the first.
    pub(super) fn sweep(&mut self) -> Result<(), Stop> {
        let mut order = Vec::from_iter((0..self.kept.len()).rev());
        order.sort_by_key(|index| self.classes.all[self.kept[*index].class].level);
        for (step, index) in order.into_iter().enumerate() {
            self.budget.tick(step)?;
            self.kept[index].edges.clone().into_iter().for_each(|edge| self.improve(edge));
            self.back_up(index);
        }
        if self.classes.has_cycles {
            self.evaluate()?;
        }
        self.improve(0);
        Ok(())
    }

    /// How much of each kept pair the covers count, over all words. Pairs without any excess are left out.
    pub(super) fn flows(&self) -> Result<Option<Vec<f64>>, Stop> {
        let (steps, mut known) = (self.covers(), vec![0.0; self.kept.len()]);
        let live = (0..self.kept.len()).filter(|from| self.kept[*from].excess > 0.0);
        let back = live.flat_map(|from| {
            steps.get(from).iter().map(move |(to, weight)| (*to as usize, (from as u32, *weight)))
        });
        self.edges[0]
            .cover
            .weights
            .iter()
            .for_each(|(pair, weight)| known[*pair as usize] = weight * self.edges[0].scale);
        solve(&Lists::group(known.len(), back), &known, None, self.budget)
    }
}
