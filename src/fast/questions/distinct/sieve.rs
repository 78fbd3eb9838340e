//! Lets one solution of each class through, when it is shown every solution once.
//!
//! At first it lets through any solution of a new class, and notes the rest of the class, to turn
//! them away later. When it has no room for more notes, it lets through only a solution that is not
//! noted and is the least of its class.

use hashbrown::HashSet;
use xxhash_rust::xxh64::xxh64;

use super::conjugacy::apply;
use crate::fast::symmetry::Group;
use crate::run::memory::{Budget, Reservation};
use crate::run::{Flow, Halt};

/// The most bytes of notes.
const MAX_NOTES_BYTES: usize = 1 << 26;

/// A solution is its kinds, in increasing order.
type Solution = Vec<u32>;

pub struct Sieve<'a> {
    group: &'a Group,
    order: usize,
    budget: &'a Budget,
    halt: &'a Halt,
    noted: HashSet<Solution>,
    room: Reservation,
    is_full: bool,
}

impl<'a> Sieve<'a> {
    /// `order` is the group's.
    pub fn new(group: &'a Group, order: usize, budget: &'a Budget, halt: &'a Halt) -> Self {
        let room = budget.part(MAX_NOTES_BYTES.min(budget.left() / 4)).reservation();
        Self { group, order, budget, halt, noted: HashSet::new(), room, is_full: false }
    }

    pub fn admits(&mut self, solution: &Solution) -> Flow<bool> {
        if self.noted.remove(solution) {
            return Ok(false);
        }
        let bytes = 100 + 4 * solution.len();
        self.is_full = self.is_full || self.room.grow(self.order * bytes).is_err();
        // In the order of a hash, the least has nothing to do with the order of the search.
        let hash = |solution: &Solution| xxh64(bytemuck::must_cast_slice(solution), 0);
        let (own_hash, mut class_room) = (hash(solution), self.budget.reservation());
        let (mut class, mut open) = (HashSet::new(), vec![solution.clone()]);
        while let Some(member) = open.pop() {
            self.halt.check()?;
            for generator in &self.group.generators {
                let mut image = apply(generator, &member);
                image.sort_unstable();
                if self.is_full && (hash(&image), &image) < (own_hash, solution) {
                    return Ok(false);
                }
                if image != *solution && class.insert(image.clone()) {
                    class_room.grow(2 * bytes)?;
                    open.push(image);
                }
            }
        }
        if !self.is_full {
            self.noted.extend(class);
        }
        Ok(true)
    }
}
