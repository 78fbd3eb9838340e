use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::knuth::cells::rules::Traversal;
use crate::knuth::meter::Meter;
use crate::problem::Features;
use crate::testing::{brute_force, random_problem, symmetric_problem};

fn judge_as_ssmcc(shortage: Shortage) -> Verdict {
    if shortage.needs_all { Verdict::Fail } else { Verdict::Retire }
}

impl Store {
    fn siblings(&self, node: Node) -> Range<usize> {
        self.matrix.info(node).first as usize..self.matrix.info(node).end as usize
    }

    fn check(&self) {
        for (index, cell) in self.cells.iter().enumerate() {
            assert_eq!(self.members[cell.slot as usize].index(), index);
        }
        for (position, &item) in (0..).zip(self.items.order()) {
            assert_eq!(self.items.position(item), position);
            assert_eq!(self.is_sealed(item), !self.items.is_active(item));
        }
        let primaries = self.items.active().iter().filter(|&&item| self.items.is_primary(item));
        assert_eq!(primaries.clone().count(), self.items.active_primary_count());
        for &item in primaries {
            assert!(self.size(item) >= self.bounds.of(item).0.max(1));
            // An option that is live for one active item is live for all.
            for node in self.members(item).iter().flat_map(|&one| self.siblings(one)) {
                let Cell { item, slot } = self.cells[node];
                assert!(self.is_sealed(item) || self.slots(item).contains(&(slot as usize)));
            }
        }
    }

    /// The state, less the permutations.
    fn contents(&self) -> Vec<(Item, (u32, u32), Vec<Node>)> {
        let mut contents = Vec::from_iter(self.items.active().iter().map(|&item| {
            let mut members = self.members(item).to_vec();
            members.sort();
            (item, self.bounds.of(item), members)
        }));
        contents.sort();
        contents
    }

    /// Branches on any primary item, as SSMCC would. Returns the number of solutions.
    fn search_with_checks(&mut self, meter: &mut Meter) -> usize {
        self.check();
        let active = self.items.active();
        let Some(&item) = active.iter().find(|&&item| self.items.is_primary(item)) else {
            return 1;
        };
        let (member, before, mut solutions) = (self.nth_member(item, 0), self.contents(), 0);
        self.save(Rules::SSMCC, meter);
        for is_inclusion in [true, false] {
            let remover = self.remover(Rules::SSMCC, meter, judge_as_ssmcc);
            if (if is_inclusion { remover.include(member) } else { remover.remove(member) }).is_ok()
            {
                solutions += self.search_with_checks(meter);
            }
            self.restore(Rules::SSMCC, meter);
            assert_eq!(self.contents(), before);
        }
        self.forget();
        solutions
    }

    /// A removal as the originals write it, a node at a time. False if a primary item runs out.
    fn remove_plainly(&mut self, rules: Rules, own: Node, meter: &mut Meter) -> bool {
        // The spacer is `None`.
        let mut walk = Vec::from_iter(self.siblings(own).map(Some).chain([None]));
        meter.mems += 1; // the fetch
        if rules.traversal == Traversal::Cyclic {
            walk.rotate_left(self.matrix.place(own).offset as usize);
            walk.remove(0);
        } else {
            meter.mems += self.matrix.walk_back_mems(own);
        }
        for node in walk {
            meter.mems += 1;
            let Some(node) =
                node.filter(|&node| rules.traversal == Traversal::Whole || node != own.index())
            else {
                continue;
            };
            let Cell { item, slot } = self.cells[node];
            let (is_primary, size) = (self.items.is_primary(item), self.size(item));
            if self.is_sealed(item) {
                meter.mems += 1;
                continue;
            }
            meter.mems += if is_primary { rules.primary_mems - 7 } else { 2 };
            if is_primary && size == 1 {
                return false;
            } else if is_primary || size > rules.secondary_floor {
                let top = self.end(item) - 1;
                self.members.swap(slot as usize, top as usize);
                self.cells[self.members[slot as usize].index()].slot = slot;
                self.cells[node].slot = top;
                Block::words_mut(&mut self.ends)[item.index()] = top;
                (meter.mems, meter.updates) = (meter.mems + 6, meter.updates + 1);
            }
        }
        true
    }
}

#[test]
fn every_step_keeps_the_invariant_and_is_undone() {
    let mut solutions = 0;
    for seed in 0..1000 {
        let problem = random_problem(seed, Features::All);
        let mut store = Store::new(&problem, Rules::SSMCC);
        let is_fit = |&item| store.size(item) >= store.bounds.of(item).0.max(1);
        if store.items.order().iter().all(is_fit) {
            let found = store.search_with_checks(&mut Meter::default());
            assert_eq!(found, brute_force(&problem).len(), "seed {seed}");
            solutions += found;
        }
    }
    assert!(solutions > 1000, "{solutions}");
}

#[test]
fn each_walk_swaps_and_charges_as_its_plain_twin_does() {
    let mut failures = 0;
    for seed in 0..80 {
        let rules =
            [Rules::SSMCC, Rules::SSXCC_BINARY, Rules::SSXCC, Rules::XCCDC][seed as usize % 4];
        let (problem, rng) =
            (&symmetric_problem(seed, Features::Colors), &mut ChaCha8Rng::seed_from_u64(seed));
        let (mut store, mut twin) = (Store::new(problem, rules), Store::new(problem, rules));
        let (mut meter, mut twin_meter) = (Meter::default(), Meter::default());
        for item in (problem.primary_count()..problem.item_count()).step_by(3) {
            store.retire(Item(item as u32));
            twin.retire(Item(item as u32));
        }
        for option in rand::seq::index::sample(rng, problem.options.len(), problem.options.len()) {
            let own = Node(rng.random_range(problem.options.span(option)) as u32);
            let judge = |at: Shortage| if at.needs_all { Verdict::Fail } else { Verdict::Shrink };
            let survives = store.remover(rules, &mut meter, judge).remove(own).is_ok();
            assert_eq!(survives, twin.remove_plainly(rules, own, &mut twin_meter), "seed {seed}");
            assert_eq!(
                (&store.members, &store.ends, &meter),
                (&twin.members, &twin.ends, &twin_meter)
            );
            failures += usize::from(!survives);
        }
    }
    assert!(failures > 100, "{failures}");
}
