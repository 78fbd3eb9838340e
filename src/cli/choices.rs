//! `--require` and `--forbid`: which options the user means.

use crate::error::{Error, Result};
use crate::fast::with_choices;
use crate::input::{escaped, nearest, quoted_words};
use crate::problem::{Bounds, Entry, NewItem, Problem};

#[derive(Clone, Default, clap::Args)]
pub struct Choices {
    /// Only solutions with an option that matches X: its number, its label, or some of its items
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub require: Vec<String>,
    /// Only solutions with no option that matches X
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub forbid: Vec<String>,
}

/// One flag, and the options that it matches.
pub struct Choice<'a> {
    pub is_required: bool,
    pub text: &'a str,
    pub options: Vec<usize>,
}

impl Choices {
    /// The requirements come first.
    pub fn find(&self, problem: &Problem) -> Result<Vec<Choice<'_>>> {
        let required = self.require.iter().map(|text| (true, text));
        let found = required.chain(self.forbid.iter().map(|text| (false, text))).map(
            |(is_required, text)| {
                let mut choice = Choice { is_required, text, options: Vec::new() };
                choice.options = matches(problem, text).map_err(|why| {
                    Error::Usage(format!("{} `{}` {why}", choice.flag(), escaped(text.as_bytes())))
                })?;
                Ok(choice)
            },
        );
        found.collect()
    }

    /// The problem that is left, unless there are no choices. Its options keep their numbers.
    pub fn apply(&self, problem: &Problem) -> Result<Option<Problem>> {
        let mut sets = Vec::from_iter(self.find(problem)?.into_iter().map(|choice| choice.options));
        if sets.is_empty() {
            return Ok(None);
        }
        // Shards must get the same problem in whatever order the flags come.
        let mut forbidden = sets.split_off(self.require.len()).concat();
        sets.sort();
        forbidden.sort_unstable();
        forbidden.dedup();
        Ok(Some(with_choices(problem, &sets, &forbidden)))
    }

    /// The problem as it is written for other solvers, with an item for each choice.
    pub fn stated(&self, problem: &Problem) -> Result<Problem> {
        Ok(problem.numbered_as_read(self.find(problem)?.iter().map(Choice::as_item).collect()))
    }
}

impl Choice<'_> {
    pub fn flag(&self) -> &'static str {
        if self.is_required { "--require" } else { "--forbid" }
    }

    pub fn as_item(&self) -> NewItem {
        let bounds = if self.is_required { Bounds::at_least(1) } else { Bounds::NEVER };
        NewItem::new(format!("{} {}", self.flag(), self.text), bounds, &self.options)
    }
}

/// The options that a text means, or why there is none. It is tried as a number, then as a label,
/// and then as items.
fn matches(problem: &Problem, text: &str) -> Result<Vec<usize>, String> {
    let (text, options) = (text.trim(), 0..problem.options.len());
    let number = text.parse::<usize>().ok().filter(|_| !text.starts_with('+'));
    if let Some(option) =
        options.clone().find(|&option| Some(problem.option_number(option)) == number)
    {
        return Ok(vec![option]);
    }
    let labelled = problem.labels.iter().zip(0..).filter(|(label, _)| *label == text.as_bytes());
    let labelled = Vec::from_iter(labelled.map(|(_, option)| option));
    if !labelled.is_empty() && !text.is_empty() {
        return Ok(labelled);
    }
    // A name with a space in it needs no quotes if it stands alone.
    let whole = [b"\"", text.as_bytes(), b"\""].concat();
    let is_one_name = problem.names.iter().any(|name| name == whole);
    let words = Vec::from_iter(quoted_words(if is_one_name { &whole } else { text.as_bytes() }));
    let patterns = words
        .iter()
        .map(|word| Pattern::new(problem, word).ok_or_else(|| advice(problem, text, word)));
    let patterns: Vec<Pattern> = patterns.collect::<Result<_, _>>()?;
    let has_all =
        |&option: &usize| patterns.iter().all(|it| problem.terms(option).any(|term| it.fits(term)));
    let found = Vec::from_iter(options.filter(has_all));
    match (&patterns[..], &found[..]) {
        ([], _) => Err("is empty; give an option's number, its label, or some of its items".into()),
        ([_], []) => Err("matches no option, since none has that entry; leave it out".into()),
        (_, []) => Err(
            "matches no option, since none has all those items; to ask for each, repeat the flag"
                .into(),
        ),
        _ => Ok(found),
    }
}

/// An item, with a colour or a weight if only that will do.
struct Pattern {
    item: usize,
    color: Option<usize>,
    weight: Option<u32>,
}

impl Pattern {
    fn new(problem: &Problem, word: &[u8]) -> Option<Self> {
        let item = |name: &[u8]| problem.names.iter().position(|own| own == name);
        let plain = || Some(Self { item: item(word)?, color: None, weight: None });
        let weighted = || {
            let bar = word.iter().position(|&byte| byte == b'|')?;
            let weight = str::from_utf8(&word[..bar]).ok()?.parse().ok()?;
            Some(Self { item: item(&word[bar + 1..])?, color: None, weight: Some(weight) })
        };
        let colored = || {
            let colon = word.iter().position(|&byte| byte == b':')?;
            let color = problem.colors.iter().position(|own| *own == word[colon + 1..])?;
            Some(Self { item: item(&word[..colon])?, color: Some(color + 1), weight: None })
        };
        plain().or_else(weighted).or_else(colored)
    }

    fn fits(&self, (entry, weight): (Entry, u32)) -> bool {
        entry.item.index() == self.item
            && self.color.is_none_or(|color| color == entry.color.0 as usize)
            && self.weight.is_none_or(|own| own == weight)
    }
}

/// What to say of a text in which `word` is no entry.
fn advice(problem: &Problem, text: &str, word: &[u8]) -> String {
    let near_color = || {
        let colon = word.iter().position(|&byte| byte == b':')?;
        let name = nearest(&word[..colon], &problem.names).unwrap_or(&word[..colon]);
        Some([name, b":", nearest(&word[colon + 1..], &problem.colors)?].concat())
    };
    let near = nearest(text.as_bytes(), &problem.labels).or_else(|| nearest(word, &problem.names));
    let last = problem.options.len().checked_sub(1).map_or(0, |last| problem.option_number(last));
    match near_color().or(near.map(<[u8]>::to_vec)).filter(|_| text.parse::<usize>().is_err()) {
        Some(near) => format!("matches no option: did you mean `{}`?", escaped(&near)),
        None => format!(
            "matches no option: give the number of one (up to {last}), its label, or some of its items"
        ),
    }
}
