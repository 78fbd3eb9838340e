//! What `merge` takes, and what it refuses.

use serde_json::Value;

use super::{merge, shards};
use crate::run::{File, assert_refused, dance, generate};

#[test]
fn merge_names_what_is_wrong() {
    let queens = generate("queens 8");
    let [one, two, three] = &shards("dlx1", &queens, 3)[..] else { unreachable!() };
    assert_refused(1, &merge([one, three]), "", "shard 2/3 is missing");
    assert_refused(1, &merge([one, two, two, three]), "", &format!("{two} repeats shard 2/3"));
    for (stranger, reason) in [
        (File::of(&two.read()[..100]), "is cut short"),
        (File::of(&two.read()[1..]), "is damaged"),
        (
            shards("dlx1 --edition 2017", &queens, 3).remove(1),
            "is from a run with other settings (--edition 2017, not current)",
        ),
        (File::of(""), "holds no result"),
        (File::of(two.read().replace("\"updates\":", "\"updates\":1")), "is damaged"),
        (File::of(two.read().replace("\"version\":2", "\"version\":99")), "has format version 99"),
        (shards("dlx1", &generate("queens 7"), 3).remove(1), "is from a run with another problem"),
        (
            shards("dlx2", &queens, 3).remove(1),
            "is from a run with other settings (command dlx2, not dlx1)",
        ),
        (shards("dlx1", &queens, 2).remove(1), "is shard 2/2"),
    ] {
        assert_refused(1, &merge([one, &stranger, three]), "", &format!("{stranger} {reason}"));
    }
    let statistics =
        dance(0, "merge --json -", one.read() + &two.read() + &three.read()).statistics();
    assert_eq!((&statistics["solutions"], &statistics["mems"]), (&"92".into(), &239_467.into()));
}

#[test]
fn shards_may_differ_in_what_cannot_change_the_totals() {
    let queens = generate("queens 8");
    let first = shards("dlx1 v129", &queens, 2).remove(0);
    let second =
        shards("dlx1 v0 d5 --engine links", &format!("| A comment.\n{queens}"), 2).remove(1);
    assert_eq!(dance(0, &merge([&second, &first]), ""), dance(0, "dlx1 v129", &queens));
}

#[test]
fn a_shard_may_be_saved_with_its_messages_and_statistics() {
    let shard = dance(0, "count --shard 1/1 --json", "a | {b}\na\n{b}\na {b}\n");
    assert_ne!(shard.err, "");
    let text = format!("{}{}srun: job ended\n", shard.err, shard.out);
    assert_eq!(dance(0, "merge -", text.replace('\n', "\r\n")).out, "2\n");
}

#[test]
fn a_shard_survives_a_tool_that_reads_doubles_and_indents() {
    fn round(value: &mut Value) {
        match value {
            Value::Array(parts) => parts.iter_mut().for_each(round),
            Value::Object(parts) => parts.values_mut().for_each(round),
            Value::Number(number) => {
                let digits = number.as_f64().unwrap().to_string();
                assert!(digits.len() < 16, "{number} is too large");
                *number = digits.parse().unwrap();
            }
            _ => {}
        }
    }
    let (arguments, queens) = ("dlx3 --edition 2017", generate("queens 8"));
    let mut shard = serde_json::from_str(&shards(arguments, &queens, 1)[0].read()).unwrap();
    round(&mut shard);
    assert_eq!(dance(0, "merge -", format!("{shard:#}")), dance(0, arguments, &queens));
}

#[test]
fn a_shard_of_version_1_is_checked_against_later_ones() {
    let (stored, queens) = ("tests/stored/dlx3-1.shard", generate("dominating-queens 6 4"));
    let quiet = shards("dlx3 v0", &queens, 2).remove(1);
    assert_eq!(dance(0, &format!("merge {quiet} {stored}"), ""), dance(0, "dlx3", &queens));
    let sharp = shards("dlx3-sharp", &queens, 2).remove(1);
    assert_refused(1, &format!("merge {sharp} {stored}"), "", "(command dlx3, not dlx3-sharp)");
    let limited = shards("count --limit 9999", &generate("queens 11"), 2).remove(1);
    assert_refused(
        1,
        &format!("merge tests/stored/count-1.shard {limited}"),
        "",
        "(--limit 9999, not none)",
    );
}
