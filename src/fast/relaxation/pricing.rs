//! The least cost of a residual if columns can be taken by fractions.
//!
//! The simplex method sees only a *working set* of the rows and of the options. The bound is made
//! from all options, and those that it shows to have a negative reduced cost join the set. So do the
//! rows that the solution breaks. That goes on until there is neither.

use super::bound::Bound;
use super::constraint::{Constraint, Cut};
use super::cuts::{self, Effort, Point};
use super::relaxed::Relaxed;
use super::selection::{least, median, scramble};
use super::simplex::{Elimination, Simplex, Status};
use super::start::{Row, Start};
use super::system::{Demand, Residual, System};
use crate::bits::Model;

/// Bounds are whole multiples of a cost of 1 divided by this.
pub const ONE: i128 = 1 << 24;
/// The limit while any cover would do. It is above all bounds, and leaves room for sums.
pub const NO_LIMIT: i128 = 1 << 125;
/// Costs are raised by up to this much, in the simplex method's unit, since ties make it stall.
const PERTURBATION: f64 = 1e-6;
/// How many columns for each demand a working set starts with, at the root and below it.
const FIRST_COLUMNS_PER_DEMAND: usize = 12;
const KEPT_COLUMNS_PER_DEMAND: usize = 3;
/// Rows that are not exact wait to be broken if there are more than this, and one for two options.
const MAX_EAGER_ROWS: usize = 100;
/// A row that joined the working set leaves it when it has had no effect on this many nodes.
/// A cut leaves sooner, since it need not come back.
const MAX_IDLENESS: u8 = 4;
const MAX_CUT_IDLENESS: u8 = 2;
/// Between two looks at the work spent it makes this many pivots.
const STRETCH_PIVOTS: usize = 16;
/// The work of loading a working set: a fixed part, and one for each entry.
const LOAD_CYCLES: u64 = 5000;
const LOAD_ENTRY_CYCLES: u64 = 25;
/// A term of the factors is in the elimination, the factors, and their copy for a trial.
const TERM_BYTES: usize = 128;

pub enum Verdict {
    /// It is proved that there is no solution within the limit.
    Beyond(Bound),
    Solved(Box<Relaxed>, Bound),
    /// The turn is over. This is how far it had come.
    Paused(Start, Bound),
    /// The factors are too large, or the arithmetic too rough.
    Failed,
}

pub struct Relaxation<'a> {
    model: &'a Model<'a>,
    system: &'a System,
    /// The cost of each option.
    costs: &'a [i64],
    /// The cost that the simplex method calls 1.
    unit: f64,
    /// Whether the items' rows that are not exact join the working set only once they are broken.
    is_lazy: bool,
    max_terms: usize,
    elimination: Elimination,
    /// Roughly the cycles spent, until its reader resets it.
    pub work: u64,
}

impl<'a> Relaxation<'a> {
    pub fn new(model: &'a Model, system: &'a System, costs: &'a [i64], bytes: usize) -> Self {
        // The tolerances should be small beside a cost of 1, but not lost in a typical cost's digits.
        let typical = median(costs.iter().map(|cost| cost.unsigned_abs()).filter(|&cost| cost > 0))
            .unwrap_or(1) as f64;
        let is_inexact = |&row: &usize| system.is_plain(row) && !system.demands[row].is_exact();
        let inexact = (0..system.item_count).filter(is_inexact).count();
        Self {
            model,
            system,
            costs,
            unit: typical.min(1e4).max(typical * 1e-6),
            is_lazy: inexact > MAX_EAGER_ROWS + system.option_count / 2,
            max_terms: bytes / TERM_BYTES,
            elimination: Elimination::default(),
            work: 0,
        }
    }

    /// A column's cost, on the scale of bounds.
    pub fn cost(&self, column: u32) -> i128 {
        self.costs.get(column as usize).map_or(0, |&cost| i128::from(cost) * ONE)
    }

    /// A bound in linear time: a column's cost is shared among its needy rows, and each row weighs
    /// the least share that it gets.
    pub fn bound_by_shares(&self, residual: &Residual) -> Bound {
        let mut weights = vec![f64::MAX; self.system.primary_count];
        for &column in &residual.live {
            let terms =
                self.system.columns.terms(column as usize).map(|(row, it)| (row as usize, it));
            let needy = terms.filter(|&(row, _)| {
                row < self.system.primary_count && residual.demands[row].need > 0
            });
            let share =
                self.cost(column) as f64 / needy.clone().map(|it| f64::from(it.1)).sum::<f64>();
            needy.for_each(|(row, _)| weights[row] = weights[row].min(share));
        }
        weights.iter_mut().filter(|weight| **weight == f64::MAX).for_each(|weight| *weight = 0.0);
        Bound::new(self.system, residual, (&weights.into(), 1.0), |column| self.cost(column))
    }

    /// `goes_on` is shown the work so far.
    pub fn solve(
        &mut self,
        residual: &Residual,
        start: &Start,
        limit: i128,
        goes_on: impl Fn(u64) -> bool,
    ) -> Verdict {
        let verdict = match start.is_from_nothing() {
            true => Verdict::Failed,
            false => self.solve_from(residual, start.clone(), limit, &goes_on),
        };
        // A basis that has become too rough to work with says little about the next one.
        match verdict {
            Verdict::Failed => {
                self.solve_from(residual, self.first_start(residual), limit, &goes_on)
            }
            verdict => verdict,
        }
    }

    fn solve_from(
        &mut self,
        residual: &Residual,
        mut start: Start,
        limit: i128,
        goes_on: impl Fn(u64) -> bool,
    ) -> Verdict {
        let mut rough_limit = self.rough(limit);
        loop {
            let Some(mut relaxed) = self.load(residual, start) else { return Verdict::Failed };
            let Some(status) = self.run(&mut relaxed.simplex, rough_limit, &goes_on) else {
                return Verdict::Failed;
            };
            let bound = self.bound(residual, &mut relaxed);
            let mut refutation = (status == Status::Infeasible).then(|| {
                let weights = relaxed.weights(self.system, &relaxed.simplex.ray());
                Bound::at_no_cost(self.system, residual, &weights)
            });
            if let Some(proof) = refutation.take_if(|proof| proof.value > 0) {
                return Verdict::Beyond(proof);
            } else if bound.value > limit {
                return Verdict::Beyond(bound);
            } else if status == Status::Paused {
                return Verdict::Paused(relaxed.start(relaxed.columns.clone()), bound);
            }
            let mut columns = self.price(residual, &relaxed, &bound, refutation.as_ref());
            let mut rows = Vec::new();
            if status == Status::Optimal {
                relaxed.read_solution();
                rows = cuts::broken(&Point::new(self.model, self.system, residual, &relaxed));
            }
            match status {
                _ if !columns.is_empty() || !rows.is_empty() => {}
                Status::Exceeded => rough_limit = f64::MAX,
                Status::Infeasible => return Verdict::Failed,
                _ => return Verdict::Solved(Box::new(relaxed), bound),
            }
            columns.extend(&relaxed.columns);
            start = relaxed.start(columns);
            start.rows.extend(rows.into_iter().map(Row::new));
            if !goes_on(self.work) {
                return Verdict::Paused(start, bound);
            }
        }
    }

    /// Cuts that hold for every completion of the residual, and that the solution breaks.
    pub fn separate(
        &mut self,
        residual: &Residual,
        relaxed: &Relaxed,
        bound: &Bound,
        effort: Effort,
    ) -> Vec<Cut> {
        cuts::separate(
            &Point::new(self.model, self.system, residual, relaxed),
            bound,
            effort,
            &mut self.work,
        )
    }

    /// A start for residuals that differ little from this one.
    pub fn start_near(&self, residual: &Residual, relaxed: &Relaxed, bound: &Bound) -> Start {
        let kept = 100 + KEPT_COLUMNS_PER_DEMAND * demand_count(residual, &relaxed.rows);
        let mut start = relaxed.start(self.best_options(residual, bound, kept));
        start.rows.retain_mut(|row| {
            row.idleness = row.slack_norm.map_or(0, |_| row.idleness.saturating_add(1));
            match row.constraint {
                _ if row.idleness == 0 => true,
                Constraint::Item(item) if self.is_eager(item) => true,
                Constraint::Cut(ref cut) if cut.is_equation => true,
                Constraint::Cut(ref cut) if !cut.is_required => row.idleness < MAX_CUT_IDLENESS,
                _ => row.idleness < MAX_IDLENESS,
            }
        });
        start
    }

    /// About how much the bound would rise if some columns of the working set, given by their
    /// positions, had to have one value. Nothing is proved.
    pub fn try_fixing(
        &mut self,
        relaxed: &Relaxed,
        (positions, value): (&[u32], f64),
        most: i128,
        pivots: usize,
    ) -> i128 {
        let mut trial = relaxed.simplex.clone();
        trial.fix(positions.iter().map(|position| position + relaxed.rows.len() as u32), value);
        let limit = relaxed.simplex.objective + self.rough(most);
        let status = trial.run(limit, pivots, &mut self.elimination);
        self.work += trial.work + self.system.pass_cost(relaxed.columns.len());
        let rise = (trial.objective - relaxed.simplex.objective) * self.unit * ONE as f64;
        if matches!(status, Status::Infeasible | Status::Exceeded) {
            most
        } else {
            (rise as i128).clamp(0, most)
        }
    }

    fn rough(&self, bound: i128) -> f64 {
        bound as f64 / ONE as f64 / self.unit
    }

    fn rough_cost(&self, column: u32) -> f64 {
        self.costs.get(column as usize).map_or(0.0, |&cost| cost as f64 / self.unit)
    }

    fn is_eager(&self, item: u32) -> bool {
        !self.is_lazy || self.system.demands[item as usize].is_exact()
    }

    /// The `count` options with the least reduced costs.
    fn best_options(&self, residual: &Residual, bound: &Bound, count: usize) -> Vec<u32> {
        least(
            bound.reduced.iter().copied().zip(residual.options(self.system).iter().copied()),
            count,
        )
    }

    fn first_start(&self, residual: &Residual) -> Start {
        let is_open = |&item: &u32| {
            self.system.is_plain(item as usize) && residual.demands[item as usize].room > 0
        };
        let items =
            (0..self.system.item_count as u32).filter(is_open).filter(|&it| self.is_eager(it));
        let rows = Vec::from_iter(items.map(|item| Row::new(Constraint::Item(item))));
        let count = 100 + FIRST_COLUMNS_PER_DEMAND * demand_count(residual, &rows);
        let columns = self.best_options(residual, &self.bound_by_shares(residual), count);
        let mut start = Start { rows, basis: Vec::new(), columns };
        self.crash(residual, &mut start);
        start
    }

    /// Of the rows that need one option, those that share none with an earlier one get their cheapest
    /// into the basis. That saves a pivot each.
    fn crash(&self, residual: &Residual, Start { rows, basis, .. }: &mut Start) {
        let (system, values) = (self.system, residual.values(self.system));
        let (mut is_met, mut norms) =
            (vec![false; system.option_count], vec![1.0; system.rows.len()]);
        let item = |row: &Row| {
            if let Constraint::Item(item) = row.constraint { Some(item as usize) } else { None }
        };
        for row in &mut *rows {
            let Some(item) = item(row).filter(|&item| residual.demands[item] == Demand::ONCE)
            else {
                continue;
            };
            let options =
                system.rows[item].iter().copied().filter(|&it| values[it as usize].is_none());
            let cheapest = options
                .clone()
                .min_by(|&a, &b| self.perturbed_cost(a).total_cmp(&self.perturbed_cost(b)));
            if let Some(cheapest) =
                cheapest.filter(|_| options.clone().all(|it| !is_met[it as usize]))
            {
                options.for_each(|option| is_met[option as usize] = true);
                system
                    .columns
                    .for_each(cheapest as usize, |row, times| norms[row] += (times as f32).powi(2));
                basis.push((cheapest, 1.0));
                row.slack_norm = None;
            }
        }
        for row in rows {
            row.slack_norm = row.slack_norm.and(item(row)).map(|item| norms[item]);
        }
    }

    fn perturbed_cost(&self, option: u32) -> f64 {
        let noise = 1.0 + f64::from(scramble(option)) / f64::from(u32::MAX);
        self.rough_cost(option) + PERTURBATION * noise
    }

    fn load(&mut self, residual: &Residual, start: Start) -> Option<Relaxed> {
        let mut elimination = std::mem::take(&mut self.elimination);
        let cost = |option| self.perturbed_cost(option);
        let relaxed =
            Relaxed::load((self.system, residual), start, cost, (&mut elimination, self.max_terms));
        self.work += LOAD_CYCLES
            + relaxed
                .as_ref()
                .map_or(elimination.work, |it| LOAD_ENTRY_CYCLES * it.entry_count as u64);
        self.elimination = elimination;
        relaxed
    }

    /// `None` if it fails, or takes so many pivots that it must be going in circles.
    fn run(
        &mut self,
        simplex: &mut Simplex,
        limit: f64,
        goes_on: impl Fn(u64) -> bool,
    ) -> Option<Status> {
        for _ in 0..(10_000 + 50 * simplex.basis().count()) / STRETCH_PIVOTS {
            let status = simplex.run(limit, STRETCH_PIVOTS, &mut self.elimination);
            self.work += std::mem::take(&mut simplex.work);
            if status != Status::Paused || !goes_on(self.work) {
                return (status != Status::Failed).then_some(status);
            }
        }
        None
    }

    /// The weights come from the true costs, so that the perturbation takes nothing from the bound.
    fn bound(&mut self, residual: &Residual, relaxed: &mut Relaxed) -> Bound {
        let Relaxed { simplex, rows, columns, .. } = relaxed;
        let weights =
            simplex.weights(|variable| match (variable as usize).checked_sub(rows.len()) {
                Some(position) => self.rough_cost(columns[position]),
                None => 0.0,
            });
        let weights = relaxed.weights(self.system, &weights);
        self.work += 2 * self.system.pass_cost(residual.live.len());
        Bound::new(self.system, residual, (&weights, self.unit * ONE as f64), |column| {
            self.cost(column)
        })
    }

    /// The options outside the working set that do most to spoil the bound, or the refutation.
    fn price(
        &self,
        residual: &Residual,
        relaxed: &Relaxed,
        bound: &Bound,
        refutation: Option<&Bound>,
    ) -> Vec<u32> {
        let (spoilt, tolerance) = match refutation {
            Some(proof) => (proof, 1 << 20),
            None => (bound, (self.unit * ONE as f64 * 1e-9) as i128 + 64),
        };
        let mut inside = relaxed.columns.iter().peekable();
        let wanted =
            residual.options(self.system).iter().enumerate().filter(|&(position, column)| {
                while inside.next_if(|&other| other < column).is_some() {}
                spoilt.reduced[position] < -tolerance && inside.peek() != Some(&column)
            });
        least(
            wanted.map(|(position, &column)| (bound.reduced[position], column)),
            100 + 2 * demand_count(residual, &relaxed.rows),
        )
    }
}

/// The number of rows, where one that needs k options counts k times.
fn demand_count(residual: &Residual, rows: &[Row]) -> usize {
    let need = |row: &Row| match row.constraint {
        Constraint::Item(item) => residual.demands[item as usize].need.max(1) as usize,
        Constraint::Cut(_) => 1,
    };
    rows.iter().map(need).sum()
}
