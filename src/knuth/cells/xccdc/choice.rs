//! How XCCDC picks an item.

use super::trace::Remark;
use crate::knuth::cells::choice::Choice;
use crate::knuth::cells::heuristic::{Heuristic, score};
use crate::knuth::cells::store::Store;
use crate::knuth::cells::trace::Best;
use crate::knuth::observer::Watch;

/// The scan stops at the first forced item. Ties go to the least number if items have no
/// weights, and else to the first that it meets.
pub fn choose<H: Heuristic, const TRACE: bool>(
    store: &Store,
    heuristic: &H,
    level: usize,
    stage: usize,
    watch: &mut Watch<TRACE>,
) -> Option<Choice> {
    let (mut best, mut least, mut mems, mut read) = (None, u64::MAX, 0, Vec::new());
    for &item in store.items().active() {
        mems += 1;
        if !store.items().is_primary(item) {
            continue;
        }
        let degree = store.size(item);
        if TRACE {
            read.push((item, degree, heuristic.stats(item).map(|(stats, _)| stats)));
        }
        if degree == 1 {
            (best, mems) = (Some(Choice { item, degree }), mems + 1);
            break;
        }
        mems += 1 + H::WEIGHT_MEMS;
        // Scores are positive here, so they sort as their bits do.
        let rank = match heuristic.weight(item) {
            Some(weight) => score(degree as i32, weight).to_bits().into(),
            None => u64::from(degree) << 32 | u64::from(item.0),
        };
        if rank < least {
            (best, least) = (Some(Choice { item, degree }), rank);
        }
    }
    watch.meter.charge_choice(mems);
    watch.meter.max_degree = watch.meter.max_degree.max(best.map_or(0, |best| best.degree));
    if TRACE {
        let best = best.map(|Choice { item, degree }| {
            let score = heuristic.weight(item).map(|weight| score(degree as i32, weight));
            Best { item, degree: degree as i32, score }
        });
        watch.remark(Remark::Scan { level, stage, items: &read, best, is_weighted: H::FIELDS > 0 });
        watch.shape(best.map(|best| (best.degree, best.item)));
    }
    best
}
