//! `sudoku` on a collection of ordinary puzzles: 9x9, with some 25 clues and one solution each.

use std::fs;
use std::path::{Path, PathBuf};

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use crate::job::{Clock, Job};
use crate::table::Table;
use crate::{Bench, Result, scratch};

type Grid = [u8; 81];

const PUZZLES: usize = 10_000;
/// This many are made from nothing. The others are these with their digits renamed.
const ORIGINALS: usize = 500;
const DIGITS: [u8; 9] = *b"123456789";
const LOOP: &str = r#"while read -r grid; do "$0" gen sudoku "$grid" | "$0" solve; done"#;

impl Bench {
    pub fn sudoku(&self) -> Result {
        let rng = &mut ChaCha8Rng::seed_from_u64(self.seed);
        let (originals, mut digits) = (self.minimal_puzzles(rng)?, DIGITS);
        let renamed = |grid: &Grid| {
            digits.shuffle(rng);
            grid.map(|cell| if cell == b'.' { cell } else { digits[usize::from(cell - b'1')] })
        };
        let puzzles = Vec::from_iter(originals.iter().cycle().take(PUZZLES).map(renamed));
        let (all, some) = (save("sudokus", &puzzles)?, save("original-sudokus", &originals)?);

        // The loop's time is that of the originals, multiplied up.
        let one_by_one = |dance: &PathBuf| {
            let job = Job::new(Path::new("sh"), "-c").with(LOOP).with(dance).reading(&some);
            job.timed_by(Clock::Sample((PUZZLES / ORIGINALS) as u32))
        };
        let headings = ["a loop", "the baseline's loop", "tdoku"];
        let mut table = Table::without_baseline(self, "`sudoku`", &headings);
        let rivals = [
            Some(one_by_one(&self.dance)),
            self.baseline.as_ref().map(one_by_one),
            self.peer("tdoku", "1").map(|job| job.reading(&all)),
        ];
        let job = self.dance("sudoku --threads 1").reading(&all);
        table.add(&format!("{PUZZLES} puzzles"), &job, &rivals, |run, _| {
            let lines = Vec::from_iter(str::from_utf8(&run.out)?.lines().map(str::as_bytes));
            match lines.len() == PUZZLES
                && lines.iter().zip(&puzzles).all(|(line, grid)| solves(line, grid))
            {
                true => Ok(()),
                false => Err("some solution is wrong".into()),
            }
        });
        Ok(())
    }

    /// Completes random diagonal boxes, and then blanks each cell that uniqueness can spare.
    fn minimal_puzzles(&self, rng: &mut ChaCha8Rng) -> Result<Vec<Grid>> {
        let ask = |options: &str, grids: &[Grid]| {
            self.dance(&format!("sudoku {options}")).reading(&save("sudokus", grids)?).output()
        };
        let (mut grids, mut digits) = (vec![[b'.'; 81]; ORIGINALS], DIGITS);
        for grid in &mut grids {
            for corner in [0, 30, 60] {
                digits.shuffle(rng);
                (0..9).for_each(|place| grid[corner + place / 3 * 9 + place % 3] = digits[place]);
            }
        }
        let completed = ask("", &grids)?;
        grids = completed
            .lines()
            .map(|line| line.as_bytes().try_into())
            .collect::<std::result::Result<_, _>>()?;

        let mut orders = vec![Vec::from_iter(0..81); ORIGINALS];
        orders.iter_mut().for_each(|cells| cells.shuffle(rng));
        for round in 0..81 {
            let mut trials = grids.clone();
            trials.iter_mut().zip(&orders).for_each(|(grid, cells)| grid[cells[round]] = b'.');
            let counts = ask("--count --limit 2", &trials)?;
            for ((grid, trial), count) in grids.iter_mut().zip(trials).zip(counts.lines()) {
                if count == "1" {
                    *grid = trial;
                }
            }
        }
        Ok(grids)
    }
}

fn save(name: &str, grids: &[Grid]) -> Result<PathBuf> {
    let file = scratch(name);
    fs::write(
        &file,
        Vec::from_iter(grids.iter().flat_map(|grid| grid.iter().chain(b"\n")).copied()),
    )?;
    Ok(file)
}

fn solves(line: &[u8], puzzle: &Grid) -> bool {
    let houses = |cell: usize| [cell / 9, cell % 9, cell / 27 * 3 + cell % 9 / 3];
    let are_neighbours =
        |one, other| houses(one).into_iter().zip(houses(other)).any(|(a, b)| a == b);
    let fits = |cell: usize| {
        DIGITS.contains(&line[cell])
            && [b'.', line[cell]].contains(&puzzle[cell])
            && (0..cell).all(|other| line[other] != line[cell] || !are_neighbours(cell, other))
    };
    line.len() == 81 && (0..81).all(fits)
}
