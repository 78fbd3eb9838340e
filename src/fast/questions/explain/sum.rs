//! The counting argument behind a conflict, where there is one.

use std::fmt;

use num_integer::Integer;

use super::conditions::Conditions;
use crate::fast::clashes::Clashes;
use crate::fast::methods::refutation::Refutation;
use crate::fast::race::{Method, Outcome, Reason, Turn};
use crate::fast::relaxation::System;
use crate::fast::relaxation::congruence::witness;
use crate::fast::restatements::{cliques, with_only};
use crate::fast::solver::{Resources, Solver};
use crate::problem::{Color, Entry, Problem, Side};

/// The work that may go into finding an argument by weights or by parity.
const REFUTATION_WORK: u64 = 300_000_000;

#[derive(Debug, PartialEq)]
pub enum Sum {
    /// One item needs more than all its options give.
    Supply {
        need: u64,
        most: u64,
    },
    /// So many needs take up more places than so many limits have.
    Room {
        needs: usize,
        places: u64,
        limits: usize,
        room: u64,
    },
    /// The needs take more options than there are cliques among those options.
    Cliques {
        needs: usize,
        options: u64,
        cliques: usize,
    },
    /// So many items are to be met exactly, and each option gives them a multiple of the divisor.
    Divisor {
        items: usize,
        need: u64,
        divisor: u64,
    },
    Congruence {
        modulus: usize,
    },
    Weights,
    /// It counts every limit that the needs' options have.
    Wider(Box<Sum>),
}

struct Conflict<'a> {
    problem: &'a Problem,
    conditions: &'a Conditions,
    needs: Vec<usize>,
    /// Those that meet a need, and are not too heavy for a limit.
    options: Vec<usize>,
}

impl Sum {
    /// A plain sum may need limits that the conflict can do without. Those are in `wider`.
    pub(super) fn find(
        problem: &Problem,
        conditions: &Conditions,
        wider: &Conditions,
        resources: &Resources,
    ) -> Option<Self> {
        let conflict = Conflict::new(problem, conditions);
        let plain = [Conflict::supply, Conflict::room, Conflict::cliques, Conflict::divisor];
        let in_wider =
            || Conflict::new(problem, wider).room().map(|sum| Self::Wider(Box::new(sum)));
        plain
            .iter()
            .find_map(|argument| argument(&conflict))
            .or_else(in_wider)
            .or_else(|| conflict.refute(resources))
    }
}

impl<'a> Conflict<'a> {
    fn new(problem: &'a Problem, conditions: &'a Conditions) -> Self {
        let needs = conditions.iter().filter(|it| it.side == Side::Need).map(|it| it.item.index());
        let conflict = Self { problem, conditions, needs: needs.collect(), options: Vec::new() };
        let fits = |(entry, weight): (Entry, u32)| {
            !conflict.holds(Side::Limit, entry)
                || weight <= problem.bounds_of(entry.item.index()).upper
        };
        let is_useful =
            |&option: &usize| conflict.gain(option) > 0 && problem.terms(option).all(fits);
        Self { options: (0..problem.options.len()).filter(is_useful).collect(), ..conflict }
    }

    fn holds(&self, side: Side, entry: Entry) -> bool {
        self.conditions.holds(side.of(entry.item.index()))
    }

    /// An option's weight on some of its entries.
    fn weight(&self, option: usize, counts: impl Fn(Entry) -> bool) -> u64 {
        self.problem.terms(option).filter(|term| counts(term.0)).map(|term| u64::from(term.1)).sum()
    }

    /// What an option gives to the needs.
    fn gain(&self, option: usize) -> u64 {
        self.weight(option, |entry| self.holds(Side::Need, entry))
    }

    fn lower(&self, item: usize) -> u64 {
        self.problem.bounds[item].lower.into()
    }

    fn supply(&self) -> Option<Sum> {
        let &[item] = &self.needs[..] else { return None };
        let (need, most) = (self.lower(item), self.options.iter().map(|&it| self.gain(it)).sum());
        (most < need).then_some(Sum::Supply { need, most })
    }

    /// Each unit of a need takes up at least so many places, whichever option gives it.
    fn room(&self) -> Option<Sum> {
        let is_place = |item: usize| {
            Side::BOTH.map(|side| self.conditions.holds(side.of(item))) == [false, true]
        };
        let mut rates = vec![u64::MAX; self.problem.item_count()];
        for &option in &self.options {
            let places =
                self.weight(option, |it| it.color == Color::NONE && is_place(it.item.index()));
            let rate = places / self.gain(option);
            self.problem.options[option]
                .iter()
                .for_each(|it| rates[it.item.index()] = rates[it.item.index()].min(rate));
        }
        let places = self.needs.iter().try_fold(0u64, |sum, &item| {
            sum.checked_add(rates[item].checked_mul(self.lower(item))?)
        })?;
        let rooms = (0..rates.len())
            .filter(|&item| is_place(item))
            .map(|item| u64::from(self.problem.bounds_of(item).upper));
        let (limits, room) = (rooms.clone().count(), rooms.sum());
        (places > room && places < u64::MAX).then_some(Sum::Room {
            needs: self.needs.len(),
            places,
            limits,
            room,
        })
    }

    fn cliques(&self) -> Option<Sum> {
        let is_plain = self.options.iter().all(|&option| self.gain(option) == 1);
        (is_plain && self.options.len() <= cliques::MAX_CLIQUE_OPTIONS).then_some(())?;
        let is_exclusive = |entry: &&Entry| {
            self.holds(Side::Limit, **entry)
                && self.problem.bounds_of(entry.item.index()).upper == 1
        };
        let uses = self.options.iter().zip(0..).flat_map(|(&option, at)| {
            self.problem.options[option].iter().filter(is_exclusive).map(move |&it| (it, at))
        });
        let options: u64 = self.needs.iter().map(|&item| self.lower(item)).sum();
        let clashes = Clashes::new(self.options.len(), uses.collect(), &mut 0);
        let cliques = cliques::cover(&clashes, options as usize - 1, &mut 0).len();
        ((cliques as u64) < options).then_some(Sum::Cliques {
            needs: self.needs.len(),
            options,
            cliques,
        })
    }

    fn divisor(&self) -> Option<Sum> {
        let is_exact = |item: usize| {
            let bounds = self.problem.bounds_of(item);
            bounds.lower == bounds.upper
                && Side::BOTH.iter().all(|side| self.conditions.holds(side.of(item)))
        };
        let sizes =
            self.options.iter().map(|&option| self.weight(option, |it| is_exact(it.item.index())));
        let divisor = sizes.fold(0, |divisor: u64, size| divisor.gcd(&size));
        let needs = self.needs.iter().filter(|&&item| is_exact(item)).map(|&item| self.lower(item));
        let (items, need) = (needs.clone().count(), needs.sum::<u64>());
        (divisor > 1 && !need.is_multiple_of(divisor)).then_some(Sum::Divisor {
            items,
            need,
            divisor,
        })
    }

    fn refute(&self, resources: &Resources) -> Option<Sum> {
        let solver =
            Solver::restated(with_only(self.problem, |it| self.conditions.holds(it)), resources);
        let (model, halt) = (solver.engine().model, &resources.halt);
        let (mut refutation, mut left) =
            (Refutation::new(model, &resources.budget), REFUTATION_WORK);
        let reason = loop {
            match refutation.advance(left, halt) {
                (Turn::Ended(Outcome::Refuted(reason)), _) => break reason,
                (Turn::Paused, spent) if spent < left && halt.check().is_ok() => left -= spent,
                _ => return None,
            }
        };
        match reason {
            Reason::Divisor(modulus) => Some(Sum::Congruence { modulus }),
            Reason::Congruence(modulus) => {
                let system = System::new(model);
                Some(Sum::Congruence {
                    modulus: witness(&system, &system.root()?, modulus, halt)?.1.into(),
                })
            }
            Reason::Weights { .. } => Some(Sum::Weights),
            Reason::Exhaustion | Reason::ForcedMoves => None,
        }
    }
}

/// A sentence, for after the lists of the needs and of the limits.
impl fmt::Display for Sum {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let these_need = |count: usize| {
            if count == 1 { "this one needs".into() } else { format!("these {count} need") }
        };
        let several =
            |count: u64, noun: &str| format!("{count} {noun}{}", crate::run::plural(count));
        match *self {
            Self::Supply { need, most } => {
                write!(out, "it needs {need}, and its options can give {most}")
            }
            Self::Room { needs, places, limits, room } => {
                let those = if limits == 1 {
                    "that one has".into()
                } else {
                    format!("those {limits} have")
                };
                write!(
                    out,
                    "{} {}, and {those} room for {room}",
                    these_need(needs),
                    several(places, "place")
                )
            }
            Self::Cliques { needs, options, cliques } => write!(
                out,
                "{} {}, and the limits leave room for {cliques}, since their options fall into {} in which any two clash",
                these_need(needs),
                several(options, "option"),
                several(cliques as u64, "group"),
            ),
            Self::Divisor { items, need, divisor } => write!(
                out,
                "{} exactly {need} in all, and every option gives a multiple of {divisor}",
                if items == 1 { "one item needs".into() } else { format!("{items} items need") },
            ),
            Self::Wider(ref sum) => write!(out, "with every limit that their options have, {sum}"),
            Self::Congruence { modulus } => {
                write!(out, "with weights on the items, it cannot come out modulo {modulus}")
            }
            Self::Weights => write!(
                out,
                "with weights on the items, the needs outweigh the limits, even if options could be split"
            ),
        }
    }
}
