//! Threads that take pieces in increasing order, and hand in what they find.

use std::cell::Cell;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use super::halt::Halt;
use super::memory;
use crate::error::{Error, Result};

const TICK: Duration = Duration::from_millis(100);
/// After a result the watcher rests this long, so that a stream of short pieces does not wake it for each.
const REST: Duration = Duration::from_millis(1);
/// No thread is started that would have less memory than this, so that stacks do not take it all.
const MIN_BYTES_PER_THREAD: usize = 16 << 20;

/// What one piece came to.
pub struct PieceResult<T> {
    pub piece: usize,
    pub totals: T,
    /// False if a halt cut it short.
    pub is_whole: bool,
    pub time: Duration,
}

/// One thread's link to the others.
pub struct Worker<'a, T> {
    pieces: &'a [usize],
    next: &'a AtomicUsize,
    pub halt: &'a Halt,
    results: Sender<PieceResult<T>>,
    claimed_at: Cell<Instant>,
    /// The fraction of its current piece that is done, as the bits of an `f32`.
    pub gauge: &'a AtomicU32,
}

impl<T> Worker<'_, T> {
    pub fn claim(&self) -> Option<usize> {
        self.halt.check().ok()?;
        self.claimed_at.set(Instant::now());
        self.pieces.get(self.next.fetch_add(1, Relaxed)).copied()
    }

    pub fn submit(&self, piece: usize, totals: T, is_whole: bool) {
        if is_whole {
            self.gauge.store(0, Relaxed);
        }
        let time = self.claimed_at.get().elapsed();
        // The receiver outlives every worker.
        _ = self.results.send(PieceResult { piece, totals, is_whole, time });
    }
}

/// A gauge is written often, and so has a cache line to itself.
#[derive(Default)]
#[repr(align(128))]
struct Gauge(AtomicU32);

/// `receive` gets each result, or on a tick none, with the pieces' worth of work in flight.
pub fn run<T: Send>(
    pieces: &[usize],
    threads: usize,
    halt: &Halt,
    work: impl Fn(&Worker<T>) + Sync,
    mut receive: impl FnMut(Option<PieceResult<T>>, f64),
) -> Result<()> {
    let (next, work, watcher) = (&AtomicUsize::new(0), &work, &thread::current());
    let room = (threads > 1).then(memory::available).flatten().unwrap_or(usize::MAX);
    let threads = threads.min(room / MIN_BYTES_PER_THREAD).max(1);
    let gauges = Vec::from_iter((0..threads.min(pieces.len())).map(|_| Gauge::default()));
    let (sender, receiver) = mpsc::channel();
    receive(None, 0.0);
    thread::scope(|scope| {
        for (index, Gauge(gauge)) in gauges.iter().enumerate() {
            let claimed_at = Cell::new(Instant::now());
            let worker = Worker { pieces, next, halt, results: sender.clone(), claimed_at, gauge };
            let work_and_leave = move || {
                work(&{ worker });
                watcher.unpark();
            };
            match thread::Builder::new().spawn_scoped(scope, work_and_leave) {
                Err(error) if index == 0 => return Err(Error::no_thread(error)),
                Err(_) => break, // those that did start will do all the pieces
                Ok(_) => {}
            }
        }
        drop(sender);
        loop {
            let next_result = receiver.try_recv().or_else(|error| {
                if error == TryRecvError::Empty {
                    thread::park_timeout(REST);
                }
                receiver.recv_timeout(TICK)
            });
            let result = match next_result {
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
                result => result.ok(),
            };
            let fractions =
                gauges.iter().map(|gauge| f64::from(f32::from_bits(gauge.0.load(Relaxed))));
            receive(result, fractions.sum());
        }
    })
}
