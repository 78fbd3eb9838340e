//! A search tree, cut into its top and the subtrees that hang from the top.
//!
//! A branch leaves the top once the degrees above it multiply to some *breadth*. That depends on
//! the path alone, so a worker can walk the top and number the subtrees without entering them.
//! The top itself is piece 0.

use super::Trees;
use super::summary::Summary;
use super::tree::{Tree, walk};
use crate::knuth::meter::Meter;
use crate::knuth::observer::Quiet;
use crate::run::job::{Job, Worker};
use crate::run::{Flow, Halt, Stop};

/// Every worker walks the top, so it stops growing at about a second's work.
const MAX_MEMS: u64 = 1 << 30;

pub struct Subtrees<'a> {
    trees: &'a Trees<'a>,
    /// What was counted in the top.
    top: Meter,
    breadth: u64,
    count: usize,
    pub summary: Summary,
}

impl<'a> Subtrees<'a> {
    /// Subtrees differ widely in size, and cost next to nothing to hand out.
    pub const PER_THREAD: usize = 512;

    /// Grows the top until it has `target` subtrees, or is the whole tree.
    pub fn new(trees: &'a Trees<'a>, halt: &Halt, target: usize) -> Self {
        let mut quiet = Quiet(halt);
        let mut tree = trees.tree::<false>(&mut quiet);
        let (mut breadth, mut spent) = (1u64, 0);
        loop {
            let mut count = 0;
            let walked = each_subtree(&mut *tree, breadth, |_, piece| {
                count = piece;
                Ok(())
            });
            let top = tree.take_meter();
            spent += top.mems;
            let is_too_large = spent > MAX_MEMS || breadth > 1 << 62;
            if walked.is_err() || !(1..target).contains(&count) || is_too_large {
                return Self { trees, top, breadth, count, summary: tree.summary().clone() };
            }
            breadth *= 2;
        }
    }
}

impl Job for Subtrees<'_> {
    type Totals = Meter;

    fn piece_count(&self) -> usize {
        1 + self.count
    }

    fn digest(&self) -> u64 {
        self.breadth
    }

    fn work(&self, worker: &Worker<Meter>) {
        let mut wanted = worker.claim();
        if wanted == Some(0) {
            worker.submit(0, self.top.clone(), true);
            wanted = worker.claim();
        }
        let mut quiet = Quiet(worker.halt);
        let mut tree = self.trees.tree::<false>(&mut quiet);
        // The walk ends early when no piece is left, or on a halt, which the caller knows of.
        let _ = each_subtree(&mut *tree, self.breadth, |tree, piece| {
            if piece == wanted.ok_or(Stop::Limit)? {
                tree.take_meter(); // piece 0 has counted the way here
                tree.descend();
                let explored = tree.explore(tree.depth()).map(|()| tree.ascend());
                worker.submit(piece, tree.take_meter(), explored.is_ok());
                explored?;
                wanted = worker.claim();
            }
            Ok(())
        });
    }
}

/// Walks the top, and shows each branch that leaves it, numbered from 1.
fn each_subtree(
    tree: &mut dyn Tree,
    breadth: u64,
    mut visit: impl FnMut(&mut dyn Tree, usize) -> Flow,
) -> Flow {
    let (mut products, mut piece) = (vec![1u64], 0);
    walk(
        tree,
        0,
        |tree| tree.open(),
        |tree| {
            products.truncate(tree.depth());
            let product = products[tree.depth() - 1].saturating_mul(tree.degree().into());
            products.push(product);
            if product < breadth {
                return Ok(true);
            }
            piece += 1;
            visit(tree, piece).map(|()| false)
        },
    )
}
