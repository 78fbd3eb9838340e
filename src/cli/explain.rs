//! `explain`.

use hashbrown::HashMap;
use serde::Serialize;

use super::choices::Choice;
use super::question::Common;
use crate::error::{Error, Result, printable};
use crate::fast::{Conflict, Explanation, explain};
use crate::problem::{Color, Condition, Item, Problem, Side, options_by_item};
use crate::run::{Buffer, Console, Statistics, plural};

const LINE_CHARS: usize = 100;
/// A condition is shown with up to this many of its options' labels.
const MAX_LABELS: usize = 8;

#[derive(clap::Args)]
pub struct Explain {
    /// How to print the conflict
    #[arg(long, default_value = "words")]
    format: ConflictFormat,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ConflictFormat {
    /// The needs, the limits, and any sum that shows the cause
    Words,
    /// An object with `needs`, `limits`, `require`, `forbid`, `sum` and `minimal`
    Json,
}

#[derive(Serialize)]
struct JsonConflict<'a> {
    needs: Vec<String>,
    limits: Vec<String>,
    require: Vec<&'a str>,
    forbid: Vec<&'a str>,
    sum: Option<String>,
    minimal: bool,
}

impl Explain {
    pub fn run(self) -> Result<()> {
        let console = &mut Console::default();
        let (asked, resources) = self.common.open("explain")?;
        let (written, choices) = (&asked.written, &self.common.choices.find(&asked.written)?);
        let problem = &written.with_items(&Vec::from_iter(choices.iter().map(Choice::as_item)));
        let explanation = explain(
            problem,
            choices.len(),
            self.common.timeout.is_some(),
            &resources,
            &mut |done| console.progress.show(done),
        )?;
        console.progress.clear();
        let stop = match &explanation {
            Explanation::Solvable => None,
            Explanation::Unknown(stop) => Some(*stop),
            Explanation::Conflict(conflict) => {
                let report = Report { written, choices, problem, conflict };
                match self.format {
                    ConflictFormat::Words => report.write(console.out()),
                    ConflictFormat::Json => console.json(&report.json()),
                }
                if !conflict.is_minimal && conflict.stop.is_none() {
                    writeln!(
                        console.err(),
                        "dance: every need is to blame, but some limits may not be; with --timeout, it goes on to find out"
                    );
                }
                conflict.stop
            }
        };
        let statistics = Statistics::new("explain", stop, "", (), console.progress.seconds());
        self.common.report(statistics, stop, &resources.log, console);
        console.flush()?;
        match explanation {
            Explanation::Solvable => {
                Err(Error::Refuted("the problem has a solution, which `dance solve` prints".into()))
            }
            Explanation::Unknown(stop) => {
                stop.verdict("it is not yet known whether there is a solution")
            }
            Explanation::Conflict(_) => stop.map_or(Ok(()), |stop| {
                stop.verdict("this is a conflict, but it may not be minimal")
            }),
        }
    }
}

struct Report<'a> {
    written: &'a Problem,
    choices: &'a [Choice<'a>],
    /// The same, with an item for each choice before the others.
    problem: &'a Problem,
    conflict: &'a Conflict,
}

impl Report<'_> {
    fn items(&self, side: Side) -> impl Iterator<Item = Item> + Clone {
        self.conflict.conditions.iter().filter(move |it| it.side == side).map(|it| it.item)
    }

    fn json(&self) -> JsonConflict<'_> {
        let names = |side| {
            self.items(side)
                .filter(|it| it.index() >= self.choices.len())
                .map(|it| self.problem.bare_name(it))
                .collect()
        };
        let texts = |side| {
            self.items(side).filter_map(|it| Some(self.choices.get(it.index())?.text)).collect()
        };
        let ([needs, limits], [require, forbid]) = (Side::BOTH.map(names), Side::BOTH.map(texts));
        let Conflict { sum, is_minimal, .. } = self.conflict;
        JsonConflict {
            needs,
            limits,
            require,
            forbid,
            sum: sum.as_ref().map(ToString::to_string),
            minimal: *is_minimal,
        }
    }

    fn write(&self, out: &mut Buffer) {
        let [needs, limits] = Side::BOTH.map(|side| self.items(side).count());
        let these = |count: usize, noun: &str| {
            if count == 1 { format!("this {noun}") } else { format!("these {count} {noun}s") }
        };
        writeln!(out, "No solution can meet {}:", these(needs, "need"));
        self.write_list(Side::Need, out);
        if limits > 0 {
            writeln!(out, "and keep {}:", these(limits, "limit"));
            self.write_list(Side::Limit, out);
        }
        self.conflict.sum.iter().for_each(|sum| writeln!(out, "The count fails: {sum}."));
    }

    /// Conditions of which the same can be said share a paragraph.
    fn write_list(&self, side: Side, out: &mut Buffer) {
        let options_of = options_by_item(&self.problem.options, self.problem.item_count());
        let is_need = |item| {
            self.conflict.conditions.binary_search(&Condition { item, side: Side::Need }).is_ok()
        };
        let (mut paragraphs, mut places) = (Vec::<(String, Vec<String>)>::new(), HashMap::new());
        for item in self.items(side) {
            let options = &mut options_of[item.index()].to_vec();
            options.retain(|&option| {
                self.problem.options[option as usize].iter().any(|it| is_need(it.item))
            });
            let text = self.describe(Condition { item, side }, options);
            let place = *places.entry(text.clone()).or_insert(paragraphs.len());
            paragraphs.extend((place == paragraphs.len()).then(|| (text, Vec::new())));
            paragraphs[place].1.push(match self.choices.get(item.index()) {
                Some(choice) => format!("{} '{}'", choice.flag(), plain(choice.text.as_bytes())),
                None => plain(self.problem.name(item)),
            });
        }
        for (text, names) in paragraphs {
            let each = if names.len() > 1 { ": each" } else { "" };
            let last = names.len() - 1;
            let names = names
                .into_iter()
                .enumerate()
                .map(|(at, name)| name + if at < last { "," } else { each });
            write_wrapped(names.chain(text.split(' ').map(String::from)), out);
        }
    }

    /// What follows the item's name. `options` are those of its own that meet some need.
    fn describe(&self, Condition { item, side }: Condition, options: &[u32]) -> String {
        let bounds = self.problem.bounds_of(item.index());
        let entries = options.iter().flat_map(|&option| &self.problem.options[option as usize]);
        let has_colors = entries.filter(|it| it.item == item).any(|it| it.color != Color::NONE);
        let demand = match side {
            Side::Need => format!("needs {}", bounds.lower),
            Side::Limit if has_colors => "takes only one colour".into(),
            Side::Limit if bounds.upper == 0 => "takes none".into(),
            Side::Limit => format!("takes at most {}", bounds.upper),
        };
        let labels = options
            .iter()
            .map(|&option| self.written.label(option as usize))
            .filter(|it| !it.is_empty());
        let labels = Vec::from_iter(labels.take(MAX_LABELS).map(plain));
        match (labels.len(), options.len() - labels.len()) {
            (0, 0) => format!("{demand}, and is in no option"),
            (0, _) => demand,
            (_, 0) => format!("{demand}, from: {}", labels.join(", ")),
            (_, more) => format!(
                "{demand}, from: {} and {more} other{}",
                labels.join(", "),
                plural(more as u64)
            ),
        }
    }
}

fn plain(text: &[u8]) -> String {
    printable(text).collect()
}

fn write_wrapped(words: impl Iterator<Item = String>, out: &mut Buffer) {
    let mut line = String::from(" ");
    for word in words {
        if line.chars().count() + word.chars().count() >= LINE_CHARS && !line.trim().is_empty() {
            writeln!(out, "{}", std::mem::replace(&mut line, "   ".into()));
        }
        line += &format!(" {word}");
    }
    writeln!(out, "{line}");
}
