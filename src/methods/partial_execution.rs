//! The algorithm of Urabe and Hasuo (*Quantitative Simulations by Matrices*): for d = 1, 2, …, execute each
//! automaton one round further, and look for a simulation matrix.
//!
//! Partial execution keeps every weight, but moves the step at which a run takes it. So it can make a matrix
//! appear where there was none. Each round tries one executed automaton against the other as it was, the
//! smaller pair first, and then both executed ones. An automaton that outgrows the budget stays as it is from
//! then on.

use simatrix_backends::{Budget, SolverError, Stop};

use super::simulation::{self, offer_one_matrix};
use super::task::{Searched, Sought, Task};
use super::{Aim, Aims, Description, Directions, Family, MethodInfo, Scope, Timing};
use crate::algorithms::effort::Effort;
use crate::algorithms::sides::Sides;
use crate::algorithms::simulation::has_a_least_factor;
use crate::algorithms::transform::{Bisimulation, Derived, Execution, Schedule};
use crate::automaton::Automaton;
use crate::evidence::Direction;

pub(super) static METHOD: MethodInfo = MethodInfo {
    name: "partial-execution",
    description: Description {
        title: "simulation after partial execution",
        purpose: "finds a matrix where the two sides take their weights at different steps",
        applies_to: "all automata",
    },
    family: Family::Simulation,
    directions: Directions::OfTheMatrix,
    scope: Scope::ANY,
    timing: Timing { follows: Some(&simulation::METHOD), ..Timing::PATIENT },
    aims: Aims { factor: aims_for_a_factor, ..Aims::USUAL },
    run: Some(run),
};

/// Each round adds a link to the chain, also on automata that do not grow, so the rounds need a limit.
const MOST_ROUNDS: usize = 64;

fn aims_for_a_factor(left: &Automaton, direction: Direction) -> &'static [Aim] {
    if has_a_least_factor(left, direction) { &[Aim::Once] } else { Aim::PROBES }
}

/// One automaton, as it is executed round by round.
struct Executed<'a> {
    kind: Execution,
    start: &'a Derived,
    current: Derived,
    /// Whether the latest round has changed it.
    has_changed: bool,
    /// Whether a round has outgrown the budget.
    is_stuck: bool,
}

impl<'a> Executed<'a> {
    fn new(start: &'a Derived, kind: Execution) -> Self {
        Self { kind, start, current: start.clone(), has_changed: false, is_stuck: false }
    }

    fn advance(&mut self, schedule: Schedule, budget: &Budget) -> Result<(), Stop> {
        self.has_changed = false;
        if self.is_stuck {
            return Ok(());
        }
        let result = self.kind.apply(self.current.automaton(), schedule, budget);
        self.is_stuck = result.is_err();
        let link = result?;
        self.has_changed = link.is_some();
        self.current = self.current.then(link);
        Ok(())
    }
}

/// Two automata between which a matrix is sought.
struct Candidate<'a> {
    left: &'a Derived,
    right: &'a Derived,
    /// The rounds of execution on the left and on the right.
    rounds: [usize; 2],
}

impl Candidate<'_> {
    fn size(&self) -> usize {
        self.left.automaton().rules().len() + self.right.automaton().rules().len()
    }
}

/// The pairs that are new in this `round`, in the order in which they are tried.
fn candidates<'a>(
    left: &'a Executed<'_>,
    right: &'a Executed<'_>,
    round: usize,
) -> Vec<Candidate<'a>> {
    let mut pairs = Vec::new();
    if left.has_changed {
        pairs.push(Candidate { left: &left.current, right: right.start, rounds: [round, 0] });
    }
    if right.has_changed {
        pairs.push(Candidate { left: left.start, right: &right.current, rounds: [0, round] });
    }
    pairs.sort_by_key(Candidate::size);
    if left.has_changed && right.has_changed {
        let rounds = [round, round];
        pairs.push(Candidate { left: &left.current, right: &right.current, rounds });
    }
    pairs
}

fn run(task: &Task<'_>, effort: &mut Effort) -> Searched<()> {
    let quotients = task.sides.quotients(Bisimulation::for_sides(task.direction), task.budget)?;
    let [left, right] = quotients.derived();
    let (on_the_left, on_the_right) = Execution::for_sides(task.direction);
    let mut left = Executed::new(left, on_the_left);
    let mut right = Executed::new(right, on_the_right);
    let by_distance = task.matrices.by_distance;

    let mut reason_to_end = Stop::GaveUp("no matrix in any round".to_owned());
    for round in 1..=MOST_ROUNDS {
        effort.count(if by_distance { "d" } else { "unfold" }, round);
        for side in [&mut left, &mut right] {
            if let Err(stop) = side.advance(Schedule::of_round(round, by_distance), task.budget) {
                reason_to_end = stop;
            }
        }
        task.budget.check()?;

        let mut has_solved_a_problem = false;
        for candidate in candidates(&left, &right, round) {
            let sides = Sides::new([candidate.left.clone(), candidate.right.clone()]);
            match offer_one_matrix(task, &sides, candidate.rounds, effort) {
                // Only the search for a least factor goes on, since a later round may need a lower one.
                Ok(()) if task.sought != Sought::LeastFactor => return Ok(()),
                Ok(()) | Err(SolverError::Stopped(Stop::GaveUp(_))) => has_solved_a_problem = true,
                Err(SolverError::Stopped(stop @ Stop::Memory { .. })) => reason_to_end = stop,
                Err(error) => return Err(error),
            }
        }
        if !has_solved_a_problem {
            break;
        }
    }
    Err(reason_to_end.into())
}
