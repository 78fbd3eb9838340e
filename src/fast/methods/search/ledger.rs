//! What the costly techniques have cost and saved, by the size of the subproblem. It decides where
//! to try the memo, look-ahead, components, sweeps and compaction.
//!
//! Work is reckoned in rough cycles, and never read from a clock, so that a search can be repeated.

use super::store::Store;
use crate::bits::Model;
use crate::fast::tuning::Tuning;

/// A sweep is given up at this multiple of the usual work, but not before the work of this many builds.
const SWEEP_OVERRUN_FACTOR: f32 = 20.0;
const SWEEP_OVERRUN_BUILDS: f32 = 200.0;
/// Sweeps that are given up may waste this much work, and this share of all the other work.
const SWEEP_WASTE_WORK: f32 = 5e7;
const SWEEP_WASTE_SHARE: f32 = 0.5;
/// No sweep takes more work than this, since it does not heed a halt.
const MAX_SWEEP_WORK: f32 = 4e8;
/// Sweeps go on unless they take this multiple of the work of branching.
const SWEEP_LOSS_FACTOR: f32 = 2.0;
/// The share of the work that goes to sweeps all the same, in case they have got better.
const SWEEP_RETRY_SHARE: f32 = 0.02;
/// Branching in place of a sweep adds the work of about this many builds.
const BRANCHING_BUILDS: f32 = 3.0;
/// The share that a technique must save, net, to be worth giving up sweeps for.
const SAVING_TO_BEAT_SWEEPS: f32 = 0.06;
/// Nothing is swept while look-ahead saves this share, since its gains multiply from level to level.
const STRONG_LOOK_AHEAD_SAVING: f32 = 0.3;
/// A store is compacted when less than this share of its options is live, if the work that this
/// saves is more than the cost times the factor.
const COMPACTION_LIVE_SHARE: f32 = 0.75;
const COMPACTION_GAIN_FACTOR: f32 = 1.5;
/// A running mean is of about this many of the latest samples.
const MEAN_SAMPLES: f32 = 64.0;
/// Until a class has a usual work, it is taken to be this multiple of the cost of a technique.
const UNKNOWN_WORK_FACTOR: f32 = 8.0;

/// The techniques that have accounts. Sweeps and compaction are judged by the classes' mean work.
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
        self.samples = (self.samples + 1.0).min(MEAN_SAMPLES);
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
    tuning: Tuning,
    /// The work of the sweeps that were given up.
    lost: f32,
    /// The share that look-ahead saves, over all classes that are not too small for sweeps.
    look_ahead: Mean,
}

impl Ledger {
    pub fn new(tuning: &Tuning) -> Self {
        Self {
            classes: vec![Class::default(); 4 * 33],
            tuning: *tuning,
            lost: 0.0,
            look_ahead: Mean::default(),
        }
    }

    pub fn affords(&mut self, technique: Technique, live: usize) -> bool {
        let switch = match technique {
            Technique::Memo => self.tuning.memo,
            Technique::LookAhead => self.tuning.look_ahead,
            Technique::Components => self.tuning.components,
        };
        switch.decide(|| self.class(live).affords(technique))
    }

    /// `work` is that of the whole search so far, here and below. Sweeps take no weights.
    pub fn favors_sweep(&mut self, live: usize, model: &Model, work: u64) -> bool {
        let build = model.build_cost(live) as f32;
        let Tuning { least_sweep_builds: least, most_sweep_builds: most, .. } = self.tuning;
        let range = least as f32 * build..(most as f32 * build).min(self.stake(work) / 2.0);
        let (is_allowed, class) =
            (self.look_ahead.value < STRONG_LOOK_AHEAD_SAVING, self.class(live));
        let pays = is_allowed && range.contains(&class.work.value) && class.favors_sweep(build);
        !model.has_weights() && self.tuning.sweeps.decide(|| pays)
    }

    pub fn settle_look_ahead(&mut self, live: usize, model: &Model, cost: u64, share_saved: f32) {
        let least = self.tuning.least_sweep_builds as f32 * model.build_cost(live) as f32;
        let class = self.class(live);
        class.settle(Technique::LookAhead, cost, share_saved);
        // Small subproblems mostly die at once, which says nothing against sweeping larger ones.
        if class.usual_work().is_none_or(|work| work > least) {
            self.look_ahead.add(share_saved);
        }
    }

    /// The work at which a sweep is given up.
    pub fn sweep_deadline(&mut self, live: usize, model: &Model, work: u64) -> u64 {
        let least = SWEEP_OVERRUN_BUILDS * model.build_cost(live) as f32;
        (SWEEP_OVERRUN_FACTOR * self.class(live).work.value).max(least).min(self.stake(work)) as u64
    }

    /// The most work that may be risked on one sweep.
    fn stake(&self, work: u64) -> f32 {
        (SWEEP_WASTE_WORK + SWEEP_WASTE_SHARE * (work as f32 - self.lost) - self.lost)
            .min(MAX_SWEEP_WORK)
    }

    /// The loss is recorded at once, so that the nodes below do not make the same mistake.
    pub fn record_lost_sweep(&mut self, live: usize, work: u64) {
        self.lost += work as f32;
        self.class(live).record_sweep(work as f32);
    }

    /// A step costs about in proportion to the options that the store was made for.
    pub fn favors_compaction(&mut self, store: &dyn Store, model: &Model) -> bool {
        let live = store.live_count();
        let left = live as f32 / store.options().len() as f32;
        let (cost, usual) = (model.build_cost(live) as f32, self.class(live).usual_work());
        let pays = usual.is_none_or(|work| work * (1.0 - left) > COMPACTION_GAIN_FACTOR * cost);
        self.tuning.compaction.decide(|| left < COMPACTION_LIVE_SHARE && pays)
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
            self.sweep_credit += SWEEP_RETRY_SHARE * work;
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
        let (cost, usual) =
            (cost as f32, self.usual_work().unwrap_or(UNKNOWN_WORK_FACTOR * cost as f32));
        let account = &mut self.accounts[technique as usize];
        account.credit = (account.credit + share_saved * usual - cost).min(MEAN_SAMPLES * cost);
        account.cost.add(cost);
        account.share_saved.add(share_saved);
    }

    /// A sweep gives up every technique below it. That is a loss where branching has proved
    /// cheaper, or where some technique pays so well that it probably does a level deeper too.
    fn favors_sweep(&self, build: f32) -> bool {
        let pays = |Account { cost, share_saved, .. }: &Account| {
            share_saved.value - (cost.value + BRANCHING_BUILDS * build) / self.work.value
                > SAVING_TO_BEAT_SWEEPS
        };
        let is_cheaper = self.swept.value <= SWEEP_LOSS_FACTOR * self.branched.value;
        (is_cheaper || self.sweep_credit >= 0.0) && !self.accounts.iter().any(pays)
    }
}
