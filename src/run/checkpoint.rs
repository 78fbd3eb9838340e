//! A file that grows by one record for each finished piece.
//!
//! It is only ever appended to, so whatever stops the run can spoil no more than the last line.
//! Nothing is written to a file until it has proved to belong to the job.

use std::collections::BTreeSet;
use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::job::Totals;
use super::record::{self, Defect, Identity, Record, Share};
use super::workers::Part;
use crate::error::{Error, Result, shown};

/// A killed process loses nothing that it wrote, but a machine that loses power can lose this much.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);
/// Far more than the profile of the deepest search.
const MAX_LINE: u64 = 1 << 28;

pub struct Checkpoint {
    file: File,
    name: String,
    identity: Identity,
    piece_count: usize,
    synced_at: Instant,
}

impl Checkpoint {
    /// Takes the pieces that are on record out of `pieces`, and adds them to `totals`.
    pub fn resume<T: Totals>(
        path: &Path,
        identity: Identity,
        piece_count: usize,
        pieces: &mut Vec<usize>,
        totals: &mut T,
    ) -> Result<Self> {
        let name = format!("the checkpoint {}", shown(path));
        let file = File::options().read(true).append(true).create(true).open(path);
        let file = file.map_err(Error::io(format!("cannot open {name}")))?;
        let this = Self { file, name, identity, piece_count, synced_at: Instant::now() };
        if !path.is_file() {
            return Err(this.refusal("is not a regular file"));
        }
        // Some cluster file systems have no locks. A piece recorded twice still counts once.
        if let Err(TryLockError::WouldBlock) = this.file.try_lock() {
            return Err(this.refusal("is in use by another run"));
        }
        let mut left = BTreeSet::from_iter(pieces.drain(..));
        let length = this.read(|piece, part| {
            if left.remove(&piece) {
                *totals += &part;
            }
        })?;
        this.file.set_len(length).map_err(this.write_error())?;
        pieces.extend(left);
        Ok(this)
    }

    pub fn record<T: Totals>(&mut self, Part { piece, totals, time, .. }: Part<T>) -> Result<()> {
        let share = Share { index: piece + 1, count: self.piece_count };
        let record = Record::new(self.identity.clone(), share, None, totals, time);
        let mut line = serde_json::to_vec(&record).map_err(io::Error::from)?;
        line.push(b'\n');
        self.file.write_all(&line).map_err(self.write_error())?;
        if self.synced_at.elapsed() > SYNC_INTERVAL {
            self.file.sync_data().map_err(self.write_error())?;
            self.synced_at = Instant::now();
        }
        Ok(())
    }

    /// Returns the length of the whole lines. A damaged line's piece is simply done again.
    fn read<T: Totals>(&self, mut found: impl FnMut(usize, T)) -> Result<u64> {
        let (mut reader, opening) = (BufReader::new(&self.file), record::opening(&self.identity));
        let (mut line, mut length) = (Vec::new(), 0);
        loop {
            line.clear();
            let read = (&mut reader).take(MAX_LINE).read_until(b'\n', &mut line);
            read.map_err(Error::io(format!("cannot read {}", self.name)))?;
            let is_ours = length > 0 || opening.bytes().zip(&line).all(|(own, &byte)| own == byte);
            match serde_json::from_slice(&line).map_err(Defect::from).and_then(Record::read) {
                Ok(record) => {
                    if let Some(difference) = self.identity.difference(&record.identity) {
                        return Err(self.refusal(&format!("belongs to a run with {difference}")));
                    } else if record.task.is_some() || record.share.count != self.piece_count {
                        return Err(self.refusal("is a shard's result, which is for `dance merge`"));
                    } else if line.ends_with(b"\n")
                        && let Ok(totals) = T::deserialize(record.totals)
                    {
                        found(record.share.index - 1, totals);
                    }
                }
                Err(defect @ Defect::Version(_)) if length == 0 => {
                    return Err(self.refusal(&defect.to_string()));
                }
                Err(_) if !is_ours => return Err(self.refusal("is not a checkpoint of this run")),
                Err(_) => {}
            }
            if !line.ends_with(b"\n") {
                return Ok(length);
            }
            length += line.len() as u64;
        }
    }

    fn refusal(&self, reason: &str) -> Error {
        Error::Input(format!("{} {reason}; it was left untouched", self.name))
    }

    fn write_error(&self) -> impl FnOnce(io::Error) -> Error + use<> {
        Error::io(format!("cannot write {}", self.name))
    }
}
