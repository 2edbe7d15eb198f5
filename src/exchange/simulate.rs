//! The paper's search for one matrix.

use super::setting::Setting;
use crate::automaton::{Automaton, Pair};
use crate::error::Result;
use crate::evidence::Direction;
use crate::methods::SIMULATION;
use crate::questions::{Options, Report};
use crate::simulation::Engine;

pub(crate) fn simulate(
    left: &Automaton,
    right: &Automaton,
    direction: Direction,
    options: &Options,
) -> Result<Report> {
    let setting = Setting::new((left, right), options.recipe_for(direction))?;
    let engine = Engine {
        prove_absence: true,
        falls_back: true,
        needs_the_solver: true,
        ..Engine::of(setting.inputs(), options.solver.as_ref(), &options.builtin)
    };
    options.search(|budget| match options.is_named(&SIMULATION) {
        true => setting.report(options, budget, |sides, effort| {
            Ok(engine.between(sides.automata(), &setting.recipe, budget, effort)?)
        }),
        false => Ok(Report::open(Vec::new())),
    })
}

impl Pair {
    /// Looks for one simulation matrix between the trimmed automata, on the terms of the `options`.
    ///
    /// The verdict is [`crate::Verdict::Found`], [`crate::Verdict::None`] or [`crate::Verdict::Unknown`].
    ///
    /// # Errors
    ///
    /// As for [`Self::check`], and if the chosen solver cannot take this kind of problem.
    pub fn simulate(&self, direction: Direction, options: &Options) -> Result<Report> {
        simulate(&self.left, &self.right, direction, options)
    }
}
