//! Checkpoints and shards of a small job, damaged in every way.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::checkpoint::Checkpoint;
use super::job::{Job, Worker};
use super::record::{Identity, Record};
use super::{Console, Halt, Shards, Share, Split};
use crate::error::Result;
use crate::problem::Problem;
use crate::testing::fuzz_rounds;

const PIECES: usize = 3;

fn task() -> String {
    "test".into()
}

fn identity() -> Identity {
    Identity::new(&Problem::default(), &task(), PIECES, 0)
}

/// Piece i has the total 2^i.
fn checkpoint(pieces: usize) -> Vec<u8> {
    let share = |piece| Share { index: piece + 1, count: PIECES };
    let line = |piece| Record::line(&identity(), share(piece), None, &(1 << piece), Duration::ZERO);
    String::from_iter((0..pieces).map(line)).into()
}

/// The pieces that are found in a checkpoint of these bytes, as a set of bits.
fn recovered(path: &Path, bytes: &[u8]) -> Result<u64> {
    fs::write(path, bytes)?;
    let mut found = 0;
    Checkpoint::open(path, &identity(), &task(), PIECES, |piece, total: u64| {
        assert_eq!(total, 1 << piece);
        found |= total;
    })?;
    Ok(found)
}

#[test]
fn one_bad_byte_costs_at_most_one_piece() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for pieces in [1, PIECES] {
        let sound = checkpoint(pieces);
        for (position, bad) in (0..sound.len()).zip(b"~\n\0\xff\"".iter().cycle()) {
            let mut bytes = sound.clone();
            bytes[position] = *bad;
            let found = recovered(file.path(), &bytes).expect("no refusal");
            assert!(found.count_ones() as usize >= pieces - 1, "byte {position}");
        }
    }
}

#[test]
fn a_torn_checkpoint_keeps_its_whole_lines() {
    let (file, sound) = (tempfile::NamedTempFile::new().unwrap(), checkpoint(2));
    for (length, nuls) in (0..=sound.len()).step_by(3).zip([0, 100].into_iter().cycle()) {
        let lines = sound[..length].iter().filter(|&&byte| byte == b'\n').count();
        let found = recovered(file.path(), &[&sound[..length], &vec![0; nuls]].concat()).unwrap();
        assert_eq!((found, fs::read(&file).unwrap()), ((1 << lines) - 1, checkpoint(lines)));
    }
}

/// A checkpoint is refused only if it has no sound record left, and is then untouched.
#[test]
fn no_damage_gives_wrong_totals() {
    let (file, sound) = (tempfile::NamedTempFile::new().unwrap(), checkpoint(PIECES));
    let shard = Record::line(&identity(), Share::WHOLE, Some(task().into()), &7, Duration::ZERO);
    for seed in 0..fuzz_rounds(200) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let bytes = spoil(&sound, rng);
        let is_sound =
            |line: &[u8]| sound.split(|&byte| byte == b'\n').any(|it| it == line && !it.is_empty());
        if recovered(file.path(), &bytes).is_err() {
            assert!(!bytes.split(|&byte| byte == b'\n').any(is_sound), "seed {seed}");
            assert_eq!(fs::read(&file).unwrap(), bytes, "seed {seed}");
        }
        let mut shards = Shards::<String>::default();
        if shards.read("shard", &spoil(shard.as_bytes(), rng)).is_ok() {
            assert_eq!(shards.totals::<u64>().unwrap(), 7, "seed {seed}");
        }
    }
}

fn spoil(bytes: &[u8], rng: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let start = rng.random_range(0..bytes.len());
        let end = bytes.len().min(start + (1 << rng.random_range(0..9)));
        match rng.random_range(0..4) {
            0 => bytes[start] = rng.random(),
            1 => bytes[start] = rng.random_range(b'0'..=b'9'),
            2 => bytes.extend_from_within(start..end),
            _ => _ = bytes.splice(start..end, [b'\n']),
        }
    }
    bytes
}

#[test]
fn a_cut_of_another_version_is_noticed() {
    let other_cut = Identity::new(&Problem::default(), &task(), PIECES, 1);
    assert_eq!(identity().difference(&identity()), None);
    assert!(identity().difference(&other_cut).unwrap().contains("cut in another way"));
}

/// Its first piece settles it, and its second would go on until it is halted.
#[derive(Default)]
struct SettledEarly {
    starts: AtomicUsize,
}

impl Job for SettledEarly {
    type Totals = u64;

    fn piece_count(&self) -> usize {
        PIECES
    }

    fn digest(&self) -> u64 {
        0
    }

    fn work(&self, worker: &Worker<u64>) {
        self.starts.fetch_add(1, Relaxed);
        worker.submit(worker.claim().unwrap(), 42, true);
        while worker.halt.check().is_ok() {
            std::thread::yield_now();
        }
    }

    fn is_settled(&self, totals: &u64) -> bool {
        *totals == 42
    }
}

#[test]
fn a_settled_job_succeeds_and_is_not_run_again() {
    let (file, job) = (tempfile::NamedTempFile::new().unwrap(), SettledEarly::default());
    let split = Split { threads: 1, share: Some(Share::WHOLE), checkpoint: Some(file.path()) };
    for _ in 0..2 {
        let (halt, console) = (&Halt::default(), &mut Console::default());
        let run = split.execute(&job, &Problem::default(), &task(), halt, console).unwrap();
        let mut shards = Shards::<String>::default();
        shards.read("shard", &console.out().0).unwrap();
        assert_eq!((run.totals, run.stop, shards.totals().ok()), (42, None, Some(42u64)));
    }
    assert_eq!(job.starts.into_inner(), 1);
}
