//! Weights, open bounds and profits, in Knuth's format and in spreadsheets.

use super::matrices::options;
use super::*;
use crate::problem::Bounds;

fn bounds(problem: &Problem) -> String {
    let spell = |&Bounds { lower, upper }| {
        if upper == Bounds::MAX { format!("{lower}:") } else { format!("{lower}:{upper}") }
    };
    Vec::from_iter(problem.bounds.iter().map(spell)).join(" ")
}

#[test]
fn weights_and_open_bounds_are_read_and_spelt_back() {
    let read = problem("2:|a 0:|b :3|c | x\n3|a b x:1|2\nx\n1|a 02|c\n");
    assert_eq!((&bounds(&read)[..], &options(&read)[..]), ("2: 0: 0:3", "3|a b x:1|2/a 2|c/"));
    assert!(problem("2|a\n1|a\n").weights.is_empty());
}

#[test]
fn mistakes_in_a_weight() {
    for (text, reason) in [
        ("a | x\na 2|x\n", "line 2: item `x` is secondary, so it takes no weight"),
        ("a | x\na 2|x:red\n", "line 2: item `x` is secondary, so it takes no weight"),
        ("3|a\n2|a:red\n", "line 2: item `a` is primary, so it takes no colour"),
        ("3|a\n0|a\n", "line 2: item `a` has `0` for a weight"),
        ("3|a\n2147483648|a\n", "line 2: item `a` has `2147483648` for a weight"),
        ("3|a\n2|a a\n", "line 2: item `a` is in this option twice"),
        ("3|alpha\n2|alpah\n", "did you mean `alpha`?"),
        ("0:|a\n2147483647|a\na\n", "the weights of item `a` add up to more than 2147483647"),
    ] {
        assert_refused(text, reason);
    }
}

#[test]
fn knuths_programs_refuse_them_and_name_a_command() {
    for text in ["3|a\n2|a\n", "3|a\n1|a\n", "2:|a\na\n", "Name,a,b\nMin,1,1\nx,1,0\n"] {
        for features in [Features::Plain, Features::Costs, Features::All] {
            assert!(as_knuths(text, features).unwrap_err().contains("`dance count`"), "{text}");
        }
    }
}

#[test]
fn a_spreadsheet_gives_bounds_in_its_header_or_in_rows() {
    let rows = "ann: 3|Mon/bob: Mon 2|Tue/";
    for (text, expected) in [
        ("Name,4|Mon,1:3|Tue\nann,3,\nbob,x,2\n", "4:4 1:3"),
        ("Name,Mon,Tue\nann,3,0\nbob,1,2\nNeeded,4,2\n", "4:4 2:2"),
        ("Demand;4;0\nName;Mon;Tue\nann;3,0;\nbob;1;2\n", "4:4 0:0"),
        ("Week 3,,\nName,Mon,Tue\nann,3,\nMIN,1,\nbob,1,2\nCapacity:,,5\n", "1: 0:5"),
        ("Name,Mon,Tue,Total\nann,3,,3\nbob,1,2,3\nTotal,4,2,6\nMin,1,1,2\nMax,4,2,6\n", "1:4 1:2"),
        (
            "| Name | Mon | Tue |\n|---|---|---|\n| ann | 3 | |\n| bob | 1 | 2 |\n| Max | 4 | 2 |\n",
            "0:4 0:2",
        ),
        (",Name,Mon,Tue\n0,ann,3.0,0.0\n1,bob,1.0,2.0\n2,Required,4.0,2.0\n", "4:4 2:2"),
        ("Name,Mon,Tue,Notes\nann,3,0,\nbob,1,2,part time\nNeeded,4,2,ok\n", "4:4 2:2"),
    ] {
        let read = problem(text);
        assert_eq!((&bounds(&read)[..], &options(&read)[..]), (expected, rows), "{text}");
        assert_eq!(names(&read), ["Mon", "Tue"], "{text}");
    }
}

#[test]
fn the_note_says_how_a_spreadsheet_was_read() {
    let knapsack = input("Item,Weight,Value\nMax,10,\ntent,6,30\nstove,5,-2.5\n");
    assert_eq!(options(&knapsack.problem), "tent: 6|Weight/stove: 5|Weight/");
    assert_eq!(costs(&knapsack.problem), ["30", "-2.5"]);
    assert!(knapsack.problem.costs.unwrap().are_profits);
    for part in
        ["profits in column 3 (`Value`)", "upper bounds on line 2", "cells above 1 as weights"]
    {
        assert!(knapsack.notes[0].contains(part), "{part}");
    }
    let people = input("Name,a,b,Score\nMax,1,0,1\nMin,,x,0\n");
    assert_eq!(options(&people.problem), "Max: a Score/Min: b/");
    assert!(people.notes[0].contains("line 2 as an option and not as bounds"));
}

#[test]
fn profits_may_have_exponents() {
    assert_eq!(costs(&problem("Name,a,Profit\nann,1,3.0E+01\nbob,1,2.5E+00\n")), ["30", "2.5"]);
}

#[test]
fn a_spreadsheet_may_have_negative_costs() {
    assert_eq!(
        costs(&problem("A,cost\n1,-$5\n1,$-5.50\n1,−3\n1,\"-$1,250\"\n")),
        ["-5", "-5.5", "-3", "-1250"]
    );
}

#[test]
fn mistakes_in_a_spreadsheets_bounds() {
    for (text, reason) in [
        ("Name,2|a,b\nann,1,2\nbob,1,0\n", "line 2: column 3 (`b`) has `2`"),
        (
            "Name,a,b\nMax,4,4\nann,1,2.5\nbob,1,0\n",
            "line 3: column 3 (`b`) has `2.5`; a weight is a whole",
        ),
        ("Name,a,b\nann,1,1\nNeeded,1,two\n", "line 3: column 3 has a bound that is not a number"),
        ("Name,a,b,Profit\nann,1,1,30\nbob,1,0,unknown\ncy,0,1,20\n", "line 3: "),
        ("Name,a,b\nann,1,1\nMax,1.5,2\n", "line 3: column 2 has `1.5` for a bound"),
        ("Name,a,b\nann,1,1\nMax,\"1,000\",2\n", "line 3: column 2 has `1,000` for a bound"),
        ("Name,a,b\nann,1,1\nMax,2,2\nMin,3,0\n", "line 4: column 2 has its lower bound, 3, above"),
        (
            "Name,2|a,b\nann,1,1\nNeeded,3,1\n",
            "line 3: column 2 has a bound of 3 here, and one of 2 on line 1",
        ),
        ("Name,3:2|a,b\nann,1,1\n", "line 1: item `a` has its lower bound"),
        (
            "Name,a,Cost,Profit\nann,1,5,7\nbob,1,2,3\n",
            "columns 3 and 4 are both headed as costs or profits",
        ),
    ] {
        assert_refused(text, reason);
    }
}
