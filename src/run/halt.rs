//! Why a search stops early, and the flag by which another thread or a signal asks it to.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::memory::OutOfMemory;
use super::signals;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    /// As many solutions were found as were wanted.
    Limit = 1,
    Timeout,
    Interrupted,
    /// The results cannot be written. Whoever writes them has the error.
    Failed,
    /// Something that the search cannot do without does not fit.
    OutOfMemory,
    /// Another thread or method has the answer. Whoever started them takes it, and goes on.
    Settled,
}

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl Stop {
    const ALL: [Self; 6] = [
        Self::Limit,
        Self::Timeout,
        Self::Interrupted,
        Self::Failed,
        Self::OutOfMemory,
        Self::Settled,
    ];

    /// How a command ends that was stopped for this reason. `how_far` says what it had done.
    pub fn verdict(self, how_far: &str) -> Result<()> {
        Err(match self {
            Self::Limit | Self::Settled | Self::Failed => return Ok(()),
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
    pub fn child(&self) -> Self {
        Self { reason: Arc::default(), parent: Some(Arc::new(self.clone())) }
    }

    /// From now on, SIGINT and SIGTERM set this flag. One flag in a process can have them.
    #[allow(unsafe_code)]
    pub fn catch_interrupt(&self) -> Result<()> {
        let halt = self.clone();
        // SAFETY: `request` is one atomic operation.
        unsafe { signals::catch(move || halt.request(Stop::Interrupted)) };
        Ok(())
    }

    pub fn time_out_after(&self, time: Duration) {
        let halt = self.clone();
        let timer = thread::Builder::new().stack_size(1 << 16).spawn(move || {
            thread::sleep(time);
            halt.request(Stop::Timeout);
        });
        if timer.is_err() {
            self.request(Stop::OutOfMemory);
        }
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
