//! The fast engine beside whatever else gives the same answer. All but `threads` use one thread.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::cases::Case;
use crate::job::{Clock, Job, Run};
use crate::table::Table;
use crate::{Bench, Result, scratch};

const COUNT: &str = "count --threads 1";
const CHEAPEST: &str = "solve --cheapest --threads 1 --format json";

/// Each with its number of symmetries, and of distinct solutions where that is published.
const DISTINCT: [(&str, f64, Option<&str>); 3] = [
    ("pentominoes 6x10", 4.0, Some("2339")),
    ("queens 14", 8.0, Some("45752")),
    ("dominoes 12x12", 8.0, None),
];
const TALLIED: [&str; 3] = ["dominoes 14x14", "pentominoes 6x10", "queens 14"];
const SAMPLED: (&str, usize) = ("dominoes 14x14", 1000);

impl Bench {
    pub fn count(&self) -> Result {
        let mut table = Table::new(self, "`count`", &["Knuth's best"]);
        for case in self.cases("")? {
            let rival = case.fact("rival");
            let name =
                format!("{}{}", case.name, rival.map_or("".into(), |it| format!(" (`{it}`)")));
            let rival = rival.and_then(|rival| self.rival(rival, &case.file));
            let job = self.dance(COUNT).reading(&case.file);
            table.add(&name, &job, &[rival], |run, _| says(run, case.fact("solutions")));
        }
        table.conclude();
        table.conclude_within(0.1, 100.0);
        Ok(())
    }

    pub fn shuffled(&self) -> Result {
        let mut table = Table::new(self, "`count`, shuffled", &["in order"]);
        for case in self.cases("")? {
            let [job, in_order] = [&case.shuffled(self.seed)?, &case.file]
                .map(|file| self.dance(COUNT).reading(file));
            table.add(&case.name, &job, &[Some(in_order)], |run, in_order| {
                // Standard error may differ, since warnings quote their options.
                says(run, Some(str::from_utf8(&in_order.ok_or("no count in order")?.out)?.trim()))?;
                says(run, case.fact("solutions"))
            });
        }
        table.conclude();
        Ok(())
    }

    /// A table for each kind of rival, and one of the twins beside the baseline.
    pub fn cliffs(&self) -> Result {
        let mut kinds = BTreeMap::<String, Vec<Case>>::new();
        for case in self.cases("cliffs")? {
            let kind =
                case.fact("beside").map(|it| if it.ends_with(".dlx") { "its twin" } else { it });
            kind.into_iter()
                .for_each(|kind| kinds.entry(kind.into()).or_default().push(case.clone()));
        }
        let twin = |case: &Case| case.file.with_file_name(case.fact("beside").unwrap_or_default());
        let job =
            |case: &Case| self.dance(case.fact("command").unwrap_or_default()).with("--threads=1");
        for (kind, cases) in &kinds {
            // The release never finishes most of these, and would only use up its time cap.
            let mut table = match kind.as_str() {
                "release" => Table::new(self, "Cliffs beside the baseline", &[]),
                "-" => Table::without_baseline(self, "Cliffs that have no rival", &[]),
                "dlx6" => Table::new(self, "Cliffs beside dlx6", &[kind]),
                _ => Table::without_baseline(self, &format!("Cliffs beside {kind}"), &[kind]),
            };
            for case in cases {
                let rivals = match kind.as_str() {
                    "release" | "-" => vec![],
                    "its twin" => vec![Some(job(case).reading(&twin(case)))],
                    rival => vec![self.rival(rival, &case.file)],
                };
                table.add(&case.name, &job(case).reading(&case.file), &rivals, |run, _| {
                    self.check(case, run)
                });
            }
            table.conclude();
        }
        if let Some(cases) = kinds.get("its twin") {
            let mut table = Table::new(self, "The twins", &[]);
            for case in cases {
                let name = case.fact("beside").unwrap_or_default().trim_end_matches(".dlx");
                table.add(name, &job(case).reading(&twin(case)), &[], |run, _| {
                    self.check(case, run)
                });
            }
            table.conclude();
        }
        Ok(())
    }

    pub fn costs(&self) -> Result {
        // The three questions came in one release.
        let mut table = Table::of(self, "sample", "`solve --cheapest`", &["HiGHS", "DLX5"]);
        for case in self.cases("costs")? {
            let job = self.dance(CHEAPEST).reading(&case.file);
            let rivals = ["highs", "dlx5"].map(|rival| self.rival(rival, &case.file));
            table.add(&case.name, &job, &rivals, |run, _| self.check_cost(&case, "cheapest", run));
        }
        table.conclude();
        Ok(())
    }

    /// The release cannot read or does not finish most of these, so it is timed only where it is named.
    pub fn planning(&self) -> Result {
        let cases = self.cases("planning")?;
        let is_cheapest = |case: &&Case| case.fact("command") == Some("cheapest");
        let is_general = |case: &&Case| is_cheapest(case) && case.fact("beside") != Some("release");
        let mut table = Table::without_baseline(self, "Planning, with costs", &["HiGHS", "CP-SAT"]);
        for case in cases.iter().filter(is_general) {
            let rivals = ["highs", "cp-sat"].map(|rival| self.rival(rival, &case.file));
            let job = self.dance(CHEAPEST).reading(&case.file);
            table.add(&case.name, &job, &rivals, |run, _| self.check_cost(case, "answer", run));
        }
        table.conclude_beside_fastest();

        let mut table = Table::without_baseline(self, "Other planning", &["its rival"]);
        for case in cases.iter().filter(|case| !is_general(case)) {
            let command = format!("{} --threads 1", case.fact("command").unwrap_or_default());
            let job = self
                .dance(if is_cheapest(&case) { CHEAPEST } else { &command })
                .reading(&case.file);
            let beside = case.fact("beside").unwrap_or("-");
            let rival = match beside {
                "-" => None,
                "release" => self.baseline.clone().map(|program| Job { program, ..job.clone() }),
                "cp-sat" => self.rival(beside, &case.file),
                // One of Knuth's programs, which is to stop at its first solution.
                _ => self.rival(beside, &case.file).map(|rival| rival.with("t1")),
            };
            table.add(&format!("{} ({beside})", case.name), &job, &[rival], |run, _| {
                match is_cheapest(&case) {
                    true => self.check_cost(case, "answer", run),
                    false => self.check(case, run),
                }
            });
        }
        Ok(())
    }

    pub fn questions(&self) -> Result {
        let mut table = Table::of(self, "sample", "`count --distinct` and `sample`", &["`count`"]);
        for (puzzle, symmetries, classes) in
            DISTINCT.into_iter().filter(|it| self.is_selected(it.0))
        {
            let count = self.dance(COUNT).reading(&self.generate(puzzle)?);
            let job = count.clone().with("--distinct");
            table.add(&format!("distinct {puzzle}"), &job, &[Some(count)], |run, count| {
                // Nearly all the classes of these puzzles are as large as the group.
                let number =
                    |run: &Run| -> Result<f64> { Ok(str::from_utf8(&run.out)?.trim().parse()?) };
                let excess = symmetries * number(run)? / number(count.ok_or("no plain count")?)?;
                if (1.0..1.01).contains(&excess) {
                    says(run, classes)
                } else {
                    Err("wrong count".into())
                }
            });
        }
        let (puzzle, size) = SAMPLED;
        if self.is_selected(puzzle) {
            let file = self.generate(puzzle)?;
            let job =
                self.dance(&format!("sample --threads 1 --count {size} --seed {}", self.seed));
            let (name, count) =
                (format!("{size} samples of {puzzle}"), self.dance(COUNT).reading(&file));
            table.add(&name, &job.reading(&file), &[Some(count)], |run, _| {
                self.verify(&file, run, size)
            });
        }
        Ok(())
    }

    /// The 80 Steiner triple systems on 15 points, whose group has 15! elements.
    pub fn designs(&self) -> Result {
        let (file, points) = (scratch("triples-15.dlx"), 0..15);
        let pairs = points.clone().flat_map(|b| (0..b).map(move |a| (a, b)));
        let items = String::from_iter(pairs.clone().map(|(a, b)| format!("{a}.{b} ")));
        let triples = pairs.flat_map(|(a, b)| {
            (b + 1..points.end).map(move |c| format!("\n{a}.{b} {a}.{c} {b}.{c}"))
        });
        fs::write(&file, items + &String::from_iter(triples))?;
        let mut table = Table::without_baseline(self, "`count --distinct` with a large group", &[]);
        let job = self.dance(COUNT).with("--distinct").reading(&file);
        table.add("triple systems on 15 points", &job, &[], |run, _| says(run, Some("80")));
        Ok(())
    }

    /// The tallies of one item's options must add up to the plain count.
    pub fn tallies(&self) -> Result {
        let mut table = Table::without_baseline(
            self,
            "`count --by option`",
            &["`count`", "`count` without symmetry"],
        );
        for puzzle in TALLIED.into_iter().filter(|puzzle| self.is_selected(puzzle)) {
            let count = self.dance(COUNT).reading(&self.generate(puzzle)?);
            let plain = count.clone().with_variable("DANCE_TUNING", "symmetry=off");
            let job = count.clone().with("--by=option");
            table.add(puzzle, &job, &[Some(count), Some(plain)], |run, count| {
                let rows = str::from_utf8(&run.out)?
                    .lines()
                    .map(|line| Vec::from_iter(line.split_whitespace()));
                let rows = Vec::from_iter(rows);
                let own = rows.iter().filter(|row| row[2..].contains(&rows[0][2]));
                let sum: u128 =
                    own.map(|row| row[1].parse::<u128>()).sum::<std::result::Result<_, _>>()?;
                says(count.ok_or("no plain count")?, Some(&sum.to_string()))
            });
        }
        Ok(())
    }

    /// Two processes show what two cores can do, whatever they share.
    pub fn threads(&self) -> Result {
        let mut table = Table::new(self, "`--threads 2`", &["one thread", "each of two processes"]);
        let mut rows =
            Vec::from_iter(self.cases("")?.into_iter().map(|case| ("count", case.name, case.file)));
        if self.is_selected("queens 15") {
            rows.push(("dlx1", "queens 15".into(), self.generate("queens 15")?));
        }
        for (command, name, file) in rows {
            let job =
                |threads| self.dance(&format!("{command} --threads {threads}")).reading(&file);
            if job(1).run(self.cap)?.seconds > 0.3 {
                let rivals = [job(1), job(1).timed_by(Clock::Shared)].map(Some);
                table.add(&format!("`{command}` {name}"), &job(2), &rivals, same_output);
            }
        }
        table.conclude();
        Ok(())
    }

    /// One of Knuth's programs, or a general solver by way of `rivals.py`.
    fn rival(&self, name: &str, file: &Path) -> Option<Job> {
        let script = |mode: &str| {
            let python = Job::new(self.python.as_ref()?, "");
            Some(python.with(self.folder().join("../rivals.py")).with(mode).reading(file))
        };
        match name {
            "highs" | "cp-sat" => Some(script(&name.replace('-', ""))?.timed_by(Clock::Own)),
            "kissat" => {
                let (kissat, clauses) = (self.peer(name, "-q -n")?, scratch("clauses.cnf"));
                let written =
                    script("cnf")?.output().and_then(|text| Ok(fs::write(&clauses, text)?));
                written.inspect_err(|error| eprintln!("{error}")).ok()?;
                Some(kissat.reading(&clauses))
            }
            _ => Some(self.peer(name, "")?.reading(file)),
        }
    }

    fn check(&self, case: &Case, run: &Run) -> Result {
        match case.fact("answer") {
            Some("none") if run.status == Some(4) => Ok(()),
            Some("some") => self.verify(&case.file, run, 1),
            count => says(run, count),
        }
    }

    /// `heading` is that of the least cost in cases.tsv.
    fn check_cost(&self, case: &Case, heading: &str, run: &Run) -> Result {
        let solution: serde_json::Value = serde_json::from_slice(&run.out)?;
        match case.fact(heading) {
            Some(cost) if solution["cost"] != cost => Err(format!("the cost is not {cost}").into()),
            _ => self.verify(&case.file, run, 1),
        }
    }

    fn verify(&self, problem: &Path, run: &Run, solutions: usize) -> Result {
        let printed = scratch("solutions");
        fs::write(&printed, &run.out)?;
        let verdict = self.dance("verify").with(problem).with(printed).output()?;
        match verdict.lines().any(|line| line.starts_with(&format!("{solutions} solution"))) {
            true => Ok(()),
            false => Err("`verify` does not accept the output".into()),
        }
    }
}

fn says(run: &Run, answer: Option<&str>) -> Result {
    match answer {
        Some(answer) if run.out.trim_ascii() != answer.as_bytes() => {
            Err(format!("the answer is not {answer}").into())
        }
        _ => Ok(()),
    }
}

fn same_output(ours: &Run, theirs: Option<&Run>) -> Result {
    match theirs.is_some_and(|theirs| (&ours.out, &ours.err) == (&theirs.out, &theirs.err)) {
        true => Ok(()),
        false => Err("the two runs do not agree".into()),
    }
}
