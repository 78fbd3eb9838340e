//! What is timed against what. A wrong answer ends the benchmark.

use std::fs;
use std::path::Path;

use tempfile::NamedTempFile;

use crate::job::{Job, contest};
use crate::table::{self, Comparison};
use crate::{Bench, Result};

impl Bench {
    pub fn faithful(&self) -> Result {
        let limit = format!("T{}", self.mems);
        for (program, engine) in [
            ("ssmcc-wtd", None),
            ("dlx3-sharp", None),
            ("dlx2", None),
            ("dlx1", Some("links")),
            ("dlx1", None),
        ] {
            let option = engine.map_or_else(String::new, |engine| format!(" --engine {engine}"));
            let mut table = Comparison::new(&format!("`{program}{option} {limit}`"));
            for file in &self.problems()? {
                let takes_it = Job::dance(&format!("{program} T1")).reading(file).run().is_ok();
                if takes_it {
                    let ours = Job::dance(&format!("{program} {limit}")).with_engine(engine);
                    let original = self.peer(program, &limit).map(|job| job.reading(file));
                    self.compare(&mut table, &name(file), ours.reading(file), original)?;
                }
            }
            table.conclude(0.0, f64::INFINITY);
        }
        let mut table = Comparison::new("`obdd`");
        self.compare(&mut table, "8x8", Job::dance("obdd"), self.peer("obdd", ""))
    }

    pub fn count(&self) -> Result {
        let cases = fs::read_to_string(self.folder().join("cases.tsv")).unwrap_or_default();
        let cases = Vec::from_iter(cases.lines().map(|line| Vec::from_iter(line.split('\t'))));
        let mut table = Comparison::new("`count --threads 1`");
        for file in &self.problems()? {
            let (name, job) = (name(file), Job::dance("count --threads 1").reading(file));
            let case = cases.iter().find(|case| file.ends_with(case[0]));
            let Some(&[_, solutions, rival, ..]) = case.map(Vec::as_slice) else {
                table.add(&name, &contest(&job, None, self.runs)?.0, None);
                continue;
            };
            // DLX6 writes a whole diagram.
            let peer = self.peer(rival, "").map(|job| job.reading(file).discarding_output());
            let (ours, theirs) = contest(&job, peer.as_ref(), self.runs)?;
            if ours.output[0].trim_ascii() != solutions.as_bytes() {
                return Err(format!("{name}: the count is not {solutions}").into());
            }
            table.add(&format!("{name} (`{rival}`)"), &ours, theirs.as_ref());
        }
        table.conclude(0.1, 100.0);
        Ok(())
    }

    pub fn book(&self) -> Result {
        let mut table = Comparison::new("`dlx1`");
        for puzzle in ["queens 16", "langford 12", "pentominoes 6x10", "soma"] {
            let file = generate(puzzle)?;
            let original = self.peer("dlx1", "").map(|job| job.reading(file.path()));
            self.compare(&mut table, puzzle, Job::dance("dlx1").reading(file.path()), original)?;
        }
        table.conclude(0.0, f64::INFINITY);
        Ok(())
    }

    /// Two processes show what two cores can do, whatever they share.
    pub fn threads(&self) -> Result {
        let columns = ["Problem", "One thread", "Two threads", "Two processes", "Throughput"];
        table::heading("`--threads 2`, in seconds", &columns);
        let row = |name: &str, command: &str, file: &Path, shortest: f64| -> Result {
            let job = |threads| Job::dance(&format!("{command} --threads {threads}")).reading(file);
            let alone = job(1).run()?;
            if alone.seconds > shortest
                && let (split, Some(pair)) =
                    contest(&job(2), Some(&job(1).twice_at_once()), self.runs)?
            {
                let [alone, split, pair] = [alone, split, pair].map(|run| run.seconds);
                let share = 100.0 * (pair / 2.0) / split;
                println!(
                    "| `{command}` {name} | {alone:.2} | {split:.2} | {pair:.2} | {share:.0}% |"
                );
            }
            Ok(())
        };
        self.problems()?.iter().try_for_each(|file| row(&name(file), "count", file, 1.0))?;
        row("queens 15", "dlx1", generate("queens 15")?.path(), 0.0)
    }

    fn peer(&self, program: &str, arguments: &str) -> Option<Job> {
        self.peers.as_ref().map(|folder| Job::new(folder.join(program), arguments))
    }

    /// Times a port and its original, which must print the same.
    fn compare(
        &self,
        table: &mut Comparison,
        name: &str,
        port: Job,
        original: Option<Job>,
    ) -> Result {
        let (ours, theirs) = contest(&port, original.as_ref(), self.runs)?;
        if theirs.as_ref().is_some_and(|theirs| theirs.output != ours.output) {
            return Err(format!("{name}: the output is not the original's").into());
        }
        table.add(name, &ours, theirs.as_ref());
        Ok(())
    }
}

fn name(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn generate(puzzle: &str) -> Result<NamedTempFile> {
    let file = NamedTempFile::new()?;
    fs::write(&file, &Job::dance(&format!("gen {puzzle}")).run()?.output[0])?;
    Ok(file)
}
