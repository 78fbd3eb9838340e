//! The one loop of the DLX programs, as a cursor that others can also steer.

use super::summary::Summary;
use crate::knuth::meter::Meter;
use crate::knuth::setup::Outcome;
use crate::knuth::snapshot::Rolls;
use crate::problem::Item;
use crate::run::{Flow, Stop};

/// A cursor in a search tree. It starts at the root.
///
/// A branch may be passed over without descending, which changes no later node and no later
/// charge. That is what lets a tree be split or sampled.
pub trait Tree {
    /// Visits the node under the cursor. True if it has branches to `advance` through.
    fn open(&mut self) -> Flow<bool>;

    /// Opens the node under the cursor with a given item, and says nothing. `None` if that item has no branch.
    fn reopen(&mut self, item: Item) -> Option<()>;

    /// Goes on with what was saved, once the cursor `has_arrived` at the saved node.
    fn resume(&mut self, meter: Meter, dice: Option<Rolls>, has_arrived: bool) -> Flow;

    /// Moves to the deepest open node's next branch. After the last, closes the node.
    fn advance(&mut self) -> bool;

    /// Follows the current branch.
    fn descend(&mut self);

    /// Comes back from a node that is closed, or has no branches.
    fn ascend(&mut self);

    /// The number of open nodes.
    fn depth(&self) -> usize;

    /// The number of branches of the deepest open node.
    fn degree(&self) -> u32;

    fn summary(&self) -> &Summary;

    /// What has been counted since the last call.
    fn take_meter(&mut self) -> Meter;

    fn finish(self: Box<Self>, stop: Option<Stop>) -> Outcome;

    /// Accounts for the whole subtree under the cursor at once, if there is a way to.
    fn shortcut(&mut self) -> bool {
        false
    }

    /// Searches from the cursor to the end of the subtree whose root is at depth `top`.
    fn explore(&mut self, top: usize) -> Flow {
        walk(
            self,
            top,
            #[inline(always)]
            |tree| Ok(!tree.shortcut() && tree.open()?),
            |_| Ok(true),
        )
    }
}

/// Moves the cursor down a path of items and ranks. `None` if the tree has no such path.
pub fn follow(tree: &mut dyn Tree, path: &[(u32, u32)]) -> Option<()> {
    path.iter().try_for_each(|&(item, rank)| {
        tree.reopen(Item(item))?;
        (rank > 0 && (0..rank).all(|_| tree.advance())).then(|| tree.descend())
    })
}

/// The same as `explore`, but along only the branches that `follow` approves.
#[inline(always)]
pub fn walk<T: Tree + ?Sized>(
    tree: &mut T,
    top: usize,
    mut open: impl FnMut(&mut T) -> Flow<bool>,
    mut follow: impl FnMut(&mut T) -> Flow<bool>,
) -> Flow {
    let mut is_open = open(tree)?;
    loop {
        if is_open && tree.advance() {
            if follow(tree)? {
                tree.descend();
                is_open = open(tree)?;
            }
        } else if tree.depth() == top {
            return Ok(());
        } else {
            tree.ascend();
            is_open = true;
        }
    }
}
