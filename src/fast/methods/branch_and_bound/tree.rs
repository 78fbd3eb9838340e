//! The open nodes of the branch and bound, shared by all threads.
//!
//! Invariant: every cover that could still enter the ranking lies in an open node, or in one that
//! a thread has taken and not yet handed back.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::branching::Side;
use super::cutting::Rounds;
use super::parent::Parent;
use crate::fast::relaxation::{ONE, Residual, Start};

/// How often a thread with nothing to do looks for a halt.
const HALT_CHECK_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Clone)]
pub struct OpenNode {
    pub parent: Arc<Parent>,
    /// What sets it apart from its parent, if anything.
    pub side: Option<Side>,
    /// Proved: none of its covers costs less.
    pub bound: i128,
    /// What its own bound is likely to be.
    pub estimate: i128,
    pub depth: u32,
    /// Its rounds of cuts so far.
    pub rounds: Rounds,
}

impl OpenNode {
    /// The same node, with what has been learnt of it in place of its parent and its side.
    pub fn with(&self, residual: Residual, start: Start) -> Self {
        Self { parent: Parent::new(residual, start), side: None, ..self.clone() }
    }

    fn bytes(&self) -> usize {
        4 * size_of::<Self>() + self.parent.bytes
    }

    /// Its share of the whole tree, if all branches were alike.
    fn share(&self) -> f64 {
        0.5f64.powf(self.depth.into())
    }
}

pub enum Taken {
    Node(OpenNode),
    /// Other threads hold all that are open.
    NoneFree,
    AllClosed,
}

pub struct OpenNodes {
    state: Mutex<State>,
    changed: Condvar,
    max_bytes: usize,
}

#[derive(Default)]
struct State {
    /// By their estimates in whole costs, and of equal ones the latest first.
    best_first: BTreeMap<(i128, Reverse<u64>), OpenNode>,
    /// Those that go first: the next of a dive, and any that were opened while memory was short.
    depth_first: Vec<OpenNode>,
    opened: u64,
    /// The threads that hold a node.
    busy: usize,
    bytes: usize,
    closed_share: f64,
}

impl State {
    /// A node that looks hopeless is soon closed, and until then it holds the proved bound down.
    fn next(&mut self, limit: i128) -> Option<OpenNode> {
        self.depth_first.pop().or_else(|| match self.best_first.last_entry() {
            Some(last) if last.get().estimate > limit => Some(last.remove()),
            _ => self.best_first.pop_first().map(|(_, node)| node),
        })
    }
}

impl OpenNodes {
    pub fn new(max_bytes: usize) -> Self {
        Self { state: Mutex::default(), changed: Condvar::new(), max_bytes }
    }

    /// False if the node, which is kept all the same, is more than the memory allows.
    pub fn open(&self, node: OpenNode, is_next: bool) -> bool {
        let mut state = self.lock();
        (state.opened, state.bytes) = (state.opened + 1, state.bytes + node.bytes());
        if is_next || state.bytes > self.max_bytes / 2 {
            state.depth_first.push(node);
        } else {
            let key = ((node.estimate + ONE - ONE / 64).div_euclid(ONE), Reverse(state.opened));
            state.best_first.insert(key, node);
        }
        self.changed.notify_one();
        state.bytes <= self.max_bytes || state.opened == 1
    }

    /// Gives a node that the thread holds until `release`.
    pub fn take(&self, limit: i128) -> Taken {
        let mut state = self.lock();
        if let Some(node) = state.next(limit) {
            (state.busy, state.bytes) = (state.busy + 1, state.bytes - node.bytes());
            return Taken::Node(node);
        }
        if state.busy == 0 { Taken::AllClosed } else { Taken::NoneFree }
    }

    /// Returns when a node may have come free, or it is time to look for a halt.
    pub fn wait(&self) {
        let is_empty = |state: &mut State| {
            state.busy > 0 && state.best_first.is_empty() && state.depth_first.is_empty()
        };
        drop(self.changed.wait_timeout_while(self.lock(), HALT_CHECK_INTERVAL, is_empty));
    }

    /// The thread has closed its node, or opened all that is left of it.
    pub fn release(&self) {
        self.lock().busy -= 1;
        self.changed.notify_all();
    }

    pub fn close(&self, node: &OpenNode) {
        self.lock().closed_share += node.share();
    }

    pub fn closed_share(&self) -> f64 {
        self.lock().closed_share
    }

    /// The estimate of the node that would be taken next, if memory were no object.
    pub fn best_estimate(&self) -> Option<i128> {
        self.lock().best_first.first_key_value().map(|(_, node)| node.estimate)
    }

    /// The least bound of an open node. Only when no thread holds one is it a bound on all covers.
    pub fn least_bound(&self) -> Option<i128> {
        let state = self.lock();
        state.best_first.values().chain(&state.depth_first).map(|node| node.bound).min()
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
