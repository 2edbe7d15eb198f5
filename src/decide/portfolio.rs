//! The algorithms that prove or refute an inclusion.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use simatrix_backends::{Budget, Solver, SolverError, Stop};

use super::algorithm::Algorithm;
use super::sides::Sides;
use crate::automaton::{Automaton, Sample};
use crate::effort::Effort;
use crate::evidence::{Direction, Finding, Link, Relation};
use crate::refutation::{count_rounds, explore, probe};
use crate::saturation::{positive_difference, saturate, span};
use crate::simulation::{
    Absence, Engine, Search, Unfolding, for_each_unfolding, installed_z3, propagate,
    through_quotient,
};
use crate::transform::{Bisimulation, Derived, determinise, joint_quotient, split_by, turn_back};

/// The bytes of weights that the first look for a witness may compute.
const FIRST_LOOK: usize = 400_000;
/// The share of the time left that z3 gets where a heuristic has failed.
const Z3_SHARE: f64 = 0.1;

pub(super) fn give_up<T>(reason: impl ToString) -> Result<T, Stop> {
    Err(Stop::GaveUp(reason.to_string()))
}

/// The word that Challenger's play gives, with its cycle repeated often enough.
pub(super) fn witness_of(
    absence: &Absence,
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Option<Sample> {
    let Absence::Strategy { play: Some(play), .. } = absence else { return None };
    match play {
        Sample::Pumped(pumped) => count_rounds(left, right, pumped.clone(), budget),
        word => Some(word.clone()),
    }
}

impl Sides {
    pub(super) fn first_look(&self) -> Algorithm<'_> {
        Algorithm::new("small witnesses", |budget, _| {
            let (left, right) = self.automata();
            Ok(Finding::Witness(probe(left, right, FIRST_LOOK, budget)?))
        })
    }

    pub(super) fn witness_search(&self) -> Algorithm<'_> {
        Algorithm::new("witness search", |budget, effort| {
            Ok(self.upward(Direction::Forward, budget, |left, right| {
                explore(left, right, budget, effort).map(Finding::Witness)
            })?)
        })
    }

    /// Finds what only the left accepts. Over the Booleans that search is complete.
    pub(super) fn only_on_the_left(
        &self,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Finding, Stop> {
        self.upward(Direction::Forward, budget, |left, right| {
            let (left, right) = (left.unweighted_within(budget)?, right.unweighted_within(budget)?);
            left.index_children(budget).and_then(|()| right.index_children(budget))?;
            match saturate(&left, &right, budget, effort)? {
                Finding::Proof(_) => give_up("the right accepts all that the left does"),
                witness => Ok(witness),
            }
        })
    }

    pub(super) fn acceptance(&self) -> Algorithm<'_> {
        Algorithm::new("acceptance alone", |budget, effort| {
            Ok(self.only_on_the_left(budget, effort)?)
        })
    }

    /// The lumping of both sides together: as they are, and once each has been reduced.
    pub(super) fn bisimulation(&self) -> Algorithm<'_> {
        Algorithm::new("bisimulation", |budget, _| {
            let joint = |sides: &Self| {
                let (left, right) = sides.automata();
                joint_quotient(left, right, budget).map(|chain| Some(sides.proof(chain?)))
            };
            let mut proof = joint(self)?;
            // Over the Booleans saturation is complete, and more tries would only hold it up.
            if proof.is_none() && self.left.automaton().semiring().is_weighted() {
                let reduced = self.reduced(budget)?;
                if reduced.state_count() < self.state_count() {
                    proof = joint(&reduced)?;
                }
            }
            Ok(proof.map_or_else(|| give_up("not bisimilar"), Ok)?)
        })
        .ending_soon()
    }

    /// Forward simulation by the right side, where that is deterministic or is soon made so.
    pub(super) fn propagation(&self) -> Algorithm<'_> {
        Algorithm::new("forward simulation by a deterministic side", |budget, _| {
            let right = self.right.then(determinise(self.right.automaton(), budget)?);
            let left = self.left.automaton();
            // Where sums are maxima, one row serves all words that lead to a state, and no split is needed.
            let chain = if left.is_deterministic() && !left.semiring().is_idempotent() {
                let (split, link) = split_by(left, right.automaton(), budget)?;
                vec![propagate(left, &split, budget)?, link]
            } else {
                vec![propagate(left, right.automaton(), budget)?]
            };
            Ok(Finding::Proof(Derived::enclose(&self.left, chain, &right)))
        })
    }

    /// The least forward simulation by a deterministic side, offered as an equality.
    pub(super) fn equal_propagation(&self) -> Algorithm<'_> {
        Algorithm::new("equal simulation by a deterministic side", |budget, _| {
            let (left, right) = self.automata();
            let equal = |from, to| {
                propagate(from, to, budget)
                    .map(|link| vec![Link { relation: Relation::Equal, ..link }])
            };
            Ok(self.proof(match (left.is_deterministic(), right.is_deterministic()) {
                (_, true) => equal(left, right)?,
                (true, false) => turn_back(right, equal(right, left)?),
                (false, false) => give_up("neither side is deterministic")?,
            }))
        })
    }

    /// Decides equality in plus-times, unless the primes of this `attempt` are unlucky.
    pub(super) fn linear_span(&self, direction: Direction, attempt: u64) -> Algorithm<'_> {
        Algorithm::new(self.named("linear span", direction), move |budget, effort| {
            Ok(self.upward(direction, budget, |left, right| {
                span(left, right, attempt, budget, effort)
            })?)
        })
    }

    pub(super) fn saturation(&self, direction: Direction) -> Algorithm<'_> {
        Algorithm::new(self.named("saturation", direction), move |budget, effort| {
            let search =
                |left: &Automaton, right: &Automaton| saturate(left, right, budget, effort);
            if !self.left.automaton().semiring().is_weighted() {
                return Ok(self.upward(direction, budget, search)?);
            }
            Ok(self.reduced(budget)?.upward(direction, budget, search)?)
        })
    }

    /// For plus-times words: an automaton without negative weights for the right less the left.
    pub(super) fn difference(&self, direction: Direction) -> Algorithm<'_> {
        Algorithm::new(self.named("positive difference", direction), move |budget, effort| {
            Ok(self.reduced(budget)?.upward(direction, budget, |left, right| {
                positive_difference(left, right, budget, effort).map(Finding::Proof)
            })?)
        })
    }

    fn one_matrix(
        &self,
        direction: Direction,
        engine: &Engine<'_>,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Finding, SolverError> {
        let sides = self.quotients(Bisimulation::for_sides(direction), budget)?;
        let (left, right) = sides.automata();
        match engine.between((left, right), direction, budget, effort)? {
            Search::Found(link) => Ok(sides.proof(vec![link])),
            Search::Absent(absence) => {
                self.rule_out_a_matrix(direction);
                let witness = witness_of(&absence, left, right, budget).map(Finding::Witness);
                Ok(witness.map_or_else(|| give_up(&absence), Ok)?)
            }
        }
    }

    pub(super) fn simulation<'a>(
        &'a self,
        direction: Direction,
        engine: Engine<'a>,
    ) -> Algorithm<'a> {
        let ends_soon = Arc::new(AtomicBool::new(true));
        let engine = Engine { ends_soon: Arc::clone(&ends_soon), ..engine };
        Algorithm::new(format!("{direction} simulation"), move |budget, effort| {
            let finding = self.one_matrix(direction, &engine, budget, effort);
            if effort.is_left_open {
                self.left_open(direction).store(true, Ordering::Relaxed);
            }
            finding
        })
        .ending_soon_while(ends_soon)
    }

    /// Asks z3 for the matrix that the heuristics have left open. It seldom ends soon.
    pub(super) fn last_resort<'a>(
        &'a self,
        direction: Direction,
        solver: &'a Solver,
    ) -> Algorithm<'a> {
        let is_open = self.left_open(direction);
        Algorithm::new(format!("{direction} simulation by z3"), move |budget, effort| {
            is_open.store(false, Ordering::Relaxed);
            let z3 = installed_z3(solver).map_or_else(|| give_up("z3 is not installed"), Ok)?;
            let engine = Engine { needs_the_solver: true, ..Engine::of(&z3) };
            let budget = budget.within(budget.remaining().mul_f64(Z3_SHARE));
            // Nobody asked for z3, so a fault of its own is no error.
            Ok(self.one_matrix(direction, &engine, &budget, effort).or_else(give_up)?)
        })
        .whenever(|| is_open.load(Ordering::Relaxed))
    }

    /// For plus-times: two simulations in a row, of which the one in `direction` comes first.
    pub(super) fn two_steps(&self, direction: Direction) -> Algorithm<'_> {
        let name = format!("{direction}-{} simulation", direction.opposite());
        Algorithm::new(name, move |budget, effort| {
            let kind = Bisimulation::for_sides(direction).1;
            Ok(self.proof(through_quotient(self.automata(), kind, budget, effort)?))
        })
        .ending_soon()
    }

    /// For plus-times: a simulation, offered as an equality.
    pub(super) fn equal_simulation<'a>(
        &'a self,
        direction: Direction,
        solver: &'a Solver,
    ) -> Algorithm<'a> {
        Algorithm::new(format!("equal {direction} simulation"), move |budget, effort| {
            let engine = Engine { expects_equality: true, ..Engine::of(solver) };
            let equal = |link| Link { relation: Relation::Equal, ..link };
            Ok(match self.one_matrix(direction, &engine, budget, effort)? {
                Finding::Proof(chain) => Finding::Proof(chain.into_iter().map(equal).collect()),
                witness => witness,
            })
        })
        .ending_soon()
    }

    pub(super) fn partial_execution<'a>(
        &'a self,
        direction: Direction,
        unfolding: Unfolding,
        engine: Engine<'a>,
    ) -> Algorithm<'a> {
        let kind =
            if unfolding == Unfolding::ByDistance { "partial execution" } else { "unfolding" };
        Algorithm::new(format!("{direction} simulation after {kind}"), move |budget, effort| {
            let sides = self.quotients(Bisimulation::for_sides(direction), budget)?;
            let attempt = |left: &Derived, right: &Derived, effort: &mut Effort| {
                let automata = (left.automaton(), right.automaton());
                Ok(match engine.between(automata, direction, budget, effort)? {
                    Search::Found(link) => {
                        Some(Finding::Proof(Derived::enclose(left, vec![link], right)))
                    }
                    Search::Absent(_) => None,
                })
            };
            for_each_unfolding(
                (&sides.left, &sides.right),
                (direction, unfolding),
                budget,
                effort,
                attempt,
            )
        })
    }
}
