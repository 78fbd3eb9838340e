//! Algorithm M (DLX3), for items that take a range of options.
//!
//! A node branches on which option is the first of those that its item takes. Each one tried is
//! *tweaked* out of the way of the later branches, and a last, null branch takes none.

use super::bitsets::Bitsets;
use super::scan::Best;
use super::search::{Frame, LinksSearch};
use super::store::Links;
use super::summary::Summary;
use super::tree::Tree;
use crate::knuth::meter::Meter;
use crate::knuth::observer::Watch;
use crate::knuth::setup::Outcome;
use crate::knuth::snapshot::Rolls;
use crate::knuth::wording::{Move, Step};
use crate::problem::Item;
use crate::run::{Flow, Stop};

/// `ONCE` promises that every item takes exactly one option, so that no bound needs to move.
pub struct AlgorithmM<'a, const TRACE: bool, const ONCE: bool> {
    pub search: LinksSearch<'a, TRACE>,
    pub bitsets: Option<Bitsets<'a>>,
}

impl<const TRACE: bool, const ONCE: bool> AlgorithmM<'_, TRACE, ONCE> {
    /// Step M3. There is no best item when the options chosen so far are a solution.
    #[inline(always)]
    fn choose(&mut self) -> Option<Best> {
        let search = &mut self.search;
        let scan = if search.rules.has_free_rows {
            search.scanner.scan_constrained(&search.links)
        } else {
            // The original scans on after a dead end, but only a trace or the dice can tell.
            let hopeless = if TRACE || search.scanner.dice.is_some() { i32::MIN } else { 0 };
            search.scanner.scan::<ONCE>(&search.links, hopeless)
        };
        let skipped = search.links.active_count() - scan.scanned;
        search.watch.meter.charge_choice(scan.mems + 2 * skipped as u64);
        search.trace_scan(&scan);
        search.watch.shape(scan.best.map(|best| (best.degree.max(0), best.item)));
        scan.best
    }

    /// Step M4.
    #[inline(always)]
    fn branch_on(&mut self, best @ Best { item, .. }: Best) {
        if !ONCE {
            self.search.links.add_to_bound(item, -1);
        }
        let (exact, full) = (self.is_exact(item), self.search.links.primary(item).bound == 0);
        let covered = exact || (full && self.search.rules.covers_despite_slack);
        self.search.push(best, covered);
        let LinksSearch { links, watch: Watch { meter, .. }, .. } = &mut self.search;
        meter.charge(if exact { 1 } else { 2 }); // the bound, and the first tweak
        if covered {
            links.cover(item, meter);
        } else if full {
            meter.charge(3); // its neighbours' links
            links.deactivate(item);
        }
    }

    /// Whether the item was covered outright, as in Algorithm X, so that nothing is tweaked.
    fn is_exact(&self, item: Item) -> bool {
        let primary = self.search.links.primary(item);
        ONCE || (primary.bound == 0 && primary.slack == 0)
    }

    fn solution(&mut self) -> Flow {
        if !self.search.rules.has_free_rows {
            return self.search.solution(&[]);
        }
        let (mut count, mut free_rows) = (0, Vec::new());
        self.each_free_item(|links, item| count += links.len(item) as u32);
        let items = self.search.links.active_count() as u64;
        let watch = &mut self.search.watch;
        watch.meter.charge(1 + 3 * items); // the ring both ways, and the lengths
        watch.meter.count_free_rows(count);
        // Listing the rows hides them again, and the original counts those mems too.
        if count > 0 && watch.observer.prints_solution(watch.meter.solutions + 1) {
            self.each_free_item(|links, item| {
                for (option, rank) in links.options_of(item).zip(1..) {
                    let choice = Move::Include(links.place(option, item));
                    free_rows.push(Step { choice, rank, degree: links.len(item) as u32 });
                }
            });
        }
        self.search.solution(&free_rows)
    }

    /// Shows each active item, at a time when the options of the items before it are hidden.
    fn each_free_item(&mut self, mut show: impl FnMut(&Links, Item)) {
        let LinksSearch { links, watch, .. } = &mut self.search;
        let items: Vec<_> = links.active_items().collect();
        for &item in &items {
            show(links, item);
            links.cover(item, &mut watch.meter);
        }
        items.iter().for_each(|_| links.undo(&mut watch.meter));
        watch.meter.mems -= 2 * 3 * items.len() as u64; // the original leaves the items linked
    }

    /// Step M5: tweaks the next option, or readies the null branch. False if the item could no
    /// longer get the options that it needs.
    #[inline(always)]
    fn prepare(&mut self, Frame { item, covered, .. }: Frame) -> bool {
        let (exact, option) = (self.is_exact(item), self.search.next_option());
        let LinksSearch { links, watch: Watch { meter, .. }, .. } = &mut self.search;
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

    /// Step M8: restores the item, and the options that were tweaked.
    #[inline(always)]
    fn close(&mut self) {
        let Frame { item, rank, covered, .. } = self.search.frame();
        let exact = self.is_exact(item);
        let LinksSearch { links, watch: Watch { meter, .. }, .. } = &mut self.search;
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
        self.search.frames.pop();
        self.search.leave_level();
    }
}

impl<const TRACE: bool, const ONCE: bool> Tree for AlgorithmM<'_, TRACE, ONCE> {
    /// Steps M2 to M4.
    #[inline(always)]
    fn open(&mut self) -> Flow<bool> {
        self.search.visit()?;
        let best = self.choose();
        let Some(best @ Best { degree: 1.., .. }) = best else {
            if best.is_none() {
                self.solution()?;
            }
            self.search.leave_level();
            return Ok(false);
        };
        self.branch_on(best);
        Ok(true)
    }

    #[inline(always)]
    fn advance(&mut self) -> bool {
        let frame @ Frame { item, option, rank, covered, .. } = self.search.frame();
        if ONCE || rank == 0 || option.is_some() {
            if self.prepare(frame) {
                return true;
            }
        } else if !covered {
            self.search.watch.meter.charge(3); // its neighbours' links
            self.search.links.reactivate(item);
        }
        self.close();
        false
    }

    /// Step M6.
    #[inline(always)]
    fn descend(&mut self) {
        let search = &mut self.search;
        search.trace_branch();
        if let Frame { item, option: Some(option), .. } = search.frame() {
            const BOUND_MEMS: u64 = 2;
            let LinksSearch { links, watch: Watch { meter, .. }, .. } = search;
            if ONCE {
                links.include::<false>(option, item, BOUND_MEMS, meter);
            } else {
                links.include::<true>(option, item, BOUND_MEMS, meter);
            }
        }
    }

    /// Step M7.
    #[inline(always)]
    fn ascend(&mut self) {
        let search = &mut self.search;
        if let Frame { item, option: Some(option), .. } = search.frame() {
            search.links.undo(&mut search.watch.meter);
            if !ONCE {
                search.links.raise_bounds(option, item);
            }
        }
    }

    #[inline(always)]
    fn shortcut(&mut self) -> bool {
        if let Some(bitsets) = self.bitsets.as_mut().filter(|_| ONCE)
            && bitsets.account(&mut self.search)
        {
            return true;
        }
        let Some(items) = self.search.take_last_option() else { return false };
        let meter = &mut self.search.watch.meter;
        meter.charge(6 + 4 * (items - 1)); // the bounds of the item, and of the others
        meter.charge_choice(1); // the solution's scan
        meter.charge(2); // leaving its level
        true
    }

    fn reopen(&mut self, item: Item) -> Option<()> {
        self.search.choice_of(item).map(|best| self.branch_on(best))
    }

    fn resume(&mut self, meter: Meter, dice: Option<Rolls>, has_arrived: bool) -> Flow {
        self.search.resume(meter, dice, has_arrived)
    }

    fn depth(&self) -> usize {
        self.search.frames.len()
    }

    fn degree(&self) -> u32 {
        self.search.frame().degree
    }

    fn summary(&self) -> &Summary {
        &self.search.summary
    }

    fn take_meter(&mut self) -> Meter {
        self.search.watch.take_meter()
    }

    fn finish(self: Box<Self>, stop: Option<Stop>) -> Outcome {
        let mut totals = self.search.links.totals();
        for &Frame { item, option, rank, covered, .. } in &self.search.frames {
            // A tweak shortens even a covered item.
            if covered && !self.is_exact(item) {
                totals[item.index()] -= rank - u32::from(option.is_none());
            }
        }
        self.search.finish(totals, stop)
    }
}
