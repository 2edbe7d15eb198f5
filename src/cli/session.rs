//! The life of the process: its deadline, its signals, its progress line and its exit.
//!
//! Searches watch their budget, and end on a signal by themselves, which is how solvers are killed
//! and their files removed. A watchdog ends the process if a step that watches nothing overruns.

use std::io::{IsTerminal, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

use simatrix_backends::Stop;

use super::flags::Limits;
use super::{Exit, io};
use crate::error::{Error, Result};
use crate::files::abandon_writing;
use crate::questions::Options;

/// How long a search has to end by itself.
const GRACE: Duration = Duration::from_millis(700);
const POLL: Duration = Duration::from_millis(20);
/// Shorter runs show no progress.
const QUIET: Duration = Duration::from_secs(1);

/// What the watchdog does once the time is up.
enum Overrun {
    /// It prints an error.
    Fails,
    /// It prints this report of an unknown verdict.
    Unknown(String),
    /// Nothing: there is an answer, and it is being written.
    Waits,
}

struct Shared {
    start: Instant,
    cancel: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
    timeout: Duration,
    jobs: Option<NonZeroUsize>,
    overrun: Mutex<Overrun>,
    /// Whether the work at hand ends on a signal by itself, and has things to clear away.
    clears_up: AtomicBool,
    has_last_words: AtomicBool,
    spinner: Option<ProgressBar>,
}

pub(super) struct Session(Arc<Shared>);

/// False under `nohup`, which a handler would undo. Without `/proc`, a terminal is the sign.
fn heeds_hangups() -> bool {
    let ignored = |status: String| {
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        u64::from_str_radix(mask.trim(), 16).ok()
    };
    let mask = std::fs::read_to_string("/proc/self/status").ok().and_then(ignored);
    mask.map_or_else(|| std::io::stderr().is_terminal(), |mask| mask >> (SIGHUP - 1) & 1 == 0)
}

impl Shared {
    /// Exits at once: freeing memory is of no use, and Clp may still be running.
    fn exit(&self, code: i32) -> ! {
        let _whole = abandon_writing();
        self.spinner.iter().for_each(ProgressBar::finish_and_clear);
        signal_hook::low_level::exit(code)
    }

    fn exit_if_signalled(&self) {
        if let signal @ 1.. = self.signal.load(Ordering::Relaxed) {
            self.exit(128 + signal as i32);
        }
    }

    fn watch(&self) {
        loop {
            std::thread::sleep(POLL);
            if self.signal.load(Ordering::Relaxed) != 0 {
                std::thread::sleep(if self.clears_up.load(Ordering::Relaxed) {
                    GRACE
                } else {
                    POLL
                });
                self.exit_if_signalled();
            }
            let overrun = self.overrun.lock().unwrap_or_else(PoisonError::into_inner);
            match &*overrun {
                _ if self.start.elapsed() <= self.timeout.saturating_add(GRACE) => {}
                Overrun::Waits => {}
                Overrun::Fails => {
                    io::remark(io::BAD, "error", &Error::Stopped(Stop::Time).to_string());
                    self.exit(Exit::Error as i32);
                }
                Overrun::Unknown(report) => {
                    self.spinner.iter().for_each(ProgressBar::finish_and_clear);
                    let _ = writeln!(std::io::stdout(), "{report}");
                    self.exit(Exit::Unknown as i32);
                }
            }
            if !self.clears_up.load(Ordering::Relaxed) {
                continue;
            }
            if let Some(spinner) = self.spinner.as_ref().filter(|_| self.start.elapsed() > QUIET) {
                if spinner.is_hidden() {
                    spinner.set_draw_target(ProgressDrawTarget::stderr());
                }
                spinner.tick();
            }
        }
    }
}

impl Session {
    pub(super) fn start(timeout: Duration, jobs: Option<NonZeroUsize>) -> Result<Self> {
        let style = || ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").ok();
        let spinner = std::io::stderr()
            .is_terminal()
            .then(style)
            .flatten()
            .map(|style| ProgressBar::hidden().with_style(style));
        let shared = Arc::new(Shared {
            start: Instant::now(),
            cancel: Arc::default(),
            signal: Arc::default(),
            timeout,
            jobs,
            overrun: Mutex::new(Overrun::Fails),
            clears_up: AtomicBool::default(),
            has_last_words: AtomicBool::default(),
            spinner,
        });
        let failed = |error| Error::io("setting up the process", error);
        for signal in
            [SIGINT, SIGTERM, SIGQUIT].into_iter().chain(heeds_hangups().then_some(SIGHUP))
        {
            signal_hook::flag::register_usize(signal, Arc::clone(&shared.signal), signal as usize)
                .map_err(failed)?;
            signal_hook::flag::register(signal, Arc::clone(&shared.cancel)).map_err(failed)?;
        }
        // With a handler, a file that outgrows its limit is an error to report, and not a death.
        signal_hook::flag::register(SIGXFSZ, Arc::default()).map_err(failed)?;
        let watched = Arc::clone(&shared);
        std::thread::Builder::new().spawn(move || watched.watch()).map_err(failed)?;
        Ok(Self(shared))
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.0.start.elapsed()
    }

    pub(super) fn remaining(&self) -> Duration {
        self.0.timeout.saturating_sub(self.elapsed())
    }

    fn on_overrun(&self, overrun: Overrun) {
        *self.0.overrun.lock().unwrap_or_else(PoisonError::into_inner) = overrun;
    }

    /// Runs `search`. If that overruns the time limit, the process says that the verdict is unknown and
    /// exits. Once it has ended, its answer is written however long that takes.
    pub(super) fn deciding<T>(&self, json: bool, search: impl FnOnce() -> T) -> T {
        let reason = "the time ran out in a step that cannot be interrupted";
        self.on_overrun(Overrun::Unknown(match json {
            true => serde_json::json!({"verdict": "unknown", "notes": [reason]}).to_string(),
            false => format!("unknown: {reason}"),
        }));
        let result = self.clearing_up(search);
        self.on_overrun(Overrun::Waits);
        result
    }

    /// From now on the process has no deadline: the work has its own.
    pub(super) fn lift_the_deadline(&self) -> Duration {
        self.on_overrun(Overrun::Waits);
        self.0.timeout
    }

    /// From now on a signal ends the process only once what there is has been printed.
    pub(super) fn report_when_interrupted(&self) {
        self.0.has_last_words.store(true, Ordering::Relaxed);
    }

    /// Runs `work`, which after a signal gets time to clear up.
    pub(super) fn clearing_up<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.clears_up.store(true, Ordering::Relaxed);
        let result = work();
        if !self.0.has_last_words.load(Ordering::Relaxed) {
            self.0.exit_if_signalled();
            self.0.clears_up.store(false, Ordering::Relaxed);
        }
        self.0.spinner.iter().for_each(ProgressBar::finish_and_clear);
        result
    }

    /// Options with the time that is left.
    pub(super) fn options(&self, limits: &Limits) -> Options {
        let options =
            Options::default().timeout(self.remaining()).memory((limits.memory as usize) << 20);
        let options = self
            .0
            .jobs
            .into_iter()
            .fold(options, Options::jobs)
            .cancel_on(Arc::clone(&self.0.cancel));
        self.0.spinner.clone().into_iter().fold(options, |options, spinner| {
            options.progress(move |progress| spinner.set_message(progress.to_string()))
        })
    }

    pub(super) fn exit(&self, exit: Exit) -> ! {
        self.0.exit_if_signalled();
        self.0.exit(exit as i32)
    }
}
