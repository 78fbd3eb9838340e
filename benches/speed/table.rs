//! Our runs beside their rivals', as a Markdown table that is printed a row at a time.

use std::fs;
use std::path::Path;

use crate::job::{Job, Run};
use crate::{Bench, Result};

/// A job that takes longer than this many seconds is timed once.
const SLOW: f64 = 1.0;

pub struct Table<'a> {
    bench: &'a Bench,
    /// A column for each rival. The last is the baseline's, if `has_baseline`.
    columns: Vec<Column>,
    has_baseline: bool,
}

struct Column {
    rival: String,
    times: Vec<Times>,
}

/// The seconds that we and a rival took on one problem.
struct Times {
    problem: String,
    ours: f64,
    theirs: f64,
}

impl<'a> Table<'a> {
    /// With a column for `--baseline` too, if that was given.
    pub fn new(bench: &'a Bench, title: &str, rivals: &[&str]) -> Self {
        let has_baseline = bench.baseline.is_some();
        let rivals =
            Vec::from_iter(rivals.iter().copied().chain(has_baseline.then_some("baseline")));
        Self { has_baseline, ..Self::without_baseline(bench, title, &rivals) }
    }

    /// The same, unless the baseline is older than this subcommand.
    pub fn of(bench: &'a Bench, command: &str, title: &str, rivals: &[&str]) -> Self {
        let has_it = |dance: &Path| Job::new(dance, "help").with(command).output().is_ok();
        match bench.baseline.as_deref().is_some_and(has_it) {
            true => Self::new(bench, title, rivals),
            false => Self::without_baseline(bench, title, rivals),
        }
    }

    pub fn without_baseline(bench: &'a Bench, title: &str, rivals: &[&str]) -> Self {
        print!("\n## {title}\n\n| Problem | Seconds | MB |");
        rivals.iter().for_each(|rival| print!(" {rival} | MB | Speed-up |"));
        println!("\n|---|{}", "--:|".repeat(2 + 3 * rivals.len()));
        let column = |rival: &&str| Column { rival: rival.to_string(), times: Vec::new() };
        Self { bench, columns: rivals.iter().map(column).collect(), has_baseline: false }
    }

    /// Times a row. `check` judges our run, and is also given the first rival's if that finished.
    pub fn add(
        &mut self,
        problem: &str,
        ours: &Job,
        rivals: &[Option<Job>],
        check: impl Fn(&Run, Option<&Run>) -> Result,
    ) {
        let baseline = self.bench.baseline.clone().filter(|_| self.has_baseline);
        let baseline = baseline.map(|program| Some(Job { program, ..ours.clone() }));
        let rivals = Vec::from_iter(rivals.iter().cloned().chain(baseline));
        let checked = self.bench.contest(ours, &rivals).and_then(|(ours, theirs)| {
            let first = theirs.first().and_then(Option::as_ref);
            check(&ours, first.filter(|run| run.status.is_some())).map(|()| (ours, theirs))
        });
        match checked {
            Ok((ours, theirs)) => self.print(problem, &ours, &theirs),
            Err(error) => {
                self.bench.failures.update(|failures| failures + 1);
                println!("| {problem} | **{error}** |");
            }
        }
    }

    fn print(&mut self, problem: &str, ours: &Run, theirs: &[Option<Run>]) {
        print!("| {problem} | {:.3} | {:.1} |", ours.seconds, ours.megabytes);
        for (column, run) in self.columns.iter_mut().zip(theirs) {
            let Some(Run { seconds, megabytes, status, .. }) = *run else {
                print!(" | | |");
                continue;
            };
            let (over, ratio) =
                (if status.is_none() { "over " } else { "" }, seconds / ours.seconds);
            print!(" {over}{seconds:.3} | {megabytes:.1} | {over}{ratio:.2} |");
            column.times.push(Times {
                problem: problem.into(),
                ours: ours.seconds,
                theirs: seconds,
            });
        }
        println!();
    }

    /// Sums up each column. A rival that was stopped counts with the time that it had.
    pub fn conclude(&self) {
        for Column { rival, times } in self.columns.iter().filter(|column| column.times.len() > 1) {
            let mean = geometric_mean(times.iter().map(Times::speed_up));
            let sum = |side: fn(&Times) -> f64| times.iter().map(side).sum::<f64>();
            let (ours, theirs) = (sum(|times| times.ours), sum(|times| times.theirs));
            print!(
                "\nBeside {rival}, the geometric mean of {} speed-ups is **{mean:.2}**",
                times.len()
            );
            if let Some(least) = times.iter().min_by(|a, b| a.speed_up().total_cmp(&b.speed_up())) {
                print!(", and the least is {:.2}, on {}", least.speed_up(), least.problem);
            }
            println!(". In all, {ours:.2} s to its {theirs:.2} s.");
        }
    }

    /// Sums up the table as if there were one rival, the fastest on each problem.
    pub fn conclude_beside_fastest(mut self) {
        let mut times = Vec::from_iter(self.columns.drain(..).flat_map(|column| column.times));
        times.sort_by(|a, b| a.problem.cmp(&b.problem).then(a.theirs.total_cmp(&b.theirs)));
        times.dedup_by(|slower, fastest| slower.problem == fastest.problem);
        self.columns.push(Column { rival: "the fastest".into(), times });
        self.conclude();
    }

    /// A mean for the first rival that neither start-up nor one lucky problem can sway.
    pub fn conclude_within(&self, shortest: f64, most: f64) {
        let counted = self.columns[0].times.iter().filter(|times| times.theirs >= shortest);
        let mean = geometric_mean(counted.map(|times| times.speed_up().min(most)));
        if mean.is_finite() {
            let rival = &self.columns[0].rival;
            println!(
                "\nWith each speed-up counted as at most {most}, and without what takes {rival} under {shortest} s: **{mean:.2}**."
            );
        }
    }
}

impl Times {
    fn speed_up(&self) -> f64 {
        self.theirs / self.ours
    }
}

fn geometric_mean(ratios: impl Iterator<Item = f64>) -> f64 {
    let logs = Vec::from_iter(ratios.map(f64::ln));
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

impl Bench {
    /// Each job's best run. They take turns, so that a noisy spell falls on all.
    pub fn contest(&self, ours: &Job, rivals: &[Option<Job>]) -> Result<(Run, Vec<Option<Run>>)> {
        let mut best = ours.run(self.cap)?;
        best.status.ok_or("no answer within the time cap")?;
        let first_run =
            |job: &Job| self.first_run(job).inspect_err(|error| eprintln!("{error}")).ok();
        let mut theirs = Vec::from_iter(rivals.iter().map(|job| job.as_ref().and_then(first_run)));
        for _ in 1..self.runs {
            let others = rivals.iter().zip(&mut theirs);
            let others = others.filter_map(|(job, best)| job.as_ref().zip(best.as_mut()));
            for (job, best) in [(ours, &mut best)].into_iter().chain(others) {
                if best.seconds < SLOW {
                    best.seconds = best.seconds.min(job.run(self.cap)?.seconds);
                }
            }
        }
        Ok((best, theirs))
    }

    /// A slow rival's run is kept for `--reuse`.
    fn first_run(&self, rival: &Job) -> Result<Run> {
        let memo = rival.memo(self.cap);
        if self.reuse && memo.exists() {
            return Ok(serde_json::from_slice(&fs::read(memo)?)?);
        }
        let run = rival.run(self.cap)?;
        if run.seconds >= SLOW {
            fs::write(memo, serde_json::to_vec(&run)?)?;
        }
        Ok(run)
    }
}
