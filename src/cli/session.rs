//! The life of the process: its deadline, its signals, its progress line and its exit.
//!
//! Searches watch their budget, and end on a signal by themselves, which is how solvers are killed
//! and their files removed. A watchdog ends the process if a step that watches nothing overruns.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

use super::Exit;
use super::flags::Limits;
use crate::decide::Options;
use crate::error::{Error, Result};
use crate::files::finish_writing;

/// How long a search has to end by itself.
const GRACE: Duration = Duration::from_millis(700);
const POLL: Duration = Duration::from_millis(20);
/// Shorter runs show no progress.
const QUIET: Duration = Duration::from_secs(1);

/// When the watchdog steps in, and what it prints.
struct Alarm {
    after: Duration,
    output: String,
}

struct Shared {
    start: Instant,
    cancel: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
    alarm: Mutex<Option<Alarm>>,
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
        let _whole = finish_writing();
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
            let alarm = self.alarm.lock().unwrap_or_else(PoisonError::into_inner);
            if self.signal.load(Ordering::Relaxed) != 0 {
                // Only a search has anything to clear away.
                std::thread::sleep(if alarm.is_some() { GRACE } else { POLL });
                self.exit_if_signalled();
            }
            let Some(alarm) = alarm.as_ref() else { continue };
            if self.start.elapsed() > alarm.after {
                self.spinner.iter().for_each(ProgressBar::finish_and_clear);
                let _ = writeln!(std::io::stdout(), "{}", alarm.output);
                self.exit(Exit::Unknown as i32);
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
    pub(super) fn start() -> Result<Self> {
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
            alarm: Mutex::default(),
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

    /// Runs `search`. If that overruns the time limit, the process prints `output` and exits.
    pub(super) fn guarded<T>(
        &self,
        limits: &Limits,
        output: String,
        search: impl FnOnce() -> T,
    ) -> T {
        self.watched(Alarm { after: limits.timeout.saturating_add(GRACE), output }, search)
    }

    /// Runs `work`, which watches its own deadline, and after a signal gets time to clear up.
    pub(super) fn clearing_up<T>(&self, work: impl FnOnce() -> T) -> T {
        self.watched(Alarm { after: Duration::MAX, output: String::new() }, work)
    }

    fn watched<T>(&self, alarm: Alarm, work: impl FnOnce() -> T) -> T {
        let set = |alarm| *self.0.alarm.lock().unwrap_or_else(PoisonError::into_inner) = alarm;
        set(Some(alarm));
        let result = work();
        self.0.exit_if_signalled();
        set(None);
        self.0.spinner.iter().for_each(ProgressBar::finish_and_clear);
        result
    }

    /// Options with the time that is left.
    pub(super) fn options(&self, limits: &Limits) -> Options {
        let options = Options::default()
            .timeout(limits.timeout.saturating_sub(self.elapsed()))
            .memory((limits.memory as usize) << 20);
        let options = options.cancel_on(Arc::clone(&self.0.cancel));
        self.0.spinner.clone().into_iter().fold(options, |options, spinner| {
            options.progress(move |progress| spinner.set_message(progress.to_string()))
        })
    }

    pub(super) fn exit(&self, exit: Exit) -> ! {
        self.0.exit_if_signalled();
        self.0.exit(exit as i32)
    }
}
