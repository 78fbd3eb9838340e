//! Costs are exact, and only the programs that can use them take them.

use super::*;

#[test]
fn costs_are_exact_on_one_scale() {
    let text = "a b | x\na\na |0.1\nx |7\nb |.20\na |1 b |2.5e1\nb |9007199254740993\na |0.0\nb\n";
    let read = problem(text);
    assert_eq!(costs(&read), ["0", "0.1", "0.2", "26", "9007199254740993", "0", "0"]);
    let costs = read.costs.unwrap();
    assert_eq!(costs.decimals, 1);
    assert_eq!(costs.spell(&costs.sum([1, 2])), "0.3");
    assert_eq!(costs.spell(&costs.sum([1, 4])), "9007199254740993.1");
    assert_eq!(super::costs(&problem("a\na |1e-3\na |100\na |1e30\n"))[..2], ["0.001", "100"]);
    assert_eq!(problem("a\na\n|12\n").costs, None);
}

#[test]
fn mistakes_in_a_cost() {
    assert_eq!(
        super::costs(&problem("a\na |-1\na |-.05 |2\na |-0\na |-5e-2\n")),
        ["-1", "1.95", "0", "-0.05"]
    );
    assert!(as_knuths("a\na |-1\n", Features::Costs).unwrap_err().contains("solve --cheapest"));
    for cost in ["1,5", "1.2.3", ".", "1e", "1x", "1_000", "-", "--1"] {
        assert_refused(format!("a\na |{cost}\n"), "is not a cost: a cost is a number");
    }
    assert_refused("a\na | 12\n", "a cost is written as `|12`");
    assert_refused("a\na |1e999999999\n", "past the limit of 10000 digits");
    let many = format!("a\na |1e-9000\n{}", "a |1\n".repeat(60_000));
    assert_refused(many, "500 million digits in all costs");
}

#[test]
fn of_knuths_programs_only_dlx5_takes_costs() {
    let text = "a | x\na\n a  |12 x:1 |3\n";
    for features in [Features::Plain, Features::Colors, Features::All] {
        let refusal = as_knuths(text, features).unwrap_err();
        assert!(refusal.contains("line 3: this option has a cost") && refusal.contains("dlx5"));
    }
    let read = as_knuths(text, Features::Costs).unwrap().problem;
    assert_eq!((&read.lines[1], read.text.cost_bytes), (&b" a  |12 x:1 |3"[..], 5));
    for text in ["a\na |0.5\n", "a\na |18446744073709551615 |1\n", "2|a\na |1\n"] {
        assert!(as_knuths(text, Features::Costs).unwrap_err().contains("solve --cheapest"));
    }
}
