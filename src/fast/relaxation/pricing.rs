//! The least cost of a residual if columns can be taken by fractions.
//!
//! The simplex method sees only a *working set* of the columns. The bound is made from all of them,
//! and those that it shows to have a negative reduced cost join the set, until none has.

use super::bound::Bound;
use super::markowitz::Elimination;
use super::matrix::SparseMatrix;
use super::selection::{least, median, scramble};
use super::simplex::{Basic, Constraints, Simplex, Status, Variable};
use super::system::{Residual, System};

/// Bounds are whole multiples of a cost of 1 divided by this.
pub const ONE: i128 = 1 << 24;
/// The limit while any cover would do. It is above all bounds, and leaves room for sums.
pub const NO_LIMIT: i128 = 1 << 125;
/// A column is taken whole, or not at all, if it is within this of that.
const WHOLE_TOLERANCE: f64 = 1e-6;
/// Costs are raised by up to this much, in the simplex method's unit, since ties make it stall.
const PERTURBATION: f64 = 1e-6;
/// How many columns for each demand a working set starts with, at the root and below it.
const FIRST_COLUMNS_PER_DEMAND: usize = 12;
const KEPT_COLUMNS_PER_DEMAND: usize = 3;
/// Between two looks at the work spent it makes this many pivots, or fewer if they would pass
/// over more than this many rows in all.
const STRETCH_PIVOTS: usize = 100;
const STRETCH_ROWS: usize = 1_000_000;
/// A term of the factors is in the elimination, the factors, and their copy for a trial.
const TERM_BYTES: usize = 128;

/// Where the simplex method begins. The default is from nothing.
#[derive(Clone, Default)]
pub struct Start {
    /// Slacks have their rows' numbers, and the system's columns come after them.
    basis: Vec<Basic>,
    working: Vec<u32>,
}

impl Start {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.basis[..]) + size_of_val(&self.working[..])
    }
}

pub enum Verdict {
    /// It is proved that there is no solution within the limit.
    Beyond,
    Solved(Box<Relaxed>, Bound),
    /// The turn is over. This is how far it had come.
    Paused(Start, Bound),
    /// The factors are too large, or the arithmetic too rough.
    Failed,
}

pub struct Relaxation<'a> {
    system: &'a System,
    /// The cost of each option.
    costs: &'a [i64],
    /// The cost that the simplex method calls 1.
    unit: f64,
    /// The rows that it heeds: those for colours only if they are not too many.
    rows: usize,
    max_terms: usize,
    elimination: Elimination,
    /// Roughly the cycles spent, until its reader resets it.
    pub work: u64,
}

/// The simplex method on one working set.
pub struct Relaxed {
    simplex: Simplex,
    /// The columns that follow the slacks, in increasing order.
    pub working: Vec<u32>,
}

impl<'a> Relaxation<'a> {
    pub fn new(system: &'a System, costs: &'a [i64], bytes: usize) -> Self {
        // The tolerances should be small beside a cost of 1, but not lost in a typical cost's digits.
        let typical = median(costs.iter().map(|cost| cost.unsigned_abs()).filter(|&cost| cost > 0))
            .unwrap_or(1) as f64;
        let has_few_colors = system.rows.len() <= 2000 + 2 * system.item_count;
        Self {
            system,
            costs,
            unit: typical.min(1e4).max(typical * 1e-6),
            rows: if has_few_colors { system.rows.len() } else { system.item_count },
            max_terms: bytes / TERM_BYTES + system.columns.entry_count() + system.rows.len(),
            elimination: Elimination::default(),
            work: 0,
        }
    }

    /// Has it heed the rows for colours, however many they are.
    pub fn with_all_rows(self) -> Self {
        Self { rows: self.system.rows.len(), ..self }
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
        Bound::new(self.system, residual, (&weights, 1.0), |column| self.cost(column))
    }

    /// `goes_on` is shown the work so far.
    pub fn solve(
        &mut self,
        residual: &Residual,
        start: &Start,
        limit: i128,
        goes_on: impl Fn(u64) -> bool,
    ) -> Verdict {
        let mut start =
            if start.basis.is_empty() { self.first_start(residual) } else { start.clone() };
        let mut rough_limit = self.rough(limit);
        loop {
            let Some(mut relaxed) = self.load(residual, &start) else { return Verdict::Failed };
            let Some(status) = self.run(&mut relaxed.simplex, rough_limit, &goes_on) else {
                return Verdict::Failed;
            };
            let bound = self.bound(residual, &mut relaxed);
            let refutation = (status == Status::Infeasible)
                .then(|| Bound::at_no_cost(self.system, residual, &relaxed.simplex.ray));
            if bound.value > limit || refutation.as_ref().is_some_and(|proof| proof.value > 0) {
                return Verdict::Beyond;
            }
            start = relaxed.start(relaxed.working.clone());
            if status == Status::Paused {
                return Verdict::Paused(start, bound);
            }
            let wanted = self.price(residual, &relaxed.working, &bound, refutation.as_ref());
            match status {
                _ if !wanted.is_empty() => start.working.extend(wanted),
                Status::Exceeded => rough_limit = f64::MAX,
                Status::Infeasible => return Verdict::Failed,
                _ => return Verdict::Solved(Box::new(relaxed), bound),
            }
            if !goes_on(self.work) {
                return Verdict::Paused(start, bound);
            }
        }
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
        trial.fix(positions.iter().map(|position| position + self.rows as u32), value);
        let limit = relaxed.simplex.objective + self.rough(most);
        let status = trial.run(limit, pivots, &mut self.elimination);
        self.work += trial.work + self.system.pass_cost(relaxed.working.len());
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

    fn first_start(&self, residual: &Residual) -> Start {
        let shares = self.bound_by_shares(residual);
        let columns = shares.reduced.into_iter().zip(residual.live.iter().copied());
        let basis = (0..self.rows as u32).map(|variable| Basic { variable, norm: 1.0 }).collect();
        Start {
            basis,
            working: least(columns, FIRST_COLUMNS_PER_DEMAND * demand_count(residual, self.rows)),
        }
    }

    /// Columns of the basis that have since died stay in it for now, fixed at 0.
    fn load(&mut self, residual: &Residual, start: &Start) -> Option<Relaxed> {
        let (rows, mut is_live) = (self.rows as u32, vec![false; self.system.columns.len()]);
        residual.live.iter().for_each(|&column| is_live[column as usize] = true);
        let mut working =
            Vec::from_iter(start.working.iter().copied().filter(|&j| is_live[j as usize]));
        working.extend(start.basis.iter().filter_map(|basic| basic.variable.checked_sub(rows)));
        working.sort();
        working.dedup();

        let (mut columns, mut variables) = (SparseMatrix::identity(self.rows), Vec::new());
        for demand in &residual.demands[..self.rows] {
            let (lower, upper) = (-f64::from(demand.room), -f64::from(demand.need));
            variables.push(Variable { lower, upper, cost: 0.0 });
        }
        for &column in &working {
            columns.push_part(&self.system.columns, column as usize, rows);
            let own = &columns[columns.len() - 1];
            // Where a row limits a column anyway, its own bound is kept just out of reach. If that
            // took weight from the row, the column's rivals would lose reduced cost.
            let is_limited = own.iter().any(|&row| residual.demands[row as usize].room == 1);
            let upper = f64::from(is_live[column as usize]) * if is_limited { 1.01 } else { 1.0 };
            let noise = 1.0 + f64::from(scramble(column)) / f64::from(u32::MAX);
            variables.push(Variable {
                lower: 0.0,
                upper,
                cost: self.rough_cost(column) + PERTURBATION * noise,
            });
        }
        let basis = start.basis.iter().map(|&basic| match basic.variable.checked_sub(rows) {
            Some(column) => {
                Basic { variable: rows + working.partition_point(|&j| j < column) as u32, ..basic }
            }
            None => basic,
        });
        self.work += 5 * self.system.pass_cost(working.len());
        let matrix = Constraints::new(columns, self.rows, self.max_terms);
        let simplex = Simplex::new(matrix, variables, basis.collect(), &mut self.elimination)?;
        Some(Relaxed { simplex, working })
    }

    /// `None` if it fails, or takes so many pivots that it must be going in circles.
    fn run(
        &mut self,
        simplex: &mut Simplex,
        limit: f64,
        goes_on: impl Fn(u64) -> bool,
    ) -> Option<Status> {
        let stretch = STRETCH_PIVOTS.min(1 + STRETCH_ROWS / self.rows);
        for _ in 0..(10_000 + 50 * self.rows) / stretch {
            let status = simplex.run(limit, stretch, &mut self.elimination);
            self.work += std::mem::take(&mut simplex.work);
            if status != Status::Paused || !goes_on(self.work) {
                return (status != Status::Failed).then_some(status);
            }
        }
        None
    }

    /// The weights come from the true costs, so that the perturbation takes nothing from the bound.
    fn bound(&mut self, residual: &Residual, relaxed: &mut Relaxed) -> Bound {
        let Relaxed { simplex, working } = relaxed;
        let weights =
            simplex.weights(|variable| match (variable as usize).checked_sub(self.rows) {
                Some(position) => self.rough_cost(working[position]),
                None => 0.0,
            });
        self.work += 2 * self.system.pass_cost(residual.live.len());
        Bound::new(self.system, residual, (&weights, self.unit * ONE as f64), |column| {
            self.cost(column)
        })
    }

    /// The columns outside the working set that do most to spoil the bound, or the refutation.
    fn price(
        &self,
        residual: &Residual,
        working: &[u32],
        bound: &Bound,
        refutation: Option<&Bound>,
    ) -> Vec<u32> {
        let (spoilt, tolerance) = match refutation {
            Some(proof) => (proof, 1 << 20),
            None => (bound, (self.unit * ONE as f64 * 1e-9) as i128 + 64),
        };
        let mut inside = working.iter().peekable();
        let wanted = residual.live.iter().enumerate().filter(|&(position, column)| {
            while inside.next_if(|&other| other < column).is_some() {}
            spoilt.reduced[position] < -tolerance && inside.peek() != Some(&column)
        });
        least(
            wanted.map(|(position, &column)| (bound.reduced[position], column)),
            100 + 2 * demand_count(residual, self.rows),
        )
    }
}

/// The number of the first `rows` rows, where one that needs k columns counts k times.
fn demand_count(residual: &Residual, rows: usize) -> usize {
    residual.demands[..rows].iter().map(|demand| demand.need.max(1) as usize).sum()
}

pub fn is_fraction(value: f64) -> bool {
    WHOLE_TOLERANCE < value && value < 1.0 - WHOLE_TOLERANCE
}

impl Relaxed {
    /// How much is taken of each column of the working set.
    pub fn fractions(&self) -> Vec<f64> {
        self.simplex.solution().split_off(self.simplex.basis.len())
    }

    /// The options of which something is taken, and how much, in increasing order.
    fn taken(&self, system: &System) -> impl Iterator<Item = (u32, f64)> {
        let columns = self.working.iter().copied().zip(self.fractions());
        columns.filter(|&(column, value)| system.is_option(column) && value > WHOLE_TOLERANCE)
    }

    /// The options that it takes, unless one is taken by a fraction.
    pub fn whole_options(&self, system: &System) -> Option<Vec<u32>> {
        self.taken(system).map(|(option, value)| (!is_fraction(value)).then_some(option)).collect()
    }

    /// The options that are taken by a fraction, and those fractions.
    pub fn fractional(&self, system: &System) -> impl Iterator<Item = (u32, f64)> {
        self.taken(system).filter(|&(_, value)| is_fraction(value))
    }

    /// The option that it comes nearest to taking without doing so.
    pub fn nearest_whole(&self, system: &System) -> Option<u32> {
        Some(self.fractional(system).max_by(|one, other| one.1.total_cmp(&other.1))?.0)
    }

    /// A start for residuals that differ little from this one.
    pub fn start_near(&self, residual: &Residual, bound: &Bound) -> Start {
        let columns = bound.reduced.iter().copied().zip(residual.live.iter().copied());
        self.start(least(
            columns,
            100 + KEPT_COLUMNS_PER_DEMAND * demand_count(residual, self.simplex.basis.len()),
        ))
    }

    fn start(&self, working: Vec<u32>) -> Start {
        let rows = self.simplex.basis.len() as u32;
        let basis =
            self.simplex.basis.iter().map(|&basic| match basic.variable.checked_sub(rows) {
                Some(position) => {
                    Basic { variable: rows + self.working[position as usize], ..basic }
                }
                None => basic,
            });
        Start { basis: basis.collect(), working }
    }
}
