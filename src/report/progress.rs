//! The progress bar. It exists only on a terminal, and only once a run has proved long.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(1500);
const STEPS: u64 = 1000;

pub struct Progress {
    started: Instant,
    is_on_terminal: bool,
    /// The share that was done before this run, and says nothing of its pace.
    head_start: f64,
    bar: Option<ProgressBar>,
}

impl Default for Progress {
    fn default() -> Self {
        Self {
            started: Instant::now(),
            is_on_terminal: io::stderr().is_terminal(),
            head_start: 0.0,
            bar: None,
        }
    }
}

impl Progress {
    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn resume_from(&mut self, done: f64) {
        self.head_start = done;
    }

    /// `done` is the share of the work, from 0 to 1.
    pub fn show(&mut self, done: f64) {
        if !self.is_on_terminal || self.started.elapsed() < PATIENCE {
            return;
        }
        let seconds_left = self.seconds() * (1.0 - done) / (done - self.head_start);
        let bar = self.bar.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template("{elapsed_precise} {wide_bar} {percent:>3}% {msg:22}");
            let style = style.expect("the template is well formed");
            ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear)
        });
        bar.set_position((done * STEPS as f64) as u64);
        bar.set_message(match Duration::try_from_secs_f64(seconds_left) {
            Ok(left) if seconds_left < 1e10 => format!("about {} left", HumanDuration(left)),
            _ => "time left unknown".into(),
        });
    }

    pub fn clear(&mut self) {
        self.bar = None;
    }

    /// Keeps the bar out of the way of other output.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}
