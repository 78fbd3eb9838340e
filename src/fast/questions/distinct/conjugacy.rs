//! A group's elements, in classes whose members fix equally many solutions. That is so of conjugate
//! symmetries, and of those that are powers of each other.
//!
//! The elements form a tree, in which each is a step applied after its parent. An element is known
//! by where it takes the base, so none is ever written out whole but a class's representative.

use hashbrown::HashMap;
use num_integer::Integer;

use crate::fast::symmetry::{Group, Permutation};
use crate::fast::union_find::UnionFind;
use crate::run::memory::{Budget, Reservation};
use crate::run::{Flow, Halt};

pub struct Classes {
    steps: Vec<Permutation>,
    /// Each element's parent and step. The identity comes first, and has neither.
    tree: Vec<(u32, u32)>,
    /// Each class's first element, and its size. The identity's class comes first.
    pub sizes: Vec<(usize, usize)>,
    room: Reservation,
}

impl Classes {
    /// `order` is the group's.
    pub fn of(group: &Group, order: usize, budget: &Budget, halt: &Halt) -> Flow<Self> {
        let mut room = budget.reservation();
        room.resize(order * (120 + 4 * group.base.len()))?;
        room.grow(4 * group.generators.len() * group.degree())?;
        let mut numbers = HashMap::<_, usize>::from([(group.base.clone(), 0)]);
        let mut this =
            Self { steps: group.generators.clone(), tree: vec![(0, 0)], sizes: Vec::new(), room };
        let mut level_end = 1;
        for parent in 0..order {
            halt.check()?;
            // A deepest element becomes a step too, which keeps the tree shallow.
            if parent == level_end {
                level_end = this.tree.len();
                this.room.grow(4 * group.degree())?;
                this.steps.push(this.images(level_end - 1, (0..group.degree() as u32).collect()));
            }
            let points = this.images(parent, group.base.clone());
            for (step, permutation) in (0..).zip(&this.steps) {
                numbers.entry(apply(permutation, &points)).or_insert_with(|| {
                    this.tree.push((parent as u32, step));
                    this.tree.len() - 1
                });
            }
        }
        assert_eq!(this.tree.len(), order, "the generators give the group that was found");

        let mut classes = UnionFind::new(order);
        for generator in &group.generators {
            let source =
                |point| generator.iter().position(|image| image == point).unwrap_or(0) as u32;
            let sources = Vec::from_iter(group.base.iter().map(source));
            for element in 0..order {
                halt.check()?;
                let conjugate = apply(generator, &this.images(element, sources.clone()));
                classes.unite(element, numbers[&conjugate]);
            }
        }
        for element in 1..order {
            if classes.find(element) == element {
                halt.check()?;
                let images = this.images(element, (0..group.degree() as u32).collect());
                for power in generating_powers(&images, &group.base) {
                    classes.unite(element, numbers[&power]);
                }
            }
        }
        let sizes = classes.sizes().into_iter().enumerate();
        this.sizes = sizes.filter(|&(_, size)| size > 0).collect();
        this.room.resize(8 * order + 4 * this.steps.len() * group.degree())?;
        Ok(this)
    }

    /// Where an element takes some points.
    pub fn images(&self, element: usize, points: Vec<u32>) -> Vec<u32> {
        if element == 0 {
            return points;
        }
        let (parent, step) = self.tree[element];
        let mut points = self.images(parent as usize, points);
        points.iter_mut().for_each(|point| *point = self.steps[step as usize][*point as usize]);
        points
    }
}

/// Where the base is taken by each power of a permutation that generates all the other powers.
fn generating_powers(permutation: &[u32], base: &[u32]) -> impl Iterator<Item = Vec<u32>> {
    let next = |points: &Vec<u32>| Some(apply(permutation, points)).filter(|next| next != base);
    let powers = Vec::from_iter(std::iter::successors(Some(base.to_vec()), next));
    let order = powers.len();
    powers.into_iter().zip(0..).filter(move |(_, power)| order.gcd(power) == 1).map(|it| it.0)
}

pub fn apply(permutation: &[u32], points: &[u32]) -> Vec<u32> {
    points.iter().map(|&point| permutation[point as usize]).collect()
}
