//! Compares one model with a changed copy of it: with other parameters, rounded, rescaled, or with more
//! transitions on the right.
//!
//! Each left state then has its copy on the right, and a backward simulation needs just one entry x in each
//! row. Call these entries the diagonal. Each rule of the left asks that
//!
//! ```text
//! its weight ⊗ the x of its children  ≤  the x of its state ⊗ the weight of its copy.
//! ```
//!
//! A constant diagonal is tried first. The least diagonal is a problem of longest paths, which the algorithm
//! of Bellman and Ford solves unless the left gains along some loop.

use std::collections::VecDeque;
use std::iter::successors;

use simatrix_backends::Stop;
use simatrix_formats::Rational;

use super::task::{Searched, Sought, Task, give_up};
use super::{
    Aim, Aims, Description, Directions, Equality, Family, MethodInfo, Scope, Start, Timing,
};
use crate::algorithms::effort::Effort;
use crate::algorithms::loops::returns;
use crate::algorithms::transform::Embedding;
use crate::automaton::{
    Automaton, Forest, Lasso, Occurrence, RuleRef, Smallest, SmallestExt, State, entry,
};
use crate::evidence::{Direction, Finding, Link, Matrix, Relation, Slack};

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "copy",
    description: Description {
        title: "a changed copy",
        purpose: "compares one model with a changed copy of it, in a few passes",
        applies_to: "all automata",
    },
    family: Family::OtherProofs,
    directions: Directions::One,
    scope: Scope { helps_over_the_booleans: true, equality: Equality::Also, ..Scope::ANY },
    timing: Timing::starting(Start::AsRead),
    aims: Aims { rate: &[Aim::Once, Aim::AtLowerBound, Aim::BetweenBounds], ..Aims::USUAL },
    run: Some(run),
};

/// The longest paths may read each rule this many times on average. Nothing else runs meanwhile.
const PASSES: usize = 12;
/// So many more readings are allowed, which lets a small automaton settle even if it needs many passes.
const FREE_READINGS: usize = 2_000;
/// A number of so many bits counts as one more reading.
const BITS_OF_A_READING: usize = 512;

/// A simulation with one entry in each row.
struct Diagonal {
    /// The entry of each left state, where `None` is the semiring's zero.
    entries: Vec<Option<Rational>>,
    /// The rate that the right needs for it, if a rate is sought.
    rate: Option<Rational>,
}

fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    let Some(copy) = Embedding::of(task.sides.left(), task.sides.right(), task.budget)? else {
        return give_up("the right has no copy of the left");
    };
    let is_proved = match constant_diagonal(task, &copy) {
        Some(diagonal) => offer_diagonal(task, &copy, diagonal),
        None => false,
    };
    let wants_the_least_diagonal = match task.sought {
        Sought::LeastRate => false,
        Sought::LeastFactor | Sought::Equality => true,
        Sought::Inclusion | Sought::AnyFactor => !is_proved,
    };
    if !wants_the_least_diagonal {
        return Ok(());
    }
    task.budget.check()?;
    let least = LongestPaths::new(task, &copy)?.solve()?;
    if !offer_diagonal(task, &copy, least) {
        return give_up("the copy weighs less");
    }
    Ok(())
}

/// The diagonal whose entries are all alike, if no transition weighs more than its copy or a rate may make
/// up for that. The entry then only has to cover the final weights of a word automaton.
fn constant_diagonal(task: &Task<'_>, copy: &Embedding<'_>) -> Option<Diagonal> {
    let left = task.sides.left();
    let semiring = task.semiring();
    let is_transition = |rule: RuleRef<'_>| left.is_tree() || !rule.children.is_empty();
    let rules = left.rules().iter().zip(&copy.weights);
    let mut transitions = rules.clone().filter(|(rule, _)| is_transition(*rule));
    let final_weights = rules.filter(|(rule, _)| !is_transition(*rule));
    let ratio = |(rule, copied): (RuleRef<'_>, &&Rational)| semiring.divide(rule.weight, copied);

    let rate = if task.sought == Sought::LeastRate {
        semiring.greatest(transitions.clone().map(ratio))
    } else {
        None
    };
    if rate.is_none() && !transitions.all(|(rule, copied)| semiring.at_most(rule.weight, copied)) {
        return None;
    }
    let constant = semiring.greatest(final_weights.map(ratio)).unwrap_or_else(|| semiring.one());
    Some(Diagonal { entries: vec![Some(constant); left.state_count()], rate })
}

/// Offers the proof with this `diagonal`, unless it needs a factor that cannot be had. Says whether it did.
fn offer_diagonal(task: &Task<'_>, copy: &Embedding<'_>, diagonal: Diagonal) -> bool {
    let (left, right) = task.sides.automata();
    let semiring = task.semiring();
    let factor_at_a_start = |(state, weight): &(State, Rational)| {
        let on_the_left = semiring.times(weight, diagonal.entries[state.index()].as_ref()?);
        let on_the_right = entry(right.initial(), copy.images[state.index()])?;
        Some(semiring.divide(&on_the_left, on_the_right))
    };
    let factor = semiring.greatest(left.initial().iter().filter_map(factor_at_a_start));
    let Some(mut further) = task.slack_for(factor) else { return false };
    if let Some(rate) = diagonal.rate
        && rate != semiring.one()
        && let Ok(rate) = Slack::admit_size("rate", rate)
    {
        further.rate = Some(semiring.weight(Some(rate)));
    }

    let rows = copy.images.iter().zip(diagonal.entries).map(|(image, weight)| match weight {
        Some(weight) => vec![(*image, weight)],
        None => Vec::new(),
    });
    let matrix = Matrix::from_rows(semiring, rows);
    let link = Link::new(Direction::Backward, Relation::AtMost, matrix, right);
    task.offer_proof(task.sides, further, vec![link]);
    true
}

/// Why the entry of a state last rose.
#[derive(Clone, Copy, Default)]
struct Cause {
    /// The step of the algorithm at which it rose.
    step: usize,
    /// The rule that raised it, with the position of the child whose entry had risen last. A rule
    /// without children has none.
    place: Option<Occurrence>,
}

/// The algorithm of Bellman and Ford. Entries start at zero and only rise, and every rule that is not in
/// the worklist is satisfied.
struct LongestPaths<'a> {
    task: &'a Task<'a>,
    left: &'a Automaton,
    copy: &'a Embedding<'a>,
    entries: Vec<Option<Rational>>,
    causes: Vec<Cause>,
    worklist: VecDeque<usize>,
    is_in_worklist: Vec<bool>,
    readings: usize,
}

impl<'a> LongestPaths<'a> {
    fn new(task: &'a Task<'a>, copy: &'a Embedding<'a>) -> Result<Self, Stop> {
        let left = task.sides.left();
        left.index_children(task.budget)?;
        let is_in_worklist: Vec<bool> =
            left.rules().iter().map(|rule| rule.children.is_empty()).collect();
        Ok(Self {
            task,
            left,
            copy,
            entries: vec![None; left.state_count()],
            causes: vec![Cause::default(); left.state_count()],
            worklist: (0..left.rules().len()).filter(|rule| is_in_worklist[*rule]).collect(),
            is_in_worklist,
            readings: 0,
        })
    }

    /// The least diagonal, if the entries settle soon. If they rise along a loop, that loop is offered.
    fn solve(mut self) -> Result<Diagonal, Stop> {
        let semiring = self.left.semiring();
        let mut step = 0;
        let mut next_look_for_a_loop = 0;
        while let Some(index) = self.worklist.pop_front() {
            self.is_in_worklist[index] = false;
            step += 1;
            let rule = self.left.rules().at(index);
            self.task.budget.tick_before(step, rule.children.len())?;

            let needed = self.entry_needed_by(index)?;
            let current = &mut self.entries[rule.state.index()];
            if semiring.weight_at_most(needed.as_ref(), current.as_ref()) {
                continue;
            }
            *current = needed;
            self.causes[rule.state.index()] = Cause { step, place: self.newest_child(index) };

            // A look takes a pass over the automaton, so the looks become ever rarer.
            if step > next_look_for_a_loop {
                next_look_for_a_loop = step + step / 4;
                if let Some(lasso) = self.gaining_loop(rule.state) {
                    self.task.offer(Finding::Loop(lasso));
                    return Err(Stop::GaveUp("the left's runs gain along some loop".to_owned()));
                }
            }
            self.enqueue_rules_above(rule.state);
        }
        Ok(Diagonal { entries: self.entries, rate: None })
    }

    /// The least entry of its state that satisfies the rule with this `index`.
    fn entry_needed_by(&mut self, index: usize) -> Result<Option<Rational>, Stop> {
        let semiring = self.left.semiring();
        let rule = self.left.rules().at(index);
        self.count_readings(rule.children.len())?;
        let mut product = rule.weight.clone();
        for child in rule.children {
            self.count_readings(product.bits() / BITS_OF_A_READING)?;
            let Some(below) = &self.entries[child.index()] else { return Ok(None) };
            product = semiring.times(&product, below);
        }
        let needed = semiring.divide(&product, self.copy.weights[index]);
        self.count_readings(needed.bits() / BITS_OF_A_READING)?;
        Ok(Some(needed))
    }

    fn count_readings(&mut self, readings: usize) -> Result<(), Stop> {
        self.readings += readings;
        if self.readings > PASSES * self.left.rules().len() + FREE_READINGS {
            return Err(Stop::GaveUp("the entries do not settle soon".to_owned()));
        }
        Ok(())
    }

    /// The place in the rule with this `index` of the child whose entry rose last.
    fn newest_child(&self, index: usize) -> Option<Occurrence> {
        let rule = self.left.rules().at(index);
        let children = rule.children.iter().enumerate();
        let (position, _) = children.max_by_key(|(_, child)| self.causes[child.index()].step)?;
        Some(Occurrence { symbol: rule.symbol, position: position as u32, rule: index as u32 })
    }

    fn enqueue_rules_above(&mut self, state: State) {
        for place in self.left.occurrences(state) {
            let index = place.rule as usize;
            if !self.is_in_worklist[index] {
                self.is_in_worklist[index] = true;
                self.worklist.push_back(index);
            }
        }
    }

    fn child_at(&self, place: &Occurrence) -> State {
        self.left.rules().at(place.rule as usize).children[place.position as usize]
    }

    /// The loop that the causes lead round from `state`, if they do. Each of its entries has raised the
    /// next, so the left gains on it.
    fn gaining_loop(&self, state: State) -> Option<Lasso> {
        let trail = successors(self.causes[state.index()].place, |place| {
            self.causes[self.child_at(place).index()].place
        });
        let round = returns(trail.clone().map(|place| place.rule), 1).next()?;
        let places: Vec<Occurrence> = trail.take(round.end).skip(round.start).collect();

        let smallest = Smallest::of(self.left);
        let mut forest = Forest::default();
        let steps = places.iter().map(|place| smallest.step(*place, &mut forest));
        let cycle = steps.collect::<Option<Vec<_>>>()?;
        let top = self.child_at(places.last()?);
        let suffix = smallest.tree(top, &mut forest)?;
        smallest.lasso(top, (&cycle, suffix), &mut forest)
    }
}
