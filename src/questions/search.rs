//! The one search: all methods that serve a goal add to what is known, until the goal is reached.
//!
//! Those that take a few passes come first, one after another. The others race.

use simatrix_backends::{Budget, Stop, Urgency};

use super::inquiry::{Half, Inquiry};
use super::lane::Lane;
use super::plan::{Stage, plan};
use super::{Options, Progress};
use crate::attempt::Attempt;
use crate::error::Result;
use crate::evidence::{Certificate, Conclusion};
use crate::knowledge::{Goal, Knowledge, Question};
use crate::parallel;
use crate::schedule::{Ending, Job, Umpire, race};
use crate::sides::Sides;

/// An inquiry of which nothing is known yet.
pub(super) fn inquire(
    question: Question,
    goal: Goal,
    half: Option<Half>,
    options: &Options,
) -> Inquiry<'_> {
    let knowledge = Knowledge::new(question, goal, options.closeness(), &prove);
    let (normalised, views) = Default::default();
    Inquiry { knowledge, options, half, normalised, views }
}

/// What all methods that serve the `goal` make of a question.
pub(super) fn seek(
    question: &Question,
    goal: Goal,
    options: &Options,
    budget: &Budget,
    attempts: &mut Vec<Attempt>,
) -> Result<Conclusion> {
    let inquiry = inquire(question.clone(), goal, None, options);
    pursue(&[&inquiry], budget, attempts).map(|()| inquiry.knowledge.conclusion())
}

/// Proves an inclusion that another search has raised, on the core that this one has.
fn prove(question: Question, budget: &Budget) -> Option<Certificate> {
    let end =
        seek(&question, Goal::Verdict, &Options::default(), &budget.on_cores(1), &mut Vec::new());
    if let Ok(Conclusion::Proved(proof)) = end { Some(*proof) } else { None }
}

/// Runs the methods that take a few passes, and normalises the sides for the others. Returns all lanes.
fn glance(inquiry: &Inquiry<'_>, budget: &Budget) -> Result<Vec<Lane>> {
    let entries = plan(&inquiry.knowledge, inquiry.options).into_iter();
    let lanes = Vec::from_iter(entries.enumerate().map(Lane::new));
    let is_open = || budget.peek().is_ok() && !inquiry.knowledge.is_settled(budget);
    let run = |stage| {
        let mut own = lanes.iter().filter(|lane| lane.entry.stage == stage && is_open());
        own.try_for_each(|lane| lane.run(inquiry, budget))
    };
    run(Stage::AsRead)?;
    let as_read = Sides::as_read(inquiry.knowledge.question.sides());
    if let Some(sides) = is_open().then(|| as_read.normalised(budget).ok()).flatten() {
        inquiry.normalised.get_or_init(|| sides);
        run(Stage::Glance)?;
    }
    Ok(lanes)
}

/// A lane, with its inquiry and all lanes of that.
struct Runner<'a>(&'a Inquiry<'a>, &'a Lane, &'a [Lane]);

impl Job for Runner<'_> {
    fn urgency(&self) -> Urgency {
        self.1.entry.urgency
    }

    fn is_due(&self) -> bool {
        let (Self(inquiry, lane, lanes), own) = (self, self.1.entry);
        let is_spared = |lane: &Lane| lanes.iter().any(|other| other.spares(lane));
        let comes_first = |other: &&Lane| {
            own.method.follows.is_some_and(|first| first.name == other.entry.method.name)
                && (other.entry.direction, other.entry.aim) == (own.direction, own.aim)
        };
        !inquiry.knowledge.has_ended()
            && lanes.iter().filter(comes_first).all(|first| first.has_run() || is_spared(first))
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
            (&self.0[0].knowledge, |Runner(own, lane, _): &Runner<'_>| lane.label(own));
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
    let glance = |at: usize| inquiries.get(at).map_or(Ok(Vec::new()), |own| glance(own, budget));
    let size = inquiries.get(1).map_or(0, |own| own.knowledge.question.left.rules().len());
    let (first, second) = parallel::both(size, || glance(0), || glance(1));
    let teams = Vec::from_iter(inquiries.iter().zip([first?, second?]));

    let mut cancelled = Stop::Cancelled;
    for stage in [Stage::ChosenSolver, Stage::Race] {
        let all = teams.iter().flat_map(|(inquiry, lanes)| {
            lanes.iter().enumerate().map(|(rank, lane)| (rank, Runner(inquiry, lane, lanes)))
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
    for (inquiry, lanes) in &teams {
        let counts = inquiries.len() == 1 || have_all_ended || inquiry.knowledge.is_negative();
        let own = lanes.iter().filter_map(|lane| lane.attempt(inquiry, &cancelled));
        attempts.extend(own.map(|own| Attempt { decisive: own.decisive && counts, ..own }));
    }
    Ok(())
}
