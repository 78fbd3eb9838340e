//! Two formats that begin with the numbers of items and of options. Each option then has its number of
//! items, and those items, counted from 1.
//!
//! - In OR-Library's, a cost comes before each option, and line ends mean nothing.
//! - In alg-lab's there are no costs, and each option has a line.

use super::Format;
use crate::input::builder::Builder;
use crate::input::scan::{lines, number, numbered_words, words};
use crate::input::{Mistake, escaped, limits};
use crate::problem::{Color, Entry, Item};

pub const OR_LIBRARY: Format = Format {
    name: "or-library",
    help: "OR-Library's set partitioning: ITEMS OPTIONS, then each option's cost, size and items",
    manner: "as OR-Library's set partitioning",
    resembles: |text| resembles(text, true),
    read: |text, builder| read(text, builder, true),
};

pub const COUNTED: Format = Format {
    name: "counted",
    help: "The same without costs, and with an option on each line",
    manner: "as counted rows",
    resembles: |text| {
        let mut rows = lines(text)
            .filter(|(_, line)| words(line).next().is_some())
            .skip(1)
            .take(SAMPLED_OPTIONS);
        rows.all(|(_, line)| words(line).next().and_then(number) == Some(words(line).count() - 1))
            && resembles(text, false)
    },
    read: |text, builder| read(text, builder, false),
};

/// So many of the first options tell the format.
const SAMPLED_OPTIONS: usize = 20;

/// The numbers of items and of options, which have a line to themselves, and that line.
fn header(text: &[u8]) -> Result<([usize; 2], usize), Mistake> {
    let (line, header) =
        lines(text).find(|(_, line)| words(line).next().is_some()).ok_or_else(Mistake::no_items)?;
    match Vec::from_iter(words(header).take(3).map(number))[..] {
        [Some(items), Some(options)] if items > 0 => Ok(([items, options], line)),
        _ => Err(Mistake::on(line, "expected the number of items and the number of options")),
    }
}

/// A matrix may also begin with its size, but its 0s are no items, and its 1s would repeat one.
fn resembles(text: &[u8], has_costs: bool) -> bool {
    let Ok(([items, options], _)) = header(text) else { return false };
    let words = &mut numbered_words(text).skip(2).map(|(_, word)| word);
    items > 1
        && options > 0
        && (0..options.min(SAMPLED_OPTIONS)).all(|option| {
            let size = words.nth(has_costs.into()).map(number::<usize>);
            let Some(Some(size @ 1..)) = size else { return size.is_none() && option > 2 };
            let mut own = Vec::from_iter(
                words.take(size.min(limits::NAMES.most)).map(|word| number(word).unwrap_or(0)),
            );
            own.sort_unstable();
            own.is_sorted_by(|one, next| one < next)
                && own.iter().all(|item| (1..=items).contains(item))
        })
}

fn read(text: &[u8], builder: &mut Builder, has_costs: bool) -> Result<(), Mistake> {
    let ([items, options], first_line) = header(text)?;
    limits::NAMES.check(items).map_err(Mistake::at(first_line))?;
    (1..=items)
        .try_for_each(|item| builder.item(item.to_string().as_bytes(), None, first_line))
        .map_err(Mistake::at(first_line))?;
    let (mut words, mut last_line) = (numbered_words(text).skip(2), first_line);
    for option in 1..=options {
        let mut next = || {
            words.next().ok_or_else(|| {
                Mistake::overall(format!(
                    "the file ends before option {option} of {options} is whole"
                ))
            })
        };
        if has_costs {
            let (line, cost) = next()?;
            builder.cost(cost, line).map_err(Mistake::at(line))?;
        }
        let up_to_items = |(line, word): (usize, &[u8]), least: usize, what: &str| {
            let value = number(word).filter(|value| (least..=items).contains(value));
            value.ok_or_else(|| {
                Mistake::on(
                    line,
                    format!("`{}` is not {what}: those are {least} to {items}", escaped(word)),
                )
            })
        };
        let size = next()?;
        if !has_costs && size.0 == last_line {
            return Err(Mistake::on(
                last_line,
                "this line has more items than its first number says",
            ));
        }
        last_line = size.0;
        for _ in 0..up_to_items(size, 0, "the size of an option")? {
            let word = next()?;
            if !has_costs && word.0 != last_line {
                return Err(Mistake::on(
                    last_line,
                    "this line has fewer items than its first number says",
                ));
            }
            let item = Item(up_to_items(word, 1, "an item")? as u32 - 1);
            builder.entry(Entry { item, color: Color::NONE }).map_err(Mistake::at(word.0))?;
        }
        builder.end_option(Vec::new).map_err(Mistake::at(last_line))?;
    }
    words.next().map_or(Ok(()), |(line, _)| {
        Err(Mistake::on(line, format!("this comes after the last of the {options} options")))
    })
}
