//! The progress bar. It exists only on a terminal, and only once a run has proved long.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

const DELAY: Duration = Duration::from_millis(1500);
const STEPS: u64 = 1000;

pub struct Progress {
    started: Instant,
    is_on_terminal: bool,
    /// The first fraction shown, and when. What a checkpoint held says nothing of this run's pace.
    first: Option<(f64, Instant)>,
    bar: Option<ProgressBar>,
}

impl Default for Progress {
    fn default() -> Self {
        Self {
            started: Instant::now(),
            is_on_terminal: io::stderr().is_terminal(),
            first: None,
            bar: None,
        }
    }
}

impl Progress {
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn seconds(&self) -> f64 {
        self.elapsed().as_secs_f64()
    }

    /// `done` is the fraction of the work, from 0 to 1.
    pub fn show(&mut self, done: f64) {
        let (head_start, since) = *self.first.get_or_insert_with(|| (done, Instant::now()));
        if !self.is_on_terminal || self.elapsed() < DELAY {
            return;
        }
        let seconds_left = since.elapsed().as_secs_f64() * (1.0 - done) / (done - head_start);
        let bar = self.bar.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template("{elapsed_precise} {wide_bar} {percent:>3}% {msg:22}");
            let style = style.expect("the template is well formed");
            ProgressBar::new(STEPS)
                .with_style(style)
                .with_elapsed(DELAY)
                .with_finish(ProgressFinish::AndClear)
        });
        bar.set_position((done * STEPS as f64) as u64);
        bar.set_message(match Duration::try_from_secs_f64(seconds_left) {
            Ok(left) if seconds_left < 1e10 => format!("about {} left", HumanDuration(left)),
            _ => "time left unknown".into(),
        });
    }

    /// The next `show` begins a new bar.
    pub fn clear(&mut self) {
        (self.bar, self.first) = (None, None);
    }

    /// Keeps the bar out of the way of other output.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}
