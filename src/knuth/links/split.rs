//! The search tree of a DLX program, cut into a trunk and the subtrees that hang from it.
//!
//! A branch leaves the trunk once the degrees above it multiply to some *breadth*. That depends on
//! the path alone, so a worker can walk the trunk and number the subtrees without entering them.
//! The trunk itself is piece 0.

use crate::knuth::links::{Tree, walk};
use crate::knuth::meter::Meter;
use crate::knuth::observer::Quiet;
use crate::knuth::report::Summary;
use crate::knuth::setup::Setup;
use crate::run::{Flow, Halt, Job, Stop, Worker};

/// Every worker walks the trunk, so it stops growing at about a second's work.
const MAX_MEMS: u64 = 1 << 30;

pub struct Trunk<'a> {
    setup: Setup<'a>,
    halt: &'a Halt,
    meter: Meter,
    breadth: u64,
    pieces: usize,
    pub summary: Summary,
}

impl<'a> Trunk<'a> {
    /// Subtrees differ widely in size, and cost next to nothing to hand out.
    pub const PIECES_PER_THREAD: usize = 512;

    /// Grows the trunk until it has `target` subtrees, or is the whole tree.
    pub fn new(setup: Setup<'a>, halt: &'a Halt, target: usize) -> Self {
        let (mut quiet, mut summary) = (Quiet::new(halt), Summary::new(setup));
        let mut tree = super::tree(setup, &mut quiet);
        let (mut breadth, mut spent) = (1u64, 0);
        let (meter, subtrees) = loop {
            let mut subtrees = 0;
            let walked = each_subtree(&mut *tree, breadth, |_, piece| {
                subtrees = piece;
                Ok(())
            });
            let meter = tree.take_meter();
            spent += meter.mems;
            if walked.is_err()
                || !(1..target).contains(&subtrees)
                || spent > MAX_MEMS
                || breadth > 1 << 62
            {
                break (meter, subtrees);
            }
            breadth *= 2;
        };
        drop(tree);
        summary.footprint = quiet.footprint;
        summary.set_totals(&quiet.sizes);
        Self { setup, halt, meter, breadth, pieces: 1 + subtrees, summary }
    }

    pub fn job(&self, task: serde_json::Value) -> Job<'a> {
        Job { problem: self.setup.problem, task, pieces: self.pieces, cut: self.breadth }
    }

    pub fn work(&self, worker: &Worker<Meter>) {
        let mut wanted = worker.claim();
        if wanted == Some(0) {
            worker.submit(0, self.meter.clone(), true);
            wanted = worker.claim();
        }
        let mut quiet = Quiet::new(self.halt);
        // It ends early when no piece is left, or on a halt, of which the crew knows already.
        let _ =
            each_subtree(&mut *super::tree(self.setup, &mut quiet), self.breadth, |tree, piece| {
                if piece == wanted.ok_or(Stop::Limit)? {
                    tree.take_meter(); // the trunk's
                    tree.descend();
                    let explored = tree.explore().map(|()| tree.ascend());
                    worker.submit(piece, tree.take_meter(), explored.is_ok());
                    explored?;
                    wanted = worker.claim();
                }
                Ok(())
            });
    }
}

/// Walks the trunk, and shows each branch that leaves it, numbered from 1.
fn each_subtree(
    tree: &mut dyn Tree,
    breadth: u64,
    mut visit: impl FnMut(&mut dyn Tree, usize) -> Flow,
) -> Flow {
    let (mut products, mut piece) = (vec![1u64], 0);
    walk(
        tree,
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
