//! Running a program, and what that took.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::NamedTempFile;
use wait4::Wait4;

use crate::Result;

/// No job is repeated once a contest has lasted this many seconds.
const PATIENCE: f64 = 10.0;

#[derive(Clone, Debug)]
pub struct Job {
    program: PathBuf,
    arguments: String,
    input: Option<PathBuf>,
    engine: Option<&'static str>,
    copies: usize,
    keeps_output: bool,
}

pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    /// Standard output and standard error.
    pub output: [Vec<u8>; 2],
}

impl Job {
    pub fn new(program: PathBuf, arguments: &str) -> Self {
        let arguments = arguments.into();
        Self { program, arguments, input: None, engine: None, copies: 1, keeps_output: true }
    }

    pub fn dance(arguments: &str) -> Self {
        Self::new(env!("CARGO_BIN_EXE_dance").into(), arguments)
    }

    pub fn reading(self, file: &Path) -> Self {
        Self { input: Some(file.into()), ..self }
    }

    pub fn with_engine(self, engine: Option<&'static str>) -> Self {
        Self { engine, ..self }
    }

    pub fn twice_at_once(self) -> Self {
        Self { copies: 2, ..self }
    }

    pub fn discarding_output(self) -> Self {
        Self { keeps_output: false, ..self }
    }

    pub fn run(&self) -> Result<Run> {
        let [out, err] = [NamedTempFile::new()?, NamedTempFile::new()?];
        let mut command = Command::new(&self.program);
        command.args(self.arguments.split_whitespace()).env_remove("DANCE_ENGINE");
        command.envs(self.engine.map(|engine| ("DANCE_ENGINE", engine))).stderr(err.reopen()?);
        command.stdout(if self.keeps_output { out.reopen()?.into() } else { Stdio::null() });

        let (start, mut children) = (Instant::now(), Vec::new());
        for _ in 0..self.copies {
            let input = self.input.as_ref().map(File::open).transpose()?;
            let child = command.stdin(input.map_or_else(Stdio::null, Stdio::from)).spawn();
            children.push(child.map_err(|error| format!("{}: {error}", self.program.display()))?);
        }
        let (mut bytes, mut succeeded) = (0, true);
        for child in &mut children {
            let usage = child.wait4()?;
            bytes += usage.rusage.maxrss;
            succeeded &= usage.status.success();
        }
        let seconds = start.elapsed().as_secs_f64();
        if !succeeded {
            return Err(format!("{self:?} failed: {}", fs::read_to_string(err)?).into());
        }
        Ok(Run { seconds, megabytes: bytes as f64 / 1e6, output: [fs::read(out)?, fs::read(err)?] })
    }
}

/// Each job's best run. They take turns, so that a noisy spell falls on both.
pub fn contest(ours: &Job, theirs: Option<&Job>, runs: u32) -> Result<(Run, Option<Run>)> {
    let start = Instant::now();
    let mut best = (ours.run()?, theirs.map(Job::run).transpose()?);
    for _ in (1..runs).take_while(|_| start.elapsed().as_secs_f64() < PATIENCE) {
        for (job, best) in [(ours, &mut best.0)].into_iter().chain(theirs.zip(best.1.as_mut())) {
            let run = job.run()?;
            if run.seconds < best.seconds {
                *best = run;
            }
        }
    }
    Ok(best)
}
