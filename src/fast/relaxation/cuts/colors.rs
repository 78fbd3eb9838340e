//! The rows that keep an item to one colour.
//!
//! The system has a row for each clique of options that give the item one colour. Take one such row
//! for each colour: then at most one of all those options is in a cover. If the item has an owner,
//! more can be said in fewer words: no clique gives a colour more often than the owner does. For
//! depots that is the classical strong formulation, and for shift patterns it is a flow.

use super::{BROKEN, Cut, Point};

pub fn separate(point: &Point) -> Vec<Cut> {
    let Point { system, activities, .. } = point;
    let activity = |row: u32| activities[row as usize];
    // The last column of a colour's row is not an option.
    let terms = |row: u32, times: i32| {
        let columns = &system.rows[row as usize];
        columns[..columns.len() - 1].iter().map(move |&option| (option, times))
    };
    let mut cuts = Vec::new();
    for item in (system.primary_count..system.item_count).filter(|&item| !system.is_plain(item)) {
        // The rows of each colour. An owner's come first, and the owners in the same order.
        let colors = system.rows[item].iter().map(|&column| &system.rows_of(column)[1..]);
        let busiest = colors.clone().filter_map(|rows| {
            rows.iter().copied().max_by(|&one, &other| activity(one).total_cmp(&activity(other)))
        });
        if busiest.clone().map(activity).sum::<f64>() <= 1.0 + BROKEN {
            continue;
        }
        let owners = |rows: &[u32]| system.owners[rows[0] as usize];
        let Some(owner) = colors.clone().filter_map(owners).min() else {
            cuts.push(Cut::new(busiest.flat_map(|row| terms(row, 1)), 1));
            continue;
        };
        for rows in colors {
            let own = (owners(rows) == Some(owner)).then_some(rows[0]);
            for &row in rows {
                let is_equation = system.owners[row as usize].is_some();
                let excess = activity(row) - own.map_or(0.0, activity);
                if excess > BROKEN || is_equation && excess < -BROKEN {
                    let terms = terms(row, 1).chain(own.into_iter().flat_map(|own| terms(own, -1)));
                    cuts.push(Cut { is_equation, ..Cut::new(terms, 0) });
                }
            }
        }
    }
    cuts
}
