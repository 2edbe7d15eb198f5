//! One model twice: with other parameters, rounded, rescaled, or with more transitions on the right.
//!
//! Each left state then has its copy, and a backward simulation has just one entry x in each row.
//! A rule asks that its weight times the x of its children is at most the x of its state times its
//! copy's weight. The identity is tried first, and then the least such x, which is a longest path.

use std::collections::VecDeque;

use simatrix_backends::Stop;
use simatrix_formats::Rational;

use super::task::{Searched, Sought, Task, give_up};
use super::{Aim, Equality, MethodInfo, Start};
use crate::automaton::{Automaton, Forest, Lasso, Occurrence, Rule, Smallest, State, entry};
use crate::effort::Effort;
use crate::evidence::{Direction, Finding, Link, Matrix, Relation, Terms};
use crate::growth::returns;
use crate::transform::Embedding;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "copy",
    title: "a changed copy",
    purpose: "compares one model with a changed copy of it, in a few passes",
    helps_over_the_booleans: true,
    start: Start::AsRead,
    equality: Equality::Also,
    for_a_rate: &[Aim::Asked, Aim::LowerEnd, Aim::BetweenEnds],
    run,
    ..MethodInfo::USUAL
};

/// The longest paths may read each rule this many times on average.
const PASSES: usize = 12;
const FREE_WORK: usize = 2_000;
/// A number of so many bits counts as one more reading.
const BITS_OF_A_READING: usize = 512;

type Diagonal = Vec<Option<Rational>>;
/// When an entry last rose, and the child of the rule that it did so for.
type Cause = (usize, Option<Occurrence>);

/// The diagonal of equal entries, and the rate that it needs if one is sought.
fn identity(task: &Task<'_>, copy: &Embedding<'_>) -> Option<(Diagonal, Option<Rational>)> {
    let (left, semiring) = (task.sides.automata().0, task.knowledge.semiring);
    let rules = || left.rules().iter().zip(&copy.weights);
    let is_a_step = |rule: &Rule| left.is_tree() || !rule.children.is_empty();
    let highest = |steps: bool| {
        let chosen = rules().filter(|(rule, _)| is_a_step(rule) == steps);
        semiring.greatest(chosen.map(|(rule, theirs)| semiring.divide(&rule.weight, theirs)))
    };
    let rate = (task.sought == Sought::LeastRate).then(|| highest(true)).flatten();
    let fits = |(rule, theirs): (&Rule, &&Rational)| {
        !is_a_step(rule) || semiring.at_most(&rule.weight, theirs)
    };
    (rate.is_some() || rules().all(fits)).then_some(())?;
    Some((vec![highest(false).or(Some(semiring.one())); left.state_count()], rate))
}

/// The loop that the `causes` of the entries lead round from `state`, if they do. The left gains on it.
fn gaining_loop(left: &Automaton, causes: &[Cause], state: State) -> Option<Lasso> {
    let child =
        |place: &Occurrence| left.rules()[place.rule as usize].children[place.position as usize];
    let line =
        || std::iter::successors(causes[state.index()].1, |place| causes[child(place).index()].1);
    let stretch = returns(line().map(|place| place.rule), 1).next()?;
    let (smallest, mut forest) = (Smallest::of(left), Forest::default());
    let places = Vec::from_iter(line().take(stretch.end).skip(stretch.start));
    let cycle = places
        .iter()
        .map(|place| smallest.step(*place, &mut forest))
        .collect::<Option<Vec<_>>>()?;
    let top = child(places.last()?);
    smallest.lasso(top, (&cycle, smallest.tree(top, &mut forest)?), &mut forest)
}

/// The least diagonal, by the algorithm of Bellman and Ford, if that ends soon.
fn least(task: &Task<'_>, copy: &Embedding<'_>) -> Result<Diagonal, Stop> {
    let (left, semiring) = (task.sides.automata().0, task.knowledge.semiring);
    left.index_children(task.budget)?;
    let (rules, mut diagonal) = (left.rules(), vec![None; left.state_count()]);
    let mut is_open: Vec<_> = rules.iter().map(|rule| rule.children.is_empty()).collect();
    let mut open: VecDeque<_> = (0..rules.len()).filter(|rule| is_open[*rule]).collect();
    let (mut step, mut work, mut next_look) = (0, 0, 0);
    let mut causes = vec![Cause::default(); left.state_count()];
    while let Some(index) = open.pop_front() {
        let (rule, size) = (&rules[index], rules[index].children.len());
        (is_open[index], step, work) = (false, step + 1, work + size);
        task.budget.tick_before(step, size)?;
        let below = rule.children.iter().try_fold(rule.weight.clone(), |product, child| {
            work += product.bits() / BITS_OF_A_READING;
            (work <= PASSES * rules.len() + FREE_WORK).then_some(())?;
            Some(semiring.times(&product, diagonal[child.index()].as_ref()?))
        });
        let needed = below.map(|below| semiring.divide(&below, copy.weights[index]));
        work += needed.as_ref().map_or(0, |needed| needed.bits() / BITS_OF_A_READING);
        if work > PASSES * rules.len() + FREE_WORK {
            return Err(Stop::GaveUp("the entries do not settle soon".to_owned()));
        } else if !semiring.covered(needed.as_ref(), diagonal[rule.state.index()].as_ref()) {
            diagonal[rule.state.index()] = needed;
            let newest =
                (0..size as u32).max_by_key(|at| causes[rule.children[*at as usize].index()].0);
            let place = |position| Occurrence { symbol: rule.symbol, position, rule: index as u32 };
            causes[rule.state.index()] = (step, newest.map(place));
            if step > next_look {
                next_look = step + step / 4;
                if let Some(lasso) = gaining_loop(left, &causes, rule.state) {
                    (task.sink)(Finding::Loop(lasso));
                    return Err(Stop::GaveUp("the left's runs gain along some loop".to_owned()));
                }
            }
            let above = left.occurrences(rule.state).iter().map(|place| place.rule as usize);
            open.extend(above.filter(|rule| !std::mem::replace(&mut is_open[*rule], true)));
        }
    }
    Ok(diagonal)
}

/// Offers the proof with this diagonal, unless it needs a factor that cannot be had.
fn prove(
    task: &Task<'_>,
    copy: &Embedding<'_>,
    (diagonal, rate): (Diagonal, Option<Rational>),
) -> Option<()> {
    let ((left, right), semiring) = (task.sides.automata(), task.knowledge.semiring);
    let needed = |(state, weight): &(State, Rational)| {
        let own = semiring.times(weight, diagonal[state.index()].as_ref()?);
        Some(semiring.divide(&own, entry(right.initial(), copy.images[state.index()])?))
    };
    let further = task.granting(semiring.greatest(left.initial().iter().filter_map(needed)))?;
    let rate = rate.filter(|rate| *rate != semiring.one());
    let rate = rate.and_then(|rate| Terms::admit_size("rate", rate.clone()).ok());
    let rows =
        copy.images.iter().zip(diagonal).map(|(image, x)| Vec::from_iter(Some(*image).zip(x)));
    let link =
        Link::new(Direction::Backward, Relation::AtMost, Matrix::from_rows(semiring, rows), right);
    let rate = rate.map(|rate| semiring.weight(Some(rate)));
    task.prove(task.sides, Terms { rate, ..further }, vec![link]).ok()
}

fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    let (left, right): (&Automaton, _) = task.sides.automata();
    let Some(copy) = Embedding::of(left, right, task.budget)? else {
        return give_up("the right has no copy of the left");
    };
    let is_proved = identity(task, &copy).and_then(|found| prove(task, &copy, found)).is_some();
    let may_be_better = matches!(task.sought, Sought::LeastFactor | Sought::Equality);
    if task.sought != Sought::LeastRate && (may_be_better || !is_proved) {
        task.budget.check()?;
        prove(task, &copy, (least(task, &copy)?, None))
            .map_or_else(|| give_up("the copy weighs less"), Ok)?;
    }
    Ok(())
}
