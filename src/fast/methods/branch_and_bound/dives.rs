//! Looking for good covers, apart from the tree.
//!
//! A *dive* rounds a copy of a node towards a cover, and gives up after a few dead ends. Once there
//! is a cover, most dives are *guided*: they first take those of its options that the relaxation
//! favours too, and so search a neighbourhood of it. The neighbourhood grows when a dive exhausts
//! it, and shrinks when one gives up.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::BranchAndBound;
use super::bounder::{Bounded, Bounder, Fate};
use super::tree::OpenNode;
use crate::fast::lock;
use crate::run::Halt;

/// A dive ends after this many dead ends, or the second if it is guided.
const DIVE_DEAD_ENDS: usize = 4;
const GUIDED_DEAD_ENDS: usize = 12;
/// One dive in this many is not guided.
const DIVES_PER_PLAIN_DIVE: u32 = 8;
/// The share of a cover's options that the first guided dive leaves open, and the factor on it.
const FIRST_OPEN_SHARE: f64 = 0.4;
const OPEN_SHARE_FACTOR: f64 = 1.15;
/// Chance adds up to this much to what the relaxation takes of an option.
const NOISE: f64 = 0.5;
/// The most of all work that dives have: at first and after a better cover, and in the long run.
const MOST_DIVE_SHARE: f64 = 0.5;
const LEAST_DIVE_SHARE: f64 = 0.06;
/// The share of their work that counts as fruitful while they have found nothing, once they have had
/// twice the work of the root.
const FRESHNESS_WITHOUT_COVER: f64 = 0.6;

/// A node that dives start from, and what its relaxation takes.
struct Origin {
    node: OpenNode,
    taken: Vec<(u32, f64)>,
    /// Whether a dive has started from it. One that is not guided would only be repeated.
    is_used: AtomicBool,
}

/// The node of the tree that any thread has bounded last.
#[derive(Default)]
pub struct LatestOrigin(Mutex<Option<Arc<Origin>>>);

impl LatestOrigin {
    /// Returns whether this is the first.
    pub fn set(&self, bounded: &Bounded) -> bool {
        let origin =
            Origin { node: bounded.node.clone(), taken: bounded.taken(), is_used: false.into() };
        lock(&self.0).replace(Arc::new(origin)).is_none()
    }
}

pub struct Dives {
    /// The open nodes of the present dive, and the dead ends that it may still meet.
    open: Vec<OpenNode>,
    dead_ends_left: usize,
    is_guided: bool,
    is_exhaustive: bool,
    open_share: f64,
    count: u32,
    /// Their work so far, and that up to the last that found a better cover.
    work: u64,
    fruitful_work: u64,
    /// The work that was done before the first.
    work_before: u64,
    rng: ChaCha8Rng,
}

impl Dives {
    pub fn new(seed: u64) -> Self {
        Self {
            open: Vec::new(),
            dead_ends_left: 0,
            is_guided: false,
            is_exhaustive: true,
            open_share: FIRST_OPEN_SHARE,
            count: 0,
            work: 0,
            fruitful_work: 0,
            work_before: 0,
            rng: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    /// Their share falls as the last better cover recedes.
    pub fn have_turn(&self, all_work: u64) -> bool {
        let freshness = match self.fruitful_work {
            0 if self.work <= 2 * self.work_before => 1.0,
            0 => FRESHNESS_WITHOUT_COVER,
            work => work as f64 / self.work as f64,
        };
        let share = (MOST_DIVE_SHARE * freshness * freshness).max(LEAST_DIVE_SHARE);
        self.work as f64 <= share * all_work as f64
    }

    fn begin(&mut self, shared: &BranchAndBound) -> Option<()> {
        let origin =
            lock(&shared.origin.0).clone().filter(|it| it.node.bound <= shared.ranking.limit())?;
        let is_new = !origin.is_used.swap(true, Relaxed);
        let is_plain = is_new && self.count.is_multiple_of(DIVES_PER_PLAIN_DIVE);
        let guide = shared.ranking.best().filter(|_| !is_plain);
        (is_new || guide.is_some() && self.open_share < 1.0).then_some(())?;
        (self.count, self.is_guided, self.is_exhaustive) = (self.count + 1, guide.is_some(), true);
        self.dead_ends_left = if self.is_guided { GUIDED_DEAD_ENDS } else { DIVE_DEAD_ENDS };
        self.open = match guide {
            Some(cover) => Vec::from_iter(self.neighborhood(shared, &origin, &cover)),
            None => vec![origin.node.clone()],
        };
        self.conclude_if_over();
        Some(())
    }

    fn neighborhood(
        &mut self,
        shared: &BranchAndBound,
        Origin { node, taken, .. }: &Origin,
        cover: &[u32],
    ) -> Option<OpenNode> {
        let parent = &node.parent;
        let fraction =
            |option| taken.binary_search_by_key(&option, |it| it.0).map_or(0.0, |at| taken[at].1);
        let live = cover.iter().filter(|option| parent.residual.live.binary_search(option).is_ok());
        let mut rated =
            Vec::from_iter(live.map(|&it| (fraction(it) + NOISE * self.rng.random::<f64>(), it)));
        rated.sort_by(|one, other| one.0.total_cmp(&other.0));
        let open = (self.open_share * rated.len() as f64) as usize;
        let taken = Vec::from_iter(rated[open..].iter().map(|it| it.1));
        let residual = shared.system.narrow(&parent.residual, &taken, |_| true)?;
        Some(node.with(residual, parent.start.without_basis()))
    }

    /// Takes a dive one node further. False if there is none to make.
    pub fn advance(
        &mut self,
        shared: &BranchAndBound,
        bounder: &mut Bounder,
        until: u64,
        halt: &Halt,
    ) -> bool {
        let (before, limit) = (bounder.work(), shared.ranking.limit());
        if self.open.is_empty() {
            self.begin(shared);
        }
        let Some(node) = self.open.pop() else { return false };
        if self.work == 0 {
            self.work_before = before;
        }
        match bounder.bound(&node, until, halt) {
            Fate::Closed => self.dead_ends_left -= 1,
            Fate::Paused(node) => self.open.push(node),
            Fate::Open(bounded) => {
                self.open.extend(bounder.split(&bounded, true, halt).into_iter().rev())
            }
        }
        let beyond_reach = self.open.len().saturating_sub(self.dead_ends_left);
        self.is_exhaustive &= self.open.drain(..beyond_reach).len() == 0;
        self.work += bounder.work() - before;
        if shared.ranking.limit() < limit {
            self.fruitful_work = self.work;
        }
        self.conclude_if_over();
        true
    }

    fn conclude_if_over(&mut self) {
        if self.open.is_empty() && self.is_guided {
            let factor =
                if self.is_exhaustive { OPEN_SHARE_FACTOR } else { OPEN_SHARE_FACTOR.recip() };
            self.open_share = (self.open_share * factor).min(1.0);
        }
    }
}
