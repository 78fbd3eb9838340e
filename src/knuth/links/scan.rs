//! The scan of the active items for the one to branch on: steps X3, C3 and M3.
//!
//! Invariant: the leader is the best of the items seen so far. The best has the least score, then
//! the least slack, then the most options. Among equals it is the first, or with dice a random one.
//! An item's score is its degree, to which the sharp programs may add a penalty.

use std::hint::select_unpredictable;

use super::footprint::last_node;
use super::store::{Links, Primary};
use crate::knuth::random::Dice;
use crate::problem::{Item, Problem};

/// The result of a scan.
pub struct Scan {
    pub best: Option<Best>,
    /// How many of the active items the original looks at.
    pub scanned: usize,
    pub mems: u64,
}

#[derive(Clone, Copy)]
pub struct Best {
    pub item: Item,
    pub degree: i32,
    pub score: i32,
}

pub struct Scanner {
    pub dice: Option<Dice>,
    /// In a sharp program, what each primary item's score exceeds its degree by, unless the item is
    /// forced. It is 0 if the name starts with `#`, and otherwise more than any degree.
    penalties: Option<Vec<i32>>,
}

impl Scanner {
    pub fn new(problem: &Problem, is_sharp: bool, dice: Option<Dice>) -> Self {
        let penalty =
            |name: &[u8]| if name.starts_with(b"#") { 0 } else { last_node(problem) as i32 };
        let names = problem.names.iter().take(problem.primary_count());
        Self { dice, penalties: is_sharp.then(|| names.map(penalty).collect()) }
    }

    /// Scans up to the first item whose score is at most `hopeless`. `ONCE` promises that every item
    /// takes exactly one option.
    #[inline(always)]
    pub fn scan<const ONCE: bool>(&mut self, links: &Links, hopeless: i32) -> Scan {
        // Each case gets a loop of its own, which is free of the tests that the others need.
        match (self.penalties.as_deref(), self.dice.as_mut()) {
            (None, None) => scan::<ONCE>(links, hopeless, None, None),
            (Some(penalties), None) => scan::<ONCE>(links, hopeless, Some(penalties), None),
            (penalties, dice) => scan::<ONCE>(links, hopeless, penalties, dice),
        }
    }

    /// The scan of the 2017 DLX3, which passes over the items that constrain nothing.
    ///
    /// Its sharp variant has no penalties. There an item challenges the leader only if it is forced,
    /// or has a `#` and is no worse, and a dead end is never given up for an equal.
    pub fn scan_constrained(&mut self, links: &Links) -> Scan {
        let (mut leader, mut mems) = (Leader::NONE, 1);
        for (item, len, primary) in links.active_primaries() {
            mems += 3; // its bounds, its length and its link
            let (score, rank) = (len - primary.need() + 1, rank(len, primary));
            if primary.need() == 0 && len <= primary.bound {
                continue;
            }
            let Some(penalties) = self.penalties.as_ref().filter(|_| leader.is_some()) else {
                mems += leader.consider(item, score, rank, self.dice.as_mut());
                continue;
            };
            if score > 1 && (score > leader.score || penalties[item.index()] > 0) {
                continue;
            }
            // A forced item competes by its rank, even against a leader with a lower score.
            if score < leader.score || rank < leader.rank {
                leader = Leader { item, score, rank, equals: 1 };
            } else if leader.score != 0 {
                mems += leader.consider(item, leader.score, rank, self.dice.as_mut());
            }
        }
        let best = Best { item: leader.item, degree: leader.score, score: leader.score };
        Scan { best: leader.is_some().then_some(best), scanned: links.active_count(), mems }
    }
}

#[inline(always)]
fn scan<const ONCE: bool>(
    links: &Links,
    hopeless: i32,
    penalties: Option<&[i32]>,
    mut dice: Option<&mut Dice>,
) -> Scan {
    let degree = |item| if ONCE { links.len(item) } else { links.degree(item) };
    let (mut leader, mut scanned, mut mems) = (Leader::NONE, 0, 1);
    for (item, len, primary) in links.active_primaries() {
        scanned += 1;
        let mut score = if ONCE { len } else { len - primary.need() + 1 };
        if ONCE || score <= leader.score {
            if let Some(penalties) = penalties {
                mems += u64::from((score <= leader.score) & (score > 1)); // its name
                score += select_unpredictable(score > 1, penalties[item.index()], 0);
            }
            let rank = if ONCE { 0 } else { rank(len, primary) };
            mems += leader.consider(item, score, rank, dice.as_deref_mut());
        }
        if score <= hopeless {
            break;
        }
    }
    let Leader { item, score, .. } = leader;
    let best = leader.is_some().then(|| Best { item, degree: degree(item), score });
    Scan { best, scanned, mems: mems + 2 * scanned as u64 } // each item's length and link
}

/// Orders the items of one score: the least slack comes first, then the most options.
#[inline(always)]
fn rank(len: i32, primary: Primary) -> i64 {
    (i64::from(primary.bound - primary.need()) << 32) - i64::from(len)
}

#[derive(Clone, Copy)]
struct Leader {
    item: Item,
    score: i32,
    rank: i64,
    /// How many items have had this score and rank. It is kept up only if there are dice.
    equals: u32,
}

impl Leader {
    const NONE: Self = Self { item: Item(0), score: i32::MAX, rank: 0, equals: 0 };

    fn is_some(&self) -> bool {
        self.score != i32::MAX
    }

    /// Lets an item challenge the leader. Returns the mems that went into rolling dice.
    #[inline(always)]
    fn consider(&mut self, item: Item, score: i32, rank: i64, dice: Option<&mut Dice>) -> u64 {
        let mut wins = (score < self.score) | ((score == self.score) & (rank < self.rank));
        let mut mems = 0;
        if let Some(dice) = dice {
            if wins {
                self.equals = 1;
            } else if (score, rank) == (self.score, self.rank) {
                // The kth equal takes the lead with chance 1/k, so that all are equally likely.
                self.equals += 1;
                mems = Dice::MEMS;
                wins = dice.below(self.equals) == 0;
            }
        }
        self.item = select_unpredictable(wins, item, self.item);
        self.rank = select_unpredictable(wins, rank, self.rank);
        self.score = self.score.min(score);
        mems
    }
}
