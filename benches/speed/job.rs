//! Running a program, and what that took.

use std::ffi::OsString;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;
use wait4::Wait4;

use crate::{Result, scratch};

/// The exit statuses of an answer: success, our "no solution", and a SAT solver's two verdicts.
const ANSWERED: [i32; 4] = [0, 4, 10, 20];

#[derive(Clone, Debug, Default, Hash)]
pub struct Job {
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
    pub input: Option<PathBuf>,
    /// A variable of the environment, and its value.
    pub variable: Option<(&'static str, &'static str)>,
    pub clock: Clock,
    pub discards_output: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
pub enum Clock {
    #[default]
    Wall,
    /// Two copies run at once, and each is charged half the time.
    Shared,
    /// The job does one of this many equal parts of the work.
    Sample(u32),
    /// The job's last word is its seconds, which leave out its reading of the problem.
    Own,
}

#[derive(Serialize, Deserialize)]
pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    /// `None` if it was stopped at the time cap.
    pub status: Option<i32>,
    pub out: Vec<u8>,
    pub err: Vec<u8>,
}

impl Job {
    pub fn new(program: &Path, arguments: &str) -> Self {
        let arguments = arguments.split_whitespace().map(OsString::from).collect();
        Self { program: program.into(), arguments, ..Self::default() }
    }

    pub fn with(mut self, argument: impl Into<OsString>) -> Self {
        self.arguments.push(argument.into());
        self
    }

    pub fn with_variable(self, name: &'static str, value: &'static str) -> Self {
        Self { variable: Some((name, value)), ..self }
    }

    pub fn reading(self, file: &Path) -> Self {
        Self { input: Some(file.into()), ..self }
    }

    pub fn timed_by(self, clock: Clock) -> Self {
        Self { clock, ..self }
    }

    /// Standard output, however long it takes.
    pub fn output(&self) -> Result<String> {
        Ok(String::from_utf8(self.run(Duration::MAX)?.out)?)
    }

    /// Where a run of this very job may be kept for later.
    pub fn memo(&self, cap: Duration) -> PathBuf {
        let mut hasher = DefaultHasher::new();
        let built = fs::metadata(&self.program).and_then(|program| program.modified()).ok();
        (self, built, self.input.as_ref().and_then(|file| fs::read(file).ok()), cap)
            .hash(&mut hasher);
        scratch(&format!("run-{:016x}.json", hasher.finish()))
    }

    pub fn run(&self, cap: Duration) -> Result<Run> {
        let [out, err] = [NamedTempFile::new()?, NamedTempFile::new()?];
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).env_remove("DANCE_ENGINE").env_remove("DANCE_TUNING");
        command.envs(self.variable).stderr(err.reopen()?);
        command.stdout(if self.discards_output { Stdio::null() } else { out.reopen()?.into() });

        let (start, mut children) = (Instant::now(), Vec::new());
        for _ in 0..if self.clock == Clock::Shared { 2 } else { 1 } {
            let input = self.input.as_ref().map(File::open).transpose()?;
            let child = command.stdin(input.map_or_else(Stdio::null, Stdio::from)).spawn();
            children.push(child.map_err(|error| format!("{}: {error}", self.program.display()))?);
        }
        let _watchdog = kill_after(cap, children.iter().map(|child| child.id()).collect());
        let (mut bytes, mut status) = (0, None);
        for child in &mut children {
            let usage = child.wait4()?;
            (bytes, status) = (bytes + usage.rusage.maxrss, usage.status.code());
        }
        let time = start.elapsed();

        let [out, err] = [fs::read(out)?, fs::read(err)?];
        if !status.map_or(time >= cap, |status| ANSWERED.contains(&status)) {
            let (program, message) = (self.program.display(), String::from_utf8_lossy(&err));
            return Err(
                format!("{program} failed: {}", message.lines().next().unwrap_or("")).into()
            );
        }
        let seconds = match self.clock {
            Clock::Own if status.is_some() => {
                str::from_utf8(&out)?.split_whitespace().last().unwrap_or("").parse()?
            }
            Clock::Wall | Clock::Own => time.as_secs_f64(),
            Clock::Shared => time.as_secs_f64() / 2.0,
            Clock::Sample(parts) => time.as_secs_f64() * f64::from(parts),
        };
        Ok(Run { seconds, megabytes: bytes as f64 / 1e6, status, out, err })
    }
}

/// Dropping the result calls it off.
fn kill_after(cap: Duration, processes: Vec<u32>) -> mpsc::Sender<()> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        if receiver.recv_timeout(cap) == Err(RecvTimeoutError::Timeout) {
            let mut kill = Command::new("sh");
            _ = kill
                .args(["-c", "kill -9 $@", "sh"])
                .args(processes.iter().map(u32::to_string))
                .status();
        }
    });
    sender
}
