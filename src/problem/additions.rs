//! A problem with further primary items, which state further conditions on its options.

use super::{Bounds, Color, Costs, Entry, Item, Lists, Problem};

pub struct NewItem {
    pub name: String,
    pub bounds: Bounds,
    /// The options that have it, each with its weight.
    pub members: Vec<(usize, u32)>,
}

impl NewItem {
    pub fn new(name: impl ToString, bounds: Bounds, options: &[usize]) -> Self {
        let members = options.iter().map(|&option| (option, 1)).collect();
        Self { name: name.to_string(), bounds, members }
    }
}

impl Problem {
    /// The new items come first. The options keep their indices, but lose their labels and costs.
    pub fn with_items(&self, added: &[NewItem]) -> Self {
        let members = added.iter().zip(0..).flat_map(|(new, item)| {
            let entry = Entry { item: Item(item), color: Color::NONE };
            new.members.iter().map(move |&(option, weight)| (option, (entry, weight)))
        });
        let shift = |entry: Entry| Entry { item: Item(entry.item.0 + added.len() as u32), ..entry };
        let mut terms = Lists::default();
        for (option, new_terms) in Lists::grouped(self.options.len(), members).iter().enumerate() {
            let own = self.terms(option).map(|(entry, weight)| (shift(entry), weight));
            terms.push(own.chain(new_terms.iter().copied()));
        }
        let mut problem = Self { colors: self.colors.clone(), ..Self::default() };
        let names = added.iter().map(|new| new.name.as_bytes()).chain(self.names.iter());
        names.for_each(|name| problem.names.push(name.iter().copied()));
        problem.bounds = added.iter().map(|new| new.bounds).chain(self.bounds.clone()).collect();
        problem.set_terms(&terms);
        problem
    }

    /// The same, but each option's index is its place in the input, and it keeps its label and its
    /// cost. The dropped options are back, with one more item that may not be used.
    pub fn numbered_as_read(&self, mut added: Vec<NewItem>) -> Self {
        let place = |option: usize| self.option_number(option) - 1;
        added.iter_mut().flat_map(|new| &mut new.members).for_each(|it| it.0 = place(it.0));
        let mut kept = vec![None; self.options.len() + self.dropped.len()];
        (0..self.options.len()).for_each(|option| kept[place(option)] = Some(option));
        let dropped = Vec::from_iter((0..kept.len()).filter(|&place| kept[place].is_none()));
        added.extend(
            (!dropped.is_empty()).then(|| NewItem::new("dropped", Bounds::NEVER, &dropped)),
        );

        let (mut terms, mut labels) = (Lists::default(), Lists::default());
        for &option in &kept {
            terms.push(option.into_iter().flat_map(|option| self.terms(option)));
            labels.push(option.map_or(&[][..], |option| self.label(option)).iter().copied());
        }
        let costs = self.costs.as_ref().map(|costs| {
            let cost = |option: &Option<usize>| Some(costs.units[(*option)?].clone());
            Costs { units: kept.iter().map(|it| cost(it).unwrap_or_default()).collect(), ..*costs }
        });
        let (names, colors, bounds) =
            (self.names.clone(), self.colors.clone(), self.bounds.clone());
        let mut whole = Self { names, colors, bounds, ..Self::default() };
        whole.set_terms(&terms);
        Self { labels, costs, ..whole.with_items(&added) }
    }
}
