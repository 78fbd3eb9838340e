//! The live options of the problem that is being cut, and the moves that they force.
//!
//! Invariant: `order[..live]` is a sparse set of the live options, so the rest of `order` lists the
//! dead ones, latest first. Every item that has no option to spare is on the `urgent` stack.

use super::survey::Survey;
use crate::fast::case::Case;
use crate::problem::{Bounds, Color, Entry, Item, Lists, Problem};

/// The work that a move is reckoned at: a fixed part, and a part for each entry that it updates.
const STORED_MOVE_CYCLES: u64 = 200;
const STORED_UPDATE_CYCLES: u64 = 6;

pub struct State<'a> {
    /// They lack the secondary items that only one option has.
    pub options: Lists<Entry>,
    pub bounds: &'a [Bounds],
    /// Each item's options, with the colours that they give it.
    members: Lists<(u32, Color)>,
    /// For each item: its live options, its chosen ones, and a number of its first that are dead.
    sizes: Vec<u32>,
    used: Vec<u32>,
    skipped: Vec<u32>,
    is_hopeless: bool,
    order: Vec<u32>,
    positions: Vec<u32>,
    live: usize,
    urgent: Vec<Item>,
    chosen: Vec<u32>,
    /// How many of those are made once and for all.
    base: usize,
    move_cost: u64,
    pub work: u64,
    /// How many options it has really killed, which `work` only guesses at.
    #[cfg(test)]
    pub kills: u64,
}

impl<'a> State<'a> {
    /// `origins` has the problem's options in the order in which they are numbered here.
    pub fn new(problem: &Problem, bounds: &'a [Bounds], origins: &[u32]) -> Self {
        let sizes = problem.item_sizes();
        let matters = |it: &&Entry| problem.is_primary(it.item) || sizes[it.item.index()] > 1;
        let mut options = Lists::default();
        for &origin in origins {
            options.push(problem.options[origin as usize].iter().filter(matters).copied());
        }
        let members = options.iter().zip(0..).flat_map(|(entries, option)| {
            entries.iter().map(move |entry| (entry.item.index(), (option, entry.color)))
        });
        let mut state = Self {
            members: Lists::grouped(sizes.len(), members),
            options,
            bounds,
            is_hopeless: bounds.iter().zip(&sizes).any(|(it, &size)| size < it.lower),
            used: vec![0; sizes.len()],
            skipped: vec![0; sizes.len()],
            sizes,
            order: (0..origins.len() as u32).collect(),
            positions: (0..origins.len() as u32).collect(),
            live: origins.len(),
            urgent: Vec::new(),
            chosen: Vec::new(),
            base: 0,
            move_cost: 0,
            work: 0,
            #[cfg(test)]
            kills: 0,
        };
        state.urgent = state.primaries().rev().filter(|&item| state.is_urgent(item)).collect();
        state.move_cost = STORED_MOVE_CYCLES + STORED_UPDATE_CYCLES * state.survey().updates();
        state
    }

    pub fn item_count(&self) -> usize {
        self.sizes.len()
    }

    pub fn entries(&self, option: u32) -> &[Entry] {
        &self.options[option as usize]
    }

    pub fn live_options(&self) -> impl Iterator<Item = u32> {
        self.order[..self.live].iter().copied()
    }

    /// The options that were chosen after those that are committed.
    pub fn chosen(&self) -> &[u32] {
        &self.chosen[self.base..]
    }

    pub fn size(&self, item: Item) -> u32 {
        self.sizes[item.index()]
    }

    /// How many more options an item must take.
    fn need(&self, item: Item) -> u32 {
        self.bounds
            .get(item.index())
            .map_or(0, |it| it.lower.saturating_sub(self.used[item.index()]))
    }

    /// How many more it can take. A secondary item that has a colour has gone below 0.
    pub fn room(&self, item: Item) -> i64 {
        let upper = self.bounds.get(item.index()).map_or(1, |bounds| bounds.upper);
        i64::from(upper) - i64::from(self.used[item.index()])
    }

    pub fn survey(&self) -> Survey {
        let demand = |item: Item| {
            (item.index() < self.bounds.len()).then(|| (self.need(item), self.room(item) as u32))
        };
        Survey::new(&self.options, self.live_options().collect(), demand)
    }

    /// Makes these moves part of every case.
    pub fn commit(&mut self, options: &[u32]) {
        options.iter().for_each(|&option| self.include(option));
        self.base = self.chosen.len();
    }

    /// Calls `look` with the state narrowed to a case, unless the case's own options clash.
    pub fn within<T>(
        &mut self,
        case: &Case,
        look: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.tentatively(|state| {
            let mut is_possible = !state.is_hopeless;
            state.work += state.base as u64 * state.move_cost;
            case.excluded.iter().for_each(|&option| state.exclude(option));
            for &option in &case.included {
                if state.is_live(option) { state.include(option) } else { is_possible = false }
            }
            if is_possible { look(state) } else { None }
        })
    }

    /// How many options a case has left after its forced moves, and those moves. `None` if they
    /// show that it has no solution.
    pub fn settle(&mut self, case: &Case) -> Option<(usize, Vec<u32>)> {
        self.within(case, Self::make_forced_moves)
    }

    /// The same for the present state with one more option, which may have been excluded.
    pub fn settle_with(&mut self, option: u32) -> Option<(usize, Vec<u32>)> {
        self.tentatively(|state| {
            state.include(option);
            state.make_forced_moves()
        })
    }

    fn make_forced_moves(&mut self) -> Option<(usize, Vec<u32>)> {
        let before = self.chosen.len();
        self.propagate().then(|| (self.live, self.chosen[before..].to_vec()))
    }

    /// Makes the forced moves. Returns false at a dead end.
    pub fn propagate(&mut self) -> bool {
        while let Some(&item) = self.urgent.last() {
            match self.degree(item) {
                Some(..=0) => return false,
                Some(1) => {
                    let option = self.first(Some(item));
                    self.include(option);
                }
                _ => _ = self.urgent.pop(),
            }
        }
        true
    }

    /// The first item with the fewest branches, and their number, unless no item needs anything.
    pub fn best_item(&self) -> Option<(Item, i64)> {
        let needy = self.primaries().filter_map(|item| Some((item, self.degree(item)?)));
        // The formats' first release compared the degrees as floats.
        needy.min_by_key(|&(_, degree)| (degree as f32).to_bits())
    }

    /// The first live option of an item, which must have one, or any live option.
    pub fn first(&mut self, item: Option<Item>) -> u32 {
        let Some(item) = item.map(Item::index) else { return self.order[0] };
        loop {
            let (option, _) = self.members[item][self.skipped[item] as usize];
            if self.is_live(option) {
                return option;
            }
            self.skipped[item] += 1;
        }
    }

    pub fn exclude(&mut self, option: u32) {
        if !self.is_live(option) {
            return;
        }
        #[cfg(test)]
        {
            self.kills += 1;
        }
        self.live -= 1;
        let (position, last) = (self.positions[option as usize], self.order[self.live]);
        self.order.swap(position as usize, self.live);
        self.positions.swap(option as usize, last as usize);
        for &Entry { item, .. } in &self.options[option as usize] {
            self.sizes[item.index()] -= 1;
            if self.is_urgent(item) {
                self.urgent.push(item);
            }
        }
    }

    fn include(&mut self, option: u32) {
        self.work += self.move_cost;
        self.chosen.push(option);
        self.options[option as usize].iter().for_each(|entry| self.used[entry.item.index()] += 1);
        self.exclude(option);
        for position in self.options.span(option as usize) {
            let Entry { item, color } = self.options.values()[position];
            if self.room(item) == 0 && self.size(item) > 0 {
                for position in self.members.span(item.index()) {
                    let (rival, rival_color) = self.members.values()[position];
                    if color == Color::NONE || rival_color != color {
                        self.exclude(rival);
                    }
                }
            }
        }
    }

    /// Undoes whatever `moves` does, but for the order of the live options.
    fn tentatively<T>(&mut self, moves: impl FnOnce(&mut Self) -> T) -> T {
        let urgent = self.urgent.iter().copied().filter(|&item| self.is_urgent(item)).collect();
        let (live, chosen) = (self.live, self.chosen.len());
        let result = moves(self);
        for &option in &self.order[self.live..live] {
            for entry in &self.options[option as usize] {
                self.sizes[entry.item.index()] += 1;
                self.skipped[entry.item.index()] = 0;
            }
        }
        for option in self.chosen.drain(chosen..) {
            self.options[option as usize]
                .iter()
                .for_each(|entry| self.used[entry.item.index()] -= 1);
        }
        (self.live, self.urgent) = (live, urgent);
        result
    }

    fn primaries(&self) -> impl DoubleEndedIterator<Item = Item> + use<> {
        (0..self.bounds.len() as u32).map(Item)
    }

    fn is_live(&self, option: u32) -> bool {
        (self.positions[option as usize] as usize) < self.live
    }

    /// `None` if the item needs nothing.
    fn degree(&self, item: Item) -> Option<i64> {
        let need = i64::from(self.need(item));
        (need > 0).then(|| i64::from(self.size(item)) - need + 1)
    }

    fn is_urgent(&self, item: Item) -> bool {
        self.degree(item).is_some_and(|degree| degree <= 1)
    }
}
