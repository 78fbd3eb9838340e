//! An exact-cover problem as immutable flat arrays, shared by every engine.
//!
//! Items are numbered from 0, the primary ones first. Every option has a primary item, names no
//! item twice, colours only secondary items, and gives weights only to primary ones.

mod additions;
pub mod export;
pub mod formula;
mod lists;

use num_bigint::{BigInt, Sign};

pub use additions::NewItem;
pub use lists::Lists;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item(pub u32);

impl Item {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A colour's number, counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Color(pub u32);

impl Color {
    pub const NONE: Self = Self(0);
}

/// One item of one option.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entry {
    pub item: Item,
    pub color: Color,
}

/// How often a primary item must be covered: `lower <= upper <= MAX`. An upper bound of `MAX` is
/// never reached. One of 0 is only for our own commands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    pub lower: u32,
    pub upper: u32,
}

impl Bounds {
    pub const ONCE: Self = Self { lower: 1, upper: 1 };
    pub const AT_MOST_ONCE: Self = Self { lower: 0, upper: 1 };
    pub const NEVER: Self = Self { lower: 0, upper: 0 };
    pub const MAX: u32 = i32::MAX as u32;

    pub fn at_least(lower: u32) -> Self {
        Self { lower, upper: Self::MAX }
    }
}

/// One half of what an item asks of a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Condition {
    pub item: Item,
    pub side: Side,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// A lower bound.
    Need,
    /// An upper bound, or all that a secondary item asks.
    Limit,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Need, Self::Limit];

    pub fn of(self, item: usize) -> Condition {
        Condition { item: Item(item as u32), side: self }
    }
}

/// What a program takes beyond plain exact cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Features {
    Plain,
    Colors,
    /// Colours, and whole costs that fit 64 bits, as DLX5 has them.
    Costs,
    /// Colours and multiplicities.
    All,
}

/// An option with no primary item. It takes no part in any search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dropped {
    /// How many kept options come before it.
    pub position: usize,
    pub entries: Vec<Entry>,
    /// The line as it was written, without its line end.
    pub line: Vec<u8>,
}

/// What each option costs, as a whole number of units of `10^-decimals`, so that sums are exact.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Costs {
    pub units: Vec<BigInt>,
    pub decimals: u32,
    /// Whether the input calls them profits, so that more is better.
    pub are_profits: bool,
}

impl Costs {
    /// Costs under which the cheapest solution is the one with the fewest options.
    pub fn ones(options: usize) -> Self {
        Self { units: vec![1u8.into(); options], ..Self::default() }
    }

    /// Costs under which the cheapest solution is the dearest under these.
    pub fn opposite(&self) -> Self {
        Self { units: self.units.iter().map(|cost| -cost).collect(), ..*self }
    }

    pub fn sum(&self, options: impl IntoIterator<Item = usize>) -> BigInt {
        options.into_iter().map(|option| &self.units[option]).sum()
    }

    /// A number of units as a decimal, with no zeros at the end of its fraction.
    pub fn spell(&self, units: &BigInt) -> String {
        let decimals = self.decimals as usize;
        let sign = if units.sign() == Sign::Minus { "-" } else { "" };
        let digits = format!("{sign}{:0width$}", units.magnitude(), width = decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        match fraction.trim_end_matches('0') {
            "" => whole.into(),
            fraction => format!("{whole}.{fraction}"),
        }
    }
}

/// What stands around the names in a problem's text. For a text in another format, these are the
/// counts of the same problem in Knuth's, single-spaced and without comments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextCounts {
    /// All lines, including comments and blank ones.
    pub lines: u64,
    /// White-space bytes, including newlines. Of a comment, only the indent counts.
    pub spaces: u64,
    /// The bars and colons on the line of items.
    pub punctuation: u64,
    pub bound_digits: u64,
    /// The length of all the words that give costs, including their bars.
    pub cost_bytes: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Problem {
    /// Every item's name, in the input's bytes. A heading with a space in it is [`quoted`].
    pub names: Lists<u8>,
    /// The name of colour `c` is at `c - 1`.
    pub colors: Lists<u8>,
    /// One for each primary item.
    pub bounds: Vec<Bounds>,
    pub options: Lists<Entry>,
    /// How many times each entry of `options` uses its item, or none at all if every one does so
    /// once. An item's weights add up to at most [`Bounds::MAX`].
    pub weights: Vec<u32>,
    pub dropped: Vec<Dropped>,
    /// One for each option, or none at all. A label is any text, and may be empty.
    pub labels: Lists<u8>,
    /// `None` if no option has a cost.
    pub costs: Option<Costs>,
    /// Each option's line as it was written. Kept only under [`Features::Costs`], since DLX5 quotes
    /// them in its warnings.
    pub lines: Lists<u8>,
    pub text: TextCounts,
}

impl Problem {
    pub fn item_count(&self) -> usize {
        self.names.len()
    }

    pub fn primary_count(&self) -> usize {
        self.bounds.len()
    }

    pub fn is_primary(&self, item: Item) -> bool {
        item.index() < self.primary_count()
    }

    /// Whether some primary item is to be covered other than exactly once.
    pub fn has_multiplicities(&self) -> bool {
        self.bounds.iter().any(|&bounds| bounds != Bounds::ONCE)
    }

    pub fn has_colors(&self) -> bool {
        self.options.values().iter().any(|entry| entry.color != Color::NONE)
    }

    /// Whether some item's lower bound is below its upper.
    pub fn has_range(&self) -> bool {
        self.bounds.iter().any(|bounds| bounds.lower < bounds.upper)
    }

    /// Whether it has weights, or an item that may not be used at all. Most techniques take neither.
    pub fn is_weighted(&self) -> bool {
        !self.weights.is_empty() || self.bounds.iter().any(|bounds| bounds.upper == 0)
    }

    /// An option's entries, with their weights.
    pub fn terms(&self, option: usize) -> impl Iterator<Item = (Entry, u32)> + Clone {
        self.options.weighted(option, &self.weights)
    }

    /// Replaces the options by these lists of entries and weights.
    pub fn set_terms(&mut self, terms: &Lists<(Entry, u32)>) {
        let values = terms.values();
        self.options = terms.map(|term| term.0);
        let has_weights = values.iter().any(|term| term.1 != 1);
        self.weights = values.iter().filter(|_| has_weights).map(|term| term.1).collect();
    }

    pub fn name(&self, item: Item) -> &[u8] {
        &self.names[item.index()]
    }

    /// An item's name as the user wrote it: without any quotes that the reader put around it.
    pub fn bare_name(&self, item: Item) -> String {
        let name = String::from_utf8_lossy(self.name(item));
        match name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) if inner.contains([' ', ':', '|', '"']) => inner.replace("\"\"", "\""),
            _ => name.into(),
        }
    }

    /// A secondary item's bounds count its options that have no colour, and each of its colours once.
    pub fn bounds_of(&self, item: usize) -> Bounds {
        self.bounds.get(item).copied().unwrap_or(Bounds::AT_MOST_ONCE)
    }

    /// Appends an entry as the input spells it: `item` or `item:colour`.
    pub fn spell(&self, entry: Entry, text: &mut Vec<u8>) {
        text.extend(self.name(entry.item));
        if entry.color != Color::NONE {
            text.push(b':');
            text.extend(&self.colors[entry.color.0 as usize - 1]);
        }
    }

    /// Appends entries with spaces between, each with any weight as in `3|item`.
    pub fn spell_terms(&self, terms: impl Iterator<Item = (Entry, u32)>, text: &mut Vec<u8>) {
        for (position, (entry, weight)) in terms.enumerate() {
            text.extend((position > 0).then_some(b' '));
            if weight != 1 {
                text.extend(format!("{weight}|").bytes());
            }
            self.spell(entry, text);
        }
    }

    pub fn spell_option(&self, option: usize, text: &mut Vec<u8>) {
        self.spell_terms(self.terms(option), text);
    }

    /// Empty if the option has none.
    pub fn label(&self, option: usize) -> &[u8] {
        if option < self.labels.len() { &self.labels[option] } else { b"" }
    }

    /// Appends `label: `, if the option has a label.
    pub fn spell_label(&self, option: usize, text: &mut Vec<u8>) {
        let label = self.label(option);
        let Some(first) = label.first() else { return };
        let is_plain = !first.is_ascii_punctuation()
            && !label.iter().any(|byte| byte.is_ascii_control() || b":|\"".contains(byte));
        if is_plain {
            text.extend(label)
        } else {
            text.extend(quoted(label))
        }
        text.extend(b": ");
    }

    /// How many options have each item.
    pub fn item_sizes(&self) -> Vec<u32> {
        let mut sizes = vec![0; self.item_count()];
        self.options.values().iter().for_each(|entry| sizes[entry.item.index()] += 1);
        sizes
    }

    /// How many times each item would be used if every option were taken.
    pub fn item_loads(&self) -> Vec<u32> {
        let mut loads = self.item_sizes();
        for (entry, weight) in self.options.values().iter().zip(&self.weights) {
            loads[entry.item.index()] += weight - 1;
        }
        loads
    }

    /// The items that some options leave below their lower bounds, and by how much.
    pub fn shortfalls(&self, options: &[usize]) -> Vec<(Item, u32)> {
        let mut needs = Vec::from_iter(self.bounds.iter().map(|bounds| bounds.lower));
        for (entry, weight) in options.iter().flat_map(|&option| self.terms(option)) {
            needs
                .get_mut(entry.item.index())
                .into_iter()
                .for_each(|it| *it = it.saturating_sub(weight));
        }
        (0..).map(Item).zip(needs).filter(|&(_, need)| need > 0).collect()
    }

    /// The options in the order of their median primary items, so that an item's options lie close
    /// together. In a packing the median is a cell, whether the pieces are listed first or last.
    ///
    /// Stored records depend on this order.
    pub fn options_by_median(&self) -> Vec<u32> {
        let mut primaries = Vec::new();
        let mut median = |option: &[Entry]| {
            primaries.clear();
            primaries.extend(option.iter().map(|it| it.item).filter(|&item| self.is_primary(item)));
            let middle = (primaries.len() - 1) / 2;
            *primaries.select_nth_unstable(middle).1
        };
        let mut order = Vec::from_iter(self.options.iter().map(&mut median).zip(0..));
        order.sort_unstable();
        order.into_iter().map(|(_, option)| option).collect()
    }

    /// Every option in input order, and whether it was kept.
    pub fn options_as_read(&self) -> impl Iterator<Item = (&[Entry], bool)> {
        let (mut dropped, mut kept) = (self.dropped.iter().peekable(), 0);
        std::iter::from_fn(move || match dropped.next_if(|next| next.position == kept) {
            Some(dropped) => Some((&dropped.entries[..], false)),
            None => (kept < self.options.len()).then(|| {
                kept += 1;
                (&self.options[kept - 1], true)
            }),
        })
    }

    /// An option's number in the input, counted from 1. Dropped options keep their places.
    pub fn option_number(&self, option: usize) -> usize {
        option + 1 + self.dropped.partition_point(|dropped| dropped.position <= option)
    }
}

/// Any text as one word of one line: in double quotes, with its own quotes doubled as in CSV, and
/// with spaces for its tabs and line ends.
pub fn quoted(text: &[u8]) -> Vec<u8> {
    let mut word = vec![b'"'];
    for &byte in text {
        match byte {
            b'"' => word.extend(b"\"\""),
            b'\t'..=b'\r' => word.push(b' '),
            _ => word.push(byte),
        }
    }
    word.push(b'"');
    word
}

/// The options that have each item, in increasing order.
pub fn options_by_item(options: &Lists<Entry>, item_count: usize) -> Lists<u32> {
    let pairs = options.iter().zip(0..).flat_map(|(entries, option)| {
        entries.iter().map(move |entry| (entry.item.index(), option))
    });
    Lists::grouped(item_count, pairs)
}
