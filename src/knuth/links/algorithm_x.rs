//! Algorithm X (DLX1) and, since colours are the store's business, Algorithm C (DLX2).

use std::hint::select_unpredictable;

use super::bitsets::Bitsets;
use super::search::{Dancer, Frame, Ties};
use crate::knuth::links::Tree;
use crate::knuth::meter::Meter;
use crate::knuth::observer::{Best, Event};
use crate::knuth::setup::Outcome;
use crate::problem::Item;
use crate::run::{Flow, Stop};

pub struct AlgorithmX<'a, const TRACE: bool> {
    pub dancer: Dancer<'a, TRACE>,
    bitsets: Option<Bitsets<'a>>,
}

impl<'a, const TRACE: bool> AlgorithmX<'a, TRACE> {
    pub fn new(dancer: Dancer<'a, TRACE>) -> Self {
        Self { bitsets: Bitsets::new(dancer.setup), dancer }
    }

    /// The first item with the fewest options. `PLAIN` promises no dice and no penalties.
    #[inline(always)]
    fn choose<const PLAIN: bool>(&mut self) -> Best {
        let dancer = &mut self.dancer;
        let variant = dancer.setup.variant;
        let hopeless = if variant.is_2017() { -1 } else { 0 };
        let mut ties = Ties { dice: dancer.dice.as_mut(), count: 0 };
        let (mut best, mut least) = (Item(0), i32::MAX);
        let (mut scanned, mut mems) = (0, 1);
        for item in dancer.links.active_items() {
            scanned += 1;
            let mut score = dancer.links.len(item);
            if !PLAIN && variant.is_sharp() {
                let reads_name = (score <= least) & (score > 1);
                mems += u64::from(reads_name);
                score += select_unpredictable(reads_name, dancer.penalties[item], 0);
            }
            let mut wins = score < least;
            if !PLAIN && ties.dice.is_some() {
                ties.count = if wins { 1 } else { ties.count };
                wins |= score == least && ties.displaces(&mut mems);
            }
            best = select_unpredictable(wins, item, best);
            least = least.min(score);
            if score == hopeless {
                break;
            }
        }
        let degree = dancer.links.len(best);
        let best = Best { item: best, degree, penalty: least - degree, score: None };
        let meter = &mut dancer.watch.meter;
        meter.charge_choice(mems + 2 * scanned as u64); // each item's length and link
        meter.max_degree = meter.max_degree.max(degree as u32);
        dancer.trace_scan(scanned, Some(best));
        best
    }
}

impl<const TRACE: bool> Tree for AlgorithmX<'_, TRACE> {
    #[inline(always)]
    fn open(&mut self) -> Flow<bool> {
        let dancer = &mut self.dancer;
        if dancer.links.active_items().next().is_none() {
            if !dancer.setup.variant.is_2017() {
                dancer.watch.meter.visit(dancer.frames.len());
            }
            dancer.watch.trace(Event::Solved);
            return dancer.solution(&[]).map(|()| false);
        }
        dancer.visit()?;
        let plain = dancer.dice.is_none() && !dancer.setup.variant.is_sharp();
        let best = if plain { self.choose::<true>() } else { self.choose::<false>() };
        let dancer = &mut self.dancer;
        if best.degree == 0 {
            // Covering an empty item and uncovering it again moves nothing.
            dancer.watch.meter.charge(4 + 2 + 4);
            dancer.watch.meter.updates += 1;
            dancer.leave_level();
            return Ok(false);
        }
        dancer.links.cover(best.item, &mut dancer.watch.meter);
        dancer.push(best, true);
        Ok(true)
    }

    #[inline(always)]
    fn advance(&mut self) -> bool {
        let dancer = &mut self.dancer;
        let advanced = dancer.next_option().is_some();
        if !advanced {
            dancer.links.undo(&mut dancer.watch.meter);
            dancer.frames.pop();
            dancer.leave_level();
        }
        advanced
    }

    #[inline(always)]
    fn descend(&mut self) {
        let dancer = &mut self.dancer;
        dancer.trace_branch();
        if let Frame { item, option: Some(option), .. } = dancer.frame() {
            dancer.links.include::<false>(option, item, 0, &mut dancer.watch.meter);
        }
        dancer.watch.meter.charge(1); // the test for a solution
    }

    #[inline(always)]
    fn ascend(&mut self) {
        self.dancer.links.undo(&mut self.dancer.watch.meter);
    }

    #[inline(always)]
    fn shortcut(&mut self) -> bool {
        let Dancer { links, frames, watch, .. } = &mut self.dancer;
        if let Some(bitsets) = &mut self.bitsets
            && bitsets.account(links, frames.len(), &mut watch.meter, watch.alarms)
        {
            return true;
        }
        let Some(_) = self.dancer.take_last_option() else { return false };
        let meter = &mut self.dancer.watch.meter;
        meter.charge(1); // the test for a solution
        meter.max_degree = meter.max_degree.max(1);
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
        let lens = self.dancer.links.lens();
        self.dancer.finish(&lens, stop)
    }
}
