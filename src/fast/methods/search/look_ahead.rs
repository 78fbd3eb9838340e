//! Domain consistency: an option that clashes with every live option of a needy item is dead.

use super::ledger::{Ledger, Technique};
use super::path::Path;
use super::store::{Choice, Dense, Store};
use crate::bits::{BestLane, Block, LANES, Simd, View, ones, vectorized};

/// A node starts again if less than this share of its options is left.
const FRESH_START_SHARE: f32 = 0.9;
/// The work of a pass: a fixed part, and a part for each row that it reads and each block of those.
const LOOK_AHEAD_CYCLES: u64 = 100;
const LOOK_AHEAD_ROW_CYCLES: u64 = 15;
const LOOK_AHEAD_BLOCK_CYCLES: u64 = 3;

/// Returns true if enough options went for the node to be begun again. Otherwise `choice` is kept valid.
pub fn prune(
    store: &mut dyn Store,
    choice: &mut Choice,
    path: &mut Path,
    ledger: &mut Ledger,
) -> bool {
    let live = store.live_count();
    let Some(dense) = store.as_dense().filter(|_| ledger.affords(Technique::LookAhead, live))
    else {
        return false;
    };
    let cost = dense.look_ahead();
    let left = store.live_count() as f32 / live as f32;
    if left < 1.0 {
        *choice = store.choose(None);
    }
    let is_dead = matches!(choice, Choice::Dead(_));
    // The options that went would have failed soon anyway, so only half is counted as saved.
    let saved = if is_dead { 0.5 } else { 0.5 * (1.0 - left * left * left) };
    ledger.settle_look_ahead(live, path.subproblem.model, cost, saved);
    path.work += cost;
    is_dead || left < FRESH_START_SHARE || matches!(choice, Choice::Branch { degree: 1, .. })
}

impl Dense {
    /// One pass over the items. Returns roughly the cycles that it took.
    fn look_ahead(&mut self) -> u64 {
        let width = self.matrix.width;
        let (mut own, mut doomed) = (vec![Block::default(); width], vec![Block::default(); width]);
        let mut rows = 0;
        vectorized!(self.kernel, |simd| {
            for group in 0..View::new(simd, &self.matrix).group_count() {
                for lane in
                    ones(&[View::new(simd, &self.matrix).needs(&self.state, group).0.into()])
                {
                    rows += 2 + self.prune(simd, group * LANES + lane, &mut own, &mut doomed);
                }
            }
        });
        LOOK_AHEAD_CYCLES + rows * (LOOK_AHEAD_ROW_CYCLES + LOOK_AHEAD_BLOCK_CYCLES * width as u64)
    }

    /// Returns the number of rows that it read. Their intersection is usually empty after a few.
    #[inline(always)]
    fn prune<S: Simd>(
        &mut self,
        simd: S,
        lane: usize,
        own: &mut [Block],
        doomed: &mut [Block],
    ) -> u64 {
        let view = View::new(simd, &self.matrix);
        for (block, (&column, &all)) in
            view.column(lane).iter().zip(view.column(BestLane::ANY_LANE)).enumerate()
        {
            let (live, column) =
                (simd.and(simd.load(self.state[block]), simd.load(all)), simd.load(column));
            doomed[block] = simd.store(simd.without(live, column));
            own[block] = simd.store(simd.and(live, column));
        }
        // Outside the band, nothing is doomed.
        let (mut rows, mut band) = (0, 0..doomed.len());
        for option in ones(Block::words(own)) {
            self.matrix.keep_clashing(simd, option, doomed, band.clone());
            rows += 1;
            while simd.nonzero_lanes(simd.load(doomed[band.start])) == 0 {
                band.start += 1;
                if band.is_empty() {
                    return rows;
                }
            }
            while simd.nonzero_lanes(simd.load(doomed[band.end - 1])) == 0 {
                band.end -= 1;
            }
        }
        View::new(simd, &self.matrix).subtract(&mut self.state, doomed);
        rows
    }
}
