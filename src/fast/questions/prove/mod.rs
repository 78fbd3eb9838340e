//! A proof of an answer that is already known, for the checker VeriPB.
//!
//! To prove a solution the best is to refute a better one, so every proof is a refutation. The *provers*
//! work on the problem as it is written. They take turns with nothing being written, and the first
//! to finish does its work again, into the file.

mod counting;
mod cuts;
mod learning;
mod rows;
mod statement;
#[cfg(test)]
mod tests;
mod tree;
mod writer;

use std::io::{self, Write};

use counting::Counting;
use learning::Learning;
use statement::{Budgeted, Statement, View};
use tree::Tree;
use writer::Proof;

use crate::fast::solver::Resources;
use crate::problem::formula::Formula;
use crate::problem::{Costs, Problem};
use crate::run::{Flow, Halt, Stop};

/// The work of the first turn and of the longest. Each is a quarter longer than the last.
const FIRST_TURN_WORK: u64 = 2_000_000;
const LONGEST_TURN_WORK: u64 = 1_000_000_000;
/// With costs, the relaxation gets this many times the work of each other prover.
const RELAXATION_FACTOR: u64 = 8;

#[derive(Clone, Copy)]
pub enum Claim<'a> {
    NoSolution,
    Solution(&'a [usize]),
    Cheapest(&'a [usize]),
}

trait Prover {
    /// Does about `work`. At its end, says whether the proof now has a contradiction.
    fn advance(&mut self, work: u64, proof: &mut Proof, halt: &Halt) -> Option<bool>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Technique {
    Relaxation,
    Counting,
    Search,
    Learning,
}

impl Technique {
    const ALL: [Self; 4] = [Self::Relaxation, Self::Counting, Self::Search, Self::Learning];
}

/// `costs` are those of the formula's objective, if it has one. Whatever ends it early, the proof's
/// last line is not written.
pub fn prove(
    (problem, costs): (&Problem, Option<&Costs>),
    claim: Claim,
    resources: &Resources,
    out: &mut dyn Write,
) -> io::Result<Flow> {
    prove_by(&Technique::ALL, (problem, costs), claim, resources, out)
}

fn prove_by(
    techniques: &[Technique],
    (problem, costs): (&Problem, Option<&Costs>),
    claim: Claim,
    resources: &Resources,
    out: &mut dyn Write,
) -> io::Result<Flow> {
    let formula = Formula::of(problem);
    let mut proof = Proof::begin(&formula, out);
    let best = match claim {
        Claim::Solution(options) => return proof.conclude_some(&formula, costs, options).map(Ok),
        Claim::Cheapest(options) => costs.map(|costs| (costs, options)),
        Claim::NoSolution => None,
    };
    let statement = Statement::new(formula, best, &mut proof, &resources.halt);
    let budgeted = Budgeted::new(problem, &statement);
    let (view, other_view) =
        (View::new(problem, &statement), budgeted.as_ref().map(Budgeted::view));
    // Only the relaxation sees costs as such. The others get the budget as an item, or do without.
    let other_view = other_view.as_ref().unwrap_or(&view);
    let colorless = other_view.without_colors();
    let budget = &resources.budget;
    let begin = |technique| -> Box<dyn Prover> {
        match technique {
            Technique::Relaxation => Box::new(Tree::with_relaxation(&view, budget)),
            Technique::Counting => {
                Box::new(Counting::new(colorless.as_ref().unwrap_or(other_view), budget))
            }
            Technique::Search => Box::new(Tree::new(other_view, budget)),
            Technique::Learning => Box::new(Learning::new(other_view.statement, budget)),
        }
    };
    let race = |techniques: &[Technique], proof: &mut Proof| {
        let provers = techniques.iter().map(|&technique| (technique, begin(technique)));
        race(provers.collect(), best.is_some(), proof, &resources.halt)
    };
    match race(techniques, &mut proof.rehearsal()).and_then(|winner| race(&[winner], &mut proof)) {
        Ok(_) => proof.conclude_none_better(costs, best.map(|best| best.1)).map(Ok),
        Err(stop) => proof.check().map(|()| Err(stop)),
    }
}

/// Provers give up for want of memory, so that is the stop if all do.
fn race(
    mut provers: Vec<(Technique, Box<dyn Prover + '_>)>,
    has_costs: bool,
    proof: &mut Proof,
    halt: &Halt,
) -> Flow<Technique> {
    let mut work = FIRST_TURN_WORK;
    while !provers.is_empty() {
        let mut going = Vec::new();
        for (technique, mut prover) in provers {
            let factor =
                if has_costs && technique == Technique::Relaxation { RELAXATION_FACTOR } else { 1 };
            match prover.advance(factor * work, proof, halt) {
                Some(true) => return Ok(technique),
                Some(false) => {}
                None => going.push((technique, prover)),
            }
            halt.check()?;
            if proof.has_failed() {
                return Err(Stop::Failed);
            }
        }
        (provers, work) = (going, LONGEST_TURN_WORK.min(work + work / 4));
    }
    Err(Stop::OutOfMemory)
}
