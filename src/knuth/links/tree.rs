//! The one loop of the DLX programs, as a cursor that others can also steer.

use super::summary::Summary;
use crate::knuth::meter::Meter;
use crate::knuth::setup::Outcome;
use crate::run::{Flow, Stop};

/// A cursor in a search tree. It starts at the root.
///
/// A branch may be passed over without descending, which changes no later node and no later
/// charge. That is what lets a tree be split or sampled.
pub trait Tree {
    /// Visits the node under the cursor. True if it has branches to `advance` through.
    fn open(&mut self) -> Flow<bool>;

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

    /// Searches the subtree under the cursor.
    fn explore(&mut self) -> Flow {
        walk(
            self,
            #[inline(always)]
            |tree| Ok(!tree.shortcut() && tree.open()?),
            |_| Ok(true),
        )
    }
}

/// Walks the subtree under the cursor, following the branches that `follow` approves.
#[inline(always)]
pub fn walk<T: Tree + ?Sized>(
    tree: &mut T,
    mut open: impl FnMut(&mut T) -> Flow<bool>,
    mut follow: impl FnMut(&mut T) -> Flow<bool>,
) -> Flow {
    let top = tree.depth();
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
