//! A question about automata with silent steps is one about their weak quotients, which are often far smaller.

use std::time::Instant;

use simatrix_backends::{Budget, Stop};

use crate::attempt::Attempt;
use crate::automaton::Automaton;
use crate::effort::Effort;
use crate::evidence::{
    Certificate, Conclusion, Link, Proposal, Refutation, Statement, Terms, certify,
};
use crate::knowledge::Question;
use crate::parallel;
use crate::transform::{Reduction, turn_back};

/// A witness is weighed on the inputs themselves, if that takes at most one part in so many of the time left.
const WEIGHING: u32 = 8;

pub(super) struct Reduced<'a> {
    whole: &'a Question,
    sides: [Reduction; 2],
    /// If no silent step is left, it is over an alphabet without silence. Transition systems keep theirs.
    pub question: Question,
}

fn reduce(question: &Question, budget: &Budget) -> Result<[Reduction; 2], Stop> {
    let size = question.left.rules().len().min(question.right.rules().len());
    let side = |side: usize| Reduction::of(question.sides()[side], budget);
    let (left, right) = parallel::both(size, || side(0), || side(1));
    let sides = [left?, right?];
    let size = |side: &Reduction| (side.automaton().state_count(), side.automaton().rules().len());
    // Quotients of one size are most often one automaton.
    let are_alike = question.statement == Statement::Equivalent
        && question.terms == Terms::default()
        && size(&sides[0]) == size(&sides[1]);
    let is_enough = are_alike || question.left.is_a_system();
    Ok(if is_enough {
        sides
    } else {
        sides.map(|side| side.without_silent_steps(&budget.share(2)))
    })
}

impl<'a> Reduced<'a> {
    /// The `whole` question about the weak quotients, unless that is no easier.
    pub(super) fn of(
        whole: &'a Question,
        budget: &Budget,
        attempts: &mut Vec<Attempt>,
    ) -> Option<Self> {
        let (start, mut effort) = (Instant::now(), Effort::default());
        let sides = reduce(whole, budget);
        for (name, side) in ["left states", "right states"].into_iter().zip(sides.iter().flatten())
        {
            effort.count(name, side.automaton().state_count());
        }
        let end = match &sides {
            Ok(sides) if sides.iter().all(Reduction::is_idle) => return None,
            Ok(_) => Ok("reduced the sides"),
            Err(stop) => Err(stop.clone()),
        };
        let names = ("silent-steps", "weak quotients".to_owned());
        attempts
            .push(Attempt { decisive: false, ..Attempt::new(names, end, effort, start.elapsed()) });

        let sides = sides.ok()?;
        let mut small =
            [0, 1].map(|at| sides[at].automaton().clone().with_origin_of(whole.sides()[at]));
        if !whole.left.is_a_system() && !small.iter().any(Automaton::has_silent_steps) {
            let alphabet = whole.left.alphabet().without_silence();
            small = small.map(|side| side.over(&alphabet));
        }
        let [left, right] = small;
        Some(Self { whole, sides, question: Question { left, right, ..whole.clone() } })
    }

    fn proof(&self, small: &Certificate, budget: &Budget) -> Option<Certificate> {
        let own = small.proposal();
        let enclose = |middle: &[Link], from: usize, is_equality| {
            let over =
                |link: &Link| Link { to: link.to.over(self.whole.left.alphabet()), ..link.clone() };
            let (mut middle, target): (Vec<_>, _) =
                (middle.iter().map(over).collect(), &self.sides[1 - from]);
            middle
                .last_mut()
                .into_iter()
                .for_each(|link| link.to = own.terms.loosen(target.automaton()));
            let back = own.terms.loosen_chain(target.automaton(), &target.back(is_equality));
            self.sides[from].there(is_equality).into_iter().chain(middle).chain(back).collect()
        };
        let is_two_sided = own.statement == Statement::Equivalent;
        let is_equality =
            is_two_sided && !own.needs_converse() && self.sides.iter().all(Reduction::is_equality);
        let converse = match own.needs_converse() {
            true => enclose(&own.converse, 1, false),
            false if is_two_sided && !is_equality => {
                enclose(&turn_back(small.sides().0, own.chain.clone()), 1, false)
            }
            false => Vec::new(),
        };
        let proposal =
            Proposal { chain: enclose(&own.chain, 0, is_equality), converse, ..own.clone() };
        certify(&self.whole.left, &self.whole.right, proposal, budget).ok()
    }

    /// The checker's word that each side is equivalent to its reduction.
    fn equivalences(&self, budget: &Budget) -> Option<[Certificate; 2]> {
        let [left, right] = [0, 1].map(|at| {
            let side = &self.sides[at];
            certify(self.whole.sides()[at], side.automaton(), side.equivalence(), budget).ok()
        });
        Some([left?, right?])
    }

    fn refutation(&self, small: Refutation, budget: &Budget) -> Option<Refutation> {
        let direct = small
            .growth()
            .is_none()
            .then(|| small.about(self.whole.sides(), &budget.share(WEIGHING)).ok());
        direct.flatten().or_else(|| small.through(self.equivalences(budget)?))
    }

    /// What the checker makes of a conclusion about the quotients, for the whole question.
    pub(super) fn lift(&self, small: Conclusion, budget: &Budget) -> Conclusion {
        let lifted = match small {
            Conclusion::Proved(proof) => {
                self.proof(&proof, budget).map(|own| Conclusion::Proved(own.into()))
            }
            Conclusion::Refuted(found) => {
                self.refutation(*found, budget).map(|own| Conclusion::Refuted(own.into()))
            }
            Conclusion::Enclosed(ends) => {
                let upper = ends.upper().and_then(|upper| self.proof(&upper.1, budget));
                let through = |reductions| ends.through(&reductions, upper);
                self.equivalences(budget)
                    .and_then(through)
                    .map(|own| Conclusion::Enclosed(own.into()))
            }
            Conclusion::Found(_)
            | Conclusion::Absent(_)
            | Conclusion::Lead(_)
            | Conclusion::Open => None,
        };
        lifted.unwrap_or(Conclusion::Open)
    }
}
