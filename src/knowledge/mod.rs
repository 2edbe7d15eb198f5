//! What is known about one pair. All methods add to it, whatever the question.
//!
//! A method offers proofs, inputs and loops. Each is checked, and is kept for what it shows about
//! the goal: a verdict, or an end of the least factor or rate.

mod facts;
mod loops;
mod question;
mod sets;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use simatrix_backends::{Budget, Stop, Urgency};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Lasso, Sample};
use crate::evidence::{
    Certificate, Conclusion, Enclosure, Finding, Growth, Link, LowerEnd, Measure, Negation,
    Refutation, Relation, Statement, Terms, Witness,
};
use crate::semiring::Semiring;
use facts::Facts;
pub(crate) use facts::{Closeness, Ends, Finder, Goal};
pub(crate) use question::Question;

/// Proves an inclusion between other automata, such as those of a loop.
pub(crate) type Prover<'a> = &'a (dyn Fn(Question, &Budget) -> Option<Certificate> + Sync);
/// Whether some work has become pointless, and the flag that ends it.
type Watch = (Box<dyn Fn(&Ends) -> bool + Send>, Arc<AtomicBool>);

pub(crate) struct Knowledge<'a> {
    pub question: Question,
    pub goal: Goal,
    pub precision: Rational,
    pub semiring: Semiring,
    /// The semiring that the ends are in.
    pub scale: Semiring,
    prover: Prover<'a>,
    /// The right side on the question's terms.
    loosened: OnceLock<Automaton>,
    facts: Mutex<Facts>,
    watches: Mutex<Vec<Watch>>,
    is_settled: Arc<AtomicBool>,
}

impl<'a> Knowledge<'a> {
    pub(crate) fn new(
        question: Question,
        goal: Goal,
        precision: Rational,
        prover: Prover<'a>,
    ) -> Self {
        let semiring = question.left.semiring();
        Self {
            semiring,
            scale: if let Goal::Least(measure, _) = goal {
                measure.scale(semiring)
            } else {
                semiring
            },
            question,
            goal,
            precision,
            prover,
            loosened: OnceLock::new(),
            facts: Mutex::default(),
            watches: Mutex::default(),
            is_settled: Arc::default(),
        }
    }

    fn facts(&self) -> MutexGuard<'_, Facts> {
        self.facts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Both sides, on the question's terms.
    fn sides(&self) -> [&Automaton; 2] {
        let Question { left, right, terms, .. } = &self.question;
        [left, self.loosened.get_or_init(|| terms.loosen(right))]
    }

    /// The term whose least value is sought.
    pub(crate) fn measure(&self) -> Option<Measure> {
        if let Goal::Least(measure, _) = self.goal { Some(measure) } else { None }
    }

    pub(crate) fn ends(&self) -> Ends {
        self.facts().ends.clone()
    }

    /// The loop that gains most for each letter or node, with the logarithm of that, roughly.
    pub(crate) fn best_loop(&self) -> Option<(f64, Lasso)> {
        self.facts().best_loop.clone()
    }

    /// The factor that the lower end's witness needs on these `terms`.
    pub(crate) fn factor_needed(&self, terms: &Terms) -> Option<Rational> {
        self.facts().needed.as_ref()?.0.witness().factor_needed(terms)
    }

    /// Whether the goal is reached. From then on, nothing changes.
    pub(crate) fn is_settled(&self, budget: &Budget) -> bool {
        let is_reached = self.facts().reach(self.goal, budget.elapsed());
        self.is_settled.fetch_or(is_reached, Ordering::Relaxed) || is_reached
    }

    /// Whether it has been found to be settled.
    pub(crate) fn has_ended(&self) -> bool {
        self.is_settled.load(Ordering::Relaxed)
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.facts().is_negative()
    }

    /// `budget`, which ends once the goal is reached.
    pub(crate) fn until_settled(&self, budget: &Budget) -> Budget {
        budget.until(&self.is_settled)
    }

    /// `budget`, which ends once the ends have moved so that its work `is_pointless`.
    pub(crate) fn until_ends(
        &self,
        budget: &Budget,
        is_pointless: impl Fn(&Ends) -> bool + Send + 'static,
    ) -> Budget {
        let facts = self.facts();
        let flag = Arc::new(AtomicBool::new(is_pointless(&facts.ends)));
        let mut watches = self.watches.lock().unwrap_or_else(PoisonError::into_inner);
        watches.retain(|watch| Arc::strong_count(&watch.1) > 1);
        watches.push((Box::new(is_pointless), Arc::clone(&flag)));
        budget.until(&flag)
    }

    /// Lets `change` add a fact, and then stops what has become pointless.
    fn learn(&self, budget: &Budget, change: impl FnOnce(&mut Facts)) {
        let mut facts = self.facts();
        if self.has_ended() {
            return;
        }
        change(&mut facts);
        if facts.ends.are_within(&self.precision) {
            facts.precise_at.get_or_insert(budget.elapsed());
        }
        for (is_pointless, flag) in &*self.watches.lock().unwrap_or_else(PoisonError::into_inner) {
            flag.fetch_or(is_pointless(&facts.ends), Ordering::Relaxed);
        }
        self.is_settled.store(facts.reach(self.goal, budget.elapsed()), Ordering::Relaxed);
    }

    /// Takes what a method has found about the sides on these `terms`. The error says why the checker
    /// has refused it.
    pub(crate) fn offer(
        &self,
        (terms, finding): (&Terms, Finding),
        finder: Finder,
        budget: &Budget,
    ) -> Result<(), Stop> {
        budget.check()?;
        match finding {
            Finding::Proof(further, chain) => {
                self.take_proof(&terms.with(further), chain, finder, budget)
            }
            Finding::Input(sample) => self.take_input(sample, finder, budget),
            Finding::Set(set) => self.take_set(&set, finder, budget),
            Finding::Loop(_) if self.measure() == Some(Measure::Delta) => Ok(()),
            Finding::Loop(lasso) if self.measure().is_some_and(|own| own != Measure::Factor) => {
                self.take_loop(&lasso, finder, budget)
            }
            // One loop may settle the question.
            Finding::Loop(lasso) => {
                budget.urging(Urgency::Soon, || self.take_loop(&lasso, finder, budget))
            }
        }
    }

    fn take_proof(
        &self,
        terms: &Terms,
        mut chain: Vec<Link>,
        finder: Finder,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (asked, semiring) = (&self.question.terms, self.semiring);
        let Some(measure) = self.measure() else {
            if self.question.statement == Statement::Equivalent {
                // Between equivalent trimmed automata, a simulation meets every row with equality.
                chain.iter_mut().for_each(|link| link.relation = Relation::Equal);
            } else if terms != asked {
                chain.push(Link::identity(Relation::AtMost, self.sides()[1]));
            }
            let proof = self.question.certificate(asked, chain, budget)?;
            self.learn(budget, |facts| facts.proof = Some((proof, finder)));
            return Ok(());
        };
        let value = terms.value_of(measure, semiring);
        let is_better = |ends: &Ends| ends.would_lower(self.scale, value.value.as_ref());
        if is_better(&self.ends()) {
            let proof = self.question.certificate(terms, chain, budget)?;
            self.learn(budget, |facts| {
                if is_better(&facts.ends) {
                    (facts.proof, facts.ends.upper) = (Some((proof, finder)), Some(value.clone()));
                }
            });
        }
        Ok(())
    }

    fn take_input(&self, sample: Sample, finder: Finder, budget: &Budget) -> Result<(), Stop> {
        let weight = |side: &Automaton| side.weigh(&sample, budget).ok();
        match self.measure() {
            None if self.question.left.keeps_silent_steps()
                && !self.question.left.is_a_system() =>
            {
                let [left, right] = self.sides().map(|side| weight(side).flatten());
                let differs = left != right && self.question.statement == Statement::Equivalent;
                if differs || !self.semiring.covered(left.as_ref(), right.as_ref()) {
                    self.learn(budget, |facts| facts.lead = Some((sample, finder)));
                }
            }
            None => match self.question.refutation(&sample, budget) {
                Ok(found) => self.refute(found, finder, budget),
                Err(cause) if cause.is_at_a_limit() => Err(question::refused(&cause, budget))?,
                Err(_) => {}
            },
            Some(Measure::Delta) => {
                if let Sample::Word(word) = sample {
                    self.take_word(&word, finder, budget)?;
                }
            }
            // A factor makes up for any one input that the right accepts.
            Some(Measure::Rate | Measure::Ratio) if weight(&self.question.right) != Some(None) => {}
            Some(_) => match self.weigh(&sample, budget) {
                Some(witness) if witness.is_only_on_the_left() => {
                    self.refute_every_factor(
                        self.shortest_unaccepted(witness, budget),
                        None,
                        finder,
                        budget,
                    );
                }
                witness => self.raise(self.needed_by(witness), true, finder, budget),
            },
        }
        Ok(())
    }

    fn weigh(&self, sample: &Sample, budget: &Budget) -> Option<Witness> {
        Witness::weigh(self.question.sides(), sample, budget).ok()
    }

    fn needed_by(&self, witness: Option<Witness>) -> Option<LowerEnd> {
        LowerEnd::of_input(witness?, &self.question.terms)
    }

    /// A short input that only the left accepts, as it does `witness`.
    fn shortest_unaccepted(&self, witness: Witness, budget: &Budget) -> Witness {
        let acceptance = Question::plain(self.question.sides().map(Automaton::unweighted));
        let found = acceptance.refutation(witness.sample(), budget).ok();
        let shorter = found.map(|found| acceptance.shortened(found, budget));
        shorter.and_then(|found| self.weigh(found.witness().sample(), budget)).unwrap_or(witness)
    }

    fn raise(&self, end: Option<LowerEnd>, can_meet: bool, finder: Finder, budget: &Budget) {
        let Some(end) = end else { return };
        self.learn(budget, |facts| {
            if facts.ends.would_raise(self.scale, end.value()) {
                (facts.ends.lower, facts.ends.can_meet) = (Some(end.value().clone()), can_meet);
                facts.needed = Some((end, finder));
            }
        });
    }

    fn refute(&self, refutation: Refutation, finder: Finder, budget: &Budget) {
        self.learn(budget, |facts| facts.refutation = Some((refutation, finder)));
    }

    fn refute_every_factor(
        &self,
        witness: Witness,
        growth: Option<Growth>,
        finder: Finder,
        budget: &Budget,
    ) {
        let (sides, claim) =
            (self.question.sides(), (Negation::Unbounded, self.question.terms.clone()));
        if let Ok(refutation) = Refutation::with_witness(sides, claim, witness, growth) {
            self.refute(refutation, finder, budget);
        }
    }

    /// What a report says that `finder` did, if the result rests on it.
    pub(crate) fn credit(&self, finder: Finder) -> Option<&'static str> {
        self.facts().credit(self.goal, finder)
    }

    /// What is known in the end.
    pub(crate) fn conclusion(&self) -> Conclusion {
        let Facts { proof, needed, refutation, lead, .. } = std::mem::take(&mut *self.facts());
        let (lower, proof) = (needed.map(|end| end.0), proof.map(|proof| proof.0));
        match (refutation, lead, self.measure()) {
            (Some((refutation, _)), ..) => Conclusion::Refuted(refutation.into()),
            (_, Some((lead, _)), _) => Conclusion::Lead(lead),
            (.., Some(measure)) => Conclusion::Enclosed(
                Enclosure::new((measure, &self.question.terms), self.semiring, lower, proof).into(),
            ),
            (.., None) => proof.map_or(Conclusion::Open, |proof| Conclusion::Proved(proof.into())),
        }
    }
}
