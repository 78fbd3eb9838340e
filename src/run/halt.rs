//! Why a search stops early, and the flag by which another thread or Ctrl-C asks it to.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Enough solutions were found.
    Limit = 1,
    Timeout,
    Interrupted,
    /// The results cannot be written. Whoever writes them has the error.
    Failed,
}

pub type Flow<T = ()> = Result<T, Stop>;

#[derive(Clone, Default)]
pub struct Halt(Arc<AtomicUsize>);

impl Halt {
    /// From now on, Ctrl-C sets this flag instead of killing the process.
    pub fn catch_interrupt(&self) -> Result<()> {
        let (signal, flag) = (signal_hook::consts::SIGINT, self.0.clone());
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
        let _ = self.0.compare_exchange(0, stop as usize, Relaxed, Relaxed);
    }

    #[inline]
    pub fn check(&self) -> Flow {
        match self.0.load(Relaxed) {
            0 => Ok(()),
            code => Err([Stop::Limit, Stop::Timeout, Stop::Interrupted, Stop::Failed][code - 1]),
        }
    }
}
