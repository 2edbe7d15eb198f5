//! Forward simulation by a right automaton that is deterministic, or is soon made so.
//!
//! A word then leads to one state of the right, and no solver is needed. If one run of the left decides the
//! weight of a word, the question is one of longest paths in their [`Product`], and is answered either way.
//! Otherwise the least matrix is computed by pushing weights forward.

use simatrix_formats::Rational;

use super::task::{Searched, Sought, Task, give_up};
use super::{
    Aim, Aims, Description, Directions, Equality, Family, MethodInfo, Scope, Start, Timing,
};
use crate::algorithms::effort::Effort;
use crate::algorithms::sides::Sides;
use crate::algorithms::simulation::{
    Comparison, Entries, Explored, LoopingRun, Product, propagate,
};
use crate::algorithms::transform::{determinise, invert_equalities, trim};
use crate::automaton::{Lasso, Sample};
use crate::evidence::{Finding, LoopInPart, Slack};

pub(crate) static METHOD: MethodInfo = MethodInfo {
    name: "deterministic",
    description: Description {
        title: "forward simulation by a deterministic side",
        purpose: "finds the longest paths and the best cycle against a deterministic side, or the least matrix",
        applies_to: "weighted words",
    },
    family: Family::OtherProofs,
    directions: Directions::One,
    scope: Scope {
        applies: |left| left.semiring().is_weighted() && !left.is_tree(),
        equality: Equality::InPlusTimes,
        ..Scope::ANY
    },
    timing: Timing::starting(Start::AsRead),
    aims: Aims { rate: &[Aim::Once], ratio: &[Aim::AtLowerBound], ..Aims::USUAL },
    run: Some(run),
};

/// On a nondeterministic left automaton with more states than this, a loop is weighed along its own run only.
/// All the other runs on its letters would take long to weigh, and could only add to it.
const LARGE_AUTOMATON: usize = 200;

fn run(task: &Task<'_>, _: &mut Effort) -> Searched<()> {
    if task.sought == Sought::Equality { prove_equality(task) } else { prove_inclusion(task) }
}

/// An equality can be walked either way, so it is enough that one of the automata is deterministic.
fn prove_equality(task: &Task<'_>) -> Searched<()> {
    let (left, right) = task.sides.automata();
    let chain = if right.is_deterministic() {
        let (_, link) =
            propagate(left, right, task.allows_a_factor(), Entries::Exact, task.budget)?;
        vec![link]
    } else if left.is_deterministic() {
        let (_, link) =
            propagate(right, left, task.allows_a_factor(), Entries::Exact, task.budget)?;
        invert_equalities(right, vec![link])
    } else {
        return give_up("neither side is deterministic");
    };
    task.offer_proof(task.sides, Slack::default(), chain);
    Ok(())
}

fn prove_inclusion(task: &Task<'_>) -> Searched<()> {
    let budget = task.budget;
    let [left, right] = task.sides.derived();
    let has_one_decisive_run =
        task.semiring().is_idempotent() || left.automaton().is_deterministic();
    if !has_one_decisive_run && task.sought == Sought::LeastRate {
        return give_up("the left is not deterministic");
    }
    let right = right.then(determinise(right.automaton(), budget)?);
    if !has_one_decisive_run {
        let sides = Sides::new([left.clone(), right]);
        let entries = if task.are_weights_rounded { Entries::RoundedUp } else { Entries::Exact };
        let (further, link) =
            propagate(sides.left(), sides.right(), task.allows_a_factor(), entries, budget)?;
        task.offer_proof(&sides, further, vec![link]);
        return Ok(());
    }

    let sides = Sides::new([left.then(trim(left.automaton(), budget)?), right]);
    match Product::explore(sides.left(), sides.right(), budget)? {
        Explored::Unanswered(word) => task.offer(Finding::Input(Sample::Word(word))),
        Explored::Whole(product) if task.sought == Sought::LeastRate => {
            find_the_rate(task, &sides, &product)?
        }
        Explored::Whole(product) => {
            compare(task, &sides, &product, None)?;
        }
    }
    Ok(())
}

/// What a comparison has offered.
#[derive(PartialEq, Eq)]
enum Offered {
    LongestPath,
    GainingLoop,
}

/// Offers what the longest paths show, if each transition of the right is multiplied by `rate`.
fn compare(
    task: &Task<'_>,
    sides: &Sides,
    product: &Product<'_>,
    rate: Option<&Rational>,
) -> Searched<Offered> {
    let (factor, chain, word) = match product.compare(rate, task.budget)? {
        Comparison::Bounded { factor, chain, word } => (factor, chain, word),
        Comparison::Gaining(run) => {
            offer_loop(task, sides, &run);
            return Ok(Offered::GainingLoop);
        }
    };
    let further = task.slack_for(factor);
    let needs_the_word = further.is_none() || task.sought == Sought::LeastFactor;
    if let Some(further) = further {
        let rate = rate.map(|rate| task.semiring().weight(Some(rate.clone())));
        task.offer_proof(sides, Slack { rate, ..further }, chain);
    }
    if let Some(word) = word.filter(|_| needs_the_word) {
        task.offer(Finding::Input(Sample::Word(word)));
    }
    Ok(Offered::LongestPath)
}

fn offer_loop(task: &Task<'_>, sides: &Sides, run: &LoopingRun<'_>) {
    let left = sides.left();
    let lasso = Lasso::of_word(&run.word());
    if left.state_count() <= LARGE_AUTOMATON || left.is_deterministic() && !left.has_silent_steps()
    {
        return task.offer(Finding::Loop(lasso));
    }
    let (part, link) = run.part_of(left);
    let found = LoopInPart { lasso, part, chain: vec![link] };
    task.offer(sides.about_originals(Finding::LoopInPart(Box::new(found))));
}

/// Offers the best loop, and then a proof at the lower bound that it gives.
fn find_the_rate(task: &Task<'_>, sides: &Sides, product: &Product<'_>) -> Searched<()> {
    let semiring = task.semiring();
    let Some(run) = product.best_loop(task.budget)? else { return give_up("the left has no loop") };
    offer_loop(task, sides, &run);
    let try_rate = |rate: Rational| {
        let rate = Slack::admit_size("rate", rate).or_else(give_up)?;
        compare(task, sides, product, Some(&rate).filter(|rate| **rate != semiring.one()))
    };

    // Floats may have missed a slightly better loop. The exact comparison then offers that.
    let mut tried = None;
    while let Some(lower) = task.known.lower_bound().filter(|lower| Some(lower) != tried.as_ref()) {
        if try_rate(lower.clone())? == Offered::LongestPath {
            return Ok(());
        }
        tried = Some(lower);
    }

    // The lower bound is a root that was rounded down.
    let Some(lower) = tried.filter(|_| task.precision.is_positive()) else {
        return give_up("its best loop gives no exact rate");
    };
    let above = |share: i32| {
        semiring
            .times(&lower, &semiring.relaxation(&(task.precision * &Rational::power_of_two(share))))
    };
    try_rate(Rational::simplest_between(&above(-2), &above(-1)))?;
    Ok(())
}
