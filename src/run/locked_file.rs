//! A file in which one run at a time keeps its work.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

use same_file::Handle;

use crate::error::{Error, Result, shown};

pub struct LockedFile {
    pub file: File,
    name: String,
}

impl LockedFile {
    /// Opens or creates it, and changes nothing in it.
    pub fn open(path: &Path) -> Result<Self> {
        let name = format!("the checkpoint {}", shown(path));
        // Some cluster file systems have no locks, and there appending keeps two runs' lines apart.
        // Windows has locks, and cannot shorten a file that is open for appending.
        let file =
            File::options().read(true).write(true).append(cfg!(unix)).create(true).open(path);
        let this = Self { file: file.map_err(Error::io(format!("cannot open {name}")))?, name };
        if !path.is_file() {
            return Err(this.refusal("is not a regular file"));
        }
        let is_locked = matches!(this.file.try_lock(), Err(TryLockError::WouldBlock));
        // A run that replaces the file lets go of the old one.
        let opened = this.file.try_clone().and_then(Handle::from_file);
        let is_replaced = opened.ok() != Handle::from_path(path).ok();
        if is_locked || is_replaced {
            Err(this.refusal("is in use by another run"))
        } else {
            Ok(this)
        }
    }

    pub fn refusal(&self, reason: &str) -> Error {
        Error::Input(format!("{} {reason}; it was left untouched", self.name))
    }

    pub fn read_error(&self) -> impl FnOnce(io::Error) -> Error + use<> {
        Error::io(format!("cannot read {}", self.name))
    }

    pub fn write_error(&self) -> impl FnOnce(io::Error) -> Error + use<> {
        Error::io(format!("cannot write {}", self.name))
    }
}

/// A new file's name survives a power cut only once its folder is synced. Not every system can open
/// or sync a folder, and a run is better off without that than refused.
pub fn sync_folder(file: &Path) {
    if let Some(folder) = file.canonicalize().ok().as_deref().and_then(Path::parent) {
        _ = File::open(folder).and_then(|folder| folder.sync_all());
    }
}
