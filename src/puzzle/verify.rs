//! Checks claimed solutions against the definition of a solution, with no search.

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use super::solutions::{self, Dialect, Solution, SolutionReader, is_remark, looks_like_numbers};
use crate::error::{Error, Result};
use crate::input::{Text, escaped, words};
use crate::problem::{Color, Entry, Item, Problem};

/// Returns how many solutions `text` lists, if all are right and there is at least one.
pub fn verify(problem: &Problem, text: &Text) -> Result<u64> {
    let checker = Checker::of(problem);
    let read = |numbers| check_all(&checker, text, numbers);
    let mut lines = text.bytes.split(|&byte| byte == b'\n');
    let count = match lines.find(|line| words(line).next().is_some() && !is_remark(line)) {
        Some(first) if !looks_like_numbers(first) => read(false)?,
        // Items with numbers for names leave the format open.
        Some(first) if checker.spelled(first).is_ok() => {
            read(false).or_else(|error| read(true).map_err(|_| error))?
        }
        Some(_) => read(true)?,
        // This is all that `solve` prints if its one solution has no options.
        None => u64::from(text.bytes.trim_ascii().is_empty() && checker.check_cover(&[]).is_ok()),
    };
    if count == 0 {
        return Err(solutions::none_in(&text.name));
    }
    Ok(count)
}

fn check_all(checker: &Checker, text: &Text, numbers: bool) -> Result<u64> {
    let problem = checker.problem;
    // DLX3 has nothing to say `null` about unless an item has a range.
    let null_is_item = !problem.has_range();
    let mut solutions =
        SolutionReader::new(&text.bytes[..], &text.name, Dialect { numbers, null_is_item });
    let mut listed = Listed { times: HashMap::new(), numbered: HashSet::new() };
    let mut count = 0;
    while let Some(solution) = solutions.next()? {
        match checker.check(&solution).and_then(|chosen| listed.enter(checker, &solution, chosen)) {
            Ok(()) => count += 1,
            Err(_) if solution.is_gap => {}
            Err(reason) => {
                let (name, line, ordinal) = (&text.name, solution.line, count + 1);
                let place = format!("{name}, line {line}: solution {ordinal} is wrong");
                return Err(Error::Refuted(format!("{place}: {reason}")));
            }
        }
    }
    Ok(count)
}

/// The problem's options, by their text. Text cannot tell identical options apart, so the first
/// of each kind stands for all.
struct Checker<'a> {
    problem: &'a Problem,
    by_text: HashMap<Vec<u8>, usize>,
    by_number: HashMap<u64, usize>,
    /// For the first option of each kind, how many of that kind there are.
    copies: Vec<u64>,
}

impl<'a> Checker<'a> {
    fn of(problem: &'a Problem) -> Self {
        let copies = vec![0; problem.options.len()];
        let mut checker =
            Self { problem, by_text: HashMap::new(), by_number: HashMap::new(), copies };
        for option in 0..problem.options.len() {
            let first = *checker.by_text.entry(sorted(&checker.text(option))).or_insert(option);
            checker.by_number.insert(problem.option_number(option) as u64, first);
            checker.copies[first] += 1;
        }
        checker
    }

    fn text(&self, option: usize) -> Vec<u8> {
        let mut text = Vec::new();
        self.problem.spell_all(&self.problem.options[option], &mut text);
        text
    }

    fn spelled(&self, text: &[u8]) -> Result<usize, String> {
        let unknown =
            || format!("`{}` is not an option of the problem", escaped(text.trim_ascii()));
        self.by_text.get(&sorted(text)).copied().ok_or_else(unknown)
    }

    fn numbered(&self, number: u64) -> Result<usize, String> {
        let unknown = || format!("the problem has no option {number}, or none with a primary item");
        self.by_number.get(&number).copied().ok_or_else(unknown)
    }

    /// Returns the solution's options, in order.
    fn check(&self, solution: &Solution) -> Result<Vec<usize>, String> {
        let mut chosen = self.identify(solution)?;
        self.check_cover(&chosen)?;
        for row in solution.free.iter() {
            self.check_cover(&[&chosen[..], &[self.spelled(row)?]].concat())
                .map_err(|reason| format!("with the free row `{}`, {reason}", escaped(row)))?;
        }
        chosen.sort_unstable();
        Ok(chosen)
    }

    fn identify(&self, solution: &Solution) -> Result<Vec<usize>, String> {
        let Some(numbers) = &solution.numbers else {
            return solution.options.iter().map(|text| self.spelled(text)).collect();
        };
        let chosen: Vec<_> = numbers.iter().map(|&n| self.numbered(n)).collect::<Result<_, _>>()?;
        if solution.options.len() > 0 {
            // JSON can only approximate a name that is not UTF-8.
            let in_json = |&option| sorted(String::from_utf8_lossy(&self.text(option)).as_bytes());
            let mut meant: Vec<_> = chosen.iter().map(in_json).collect();
            meant.sort_unstable();
            let mut said: Vec<_> = solution.options.iter().map(sorted).collect();
            said.sort_unstable();
            if said != meant {
                solution.options.iter().try_for_each(|text| self.spelled(text).map(drop))?;
                return Err("its `options` are not those of its `numbers`".into());
            }
        }
        Ok(chosen)
    }

    /// Names the first item, in the problem's order, that `chosen` covers wrongly.
    fn check_cover(&self, chosen: &[usize]) -> Result<(), String> {
        let mut entries: Vec<Entry> =
            chosen.iter().flat_map(|&option| &self.problem.options[option]).copied().collect();
        entries.sort_unstable();
        let mut rest = &entries[..];
        for item in (0..self.problem.item_count() as u32).map(Item) {
            let uses;
            (uses, rest) =
                rest.split_at(rest.iter().take_while(|entry| entry.item == item).count());
            if let Some(fault) = self.fault(item, uses) {
                return Err(format!("item `{}` {fault}", escaped(self.problem.name(item))));
            }
        }
        Ok(())
    }

    /// `uses` are in order of colour.
    fn fault(&self, item: Item, uses: &[Entry]) -> Option<String> {
        let covered = |limit, bound: u32| {
            Some(format!(
                "is covered {}, and must be {limit} {}",
                times(uses.len() as u64),
                times(bound.into())
            ))
        };
        let color = |entry: &Entry| escaped(&self.problem.colors[entry.color.0 as usize - 1]);
        match (self.problem.bounds.get(item.index()), uses) {
            (Some(bounds), []) if bounds.lower > 0 => Some("is not covered".into()),
            (Some(bounds), _) if uses.len() < bounds.lower as usize => {
                covered("at least", bounds.lower)
            }
            (Some(bounds), _) if uses.len() > bounds.upper as usize => {
                covered("at most", bounds.upper)
            }
            (None, [first, _, ..]) if first.color == Color::NONE => covered("at most", 1),
            (None, [first, .., last]) if first.color != last.color => {
                Some(format!("has both colour `{}` and colour `{}`", color(first), color(last)))
            }
            _ => None,
        }
    }
}

/// The solutions so far, and how often each has been listed.
struct Listed {
    times: HashMap<Vec<usize>, u64>,
    /// Those that were given by number, which unlike text tells identical options apart.
    numbered: HashSet<Vec<u64>>,
}

impl Listed {
    fn enter(
        &mut self,
        checker: &Checker,
        solution: &Solution,
        chosen: Vec<usize>,
    ) -> Result<(), String> {
        let mut allowed = 1u64;
        for uses in chosen.chunk_by(PartialEq::eq) {
            let (used, copies) = (uses.len() as u64, checker.copies[uses[0]]);
            if used > copies {
                let (text, used, copies) =
                    (escaped(&checker.text(uses[0])), times(used), times(copies));
                return Err(format!(
                    "it has `{text}` {used}, and the problem has that option {copies}"
                ));
            }
            allowed = allowed.saturating_mul(binomial(copies, used));
        }
        if let Some(mut numbers) = solution.numbers.clone() {
            numbers.sort_unstable();
            if let Some(pair) = numbers.windows(2).find(|pair| pair[0] == pair[1]) {
                return Err(format!("it has option {} twice", pair[0]));
            }
            if allowed > 1 && !self.numbered.insert(numbers) {
                return Err("it is listed twice".into());
            }
        }
        let listed = self.times.entry(chosen).or_default();
        *listed += 1;
        match allowed {
            _ if *listed <= allowed => Ok(()),
            1 => Err("it is listed twice".into()),
            _ => Err(format!(
                "it is listed {listed} times, and identical options allow for {allowed}"
            )),
        }
    }
}

/// An option's text in a form that is the same for every order of its items.
fn sorted(text: &[u8]) -> Vec<u8> {
    let mut words: Vec<_> = words(text).collect();
    words.sort_unstable();
    words.join(&b' ')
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
