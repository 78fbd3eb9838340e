//! The changes that the searches make to the store. Each has a `judge` for the primary items that
//! run short.

use super::{Member, Shortage, Store, Verdict, Wipeout};
use crate::knuth::cells::rules::Rules;
use crate::knuth::meter::Meter;

impl Store<'_> {
    /// Puts a member's option into the solution, as SSMCC and SSXCC-BINARY do: item by item, it
    /// removes the options that clash and retires the item, unless the item may take more.
    #[inline(always)]
    pub fn include(
        &mut self,
        rules: Rules,
        chosen: Member,
        meter: &mut Meter,
        judge: impl FnMut(Shortage) -> Verdict,
    ) -> Result<(), Wipeout> {
        let (span, walk_back) = (self.spans[chosen.option()], self.walk_back_mems(chosen));
        let mut remover = self.remover(rules, judge);
        let (mut mems, mut outcome) = (4 + walk_back + 1, Ok(())); // the call, and the last spacer
        for node in span.nodes() {
            let (item, slots) = remover.set_of(node);
            mems += 2; // its item, and that item's position
            if slots.end < slots.start {
                continue;
            }
            let (is_primary, has_rivals) =
                (remover.items.is_primary(item), slots.end > slots.start + 1);
            mems += if is_primary { 1 + 2 * u64::from(rules.has_bounds) } else { 2 }; // its fields
            if rules.has_bounds && remover.bounds.may_take_two(item) {
                mems += 2 + 5 + u64::from(has_rivals); // its bounds, and a swap or a deactivation
                if has_rivals {
                    remover.use_once(span.member(node));
                    continue;
                }
            } else {
                if has_rivals {
                    outcome = remover.remove_rivals(node);
                    if outcome.is_err() {
                        mems -= 1;
                        break;
                    }
                }
                mems += 5 + u64::from(rules.has_bounds); // the deactivation
            }
            remover.retire(item);
        }
        remover.mems += mems;
        remover.charge(meter);
        outcome
    }

    /// Removes a member's option. The walk back to its start is not charged.
    #[inline(always)]
    pub fn remove(
        &mut self,
        rules: Rules,
        member: Member,
        meter: &mut Meter,
        judge: impl FnMut(Shortage) -> Verdict,
    ) -> Result<(), Wipeout> {
        let mut remover = self.remover(rules, judge);
        let outcome = remover.remove(member);
        remover.charge(meter);
        outcome
    }

    /// SSXCC's `hide`: takes the options that clash with a node out of all sets but the node's own.
    #[inline(always)]
    pub fn hide(
        &mut self,
        node: usize,
        meter: &mut Meter,
        judge: impl FnMut(Shortage) -> Verdict,
    ) -> Result<(), Wipeout> {
        let mut remover = self.remover(Rules::SSXCC, judge);
        let outcome = remover.hide(node);
        remover.mems += 1; // the size
        remover.charge(meter);
        outcome
    }
}
