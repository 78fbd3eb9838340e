//! How the four families of sparse-set programs differ in their use of the store.

/// The nodes that the removal of an option visits, given the node by which it was found.
#[derive(Clone, Copy, PartialEq)]
pub enum Traversal {
    /// All of them, from the first.
    Whole,
    /// All but that node, from the first.
    Others,
    /// All but that node, from the next one round to the previous.
    Cyclic,
}

#[derive(Clone, Copy)]
pub struct Rules {
    pub traversal: Traversal,
    /// The mems for taking a node out of a primary item's set.
    pub primary_mems: u64,
    /// The sizes at or below which a primary item, and a secondary one, may not simply shrink.
    pub primary_floor: u32,
    pub secondary_floor: u32,
    /// Whether the original gives its items bounds, which it has to read, save and restore.
    pub has_bounds: bool,
}

impl Rules {
    /// A removal reads a primary item's bounds, and leaves a secondary item its last node.
    pub const SSMCC: Self = Self {
        traversal: Traversal::Whole,
        primary_mems: 10,
        primary_floor: 1,
        secondary_floor: 1,
        has_bounds: true,
    };

    /// A removal notices when a primary item is left with one option.
    pub const SSXCC_BINARY: Self = Self {
        traversal: Traversal::Others,
        primary_mems: 8,
        primary_floor: 2,
        secondary_floor: 0,
        has_bounds: false,
    };

    /// A removal also reads the position of a primary item.
    pub const SSXCC: Self =
        Self { traversal: Traversal::Cyclic, primary_mems: 9, ..Self::SSXCC_BINARY };

    pub const XCCDC: Self =
        Self { traversal: Traversal::Whole, primary_floor: 1, ..Self::SSXCC_BINARY };

    /// The mems for fetching the node at some offset of an option and removing the option, given
    /// the `walk_mems` of all its nodes.
    pub fn removal_mems(self, walk_mems: u64, offset: u64, is_secondary: bool) -> u64 {
        let (own, walk_back) = (self.walk_mems(1, is_secondary.into()), offset + 1);
        let whole = 1 + walk_mems + 1; // with the fetch and the spacer
        match self.traversal {
            Traversal::Whole => whole + walk_back,
            Traversal::Others => whole + walk_back - own + 1, // its own node is only read
            Traversal::Cyclic => whole - own,
        }
    }

    /// The mems for taking this many nodes out of their sets, of which some have secondary items.
    #[inline(always)]
    pub fn walk_mems(self, nodes: u64, secondaries: u64) -> u64 {
        self.primary_mems * nodes + 9 * secondaries - self.primary_mems * secondaries
    }
}
