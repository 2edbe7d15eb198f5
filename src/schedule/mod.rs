//! Runs jobs side by side, each on a thread of its own. It knows nothing of automata.
//!
//! Only as many run at a time as the budget has cores; the others wait at their gates, or have not
//! been started. Where the budget counts steps, a turn is a number of steps, and nothing is decided
//! while it lasts. So the jobs then take the same turns on every run.

mod turns;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use simatrix_backends::{Budget, Gate, Urgency};

use crate::error::{Error, Result};
use crate::parallel;
use turns::{Bid, TURN, next_turn};

const STEPS_OF_A_TURN: i64 = 250;
const MEMORY_POLL: Duration = Duration::from_millis(50);
/// One job may hold one part in this many of the memory, by its own estimate.
const MEMORY_SHARE: usize = 3;

/// Work that can be paused whenever it checks its budget.
pub(crate) trait Job: Sync {
    /// How urgent it is when it starts.
    fn urgency(&self) -> Urgency;

    /// Whether it wants to start, or to start again.
    fn is_due(&self) -> bool;

    /// An error ends the race.
    fn run(&self, budget: &Budget) -> Result<()>;
}

/// Whoever holds a race.
pub(crate) trait Umpire {
    /// It is asked between turns.
    fn is_over(&self, budget: &Budget) -> bool;

    /// It is told often which jobs have started and not ended.
    fn show(&self, running: impl Iterator<Item = usize>);
}

/// How a race ended.
pub(crate) enum Ending {
    Run,
    /// The process grew by so many bytes, which is more than the budget's memory.
    OutOfMemory(usize),
}

/// That a job has ended; or nothing, where it only wants the scheduler to look.
type Message = Option<(usize, std::thread::Result<Result<()>>)>;

#[derive(Default)]
struct Lane {
    /// While its job has a thread.
    gate: Option<Arc<Gate>>,
    /// The time that it has had at each urgency.
    used: [Duration; 5],
}

struct Race<'a, J> {
    jobs: &'a [J],
    lanes: Vec<Lane>,
    budget: Budget,
    is_called_off: Arc<AtomicBool>,
    sender: mpsc::Sender<Message>,
    /// The first error or panic; or else that the memory ran out.
    ending: std::thread::Result<Result<Ending>>,
    /// When the memory was last measured, and what it was the first time.
    memory: (Instant, Option<usize>),
}

impl<'a, J: Job> Race<'a, J> {
    fn call_off(&mut self, ending: std::thread::Result<Result<Ending>>) {
        if !self.is_called_off.swap(true, Ordering::Relaxed) || ending.is_err() {
            self.ending = ending;
        }
    }

    fn running(&self) -> impl Iterator<Item = usize> {
        (0..self.jobs.len()).filter(|job| self.lanes[*job].gate.is_some())
    }

    fn bids(&self) -> Vec<Bid> {
        let bid = |(job, lane): (usize, &Lane)| {
            let urgency = match &lane.gate {
                Some(gate) => gate.urgency(),
                None => self.jobs[job].is_due().then(|| self.jobs[job].urgency())?,
            };
            Some(Bid { job, urgency, used: lane.used[urgency as usize] })
        };
        self.lanes.iter().enumerate().filter_map(bid).collect()
    }

    /// Lets a job go on, or starts it.
    fn resume<'s>(&mut self, index: usize, scope: &'s std::thread::Scope<'s, 'a>) {
        if let Some(gate) = &self.lanes[index].gate {
            return gate.open(STEPS_OF_A_TURN);
        }
        let (job, sender, caller) = (&self.jobs[index], self.sender.clone(), self.sender.clone());
        let gate = Arc::new(Gate::new(job.urgency(), move || drop(caller.send(None))));
        let budget = self.budget.holding(self.budget.memory() / MEMORY_SHARE).behind(&gate);
        gate.open(STEPS_OF_A_TURN);
        let work = move || {
            let end = catch_unwind(AssertUnwindSafe(|| parallel::on(1, || job.run(&budget))));
            drop(sender.send(Some((index, end))));
        };
        match std::thread::Builder::new().spawn_scoped(scope, work) {
            Ok(_) => self.lanes[index].gate = Some(gate),
            Err(error) => self.call_off(Ok(Err(Error::io("starting a thread", error)))),
        }
    }

    fn take(&mut self, message: Message) {
        let Some((index, end)) = message else { return };
        self.lanes[index].gate = None;
        if !matches!(end, Ok(Ok(()))) {
            self.call_off(end.map(|end| end.map(|()| Ending::Run)));
        }
    }

    fn watch_the_memory(&mut self) {
        if self.memory.0.elapsed() >= MEMORY_POLL {
            let now = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
            let first = self.memory.1.unwrap_or(now);
            self.memory = (Instant::now(), Some(first));
            if now.saturating_sub(first) > self.budget.memory() {
                self.call_off(Ok(Ok(Ending::OutOfMemory(now - first))));
            }
        }
    }

    /// Waits for the end of the turn of the `chosen`.
    fn wait(&mut self, chosen: &[usize], messages: &mpsc::Receiver<Message>, umpire: &impl Umpire) {
        loop {
            umpire.show(self.running());
            self.watch_the_memory();
            self.take(messages.recv_timeout(TURN).unwrap_or_default());
            let is_at_work =
                |job: &usize| self.lanes[*job].gate.as_ref().is_some_and(|gate| !gate.is_shut());
            if !self.budget.counts_steps() || !chosen.iter().any(is_at_work) {
                // If an outer race has paused this one, the count of steps is moving.
                return drop(self.budget.peek());
            }
        }
    }
}

/// Runs the `jobs`, the likeliest first, until none is due, the budget ends or the umpire says so.
pub(crate) fn race(jobs: &[impl Job], umpire: &impl Umpire, budget: &Budget) -> Result<Ending> {
    let (is_called_off, (sender, messages)) = (Arc::default(), mpsc::channel());
    let mut race = Race {
        jobs,
        lanes: jobs.iter().map(|_| Lane::default()).collect(),
        budget: budget.until(&is_called_off),
        is_called_off,
        sender,
        ending: Ok(Ok(Ending::Run)),
        memory: (Instant::now(), None),
    };
    std::thread::scope(|scope| {
        while race.budget.peek().is_ok() {
            let bids = if umpire.is_over(budget) { Vec::new() } else { race.bids() };
            if bids.is_empty() {
                race.call_off(Ok(Ok(Ending::Run)));
                break;
            }
            let chosen = next_turn(&bids, budget.cores());
            let (runs, waits): (Vec<_>, Vec<_>) =
                bids.iter().partition(|bid| chosen.contains(&bid.job));
            waits.iter().flat_map(|bid| &race.lanes[bid.job].gate).for_each(|gate| gate.shut());
            // The clock is read while no job can take a step.
            let start = budget.elapsed();
            runs.iter().for_each(|bid| race.resume(bid.job, scope));
            race.wait(&chosen, &messages, umpire);
            let time = budget.elapsed().saturating_sub(start);
            runs.iter().for_each(|bid| race.lanes[bid.job].used[bid.urgency as usize] += time);
        }
        race.lanes.iter().flat_map(|lane| &lane.gate).for_each(|gate| gate.open(i64::MAX));
        while race.running().next().is_some() {
            race.take(messages.recv().unwrap_or_default());
        }
    });
    race.ending.unwrap_or_else(|panic| resume_unwind(panic))
}
