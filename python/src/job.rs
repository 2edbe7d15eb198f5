//! Work that runs without the GIL and ends on Ctrl-C.
//!
//! The work gets a thread of its own, which never enters Python. The calling thread waits, looks
//! at signals, and runs the Python code that the work asks for. So a worker that has to be left
//! behind can do no harm, even while the interpreter shuts down.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::errors::{fault, plain, translate};

pub const POLL: Duration = Duration::from_millis(20);
/// How long cancelled work has to kill its solvers and remove their files.
const GRACE: Duration = Duration::from_millis(700);
/// As much as the command's main thread has.
const STACK: usize = 8 << 20;

type Call = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

enum Event {
    Call(Call),
    Ended,
}

/// The way from the work back to the calling thread.
#[derive(Clone)]
pub struct Caller(Sender<Event>);

impl Caller {
    /// Has the calling thread run `call`. An exception there cancels the work, and is raised.
    pub fn send(&self, call: impl FnOnce(Python<'_>) -> PyResult<()> + Send + 'static) {
        let _ = self.0.send(Event::Call(Box::new(call)));
    }
}

/// Says that the work has ended, also if that is by a panic.
struct Farewell(Caller);

impl Drop for Farewell {
    fn drop(&mut self) {
        let _ = self.0.0.send(Event::Ended);
    }
}

pub struct Job {
    pub caller: Caller,
    pub cancel: Arc<AtomicBool>,
    events: Receiver<Event>,
}

fn serve(py: Python<'_>, events: &mut Receiver<Event>) -> PyResult<()> {
    loop {
        let events = &mut *events;
        match py.detach(move || events.recv_timeout(POLL)) {
            Ok(Event::Ended) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
            Ok(Event::Call(call)) => call(py)?,
            Err(RecvTimeoutError::Timeout) => {}
        }
        py.check_signals()?;
    }
}

fn await_end(events: Receiver<Event>) {
    let start = Instant::now();
    while let Ok(Event::Call(_)) = events.recv_timeout(GRACE.saturating_sub(start.elapsed())) {}
}

impl Job {
    pub fn new() -> Self {
        let (sender, events) = mpsc::channel();
        Self { caller: Caller(sender), cancel: Arc::default(), events }
    }

    /// Runs `work`. If it finds a misfit, `argument` is blamed.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        argument: &str,
        work: impl FnOnce() -> simatrix::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let Self { caller, cancel, mut events } = self;
        let worker = std::thread::Builder::new().stack_size(STACK).spawn(move || {
            let _farewell = Farewell(caller);
            work()
        });
        let worker = worker.map_err(|error| plain("LimitError", format!("no thread: {error}")))?;
        if let Err(interruption) = serve(py, &mut events) {
            cancel.store(true, Ordering::Relaxed);
            py.detach(move || await_end(events));
            return Err(interruption);
        }
        let ended = py.detach(|| worker.join());
        let result = ended.map_err(|_| fault())?;
        result.map_err(|error| translate(error, argument))
    }
}
