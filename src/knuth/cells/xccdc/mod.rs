//! XCCDC: a binary search that purges every option whose choice would wipe out a primary item.

mod choice;
mod consistency;
mod link;
mod parts;
mod search;
mod short;
mod support;
#[cfg(test)]
mod tests;
pub mod trace;
mod triggers;

use consistency::Consistency;
use parts::{Part, PartWriter};
use search::XccdcSearch;
use trace::{FINAL_STATS, MEMORY};

use super::footprint::{Layout, set_length};
use super::heuristic::Heuristic;
use super::report;
use super::rules::Rules;
use crate::error::Result;
use crate::knuth::flags::show;
use crate::knuth::footprint::Footprint;
use crate::knuth::observer::{Observer, Watch};
use crate::knuth::setup::{Outcome, Setup};
use crate::problem::{Lists, Problem};
use crate::run::Stop;

/// The files that the `x` flag writes have the `prefix` and a number for their names.
pub fn run<H: Heuristic, const TRACE: bool>(
    setup: Setup,
    prefix: &str,
    observer: &mut dyn Observer,
) -> Result<Outcome> {
    let (flags, problem) = (setup.flags, &with_primaries_first(setup.problem));
    let (setup, parts) = (Setup { problem, ..setup }, PartWriter::new(prefix));
    let mut state = Consistency::new(setup, Watch::new(setup, observer));
    let mut resumed = Part::default();
    if let Some(path) = &flags.resume {
        if flags.cutoff_stage.is_some() {
            parts.refuse_to_overwrite(path)?;
        }
        resumed = Part::read(path, problem)?;
        if flags.shows(show::BASICS) || flags.verbosity_precedes_resume {
            state.watch.say(|_, text| writeln!(text, "Resuming at stage {}", resumed.stages));
        }
    }
    let layout = Layout::xccdc(H::FIELDS > 0).with_fields(H::FIELDS);
    let (mut footprint, is_coverable) =
        report::open(Rules::XCCDC, layout, None, &mut state.store, &mut state.watch);
    footprint.input_mems += resumed.input_mems;
    let mut search = XccdcSearch::<H, TRACE>::new(setup, state, resumed, parts);
    let stop = if is_coverable && search.establish() { search.search()? } else { None };
    Ok(close(search, problem, &footprint, stop))
}

/// The problem with each option's first primary item moved to its front, as XCCDC keeps it.
fn with_primaries_first(problem: &Problem) -> Problem {
    let mut options = Lists::with_capacity(problem.options.len(), problem.options.values().len());
    for entries in problem.options.iter() {
        let first = entries.iter().position(|entry| problem.is_primary(entry.item)).unwrap_or(0);
        let (before, after) = (&entries[..first], &entries[first + 1..]);
        options.push([entries[first]].iter().chain(before).chain(after).copied());
    }
    Problem { options, ..problem.clone() }
}

fn close<H: Heuristic, const TRACE: bool>(
    search: XccdcSearch<H, TRACE>,
    problem: &Problem,
    footprint: &Footprint,
    stop: Option<Stop>,
) -> Outcome {
    let Consistency { store, triggers, watch, .. } = search.state;
    report::close(watch, footprint, stop, |report, meter| {
        // The original's profile starts with one node too many.
        let mut inflated = meter.clone();
        inflated.count_nodes(0, 1);
        report.profile(&inflated);
        if let Some(text) = report.part(FINAL_STATS).filter(|_| H::FIELDS > 0) {
            report::final_stats(problem, &store, &search.heuristic, text);
        }
        report.max_degree("branching degree", meter);
        let (stages, levels) = (inflated.profile.len() - 1, meter.max_level);
        let (saved, pool) = (meter.max_saved, triggers.pool.size as usize);
        let bytes = 16 * stages + 4 * levels + 8 * (saved + pool);
        let costs = [("acost", search.failure_mems[0]), ("bcost", search.failure_mems[1])];
        report::altogether_with(report, footprint, meter, bytes, &costs);
        if let Some(text) = report.part(MEMORY) {
            let (items, sets) = (problem.item_count(), set_length(footprint));
            writeln!(
                text,
                " itemlength={items}, setlength={sets}, last_node={};",
                footprint.entries
            );
            write!(text, " maxsaveptr={saved}, poolptr={pool},");
            writeln!(text, " maxstage={stages}, maxlevel={levels}.");
        }
        search.parts.summarize(report.text);
    })
}
