//! What it takes to prove an answer, and to explain one.

use std::fs;

use crate::cases::Case;
use crate::job::{Job, Run};
use crate::table::Table;
use crate::{Bench, Result, scratch};

impl Bench {
    /// Needs `veripb` on the path.
    pub fn proofs(&self) -> Result {
        println!(
            "\n## Proofs\n\n| Problem | Without, s | With, s | Proof, kB | VeriPB, s |\n|---|--:|--:|--:|--:|"
        );
        let crews = self.cases("costs")?.into_iter().filter(|case| case.name.starts_with("nw"));
        for case in self.unsolvable()?.into_iter().chain(crews) {
            match self.prove(&case) {
                Ok(row) => println!("| {} | {row} |", case.name),
                Err(error) => {
                    self.failures.update(|failures| failures + 1);
                    println!("| {} | **{error}** |", case.name);
                }
            }
        }
        Ok(())
    }

    pub fn conflicts(&self) -> Result {
        let mut table = Table::without_baseline(self, "`explain`", &["`solve`"]);
        for case in self.unsolvable()? {
            let job = self.dance("explain --format json").reading(&case.file);
            table.add(
                &case.name,
                &job,
                &[Some(self.dance("solve").reading(&case.file))],
                |run, _| {
                    let conflict: serde_json::Value = serde_json::from_slice(&run.out)?;
                    let needs = conflict["needs"].as_array().filter(|needs| !needs.is_empty());
                    let owns_doubt =
                        String::from_utf8_lossy(&run.err).contains("some limits may not be");
                    needs
                        .filter(|_| conflict["minimal"] == true || owns_doubt)
                        .map(drop)
                        .ok_or("no conflict with minimal needs".into())
                },
            );
        }
        Ok(())
    }

    fn unsolvable(&self) -> Result<Vec<Case>> {
        let cases = self.cases("cliffs")?.into_iter().chain(self.cases("planning")?);
        Ok(cases.filter(|case| case.fact("answer") == Some("none")).collect())
    }

    fn prove(&self, case: &Case) -> Result<String> {
        let (formula, proof) = (scratch("formula.opb"), scratch("proof.pbp"));
        fs::write(&formula, self.dance("convert --to opb").reading(&case.file).output()?)?;
        let (command, verdict) = match case.fact("cheapest") {
            Some(cost) => ("solve --cheapest", format!("VERIFIED BOUNDS {cost} <= obj <= {cost}")),
            None => ("solve", "VERIFIED UNSATISFIABLE".into()),
        };
        let plain = self.dance(command).reading(&case.file);
        let logging = plain.clone().with("--proof").with(&proof);
        let checking = Job::new("veripb".as_ref(), "").with(&formula).with(&proof);
        let time = |job: &Job| -> Result<Run> { Ok(self.contest(job, &[])?.0) };
        let (plain, logging, checking) = (time(&plain)?, time(&logging)?, time(&checking)?);
        if !String::from_utf8_lossy(&checking.out).contains(&verdict) {
            return Err(format!("VeriPB does not say {verdict}").into());
        }
        let kilobytes = fs::metadata(proof)?.len().div_ceil(1000);
        Ok(format!(
            "{:.3} | {:.3} | {kilobytes} | {:.3}",
            plain.seconds, logging.seconds, checking.seconds
        ))
    }
}
