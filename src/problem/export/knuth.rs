//! Knuth's format, with only what his own programs take. The solutions correspond one to one.
//!
//! His programs have no weights and no negative costs. An option with either gets *partners*: options
//! that must be taken with it, and that use its items again. One more option, its *absence*, is taken
//! in place of them all, and pays what the option would have gained.

use std::io::Write;

use hashbrown::HashMap;
use num_bigint::BigInt;
use num_traits::Signed;

use super::names::ShortNames;
use super::{Objective, remark};
use crate::error::{Error, Result};
use crate::problem::{Bounds, Color, Entry, Problem};

/// The sizes of his programs' arrays.
const MAX_ITEMS: usize = 99_990;
const MAX_NODES: usize = 9_800_000;
const MAX_LINE_BYTES: usize = 900_000;
/// An item with more colours than this becomes several, one for each digit of a colour's number.
const COLORS: &[u8] = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

#[derive(Default)]
struct Writer {
    namer: ShortNames,
    /// The line of items, up to the bar and after it.
    primary: Vec<String>,
    secondary: Vec<String>,
    /// The names of the problem's items.
    names: Vec<String>,
    /// The words for each coloured entry.
    colored: HashMap<Entry, String>,
    comments: Vec<String>,
    /// The options with their labels, and after them the partners and absences.
    options: Vec<String>,
    further_options: Vec<String>,
    nodes: usize,
}

pub fn write(
    problem: &Problem,
    objective: Option<&Objective>,
    out: &mut dyn Write,
) -> Result<Vec<String>> {
    let fits = |&option: &usize| {
        problem.terms(option).all(|(it, weight)| weight <= problem.bounds_of(it.item.index()).upper)
    };
    let kept = Vec::from_iter((0..problem.options.len()).filter(fits));
    let mut writer = Writer::default();
    writer.declare_items(problem, &kept);
    writer.declare_colors(problem);

    let mut notes = Vec::new();
    let takes_costs = !writer.primary.iter().any(|item| item.contains('|'));
    if objective.is_some() && !takes_costs {
        notes.push(
            "the costs are left out, since none of Knuth's programs takes both costs and bounds"
                .into(),
        );
    }
    let objective = objective.filter(|_| takes_costs);
    let costs = objective.map(|objective| objective.to_minimize().units);
    notes.extend(objective.and_then(Objective::scale));
    for &option in &kept {
        writer.add_option(problem, option, costs.as_ref().map(|costs| &costs[option]))?;
    }
    let gains = costs
        .iter()
        .flat_map(|costs| kept.iter().map(|&it| &costs[it]).filter(|it| it.is_negative()));
    notes.extend(
        Some(-gains.sum::<BigInt>())
            .filter(BigInt::is_positive)
            .map(|sum| format!("every solution costs {sum} more, since no cost may be negative")),
    );
    if kept.len() < problem.options.len() {
        notes.push(format!(
            "options that no solution can have are left out: {}",
            problem.options.len() - kept.len()
        ));
    }
    if !writer.further_options.is_empty() {
        notes.push(format!(
            "the options after the first {} only stand in for weights or gains",
            kept.len()
        ));
    }
    writer.finish(&notes, out)?;
    Ok(notes)
}

fn refusal(reason: &str) -> Error {
    Error::Input(format!("no file for Knuth's programs can hold this problem: {reason}"))
}

impl Writer {
    fn declare_items(&mut self, problem: &Problem, options: &[usize]) {
        self.names = self.namer.fit(problem.names.iter(), ":|\"");
        let mut loads = vec![0; problem.item_count()];
        let terms = options.iter().flat_map(|&option| problem.terms(option));
        terms.for_each(|(entry, weight)| loads[entry.item.index()] += weight);
        for (item, (name, load)) in self.names.iter().zip(loads).enumerate() {
            if name.as_bytes() != &problem.names[item] {
                self.comments.push(format!("{name} is {}", remark(&problem.names[item])));
            }
            let Some(&Bounds { lower, upper }) = problem.bounds.get(item) else {
                self.secondary.push(name.clone());
                continue;
            };
            // Bounds that are out of reach are brought in, so that they have few digits.
            let lower = lower.min(load + 1);
            match (lower, upper.min(load).max(lower).max(1)) {
                // An item that is never used may as well be secondary, which every program takes.
                (0, _) if load == 0 && !self.primary.is_empty() => {
                    self.secondary.push(name.clone())
                }
                (1, 1) => self.primary.push(name.clone()),
                (lower, upper) if lower == upper => self.primary.push(format!("{upper}|{name}")),
                (lower, upper) => self.primary.push(format!("{lower}:{upper}|{name}")),
            }
        }
    }

    /// An item keeps its colours if each is one character.
    fn declare_colors(&mut self, problem: &Problem) {
        let mut entries = problem.options.values().to_vec();
        entries.retain(|entry| entry.color != Color::NONE);
        entries.sort_unstable();
        entries.dedup();
        let spelling = |entry: &Entry| &problem.colors[entry.color.0 as usize - 1];
        let is_short = |entry: &Entry| matches!(spelling(entry), [it] if it.is_ascii_graphic() && !b":|".contains(it));
        for entries in entries.chunk_by(|one, other| one.item == other.item) {
            let name = &self.names[entries[0].item.index()];
            if entries.iter().all(is_short) {
                let word = |entry: &Entry| format!("{name}:{}", char::from(spelling(entry)[0]));
                self.colored.extend(entries.iter().map(|entry| (*entry, word(entry))));
                continue;
            }
            let further = (entries.len() - 1).checked_ilog(COLORS.len()).unwrap_or(0);
            let further = Vec::from_iter((0..further).map(|_| self.namer.fresh('d')));
            for (number, entry) in entries.iter().enumerate() {
                let digits = [name].into_iter().chain(&further).zip(0..).map(|(name, place)| {
                    let digit = COLORS[number / COLORS.len().pow(place) % COLORS.len()];
                    format!("{name}:{}", char::from(digit))
                });
                let (words, mut own) = (Vec::from_iter(digits).join(" "), Vec::new());
                problem.spell(*entry, &mut own);
                self.comments.push(format!("{words} is {}", remark(&own)));
                self.colored.insert(*entry, words);
            }
            self.secondary.extend(further);
        }
    }

    fn add_option(
        &mut self,
        problem: &Problem,
        option: usize,
        cost: Option<&BigInt>,
    ) -> Result<()> {
        if cost.is_some_and(|cost| cost.bits() > 64) {
            return Err(refusal("DLX5 takes only costs below 2^64, in whole units"));
        }
        self.nodes += 1 + problem.terms(option).map(|term| term.1 as usize).sum::<usize>();
        if self.nodes > MAX_NODES {
            return Err(refusal(
                "they take under 10 million entries, and a weight of k takes k of them",
            ));
        }
        let heaviest = problem.terms(option).map(|term| term.1).max().unwrap_or(1);
        let gain = cost.filter(|cost| cost.is_negative()).map(BigInt::abs);
        let links = if heaviest > 1 || gain.is_some() { heaviest } else { 0 };
        let links = Vec::from_iter((0..links).map(|_| self.namer.fresh('w')));
        // Line k has the items that weigh more than k.
        let mut lines = (0..heaviest).map(|line| {
            let terms = problem.terms(option).filter(|&(_, weight)| weight > line);
            let words =
                terms.map(|(it, _)| self.colored.get(&it).unwrap_or(&self.names[it.item.index()]));
            Vec::from_iter(words.chain(links.get(line as usize)).map(String::as_str)).join(" ")
        });
        let priced = |line: String, cost: Option<&BigInt>| match cost {
            Some(cost) if !cost.is_negative() => format!("{line} |{cost}"),
            _ => line,
        };
        let label = Some(problem.label(option)).filter(|label| !label.is_empty());
        self.options.extend(label.map(|label| format!("| {}", remark(label))));
        self.options.extend(lines.next().map(|line| priced(line, cost)));
        self.further_options.extend(lines);
        self.further_options
            .extend((!links.is_empty()).then(|| priced(links.join(" "), gain.as_ref())));
        self.nodes += 3 * links.len();
        self.primary.extend(links);
        self.check_items()
    }

    fn check_items(&self) -> Result<()> {
        let reason = "they take under 100,000 items, and an option with a weight of k takes k more";
        if self.primary.len() + self.secondary.len() > MAX_ITEMS {
            Err(refusal(reason))
        } else {
            Ok(())
        }
    }

    fn finish(self, notes: &[String], out: &mut dyn Write) -> Result<()> {
        self.check_items()?;
        let bar = Vec::from_iter((!self.secondary.is_empty()).then(|| "|".to_owned()));
        let items = [self.primary, bar, self.secondary].concat().join(" ");
        let mut lines = [&items].into_iter().chain(&self.options).chain(&self.further_options);
        if lines.clone().any(|line| line.len() > MAX_LINE_BYTES) {
            return Err(refusal("they take lines of at most 900,000 bytes"));
        }
        notes.iter().chain(&self.comments).try_for_each(|comment| writeln!(out, "| {comment}"))?;
        Ok(lines.try_for_each(|line| writeln!(out, "{line}"))?)
    }
}
