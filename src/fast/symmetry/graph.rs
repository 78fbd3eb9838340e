//! A problem as a graph whose automorphisms are its symmetries.
//!
//! The vertices are the options, then the items, and then the colours. An option is joined to each
//! of its plain items and to each of its colours, and a colour is joined to its item. Each
//! weight other than 1 is a vertex as a colour is.

use hashbrown::HashMap;

use crate::problem::{Bounds, Color, Entry, Lists};

/// What an automorphism must keep of a vertex. Options sort first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Option(u32),
    Item(u32, u32),
    /// A weight, or 1 for a colour.
    Color(u32),
}

pub struct Graph {
    pub(super) neighbors: Lists<u32>,
    pub(super) marks: Vec<Mark>,
    pub(super) option_count: usize,
}

impl Graph {
    /// `options` gives each option's entries with their weights, and a number that only options like it have. `items`
    /// gives each item's bounds.
    pub fn new(
        options: impl ExactSizeIterator<Item = (u32, impl Iterator<Item = (Entry, u32)>)>,
        items: impl Iterator<Item = (u32, u32)>,
    ) -> Self {
        let option_count = options.len();
        let mut marks = vec![Mark::Option(0); option_count];
        marks.extend(items.map(|(lower, upper)| Mark::Item(lower, upper)));
        let (mut edges, mut colors) = (Vec::new(), HashMap::new());
        for ((kind, entries), option) in options.zip(0u32..) {
            marks[option as usize] = Mark::Option(kind);
            for (entry, weight) in entries {
                let item = option_count as u32 + entry.item.0;
                let neighbor = match entry.color {
                    Color::NONE if weight == 1 => item,
                    _ => *colors.entry((entry, weight)).or_insert_with(|| {
                        edges.push((marks.len() as u32, item));
                        marks.push(Mark::Color(weight));
                        marks.len() as u32 - 1
                    }),
                };
                edges.push((option, neighbor));
            }
        }
        let both_ways =
            edges.iter().flat_map(|&(one, other)| [(one as usize, other), (other as usize, one)]);
        Self { neighbors: Lists::grouped(marks.len(), both_ways), marks, option_count }
    }

    /// The same for items of which the first have these bounds, and the others are secondary.
    pub fn of(
        options: impl ExactSizeIterator<Item = (u32, impl Iterator<Item = (Entry, u32)>)>,
        bounds: &[Bounds],
        item_count: usize,
    ) -> Self {
        // A secondary item gets bounds that no primary one can have.
        let mark = |item: usize| bounds.get(item).map_or((1, 0), |it| (it.lower, it.upper));
        Self::new(options, (0..item_count).map(mark))
    }

    pub fn option_count(&self) -> usize {
        self.option_count
    }

    /// The number of vertices and edges together.
    pub(super) fn size(&self) -> u64 {
        (self.marks.len() + self.neighbors.values().len() / 2) as u64
    }

    /// The image of each option, if mapping one list of all the vertices onto another is an
    /// automorphism. Vertices in the same place must have the same mark.
    pub(super) fn automorphism(&self, from: &[u32], to: &[u32]) -> Option<Vec<u32>> {
        let (mut images, mut holders) = (vec![0; from.len()], vec![u32::MAX; from.len()]);
        from.iter().zip(to).for_each(|(&vertex, &image)| images[vertex as usize] = image);
        // Every edge has an end that is no item.
        let keeps_edges =
            self.neighbors.iter().zip(&images).zip(&self.marks).all(|((own, &image), mark)| {
                let theirs = &self.neighbors[image as usize];
                matches!(mark, Mark::Item(..)) || {
                    theirs.iter().for_each(|&neighbor| holders[neighbor as usize] = image);
                    own.len() == theirs.len()
                        && own
                            .iter()
                            .all(|&neighbor| holders[images[neighbor as usize] as usize] == image)
                }
            });
        images.truncate(self.option_count);
        keeps_edges.then_some(images)
    }
}
