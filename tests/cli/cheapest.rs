//! `solve --cheapest`.

use serde_json::json;

use crate::run::{assert_has, assert_refused, dance, generate};

const THREE_COVERS: &str = "a b c\na |5\nb c |7\na b |4\nc |6\na b c |11\n";

/// Queens, with costs that look random.
fn priced_queens(side: usize) -> String {
    let text = generate(&format!("queens {side}"));
    let mut lines = text.lines().filter(|line| !line.starts_with('|'));
    let items = lines.next().unwrap();
    let options = lines.zip(1u64..).map(|(line, n)| format!("{line} |{}\n", n.pow(3) % 1009));
    format!("{items}\n{}", String::from_iter(options))
}

#[test]
fn the_cheapest_come_first_with_their_costs() {
    let best = dance(0, "solve --cheapest", THREE_COVERS);
    assert_eq!((&best.out[..], &best.err[..]), ("a b\nc\n", "dance: cost 10\n"));
    for limit in ["--limit 3", "--limit 4 --threads 3", "--all"] {
        let all = dance(0, &format!("solve --cheapest --format numbers {limit}"), THREE_COVERS);
        assert_eq!(all.out, "3 4\n5\n1 2\n");
        assert_eq!(all.err, "dance: cost 10\ndance: cost 11\ndance: cost 12\n");
    }
    assert_refused(4, "solve --cheapest", "a b c\na b |1\nb c |1\n", "there is no solution");
}

#[test]
fn costs_are_exact_and_default_to_one_each() {
    let cost =
        |text: &str| dance(0, "solve --cheapest --format json", text).statistics()["cost"].clone();
    assert_eq!(cost("a b\na |0.1\nb |0.2\na b |0.30000000000000001\n"), "0.3");
    let large = format!("1{}", "0".repeat(40));
    assert_eq!(cost(&format!("a b\na b |{large}2\na |{large}0\nb |1\n")), format!("{large}1"));
    assert_eq!(cost("a b c d\na\nb\nc\nd\na b\nc d\n"), "2");
    assert_eq!(cost("a b\na\nb\na b |3\n"), "0");
}

#[test]
fn threads_and_memory_do_not_change_the_costs() {
    let queens = priced_queens(10);
    let all = dance(0, "solve --cheapest --all", &queens).err;
    assert_eq!(all.lines().count(), 724);
    for flags in ["--threads 4", "--memory 1"] {
        let some = dance(0, &format!("solve --cheapest --limit 20 {flags}"), &queens).err;
        assert!(some.lines().eq(all.lines().take(20)), "{some}");
    }
}

#[test]
fn a_search_that_is_cut_short_says_what_it_knows() {
    let printed =
        dance(3, "solve --cheapest --all --memory 1 --json --format numbers", priced_queens(16));
    assert_has(&printed.err, "out of memory");
    assert_has(&printed.err, "costs less than");
    let statistics = printed.statistics();
    let number = |key: &str| statistics[key].as_str().unwrap().parse::<usize>().unwrap();
    assert!(0 < number("bound") && number("bound") <= number("cost"), "{statistics}");
    assert_eq!(
        (&statistics["status"], number("solutions")),
        (&json!("memory"), printed.out.lines().count() - 1)
    );
}

#[test]
fn many_parts_are_no_harder_than_each() {
    // The relaxation takes half of each side of a triangle, so branching would try 2⁴⁰ ways.
    let items = (0..40).map(|part| format!("a{part} b{part} c{part} "));
    let options = "\na# b# |2\nb# c# |2\na# c# |2\na# |3\nb# |3\nc# |3";
    let options = (0..40).map(|part| options.replace('#', &part.to_string()));
    let problem = String::from_iter(items.chain(options));
    assert_has(&dance(0, "solve --cheapest --timeout 100", problem).err, "cost 200\n");
}
