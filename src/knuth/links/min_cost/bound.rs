//! DLX5's lower bounds on what is still to be paid, which the flags `Z` and `z` make possible.
//!
//! `Z` promises that every option has exactly one primary item for each of some first characters,
//! and `z` that it has exactly that number of other primary items. The active items with one such
//! character then need an option each, and so does every zth of the others.

use super::INFINITE;
use crate::error::{Error, Result};
use crate::knuth::flags::Flags;
use crate::knuth::meter::Meter;
use crate::knuth::wording::{Report, Wording};
use crate::problem::{Item, Problem};
use crate::run::Buffer;

/// The original sorts the other items' costs only when no more than this many items can be active.
const MAX_SORTED: usize = 32;

pub struct LowerBound<'a> {
    problem: &'a Problem,
    prefixes: &'a str,
    /// The value of `z`, which promises nothing if it is 0.
    others: usize,
    /// For each primary item, the position of its first character in `prefixes`.
    classes: Vec<Option<usize>>,
    /// Room for a check: a bound for each prefix, and the other items' least costs, dearest first.
    sums: Vec<u64>,
    sorted: Vec<u64>,
}

/// Why a node cannot lead to a cheaper solution.
pub enum Excess {
    NoOption(Item),
    Cost(Item),
    /// The item's cost took the place of a lower one in the sum.
    SortedCost(Item),
}

impl<'a> LowerBound<'a> {
    pub fn new(problem: &'a Problem, flags: &'a Flags) -> Result<Self> {
        let others = u32::try_from(flags.other_primaries.unwrap_or(0))
            .map_err(|_| Error::Usage("z must be a number of items".into()))?
            as usize;
        let prefixes = flags.prefixes.as_deref().unwrap_or("");
        let class = |name: &[u8]| prefixes.bytes().position(|prefix| name.starts_with(&[prefix]));
        let classes = problem.names.iter().take(problem.primary_count()).map(class).collect();
        Ok(Self {
            problem,
            prefixes,
            others,
            classes,
            sums: vec![0; prefixes.len()],
            sorted: Vec::new(),
        })
    }

    /// Warns of each option that breaks a promise, or has no primary item, in the order of the input.
    pub fn check_options(&self, report: &mut Report) {
        if self.prefixes.is_empty() && self.others == 0 {
            return report.dropped_options(self.problem);
        }
        let (mut lines, mut dropped) = (self.problem.lines.iter(), self.problem.dropped.iter());
        for (entries, kept) in self.problem.options_as_read() {
            if !kept {
                dropped.next().inspect(|dropped| report.dropped_option(&dropped.line));
                continue;
            }
            let line = lines.next().unwrap_or_default();
            let mut warn =
                |parts: &[&[u8]]| report.text.0.extend([&parts.concat(), line, b"\n"].concat());
            let prefix = |class| &self.prefixes.as_bytes()[class..=class];
            let (mut seen, mut others) = (vec![false; self.prefixes.len()], 0);
            for class in entries.iter().filter_map(|entry| self.classes.get(entry.item.index())) {
                match *class {
                    Some(class) if seen[class] => {
                        warn(&[b"Option has two ", prefix(class), b" items: "])
                    }
                    Some(class) => seen[class] = true,
                    None => others += 1,
                }
            }
            if self.others > 0 && others != self.others {
                warn(&[format!("Option has {others} non-Z primary items, not {}: ", self.others)
                    .as_bytes()]);
            }
            for class in (0..seen.len()).filter(|&class| !seen[class]) {
                warn(&[b"Option lacks a ", prefix(class), b" item: "]);
            }
        }
    }

    /// What to say if options of the promised size cannot cover the primary items.
    pub fn contradiction(&self) -> Option<String> {
        let (primary, Self { prefixes, others, .. }) = (self.classes.len(), self);
        (*others > 0 && !primary.is_multiple_of(others + prefixes.len()))
            .then(|| format!("There are {primary} primary items, but z={others} and Z={prefixes}!"))
    }

    /// Fails if a node that has cost `cost` cannot stay below `cutoff`. `items` are the active
    /// ones, with the least costs of their options.
    #[inline(always)]
    pub fn check(
        &mut self,
        level: usize,
        cost: u64,
        cutoff: u64,
        items: impl Iterator<Item = (Item, Option<u64>)>,
        meter: &mut Meter,
    ) -> Result<(), Excess> {
        let is_short = self.others <= 1 || self.classes.len() <= MAX_SORTED + level * self.others;
        let others = if is_short { self.others } else { 0 };
        if cutoff == INFINITE || (others == 0 && self.prefixes.is_empty()) {
            return Ok(());
        }
        self.sums.fill(cost);
        self.sorted.clear();
        meter.charge(self.sums.len() as u64 + 1);
        let mut sum = cost;
        // Adds to a bound, unless that would take it to the cutoff.
        let raise = |sum: &mut u64, more: u64, excess| {
            *sum = sum.saturating_add(more);
            if *sum < cutoff { Ok(()) } else { Err(excess) }
        };
        for (item, least) in items {
            meter.charge(1); // its first option
            let least = least.ok_or(Excess::NoOption(item))?;
            meter.charge(2); // its name, and the cost
            if let Some(class) = self.classes[item.index()] {
                meter.charge(1);
                raise(&mut self.sums[class], least, Excess::Cost(item))?;
                meter.charge(1);
            } else if others == 1 {
                raise(&mut sum, least, Excess::Cost(item))?;
            } else if others > 1 {
                // The sum is of every zth cost, from the dearest. Each cost that the new one passes
                // moves down a place, and may enter the sum there instead of a lower one.
                let (mut place, mut displaced) = (self.sorted.len(), 0);
                while let Some(&above) = self.sorted[..place].last() {
                    meter.charge(1);
                    if least <= above {
                        break;
                    }
                    if place.is_multiple_of(others) {
                        raise(&mut sum, above - displaced, Excess::Cost(item))?;
                    }
                    meter.charge(1);
                    (place, displaced) = (place - 1, above);
                }
                if place.is_multiple_of(others) {
                    raise(&mut sum, least - displaced, Excess::SortedCost(item))?;
                }
                meter.charge(1);
                self.sorted.insert(place, least);
            }
            meter.charge(1); // the next item
        }
        Ok(())
    }
}

impl Excess {
    pub fn explain(self, level: usize, wording: Wording, text: &mut Buffer) {
        let at_level = format!("(Level {level}, ");
        let (before, item, after) = match self {
            Self::NoOption(item) => (&*at_level, item, "list is empty"),
            Self::Cost(item) => (&*at_level, item, "cost overflowed"),
            Self::SortedCost(item) => ("(", item, "cost caused overflow"),
        };
        write!(text, "{before}");
        text.0.extend(wording.name(item));
        writeln!(text, "'s {after})");
    }
}
