//! What the sparse-set programs do and say before a search, and after it.

use super::footprint::Layout;
use super::heuristic::Heuristic;
use super::rules::Rules;
use super::store::Store;
use super::trace::Event;
use crate::knuth::footprint::Footprint;
use crate::knuth::meter::Meter;
use crate::knuth::observer::Watch;
use crate::knuth::random::Dice;
use crate::knuth::setup::Outcome;
use crate::knuth::wording::{Report, percent};
use crate::problem::{Item, Problem};
use crate::run::{Buffer, Stop};

pub const FINAL_WEIGHTS: i64 = 64;

/// Reports the input, and gets the items ready. Also tells whether each has enough options.
pub fn open<const TRACE: bool>(
    rules: Rules,
    layout: Layout,
    dice: Option<Dice>,
    store: &mut Store,
    watch: &mut Watch<TRACE>,
) -> (Footprint, bool) {
    let verbosity = watch.wording().flags.shown();
    watch.say(|wording, text| Report::new(verbosity, text).dropped_options(wording.problem));
    let lower = |store: &Store, item| {
        if store.items().is_primary(item) { store.bounds().of(item).0 } else { 0 }
    };
    let (mut uncoverable, mut optionless) = (None, 0);
    for item in (0..store.items().order().len() as u32).map(Item) {
        if store.size(item) < lower(store, item) {
            uncoverable = uncoverable.or(Some(item));
        } else if store.size(item) == 0 && rules.has_bounds {
            watch.trace(Event::Optionless(item));
            store.retire(item);
            optionless += 1;
        }
    }
    let sizes = Vec::from_iter(store.items().order().iter().map(|&item| store.size(item)));
    let footprint = layout.footprint(watch.wording().problem, optionless);
    watch.say(|_, text| Report::new(verbosity, text).opening(&footprint, &sizes));
    if let Some(item) = uncoverable {
        // The original names whatever the deactivations left in that item's first position.
        let item = store.items().order()[item.index()];
        watch.trace(Event::Uncoverable {
            item,
            lower: rules.has_bounds.then(|| lower(store, item)),
        });
    } else if let Some(mut dice) = dice {
        store.shuffle_items(&mut dice, &mut watch.meter);
    }
    (footprint, uncoverable.is_none())
}

/// The outcome of a search, whose program words the `figures` itself.
pub fn close<const TRACE: bool>(
    watch: Watch<TRACE>,
    footprint: &Footprint,
    stop: Option<Stop>,
    figures: impl FnOnce(&mut Report, &Meter),
) -> Outcome {
    let mut closing = Buffer::default();
    let mut report = Report::new(watch.wording().flags.shown(), &mut closing);
    report.stop(stop);
    figures(&mut report, &watch.meter);
    Outcome::new(watch.meter, stop, footprint.input_mems, closing)
}

pub fn final_stats<H: Heuristic>(
    problem: &Problem,
    store: &Store,
    heuristic: &H,
    text: &mut Buffer,
) {
    writeln!(text, "{}", H::HEADING);
    for &item in store.items().order().iter().filter(|&&item| problem.is_primary(item)) {
        if let Some((stats, true)) = heuristic.stats(item) {
            stats.write(problem.name(item), text);
        }
    }
}

/// The last line of SSMCC and SSXCC.
pub fn altogether(report: &mut Report, rules: Rules, footprint: &Footprint, meter: &Meter) {
    let saved_bytes = if rules.has_bounds { 12 } else { 8 } * meter.max_saved;
    altogether_with(report, footprint, meter, 8 * meter.max_level + saved_bytes, &[]);
}

/// The last line, with the `bytes` that the search added, and with `costs` besides that of choosing.
pub fn altogether_with(
    report: &mut Report,
    footprint: &Footprint,
    meter: &Meter,
    bytes: usize,
    costs: &[(&str, u64)],
) {
    let Some(text) = report.altogether(meter) else { return };
    write!(text, ", {}+{} mems, {} updates,", footprint.input_mems, meter.mems, meter.updates);
    write!(text, " {} bytes, {} nodes", footprint.fixed_bytes + bytes as u64, meter.nodes());
    for (name, mems) in costs.iter().chain(&[("ccost", meter.choice_mems)]) {
        write!(text, ", {name} {}%", percent(*mems, meter.mems));
    }
    writeln!(text, ".");
}
