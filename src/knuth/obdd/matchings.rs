//! A board's diagram with its null branches suppressed: one step for each black cell.
//!
//! Matchings are ordered by their edges, and numbered in that order.

use hashbrown::HashMap;

use super::board::{Board, Edge};
use super::diagram::{Diagram, FALSE, Place};
use super::memory::Memory;
use crate::error::{Error, Result};

/// One way to match the next black cell.
#[derive(Clone, Copy)]
pub struct Branch {
    edge: u32,
    /// How many of the red cells still unmatched come before the edge's own.
    pub red_rank: u32,
    pub crosses: bool,
    pub rest: Fork,
}

/// All the ways to finish a matching.
#[derive(Clone, Copy, Default)]
pub struct Fork {
    start: u32,
    end: u32,
    pub count: u64,
}

#[derive(Default)]
pub struct Matchings {
    branches: Vec<Branch>,
    pub root: Fork,
}

impl Matchings {
    pub fn new(board: &Board, diagram: &Diagram) -> Result<Self> {
        // This bounds the board's area too, and with it the depth of every recursion.
        if diagram.count()?.bits() > 64 || diagram.size() > u32::MAX as usize {
            return Err(Error::GaveUp("the board has too many matchings to pair them up".into()));
        }
        let mut builder = Builder {
            board,
            diagram,
            unmatched: vec![true; board.blacks()],
            known: HashMap::new(),
            branches: Vec::new(),
            memory: Memory::default(),
        };
        let root = builder.fork(0, 0)?;
        Ok(Self { branches: builder.branches, root })
    }

    pub fn branches(&self, fork: Fork) -> &[Branch] {
        &self.branches[fork.start as usize..fork.end as usize]
    }

    /// The edges of the matching that has this number.
    pub fn edges(&self, mut number: u64) -> impl Iterator<Item = usize> {
        let mut fork = self.root;
        std::iter::from_fn(move || {
            for branch in self.branches(fork) {
                if number < branch.rest.count {
                    fork = branch.rest;
                    return Some(branch.edge as usize);
                }
                number -= branch.rest.count;
            }
            None
        })
    }
}

struct Builder<'a> {
    board: &'a Board,
    diagram: &'a Diagram,
    /// Whether each red cell is still unmatched. All paths to a node agree on this.
    unmatched: Vec<bool>,
    known: HashMap<(u32, Place), Fork>,
    branches: Vec<Branch>,
    memory: Memory,
}

impl Builder<'_> {
    fn fork(&mut self, level: usize, place: Place) -> Result<Fork> {
        if let Some(&fork) = self.known.get(&(level as u32, place)) {
            return Ok(fork);
        }
        let mut branches = Vec::new();
        let mut next = place;
        for (number, nodes) in self.diagram.levels().iter().enumerate().skip(level) {
            let Some(node) = nodes.get(next as usize) else { break };
            if node.high != FALSE {
                let Edge { red, crosses, .. } = self.board.edges[number];
                let red_rank = self.unmatched[..red].iter().filter(|&&free| free).count() as u32;
                self.unmatched[red] = false;
                let rest = self.fork(number + 1, node.high)?;
                self.unmatched[red] = true;
                branches.push(Branch { edge: number as u32, red_rank, crosses, rest });
            }
            next = node.low;
        }
        let complete = u64::from(next != FALSE);
        let count = complete + branches.iter().map(|branch| branch.rest.count).sum::<u64>();
        let start = self.branches.len() as u32;
        let fork = Fork { start, end: start + branches.len() as u32, count };
        self.memory.reserve(&mut self.branches, branches.len())?;
        self.branches.extend(branches);
        if self.known.len() == self.known.capacity() {
            self.memory.claim(self.known.len(), 3 * size_of::<((u32, Place), Fork)>())?;
        }
        self.known.insert((level as u32, place), fork);
        Ok(fork)
    }
}
