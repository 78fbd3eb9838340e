use super::*;
use crate::input::Features;
use crate::testing::random_problem;

impl SparseSets<'_> {
    fn nodes_of(&self, item: Item) -> &[Node] {
        &self.set[self.fixed[item.index()].start as usize..self.columns[item.index()].end as usize]
    }

    fn check(&self) {
        for (node, member) in (0..).map(Node).zip(&self.members) {
            assert_eq!(self.set[member.slot as usize], node);
        }
        for (position, &item) in (0..).zip(self.order()) {
            assert_eq!(self.positions[item.index()], position);
            assert_eq!(self.columns[item.index()].floor != SETTLED, self.is_active(item));
        }
        let primaries = self.active_items().iter().filter(|&&item| self.is_primary(item));
        assert_eq!(primaries.clone().count() as u32, self.active_primary);
        for &item in primaries {
            assert!(self.size(item) >= self.demand(item).lower.max(1));
            for &node in self.nodes_of(item) {
                // An option that is live for one active item is live for all.
                let Member { start, end, .. } = self.members[node.index()];
                assert_eq!(self.members[node.index()].item, item);
                for other in (start..end).map(Node) {
                    let item = self.members[other.index()].item;
                    assert!(!self.is_active(item) || self.nodes_of(item).contains(&other));
                }
            }
        }
    }

    /// The state, less the permutations.
    fn contents(&self) -> Vec<(Item, i32, Vec<u32>)> {
        let mut contents = Vec::from_iter(self.active_items().iter().map(|&item| {
            let mut nodes = Vec::from_iter(self.nodes_of(item).iter().map(|node| node.0));
            nodes.sort();
            (item, self.columns[item.index()].need, nodes)
        }));
        contents.sort();
        contents
    }

    /// Branches on any primary item. Returns the number of solutions.
    fn search_with_checks(&mut self, meter: &mut Meter) -> usize {
        self.check();
        let Some(&item) = self.active_items().iter().find(|&&item| self.is_primary(item)) else {
            return 1;
        };
        let (node, before, mut solutions) = (self.first_node(item), self.contents(), 0);
        for apply in [Self::include, Self::exclude] {
            let mark = self.save(meter);
            if apply(self, node, meter, &mut (drop as fn(Item))).is_ok() {
                solutions += self.search_with_checks(meter);
            }
            self.restore(mark, meter);
            assert_eq!(self.contents(), before);
        }
        solutions
    }
}

#[test]
fn every_step_keeps_the_invariant_and_is_undone() {
    let mut solutions = 0;
    for seed in 0..1000 {
        let problem = random_problem(seed, Features::All);
        let mut sets = SparseSets::new(&problem);
        let items = Vec::from(sets.order());
        if items.iter().all(|&item| sets.size(item) >= sets.demand(item).lower.max(1)) {
            let found = sets.search_with_checks(&mut Meter::default());
            assert_eq!(found, crate::testing::brute_force(&problem).len(), "seed {seed}");
            solutions += found;
        }
    }
    assert!(solutions > 1000, "{solutions}");
}

#[test]
fn an_excluded_option_may_be_mostly_settled_items() {
    let text = "a b | x y z\na x:r y:r z:r\nb x:r y:r z:r\nb x:r y:r z:r\n";
    let problem = crate::input::parse(text.as_bytes()).unwrap();
    assert_eq!(SparseSets::new(&problem).search_with_checks(&mut Meter::default()), 2);
}
