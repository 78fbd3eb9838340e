//! Why a search stops early, and the flag by which another thread or Ctrl-C asks it to.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use super::memory::OutOfMemory;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Enough solutions were found.
    Limit = 1,
    Timeout,
    Interrupted,
    /// The results cannot be written. Whoever writes them has the error.
    Failed,
    /// Something that the search cannot do without does not fit.
    OutOfMemory,
}

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl Stop {
    const ALL: [Self; 5] =
        [Self::Limit, Self::Timeout, Self::Interrupted, Self::Failed, Self::OutOfMemory];

    /// How a command ends that was stopped for this reason. `how_far` says what it had done.
    #[allow(dead_code)]
    pub fn verdict(self, how_far: &str) -> Result<()> {
        Err(match self {
            Self::Limit | Self::Failed => return Ok(()),
            Self::Timeout => Error::GaveUp(format!("timed out: {how_far}")),
            Self::Interrupted => Error::Interrupted(format!("interrupted: {how_far}")),
            Self::OutOfMemory => Error::GaveUp(format!("out of memory (see --memory): {how_far}")),
        })
    }
}

pub type Flow<T = ()> = Result<T, Stop>;

#[derive(Clone, Default)]
pub struct Halt {
    /// A `Stop`, or 0.
    reason: Arc<AtomicUsize>,
    parent: Option<Arc<Halt>>,
}

impl Halt {
    /// A flag that is set whenever this one is, and can also be set by itself.
    #[allow(dead_code)]
    pub fn child(&self) -> Self {
        Self { reason: Arc::default(), parent: Some(Arc::new(self.clone())) }
    }

    /// From now on, Ctrl-C sets this flag instead of killing the process.
    pub fn catch_interrupt(&self) -> Result<()> {
        let (signal, flag) = (signal_hook::consts::SIGINT, self.reason.clone());
        signal_hook::flag::register_usize(signal, flag, Stop::Interrupted as usize)
            .map_err(Error::io("cannot catch Ctrl-C"))?;
        Ok(())
    }

    pub fn time_out_after(&self, time: Duration) {
        let halt = self.clone();
        thread::spawn(move || {
            thread::sleep(time);
            halt.request(Stop::Timeout);
        });
    }

    /// The first reason stands.
    pub fn request(&self, stop: Stop) {
        let _ = self.reason.compare_exchange(0, stop as usize, Relaxed, Relaxed);
    }

    #[inline]
    pub fn check(&self) -> Flow {
        match self.reason.load(Relaxed) {
            0 => self.parent.as_deref().map_or(Ok(()), Self::check),
            code => Err(Stop::ALL[code - 1]),
        }
    }
}
