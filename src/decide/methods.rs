//! Each method as a [`Way`]: what it runs on, and how its finding leads back to the inputs.

use std::sync::OnceLock;

use simatrix_backends::{Budget, SolverError, Stop};

use super::run::Way;
use crate::automaton::{Automaton, Sample};
use crate::effort::Effort;
use crate::evidence::{Direction, Finding, Link, Relation};
use crate::parallel;
use crate::refutation::{count_rounds, explore, probe};
use crate::saturation::{saturate, span};
use crate::semiring::Semiring;
use crate::simulation::{Absence, Constraints, Engine, Ladder, Search, climb, propagate};
use crate::transform::{
    Bisimulation, Derived, determinise, joint_quotient, near_partitions, quotient, reverse,
    reverse_chain, round_down, round_up, split_by, turn_back,
};

/// The bytes of weights that the first look for a witness may compute.
const FIRST_LOOK: usize = 400_000;

type Found = Result<Finding, Stop>;

fn give_up<T>(reason: impl ToString) -> Result<T, Stop> {
    Err(Stop::GaveUp(reason.to_string()))
}

/// The two automata that the methods work on, with their links to the inputs.
#[derive(Clone)]
pub(super) struct Sides {
    pub left: Derived,
    pub right: Derived,
    reversed: OnceLock<(Automaton, Automaton)>,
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
    fn new(left: Derived, right: Derived) -> Self {
        Self { left, right, reversed: OnceLock::new() }
    }

    pub(super) fn as_read(left: &Automaton, right: &Automaton) -> Self {
        Self::new(Derived::new(left), Derived::new(right))
    }

    pub(super) fn trimmed(left: &Automaton, right: &Automaton) -> Self {
        let (left, right) = parallel::both(
            right.rules().len(),
            || Derived::trimmed(left),
            || Derived::trimmed(right),
        );
        Self::new(left, right)
    }

    pub(super) fn automata(&self) -> (&Automaton, &Automaton) {
        (self.left.automaton(), self.right.automaton())
    }

    fn quotients(
        &self,
        (on_left, on_right): (Bisimulation, Bisimulation),
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let side = |side: &Derived, kind| Ok(side.then(quotient(side.automaton(), kind, budget)?));
        Ok(Self::new(side(&self.left, on_left)?, side(&self.right, on_right)?))
    }

    pub(super) fn proof(&self, middle: Vec<Link>) -> Finding {
        Finding::Proof(Derived::enclose(&self.left, middle, &self.right))
    }

    /// Runs a search that goes from the leaves up. Forward, it reads words from their start instead.
    fn upward(
        &self,
        direction: Direction,
        search: impl FnOnce(&Automaton, &Automaton) -> Found,
    ) -> Found {
        let (left, right) = self.automata();
        if direction == Direction::Backward || left.is_tree() {
            return search(left, right).map(|finding| {
                if let Finding::Proof(chain) = finding { self.proof(chain) } else { finding }
            });
        }
        let reversed = self.reversed.get_or_init(|| {
            parallel::both(right.rules().len(), || reverse(left), || reverse(right))
        });
        Ok(match search(&reversed.0, &reversed.1)? {
            Finding::Proof(chain) => self.proof(reverse_chain(chain, Some(right))),
            Finding::Witness(word) => Finding::Witness(word.reversed()),
        })
    }

    fn from(&self, direction: Direction) -> &'static str {
        match direction {
            _ if self.left.automaton().is_tree() => "from the leaves",
            Direction::Forward => "from the start",
            Direction::Backward => "from the end",
        }
    }

    pub(super) fn first_look(&self) -> Way<'_> {
        Way::new("small witnesses", |budget, _| {
            let (left, right) = self.automata();
            Ok(Finding::Witness(probe(left, right, FIRST_LOOK, budget)?))
        })
    }

    pub(super) fn witness_search(&self) -> Way<'_> {
        Way::new("witness search", |budget, effort| {
            Ok(self.upward(Direction::Forward, |left, right| {
                explore(left, right, budget, effort).map(Finding::Witness)
            })?)
        })
    }

    /// Finds what only the left accepts. Over the Booleans that search is complete.
    pub(super) fn acceptance(&self) -> Way<'_> {
        Way::new("acceptance alone", |budget, effort| {
            let search = |left: &Automaton, right: &Automaton| match saturate(
                &left.shadow(),
                &right.shadow(),
                budget,
                effort,
            )? {
                Finding::Proof(_) => give_up("the right accepts all that the left does"),
                witness => Ok(witness),
            };
            Ok(self.upward(Direction::Forward, search)?)
        })
    }

    pub(super) fn bisimulation(&self) -> Way<'_> {
        Way::new("bisimulation", |budget, _| {
            let (left, right) = self.automata();
            Ok(joint_quotient(left, right, budget)?
                .map_or_else(|| give_up("not bisimilar"), |chain| Ok(self.proof(chain)))?)
        })
    }

    /// Forward simulation by the right side, where that is deterministic or is soon made so.
    pub(super) fn propagation(&self) -> Way<'_> {
        Way::new("forward simulation by a deterministic side", |budget, _| {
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
    pub(super) fn equal_propagation(&self) -> Way<'_> {
        Way::new("equal simulation by a deterministic side", |budget, _| {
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
    pub(super) fn linear_span(&self, direction: Direction, attempt: u64) -> Way<'_> {
        Way::new(format!("linear span {}", self.from(direction)), move |budget, effort| {
            Ok(self.upward(direction, |left, right| span(left, right, attempt, budget, effort))?)
        })
    }

    pub(super) fn saturation(&self, direction: Direction) -> Way<'_> {
        Way::new(format!("saturation {}", self.from(direction)), move |budget, effort| {
            let search =
                |left: &Automaton, right: &Automaton| saturate(left, right, budget, effort);
            if self.left.automaton().semiring() == Semiring::Boolean {
                return Ok(self.upward(direction, search)?);
            }
            let smaller = self.quotients((Bisimulation::Future, Bisimulation::Future), budget)?;
            Ok(smaller
                .quotients((Bisimulation::Past, Bisimulation::Past), budget)?
                .upward(direction, search)?)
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
        Ok(
            match engine.solve(
                &Constraints::new(left, right, direction, true, budget)?,
                budget,
                effort,
            )? {
                Search::Found(link) => sides.proof(vec![link]),
                Search::Absent(absence) => witness_of(&absence, left, right, budget)
                    .map_or_else(|| give_up(&absence), |word| Ok(Finding::Witness(word)))?,
            },
        )
    }

    pub(super) fn simulation<'a>(&'a self, direction: Direction, engine: Engine<'a>) -> Way<'a> {
        Way::new(format!("{direction} simulation"), move |budget, effort| {
            self.one_matrix(direction, &engine, budget, effort)
        })
    }

    /// A forward simulation after nearly bisimilar states have been merged: on the left those with
    /// a like future, or on the right those with a like past.
    pub(super) fn abstraction<'a>(&'a self, kind: Bisimulation, engine: Engine<'a>) -> Way<'a> {
        let side = if kind == Bisimulation::Future { "left" } else { "right" };
        Way::new(format!("simulation after rounding the {side}"), move |budget, effort| {
            let (left, right) = self.automata();
            let partitions = near_partitions(
                if kind == Bisimulation::Future { left } else { right },
                kind,
                budget,
            )?;
            for blocks in partitions {
                let (before, after) = match kind {
                    Bisimulation::Future => (Some(round_up(left, &blocks)), None),
                    Bisimulation::Past => (None, Some(round_down(right, &blocks))),
                };
                let inner = Self::trimmed(
                    before.as_ref().map_or(left, |link| &link.to),
                    after.as_ref().map_or(right, |lower| &lower.0),
                );
                match inner.one_matrix(Direction::Forward, &engine, budget, effort) {
                    Ok(Finding::Proof(chain)) => {
                        return Ok(self.proof(
                            before
                                .into_iter()
                                .chain(chain)
                                .chain(after.map(|lower| lower.1))
                                .collect(),
                        ));
                    }
                    Ok(Finding::Witness(_)) | Err(SolverError::Stopped(Stop::GaveUp(_))) => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(give_up("no matrix found")?)
        })
    }

    pub(super) fn partial_execution<'a>(
        &'a self,
        direction: Direction,
        ladder: Ladder,
        engine: Engine<'a>,
    ) -> Way<'a> {
        let kind = if ladder == Ladder::Paper { "partial execution" } else { "unfolding" };
        Way::new(format!("{direction} simulation after {kind}"), move |budget, effort| {
            let sides = self.quotients(Bisimulation::for_sides(direction), budget)?;
            climb((&sides.left, &sides.right), direction, ladder, &engine, budget, effort)
                .map(Finding::Proof)
        })
    }
}
