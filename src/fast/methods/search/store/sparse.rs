//! The store for large, sparse subproblems. Its memory is linear in their size at any depth.
//!
//! Invariant: `order[..live]` is a sparse set of the live options, so the rest of `order` lists
//! the dead ones, latest first. A lane's surplus is its live options, less those that it needs.
//! With weights, each option counts as often as its weight says, a column has its heaviest options
//! first, and no live option is heavier than the room that a column has left.

use std::cell::Cell;
use std::cmp::Reverse;

use super::{Choice, Store};
use crate::bits::{Column, Subproblem, ones};
use crate::fast::methods::search::weights::FailureWeights;
use crate::problem::{Color, Lists};

/// The work of a step: a fixed part, and a part for each entry that it updates.
const SPARSE_STEP_CYCLES: u64 = 200;
const SPARSE_UPDATE_CYCLES: u64 = 6;
/// The work of looking at one lane in a choice.
const LANE_SCAN_CYCLES: u64 = 4;

/// With more needy lanes than this, a choice without weights looks at only the first few. Looking at
/// all of them at every level would be quadratic.
const MANY_NEEDY_LANES: usize = 1 << 14;
const FEW_SCANNED_LANES: usize = 256;

/// How an entry keeps its weight. [`Unit`] takes no room, and no time.
pub trait Weight: Copy + Default + 'static {
    fn new(weight: u32) -> Self;

    fn get(self) -> u32;
}

#[derive(Clone, Copy, Default)]
pub struct Unit;

impl Weight for Unit {
    fn new(_: u32) -> Self {
        Self
    }

    fn get(self) -> u32 {
        1
    }
}

impl Weight for u32 {
    fn new(weight: u32) -> Self {
        weight
    }

    fn get(self) -> u32 {
        self
    }
}

/// An entry, seen from its option or from its column: `index` is that of the other.
#[derive(Clone, Copy, Default)]
struct Link<W> {
    index: u32,
    color: Color,
    weight: W,
}

pub struct Sparse<W> {
    options: Vec<u32>,
    columns: Vec<Column>,
    by_option: Lists<Link<W>>,
    by_column: Lists<Link<W>>,
    /// How many included options have each column. Its `size` counts the live ones.
    used: Vec<i32>,
    /// The greatest weight in each column.
    heaviest: Vec<W>,
    order: Vec<u32>,
    positions: Vec<u32>,
    live: usize,
    /// For each lane, a number of its first options that are all dead. Without it, taking a long
    /// lane's options one by one would be quadratic.
    skipped: Vec<Cell<u32>>,
    /// A bit for each lane that needs options.
    needy: Vec<u32>,
    /// The words of `needy` before this one are 0.
    first_needy_word: usize,
    /// Lanes that may have no surplus.
    urgent: Vec<u32>,
    included: Vec<u32>,
    saved: Vec<Snapshot>,
    step_cost: u64,
    /// The lanes that the last choice looked at.
    scanned: u64,
}

struct Snapshot {
    live: usize,
    included: usize,
    urgent: Vec<u32>,
}

impl<W: Weight> Sparse<W> {
    const HAS_WEIGHTS: bool = size_of::<W>() > 0;

    pub fn new(subproblem: &Subproblem) -> Self {
        let count = subproblem.options.len();
        let mut by_option = Lists::with_capacity(count, subproblem.entries);
        for &option in &subproblem.options {
            by_option.push(subproblem.model.terms(option).filter_map(|(entry, weight)| {
                let index = subproblem.column_of(entry.item)? as u32;
                Some(Link { index, color: entry.color, weight: W::new(weight) })
            }));
        }
        let links = by_option.iter().zip(0..).flat_map(|(links, option)| {
            links.iter().map(move |link| (link.index as usize, Link { index: option, ..*link }))
        });
        let mut by_column = Lists::grouped(subproblem.columns.len(), links);
        if Self::HAS_WEIGHTS {
            by_column.sort_each_by_key(|link| Reverse(link.weight.get()));
        }
        let mut this = Self {
            heaviest: by_column.iter().map(|links| links[0].weight).collect(),
            options: subproblem.options.clone(),
            columns: subproblem.columns.clone(),
            by_column,
            by_option,
            used: vec![0; subproblem.columns.len()],
            order: (0..count as u32).collect(),
            positions: (0..count as u32).collect(),
            live: count,
            skipped: vec![Cell::new(0); subproblem.lanes],
            needy: vec![0; subproblem.needy.div_ceil(32)],
            first_needy_word: 0,
            urgent: Vec::new(),
            included: Vec::new(),
            saved: Vec::new(),
            step_cost: SPARSE_STEP_CYCLES
                + SPARSE_UPDATE_CYCLES * subproblem.mean_update_cost() as u64,
            scanned: 0,
        };
        (0..subproblem.needy).for_each(|lane| this.needy[lane / 32] |= 1 << (lane % 32));
        this.urgent = (0..subproblem.needy as u32).rev().filter(|&it| this.is_urgent(it)).collect();
        this
    }

    /// `None` if the lane needs nothing.
    fn surplus(&self, lane: usize) -> Option<i64> {
        let need = i64::from(self.columns[lane].need) - i64::from(self.used[lane]);
        (need > 0).then(|| i64::from(self.columns[lane].size) - need)
    }

    /// The lane must take one of this many of its first options. `None` if it needs nothing.
    fn degree(&self, lane: usize) -> Option<i32> {
        let mut surplus = self.surplus(lane)?;
        if self.heaviest[lane].get() == 1 || surplus < 0 {
            return Some((surplus + 1).max(0) as i32);
        }
        let can_be_spared = |link: &&Link<W>| {
            surplus -= i64::from(link.weight.get());
            surplus >= 0
        };
        Some(1 + self.live_in(lane).take_while(can_be_spared).count() as i32)
    }

    fn live_in(&self, lane: usize) -> impl Iterator<Item = &Link<W>> {
        let (links, skipped) = (&self.by_column[lane], &self.skipped[lane]);
        let rest = &links[skipped.get() as usize..];
        let dead = rest.iter().take_while(|link| !self.is_live(link.index as usize)).count();
        skipped.update(|skipped| skipped + dead as u32);
        rest[dead..].iter().filter(|link| self.is_live(link.index as usize))
    }

    /// Whether it may be unable to spare its heaviest live option.
    fn is_urgent(&self, lane: u32) -> bool {
        self.surplus(lane as usize).is_some_and(|it| it < self.heaviest[lane as usize].get().into())
    }

    fn count_use(&mut self, column: usize, change: i32) {
        let was_needy = self.surplus(column).is_some();
        self.used[column] += change;
        if was_needy != self.surplus(column).is_some() {
            self.needy[column / 32] ^= 1 << (column % 32);
            self.first_needy_word = self.first_needy_word.min(column / 32);
        }
    }
}

impl<W: Weight> Store for Sparse<W> {
    fn options(&self) -> &[u32] {
        &self.options
    }

    fn live_count(&self) -> usize {
        self.live
    }

    #[inline]
    fn is_live(&self, option: usize) -> bool {
        (self.positions[option] as usize) < self.live
    }

    fn list_live(&self, list: &mut Vec<u32>) {
        let live = (0..self.options.len()).filter(|&option| self.is_live(option));
        list.extend(live.map(|option| self.options[option]));
    }

    fn choose(&mut self, weights: Option<&FailureWeights>) -> Choice {
        self.scanned = 0;
        while let Some(&lane) = self.urgent.last() {
            match self.degree(lane as usize) {
                Some(..=0) => return Choice::Dead(self.columns[lane as usize].item),
                Some(1) => return Choice::Branch { lane: lane as usize, degree: 1 },
                _ => self.urgent.pop(),
            };
        }
        let (mut best, mut least, mut scanned) = (Choice::Satisfied, f32::INFINITY, 0);
        let zeros = self.needy[self.first_needy_word..].iter().take_while(|&&word| word == 0);
        self.first_needy_word += zeros.count();
        let is_brief = weights.is_none() && 32 * self.needy.len() > MANY_NEEDY_LANES;
        let lanes =
            ones(&self.needy[self.first_needy_word..]).map(|it| it + 32 * self.first_needy_word);
        for lane in lanes.take(if is_brief { FEW_SCANNED_LANES } else { usize::MAX }) {
            scanned += 1;
            let degree = self.degree(lane).unwrap_or(i32::MAX) as u32;
            scanned += if self.heaviest[lane].get() > 1 { u64::from(degree) } else { 0 };
            let score = weights
                .map_or(degree as f32, |weights| weights.score(self.columns[lane].item, degree));
            if score < least {
                (best, least) = (Choice::Branch { lane, degree }, score);
                if weights.is_none() && degree == 2 {
                    break;
                }
            }
        }
        self.scanned = scanned;
        best
    }

    fn first(&self, lane: Option<usize>) -> usize {
        lane.and_then(|lane| self.live_in(lane).next()).map_or(self.order[0], |link| link.index)
            as usize
    }

    fn options_of(&self, lane: usize, count: usize) -> Vec<usize> {
        self.live_in(lane).take(count).map(|link| link.index as usize).collect()
    }

    fn include(&mut self, option: usize) {
        self.included.push(option as u32);
        for position in self.by_option.span(option) {
            let Link { index, weight, .. } = self.by_option.values()[position];
            self.count_use(index as usize, weight.get() as i32);
        }
        self.exclude(option);
        for position in self.by_option.span(option) {
            let Link { index, color, .. } = self.by_option.values()[position];
            let column = index as usize;
            let room = i64::from(self.columns[column].room) - i64::from(self.used[column]);
            if (0..self.heaviest[column].get().into()).contains(&room) {
                for position in self.by_column.span(column) {
                    let rival = self.by_column.values()[position];
                    if Self::HAS_WEIGHTS && i64::from(rival.weight.get()) <= room {
                        break;
                    } else if color == Color::NONE || rival.color != color {
                        self.exclude(rival.index as usize);
                    }
                }
            }
        }
    }

    #[inline]
    fn exclude(&mut self, option: usize) {
        if !self.is_live(option) {
            return;
        }
        self.live -= 1;
        let (position, last) = (self.positions[option] as usize, self.order[self.live] as usize);
        self.order.swap(position, self.live);
        self.positions.swap(option, last);
        for link in &self.by_option[option] {
            self.columns[link.index as usize].size -= link.weight.get();
            if self.is_urgent(link.index) {
                self.urgent.push(link.index);
            }
        }
    }

    fn save(&mut self) {
        let urgent = self.urgent.iter().copied().filter(|&lane| self.is_urgent(lane)).collect();
        self.saved.push(Snapshot { live: self.live, included: self.included.len(), urgent });
    }

    fn restore(&mut self) {
        let Some(snapshot) = self.saved.pop() else { return };
        for &option in &self.order[self.live..snapshot.live] {
            for link in &self.by_option[option as usize] {
                self.columns[link.index as usize].size += link.weight.get();
                self.skipped.get(link.index as usize).inspect(|skipped| skipped.set(0));
            }
        }
        self.live = snapshot.live;
        for index in snapshot.included..self.included.len() {
            for position in self.by_option.span(self.included[index] as usize) {
                let Link { index, weight, .. } = self.by_option.values()[position];
                self.count_use(index as usize, -(weight.get() as i32));
            }
        }
        self.included.truncate(snapshot.included);
        self.urgent = snapshot.urgent;
    }

    fn step_cost(&self) -> u64 {
        self.step_cost
    }

    fn scan_cost(&self) -> u64 {
        LANE_SCAN_CYCLES * self.scanned
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::Model;

    #[test]
    fn a_lane_passes_over_each_dead_option_once() {
        let problem =
            crate::input::parse(format!("90|a\n{}", "a\n".repeat(90)).as_bytes()).unwrap();
        let model = Model::as_written(&problem);
        let mut subproblem = Subproblem::new(&model);
        subproblem.options.extend(0..90);
        subproblem.take();
        let mut store = Sparse::<Unit>::new(&subproblem);
        store.save();
        for option in 0..90 {
            assert_eq!((store.first(Some(0)), store.skipped[0].get()), (option, option as u32));
            store.include(option);
        }
        store.restore();
        assert_eq!(store.first(Some(0)), 0);
    }
}
