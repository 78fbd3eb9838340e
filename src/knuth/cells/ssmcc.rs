//! SSMCC's two branches, for items that have a lower and an upper bound.
//!
//! An active primary item always has an option, and at least as many as it needs. One that needs
//! no more is retired when it loses its last.

use super::binary::Branching;
use super::footprint::Layout;
use super::rules::Rules;
use super::store::{Node, Shortage, Store, Verdict, Wipeout};
use super::trace::Event;
use crate::knuth::observer::Watch;
use crate::problem::Item;

pub struct Ssmcc;

impl Branching for Ssmcc {
    const RULES: Rules = Rules::SSMCC;
    const LAYOUT: Layout = Layout::SSMCC;

    #[inline(always)]
    fn include<const TRACE: bool>(
        store: &mut Store,
        chosen: Node,
        _: &mut Vec<Item>,
        level: usize,
        watch: &mut Watch<TRACE>,
    ) -> Result<(), Wipeout> {
        let mut emptied = Vec::new();
        let outcome = store
            .remover(Self::RULES, &mut watch.meter, judge::<TRACE>(&mut emptied))
            .include(chosen);
        if TRACE {
            emptied.into_iter().for_each(|item| watch.trace(Event::EmptiedByInclusion(item)));
            if let Err(Wipeout(item)) = outcome {
                let ((lower, upper), size) = (store.bounds().of(item), store.size(item) - 1);
                watch.trace(Event::TooFewOptions { level, item, size, lower, upper });
            }
        }
        outcome
    }

    #[inline(always)]
    fn exclude<const TRACE: bool>(
        store: &mut Store,
        member: Node,
        level: usize,
        watch: &mut Watch<TRACE>,
    ) -> Result<(), Wipeout> {
        let mut emptied = Vec::new();
        let outcome = store
            .remover(Self::RULES, &mut watch.meter, judge::<TRACE>(&mut emptied))
            .remove(member);
        if TRACE {
            emptied.into_iter().for_each(|item| watch.trace(Event::EmptiedByExclusion(item)));
            if let Err(Wipeout(item)) = outcome {
                watch.trace(Event::CannotCover { level, item });
            }
        }
        outcome
    }
}

/// What becomes of an item that has no option to spare. A trace lists those that are `emptied`.
#[inline(always)]
fn judge<const TRACE: bool>(emptied: &mut Vec<Item>) -> impl FnMut(Shortage) -> Verdict {
    #[inline(always)]
    move |Shortage { item, needs_all, .. }| {
        if needs_all {
            Verdict::Fail
        } else {
            if TRACE {
                emptied.push(item);
            }
            Verdict::Retire
        }
    }
}
