//! A file or standard input as clean text: bounded, decoded, and with every line ending in `\n`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::encoding::{Encoding, GZIP_MARK};
use super::limits;
use crate::error::{Error, Result, shown};

/// This much tells the encoding, so that a binary stream is refused before the rest is read.
const HEAD_BYTES: usize = 4096;
/// The end-of-file mark of DOS, which `copy a+b` still appends.
pub(super) const CTRL_Z: u8 = 0x1a;

#[derive(Debug)]
pub struct Text {
    /// What messages call the file.
    pub name: String,
    /// Holds no NUL and no CR.
    pub bytes: Vec<u8>,
}

/// Reads a file, or standard input for `None` or `-`. Only `-` waits for a terminal.
pub fn read_text(path: Option<&Path>) -> Result<Text> {
    let (name, source, size) = open(path)?;
    Text::read(name, source, size)
}

type Source = Box<dyn Read + Send>;

/// The input's name, its bytes after any gzip is undone, and their number, or 0 if that is not known.
pub(super) fn open(path: Option<&Path>) -> Result<(String, Source, usize)> {
    let (name, source, size) = open_as_saved(path)?;
    let (source, is_compressed) = expanded(source).map_err(cannot_read(&name))?;
    Ok((name, source, if is_compressed { 0 } else { size }))
}

/// Also says whether it was compressed. It waits for a second byte only if the first calls for that.
pub(super) fn expanded(source: impl Read + Send + 'static) -> io::Result<(Source, bool)> {
    let (mut source, mut head) = (BufReader::new(source), Vec::new());
    if source.fill_buf()?.first() != GZIP_MARK.first() {
        return Ok((Box::new(source), false));
    }
    source.by_ref().take(GZIP_MARK.len() as u64).read_to_end(&mut head)?;
    let (is_compressed, whole) = (head == GZIP_MARK, io::Cursor::new(head).chain(source));
    Ok((
        if is_compressed { Box::new(MultiGzDecoder::new(whole)) } else { Box::new(whole) },
        is_compressed,
    ))
}

fn open_as_saved(path: Option<&Path>) -> Result<(String, Source, usize)> {
    match path {
        Some(path) if path != Path::new("-") => {
            let name = shown(path);
            let file = File::open(path).map_err(cannot_read(&name))?;
            let size = file.metadata().map_or(0, |metadata| metadata.len());
            Ok((name, Box::new(file), usize::try_from(size).unwrap_or(usize::MAX)))
        }
        None if io::stdin().is_terminal() => Err(Error::Usage(
            "no input: name a FILE, pipe one in, or give `-` to type it; see --help".into(),
        )),
        _ => Ok(("standard input".into(), Box::new(io::stdin()), 0)),
    }
}

impl Text {
    /// `size` is the length of the source, or 0 if that is not known.
    pub(super) fn read(name: String, mut source: impl Read, size: usize) -> Result<Self> {
        let refuse = |reason| Error::Input(format!("{name}: {reason}"));
        let mut read_up_to = |length: usize, bytes: &mut Vec<u8>| {
            let wanted = (length - bytes.len()) as u64;
            source.by_ref().take(wanted).read_to_end(bytes).map_err(cannot_read(&name))
        };

        limits::BYTES.check(size).map_err(refuse)?;
        let mut bytes = Vec::with_capacity(size + 1);
        read_up_to(HEAD_BYTES, &mut bytes)?;
        let encoding = Encoding::detect(&bytes).map_err(refuse)?;
        if bytes.len() == HEAD_BYTES {
            read_up_to(limits::BYTES.most + 1, &mut bytes)?;
            limits::BYTES.check(bytes.len()).map_err(refuse)?;
        }

        let mut bytes = encoding.decode(bytes).map_err(refuse)?;
        end_lines_alike(&mut bytes);
        bytes.shrink_to_fit();
        Ok(Self { name, bytes })
    }
}

pub(super) fn cannot_read(name: &str) -> impl FnOnce(io::Error) -> Error {
    move |error| Error::io(format!("cannot read {name}"))(error)
}

fn end_lines_alike(bytes: &mut Vec<u8>) {
    while bytes.pop_if(|last| *last == CTRL_Z).is_some() {}
    if bytes.contains(&b'\r') {
        replace_carriage_returns(bytes);
    }
    if bytes.last().is_some_and(|&last| last != b'\n') {
        bytes.push(b'\n');
    }
}

/// Any run of CRs before an LF is one line end: converting CRLF a second time gives CR CR LF.
fn replace_carriage_returns(bytes: &mut Vec<u8>) {
    let (mut kept, mut returns) = (0, 0);
    for at in 0..bytes.len() {
        let byte = bytes[at];
        if byte == b'\n' {
            kept -= returns;
        }
        returns = if byte == b'\r' { returns + 1 } else { 0 };
        bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
        kept += 1;
    }
    bytes.truncate(kept);
}
