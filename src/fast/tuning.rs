//! The engine's settings that are worth turning, in one table.
//!
//! `DANCE_TUNING=memo=off,trial_work=1e6` overrides some of them, for experiments. No setting can
//! change a count or a cost. *Work* is in rough cycles. A *build* is the work of building a store
//! for the subproblem in hand, so an amount that is given in builds grows with the problem.

use std::fmt;

use crate::error::{Error, Result};

const VARIABLE: &str = "DANCE_TUNING";

macro_rules! table {
    ($($(#[doc = $doc:literal])+ $name:ident: $type:ty = $default:expr,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub struct Tuning {
            $($(#[doc = $doc])+ pub $name: $type,)*
        }

        impl Default for Tuning {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl Tuning {
            fn set(&mut self, name: &str, value: &str) -> Option<()> {
                match name {
                    $(stringify!($name) => self.$name = Setting::parse(value)?,)*
                    _ => return None,
                }
                Some(())
            }

            /// Each setting's name, value and meaning.
            fn rows(&self) -> Vec<(&'static str, &dyn fmt::Display, &'static str)> {
                vec![$((stringify!($name), &self.$name, concat!($($doc),+)),)*]
            }
        }
    };
}

table! {
    /// Whether the search remembers subproblems.
    memo: Switch = Switch::Auto,
    /// Whether it drops options that clash with every option of some item.
    look_ahead: Switch = Switch::Auto,
    /// Whether it looks for independent parts.
    components: Switch = Switch::Auto,
    /// Whether it finishes small subproblems by sweeps.
    sweeps: Switch = Switch::Auto,
    /// Whether it builds a smaller store when most options are dead.
    compaction: Switch = Switch::Auto,
    /// Whether its stores are bitsets, and not sparse sets.
    bitsets: Switch = Switch::Auto,
    /// Whether it searches only one case of each symmetric kind.
    symmetry: Switch = Switch::Auto,
    /// Whether it branches on the items that often fail.
    failure_weights: Switch = Switch::Auto,
    /// Whether the branch and bound finishes small nodes on bitsets.
    endgame: Switch = Switch::Auto,
    /// Whether it adds cutting planes to its relaxations.
    cuts: Switch = Switch::Auto,

    /// The work that the search does before the other methods have their first turns.
    first_turn_work: u64 = 2_000_000,
    /// The builds that are added to first_turn_work.
    first_turn_builds: u64 = 30,
    /// The work that a count does before it looks for symmetries.
    work_before_symmetry: u64 = 300_000,
    /// The work of a trial, after which a search is taken to be long, and is cut into pieces.
    trial_work: u64 = 20_000_000,
    /// The same for each of the many counts that a sample needs.
    sample_trial_work: u64 = 3_000_000,
    /// The builds that are added to the work of either trial.
    trial_builds: u64 = 10,
    /// The work before the first restart. Sooner ones cost more on hard problems than they save.
    work_before_restart: u64 = 200_000_000,
    /// The vertices and edges that a first search for symmetries may visit.
    first_fold_visits: u64 = 150_000,
    /// The visits that are added to first_fold_visits for each entry of the problem.
    fold_visits_per_entry: u64 = 50,
    /// A second search follows if the cases are still long. It has twice the visits, and these too.
    second_fold_visits: u64 = 1_000_000,
    /// The least usual work, in builds, of a subproblem that is swept.
    least_sweep_builds: f64 = 1.5,
    /// The most usual work, in builds, of a subproblem that is swept.
    most_sweep_builds: f64 = 1000.0,

    /// The largest group that --distinct lists element by element.
    most_listed_symmetries: u64 = 1_000_000,

    /// The largest share of the search's work for a method that does not expect to win.
    losing_share: f64 = 1.0 / 32.0,
    /// Forecasts are hopeful, so a method must expect to beat the search by this factor.
    forecast_margin: f64 = 8.0,
    /// The factor on the frontier's share of the work. 0 turns it off.
    frontier_factor: f64 = 1.0,
    /// The same for elimination.
    elimination_factor: f64 = 1.0,
    /// The same for refutation.
    refutation_factor: f64 = 1.0,
    /// The same for rounding.
    rounding_factor: f64 = 1.0,
    /// The same for clause learning.
    learning_factor: f64 = 1.0,
    /// The same for local search.
    local_search_factor: f64 = 1.0,
    /// The same for beam search.
    beam_factor: f64 = 1.0,

    /// The work that the branch and bound does before the search begins.
    bounding_head_start_work: u64 = 30_000_000,
    /// The passes over the problem that are added to bounding_head_start_work.
    bounding_head_start_passes: u64 = 300,
    /// The branch and bound's work for each unit of the search's, once it has enough covers.
    bounding_share: f64 = 100.0,
    /// The same before it has enough covers.
    early_bounding_share: f64 = 16.0,
}

impl Tuning {
    pub fn from_environment() -> Result<Self> {
        Self::parse(&std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy())
    }

    fn parse(text: &str) -> Result<Self> {
        let mut tuning = Self::default();
        for assignment in text.split([',', ' ']).filter(|it| !it.is_empty()) {
            if assignment.split_once('=').and_then(|(name, it)| tuning.set(name, it)).is_none() {
                let row = |(name, value, meaning)| format!("\n  {name}={value}:{meaning}");
                let table = String::from_iter(Self::default().rows().into_iter().map(row));
                let complaint = format!("{VARIABLE} has {assignment:?}, but its settings are:");
                return Err(Error::Usage(complaint + &table));
            }
        }
        Ok(tuning)
    }
}

/// `Auto` leaves it to the engine to tell where a technique pays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Switch {
    Auto,
    On,
    Off,
}

impl Switch {
    pub const ALL: [Self; 3] = [Self::Auto, Self::On, Self::Off];

    /// Whether the technique is used. `pays` is asked only under `Auto`.
    pub fn decide(self, pays: impl FnOnce() -> bool) -> bool {
        self == Self::On || self == Self::Auto && pays()
    }
}

impl fmt::Display for Switch {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(["auto", "on", "off"][*self as usize])
    }
}

trait Setting: Sized {
    fn parse(text: &str) -> Option<Self>;
}

impl Setting for Switch {
    fn parse(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|switch| switch.to_string() == text)
    }
}

/// The limit leaves room for the sums and products that settings go into.
impl Setting for f64 {
    fn parse(text: &str) -> Option<Self> {
        text.parse().ok().filter(|number| (0.0..=1e15).contains(number))
    }
}

impl Setting for u64 {
    fn parse(text: &str) -> Option<Self> {
        f64::parse(text).map(|number| number as u64)
    }
}

#[cfg(test)]
impl Tuning {
    /// Makes every wait end after `work`, so that small problems go the way of large ones.
    pub fn impatient(self, work: u64) -> Self {
        Self {
            first_turn_work: work,
            first_turn_builds: 0,
            work_before_symmetry: work,
            trial_work: work,
            sample_trial_work: work,
            trial_builds: 0,
            work_before_restart: work,
            bounding_head_start_work: work,
            bounding_head_start_passes: 0,
            ..self
        }
    }

    /// Multiplies the share of every method but the search and the branch and bound.
    pub fn with_factors(self, factor: f64) -> Self {
        Self {
            frontier_factor: factor,
            refutation_factor: factor,
            rounding_factor: factor,
            learning_factor: factor,
            elimination_factor: factor,
            local_search_factor: factor,
            beam_factor: factor,
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_are_overridden_by_name() {
        let tuning = Tuning::parse("memo=off, trial_work=1e6,losing_share=0.5").unwrap();
        assert_eq!((tuning.memo, tuning.sweeps), (Switch::Off, Switch::Auto));
        assert_eq!((tuning.trial_work, tuning.losing_share), (1_000_000, 0.5));
    }

    #[test]
    fn a_mistake_gets_the_table() {
        for text in ["help", "memo=1", "meme=off", "trial_work=-1", "losing_share=nan"] {
            let message = Tuning::parse(text).unwrap_err().to_string();
            assert!(
                message.contains(text) && message.contains("\n  memo=auto: Whether"),
                "{message}"
            );
        }
    }
}
