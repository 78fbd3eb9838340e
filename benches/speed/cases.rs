//! The problems to time, and what is known of each.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use crate::{Bench, Result, scratch};

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub file: PathBuf,
    /// Its row of `cases.tsv`, by heading.
    facts: BTreeMap<String, String>,
}

impl Bench {
    pub fn folder(&self) -> &Path {
        let shared = Path::new("../shared/bench");
        self.files.as_deref().unwrap_or(if shared.is_dir() { shared } else { "examples".as_ref() })
    }

    pub fn is_selected(&self, name: &str) -> bool {
        let is_in = |words: &[String]| words.iter().any(|word| name.contains(word));
        (self.only.is_empty() || is_in(&self.only)) && !is_in(&self.skip)
    }

    /// The selected .dlx files of a subfolder, by name. A missing one has none.
    pub fn cases(&self, subfolder: &str) -> Result<Vec<Case>> {
        let (folder, mut cases) = (self.folder().join(subfolder), Vec::new());
        if !subfolder.is_empty() && !folder.exists() {
            return Ok(cases);
        }
        let table = fs::read_to_string(folder.join("cases.tsv")).unwrap_or_default();
        let rows = table.lines().map(|row| row.split('\t').map(String::from).collect());
        let rows: Vec<Vec<String>> = rows.collect();
        for entry in folder.read_dir()? {
            let file = entry?.path();
            let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            if file.extension().is_some_and(|extension| extension == "dlx")
                && self.is_selected(&name)
            {
                let row = rows.iter().find(|row| file.ends_with(&row[0])).into_iter();
                let facts = row.flat_map(|row| rows[0].iter().cloned().zip(row.clone())).collect();
                cases.push(Case { name, file, facts });
            }
        }
        cases.sort_by(|one, other| one.name.cmp(&other.name));
        Ok(cases)
    }

    /// What `dance gen` writes.
    pub fn generate(&self, puzzle: &str) -> Result<PathBuf> {
        let file = scratch(&format!("{puzzle}.dlx"));
        fs::write(&file, self.dance(&format!("gen {puzzle}")).output()?)?;
        Ok(file)
    }
}

impl Case {
    pub fn fact(&self, heading: &str) -> Option<&str> {
        self.facts.get(heading).map(String::as_str)
    }

    /// A copy with its primary items, its secondary items, its options and their items shuffled.
    pub fn shuffled(&self, seed: u64) -> Result<PathBuf> {
        let (text, rng) = (fs::read_to_string(&self.file)?, &mut ChaCha8Rng::seed_from_u64(seed));
        let lines =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('|'));
        let mut lines = Vec::from_iter(lines.map(|line| Vec::from_iter(line.split_whitespace())));
        for line in &mut lines {
            line.split_mut(|&word| word == "|").for_each(|words| words.shuffle(rng));
        }
        lines[1..].shuffle(rng);
        let file = scratch(&format!("{}-shuffled.dlx", self.name));
        fs::write(&file, String::from_iter(lines.iter().map(|line| line.join(" ") + "\n")))?;
        Ok(file)
    }
}
