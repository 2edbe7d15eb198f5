//! Saturation with a price for each pair: the *excess* Σ max(0, u·M(w)·β − v·M(w)·β′) over all words w from there.
//!
//! That is convex in (u, v), rises with u and falls with v. So a pair that kept ones cover has at most their excess,
//! and what they leave of u counts in full. Any set of words gives a lower end, and each pair takes the best of its
//! neighbours' sets. This is point-based value iteration, as for partially observable decision processes.

mod classes;
mod cover;
mod graph;
mod proof;
mod refine;

use simatrix_backends::{Budget, Stop};

use crate::automaton::Automaton;
use crate::effort::Effort;
use crate::evidence::{Finding, Sink};
use classes::Classes;
use graph::Graph;

/// The floats aim at this part of the precision.
const AIM: f64 = 0.9;
/// It offers its ends whenever it has run so many times as long as at the last offer.
const BETWEEN_OFFERS: f64 = 1.7;
/// On a cycle, a kept pair is widened so much that the excess rises by about this part, to leave room for rounding.
const WIDENING: f64 = 1e-9;
/// It gives up after so many rounds in a row that bring the ends no closer.
const IDLE_ROUNDS: usize = 30;

/// Tells `sink` of ever closer ends of the excess of two trimmed plus-times word automata, until they are within `precision`.
pub(crate) fn excess(
    (left, right): (&Automaton, &Automaton),
    precision: f64,
    sink: Sink<'_>,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<(), Stop> {
    let mut graph = Graph::new(Classes::new([left, right], budget)?, budget)?;
    let (start, mut next_offer, mut widening) = (budget.elapsed(), 0.0, 0.0);
    let (mut aim, mut narrowest, mut idle) = (AIM * precision, f64::INFINITY, 0);
    loop {
        let has_grown = graph.refine(widening)?;
        graph.sweep()?;
        effort.count("pairs", graph.kept.len());
        let [lower, upper] = graph.ends(0);
        idle = if upper - lower < narrowest * (1.0 - 1e-6) {
            0
        } else {
            idle + if has_grown { 1 } else { IDLE_ROUNDS / 2 }
        };
        narrowest = narrowest.min(upper - lower);
        let (is_close, time) =
            (upper <= lower * (1.0 + aim), || budget.elapsed().saturating_sub(start).as_secs_f64());
        if is_close || idle >= IDLE_ROUNDS || time() >= next_offer {
            sink(Finding::Set(graph.set()));
            let (terms, chain) = graph.proof()?;
            sink(Finding::Proof(terms, chain));
            budget.check()?;
            next_offer = BETWEEN_OFFERS * time();
            aim /= if is_close { 2.0 } else { 1.0 };
        }
        if idle >= IDLE_ROUNDS {
            return Err(Stop::GaveUp("floats bring the ends no closer".to_owned()));
        }
        if let Some(weights) = graph.chosen(0).filter(|_| graph.classes.has_cycles && lower > 0.0) {
            let root = graph.target(0);
            widening = WIDENING * root.class.lead(root.pair, weights)
                / root.class.weigh(root.pair, weights)[0];
        }
    }
}
