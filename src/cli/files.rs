//! No file that a command writes may be another of its files, by whatever name or redirection.

use std::fs;
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::error::{Error, Result, shown};

/// Names for the streams that a process already has.
const STREAMS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
/// Linux follows no more links than this in one path.
const MAX_LINKS: usize = 40;

/// Only a regular file has one. Any number of names may share a terminal, a pipe or `/dev/null`.
#[derive(PartialEq)]
enum FileId {
    Open(Handle),
    /// Where a file would be created.
    Future(PathBuf),
}

/// An input of `None` or `-` is standard input, and an output of `None` was not asked for.
pub fn keep_apart(inputs: &[Option<&Path>], outputs: &[Option<&Path>]) -> Result<()> {
    let inputs = Vec::from_iter(inputs.iter().filter_map(|input| match input {
        Some(path) if *path != Path::new("-") => FileId::of(path),
        _ => FileId::of_stream(Handle::stdin()),
    }));
    let [stdout, stderr] = [Handle::stdout(), Handle::stderr()].map(FileId::of_stream);
    if stdout.as_ref().is_some_and(|stdout| inputs.contains(stdout)) {
        return Err(Error::Usage("standard output goes to the input file".into()));
    }
    let mut earlier = Vec::new();
    for &path in outputs.iter().flatten() {
        let Some(file) = FileId::of(path) else { continue };
        let is_redirected_to = |stream: &Option<FileId>| {
            stream.as_ref() == Some(&file) && !STREAMS.iter().any(|name| path.starts_with(name))
        };
        let victim = if inputs.contains(&file) {
            "the input"
        } else if earlier.contains(&file) {
            "another file of this command"
        } else if is_redirected_to(&stdout) || is_redirected_to(&stderr) {
            "what this command prints"
        } else {
            earlier.push(file);
            continue;
        };
        return Err(Error::Usage(format!("writing {} would overwrite {victim}", shown(path))));
    }
    Ok(())
}

impl FileId {
    /// Opening a pipe just to compare it could block, or cost its writer the data.
    fn of(path: &Path) -> Option<Self> {
        if path.exists() {
            return path.is_file().then(|| Handle::from_path(path).ok().map(Self::Open))?;
        }
        let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
        let target =
            std::iter::successors(std::path::absolute(path).ok(), follow).take(MAX_LINKS).last()?;
        Some(Self::Future(target.parent()?.canonicalize().ok()?.join(target.file_name()?)))
    }

    fn of_stream(stream: std::io::Result<Handle>) -> Option<Self> {
        let stream = stream.ok()?;
        stream.as_file().metadata().ok()?.is_file().then_some(Self::Open(stream))
    }
}
