//! Numbers the items from one end of the problem's graph to the other, and the options likewise.
//! The methods then do about as well on a transposed or shuffled file as on the original.

use super::{Origins, Restatement};
use crate::bits::Model;
use crate::fast::order::{quick_order, ranks};
use crate::problem::{Item, Problem};

pub fn restate(problem: &Problem) -> Restatement<Model<'static>> {
    let mut items = quick_order(problem);
    items.sort_by_key(|&item| !problem.is_primary(Item(item)));
    let numbers = ranks(&items);

    // By their median primary items, an item's options lie close together, and hubs do not matter.
    let mut own = Vec::new();
    let mut keys = Vec::from_iter(problem.options.iter().zip(0..).map(|(entries, option)| {
        let primaries = entries.iter().filter(|entry| problem.is_primary(entry.item));
        own.clear();
        own.extend(primaries.map(|entry| numbers[entry.item.index()]));
        own.sort_unstable();
        [own[(own.len() - 1) / 2], own[0], own[own.len() - 1], option]
    }));
    keys.sort_unstable();
    let options = Vec::from_iter(keys.into_iter().map(|[.., option]| option));
    Restatement {
        problem: Model::arranged(problem, &numbers, &options),
        origins: Origins {
            options: options.into_iter().map(Some).collect(),
            items: items.into_iter().map(|item| Some(Item(item))).collect(),
        },
    }
}
