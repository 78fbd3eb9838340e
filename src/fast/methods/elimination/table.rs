//! Tables of counts, and their joins.
//!
//! A table stands for some entries of some options. It has a row for each *state* in which they can
//! leave its variables, with the number of ways to do so. A state is packed into one number.

use std::mem::take;

use hashbrown::HashMap;
use num_bigint::BigUint;
use num_traits::One;

use crate::problem::Bounds;

type State = u128;
/// The most that a state can hold.
pub const MAX_BITS: u32 = State::BITS;
/// The work of making a table, of moving a field of a row, of comparing two rows, and of adding their
/// product to the result, besides that for each pair of digits.
const TABLE_CYCLES: u64 = 1500;
const FIELD_CYCLES: u64 = 8;
const PAIR_CYCLES: u64 = 8;
const PRODUCT_CYCLES: u64 = 150;
/// The memory of a row, besides the digits of its count.
const ROW_BYTES: usize = 128;

/// What a variable's values mean. In each, 0 is that no entry has touched it.
#[derive(Clone, Copy)]
pub enum Kind {
    /// An item's load.
    Counter(Bounds),
    /// The load of an item that cannot get too much, as far as its lower bound.
    AtLeast(u32),
    /// One of this many colours or, after those, that it is used without one.
    Colors(u32),
}

impl Kind {
    /// An option's entries must agree on whether it is taken, as they would on a colour.
    pub const OPTION: Self = Self::Colors(2);

    pub fn bits(self) -> u32 {
        let greatest = match self {
            Self::Counter(bounds) => bounds.upper,
            Self::AtLeast(lower) => lower,
            Self::Colors(count) => count + 1,
        };
        greatest.max(1).ilog2() + 1
    }

    /// That after one entry, with a weight and a colour. Colours are numbered from 1.
    pub fn value(self, weight: u32, color: u32) -> u32 {
        match self {
            Self::Counter(_) => weight,
            Self::AtLeast(lower) => weight.min(lower),
            Self::Colors(count) if color == 0 => count + 1,
            Self::Colors(_) => color,
        }
    }

    /// The value after two sets of entries, unless they clash.
    #[inline]
    fn combine(self, one: u32, other: u32) -> Option<u32> {
        match self {
            Self::Counter(bounds) => one.checked_add(other).filter(|&sum| sum <= bounds.upper),
            Self::AtLeast(lower) => Some(one.saturating_add(other).min(lower)),
            Self::Colors(count) => {
                (one == 0 || other == 0 || one == other && one <= count).then_some(one | other)
            }
        }
    }

    /// Whether a value will do when no entry is left.
    fn is_met_by(self, value: u32) -> bool {
        match self {
            Self::Counter(Bounds { lower, .. }) | Self::AtLeast(lower) => value >= lower,
            Self::Colors(_) => true,
        }
    }
}

#[derive(Clone, Copy)]
struct Field {
    variable: u32,
    kind: Kind,
    shift: u32,
    mask: u32,
}

impl Field {
    #[inline]
    fn get(&self, state: State) -> u32 {
        (state >> self.shift) as u32 & self.mask
    }

    #[inline]
    fn put(&self, value: u32) -> State {
        State::from(value) << self.shift
    }
}

/// Fields for some variables, in increasing order from the lowest bit.
fn layout(mut variables: Vec<(u32, Kind)>) -> Vec<Field> {
    variables.sort_by_key(|it| it.0);
    variables.dedup_by_key(|it| it.0);
    let mut end = 0;
    Vec::from_iter(variables.into_iter().map(|(variable, kind)| {
        end += kind.bits();
        Field { variable, kind, shift: end - kind.bits(), mask: u32::MAX >> (32 - kind.bits()) }
    }))
}

pub struct Table {
    fields: Vec<Field>,
    rows: Vec<(State, BigUint)>,
}

impl Table {
    /// The table of no entries.
    pub fn unit() -> Self {
        Self { fields: Vec::new(), rows: vec![(0, BigUint::one())] }
    }

    /// For an option that gives an item a value if it is taken.
    pub fn of_entry(option: u32, (item, kind, value): (u32, Kind, u32)) -> Self {
        let fields = layout(vec![(option, Kind::OPTION), (item, kind)]);
        let (option, item) =
            (fields[usize::from(item < option)], fields[usize::from(option < item)]);
        let states = [option.put(1), option.put(2) | item.put(value)];
        Self { fields, rows: states.map(|state| (state, BigUint::one())).into() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn bytes(&self) -> usize {
        self.rows.iter().map(|row| ROW_BYTES + row.1.bits() as usize / 4).sum()
    }

    pub fn first_variable(&self) -> Option<u32> {
        Some(self.fields.first()?.variable)
    }

    pub fn total(self) -> BigUint {
        self.rows.into_iter().map(|row| row.1).sum()
    }

    fn field(&self, variable: u32) -> Option<&Field> {
        self.fields.iter().find(|field| field.variable == variable)
    }

    /// Whether every row gives a variable some colour.
    fn always_colors(&self, variable: u32) -> bool {
        self.field(variable).is_some_and(|field| match field.kind {
            Kind::Colors(count) => {
                self.rows.iter().all(|row| (1..=count).contains(&field.get(row.0)))
            }
            _ => false,
        })
    }

    /// Its rows in a layout that has all its variables.
    fn rows_in(mut self, fields: &[Field]) -> Vec<(State, BigUint)> {
        let moves =
            Vec::from_iter(fields.iter().filter_map(|to| Some((*self.field(to.variable)?, to))));
        for (state, _) in &mut self.rows {
            *state = moves.iter().fold(0, |moved, (from, to)| moved | to.put(from.get(*state)));
        }
        self.rows
    }
}

/// The table of the entries of two tables, in the making.
pub struct Join {
    fields: Vec<Field>,
    /// The rows of the first table that are still to be done, and those of the second, by their keys.
    left: Vec<(State, BigUint)>,
    right: Vec<(State, BigUint)>,
    /// The shared fields: those that must be equal, those of one bit that must not both be set, and
    /// the others.
    key: State,
    exclusive: State,
    others: Vec<Field>,
    /// Whether the first variable is summed out.
    eliminates: bool,
    result: HashMap<State, BigUint>,
    /// The memory of the two tables, and that of a row of the result.
    bytes: (usize, usize),
}

impl Join {
    pub fn new(one: Table, other: Table, eliminates: bool, work: &mut u64) -> Self {
        let fields = layout(
            one.fields.iter().chain(&other.fields).map(|it| (it.variable, it.kind)).collect(),
        );
        let (mut key, mut exclusive, mut others) = (0, 0, Vec::new());
        for &field in fields
            .iter()
            .filter(|it| one.field(it.variable).and(other.field(it.variable)).is_some())
        {
            match field.kind {
                Kind::Counter(Bounds { upper: 1, .. }) => exclusive |= field.put(1),
                _ if one.always_colors(field.variable) && other.always_colors(field.variable) => {
                    key |= field.put(field.mask)
                }
                _ => others.push(field),
            }
        }
        *work +=
            TABLE_CYCLES + FIELD_CYCLES * ((one.len() + other.len()) * (4 + fields.len())) as u64;
        let digits = |table: &Table| {
            table.rows.iter().map(|row| row.1.bits() as usize / 4).max().unwrap_or(0)
        };
        let bytes = (one.bytes() + other.bytes(), ROW_BYTES + digits(&one) + digits(&other));
        let (left, mut right) = (other.rows_in(&fields), one.rows_in(&fields));
        right.sort_by_key(|row| row.0 & key);
        Self {
            fields,
            left,
            right,
            key,
            exclusive,
            others,
            eliminates,
            result: HashMap::new(),
            bytes,
        }
    }

    pub fn len(&self) -> usize {
        self.result.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes.0 + self.bytes.1 * self.len()
    }

    /// Does one row of the first table. After the last it returns the result.
    pub fn step(&mut self, work: &mut u64) -> Option<Table> {
        let Some((state, count)) = self.left.pop() else {
            let kept = self.fields.iter().skip(self.eliminates.into());
            let fields = layout(kept.map(|field| (field.variable, field.kind)).collect());
            // The hash map's order differs from run to run, and the work must not.
            let mut rows = Vec::from_iter(take(&mut self.result));
            rows.sort_unstable_by_key(|row| row.0);
            return Some(Table { fields, rows });
        };
        let first = self.right.partition_point(|row| row.0 & self.key < state & self.key);
        for (other, times) in
            self.right[first..].iter().take_while(|row| (row.0 ^ state) & self.key == 0)
        {
            *work += PAIR_CYCLES + FIELD_CYCLES * self.others.len() as u64 / 2;
            if let Some(joined) = self.combine(state, *other) {
                *work += PRODUCT_CYCLES + (count.bits() / 64 + 1) * (times.bits() / 64 + 1);
                *self.result.entry(joined).or_default() += &count * times;
            }
        }
        None
    }

    #[inline]
    fn combine(&self, one: State, other: State) -> Option<State> {
        (one & other & self.exclusive == 0).then_some(())?;
        let mut state = one | other;
        for field in &self.others {
            let value = field.kind.combine(field.get(one), field.get(other))?;
            state = state & !field.put(field.mask) | field.put(value);
        }
        let Some(first) = self.fields.first().filter(|_| self.eliminates) else {
            return Some(state);
        };
        first.kind.is_met_by(first.get(state)).then_some(state >> first.kind.bits())
    }
}
