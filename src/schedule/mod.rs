//! Runs jobs side by side, each on a thread of its own, until one of them has settled the matter. It knows
//! nothing of automata.
//!
//! There are usually more jobs than cores, and the operating system would give them all equal shares. So the
//! scheduler decides who runs. Each job's budget is behind a [`Gate`], and while that is shut, the job waits
//! inside its next [`Budget::check`].
//!
//! # The life of a job
//!
//! ```text
//!            is due, and is chosen              is not chosen, or has used up its steps
//!   idle  ───────────────────────────▶  running  ───────────────────────────────────────▶  paused
//!         ◀───────────────────────────           ◀───────────────────────────────────────
//!                `run` returns                                  is chosen
//! ```
//!
//! An idle job has no thread. It is started again whenever it is due again.
//!
//! # The life of a race
//!
//! A race is a series of *turns*. Before each, the jobs that are running, paused or due bid for the cores, and
//! [`turns`] chooses among them. The gates of the others are shut, and the chosen ones are let go. When the
//! turn is over, they are charged for its time.
//!
//! Usually a turn lasts a few milliseconds, or until a job ends or changes its urgency. Where the budget counts
//! steps, a turn lasts until each chosen job has taken a fixed number of steps or has ended, and nothing is
//! decided before then. On one core the jobs then take the same turns on every run.
//!
//! The race ends when its budget does. It is also *called off* when the supervisor says so, no job bids, a job
//! fails or panics, or the process runs out of memory. Either way every job's budget has then ended. All gates
//! are opened so that the jobs can notice that, and the scheduler waits until each has returned.

mod memory;
#[cfg(test)]
mod tests;
mod turns;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::Scope;

use simatrix_backends::{Budget, Gate, Urgency};
use simatrix_base::parallel;

use crate::error::{Error, Result};
pub(crate) use memory::MemoryWatch;
use turns::{Bid, TURN, TimeUsed, next_turn};

/// The length of a turn where steps are counted. By the budget's clock, so many steps take one [`TURN`].
const STEPS_PER_TURN: i64 = 250;
/// One job may hold one part in this many of the memory, by its own estimate. Few jobs are large at once.
const MEMORY_SHARES: usize = 3;

/// Work that can be paused whenever it checks its budget.
pub(crate) trait Job: Sync {
    /// How urgent it is when it starts. It can change that later, with [`Budget::urge`].
    fn urgency(&self) -> Urgency;

    /// Whether it wants to start, or to start again. It is asked only while it is idle.
    fn is_due(&self) -> bool;

    /// Does the work, and returns soon after the `budget` has ended. An error ends the race.
    fn run(&self, budget: &Budget) -> Result<()>;
}

/// The caller's view of a race: when to stop it, and what to show of it.
pub(crate) trait Supervisor {
    /// Whether the race has served its purpose. It is asked before each turn.
    fn is_over(&self, budget: &Budget) -> bool;

    /// Is told, at least once in each turn, the indices of the jobs that are running or paused.
    fn show(&self, running: impl Iterator<Item = usize>);
}

/// How a race ended, if no job failed.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// It ran its course: no job was due, the budget ended, or the supervisor said so.
    Run,
    /// The process grew by so many bytes, which is more than the budget's memory.
    OutOfMemory(usize),
}

/// Runs the `jobs` until none is due, the budget ends or the supervisor says so. The likeliest to succeed should
/// come first. If a job fails or panics, the others are stopped, and the error or the panic is passed on.
pub(crate) fn race(
    jobs: &[impl Job],
    supervisor: &impl Supervisor,
    budget: &Budget,
) -> Result<Ending> {
    let mut scheduler = Scheduler::new(jobs, budget);
    std::thread::scope(|scope| {
        while scheduler.budget.peek().is_ok() {
            if supervisor.is_over(budget) {
                scheduler.call_off(Outcome::Ended(Ending::Run));
            } else {
                scheduler.take_a_turn(supervisor, scope);
            }
        }
        scheduler.wait_for_all_jobs();
    });
    match scheduler.outcome {
        Outcome::Ended(ending) => Ok(ending),
        Outcome::Failed(error) => Err(error),
        Outcome::Panicked(panic) => resume_unwind(panic),
    }
}

/// What a race has come to.
enum Outcome {
    Ended(Ending),
    Failed(Error),
    Panicked(Box<dyn Any + Send>),
}

/// What a job's thread tells the scheduler.
enum Message {
    /// The job's gate has shut by itself, or its urgency has changed.
    GateChanged,
    /// The job with this index has returned, or has panicked.
    Ended { job: usize, result: std::thread::Result<Result<()>> },
}

/// What the scheduler knows of one job.
#[derive(Default)]
struct JobState {
    /// `None` while the job is idle. Otherwise it is running or paused, as the gate is open or shut.
    gate: Option<Arc<Gate>>,
    time_used: TimeUsed,
}

struct Scheduler<'a, J> {
    jobs: &'a [J],
    /// For each of the jobs.
    states: Vec<JobState>,
    /// The caller's budget, except that it also ends when the race is called off.
    budget: Budget,
    is_called_off: Arc<AtomicBool>,
    outcome: Outcome,
    sender: Sender<Message>,
    receiver: Receiver<Message>,
    memory: MemoryWatch,
}

impl<'a, J: Job> Scheduler<'a, J> {
    fn new(jobs: &'a [J], budget: &Budget) -> Self {
        let is_called_off = Arc::default();
        let (sender, receiver) = mpsc::channel();
        Self {
            jobs,
            states: jobs.iter().map(|_| JobState::default()).collect(),
            budget: budget.until(&is_called_off),
            is_called_off,
            outcome: Outcome::Ended(Ending::Run),
            sender,
            receiver,
            memory: MemoryWatch::new(),
        }
    }

    /// Ends the budget of every job. The first reason for that stands, since later errors may only be its
    /// consequences. But a panic is never hidden.
    fn call_off(&mut self, outcome: Outcome) {
        let was_called_off = self.is_called_off.swap(true, Ordering::Relaxed);
        if !was_called_off || matches!(outcome, Outcome::Panicked(_)) {
            self.outcome = outcome;
        }
    }

    /// The jobs that have a thread, whether they are running or paused.
    fn started_jobs(&self) -> impl Iterator<Item = usize> {
        (0..self.jobs.len()).filter(|job| self.states[*job].gate.is_some())
    }

    fn is_running(&self, job: usize) -> bool {
        self.states[job].gate.as_ref().is_some_and(|gate| !gate.is_shut())
    }

    /// The bid of a job, unless it is idle and wants to stay so.
    fn bid(&self, job: usize) -> Option<Bid> {
        let state = &self.states[job];
        let urgency = match &state.gate {
            Some(gate) => state.time_used.granted(gate.urgency()),
            None if self.jobs[job].is_due() => self.jobs[job].urgency(),
            None => return None,
        };
        Some(Bid { job, urgency, used: state.time_used.at(urgency) })
    }

    /// Gives the cores to some jobs for one turn, or calls the race off if no job wants one.
    fn take_a_turn<'scope>(
        &mut self,
        supervisor: &impl Supervisor,
        scope: &'scope Scope<'scope, 'a>,
    ) {
        let bids: Vec<Bid> = (0..self.jobs.len()).filter_map(|job| self.bid(job)).collect();
        if bids.is_empty() {
            self.call_off(Outcome::Ended(Ending::Run));
            return;
        }
        let chosen = next_turn(&bids, self.budget.cores());
        let (winners, losers): (Vec<Bid>, Vec<Bid>) =
            bids.into_iter().partition(|bid| chosen.contains(&bid.job));
        for bid in &losers {
            self.pause(bid.job);
        }
        // Where steps are counted they are the clock, so it is read while no job can take one.
        let start = self.budget.elapsed();
        for bid in &winners {
            self.resume(bid.job, scope);
        }
        self.wait_for_end_of_turn(&chosen, supervisor);
        let time = self.budget.elapsed().saturating_sub(start);
        for bid in &winners {
            self.states[bid.job].time_used.add(bid.urgency, time);
        }
    }

    fn pause(&self, job: usize) {
        if let Some(gate) = &self.states[job].gate {
            gate.shut();
        }
    }

    /// Lets a job go on, or starts it if it is idle.
    fn resume<'scope>(&mut self, job: usize, scope: &'scope Scope<'scope, 'a>) {
        if let Some(gate) = &self.states[job].gate {
            gate.open(STEPS_PER_TURN);
            return;
        }
        match self.spawn(job, scope) {
            Ok(gate) => self.states[job].gate = Some(gate),
            Err(error) => self.call_off(Outcome::Failed(Error::io("starting a thread", error))),
        }
    }

    /// Starts a job on a new thread, behind an open gate. Sending fails only if the scheduler is gone, and
    /// then nobody needs the message.
    fn spawn<'scope>(
        &self,
        index: usize,
        scope: &'scope Scope<'scope, 'a>,
    ) -> std::io::Result<Arc<Gate>> {
        let job = &self.jobs[index];
        let gate_sender = self.sender.clone();
        let gate = Arc::new(Gate::new(job.urgency(), move || {
            let _ = gate_sender.send(Message::GateChanged);
        }));
        gate.open(STEPS_PER_TURN);

        let budget = self.budget.holding(self.budget.memory() / MEMORY_SHARES).behind(&gate);
        let sender = self.sender.clone();
        std::thread::Builder::new().spawn_scoped(scope, move || {
            // A job has one core, so it starts no threads of its own unless it asks for more.
            let result = catch_unwind(AssertUnwindSafe(|| parallel::on(1, || job.run(&budget))));
            let _ = sender.send(Message::Ended { job: index, result });
        })?;
        Ok(gate)
    }

    fn wait_for_end_of_turn(&mut self, chosen: &[usize], supervisor: &impl Supervisor) {
        loop {
            supervisor.show(self.started_jobs());
            if let Some(growth) = self.memory.growth()
                && growth > self.budget.memory()
            {
                self.call_off(Outcome::Ended(Ending::OutOfMemory(growth)));
            }
            if let Ok(message) = self.receiver.recv_timeout(TURN) {
                self.handle(message);
            }
            let has_steps_left =
                self.budget.counts_steps() && chosen.iter().any(|job| self.is_running(*job));
            if !has_steps_left {
                break;
            }
        }
        // This race may itself be the job of an outer race, which has just paused it. Other jobs are then
        // moving the count of steps, so this waits at the outer gate before the clock is read again.
        let _ = self.budget.peek();
    }

    fn handle(&mut self, message: Message) {
        let Message::Ended { job, result } = message else { return };
        self.states[job].gate = None;
        match result {
            Ok(Ok(())) => {}
            Ok(Err(error)) => self.call_off(Outcome::Failed(error)),
            Err(panic) => self.call_off(Outcome::Panicked(panic)),
        }
    }

    /// Opens every gate for good, and waits until all jobs are idle. Their budgets must have ended.
    fn wait_for_all_jobs(&mut self) {
        for gate in self.states.iter().filter_map(|state| state.gate.as_ref()) {
            gate.open(i64::MAX);
        }
        while self.started_jobs().next().is_some() {
            if let Ok(message) = self.receiver.recv() {
                self.handle(message);
            }
        }
    }
}
