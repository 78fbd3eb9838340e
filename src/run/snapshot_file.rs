//! A file that holds the whole state of a run, and is replaced in one step: see `docs/records.md`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::locked_file::{LockedFile, sync_folder};
use super::record::{Settings, difference, digest_of_bytes, digest_of_problem};
use crate::error::{Error, Result};
use crate::problem::Problem;

const VERSION: u64 = 1;
/// The first line is far shorter. A file that does not begin with one is not read further.
const MAX_HEADER: u64 = 200;

pub struct SnapshotFile {
    locked: LockedFile,
    /// Without links, so that the file is replaced and not a link to it.
    path: PathBuf,
    subject: Subject,
}

/// The first line.
#[derive(Serialize, Deserialize)]
struct Header {
    snapshot: u64,
    /// Of all the other lines.
    checksum: String,
}

/// The second line.
#[derive(Serialize, Deserialize)]
struct Subject {
    input: String,
    settings: Settings,
}

impl SnapshotFile {
    pub fn open(path: &Path, problem: &Problem, settings: Settings) -> Result<Self> {
        let (locked, input) = (LockedFile::open(path)?, digest_of_problem(problem));
        let path = path.canonicalize().map_err(locked.read_error())?;
        Ok(Self { locked, path, subject: Subject { input, settings } })
    }

    /// `None` for an empty file.
    pub fn read<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        let (mut file, mut text) = (&self.locked.file, Vec::new());
        if file.take(MAX_HEADER).read_to_end(&mut text).map_err(self.locked.read_error())? == 0 {
            return Ok(None);
        }
        let Some((Header { snapshot: version, checksum }, _)) = first_line(&text) else {
            return Err(self.locked.refusal("is damaged, or is not a snapshot of this run"));
        };
        if version != VERSION {
            let reason = format!(
                "is a snapshot of version {version}, and this `dance` reads version {VERSION}"
            );
            return Err(self.locked.refusal(&reason));
        }
        file.read_to_end(&mut text).map_err(self.locked.read_error())?;
        let body = first_line::<Header>(&text).map(|(_, body)| body);
        let body = body.filter(|body| digest_of_bytes(body) == checksum);
        let (theirs, content) =
            body.and_then(first_line::<Subject>).ok_or_else(|| self.damage())?;
        let [own, theirs] = [&self.subject, &theirs].map(|it| (it.input.as_str(), &it.settings));
        match difference(own, theirs) {
            Some(difference) => {
                Err(self.locked.refusal(&format!("belongs to a run with {difference}")))
            }
            None => serde_json::from_slice(content).map_err(|_| self.damage()),
        }
    }

    pub fn damage(&self) -> Error {
        self.locked.refusal("is damaged")
    }

    /// Whatever happens, the file has either all of the old content or all of the new.
    pub fn replace(&mut self, content: &impl Serialize) -> Result<()> {
        let mut body = Vec::new();
        add_line(&mut body, &self.subject);
        add_line(&mut body, content);
        let mut header = Vec::new();
        add_line(&mut header, &Header { snapshot: VERSION, checksum: digest_of_bytes(&body) });
        // The name is always the same, so a run that is killed leaves no more than one such file.
        let mut draft = self.path.clone().into_os_string();
        draft.push(".dance-draft");
        let write = || -> io::Result<File> {
            let mut file = File::create(&draft)?;
            _ = file.try_lock();
            _ = self.locked.file.metadata().and_then(|old| file.set_permissions(old.permissions()));
            [header, body].iter().try_for_each(|part| file.write_all(part))?;
            file.sync_all()?;
            fs::rename(&draft, &self.path).map(|()| file)
        };
        let written = write().inspect_err(|_| _ = fs::remove_file(&draft));
        self.locked.file = written.map_err(self.locked.write_error())?;
        sync_folder(&self.path);
        Ok(())
    }
}

/// Its value, and the lines after it.
fn first_line<T: DeserializeOwned>(text: &[u8]) -> Option<(T, &[u8])> {
    let (line, rest) = text.split_at(text.iter().position(|&byte| byte == b'\n')? + 1);
    Some((serde_json::from_slice(line).ok()?, rest))
}

fn add_line(text: &mut Vec<u8>, value: &impl Serialize) {
    serde_json::to_writer(&mut *text, value).expect("plain data serialises");
    text.push(b'\n');
}
