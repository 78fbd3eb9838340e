//! Which of a lane's options to try next. That matters only while a first solution is sought.
//!
//! Taken in order, the options would use up one kind of piece, or one nurse, before the next. What
//! was left at the end would then be hard to place. So items with multiplicities are kept in step.

use xxhash_rust::xxh64::xxh64;

use super::path::Path;
use super::store::Store;

/// How many options are compared: of the first ones, or of some drawn at random.
const FIRST_OPTIONS_COMPARED: usize = 128;
const DRAWN_OPTIONS_COMPARED: u64 = 8;

/// Of the lane's first options, the first that serves the items that are furthest behind.
pub fn in_order(store: &dyn Store, lane: usize, degree: usize, path: &Path) -> usize {
    most_needed(store.options_of(lane, degree.min(FIRST_OPTIONS_COMPARED)).into_iter(), store, path)
}

pub fn at_random(store: &dyn Store, lane: usize, degree: usize, path: &Path, seed: u64) -> usize {
    let options = store.options_of(lane, degree);
    let draws = if path.subproblem.model.has_multiplicities { DRAWN_OPTIONS_COMPARED } else { 1 };
    let draw = |draw| {
        options[xxh64(
            &path.work.to_le_bytes(),
            seed.wrapping_mul(DRAWN_OPTIONS_COMPARED + 1).wrapping_add(draw),
        ) as usize
            % options.len()]
    };
    most_needed((0..draws).map(draw), store, path)
}

fn most_needed(options: impl Iterator<Item = usize>, store: &dyn Store, path: &Path) -> usize {
    let rated = options.map(|option| (progress(store.options()[option], path), option));
    rated.min_by(|one, other| one.0.total_cmp(&other.0)).expect("the lane has options").1
}

/// The mean share of their lower bounds that an option's items with multiplicities have reached.
fn progress(option: u32, Path { subproblem, .. }: &Path) -> f32 {
    let (mut sum, mut count) = (0.0, 0.0);
    for item in subproblem.model.entries(option).iter().map(|entry| entry.item.index()) {
        if let Some(bounds) = subproblem.model.bounds.get(item).filter(|bounds| bounds.upper > 1) {
            sum += subproblem.used(item) as f32 / bounds.lower.max(1) as f32;
            count += 1.0;
        }
    }
    if count > 0.0 { sum / count } else { 1.0 }
}
