//! One problem, several solvers: what each claims, beside what exact arithmetic finds.

use std::fmt;
use std::time::Duration;

use simatrix_backends::{Budget, Solver, Stop};
use simatrix_formats::{Claim, Problem, Rational};

use super::consultation::{Consultation, consult};
use super::offline::read_answer;
use super::setting::Setting;
use crate::automaton::Pair;
use crate::effort::Effort;
use crate::error::Result;
use crate::evidence::{Direction, Verdict};
use crate::files::{ProblemHeader, Text};
use crate::parallel;
use crate::questions::{Options, Report};
use crate::sides::Sides;
use crate::simulation::Constraints;

/// An optimum may be off by this share, as a power of two: some solvers print six digits.
const CLOSE: i32 = -13;

/// What several solvers said about one problem.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CrossCheck {
    /// Each solver's part, whatever became of it.
    pub consultations: Vec<Consultation>,
    /// The best-founded verdict.
    pub report: Report,
}

/// Whether solvers agree with exact arithmetic. The worse comes later. It prints as a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Agreement {
    /// Two or more have answered, or the only one that was asked; and none is contradicted.
    Consistent,
    /// Too few have answered, or nothing has settled the problem.
    Unknown,
    /// Some claim is false.
    Contradicted,
}

impl fmt::Display for Agreement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Consistent => "consistent",
            Self::Unknown => "unknown",
            Self::Contradicted => "contradicted",
        })
    }
}

impl CrossCheck {
    /// Takes the best report that the `parts` have led to, and holds each claim against it.
    fn of(parts: Vec<(Consultation, Option<Report>)>) -> Self {
        let (mut consultations, reports): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let best = reports.into_iter().flatten().min_by_key(|report| !report.is_proved());
        let report = best.unwrap_or_else(|| Report::open(Vec::new()));
        let least = report.certificate().and_then(|proof| proof.factor()?.number());
        let is_off = |(own, least): (&Rational, &Rational)| {
            (own - least).abs() > least * &Rational::power_of_two(CLOSE)
        };
        for entry in consultations.iter_mut().filter(|_| report.is_proved()) {
            entry.contradicted = entry.claim == Ok(report.verdict() != Verdict::Found)
                || entry.optimum.as_ref().zip(least.as_ref()).is_some_and(is_off);
        }
        Self { consultations, report }
    }

    /// What the answers come to.
    pub fn agreement(&self) -> Agreement {
        let answers = self.consultations.iter().filter(|own| own.claim.is_ok()).count();
        if self.consultations.iter().any(|own| own.contradicted) {
            Agreement::Contradicted
        } else if answers < self.consultations.len().min(2)
            || self.report.verdict() == Verdict::Unknown
        {
            Agreement::Unknown
        } else {
            Agreement::Consistent
        }
    }

    /// The verdict of the report, if that is proved.
    pub fn exact(&self) -> Verdict {
        if self.report.is_proved() { self.report.verdict() } else { Verdict::Unknown }
    }
}

/// A problem, and the way back to the inputs.
struct Posed<'a> {
    setting: &'a Setting,
    sides: Sides,
    constraints: Constraints,
}

impl<'a> Posed<'a> {
    fn new(setting: &'a Setting, budget: &Budget) -> std::result::Result<Self, Stop> {
        let sides = setting.sides(budget)?;
        Ok(Self { setting, constraints: setting.constraints(&sides, budget)?, sides })
    }

    /// `entry` with what exact arithmetic makes of its solver's claim.
    fn follow_up(
        &self,
        entry: Consultation,
        claim: Option<(Claim, bool)>,
        budget: &Budget,
    ) -> (Consultation, Option<Report>) {
        let report = claim.and_then(|(claim, is_exact)| {
            let search =
                self.constraints.settle((&claim, is_exact), budget, &mut Effort::default()).ok()?;
            Some(self.setting.judge(&self.sides, search, budget).ok()?.0)
        });
        let exact =
            report.as_ref().filter(|own| own.is_proved()).map_or(Verdict::Unknown, Report::verdict);
        (Consultation { exact, ..entry }, report)
    }
}

/// Every installed solver that takes the problem; a program, in every format in which it does.
fn all_suited(options: &Options, problem: &Problem) -> Vec<Solver> {
    let registry = options.registry.clone().unwrap_or_default();
    let choices = registry.backends().flat_map(|backend| match backend.locate() {
        Ok(Some(_)) => {
            backend.formats().iter().map(|format| format!("{}:{format}", backend.name())).collect()
        }
        Ok(None) => vec![backend.name().to_owned()],
        Err(_) => Vec::new(),
    });
    let solvers = choices.filter_map(|choice| options.builtin.sibling(&choice).ok());
    solvers.filter(|solver| solver.format_for(problem).is_ok()).collect()
}

/// The rows of those that got no problem, as that could not be built in time.
fn unasked(names: impl Iterator<Item = String>, stop: Stop) -> Result<CrossCheck> {
    let row = |name| (Consultation::of(name, Err(stop.to_string()), Duration::ZERO), None);
    if matches!(stop, Stop::Time) {
        Ok(CrossCheck::of(names.map(row).collect()))
    } else {
        Err(stop.into())
    }
}

impl Pair {
    /// Gives the problem of [`Self::simulate`] to each of `solvers`; if there are none, to all in
    /// [`Options::registry`] that are installed and suit it.
    ///
    /// [`Options::jobs`] of them run at a time, each for at most [`Options::solver_timeout`].
    pub fn cross_check(
        &self,
        direction: Direction,
        solvers: &[Solver],
        options: &Options,
    ) -> Result<CrossCheck> {
        let (setting, budget) =
            (Setting::new(self.sides(), options.recipe_for(direction))?, &options.budget());
        options.announce("cross-check");
        let posed = match Posed::new(&setting, budget) {
            Ok(posed) => posed,
            Err(stop) => return unasked(solvers.iter().map(Solver::to_string), stop),
        };
        let problem = &posed.constraints.problem;
        let solvers = if solvers.is_empty() { &all_suited(options, problem) } else { solvers };
        let jobs = options.jobs.map_or_else(parallel::cores, usize::from);
        Ok(CrossCheck::of(parallel::each(solvers, jobs, |at, solver| {
            options.announce(&format!("{solver}, solver {} of {}", at + 1, solvers.len()));
            let share = budget.remaining() / (solvers.len() - at).div_ceil(jobs) as u32;
            let (entry, claim) =
                consult(solver, problem, &budget.within(options.solver_timeout.unwrap_or(share)));
            posed.follow_up(
                entry,
                claim.zip(Some(solver.backend().is_exact())),
                &budget.within(share),
            )
        })))
    }

    /// The same for `answers` to an exported `problem` that were computed elsewhere, each with a name.
    ///
    /// # Errors
    ///
    /// If the problem is about other automata. An answer that cannot be read only says so in its part.
    pub fn cross_check_answers(
        &self,
        problem: &[u8],
        answers: &[(&str, &[u8])],
        options: &Options,
    ) -> Result<CrossCheck> {
        let answers = answers
            .iter()
            .map(|(name, bytes)| ((*name).to_owned(), Text::decode(name, bytes.to_vec())));
        self.cross_check_texts(
            &Text::decode("<problem>", problem.to_vec())?,
            &Vec::from_iter(answers),
            options,
        )
    }

    pub(crate) fn cross_check_texts(
        &self,
        problem: &Text,
        answers: &[(String, Result<Text>)],
        options: &Options,
    ) -> Result<CrossCheck> {
        let (header, budget) = (ProblemHeader(problem), &options.budget());
        let setting = self.stored_setting(&header, options)?;
        options.announce("cross-check");
        let posed = match Posed::new(&setting, budget) {
            Ok(posed) => posed,
            Err(stop) => return unasked(answers.iter().map(|answer| answer.0.clone()), stop),
        };
        let problem = &posed.constraints.problem;
        header.expect_size(problem)?;
        Ok(CrossCheck::of(parallel::each(answers, budget.cores(), |_, (name, text)| {
            let text = text.as_ref().map_err(ToString::to_string);
            let claim =
                text.and_then(|text| read_answer(text, problem).map_err(|error| error.to_string()));
            let answer = claim.as_ref().map(|claim| (&claim.0, problem)).map_err(Clone::clone);
            posed.follow_up(
                Consultation::of(name.clone(), answer, Duration::ZERO),
                claim.ok(),
                budget,
            )
        })))
    }
}
