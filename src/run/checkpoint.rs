//! A file that grows by one record for each finished piece.
//!
//! It is only ever appended to, so whatever stops the run can spoil no more than the last line.
//! Nothing is written to a file until it has proved to belong to the job.

use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::{Deserializer, Value, json};

use super::job::Totals;
use super::locked_file::{LockedFile, sync_folder};
use super::record::{Defect, Identity, Record, Task};
use super::share::Share;
use crate::error::Result;

/// A killed process loses nothing that it wrote, but a machine that loses power can lose this much.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);
/// Far more than the profile of the deepest search.
const MAX_LINE: u64 = 1 << 28;
/// A record's digests of its problem and cut lie within this many bytes of its start.
const HEAD: usize = 512;

pub struct Checkpoint<'a> {
    locked: LockedFile,
    identity: &'a Identity,
    pieces: usize,
    /// When the oldest record was written that may not be on the disk yet.
    unsynced_since: Option<Instant>,
}

impl<'a> Checkpoint<'a> {
    /// Opens or creates the file, and shows `found` each piece that is on record there.
    pub fn open<T: Totals>(
        path: &Path,
        identity: &'a Identity,
        task: &impl Task,
        pieces: usize,
        found: impl FnMut(usize, T),
    ) -> Result<Self> {
        let this = Self { locked: LockedFile::open(path)?, identity, pieces, unsynced_since: None };
        let (length, mut file) = (this.read(task, found)?, &this.locked.file);
        // The run before may have been killed before it could sync.
        file.set_len(length)
            .and_then(|()| file.seek(SeekFrom::End(0)))
            .and_then(|_| file.sync_all())
            .map_err(this.locked.write_error())?;
        sync_folder(path);
        Ok(this)
    }

    pub fn record(&mut self, piece: usize, totals: &impl Totals, time: Duration) -> Result<()> {
        let share = Share { index: piece + 1, count: self.pieces };
        let line = Record::line(self.identity, share, None, totals, time);
        self.unsynced_since.get_or_insert_with(Instant::now);
        self.locked.file.write_all(line.as_bytes()).map_err(self.locked.write_error())
    }

    /// To be called often, whether or not any piece is finished.
    pub fn sync_if_due(&mut self) -> Result<()> {
        let is_due = self.unsynced_since.is_some_and(|since| since.elapsed() >= SYNC_INTERVAL);
        if is_due { self.sync() } else { Ok(()) }
    }

    pub fn sync(&mut self) -> Result<()> {
        let synced = self.unsynced_since.take().map_or(Ok(()), |_| self.locked.file.sync_data());
        synced.map_err(self.locked.write_error())
    }

    /// Returns the length of the whole lines. A damaged record's piece is simply done again.
    fn read<K: Task, T: Totals>(&self, task: &K, mut found: impl FnMut(usize, T)) -> Result<u64> {
        let (mut reader, task) = (BufReader::new(&self.locked.file), json!(task));
        let read_error = || self.locked.read_error();
        let head = reader.fill_buf().map_err(read_error())?;
        let looks_like_ours = self.looks_like_ours(&head[..head.len().min(HEAD)], &task);
        let (mut has_record, mut unknown_version) = (false, None);
        let (mut line, mut length) = (Vec::new(), 0);
        loop {
            line.clear();
            (&mut reader).take(MAX_LINE).read_until(b'\n', &mut line).map_err(read_error())?;
            // If a line end is damaged, the record before it is still sound.
            let first = Deserializer::from_slice(&line).into_iter::<Value>().flatten().next();
            match Record::read::<K>(first.unwrap_or_default(), Some(&task)) {
                Ok(record) => {
                    self.accept(&record)?;
                    has_record = true;
                    if let (Ok(totals), true) =
                        (T::deserialize(record.totals), line.ends_with(b"\n"))
                    {
                        found(record.share.index - 1, totals);
                    }
                }
                Err(defect @ Defect::Version(_)) => unknown_version = Some(defect),
                Err(_) => {}
            }
            if !line.ends_with(b"\n") {
                break;
            }
            length += line.len() as u64;
        }
        match unknown_version {
            _ if has_record => Ok(length),
            Some(defect) => Err(self.locked.refusal(&defect.to_string())),
            None if looks_like_ours => Ok(length),
            None => Err(self.locked.refusal("is not a checkpoint of this run")),
        }
    }

    fn accept(&self, record: &Record) -> Result<()> {
        if let Some(difference) = self.identity.difference(&record.identity) {
            Err(self.locked.refusal(&format!("belongs to a run with {difference}")))
        } else if record.task.is_some() || record.share.count != self.pieces {
            Err(self.locked.refusal("is a shard's result, which is for `dance merge`"))
        } else {
            Ok(())
        }
    }

    /// For a file that has no sound record. A power cut leaves the start of one, or else NULs.
    /// Damage leaves at least one of its two digests.
    fn looks_like_ours(&self, head: &[u8], task: &Value) -> bool {
        let Identity { problem, cut, .. } = self.identity;
        let head = String::from_utf8_lossy(head);
        let is_torn = |version| {
            format!(r#"{{"version":{version},"problem":"{problem}""#)
                .starts_with(head.trim_end_matches('\0'))
        };
        let own_cut = serde_json::to_string(cut).ok();
        let old_cut = cut.digest_with(task).map(|digest| format!(r#""settings":"{digest}""#));
        let mut marks =
            [Some(format!(r#""problem":"{problem}""#)), own_cut, old_cut].into_iter().flatten();
        (1..=2).any(is_torn)
            || marks.any(|mark| head.contains(&mark)) && !head.contains(r#""task":"#)
    }
}
