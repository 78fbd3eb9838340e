//! Sharing the work between the search and the other methods.
//!
//! The search sets the pace. At widening intervals it stops to let each other method catch up with
//! its share of the work so far, so a method that cannot win costs no more than that share. Work is
//! reckoned in rough cycles, and never read from a clock, so a run on one thread is repeatable.

use std::sync::{Mutex, OnceLock};

use num_bigint::BigUint;

use crate::run::{Halt, Stop};

/// A way to answer the whole problem that can be paused. It does nothing before its first turn.
pub trait Method: Send {
    /// The work that it may spend for each unit of the search's, while its end is not in sight.
    fn share(&self) -> f64;

    /// The work that it expects still to need.
    fn forecast(&self) -> Option<u64> {
        None
    }

    /// Does about so much work, and some in any case. A halt ends the turn early.
    fn advance(&mut self, work: u64, halt: &Halt) -> Turn;
}

pub enum Turn {
    /// It spent this work, and can go on.
    Paused(u64),
    GaveUp,
    Counted(BigUint),
}

struct Account<'a> {
    method: Box<dyn Method + 'a>,
    spent: u64,
}

#[derive(Default)]
pub struct Schedule<'a> {
    accounts: Mutex<Vec<Account<'a>>>,
    count: OnceLock<BigUint>,
}

impl<'a> Schedule<'a> {
    pub fn new(methods: impl IntoIterator<Item = Box<dyn Method + 'a>>) -> Self {
        let accounts = methods.into_iter().map(|method| Account { method, spent: 0 });
        Self { accounts: Mutex::new(accounts.collect()), count: OnceLock::new() }
    }

    /// The whole problem's count, if a method has found it. That method has halted the search.
    pub fn count(&self) -> Option<&BigUint> {
        self.count.get()
    }

    /// Gives each method what it is owed beside a search that has done `work`.
    pub fn take_turns(&self, work: u64, halt: &Halt) {
        let Ok(mut accounts) = self.accounts.try_lock() else { return }; // another thread is at it
        accounts.retain_mut(|account| {
            while let (owed @ 1.., Ok(())) = (account.owed(work), halt.check()) {
                match account.method.advance(owed, halt) {
                    Turn::Paused(spent) => account.spent += spent.max(1),
                    Turn::GaveUp => return false,
                    Turn::Counted(count) => {
                        self.count.get_or_init(|| count);
                        halt.request(Stop::Limit);
                    }
                }
            }
            true
        });
    }
}

impl Account<'_> {
    /// A method that expects to end within the search's work goes on for as long as it does so.
    fn owed(&self, work: u64) -> u64 {
        match self.method.forecast() {
            Some(rest) if rest <= work => rest / 8 + 1,
            _ => ((self.method.share() * work as f64) as u64).saturating_sub(self.spent),
        }
    }
}
