//! The store, kept domain consistent.
//!
//! After each public call that succeeds, every live option has a *support* in every active primary
//! item that it lacks: a live option of that item that is compatible with it. A support is never
//! taken back, since it still is one after backtracking.

use super::support::Supports;
use super::trace::Remark;
use super::triggers::Triggers;
use crate::bits::{Kernel, Simd, vectorized};
use crate::knuth::cells::hint::prefetch;
use crate::knuth::cells::rules::Rules;
use crate::knuth::cells::store::{Node, NodeInfo, Store, Verdict, Wipeout};
use crate::knuth::observer::Watch;
use crate::knuth::setup::Setup;
use crate::problem::{Color, Item, Problem};
use crate::run::Stop;

pub struct Consistency<'a, const TRACE: bool> {
    pub store: Store,
    pub triggers: Triggers,
    pub watch: Watch<'a, TRACE>,
    pub supports: Supports<'a>,
    /// Why a long step was broken off, if one was. The store is then not consistent.
    pub stop: Option<Stop>,
    problem: &'a Problem,
    kernel: Kernel,
    /// The items that an inclusion deactivates, each with its colour.
    covered: Vec<(Item, Color)>,
}

impl<'a, const TRACE: bool> Consistency<'a, TRACE> {
    /// Each of the problem's options must start with a primary item.
    pub fn new(Setup { problem, kernel, .. }: Setup<'a>, watch: Watch<'a, TRACE>) -> Self {
        Self {
            store: Store::new(problem, Rules::XCCDC),
            triggers: Triggers::new(problem.options.len()),
            watch,
            problem,
            kernel,
            supports: Supports::new(problem, kernel),
            stop: None,
            covered: Vec::new(),
        }
    }

    /// Finds the first supports, and purges the options that lack one.
    pub fn establish(&mut self) -> Result<(), Wipeout> {
        self.triggers.pool.take(1); // the rear of the queue
        vectorized!(self.kernel, |simd| self.find_first_supports(simd))?;
        self.empty_queue()?;
        self.triggers.tidy(&mut self.watch.meter);
        Ok(())
    }

    #[inline(always)]
    fn find_first_supports(&mut self, simd: impl Simd) -> Result<(), Wipeout> {
        for option in 0..self.triggers.live_count() {
            if self.must_stop() {
                break;
            }
            let mut mems = self.supports.mark(option);
            for item in (0..self.store.items().active_primary_count() as u32).map(Item) {
                mems += 2; // the item, and its mark
                if self.supports.is_marked(item) {
                    continue;
                }
                let (support, search) = self.supports.find(simd, item, &self.store);
                self.watch.remark(Remark::Support { option, item, support });
                mems += search;
                let Some(support) = support else {
                    self.watch.meter.charge(std::mem::take(&mut mems));
                    self.purge(option, "purging")?;
                    break;
                };
                mems += 6 + self.triggers.pool.take(2);
                self.triggers.add(support, option, item);
            }
            self.watch.meter.charge(mems + 1); // the option's length
        }
        Ok(())
    }

    pub fn include(&mut self, chosen: Node, stage: usize) -> Result<(), Wipeout> {
        let (store, meter) = (&mut self.store, &mut self.watch.meter);
        self.triggers.age = 2 * stage as i32 + 1;
        meter.charge(4 + store.matrix().walk_back_mems(chosen) + 1); // the call, and the last spacer
        self.covered.clear();
        let NodeInfo { first, end, .. } = store.matrix().info(chosen);
        for node in (first..end).map(Node) {
            let item = store.item(node);
            meter.charge(2); // its item, and that item's position
            if !store.is_sealed(item) {
                store.deactivate(item);
                self.covered.push((item, store.matrix().info(node).color));
                meter.charge(if store.items().is_primary(item) { 5 } else { 7 });
                meter.updates += 1;
            }
        }
        for index in (0..self.covered.len()).rev() {
            self.block_rivals(chosen, self.covered[index])?;
        }
        for &(item, _) in &self.covered {
            self.store.seal(item);
            self.watch.meter.charge(1 + u64::from(self.store.items().is_primary(item)));
        }
        let (age, option) = (self.triggers.age, self.store.matrix().option(chosen));
        self.watch.remark(Remark::Purge { age, cause: "choosing", option });
        self.triggers.record_gone(option);
        self.watch.meter.charge(1);
        self.empty_queue()
    }

    pub fn exclude(&mut self, member: Node, stage: usize) -> Result<(), Wipeout> {
        self.triggers.age = 2 * stage as i32;
        self.watch.meter.charge(1 + self.store.matrix().walk_back_mems(member)); // the choice
        self.purge(self.store.matrix().option(member), "removing")?;
        self.empty_queue()
    }

    #[inline(always)]
    pub fn first_node(&self, option: usize) -> Node {
        Node(self.problem.options.span(option).start as u32)
    }

    #[inline(always)]
    fn must_stop(&mut self) -> bool {
        self.watch.poll_in_step().inspect_err(|&stop| self.stop = Some(stop)).is_err()
    }

    /// Purges the options that clash with the chosen one on an item.
    #[inline(always)]
    fn block_rivals(&mut self, chosen: Node, (item, color): (Item, Color)) -> Result<(), Wipeout> {
        self.watch.meter.charge(2 + u64::from(!self.store.items().is_primary(item)));
        for slot in self.store.slots(item).rev() {
            let rival = self.store.member(slot);
            let is_colored = color.0 != Color::NONE.0;
            self.watch.meter.charge(1 + u64::from(is_colored));
            if is_colored && self.store.matrix().info(rival).color.0 == color.0 {
                continue;
            }
            self.watch.meter.charge(self.store.matrix().walk_back_mems(rival));
            let option = self.store.matrix().option(rival);
            if option != self.store.matrix().option(chosen) {
                self.purge(option, "blocking")?;
            }
        }
        Ok(())
    }

    /// Takes an option out of the problem, and queues those that it supported. This is `opt_out`.
    #[inline(never)]
    fn purge(&mut self, option: usize, cause: &'static str) -> Result<(), Wipeout> {
        self.watch.remark(Remark::Purge { age: self.triggers.age, cause, option });
        self.triggers.prefetch(option);
        let (member, meter) = (self.first_node(option), &mut self.watch.meter);
        meter.charge(4 - 2); // the call, less a fetch and a walk back that `remove` charges
        if let Err(wipeout) =
            self.store.remover(Rules::XCCDC, meter, |_| Verdict::Fail).remove(member)
        {
            self.triggers.clear_queue(meter);
            return Err(wipeout);
        }
        self.triggers.fire(option, self.store.items(), meter);
        Ok(())
    }

    #[inline(never)]
    fn empty_queue(&mut self) -> Result<(), Wipeout> {
        self.watch.meter.charge(4); // the call
        vectorized!(self.kernel, |simd| self.replace_supports(simd))
    }

    /// Replaces each support that was lost, or else purges the option that lost it.
    #[inline(always)]
    fn replace_supports(&mut self, simd: impl Simd) -> Result<(), Wipeout> {
        while !self.must_stop()
            && let Some(option) = self.triggers.dequeue(&mut self.watch.meter)
        {
            if let Some(next) = self.triggers.peek() {
                prefetch(self.problem.options.values(), self.first_node(next).index());
            }
            self.watch.meter.charge(1); // its age
            if !self.triggers.is_live(option) {
                self.triggers.revert(option, &mut self.watch.meter);
                continue;
            }
            let Self { store, triggers, supports, watch, .. } = self;
            let mut mems = supports.mark(option) + 1; // its list
            let is_supported = triggers.fix(
                option,
                #[inline(always)]
                |item| {
                    let (support, search) = supports.find(simd, item, store);
                    watch.remark(Remark::Support { option, item, support });
                    mems += 2 + search + if support.is_some() { 4 } else { 0 };
                    support
                },
            );
            watch.meter.charge(mems);
            if !is_supported {
                triggers.revert(option, &mut watch.meter);
                self.purge(option, "purging")?;
            }
            self.watch.meter.charge(1); // its list
        }
        Ok(())
    }
}
