//! Tables that could be taken in two ways are refused, or get a warning with their line.

use super::*;

#[track_caller]
fn warnings(text: &str) -> Vec<String> {
    input(text).notes.split_off(1)
}

#[test]
fn a_mark_that_may_set_thousands_apart_is_never_silently_a_decimal_one() {
    let table = |separator: &str, cost: &str, other: &str| {
        format!("Name,a,b,Cost\np,1,1,X\nq,1,0,{other}\n")
            .replace(',', separator)
            .replace('X', cost)
    };
    for (separator, cost) in
        [("\t", "1.250"), ("\t", "1,250"), (";", "1,250"), (";", "1.250"), ("\t", "1.000")]
    {
        assert_refused(
            table(separator, cost, "300"),
            &format!("line 2: the cost `{cost}` is ambiguous"),
        );
    }
    for (separator, cost, other) in
        [("\t", "1.250", "3"), (";", "1,250", "3"), (",", "1.250", "300")]
    {
        assert!(
            warnings(&table(separator, cost, other))[0]
                .starts_with(&format!("f, line 2: the cost `{cost}` was read"))
        );
    }
    for (separator, cost, other) in
        [("\t", "1.250", "300.5"), (",", "1.250", "3"), ("\t", "1.25", "300")]
    {
        assert_eq!(
            (
                warnings(&table(separator, cost, other)),
                &costs(&problem(table(separator, cost, other)))[0][..]
            ),
            (vec![], "1.25")
        );
    }
    assert_refused(
        "Job;kg\nMax;2500\nroof;1.000\ndoor;300\n",
        "line 3: column 2 (`kg`) has `1.000`",
    );
}

#[test]
fn a_blank_cost_is_told() {
    let text = "Name,a,b,Cost\nboth,1,1,5\nleft,1,0,\nright,0,1\n";
    assert_eq!(
        warnings(text),
        ["f, line 3: the cost is blank, and was taken for 0 (likewise line 4)"]
    );
}

#[test]
fn a_row_that_begins_like_a_comment_is_told() {
    for label in ["# 5 solo", "// spare", "| x"] {
        let text = format!("Name,a,b,c\n# remarks, and more\np,x,,x\n{label},,x,\nq,x,x,\n");
        assert!(
            matches!(&warnings(&text)[..], [only] if only.starts_with("f, line 4: this was skipped"))
        );
        assert_eq!(problem(text.replace(label, &format!("\"{label}\""))).options.len(), 3);
    }
}

#[test]
fn ordinary_tables_give_the_plain_matrix() {
    for text in [
        "[[1.0,null],[null,1.0],[1.0,1.0]]\n\n",
        "[[1, None], [None, 1], [1, 1]]",
        "who,a,b,All\np,1,0,1\nq,0,1,1\nr,1,1,2\nAll,2,2,4\n",
        "who,a,b\np,1,0\nq,0,1\nAll,1,1\n",
        "|    |   a |   b |\n|---:|----:|----:|\n|  0 |   1 |   0 |\n|  0 |   0 |   1 |\n|  1 |   1 |   1 |\n",
        ",a,b\n0,1,0\n1,0,1\n0,1,1\n",
        "a;b\nVERO;FALSO\nFALSO;VERO\nVERO;VERO\n",
    ] {
        let read = read_as(text.as_bytes(), Some(named("matrix")), Features::All).unwrap();
        assert_eq!(read.problem.options, problem("a b\na\nb\na b\n").options, "{text}");
    }
    assert_eq!(names(&problem("who,a,b,All\np,1,0,1\nq,0,1,1\nAll,1,1,2\n")), ["a", "b"]);
    assert_eq!(names(&problem("who,a,All\np,1,0\nq,0,1\n")), ["a", "All"]);
}

#[test]
fn what_cannot_be_read_is_sent_where_it_belongs() {
    assert_refused("<table>\n<tr><td>1</td><td>0</td></tr>\n</table>\n", "save it as CSV");
    assert_refused("[\n {\"a\": 1, \"b\": 0},\n {\"a\": 0, \"b\": 1}\n]\n", "save it as CSV");
    assert_refused("board\n##\n##\n\npiece D any\n##\n", "`dance gen packing`");
    assert_refused("grid hexagons\nboard 4x7\npieces 4\n", "`dance gen packing`");
}
