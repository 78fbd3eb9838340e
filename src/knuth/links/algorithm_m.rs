//! Algorithm M (DLX3), for items that take a range of options.
//!
//! A node branches on which option is the first of those that its item takes. Each one tried is
//! *tweaked* out of the way of the later branches, and a last, null branch takes none.

use std::hint::select_unpredictable;

use super::search::{Dancer, Frame, Ties};
use crate::knuth::links::Tree;
use crate::knuth::meter::Meter;
use crate::knuth::observer::{Best, Candidate, Move, Step, Watch};
use crate::knuth::setup::Outcome;
use crate::problem::Item;
use crate::run::{Flow, Stop};

/// `ONCE` promises that every item takes exactly one option, so that no bound needs to move.
pub struct AlgorithmM<'a, const TRACE: bool, const ONCE: bool> {
    pub dancer: Dancer<'a, TRACE>,
}

impl<'a, const TRACE: bool, const ONCE: bool> AlgorithmM<'a, TRACE, ONCE> {
    pub fn new(dancer: Dancer<'a, TRACE>) -> Self {
        Self { dancer }
    }

    /// The item with the fewest branches, then the least slack, then the most options.
    #[inline(always)]
    fn choose(&mut self) -> Option<Best> {
        if TRACE || self.is_2017() || self.dancer.dice.is_some() {
            return self.scan_in_any_edition();
        }
        if self.dancer.setup.variant.is_sharp() {
            self.scan::<true>()
        } else {
            self.scan::<false>()
        }
    }

    /// The current edition without dice. After a dead end, the rest of the scan is only paid for.
    #[inline(always)]
    fn scan<const SHARP: bool>(&mut self) -> Option<Best> {
        let dancer = &self.dancer;
        let (mut best, mut least, mut best_rank) = (Item(0), i32::MAX, i64::MIN);
        let mut mems = 1 + 2 * u64::from(dancer.links.active_count()); // each length and link
        let degree =
            |item| if ONCE { dancer.links.len(item) } else { dancer.candidate(item).degree };
        for item in dancer.links.active_items() {
            let mut score = degree(item);
            if score <= 0 {
                (best, least) = (item, score);
                break;
            }
            if !ONCE && score > least {
                continue;
            }
            if SHARP {
                mems += u64::from((score <= least) & (score > 1)); // its name
                score += select_unpredictable(score > 1, dancer.penalties[item], 0);
            }
            let Candidate { lower, upper, .. } = dancer.candidate(item);
            let rank = rank(upper - lower, dancer.links.len(item));
            let wins = score < least + i32::from(!ONCE && rank < best_rank);
            best = select_unpredictable(wins, item, best);
            best_rank = select_unpredictable(wins, rank, best_rank);
            least = least.min(score);
        }
        let degree = (least != i32::MAX).then(|| degree(best));
        self.dancer.watch.meter.charge_choice(mems);
        degree.map(|degree| Best { item: best, degree, penalty: 0, score: None })
    }

    #[inline(never)]
    fn scan_in_any_edition(&mut self) -> Option<Best> {
        let (sharp, of_2017) = (self.dancer.setup.variant.is_sharp(), self.is_2017());
        let mut dice = self.dancer.dice.take();
        let dancer = &self.dancer;
        let mut ties = Ties { dice: dice.as_mut(), count: 0 };
        let (mut best, mut least, mut best_rank) = (None, i32::MAX, 0);
        let (mut scanned, mut mems) = (0, 1);
        for item in dancer.links.active_items() {
            scanned += 1;
            let Candidate { lower, upper, degree: mut score, .. } = dancer.candidate(item);
            let len = dancer.links.len(item);
            if of_2017 && len <= upper && lower == 0 {
                continue; // its options are free rows
            }
            let mut competes = score <= least;
            if sharp && of_2017 {
                competes =
                    best.is_none() || score <= 1 || (competes && dancer.penalties[item] == 0);
            } else if sharp {
                let reads_name = competes & (score > 1);
                mems += u64::from(reads_name);
                score += i32::from(reads_name) * dancer.penalties[item];
                competes = score <= least;
            }
            if competes {
                let rank = rank(upper - lower, len);
                if score < least || rank < best_rank {
                    (best, least, best_rank, ties.count) = (Some(item), score, rank, 1);
                } else if rank == best_rank
                    && !(sharp && of_2017 && least == 0)
                    && ties.displaces(&mut mems)
                {
                    best = Some(item);
                }
            }
        }
        let best = best.map(|item| {
            // The 2017 DLX3-SHARP can keep one item's score for another that tied on rank.
            let degree = if of_2017 { least } else { dancer.candidate(item).degree };
            Best { item, degree, penalty: 0, score: None }
        });
        self.dancer.dice = dice;
        self.dancer.watch.meter.charge_choice(mems + (2 + u64::from(of_2017)) * scanned as u64);
        self.dancer.trace_scan(scanned, best);
        best
    }

    fn is_2017(&self) -> bool {
        self.dancer.setup.variant.is_2017()
    }

    /// Whether the item was covered outright, as in Algorithm X, so that nothing is tweaked.
    fn is_exact(&self, item: Item) -> bool {
        let primary = self.dancer.links.primary(item);
        ONCE || (primary.bound == 0 && primary.slack == 0)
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
            let mut options =
                links.options_of(item).map(|option| Move::Include(links.place(option, item)));
            show(&mut options, links.len(item) as u32);
            drop(options);
            links.cover(item, &mut watch.meter);
        }
        items.iter().for_each(|_| links.undo(&mut watch.meter));
        watch.meter.mems -= 2 * 3 * items.len() as u64; // the original leaves the items linked
    }

    /// Readies the next branch, if it can lead anywhere.
    #[inline(always)]
    fn prepare(&mut self, Frame { item, covered, .. }: Frame) -> bool {
        let (exact, option) = (self.is_exact(item), self.dancer.next_option());
        let Dancer { links, watch: Watch { meter, .. }, .. } = &mut self.dancer;
        meter.charge(1); // the bound
        if exact {
            return option.is_some();
        }
        meter.charge(2); // the length and the slack
        let primary = links.primary(item);
        if !covered && links.len(item) <= primary.bound - primary.slack {
            return false;
        }
        if let Some(option) = option {
            meter.charge(if covered { 6 } else { 5 }); // the tweak; hiding pays for one step
            meter.updates += 1;
            if !covered {
                links.hide(option, meter);
            }
        } else if primary.bound != 0 {
            meter.charge(3); // its neighbours' links
            links.deactivate(item);
        }
        true
    }

    #[inline(always)]
    fn close(&mut self) {
        let Frame { item, rank, covered, .. } = self.dancer.frame();
        let exact = self.is_exact(item);
        let Dancer { links, watch: Watch { meter, .. }, .. } = &mut self.dancer;
        meter.charge(1 + 2); // the bound, and raising it
        let tweaks = u64::from(rank - 1);
        if !exact {
            // The first tweak, both ends of their run and the length; then two links of each, of
            // which undoing a hiding pays for one.
            meter.charge(6 + if covered { 2 * tweaks } else { tweaks });
        }
        for _ in 0..if ONCE || covered { 1 } else { tweaks } {
            links.undo(meter);
        }
        if !ONCE {
            links.add_to_bound(item, 1);
        }
        self.dancer.frames.pop();
        self.dancer.leave_level();
    }
}

/// Breaks ties between scores: the least slack wins, then the most options.
fn rank(slack: i32, len: i32) -> i64 {
    (i64::from(slack) << 32) - i64::from(len)
}

impl<const TRACE: bool, const ONCE: bool> Tree for AlgorithmM<'_, TRACE, ONCE> {
    #[inline(always)]
    fn open(&mut self) -> Flow<bool> {
        self.dancer.visit()?;
        let best = self.choose();
        let Some(best @ Best { item, degree: 1.., .. }) = best else {
            if best.is_none() {
                self.solution()?;
            }
            self.dancer.leave_level();
            return Ok(false);
        };
        if !ONCE {
            self.dancer.links.add_to_bound(item, -1);
        }
        let (exact, full) = (self.is_exact(item), self.dancer.links.primary(item).bound == 0);
        let covered = exact || (full && !self.is_2017());
        self.dancer.push(best, covered);
        let Dancer { links, watch: Watch { meter, .. }, .. } = &mut self.dancer;
        meter.charge(if exact { 1 } else { 2 }); // the bound, and the first tweak
        if covered {
            links.cover(item, meter);
        } else if full {
            meter.charge(3); // its neighbours' links
            links.deactivate(item);
        }
        Ok(true)
    }

    #[inline(always)]
    fn advance(&mut self) -> bool {
        let frame @ Frame { item, option, rank, covered, .. } = self.dancer.frame();
        if ONCE || rank == 0 || option.is_some() {
            if self.prepare(frame) {
                return true;
            }
        } else if !covered {
            self.dancer.watch.meter.charge(3); // its neighbours' links
            self.dancer.links.reactivate(item);
        }
        self.close();
        false
    }

    #[inline(always)]
    fn descend(&mut self) {
        let dancer = &mut self.dancer;
        dancer.trace_branch();
        if let Frame { item, option: Some(option), .. } = dancer.frame() {
            const BOUND_MEMS: u64 = 2;
            let Dancer { links, watch: Watch { meter, .. }, .. } = dancer;
            if ONCE {
                links.include::<false>(option, item, BOUND_MEMS, meter);
            } else {
                links.include::<true>(option, item, BOUND_MEMS, meter);
            }
        }
    }

    #[inline(always)]
    fn ascend(&mut self) {
        let dancer = &mut self.dancer;
        if let Frame { item, option: Some(option), .. } = dancer.frame() {
            dancer.links.undo(&mut dancer.watch.meter);
            if !ONCE {
                dancer.links.raise_bounds(option, item);
            }
        }
    }

    #[inline(always)]
    fn shortcut(&mut self) -> bool {
        let Some(items) = self.dancer.take_last_option() else { return false };
        let meter = &mut self.dancer.watch.meter;
        meter.charge(6 + 4 * (items - 1)); // the bounds of the item, and of the others
        meter.charge_choice(1); // the solution's scan
        meter.charge(2); // leaving its level
        true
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
        let mut lens = self.dancer.links.lens();
        for &Frame { item, option, rank, covered, .. } in &self.dancer.frames {
            // A tweak shortens even a covered item.
            if covered && !self.is_exact(item) {
                lens[item.index()] -= rank - u32::from(option.is_none());
            }
        }
        self.dancer.finish(&lens, stop)
    }
}
