//! A choice of options that may break some items' bounds, and what each move would do to it.
//!
//! A *decision* is an item that needs exactly one option, and shares none with another decision. An
//! option that belongs to none is a decision by itself: to be taken or not. Each other item has a
//! *violation*: how far it is out of bounds or, if it is secondary, how many pairs of options clash on
//! it. The penalty is the sum of the violations, each times its item's weight.
//!
//! Invariant: `penalties` has what each option would add to the penalty if its decision had no option.

use std::cell::Cell;
use std::mem::take;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::bits::Model;
use crate::problem::{Bounds, Color, Lists};

const NONE: u32 = u32::MAX;
/// The weight with which an item begins, and that it gains, for one option too many or too few.
pub const UNIT_WEIGHT: u32 = 1 << 10;
/// Weights stop growing here, so that no penalty can overflow: an option's own add up to less than 2³².
const MAX_WEIGHT: i64 = 1 << 29;
/// A problem is loose if it has this many decisions for each other item that needs exactly one option.
const DECISIONS_PER_EXACT_ITEM: usize = 4;
/// The work of bringing an item's options up to date: a fixed part, and one for each.
const ITEM_CYCLES: u64 = 20;
const USE_CYCLES: u64 = 8;

#[derive(Clone, Copy, Default)]
struct Use {
    decision: u32,
    option: u32,
    weight: u32,
    color: Color,
}

/// To take an option in place of its decision's present one, or to drop it if it is that one.
#[derive(Clone, Copy)]
pub struct Move {
    pub option: u32,
    /// The decision's present option, if it has one.
    pub present: Option<u32>,
    /// What it adds to the penalty.
    pub change: i64,
}

#[derive(Clone, Copy)]
struct ItemState {
    /// The weights of its chosen options, added up.
    load: i64,
    violation: i64,
    weight: i64,
    /// What its weight grows by. It is smaller where the options' weights are larger.
    unit: i64,
    /// Its place among the broken items.
    place: u32,
}

pub struct Assignment<'a> {
    model: &'a Model<'a>,
    /// The options of each decision. The first `item_decisions` are those of items.
    decisions: Lists<u32>,
    item_decisions: usize,
    decision_of: Vec<u32>,
    /// The uses of each item that is not a decision, in the order of their decisions.
    uses: Lists<Use>,
    chosen: Vec<u32>,
    /// How many of the items' decisions have been made for the first time.
    decided: usize,
    penalties: Vec<i64>,
    items: Vec<ItemState>,
    /// How many chosen options give each colour.
    color_loads: Vec<i64>,
    broken: Vec<u32>,
    /// The items whose weights have grown.
    heavy: Vec<u32>,
    /// Roughly the cycles spent, and the moves looked at, until their reader resets them.
    pub work: u64,
    pub looks: Cell<u64>,
}

impl<'a> Assignment<'a> {
    pub fn bytes_for(model: &Model) -> usize {
        40 * model.options.values().len() + 40 * model.options.len() + 60 * model.item_count
    }

    /// No option is chosen yet.
    pub fn new(model: &'a Model) -> Self {
        let options = 0..model.options.len() as u32;
        let terms =
            options.clone().flat_map(|option| model.terms(option).map(move |term| (option, term)));
        let mut uses = Lists::grouped(
            model.item_count,
            terms.map(|(option, (entry, weight))| {
                (entry.item.index(), Use { decision: NONE, option, weight, color: entry.color })
            }),
        );
        let (mut decisions, mut decision_of) = (Lists::default(), vec![NONE; options.len()]);
        let mut is_decision = vec![false; model.item_count];
        for item in decision_order(model, &uses) {
            if uses[item].iter().all(|it| decision_of[it.option as usize] == NONE) {
                uses[item]
                    .iter()
                    .for_each(|it| decision_of[it.option as usize] = decisions.len() as u32);
                decisions.push(uses[item].iter().map(|it| it.option));
                is_decision[item] = true;
            }
        }
        let item_decisions = decisions.len();
        for (option, decision) in options.zip(&mut decision_of).filter(|it| *it.1 == NONE) {
            *decision = decisions.len() as u32;
            decisions.push([option]);
        }
        uses = uses.map(|it| Use { decision: decision_of[it.option as usize], ..*it });
        uses.sort_each_by_key(|it| it.decision);
        let mut kept = Lists::default();
        uses.iter()
            .zip(&is_decision)
            .for_each(|(uses, &is)| kept.push(uses.iter().copied().filter(|_| !is)));

        let state = |uses: &[Use]| {
            let unit =
                (UNIT_WEIGHT / uses.iter().map(|it| it.weight).max().unwrap_or(1)).max(1).into();
            ItemState { load: 0, violation: 0, weight: unit, unit, place: NONE }
        };
        let mut assignment = Self {
            model,
            chosen: vec![NONE; decisions.len()],
            penalties: vec![0; decision_of.len()],
            items: kept.iter().map(state).collect(),
            color_loads: vec![0; model.color_count],
            decisions,
            item_decisions,
            decision_of,
            uses: kept,
            decided: 0,
            broken: Vec::new(),
            heavy: Vec::new(),
            work: 0,
            looks: Cell::new(0),
        };
        for item in (0..model.item_count).filter(|&item| !is_decision[item]) {
            assignment.add_penalties(item, assignment.items[item].weight);
            assignment.set_violation(item, assignment.violation(item, 0));
        }
        assignment
    }

    /// Whether few of the items that need exactly one option are left that are not decisions. Moves
    /// seldom mend one of those without breaking another.
    pub fn is_loose(&self) -> bool {
        let exact = self.model.bounds.iter().filter(|&&bounds| bounds == Bounds::ONCE).count();
        DECISIONS_PER_EXACT_ITEM * (exact - self.item_decisions) <= self.item_decisions
    }

    pub fn broken(&self) -> &[u32] {
        &self.broken
    }

    pub fn chosen(&self) -> Vec<u32> {
        self.chosen.iter().copied().filter(|&option| option != NONE).collect()
    }

    /// Gives the next item's decision the option with the least penalty. False once all have one.
    pub fn decide_next(&mut self, rng: &mut ChaCha8Rng) -> bool {
        if self.decided == self.item_decisions {
            return false;
        }
        let options = self.decisions[self.decided].iter();
        let cheapest =
            options.min_by_key(|&&option| (self.penalties[option as usize], rng.random::<u32>()));
        self.make(*cheapest.expect("a decision has options"));
        self.decided += 1;
        true
    }

    /// The move that changes whether an option is chosen, unless an item's decision would be left with none.
    pub fn toward(&self, option: u32) -> Option<Move> {
        let decision = self.decision_of[option as usize] as usize;
        let present = Some(self.chosen[decision]).filter(|&present| present != NONE);
        let saving = present.map_or(0, |present| self.penalties[present as usize]);
        match present == Some(option) {
            true => (decision >= self.item_decisions).then_some(Move {
                option,
                present,
                change: -saving,
            }),
            false => {
                Some(Move { option, present, change: self.penalties[option as usize] - saving })
            }
        }
    }

    /// Visits moves that take an option of an item that is short, or drop one of an item that is not.
    /// It stops after about `most`, and begins where `offset` says.
    pub fn for_each_mending_move(
        &self,
        item: u32,
        (offset, most): (usize, usize),
        mut visit: impl FnMut(Move),
    ) {
        let (uses, load) = (&self.uses[item as usize], self.items[item as usize].load);
        let is_short =
            self.model.bounds.get(item as usize).is_some_and(|it| load < it.lower.into());
        let (early, late) = uses.split_at(offset % uses.len().max(1));
        let (mut moves, mut looks) = (0, 0);
        for &Use { decision, option, .. } in late.iter().chain(early) {
            let present = self.chosen[decision as usize];
            looks += 1;
            if (present == option) == is_short {
                continue;
            }
            let options = if is_short { &[option] } else { &self.decisions[decision as usize] };
            options.iter().filter_map(|&option| self.toward(option)).for_each(&mut visit);
            moves += options.len();
            if moves >= most {
                break;
            }
        }
        self.looks.set(self.looks.get() + (moves + looks / 3) as u64);
    }

    /// Makes the move toward an option.
    pub fn make(&mut self, option: u32) {
        let present = self.chosen[self.decision_of[option as usize] as usize];
        if present != NONE {
            self.change(present, -1);
        }
        if present != option {
            self.change(option, 1);
        }
    }

    pub fn weigh_down(&mut self, item: u32) {
        let ItemState { weight, unit, .. } = &mut self.items[item as usize];
        if *weight < MAX_WEIGHT {
            self.heavy.extend((*weight == *unit).then_some(item));
            *weight += *unit;
            self.add_penalties(item as usize, self.items[item as usize].unit);
        }
    }

    /// Halves what each item's weight has gained.
    pub fn fade(&mut self) {
        for item in take(&mut self.heavy) {
            let ItemState { weight, unit, .. } = &mut self.items[item as usize];
            let loss = *weight / *unit / 2 * *unit;
            *weight -= loss;
            self.heavy.extend((*weight > *unit).then_some(item));
            self.add_penalties(item as usize, -loss);
        }
    }

    /// Takes an option if `sign` is 1, and drops it if that is -1.
    fn change(&mut self, option: u32, sign: i64) {
        let decision = self.decision_of[option as usize];
        self.chosen[decision as usize] = if sign > 0 { option } else { NONE };
        for (entry, weight) in self.model.terms(option) {
            let (item, step) = (entry.item.index(), sign * i64::from(weight));
            let ItemState { load, violation, weight, .. } = self.items[item];
            if self.uses[item].is_empty() {
                continue;
            }
            self.items[item].load += step;
            self.work += ITEM_CYCLES + USE_CYCLES * self.uses[item].len() as u64;
            if item < self.model.bounds.len() {
                self.shift_penalties(item, decision, load);
                self.set_violation(item, self.violation(item, load + step));
                continue;
            }
            let clashes = |it: &&Use| {
                it.decision != decision && (it.color != entry.color || it.color == Color::NONE)
            };
            self.uses[item]
                .iter()
                .filter(clashes)
                .for_each(|it| self.penalties[it.option as usize] += sign * weight);
            let agreeing = &mut self.color_loads[entry.color.0 as usize];
            let others = load - *agreeing - i64::from(sign < 0 && entry.color == Color::NONE);
            *agreeing += sign * i64::from(entry.color != Color::NONE);
            self.set_violation(item, violation + sign * others);
        }
    }

    /// That of a primary item with this load. A secondary item has none without options.
    fn violation(&self, item: usize, load: i64) -> i64 {
        self.model.bounds.get(item).map_or(0, |&bounds| excess(bounds, load))
    }

    /// Brings the penalties up to date after a decision has changed a primary item's load from `before`.
    fn shift_penalties(&mut self, item: usize, changed: u32, before: i64) {
        let (bounds, ItemState { load, weight, .. }) = (self.model.bounds[item], self.items[item]);
        for uses in self.uses[item]
            .chunk_by(|a, b| a.decision == b.decision)
            .filter(|it| it[0].decision != changed)
        {
            let present = self.chosen[uses[0].decision as usize];
            let own =
                uses.iter().find(|it| it.option == present).map_or(0, |it| i64::from(it.weight));
            for it in uses {
                let rise = |load| {
                    excess(bounds, load - own + i64::from(it.weight)) - excess(bounds, load - own)
                };
                self.penalties[it.option as usize] += weight * (rise(load) - rise(before));
            }
        }
    }

    /// Adds to the penalties of an item's options what they would add to its violation, times `weight`.
    fn add_penalties(&mut self, item: usize, weight: i64) {
        let load = self.items[item].load;
        self.work += ITEM_CYCLES + USE_CYCLES * self.uses[item].len() as u64;
        for uses in self.uses[item].chunk_by(|a, b| a.decision == b.decision) {
            let present = self.chosen[uses[0].decision as usize];
            let own = uses.iter().find(|it| it.option == present);
            let others = load - own.map_or(0, |it| i64::from(it.weight));
            for it in uses {
                let rise = match self.model.bounds.get(item) {
                    Some(&bounds) => {
                        excess(bounds, others + i64::from(it.weight)) - excess(bounds, others)
                    }
                    None if it.color == Color::NONE => others,
                    None => {
                        let agrees = own.is_some_and(|own| own.color == it.color);
                        others - self.color_loads[it.color.0 as usize] + i64::from(agrees)
                    }
                };
                self.penalties[it.option as usize] += weight * rise;
            }
        }
    }

    fn set_violation(&mut self, item: usize, violation: i64) {
        let ItemState { place, .. } = self.items[item];
        self.items[item].violation = violation;
        if violation > 0 && place == NONE {
            self.items[item].place = self.broken.len() as u32;
            self.broken.push(item as u32);
        } else if violation == 0 && place != NONE {
            self.broken.swap_remove(place as usize);
            self.broken
                .get(place as usize)
                .inspect(|&&moved| self.items[moved as usize].place = place);
            self.items[item].place = NONE;
        }
    }
}

fn excess(Bounds { lower, upper }: Bounds, load: i64) -> i64 {
    (i64::from(lower) - load).max(load - i64::from(upper)).max(0)
}

/// The items that could be decisions. Those whose options have the fewest rivals among them come
/// first, since they rule out the fewest others.
fn decision_order(model: &Model, uses: &Lists<Use>) -> Vec<usize> {
    let is_once = |item: usize| model.bounds.get(item) == Some(&Bounds::ONCE);
    let rivals = Vec::from_iter(
        model
            .options
            .iter()
            .map(|entries| entries.iter().filter(|it| is_once(it.item.index())).count()),
    );
    let mut items = Vec::from_iter((0..model.bounds.len()).filter(|&item| is_once(item)));
    items.sort_by_cached_key(|&item| {
        16 * uses[item].iter().map(|it| rivals[it.option as usize]).sum::<usize>()
            / uses[item].len()
    });
    items
}
