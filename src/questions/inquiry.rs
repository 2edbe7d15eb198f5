//! The one search: all methods that serve a goal add to what is known, until the goal is reached.
//!
//! Those that take a few passes come first, one after another. The others race.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use simatrix_backends::{Budget, Stop, Urgency};

use super::lane::Lane;
use super::plan::{Stage, plan};
use super::{Options, Progress};
use crate::attempt::Attempt;
use crate::error::Result;
use crate::evidence::{Certificate, Terms};
use crate::knowledge::{Answer, Goal, Knowledge, Question};
use crate::parallel;
use crate::schedule::{Ending, Job, Umpire, race};
use crate::sides::{Shared, Sides};

/// The sides that some lanes work on: whether they are as they were read, and their terms.
type View = ((bool, Terms), Arc<Shared<Sides>>);

/// The sides on so many terms are kept for other lanes.
const KEPT_VIEWS: usize = 4;

/// One of the two inclusions that make an equivalence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Half {
    Direct,
    Converse,
}

pub(super) struct Inquiry<'a> {
    pub knowledge: Knowledge<'a>,
    pub options: &'a Options,
    pub half: Option<Half>,
    lanes: Vec<Lane>,
    normalised: OnceLock<Sides>,
    views: Mutex<Vec<View>>,
}

/// Proves an inclusion that another search has raised, on the core that this one has.
fn prove(question: Question, budget: &Budget) -> Option<Certificate> {
    let options = Options::default();
    let inquiry = Inquiry::new(question, Goal::Verdict, &options);
    pursue(&[&inquiry], &budget.on_cores(1), &mut Vec::new()).ok()?;
    if let Answer::Proved(proof) = inquiry.knowledge.answer()? { Some(*proof) } else { None }
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(question: Question, goal: Goal, options: &'a Options) -> Self {
        let knowledge = Knowledge::new(question, goal, options.precision.clone(), &prove);
        let lanes = plan(&knowledge, options).into_iter().enumerate().map(Lane::new).collect();
        let (normalised, views) = Default::default();
        Self { knowledge, options, half: None, lanes, normalised, views }
    }

    pub(super) fn being(self, half: Half) -> Self {
        Self { half: Some(half), ..self }
    }

    /// The sides that a lane of this `stage` gets for these `terms`.
    pub(super) fn sides(
        &self,
        stage: Stage,
        terms: &Terms,
        budget: &Budget,
    ) -> std::result::Result<Arc<Sides>, Stop> {
        let key = (stage == Stage::AsRead, terms.clone());
        let mut views = self.views.lock().unwrap_or_else(PoisonError::into_inner);
        let known = views.iter().position(|view| view.0 == key).map(|at| views.remove(at));
        let view = known.map_or_else(Arc::default, |view| view.1);
        views.insert(0, (key, Arc::clone(&view)));
        views.truncate(KEPT_VIEWS);
        drop(views);
        view.get(budget, || match self.normalised.get() {
            Some(sides) => sides.on(terms, budget),
            None => Sides::as_read(self.knowledge.question.sides()).on(terms, budget),
        })
    }

    /// Runs the methods that take a few passes, and normalises the sides for the others.
    fn glance(&self, budget: &Budget) -> Result<()> {
        let is_open = || budget.peek().is_ok() && !self.knowledge.is_settled(budget);
        let run = |stage| {
            let lanes = self.lanes.iter().filter(|lane| lane.entry.stage == stage && is_open());
            { lanes }.try_for_each(|lane| lane.run(self, budget))
        };
        run(Stage::AsRead)?;
        let as_read = Sides::as_read(self.knowledge.question.sides());
        if let Some(sides) = is_open().then(|| as_read.normalised(budget).ok()).flatten() {
            self.normalised.get_or_init(|| sides);
            run(Stage::Glance)?;
        }
        Ok(())
    }
}

struct Runner<'a>(&'a Inquiry<'a>, &'a Lane);

impl Job for Runner<'_> {
    fn urgency(&self) -> Urgency {
        self.1.entry.urgency()
    }

    fn is_due(&self) -> bool {
        let (Self(inquiry, lane), own) = (self, self.1.entry);
        let is_spared = |lane: &Lane| inquiry.lanes.iter().any(|other| other.spares(lane));
        let comes_first = |other: &&Lane| {
            own.method.follows.is_some_and(|first| first.name == other.entry.method.name)
                && (other.entry.direction, other.entry.aim) == (own.direction, own.aim)
        };
        !inquiry.knowledge.has_ended()
            && inquiry
                .lanes
                .iter()
                .filter(comes_first)
                .all(|first| first.has_run() || is_spared(first))
            && lane.is_due(inquiry)
            && !is_spared(lane)
    }

    fn run(&self, budget: &Budget) -> Result<()> {
        Ok(self.1.run(self.0, budget)?)
    }
}

/// The inquiries of a race, and its jobs.
struct Field<'a>(&'a [&'a Inquiry<'a>], Vec<Runner<'a>>);

impl Umpire for Field<'_> {
    fn is_over(&self, budget: &Budget) -> bool {
        let all = || self.0.iter().map(|inquiry| &inquiry.knowledge);
        all().any(Knowledge::is_negative) || all().all(|own| own.is_settled(budget))
    }

    fn show(&self, running: impl Iterator<Item = usize>) {
        let (knowledge, label) =
            (&self.0[0].knowledge, |Runner(own, lane): &Runner<'_>| lane.label(own));
        self.0[0].options.show(|| {
            let (ends, measure) = (knowledge.ends(), knowledge.measure());
            Progress {
                running: running.map(|job| label(&self.1[job])).collect::<Vec<_>>().join(", "),
                lower: measure.map(|_| knowledge.semiring.weight(ends.lower)),
                upper: ends.upper,
                measure,
            }
        });
    }
}

/// Searches until each of one or two `inquiries` has reached its goal, or one has been refuted.
pub(super) fn pursue<'a>(
    inquiries: &'a [&'a Inquiry<'a>],
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<()> {
    let glance = |at: usize| inquiries.get(at).map_or(Ok(()), |own| own.glance(budget));
    let size = inquiries.get(1).map_or(0, |own| own.knowledge.question.left.rules().len());
    let (first, second) = parallel::both(size, || glance(0), || glance(1));
    first.and(second)?;

    let mut cancelled = Stop::Cancelled;
    for stage in [Stage::ChosenSolver, Stage::Race] {
        let all = inquiries.iter().flat_map(|own| {
            own.lanes.iter().enumerate().map(|(rank, lane)| (rank, Runner(own, lane)))
        });
        let mut ranked: Vec<_> = all.filter(|(_, job)| job.1.entry.stage == stage).collect();
        ranked.sort_by_key(|job| job.0);
        let field = Field(inquiries, ranked.into_iter().map(|job| job.1).collect());
        let part = if stage == Stage::Race { budget } else { &budget.share(2) };
        if let Ending::OutOfMemory(needed) = race(&field.1, &field, part)? {
            cancelled = Stop::Memory { needed, limit: budget.memory() };
        }
    }
    // The proof of one inclusion counts only together with that of the other.
    let have_all_ended =
        inquiries.iter().all(|own| own.knowledge.has_ended() && !own.knowledge.is_negative());
    for inquiry in inquiries {
        let counts = inquiries.len() == 1 || have_all_ended || inquiry.knowledge.is_negative();
        let own = inquiry.lanes.iter().filter_map(|lane| lane.attempt(inquiry, &cancelled));
        attempts.extend(own.map(|own| Attempt { decisive: own.decisive && counts, ..own }));
    }
    Ok(())
}
