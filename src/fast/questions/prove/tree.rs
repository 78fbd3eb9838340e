//! A depth-first search that logs a clause for each branch that fails, with or without the relaxation.
//!
//! Invariant: from the decisions on the path, the checker's unit propagation fixes all that the present
//! residual has fixed. The other side of a failed branch is no decision, since its clause implies it.

use super::rows::Rows;
use super::statement::View;
use super::writer::{Id, Proof};
use super::{Prover, cuts};
use crate::fast::methods::branch_and_bound::branching::{Branching, Disjunction};
use crate::fast::relaxation::{
    Bound, Effort, NO_LIMIT, Relaxation, Relaxed, Residual, Start, Verdict,
};
use crate::problem::Side;
use crate::problem::formula::Literal;
use crate::run::Halt;
use crate::run::memory::{Budget, Reservation};

/// Before its first branch, the relaxation gets up to this many rounds of cuts.
const CUT_ROUNDS: usize = 30;
/// A bound's sum is long, so it is logged for fixing options only if it fixes one in this many.
const OPTIONS_PER_FIXED: usize = 4;
/// The relaxation's factors may take this part of the memory.
const FACTOR_MEMORY_DIVISOR: usize = 4;

pub struct Tree<'a> {
    view: &'a View<'a>,
    rows: Rows<'a>,
    relaxation: Option<Relaxation<'a>>,
    branching: Branching,
    cut_rounds_left: usize,
    /// `None` at a dead end.
    node: Option<Node>,
    path: Vec<Branch>,
    /// The constraints that are of use only below some branch of the path.
    lemmas: Vec<Id>,
    memory: Reservation,
    work: u64,
}

struct Node {
    residual: Residual,
    start: Start,
}

struct Branch {
    decision: Literal,
    /// The node in which it was made, and the options that it asks for one of.
    parent: Node,
    options: Vec<u32>,
    /// The number of lemmas before it.
    lemmas: usize,
    /// Those of the path up to here.
    bytes: usize,
}

/// The tree cannot go on: it has no memory, or it has found what it was to refute.
struct GaveUp;

impl<'a> Tree<'a> {
    pub fn new(view: &'a View, budget: &Budget) -> Self {
        Self {
            view,
            rows: Rows::new(view),
            relaxation: None,
            branching: Branching::default(),
            cut_rounds_left: CUT_ROUNDS,
            node: view.system.root().map(|residual| Node { residual, start: Start::default() }),
            path: Vec::new(),
            lemmas: Vec::new(),
            memory: budget.reservation(),
            work: 0,
        }
    }

    pub fn with_relaxation(view: &'a View, budget: &Budget) -> Self {
        let bytes = budget.left() / FACTOR_MEMORY_DIVISOR;
        let relaxation = Some(Relaxation::new(&view.model, &view.system, &view.costs, bytes));
        Self { relaxation, ..Self::new(view, budget) }
    }

    fn work(&self) -> u64 {
        self.work + self.relaxation.as_ref().map_or(0, |relaxation| relaxation.work)
    }

    /// Returns the node to visit next.
    fn visit(
        &mut self,
        node: Node,
        until: u64,
        proof: &mut Proof,
        halt: &Halt,
    ) -> Result<Option<Node>, GaveUp> {
        let (view, residual) = (self.view, &node.residual);
        let budget = view.statement.budget.as_ref();
        self.work += view.system.node_cost(residual.live.len());
        if residual.options(&view.system).is_empty() {
            let options = residual.chosen.iter().map(|&option| view.option(option));
            return budget
                .is_some_and(|it| it.is_exceeded_by(options))
                .then_some(None)
                .ok_or(GaveUp);
        }
        let Some(relaxation) = &mut self.relaxation else {
            return self.branch(Disjunction::Column(self.scarcest_option(residual)), node, proof);
        };
        if self.path.is_empty() {
            self.rows.settle(residual);
        }
        let limit = budget.map_or(NO_LIMIT, |budget| budget.limit);
        let limit =
            limit - residual.chosen.iter().map(|&option| relaxation.cost(option)).sum::<i128>();
        let goes_on = |work| self.work + work < until && halt.check().is_ok();
        let (relaxed, bound) = match relaxation.solve(residual, &node.start, limit, goes_on) {
            Verdict::Beyond(bound) => {
                self.lemmas.push(self.rows.add_bound(residual, &bound, proof));
                return Ok(None);
            }
            Verdict::Paused(start, _) => return Ok(Some(Node { start, ..node })),
            Verdict::Solved(relaxed, bound) => (Some(relaxed), bound),
            Verdict::Failed => (None, relaxation.bound_by_shares(residual)),
        };
        let start = relaxed
            .as_ref()
            .map_or_else(Start::default, |it| relaxation.start_near(residual, it, &bound));
        self.narrow_or_branch(
            Node { start, ..node },
            (relaxed.as_deref(), &bound),
            limit - bound.value,
            proof,
            halt,
        )
    }

    /// `gap` is how far the bound may still rise.
    fn narrow_or_branch(
        &mut self,
        Node { residual, start }: Node,
        (relaxed, bound): (Option<&Relaxed>, &Bound),
        gap: i128,
        proof: &mut Proof,
        halt: &Halt,
    ) -> Result<Option<Node>, GaveUp> {
        let system = &self.view.system;
        let fixed = bound.reduced.iter().filter(|cost| cost.abs() > gap).count();
        if OPTIONS_PER_FIXED * fixed >= residual.options(system).len() {
            self.lemmas.push(self.rows.add_bound(&residual, bound, proof));
            let needed = residual.live.iter().zip(&bound.reduced).filter(|&(_, &cost)| -cost > gap);
            let needed = Vec::from_iter(needed.map(|(&option, _)| option));
            let smaller = (gap >= 0)
                .then(|| system.narrow(&residual, &needed, |at| bound.reduced[at] <= gap));
            return Ok(smaller.flatten().map(|residual| Node { residual, start }));
        }
        let mut disjunction = None;
        if let Some((relaxation, relaxed)) = self.relaxation.as_mut().zip(relaxed) {
            if self.cut_rounds_left > 0 {
                self.cut_rounds_left -= 1;
                let mut cuts = relaxation.separate(&residual, relaxed, bound, Effort::Quick);
                cuts.retain(cuts::is_clique);
                if !cuts.is_empty() {
                    return Ok(Some(Node { residual, start: start.with(cuts) }));
                }
            }
            disjunction =
                self.branching.choose(system, &residual, (relaxation, relaxed), gap + 1, halt);
        }
        self.cut_rounds_left = 0;
        let scarcest = || Disjunction::Column(self.scarcest_option(&residual));
        self.branch(
            disjunction.map_or_else(scarcest, |it| it.disjunction),
            Node { residual, start },
            proof,
        )
    }

    /// The first option of the item that has the fewest to spare.
    fn scarcest_option(&self, residual: &Residual) -> u32 {
        let system = &self.view.system;
        let sizes = system.sizes(residual);
        let needy = (0..system.primary_count).filter(|&row| residual.demands[row].need > 0);
        let scarcest = needy.min_by_key(|&row| sizes[row] - residual.demands[row].need);
        let is_live = |option: &u32| residual.live.binary_search(option).is_ok();
        scarcest
            .and_then(|row| system.rows[row].iter().copied().find(is_live))
            .unwrap_or(residual.live[0])
    }

    /// Goes to the side on which the disjunction holds.
    fn branch(
        &mut self,
        disjunction: Disjunction,
        parent: Node,
        proof: &mut Proof,
    ) -> Result<Option<Node>, GaveUp> {
        let (view, from) = (self.view, &parent.residual);
        let has = |column: u32, row: u32| view.system.rows_of(column).contains(&row);
        let (decision, options, residual) = match disjunction {
            Disjunction::Column(option) => {
                (view.variable(option), vec![option], view.system.narrow(from, &[option], |_| true))
            }
            Disjunction::Together(first, second) => {
                let is_asked = |column: u32| has(column, first) && has(column, second);
                let options = Vec::from_iter(from.live.iter().copied().filter(|&it| is_asked(it)));
                let any = proof
                    .define(&Vec::from_iter(options.iter().map(|&it| (1, view.variable(it)))), 1);
                self.lemmas.extend([any.if_true, any.if_false]);
                // One of these options fills each row that has room for just one.
                let is_filled = |&row: &u32| {
                    view.system.is_plain(row as usize) && from.demands[row as usize].room == 1
                };
                let filled = Vec::from_iter([first, second].into_iter().filter(is_filled));
                for &row in &filled {
                    let limit = self.rows.row(row as usize, Side::Limit, proof);
                    self.lemmas
                        .extend(limit.map(|limit| proof.add([(limit, 1), (any.if_true, 1)], 1)));
                }
                let keeps =
                    |column: u32| is_asked(column) || !filled.iter().any(|&row| has(column, row));
                (any.variable, options, view.system.narrow(from, &[], |at| keeps(from.live[at])))
            }
        };
        let node = residual.map(|residual| Node { residual, start: parent.start.clone() });
        let bytes =
            self.path.last().map_or(0, |last| last.bytes) + from.bytes() + parent.start.bytes();
        self.memory.resize(bytes).map_err(|_| GaveUp)?;
        self.path.push(Branch { decision, parent, options, lemmas: self.lemmas.len(), bytes });
        Ok(node)
    }

    /// Logs that the last branch has failed, and goes to its other side. `None` if there is no branch.
    fn backtrack(&mut self, proof: &mut Proof) -> Option<()> {
        self.path.last()?;
        let clause = proof.clause(self.path.iter().map(|branch| -branch.decision), &[]);
        let Branch { parent: Node { residual: from, start }, options, lemmas, .. } =
            self.path.pop()?;
        proof.delete(&self.lemmas.split_off(lemmas));
        self.lemmas.push(clause);
        self.work += self.view.system.node_cost(from.live.len());
        let residual = self
            .view
            .system
            .narrow(&from, &[], |at| options.binary_search(&from.live[at]).is_err());
        self.node = residual.map(|residual| Node { residual, start });
        Some(())
    }
}

impl Prover for Tree<'_> {
    fn advance(&mut self, work: u64, proof: &mut Proof, halt: &Halt) -> Option<bool> {
        let until = self.work() + work;
        while self.work() < until && halt.check().is_ok() {
            match self.node.take().map(|node| self.visit(node, until, proof, halt)) {
                Some(Ok(next)) => self.node = next,
                Some(Err(GaveUp)) => return Some(false),
                None if self.backtrack(proof).is_none() => return Some(true),
                None => {}
            }
        }
        None
    }
}
