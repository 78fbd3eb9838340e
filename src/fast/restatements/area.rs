//! Tells the search what the area of a tight packing implies.
//!
//! If the pieces leave only a few cells spare, then only a few *fillers* can be used, be they the
//! smallest options or cells that stay empty. A search does not see that: it spends fillers freely
//! and fails much later. So the problem is restated with an item that counts them.
//!
//! Each *cell*, an item that is covered just once, has area 1. An item that is not in any filler may
//! be a piece: whatever area all its options have is spoken for as often as the item is needed. The
//! area that an option has beyond that is its *waste*, and a cover wastes at most the spare area.

use std::cmp::Reverse;

use super::{Origins, Restatement};
use crate::bits::Model;
use crate::fast::relaxation::congruence::misfits;
use crate::fast::relaxation::{Demand, System};
use crate::problem::{Bounds, Color, Entry, Item, Lists, Problem};

/// A packing is tight if it has at least this many cells that a filler could take for each spare one.
const FILLABLE_CELLS_PER_SPARE: i64 = 5;

/// Up to this many distinct pieces can be placed one by one, which beats filling the cells one by one
/// unless there are `PIECES_PER_GAP` pieces for each cell that stays empty.
const FEW_PIECES: i64 = 16;
const PIECES_PER_GAP: i64 = 3;

/// The work that may go into finding where a single filler cannot be: a few milliseconds.
const PARITY_WORK: u64 = 20_000_000;

/// `None` unless the problem is a tight packing, with no weights. It takes a few passes over the options.
pub fn restate(problem: &Problem) -> Option<Restatement> {
    problem.weights.is_empty().then_some(())?;
    let mut is_optional = vec![false; problem.item_count()];
    for &Entry { item, .. } in problem.options.values() {
        let bounds = problem.bounds.get(item.index());
        is_optional[item.index()] = bounds.is_none_or(|b| (b.lower, b.upper) == (0, 1));
    }
    let colored = problem.options.values().iter().filter(|entry| entry.color != Color::NONE);
    colored.for_each(|entry| is_optional[entry.item.index()] = false);
    let optional = Vec::from_iter((0..).map(Item).zip(is_optional).filter(|o| o.1).map(|o| o.0));
    let with_empty_cells = (!optional.is_empty()).then(|| Area::new(problem, optional));
    let area = with_empty_cells.flatten().or_else(|| Area::new(problem, Vec::new()))?;
    area.is_news(problem).then(|| area.restate(problem))
}

struct Area {
    /// The cells that may stay empty, which wastes 1 each.
    optional: Vec<Item>,
    wastes: Vec<u32>,
    spare: i64,
    /// Whether every cover wastes all of the spare area.
    is_exact: bool,
}

impl Area {
    fn new(problem: &Problem, optional: Vec<Item>) -> Option<Self> {
        let lengths = problem.options.iter().map(<[Entry]>::len);
        let shortest = if optional.is_empty() { lengths.clone().min()? } else { 1 };
        (shortest < lengths.max()?).then_some(())?;
        let mut is_cell =
            Vec::from_iter(problem.bounds.iter().map(|&bounds| bounds == Bounds::ONCE));
        is_cell.resize(problem.item_count(), false);
        let mut is_fillable = vec![false; problem.item_count()];
        optional
            .iter()
            .for_each(|item| (is_cell[item.index()], is_fillable[item.index()]) = (true, true));
        let fillers = problem.options.iter().filter(|option| option.len() == shortest);
        fillers.flatten().for_each(|entry| is_fillable[entry.item.index()] = true);

        let area = |option: &[Entry]| {
            option.iter().filter(|entry| is_cell[entry.item.index()]).count() as u32
        };
        let mut wastes = Vec::from_iter(problem.options.iter().map(area));
        let (mut spare, mut is_exact) = (is_cell.iter().filter(|&&is| is).count() as i64, true);
        let is_piece = |item: usize| {
            problem.bounds.get(item).is_some_and(|b| b.lower > 0) && !is_fillable[item]
        };
        let uses = problem.options.iter().zip(0u32..).flat_map(|(entries, option)| {
            entries.iter().map(move |entry| (entry.item.index(), option))
        });
        let uses =
            Lists::grouped(problem.primary_count(), uses.filter(|&(item, _)| is_piece(item)));
        // Any order is sound. The likeliest to be a piece is an item that is needed exactly, and often.
        let mut pieces =
            Vec::from_iter((0..problem.primary_count()).filter(|&item| is_piece(item)));
        pieces.sort_by_key(|&item| {
            let Bounds { lower, upper } = problem.bounds[item];
            (lower < upper, Reverse(lower))
        });
        let (mut placed, mut has_copies) = (0, false);
        for item in pieces {
            let Bounds { lower, upper } = problem.bounds[item];
            let least = uses[item].iter().map(|&option| wastes[option as usize]).min()?;
            uses[item].iter().for_each(|&option| wastes[option as usize] -= least);
            spare = spare.saturating_sub(i64::from(least) * i64::from(lower));
            if least > 0 {
                is_exact &= lower == upper;
                (placed, has_copies) = (placed + 1, has_copies || upper > 1);
            }
        }
        let has_few_pieces = !has_copies && (1..=FEW_PIECES).contains(&placed);
        if has_few_pieces && !optional.is_empty() && spare > placed / PIECES_PER_GAP {
            return None;
        }
        let fillable = is_cell.iter().zip(is_fillable).filter(|&(&a, b)| a && b).count() as i64;
        (spare <= fillable / FILLABLE_CELLS_PER_SPARE).then_some(Self {
            optional,
            wastes,
            spare,
            is_exact,
        })
    }

    fn is_usable(&self, waste: u32) -> bool {
        i64::from(waste) <= self.spare
    }

    /// How many wasteful options and empty cells a cover has. `None` if it can have none.
    fn filler_count(&self) -> Option<Bounds> {
        let wastes = self.wastes.iter().copied().chain(self.optional.first().map(|_| 1));
        let wastes = wastes.filter(|&waste| waste > 0 && self.is_usable(waste));
        let (least, most, spare) = (wastes.clone().min()?, wastes.max()?, self.spare as u32);
        let lower = if self.is_exact { spare.div_ceil(most) } else { 0 };
        Some(Bounds { lower: lower.min(spare / least), upper: spare / least })
    }

    /// False if the wasteful options are just those of a smallest piece, whose item counts them.
    fn is_news(&self, problem: &Problem) -> bool {
        if !self.optional.is_empty() || !self.wastes.iter().all(|&waste| self.is_usable(waste)) {
            return true;
        }
        let wasteful = problem.options.iter().zip(&self.wastes).filter(|(_, waste)| **waste > 0);
        let (mut uses, count) = (vec![0; problem.item_count()], wasteful.clone().count());
        wasteful.flat_map(|(entries, _)| entries).for_each(|entry| uses[entry.item.index()] += 1);
        self.filler_count().is_some_and(|fillers| {
            let mut items = problem.bounds.iter().zip(uses);
            !items.any(|(bounds, uses)| uses == count && bounds.upper <= fillers.upper)
        })
    }

    /// Optional cells become primary, and get an option each for staying empty.
    fn restate(&self, problem: &Problem) -> Restatement {
        let mut bounds = problem.bounds.clone();
        let counter = self.filler_count().map(|count| {
            bounds.push(count);
            Entry { item: Item(bounds.len() as u32 - 1), color: Color::NONE }
        });
        let mut numbers =
            Vec::from_iter((0..problem.primary_count() as u32).map(|item| Some(Item(item))));
        numbers.resize(problem.item_count(), None);
        for item in &self.optional {
            let number = numbers[item.index()].get_or_insert_with(|| {
                bounds.push(Bounds::ONCE);
                Item(bounds.len() as u32 - 1)
            });
            bounds[number.index()] = Bounds::ONCE;
        }
        let mut secondary = (bounds.len() as u32..).map(Item);
        let numbers =
            Vec::from_iter(numbers.into_iter().filter_map(|n| n.or_else(|| secondary.next())));

        let (mut options, mut origins) = (Lists::default(), Vec::new());
        let renumber = |entry: &Entry| Entry { item: numbers[entry.item.index()], ..*entry };
        for ((entries, &waste), origin) in problem.options.iter().zip(&self.wastes).zip(0..) {
            if self.is_usable(waste) {
                options.push(entries.iter().map(renumber).chain(counter.filter(|_| waste > 0)));
                origins.push(Some(origin));
            }
        }
        for &item in self.optional.iter().filter(|_| self.is_usable(1)) {
            options
                .push([renumber(&Entry { item, color: Color::NONE })].into_iter().chain(counter));
        }
        origins.resize(options.len(), None);
        let mut items = vec![None; numbers.len() + usize::from(counter.is_some())];
        numbers.iter().zip(0..).for_each(|(number, item)| items[number.index()] = Some(Item(item)));
        let mut restated = Restatement::new(bounds, options, Origins { options: origins, items });
        counter.inspect(|counter| drop_misfits(&mut restated, counter.item));
        restated
    }
}

/// If the counter takes just one filler, drops the fillers that a parity argument rules out.
fn drop_misfits(Restatement { problem, origins }: &mut Restatement, counter: Item) {
    let system = System::new(&Model::in_place(problem));
    let root = system.root().filter(|root| root.demands[counter.index()] == Demand::ONCE);
    let mut is_kept = vec![true; problem.options.len()];
    for misfit in root.iter().flat_map(|root| misfits(&system, root, counter.0, PARITY_WORK)) {
        is_kept[misfit as usize] = false;
    }
    let mut options = Lists::default();
    let kept = problem.options.iter().zip(&is_kept).filter(|(_, is_kept)| **is_kept);
    kept.for_each(|(entries, _)| options.push(entries.iter().copied()));
    problem.options = options;
    let mut is_kept = is_kept.into_iter();
    origins.options.retain(|_| is_kept.next() == Some(true));
}
