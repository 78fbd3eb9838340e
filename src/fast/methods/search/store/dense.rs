//! The store for subproblems that suit bitsets: a matrix, and a stack of its states.

use super::{Choice, Store};
use crate::bits::{
    BestLane, BitMatrix, Block, Kernel, LANES, Simd, Subproblem, View, ones, remove, vectorized,
};
use crate::fast::methods::search::weights::FailureWeights;
use crate::run::memory::{Budget, Reservation};

const DENSE_STEP_CYCLES: u64 = 100;

pub struct Dense {
    pub matrix: BitMatrix,
    pub kernel: Kernel,
    pub state: Vec<Block>,
    saved: Vec<Block>,
    step_cost: u64,
    _memory: Reservation,
}

impl Dense {
    /// `None` if the subproblem is too large for bitsets, or for the budget.
    pub fn new(subproblem: &mut Subproblem, kernel: Kernel, budget: &Budget) -> Option<Self> {
        let (options, lanes) = (subproblem.options.len(), &subproblem.columns[..subproblem.lanes]);
        let needs = lanes.iter().map(|lane| lane.need as usize).sum();
        let depth = if subproblem.model.has_slack { options } else { options.min(needs) };
        let set_bytes = BitMatrix::width(subproblem) * size_of::<Block>();
        let balance_bytes = 4 * lanes.iter().filter(|lane| lane.room > 1).count();
        // The table has each lane's set again. Rows are only a cache, so they leave room for more.
        let sets = BitMatrix::set_count(subproblem) + lanes.len() + depth;
        let rows = options.min(budget.left() / 8 / set_bytes).max(1);
        let mut memory = budget.reservation();
        memory.grow((sets + rows) * set_bytes + depth * balance_bytes).ok()?;
        let matrix = BitMatrix::fits(subproblem).then(|| BitMatrix::new(subproblem, rows))?;
        let (state, step_cost) = (matrix.start.clone(), matrix.step_cost());
        Some(Self { matrix, kernel, state, saved: Vec::new(), step_cost, _memory: memory })
    }

    #[inline(always)]
    fn weigh<S: Simd>(&mut self, simd: S, weights: &FailureWeights) -> Choice {
        let (mut best, mut least) = (Choice::Satisfied, f32::INFINITY);
        let [fewest] = View::new(simd, &self.matrix).best_lanes(
            [&mut self.state[..]],
            true,
            #[inline(always)]
            |group, surpluses, needy| {
                for lane in ones(&[needy.into()]) {
                    let (degree, lane) = (surpluses.0[lane].wrapping_add(1), group * LANES + lane);
                    let score = weights.score(self.matrix.items[lane], degree);
                    if score < least {
                        (best, least) = (Choice::Branch { lane, degree }, score);
                    }
                }
            },
        );
        if fewest.degree() <= 1 { self.choice(fewest) } else { best }
    }

    fn choice(&self, fewest: BestLane) -> Choice {
        match fewest.degree() {
            _ if fewest == BestLane::SATISFIED => Choice::Satisfied,
            ..=0 => Choice::Dead(self.matrix.items[fewest.lane()]),
            degree => Choice::Branch { lane: fewest.lane(), degree: degree as u32 },
        }
    }
}

impl Store for Dense {
    fn options(&self) -> &[u32] {
        &self.matrix.options
    }

    fn live_count(&self) -> usize {
        vectorized!(self.kernel, |simd| View::new(simd, &self.matrix).live_count(&self.state))
    }

    fn list_live(&self, list: &mut Vec<u32>) {
        let live = &Block::words(&self.state)[..self.matrix.options.len().div_ceil(32)];
        ones(live).for_each(|option| list.push(self.matrix.options[option]));
    }

    fn choose(&mut self, weights: Option<&FailureWeights>) -> Choice {
        vectorized!(self.kernel, |simd| {
            let view = View::new(simd, &self.matrix);
            match (view.forced_lane(&self.state), weights) {
                (Some(lane), _) if view.is_option(view.first(&self.state, lane)) => {
                    Choice::Branch { lane, degree: 1 }
                }
                (Some(lane), _) => Choice::Dead(self.matrix.items[lane]),
                (None, Some(weights)) => self.weigh(simd, weights),
                (None, None) => {
                    let [fewest] = view.best_lanes([&mut self.state[..]], true, |_, _, _| ());
                    self.choice(fewest)
                }
            }
        })
    }

    fn is_live(&self, option: usize) -> bool {
        Block::words(&self.state)[option / 32] >> (option % 32) & 1 == 1
    }

    fn first(&self, lane: Option<usize>) -> usize {
        let lane = lane.unwrap_or(BestLane::ANY_LANE);
        vectorized!(self.kernel, |simd| View::new(simd, &self.matrix).first(&self.state, lane))
    }

    fn options_of(&self, lane: usize, count: usize) -> Vec<usize> {
        let column = vectorized!(self.kernel, |simd| View::new(simd, &self.matrix).column(lane));
        let options = ones(Block::words(column));
        options.filter(|&option| self.is_live(option)).take(count).collect()
    }

    fn include(&mut self, option: usize) {
        vectorized!(self.kernel, |simd| {
            self.matrix.make_row(simd, option);
            View::new(simd, &self.matrix).include(&mut self.state, option);
        });
    }

    fn exclude(&mut self, option: usize) {
        remove(&mut self.state, option);
    }

    fn save(&mut self) {
        self.saved.extend_from_slice(&self.state);
    }

    fn restore(&mut self) {
        let start = self.saved.len() - self.state.len();
        self.state.copy_from_slice(&self.saved[start..]);
        self.saved.truncate(start);
    }

    fn step_cost(&self) -> u64 {
        // The matrix reckons only its own part of a step.
        DENSE_STEP_CYCLES + 3 * self.step_cost / 2
    }

    fn as_dense(&mut self) -> Option<&mut Dense> {
        Some(self)
    }
}
