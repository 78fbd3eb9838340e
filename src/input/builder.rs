//! Assembles a `Problem` from the items and options of any format, and keeps its invariants.
//!
//! Its refusals carry no line number; the format's parser adds that.

use super::mistake::Mistake;
use super::names::NameTable;
use super::quote::escaped;
use super::scan::split_once;
use super::{Features, advice, limits};
use crate::problem::{Bounds, Color, Dropped, Entry, Item, Problem};

#[derive(Default)]
pub struct Builder {
    parsed: Parsed,
    items: NameTable,
    colors: NameTable,
    /// Where the items begin, in a format that lists them.
    item_line: Option<usize>,
    past_bar: bool,
    /// The option being read.
    option: Vec<Entry>,
    /// Entries so far, those of dropped options included.
    entry_count: usize,
    /// For each item, `entry_count` just after its latest entry. This finds an item that is twice
    /// in one option.
    last_use: Vec<u32>,
}

/// A problem, and where it first goes beyond plain exact cover.
#[derive(Default)]
pub struct Parsed {
    pub problem: Problem,
    pub note: Option<String>,
    pub first_bounds: Option<(usize, Item)>,
    pub first_color: Option<(usize, Item)>,
}

impl Builder {
    /// The problem that `read` feeds to a new builder. `comment` is the format's comment mark.
    pub fn build(
        comment: &str,
        read: impl FnOnce(&mut Self) -> Result<(), Mistake>,
    ) -> Result<Parsed, Mistake> {
        let mut builder = Self::default();
        read(&mut builder).map_err(|mistake| builder.doubting_items(mistake, comment))?;
        if !builder.has_items() {
            return Err(Mistake::no_items());
        }
        let problem = &mut builder.parsed.problem;
        problem.names = builder.items.spellings;
        problem.colors = builder.colors.spellings;
        problem.text.lines += 1;
        problem.text.spaces += problem.item_count() as u64 + u64::from(builder.past_bar);
        Ok(builder.parsed)
    }

    pub fn has_items(&self) -> bool {
        self.items.len() > 0
    }

    pub fn begin_items(&mut self, line: usize) {
        self.item_line.get_or_insert(line);
    }

    /// `bounds` is `upper` or `lower:upper`.
    pub fn item(&mut self, name: &[u8], bounds: Option<&[u8]>, line: usize) -> Result<(), String> {
        let refuse = |reason: &str| Err(format!("item `{}` {reason}", escaped(name)));
        if name.contains(&b':') || name.contains(&b'|') {
            return refuse("has `:` or `|` in its name; these mark colours, bounds and the bar");
        }
        if self.items.find(name).is_some() {
            return refuse("is declared twice; remove or rename one");
        }
        let item = Item(self.items.add(name)?);
        self.last_use.push(0);
        if let Some(bounds) = bounds {
            let has_colon = bounds.contains(&b':');
            self.parsed.problem.text.punctuation += 1 + u64::from(has_colon);
            self.parsed.problem.text.bound_digits += bounds.len() as u64 - u64::from(has_colon);
        }
        match (bounds.map(parse_bounds), self.past_bar) {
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

    /// The items from here on are secondary.
    pub fn bar(&mut self) -> Result<(), String> {
        if self.past_bar {
            return Err("a second `|` among the items; one bar ends the primary items".into());
        }
        if !self.has_items() {
            return Err("no primary item comes before the `|`; a problem needs one".into());
        }
        self.past_bar = true;
        self.parsed.problem.text.punctuation += 1;
        Ok(())
    }

    /// Adds `item` or `item:colour` to the option being read.
    #[inline(always)]
    pub fn word(&mut self, word: &[u8], line: usize) -> Result<(), String> {
        // No item's name has a colon, so the usual word needs no search for one.
        let entry = match self.items.find(word) {
            Some(item) => Entry { item: Item(item), color: Color::NONE },
            None => self.colored(word, line)?,
        };
        self.entry(entry)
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

    /// `line` gives the option as it was written, should it be dropped.
    pub fn end_option(&mut self, line: impl FnOnce() -> Vec<u8>) -> Result<(), String> {
        limits::ENTRIES.check(self.entry_count)?;
        let problem = &mut self.parsed.problem;
        problem.text.lines += 1;
        // An option with no entries would be a blank line, which still has its newline.
        problem.text.spaces += self.option.len().max(1) as u64;
        if self.option.iter().any(|entry| problem.is_primary(entry.item)) {
            problem.options.push(self.option.iter().copied());
        } else {
            limits::DROPPED.check(problem.dropped.len() + 1)?;
            let (position, entries) = (problem.options.len(), self.option.clone());
            problem.dropped.push(Dropped { position, entries, line: line() });
        }
        self.option.clear();
        Ok(())
    }

    /// Adds to an early mistake that the line of items may really be a title.
    fn doubting_items(&self, mut mistake: Mistake, comment: &str) -> Mistake {
        mistake.doubts_items = self.parsed.problem.options.len() == 0;
        let could_be_prose = !self.past_bar && self.parsed.first_bounds.is_none();
        match self.item_line {
            Some(line) if mistake.doubts_items && could_be_prose => mistake.adding(&format!(
                "line {line} was read as the items; if it is a title, begin it with `{comment}`"
            )),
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

impl Parsed {
    pub fn check_features(&self, features: Features) -> Result<(), Mistake> {
        let ((line, item), what, program) = match (features, self.first_bounds, self.first_color) {
            (Features::Plain | Features::Colors, Some(at), _) => (at, "bounds", "dlx3"),
            (Features::Plain, _, Some(at)) => (at, "a colour", "dlx2"),
            _ => return Ok(()),
        };
        let name = escaped(self.problem.name(item));
        Err(Mistake::on(
            line,
            format!(
                "item `{name}` has {what}, which this program does not take; use `dance {program}`"
            ),
        ))
    }
}

fn parse_bounds(bounds: &[u8]) -> Result<Bounds, String> {
    let (lower, upper) = split_once(bounds, b':').unwrap_or((bounds, bounds));
    match (parse_bound(lower)?, parse_bound(upper)?) {
        (_, 0) => Err("needs an upper bound of at least 1".into()),
        (lower, upper) if lower > upper => {
            Err(format!("has its lower bound, {lower}, above its upper bound, {upper}; swap them"))
        }
        (lower, upper) => Ok(Bounds { lower, upper }),
    }
}

/// No digits at all make 0, as in Knuth's programs.
fn parse_bound(digits: &[u8]) -> Result<u32, String> {
    let append = |bound: u32, &digit: &u8| {
        let bound = bound.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?)?;
        (bound <= Bounds::MAX).then_some(bound)
    };
    digits.iter().try_fold(0, append).ok_or_else(|| {
        let (digits, most) = (escaped(digits), Bounds::MAX);
        format!("has `{digits}` for a bound, which must be a whole number from 0 to {most}")
    })
}
