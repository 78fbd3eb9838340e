//! What a reader gives back, and the refusal of what the command at hand does not take.

use crate::input::{Features, Mistake, Request, escaped};
use crate::problem::{Item, Problem};

/// A problem, and where it first goes beyond plain exact cover.
#[derive(Default)]
pub struct Parsed {
    pub problem: Problem,
    pub note: Option<String>,
    /// What the format had to guess, for the note.
    pub explanation: String,
    /// What may have been misread, although it is valid.
    pub warnings: Vec<Mistake>,
    pub first_bounds: Option<(usize, Item)>,
    pub first_color: Option<(usize, Item)>,
    pub first_cost: Option<usize>,
    /// The first thing that none of Knuth's programs takes, in words.
    pub first_extension: Option<(usize, String)>,
}

impl Parsed {
    pub fn check_features(&self, request: Request) -> Result<(), Mistake> {
        let refuse = |line, what: String, remedy| {
            Err(Mistake::on(
                line,
                format!("{what}, which this program does not take; use {remedy}"),
            ))
        };
        let has = |item, what| format!("item `{}` has {what}", escaped(self.problem.name(item)));
        let Request { features, is_knuths, .. } = request;
        if let Some((line, what)) =
            self.first_extension.clone().filter(|_| is_knuths || features != Features::All)
        {
            return refuse(line, what, "`dance count` or `dance solve`");
        }
        if let Some(line) = self.first_cost.filter(|_| is_knuths && features != Features::Costs) {
            let what = "this option has a cost".into();
            return refuse(line, what, "`dance solve --cheapest` or `dance dlx5`");
        }
        match (self.first_bounds, self.first_color) {
            (Some((line, item)), _) if features != Features::All => {
                let has_costs = self.first_cost.is_some();
                let remedy = if has_costs { "`dance solve --cheapest`" } else { "`dance dlx3`" };
                refuse(line, has(item, "bounds"), remedy)
            }
            (_, Some((line, item))) if features == Features::Plain => {
                refuse(line, has(item, "a colour"), "`dance dlx2`")
            }
            _ => Ok(()),
        }
    }
}
