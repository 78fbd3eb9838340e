//! The reversible state of a search.

pub mod array;
pub mod links;
pub mod sparse_set;

/// An option, as seen from one of its entries: Knuth prints it starting there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub option: u32,
    /// The entry's position within the option.
    pub offset: u32,
}
