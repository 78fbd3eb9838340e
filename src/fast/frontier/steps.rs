//! A problem, compiled into steps on a 128-bit state.
//!
//! An item has a field of the state from its first step to its last, and then gives it up.

use super::order::primaries;
use crate::bits::Model;
use crate::problem::{Bounds, Color, Entry, Lists};

pub type State = u128;

/// A step decides a group of options, of which a solution has at most one.
#[derive(Default)]
pub struct Step {
    pub moves: Vec<Move>,
    /// How many bits of the state are in use.
    pub width: u32,
    /// What the counters that begin here start from.
    biases: State,
    /// The top bit of each counter, which it reaches on passing its upper bound.
    guards: State,
    /// The fields that end here. Their items have had enough if adding `slacks` sets all of `due`.
    ending: State,
    slacks: State,
    due: State,
    /// The bits that every move clashes with.
    common: State,
}

/// What taking one option does to a state, and the bits that forbid it.
#[derive(Default)]
pub struct Move {
    clashes: State,
    sets: State,
    adds: State,
}

impl Step {
    #[inline]
    pub fn successors(&self, state: State, mut found: impl FnMut(State)) {
        let mut finish = |state: State| {
            if state & self.guards == 0 && (state + self.slacks) & self.due == self.due {
                found(state & !self.ending);
            }
        };
        let state = state + self.biases;
        finish(state);
        if state & self.common == 0 {
            for one in self.moves.iter().filter(|one| state & one.clashes == 0) {
                finish((state | one.sets) + one.adds);
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Kind {
    /// One bit. With `excludes` the item takes one option at most, and otherwise any number.
    Flag {
        excludes: bool,
        is_due: bool,
    },
    Counter(Bounds),
    /// A colour's number and its complement, so that any two clash. An entry with no colour sets
    /// all.
    Colored {
        bits: u32,
    },
}

#[derive(Clone, Copy)]
struct Field {
    kind: Kind,
    shift: u32,
    last_step: usize,
    mask: State,
}

impl Kind {
    fn width(self) -> u32 {
        match self {
            Self::Flag { .. } => 1,
            Self::Counter(bounds) => bounds.upper.ilog2() + 2,
            Self::Colored { bits } => 2 * bits,
        }
    }
}

/// Each option is decided with its primary item of least rank. `None` if the state is too small.
pub fn compile(model: &Model, ranks: &[usize]) -> Option<Vec<Step>> {
    let groups = groups(model, ranks);
    let (mut fields, color_numbers) = fields(model, &groups);
    let (mut steps, mut used, mut guards) = (Vec::new(), 0, 0);
    for (number, group) in groups.iter().enumerate() {
        let mut step = Step { common: State::MAX, ..Step::default() };
        for &option in group {
            let mut one = Move::default();
            for entry in model.entries(option) {
                let Some(field) = &mut fields[entry.item.index()] else { continue };
                if field.mask == 0 {
                    field.place(used)?;
                    used |= field.mask;
                    step.begin(field, &mut guards);
                }
                if field.last_step == number {
                    step.end(field);
                }
                one.take(field, entry, color_numbers[entry.color.0 as usize]);
            }
            step.common &= one.clashes;
            step.moves.push(one);
        }
        (step.width, step.guards) = (used.count_ones(), guards);
        (used, guards) = (used & !step.ending, guards & !step.ending);
        steps.push(step);
    }
    Some(steps)
}

/// The options of each step. Those of an item that can take several get a step each.
fn groups(model: &Model, ranks: &[usize]) -> Lists<u32> {
    let first_item = |option| primaries(model, option).min_by_key(|&item| ranks[item]).unwrap_or(0);
    let mut options =
        Vec::from_iter((0..model.options.len()).map(|option| (first_item(option), option as u32)));
    options.sort_by_key(|&(item, _)| ranks[item]);
    let mut groups = Lists::default();
    for group in options.chunk_by(|one, next| one.0 == next.0 && model.bounds[one.0].upper == 1) {
        groups.push(group.iter().map(|&(_, option)| option));
    }
    groups
}

/// A field, not yet placed, for each item that constrains; and each colour's number in its item.
fn fields(model: &Model, groups: &Lists<u32>) -> (Vec<Option<Field>>, Vec<u32>) {
    let mut seen = vec![(0, 0, 0); model.item_count];
    let mut color_numbers = vec![u32::MAX; model.color_count];
    for (step, group) in groups.iter().enumerate() {
        for entry in group.iter().flat_map(|&option| model.entries(option)) {
            let (size, colors, last_step) = &mut seen[entry.item.index()];
            (*size, *last_step) = (*size + 1, step);
            let number = &mut color_numbers[entry.color.0 as usize];
            if entry.color != Color::NONE && *number == u32::MAX {
                (*number, *colors) = (*colors, *colors + 1);
            }
        }
    }
    let field = |(item, (size, colors, last_step)): (usize, (u32, u32, usize))| {
        let Bounds { lower, upper } =
            *model.bounds.get(item).unwrap_or(&Bounds { lower: 0, upper: 1 });
        let kind = match (lower, upper) {
            _ if colors > 0 => Kind::Colored { bits: (colors - 1).max(1).ilog2() + 1 },
            (0, _) if upper >= size => return None,
            (0 | 1, _) if upper == 1 || upper >= size => {
                Kind::Flag { excludes: upper == 1, is_due: lower == 1 }
            }
            _ => Kind::Counter(Bounds { lower, upper: upper.min(size).max(lower) }),
        };
        Some(Field { kind, shift: 0, last_step, mask: 0 })
    };
    (seen.into_iter().enumerate().map(field).collect(), color_numbers)
}

impl Field {
    /// Takes the first run of free bits that is long enough.
    fn place(&mut self, used: State) -> Option<()> {
        let width = self.kind.width();
        let ones = (1 << width) - 1;
        self.shift = (0..=State::BITS - width).find(|shift| ones << shift & used == 0)?;
        self.mask = ones << self.shift;
        Some(())
    }

    fn top_bit(&self) -> State {
        self.mask & !(self.mask >> 1)
    }
}

impl Step {
    fn begin(&mut self, field: &Field, guards: &mut State) {
        if let Kind::Counter(bounds) = field.kind {
            self.biases |= field.top_bit() - (State::from(bounds.upper + 1) << field.shift);
            *guards |= field.top_bit();
        }
    }

    fn end(&mut self, field: &Field) {
        self.ending |= field.mask;
        if let Kind::Counter(Bounds { lower, upper }) = field.kind {
            self.slacks |= State::from(upper - lower + 1) << field.shift;
        }
        if let Kind::Counter(_) | Kind::Flag { is_due: true, .. } = field.kind {
            self.due |= field.top_bit();
        }
    }
}

impl Move {
    fn take(&mut self, field: &Field, entry: &Entry, color_number: u32) {
        let (sets, clashes) = match field.kind {
            Kind::Counter(_) => return self.adds |= 1 << field.shift,
            Kind::Flag { excludes: false, .. } => (field.mask, 0),
            Kind::Colored { bits } if entry.color != Color::NONE => {
                let complement = !color_number & ((1 << bits) - 1);
                let code =
                    (State::from(color_number) << bits | State::from(complement)) << field.shift;
                (code, field.mask & !code)
            }
            _ => (field.mask, field.mask),
        };
        self.sets |= sets;
        self.clashes |= clashes;
    }
}
