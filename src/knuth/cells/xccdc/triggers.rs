//! The lists by which XCCDC knows which supports it has to replace.
//!
//! An option's *triggers* are the pairs of an option and a primary item that it supports. When it
//! goes, the pairs that still matter become *fixits* of their options, which wait in a queue. The
//! others stay, sorted by the *age* at which they ceased to matter: `2s` for an exclusion in stage
//! `s`, and `2s + 1` for an inclusion. A *hint* above the triggers of one age says that none from
//! there down is older, and holds for as long as that age's stage keeps its stamp.
//!
//! The original links these stacks through a pool of cells. Here they are arrays, and only the
//! number of free cells is kept, since the mems and the bytes depend on it.

use std::collections::VecDeque;
use std::mem::take;

use crate::knuth::cells::hint::prefetch;
use crate::knuth::cells::store::Items;
use crate::knuth::meter::Meter;
use crate::knuth::snapshot::{Supports, has_room};
use crate::problem::Item;

/// The age of an option that has been queued, and has not gone since.
const QUEUED: i32 = i32::MAX;

/// A trigger names the option that is supported, and a fixit names the support that was lost.
#[derive(Clone, Copy)]
struct Pair {
    option: u32,
    item: Item,
}

impl Pair {
    /// A hint has this bit and its age in place of an option, and its stamp in place of an item.
    const HINT: u32 = 1 << 31;
}

/// The cells of the original's pool. A pair or a hint takes two, and a place in the queue one.
#[derive(Clone, Copy)]
pub struct Pool {
    /// How many have ever been used, with the one that heads the list of free cells.
    pub size: u64,
    free: u64,
}

impl Pool {
    /// Returns the mems, one for each cell that comes from the free list.
    #[inline(always)]
    pub fn take(&mut self, cells: u64) -> u64 {
        let reused = cells.min(self.free);
        self.free -= reused;
        self.size += cells - reused;
        reused
    }

    #[inline(always)]
    fn give_back(&mut self, cells: u64) -> u64 {
        self.free += cells;
        cells
    }
}

/// What is kept for one option, in one cache line.
#[derive(Clone, Default)]
#[repr(align(64))]
struct OptionState {
    /// Its age when it last went, unless it has been queued since.
    age: i32,
    is_gone: bool,
    triggers: Vec<Pair>,
    fixits: Vec<Pair>,
}

pub struct Triggers {
    pub pool: Pool,
    /// The age that an option gets if it goes now. It is -1 before the search.
    pub age: i32,
    states: Vec<OptionState>,
    /// The options that are gone, in the order in which they went.
    gone: Vec<u32>,
    queue: VecDeque<u32>,
    /// For each age, room to sort triggers in.
    buckets: Vec<Vec<Pair>>,
    stage_stamps: Vec<u32>,
    last_stamp: u32,
}

impl Triggers {
    pub fn new(options: usize) -> Self {
        Self {
            pool: Pool { size: 1, free: 0 },
            age: -1,
            states: vec![OptionState::default(); options],
            gone: Vec::new(),
            queue: VecDeque::new(),
            buckets: Vec::new(),
            stage_stamps: Vec::new(),
            last_stamp: 0,
        }
    }

    /// The lists, for a snapshot in some stage. The queue must be empty.
    pub fn saved(&self, stage: usize) -> Supports {
        let trigger = |&Pair { option, item }: &Pair| {
            (
                if option < Pair::HINT { option as i32 } else { !((option ^ Pair::HINT) as i32) },
                item.0,
            )
        };
        let option =
            |state: &OptionState| (state.age, state.triggers.iter().map(trigger).collect());
        Supports {
            options: self.states.iter().map(option).collect(),
            pool_size: self.pool.size,
            pool_free: self.pool.free,
            stage_stamps: self.stage_stamps[..=stage].into(),
            last_stamp: self.last_stamp,
            ..Supports::default()
        }
    }

    /// Takes saved lists, once the saved path has been followed. `None` if they do not fit it.
    pub fn recall(&mut self, saved: &Supports, primaries: usize) -> Option<()> {
        let options = self.states.len();
        let pair = |&(option, item): &(i32, u32)| match u32::try_from(option) {
            Ok(option) => ((option as usize) < options && (item as usize) < primaries)
                .then_some(Pair { option, item: Item(item) }),
            Err(_) => Some(Pair { option: Pair::HINT | !option as u32, item: Item(item) }),
        };
        for (state, &(age, ref triggers)) in self.states.iter_mut().zip(&saved.options) {
            (!state.is_gone || state.age == age).then_some(())?;
            (state.age, state.triggers) = (age, triggers.iter().map(pair).collect::<Option<_>>()?);
        }
        let fits =
            saved.options.len() == options && saved.stage_stamps.len() == self.stage_stamps.len();
        (fits
            && saved.pool_free <= saved.pool_size
            && has_room(16u64.saturating_mul(saved.pool_size)))
        .then_some(())?;
        self.pool = Pool { size: saved.pool_size, free: saved.pool_free };
        (self.stage_stamps, self.last_stamp) = (saved.stage_stamps.clone(), saved.last_stamp);
        Some(())
    }

    /// Gives a stage a new stamp, which voids the hints of its earlier visits.
    pub fn enter_stage(&mut self, stage: usize, meter: &mut Meter) {
        self.stage_stamps.truncate(stage);
        self.last_stamp = self.last_stamp.wrapping_add(1);
        if self.last_stamp == 0 {
            for OptionState { triggers: list, .. } in &mut self.states {
                let before = list.len();
                list.retain(|pair| pair.option < Pair::HINT);
                let hints = (before - list.len()) as u64;
                meter.charge(4 * list.len() as u64 + 3 * hints + self.pool.give_back(2 * hints));
            }
            (self.stage_stamps, self.last_stamp) = ((0..stage as u32).collect(), stage as u32);
            meter.charge(stage as u64);
        }
        self.stage_stamps.push(self.last_stamp);
        self.buckets.resize_with(self.buckets.len().max(2 * stage + 2), Vec::new);
        meter.charge(1);
    }

    #[inline(always)]
    pub fn is_live(&self, option: usize) -> bool {
        !self.states[option].is_gone
    }

    #[inline(always)]
    pub fn live_count(&self) -> usize {
        self.states.len() - self.gone.len()
    }

    /// Brings back the options that went since this many were live.
    pub fn revive(&mut self, live_count: usize) {
        let kept = self.states.len() - live_count;
        for &option in &self.gone[kept..] {
            self.states[option as usize].is_gone = false;
        }
        self.gone.truncate(kept);
    }

    /// Records that an option has gone, without a look at its triggers.
    #[inline(always)]
    pub fn record_gone(&mut self, option: usize) {
        let state = &mut self.states[option];
        (state.age, state.is_gone) = (self.age, true);
        self.gone.push(option as u32);
    }

    #[inline(always)]
    pub fn add(&mut self, support: usize, option: usize, item: Item) {
        self.states[support].triggers.push(Pair { option: option as u32, item });
    }

    /// Turns the triggers of an option that has just gone into fixits, if they still matter.
    #[inline(never)]
    pub fn fire(&mut self, option: usize, items: &Items, meter: &mut Meter) {
        self.record_gone(option);
        let Self { pool, states, queue, buckets, stage_stamps, .. } = self;
        let (states, buckets) = (&mut states[..], &mut buckets[..]);
        let (now, mut list) = (self.age, take(&mut states[option].triggers));
        let stamp_of = |age: i32| stage_stamps[(age as usize).div_ceil(2)];
        let (mut mems, mut least_age, mut cutoff) = (3, QUEUED, -1); // its age, and its list twice
        let mut pairs = list.iter();
        while let Some(&pair) = pairs.next_back() {
            let Some(state) = states.get_mut(pair.option as usize) else {
                let age = (pair.option ^ Pair::HINT) as i32;
                mems += 2 + u64::from(age < now);
                if age < now && pair.item.0 == stamp_of(age) {
                    cutoff = age;
                    break;
                }
                mems += pool.give_back(2);
                continue;
            };
            let mut age = state.age;
            if state.is_gone {
                mems += 5; // the pair, the age, and the option's first node
            } else {
                mems += if age <= now { 6 } else { 4 }; // also the item's position
                if items.is_active(pair.item) {
                    if state.fixits.is_empty() {
                        queue.push_back(pair.option);
                        state.age = QUEUED;
                        mems += 2 + pool.take(1);
                    }
                    state.fixits.push(Pair { option: option as u32, ..pair });
                    mems += 4;
                    continue;
                }
                age = now;
            }
            if let Some(bucket) = buckets.get_mut(age as usize) {
                bucket.push(pair);
                (mems, least_age) = (mems + 3, least_age.min(age));
            } else {
                mems += pool.give_back(2); // It went before the search, for good.
            }
        }
        // A valid hint stays, unless a new one will stand for it.
        let kept = pairs.len() + usize::from(cutoff >= 0 && least_age > cutoff);
        list.truncate(kept);
        if least_age <= cutoff {
            mems += 1 + pool.give_back(2);
        }
        for age in least_age..now + 1 {
            let bucket = &mut buckets[age as usize];
            mems += u64::from(age < now);
            if !bucket.is_empty() {
                // Most buckets are too short to repay a call of `memcpy`.
                bucket.iter().for_each(|&pair| list.push(pair));
                bucket.clear();
                mems += 4;
                if age < now {
                    list.push(Pair { option: Pair::HINT | age as u32, item: Item(stamp_of(age)) });
                    mems += 4 + pool.take(2);
                }
            }
        }
        states[option].triggers = list;
        meter.charge(mems);
    }

    /// Asks the processor for the triggers that `fire` will read first.
    #[inline(always)]
    pub fn prefetch(&self, option: usize) {
        let list = &self.states[option].triggers;
        if let Some(last) = list.len().checked_sub(1) {
            prefetch(list, last);
            prefetch(list, last / 2);
        }
    }

    #[inline(always)]
    pub fn dequeue(&mut self, meter: &mut Meter) -> Option<usize> {
        let option = self.queue.pop_front()?;
        meter.charge(1 + self.pool.give_back(1));
        Some(option as usize)
    }

    /// The option that is next in the queue, whose fixits the processor is asked for.
    #[inline(always)]
    pub fn peek(&self) -> Option<usize> {
        let option = *self.queue.front()? as usize;
        prefetch(&self.states[option].fixits, 0);
        Some(option)
    }

    /// Turns an option's fixits, the latest first, into triggers of the supports that `find` gives.
    /// False if it gives none for one, which then remains.
    #[inline(always)]
    pub fn fix(&mut self, option: usize, mut find: impl FnMut(Item) -> Option<usize>) -> bool {
        let states = &mut self.states[..];
        let mut fixits = take(&mut states[option].fixits);
        while let Some(&Pair { item, .. }) = fixits.last()
            && let Some(support) = find(item)
        {
            fixits.pop();
            states[support].triggers.push(Pair { option: option as u32, item });
        }
        states[option].fixits = fixits;
        states[option].fixits.is_empty()
    }

    /// Gives an option's fixits back to their old supports, which will be right after backtracking.
    #[inline(always)]
    pub fn revert(&mut self, option: usize, meter: &mut Meter) {
        let states = &mut self.states[..];
        meter.charge(2 + 5 * states[option].fixits.len() as u64);
        while let Some(fixit) = states[option].fixits.pop() {
            states[fixit.option as usize].triggers.push(Pair { option: option as u32, ..fixit });
        }
    }

    pub fn clear_queue(&mut self, meter: &mut Meter) {
        while let Some(option) = self.dequeue(meter) {
            self.revert(option, meter);
        }
    }

    /// Drops the triggers of the options that went before the search.
    pub fn tidy(&mut self, meter: &mut Meter) {
        let are_gone = Vec::from_iter(self.states.iter().map(|state| state.is_gone));
        meter.charge(2 * are_gone.len() as u64);
        for OptionState { triggers, .. } in self.states.iter_mut().filter(|state| !state.is_gone) {
            let before = triggers.len() as u64;
            triggers.retain(|pair| !are_gone[pair.option as usize]);
            let dropped = before - triggers.len() as u64;
            meter.charge(1 + 3 * before + dropped + self.pool.give_back(2 * dropped));
        }
    }
}
