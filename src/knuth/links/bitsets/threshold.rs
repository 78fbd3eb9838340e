//! How many live options a subproblem may have when it is traversed on bitsets. This changes only the speed.
//!
//! If it is packed too early, each step of a traversal is costly. If too late, the links and the
//! build outweigh the traversals. Work is measured in rough processor cycles.

const MIN_OPTIONS: f32 = 8.0;
const MAX_OPTIONS: f32 = 1024.0;
/// The speed of the links, and what a node costs them besides its mems.
const MEMS_PER_CYCLE: u64 = 3;
const NODE_CYCLES: u64 = 80;
/// The traversals should take about this multiple of the work of all that leads up to them.
const BALANCE: u64 = 4;
/// The balance is judged after this much work.
const WINDOW: u64 = 2_000_000;
/// Where bitsets do not pay, they are tried again for one part in this many of the work.
const RETRY_SHARE: u64 = 64;
/// The most that earlier gains can pay for later losses.
const MAX_CREDIT: u64 = 20_000_000;

pub struct Threshold {
    /// A subproblem with at most this many live options is traversed on bitsets.
    options: f32,
    /// The work that bitsets have saved, net.
    credit: u64,
    /// The mems that the links must do before the next try.
    pause: u64,
    /// The meter's mems after the last try.
    mems: u64,
    /// The present window's work on links and build, and its work in traversals.
    overhead: u64,
    sweeping: u64,
}

impl Threshold {
    pub fn new() -> Self {
        Self { options: 512.0, credit: MAX_CREDIT, pause: 0, mems: 0, overhead: 0, sweeping: 0 }
    }

    /// The work after which a traversal is given up.
    pub fn budget(build: u64) -> u64 {
        (100 * build).max(WINDOW)
    }

    #[inline(always)]
    pub fn admits(&self, live: usize, mems: u64) -> bool {
        // A meter that was taken has started again from 0, and ends the pause.
        live > 0 && live as f32 <= self.options && mems.wrapping_sub(self.mems) >= self.pause
    }

    /// A try that began at `mems` took `work` and was given up.
    pub fn fail(&mut self, live: usize, work: u64, mems: u64) {
        self.options = (0.75 * live as f32).max(0.5 * self.options).max(MIN_OPTIONS);
        self.settle(work, 0, mems);
    }

    /// A traversal that began at `mems` has spared the links `saved` mems, in so many `nodes`.
    pub fn succeed(&mut self, build: u64, sweeping: u64, mems: u64, saved: u64, nodes: u64) {
        self.overhead += build + mems.saturating_sub(self.mems + self.pause) / MEMS_PER_CYCLE;
        self.sweeping += sweeping;
        // With pauses between the tries, a window would take for ever to fill.
        if self.overhead + self.sweeping >= WINDOW || self.pause > 0 {
            let factor = match self.sweeping / self.overhead {
                0 => 1.2,
                1..BALANCE => 1.07,
                _ => 0.95,
            };
            self.options = (factor * self.options).clamp(MIN_OPTIONS, MAX_OPTIONS);
            (self.overhead, self.sweeping) = (0, 0);
        }
        self.settle(build + sweeping, saved / MEMS_PER_CYCLE + nodes * NODE_CYCLES, mems + saved);
    }

    /// Pays for a try from the credit, and for what that does not cover by a pause.
    fn settle(&mut self, cost: u64, gain: u64, mems: u64) {
        let funds = self.credit + gain;
        self.credit = funds.saturating_sub(cost).min(MAX_CREDIT);
        (self.pause, self.mems) = (cost.saturating_sub(funds) * RETRY_SHARE * MEMS_PER_CYCLE, mems);
    }
}
