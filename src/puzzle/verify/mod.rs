//! Checks claimed solutions against the definition of a solution, with no search.

mod catalog;

use std::iter;

use foldhash::{HashMap, HashSet};
use num_bigint::BigInt;

use super::solutions::{self, Dialect, Solution, SolutionReader};
use crate::error::{Error, Result};
use crate::input::{Decimal, Mistake, Stream, Text, escaped, made_plain, words};
use crate::problem::{Color, Entry, Item, Problem};
use catalog::{Catalog, Match, single_spaced};

/// A list of solutions that are all right.
#[derive(Default)]
pub struct Verified {
    pub count: u64,
    /// What each of them costs, if the problem has costs.
    pub costs: Vec<BigInt>,
}

/// Why a solution does not pass.
enum Objection {
    Unreadable(String),
    Wrong(String),
}

impl From<String> for Objection {
    fn from(reason: String) -> Self {
        Self::Wrong(reason)
    }
}

/// Fails unless `text` lists at least one solution, and all that it lists are right.
pub fn verify(problem: &Problem, text: &Text) -> Result<Verified> {
    let catalog = Catalog::of(problem);
    let is_unused = |mark: &&[u8]| {
        problem.names.iter().chain(problem.labels.iter()).flat_map(words).all(|word| word != *mark)
    };
    let dialect = Dialect {
        numbers: false,
        // DLX3 has nothing to say `null` about unless an item has a range.
        null_is_item: !problem.has_range(),
        keeps_odd_spaces: catalog.has_odd_spaces,
        comment_marks: &Vec::from_iter([&b"#"[..], b"//"].into_iter().filter(is_unused)),
        is_option: &|line| catalog.begins_option(line),
    };
    let read = |numbers, text| {
        let reader = SolutionReader::new(Stream::of(text), Dialect { numbers, ..dialect });
        Checker { catalog: &catalog, problem, times: HashMap::default(), exact: HashSet::default() }
            .check_all(reader)
    };
    let lines = text.bytes.split(|&byte| byte == b'\n');
    let mut lines = lines.map(|line| made_plain(line).unwrap_or_else(|| line.to_vec()));
    let one_blank_line = Text { name: text.name.clone(), bytes: b"\n".into() };
    let verified = match lines.find(|it| !it.trim_ascii().is_empty() && !dialect.is_remark(it)) {
        Some(first) if !dialect.looks_like_numbers(&first) => read(false, text)?,
        // The cells of a large board have names such as `11,70`.
        Some(first) if words(&first).any(|it| it.contains(&b',') && catalog.is_attempt(it)) => {
            read(false, text)?
        }
        // Items with numbers for names leave the format open.
        Some(first) if catalog.spelled(&first).is_some() => {
            read(false, text).or_else(|error| read(true, text).map_err(|_| error))?
        }
        Some(_) => read(true, text)?,
        // This is all that `solve` prints if its one solution has no options.
        None if text.bytes.trim_ascii().is_empty() => read(true, &one_blank_line)?,
        None => Verified::default(),
    };
    if verified.count == 0 {
        return Err(solutions::none_in(&text.name));
    }
    Ok(verified)
}

struct Checker<'a> {
    problem: &'a Problem,
    catalog: &'a Catalog<'a>,
    /// How often each solution has been listed, if identical options are not told apart.
    times: HashMap<Vec<Match>, u64>,
    /// The solutions so far that did tell identical options apart, by numbers or by labels.
    exact: HashSet<Vec<usize>>,
}

/// The options of a solution.
struct Chosen {
    options: Vec<usize>,
    /// Whether no identical option could be meant in place of one of them.
    is_exact: bool,
}

impl Checker<'_> {
    fn check_all(mut self, mut reader: SolutionReader) -> Result<Verified> {
        let mut verified = Verified::default();
        while let Some(solution) = reader.next()? {
            match self.check(&solution) {
                Ok(options) => {
                    verified.count += 1;
                    verified.costs.extend(self.problem.costs.as_ref().map(|it| it.sum(options)));
                }
                Err(_) if solution.is_gap => {}
                Err(Objection::Unreadable(reason)) => {
                    return Err(Mistake::on(solution.line, reason).in_file(reader.name()));
                }
                Err(Objection::Wrong(reason)) => {
                    let (name, line, ordinal) = (reader.name(), solution.line, verified.count + 1);
                    let place = format!("{name}, line {line}: solution {ordinal} is wrong");
                    return Err(Error::Refuted(format!("{place}: {reason}")));
                }
            }
        }
        Ok(verified)
    }

    /// Returns the solution's options.
    fn check(&mut self, solution: &Solution) -> Result<Vec<usize>, Objection> {
        let mut chosen = match &solution.numbers {
            Some(numbers) => self.by_numbers(numbers, solution)?,
            None => self.by_text(solution)?,
        };
        self.check_cover(&chosen.options)?;
        for row in solution.free.iter() {
            let option = self.catalog.options(self.spelled(row)?)[0];
            self.check_cover(&[&chosen.options[..], &[option]].concat())
                .map_err(|reason| format!("with the free row `{}`, {reason}", escaped(row)))?;
        }
        chosen.options.sort_unstable();
        self.check_repeats(&chosen)?;
        if let Some(claimed) = &solution.cost {
            self.check_cost(claimed, &chosen.options)?;
        }
        Ok(chosen.options)
    }

    fn spelled(&self, line: &[u8]) -> Result<Match, Objection> {
        self.catalog.spelled(line).ok_or_else(|| {
            let text = escaped(line.trim_ascii());
            match self.catalog.is_attempt(line) {
                true => Objection::Wrong(format!("`{text}` is not an option of the problem")),
                false => Objection::Unreadable(format!("`{text}` names no item of the problem")),
            }
        })
    }

    fn by_text(&self, solution: &Solution) -> Result<Chosen, Objection> {
        let options = &solution.options;
        let labelled = |(index, label): (usize, &String)| {
            let entries = (index < options.len()).then(|| &options[index]);
            self.catalog.labelled(label.as_bytes(), entries).ok_or_else(|| {
                let label = escaped(label.as_bytes());
                Objection::Wrong(format!("the problem has no such option with the label `{label}`"))
            })
        };
        let mut matches: Vec<_> = match &solution.labels {
            Some(labels) if options.len() > 0 && options.len() != labels.len() => {
                return Err("its `labels` are not those of its `options`".to_owned().into());
            }
            Some(labels) => labels.iter().enumerate().map(labelled).collect::<Result<_, _>>(),
            None => options.iter().map(|line| self.spelled(line)).collect(),
        }?;
        // The most telling descriptions choose first, and each takes an option that is still free.
        matches.sort_unstable_by_key(|&found| (self.catalog.options(found).len(), found));
        let (mut chosen, mut taken) =
            (Chosen { options: Vec::new(), is_exact: true }, HashSet::default());
        for uses in matches.chunk_by(PartialEq::eq) {
            let fitting = self.catalog.options(uses[0]);
            if fitting.iter().any(|&it| self.catalog.kind(it) != self.catalog.kind(fitting[0])) {
                let label = escaped(&self.problem.labels[fitting[0]]);
                let reason =
                    format!("several options have the label `{label}`; give the items too");
                return Err(Objection::Unreadable(reason));
            }
            let free = fitting.iter().copied().filter(|&option| taken.insert(option));
            chosen.options.extend(free.chain(iter::repeat(fitting[0])).take(uses.len()));
            chosen.is_exact &= fitting.len() == uses.len();
        }
        Ok(chosen)
    }

    fn by_numbers(&self, numbers: &[u64], solution: &Solution) -> Result<Chosen, Objection> {
        let numbered = |&number| {
            let unknown =
                || format!("the problem has no option {number}, or none with a primary item");
            self.catalog.numbered(number).ok_or_else(unknown)
        };
        let options: Vec<_> = numbers.iter().map(numbered).collect::<Result<_, _>>()?;
        // JSON can only approximate text that is not UTF-8.
        let in_json = |text: &[u8]| String::from_utf8_lossy(text).into_owned().into_bytes();
        let meant = options.iter().map(|&it| self.catalog.sorted(&in_json(&self.catalog.text(it))));
        let said = solution.options.iter().map(|text| self.catalog.sorted(text));
        if solution.options.len() > 0 && !are_same(said, meant) {
            solution.options.iter().try_for_each(|text| self.spelled(text).map(drop))?;
            return Err("its `options` are not those of its `numbers`".to_owned().into());
        }
        if let Some(labels) = &solution.labels {
            let labelled = options.iter().filter(|&&option| option < self.problem.labels.len());
            let meant = labelled.map(|&it| single_spaced(&in_json(&self.problem.labels[it])));
            if !are_same(labels.iter().map(|label| single_spaced(label.as_bytes())), meant) {
                return Err("its `labels` are not those of its `numbers`".to_owned().into());
            }
        }
        Ok(Chosen { options, is_exact: true })
    }

    /// Where no option has a cost, each costs 1.
    fn check_cost(&self, claimed: &str, options: &[usize]) -> Result<(), Objection> {
        let claimed =
            Decimal::parse(claimed.as_bytes()).map_err(Objection::Unreadable)?.to_string();
        let cost = match &self.problem.costs {
            Some(costs) => costs.spell(&costs.sum(options.iter().copied())),
            None => options.len().to_string(),
        };
        if cost == claimed {
            Ok(())
        } else {
            Err(format!("it costs {cost}, and not {claimed}").into())
        }
    }

    /// Neither may an option be twice in a solution, nor a solution twice in the list, except as
    /// far as identical options allow.
    fn check_repeats(&mut self, chosen: &Chosen) -> Result<(), String> {
        let mut kinds: Vec<_> = chosen.options.iter().map(|&it| self.catalog.kind(it)).collect();
        kinds.sort_unstable();
        let mut allowed = 1u64;
        for uses in kinds.chunk_by(PartialEq::eq) {
            let identical = self.catalog.options(uses[0]);
            let (used, copies) = (uses.len() as u64, identical.len() as u64);
            if used > copies {
                let text = escaped(&self.catalog.text(identical[0]));
                let (used, copies) = (times(used), times(copies));
                return Err(format!(
                    "it has `{text}` {used}, and the problem has that option {copies}"
                ));
            }
            allowed = allowed.saturating_mul(binomial(copies, used));
        }
        if let Some(pair) = chosen.options.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(format!("it has option {} twice", self.problem.option_number(pair[0])));
        }
        let is_again = chosen.is_exact && allowed > 1 && !self.exact.insert(chosen.options.clone());
        let listed = self.times.entry(kinds).or_default();
        *listed += 1;
        match allowed {
            _ if *listed <= allowed && !is_again => Ok(()),
            _ if allowed == 1 || is_again => Err("it is listed twice".into()),
            _ => Err(format!(
                "it is listed {listed} times, and identical options allow for {allowed}"
            )),
        }
    }

    /// Names the first item, in the problem's order, that `chosen` covers wrongly.
    fn check_cover(&self, chosen: &[usize]) -> Result<(), String> {
        let mut entries =
            Vec::from_iter(chosen.iter().flat_map(|&option| self.problem.terms(option)));
        entries.sort_unstable();
        let mut rest = &entries[..];
        for item in (0..self.problem.item_count() as u32).map(Item) {
            let uses;
            (uses, rest) =
                rest.split_at(rest.iter().take_while(|(entry, _)| entry.item == item).count());
            if let Some(fault) = self.fault(item, uses) {
                return Err(format!("item `{}` {fault}", escaped(self.problem.name(item))));
            }
        }
        Ok(())
    }

    /// `uses` are in order of colour.
    fn fault(&self, item: Item, uses: &[(Entry, u32)]) -> Option<String> {
        let total: u64 = uses.iter().map(|&(_, weight)| u64::from(weight)).sum();
        let covered = |limit, bound: u32| {
            Some(format!(
                "is covered {}, and must be {limit} {}",
                times(total),
                times(bound.into())
            ))
        };
        let color = |entry: &Entry| escaped(&self.problem.colors[entry.color.0 as usize - 1]);
        match (self.problem.bounds.get(item.index()), uses) {
            (Some(bounds), []) if bounds.lower > 0 => Some("is not covered".into()),
            (Some(bounds), _) if total < bounds.lower.into() => covered("at least", bounds.lower),
            (Some(bounds), _) if total > bounds.upper.into() => covered("at most", bounds.upper),
            (None, [(first, _), _, ..]) if first.color == Color::NONE => covered("at most", 1),
            (None, [(first, _), .., (last, _)]) if first.color != last.color => {
                Some(format!("has both colour `{}` and colour `{}`", color(first), color(last)))
            }
            _ => None,
        }
    }
}

/// Whether two lists have the same texts, in any order.
fn are_same(one: impl Iterator<Item = Vec<u8>>, other: impl Iterator<Item = Vec<u8>>) -> bool {
    let (mut one, mut other) = (Vec::from_iter(one), Vec::from_iter(other));
    one.sort_unstable();
    other.sort_unstable();
    one == other
}

/// The binomial coefficient, or `u64::MAX` if it is larger.
fn binomial(n: u64, k: u64) -> u64 {
    let step = |ways: u64, taken| {
        u64::try_from(u128::from(ways) * u128::from(n - taken) / u128::from(taken + 1)).ok()
    };
    (0..k.min(n - k)).try_fold(1, step).unwrap_or(u64::MAX)
}

fn times(count: u64) -> String {
    match count {
        1 => "once".into(),
        2 => "twice".into(),
        _ => format!("{count} times"),
    }
}
