//! The formats of integer programs, and those that only count.

use super::*;
use crate::problem::export::{self, Objective, Target};
use crate::testing::{brute_force, weighted_problem};

/// The items with their bounds, and the options with any labels.
fn spelled(text: &str) -> String {
    let problem = problem(text);
    let mut lines = vec![Vec::new()];
    for (item, name) in names(&problem).into_iter().enumerate() {
        let bounds = problem
            .bounds
            .get(item)
            .map(|it| format!("{}:{}|", it.lower, it.upper).replace(":2147483647", ":"));
        lines[0].extend(format!("{}{name} ", bounds.unwrap_or_default()).bytes());
    }
    for option in 0..problem.options.len() {
        let mut line = Vec::new();
        problem.spell_label(option, &mut line);
        problem.spell_option(option, &mut line);
        lines.push(line);
    }
    String::from_utf8(lines.join(&b'/')).unwrap()
}

pub const MPS: &str = "* a rota\nNAME ROTA\nOBJSENSE\n MAX\nROWS\n N COST\n N SPARE\n E MON\n G TUE\n L HOURS\n L ROOM\nCOLUMNS\n \
    M 'MARKER' 'INTORG'\n A COST 5 MON 1\n A HOURS -4. ROOM 1\n B COST +4.5 TUE 1\n B HOURS -4 SPARE 0.5\n C COST 1D1\n D MON 1\n \
    M 'MARKER' 'INTEND'\nRHS\n R MON 1 TUE 0.5\n R HOURS -3 ROOM 1\n R COST -7\nRANGES\n R HOURS 5\nBOUNDS\n UP S A 1\n BV S B\n FX S D 0\nENDATA\n";
pub const OPB: &str = "* #variable= 4 #constraint= 3\nmin: +3 x2 -1 ~x1 ;\n+1 x2 +2 x1 >= 1;\n-2 x1\n -1 x2 >=-2 ;\n@room +1 ~x2 +1 ~x3 >= 1 ;\n";

#[test]
fn mps_rows_are_items_and_its_columns_are_labelled_options() {
    assert_eq!(
        spelled(MPS),
        "1:1|MON 1:|TUE 3:8|HOURS 0:1|C 0:0|D 1:1|constant ROOM /A: MON 4|HOURS ROOM/B: TUE 4|HOURS/C: C/D: MON D/constant: constant"
    );
    assert_eq!(costs(&problem(MPS)), ["5", "4.5", "10", "0", "7"]);
    assert!(problem(MPS).costs.unwrap().are_profits);
    let fixed = "NAME\nROWS\n E  MON AM\nCOLUMNS\n    BOB B     MON AM               1\nRHS\n              MON AM               1\nBOUNDS\n BV BND       BOB B\nENDATA\n";
    assert_eq!(spelled(fixed), "1:1|\"MON AM\" /BOB B: \"MON AM\"");
}

#[test]
fn opb_has_its_variables_in_order_and_a_range_as_one_item() {
    assert_eq!(
        spelled(OPB),
        "1:2|1 0:1|room 0:1|x4 1:1|constant /x1: 2|1/x2: 1 room/x3: room/x4: x4/constant: constant"
    );
    assert_eq!(costs(&problem(OPB)), ["1", "3", "0", "0", "-1"]);
}

#[test]
fn what_is_no_cover_problem_is_refused_with_its_row_or_column() {
    for (text, from, to, reason) in [
        (MPS, "UP S A 1", "UP S A 2", "line 28: column `A` is not 0 or 1"),
        (MPS, " M 'MARKER' 'INTORG'\n", "", "column `A` is not 0 or 1: it is not marked"),
        (
            MPS,
            "B HOURS -4",
            "B HOURS 4",
            "line 17: row `HOURS` has coefficients of mixed signs, from `B` on",
        ),
        (MPS, "TUE 1\n", "TUE 1.5\n", "line 16: row `TUE` has `1.5` for a coefficient"),
        (MPS, "RANGES", "SOS", "`SOS` is not a section"),
        (MPS, "R COST", "OTHER COST", "`OTHER` is a second set"),
        (MPS, "ENDATA\n", "", "ends before its `ENDATA`"),
        (OPB, "+2 x1 >=", "+2 x1 x3 >=", "line 3: at `x3`: a term is a number and one variable"),
        (OPB, "+1 ~x3", "+1 x3", "line 6: row `room` has coefficients of mixed signs"),
        (OPB, ">= 1 ;\n", ">= 1\n", "line 6: this statement lacks its final `;`"),
        (OPB, "= 4 #", "= 4000000000 #", "past the limit of 5 million variables"),
    ] {
        assert_refused(text.replace(from, to), reason);
    }
}

#[test]
fn a_converted_problem_comes_back_with_its_solutions_and_costs() {
    for seed in 0..300 {
        let mut original = weighted_problem(seed);
        if original.colors.len() == 0 {
            original.costs = Some(crate::problem::Costs::ones(original.options.len()));
            for target in [Target::Mps, Target::Opb] {
                let mut text = Vec::new();
                export::write(
                    target,
                    &original,
                    Objective::stated(&original, None).as_ref(),
                    &mut text,
                )
                .unwrap();
                let back = problem(text);
                assert_eq!(
                    (brute_force(&back), &back.costs),
                    (brute_force(&original), &original.costs),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn counted_options_must_be_as_many_as_announced() {
    let (with_costs, without) =
        (" 3 4\n 5 1 1\n 7 2 2 3\n 4 2 1\n 2\n 6 1 3\n", "3 4\n1 1\n2 2 3\n2 1 2\n1 3\n");
    for text in [with_costs, without] {
        assert_eq!(spelled(text), "1:1|1 1:1|2 1:1|3 /1/2 3/1 2/3");
        assert_refused(text.replacen('4', "5", 1), "ends before option 5 of 5");
        assert_refused(text.replacen('4', "3", 1), "comes after the last of the 3 options");
    }
    assert_eq!(costs(&problem(with_costs)), ["5", "7", "4", "6"]);
    assert!(input("3 2\n1 0\n0 1\n1 1\n").notes[0].contains("matrix"));
}

#[test]
fn equations_are_items() {
    let text = "% two\n2 4 1\n1 2 1 0 2\n0 1 1 1 1\nSTABILIZER-ORDERS\n1 1 1 1\n";
    assert_eq!(spelled(text), "2:2|1 1:1|2 /1/2|1 2/1 2/2");
    assert_eq!(brute_force(&problem(format!("{text}BOUNDS 4\n1 0 1 1\n"))), [[0, 2]]);
    assert_refused(format!("{text}BOUNDS 4\n1 1 3 1\n"), "line 8: unknown 3 has `3` for its bound");
    assert_refused("3 3 1\n1 0 1 1\n0 1 1 1\n", "ends within equation 3");
}
