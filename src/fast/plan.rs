//! Cutting a problem into cases, which are the pieces of its threads, shards and checkpoints.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use xxhash_rust::xxh64::Xxh64;

use super::case::Case;
use super::counted::{Counted, Solutions};
use super::goal::Goal;
use super::search::{Choice, Engine, Experience, Path, Search, Store};
use super::symmetry;
use crate::run::job::{Job, Worker};
use crate::run::{Halt, Stop};

/// The work of the trial before a search is cut up: about a hundredth of a second.
const TRIAL: u64 = 20_000_000;
/// Cutting gives up on its target after this much work.
const MAX_CUTTING: u64 = 1 << 30;

/// Cases whose weighted counts add up to the problem's, and how best to begin on them.
pub struct Plan<'a> {
    engine: Engine<'a>,
    goal: Goal<'a>,
    cases: Vec<Case>,
    experience: Experience,
}

impl<'a> Plan<'a> {
    /// Each piece starts from the root's store, and does without what its neighbours shared.
    pub const PIECES_PER_THREAD: usize = 64;

    /// About `target` cases, unless a short trial finishes the search.
    ///
    /// The cases of shards and checkpoints must be the same on every machine and in every release.
    /// So if they are to be stored, there is no trial, and no store that is picked for speed.
    pub fn new(engine: Engine<'a>, goal: Goal<'a>, target: usize, is_stored: bool) -> Self {
        let is_listing = matches!(goal, Goal::List(_));
        // The trial's solutions would be listed again, so it ends at the first.
        let trial = if is_listing { Goal::List(&|_| Err(Stop::Limit)) } else { goal.clone() };
        let mut search = Search::new(engine, trial);
        if is_stored {
            search.path = Path::new(engine.model, engine.kernel, Some(false));
        }
        let root = &mut *search.path.root();
        let mut cases = match is_listing || engine.tactics.symmetry == Some(false) {
            true => vec![Case::default()],
            false => symmetry::fold(&mut search.path, root),
        };
        search.deadline = search.path.work + TRIAL;
        if is_stored
            || cases.len() < target
                && cases.iter().any(|case| search.count_case(root, case).is_err())
        {
            cases = cut(&mut search.path, root, cases, target, engine.halt);
        }
        Self { engine, goal, cases, experience: search.experience }
    }
}

impl Job for Plan<'_> {
    type Totals = Counted;

    fn piece_count(&self) -> usize {
        self.cases.len()
    }

    fn digest(&self) -> u64 {
        let mut hasher = Xxh64::new(0);
        for Case { included, excluded, weight } in &self.cases {
            for list in [included, excluded, &weight.to_u32_digits()] {
                list.iter().chain([&u32::MAX]).for_each(|word| hasher.update(&word.to_le_bytes()));
            }
        }
        hasher.digest()
    }

    fn work(&self, worker: &Worker<Counted>) {
        let mut search = Search::new(self.engine, self.goal.clone());
        (search.experience, search.gauge) = (self.experience.clone(), Some(worker.gauge));
        let mut root = search.path.root();
        while let Some(piece) = worker.claim() {
            let case = &self.cases[piece];
            let is_whole = search.count_case(&mut *root, case).is_ok();
            let solutions = Solutions(&search.tally.found * &case.weight);
            let nodes = std::mem::take(&mut search.path.nodes);
            worker.submit(piece, Counted { solutions, nodes }, is_whole);
        }
    }

    fn is_settled(&self, totals: &Counted) -> bool {
        self.goal.is_met_by(&totals.solutions.0)
    }
}

/// Branches on the case with the most live options until there are `target` cases. They come in
/// that order too, so that the threads end on small ones.
fn cut(
    path: &mut Path,
    root: &mut dyn Store,
    mut fresh: Vec<Case>,
    target: usize,
    halt: &Halt,
) -> Vec<Case> {
    let (mut cases, mut serial, deadline) = (BTreeMap::new(), 0.., path.work + MAX_CUTTING);
    loop {
        for case in fresh.drain(..).take_while(|_| halt.check().is_ok()) {
            if path.enter(root, &case) && !matches!(path.propagate(root), Choice::Dead(_)) {
                let case = Case { included: path.chosen.clone(), ..case };
                cases.insert((Reverse(root.live_count()), serial.next()), case);
            }
            path.leave(root);
        }
        let wants_more = cases.len() < target && path.work < deadline && halt.check().is_ok();
        let Some(largest) = cases.first_entry().filter(|first| wants_more && first.key().0.0 > 0)
        else {
            return cases.into_values().collect();
        };
        let mut rest = largest.remove();
        path.enter(root, &rest);
        let (lane, degree) = match root.choose(None) {
            Choice::Branch { lane, degree } => (Some(lane), degree),
            _ => (None, 2),
        };
        // Each case lists the options before its own, so a wide item goes in stages.
        for _ in (1..degree).take(target) {
            let (option, mut case) = (root.first(lane), rest.clone());
            case.included.push(option as u32);
            rest.excluded.push(option as u32);
            root.exclude(option);
            fresh.push(case);
        }
        path.leave(root);
        fresh.push(rest);
    }
}
