use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::sift::Sifter;
use super::*;
use crate::fast::restatements;
use crate::input::parse;
use crate::testing::{features_of, symmetric_problem};

/// Dominoes on a board, which may wrap around, with the items and the options shuffled. A `hub` is
/// in every option.
fn shuffled_board([rows, columns]: [usize; 2], wraps: bool, hub: bool, seed: u64) -> Problem {
    let mut items = Vec::from_iter((0..rows * columns).map(|cell| format!("c{cell}")));
    items.extend(hub.then(|| format!("{}|hub", rows * columns / 2)));
    let mut options = Vec::new();
    for (row, column) in (0..rows * columns).map(|cell| (cell / columns, cell % columns)) {
        for (down, right) in [(row + 1, column), (row, column + 1)] {
            let cells = [row * columns + column, down % rows * columns + right % columns];
            if wraps || down < rows && right < columns {
                options.push(format!(
                    "c{} c{} {}",
                    cells[0],
                    cells[1],
                    if hub { "hub" } else { "" }
                ));
            }
        }
    }
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    items.shuffle(rng);
    options.shuffle(rng);
    parse(format!("{}\n{}\n", items.join(" "), options.join("\n")).as_bytes()).unwrap()
}

fn widest(steps: &Steps) -> f32 {
    steps.widths.iter().copied().fold(0.0, f32::max)
}

#[test]
fn a_shuffled_board_is_crossed_the_long_way() {
    for (seed, sides) in (0..).zip([[6, 40], [40, 6], [6, 200]]) {
        // A torus has two fronts, and a hub adds the bits of its counter.
        for (wraps, hub, bound) in [(false, false, 7.0), (true, false, 14.0), (false, true, 17.0)] {
            let model =
                restatements::order::restate(&shuffled_board(sides, wraps, hub, seed)).problem;
            let mut optimizer = Optimizer::new(&model);
            assert!(widest(&optimizer.steps()) <= 1.5 * bound, "{sides:?} {wraps} {hub}");
            while optimizer.work < 20_000_000 && !optimizer.is_finished() {
                optimizer.advance();
            }
            assert!(widest(&optimizer.steps()) <= bound, "{sides:?} {wraps} {hub}");
        }
    }
}

#[test]
fn sifting_and_splicing_keep_the_widths_true_and_never_cost_more() {
    for seed in 0..20 {
        let problem = symmetric_problem(seed, features_of(seed));
        let graph =
            Graph::new(&problem.options, &problem.weights, &problem.bounds, problem.item_count());
        let (empty, mut items) =
            (Prefix::new(&graph), Vec::from_iter(0..problem.item_count() as u32));
        items.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        let mut order = Order::new(&graph, &empty, items);
        let (before, mut sifter) = (order.cost(), Sifter::new(order.clone(), &empty));
        while sifter.advance(&graph, &empty).is_some() {}
        order.splice(&sifter.order);
        assert!(order.cost() < before, "seed {seed}");
        for order in [order, sifter.order] {
            assert_eq!(order.widths, Order::new(&graph, &empty, order.items.clone()).widths);
        }
    }
}
