//! What each technique has cost and saved, by the size of the subproblem. It decides what to try.
//!
//! Work is reckoned in rough cycles, and never read from a clock, so that a search can be repeated.

/// Running means forget at this rate.
const MEMORY: f32 = 64.0;
/// Every technique gets so many tries in a class before it is judged.
const FREE_TRIES: f32 = 2.0;
/// What it costs to branch on a node, instead of leaving it to a sweep.
const BRANCHING: f32 = 500.0;
/// Sweeps are for want of anything better: they go on unless they take so many times the work.
const SWEEP_MARGIN: f32 = 1.5;
/// The share of the work that goes to sweeps all the same, in case they have got better.
const SWEEP_ALLOWANCE: f32 = 0.02;

#[derive(Clone, Copy)]
pub enum Technique {
    Memo,
    LookAhead,
    Components,
}

impl Technique {
    /// The share of the work that it may spend while it earns nothing.
    fn allowance(self) -> f32 {
        match self {
            Self::Memo => 0.02,
            Self::LookAhead => 0.03,
            Self::Components => 0.005,
        }
    }

    /// The share that it must save, net, to be worth giving up sweeps for.
    fn bar(self) -> f32 {
        match self {
            Self::Memo | Self::Components => 0.15,
            Self::LookAhead => 0.1,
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
    accounts: [Account; 3],
}

#[derive(Clone)]
pub struct Ledger(Vec<Class>);

impl Default for Ledger {
    fn default() -> Self {
        Self(vec![Class::default(); 4 * 33])
    }
}

impl Ledger {
    /// There are four classes for each doubling: a float's exponent, and its next two bits.
    pub fn class(&mut self, live: usize) -> &mut Class {
        &mut self.0[(((live.max(1) as f32).to_bits() - 1f32.to_bits()) >> 21) as usize]
    }
}

impl Class {
    pub fn usual_work(&self) -> Option<f32> {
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

    pub fn record_sweep(&mut self, work: f32) {
        self.swept.add(work);
        self.sweep_credit = -self.swept.value;
    }

    pub fn affords(&mut self, technique: Technique) -> bool {
        let account = &mut self.accounts[technique as usize];
        account.credit += self.work.value * technique.allowance();
        account.credit >= 0.0 || account.cost.samples < FREE_TRIES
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
    pub fn favors_sweep(&self) -> bool {
        let pays = |technique: Technique| {
            let Account { cost, share_saved, .. } = self.accounts[technique as usize];
            share_saved.value - (cost.value + BRANCHING) / self.work.value > technique.bar()
        };
        (self.swept.value <= SWEEP_MARGIN * self.branched.value || self.sweep_credit >= 0.0)
            && ![Technique::Memo, Technique::LookAhead, Technique::Components].into_iter().any(pays)
    }
}
