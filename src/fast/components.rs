//! Sets of options that share no column. Their counts multiply.

use crate::bits::Census;
use crate::problem::Lists;

/// The components of the census's options, smallest first, if there are several.
pub fn split(census: &Census) -> Option<Lists<u32>> {
    let count = census.options.len();
    // A forest on the options, in which each joins the first option of each of its columns.
    let mut parents = Vec::from_iter(0..count);
    let mut firsts = vec![usize::MAX; census.columns.len()];
    let mut parts = count;
    for (position, &option) in census.options.iter().enumerate() {
        let mut own = position;
        for column in
            census.model.entries(option).iter().filter_map(|entry| census.column_of(entry.item))
        {
            let other = root(&mut parents, firsts[column].min(position));
            if other != own {
                parents[own.max(other)] = own.min(other);
                own = own.min(other);
                parts -= 1;
            }
            firsts[column] = own;
        }
    }
    if parts <= 1 {
        return None;
    }
    let roots = Vec::from_iter((0..count).map(|position| root(&mut parents, position)));
    let groups = Lists::grouped(count, roots.into_iter().zip(census.options.iter().copied()));
    let mut components = Vec::from_iter(groups.iter().filter(|group| !group.is_empty()));
    components.sort_by_key(|component| component.len());
    let mut lists = Lists::with_capacity(parts, count);
    components.into_iter().for_each(|component| lists.push(component.iter().copied()));
    Some(lists)
}

/// The root of a node's tree, with path halving.
pub fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}
