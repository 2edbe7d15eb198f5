//! Bounds by a grid. This makes both sides deterministic, lets the search refine its grids, and has the
//! kernel turn the best of them into theorems about the user's automata.

use std::sync::Arc;
use std::time::Instant;

use simatrix_backends::{Budget, Stop};
use simatrix_base::parallel;
use simatrix_formats::Rational;
use simatrix_kernel::{Curve, Product, WordSet};

use super::sets::{self, MEMBERS_SHOWN, stop_for_flaw};
use crate::algorithms::effort::Effort;
use crate::algorithms::grid::{Found, Request, Unknown, heaviest_members, refine};
use crate::algorithms::transform::deterministic_form;
use crate::attempt::Attempt;
use crate::automaton::{Automaton, AutomatonExt, Names, Pair, Rule, RuleList, State};
use crate::engine::{Log, Prospect, Question, Settings, is_best_on_rounded_weights, stop_for};
use crate::error;
use crate::evidence::{
    Bounds, Certificate, Chains, Claim, ComparedPair, Conclusion, LowerBound, Parameter, Reduction,
    Reductions, Refutation, Rejection, Slack, Statement, Theorem,
};
use crate::io::{Rounding, decimal};
use crate::methods::GRID;
use crate::questions::ask::Asked;
use crate::questions::{Options, Report};

/// Making the sides deterministic gets one of so many parts of the time, since other methods may need
/// the rest.
const PARTS_FOR_PREPARING: u32 = 3;
/// The search leaves one of so many parts for making its evidence.
const PARTS_FOR_THE_EVIDENCE: u32 = 20;
/// An upper bound is rounded up to so many decimal digits.
const DIGITS: u32 = 14;

/// What a grid shows about the least value of the `sought` parameter.
pub(super) fn find_bounds(
    pair: &Pair,
    sought: Parameter,
    beside: &Slack,
    options: &Options,
) -> error::Result<Report> {
    let (whole, length) = pair.before_unrolling(options)?;
    let asked = Asked::least(&whole, sought, Slack { length, ..beside.clone() });
    asked.report_unprepared(options, |question, settings, budget, log| {
        if !settings.selection.allows(&GRID) {
            return Ok(Conclusion::Open);
        }
        let (left, right) = question.left.align_with_silent_steps(&question.right)?;
        let question = &Question { left, right, ..question.clone() };
        if length.is_none() && is_best_on_rounded_weights(question) {
            return Ok(Conclusion::Open);
        }
        Ok(Run { question, sought, settings, budget }.conclude(log))
    })
}

/// Whether the automata of a `report` from [`find_bounds`] were fit for a grid.
pub(super) fn has_applied(report: &Report) -> bool {
    report.bounds().is_some()
}

/// The product of the deterministic forms of a pair, and the way back to that pair.
struct Prepared {
    product: Arc<Product>,
    whole: ComparedPair,
    /// There are none if the pair is deterministic as it is.
    reductions: Option<Reductions>,
}

impl Prepared {
    fn of(question: &Question, budget: &Budget) -> Result<Self, Stop> {
        let (left, right) = parallel::both(
            question.right.rules().len(),
            || reduce(&question.left, budget),
            || reduce(&question.right, budget),
        );
        let ((left, of_the_left), (right, of_the_right)) = (left?, right?);
        if left.initial().is_empty() {
            return Err(Stop::GaveUp("the left accepts nothing".to_owned()));
        }
        let is_reduced = of_the_left.theorem().is_some() || of_the_right.theorem().is_some();
        let refused = |flaw| stop_for_flaw(flaw, budget);
        let pair = ComparedPair::new(&left, &right).map_err(refused)?;
        Ok(Self {
            product: Arc::new(Product::of(&pair, budget).map_err(refused)?),
            whole: question.pair().map_err(refused)?,
            reductions: is_reduced.then_some(Reductions { left: of_the_left, right: of_the_right }),
        })
    }

    fn proof_by(&self, curve: &Arc<Curve>, slack: Slack) -> Result<Certificate, Rejection> {
        let mut theorem =
            Theorem::by_curve(Arc::clone(curve), Statement { claim: Claim::Included, slack })?;
        if let Some(reductions) = &self.reductions {
            theorem = theorem.through_reductions(&self.whole, reductions.clone())?;
        }
        Certificate::of(theorem)
    }

    fn carried_back(&self, found: Refutation) -> Result<Refutation, Rejection> {
        match &self.reductions {
            Some(reductions) => found.through_reductions(&self.whole, reductions.clone()),
            None => Ok(found),
        }
    }
}

/// The deterministic form of a `side`, with the theorem that they are equivalent.
fn reduce(side: &Automaton, budget: &Budget) -> Result<(Automaton, Reduction), Stop> {
    let form = deterministic_form(side, budget)?;
    if form.links().is_empty() {
        return Ok((side.clone(), Reduction::Same));
    }
    let chains = Chains::one_way(form.links().to_vec());
    let proof = Certificate::check_equivalence(side, form.automaton(), chains, budget)
        .map_err(|rejection| stop_for(&rejection, budget))?;
    Ok((form.automaton().clone(), Reduction::Equivalent(proof.theorem().clone())))
}

/// The deterministic automaton of the words that only the left accepts, unless it plainly has none.
fn words_only_on_the_left(product: &Product) -> Option<Automaton> {
    let mut rules = RuleList::default();
    let mut has_an_ending = false;
    for state in 0..product.states().len() {
        for step in product.steps().get(state) {
            let is_an_ending = step.target.is_none() && step.right.above.is_zero();
            has_an_ending |= is_an_ending;
            if is_an_ending || step.target.is_some() {
                rules.push(Rule::new(
                    State::at(state),
                    step.symbol,
                    step.target.as_slice(),
                    Rational::ONE,
                ));
            }
        }
    }
    let names = Names::Numbered(product.states().len());
    let initial = vec![(State(0), Rational::ONE)];
    has_an_ending.then(|| product.pair().left().with_states(names, initial, rules).unweighted())
}

fn rounded_up(number: &Rational) -> Rational {
    let (text, _) = decimal(number, DIGITS, Rounding::Up);
    text.parse().unwrap_or_else(|_| number.clone())
}

struct Run<'a> {
    /// Its slack has the length, and the parameter that is given.
    question: &'a Question,
    sought: Parameter,
    settings: &'a Settings,
    budget: &'a Budget,
}

impl Run<'_> {
    /// What the grid shows. Its attempt goes into the `log`.
    fn conclude(&self, log: &mut Log) -> Conclusion {
        let start = Instant::now();
        let mut effort = Effort::default();
        let (conclusion, ending) =
            match Prepared::of(self.question, &self.budget.share(PARTS_FOR_PREPARING)) {
                Ok(prepared) => {
                    log.circumstances.prospect = Prospect::Possible;
                    self.search(&prepared, &mut effort, log)
                }
                Err(stop) => (Conclusion::Open, Err(stop)),
            };
        let contribution = match &conclusion {
            Conclusion::Refuted(_) => Some("proved it"),
            Conclusion::Bounded(bounds) => match (bounds.lower(), bounds.upper()) {
                (Some(_), Some(_)) => Some("found both bounds"),
                (Some(_), None) => Some("found the lower bound"),
                (None, Some(_)) => Some("proved the upper bound"),
                (None, None) => None,
            },
            _ => None,
        };
        let ending = ending.map(|()| contribution.unwrap_or("found no bound"));
        let title = GRID.description.title.to_owned();
        let attempt = Attempt::new(GRID.name, title, ending, effort, start.elapsed());
        log.attempts.push(Attempt { decisive: contribution.is_some(), ..attempt });
        conclusion
    }

    fn unknown(&self) -> Unknown {
        let given = |parameter| {
            self.question
                .slack
                .value_of(parameter, self.question.semiring())
                .value
                .unwrap_or_default()
        };
        if self.sought == Parameter::Factor {
            Unknown::Factor { delta: given(Parameter::Delta) }
        } else {
            Unknown::Delta {
                factor: given(Parameter::Factor),
                threshold: self.settings.threshold.clone(),
            }
        }
    }

    /// What is known in the end, and why the search has stopped if it was not done.
    fn search(
        &self,
        prepared: &Prepared,
        effort: &mut Effort,
        log: &mut Log,
    ) -> (Conclusion, Result<(), Stop>) {
        if let Some(unbounded) = self.unbounded_on_all_lengths(prepared) {
            return (Conclusion::Refuted(unbounded.into()), Ok(()));
        }
        let slack = &self.question.slack;
        let unknown = &self.unknown();
        let precision = self.settings.precision.to_f64();
        let request = Request {
            product: Arc::clone(&prepared.product),
            length: slack.length,
            unknown,
            precision,
        };
        let mut found = Found::default();
        let ending =
            refine(request, &mut found, &self.budget.sparing(PARTS_FOR_THE_EVIDENCE), effort);

        let set = self.best_set(&found).map(|set| prepared.carried_back(set));
        let set = set.and_then(|set| log.accepted("the set of a grid", set, self.budget));
        if self.sought == Parameter::Factor
            && let Some(unbounded) = set.as_ref().and_then(|set| set.beyond_every_factor(slack))
        {
            return (Conclusion::Refuted(unbounded.into()), ending);
        }
        let lower = set.map(|set| LowerBound::of_set(&set, self.sought, slack));
        let lower =
            lower.and_then(|lower| log.accepted("the lower bound of a grid", lower, self.budget));
        let proof = found
            .curve()
            .and_then(|curve| Some(prepared.proof_by(curve, self.enough_by(curve, unknown)?)));
        let proof =
            proof.and_then(|proof| log.accepted("the upper bound of a grid", proof, self.budget));
        let bounds = Bounds::new(
            self.sought,
            slack,
            self.question.semiring(),
            lower.flatten(),
            proof.as_ref(),
        );
        (Conclusion::Bounded(bounds.into()), ending)
    }

    /// The evidence that the words which only the left accepts are too heavy for the δ. Without a length
    /// a grid cannot show that, since it never counts the long words on the right as exactly 0.
    fn unbounded_on_all_lengths(&self, prepared: &Prepared) -> Option<Refutation> {
        if self.sought != Parameter::Factor || self.question.slack.length.is_some() {
            return None;
        }
        let words = words_only_on_the_left(&prepared.product)?;
        let set = sets::weigh(&words, prepared.product.pair(), self.budget).ok()??;
        prepared.carried_back(set).ok()?.beyond_every_factor(&self.question.slack)
    }

    fn best_set(&self, found: &Found) -> Option<Refutation> {
        let (sets, start) = found.set()?;
        let words = heaviest_members(sets.grid(), start, MEMBERS_SHOWN);
        sets::evidence_of(WordSet::of_grid(sets, start).ok()?, words, self.budget).ok()?
    }

    /// The slack that a `curve` shows to be enough. If it reaches a threshold, that is the δ.
    fn enough_by(&self, curve: &Curve, unknown: &Unknown) -> Option<Slack> {
        let slack = self.question.slack.clone();
        Some(match unknown {
            Unknown::Delta { factor, threshold } => {
                let least = curve.delta(factor);
                let reached = threshold.clone().filter(|threshold| least <= *threshold);
                Slack { delta: Some(reached.unwrap_or_else(|| rounded_up(&least))), ..slack }
            }
            Unknown::Factor { delta } => {
                let factor =
                    Some(rounded_up(&curve.factor_for(delta)?)).filter(Rational::is_positive);
                Slack { factor: Some(self.question.semiring().weight(factor)), ..slack }
            }
        })
    }
}
