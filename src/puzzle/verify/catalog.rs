//! Finds the options that a solution means by its numbers, its text or its labels.
//!
//! Text may fit several options, if they are identical. A solution that repeats such a text means a
//! different one of them each time, the cheapest first.

use foldhash::{HashMap, HashSet};

use crate::input::{Decimal, made_plain, quoted_words, words};
use crate::problem::{Lists, Problem};

/// What a line says of an option. Its words are sorted, so that their order does not matter.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Description {
    label: Option<Vec<u8>>,
    entries: Option<Vec<u8>>,
    cost: Option<Vec<u8>>,
}

/// The number of a set of options that one description fits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Match(usize);

pub struct Catalog<'a> {
    pub problem: &'a Problem,
    /// Whether some name has a non-breaking space in it.
    pub has_odd_spaces: bool,
    /// Whether some name has an ordinary space in it, and so is in quotes.
    has_quotes: bool,
    names: HashSet<&'a [u8]>,
    matches: HashMap<Description, Match>,
    options: Lists<usize>,
    /// For each option, the match of its entries alone.
    kinds: Vec<Match>,
    by_number: HashMap<u64, usize>,
}

impl<'a> Catalog<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        let mut all_names =
            problem.names.iter().chain(problem.colors.iter()).chain(problem.labels.iter());
        let options = 0..problem.options.len();
        let mut catalog = Self {
            problem,
            has_odd_spaces: all_names.any(|name| made_plain(name).is_some()),
            has_quotes: problem.names.values().contains(&b' '),
            names: problem.names.iter().collect(),
            matches: HashMap::default(),
            options: Lists::default(),
            kinds: Vec::new(),
            by_number: options.clone().map(|it| (problem.option_number(it) as u64, it)).collect(),
        };
        let mut pairs = Vec::new();
        for option in options {
            for (index, description) in catalog.descriptions(option).into_iter().enumerate() {
                let next = Match(catalog.matches.len());
                let found = *catalog.matches.entry(description).or_insert(next);
                catalog.kinds.extend((index == 0).then_some(found));
                pairs.push((found.0, option));
            }
        }
        if let Some(costs) = &problem.costs {
            pairs.sort_by_key(|&(_, option)| &costs.units[option]);
        }
        catalog.options = Lists::grouped(catalog.matches.len(), pairs.into_iter());
        catalog
    }

    /// The ways to describe an option, that by its entries alone first.
    fn descriptions(&self, option: usize) -> Vec<Description> {
        let plain = Description {
            entries: Some(self.sorted(&self.text(option))),
            ..Description::default()
        };
        let mut all = vec![plain.clone()];
        if self.problem.labels.len() > 0 {
            let label = Some(single_spaced(&self.problem.labels[option]));
            all.push(Description { label: label.clone(), ..plain.clone() });
            all.push(Description { label, ..Description::default() });
        }
        if let Some(costs) = &self.problem.costs {
            all.push(Description { cost: Some(costs.spell(&costs.units[option]).into()), ..plain });
        }
        all
    }

    pub fn options(&self, found: Match) -> &[usize] {
        &self.options[found.0]
    }

    pub fn kind(&self, option: usize) -> Match {
        self.kinds[option]
    }

    pub fn text(&self, option: usize) -> Vec<u8> {
        let mut text = Vec::new();
        self.problem.spell_option(option, &mut text);
        text
    }

    pub fn numbered(&self, number: u64) -> Option<usize> {
        self.by_number.get(&number).copied()
    }

    /// The options that a line fits: `a b`, `a b |12`, `label: a b`, or a label alone.
    pub fn spelled(&self, line: &[u8]) -> Option<Match> {
        let (costs, entries): (Vec<_>, Vec<_>) =
            self.words(line).partition(|it| it.starts_with(b"|"));
        let cost = match costs[..] {
            [] => None,
            _ => Some(Decimal::sum(costs.iter().map(|word| &word[1..])).ok()?.to_string().into()),
        };
        let entries = Some(self.sorted(&entries.join(&b' ')));
        let by_entries = self.matches.get(&Description { label: None, entries, cost }).copied();
        by_entries.or_else(|| self.labelled(line.trim_ascii(), None)).or_else(|| match split_label(
            line,
        ) {
            Some((label, entries)) => self.labelled(&label, Some(entries)),
            None => self.labelled(&unquoted(line), None),
        })
    }

    pub fn labelled(&self, label: &[u8], entries: Option<&[u8]>) -> Option<Match> {
        let (label, entries) = (Some(single_spaced(label)), entries.map(|it| self.sorted(it)));
        self.matches.get(&Description { label, entries, cost: None }).copied()
    }

    /// Whether a line that fits no option is at least an attempt at one.
    pub fn is_attempt(&self, line: &[u8]) -> bool {
        let is_item = |word: &[u8]| {
            let name = word.split(|&byte| byte == b':').next().unwrap_or(word);
            let name = name
                .rsplit(|&byte| byte == b'|')
                .next()
                .filter(|_| name.first().is_some_and(u8::is_ascii_digit))
                .unwrap_or(name);
            self.names.contains(word) || self.names.contains(name)
        };
        self.words(line).any(is_item)
    }

    /// Whether a line begins as an option does: with an item, or with a label before one.
    pub fn begins_option(&self, line: &[u8]) -> bool {
        let is_first = |line| self.words(line).next().is_some_and(|word| self.is_attempt(word));
        let has_labels = self.problem.labels.len() > 0;
        match split_label(line).filter(|_| has_labels) {
            Some((label, entries))
                if self.labelled(&label, None).is_some() || is_first(entries) =>
            {
                true
            }
            _ if has_labels && self.labelled(line, None).is_some() => true,
            _ => {
                self.words(line).next().is_some_and(|word| !word.ends_with(b":")) && is_first(line)
            }
        }
    }

    fn words<'t>(&self, text: &'t [u8]) -> impl Iterator<Item = &'t [u8]> + use<'t> {
        let (quoted, plain) = if self.has_quotes { (text, &b""[..]) } else { (&b""[..], text) };
        quoted_words(quoted).chain(words(plain))
    }

    /// An option's text in a form that is the same for every order of its items.
    pub fn sorted(&self, text: &[u8]) -> Vec<u8> {
        let mut words: Vec<_> = self.words(text).map(single_spaced).collect();
        words.sort_unstable();
        words.join(&b' ')
    }
}

/// Spacing inside a name or a label does not survive every way of printing it.
pub fn single_spaced(text: &[u8]) -> Vec<u8> {
    words(text).collect::<Vec<_>>().join(&b' ')
}

/// The two parts of `label: entries`, the first without its quotes.
fn split_label(line: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let mut in_quotes = false;
    let colon = line.iter().position(|&byte| {
        in_quotes ^= byte == b'"';
        byte == b':' && !in_quotes
    })?;
    Some((unquoted(&line[..colon]), &line[colon + 1..]))
}

fn unquoted(label: &[u8]) -> Vec<u8> {
    match label.trim_ascii() {
        [b'"', inner @ .., b'"'] => {
            let parts: Vec<_> = inner.split(|&byte| byte == b'"').step_by(2).collect();
            parts.join(&b'"')
        }
        label => label.to_vec(),
    }
}
