//! Scales for the states that undo any rescaling, such as pushing or renormalising.
//!
//! A state's future is measured on the least tree that it accepts, and its past on the least context
//! that it occurs in. Those depend on no weight, so states whose futures or pasts are proportional
//! become equal once each is divided by its measure.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::Bisimulation;
use super::context::Contexts;
use crate::automaton::{Automaton, Children, Rule, State, Symbol};
use crate::evidence::{Direction, Link, Matrix, Relation};

/// Measures grow with the depth of a state. Past this many bits they cost more than they save.
const LONGEST_MEASURE: usize = 2_048;
/// Plus-times weights within so many bits of each other trouble no method.
const TAME_BITS: f64 = 16.0;
const HUGE: f64 = 1e300;

/// `automaton` with what each state accepts multiplied by its scale, which the steps into it divide out.
pub(crate) fn rescale(
    automaton: &Automaton,
    scales: &[Rational],
    budget: &Budget,
) -> Result<Automaton, Stop> {
    let semiring = automaton.semiring();
    let into = |weight: Rational, state: &State| semiring.divide(&weight, &scales[state.index()]);
    let rules = automaton.rules().iter().map(|rule| {
        let own = semiring.times(&rule.weight, &scales[rule.state.index()]);
        Rule::new(rule.state, rule.symbol, &rule.children, rule.children.iter().fold(own, into))
    });
    let initial =
        automaton.initial().iter().map(|(state, weight)| (*state, into(weight.clone(), state)));
    automaton.derive_within(automaton.names().clone(), initial.collect(), rules, budget)
}

/// One step that extends least trees or contexts: a symbol, a position, and states or their ranks.
type Key = (Symbol, u32, Children);

/// The states that are measured so far, each with the rank of its least tree or context.
struct Measures<'a> {
    automaton: &'a Automaton,
    contexts: Contexts<'a>,
    known: Vec<Option<(State, Rational)>>,
}

impl Measures<'_> {
    /// The steps from measured states to `state`, with what they weigh.
    fn steps(&self, kind: Bisimulation, state: State) -> Vec<(Key, Rational)> {
        let (automaton, semiring) = (self.automaton, self.automaton.semiring());
        match kind {
            Bisimulation::Future => {
                Vec::from_iter(automaton.rules_of(state).iter().filter_map(|rule| {
                    let below =
                        || rule.children.iter().map(|child| self.known[child.index()].as_ref());
                    let ranks = below().map(|child| Some(child?.0)).collect::<Option<_>>()?;
                    let weight = below()
                        .flatten()
                        .fold(rule.weight.clone(), |w, child| semiring.times(&w, &child.1));
                    Some(((rule.symbol, 0, ranks), weight))
                }))
            }
            Bisimulation::Past => {
                Vec::from_iter(automaton.occurrences(state).iter().filter_map(|place| {
                    let rule = &automaton.rules()[place.rule as usize];
                    let (rank, above) = self.known[rule.state.index()].as_ref()?;

                    Some((
                        (rule.symbol, place.position, self.contexts.key(place, *rank)),
                        semiring.times(above, &rule.weight),
                    ))
                }))
            }
        }
    }
}

/// The scales that normalise each useful state, unless they grow too long.
pub(super) fn normal_scales(
    automaton: &Automaton,
    kind: Bisimulation,
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Stop> {
    let (semiring, rules) = (automaton.semiring(), automaton.rules());
    automaton.index_children(budget)?;
    let mut measures = Measures {
        automaton,
        contexts: Contexts::of(automaton),
        known: vec![None; automaton.state_count()],
    };
    let mut level: Vec<(Key, State, Rational)> = match kind {
        Bisimulation::Future => Vec::new(),
        Bisimulation::Past => automaton
            .initial()
            .iter()
            .map(|(state, weight)| (Key::default(), *state, weight.clone()))
            .collect(),
    };
    let is_leaf = |rule: &&Rule| kind == Bisimulation::Future && rule.children.is_empty();
    let (mut candidates, mut rank) =
        (Vec::from_iter(rules.iter().filter(is_leaf).map(|rule| rule.state)), 0);
    while !level.is_empty() || !candidates.is_empty() {
        level.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut step = 0;
        for run in level.chunk_by(|a, b| a.0 == b.0) {
            for (_, state, measure) in run {
                budget.look(step)?;
                step += 1;
                if measure.bits() > LONGEST_MEASURE {
                    return Ok(None);
                }
                measures.known[state.index()] = Some((State(rank), measure.clone()));
                match kind {
                    Bisimulation::Future => candidates.extend(
                        automaton
                            .occurrences(*state)
                            .iter()
                            .map(|place| rules[place.rule as usize].state),
                    ),
                    Bisimulation::Past => {
                        candidates.extend(
                            automaton.rules_of(*state).iter().flat_map(|rule| &rule.children),
                        );
                    }
                }
            }
            rank += 1;
        }
        candidates.retain(|state| measures.known[state.index()].is_none());
        candidates.sort_unstable();
        candidates.dedup();
        level.clear();
        for (step, state) in candidates.drain(..).enumerate() {
            budget.tick(step)?;
            let least = semiring.total(measures.steps(kind, state)).into_iter().next();
            level.extend(least.map(|(key, measure)| (key, state, measure)));
        }
    }
    let scale = |(_, measure): (State, Rational)| match kind {
        Bisimulation::Future => semiring.divide(&semiring.one(), &measure),
        Bisimulation::Past => measure,
    };
    let scale = |known: Option<_>| known.map_or(semiring.one(), scale);
    budget.gather(measures.known.into_iter().map(scale)).map(Some)
}

/// The logarithm of the greatest weight over the least, once the states have scales with these `levels`.
fn spread(automaton: &Automaton, levels: impl Fn(&State) -> f64) -> f64 {
    let initial =
        automaton.initial().iter().map(|(state, weight)| level(automaton, weight) - levels(state));
    let of_rule = |rule: &Rule| {
        level(automaton, &rule.weight) + levels(&rule.state)
            - rule.children.iter().map(&levels).sum::<f64>()
    };
    let all = automaton.rules().iter().map(of_rule).chain(initial);
    let (least, most) =
        all.fold((f64::MAX, f64::MIN), |ends, own| (ends.0.min(own), ends.1.max(own)));
    (most - least).max(0.0)
}

/// A weight on a scale on which `times` adds.
fn level(automaton: &Automaton, weight: &Rational) -> f64 {
    if automaton.semiring().is_tropical() {
        weight.to_f64().clamp(-HUGE, HUGE)
    } else {
        weight.log2()
    }
}

/// The link to the automaton with normal scales, if its weights are far closer together. Methods
/// that compare the weights of different states then see no more of how these were scaled.
pub(crate) fn normalise(automaton: &Automaton, budget: &Budget) -> Result<Option<Link>, Stop> {
    let semiring = automaton.semiring();
    let before = if semiring.is_weighted() && !automaton.is_signed() {
        spread(automaton, |_| 0.0)
    } else {
        0.0
    };
    if before <= if semiring.is_linear() { TAME_BITS } else { 0.0 } {
        return Ok(None);
    }
    let Some(scales) = normal_scales(automaton, Bisimulation::Future, budget)? else {
        return Ok(None);
    };
    let levels = Vec::from_iter(scales.iter().map(|scale| level(automaton, scale)));
    if 2.0 * spread(automaton, |state| levels[state.index()]) >= before {
        return Ok(None);
    }
    let to = rescale(automaton, &scales, budget)?;
    let rows = automaton.states().zip(scales).map(|entry| vec![entry]);
    Ok(Some(Link::new(Direction::Forward, Relation::Equal, Matrix::from_rows(semiring, rows), &to)))
}
