//! Every way in which a command can end badly, and the exit status of each.

use std::io;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Input(String),
    #[error("{what}: {source}")]
    Io { what: String, source: io::Error },
    #[error("{0}")]
    Usage(String),
    /// Time or memory ran out before the answer was known.
    #[error("{0}")]
    GaveUp(String),
    /// There is no solution, or a claimed solution is wrong.
    #[error("{0}")]
    Refuted(String),
    #[error("{0}")]
    Interrupted(String),
}

impl Error {
    /// For `map_err`: says what was being read or written.
    pub fn io(what: impl ToString) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { what: what.to_string(), source }
    }

    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Io { source, .. } if source.kind() == io::ErrorKind::BrokenPipe)
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Input(_) | Self::Io { .. } => 1,
            Self::Usage(_) => 2,
            Self::GaveUp(_) => 3,
            Self::Refuted(_) => 4,
            Self::Interrupted(_) => 130,
        }
    }
}

/// A bare `?` on an I/O error is for writes to standard output and standard error.
impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        Self::io("cannot write the output")(source)
    }
}
