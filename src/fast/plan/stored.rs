//! The pieces of shards and checkpoints, which must be the same on every machine and in every
//! release.
//!
//! They are cut from the problem as it was read, in the order of `Model::new`, on the sparse store.
//! So that order, that store's choices and step cost, `symmetry::fold` and `cut` are all part of
//! the record format. How a piece is then counted is free.

use xxhash_rust::xxh64::Xxh64;

use super::cut::cut;
use crate::bits::Model;
use crate::fast::case::{Branch, Case};
use crate::fast::methods::search::{Engine, Path, Store};
use crate::fast::symmetry;
use crate::problem::Problem;

pub struct Stored {
    pub branches: Vec<Branch>,
    /// The problem's index for each option that the branches name.
    pub origins: Vec<u32>,
    pub digest: u64,
}

impl Stored {
    pub fn new(problem: &Problem, engine: &Engine, target: usize) -> Self {
        let model = Model::new(problem);
        let mut path = Path::new(&model, engine.kernel, Some(false), engine.budget);
        let root = &mut *path.root();
        let (forced, near) = make_remote_moves(&mut path, root);
        let whole = Case { included: near.clone(), ..Case::default() };
        let folded = symmetry::fold(&mut path, root, whole);
        let branches = cut(&mut path, root, folded, target, engine.halt);

        // The digest is of each piece's chosen options, the forced ones among them, in order.
        let bytes = |list: &[u32]| Vec::from_iter(list.iter().flat_map(|word| word.to_le_bytes()));
        let (mut hasher, forced) = (Xxh64::new(0), bytes(&forced));
        for branch in branches.iter().take_while(|_| engine.halt.check().is_ok()) {
            let case = branch.case();
            path.settle(root, &case);
            hasher.update(&forced);
            let chosen = &path.chosen[path.base + near.len()..];
            for list in [chosen, &case.excluded, &case.weight.to_u32_digits()] {
                hasher.update(&bytes(list));
                hasher.update(&u32::MAX.to_le_bytes());
            }
            path.leave(root);
        }
        drop(path);
        Self { branches, origins: model.origins, digest: hasher.digest() }
    }
}

/// Returns the moves that are forced from the start, and those of them that each case must make
/// again. The others are made once and for all. They share no item with an option that has an item
/// still in need, so they cannot change the order in which later moves are forced.
fn make_remote_moves(path: &mut Path, root: &mut dyn Store) -> (Vec<u32>, Vec<u32>) {
    let model = path.subproblem.model;
    // With slack, the sparse store's choices depend on every move that it has ever undone.
    if model.has_slack {
        return Default::default();
    }
    let (mut is_needy, mut is_near) =
        (vec![false; model.item_count], vec![false; model.item_count]);
    let is_possible = path.settle(root, &Case::default());
    let forced = if is_possible { path.chosen.clone() } else { Vec::new() };
    path.list(root);
    for entry in path.subproblem.options.iter().flat_map(|&option| model.entries(option)) {
        is_needy[entry.item.index()] = entry.item.index() < model.bounds.len();
    }
    path.leave(root);
    for entries in model.options.iter() {
        if entries.iter().any(|entry| is_needy[entry.item.index()]) {
            entries.iter().for_each(|entry| is_near[entry.item.index()] = true);
        }
    }
    let touches = |&option: &u32| model.entries(option).iter().any(|one| is_near[one.item.index()]);
    let (near, remote): (Vec<u32>, Vec<u32>) = forced.iter().copied().partition(touches);
    remote.into_iter().for_each(|option| path.include(root, option as usize));
    path.commit();
    path.base_work = path.base as u64 * root.step_cost();
    (forced, near)
}
