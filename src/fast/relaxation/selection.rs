//! Picking from a list by rank, in linear time.

/// The `count` columns with the least reduced costs, in no order. Ties are broken as if by chance,
/// since neighbours in the model's order share their rows.
pub fn least(columns: impl Iterator<Item = (i128, u32)>, count: usize) -> Vec<u32> {
    let mut columns = Vec::from_iter(columns);
    if columns.len() > count {
        columns.select_nth_unstable_by_key(count, |&(cost, column)| (cost, scramble(column)));
    }
    columns.iter().take(count).map(|&(_, column)| column).collect()
}

pub fn median<T: Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut values = Vec::from_iter(values);
    let middle = values.len().checked_sub(1)? / 2;
    values.select_nth_unstable(middle);
    Some(values.swap_remove(middle))
}

/// A number that looks random, and is the same on every run.
pub fn scramble(column: u32) -> u32 {
    let product = u64::from(column + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((product ^ product >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}
