//! Easy problems must take work in proportion to their size. Work is counted, and never timed.

use super::resources;
use crate::fast::{Solver, cheapest, count};
use crate::input::parse;

/// Asks a question of a family's members of two sizes, of which one is eight times the other.
fn assert_linear(small: usize, family: impl Fn(usize) -> String, wanted: Option<usize>) {
    let [little, much] = [small, 8 * small].map(|size| {
        let (problem, resources) = (parse(family(size).as_bytes()).unwrap(), resources(1 << 28));
        if let Some(wanted) = wanted {
            let question = (&problem, problem.costs.as_ref().unwrap());
            let ranked = cheapest(question, &resources, wanted, 1, &mut |_| ()).unwrap();
            assert_eq!(ranked.covers.len(), wanted);
        } else {
            let run = count(&Solver::new(&problem, &resources), None, 1, &mut |_| ()).unwrap();
            assert_eq!(run.stop, None);
        }
        resources.log.work()
    });
    assert!(0 < little && much < 20 * little, "the work grows from {little} to {much}");
}

fn lines(size: usize, line: impl Fn(usize) -> String) -> String {
    (0..size).map(line).collect()
}

#[test]
fn an_item_that_needs_all_but_one_of_its_options() {
    assert_linear(5000, |size| format!("{}|a\n{}", size - 1, "a\n".repeat(size)), None);
}

#[test]
fn an_item_with_many_colours() {
    let options = |size| lines(size, |color| format!("a x:{color}\nb x:{color}\n"));
    assert_linear(2000, |size| format!("a b | x\n{}", options(size)), None);
}

#[test]
fn the_cheapest_along_a_path_and_on_a_star() {
    for neighbor in [|item| item - 1, |_| 0] {
        let pair = |item: usize| format!("a{} a{item} |{}\n", neighbor(item), 3 + item % 3);
        let family = |size| {
            lines(size, |item| format!("a{item} "))
                + &lines(size, |item| format!("\na{item} |2\n"))
                + &lines(size - 1, |item| pair(item + 1))
        };
        assert_linear(3000, family, Some(1));
    }
}

#[test]
fn the_ten_cheapest_halves() {
    let options = |size| lines(size, |option| format!("a |{}\n", option * 7919 % size));
    assert_linear(1000, |size| format!("{}|a\n{}", size / 2, options(size)), Some(10));
}
