//! Knuth's programs beside their originals, which must print the same.

use std::path::Path;

use crate::job::Job;
use crate::table::Table;
use crate::{Bench, Result};

/// Each with the engine to ask for, if not its usual one.
const PROGRAMS: [(&str, Option<&str>); 17] = [
    ("ssmcc-wtd", None),
    ("ssmcc", None),
    ("ssmcc-frb", None),
    ("dlx3-sharp", None),
    ("dlx2", None),
    ("dlx1", Some("links")),
    ("dlx1", None),
    ("ssxcc", None),
    ("ssxcc-binary", None),
    ("ssxcc-wtd", None),
    ("ssxcc-frb", None),
    ("xccdc", None),
    ("xccdc-wtd", None),
    ("xccdc-frb", None),
    ("dlx5", None),
    ("dlx6", None),
    ("dlx-pre", None),
];

const KNUTH: &[&str] = &["Knuth's"];
const BOOK: [&str; 4] = ["queens 16", "langford 12", "pentominoes 6x10", "soma"];

impl Bench {
    pub fn faithful(&self) -> Result {
        let limit = format!("T{}", self.mems);
        let is_wanted =
            |name: &str| self.programs.is_empty() || self.programs.iter().any(|it| it == name);
        for (program, engine) in PROGRAMS.into_iter().filter(|(program, _)| is_wanted(program)) {
            let option = engine.map_or_else(String::new, |engine| format!(" --engine {engine}"));
            let mut table =
                Table::of(self, program, &format!("`{program}{option} {limit}`"), KNUTH);
            for case in self.cases(if program == "dlx5" { "costs" } else { "" })? {
                if self.dance(&format!("{program} T1")).reading(&case.file).run(self.cap).is_ok() {
                    self.compare(
                        &mut table,
                        &case.name,
                        (program, &limit),
                        engine,
                        Some(&case.file),
                    );
                }
            }
            table.conclude();
        }
        if is_wanted("obdd") {
            self.compare(
                &mut Table::of(self, "obdd", "`obdd`", KNUTH),
                "8x8",
                ("obdd", ""),
                None,
                None,
            );
        }
        Ok(())
    }

    pub fn book(&self) -> Result {
        let mut table = Table::new(self, "`dlx1`", KNUTH);
        for puzzle in BOOK.into_iter().filter(|puzzle| self.is_selected(puzzle)) {
            self.compare(&mut table, puzzle, ("dlx1", ""), None, Some(&self.generate(puzzle)?));
        }
        table.conclude();
        Ok(())
    }

    fn compare(
        &self,
        table: &mut Table,
        name: &str,
        (program, flags): (&str, &str),
        engine: Option<&'static str>,
        file: Option<&Path>,
    ) {
        let input = file.map(Path::to_owned);
        let original = self.peer(program, flags).map(|job| Job { input: input.clone(), ..job });
        let discards_output = original.as_ref().is_some_and(|job| job.discards_output);
        let port = Job {
            input,
            variable: engine.map(|it| ("DANCE_ENGINE", it)),
            discards_output,
            ..self.dance(&format!("{program} {flags}"))
        };
        table.add(name, &port, &[original], |ours, theirs| {
            match theirs.is_none_or(|theirs| (&ours.out, &ours.err) == (&theirs.out, &theirs.err)) {
                true => Ok(()),
                false => Err("the output is not the original's".into()),
            }
        });
    }
}
