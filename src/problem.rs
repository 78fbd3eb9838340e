//! An exact-cover problem as immutable flat arrays, shared by every engine.
//!
//! Items are numbered from 0, the primary ones first. Every option has a primary item, names no
//! item twice, and colours only secondary items.

use std::ops::Range;

use num_bigint::BigUint;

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

/// How often a primary item must be covered: `lower <= upper`, and `1 <= upper <= MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    pub lower: u32,
    pub upper: u32,
}

impl Bounds {
    pub const ONCE: Self = Self { lower: 1, upper: 1 };
    pub const MAX: u32 = i32::MAX as u32;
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

/// Many short lists, end to end in one allocation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lists<T> {
    values: Vec<T>,
    starts: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { values: Vec::new(), starts: vec![0] }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Groups `(list, value)` pairs into `lists` lists, keeping the order within each.
    pub fn grouped(lists: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; lists + 2];
        pairs.clone().for_each(|(list, _)| starts[list + 2] += 1);
        (2..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut values = vec![T::default(); starts.pop().unwrap_or(0) as usize];
        pairs.for_each(|(list, value)| {
            values[starts[list + 1] as usize] = value;
            starts[list + 1] += 1;
        });
        Self { values, starts }
    }
}

impl<T> Lists<T> {
    pub fn with_capacity(lists: usize, values: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { values: Vec::with_capacity(values), starts }
    }

    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.values.extend(list);
        self.starts.push(self.values.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a list lies in [`Self::values`].
    pub fn span(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    /// The list that holds a position of [`Self::values`].
    pub fn list_of(&self, position: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= position) - 1
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|list| &self[list])
    }
}

impl<T> std::ops::Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.values[self.span(list)]
    }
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
    pub units: Vec<BigUint>,
    pub decimals: u32,
}

impl Costs {
    /// Costs under which the cheapest solution is the one with the fewest options.
    pub fn ones(options: usize) -> Self {
        Self { units: vec![1u8.into(); options], decimals: 0 }
    }

    pub fn sum(&self, options: impl IntoIterator<Item = usize>) -> BigUint {
        options.into_iter().map(|option| &self.units[option]).sum()
    }

    /// A number of units as a decimal, with no zeros at the end of its fraction.
    pub fn spell(&self, units: &BigUint) -> String {
        let decimals = self.decimals as usize;
        let digits = format!("{units:0width$}", width = decimals + 1);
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

    /// Whether some item's lower bound is below its upper.
    pub fn has_range(&self) -> bool {
        self.bounds.iter().any(|bounds| bounds.lower < bounds.upper)
    }

    pub fn name(&self, item: Item) -> &[u8] {
        &self.names[item.index()]
    }

    /// Appends an entry as the input spells it: `item` or `item:colour`.
    pub fn spell(&self, entry: Entry, text: &mut Vec<u8>) {
        text.extend(self.name(entry.item));
        if entry.color != Color::NONE {
            text.push(b':');
            text.extend(&self.colors[entry.color.0 as usize - 1]);
        }
    }

    /// Appends an option's entries, with spaces between.
    pub fn spell_all(&self, entries: &[Entry], text: &mut Vec<u8>) {
        for (position, &entry) in entries.iter().enumerate() {
            text.extend((position > 0).then_some(b' '));
            self.spell(entry, text);
        }
    }

    /// Appends `label: `, if the option has a label.
    pub fn spell_label(&self, option: usize, text: &mut Vec<u8>) {
        let label = if option < self.labels.len() { &self.labels[option] } else { b"" };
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
