//! What DLX6 knows a subproblem by: its active items, and the colours of the secondary ones.
//!
//! Invariant: each item has a current term, and the words and the hash are the sums of those
//! terms. A secondary item is active while some live option has it. The original makes each
//! signature afresh; here it follows the changes to the links, and is undone with them.

use crate::knuth::links::store::Links;
use crate::knuth::meter::Meter;
use crate::knuth::random::Dice;
use crate::problem::{Color, Item, Lists, Problem};

/// The original keeps the top bit of each word to say that another follows.
const WORD_BITS: u32 = 63;
/// The term of every inactive item.
const INACTIVE: u32 = 0;

/// What an item in one of its states adds to the signature.
#[derive(Clone, Copy, Default)]
struct Term {
    word: u32,
    hash: u32,
    bits: u64,
}

pub struct Signature<'a> {
    problem: &'a Problem,
    terms: Vec<Term>,
    /// For each coloured entry of the problem, the term of its item in that colour.
    colored_terms: Vec<u32>,
    /// Each option's secondary items.
    secondaries: Lists<Item>,
    /// Each secondary item's number of live options.
    lengths: Vec<u32>,

    current: Vec<u32>,
    words: Vec<u64>,
    hash: u32,
    active_secondaries: u64,

    /// Items, with the terms that they had before.
    trail: Vec<(Item, u32)>,
    changes: Vec<Change>,
}

struct Change {
    trail: usize,
    active_secondaries: u64,
    mems: u64,
}

impl<'a> Signature<'a> {
    /// Gives each item its field, from the last item to the first. Also returns the mems of that.
    pub fn new(problem: &'a Problem, links: &Links, dice: &mut Dice) -> (Self, u64) {
        let mut secondaries = Lists::default();
        for entries in problem.options.iter() {
            let items = entries.iter().map(|entry| entry.item);
            secondaries.push(items.filter(|&item| !problem.is_primary(item)));
        }
        let mut this = Self {
            problem,
            terms: vec![Term::default()],
            colored_terms: vec![INACTIVE; problem.options.values().len()],
            secondaries,
            lengths: problem.item_sizes(),
            current: vec![INACTIVE; problem.item_count()],
            words: vec![0],
            hash: 0,
            active_secondaries: 0,
            trail: Vec::new(),
            changes: Vec::new(),
        };
        let (mut shift, mut mems) = (0, 0);
        let mut terms_of_colors = vec![INACTIVE; problem.colors.len() + 1];
        for item in (0..problem.item_count() as u32).rev().map(Item) {
            let (states, width) = if problem.is_primary(item) {
                mems += 6;
                (1, 1)
            } else if this.lengths[item.index()] == 0 {
                mems += 4; // it is found empty, and unlinked
                continue;
            } else {
                this.active_secondaries += 1;
                let states = this.number_colors(item, links, &mut terms_of_colors, &mut mems);
                (states, states.ilog2() + 1)
            };
            // A secondary item's field never takes a word's last bit.
            if shift + width + u32::from(!problem.is_primary(item)) > WORD_BITS {
                this.words.push(0);
                shift = 0;
            }
            let (first, word) = (this.terms.len() as u32, this.words.len() as u32 - 1);
            let term = |code| Term { word, hash: dice.draw(), bits: code << shift };
            this.terms.extend((1..=states).map(term));
            this.replace(item, first);
            shift += width;
        }
        (this, mems)
    }

    /// Numbers a secondary item's colours in the order of its column, as the terms that follow its
    /// uncoloured one. Returns how many terms it needs.
    fn number_colors(
        &mut self,
        item: Item,
        links: &Links,
        terms: &mut [u32],
        mems: &mut u64,
    ) -> u64 {
        let (options, uncolored) = (&self.problem.options, self.terms.len() as u32);
        let mut states = 1;
        for option in links.options_of(item) {
            let position =
                options.span(option as usize).start + links.place(option, item).offset as usize;
            let color = options.values()[position].color;
            *mems += 2; // its colour and its link
            if color != Color::NONE {
                // A smaller term is left over from another item.
                let term = &mut terms[color.0 as usize];
                if *term < uncolored {
                    (*term, states) = (uncolored + states, states + 1);
                    *mems += 2;
                }
                self.colored_terms[position] = *term;
                *mems += 2; // the colour's number, read and stored
            }
        }
        *mems += 2 + 8 * u64::from(states);
        states.into()
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    pub fn hash(&self) -> u32 {
        self.hash
    }

    /// What the original spends on making the signature.
    #[inline]
    pub fn mems(&self, active_primaries: usize) -> u64 {
        2 + 5 * self.active_secondaries + (3 * active_primaries + used_words(&self.words)) as u64
    }

    /// The size of the original's table of terms.
    pub fn bytes(&self) -> u64 {
        8 * (self.terms.len() as u64 - 1)
    }

    /// The active secondary items, with their lengths.
    pub fn active_secondaries(&self) -> impl Iterator<Item = (Item, u32)> {
        let items = (0..).map(Item).zip(self.lengths.iter().copied());
        items.skip(self.problem.primary_count()).filter(|&(_, len)| len > 0)
    }

    /// Follows the links in covering a primary item.
    #[inline]
    pub fn cover(&mut self, item: Item, links: &Links, meter: &mut Meter) {
        self.begin(links, meter);
        self.set(item, INACTIVE);
    }

    /// Follows the links in including an option.
    #[inline]
    pub fn include(&mut self, option: u32, links: &Links, meter: &mut Meter) {
        self.begin(links, meter);
        let options = &self.problem.options;
        for position in options.span(option as usize) {
            let item = options.values()[position].item;
            if self.current[item.index()] != INACTIVE {
                self.set(item, self.colored_terms[position]);
            }
        }
    }

    /// Takes the options of the links' latest change off their secondary items. Charges what DLX6
    /// spends on this beyond DLX2.
    #[inline]
    fn begin(&mut self, links: &Links, meter: &mut Meter) {
        let (trail, active_secondaries, mut purified) =
            (self.trail.len(), self.active_secondaries, 0);
        if active_secondaries > 0 {
            for &option in links.latest_hidden() {
                purified += u64::from(links.purified_nodes(option));
                for &item in &self.secondaries[option as usize] {
                    let length = &mut self.lengths[item.index()];
                    *length -= 1;
                    if *length == 0 {
                        self.trail.push((item, INACTIVE));
                    }
                }
            }
        }
        for emptied in trail..self.trail.len() {
            self.trail[emptied].1 = self.replace(self.trail[emptied].0, INACTIVE);
        }
        let emptied = (self.trail.len() - trail) as u64;
        self.active_secondaries -= emptied;
        // A purified node's item is shortened too, and an emptied item is unlinked.
        let mems = 2 * purified + 3 * emptied;
        meter.charge(mems);
        meter.updates += purified;
        self.changes.push(Change { trail, active_secondaries, mems });
    }

    /// Takes back the latest change. The links must do so next.
    #[inline]
    pub fn undo(&mut self, links: &Links, meter: &mut Meter) {
        let Some(Change { trail, active_secondaries, mems }) = self.changes.pop() else { return };
        meter.charge(mems);
        for position in (trail..self.trail.len()).rev() {
            let (item, term) = self.trail[position];
            self.replace(item, term);
        }
        self.trail.truncate(trail);
        self.active_secondaries = active_secondaries;
        if active_secondaries > 0 {
            for &option in links.latest_hidden() {
                self.secondaries[option as usize]
                    .iter()
                    .for_each(|item| self.lengths[item.index()] += 1);
            }
        }
    }

    #[inline(always)]
    fn set(&mut self, item: Item, term: u32) {
        let before = self.replace(item, term);
        self.trail.push((item, before));
    }

    /// Returns the term that the item had.
    #[inline(always)]
    fn replace(&mut self, item: Item, term: u32) -> u32 {
        let before = std::mem::replace(&mut self.current[item.index()], term);
        let (old, new) = (self.terms[before as usize], self.terms[term as usize]);
        self.words[old.word as usize] ^= old.bits;
        self.words[new.word as usize] ^= new.bits;
        self.hash = self.hash.wrapping_sub(old.hash).wrapping_add(new.hash);
        before
    }
}

/// How many words the original writes: it stops after the last active item.
pub fn used_words(words: &[u64]) -> usize {
    words.iter().rposition(|&word| word != 0).map_or(1, |last| last + 1)
}
