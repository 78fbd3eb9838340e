//! One pass of the beam across the board, a *level* for each option that is placed.

use hashbrown::HashSet;
use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use xxhash_rust::xxh64::xxh64;

use super::packing::Packing;

/// The work of looking at a state, of testing an option, and of making and sorting a child.
const STATE_CYCLES: usize = 100;
const TEST_CYCLES: usize = 4;
const CHILD_CYCLES: usize = 120;
/// A level has at most this many children for each place in the beam.
const CHILDREN_PER_PLACE: usize = 64;

/// An option to be placed in a state of the latest level.
#[derive(Clone, Copy)]
pub struct Child {
    parent: u32,
    rank: u32,
    /// The weights of all the pieces that it has, and that with the other terms of its merit.
    weight: f32,
    merit: f32,
}

pub struct Pass {
    pub width: usize,
    /// The states of the latest level, end to end.
    states: Vec<u64>,
    children: Vec<Child>,
    /// For each level, how its states came about.
    levels: Vec<Vec<Child>>,
    /// Whether some state has found no place in the beam.
    pub has_dropped: bool,
}

pub enum Progress {
    Deeper,
    /// The model's options.
    Solved(Vec<u32>),
    Dead,
}

impl Pass {
    pub fn new(packing: &Packing, width: usize) -> Self {
        let (_, ranks) = packing.candidates(&packing.root).unwrap_or_default();
        let children = ranks.map(|rank| Child { parent: 0, rank, weight: 0.0, merit: 0.0 });
        let states = packing.root.clone();
        Self { width, states, children: children.collect(), levels: Vec::new(), has_dropped: false }
    }

    /// About the most that it takes by the end of its next level.
    pub fn bytes(&self, packing: &Packing) -> usize {
        let children = self.levels.len() + 4 * CHILDREN_PER_PLACE;
        self.width * (children * size_of::<Child>() + 4 * size_of_val(&packing.root[..]))
    }

    /// Makes the next level of the best children that differ, and that have children in turn.
    /// `weights` has one for each rank.
    pub fn deepen(
        &mut self,
        (packing, weights): (&Packing, &[f32]),
        rng: &mut ChaCha8Rng,
        work: &mut u64,
    ) -> Progress {
        let (len, mut children) = (packing.root.len(), std::mem::take(&mut self.children));
        children.sort_unstable_by(|one, other| other.merit.total_cmp(&one.merit));
        let (mut level, mut states, mut seen) =
            (Vec::new(), Vec::new(), HashSet::with_capacity(self.width));
        let mut cycles = CHILD_CYCLES * children.len();
        for child in children {
            if level.len() == self.width || self.children.len() > CHILDREN_PER_PLACE * self.width {
                self.has_dropped = true;
                break;
            }
            states.truncate(level.len() * len);
            states.extend_from_slice(&self.states[child.parent as usize * len..][..len]);
            let state = &mut states[level.len() * len..];
            packing.place(state, child.rank);
            cycles += STATE_CYCLES + 4 * len;
            let Some(candidates) = packing.candidates(state) else {
                return Progress::Solved(self.options_of(child, packing));
            };
            if !seen.insert(xxh64(bytemuck::cast_slice(state), 0)) {
                continue;
            }
            cycles += TEST_CYCLES * candidates.1.len();
            let (parent, weight) =
                (level.len() as u32, child.weight + weights[child.rank as usize]);
            let first = self.children.len();
            packing.for_each_fit(state, candidates, |rank| {
                self.children.push(Child { parent, rank, weight, merit: 0.0 })
            });
            // Many ways to fill a cell show that the edge is not ragged. Chance keeps the beam varied.
            let own = &mut self.children[first..];
            let base = weight + (own.len() as f32).ln();
            for child in &mut *own {
                child.merit =
                    base + weights[child.rank as usize] - (1.0 - rng.random::<f32>()).ln();
            }
            level.extend((!own.is_empty()).then_some(child));
        }
        *work += cycles as u64;
        if level.is_empty() {
            return Progress::Dead;
        }
        states.truncate(level.len() * len);
        self.states = states;
        self.levels.push(level);
        Progress::Deeper
    }

    fn options_of(&self, last: Child, packing: &Packing) -> Vec<u32> {
        let mut levels = self.levels.iter().rev();
        let line = std::iter::successors(Some(last), |it| Some(levels.next()?[it.parent as usize]));
        line.map(|child| packing.options()[child.rank as usize]).collect()
    }

    /// The share of a piece's copies that the latest level's states have yet to place.
    pub fn share_left(&self, packing: &Packing, piece: u32) -> f32 {
        let states = self.states.chunks(packing.root.len());
        let all = states.len() as u64 * packing.room(&packing.root, piece);
        states.map(|state| packing.room(state, piece)).sum::<u64>() as f32 / all as f32
    }
}
