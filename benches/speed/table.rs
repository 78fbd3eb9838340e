//! Markdown tables, printed a row at a time.

use crate::job::Run;

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len() - 1));
}

/// Our runs beside those of Knuth's programs, where there are any.
pub struct Comparison {
    /// Each problem's name, our seconds, and his.
    times: Vec<(String, f64, f64)>,
}

impl Comparison {
    pub fn new(title: &str) -> Self {
        heading(title, &["Problem", "Seconds", "Knuth's", "Speed-up", "MB", "Knuth's"]);
        Self { times: Vec::new() }
    }

    pub fn add(&mut self, name: &str, ours: &Run, theirs: Option<&Run>) {
        let Run { seconds, megabytes, .. } = *ours;
        let Some(theirs) = theirs else {
            return println!("| {name} | {seconds:.3} | | | {megabytes:.1} | |");
        };
        let (his_seconds, his_megabytes) = (theirs.seconds, theirs.megabytes);
        println!(
            "| {name} | {seconds:.3} | {his_seconds:.3} | {:.2} | {megabytes:.1} | {his_megabytes:.1} |",
            his_seconds / seconds
        );
        self.times.push((name.into(), seconds, his_seconds));
    }

    /// The mean leaves out what Knuth's program does in under `shortest` seconds, and counts no
    /// speed-up as more than `cap`.
    pub fn conclude(self, shortest: f64, cap: f64) {
        let counted = self.times.iter().filter(|&&(_, _, his)| his >= shortest);
        let logs = Vec::from_iter(counted.map(|(_, ours, his)| (his / ours).min(cap).ln()));
        if logs.len() > 1 {
            let mean = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
            println!("\nGeometric mean of {} speed-ups: **{mean:.2}**.", logs.len());
        }
        let deficits = self.times.iter().map(|(name, ours, his)| (name, 1e3 * (ours - his)));
        match deficits.max_by(|one, other| one.1.total_cmp(&other.1)) {
            Some((name, deficit @ 0.0..)) => {
                println!("\nWorst deficit: {deficit:.1} ms, on {name}.")
            }
            Some(_) => println!("\nNever slower."),
            None => {}
        }
    }
}
