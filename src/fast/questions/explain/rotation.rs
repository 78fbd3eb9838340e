//! Model rotation: options that break just one condition show that the conflict needs it. Taking or
//! leaving a few options often gives a set that breaks just one other, and so on, with no search.

use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};

use super::conditions::{Conditions, Standing};
use crate::bits::Model;
use crate::problem::{Bounds, Color, Condition, Lists, Problem, Side, options_by_item};
use crate::run::Halt;

/// It sets out only from options that break at most this many conditions.
const MAX_BROKEN: usize = 16;
/// It goes back after this many moves away from a set that broke just one.
const MAX_DETOUR_MOVES: usize = 8;
/// It ends after this many moves in vain, and this many more for each condition that it has confirmed.
const VAIN_MOVES: usize = 100;
const VAIN_MOVES_PER_FIND: usize = 8;
/// A move is the best of at most this many.
const MAX_TRIED_MOVES: usize = 32;

pub struct Rotation {
    model: Model<'static>,
    options_of: Lists<u32>,
    rng: ChaCha8Rng,
}

struct Selection<'a> {
    model: &'a Model<'a>,
    is_taken: Vec<bool>,
    /// For each item, the weight of its options that have no colour, and the number of its colours.
    uses: Vec<u32>,
    color_uses: Vec<u32>,
    broken: Vec<Condition>,
}

impl Rotation {
    pub fn new(problem: &Problem) -> Self {
        let model = Model::as_written(problem);
        let options_of = options_by_item(&model.options, model.item_count);
        Self { model, options_of, rng: ChaCha8Rng::seed_from_u64(0) }
    }

    pub fn confirm_from(&mut self, options: &[usize], conditions: &mut Conditions, halt: &Halt) {
        let Self { model, options_of, rng } = self;
        let mut selection = Selection::new(model, options, conditions);
        let (mut detour, mut last, mut finds, mut vain_moves) = (Vec::new(), None, 0, 0);
        let is_near = selection.broken.len() <= MAX_BROKEN;
        while is_near
            && vain_moves < VAIN_MOVES + VAIN_MOVES_PER_FIND * finds
            && halt.check().is_ok()
        {
            if let [only] = selection.broken[..] {
                detour.clear();
                if conditions.is_doubtful(only) {
                    conditions.set(only, Standing::Necessary);
                    (finds, vain_moves) = (finds + 1, 0);
                }
            } else if detour.len() >= MAX_DETOUR_MOVES {
                detour.drain(..).for_each(|option| selection.flip(option, conditions));
            }
            vain_moves += 1;
            let Some(&Condition { item, side }) = selection.broken.choose(rng) else { return };
            let mends = |&option: &u32| {
                selection.is_taken[option as usize] == (side == Side::Limit) && Some(option) != last
            };
            let moves =
                options_of[item.index()].iter().copied().filter(mends).sample(rng, MAX_TRIED_MOVES);
            last = moves.into_iter().min_by_key(|&option| {
                selection.flip(option, conditions);
                let is_known = !selection.broken.iter().any(|&it| conditions.is_doubtful(it));
                let merit = (selection.broken.len(), is_known, rng.random::<u32>());
                selection.flip(option, conditions);
                merit
            });
            detour.extend(last.inspect(|&option| selection.flip(option, conditions)));
        }
    }
}

impl<'a> Selection<'a> {
    fn new(model: &'a Model, options: &[usize], conditions: &Conditions) -> Self {
        let (uses, color_uses) = (vec![0; model.item_count], vec![0; model.color_count]);
        let is_taken = vec![false; model.options.len()];
        let mut selection = Self { model, is_taken, uses, color_uses, broken: Vec::new() };
        options.iter().for_each(|&option| selection.count(option as u32));
        selection.broken = conditions.iter().filter(|&it| selection.breaks(it)).collect();
        selection
    }

    /// Takes the option, or leaves it if it is taken.
    fn flip(&mut self, option: u32, conditions: &Conditions) {
        self.count(option);
        let mut broken = std::mem::take(&mut self.broken);
        broken.retain(|&condition| self.breaks(condition));
        let side = if self.is_taken[option as usize] { Side::Limit } else { Side::Need };
        for condition in self.model.entries(option).iter().map(|entry| side.of(entry.item.index()))
        {
            if conditions.holds(condition) && self.breaks(condition) && !broken.contains(&condition)
            {
                broken.push(condition);
            }
        }
        self.broken = broken;
    }

    /// The same, but for the list of broken conditions.
    fn count(&mut self, option: u32) {
        self.is_taken[option as usize] ^= true;
        let is_taken = self.is_taken[option as usize];
        let change = |count: &mut u32, by: u32| if is_taken { *count += by } else { *count -= by };
        for (entry, weight) in self.model.terms(option) {
            let color_uses = &mut self.color_uses[entry.color.0 as usize];
            change(color_uses, 1);
            if entry.color == Color::NONE || *color_uses == u32::from(is_taken) {
                change(&mut self.uses[entry.item.index()], weight);
            }
        }
    }

    fn breaks(&self, Condition { item, side }: Condition) -> bool {
        let (uses, bounds) = (self.uses[item.index()], self.model.bounds.get(item.index()));
        let Bounds { lower, upper } = *bounds.unwrap_or(&Bounds::AT_MOST_ONCE);
        if side == Side::Need { uses < lower } else { uses > upper }
    }
}
