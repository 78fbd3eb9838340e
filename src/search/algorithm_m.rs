//! Algorithm M (DLX3), for items that take a range of options.
//!
//! A node branches on which option is the first of those that its item takes. Each one tried is
//! *tweaked* out of the way of the later branches, and a last, null branch takes none.

use super::dancer::{Dancer, Frame, Ties};
use super::{Best, Candidate, Move, Outcome, Step, Tree, Watch};
use crate::halt::{Flow, Stop};
use crate::meter::Meter;
use crate::problem::Item;

pub struct AlgorithmM<'a, const TRACE: bool> {
    dancer: Dancer<'a, TRACE>,
}

impl<'a, const TRACE: bool> AlgorithmM<'a, TRACE> {
    pub fn new(dancer: Dancer<'a, TRACE>) -> Self {
        Self { dancer }
    }

    /// The item with the fewest branches, then the least slack, then the most options.
    #[inline(always)]
    fn choose<const SHARP: bool, const OF_2017: bool>(&mut self) -> Option<Best> {
        let mut dice = self.dancer.dice.take();
        let dancer = &self.dancer;
        let mut ties = Ties { dice: dice.as_mut(), count: 0 };
        let (mut best, mut least, mut best_rank) = (None, i32::MAX, 0);
        let (mut scanned, mut mems) = (0, 1);
        for item in dancer.links.active_items() {
            scanned += 1;
            let Candidate { lower, upper, degree: mut score, .. } = dancer.candidate(item);
            let len = dancer.links.len(item);
            if OF_2017 && len <= upper && lower == 0 {
                continue; // its options are free rows
            }
            let mut competes = score <= least;
            if SHARP && OF_2017 {
                competes =
                    best.is_none() || score <= 1 || (competes && dancer.penalties[item] == 0);
            } else if SHARP {
                let reads_name = competes & (score > 1);
                mems += u64::from(reads_name);
                score += i32::from(reads_name) * dancer.penalties[item];
                competes = score <= least;
            }
            if competes {
                let rank = (i64::from(upper - lower) << 32) - i64::from(len);
                if score < least || rank < best_rank {
                    (best, least, best_rank, ties.count) = (Some(item), score, rank, 1);
                } else if rank == best_rank
                    && !(SHARP && OF_2017 && least == 0)
                    && ties.displaces(&mut mems)
                {
                    best = Some(item);
                }
            }
        }
        let best = best.map(|item| {
            // The 2017 DLX3-SHARP can keep one item's score for another that tied on rank.
            let degree = if OF_2017 { least } else { dancer.candidate(item).degree };
            Best { item, degree, penalty: 0, score: None }
        });
        self.dancer.dice = dice;
        self.dancer.watch.meter.charge_choice(mems + (2 + u64::from(OF_2017)) * scanned as u64);
        self.dancer.trace_scan(scanned, best);
        best
    }

    fn is_2017(&self) -> bool {
        self.dancer.setup.variant.is_2017()
    }

    /// Whether the item was covered outright, as in Algorithm X, so that nothing is tweaked.
    fn is_exact(&self, item: Item) -> bool {
        let primary = self.dancer.links.primary(item);
        primary.bound == 0 && primary.slack == 0
    }

    /// Whether the item's options are still in the other items' rings.
    fn tweaks_hide(&self, item: Item) -> bool {
        self.is_2017() || self.dancer.links.primary(item).bound != 0
    }

    fn solution(&mut self) -> Flow {
        if !self.is_2017() {
            return self.dancer.solution(&[]);
        }
        let (mut count, mut items, mut free_rows) = (0, 0, Vec::new());
        self.each_free_item(|_, len| (count, items) = (count + len, items + 1));
        let watch = &mut self.dancer.watch;
        watch.meter.charge(1 + 3 * items); // the ring both ways, and the lengths
        watch.meter.count_free_rows(count);
        // Listing the rows hides them again, and the original counts those mems too.
        if count > 0 && watch.observer.prints_solution(watch.meter.solutions + 1) {
            self.each_free_item(|choices, degree| {
                free_rows.extend(choices.zip(1..).map(|(choice, rank)| Step {
                    choice,
                    rank,
                    degree,
                }));
            });
        }
        self.dancer.solution(&free_rows)
    }

    /// Shows each active item's options, less those of the items before it.
    fn each_free_item(&mut self, mut show: impl FnMut(&mut dyn Iterator<Item = Move>, u32)) {
        let Dancer { links, watch, .. } = &mut self.dancer;
        let items: Vec<_> = links.active_items().collect();
        for &item in &items {
            let mut options = links.nodes_of(item).map(|node| Move::Include(links.place(node)));
            show(&mut options, links.len(item) as u32);
            drop(options);
            links.hide_options(item, &mut watch.meter);
        }
        for &item in items.iter().rev() {
            links.restore_options(item, &mut watch.meter);
        }
    }

    /// Readies the frame's branch, if it can lead anywhere.
    #[inline(always)]
    fn prepare(&mut self, frame: Frame) -> bool {
        let (exact, hide) = (self.is_exact(frame.item), self.tweaks_hide(frame.item));
        let Dancer { links, watch: Watch { meter, .. }, .. } = &mut self.dancer;
        meter.charge(1); // the bound
        if exact {
            return !frame.is_at_header();
        }
        meter.charge(2); // the length and the slack
        let primary = links.primary(frame.item);
        if links.len(frame.item) <= primary.bound - primary.slack {
            return false;
        }
        if !frame.is_at_header() {
            links.tweak(frame.node, hide, meter);
        } else if primary.bound != 0 {
            links.deactivate(frame.item, meter);
        }
        true
    }

    #[inline(always)]
    fn close(&mut self, Frame { item, first, .. }: Frame) {
        let (exact, hidden) = (self.is_exact(item), self.tweaks_hide(item));
        let Dancer { links, watch: Watch { meter, .. }, .. } = &mut self.dancer;
        meter.charge(1 + 2); // the bound, and raising it
        if exact {
            links.uncover(item, meter);
        } else {
            meter.charge(1); // the first tweak
            links.untweak(item, first, hidden, meter);
            if !hidden {
                links.restore_options(item, meter);
            }
        }
        links.add_to_bound(item, 1);
        self.dancer.frames.pop();
        self.dancer.leave_level();
    }
}

impl<const TRACE: bool> Tree for AlgorithmM<'_, TRACE> {
    #[inline(always)]
    fn open(&mut self) -> Flow<bool> {
        self.dancer.visit()?;
        let best = match (self.dancer.setup.variant.is_sharp(), self.is_2017()) {
            (false, false) => self.choose::<false, false>(),
            (false, true) => self.choose::<false, true>(),
            (true, false) => self.choose::<true, false>(),
            (true, true) => self.choose::<true, true>(),
        };
        let Some(best @ Best { item, degree: 1.., .. }) = best else {
            if best.is_none() {
                self.solution()?;
            }
            self.dancer.leave_level();
            return Ok(false);
        };
        self.dancer.push(best);
        self.dancer.links.add_to_bound(item, -1);
        let (exact, of_2017) = (self.is_exact(item), self.is_2017());
        let Dancer { links, watch: Watch { meter, .. }, .. } = &mut self.dancer;
        meter.charge(if exact { 1 } else { 2 }); // the bound, and the first tweak
        if links.primary(item).bound == 0 {
            links.deactivate(item, meter);
            if exact || !of_2017 {
                links.hide_options(item, meter);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn advance(&mut self) -> bool {
        let mut frame = self.dancer.frame();
        if frame.rank > 0 && frame.is_at_header() {
            self.dancer.links.reactivate(frame.item, &mut self.dancer.watch.meter);
        } else {
            frame = self.dancer.next_node();
            if self.prepare(frame) {
                return true;
            }
        }
        self.close(frame);
        false
    }

    #[inline(always)]
    fn descend(&mut self) {
        self.dancer.trace_branch();
        let frame = self.dancer.frame();
        if frame.is_at_header() {
            return;
        }
        let Dancer { links, watch: Watch { meter, .. }, .. } = &mut self.dancer;
        let mut mems = 2; // the spacer
        for node in links.others(frame.node) {
            let item = links.item(node);
            if links.is_primary(item) {
                mems += 3; // the item, and its bound
                links.add_to_bound(item, -1);
                if links.primary(item).bound == 0 {
                    links.cover(item, meter);
                }
            } else {
                mems += 1;
                links.commit(node, meter);
            }
        }
        meter.charge(mems);
    }

    #[inline(always)]
    fn ascend(&mut self) {
        let frame = self.dancer.frame();
        if frame.is_at_header() {
            return;
        }
        let Dancer { links, watch: Watch { meter, .. }, .. } = &mut self.dancer;
        let mut mems = 2;
        for node in links.others(frame.node).rev() {
            let item = links.item(node);
            if links.is_primary(item) {
                mems += 3;
                if links.primary(item).bound == 0 {
                    links.uncover(item, meter);
                }
                links.add_to_bound(item, 1);
            } else {
                mems += 1;
                links.uncommit(node, meter);
            }
        }
        meter.charge(mems);
    }

    fn depth(&self) -> usize {
        self.dancer.frames.len()
    }

    fn degree(&self) -> u32 {
        self.dancer.frame().degree
    }

    fn take_meter(&mut self) -> Meter {
        self.dancer.watch.take_meter()
    }

    fn finish(self: Box<Self>, stop: Option<Stop>) -> Outcome {
        self.dancer.finish(stop)
    }
}
