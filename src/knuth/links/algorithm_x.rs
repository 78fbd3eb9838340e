//! Algorithm X (DLX1) and, since colours are the store's business, Algorithm C (DLX2).

use super::bitsets::Bitsets;
use super::scan::Best;
use super::search::{Frame, LinksSearch};
use super::summary::Summary;
use super::tree::Tree;
use crate::knuth::meter::Meter;
use crate::knuth::setup::Outcome;
use crate::knuth::snapshot::Rolls;
use crate::problem::Item;
use crate::run::{Flow, Stop};

pub struct AlgorithmX<'a, const TRACE: bool> {
    pub search: LinksSearch<'a, TRACE>,
    pub bitsets: Option<Bitsets<'a>>,
}

impl<const TRACE: bool> Tree for AlgorithmX<'_, TRACE> {
    /// Steps X2 to X4.
    #[inline(always)]
    fn open(&mut self) -> Flow<bool> {
        let search = &mut self.search;
        if search.links.active_count() == 0 {
            if search.rules.counts_solutions_as_nodes {
                search.watch.meter.visit(search.frames.len());
            }
            search.watch.shape(None);
            return search.solution(&[]).map(|()| false);
        }
        search.visit()?;
        let hopeless = if search.rules.stops_at_empty_item { 0 } else { i32::MIN };
        let scan = search.scanner.scan::<true>(&search.links, hopeless);
        let Some(best @ Best { item, degree, score }) = scan.best else {
            unreachable!("some item is active")
        };
        let meter = &mut search.watch.meter;
        meter.charge_choice(scan.mems);
        meter.max_degree = meter.max_degree.max(degree as u32);
        search.trace_scan(&scan);
        search.watch.shape(Some((score, item)));
        if degree == 0 {
            // Covering an empty item and uncovering it again moves nothing.
            search.watch.meter.charge(4 + 2 + 4);
            search.watch.meter.updates += 1;
            search.leave_level();
            return Ok(false);
        }
        search.links.cover(item, &mut search.watch.meter);
        search.push(best, true);
        Ok(true)
    }

    /// Step X5 as far as the choice of an option, or else X7.
    #[inline(always)]
    fn advance(&mut self) -> bool {
        let search = &mut self.search;
        let advanced = search.next_option().is_some();
        if !advanced {
            search.links.undo(&mut search.watch.meter);
            search.frames.pop();
            search.leave_level();
        }
        advanced
    }

    /// The rest of step X5.
    #[inline(always)]
    fn descend(&mut self) {
        let search = &mut self.search;
        search.trace_branch();
        if let Frame { item, option: Some(option), .. } = search.frame() {
            search.links.include::<false>(option, item, 0, &mut search.watch.meter);
        }
        search.watch.meter.charge(1); // the test for a solution
    }

    /// Step X6.
    #[inline(always)]
    fn ascend(&mut self) {
        self.search.links.undo(&mut self.search.watch.meter);
    }

    #[inline(always)]
    fn shortcut(&mut self) -> bool {
        if let Some(bitsets) = &mut self.bitsets
            && bitsets.account(&mut self.search)
        {
            return true;
        }
        let Some(_) = self.search.take_last_option() else { return false };
        let meter = &mut self.search.watch.meter;
        meter.charge(1); // the test for a solution
        meter.max_degree = meter.max_degree.max(1);
        true
    }

    fn reopen(&mut self, item: Item) -> Option<()> {
        let (best, search) = (self.search.choice_of(item)?, &mut self.search);
        search.links.cover(item, &mut search.watch.meter);
        search.push(best, true);
        Some(())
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
        let totals = self.search.links.totals();
        self.search.finish(totals, stop)
    }
}
