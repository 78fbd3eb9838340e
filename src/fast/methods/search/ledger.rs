//! What each technique has cost and saved, by the size of the subproblem. It decides what to try.
//!
//! Work is reckoned in rough cycles, and never read from a clock, so that a search can be repeated.

use super::store::Store;
use crate::bits::Model;

/// A subproblem is swept if it usually takes the work of at least and at most so many packings.
const LEAST_PACKINGS: f32 = 1.5;
const MOST_PACKINGS: f32 = 500.0;
/// A sweep is given up at so many times the usual work, or the work of so many packings.
const PATIENCE: f32 = 20.0;
const PATIENT_PACKINGS: f32 = 200.0;
/// Sweeps that are given up may waste this much work, and this share of all the other work.
const FIRST_STAKE: f32 = 5e7;
const STAKE_SHARE: f32 = 0.5;
/// No sweep takes more work than this, since it does not heed a halt.
const MAX_STAKE: f32 = 4e8;
/// A store is repacked below this share of its options, if that saves so many times its cost.
const REPACK_SHARE: f32 = 0.75;
const REPACK_GAIN: f32 = 1.5;
/// Running means forget at this rate.
const MEMORY: f32 = 64.0;
/// Sweeps go on unless they take so many times the work of branching.
const SWEEP_MARGIN: f32 = 2.0;
/// Branching in place of a sweep adds the work of about so many packings.
const BRANCHING_PACKINGS: f32 = 3.0;
/// The share that a technique must save, net, to be worth giving up sweeps for.
const BAR: f32 = 0.06;
/// The share of the work that goes to sweeps all the same, in case they have got better.
const SWEEP_ALLOWANCE: f32 = 0.02;
/// Nothing is swept while look-ahead saves this share, since its gains multiply from level to level.
const STRONG_LOOK_AHEAD: f32 = 0.3;

/// Each technique can be forced on or off, for tests. `None` leaves it to the engine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tactics {
    pub techniques: [Option<bool>; Technique::COUNT],
    pub sweep: Option<bool>,
    pub repack: Option<bool>,
    pub bitsets: Option<bool>,
    pub symmetry: Option<bool>,
    pub weights: Option<bool>,
    /// The work before the first restart.
    pub patience: Option<u64>,
}

#[derive(Clone, Copy)]
pub enum Technique {
    Memo,
    LookAhead,
    Components,
}

impl Technique {
    /// `Components` stays the last.
    const COUNT: usize = Self::Components as usize + 1;

    /// The share of the work that it may spend while it earns nothing.
    fn allowance(self) -> f32 {
        match self {
            Self::Memo => 0.02,
            Self::LookAhead => 0.03,
            Self::Components => 0.005,
        }
    }

    /// The tries that it gets in each class before it is judged.
    fn free_tries(self) -> f32 {
        match self {
            Self::Memo | Self::LookAhead => 2.0,
            Self::Components => 1.0,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    value: f32,
    samples: f32,
}

impl Mean {
    fn add(&mut self, sample: f32) {
        self.samples = (self.samples + 1.0).min(MEMORY);
        self.value += (sample - self.value) / self.samples;
    }
}

#[derive(Clone, Copy, Default)]
struct Account {
    credit: f32,
    cost: Mean,
    share_saved: Mean,
}

/// Subproblems with about the same number of live options.
#[derive(Clone, Copy, Default)]
pub struct Class {
    /// The work to solve one: of any, of those that were branched on, and of those swept.
    work: Mean,
    branched: Mean,
    swept: Mean,
    sweep_credit: f32,
    accounts: [Account; Technique::COUNT],
}

#[derive(Clone)]
pub struct Ledger {
    classes: Vec<Class>,
    tactics: Tactics,
    /// The work of the sweeps that were given up.
    lost: f32,
    /// The share that look-ahead saves, over all classes that are not too small for sweeps.
    look_ahead: Mean,
}

impl Ledger {
    pub fn new(tactics: Tactics) -> Self {
        Self {
            classes: vec![Class::default(); 4 * 33],
            tactics,
            lost: 0.0,
            look_ahead: Mean::default(),
        }
    }

    pub fn affords(&mut self, technique: Technique, live: usize) -> bool {
        let forced = self.tactics.techniques[technique as usize];
        forced.unwrap_or_else(|| self.class(live).affords(technique))
    }

    /// `work` is that of the whole search so far, here and below.
    pub fn favors_sweep(&mut self, live: usize, model: &Model, work: u64) -> bool {
        let packing = model.packing_cost(live) as f32;
        let range = LEAST_PACKINGS * packing..(MOST_PACKINGS * packing).min(self.stake(work) / 2.0);
        let (is_allowed, class) = (self.look_ahead.value < STRONG_LOOK_AHEAD, self.class(live));
        let pays = is_allowed && range.contains(&class.work.value) && class.favors_sweep(packing);
        self.tactics.sweep.unwrap_or(pays)
    }

    pub fn settle_look_ahead(&mut self, live: usize, model: &Model, cost: u64, share_saved: f32) {
        let (class, least) = (self.class(live), LEAST_PACKINGS * model.packing_cost(live) as f32);
        class.settle(Technique::LookAhead, cost, share_saved);
        // Small subproblems mostly die at once, which says nothing against sweeping larger ones.
        if class.usual_work().is_none_or(|work| work > least) {
            self.look_ahead.add(share_saved);
        }
    }

    /// The work at which a sweep is given up.
    pub fn sweep_patience(&mut self, live: usize, model: &Model, work: u64) -> u64 {
        let least = PATIENT_PACKINGS * model.packing_cost(live) as f32;
        (PATIENCE * self.class(live).work.value).max(least).min(self.stake(work)) as u64
    }

    /// The most work that may be risked on one sweep.
    fn stake(&self, work: u64) -> f32 {
        (FIRST_STAKE + STAKE_SHARE * (work as f32 - self.lost) - self.lost).min(MAX_STAKE)
    }

    /// Says so at once, lest the nodes below make the same mistake.
    pub fn record_lost_sweep(&mut self, live: usize, work: u64) {
        self.lost += work as f32;
        self.class(live).record_sweep(work as f32);
    }

    /// A step costs about in proportion to the options that the store was made for.
    pub fn favors_repacking(&mut self, store: &dyn Store, model: &Model) -> bool {
        let live = store.live_count();
        let left = live as f32 / store.options().len() as f32;
        let (cost, usual) = (model.packing_cost(live) as f32, self.class(live).usual_work());
        let pays = usual.is_none_or(|work| work * (1.0 - left) > REPACK_GAIN * cost);
        self.tactics.repack.unwrap_or(left < REPACK_SHARE && pays)
    }

    /// There are four classes for each doubling: a float's exponent, and its next two bits.
    pub fn class(&mut self, live: usize) -> &mut Class {
        &mut self.classes[(((live.max(1) as f32).to_bits() - 1f32.to_bits()) >> 21) as usize]
    }
}

impl Class {
    fn usual_work(&self) -> Option<f32> {
        (self.work.samples > 0.0).then_some(self.work.value)
    }

    pub fn record(&mut self, work: u64, was_for_sweep: bool) {
        let work = work as f32;
        self.work.add(work);
        if was_for_sweep {
            self.record_sweep(work);
        } else {
            self.branched.add(work);
            self.sweep_credit += SWEEP_ALLOWANCE * work;
        }
    }

    fn record_sweep(&mut self, work: f32) {
        self.swept.add(work);
        self.sweep_credit = -self.swept.value;
    }

    fn affords(&mut self, technique: Technique) -> bool {
        let account = &mut self.accounts[technique as usize];
        account.credit += self.work.value * technique.allowance();
        account.credit >= 0.0 || account.cost.samples < technique.free_tries()
    }

    /// `share_saved` is the part of the subproblem's usual work that the try made needless.
    pub fn settle(&mut self, technique: Technique, cost: u64, share_saved: f32) {
        let (cost, usual) = (cost as f32, self.usual_work().unwrap_or(8.0 * cost as f32));
        let account = &mut self.accounts[technique as usize];
        account.credit = (account.credit + share_saved * usual - cost).min(MEMORY * cost);
        account.cost.add(cost);
        account.share_saved.add(share_saved);
    }

    /// A sweep gives up every technique below it. That is a loss where branching has proved
    /// cheaper, or where some technique pays so well that it probably does a level deeper too.
    fn favors_sweep(&self, packing: f32) -> bool {
        let pays = |Account { cost, share_saved, .. }: &Account| {
            share_saved.value - (cost.value + BRANCHING_PACKINGS * packing) / self.work.value > BAR
        };
        let is_cheaper = self.swept.value <= SWEEP_MARGIN * self.branched.value;
        (is_cheaper || self.sweep_credit >= 0.0) && !self.accounts.iter().any(pays)
    }
}
