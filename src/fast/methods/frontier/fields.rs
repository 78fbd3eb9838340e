//! Where a state keeps what it knows of each item.
//!
//! A state is a few words. An item has a field in one of them from its first step to its last, and
//! then gives it up. Bits that belong to no field are zero.

use crate::bits::Model;
use crate::problem::{Bounds, Color, Lists};

/// A state has a power of two of words, up to this.
pub const MAX_WORDS: usize = 32;

#[derive(Clone, Copy)]
pub enum Kind {
    /// One bit, set once the item is used. Unless it `excludes`, the item can be used again.
    Flag { excludes: bool, is_due: bool },
    /// The number of uses, plus a bias that makes the top bit rise when they pass the upper bound.
    /// Where that can never happen, it `saturates`: after each step it is brought down to the lower
    /// bound, and its upper bound only leaves room for one more option.
    Counter { bounds: Bounds, saturates: bool },
    /// A colour's code. All codes have half the bits set, so any two clash. An entry with no colour
    /// sets every bit.
    Colored { bits: u32 },
}

#[derive(Clone, Copy)]
pub struct Field {
    pub kind: Kind,
    pub word: usize,
    pub mask: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Visit {
    pub step: u32,
    /// The most that this step and the earlier ones can use the item. A solution has at most one
    /// option of each step.
    pub most_uses: u32,
}

pub struct Fields {
    /// An item that can rule nothing out has no field.
    pub of_item: Vec<Option<Field>>,
    /// The steps that have each item, in order.
    pub visits: Lists<Visit>,
    /// Each colour's code.
    pub codes: Vec<u64>,
    pub words: usize,
}

impl Fields {
    /// `None` if a state would be too long.
    pub fn new(model: &Model, steps: &Lists<u32>) -> Option<Self> {
        let (mut last_steps, mut items) = (vec![usize::MAX; model.item_count], Lists::default());
        let (mut colors, mut numbers) = (vec![0; model.item_count], vec![None; model.color_count]);
        for (step, options) in steps.iter().enumerate() {
            let entries = options.iter().flat_map(|&option| model.entries(option));
            for entry in entries.clone().filter(|entry| entry.color != Color::NONE) {
                numbers[entry.color.0 as usize].get_or_insert_with(|| {
                    colors[entry.item.index()] += 1;
                    (entry.item.index(), colors[entry.item.index()] - 1)
                });
            }
            let all = entries.map(|entry| entry.item.index());
            items.push(all.filter(|&item| std::mem::replace(&mut last_steps[item], step) != step));
        }
        let (mut heaviest, mut totals) = (vec![1; model.item_count], vec![0; model.item_count]);
        let mut pairs = Vec::with_capacity(items.values().len());
        for ((items, options), step) in items.iter().zip(steps.iter()).zip(0..) {
            for &option in options.iter().take_while(|_| model.has_weights()) {
                for (entry, weight) in model.terms(option) {
                    heaviest[entry.item.index()] = weight.max(heaviest[entry.item.index()]);
                }
            }
            for &item in items {
                totals[item] += std::mem::replace(&mut heaviest[item], 1);
                pairs.push((item, Visit { step, most_uses: totals[item] }));
            }
        }
        let visits = Lists::grouped(model.item_count, pairs.iter().copied());

        let (mut of_item, mut used) = (vec![None::<Field>; model.item_count], [0; MAX_WORDS]);
        let mut words = 1;
        for (items, step) in items.iter().zip(0..) {
            for &item in items.iter().filter(|&&item| visits[item][0].step == step) {
                if let Some(kind) = Kind::of(model.bounds.get(item), &visits[item], colors[item]) {
                    let field = Field::first_fit(kind, &used)?;
                    used[field.word] |= field.mask;
                    (of_item[item], words) = (Some(field), words.max(field.word + 1));
                }
            }
            let ending = items.iter().filter(|&&item| last_steps[item] == step as usize);
            ending
                .filter_map(|&item| of_item[item])
                .for_each(|field| used[field.word] &= !field.mask);
        }
        let code = |(item, number): (usize, u64)| {
            of_item[item].map_or(0, |field| code(number, field.kind.bits()) * field.one())
        };
        let codes = numbers.into_iter().map(|number| number.map_or(0, code)).collect();
        Some(Self { of_item, visits, codes, words: words.next_power_of_two() })
    }
}

impl Kind {
    fn of(bounds: Option<&Bounds>, visits: &[Visit], colors: u64) -> Option<Self> {
        let most_uses = visits.last()?.most_uses;
        let Bounds { lower, upper } = *bounds.unwrap_or(&Bounds { lower: 0, upper: 1 });
        Some(match lower {
            0 if upper >= most_uses => return None,
            _ if colors > 0 => {
                Self::Colored { bits: (2..).find(|&bits| binomial(bits, bits / 2) >= colors)? }
            }
            0 | 1 if upper == 1 || upper >= most_uses => {
                Self::Flag { excludes: upper == 1, is_due: lower == 1 }
            }
            _ if upper >= most_uses => {
                let weights = visits.windows(2).map(|pair| pair[1].most_uses - pair[0].most_uses);
                let upper =
                    most_uses.min(lower + weights.fold(visits[0].most_uses, u32::max)).max(lower);
                Self::Counter { bounds: Bounds { lower, upper }, saturates: upper < most_uses }
            }
            _ => Self::Counter { bounds: Bounds { lower, upper }, saturates: false },
        })
    }

    fn bits(self) -> u32 {
        match self {
            Self::Flag { .. } => 1,
            Self::Counter { bounds, .. } => bounds.upper.ilog2() + 2,
            Self::Colored { bits } => bits,
        }
    }
}

impl Field {
    /// Takes the first run of free bits that is long enough.
    fn first_fit(kind: Kind, used: &[u64]) -> Option<Self> {
        used.iter().enumerate().find_map(|(word, used)| {
            let starts = (0..kind.bits()).fold(u64::MAX, |starts, bit| starts & !used >> bit);
            let mask = ((1u64 << kind.bits()) - 1).checked_shl(starts.trailing_zeros())?;
            Some(Self { kind, word, mask })
        })
    }

    /// The field's lowest bit.
    pub fn one(&self) -> u64 {
        self.mask & self.mask.wrapping_neg()
    }

    pub fn top(&self) -> u64 {
        self.mask & !(self.mask >> 1)
    }
}

fn binomial(n: u32, k: u32) -> u64 {
    (0..k).fold(1, |product, i| product * u64::from(n.saturating_sub(i)) / u64::from(i + 1))
}

/// Of the words that have half of their `bits` set, the one with this number in increasing order.
fn code(mut number: u64, bits: u32) -> u64 {
    let (mut code, mut ones) = (0, bits / 2);
    for bit in (0..bits).rev() {
        if let Some(rest) = number.checked_sub(binomial(bit, ones)) {
            (code, number, ones) = (code | 1 << bit, rest, ones - 1);
        }
    }
    code
}
