//! A claim about automata with silent steps is one about their weak quotients, which are often far smaller.

use std::time::Instant;

use simatrix_backends::{Budget, Stop};

use crate::attempt::Attempt;
use crate::automaton::Automaton;
use crate::effort::Effort;
use crate::evidence::{Certificate, Link, Proposal, certify};
use crate::knowledge::Question;
use crate::parallel;
use crate::transform::{Derived, removal, weak_quotient};

pub(super) struct Reduced {
    sides: [Derived; 2],
    /// If no silent step is left, it is over an alphabet without silence. Transition systems keep theirs.
    pub question: Question,
}

impl Reduced {
    /// The `question` about the weak quotients, unless that is no easier.
    pub(super) fn of(
        question: &Question,
        budget: &Budget,
        attempts: &mut Vec<Attempt>,
    ) -> Option<Self> {
        let reduce = |side: &Automaton| -> Result<_, Stop> {
            let merged = Derived::new(side).then(weak_quotient(side, budget)?);
            Ok(merged.then(removal(merged.automaton(), budget)))
        };
        let (start, [left, right]) = (Instant::now(), question.sides());
        let size = left.rules().len().min(right.rules().len());
        let (left, right) = parallel::both(size, || reduce(left), || reduce(right));
        let (sides, mut effort) = (left.and_then(|left| Ok([left, right?])), Effort::default());
        for (name, side) in ["left states", "right states"].into_iter().zip(sides.iter().flatten())
        {
            effort.count(name, side.automaton().state_count());
        }
        let is_easier = |sides: &[Derived; 2]| sides.iter().any(|side| !side.links().is_empty());
        let end = match &sides {
            Ok(sides) if !is_easier(sides) => return None,
            Ok(_) => Ok("reduced the sides"),
            Err(stop) => Err(stop.clone()),
        };
        let names = ("silent-steps", "weak quotients".to_owned());
        attempts.push(Attempt::new(names, end, effort, start.elapsed()));

        let sides = sides.ok()?;
        let mut small = sides.each_ref().map(|side| side.automaton().clone());
        if !question.left.is_a_system() && !small.iter().any(Automaton::has_silent_steps) {
            let alphabet = question.left.alphabet().without_silence();
            small = small.map(|side| side.over(&alphabet));
        }
        let [left, right] = small;
        Some(Self { sides, question: Question { left, right, ..question.clone() } })
    }

    /// The checker's word on the `question` that this was made of, given a `proof` of this one.
    pub(super) fn lift(
        &self,
        question: &Question,
        proof: &Certificate,
        budget: &Budget,
    ) -> Option<Certificate> {
        let own = proof.proposal();
        let enclose = |chain: &[Link], from: usize| {
            let (source, target) = (&self.sides[from], self.sides[1 - from].loosened(&own.terms));
            let over =
                |link: &Link| Link { to: link.to.over(question.left.alphabet()), ..link.clone() };
            let mut middle: Vec<_> = chain.iter().map(over).collect();
            middle.last_mut().into_iter().for_each(|link| link.to = target.automaton().clone());
            Derived::enclose(source, middle, &target)
        };
        let (chain, converse) = (enclose(&own.chain, 0), enclose(&own.converse, 1));
        certify(
            &question.left,
            &question.right,
            Proposal { chain, converse, ..own.clone() },
            budget,
        )
        .ok()
    }
}
