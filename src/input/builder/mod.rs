//! Assembles a `Problem` from the items and options of any format, and keeps its invariants.
//!
//! Its refusals carry no line number; the format's parser adds that.

mod bounds;
mod parsed;

use std::mem;

use bounds::{is_open, parse_bound};
pub use bounds::{looks_like_bounds, parse_bounds};
pub use parsed::Parsed;

use super::costs::{self, Decimal};
use super::mistake::Mistake;
use super::names::NameTable;
use super::quote::escaped;
use super::scan::{is_space, split_once};
use super::{Features, Request, advice, limits};
use crate::problem::{Bounds, Color, Dropped, Entry, Item, quoted};

#[derive(Default)]
pub struct Builder {
    parsed: Parsed,
    items: NameTable,
    colors: NameTable,
    /// Whether the problem is for DLX5, which limits its costs and quotes its lines.
    is_for_dlx5: bool,
    secondary: Vec<String>,
    /// Where the items begin, in a format that lists them, and how that format marks a comment.
    item_line: Option<(usize, &'static str)>,
    past_bar: bool,
    /// The option being read.
    option: Vec<Entry>,
    cost: Decimal,
    label: Option<Vec<u8>>,
    /// One for each option, as far as the last that has a cost.
    costs: Vec<Decimal>,
    /// The digits of all costs so far, with their exponents written out.
    cost_digits: usize,
    are_profits: bool,
    /// The position and the weight of each entry whose weight is not 1, and what that adds to each
    /// item's load.
    weights: Vec<(usize, u32)>,
    extra_loads: Vec<u64>,
    /// Entries so far, those of dropped options included.
    entry_count: usize,
    /// For each item, `entry_count` just after its latest entry. This finds an item that is twice
    /// in one option.
    last_use: Vec<u32>,
}

impl Builder {
    pub fn new(request: Request) -> Self {
        let is_for_dlx5 = request.is_knuths && request.features == Features::Costs;
        let mut builder =
            Self { is_for_dlx5, secondary: request.secondary.to_vec(), ..Self::default() };
        builder.parsed.problem.text.lines = 1;
        builder
    }

    pub fn finish(mut self) -> Result<Parsed, Mistake> {
        if !self.has_items() {
            return Err(Mistake::no_items());
        }
        let problem = &mut self.parsed.problem;
        (problem.names, problem.colors) = (self.items.spellings, self.colors.spellings);
        if self.parsed.first_cost.is_some() {
            self.costs.resize(problem.options.len(), Decimal::default());
            problem.costs =
                Some(costs::on_one_scale(self.costs, self.are_profits).map_err(Mistake::overall)?);
        }
        if !self.weights.is_empty() {
            let loads = problem.item_sizes().into_iter().zip(&self.extra_loads);
            if let Some(item) = loads
                .into_iter()
                .position(|(size, extra)| u64::from(size) + extra > Bounds::MAX.into())
            {
                let (name, most) = (escaped(&problem.names[item]), Bounds::MAX);
                return Err(Mistake::overall(format!(
                    "the weights of item `{name}` add up to more than {most}; use larger units"
                )));
            }
            problem.weights = vec![1; problem.options.values().len()];
            self.weights.iter().for_each(|&(position, weight)| problem.weights[position] = weight);
        }
        Ok(self.parsed)
    }

    /// The builder counts as if the text were single-spaced and had no comments. Knuth's format
    /// replaces those counts by the true ones.
    pub fn correct_counts(&mut self, lines: usize, spaces: usize) {
        let counts = &mut self.parsed.problem.text;
        (counts.lines, counts.spaces) = (lines as u64, spaces as u64);
    }

    /// What `--secondary` lists.
    pub fn secondary(&self) -> &[String] {
        &self.secondary
    }

    pub fn explain(&mut self, explanation: String) {
        self.parsed.explanation = explanation;
    }

    /// Names the first of some lines that may have been misread in the same way.
    pub fn warn(&mut self, lines: &[usize], doubt: &str) {
        let Some((&first, others)) = lines.split_first() else { return };
        let more = match others {
            [] => String::new(),
            [second] => format!(" (likewise line {second})"),
            [second, more @ ..] => format!(" (likewise line {second}, and {} more)", more.len()),
        };
        self.parsed.warnings.push(Mistake::on(first, format!("{doubt}{more}")));
    }

    pub fn has_items(&self) -> bool {
        self.items.len() > 0
    }

    pub fn begin_items(&mut self, line: usize, comment: &'static str) {
        self.item_line.get_or_insert((line, comment));
    }

    /// `bounds` is `upper`, `lower:upper` or `lower:`.
    pub fn item(&mut self, name: &[u8], bounds: Option<&[u8]>, line: usize) -> Result<(), String> {
        if name.contains(&b':') || name.contains(&b'|') {
            let reason = "has `:` or `|` in its name; these mark colours, bounds and the bar";
            return Err(format!("item `{}` {reason}", escaped(name)));
        }
        if let Some(bounds) = bounds {
            let has_colon = bounds.contains(&b':');
            self.parsed.problem.text.punctuation += 1 + u64::from(has_colon);
            self.parsed.problem.text.bound_digits += bounds.len() as u64 - u64::from(has_colon);
        }
        self.declare(name, bounds.map(parse_bounds), line)?;
        if bounds.is_some_and(is_open) {
            self.note_extension(line, || format!("item `{}` has no upper bound", escaped(name)));
        }
        Ok(())
    }

    /// An item whose name may be any text. It goes in quotes if it would not pass for one word.
    pub fn any_item(
        &mut self,
        name: &[u8],
        bounds: Option<Bounds>,
        line: usize,
    ) -> Result<(), String> {
        let is_word = !name.iter().any(|&byte| is_space(byte) || b":|\"".contains(&byte));
        let name = if is_word { name.to_vec() } else { quoted(name) };
        if bounds.is_some_and(|bounds| [0, Bounds::MAX].contains(&bounds.upper)) {
            self.note_extension(line, || {
                format!("item `{}` has no upper bound, or one of 0", escaped(&name))
            });
        }
        self.declare(&name, bounds.map(Ok), line)
    }

    fn declare(
        &mut self,
        name: &[u8],
        bounds: Option<Result<Bounds, String>>,
        line: usize,
    ) -> Result<(), String> {
        let refuse = |reason: &str| Err(format!("item `{}` {reason}", escaped(name)));
        if self.items.find(name).is_some() {
            return refuse("is declared twice; remove or rename one");
        }
        let item = Item(self.items.add(name)?);
        self.last_use.push(0);
        self.parsed.problem.text.spaces += 1;
        match (bounds, self.past_bar) {
            (None, true) => {}
            (None, false) => self.parsed.problem.bounds.push(Bounds::ONCE),
            (Some(_), true) => return refuse("is secondary, so it takes no bounds; remove them"),
            (Some(Err(reason)), false) => return refuse(&reason),
            (Some(Ok(bounds)), false) => {
                self.parsed.problem.bounds.push(bounds);
                self.parsed.first_bounds.get_or_insert((line, item));
            }
        }
        Ok(())
    }

    fn note_extension(&mut self, line: usize, what: impl FnOnce() -> String) {
        self.parsed.first_extension.get_or_insert_with(|| (line, what()));
    }

    /// The items from here on are secondary.
    pub fn bar(&mut self) -> Result<(), String> {
        if self.past_bar {
            return Err("a second `|` among the items; one bar ends the primary items".into());
        }
        if !self.has_items() {
            return Err("no primary item comes before the `|`; a problem needs one".into());
        }
        self.past_bar = true;
        self.parsed.problem.text.spaces += 1;
        self.parsed.problem.text.punctuation += 1;
        Ok(())
    }

    /// Adds `item`, `item:colour` or `weight|item` to the option being read.
    #[inline(always)]
    pub fn word(&mut self, word: &[u8], line: usize) -> Result<(), String> {
        // No item's name has a colon or a bar, so the usual word needs no search for one.
        let entry = match self.items.find(word) {
            Some(item) => Entry { item: Item(item), color: Color::NONE },
            None => match split_once(word, b'|') {
                Some((digits @ [_, ..], name)) if digits.iter().all(u8::is_ascii_digit) => {
                    return self.weighted(digits, name, line);
                }
                _ => self.colored(word, line)?,
            },
        };
        self.entry(entry)
    }

    fn weighted(&mut self, digits: &[u8], word: &[u8], line: usize) -> Result<(), String> {
        let (name, _) = split_once(word, b':').unwrap_or((word, b""));
        let item = Item(self.items.find(name).ok_or_else(|| self.unknown(name))?);
        if self.parsed.problem.is_primary(item) && name != word {
            return self.colored(word, line).map(drop);
        }
        let weight = parse_bound(digits).ok().filter(|&weight| weight > 0).ok_or_else(|| {
            let (digits, most) = (escaped(digits), Bounds::MAX);
            self.about(
                item,
                &format!("has `{digits}` for a weight, which must be from 1 to {most}"),
            )
        })?;
        self.weighted_entry(item, weight, line)
    }

    /// Adds an item that the option being read uses `weight` times.
    pub fn weighted_entry(&mut self, item: Item, weight: u32, line: usize) -> Result<(), String> {
        if !self.parsed.problem.is_primary(item) {
            return Err(self.about(
                item,
                "is secondary, so it takes no weight; make it primary, with bounds such as `0:3|`",
            ));
        }
        if self.parsed.first_extension.is_none() {
            self.parsed.first_extension = Some((line, self.about(item, "has a weight")));
        }
        if weight > 1 {
            self.weights
                .push((self.parsed.problem.options.values().len() + self.option.len(), weight));
            self.extra_loads.resize(self.items.len(), 0);
            self.extra_loads[item.index()] += u64::from(weight - 1);
        }
        self.entry(Entry { item, color: Color::NONE })
    }

    fn colored(&mut self, word: &[u8], line: usize) -> Result<Entry, String> {
        let (name, color) = split_once(word, b':').ok_or_else(|| self.unknown(word))?;
        if name.is_empty() {
            return Err(format!("`{}` has no item before its `:`", escaped(word)));
        }
        let item = Item(self.items.find(name).ok_or_else(|| self.unknown(name))?);
        if self.parsed.problem.is_primary(item) {
            let advice = "is primary, so it takes no colour; only items after the `|` do";
            return Err(self.about(item, advice));
        }
        if color.is_empty() {
            return Err(self.about(item, "has no colour after its `:`; add one, or drop the `:`"));
        }
        let color = self.colors.find(color).map_or_else(|| self.colors.add(color), Ok)?;
        self.parsed.first_color.get_or_insert((line, item));
        Ok(Entry { item, color: Color(color + 1) })
    }

    #[inline(always)]
    pub fn entry(&mut self, entry: Entry) -> Result<(), String> {
        let last_use = &mut self.last_use[entry.item.index()];
        if *last_use as usize > self.entry_count - self.option.len() {
            return Err(self.about(entry.item, "is in this option twice; remove one"));
        }
        self.entry_count += 1;
        *last_use = self.entry_count as u32;
        self.option.push(entry);
        Ok(())
    }

    /// Adds to the cost of the option being read.
    pub fn cost(&mut self, text: &[u8], line: usize) -> Result<(), String> {
        self.cost += Decimal::parse(text)?;
        self.cost_digits += (self.cost.units.bits() / 3).max(self.cost.decimals.into()) as usize;
        limits::ALL_COST_DIGITS.check(self.cost_digits)?;
        let Decimal { units, decimals } = &self.cost;
        if self.is_for_dlx5 && (*decimals > 0 || units.bits() > 64 || text.starts_with(b"-")) {
            return Err(format!(
                "`{}`: this program takes only whole costs from 0 to below 2^64; use `dance solve --cheapest`",
                escaped(text)
            ));
        }
        self.parsed.first_cost.get_or_insert(line);
        self.parsed.problem.text.spaces += 1;
        self.parsed.problem.text.cost_bytes += 1 + text.len() as u64;
        Ok(())
    }

    /// Says that the costs are really profits.
    pub fn call_them_profits(&mut self) {
        self.are_profits = true;
    }

    /// Labels the option being read. Either every option has a label, or none has.
    pub fn label(&mut self, label: &[u8]) {
        self.label = Some(label.to_vec());
    }

    /// `line` gives the option as it was written, should a warning need to quote it.
    pub fn end_option(&mut self, line: impl FnOnce() -> Vec<u8>) -> Result<(), String> {
        limits::ENTRIES.check(self.entry_count)?;
        let problem = &mut self.parsed.problem;
        problem.text.lines += 1;
        // An option with no entries would be a blank line, which still has its newline.
        problem.text.spaces += self.option.len().max(1) as u64;
        if self.option.iter().any(|entry| problem.is_primary(entry.item)) {
            if self.parsed.first_cost.is_some() {
                self.costs.resize(problem.options.len(), Decimal::default());
                self.costs.push(mem::take(&mut self.cost));
            }
            if let Some(label) = self.label.take() {
                problem.labels.push(label);
            }
            if self.is_for_dlx5 {
                problem.lines.push(line());
            }
            problem.options.push(self.option.iter().copied());
        } else {
            self.cost = Decimal::default();
            limits::DROPPED.check(problem.dropped.len() + 1)?;
            let (position, entries) = (problem.options.len(), self.option.clone());
            problem.dropped.push(Dropped { position, entries, line: line() });
        }
        self.option.clear();
        Ok(())
    }

    /// Adds to an early mistake that the line of items may really be a title.
    pub fn doubting_items(&self, mut mistake: Mistake) -> Mistake {
        mistake.doubts_items = self.parsed.problem.options.len() == 0;
        let could_be_prose = !self.past_bar && self.parsed.first_bounds.is_none();
        match self.item_line {
            Some((line, comment)) if mistake.doubts_items && could_be_prose => {
                mistake.adding(&format!(
                    "line {line} was read as the items; if it is a title, begin it with `{comment}`"
                ))
            }
            _ => mistake,
        }
    }

    #[cold]
    fn about(&self, item: Item, reason: &str) -> String {
        format!("item `{}` {reason}", escaped(&self.items.spellings[item.index()]))
    }

    #[cold]
    fn unknown(&self, name: &[u8]) -> String {
        advice::on_unknown_item(name, &self.items.spellings)
    }
}
