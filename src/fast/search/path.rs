//! The options chosen on the way to a node, and the effort spent so far.
//!
//! Invariant: `subproblem` has counted the uses of exactly the options in `chosen`.

use super::store::{self, Choice, Store};
use crate::bits::{Kernel, Model, Subproblem};
use crate::fast::case::Case;

pub struct Path<'a> {
    pub chosen: Vec<u32>,
    /// Whichever options were last listed or surveyed.
    pub subproblem: Subproblem<'a>,
    pub nodes: u64,
    pub work: u64,
    kernel: Kernel,
    bitsets: Option<bool>,
}

impl<'a> Path<'a> {
    /// `bitsets` forces one kind of store.
    pub fn new(model: &'a Model, kernel: Kernel, bitsets: Option<bool>) -> Self {
        let subproblem = Subproblem::new(model);
        Self { chosen: Vec::new(), subproblem, nodes: 0, work: 0, kernel, bitsets }
    }

    /// A store for the whole problem, in which options have the model's numbers.
    pub fn root(&mut self) -> Box<dyn Store> {
        self.pack(0..self.subproblem.model.options.len() as u32)
    }

    /// A store for just these options, which must be in increasing order.
    pub fn pack(&mut self, options: impl IntoIterator<Item = u32>) -> Box<dyn Store> {
        self.subproblem.options.clear();
        self.subproblem.options.extend(options);
        self.build()
    }

    /// A smaller store, without the dead options.
    pub fn repack(&mut self, store: &dyn Store) -> Box<dyn Store> {
        self.list(store);
        self.build()
    }

    fn build(&mut self) -> Box<dyn Store> {
        self.subproblem.take();
        self.work += self.subproblem.model.packing_cost(self.subproblem.options.len());
        store::build(&mut self.subproblem, self.kernel, self.bitsets)
    }

    /// Puts the live options in `subproblem`.
    pub fn list(&mut self, store: &dyn Store) {
        self.subproblem.options.clear();
        store.list_live(&mut self.subproblem.options);
    }

    /// Narrows the root to a case, until `leave`. False if the case has no solution because its
    /// own options clash, or some item never had enough.
    pub fn enter(&mut self, root: &mut dyn Store, case: &Case) -> bool {
        root.save();
        case.excluded.iter().for_each(|&option| root.exclude(option as usize));
        for &option in &case.included {
            if root.is_live(option as usize) {
                self.include(root, option as usize);
            }
        }
        self.chosen.len() == case.included.len() && !self.subproblem.model.is_hopeless
    }

    pub fn leave(&mut self, root: &mut dyn Store) {
        self.retreat(0);
        root.restore();
    }

    /// Makes the forced moves, and returns the choice that comes after them.
    pub fn propagate(&mut self, store: &mut dyn Store) -> Choice {
        loop {
            match store.choose(None) {
                Choice::Branch { lane, degree: 1 } => {
                    let option = store.first(Some(lane));
                    self.include(store, option);
                }
                choice => return choice,
            }
        }
    }

    pub fn include(&mut self, store: &mut dyn Store, option: usize) {
        self.nodes += 1;
        self.work += store.step_cost();
        self.chosen.push(store.options()[option]);
        self.subproblem.count_uses(store.options()[option], 1);
        store.include(option);
    }

    /// Forgets all but the first `depth` choices. The store is the caller's to restore.
    pub fn retreat(&mut self, depth: usize) {
        for option in self.chosen.drain(depth..) {
            self.subproblem.count_uses(option, -1);
        }
    }
}
