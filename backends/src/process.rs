//! Runs a program to a deadline, and leaves none of its processes behind.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use crate::{Budget, SolverError, Stop};

const LONGEST_NAP: Duration = Duration::from_millis(10);
const TAIL_BYTES: u64 = 1000;
const TAIL_LINES: usize = 8;

/// The leader of a process group.
struct Group(Child);

impl Group {
    /// The leader is not reaped here, so its group's number stays ours until the kill.
    fn has_exited(&self) -> std::io::Result<bool> {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        Ok(waitid(WaitId::Pid(Pid::from_child(&self.0)), options)?.is_some())
    }

    fn signal(&self, signal: Signal) {
        // This fails only if the group is gone already.
        let _ = kill_process_group(Pid::from_child(&self.0), signal);
    }

    fn end(mut self) -> std::io::Result<ExitStatus> {
        self.signal(Signal::KILL);
        self.0.wait()
    }
}

/// Runs `command` in a process group of its own and in the C locale.
pub fn run(command: &mut Command, budget: &Budget) -> Result<ExitStatus, SolverError> {
    budget.check()?;
    let group = Group(command.env("LC_ALL", "C").process_group(0).spawn()?);
    let waited = wait(&group, budget);
    let status = group.end();
    waited?;
    Ok(status?)
}

fn wait(group: &Group, budget: &Budget) -> Result<(), SolverError> {
    let mut nap = Duration::from_micros(200);
    while !group.has_exited()? {
        // While the search is paused, its core is another's.
        if budget.is_paused() {
            group.signal(Signal::STOP);
            budget.peek()?;
            group.signal(Signal::CONT);
        }
        budget.peek()?;
        if budget.remaining().is_zero() {
            return Err(Stop::Time.into());
        }
        std::thread::sleep(nap);
        nap = LONGEST_NAP.min(nap + nap / 16);
    }
    Ok(())
}

/// The last lines of the files, indented, without control characters.
pub fn tail(files: &[&Path]) -> String {
    let end_of = |path: &Path| -> std::io::Result<Vec<u8>> {
        let (mut file, mut bytes) = (File::open(path)?, Vec::new());
        file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
        file.read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    let bytes: Vec<u8> = files.iter().filter_map(|path| end_of(path).ok()).flatten().collect();
    let text = String::from_utf8_lossy(&bytes);
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    let lines: Vec<_> =
        lines.map(|line| format!("  {}", line.replace(char::is_control, " "))).collect();
    if lines.is_empty() {
        "  (nothing)".to_owned()
    } else {
        lines[lines.len().saturating_sub(TAIL_LINES)..].join("\n")
    }
}
