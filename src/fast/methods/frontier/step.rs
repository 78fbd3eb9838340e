//! A step decides a group of options, of which a solution has at most one. Here it is compiled into
//! masks, so that a state goes through it in a few operations on each word.

use std::array;

use super::array::Array;
use super::fields::{Fields, Kind};
use crate::bits::Model;
use crate::problem::{Bounds, Color};
use crate::run::memory::{Budget, OutOfMemory};

/// A way from a state before a step to a state after it.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub source: u32,
    pub target: u32,
    /// The option that it takes, or [`Edge::NO_OPTION`].
    pub option: u32,
}

impl Edge {
    pub const NO_OPTION: u32 = u32::MAX;
}

pub struct Step {
    pub options: Vec<u32>,
    /// One for each word of a state.
    checks: Vec<Checks>,
    /// One for each word of a state, for each option in turn.
    moves: Array<Move>,
    ceilings: Vec<Ceiling>,
}

/// The most that a counter which saturates is left with.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ceiling {
    word: usize,
    mask: u64,
    value: u64,
}

/// What a step does to one word of a state, whichever option it takes.
#[derive(Clone, Copy, Default)]
struct Checks {
    /// What the counters that begin here start from.
    biases: u64,
    /// The counters' top bits, which must stay clear.
    guards: u64,
    /// The items can still get enough options if adding `slacks` sets all of `due`.
    slacks: u64,
    due: u64,
    /// The fields that end here.
    ending: u64,
    /// The bits that every option clashes with.
    common: u64,
}

/// What taking an option does to one word of a state, and the bits that forbid it.
#[derive(Clone, Copy, Default)]
struct Move {
    clashes: u64,
    sets: u64,
    adds: u64,
}

impl Step {
    pub fn new(budget: &Budget) -> Self {
        Self {
            options: Vec::new(),
            checks: Vec::new(),
            moves: Array::new(budget),
            ceilings: Vec::new(),
        }
    }

    /// Becomes the step of this number, which decides these options.
    pub fn compile(
        &mut self,
        model: &Model,
        fields: &Fields,
        number: usize,
        options: &[u32],
    ) -> Result<(), OutOfMemory> {
        options.clone_into(&mut self.options);
        self.checks.clear();
        self.checks.resize(fields.words, Checks { common: u64::MAX, ..Checks::default() });
        self.moves.clear();
        self.ceilings.clear();
        self.moves.grow_to(fields.words * options.len())?;
        for (&option, words) in options.iter().zip(self.moves.chunks_mut(fields.words)) {
            for (entry, weight) in model.terms(option) {
                let Some(field) = fields.of_item[entry.item.index()] else { continue };
                let visits = &fields.visits[entry.item.index()];
                let earlier = visits.partition_point(|visit| (visit.step as usize) < number);
                let later = visits[visits.len() - 1].most_uses - visits[earlier].most_uses;
                let (checks, word) = (&mut self.checks[field.word], &mut words[field.word]);
                checks.ending |= if later == 0 { field.mask } else { 0 };
                match field.kind {
                    Kind::Counter { bounds: Bounds { lower, upper }, saturates } => {
                        let full = u64::from(upper + 1) * field.one();
                        word.adds |= u64::from(weight) * field.one();
                        checks.guards |= field.top();
                        checks.biases |= if earlier == 0 { field.top() - full } else { 0 };
                        if saturates {
                            let value = field.top() - full + u64::from(lower) * field.one();
                            self.ceilings.push(Ceiling {
                                word: field.word,
                                mask: field.mask,
                                value,
                            });
                        }
                        if lower > later {
                            checks.slacks |= full - u64::from(lower - later) * field.one();
                            checks.due |= field.top();
                        }
                    }
                    Kind::Flag { excludes, is_due } => {
                        word.sets |= field.mask;
                        word.clashes |= if excludes { field.mask } else { 0 };
                        checks.due |= if is_due && later == 0 { field.mask } else { 0 };
                    }
                    Kind::Colored { .. } if entry.color == Color::NONE => {
                        word.sets |= field.mask;
                        word.clashes |= field.mask;
                    }
                    Kind::Colored { .. } => {
                        let code = fields.codes[entry.color.0 as usize];
                        word.sets |= code;
                        word.clashes |= field.mask & !code;
                    }
                }
            }
            self.checks
                .iter_mut()
                .zip(words)
                .for_each(|(checks, word)| checks.common &= word.clashes);
        }
        self.ceilings.sort_unstable();
        self.ceilings.dedup();
        Ok(())
    }

    /// Writes every edge from `sources`, which are numbered from `first`, with the state that it
    /// leads to in place of its target. A source's edges come in the order of their options, after
    /// the one that takes none. Returns how many edges there are, and how many options were tried.
    ///
    /// Which states survive is hard to predict. So each is written anyway, and kept by counting it.
    #[inline]
    pub fn expand<const N: usize>(
        &self,
        sources: &[[u64; N]],
        first: u32,
        edges: &mut [Edge],
        states: &mut [[u64; N]],
        open: &mut [u32],
    ) -> (usize, usize) {
        let checks: [Checks; N] = array::from_fn(|word| self.checks[word]);
        let moves = self.moves.as_chunks::<N>().0;
        let begin = |state: &[u64; N]| array::from_fn::<_, N, _>(|i| state[i] | checks[i].biases);
        let end = |state: [u64; N]| {
            let faults = |i: usize| {
                let Checks { guards, slacks, due, .. } = checks[i];
                state[i] & guards | !state[i].wrapping_add(slacks) & due
            };
            (array::from_fn(|i| state[i] & !checks[i].ending), are_zero::<N>(faults))
        };

        let (mut kept, mut opened) = (0, 0);
        for (state, source) in sources.iter().zip(first..) {
            let (next, survives) = end(begin(state));
            (states[kept], edges[kept]) =
                (next, Edge { source, target: 0, option: Edge::NO_OPTION });
            kept += usize::from(survives);
            open[opened] = source;
            opened += usize::from(are_zero::<N>(|i| state[i] & checks[i].common));
        }
        let (stays, mut fitting) = (kept, kept);
        for &source in &open[..opened] {
            let state = &sources[(source - first) as usize];
            for (words, option) in moves.iter().zip(0..) {
                edges[fitting] = Edge { source, target: 0, option };
                fitting += usize::from(are_zero::<N>(|i| state[i] & words[i].clashes));
            }
        }
        for position in stays..fitting {
            let edge = edges[position];
            let (state, words) =
                (begin(&sources[(edge.source - first) as usize]), &moves[edge.option as usize]);
            let (next, survives) =
                end(array::from_fn(|i| (state[i] | words[i].sets) + words[i].adds));
            (states[kept], edges[kept]) =
                (next, Edge { option: self.options[edge.option as usize], ..edge });
            kept += usize::from(survives);
        }
        for &Ceiling { word, mask, value } in &self.ceilings {
            for state in &mut states[..kept] {
                state[word] = state[word] & !mask | value.min(state[word] & mask);
            }
        }
        (kept, opened * moves.len())
    }
}

#[inline(always)]
fn are_zero<const N: usize>(word: impl Fn(usize) -> u64) -> bool {
    (0..N).fold(0, |any, i| any | word(i)) == 0
}
