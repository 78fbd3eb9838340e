//! What never changes in the store: which nodes make each option, and where each set starts.

use super::{MARGIN, Node};
use crate::knuth::cells::rules::Rules;
use crate::knuth::wording::Place;
use crate::problem::{Color, Problem};

/// All that a removal needs to know of the node by which it finds an option, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub struct NodeInfo {
    /// The option's nodes are `first..end`.
    pub first: u32,
    pub end: u32,
    pub color: Color,
    /// The mems for fetching the node from its set and removing the option, if every swap is made.
    pub mems: u32,
}

pub struct Matrix {
    /// By node, as are the next two.
    pub(super) infos: Vec<NodeInfo>,
    options: Vec<u32>,
    /// How many nodes after this one in its option have a secondary item.
    pub(super) secondaries_after: Vec<u32>,
    /// The first slot of each item's set.
    pub(super) starts: Vec<u32>,
}

impl Matrix {
    pub(super) fn new(problem: &Problem, rules: Rules) -> Self {
        let nodes = problem.options.values().len();
        assert!(nodes < (i32::MAX as isize - 2 * MARGIN) as usize);
        let (mut infos, mut options) = (Vec::with_capacity(nodes), Vec::with_capacity(nodes));
        let mut secondaries_after = Vec::with_capacity(nodes);
        for (option, entries) in (0..).zip(problem.options.iter()) {
            let (first, length) = (infos.len() as u32, entries.len() as u32);
            let mut secondaries = entries.iter().filter(|it| !problem.is_primary(it.item)).count();
            let walk_mems = rules.walk_mems(length.into(), secondaries as u64);
            for (offset, entry) in (0..).zip(entries) {
                let is_secondary = !problem.is_primary(entry.item);
                let mems = rules.removal_mems(walk_mems, offset, is_secondary);
                let mems = mems.try_into().expect("an option has under 2^28 items");
                infos.push(NodeInfo { first, end: first + length, color: entry.color, mems });
                options.push(option);
                secondaries -= usize::from(is_secondary);
                secondaries_after.push(secondaries as u32);
            }
        }
        let (mut starts, mut next) = (problem.item_sizes(), MARGIN as u32);
        for start in &mut starts {
            (*start, next) = (next, next + *start);
        }
        Self { infos, options, secondaries_after, starts }
    }

    #[inline(always)]
    pub fn info(&self, node: Node) -> NodeInfo {
        self.infos[node.index()]
    }

    #[inline(always)]
    pub fn option(&self, node: Node) -> usize {
        self.options[node.index()] as usize
    }

    pub fn place(&self, node: Node) -> Place {
        Place { option: self.options[node.index()], offset: node.0 - self.info(node).first }
    }

    /// The mems for walking from a node back to the spacer before its option.
    #[inline(always)]
    pub fn walk_back_mems(&self, node: Node) -> u64 {
        u64::from(node.0 - self.info(node).first) + 1
    }
}
