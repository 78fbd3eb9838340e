//! `count --by`.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;
use serde_json::{Value, json};

use super::question::{Asked, Common, conclude, statistics};
use crate::error::{Error, Result};
use crate::fast::{By, Resources, Solver, tally};
use crate::problem::{Costs, Problem};
use crate::run::Console;

/// No sum of costs may have more bits than this.
const MAX_SUM_BITS: u64 = 126;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Key {
    Option,
    Size,
    Cost,
}

/// With `--json`, the rows are in the statistics, as `by`.
pub fn run(
    key: Key,
    asked: &Asked,
    resources: &Resources,
    common: &Common,
    threads: usize,
    console: &mut Console,
) -> Result<()> {
    let written = &asked.written;
    let costs = written.costs.clone().filter(|_| key == Key::Cost);
    let costs = costs.unwrap_or_else(|| Costs::ones(written.options.len()));
    let values = short_values(&costs)?;
    let by = if key == Key::Option { By::Option } else { By::Sum(&values) };
    let solver = Solver::new(asked.problem(), resources);
    let (run, mut tallies) = tally(&solver, by, threads, &mut |done| console.progress.show(done))?;
    console.progress.clear();

    let mut rows = Vec::new();
    if run.stop.is_none() && key == Key::Option {
        let mut kept = 0..;
        for ((entries, is_kept), number) in written.options_as_read().zip(1u64..) {
            let option = is_kept.then(|| kept.next()).flatten();
            let count =
                option.and_then(|option| tallies.remove(&(option as i128))).unwrap_or_default();
            let mut text = Vec::new();
            match option {
                Some(option) => written.spell_option(option, &mut text),
                None => written.spell_terms(entries.iter().map(|&entry| (entry, 1)), &mut text),
            }
            if common.json {
                rows.push(option_row(written, option, number, &count, &text));
            }
            write!(console.out(), "{number}\t{count}\t");
            option.inspect(|&option| written.spell_label(option, &mut console.out().0));
            console.out().0.extend(text.into_iter().chain([b'\n']));
        }
    }
    for (value, count) in tallies {
        let text = costs.spell(&value.into());
        writeln!(console.out(), "{text}\t{count}");
        rows.extend(common.json.then(|| match key {
            Key::Size => json!({"size": value as u64, "solutions": count.to_string()}),
            _ => json!({"cost": text, "solutions": count.to_string()}),
        }));
    }
    let statistics = statistics("count", &run, console.progress.seconds());
    common.report(
        statistics.with("by", run.stop.is_none().then_some(rows)),
        run.stop,
        &resources.log,
        console,
    );
    conclude(&run, console)
}

fn option_row(
    problem: &Problem,
    option: Option<usize>,
    number: u64,
    count: &BigUint,
    text: &[u8],
) -> Value {
    let mut row = json!({"number": number, "solutions": count.to_string(), "option": String::from_utf8_lossy(text)});
    if let Some(option) = option.filter(|&option| option < problem.labels.len()) {
        row["label"] = String::from_utf8_lossy(&problem.labels[option]).into();
    }
    row
}

fn short_values(costs: &Costs) -> Result<Vec<i128>> {
    let fits = costs.units.iter().map(BigInt::abs).sum::<BigInt>().bits() <= MAX_SUM_BITS;
    let values: Option<_> =
        costs.units.iter().map(|cost| cost.try_into().ok().filter(|_| fits)).collect();
    values.ok_or_else(|| {
        Error::GaveUp("--by cost takes only costs that have at most 37 digits together".into())
    })
}
