//! Which options, or sets of options, the symmetries map onto each other.
//!
//! Two are united only as an automorphism that was checked in full maps them. So an orbit that is
//! found here may be only a part of a true one, but is never more.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry::{Occupied, Vacant};

use super::graph::Graph;
use super::group::Group;
use super::partition::Partition;
use crate::fast::methods::search::Engine;
use crate::fast::tuning::Switch;
use crate::fast::union_find::UnionFind;

/// The least option of the orbit of each of a model's options.
pub fn option_orbits(engine: &Engine) -> Vec<u32> {
    let (model, mut orbits) = (engine.model, UnionFind::new(engine.model.options.len()));
    let options = 0..model.options.len() as u32;
    if engine.tuning.symmetry != Switch::Off {
        let graph = Graph::of(
            options.clone().map(|option| (0, model.terms(option))),
            &model.bounds,
            model.item_count,
        );
        let mut partition = Partition::new(&graph, engine.second_fold_visits(), engine.halt);
        for group in Group::of(&mut partition, engine.budget).iter() {
            group.generators.iter().for_each(|images| orbits.unite_images(images));
        }
    }
    options.map(|option| orbits.find(option as usize) as u32).collect()
}

/// The orbits of some sorted sets of options, under the automorphisms that keep the partition's
/// cells. It looks for automorphisms only between the sets that are `worth_trying`.
pub fn orbits(
    sets: &[&[usize]],
    worth_trying: impl Fn(&[usize]) -> bool,
    partition: &mut Partition,
) -> UnionFind {
    let graph = partition.graph;
    let numbers = HashMap::<_, _>::from_iter(sets.iter().copied().zip(0..));

    // Only sets that lie in the same cells can be alike.
    let mut tried = Vec::from_iter(sets.iter().zip(0..).filter_map(|(set, number)| {
        let mut cells = Vec::from_iter(set.iter().map(|&option| partition.cell_of(option)));
        cells.sort_unstable();
        worth_trying(set).then_some((cells, number))
    }));
    tried.sort_unstable();
    let mut orbits = UnionFind::new(sets.len());
    for alike in tried.chunk_by(|one, next| one.0 == next.0) {
        if alike.iter().all(|&(_, number)| orbits.find(number) == alike[0].1) {
            continue;
        }
        let mut leaves = HashMap::<u64, Vec<u32>>::new();
        for &(_, number) in alike {
            if orbits.find(number) < number || partition.is_spent() {
                continue;
            }
            let (trace, leaf) = partition.leaf(sets[number].iter().map(|&option| option as u32));
            let images = match leaves.entry(trace) {
                Occupied(twin) => graph.automorphism(twin.get(), &leaf),
                Vacant(entry) => {
                    entry.insert(leaf);
                    None
                }
            };
            for (number, set) in sets.iter().enumerate() {
                let Some(images) = &images else { break };
                let mut image = Vec::from_iter(set.iter().map(|&option| images[option] as usize));
                image.sort_unstable();
                numbers.get(&image[..]).inspect(|&&other| _ = orbits.unite(number, other));
            }
        }
    }
    orbits
}
