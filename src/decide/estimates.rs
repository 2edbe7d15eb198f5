//! The methods that compute a factor, or find inputs and loops that need one.

use simatrix_backends::{Budget, Solver, Stop};

use super::algorithm::Searched;
use super::portfolio::give_up;
use super::sides::Sides;
use crate::automaton::{Components, Lasso};
use crate::effort::Effort;
use crate::evidence::{Direction, Estimate, Sink};
use crate::growth::search_loops;
use crate::saturation::{least_factor, polytope};
use crate::simulation::{Constraints, Unfolding, for_each_unfolding};
use crate::transform::{Bisimulation, Derived};

impl Sides {
    /// Whether the left, which must be trimmed, accepts infinitely many inputs.
    pub(super) fn has_loops(&self) -> bool {
        Components::of(self.left.automaton()).has_cycle()
    }

    /// Saturation, with the factor rising to the highest ratio of a pair.
    pub(super) fn saturated_factor(
        &self,
        direction: Direction,
        sink: Sink<'_>,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<(), Stop> {
        self.reduced(budget)?.estimate_upward(direction, sink, budget, |(left, right), sink| {
            least_factor(left, right, sink, budget, effort)
        })
    }

    /// Saturation in floats, if every loop loses about `slack` at each step, and `best` loses least.
    pub(super) fn rounded_factor(
        &self,
        direction: Direction,
        (slack, best): (f64, Option<Lasso>),
        sink: Sink<'_>,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<(), Stop> {
        let best =
            best.map(|best| if self.is_reversed(direction) { best.reversed() } else { best });
        self.reduced(budget)?.estimate_upward(direction, sink, budget, |sides, sink| {
            polytope(sides, slack, best.as_ref(), budget, effort).map(sink)
        })
    }

    pub(super) fn beam_search(
        &self,
        direction: Direction,
        toll: &dyn Fn() -> f64,
        sink: Sink<'_>,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<(), Stop> {
        self.estimate_upward(direction, sink, budget, |sides, sink| {
            search_loops(sides, toll, sink, budget, effort)
        })
    }

    fn least_matrix(
        &self,
        direction: Direction,
        solver: &Solver,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Searched<Option<Estimate>> {
        let (left, right) = self.automata();
        let constraints = Constraints::new(left, right, direction, true, budget)?;
        if !constraints.has_a_least_factor() {
            return Ok(give_up("its system is neither an LP nor a game")?);
        }
        let least = constraints.least_factor(solver, budget, effort)?;
        Ok(least.map(|(factor, link)| self.estimate(Estimate::Upper(factor, vec![link]))))
    }

    /// The least factor that one matrix proves.
    pub(super) fn simulated_factor(
        &self,
        (direction, solver): (Direction, &Solver),
        sink: Sink<'_>,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Searched<()> {
        let sides = self.quotients(Bisimulation::for_sides(direction), budget)?;
        Ok(sides
            .least_matrix(direction, solver, budget, effort)?
            .map(sink)
            .map_or_else(|| give_up("no matrix at any factor"), Ok)?)
    }

    /// The least factor that one matrix proves, after each round of partial execution.
    pub(super) fn unfolded_factor(
        &self,
        (direction, solver): (Direction, &Solver),
        sink: Sink<'_>,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Searched<()> {
        let sides = self.quotients(Bisimulation::for_sides(direction), budget)?;
        let attempt = |left: &Derived, right: &Derived, effort: &mut Effort| {
            Self::new(left.clone(), right.clone())
                .least_matrix(direction, solver, budget, effort)?
                .into_iter()
                .for_each(sink);
            Ok(None)
        };
        for_each_unfolding(
            (&sides.left, &sides.right),
            (direction, Unfolding::AllStates),
            budget,
            effort,
            attempt,
        )
    }
}
