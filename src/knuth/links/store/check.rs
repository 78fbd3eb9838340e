//! The invariants of the links, for tests.

use super::{Links, OPEN};
use crate::problem::Item;

impl Links<'_> {
    /// Checks the invariant against the links as they were built.
    pub fn check(&self, fresh: &Self) {
        let hidden = self.hidden.since(0);
        for (option, &live) in (0..).zip(&self.live) {
            assert_eq!(hidden.iter().filter(|&&one| one == option).count(), usize::from(!live));
        }
        for item in (0..self.problem.item_count() as u32).map(Item) {
            let listed = fresh.options_of(item).filter(|one| !hidden[..self.omitted].contains(one));
            assert!(listed.eq(self.columns.options(item).iter().copied()));
            assert_eq!(self.closed.since(0).contains(&item), self.closed_at[item.index()] != OPEN);
            if self.problem.is_primary(item) {
                assert_eq!(self.options_of(item).count() as i32, self.len(item));
            }
        }
        assert!(self.active_items().is_sorted());
        assert_eq!(self.active_items().count(), self.active_count());
        assert!(self.active_items().all(|item| self.closed_at[item.index()] == OPEN));
    }

    pub fn check_restored(&self, fresh: &Self) {
        self.check(fresh);
        assert_eq!(self.active, fresh.active);
        assert_eq!(self.primaries, fresh.primaries);
        assert!(self.changes.is_empty());
        assert!((0..self.live.len() as u32).all(|option| self.rows.purified(option) == 0));
    }

    pub fn omitted_options(&self) -> usize {
        self.omitted
    }
}
