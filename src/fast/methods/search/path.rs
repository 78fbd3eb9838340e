//! The options chosen on the way to a node, and the effort spent so far.
//!
//! Invariant: `subproblem` has counted the uses of exactly the options in `chosen`.

use super::store::{self, Choice, Store};
use crate::bits::{Kernel, Model, Subproblem};
use crate::fast::case::Case;
use crate::fast::tuning::Switch;
use crate::run::memory::{Budget, Reservation};

/// Roughly the bytes that a store, and the list that it is made from, take for an entry.
const STORE_ENTRY_BYTES: usize = 40;

pub struct Path<'a> {
    pub chosen: Vec<u32>,
    /// How many of those are made once and for all, and which options they are.
    pub base: usize,
    is_committed: Vec<bool>,
    /// Whichever options were last listed or surveyed.
    pub subproblem: Subproblem<'a>,
    pub nodes: u64,
    pub work: u64,
    budget: &'a Budget,
    /// The bytes that the open nodes hold. The reservation is for the most that they ever have.
    pub held: usize,
    reserved: (usize, Reservation),
    kernel: Kernel,
    bitsets: Switch,
}

impl<'a> Path<'a> {
    pub fn new(model: &'a Model, kernel: Kernel, bitsets: Switch, budget: &'a Budget) -> Self {
        let subproblem = Subproblem::new(model);
        Self {
            chosen: Vec::new(),
            base: 0,
            is_committed: Vec::new(),
            budget,
            held: 0,
            reserved: (0, budget.reservation()),
            subproblem,
            nodes: 0,
            work: 0,
            kernel,
            bitsets,
        }
    }

    /// A store for the whole problem, in which options have the model's numbers.
    pub fn root(&mut self) -> Box<dyn Store> {
        self.store_of(0..self.subproblem.model.options.len() as u32)
    }

    /// A store for just these options, which must be in increasing order.
    pub fn store_of(&mut self, options: impl IntoIterator<Item = u32>) -> Box<dyn Store> {
        self.subproblem.options.clear();
        self.subproblem.options.extend(options);
        self.build()
    }

    /// A smaller store, without the dead options.
    pub fn compact(&mut self, store: &dyn Store) -> Box<dyn Store> {
        self.list(store);
        self.build()
    }

    fn build(&mut self) -> Box<dyn Store> {
        self.subproblem.take();
        self.work += self.subproblem.model.build_cost(self.subproblem.options.len());
        store::build(&mut self.subproblem, self.kernel, self.bitsets, self.budget)
    }

    /// Puts the live options in `subproblem`.
    pub fn list(&mut self, store: &dyn Store) {
        self.subproblem.options.clear();
        store.list_live(&mut self.subproblem.options);
    }

    /// Lists the live options, and finds which items constrain them.
    pub fn survey(&mut self, store: &dyn Store) {
        self.list(store);
        self.subproblem.take();
    }

    /// Whether the present node may hold `bytes` more until it is left.
    pub fn hold(&mut self, bytes: usize) -> bool {
        let (held, (most, reservation)) = (self.held + bytes, &mut self.reserved);
        let is_granted = held <= *most || reservation.resize(held).is_ok();
        if is_granted {
            (self.held, *most) = (held, held.max(*most));
        }
        is_granted
    }

    /// Whether it may hold a store of `count` options.
    pub fn hold_options(&mut self, count: usize) -> bool {
        let options = &self.subproblem.model.options;
        self.hold(STORE_ENTRY_BYTES * count * options.values().len().div_ceil(options.len().max(1)))
    }

    /// Makes the choices so far part of every case.
    pub fn commit(&mut self) {
        self.is_committed = vec![false; self.subproblem.model.options.len()];
        self.chosen.iter().for_each(|&option| self.is_committed[option as usize] = true);
        self.base = self.chosen.len();
    }

    /// Narrows the root to a case, until `leave`. False if the case has no solution because its
    /// own options clash, or some item never had enough.
    pub fn enter(&mut self, root: &mut dyn Store, case: &Case) -> bool {
        let is_committed =
            |path: &Self, option: u32| path.is_committed.get(option as usize) == Some(&true);
        let mut is_possible = !self.subproblem.model.is_hopeless;
        root.save();
        for &option in &case.excluded {
            is_possible &= !is_committed(self, option);
            root.exclude(option as usize);
        }
        for &option in &case.included {
            if root.is_live(option as usize) {
                self.include(root, option as usize);
            } else {
                is_possible &= is_committed(self, option);
            }
        }
        is_possible
    }

    /// Enters a case and makes its forced moves. False if that shows it to have no solution.
    pub fn settle(&mut self, root: &mut dyn Store, case: &Case) -> bool {
        self.enter(root, case) && !matches!(self.propagate(root), Choice::Dead(_))
    }

    pub fn leave(&mut self, root: &mut dyn Store) {
        self.retreat(self.base);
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
